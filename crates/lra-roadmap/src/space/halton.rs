//! The Halton sequence, shifted by a seeded offset.

/// Points that fill the unit cube evenly.
#[derive(Clone, Debug)]
pub(crate) struct Halton {
    axes: Vec<Coordinate>,
}

/// The radical inverse of the count so far, as a fraction, which can be stepped without a loop
/// over its digits.
#[derive(Clone, Debug)]
struct Coordinate {
    base: u64,
    numerator: u64,
    denominator: u64,
    offset: f64,
}

impl Halton {
    pub(crate) fn new(dimension: usize, rng: &mut fastrand::Rng) -> Self {
        let is_prime = |n: &u64| (2..).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
        let coordinate =
            |base| Coordinate { base, numerator: 0, denominator: 1, offset: rng.f64() };
        Self { axes: (2..).filter(is_prime).take(dimension).map(coordinate).collect() }
    }

    /// The next point, scaled to `ranges`.
    pub(crate) fn next(&mut self, ranges: &[(f64, f64)]) -> impl Iterator<Item = f64> {
        self.axes.iter_mut().zip(ranges).map(|(axis, &(low, high))| {
            let share = axis.next() + axis.offset;
            (low + if share < 1.0 { share } else { share - 1.0 } * (high - low)).min(high)
        })
    }
}

impl Coordinate {
    fn next(&mut self) -> f64 {
        let rest = self.denominator - self.numerator;
        if rest == 1 {
            (self.numerator, self.denominator) = (1, self.denominator * self.base);
        } else {
            let mut place = self.denominator / self.base;
            while rest <= place {
                place /= self.base;
            }
            self.numerator = (self.base + 1) * place - rest;
        }
        self.numerator as f64 / self.denominator as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn radical_inverse(index: u64, base: u64) -> f64 {
        if index == 0 {
            return 0.0;
        }
        ((index % base) as f64 + radical_inverse(index / base, base)) / base as f64
    }

    #[test]
    fn points_are_radical_inverses_plus_the_offset() {
        let mut halton = Halton::new(5, &mut fastrand::Rng::with_seed(3));
        let offsets: Vec<_> = halton.axes.iter().map(|axis| axis.offset).collect();
        for index in 1..3000 {
            let point: Vec<_> = halton.next(&[(0.0, 1.0); 5]).collect();
            for (axis, base) in [2, 3, 5, 7, 11].into_iter().enumerate() {
                let expected = (radical_inverse(index, base) + offsets[axis]).fract();
                assert!((point[axis] - expected).abs() < 1e-12);
            }
        }
    }
}
