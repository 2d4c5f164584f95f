//! How a query or a step moves: lines, strokes, path constraints and a limit on speed.

use super::query::Query;
use crate::constraint::{Constraints, LineTolerance, SpeedLimit};
use crate::yaml::{Data, Node};
use crate::{Request, Result, Stroke, Upright};

impl Query<'_> {
    /// Reads the [`MANNER_KEYS`](super::query::MANNER_KEYS) of a map.
    pub(super) fn read_manner(&self, node: Node, request: &mut Request) -> Result<()> {
        request.retreat = node.optional("retreat", |own| self.stroke(own))?;
        request.keep_upright = node.optional("keep_upright", |own| self.upright(own))?.flatten();
        request.speed_limit = node.optional("max_speed", |own| self.speed_limit(own))?;
        request.line_tolerance =
            node.optional("line_tolerance", |own| self.line_tolerance(own))?.unwrap_or_default();
        if let Some(all) = node.get("path_constraints") {
            for own in if all.is_list() { all.list()? } else { vec![all] } {
                request.path_constraints.extend(self.constraints(own)?);
            }
        }
        Ok(())
    }

    pub(super) fn stroke(&self, node: Node) -> Result<Stroke> {
        node.only("direction distance frame link")?;
        let direction = node.required("direction")?.components::<3>("x y z")?;
        let mut stroke = Stroke::new(direction, node.required("distance")?.number()?);
        stroke.frame = node.optional("frame", Node::text)?;
        stroke.link = node.optional("link", |own| self.link(own))?;
        node.check(stroke.offset()).map(|_| stroke)
    }

    /// True or false, the name of a link, or a map.
    fn upright(&self, node: Node) -> Result<Option<Upright>> {
        let mut upright = Upright::default();
        match node.data() {
            Data::Map(_) => {
                node.only("link axis tolerance")?;
                upright.link = node.optional("link", |own| self.link(own))?;
                let axis = node.optional("axis", |own| own.components::<3>("x y z"))?;
                upright.axis = axis.map(Into::into);
                let tolerance = node.optional("tolerance", |own| self.file.angle(own))?;
                upright.tolerance = tolerance.unwrap_or(upright.tolerance);
            }
            Data::Text(_) if node.flag().is_err() => upright.link = Some(self.link(node)?),
            _ => return Ok(node.flag()?.then_some(upright)),
        }
        node.check(upright.validate()).map(|()| Some(upright))
    }

    /// Metres a second, or a map.
    fn speed_limit(&self, node: Node) -> Result<SpeedLimit> {
        let speed = if node.is_map() { node.only("link speed")?.required("speed")? } else { node };
        let mut limit = SpeedLimit::new(speed.number()?);
        limit.link = node.get("link").map(|own| self.link(own)).transpose()?;
        speed.check(limit.validate()).map(|()| limit)
    }

    fn line_tolerance(&self, node: Node) -> Result<LineTolerance> {
        let mut tolerance = LineTolerance::default();
        if let Some(metres) = node.only("position orientation")?.get("position") {
            tolerance.position = metres.number()?;
        }
        if let Some(radians) = node.get("orientation") {
            tolerance.orientation = self.angle_or_free(radians)?;
        }
        node.check(tolerance.validate()).map(|()| tolerance)
    }

    /// Written as a pose goal is, or with `joints` alone.
    fn constraints(&self, node: Node) -> Result<Constraints> {
        if let Some(approach) = node.get("approach") {
            return Err(approach.invalid("a path constraint has no approach"));
        }
        if node.map()?.any(|own| own.key != "joints") {
            return Ok(self.pose_goal(node)?.constraints());
        }
        let joints = node.required("joints")?.map()?.map(|own| self.range(own));
        Ok(Constraints { joints: joints.collect::<Result<_>>()?, ..Constraints::default() })
    }
}
