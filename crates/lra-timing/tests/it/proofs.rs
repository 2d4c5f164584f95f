use fastrand::Rng;
use lra_timing::{Interpolation, Limit, Quantity, Samples};

use crate::plane::{Discs, densely};

/// Points on a smooth curve, whose rates are a little off.
fn wavy(rng: &mut Rng) -> Samples {
    let (mut samples, mut time) = (Samples::new(2, Interpolation::Quintic), 0.0_f64);
    let (step, noise) = ([0.002, 0.02, 0.3][rng.usize(..3)], [0.0, 0.3][rng.usize(..2)]);
    let waves = [(); 2].map(|()| (1.0 + 2.0 * rng.f64(), 6.0 * rng.f64()));
    for _ in 0..rng.usize(2..40) {
        samples.push(time, |joint| {
            let (rate, (sin, cos)) =
                (waves[joint].0, (waves[joint].0 * time + waves[joint].1).sin_cos());
            [sin, rate * cos + noise * rng.f64(), -rate * rate * sin + noise * rng.f64()]
        });
        time += step * (0.5 + rng.f64());
    }
    samples
}

#[test]
fn a_limit_just_inside_the_extreme_is_never_missed() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let (samples, joint) = (wavy(&mut rng), rng.usize(..2));
        let values: Vec<_> = densely(&samples, 200).map(|own| own[joint]).collect();
        let most = |order: usize| values.iter().map(|own| own[order].abs()).fold(0.0, f64::max);
        let quantities =
            [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk];
        for (order, quantity) in quantities.into_iter().enumerate() {
            let excess = |factor: f64| {
                let limit =
                    |own: usize| if own == order { factor * most(order) } else { f64::INFINITY };
                let mut limits = [Limit::new(f64::INFINITY, f64::INFINITY, f64::INFINITY); 2];
                limits[joint] =
                    Limit::new(limit(1), limit(2), limit(3)).within(-limit(0), limit(0));
                samples.first_excess(&limits)
            };
            let found = excess(1.0 - 1e-5).unwrap();
            assert_eq!((found.quantity, found.joint), (quantity, joint));
            assert!(found.value / found.limit > 1.0, "{found:?}");
            assert_eq!(excess(1.001), None);
        }
    }
}

#[test]
fn a_speck_on_the_splines_is_never_missed_and_one_beside_them_never_blocks() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let samples = wavy(&mut rng);
        let points: Vec<_> = densely(&samples, 64).map(|own| own.map(|joint| joint[0])).collect();
        let blocked = |discs: Discs, with_lines| {
            samples
                .first_blocked(f64::INFINITY, with_lines, &mut |piece| discs.blocked_at(piece))
                .unwrap()
        };
        let speck = points[rng.usize(1..points.len())];
        let time = blocked(Discs(vec![(speck, 1e-7)]), false).unwrap();
        let at = samples.at(time);
        assert!((at[0][0] - speck[0]).hypot(at[1][0] - speck[1]) < 1e-6);

        let next = rng.usize(1..samples.times().len());
        let middle =
            [0, 1].map(|j| samples.point(next - 1)[j][0].midpoint(samples.point(next)[j][0]));
        assert!(blocked(Discs(vec![(middle, 1e-7)]), true).is_some());

        let highest = points.iter().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
        assert_eq!(blocked(Discs(vec![([highest[0], highest[1] + 0.0105], 0.01)]), false), None);
    }
}

#[test]
fn points_that_state_less_are_joined_as_a_controller_joins_them() {
    let through = |interpolation| {
        let mut samples = Samples::new(1, interpolation);
        samples.push(0.0, |_| [0.0; 3]);
        samples.push(2.0, |_| [1.0, 0.0, 0.0]);
        samples
    };
    let [line, cubic, quintic] =
        [Interpolation::Linear, Interpolation::Cubic, Interpolation::Quintic].map(through);
    for (samples, speed) in [(&line, 0.5), (&cubic, 0.75), (&quintic, 0.9375)] {
        assert!((samples.at(1.0)[0][1] - speed).abs() < 1e-12);
        assert_eq!(samples.first_excess(&[Limit::new(1.0, f64::INFINITY, f64::INFINITY)]), None);
    }
    let excess = |samples: &Samples, jerk| {
        samples.first_excess(&[Limit::new(1.0, 9.0, jerk)]).map(|own| own.quantity)
    };
    assert_eq!(excess(&line, f64::INFINITY), Some(Quantity::Acceleration));
    assert_eq!(excess(&cubic, f64::INFINITY), None);
    assert_eq!(excess(&cubic, 99.0), Some(Quantity::Jerk));
    assert_eq!(excess(&quintic, 99.0), None);
    // A long rest after a jump does not hide it.
    let mut rested = Samples::new(1, Interpolation::Cubic);
    for (time, position, velocity) in
        [(0.0, 0.0, 0.0), (1.0, 0.25, 0.75), (2.0, 1.0, 0.0), (502.0, 1.0, 0.0)]
    {
        rested.push(time, |_| [position, velocity, 0.0]);
    }
    assert_eq!(
        rested.first_excess(&[Limit::new(9.0, 9.0, 7500.0)]).unwrap().quantity,
        Quantity::Jerk
    );
}
