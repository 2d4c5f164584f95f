//! The robot, its ghost and the objects, kept in step with the session.

use std::collections::HashMap;

use kiss3d::scene::SceneNode3d;
use lra_planner::model::LinkId;
use lra_planner::nalgebra::Point3;
use lra_planner::{Object, Pose};

use super::body::{Body, Paint};
use super::shapes::{self, Shapes};
use crate::session::Session;
use crate::{Layer, hand, theme};

struct Link {
    visual: Body,
    collision: Body,
    spheres: Body,
    ghost: Body,
    middle: Point3<f64>,
}

pub(super) struct Cast {
    links: Vec<Link>,
    /// The objects by name, under one node, as of this many reloads.
    objects: HashMap<String, Body>,
    scenery: SceneNode3d,
    reloads: Option<u64>,
    radius: f64,
}

impl Cast {
    pub(super) fn new(root: &mut SceneNode3d, session: &Session, radius: f64) -> Self {
        let (mut shapes, scenery) = (Shapes::new(radius), root.add_group());
        let links = session.robot().links().iter().zip(&session.looks).enumerate();
        let links = links.map(|(index, (link, looks))| Link {
            visual: Body::new(root, &mut shapes, looks),
            collision: Body::new(root, &mut shapes, &link.collisions),
            spheres: Body::of_node(root, shapes::balls(&session.model.spheres(LinkId::new(index)))),
            ghost: Body::new(root, &mut shapes, looks),
            middle: hand::middle(&session.model, LinkId::new(index)),
        });
        Self { links: links.collect(), objects: HashMap::new(), scenery, reloads: None, radius }
    }

    pub(super) fn update(&mut self, root: &mut SceneNode3d, session: &Session) {
        let poses = session.link_poses(&session.state);
        let paint = |name: &String, marked, otherwise| {
            if session.marked.contains(name) { Paint::All(marked) } else { otherwise }
        };
        let goal = session.link_poses(session.goal().unwrap_or(&session.state));
        let [shows_collision, shows_spheres] =
            [Layer::CollisionShapes, Layer::Spheres].map(|layer| session.layers.contains(&layer));
        let links = self.links.iter_mut().zip(session.robot().links());
        for ((bodies, link), (pose, goal)) in links.zip(poses.iter().zip(&goal)) {
            let paint = |otherwise| paint(&link.name, theme::MARKED, otherwise);
            let at = |is_shown: bool| is_shown.then_some(pose);
            bodies.visual.put(at(!shows_collision), paint(Paint::Own(theme::LINK)));
            bodies.collision.put(at(shows_collision), paint(Paint::All(theme::COLLISION_SHAPE)));
            bodies.spheres.put(at(shows_spheres), Paint::All(theme::SPHERE));
            // The ghost fades as the link arrives, where the two would flicker through each other.
            let gap = 12.0 * (goal * bodies.middle - pose * bodies.middle).norm() / self.radius;
            let mut color = theme::GHOST;
            color[3] *= gap.min(1.0) as f32;
            bodies.ghost.put((gap > 0.1).then_some(goal), Paint::All(color));
        }

        if self.reloads.replace(session.reloads) != Some(session.reloads) {
            self.scenery.remove();
            self.scenery = root.add_group();
            self.objects.clear();
        }
        let mut shapes = Shapes::new(self.radius);
        let mut put = |object: &Object, pose: &Pose, paint| {
            let new = || Body::new(&mut self.scenery, &mut shapes, &object.geometry);
            self.objects.entry(object.name.clone()).or_insert_with(new).put(Some(pose), paint);
        };
        for object in &session.scene_now.objects {
            let paint = paint(&object.name, theme::MARKED_OBSTACLE, Paint::Own(theme::OBSTACLE));
            put(object, &object.pose, paint);
        }
        for held in &session.scene_now.attached {
            let link = session.robot().link_id(&held.link).and_then(|id| poses.get(id.index()));
            let Some(link) = link else { continue };
            let paint = paint(&held.object.name, theme::MARKED, Paint::Own(theme::CARRIED));
            put(&held.object, &(link * held.object.pose), paint);
        }
    }
}
