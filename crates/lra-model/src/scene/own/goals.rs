//! The goals of a query.

use super::query::Query;
use super::values::{POSE_KEYS, size};
use crate::constraint::{AxisTolerances, JointRange, Region};
use crate::yaml::{Data, Node};
use crate::{Goal, PoseGoal, Request, Result, Shape, StateSpec, StateTolerance};

const KEYS: &str = "link frame offset region position_tolerance orientation_tolerance \
                    parameterization joints also approach";

impl Query<'_> {
    pub(super) fn add_goal(&self, node: Node, request: &mut Request) -> Result<()> {
        let has = |keys: &str| {
            let is_listed = |key| keys.split_whitespace().any(|known| known == key);
            node.entries().any(|own| is_listed(own.key) && self.robot.joint_id(own.key).is_none())
        };
        let goal = if has("state") {
            let state = self.state(node.only("state tolerance")?.required("state")?)?;
            request
                .tolerances
                .extend(node.optional("tolerance", |own| self.tolerance(own, &state))?);
            Goal::State(state)
        } else if has(POSE_KEYS) || has(KEYS) {
            Goal::Pose(self.pose_goal(node)?)
        } else {
            Goal::State(self.state(node)?)
        };
        request.goals.push(goal);
        Ok(())
    }

    /// One for all joints, or by joint: to either side, or `[below, above]`.
    fn tolerance(&self, node: Node, goal: &StateSpec) -> Result<StateTolerance> {
        let mut tolerance = StateTolerance::new(goal.clone(), 0.0);
        if node.is_map() {
            for entry in node.entries() {
                let slides = self.slides(entry.check(self.robot.require_variable(entry.key))?);
                let read = |side| not_negative(side, self.value(side, slides)?);
                let sides = if entry.is_list() { entry.array(read)? } else { [read(entry)?; 2] };
                tolerance.joints.push((entry.key.to_owned(), sides));
            }
            return Ok(tolerance);
        }
        tolerance.others = not_negative(node, self.file.angle(node)?)?;
        // Degrees say nothing of a joint that slides.
        if self.file.in_degrees || matches!(node.data(), Data::Text(_)) {
            let sliding =
                self.robot.variables().iter().enumerate().filter(|own| self.slides(own.0));
            tolerance.joints.extend(sliding.map(|(_, own)| (own.name.clone(), [0.0; 2])));
        }
        Ok(tolerance)
    }

    pub(super) fn pose_goal(&self, node: Node) -> Result<PoseGoal> {
        node.only(&format!("{POSE_KEYS} {KEYS}"))?;
        let is_placed = ["position", "region", "offset", "position_tolerance"];
        let mut goal = match self.file.rotation(node)? {
            Some(turn) if is_placed.iter().all(|key| node.get(key).is_none()) => {
                PoseGoal::at_orientation(turn)
            }
            orientation => {
                node.required("position")?;
                let position = self.file.pose(node)?.translation.vector.into();
                PoseGoal { orientation, ..PoseGoal::at_position(position) }
            }
        };
        goal.link = node.optional("link", |own| self.link(own))?;
        goal.approach = node.optional("approach", |own| self.stroke(own))?;
        goal.frame = node.optional("frame", Node::text)?;
        goal.offset =
            node.optional("offset", |own| own.components::<3>("x y z"))?.unwrap_or_default().into();
        self.read_tolerances(node, &mut goal)?;
        for entry in node.optional("joints", Node::map)?.into_iter().flatten() {
            goal.joints.push(self.range(entry)?);
        }
        goal.also = node.each("also", |other| self.pose_goal(other))?;
        Ok(goal)
    }

    fn read_tolerances(&self, node: Node, goal: &mut PoseGoal) -> Result<()> {
        match (node.get("position_tolerance"), node.get("region")) {
            (Some(_), Some(region)) => {
                return Err(region.invalid("give either this or `position_tolerance`"));
            }
            (Some(tolerance), None) => {
                goal.position_tolerance = positive(tolerance, size(tolerance)?)?
            }
            (None, Some(region)) => {
                let items = if region.is_list() { region.list()? } else { vec![region] };
                goal.regions =
                    items.into_iter().map(|own| self.region(own)).collect::<Result<_>>()?;
                if goal.regions.is_empty() {
                    return Err(region.invalid("the list is empty"));
                }
            }
            (None, None) => {}
        }
        let angle = |own: Node| self.angle_or_free(own);
        match (node.get("orientation_tolerance"), node.get("parameterization")) {
            (Some(axes), kind) if axes.is_list() => {
                let kind = kind.map(|kind| kind.check(kind.text()?.parse())).transpose()?;
                goal.axis_tolerances =
                    Some(AxisTolerances::new(axes.array(angle)?, kind.unwrap_or_default()));
            }
            (_, Some(kind)) => {
                return Err(kind.invalid("this needs three angles in `orientation_tolerance`"));
            }
            (Some(tolerance), None) => goal.orientation_tolerance = angle(tolerance)?,
            (None, None) => {}
        }
        Ok(())
    }

    pub(super) fn angle_or_free(&self, node: Node) -> Result<f64> {
        match node.data() {
            Data::Text(text) if text.eq_ignore_ascii_case("free") => Ok(f64::MAX),
            _ => positive(node, self.file.angle(node)?),
        }
    }

    /// The name of a link, or of an object that the file has the robot carry, or of its subframe.
    pub(super) fn link(&self, node: Node) -> Result<String> {
        let name = node.text()?;
        let is_it = |own: &String| name.ends_with(own) || name.starts_with(&format!("{own}/"));
        if !self.file.carried()?.iter().any(is_it) {
            node.check(self.robot.require_link(&name))?;
        }
        Ok(name)
    }

    fn region(&self, node: Node) -> Result<Region> {
        node.only(&format!("box sphere cylinder {POSE_KEYS}"))?;
        let shape = match ["box", "sphere", "cylinder"].map(|key| node.get(key)) {
            [Some(sides), None, None] => {
                Shape::Box { size: sides.components::<3>("x y z")?.into() }
            }
            [None, Some(ball), None] => {
                Shape::Sphere { radius: size(ball.get("radius").unwrap_or(ball))? }
            }
            [None, None, Some(cylinder)] => Shape::Cylinder {
                radius: size(cylinder.only("radius length")?.required("radius")?)?,
                length: size(cylinder.required("length")?)?,
            },
            _ => return Err(node.invalid("expected one of `box`, `sphere` and `cylinder`")),
        };
        Ok(Region::new(node.check(shape.validated())?).at(self.file.pose(node)?))
    }

    /// A value, or `[lowest, highest]`.
    pub(super) fn range(&self, entry: Node) -> Result<JointRange> {
        let slides = self.slides(entry.check(self.robot.require_variable(entry.key))?);
        let read = |end| self.value(end, slides);
        let [low, high] = if entry.is_list() { entry.array(read)? } else { [read(entry)?; 2] };
        if low > high {
            return Err(entry.invalid("expected the lowest value, and then the highest"));
        }
        let middle = low.midpoint(high);
        Ok(JointRange::new(entry.key, middle, middle - low, high - middle))
    }
}

fn positive(node: Node, value: f64) -> Result<f64> {
    if value > 0.0 { Ok(value) } else { Err(node.invalid("this must be above 0")) }
}

fn not_negative(node: Node, value: f64) -> Result<f64> {
    if value >= 0.0 { Ok(value) } else { Err(node.invalid("this must be 0 or more")) }
}
