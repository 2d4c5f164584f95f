use std::time::Duration;

use fastrand::Rng;
use lra_timing::{Error, Limit, Samples, Settings, Start, brake, follow, shape};

use crate::plane::{Discs, assert_sound};

fn limits(rng: &mut Rng) -> Vec<Limit> {
    let (acceleration, jerk) =
        ([1.0, 15.0][rng.usize(..2)], [8.0, 500.0, f64::INFINITY][rng.usize(..3)]);
    (0..2).map(|_| Limit::new(1.0 + rng.f64(), acceleration, jerk).within(-1.0, 1.0)).collect()
}

fn period(rng: &mut Rng) -> Duration {
    Duration::from_millis([3, 10, 10, 100][rng.usize(..4)])
}

/// A path over a disc.
fn detour(rng: &mut Rng) -> (Vec<Vec<f64>>, Discs) {
    let x = 0.6 * rng.f64() - 0.3;
    let path = vec![vec![-0.9, 0.0], vec![x - 0.3, 0.31], vec![x + 0.3, 0.31], vec![0.9, 0.0]];
    (path, Discs(vec![([x, 0.0], 0.3)]))
}

fn shaped(path: &[Vec<f64>], start: &Start, settings: &Settings, discs: &Discs) -> Option<Samples> {
    let mut near = |states: &[f64], contacts: &mut _| discs.near(states, contacts);
    shape(path, start, settings, &mut near, &mut |piece| discs.blocked_at(piece)).unwrap()
}

#[test]
fn a_line_takes_the_time_of_its_s_curve() {
    let settings = Settings::new(vec![Limit::new(2.0, 10.0, 200.0)], Duration::from_millis(1));
    let samples =
        follow(&[vec![0.0], vec![3.0]], &settings, &mut |_| Ok::<_, Error>(None)).unwrap();
    let best = 3.0 / 2.0 + 2.0 / 10.0 + 10.0 / 200.0;
    assert!((best..best + 0.0021).contains(&samples.duration()), "{}", samples.duration());
}

#[test]
fn any_free_path_can_be_followed() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..80 {
        let mut path = vec![vec![0.0, 0.0]];
        for _ in 0..rng.usize(1..6) {
            let step = [2.0, 0.5, 0.5, 1e-2, 1e-5, 1e-13, 0.0][rng.usize(..7)];
            let last = &path[path.len() - 1];
            path.push(
                last.iter()
                    .map(|own: &f64| (own + step * (2.0 * rng.f64() - 1.0)).clamp(-1.0, 1.0))
                    .collect(),
            );
        }
        // Discs that all but touch the path.
        let mut discs = Discs(Vec::new());
        for _ in 0..4 {
            let centre = [(); 2].map(|()| 2.0 * rng.f64() - 1.0);
            let gap = |pair: &[Vec<f64>]| {
                let [own, step] =
                    [&centre[..], &pair[1]].map(|to| [to[0] - pair[0][0], to[1] - pair[0][1]]);
                let share = ((own[0] * step[0] + own[1] * step[1])
                    / step[0].hypot(step[1]).powi(2).max(1e-300))
                .clamp(0.0, 1.0);
                (own[0] - share * step[0]).hypot(own[1] - share * step[1])
            };
            discs.0.push((centre, path.windows(2).map(gap).fold(1.0, f64::min) - 1e-3));
        }
        let limits = limits(&mut rng);
        let settings = Settings::new(limits.clone(), period(&mut rng));
        let samples = follow(&path, &settings, &mut |piece| discs.blocked_at(piece)).unwrap();
        assert_sound(&samples, &limits, &discs);
        let end = samples.positions(samples.times().len() - 1);
        assert!(end.iter().zip(&path[path.len() - 1]).all(|(a, b)| (a - b).abs() <= 1e-12));
    }
}

#[test]
fn a_shaped_curve_is_sound_and_quicker_than_the_path() {
    let (mut rng, mut durations) = (Rng::with_seed(2), [0.0; 2]);
    for round in 0..30 {
        let ((path, discs), limits) = (detour(&mut rng), limits(&mut rng));
        let settings = Settings::new(limits.clone(), period(&mut rng));
        let samples = shaped(&path, &Start::at_rest(2), &settings, &discs)
            .unwrap_or_else(|| panic!("{round}"));
        assert_sound(&samples, &limits, &discs);
        assert_eq!(samples.positions(samples.times().len() - 1), path[3]);
        let followed = follow(&path, &settings, &mut |piece| discs.blocked_at(piece)).unwrap();
        assert!(samples.duration() < 1.2 * followed.duration(), "{settings:?}");
        durations = [durations[0] + samples.duration(), durations[1] + followed.duration()];
    }
    assert!(durations[0] < durations[1], "{durations:?}");
}

#[test]
fn a_motion_can_be_taken_over_part_way() {
    let (mut rng, mut taken) = (Rng::with_seed(3), 0);
    for _ in 0..30 {
        let ((path, discs), limits) = (detour(&mut rng), limits(&mut rng));
        let settings = Settings::new(limits.clone(), Duration::from_millis(10));
        let first = shaped(&path, &Start::at_rest(2), &settings, &discs).unwrap();
        let point = rng.usize(1..first.times().len() - 1);
        let rates = |order: usize| first.point(point).iter().map(|own| own[order]).collect();
        let mut rest = vec![first.positions(point)];
        rest.extend(path.iter().filter(|own| own[0] > first.point(point)[0][0]).cloned());
        let Some(second) = shaped(&rest, &Start::new(rates(1), rates(2)), &settings, &discs) else {
            continue;
        };
        assert_eq!(second.point(0), first.point(point));
        assert_sound(&second, &limits, &discs);
        assert!(second.duration() <= 1.15 * (first.duration() - first.times()[point]) + 0.1);
        taken += 1;
    }
    assert!(taken >= 28, "{taken}");
}

#[test]
fn braking_takes_about_the_least_time() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let limits: Vec<_> = limits(&mut rng).iter().map(|own| own.within(-9.0, 9.0)).collect();
        let start = Start::new(vec![rng.f64() - 0.5, -0.9], vec![0.5 * rng.f64(), 0.0]);
        let (period, limit) = (period(&mut rng), limits[0]);
        for samples in brake(&[0.0; 2], &start, &Settings::new(limits.clone(), period)).unwrap() {
            assert_sound(&samples, &limits, &Discs(Vec::new()));
            assert_eq!(samples.point(0)[1], [0.0, -0.9, 0.0]);
            let ramp = (limit.acceleration / limit.jerk).min((0.9 / limit.jerk).sqrt());
            let least = (0.9 / limit.acceleration).max(ramp) + ramp;
            assert!(samples.duration() <= 1.3 * least + 3.0 * period.as_secs_f64());
        }
    }
}

#[test]
fn a_period_that_rounding_would_drown_is_refused() {
    let settings = Settings::new(vec![Limit::new(1.0, 1.0, 1.0)], Duration::from_micros(2));
    let outcome = follow(&[vec![0.0], vec![1.0]], &settings, &mut |_| Ok(None));
    assert_eq!(outcome, Err(Error::Period(2e-6)));
}
