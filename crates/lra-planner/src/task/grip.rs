//! Which links hold an object, and what steps do to the scene.

use lra_model::{Action, Goal, LinkId, Pose, PoseGoal, Request, Robot, Scene, StateSpec, Task};

use crate::error::Error;
use crate::output::task::{Grip, PlannedStep};
use crate::problem::{link_or_default, moves};
use crate::query::Planner;

impl Planner {
    /// Makes the scene what it is during a step of a task, with the robot in `state`: attaches or
    /// detaches the step's object, or lets the gripper touch it.
    ///
    /// The last is for that step alone, so do it to a planner of its own.
    pub fn prepare_for(&mut self, step: &PlannedStep, state: &StateSpec) -> Result<(), Error> {
        if let Some(Grip { object, link, touch_links }) = &step.attach {
            let touch_links: Vec<_> = touch_links.iter().map(String::as_str).collect();
            self.attach(object, link, &touch_links, state)?;
        }
        if let Some(release) = &step.detach {
            self.detach(&release.object, state)?;
        }
        if let Some(grip @ Grip { object, link, touch_links }) = &step.may_touch {
            let moving = step.path.iter().flat_map(|path| &path.joint_names);
            let moving: Vec<_> =
                moving.filter_map(|name| self.robot().variable_index(name)).collect();
            if !stands_still(self.robot(), &moving, grip) {
                return Err(Error::Invalid(format!(
                    "`may_touch` is for a gripper, but the path moves `{link}`"
                )));
            }
            let names = || self.scene().objects.iter().map(|own| &own.name);
            if !names().any(|own| own == object) {
                return Err(Error::unknown("object", object, names()));
            }
            for link in touch_links.iter().chain([link]) {
                self.link_pose(link, state)?;
                self.scene_mut().allow(link, object);
            }
        }
        Ok(())
    }
}

/// Whether none of these variables moves the link of a grip.
pub(super) fn stands_still(robot: &Robot, variables: &[usize], grip: &Grip) -> bool {
    robot.link_id(&grip.link).is_none_or(|link| !moves(robot, variables, link))
}

/// A request for the task's own joints, to no pose in particular.
pub(super) fn arm_request(task: &Task) -> Request {
    let mut request = Request::default();
    (request.group, request.start) = (task.group.clone(), task.start.clone());
    (request.hold, request.goals) =
        (task.hold.clone(), vec![Goal::Pose(PoseGoal::new(Pose::identity()))]);
    request
}

/// The grip that the step at this index takes, if it is one that attaches.
pub(super) fn attached(
    planner: &Planner,
    task: &Task,
    index: usize,
) -> Result<Option<Grip>, Error> {
    let Some(Action::Attach { object, link, touch_links, .. }) =
        task.steps.get(index).map(|own| &own.action)
    else {
        return Ok(None);
    };
    let (robot, scene) = (planner.robot(), planner.scene());
    // By default it is the link that the last move was for.
    let mut request = arm_request(task);
    let moves = task.steps[..index].iter().rev().filter_map(|step| match &step.action {
        Action::Move(own) => Some(own),
        _ => None,
    });
    if let Some(last) = moves.into_iter().find(|own| matches!(own.goals[..], [Goal::Pose(_), ..])) {
        (request.group, request.goals) = (last.group.clone().or(request.group), last.goals.clone());
    }
    let carrier = scene.carried_frame(robot, &link_or_default(robot, scene, &request, link)?)?.0;
    Ok(Some(Grip {
        object: object.clone(),
        link: robot.links()[carrier.index()].name.clone(),
        touch_links: touch_links.clone().unwrap_or_else(|| hand_of(robot, carrier)),
    }))
}

/// The grip in which a scene has an attached object.
pub(super) fn held(scene: &Scene, name: &str) -> Option<Grip> {
    let own = scene.attached.iter().find(|own| own.object.name == name)?;
    Some(Grip {
        object: name.to_owned(),
        link: own.link.clone(),
        touch_links: own.touch_links.clone(),
    })
}

/// What the gripper may touch in the step at this index: an object that the next step attaches, or
/// that the one before detached. `earlier` is the scene before that.
pub(super) fn touched(
    planner: &Planner,
    earlier: &Scene,
    task: &Task,
    index: usize,
) -> Result<Option<Grip>, Error> {
    let let_go = match index.checked_sub(1).map(|before| &task.steps[before].action) {
        Some(Action::Detach(name)) => held(earlier, name),
        _ => None,
    };
    // If the next step names no obstacle, the error is that step's to give.
    let is_there =
        |own: &Grip| planner.scene().objects.iter().any(|other| other.name == own.object);
    Ok(let_go.or(attached(planner, task, index + 1)?.filter(is_there)))
}

/// The other links that move as one with a link, and all that are mounted on those.
fn hand_of(robot: &Robot, link: LinkId) -> Vec<String> {
    let wrist =
        robot.joints_above(link).find(|joint| joint.drive.is_some()).map(|joint| joint.child);
    let is_in_hand = |&index: &usize| {
        let own = LinkId::new(index);
        own != link && robot.joints_above(own).any(|joint| Some(joint.child) == wrist)
    };
    (0..robot.links().len())
        .filter(is_in_hand)
        .map(|index| robot.links()[index].name.clone())
        .collect()
}
