//! Solves a symmetric, positive definite system whose entries lie near its diagonal.

/// Columns are worked on in runs of this many entries, which the compiler vectorises.
const RUN: usize = 4;

/// The lower half of such a matrix, column by column.
#[derive(Default)]
pub(super) struct Banded {
    /// The entries of a column, counting the diagonal's, and the room for them.
    width: usize,
    stride: usize,
    entries: Vec<f64>,
    column: Vec<f64>,
}

impl Banded {
    /// Makes it a matrix of zeros.
    pub(super) fn reset(&mut self, size: usize, width: usize) {
        (self.width, self.stride) = (width, width.next_multiple_of(RUN));
        self.entries.clear();
        self.entries.resize(size * self.stride, 0.0);
        self.column.resize(width + RUN, 0.0);
    }

    /// The entries of a column, from the diagonal down.
    #[inline]
    pub(super) fn column(&mut self, column: usize) -> &mut [f64] {
        &mut self.entries[column * self.stride..][..self.width]
    }

    /// Replaces the rows and columns in `range` by their factors `L D Lᵀ`, with the inverse of `D`
    /// on the diagonal. Fails if they are not positive definite.
    pub(super) fn factor(&mut self, range: std::ops::Range<usize>) -> Option<()> {
        let Self { width, stride, entries, column } = self;
        for index in range.clone() {
            let (own, later) = entries[index * *stride..].split_at_mut(*stride);
            let length = (*width).min(range.end - index);
            let length = own[..length].iter().rposition(|&entry| entry != 0.0)? + 1;
            let inverse = Some(own[0].recip()).filter(|own| *own > 0.0 && own.is_finite())?;
            column.fill(0.0);
            column[..length].copy_from_slice(&own[..length]);
            own.iter_mut().zip(&*column).for_each(|(entry, old)| *entry = old * inverse);
            own[0] = inverse;
            for (below, target) in (1..length).zip(later.chunks_exact_mut(*stride)) {
                let (factor, runs) = (own[below], (length - below).next_multiple_of(RUN));
                let sources = column[below..below + runs].as_chunks::<RUN>().0;
                for (target, source) in target.as_chunks_mut::<RUN>().0.iter_mut().zip(sources) {
                    *target = std::array::from_fn(|own| target[own] - factor * source[own]);
                }
            }
        }
        Some(())
    }

    /// Replaces `values[range]` by the solution, after [`Self::factor`].
    pub(super) fn solve(&self, range: std::ops::Range<usize>, values: &mut [f64]) {
        let values = &mut values[..range.end];
        let column = |index: usize| &self.entries[index * self.stride..][..self.width];
        for index in range.clone() {
            let own = values[index];
            values[index + 1..]
                .iter_mut()
                .zip(&column(index)[1..])
                .for_each(|(v, l)| *v -= l * own);
        }
        for index in range.rev() {
            // The nearest value, which has only just been found, is taken last.
            let known = values[index + 1..].iter().zip(&column(index)[1..]).rev();
            let sum: f64 = known.map(|(value, factor)| value * factor).sum();
            values[index] = values[index] * column(index)[0] - sum;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_multiplies_back_to_its_right_side() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (size, width) = (rng.usize(4..30), rng.usize(1..12));
            let (mut matrix, mut dense) = (Banded::default(), vec![vec![0.0; size]; size]);
            matrix.reset(size, width);
            for column in 0..size {
                for below in 0..width.min(size - column) {
                    let entry = if below == 0 { 30.0 } else { f64::from(rng.bool()) * rng.f64() };
                    matrix.column(column)[below] = entry;
                    (dense[column + below][column], dense[column][column + below]) = (entry, entry);
                }
            }
            let range = rng.usize(..2)..size - rng.usize(..2);
            let wanted: Vec<_> = (0..size).map(|_| rng.f64()).collect();
            let mut solution = wanted.clone();
            matrix.factor(range.clone()).unwrap();
            matrix.solve(range.clone(), &mut solution);
            for row in range.clone() {
                let product: f64 = range.clone().map(|own| dense[row][own] * solution[own]).sum();
                assert!((product - wanted[row]).abs() < 1e-12);
            }
        }
    }
}
