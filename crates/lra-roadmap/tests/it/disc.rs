use lra_core::{Algorithm, Graph, Options, Outcome, VertexId};
use lra_roadmap::{Axis, Check, DiscRoadmap, Error, JointSpace, Oracle, Rigour, Roadmap, Settings};

use crate::Balls;

fn space() -> JointSpace {
    JointSpace::new(vec![Axis::Circular, Axis::Bounded(-3.0, 3.0), Axis::Bounded(-3.0, 3.0)])
        .unwrap()
}

fn build(vertices: usize, radius: f64, seed: u64) -> Result<Option<DiscRoadmap>, Error> {
    DiscRoadmap::build(space(), vertices, radius, seed, || false)
}

#[test]
fn edges_join_exactly_the_pairs_within_the_radius() {
    let roadmap = build(500, 1.1, 1).unwrap().unwrap();
    let joined = roadmap.joined(&[0.0; 3], &[]).unwrap();
    let mut ends_of = std::collections::HashMap::new();
    for a in (0..500).map(VertexId) {
        let mut found = Vec::new();
        joined.successors(a, |edge| {
            found.push(edge.target);
            let ends = (a.min(edge.target), a.max(edge.target));
            assert_eq!(*ends_of.entry(edge.id).or_insert(ends), ends);
        });
        let is_near =
            |&b: &VertexId| a != b && space().distance(joined.state(a), joined.state(b)) <= 1.1;
        assert_eq!(found, (0..500).map(VertexId).filter(is_near).collect::<Vec<_>>());
    }
    assert_eq!(ends_of.len(), roadmap.edge_count());
}

#[test]
fn every_algorithm_finds_the_same_free_path_length() {
    let (start, goals) = ([-1.5; 3], [vec![1.5; 3]]);
    for seed in 0..5 {
        let mut world =
            Balls::random(&mut fastrand::Rng::with_seed(seed), 3, true, &[&start, &goals[0]]);
        let fixed = build(1000, 1.1, seed).unwrap().unwrap();
        let mut lengths = Vec::new();
        for &algorithm in Algorithm::ALL {
            let settings = Settings::new().raw(true).search(Options::new().algorithm(algorithm));
            let route = Roadmap::new(space())
                .plan_on(&fixed, &start, &goals, &mut world, &settings)
                .unwrap();
            assert_eq!(route.outcome, Outcome::Found);
            assert!(route.waypoints.windows(2).all(|pair| world.is_free(&pair[0], &pair[1])));
            lengths.push(route.length);
        }
        assert!(lengths.iter().all(|length| (length - lengths[0]).abs() < 1e-9), "{lengths:?}");
    }
}

/// Counts the motions that it is asked about twice.
struct Counting {
    balls: Balls,
    asked: Vec<[Vec<f64>; 2]>,
    repeats: usize,
}

impl Oracle for Counting {
    fn check(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check {
        let motion = [from.to_vec(), to.to_vec()];
        self.repeats += usize::from(self.asked.contains(&motion));
        self.asked.push(motion);
        self.balls.check(from, to, rigour)
    }
}

#[test]
fn densifying_finds_a_way_into_a_nook_and_keeps_its_verdicts() {
    // The goal is walled in but for the gaps between six balls.
    let (start, goal) = ([-2.0; 3], vec![1.0; 3]);
    let ball = |side: usize| {
        let mut centre = goal.clone();
        centre[side / 2] += if side.is_multiple_of(2) { 0.3 } else { -0.3 };
        (centre, 0.225)
    };
    let mut solved = [0; 2];
    for seed in 0..8 {
        let fixed = build(1000, 0.9, seed).unwrap().unwrap();
        for densify in [false, true] {
            let balls = Balls { balls: (0..6).map(ball).collect(), wraps: true };
            let mut world = Counting { balls, asked: Vec::new(), repeats: 0 };
            let settings = Settings::new().raw(true).densify(densify).seed(seed);
            let goals = std::slice::from_ref(&goal);
            let route = Roadmap::new(space())
                .plan_on(&fixed, &start, goals, &mut world, &settings)
                .unwrap();
            assert!(route.waypoints.windows(2).all(|own| world.balls.is_free(&own[0], &own[1])));
            assert_eq!(world.repeats, 0);
            solved[usize::from(densify)] += usize::from(route.outcome == Outcome::Found);
        }
    }
    assert!(solved[0] < 6 && solved[1] == 8, "{solved:?}");
}

#[test]
fn senseless_sizes_are_refused_and_a_build_can_be_interrupted() {
    assert_eq!(build(0, 1.0, 0).unwrap_err(), Error::VertexCount(0));
    assert!(matches!(build(10, f64::NAN, 0), Err(Error::Radius(_))));
    assert!(matches!(build(20_000, 100.0, 0), Err(Error::EdgeCount(_))));
    assert!(DiscRoadmap::build(space(), 1000, 1.0, 0, || true).unwrap().is_none());
}
