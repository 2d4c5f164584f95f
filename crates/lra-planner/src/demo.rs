//! The bookshelf demo, whose files are compiled in.

use lra_model::{Request, Robot, SceneFile, Step};

use crate::error::Error;
use crate::query::Planner;

const SCENE: &str = include_str!("../demo/bookshelf.yaml");

/// A HERB-like robot before a table and a bookshelf, and the request to reach a book deep in it.
///
/// ```
/// let (mut planner, request) = lra_planner::demo()?;
/// assert!(planner.plan(&request, &lra_planner::Options::new())?.is_solved());
/// # Ok::<(), lra_planner::Error>(())
/// ```
pub fn demo() -> Result<(Planner, Request), Error> {
    let (urdf, srdf) = (include_str!("../demo/herb.urdf"), include_str!("../demo/herb.srdf"));
    let robot = Robot::from_strings(urdf, Some(srdf))?;
    let file: SceneFile = SCENE.parse()?;
    let (scene, request) = (file.scene(&robot)?, file.request(&robot)?.unwrap_or_default());
    Ok((Planner::new(robot, scene)?, request))
}

/// For the [`demo`]'s robot and scene: the steps that take the book out, carry it upright and stand it
/// on the table.
///
/// ```
/// use lra_planner::{Options, Task, Timing, demo, demo_steps};
///
/// let (mut planner, request) = demo()?;
/// let task = Task::of(&request, demo_steps(planner.robot())?)?;
/// assert!(planner.plan_task(&task, &Timing::new(), &Options::new())?.is_solved());
/// # Ok::<(), lra_planner::Error>(())
/// ```
pub fn demo_steps(robot: &Robot) -> Result<Vec<Step>, Error> {
    Ok(SCENE.parse::<SceneFile>()?.steps(robot)?.unwrap_or_default())
}
