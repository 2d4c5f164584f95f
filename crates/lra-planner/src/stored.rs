//! The roadmap file.
//!
//! Nothing in it is believed to be free. A link that was free is proved again before a path uses
//! it, which costs a few evaluations and makes every stale or damaged file harmless.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use lra_model::{Geometry, Object, Pose, Robot, Scene, Shape};
use lra_roadmap::{Knowledge, Roadmap};
use serde::{Deserialize, Serialize};

use crate::memory::{Excuses, Memory};
use crate::problem::{self, Problem};
use crate::{Error, Planner};

const FORMAT: &str = "lra-roadmap";
const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Default, Serialize, Deserialize)]
struct File {
    format: String,
    version: u32,
    robot: String,
    /// Fingerprints: of the robot, of the scene apart from its objects, and of each object.
    robot_print: String,
    scene_print: String,
    object_prints: Vec<(String, String)>,
    joint_names: Vec<String>,
    held: BTreeMap<String, f64>,
    vertices: Vec<Vec<f64>>,
    /// Links that were free, or never evaluated.
    links: Vec<[u32; 2]>,
    /// Links that were blocked, each with the position of the object to blame, if it was one.
    blocked: Vec<([u32; 2], Option<u32>)>,
    paths: Vec<Vec<u32>>,
    checksum: String,
}

impl Planner {
    /// Writes the roadmap, with fingerprints of the robot and the scene that its verdicts are about.
    pub fn save_roadmap(&self, file: impl AsRef<Path>) -> Result<(), Error> {
        let robot = self.robot();
        let mut stored = File {
            format: FORMAT.to_owned(),
            version: VERSION,
            robot: robot.name().to_owned(),
            robot_print: Print::new().robot(robot).text(),
            ..File::default()
        };
        if let Some(Memory { roadmap, problem, scene, .. }) = &self.memory {
            let path = problem.empty_path(robot);
            (stored.joint_names, stored.held) = (path.joint_names, path.held);
            stored.scene_print = Print::new().setting(scene).text();
            let print = |object: &Object| (object.name.clone(), Print::new().object(object).text());
            stored.object_prints = scene.objects.iter().map(print).collect();
            stored.vertices = roadmap.vertices().map(<[f64]>::to_vec).collect();
            stored.paths = roadmap.paths().to_vec();
            for link in roadmap.links() {
                match link.knowledge {
                    Knowledge::Blocked(culprit) => stored.blocked.push((link.ends, culprit)),
                    _ => stored.links.push(link.ends),
                }
            }
        }
        stored.checksum = stored.sum();
        let file = file.as_ref();
        let text = serde_json::to_string(&stored).map_err(|error| Error::in_file(file, error))?;
        Ok(lra_model::write_atomically(file, text + "\n")?)
    }

    /// Replaces the roadmap by a saved one, which must be for this robot's joints. The verdicts
    /// about objects that have changed since are forgotten. On an error the planner is unchanged.
    pub fn load_roadmap(&mut self, file: impl AsRef<Path>) -> Result<(), Error> {
        let (file, text) = (file.as_ref(), lra_model::read_text(&file)?);
        let damaged =
            |error| Error::in_file(file, format!("this is no roadmap, or a damaged one: {error}"));
        let Header { format, version } = serde_json::from_str(&text).map_err(damaged)?;
        if format != FORMAT || version != VERSION {
            let cause =
                format!("this is {format} {version}, and this release reads {FORMAT} {VERSION}");
            return Err(Error::in_file(file, cause));
        }
        let stored: File = serde_json::from_str(&text).map_err(damaged)?;
        if stored.checksum != stored.sum() {
            return Err(Error::in_file(
                file,
                "the roadmap is damaged: its checksum does not match",
            ));
        }
        let name = stored.robot.clone();
        let foreign = |error| {
            Error::in_file(
                file,
                format!("this roadmap, made for `{name}`, does not suit the robot: {error}"),
            )
        };
        self.memory = (!stored.joint_names.is_empty())
            .then(|| self.restore(stored))
            .transpose()
            .map_err(foreign)?;
        Ok(())
    }

    fn restore(&self, stored: File) -> Result<Memory, Error> {
        let (robot, scene) = (self.robot(), self.scene());
        if stored.robot != robot.name() {
            return Err(Error::Invalid(format!("it is called `{}`", robot.name())));
        }
        let anywhere = vec![vec![0.0; stored.joint_names.len()]];
        let mut path = crate::Path::new(stored.joint_names, anywhere);
        path.held = stored.held;
        let problem = Problem::of_path(robot, &path)?;

        let is_same = stored.robot_print == Print::new().robot(robot).text()
            && stored.scene_print == Print::new().setting(scene).text();
        let places: BTreeMap<_, _> =
            scene.objects.iter().zip(0..).map(|(o, i)| (&o.name, i)).collect();
        let unchanged = |(name, print): &(String, String)| {
            let is_alike =
                |&i: &u32| Print::new().object(&scene.objects[i as usize]).text() == *print;
            places.get(name).copied().filter(is_alike)
        };
        let now: Vec<_> = stored.object_prints.iter().map(unchanged).collect();
        let blocked = stored.blocked.iter().map(|&(ends, culprit)| {
            match culprit.map(|culprit| now.get(culprit as usize).copied().flatten()) {
                None if is_same => (ends, Knowledge::Blocked(None)),
                Some(Some(place)) if is_same => (ends, Knowledge::Blocked(Some(place))),
                _ => (ends, Knowledge::Unknown),
            }
        });
        let links = stored.links.iter().map(|&ends| (ends, Knowledge::Unknown)).chain(blocked);
        let space = problem::space(robot, &problem.variables)?;
        let roadmap = Roadmap::from_parts(space, &stored.vertices, links, stored.paths)?;
        let scene = Arc::clone(&self.setting.scene);
        Ok(Memory { roadmap, problem, scene, excuses: Excuses::default() })
    }
}

impl File {
    fn sum(&self) -> String {
        let prints = self.object_prints.iter().flat_map(|(name, print)| [name, print]);
        let names = [&self.robot, &self.robot_print, &self.scene_print].into_iter().chain(prints);
        let names = names.chain(&self.joint_names).chain(self.held.keys());
        let blocked =
            self.blocked.iter().flat_map(|([a, b], culprit)| [*a, *b, culprit.unwrap_or(u32::MAX)]);
        let indices = self.links.iter().flatten().chain(self.paths.iter().flatten()).copied();
        names
            .fold(Print::new(), |print, name| print.name(name))
            .numbers(self.held.values().chain(self.vertices.iter().flatten()).copied())
            .numbers(indices.chain(blocked).map(f64::from))
            .text()
    }
}

/// A 64-bit FNV-1a hash of values in a fixed order, so that it is the same in every release.
#[derive(Clone, Copy)]
struct Print(u64);

impl Print {
    fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    fn text(self) -> String {
        format!("{:016x}", self.0)
    }

    fn bytes(self, bytes: impl IntoIterator<Item = u8>) -> Self {
        Self(
            bytes
                .into_iter()
                .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }

    fn name(self, name: &str) -> Self {
        self.bytes(name.bytes().chain([0]))
    }

    fn numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        // Adding zero makes -0 and 0 alike.
        self.bytes(numbers.into_iter().flat_map(|number| (number + 0.0).to_le_bytes()))
    }

    fn pose(self, pose: &Pose) -> Self {
        self.numbers(pose.translation.vector.iter().chain(&pose.rotation.coords).copied())
    }

    fn geometry(self, geometry: &Geometry) -> Self {
        let print = self.pose(&geometry.pose);
        let points = |points: &[nalgebra::Point3<f64>]| {
            print.numbers(points.iter().flat_map(|p| [p.x, p.y, p.z]))
        };
        match geometry.shape {
            Shape::Box { size } => print.name("box").numbers([size.x, size.y, size.z]),
            Shape::Sphere { radius } => print.name("sphere").numbers([radius]),
            Shape::Cylinder { radius, length } => print.name("cylinder").numbers([radius, length]),
            Shape::Capsule { radius, length } => print.name("capsule").numbers([radius, length]),
            Shape::Cone { radius, length } => print.name("cone").numbers([radius, length]),
            Shape::Plane => print.name("plane"),
            Shape::Mesh(ref mesh) => points(mesh.vertices())
                .numbers(mesh.triangles().iter().flatten().map(|&i| i.into())),
            Shape::Points(ref cloud) => points(cloud.points()).numbers([cloud.radius()]),
        }
    }

    fn object(self, object: &Object) -> Self {
        object.geometry.iter().fold(self.pose(&object.pose), Self::geometry)
    }

    /// All of a scene but its objects.
    fn setting(self, scene: &Scene) -> Self {
        let print = scene.attached.iter().fold(self, |print, held| {
            let links = held.touch_links.iter().chain([&held.link]);
            links.fold(print.object(&held.object), |print, link| print.name(link))
        });
        let paddings = scene.link_padding.iter();
        let print = paddings.fold(print, |print, (link, &own)| print.name(link).numbers([own]));
        let allowed =
            scene.allowed_pairs().flat_map(<[&str; 2]>::from).chain(scene.allowed_with_all());
        allowed.fold(print, Self::name).pose(&scene.world_from_base).numbers([scene.padding])
    }

    fn robot(self, robot: &Robot) -> Self {
        let mut print =
            robot.links().iter().flat_map(|link| &link.collisions).fold(self, Self::geometry);
        for joint in robot.joints() {
            let drive = joint.drive.iter().flat_map(|drive| [drive.multiplier, drive.offset]);
            print = print.name(&joint.name).pose(&joint.parent_from_joint);
            print = print.numbers(joint.axis.iter().copied().chain(drive));
        }
        let links = || (0..robot.links().len()).map(lra_model::LinkId::new);
        print.bytes(
            links().flat_map(|a| links().map(move |b| robot.is_collision_disabled(a, b).into())),
        )
    }
}
