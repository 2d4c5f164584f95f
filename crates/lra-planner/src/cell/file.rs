//! The roadmap file.
//!
//! Nothing in it is believed to be free. A link that was free is proved again before a path uses
//! it, which costs a few evaluations and makes every stale or damaged file harmless.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use lra_model::{Object, Robot};
use lra_roadmap::{Knowledge, Roadmap};
use serde::{Deserialize, Serialize};

use super::learned::Learned;
use super::learned::stored::Stored;
use super::memory::{Excuses, Memory};
use super::print::Print;
use crate::error::Error;
use crate::output::path;
use crate::problem::{self, Problem};
use crate::workspace::Setting;

const FORMAT: &str = "lra-roadmap";
/// Version 1 is the same, but has no `cell`.
const VERSION: u32 = 2;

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
    /// The most clearance for whose sake a link may have been called blocked.
    #[serde(default)]
    clearance: f64,
    /// The learned roadmap. All above is about the one that queries grew without it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cell: Option<Stored>,
    checksum: String,
}

pub(crate) fn save(
    memory: Option<&Memory>,
    learned: Option<&Learned>,
    robot: &Robot,
    file: &Path,
) -> Result<(), Error> {
    let mut stored = File {
        format: FORMAT.to_owned(),
        version: VERSION,
        robot: robot.name().to_owned(),
        robot_print: Print::new().robot(robot).text(),
        cell: learned.map(Stored::new),
        ..File::default()
    };
    if let Some(Memory { roadmap, problem, scene, clearance, .. }) = memory {
        stored.clearance = *clearance;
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
    let text = serde_json::to_string(&stored).map_err(|error| Error::in_file(file, error))?;
    Ok(lra_model::write_atomically(file, text + "\n")?)
}

/// A planner that had not planned yet has no memory, and one that had not learned has no cell.
pub(crate) fn load(
    setting: &Setting,
    file: &Path,
) -> Result<(Option<Memory>, Option<Learned>), Error> {
    let text = lra_model::read_text(file)?;
    let damaged =
        |error| Error::in_file(file, format!("this is no roadmap, or a damaged one: {error}"));
    let Header { format, version } = lra_model::from_json(&text).map_err(damaged)?;
    if format != FORMAT || !(1..=VERSION).contains(&version) {
        let cause =
            format!("this is {format} {version}, and this release reads {FORMAT} 1 to {VERSION}");
        return Err(Error::in_file(file, cause));
    }
    let mut stored: File = lra_model::from_json(&text).map_err(damaged)?;
    if stored.checksum != stored.sum() {
        return Err(Error::in_file(file, "the roadmap is damaged: its checksum does not match"));
    }
    let name = stored.robot.clone();
    let foreign = |error| {
        Error::in_file(
            file,
            format!("this roadmap, made for `{name}`, does not suit the robot: {error}"),
        )
    };
    let (robot, cell) = (setting.model.robot(), stored.cell.take());
    let has_memory = !stored.joint_names.is_empty();
    if name != robot.name() && (has_memory || cell.is_some()) {
        return Err(foreign(Error::Invalid(format!("it is called `{}`", robot.name()))));
    }
    let memory = has_memory.then(|| restore(setting, stored)).transpose().map_err(foreign)?;
    Ok((memory, cell.map(|own| own.restore(&setting.model)).transpose().map_err(foreign)?))
}

fn restore(setting: &Setting, stored: File) -> Result<Memory, Error> {
    let (robot, scene) = (setting.model.robot(), &setting.scene);
    let anywhere = vec![vec![0.0; stored.joint_names.len()]];
    let mut path = path::Path::new(stored.joint_names, anywhere);
    path.held = stored.held;
    let problem = Problem::of_path(robot, &path)?;

    let is_same = stored.robot_print == Print::new().robot(robot).text()
        && stored.scene_print == Print::new().setting(scene).text();
    let places: BTreeMap<_, _> = scene.objects.iter().zip(0..).map(|(o, i)| (&o.name, i)).collect();
    let unchanged = |(name, print): &(String, String)| {
        let is_alike = |&i: &u32| Print::new().object(&scene.objects[i as usize]).text() == *print;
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
    let scene = Arc::clone(scene);
    Ok(Memory { roadmap, problem, scene, excuses: Excuses::default(), clearance: stored.clearance })
}

impl File {
    fn sum(&self) -> String {
        let prints = self.object_prints.iter().flat_map(|(name, print)| [name, print]);
        let names = [&self.robot, &self.robot_print, &self.scene_print].into_iter().chain(prints);
        let names = names.chain(&self.joint_names).chain(self.held.keys());
        let blocked =
            self.blocked.iter().flat_map(|([a, b], culprit)| [*a, *b, culprit.unwrap_or(u32::MAX)]);
        let indices = self.links.iter().flatten().chain(self.paths.iter().flatten()).copied();
        let print = names
            .fold(Print::new(), |print, name| print.name(name))
            .numbers(self.held.values().chain(self.vertices.iter().flatten()).copied())
            .numbers(indices.chain(blocked).map(f64::from));
        self.cell.iter().fold(print, |print, cell| cell.print(print)).text()
    }
}
