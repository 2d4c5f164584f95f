//! The steps of a task.

use super::File;
use super::query::{MANNER_KEYS, Query};
use crate::yaml::Node;
use crate::{Action, Goal, Request, Result, Robot, Step};

const ACTIONS: [&str; 5] = ["move", "line", "gripper", "attach", "detach"];

impl File<'_> {
    pub(in crate::scene) fn steps(self, robot: &Robot) -> Result<Option<Vec<Step>>> {
        let Some(task) = self.root.get("task") else { return Ok(None) };
        let query = self.root.get("query");
        let group = query.and_then(|own| own.get("group"));
        let steps = task.list()?.into_iter().map(|step| self.step(step, group, robot));
        match steps.collect::<Result<Vec<_>>>()? {
            steps if steps.is_empty() => Err(task.invalid("the list is empty")),
            steps => Ok(Some(steps)),
        }
    }

    fn step(self, node: Node, group: Option<Node>, robot: &Robot) -> Result<Step> {
        let shared = format!("group velocity_scaling acceleration_scaling clearance {MANNER_KEYS}");
        node.only(&format!("name {} {shared}", ACTIONS.join(" ")))?;
        let own = match ACTIONS.iter().filter_map(|key| node.get(key)).collect::<Vec<_>>()[..] {
            [only] => only,
            _ => {
                return Err(node
                    .invalid("expected one of `move`, `line`, `gripper`, `attach` and `detach`"));
            }
        };
        let query =
            Query::new(self, robot, node.get("group").or(group.filter(|_| own.key != "gripper")))?;
        let action = match own.key {
            "attach" | "detach" => {
                node.only(&format!("name {}", own.key))?;
                if own.key == "attach" { attach(own, robot)? } else { Action::Detach(own.text()?) }
            }
            _ => {
                let mut request = query.settings(node)?;
                request.group = node.get("group").and(request.group);
                query.motion(own, request)?
            }
        };
        Ok(Step { name: node.optional("name", Node::text)?, action })
    }

    /// The names of the objects that the file has the robot carry at some time.
    pub(super) fn carried(self) -> Result<Vec<String>> {
        let steps = self.root.items("task")?.into_iter().filter_map(|step| step.get("attach"));
        let items = self.root.items("attached")?.into_iter().chain(steps);
        let name = |item: Node| item.get("name").or(item.get("object")).unwrap_or(item).text().ok();
        Ok(items.filter_map(name).collect())
    }
}

impl Query<'_> {
    fn motion(&self, node: Node, mut request: Request) -> Result<Action> {
        if node.key == "gripper" {
            request.goals.push(Goal::State(self.state(node)?));
            return Ok(Action::Gripper(request));
        }
        if node.key == "line" && node.get("direction").or(node.get("distance")).is_some() {
            return Ok(Action::Shift(self.stroke(node)?, request));
        }
        // A list of numbers is one state.
        let is_value = |own: &Node| self.file.angle(*own).is_ok();
        let items = if node.is_list() { node.list()? } else { Vec::new() };
        let mut goals = if items.iter().all(is_value) { vec![node] } else { items };
        if node.key == "line" {
            let last = goals.split_off(goals.len() - 1);
            request.via =
                goals.into_iter().map(|own| self.pose_goal(own)).collect::<Result<_>>()?;
            (request.linear, goals) = (true, last);
        }
        goals.into_iter().try_for_each(|goal| self.add_goal(goal, &mut request))?;
        Ok(Action::Move(request))
    }
}

/// The object's name, or a map.
fn attach(node: Node, robot: &Robot) -> Result<Action> {
    if !node.is_map() {
        return Ok(Action::Attach { object: node.text()?, link: None, touch_links: None });
    }
    let link =
        |own: Node| own.text().and_then(|name| own.check(robot.require_link(&name)).map(|_| name));
    node.only("object link touch_links")?;
    Ok(Action::Attach {
        object: node.required("object")?.text()?,
        link: node.optional("link", link)?,
        touch_links: node.get("touch_links").map(|_| node.each("touch_links", link)).transpose()?,
    })
}
