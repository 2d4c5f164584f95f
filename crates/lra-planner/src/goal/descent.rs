//! Inverse kinematics from one seed: Levenberg-Marquardt steps within bounds on the joints.

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, Dyn, OMatrix, OVector, U1, U6};

use super::chain::Twist;
use super::target::Aim;

/// A descent ends at a miss of this many metres and radians.
const EXACT: f64 = 1e-10;
const MOST_STEPS: usize = 100;
/// A descent gives up if this many steps do not cut its squared miss by a fifth.
const PATIENCE: usize = 8;

/// Moves `state` to where every aim is met, or to a local minimum of their misses.
pub(super) fn descend(state: &mut Vec<f64>, aims: &[Aim], bounds: &[(f64, f64)]) {
    // One aim is the common case, and its matrices stay on the stack.
    match aims.len() {
        0 => {}
        1 => descend_with(U6, state, aims, bounds),
        count => descend_with(Dyn(6 * count), state, aims, bounds),
    }
}

fn descend_with<Rows: Dim>(rows: Rows, state: &mut Vec<f64>, aims: &[Aim], bounds: &[(f64, f64)])
where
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
        if cost <= EXACT * EXACT || step % PATIENCE == 0 && cost > 0.8 * earlier {
            return;
        }
        if step % PATIENCE == 0 {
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
                normal.ger(1.0, column, column, 1.0);
            }
            let Some(pull) = normal.cholesky().map(|factors| factors.solve(&miss)) else { return };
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
