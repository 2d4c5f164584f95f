//! The kinematic tree as a flat program: fixed joints folded away, and every axis along z.

use lra_model::{JointKind, Robot};

use crate::math::{Ball, Matrix, Rigid, Vector};

/// How far past its limits a prismatic joint is still checked.
const OVERRUN: f64 = 1e-3;
/// The most metres that a prismatic joint travels, whatever its limits.
const FAR: f64 = 1e6;

/// What one moving joint carries. Frame 0 is the root link's, and has no joint.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub parent: usize,
    pub parent_from_joint: Rigid,
    pub prismatic: bool,
    /// The joint's value is `multiplier * state[variable] + offset`.
    pub variable: usize,
    pub multiplier: f64,
    pub offset: f64,
    /// `parent_from_joint` for the filter: its axes and its origin.
    pub narrowed: [[f32; 3]; 4],
    /// The most that a prismatic joint's value may be, either way; zero for a revolute one.
    pub travel: f64,
    /// A bound on the frame's distance from the root, with prismatic joints at zero.
    pub reach: f64,
}

impl Frame {
    pub(crate) const ROOT: Self = Self {
        parent: 0,
        parent_from_joint: Rigid::IDENTITY,
        prismatic: false,
        variable: 0,
        multiplier: 0.0,
        offset: 0.0,
        narrowed: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]],
        travel: 0.0,
        reach: 0.0,
    };
}

#[derive(Debug)]
pub(crate) struct Skeleton {
    /// Parents first.
    pub frames: Vec<Frame>,
    /// Each link's frame, and `frame_from_link`.
    pub links: Vec<(usize, Rigid)>,
    /// The frames whose joints slide.
    pub prismatic: Vec<usize>,
    /// The most joints between the root and any frame.
    pub depth: usize,
}

/// A joint between two frames, and the farthest that a body on one of them gets from its axis while
/// every prismatic joint between them is at zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lever {
    pub frame: usize,
    pub prismatic: bool,
    pub length: f64,
}

impl Skeleton {
    pub(crate) fn new(robot: &Robot) -> Self {
        let (mut frames, mut depths) = (vec![Frame::ROOT], vec![0]);
        let mut links = vec![(0, Rigid::IDENTITY); robot.links().len()];
        for joint in robot.joints() {
            let (parent, frame_from_parent) = links[joint.parent.index()];
            let frame_from_joint = frame_from_parent * Rigid::from(&joint.parent_from_joint);
            let Some(drive) = &joint.drive else {
                links[joint.child.index()] = (parent, frame_from_joint);
                continue;
            };
            let z = Vector::new(joint.axis.x, joint.axis.y, joint.axis.z).normalize();
            let x = z.any_orthonormal_vector();
            let aligned =
                Rigid { rotation: Matrix::from_cols(x, z.cross(x), z), ..Rigid::IDENTITY };
            links[joint.child.index()] = (frames.len(), aligned.inverse());
            let parent_from_joint = frame_from_joint * aligned;
            let prismatic = joint.kind == JointKind::Prismatic;
            let (low, high) = robot.variables()[drive.variable].limits.unwrap_or((-FAR, FAR));
            let ends =
                [low - OVERRUN, high + OVERRUN].map(|end| drive.multiplier * end + drive.offset);
            depths.push(depths[parent] + 1);
            frames.push(Frame {
                parent,
                parent_from_joint,
                prismatic,
                variable: drive.variable,
                multiplier: drive.multiplier,
                offset: drive.offset,
                narrowed: parent_from_joint.narrowed(),
                travel: if prismatic { ends[0].abs().max(ends[1].abs()).min(FAR) } else { 0.0 },
                reach: frames[parent].reach + parent_from_joint.translation.length(),
            });
        }
        let prismatic = (0..frames.len()).filter(|&frame| frames[frame].prismatic).collect();
        Self { frames, links, prismatic, depth: depths.into_iter().max().unwrap_or(0) }
    }

    /// Appends the joints between two frames to `levers`, beginning at `moving`, which carries
    /// `ball`. Returns a ball in `fixed` that holds it at every value of the revolute ones.
    pub(crate) fn levers(
        &self,
        moving: usize,
        fixed: usize,
        ball: Ball,
        levers: &mut Vec<Lever>,
    ) -> Ball {
        self.each_lever(moving, fixed, ball, |lever| levers.push(lever))
    }

    /// As [`Self::levers`], but hands each to `visit`.
    pub(crate) fn each_lever(
        &self,
        mut moving: usize,
        fixed: usize,
        mut ball: Ball,
        mut visit: impl FnMut(Lever),
    ) -> Ball {
        let mut pass = |frame: usize, ball: &mut Ball| {
            let prismatic = self.frames[frame].prismatic;
            if !prismatic {
                ball.radius += ball.centre.truncate().length();
                ball.centre = Vector::Z * ball.centre.z;
            }
            visit(Lever { frame, prismatic, length: ball.radius });
        };
        let fork = self.fork(moving, fixed);
        while moving != fork {
            pass(moving, &mut ball);
            ball.centre = self.frames[moving].parent_from_joint.point(ball.centre);
            moving = self.frames[moving].parent;
        }
        while moving != fixed {
            let mut child = fixed;
            while self.frames[child].parent != moving {
                child = self.frames[child].parent;
            }
            ball.centre = self.frames[child].parent_from_joint.inverse_point(ball.centre);
            pass(child, &mut ball);
            moving = child;
        }
        ball
    }

    /// The last frame that carries both.
    fn fork(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            (a, b) = (self.frames[a.max(b)].parent, a.min(b));
        }
        a
    }
}
