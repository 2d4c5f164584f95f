//! Where two links with one or two revolute joints between them are apart, proved once at load.
//!
//! Such neighbours are close in every state, so their spheres would be searched in every check.

use std::f64::consts::TAU;

use lra_model::Robot;

use crate::exact::{Exact, Look, Sides, Sweep};
use crate::lanes::{LANES, Mask};
use crate::motion::{Course, Motion};
use crate::skeleton::{Lever, Skeleton};

/// A full turn of a joint is cut into this many cells.
const CELLS: u32 = u64::BITS;
const CELL: f64 = TAU / CELLS as f64;
/// A wider square of cells is seldom proved, since points stray too far from their tangents in it.
const WIDEST: u32 = 8;
/// Each cell is proved for this many radians beyond its edges, which covers the rounding of a lookup.
const OVERLAP: f64 = 1e-5;

/// The cells of two joints' angles in which the surfaces of two parts do not meet.
#[derive(Debug)]
pub(crate) struct Chart {
    /// The frames of the joints. With one joint, the second is the root's, whose value is zero.
    frames: [usize; 2],
    /// A row for each cell of the first joint, with a bit for each of the second.
    free: [u64; CELLS as usize],
    is_all_free: bool,
}

/// A square of cells.
#[derive(Clone, Copy)]
struct Square {
    corner: [u32; 2],
    side: u32,
}

/// A chart in the making.
struct Survey<'a> {
    chart: Chart,
    exact: Exact,
    skeleton: &'a Skeleton,
    sides: Sides<'a>,
    levers: &'a [Lever],
    /// From the middle of a square to an edge, for each joint.
    turns: [Motion; 2],
    reach: f64,
    /// For each joint, the cells that its limits let it reach.
    wanted: [u64; 2],
}

impl Chart {
    /// Whether a pair with these joints between its parts can have a chart.
    pub(crate) fn suits(levers: &[Lever]) -> bool {
        (1..=2).contains(&levers.len()) && levers.iter().all(|lever| !lever.prismatic)
    }

    /// Proves as many cells as it can in this many `visits` of the exact check for each of the widest squares.
    pub(crate) fn new(
        (robot, skeleton): (&Robot, &Skeleton),
        sides: Sides,
        levers: &[Lever],
        reach: f64,
        visits: u64,
    ) -> Self {
        let frames = [0, 1].map(|place| levers.get(place).map_or(0, |lever| lever.frame));
        let wanted = frames.map(|index| {
            let frame = &skeleton.frames[index];
            let limits = robot.variables()[frame.variable].limits.filter(|_| index != 0);
            let Some((low, high)) = limits else { return u64::MAX };
            let [a, b] = [low, high].map(|end| frame.multiplier * end + frame.offset);
            cells((a.min(b), a.max(b)))
        });
        let mut survey = Survey {
            chart: Self { frames, free: [0; CELLS as usize], is_all_free: false },
            exact: Exact::default(),
            turns: [(); 2]
                .map(|()| Motion { joints: vec![Course::default(); skeleton.frames.len()] }),
            skeleton,
            sides,
            levers,
            reach,
            wanted,
        };
        survey.exact.begin_sweep(skeleton, &survey.sides);
        // Each square has its own allowance, so that one in which the pair is very close takes no other's.
        let corners = || (0..CELLS).step_by(WIDEST as usize);
        for row in corners() {
            for column in corners().take(if levers.len() == 1 { 1 } else { usize::MAX }) {
                survey.exact.allow(visits);
                survey.prove(Square { corner: [row, column], side: WIDEST }, 0);
            }
        }
        Self { is_all_free: survey.chart.free == [u64::MAX; _], ..survey.chart }
    }

    /// Whether the whole of a motion is in free cells.
    #[inline]
    pub(crate) fn clears(&self, motion: &Motion) -> bool {
        self.is_all_free || self.holds(motion.joints[self.frames[0]], motion.joints[self.frames[1]])
    }

    /// Those of `lanes`, which cut the motion into equal stretches, that are not.
    pub(crate) fn doubts(&self, motion: &Motion, lanes: Mask) -> Mask {
        let (first, second) = (&motion.joints[self.frames[0]], &motion.joints[self.frames[1]]);
        let is_doubt = |&lane: &usize| {
            let (start, length) = (lane as f64 / LANES as f64, 1.0 / LANES as f64);
            lanes >> lane & 1 == 1
                && !self.holds(first.stretch(start, length), second.stretch(start, length))
        };
        if self.clears(motion) {
            0
        } else {
            (0..LANES).filter(is_doubt).fold(0, |all, lane| all | 1 << lane)
        }
    }

    #[inline]
    fn holds(&self, first: Course, second: Course) -> bool {
        let (mut rows, columns) = (cells(first.range()), cells(second.range()));
        while rows != 0 && self.free[rows.trailing_zeros() as usize] & columns == columns {
            rows &= rows - 1;
        }
        rows == 0
    }
}

/// The cells that the angles from `low` to `high` lie in. Whole turns change nothing.
#[inline]
fn cells((low, high): (f64, f64)) -> u64 {
    // Casting rounds toward zero, so whole turns are added to make the values positive.
    const SHIFT: f64 = (CELLS << 20) as f64;
    let (first, last) = (low * (1.0 / CELL) + SHIFT, high * (1.0 / CELL) + SHIFT);
    if first > 0.0 && last < 2.0 * SHIFT && last - first < f64::from(CELLS - 1) {
        let (first, last) = (first as u32, last as u32);
        run(last - first + 1).rotate_left(first % CELLS)
    } else {
        u64::MAX
    }
}

/// The lowest `count` bits, of which there is at least one.
#[inline]
fn run(count: u32) -> u64 {
    u64::MAX >> (CELLS - count)
}

impl Survey<'_> {
    /// Marks the free cells of a square, in which all but the exact check's open nodes from `first`
    /// on are known to be apart.
    fn prove(&mut self, Square { corner, side }: Square, first: usize) {
        let columns = run(side) << corner[1];
        let rows = run(side) << corner[0];
        if rows & self.wanted[0] == 0
            || columns & self.wanted[1] == 0
            || self.exact.is_interrupted()
        {
            return;
        }
        let end = self.exact.open_count();
        let next = match self.look(Square { corner, side }, first) {
            Look::Apart => {
                let columns = if self.levers.len() == 1 { u64::MAX } else { columns };
                let rows = &mut self.chart.free[corner[0] as usize..][..side as usize];
                rows.iter_mut().for_each(|row| *row |= columns);
                None
            }
            Look::Open => Some(end),
            // Right beside a state that is blocked, there is little to gain.
            Look::Stopped => (side > 2).then_some(first),
        };
        if let Some(first) = next.filter(|_| side > 1) {
            let side = side / 2;
            for [row, column] in &[[0, 0], [1, 0], [0, 1], [1, 1]][..2 * self.levers.len()] {
                let corner = [corner[0] + row * side, corner[1] + column * side];
                self.prove(Square { corner, side }, first);
            }
        }
        self.exact.truncate(end);
    }

    fn look(&mut self, Square { corner, side }: Square, first: usize) -> Look {
        let Self { exact, skeleton, sides, levers, turns, reach, .. } = self;
        let half = f64::from(side) * CELL / 2.0;
        for (turning, motion) in turns.iter_mut().enumerate() {
            for (place, (lever, corner)) in levers.iter().zip(corner).enumerate() {
                let middle = f64::from(corner) * CELL + half;
                let turn = if place == turning { half + OVERLAP } else { 0.0 };
                motion.joints[lever.frame] = Course::line(middle, middle + turn);
            }
        }
        let [motion, across] = &*turns;
        let (rates, rounding) = (motion.rates(levers), motion.rounding(skeleton, *reach));
        exact.look(
            &Sweep { skeleton, motion, sides: *sides, rates, rounding },
            across,
            first,
            side == 1,
        )
    }
}
