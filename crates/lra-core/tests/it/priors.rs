//! Priors, events and selectors.

use lra_core::{
    Algorithm, Edge, EdgeId, Lookahead, Options, Query, Search, SearchError, Selector, VertexId,
};

use crate::world::{BLOCKED, World, every_variant, infinite};

/// A world whose edges are blocked as often as their priors say.
fn honest(seed: u64) -> World {
    let (mut world, mut random) = (World::without_ties(seed), fastrand::Rng::with_seed(!seed));
    world.priors = world.weights.iter().map(|_| [0.2, 0.95, 0.95][random.usize(..3)]).collect();
    for Edge { id, estimate, .. } in world.graph.edges() {
        world.weights[id.index()] = estimate;
    }
    for (weight, &prior) in world.weights.iter_mut().zip(&world.priors) {
        if random.f32() > prior {
            *weight = BLOCKED;
        }
    }
    world
}

/// 0 → 2 → 3 → 4 → 1, all free.
fn chain(priors: [f32; 4]) -> World {
    let edges = [(0, 2), (2, 3), (3, 4), (4, 1)].map(|(from, to)| (from, to, 1.0, true));
    World { priors: priors.to_vec(), ..World::from_edges(&edges) }
}

fn order(world: &World, options: &Options) -> Vec<u32> {
    world.sequence(options).iter().map(|edge| edge.0).collect()
}

#[test]
fn each_selector_takes_a_path_in_its_own_order() {
    let world = chain([0.9, 0.5, 0.1, 0.5]);
    let orders = [[0, 1, 2, 3], [3, 2, 1, 0], [0, 3, 1, 2], [2, 1, 3, 0]];
    for (&selector, expected) in Selector::ALL.iter().zip(orders) {
        assert_eq!(order(&world, &infinite().selector(selector)), expected);
        assert_eq!(selector.to_string().parse(), Ok(selector));
    }
}

#[test]
fn each_event_stops_a_path_where_it_should() {
    let backward = |event: &str| {
        let lookahead: Lookahead = event.parse().unwrap();
        assert_eq!(lookahead.to_string(), event);
        Options::new().selector(Selector::Backward).lookahead(lookahead)
    };
    let mut world = chain([0.9, 0.5, 0.9, 0.9]);
    assert_eq!(order(&world, &backward("chance:0.46")), [1, 3, 2, 0]);
    assert_eq!(order(&world, &backward("chance:0.3")), [3, 2, 1, 0]);
    // Only the second step comes no nearer.
    world.heuristic = vec![3.0, 0.0, 2.0, 2.0, 1.0];
    assert_eq!(order(&world, &backward("progress")), [0, 2, 3, 1]);
}

#[test]
fn an_infinite_lookahead_is_lazy_sp_with_the_same_selector() {
    // An undirected edge's verdict is recalled at different moments, which shifts no choice here.
    let is_directed = |world: &World| world.graph.edges().count() == world.graph.edge_count();
    for world in (0..400).map(honest).filter(is_directed) {
        for &selector in Selector::ALL {
            let lazy_sp = Options::new().algorithm(Algorithm::LazySp(selector));
            assert_eq!(world.sequence(&infinite().selector(selector)), world.sequence(&lazy_sp));
        }
    }
}

#[test]
fn caution_finds_the_best_trade_and_reports_the_plain_cost() {
    let mut search = Search::new();
    for seed in 0..1200 {
        let (world, caution) = (World::awkward(seed), [0.01, 0.3, 50.0][seed as usize % 3]);
        let priced = |edge: EdgeId| {
            let prior = if world.known_free.contains(&edge) { 1.0 } else { world.prior(edge) };
            world.weights[edge.index()] - caution * f64::from(prior.max(1e-9).ln())
        };
        let best = world.costs_to_goal(|edge| priced(edge.id))[0];
        for options in every_variant() {
            // This also checks that the cost is the sum of the true weights.
            let result = world.solve(&mut search, &options.clone().caution(caution)).0;
            assert_eq!(result.cost.is_finite(), best.is_finite());
            let own: f64 = result.edges.iter().copied().map(priced).sum();
            assert!(best.is_infinite() || (own - best).abs() < 1e-7, "seed {seed}: {options:?}");
        }
    }
}

#[test]
fn true_priors_save_evaluations() {
    let worlds: Vec<_> = (0..400).map(honest).filter(|own| own.optimum().is_finite()).collect();
    let [forward, fail_fast, cautious] =
        [infinite().selector(Selector::Forward), infinite(), infinite().caution(0.2)]
            .map(|options| worlds.iter().map(|own| own.sequence(&options).len()).sum::<usize>());
    assert!(10 * fail_fast < 9 * forward, "{fail_fast} against {forward}");
    assert!(10 * cautious < 9 * fail_fast, "{cautious} against {fail_fast}");
}

#[test]
fn what_is_no_probability_is_refused() {
    for prior in [-0.1, 1.5, f32::NAN] {
        let (world, query) = (chain([1.0, prior, 1.0, 1.0]), Query::new(VertexId(0), VertexId(1)));
        let error = Search::new().run(&world, query, &mut |_: Edge| true, &infinite()).unwrap_err();
        assert!(matches!(error, SearchError::InvalidPrior { edge: EdgeId(1), .. }));
    }
    for value in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(Options::new().caution(value).validate().is_err());
        assert!(Options::new().lookahead(Lookahead::Chance(value)).validate().is_err());
        assert!(format!("chance:{value}").parse::<Lookahead>().is_err());
    }
}
