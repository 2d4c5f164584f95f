//! The query: where the motion starts and where it may end.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::File;
use crate::yaml::Node;
use crate::{JointKind, Request, Result, Robot, StateSpec, request, words, yaml};

const KEYS: &str = "group start goal goals hold velocity_scaling acceleration_scaling timeout \
    start_velocity start_acceleration clearance period default_jerk linear via";
/// The keys that a query and a step share.
pub(super) const MANNER_KEYS: &str =
    "retreat keep_upright path_constraints line_tolerance max_speed";

impl File<'_> {
    pub(in crate::scene) fn request(self, robot: &Robot) -> Result<Option<Request>> {
        let read = |query: Node| Query::new(self, robot, query.get("group"))?.request(query);
        match self.root.optional("query", read) {
            // The obstacles serve any robot, and its user then brings a query of their own.
            Err(error) if self.names_other_robot(robot) => {
                let error = error.in_file(self.path);
                let warning =
                    format!("the scene's query is for another robot, and is left out: {error}");
                Ok(Some(Request { warnings: vec![warning], ..Request::default() }))
            }
            request => request,
        }
    }
}

pub(super) struct Query<'a> {
    pub(super) file: File<'a>,
    pub(super) robot: &'a Robot,
    group: Option<String>,
}

impl<'a> Query<'a> {
    pub(super) fn new(file: File<'a>, robot: &'a Robot, group: Option<Node>) -> Result<Self> {
        let known = |name: Node| Ok(name.check(robot.require_group(&name.text()?))?.name.clone());
        Ok(Self { file, robot, group: group.map(known).transpose()? })
    }

    fn request(&self, node: Node) -> Result<Request> {
        node.only(&format!("{KEYS} {MANNER_KEYS}"))?;
        let mut request = Request {
            start: node.optional("start", |start| self.state(start))?,
            hold: node.optional("hold", |hold| self.joints(hold))?.unwrap_or_default(),
            timeout: node.optional("timeout", |seconds| {
                request::timeout(seconds)?.ok_or_else(|| seconds.invalid("this must be above 0"))
            })?,
            start_velocity: node.optional("start_velocity", |rates| self.rates(rates))?,
            start_acceleration: node.optional("start_acceleration", |rates| self.rates(rates))?,
            period: node
                .optional("period", |own| within(own, 1e-6..=60.0).map(Duration::from_secs_f64))?,
            default_jerk: node.optional("default_jerk", |own| within(own, 1e-9..=1e15))?,
            via: node.each("via", |own| self.pose_goal(own))?,
            ..self.settings(node)?
        };
        request.linear = node.optional("linear", Node::flag)?.unwrap_or(!request.via.is_empty());
        for goal in node.get("goal").into_iter().chain(node.items("goals")?) {
            self.add_goal(goal, &mut request)?;
        }
        Ok(request)
    }

    /// What a query and a step of a task may both say: all but the ends of the motion.
    pub(super) fn settings(&self, node: Node) -> Result<Request> {
        let mut request = Request {
            group: self.group.clone(),
            clearance: node.optional("clearance", |metres| within(metres, 0.0..=1e3))?,
            velocity_scaling: node.optional("velocity_scaling", yaml::scaling)?,
            acceleration_scaling: node.optional("acceleration_scaling", yaml::scaling)?,
            ..Request::default()
        };
        self.read_manner(node, &mut request).map(|()| request)
    }

    pub(super) fn state(&self, node: Node) -> Result<StateSpec> {
        if node.is_map() {
            return self.joints(node).map(StateSpec::Joints);
        }
        if node.is_list() {
            return self.values(node).map(StateSpec::Values);
        }
        let name = node.text()?;
        let known = || self.robot.named_states().iter().map(|state| state.name.as_str());
        if known().any(|known| known == name) {
            Ok(StateSpec::Named(name))
        } else {
            Err(node.place(words::unknown("named state", &name, known())))
        }
    }

    /// Values by the second, in the units of a state.
    fn rates(&self, node: Node) -> Result<StateSpec> {
        match node.is_map() {
            true => self.joints(node).map(StateSpec::Joints),
            false => node.list().and_then(|_| self.values(node)).map(StateSpec::Values),
        }
    }

    fn joints(&self, node: Node) -> Result<Vec<(String, f64)>> {
        let read = |entry: Node| {
            let variable = entry.check(self.robot.require_variable(entry.key))?;
            Ok((entry.key.to_owned(), self.value(entry, self.slides(variable))?))
        };
        node.map()?.map(read).collect()
    }

    fn values(&self, node: Node) -> Result<Vec<f64>> {
        let items = node.list()?;
        let readings = self.readings(items.len());
        let read = |(at, item): (usize, Node)| {
            let sliding = readings.iter().filter(|variables| self.slides(variables[at])).count();
            if self.file.in_degrees && sliding != 0 && sliding != readings.len() {
                return Err(
                    item.invalid("is this degrees or metres? Name the joints or the `group`")
                );
            }
            self.value(item, sliding != 0 && sliding == readings.len())
        };
        items.into_iter().enumerate().map(read).collect()
    }

    pub(super) fn value(&self, node: Node, slides: bool) -> Result<f64> {
        if slides { node.number() } else { self.file.angle(node) }
    }

    pub(super) fn slides(&self, variable: usize) -> bool {
        let joint = self.robot.variables()[variable].joint;
        self.robot.joints()[joint.index()].kind == JointKind::Prismatic
    }

    /// The sets of variables that a list of this many values could stand for.
    fn readings(&self, count: usize) -> Vec<Vec<usize>> {
        let groups = self.robot.groups().iter();
        let groups = groups.filter(|group| self.group.as_ref().is_none_or(|n| *n == group.name));
        let all = self.group.is_none().then(|| (0..self.robot.variables().len()).collect());
        let mut readings: Vec<_> = groups.map(|group| group.variables.clone()).chain(all).collect();
        readings.retain(|variables| variables.len() == count);
        readings.sort();
        readings.dedup();
        readings
    }
}

fn within(node: Node, range: RangeInclusive<f64>) -> Result<f64> {
    let (value, (low, high)) = (node.number()?, range.clone().into_inner());
    range
        .contains(&value)
        .then_some(value)
        .ok_or_else(|| node.invalid(format!("{value} is not from {low} to {high}")))
}
