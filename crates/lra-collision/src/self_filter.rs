//! Takes the robot's own body out of a point cloud.

use lra_model::{PointCloud, Pose, Scene};
use nalgebra::Point3;

use crate::error::Error;
use crate::math::{Bounds, Rigid, vector};
use crate::model::CollisionModel;

impl CollisionModel {
    /// The cloud without the points whose balls come within `margin` metres of the robot, or of
    /// what it carries in `scene`. `None` if there are no such points.
    ///
    /// A depth camera sees the arm too. `state` is the whole robot's state when the cloud was taken.
    pub fn without_robot(
        &self,
        cloud: &PointCloud,
        world_from_cloud: &Pose,
        scene: &Scene,
        state: &[f64],
        margin: f64,
    ) -> Result<Option<PointCloud>, Error> {
        self.robot().link_poses(state)?;
        let mut parts = self.parts.clone();
        for attached in &scene.attached {
            parts.extend(self.attach(attached)?);
        }
        let cloud_from_root = Rigid::from(&world_from_cloud.inv_mul(&scene.world_from_base));
        let (placements, margin) = (self.place(state), margin + cloud.radius());
        let (mut pieces, mut all) = (Vec::new(), Bounds::EMPTY);
        for part in &parts {
            let cloud_from_frame = cloud_from_root * placements[part.frame].root_from_frame;
            for piece in &part.pieces {
                let pose = cloud_from_frame * piece.frame_from_piece;
                let half = piece.half + piece.rounding + margin;
                let bounds = Bounds { low: -half, high: half }.moved(&pose);
                all = all.join(bounds);
                pieces.push((piece, pose, bounds));
            }
        }
        let is_scenery = |point: &&Point3<f64>| {
            let point = vector(point);
            !all.holds(point)
                || !pieces.iter().any(|(piece, pose, bounds)| {
                    bounds.holds(point) && piece.is_within(pose.inverse_point(point), margin)
                })
        };
        if cloud.points().iter().all(|point| is_scenery(&point)) {
            return Ok(None);
        }
        let kept = cloud.points().iter().filter(is_scenery).copied().collect();
        Ok(Some(PointCloud::new(kept, cloud.radius())?))
    }
}
