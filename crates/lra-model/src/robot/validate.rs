//! What users of a [`Robot`](super::Robot) may take for granted, checked on deserialising one.

use super::{Description, JointId, JointKind, Variable};
use crate::error::ensure;
use crate::{Result, limits, pose};

impl Description {
    pub(super) fn validate(&self) -> Result<()> {
        let (links, variables) = (self.links.len(), self.variables.len());
        ensure!(
            links == self.joints.len() + 1 && self.joints.len() <= limits::JOINTS,
            "{links} links do not fit {} joints",
            self.joints.len()
        );
        for (index, link) in self.links.iter().enumerate() {
            let expected = index.checked_sub(1).map(JointId::new);
            ensure!(link.parent_joint == expected, "link `{}` is out of order", link.name);
        }
        for (index, joint) in self.joints.iter().enumerate() {
            let is_placed = joint.child.index() == index + 1 && joint.parent < joint.child;
            let is_driven = joint.drive.map_or(joint.kind == JointKind::Fixed, |drive| {
                joint.kind != JointKind::Fixed
                    && drive.variable < variables
                    && drive.multiplier.is_finite()
                    && drive.offset.is_finite()
                    && are_rates([drive.max_velocity, drive.max_acceleration, drive.max_jerk])
            });
            ensure!(is_placed && is_driven, "joint `{}` is inconsistent", joint.name);
            pose::validate(&joint.parent_from_joint).and(pose::validate_axis(&joint.axis))?;
        }
        for (index, variable) in self.variables.iter().enumerate() {
            ensure!(
                self.is_consistent(index, variable),
                "joint `{}` is inconsistent",
                variable.name
            );
        }
        self.visuals.validate()?;
        let shares = [self.velocity_scaling, self.acceleration_scaling];
        ensure!(
            shares.iter().flatten().all(|&share| share > 0.0 && share <= 1.0),
            "a scaling factor is out of range"
        );
        if let Some(semantics) = &self.semantics {
            for group in &semantics.groups {
                let fits = group.variables.is_sorted_by(|a, b| a < b)
                    && group.variables.iter().all(|&variable| variable < variables)
                    && group.tip.is_none_or(|tip| tip.index() < links);
                ensure!(fits, "group `{}` is inconsistent", group.name);
            }
            for state in &semantics.named_states {
                let fits =
                    state.values.iter().all(|&(at, value)| at < variables && value.is_finite());
                ensure!(fits, "state `{}` is inconsistent", state.name);
            }
        }
        Ok(())
    }

    fn is_consistent(&self, index: usize, variable: &Variable) -> bool {
        let Some(joint) = self.joints.get(variable.joint.index()) else { return false };
        joint.drive.is_some_and(|drive| drive.variable == index)
            && variable.limits.is_none() == (joint.kind == JointKind::Continuous)
            && variable.limits.is_none_or(|(low, high)| low <= high && (high - low).is_finite())
            && are_rates([variable.max_velocity, variable.max_acceleration, variable.max_jerk])
    }
}

fn are_rates(rates: [Option<f64>; 3]) -> bool {
    rates.iter().flatten().all(|rate| *rate > 0.0 && rate.is_finite())
}
