//! Polynomials in Bernstein form, on shares from 0 to 1. Each stays among its coefficients.

/// The quintic with these values and these first and second derivatives by the share at its ends.
#[inline]
pub(crate) fn quintic(
    [from, rise, bend]: [f64; 3],
    [to, end_rise, end_bend]: [f64; 3],
) -> [f64; 6] {
    [
        from,
        from + 0.2 * rise,
        from + 0.4 * rise + 0.05 * bend,
        to - 0.4 * end_rise + 0.05 * end_bend,
        to - 0.2 * end_rise,
        to,
    ]
}

/// The derivative by time of a polynomial of `N` coefficients that lasts `duration`. `M` is `N - 1`.
#[inline]
pub(crate) fn derivative<const N: usize, const M: usize>(
    own: &[f64; N],
    duration: f64,
) -> [f64; M] {
    let scale = M as f64 / duration;
    std::array::from_fn(|index| (own[index + 1] - own[index]) * scale)
}

/// A quintic's coefficients for the powers of the share, from the constant up.
pub(crate) fn powers(mut own: [f64; 6]) -> [f64; 6] {
    for order in 1..6 {
        for index in (order..6).rev() {
            own[index] -= own[index - 1];
        }
    }
    let binomials = [1.0, 5.0, 10.0, 10.0, 5.0, 1.0];
    std::array::from_fn(|power| binomials[power] * own[power])
}

/// The parts before and after a share, by de Casteljau's rule.
pub(crate) fn split<const N: usize>(mut own: [f64; N], share: f64) -> [[f64; N]; 2] {
    let mut before = own;
    for (level, first) in before.iter_mut().enumerate().skip(1) {
        for index in 0..N - level {
            own[index] += share * (own[index + 1] - own[index]);
        }
        *first = own[0];
    }
    [before, own]
}

pub(crate) fn value<const N: usize>(own: [f64; N], share: f64) -> f64 {
    split(own, share)[1][0]
}

/// A share at which a polynomial is outside a range, and its value there. `None` proves that it
/// never is.
#[inline]
pub(crate) fn outside<const N: usize>(own: [f64; N], range: (f64, f64)) -> Option<(f64, f64)> {
    if own.iter().all(|value| (range.0..=range.1).contains(value)) {
        return None;
    }
    look_closer(own, range, 0.0, 1.0)
}

fn look_closer<const N: usize>(
    own: [f64; N],
    range: (f64, f64),
    start: f64,
    length: f64,
) -> Option<(f64, f64)> {
    let holds = |value: &f64| (range.0..=range.1).contains(value);
    if own.iter().all(holds) {
        None
    } else if !holds(&own[0]) || length < 1e-9 {
        Some((start, own[0]))
    } else if !holds(&own[N - 1]) {
        Some((start + length, own[N - 1]))
    } else {
        let ([before, after], half) = (split(own, 0.5), length / 2.0);
        look_closer(before, range, start, half)
            .or_else(|| look_closer(after, range, start + half, half))
    }
}
