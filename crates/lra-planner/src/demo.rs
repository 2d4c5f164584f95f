//! The bookshelf demo, whose files are compiled in.

use lra_model::{Request, Robot, SceneFile};

use crate::error::Error;
use crate::query::Planner;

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
    let file: SceneFile = include_str!("../demo/bookshelf.yaml").parse()?;
    let (scene, request) = (file.scene(&robot)?, file.request(&robot)?.unwrap_or_default());
    Ok((Planner::new(robot, scene)?, request))
}
