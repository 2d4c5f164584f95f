//! Changes to a planner's scene.

use std::sync::Arc;

use lra_model::{AttachedObject, Object, PointCloud, Pose, Shape, StateSpec};

use super::Planner;
use crate::error::Error;
use crate::options::Options;

impl Planner {
    /// Adds an obstacle, or replaces the one of the same name.
    pub fn add_object(&mut self, object: Object) -> Result<(), Error> {
        object.validate()?;
        match self.place_of(&object.name) {
            Ok(place) => self.scene_mut().objects[place] = object,
            Err(Error::Unknown { .. }) => self.scene_mut().objects.push(object),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Gives an obstacle a new pose in the world.
    pub fn move_object(&mut self, name: &str, world_from_object: Pose) -> Result<(), Error> {
        let mut object = self.scene().objects[self.place_of(name)?].clone();
        object.pose = world_from_object;
        self.add_object(object)
    }

    /// Takes an obstacle out of the scene.
    pub fn remove_object(&mut self, name: &str) -> Result<Object, Error> {
        let place = self.place_of(name)?;
        Ok(self.scene_mut().objects.remove(place))
    }

    /// Has `link` carry an obstacle from where it is, with the robot in `state`. That link and the
    /// `touch_links` may touch it.
    pub fn attach(
        &mut self,
        name: &str,
        link: &str,
        touch_links: &[&str],
        state: &StateSpec,
    ) -> Result<(), Error> {
        let world_from_link = self.link_pose(link, state)?;
        touch_links.iter().try_for_each(|link| self.link_pose(link, state).map(drop))?;
        let mut object = self.remove_object(name)?;
        object.pose = world_from_link.inv_mul(&object.pose);
        let touch_links = touch_links.iter().map(|&link| link.to_owned()).collect();
        self.scene_mut().attached.push(AttachedObject::new(object, link, touch_links));
        Ok(())
    }

    /// Lets go of an attached object, which becomes an obstacle where it is in `state`.
    pub fn detach(&mut self, name: &str, state: &StateSpec) -> Result<(), Error> {
        let names = || self.scene().attached.iter().map(|held| &held.object.name);
        let place = names().position(|own| own == name);
        let place = place.ok_or_else(|| Error::unknown("attached object", name, names()))?;
        let world_from_link = self.link_pose(&self.scene().attached[place].link, state)?;
        let mut object = self.scene_mut().attached.remove(place).object;
        object.pose = world_from_link * object.pose;
        self.scene_mut().objects.push(object);
        Ok(())
    }

    /// The pose of a link in the world.
    pub fn link_pose(&self, link: &str, state: &StateSpec) -> Result<Pose, Error> {
        let known = self.robot().links().iter().map(|link| &link.name);
        let link = self.robot().link_id(link).ok_or_else(|| Error::unknown("link", link, known))?;
        let root_from_links = self.robot().link_poses(&self.whole_state(state)?)?;
        Ok(self.scene().world_from_base * root_from_links[link.index()])
    }

    /// Runs the [self filter](Options::self_filter) on the point clouds that are new, for the robot
    /// in `state`, and returns a warning for each cloud that lost points.
    ///
    /// A query or a check does this at its start. Call it first if the robot was elsewhere when the
    /// cloud was taken.
    pub fn filter_clouds(
        &mut self,
        state: &StateSpec,
        options: &Options,
    ) -> Result<Vec<String>, Error> {
        options.validate()?;
        self.filter_new_clouds(&self.whole_state(state)?, options)
    }

    pub(crate) fn filter_new_clouds(
        &mut self,
        state: &[f64],
        options: &Options,
    ) -> Result<Vec<String>, Error> {
        let Some(margin) = options.self_filter else { return Ok(Vec::new()) };
        self.filtered.retain(|cloud| cloud.strong_count() > 0);
        let (mut warnings, scene) = (Vec::new(), Arc::clone(&self.setting.scene));
        for (place, object) in scene.objects.iter().enumerate() {
            for (part, geometry) in object.geometry.iter().enumerate() {
                let Shape::Points(cloud) = &geometry.shape else { continue };
                if self.filtered.iter().any(|known| known.as_ptr() == Arc::as_ptr(cloud)) {
                    continue;
                }
                let pose = object.pose * geometry.pose;
                let without =
                    |margin| self.model().without_robot(cloud, &pose, &scene, state, margin);
                let kept: Option<PointCloud> =
                    if without(0.0)?.is_some() { without(margin)? } else { None };
                let kept = kept.map_or_else(|| Arc::clone(cloud), Arc::new);
                self.filtered.push(Arc::downgrade(&kept));
                let dropped = cloud.points().len() - kept.points().len();
                if dropped > 0 {
                    let name = &object.name;
                    warnings.push(format!(
                        "{dropped} points of `{name}` are taken to be the robot's own body, \
                         and dropped"
                    ));
                    self.scene_mut().objects[place].geometry[part].shape = Shape::Points(kept);
                }
            }
        }
        Ok(warnings)
    }

    fn place_of(&self, name: &str) -> Result<usize, Error> {
        if self.scene().attached.iter().any(|held| held.object.name == name) {
            return Err(Error::Invalid(format!(
                "the object `{name}` is attached; detach it first"
            )));
        }
        let names = || self.scene().objects.iter().map(|object| &object.name);
        names().position(|own| own == name).ok_or_else(|| Error::unknown("object", name, names()))
    }
}
