use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use lra_core::{Algorithm, CancelToken, Options, Outcome};
use lra_roadmap::{Axis, Check, Error, JointSpace, Knowledge, Oracle, Rigour, Roadmap, Settings};

use crate::Balls;

fn roadmap(dimension: usize, wraps: bool) -> Roadmap {
    let axis = |index| if wraps && index == 0 { Axis::Circular } else { Axis::Bounded(-3.2, 3.2) };
    Roadmap::new(JointSpace::new((0..dimension).map(axis).collect()).unwrap())
}

/// An oracle whose hints are noise, or not numbers at all.
struct Misleading<'a>(&'a mut Balls, fastrand::Rng);

impl Oracle for Misleading<'_> {
    fn check(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check {
        assert!(from.iter().chain(to).all(|value| value.is_finite()));
        self.0.check(from, to, rigour)
    }

    fn clearance_near(&mut self, _: f64, gradient: &mut [f64]) -> Option<f64> {
        let scale = [1.0, 1.0, 0.0, 1e-200, f64::NAN][self.1.usize(..5)];
        gradient.fill_with(|| scale * (self.1.f64() - 0.5));
        Some(self.1.f64() - 0.7)
    }

    fn advance(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> (Check, f64) {
        let share = self.1.f64();
        let part: Vec<_> =
            from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect();
        (self.check(from, to, rigour), if self.0.is_free(from, &part) { share } else { 0.0 })
    }

    fn retreat(&mut self, _: &[f64], _: f64, step: &mut [f64]) -> bool {
        let scale = [1.0, 1e200, 0.0, 1e-200, f64::NAN][self.1.usize(..5)];
        step.fill_with(|| scale * (self.1.f64() - 0.5));
        self.1.bool()
    }
}

#[test]
fn paths_are_free_within_limits_and_repeatable() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (dimension, wraps) = (rng.usize(2..8), rng.bool());
        let (mut start, goal) = (vec![-1.4; dimension], vec![1.4; dimension]);
        start[0] += if wraps { 3.0 * TAU } else { 0.0 };
        let mut world = Balls::random(&mut rng, dimension, wraps, &[&start, &goal]);
        let algorithm = Algorithm::ALL[seed as usize % Algorithm::ALL.len()];
        let settings = Settings::new().seed(seed).search(Options::new().algorithm(algorithm));
        let mut plan = |settings: &Settings| {
            let mut oracle = Misleading(&mut world, fastrand::Rng::with_seed(seed));
            roadmap(dimension, wraps)
                .plan(&start, std::slice::from_ref(&goal), &mut oracle, settings)
                .unwrap()
        };
        let (route, raw) = (plan(&settings), plan(&settings.clone().raw(true)));
        assert_eq!(route, plan(&settings));
        assert!(route.length <= raw.length + 1e-9);
        let refined = plan(&settings.refine(Duration::from_millis(3)));
        assert!(refined.length <= route.length + 1e-9);
        for route in [route, raw, refined] {
            let end = route.waypoints.last().unwrap();
            assert_eq!((&route.waypoints[0], &end[1..]), (&start, &goal[1..]));
            assert!(((end[0] - goal[0]) / 2.0).sin().abs() < 1e-12);
            assert!(
                route.waypoints.windows(2).all(|pair| world.is_free(&pair[0], &pair[1])),
                "seed {seed}"
            );
            assert!(
                route
                    .waypoints
                    .iter()
                    .flat_map(|state| &state[1..])
                    .all(|value| value.abs() <= 3.2)
            );
        }
    }
}

#[test]
fn refining_approaches_the_shortest_way_round_a_ball() {
    let mut world = Balls { balls: vec![(vec![0.0, 0.0], 1.0)], wraps: false };
    let shortest = 2.0 * 3_f64.sqrt() + TAU / 6.0;
    let settings = Settings::new().refine(Duration::from_millis(200));
    let route =
        roadmap(2, false).plan(&[-2.0, 0.0], &[vec![2.0, 0.0]], &mut world, &settings).unwrap();
    assert!((shortest..1.05 * shortest).contains(&route.length), "{}", route.length);
}

#[test]
fn a_circular_joint_takes_the_short_way_unless_it_is_blocked() {
    let plan = |centres: &[f64]| {
        let mut world =
            Balls { balls: centres.iter().map(|&at| (vec![at], 0.01)).collect(), wraps: true };
        roadmap(1, true).plan(&[3.1], &[vec![-3.1]], &mut world, &Settings::new()).unwrap()
    };
    assert!((plan(&[]).length - (TAU - 6.2)).abs() < 1e-12);
    assert!((plan(&[3.15]).length - 6.2).abs() < 1e-12);
    assert_eq!(plan(&[3.15, 0.0]).outcome, Outcome::NoPath);
}

#[test]
fn the_nearest_goal_that_can_be_reached_wins() {
    let mut world = Balls { balls: vec![(vec![0.5, 0.0], 0.2)], wraps: false };
    let goals = [vec![3.0, 3.0], vec![0.0, 1.5], vec![-2.0, 0.0]];
    let route = roadmap(2, false).plan(&[0.0, 0.0], &goals, &mut world, &Settings::new()).unwrap();
    assert_eq!((route.goal, route.length), (Some(1), 1.5));
}

#[test]
fn a_second_query_evaluates_only_what_was_forgotten() {
    let mut world = Balls { balls: vec![(vec![0.0; 3], 1.0)], wraps: false };
    let (mut roadmap, start, goals) = (roadmap(3, false), [-2.0; 3], [vec![2.0; 3]]);
    let first = roadmap.plan(&start, &goals, &mut world, &Settings::new()).unwrap();
    let second = roadmap.plan(&start, &goals, &mut world, &Settings::new()).unwrap();
    assert!(
        first.edges_evaluated > 0 && second.edges_evaluated == 0 && second.length <= first.length
    );
    world.balls.clear();
    roadmap.revise(
        |_, _, knowledge| if knowledge == Knowledge::Free { knowledge } else { Knowledge::Unknown },
    );
    let third = roadmap.plan(&start, &goals, &mut world, &Settings::new()).unwrap();
    assert_eq!((third.waypoints.len(), third.edges_evaluated), (2, 1));
}

#[test]
fn a_hopeless_query_ends_at_its_deadline_or_when_cancelled() {
    let mut world = Balls { balls: vec![(vec![0.0, 0.0], 3.5)], wraps: false };
    let mut plan = |settings| {
        roadmap(2, false).plan(&[-3.0; 2], &[vec![3.0; 2]], &mut world, &settings).unwrap()
    };
    assert_eq!(
        plan(Settings::new().deadline(Instant::now() + Duration::from_millis(50))).outcome,
        Outcome::TimedOut
    );
    let token = CancelToken::new();
    token.cancel();
    assert_eq!(plan(Settings::new().cancel_token(token)).outcome, Outcome::Cancelled);
}

#[test]
fn states_outside_the_space_are_refused() {
    let mut world = Balls { balls: Vec::new(), wraps: false };
    for start in [&[0.0][..], &[0.0, 4.0], &[f64::NAN, 0.0]] {
        let result = roadmap(2, true).plan(start, &[vec![0.0; 2]], &mut world, &Settings::new());
        assert!(matches!(result, Err(Error::State(_))));
    }
    assert_eq!(JointSpace::new(vec![Axis::Circular, Axis::Bounded(1.0, 0.0)]), Err(Error::Axis(1)));
}

/// Walls across the whole space, at these angles of the first axis.
struct Fences([f64; 2]);

impl Fences {
    fn first(&self, from: &[f64], to: &[f64]) -> Option<f64> {
        let all =
            self.0.iter().flat_map(|own| (-9..=9).map(move |turn| own + TAU * f64::from(turn)));
        let shares = all.map(|angle| (angle - from[0]) / (to[0] - from[0]));
        shares.filter(|share| (0.0..=1.0).contains(share)).reduce(f64::min)
    }
}

impl Oracle for Fences {
    fn check(&mut self, from: &[f64], to: &[f64], _: Rigour) -> Check {
        self.first(from, to).map_or(Check::Free, |at| Check::Blocked { at, culprit: None })
    }

    fn advance(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> (Check, f64) {
        (self.check(from, to, rigour), self.first(from, to).map_or(1.0, |at| 0.99 * at))
    }
}

#[test]
fn the_free_share_of_a_half_turn_lies_on_the_side_that_was_proved() {
    for (degrees, turn) in (-360..360).flat_map(|own| [180, 540, -540].map(|turn| (own, turn))) {
        let [start, goal] =
            [degrees, degrees + turn].map(|own| vec![f64::from(own).to_radians(), 0.0]);
        for shares in [[0.45, -0.15], [-0.45, 0.15]] {
            let mut fences = Fences(shares.map(|own| start[0] + own * TAU));
            let (goals, settings) = ([goal.clone()], Settings::new().patience(60));
            let route = roadmap(2, true).plan(&start, &goals, &mut fences, &settings).unwrap();
            assert_eq!(route.outcome, Outcome::TimedOut, "{degrees} and {turn} more");
        }
    }
    assert_eq!(roadmap(2, true).space().unwrapped(&[0.0; 2], &[TAU / 2.0, 0.0]), [-TAU / 2.0, 0.0]);
}

#[test]
fn shortening_a_path_of_no_length_ends() {
    for shorten in [Roadmap::improve, Roadmap::tidy, Roadmap::polish] {
        let (path, mut fences) = (vec![vec![0.0; 2]; 7], Fences([1.0, 2.0]));
        let route = shorten(&mut roadmap(2, true), &path, &mut fences, &Settings::new()).unwrap();
        assert_eq!((route.outcome, route.length), (Outcome::Found, 0.0));
    }
}
