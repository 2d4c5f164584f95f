//! The scene, the joints and the frames, as messages have left them.

mod cloud;
pub(crate) mod inbox;
pub(crate) mod joints;
pub(crate) mod report;
mod tf;
pub(crate) mod view;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use lra_planner::model::MessageKind;
use lra_planner::{CollisionModel, Object, Pose, Robot, Scene, Shape};
use serde::Serialize;

use self::joints::Joints;
use self::tf::Tree;
use self::view::View;
use crate::failure::{Code, Failure};
use crate::msg::{self, Framed, Header, TransformStamped};
use crate::threads::lock;

/// The name of the object that a message's octomap becomes.
const OCTOMAP: &str = "<octomap>";

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Sensors")]
pub(crate) struct Sensors {
    /// A PointCloud2 topic, whose latest cloud is an obstacle; may be repeated
    #[arg(long, value_name = "TOPIC")]
    pub cloud: Vec<String>,
    /// The side of the cubes that a cloud is thinned to
    #[arg(long, value_name = "METRES", default_value_t = 0.02, value_parser = crate::number::positive)]
    cloud_resolution: f64,
    /// Points this near the robot, or what it carries, are taken for the robot
    #[arg(long, value_name = "METRES", default_value_t = 0.02, value_parser = crate::number::not_negative)]
    self_filter: f64,
    /// Execute nothing unless every cloud topic has been heard within this time
    #[arg(long, value_name = "SECONDS", value_parser = crate::number::positive)]
    cloud_timeout: Option<f64>,
}

#[derive(Default)]
struct Stored {
    scene: Scene,
    /// The message behind the scene's octomap, to hand back.
    octomap: Option<Arc<msg::Octomap>>,
    /// By topic. They stand apart, so that a whole new scene does not wipe them.
    clouds: BTreeMap<String, (Object, Instant)>,
    version: u64,
}

pub(crate) struct World {
    model: Arc<CollisionModel>,
    sensors: Sensors,
    stored: Mutex<Stored>,
    /// Held for the whole of a change, while `stored` is held only to copy.
    changing: Mutex<()>,
    pub joints: Mutex<Joints>,
    pub tf: Mutex<Tree>,
    /// How many messages about obstacles could not be used, and why the last could not.
    doubts: Mutex<(u64, String)>,
}

impl World {
    pub(crate) fn new(model: Arc<CollisionModel>, scene: Scene, sensors: Sensors) -> Self {
        Self {
            joints: Mutex::new(Joints(vec![None; model.robot().variables().len()])),
            model,
            sensors,
            stored: Mutex::new(Stored { scene, ..Stored::default() }),
            changing: Mutex::default(),
            tf: Mutex::default(),
            doubts: Mutex::default(),
        }
    }

    pub(crate) fn robot(&self) -> &Robot {
        self.model.robot()
    }

    pub(crate) fn version(&self) -> u64 {
        lock(&self.stored).version
    }

    pub(crate) fn doubts(&self) -> (u64, String) {
        lock(&self.doubts).clone()
    }

    /// Notes that an obstacle may have gone unseen, which stops a running motion.
    pub(crate) fn doubt(&self, cause: &str) {
        let mut doubts = lock(&self.doubts);
        *doubts = (doubts.0 + 1, cause.to_owned());
    }

    /// The scene with the robot where it is, and the point clouds.
    pub(crate) fn view(&self) -> Result<View, Failure> {
        let (mut view, clouds) = self.parts()?;
        view.scene.objects.extend(clouds);
        Ok(view)
    }

    fn parts(&self) -> Result<(View, Vec<Object>), Failure> {
        let (mut view, clouds) = {
            let Stored { scene, clouds, version, .. } = &*lock(&self.stored);
            let view =
                View { model: Arc::clone(&self.model), scene: scene.clone(), version: *version };
            (view, clouds.values().map(|own| own.0.clone()).collect())
        };
        let joints = lock(&self.joints).message(self.robot());
        if !joints.name.is_empty() {
            let applied = view.apply(MessageKind::JointState, &joints);
            applied.map_err(|cause| Code::InvalidRobotState.because(cause))?;
        }
        if let Some(base) = self.moving_base(&view) {
            view.scene.world_from_base = base;
        }
        Ok((view, clouds))
    }

    /// Where tf puts a base that has a planar or floating virtual joint.
    pub(crate) fn moving_base(&self, view: &View) -> Option<Pose> {
        lock(&self.tf).between(view.outer_frame()?, view.root(), None)
    }

    /// How many seconds ago tf last placed a base that moves.
    pub(crate) fn age_of_base(&self, view: &View) -> Option<f64> {
        lock(&self.tf).silence(view.root(), view.outer_frame()?)
    }

    /// `world_from_frame` by tf, through the robot's root or else through any frame of the scene.
    fn by_tf(&self, view: &View, frame: &str, time: Option<f64>) -> Option<Pose> {
        let tf = lock(&self.tf);
        if let Some(root_from_frame) = tf.between(view.root(), frame, time) {
            return Some(view.scene.world_from_base * root_from_frame);
        }
        let mut above = tf.ancestors(frame, time).into_iter().skip(1);
        above.find_map(|(name, pose)| Some(view.pose_of(name).ok()? * pose))
    }

    /// Gives the view those of these frames that only tf knows, where they are now.
    pub(crate) fn learn_frames<'a>(
        &self,
        view: &mut View,
        frames: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), String> {
        let mut frames: Vec<_> =
            frames.into_iter().map(|own| own.trim_start_matches('/')).collect();
        frames.sort_unstable();
        frames.dedup();
        frames.retain(|&frame| {
            // A scene takes `world` for its own frame only for want of a better word.
            let is_loose = frame == "world" || view.scene.fixed_frames().contains_key(frame);
            let is_own = self.robot().link_id(frame).is_some() || view.outer_frame() == Some(frame);
            !is_own && (is_loose || view.scene.frame(self.robot(), frame).is_err())
        });
        let fixed = |frame: &str| {
            let transform = self.by_tf(view, frame, None)?.into();
            Some(TransformStamped {
                header: Header::default(),
                child_frame_id: frame.to_owned(),
                transform,
            })
        };
        let fixed_frame_transforms: Vec<_> = frames.into_iter().filter_map(fixed).collect();
        if fixed_frame_transforms.is_empty() {
            return Ok(());
        }
        let diff =
            msg::PlanningScene { fixed_frame_transforms, is_diff: true, ..Default::default() };
        view.apply(MessageKind::PlanningScene, &diff)
    }

    /// Applies a message whole, or not at all.
    pub(crate) fn apply(
        &self,
        kind: MessageKind,
        message: &(impl Serialize + Framed),
    ) -> Result<(), String> {
        let _changing = lock(&self.changing);
        let (mut view, _) = self.parts().map_err(|failure| failure.message)?;
        self.learn_frames(&mut view, message.frames())?;
        view.apply(kind, message)?;
        let mut stored = lock(&self.stored);
        stored.octomap = message.octomap().cloned().map(Arc::new).or(stored.octomap.take());
        (stored.scene, stored.version) = (view.scene, stored.version + 1);
        Ok(())
    }

    /// Forgets the octomap and the clouds.
    pub(crate) fn clear_sensed(&self) {
        let _changing = lock(&self.changing);
        let mut stored = lock(&self.stored);
        stored.scene.objects.retain(|object| object.name != OCTOMAP);
        stored.clouds.clear();
        (stored.octomap, stored.version) = (None, stored.version + 1);
    }

    /// Puts a cloud, without the robot's own body, in the place of its topic's last.
    pub(crate) fn note_cloud(&self, topic: &str, message: &msg::PointCloud2) -> Result<(), String> {
        let (view, _) = self.parts().map_err(|failure| failure.message)?;
        let (frame, stamp) =
            (message.header.frame_id.trim_start_matches('/'), message.header.stamp);
        let time = (stamp != msg::Time::default()).then(|| stamp.seconds());
        let pose = self.by_tf(&view, frame, time).or_else(|| view.pose_of(frame).ok());
        // A frame that moves must not be taken to have been where it is now.
        let is_known_then = {
            let tf = lock(&self.tf);
            tf.between(view.root(), frame, time).is_some()
                || tf.ancestors(frame, time).len() == tf.ancestors(frame, None).len()
        };
        let pose = pose.filter(|_| is_known_then && !frame.is_empty());
        let pose = pose
            .ok_or_else(|| format!("tf does not place the frame `{frame}` at the cloud's time"))?;
        let Sensors { cloud_resolution, self_filter, .. } = self.sensors;
        let all = cloud::balls(message, &pose, cloud_resolution)?;
        let kept = self.model.without_robot(
            &all,
            &Pose::identity(),
            &view.scene,
            &view.state(),
            self_filter,
        );
        let kept = kept.map_err(|error| error.to_string())?.unwrap_or(all);
        let object = Object::new(
            format!("<cloud {topic}>"),
            Shape::Points(Arc::new(kept)),
            Pose::identity(),
        );
        let mut stored = lock(&self.stored);
        stored.clouds.insert(topic.to_owned(), (object, Instant::now()));
        stored.version += 1;
        Ok(())
    }

    /// Fails if a sensor that must be heard has fallen silent.
    pub(crate) fn check_sensors(&self) -> Result<(), Failure> {
        let Some(timeout) = self.sensors.cloud_timeout else { return Ok(()) };
        let clouds = &lock(&self.stored).clouds;
        let is_silent = |topic: &&String| {
            clouds.get(*topic).is_none_or(|own| own.1.elapsed().as_secs_f64() > timeout)
        };
        match self.sensors.cloud.iter().find(is_silent) {
            Some(topic) => {
                Err(Code::SensorInfoStale
                    .because(format!("no cloud came on {topic} in {timeout} s")))
            }
            None => Ok(()),
        }
    }
}
