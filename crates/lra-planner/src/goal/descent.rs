//! Inverse kinematics from one seed: Levenberg-Marquardt steps within bounds on the joints.

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, Dyn, OMatrix, OVector, U1, U6};

use super::chain::Twist;
use super::target::Aim;

/// A descent ends at a miss of this many metres and radians.
const EXACT: f64 = 1e-10;
const MOST_STEPS: usize = 100;
/// A descent gives up if so many steps do not cut its squared miss to this share. A hasty one is for
/// when other seeds will be tried anyway.
const PATIENT: (usize, f64) = (8, 0.8);
const HASTY: (usize, f64) = (3, 0.7);

/// Moves `state` to where every aim is met, or to a local minimum of their misses.
pub(super) fn descend(state: &mut Vec<f64>, aims: &[Aim], bounds: &[(f64, f64)]) {
    descend_for(false, state, aims, bounds);
}

/// The same, but if it `is_hasty` it may stop where progress is only slow.
pub(super) fn descend_for(
    is_hasty: bool,
    state: &mut Vec<f64>,
    aims: &[Aim],
    bounds: &[(f64, f64)],
) {
    let patience = if is_hasty { HASTY } else { PATIENT };
    // One aim is the common case, and its matrices stay on the stack.
    match aims.len() {
        0 => {}
        1 => descend_with(U6, patience, state, aims, bounds),
        count => descend_with(Dyn(6 * count), patience, state, aims, bounds),
    }
}

fn descend_with<Rows: Dim>(
    rows: Rows,
    (steps, share): (usize, f64),
    state: &mut Vec<f64>,
    aims: &[Aim],
    bounds: &[(f64, f64)],
) where
    DefaultAllocator: Allocator<Rows> + Allocator<Rows, Rows>,
{
    let zeros = || OVector::<f64, Rows>::zeros_generic(rows, U1);
    let blank = || Linearised { miss: zeros(), columns: vec![zeros(); state.len()] };
    let (mut here, mut there, mut trial) = (blank(), blank(), state.clone());
    let (mut is_pinned, mut twists) =
        (vec![false; state.len()], vec![Twist::default(); state.len()]);
    here.set(state, aims, &mut twists);
    let (mut damping, mut earlier) = (0.3, f64::INFINITY);
    for step in 0..MOST_STEPS {
        let cost = here.miss.norm_squared();
        if cost <= EXACT * EXACT || step % steps == 0 && cost > share * earlier {
            return;
        }
        if step % steps == 0 {
            earlier = cost;
        }
        trial.copy_from_slice(state);
        here.step(damping * cost + 1e-14, bounds, &mut trial, &mut is_pinned);
        there.set(&trial, aims, &mut twists);
        if there.miss.norm_squared() < cost {
            std::mem::swap(state, &mut trial);
            std::mem::swap(&mut here, &mut there);
            damping = (damping * 0.5).max(0.02);
        } else {
            damping *= 8.0;
        }
    }
}

/// A weighted miss, with six rows for each aim, and the way that each planned joint reduces it.
struct Linearised<Rows: Dim>
where
    DefaultAllocator: Allocator<Rows>,
{
    miss: OVector<f64, Rows>,
    columns: Vec<OVector<f64, Rows>>,
}

impl<Rows: Dim> Linearised<Rows>
where
    DefaultAllocator: Allocator<Rows> + Allocator<Rows, Rows>,
{
    fn set(&mut self, state: &[f64], aims: &[Aim], twists: &mut [Twist]) {
        for (at, aim) in aims.iter().enumerate() {
            let miss = aim.linearise(state, twists, |place, column| {
                self.columns[place].as_mut_slice()[6 * at..][..6]
                    .copy_from_slice(column.as_slice());
            });
            self.miss.as_mut_slice()[6 * at..][..6].copy_from_slice(miss.as_slice());
        }
    }

    /// A damped step. Joints that it would take past a bound stop there, and the rest make up for it.
    fn step(&self, damping: f64, bounds: &[(f64, f64)], state: &mut [f64], is_pinned: &mut [bool]) {
        is_pinned.fill(false);
        let (mut miss, rows) = (self.miss.clone(), self.miss.shape_generic().0);
        loop {
            let mut normal = OMatrix::from_diagonal_element_generic(rows, rows, damping);
            for (column, _) in self.columns.iter().zip(&*is_pinned).filter(|(_, pinned)| !**pinned)
            {
                for (entries, factor) in
                    normal.as_mut_slice().chunks_exact_mut(rows.value()).zip(column.as_slice())
                {
                    entries
                        .iter_mut()
                        .zip(column.as_slice())
                        .for_each(|(entry, own)| *entry += factor * own);
                }
            }
            let mut pull = miss.clone();
            if !solve(normal.as_mut_slice(), pull.as_mut_slice()) {
                return;
            }
            let wanted = |place: usize| state[place] + self.columns[place].dot(&pull);
            let allowed = |place: usize| wanted(place).clamp(bounds[place].0, bounds[place].1);
            let excess = |place: usize| (wanted(place) - allowed(place)).abs();
            let over = (0..state.len()).filter(|&place| !is_pinned[place] && excess(place) > 0.0);
            let Some(worst) = over.max_by(|&a, &b| excess(a).total_cmp(&excess(b))) else {
                for place in (0..state.len()).filter(|&place| !is_pinned[place]) {
                    state[place] += self.columns[place].dot(&pull);
                }
                return;
            };
            let bound = allowed(worst);
            miss.axpy(state[worst] - bound, &self.columns[worst], 1.0);
            (state[worst], is_pinned[worst]) = (bound, true);
        }
    }
}

/// Solves a symmetric, positive definite system in place, and says whether it was one. Inlined where
/// the size is known, it is several times as quick as nalgebra's Cholesky.
#[inline(always)]
fn solve(matrix: &mut [f64], values: &mut [f64]) -> bool {
    let size = values.len();
    for pivot in 0..size {
        let inverse = matrix[pivot * size + pivot].recip();
        if !(inverse > 0.0 && inverse.is_finite()) {
            return false;
        }
        matrix[pivot * size + pivot] = inverse;
        for row in pivot + 1..size {
            let factor = matrix[pivot * size + row] * inverse;
            for column in row..size {
                matrix[row * size + column] -= factor * matrix[pivot * size + column];
            }
            values[row] -= factor * values[pivot];
        }
    }
    for row in (0..size).rev() {
        let known: f64 =
            (row + 1..size).map(|column| matrix[row * size + column] * values[column]).sum();
        values[row] = (values[row] - known) * matrix[row * size + row];
    }
    true
}
