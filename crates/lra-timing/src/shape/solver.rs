//! Moves a spline's control points to where it needs the least time, by an interior-point method.
//!
//! The grid stays as it is. What is minimised is the *stretch* `s`: the factor on the duration at
//! which the limits would just hold, so that the derivative of order `k` may reach `s^k` times its
//! limit. Those derivatives stay among their control points, which are linear in the spline's.
//! Contacts are linear too, and give way like stiff springs, so there is always a solution. Each
//! constraint touches four control points in a row, so Newton's system is banded.

use super::banded::Banded;
use super::grid::{Grid, Stencil};
use crate::limit::Limit;

/// How many metres a contact gives way for each unit of force.
const GIVE: f64 = 1e-4;
/// The cost of accelerating at the limit all the time, which keeps idle joints calm.
const CALM: f64 = 4e-3;
/// A step goes at most this share of the way to a bound.
const TO_BOUND: f64 = 0.99;

/// One side of a constraint: how far it is from binding, and how hard it pushes.
#[derive(Clone, Copy, Debug, Default)]
struct Side {
    slack: f64,
    force: f64,
    /// After linearising: the force after a step is `pull - stiffness * rise`, where `rise` is
    /// what the step adds to the constraint's value. `gap` is that value less the slack.
    stiffness: f64,
    pull: f64,
    gap: f64,
    steps: [f64; 2],
}

impl Side {
    /// Begins again, no nearer to the bound than `least`.
    fn restart(&mut self, value: f64, least: f64, barrier: f64) {
        self.slack = value.max(least);
        self.force = self.force.clamp(barrier / self.slack, 30.0 * barrier / self.slack);
    }

    #[inline]
    fn linearise(&mut self, value: f64, give: f64, barrier: f64) {
        let inverse = (self.slack + give * self.force).recip();
        self.gap = value + give * self.force - self.slack;
        self.stiffness = self.force * inverse;
        self.pull = self.force + (barrier - self.force * (self.slack + self.gap)) * inverse;
    }

    /// Works out its own steps, and shortens the `shares` of them that may be taken.
    #[inline]
    fn aim(&mut self, rise: f64, give: f64, shares: &mut [f64; 2]) {
        let of_force = self.pull - self.stiffness * rise - self.force;
        self.steps = [rise + give * of_force + self.gap, of_force];
        for ((share, step), own) in shares.iter_mut().zip(self.steps).zip([self.slack, self.force])
        {
            if *share * step < -TO_BOUND * own {
                *share = -TO_BOUND * own / step;
            }
        }
    }
}

/// A control point of the spline or of one of its derivatives.
#[derive(Clone, Copy, Debug)]
struct Row {
    stencil: Stencil,
    order: usize,
    /// The power of the stretch that its limit is multiplied by.
    power: usize,
    calm: f64,
}

/// Keeps `offset + gradient · position` above zero at one instant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wall {
    pub share: f64,
    pub offset: f64,
}

/// How far one solution goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The cost of the mean squared distance from the anchor, since contacts hold only near it.
    pub tether: f64,
    /// The first and the last weight of the barrier. The time lost is about forty times the last.
    pub barriers: (f64, f64),
    pub steps: usize,
}

#[derive(Default)]
pub(super) struct Solver {
    pub walls: Vec<Wall>,
    pub gradients: Vec<f64>,
    joints: usize,
    rows: Vec<Row>,
    /// For each order and joint: the middle of its range, and the inverse of half that range.
    scales: Vec<(f64, f64)>,
    /// The upper and the lower side of each row, for each joint.
    sides: Vec<[Side; 2]>,
    contacts: Vec<(Stencil, Side)>,
    matrix: Banded,
    /// The right side, the stretch's column, and that column once solved for.
    vectors: [Vec<f64>; 3],
    block: Vec<f64>,
}

impl Solver {
    /// Sets the limits. Those that bind within `hard` seconds do not grow with the stretch, since
    /// a start in motion cannot be slowed.
    pub(super) fn set_grid(&mut self, grid: &Grid, limits: &[Limit], hard: f64) {
        let (count, has_jerk) = (grid.intervals(), limits.iter().any(|own| own.jerk.is_finite()));
        self.joints = limits.len();
        self.rows.clear();
        for order in 0..3 + usize::from(has_jerk) {
            for index in 3 - order..count {
                let power = if grid.centre(index + order / 2) < hard { 0 } else { order };
                let calm = if order == 2 { CALM * grid.weight(index + 1) } else { 0.0 };
                self.rows.push(Row { stencil: grid.derivative(order, index), order, power, calm });
            }
        }
        self.scales.clear();
        self.scales.extend(limits.iter().map(|limit| match limit.range {
            (low, high) if (high - low).is_finite() => {
                (low.midpoint(high), 2.0 / (high - low).max(1e-9))
            }
            _ => (0.0, 0.0),
        }));
        for order in 0..3 {
            self.scales.extend(limits.iter().map(|limit| (0.0, limit.rates()[order].recip())));
        }
        if self.sides.len() != self.rows.len() * self.joints {
            self.sides.clear();
            self.sides.resize(self.rows.len() * self.joints, Default::default());
        }
    }

    /// The least stretch at which `points` keep the limits that grow with it.
    pub(super) fn stretch_of(&self, points: &[f64]) -> f64 {
        let mut most = [0.0_f64; 4];
        for row in &self.rows {
            let shares = (0..self.joints).map(|joint| self.share(row, joint, points).abs());
            most[row.power] = shares.fold(most[row.power], f64::max);
        }
        most[1].max(most[2].sqrt()).max(most[3].cbrt())
    }

    /// The share of its limit that a joint uses in a row.
    #[inline]
    fn share(&self, row: &Row, joint: usize, points: &[f64]) -> f64 {
        let (middle, scale) = self.scales[row.order * self.joints + joint];
        (row.stencil.of(points, self.joints, joint) - middle) * scale
    }

    /// Improves `points`, all but the first and last three, and the `stretch`.
    pub(super) fn solve(
        &mut self,
        grid: &Grid,
        anchor: &[f64],
        points: &mut [f64],
        stretch: &mut f64,
        effort: Effort,
    ) -> Option<()> {
        let mut barrier = effort.barriers.0;
        self.restart(grid, points, *stretch, barrier);
        for _ in 0..effort.steps {
            let corner = self.linearise(grid, anchor, points, *stretch, barrier, effort.tether);
            let (shares, mean) = self.step(points, stretch, corner)?;
            let is_whole = shares[0] > 0.9 && shares[1] > 0.5;
            if is_whole && mean < 2.0 * effort.barriers.1 {
                break;
            }
            barrier = (mean * if shares[0] > 0.5 { 0.15 } else { 0.4 }).max(effort.barriers.1);
        }
        stretch.is_finite().then_some(())
    }

    fn restart(&mut self, grid: &Grid, points: &[f64], stretch: f64, barrier: f64) {
        let (bounds, least) = (bounds(stretch), (40.0 * barrier).min(0.1));
        let mut sides = std::mem::take(&mut self.sides);
        for (row, sides) in self.rows.iter().zip(sides.chunks_exact_mut(self.joints)) {
            for (joint, [upper, lower]) in sides.iter_mut().enumerate() {
                let (share, (bound, _)) = (self.share(row, joint, points), bounds[row.power]);
                upper.restart(bound - share, least, barrier);
                lower.restart(bound + share, least, barrier);
            }
        }
        self.sides = sides;
        self.contacts.clear();
        for (wall, gradient) in self.walls.iter().zip(self.gradients.chunks_exact(self.joints)) {
            let (stencil, mut side) =
                (grid.position(wall.share * grid.duration()), Side::default());
            side.restart((wall.offset + along(gradient, &stencil, points)).abs(), 2e-3, barrier);
            self.contacts.push((stencil, side));
        }
    }

    /// Sets up Newton's system, and returns the stretch's own diagonal entry and right side.
    fn linearise(
        &mut self,
        grid: &Grid,
        anchor: &[f64],
        points: &[f64],
        stretch: f64,
        barrier: f64,
        tether: f64,
    ) -> [f64; 2] {
        let Self { joints, rows, scales, sides, matrix, vectors, .. } = self;
        let (joints, bounds, mut corner) = (*joints, bounds(stretch), [1e-3, -1.0]);
        matrix.reset(points.len(), 4 * joints);
        for vector in vectors.iter_mut() {
            vector.clear();
            vector.resize(points.len(), 0.0);
        }
        let [right, border, _] = vectors;
        for (index, (own, anchor)) in points.iter().zip(anchor).enumerate() {
            let stiffness = tether * grid.weight(index / joints);
            (matrix.column(index)[0], right[index]) = (stiffness, stiffness * (anchor - own));
        }
        for (row, sides) in rows.iter().zip(sides.chunks_exact_mut(joints)) {
            let ((bound, growth), Stencil { first, weights }) = (bounds[row.power], row.stencil);
            for (joint, [upper, lower]) in sides.iter_mut().enumerate() {
                let (middle, scale) = scales[row.order * joints + joint];
                let share = (row.stencil.of(points, joints, joint) - middle) * scale;
                upper.linearise(bound - share, 0.0, barrier);
                lower.linearise(bound + share, 0.0, barrier);
                let stiffness = upper.stiffness + lower.stiffness;
                corner[0] += stiffness * growth * growth;
                corner[1] += (upper.pull + lower.pull) * growth;
                let pull = (lower.pull - upper.pull - row.calm * share) * scale;
                let coupling = (lower.stiffness - upper.stiffness) * growth * scale;
                let stiffness = (stiffness + row.calm) * scale * scale;
                for (own, &weight) in weights.iter().enumerate().filter(|own| *own.1 != 0.0) {
                    let index = (first + own) * joints + joint;
                    right[index] += pull * weight;
                    border[index] += coupling * weight;
                    let column = matrix.column(index);
                    for (below, other) in weights[own..].iter().enumerate() {
                        column[below * joints] += stiffness * weight * other;
                    }
                }
            }
        }
        self.linearise_contacts(points, barrier);
        corner
    }

    /// Contacts of one instant follow each other, and enter the matrix as one block.
    fn linearise_contacts(&mut self, points: &[f64], barrier: f64) {
        let Self { walls, gradients, contacts, matrix, vectors: [right, ..], block, .. } = self;
        let joints = self.joints;
        block.clear();
        block.resize(joints * joints, 0.0);
        for (index, gradient) in gradients.chunks_exact(joints).enumerate() {
            let (stencil, side) = &mut contacts[index];
            side.linearise(walls[index].offset + along(gradient, stencil, points), GIVE, barrier);
            for (row, slope) in block.chunks_exact_mut(joints).zip(gradient) {
                add_scaled(row, gradient, side.stiffness * slope);
            }
            let Stencil { first, weights } = *stencil;
            for (right, weight) in right[first * joints..].chunks_exact_mut(joints).zip(weights) {
                add_scaled(right, gradient, side.pull * weight);
            }
            if walls.get(index + 1).is_some_and(|next| next.share == walls[index].share) {
                continue;
            }
            for (own, weight) in weights.iter().enumerate() {
                for (joint, row) in block.chunks_exact(joints).enumerate() {
                    let column = matrix.column((first + own) * joints + joint);
                    let (near, far) = column.split_at_mut(joints - joint);
                    add_scaled(near, &row[joint..], weight * weight);
                    for (entries, other) in far.chunks_exact_mut(joints).zip(&weights[own + 1..]) {
                        add_scaled(entries, row, weight * other);
                    }
                }
            }
            block.fill(0.0);
        }
    }

    /// Takes as much of Newton's step as stays within the bounds. Returns the shares of it that the
    /// slacks and the forces took, and the mean of their products.
    fn step(
        &mut self,
        points: &mut [f64],
        stretch: &mut f64,
        corner: [f64; 2],
    ) -> Option<([f64; 2], f64)> {
        let Self { joints, rows, scales, sides, contacts, gradients, matrix, vectors, .. } = self;
        let ([step, border, response], joints) = (vectors, *joints);
        let free = 3 * joints..points.len() - 3 * joints;
        response.copy_from_slice(border);
        matrix.factor(free.clone())?;
        matrix.solve(free.clone(), step);
        matrix.solve(free.clone(), response);
        let with_border =
            |own: &[f64]| free.clone().map(|index| border[index] * own[index]).sum::<f64>();
        let of_stretch = (corner[1] - with_border(step)) / (corner[0] - with_border(response));
        add_scaled(step, response, -of_stretch);
        step[..free.start].fill(0.0);
        step[free.end..].fill(0.0);

        let bounds = bounds(*stretch);
        let mut shares = [(0.3 * *stretch / of_stretch.abs()).min(1.0), 1.0];
        for (row, sides) in rows.iter().zip(sides.chunks_exact_mut(joints)) {
            let growth = bounds[row.power].1 * of_stretch;
            for (joint, [upper, lower]) in sides.iter_mut().enumerate() {
                let rise =
                    row.stencil.of(step, joints, joint) * scales[row.order * joints + joint].1;
                upper.aim(growth - rise, 0.0, &mut shares);
                lower.aim(growth + rise, 0.0, &mut shares);
            }
        }
        for ((stencil, side), gradient) in contacts.iter_mut().zip(gradients.chunks_exact(joints)) {
            side.aim(along(gradient, stencil, step), GIVE, &mut shares);
        }
        add_scaled(points, step, shares[0]);
        *stretch += shares[0] * of_stretch;
        let (count, mut sum) = (2 * sides.len() + contacts.len(), 0.0);
        for side in sides.iter_mut().flatten().chain(contacts.iter_mut().map(|own| &mut own.1)) {
            side.slack += shares[0] * side.steps[0];
            side.force += shares[1] * side.steps[1];
            sum += side.slack * side.force;
        }
        Some((shares, sum / count as f64))
    }
}

/// Each power of the stretch, and its derivative.
fn bounds(stretch: f64) -> [(f64, f64); 4] {
    let square = stretch * stretch;
    [(1.0, 0.0), (stretch, 1.0), (square, 2.0 * stretch), (square * stretch, 3.0 * square)]
}

#[inline]
fn along(gradient: &[f64], stencil: &Stencil, points: &[f64]) -> f64 {
    let term = |(joint, slope): (usize, &f64)| slope * stencil.of(points, gradient.len(), joint);
    gradient.iter().enumerate().map(term).sum()
}

#[inline]
fn add_scaled(target: &mut [f64], source: &[f64], factor: f64) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
