//! Inverse kinematics from one seed: Levenberg-Marquardt steps within the joints' limits.

use lra_model::{Joint, JointKind, LinkId, Pose, Robot};
use nalgebra::{Matrix3, Matrix6, UnitQuaternion, Vector3, Vector6};

use crate::problem::{Problem, tip};

/// A descent ends at a miss of this many metres and radians.
const EXACT: f64 = 1e-10;
const MOST_STEPS: usize = 100;
/// A descent gives up if this many steps do not cut its squared miss by a fifth.
const PATIENCE: usize = 8;
/// The metres that a miss of one radian counts as.
const LEVER: f64 = 0.3;

/// Where a link should be, in the frame of the robot's root.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub position: Vector3<f64>,
    pub orientation: Option<UnitQuaternion<f64>>,
    /// Misses up to this many metres and radians cost nothing.
    pub slack: [f64; 2],
}

impl Target {
    /// The translation and the rotation that take `pose` there.
    pub(super) fn misses(&self, pose: &Pose) -> [Vector3<f64>; 2] {
        let turn = self.orientation.map(|goal| (goal * pose.rotation.inverse()).scaled_axis());
        [self.position - pose.translation.vector, turn.unwrap_or_default()]
    }
}

/// A planned joint between the root and the link.
struct Stage<'a> {
    /// The pose of the joint's parent in the child of the stage before.
    lead: Pose,
    joint: &'a Joint,
    /// The place of its variable among those planned.
    place: usize,
    multiplier: f64,
    offset: f64,
}

/// The joints from the root to one link, with those that stand still folded away.
pub(super) struct Chain<'a> {
    stages: Vec<Stage<'a>>,
    tail: Pose,
    /// The limits of each planned joint; infinite for a continuous one.
    pub limits: Vec<(f64, f64)>,
}

/// A weighted miss, and the way that each planned joint reduces it.
struct Linearised {
    miss: Vector6<f64>,
    columns: Vec<Vector6<f64>>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(robot: &'a Robot, problem: &Problem, link: LinkId) -> Self {
        let (mut stages, mut tail) = (Vec::new(), Pose::identity());
        for joint in tip::joints_above(robot, link).collect::<Vec<_>>().into_iter().rev() {
            let Some(drive) = joint.drive else {
                tail *= joint.parent_from_joint;
                continue;
            };
            let (multiplier, offset) = (drive.multiplier, drive.offset);
            match problem.variables.iter().position(|&own| own == drive.variable) {
                Some(place) => {
                    let lead = std::mem::take(&mut tail);
                    stages.push(Stage { lead, joint, place, multiplier, offset });
                }
                None => {
                    tail *= joint
                        .parent_from_child(multiplier * problem.state[drive.variable] + offset);
                }
            }
        }
        let limits = problem.variables.iter().map(|&variable| robot.variables()[variable].limits);
        let limits = limits.map(|own| own.unwrap_or((f64::NEG_INFINITY, f64::INFINITY))).collect();
        Self { stages, tail, limits }
    }

    /// Whether the planned joint at this place moves the link.
    pub(super) fn is_moved_by(&self, place: usize) -> bool {
        self.stages.iter().any(|stage| stage.place == place)
    }

    /// `root_from_link`.
    pub(super) fn pose(&self, state: &[f64]) -> Pose {
        self.walk(state, |_, _| ())
    }

    fn walk(&self, state: &[f64], mut visit: impl FnMut(&Stage, &Pose)) -> Pose {
        let mut pose = Pose::identity();
        for stage in &self.stages {
            let value = stage.multiplier * state[stage.place] + stage.offset;
            pose = pose * stage.lead * stage.joint.parent_from_child(value);
            visit(stage, &pose);
        }
        pose * self.tail
    }

    fn linearise(&self, state: &[f64], target: &Target, out: &mut Linearised) {
        out.columns.fill(Vector6::zeros());
        // First the twist of each joint about the root's origin.
        let pose = self.walk(state, |stage, pose| {
            let axis = pose.rotation * stage.joint.axis.scale(stage.multiplier);
            out.columns[stage.place] += match stage.joint.kind {
                JointKind::Prismatic => stack(axis, Vector3::zeros()),
                _ => stack(pose.translation.vector.cross(&axis), axis),
            };
        });
        let [shift, turn] = target.misses(&pose);
        let (shift, of_shift) = beyond(shift, target.slack[0]);
        let (turn, of_turn) = beyond(turn, target.slack[1]);
        let lever = if target.orientation.is_some() { LEVER } else { 0.0 };
        out.miss = stack(shift, turn * lever);
        for column in &mut out.columns {
            let spin = Vector3::new(column[3], column[4], column[5]);
            let velocity = column.xyz() + spin.cross(&pose.translation.vector);
            *column = stack(of_shift * velocity, of_turn * spin * lever);
        }
    }

    /// Moves `state` to where the link is at the target, or to a local minimum of its miss.
    pub(super) fn descend(&self, state: &mut Vec<f64>, target: &Target) {
        let blank =
            || Linearised { miss: Vector6::zeros(), columns: vec![Vector6::zeros(); state.len()] };
        let (mut here, mut there, mut trial) = (blank(), blank(), state.clone());
        let mut is_pinned = vec![false; state.len()];
        self.linearise(state, target, &mut here);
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
            self.step(&here, damping * cost + 1e-14, &mut trial, &mut is_pinned);
            self.linearise(&trial, target, &mut there);
            if there.miss.norm_squared() < cost {
                std::mem::swap(state, &mut trial);
                std::mem::swap(&mut here, &mut there);
                damping = (damping * 0.5).max(0.02);
            } else {
                damping *= 8.0;
            }
        }
    }

    /// A damped step. Joints that it would take past a limit stop there, and the rest make up for it.
    fn step(&self, at: &Linearised, damping: f64, state: &mut [f64], is_pinned: &mut [bool]) {
        is_pinned.fill(false);
        let mut miss = at.miss;
        loop {
            let mut normal = Matrix6::from_diagonal_element(damping);
            for (column, _) in at.columns.iter().zip(&*is_pinned).filter(|(_, pinned)| !**pinned) {
                normal += column * column.transpose();
            }
            let Some(pull) = normal.cholesky().map(|factors| factors.solve(&miss)) else { return };
            let wanted = |place: usize| state[place] + at.columns[place].dot(&pull);
            let allowed =
                |place: usize| wanted(place).clamp(self.limits[place].0, self.limits[place].1);
            let excess = |place: usize| (wanted(place) - allowed(place)).abs();
            let over = (0..state.len()).filter(|&place| !is_pinned[place] && excess(place) > 0.0);
            let Some(worst) = over.max_by(|&a, &b| excess(a).total_cmp(&excess(b))) else {
                for place in (0..state.len()).filter(|&place| !is_pinned[place]) {
                    state[place] += at.columns[place].dot(&pull);
                }
                return;
            };
            let limit = allowed(worst);
            miss -= at.columns[worst] * (limit - state[worst]);
            (state[worst], is_pinned[worst]) = (limit, true);
        }
    }
}

/// The part of a miss that lies beyond `slack`, and its derivative by the miss.
fn beyond(miss: Vector3<f64>, slack: f64) -> (Vector3<f64>, Matrix3<f64>) {
    let size = miss.norm();
    if slack == 0.0 {
        (miss, Matrix3::identity())
    } else if size <= slack {
        (Vector3::zeros(), Matrix3::zeros())
    } else {
        let (share, along) = (slack / size, miss / size);
        let derivative = Matrix3::identity() * (1.0 - share) + along * along.transpose() * share;
        (miss * (1.0 - share), derivative)
    }
}

fn stack(top: Vector3<f64>, bottom: Vector3<f64>) -> Vector6<f64> {
    Vector6::new(top.x, top.y, top.z, bottom.x, bottom.y, bottom.z)
}
