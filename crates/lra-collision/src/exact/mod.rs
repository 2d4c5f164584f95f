//! The exact check, in `f64`: one pair over one stretch of a motion.
//!
//! It halves the stretch where points move too far to tell, and descends from hulls to triangles
//! where the hulls touch.

mod boxes;
mod nearest;
mod separation;
mod slide;

use fearless_simd::Level;

pub(crate) use self::boxes::Look;
pub(crate) use self::nearest::Nearest;
use self::separation::{PRECISION, Sets};
use crate::math::{Rigid, Twist, Vector};
use crate::motion::{Motion, Placement, Rates};
use crate::part::Part;
use crate::skeleton::Skeleton;
use crate::solid::{Piece, Span};
use crate::verdict::TOLERANCE;

/// Bounds `f64` rounding, as a share of the distances involved.
const ROUNDING: f64 = 1e-12;
/// Bounds that are not proved apart over this much travel are split, since the shapes in them may
/// be far apart.
const SPLIT: f64 = 20.0 * TOLERANCE;
/// How often a motion may be halved for shapes that are within the tolerance, before it counts as
/// blocked. This is what lets a motion leave a start that is barely free.
const PATIENCE: u32 = 5000;
/// Pairs of nodes between two polls of the interruption.
const POLL: u64 = 256;

pub(crate) type Interruption = Box<dyn Fn() -> bool + Send + Sync>;

/// A pair as the exact check sees it: a part, watched from the frame that carries some pieces.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub moving: &'a Part,
    pub fixed: &'a [Piece],
    pub fixed_frame: usize,
    pub margin: f64,
}

impl Sides<'_> {
    /// `fixed_from_moving`, with the frames at these `placements`.
    pub(crate) fn pose(&self, placements: &[Placement]) -> Rigid {
        placements[self.fixed_frame].root_from_frame.inverse()
            * placements[self.moving.frame].root_from_frame
    }
}

/// One pair on its way.
pub(crate) struct Sweep<'a> {
    pub skeleton: &'a Skeleton,
    pub motion: &'a Motion,
    pub sides: Sides<'a>,
    pub rates: Rates,
    /// A bound on the rounding of any position.
    pub rounding: f64,
}

/// A node of one moving piece and a node of one fixed piece, not yet proved apart.
#[derive(Clone, Copy, Debug)]
struct Nodes {
    pieces: [u32; 2],
    spans: [Span; 2],
    /// The direction that last kept them apart, if any.
    direction: Vector,
}

/// The middle of a stretch, in the fixed side's frame.
struct Instant<'a> {
    moving: &'a [Piece],
    fixed: &'a [Piece],
    fixed_from_moving: Rigid,
    /// The twist times half the stretch.
    twist: Twist,
    /// For a box of two joints' values: the outer joint's twist, where the other is the inner one's.
    across: Option<Twist>,
    margin: f64,
    /// How far any point may be from where the twist takes it.
    stray: f64,
    /// Whether no shorter stretch will follow, so that what stays open counts as touching.
    is_last: bool,
}

impl<'a> Instant<'a> {
    /// For bodies whose points go just where the twists take them.
    fn straight(
        [moving, fixed]: [&'a [Piece]; 2],
        fixed_from_moving: Rigid,
        twist: Twist,
        margin: f64,
    ) -> Self {
        Self {
            moving,
            fixed,
            fixed_from_moving,
            twist,
            across: None,
            margin,
            stray: 0.0,
            is_last: false,
        }
    }
}

impl Sweep<'_> {
    fn instant(&self, pose: Rigid, twist: Twist, half: f64) -> Instant<'_> {
        let Self { sides, rates, rounding, .. } = self;
        let margin = sides.margin + rates.drift + rounding;
        let straight = Instant::straight([&sides.moving.pieces, sides.fixed], pose, twist, margin);
        Instant { stray: rates.stray(half), ..straight }
    }
}

/// Why a stretch was not proved free.
pub(crate) enum Stop {
    Touching,
    Interrupted,
}

pub(crate) struct Exact {
    pub level: Level,
    pub interruption: Option<Interruption>,
    /// Pairs of nodes looked at.
    pub visits: u64,
    most_visits: u64,
    patience: u32,
    /// Whether the last sifting left exact shapes open that are within the tolerance.
    is_within_tolerance: bool,
    /// One run for each level of halving.
    open: Vec<Nodes>,
    pending: Vec<Nodes>,
    frames: Vec<usize>,
    placements: Vec<Placement>,
}

impl Default for Exact {
    fn default() -> Self {
        let (open, pending, frames, placements) = Default::default();
        let level = Level::new();
        Self {
            level,
            interruption: None,
            visits: 0,
            most_visits: u64::MAX,
            patience: 0,
            is_within_tolerance: false,
            open,
            pending,
            frames,
            placements,
        }
    }
}

impl Exact {
    pub(crate) fn is_interrupted(&self) -> bool {
        self.visits > self.most_visits
            || self.interruption.as_ref().is_some_and(|interruption| interruption())
    }

    /// Whether two sets of pieces come within `margin`, or one lies inside the other.
    pub(crate) fn touch(&mut self, a: &[Piece], b: &[Piece], b_from_a: Rigid, margin: f64) -> bool {
        self.begin(a, b);
        let instant = Instant::straight([a, b], b_from_a, Twist::default(), margin);
        let first = self.open.len();
        self.sift(&instant, 0).is_err() || self.open.len() > first || nested(a, b, b_from_a)
    }

    /// Begins a new motion, whose stretches share one allowance of halvings.
    pub(crate) fn renew_patience(&mut self) {
        self.patience = PATIENCE;
    }

    /// Proves a pair apart within `half` of the time `middle`, or says why and when it could not.
    /// Like the filter, it finds surfaces that meet, and not bodies that lie inside one another
    /// throughout.
    pub(crate) fn prove(
        &mut self,
        sweep: &Sweep,
        middle: f64,
        half: f64,
    ) -> Result<(), (Stop, f64)> {
        self.begin_sweep(sweep.skeleton, &sweep.sides);
        self.halve(sweep, middle, half, 0)
    }

    /// Opens every pair of pieces, and lists the frames that carry them.
    pub(crate) fn begin_sweep(&mut self, skeleton: &Skeleton, sides: &Sides) {
        self.placements.resize(skeleton.frames.len(), Placement::ROOT);
        self.frames.clear();
        for mut frame in [sides.moving.frame, sides.fixed_frame] {
            while frame != 0 {
                self.frames.push(frame);
                frame = skeleton.frames[frame].parent;
            }
        }
        self.frames.sort_unstable();
        self.frames.dedup();
        self.begin(&sides.moving.pieces, sides.fixed);
    }

    fn begin(&mut self, moving: &[Piece], fixed: &[Piece]) {
        self.open.clear();
        for (a, i) in moving.iter().zip(0..) {
            self.open.extend(fixed.iter().zip(0..).map(|(b, j)| Nodes {
                pieces: [i, j],
                spans: [a.root(), b.root()],
                direction: Vector::ZERO,
            }));
        }
    }

    /// Proves `self.open[first..]` apart throughout a stretch.
    fn halve(
        &mut self,
        sweep: &Sweep,
        middle: f64,
        half: f64,
        first: usize,
    ) -> Result<(), (Stop, f64)> {
        let (pose, twist) = self.place(sweep, sweep.motion, middle, half);
        let instant = sweep.instant(pose, twist, half);
        let end = self.open.len();
        self.sift(&instant, first).map_err(|stop| (stop, middle))?;
        if self.open.len() > end {
            if half < 1e-15 || self.is_within_tolerance && self.patience == 0 {
                return Err((Stop::Touching, middle));
            }
            self.patience -= u32::from(self.is_within_tolerance);
            self.halve(sweep, middle - half / 2.0, half / 2.0, end)?;
            self.halve(sweep, middle + half / 2.0, half / 2.0, end)?;
            self.open.truncate(end);
        }
        Ok(())
    }

    /// The moving side's pose at the time `middle` of a motion, and its twist times `half`.
    fn place(&mut self, sweep: &Sweep, motion: &Motion, middle: f64, half: f64) -> (Rigid, Twist) {
        let Sweep { skeleton, sides, .. } = sweep;
        motion.place(skeleton, middle, self.frames.iter().copied(), &mut self.placements);
        let (a, b) = (self.placements[sides.moving.frame], self.placements[sides.fixed_frame]);
        let twist = a.twist.less(&b.twist, half).seen_from(&b.root_from_frame);
        (b.root_from_frame.inverse() * a.root_from_frame, twist)
    }

    /// Appends to `self.open` what remains open of `self.open[first..]`.
    fn sift(&mut self, instant: &Instant, first: usize) -> Result<(), Stop> {
        self.pending.clear();
        self.is_within_tolerance = false;
        for index in first..self.open.len() {
            let [a, b] = self.open[index].pieces;
            let (a, b) = (&instant.moving[a as usize], &instant.fixed[b as usize]);
            let pose =
                b.frame_from_piece.inverse() * instant.fixed_from_moving * a.frame_from_piece;
            let twist = instant.twist.seen_from(&b.frame_from_piece);
            let across = instant.across.map(|own| own.seen_from(&b.frame_from_piece));
            let size = pose.translation.length() + a.half.length() + b.half.length();
            let margin = instant.margin + a.rounding + b.rounding + ROUNDING * size;
            self.pending.push(self.open[index]);
            while let Some(nodes) = self.pending.pop() {
                self.visits += 1;
                if self.visits > self.most_visits
                    || self.visits.is_multiple_of(POLL) && self.is_interrupted()
                {
                    return Err(Stop::Interrupted);
                }
                self.visit(nodes, [a, b], &pose, (&twist, across.as_ref()), margin, instant)?;
            }
        }
        Ok(())
    }

    /// Proves two nodes apart, splits one of them, or leaves them open for shorter stretches.
    fn visit(
        &mut self,
        mut nodes: Nodes,
        [a, b]: [&Piece; 2],
        fixed_from_moving: &Rigid,
        (twist, across): (&Twist, Option<&Twist>),
        margin: f64,
        &Instant { mut stray, is_last, .. }: &Instant,
    ) -> Result<(), Stop> {
        let ((moving, around_a), (fixed, around_b)) =
            (a.convex(nodes.spans[0]), b.convex(nodes.spans[1]));
        let (centre, radius) =
            (fixed_from_moving.point(around_a.centre()), around_a.half().length());
        let speed = |twist: &Twist| twist.at(centre).length() + twist.angular.length() * radius;
        let mut travel = speed(twist);
        if let Some(across) = across {
            stray = boxes::stray([twist, across], [travel, speed(across)]);
            travel += speed(across);
        }
        travel += stray;
        if around_b.distance(centre) > radius + travel + margin {
            return Ok(());
        }
        let sets = Sets { level: self.level, moving, fixed, fixed_from_moving };
        let parts = |direction: Vector| {
            let parts = |twist: &Twist| sets.swept_gap(direction, twist) > margin + stray;
            across.map_or_else(
                || parts(twist),
                |own| boxes::diagonals([twist, own]).iter().all(parts),
            )
        };
        if nodes.direction == Vector::ZERO {
            let outward = centre - centre.clamp(around_b.low, around_b.high);
            let between = (centre - around_b.centre()).normalize_or(Vector::Z);
            nodes.direction = outward.normalize_or(between);
        } else if parts(nodes.direction) {
            return Ok(());
        }
        let gap;
        (gap, nodes.direction) = sets.gap(nodes.direction, margin, travel);
        if gap > travel || gap > 0.0 && parts(nodes.direction) {
            return Ok(());
        }
        let is_exact = [a.is_exact(nodes.spans[0]), b.is_exact(nodes.spans[1])];
        if is_exact == [true; 2] && is_last {
            return Err(Stop::Touching);
        } else if is_exact == [true; 2] && gap < PRECISION * TOLERANCE {
            if gap <= 0.0 {
                return Err(Stop::Touching);
            }
            self.is_within_tolerance = true;
        }
        if is_exact == [true; 2] || gap > 0.0 && travel > SPLIT && !is_last {
            self.open.push(nodes);
        } else {
            let side =
                usize::from(is_exact[0] || !is_exact[1] && around_b.half().length() > radius);
            for half in [a, b][side].halves(nodes.spans[side]) {
                nodes.spans[side] = half;
                self.pending.push(nodes);
            }
        }
        Ok(())
    }
}

/// Whether a piece of one side lies inside a piece of the other, given that no surfaces meet.
pub(crate) fn nested(a: &[Piece], b: &[Piece], b_from_a: Rigid) -> bool {
    a.iter().any(|a| {
        let placed = b_from_a * a.frame_from_piece;
        let near = |b: &&Piece| b.distance_at_least(placed.translation) <= a.ball().radius;
        b.iter().filter(near).any(|b| {
            let b_from_a = b.frame_from_piece.inverse() * placed;
            b.swallows(a, &b_from_a) || a.swallows(b, &b_from_a.inverse())
        })
    })
}
