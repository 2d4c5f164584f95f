//! A point among discs, and a controller's splines worked out in the plainest way.

use lra_timing::{Contacts, Error, Limit, Piece, Samples};

/// The centre and the radius of each.
pub(crate) struct Discs(pub Vec<([f64; 2], f64)>);

impl Discs {
    pub(crate) fn gap(&self, point: &[f64]) -> f64 {
        let gaps =
            self.0.iter().map(|([x, y], radius)| (point[0] - x).hypot(point[1] - y) - radius);
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// Advances along the curve by steps that its gap shows to be free.
    pub(crate) fn blocked_at(&self, piece: Piece) -> Result<Option<f64>, Error> {
        let [a, b, c] = piece.controls;
        let speed = 2.0 * (a[0] - b[0]).hypot(a[1] - b[1]).max((c[0] - b[0]).hypot(c[1] - b[1]));
        let mut s = 0.0_f64;
        while s <= 1.0 {
            let at =
                |j: usize| (1.0 - s).powi(2) * a[j] + 2.0 * s * (1.0 - s) * b[j] + s * s * c[j];
            let gap = self.gap(&[at(0), at(1)]) - piece.spread[0].hypot(piece.spread[1]);
            if gap < 1e-9 {
                return Ok(Some(s));
            }
            s += gap / speed;
        }
        Ok(None)
    }

    pub(crate) fn near(&self, states: &[f64], contacts: &mut Contacts) -> Result<(), Error> {
        for (place, state) in states.chunks(2).enumerate() {
            for ([x, y], radius) in &self.0 {
                let (x, y) = (state[0] - x, state[1] - y);
                if x.hypot(y) - radius < 0.1 {
                    contacts.push(place, x.hypot(y) - radius, &[x / x.hypot(y), y / x.hypot(y)]);
                }
            }
        }
        Ok(())
    }
}

/// A joint's position, velocity, acceleration and jerk at a share of a quintic spline.
pub(crate) fn quintic(samples: &Samples, spline: usize, joint: usize, share: f64) -> [f64; 4] {
    let ([p, v, a], [q, w, b]) = (samples.point(spline)[joint], samples.point(spline + 1)[joint]);
    let h = ((samples.times()[spline + 1] - samples.times()[spline]) * 1e9).round() / 1e9;
    let (d, t) = (q - p, share * h);
    let c3 = (20.0 * d - (12.0 * v + 8.0 * w) * h - (3.0 * a - b) * h * h) / (2.0 * h.powi(3));
    let c4 =
        (-30.0 * d + (16.0 * v + 14.0 * w) * h + (3.0 * a - 2.0 * b) * h * h) / (2.0 * h.powi(4));
    let c5 = (12.0 * d - 6.0 * (v + w) * h - (a - b) * h * h) / (2.0 * h.powi(5));
    [
        p + t * (v + t * (a / 2.0 + t * (c3 + t * (c4 + t * c5)))),
        v + t * (a + t * (3.0 * c3 + t * (4.0 * c4 + t * 5.0 * c5))),
        a + t * (6.0 * c3 + t * (12.0 * c4 + t * 20.0 * c5)),
        6.0 * c3 + t * (24.0 * c4 + t * 60.0 * c5),
    ]
}

/// Both joints at many instants of each spline.
pub(crate) fn densely(samples: &Samples, count: u32) -> impl Iterator<Item = [[f64; 4]; 2]> {
    (1..samples.times().len()).flat_map(move |next| {
        let at = move |step| {
            [0, 1].map(|j| quintic(samples, next - 1, j, f64::from(step) / f64::from(count)))
        };
        (0..=count).map(at)
    })
}

/// The splines and the lines between the points are free, and the splines keep the limits.
#[track_caller]
pub(crate) fn assert_sound(samples: &Samples, limits: &[Limit], discs: &Discs) {
    for joints in densely(samples, 6) {
        assert!(discs.gap(&joints.map(|own| own[0])) > 0.0);
        for (own, limit) in joints.iter().zip(limits) {
            assert!((limit.range.0 - 1e-9..=limit.range.1 + 1e-9).contains(&own[0]), "{own:?}");
            for (rate, most) in
                own[1..].iter().zip([limit.velocity, limit.acceleration, limit.jerk])
            {
                assert!(rate.abs() <= most * (1.0 + 1e-5), "{own:?} against {limit:?}");
            }
        }
    }
    for next in 1..samples.times().len() {
        let (from, to) = (samples.positions(next - 1), samples.positions(next));
        for share in [0.25, 0.5, 0.75] {
            assert!(discs.gap(&[0, 1].map(|j| from[j] + share * (to[j] - from[j]))) > 0.0);
        }
    }
    let last = samples.point(samples.times().len() - 1);
    assert!(last.iter().all(|own| own[1..] == [0.0; 2]), "{last:?}");
}
