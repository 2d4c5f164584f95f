//! `lra inspect`: what we understood of a robot's files, and of a scene's.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anyhow::Result;
use lra_planner::model::{Geometry, Joint, Object};
use lra_planner::{CollisionModel, Robot, Scene, Shape};
use serde::Serialize;

use crate::input::SceneFlags;
use crate::output;

const LINE_WIDTH: usize = 100;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: SceneFlags,
}

#[derive(Serialize)]
struct Report<'a> {
    name: &'a str,
    /// Whether any joint can move.
    plannable: bool,
    /// Those that are not fixed.
    joints: Vec<JointReport<'a>>,
    groups: Vec<GroupReport<'a>>,
    /// Those that have collision geometry.
    links: Vec<Body<'a>>,
    links_without_collision: Vec<&'a str>,
    skipped_pairs: Vec<Pair<'a>>,
    objects: Vec<Body<'a>>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct JointReport<'a> {
    name: &'a str,
    #[serde(rename = "type")]
    kind: String,
    limits: Option<(f64, f64)>,
    max_velocity: Option<f64>,
    max_acceleration: Option<f64>,
    max_jerk: Option<f64>,
    /// Whether the SRDF says that it has no motor.
    passive: bool,
    mimic: Option<Mimic<'a>>,
}

#[derive(Serialize)]
struct Mimic<'a> {
    joint: &'a str,
    multiplier: f64,
    offset: f64,
}

#[derive(Serialize)]
struct GroupReport<'a> {
    name: &'a str,
    joints: Vec<&'a str>,
    tip: Option<&'a str>,
    states: Vec<&'a str>,
}

/// A link, or an object at its position in the world or in the link that carries it.
#[derive(Serialize)]
struct Body<'a> {
    name: &'a str,
    shapes: Vec<ShapeReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attached_to: Option<&'a str>,
}

#[derive(Serialize)]
struct ShapeReport {
    #[serde(rename = "type")]
    kind: &'static str,
    /// The sides of the box around it, in metres.
    size: Option<[f64; 3]>,
    /// The triangles of a mesh, or the points of a cloud.
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
}

#[derive(Serialize)]
struct Pair<'a> {
    links: [&'a str; 2],
    reason: String,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let (planner, request) = args.files.load(None, |_| ())?;
    let mut report = Report::new(planner.model(), planner.scene());
    report.warnings = [planner.robot().warnings(), &request.warnings].concat();
    if args.json { output::print_json(&report) } else { output::print(report.text()) }?;
    Ok(output::exit_code(report.plannable))
}

impl<'a> Report<'a> {
    fn new(model: &'a CollisionModel, scene: &'a Scene) -> Self {
        let robot = &**model.robot();
        let (solid, bare): (Vec<_>, Vec<_>) =
            robot.links().iter().partition(|link| !link.collisions.is_empty());
        let groups = robot.groups().iter().map(|group| {
            let states = robot.named_states().iter().filter(|state| state.group == group.name);
            GroupReport {
                name: &group.name,
                joints: group.variables.iter().map(|&at| &*robot.variables()[at].name).collect(),
                tip: group.tip.map(|tip| &*robot.links()[tip.index()].name),
                states: states.map(|state| &*state.name).collect(),
            }
        });
        let skipped = model.skipped_in(scene).into_iter().rev().map(|pair| Pair {
            links: pair.bodies.map(|body| body.name(robot, scene)),
            reason: pair.reason.to_string(),
        });
        let standing = scene.objects.iter().map(|object| Body::of_object(object, None));
        let carried =
            scene.attached.iter().map(|held| Body::of_object(&held.object, Some(&held.link)));
        Self {
            name: robot.name(),
            plannable: robot
                .variables()
                .iter()
                .any(|v| v.limits.is_none_or(|(low, high)| low < high)),
            joints: robot
                .joints()
                .iter()
                .filter_map(|joint| JointReport::new(robot, joint))
                .collect(),
            groups: groups.collect(),
            links: solid.iter().map(|link| Body::new(&link.name, &link.collisions)).collect(),
            links_without_collision: bare.iter().map(|link| &*link.name).collect(),
            skipped_pairs: skipped.collect(),
            objects: standing.chain(carried).collect(),
            warnings: Vec::new(),
        }
    }

    fn text(&self) -> String {
        let groups = self.groups.iter().map(|group| {
            let mut text = format!("{}: {}", group.name, group.joints.join(", "));
            text.extend(group.tip.map(|tip| format!("; tip {tip}")));
            text.extend(
                (!group.states.is_empty()).then(|| format!("; states {}", group.states.join(", "))),
            );
            wrap(text.split(' '), "    ")
        });
        let mut by_reason = BTreeMap::<_, Vec<_>>::new();
        for Pair { links: [a, b], reason } in &self.skipped_pairs {
            by_reason.entry(reason).or_default().push(format!("{a} + {b}"));
        }
        let skipped = by_reason.iter().map(|(reason, pairs)| {
            format!("{reason} ({}):\n    {}", pairs.len(), list(pairs, "    "))
        });
        let bare = &self.links_without_collision;
        let sections = [
            ("Joints (radians, metres, seconds)", table(self.joints.iter().map(JointReport::row))),
            ("Groups", groups.collect()),
            ("Collision geometry (metres)", table(self.links.iter().flat_map(Body::rows))),
            (
                "Links without collision geometry",
                Vec::from_iter((!bare.is_empty()).then(|| list(bare, "  "))),
            ),
            ("Pairs of links that are not checked", skipped.collect()),
            ("Objects (metres)", table(self.objects.iter().flat_map(Body::rows))),
            ("Warnings", self.warnings.clone()),
        ];
        let verdict = if self.plannable {
            "can be planned for"
        } else {
            "cannot be planned for: no joint can move"
        };
        let mut text = format!("Robot `{}` {verdict}", self.name);
        for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
            text += &format!("\n\n{title}\n  {}", lines.join("\n  "));
        }
        text
    }
}

impl<'a> JointReport<'a> {
    fn new(robot: &'a Robot, joint: &'a Joint) -> Option<Self> {
        let drive = joint.drive?;
        let variable = &robot.variables()[drive.variable];
        let own = (variable.name == joint.name).then_some(variable);
        let mimic =
            Mimic { joint: &variable.name, multiplier: drive.multiplier, offset: drive.offset };
        Some(Self {
            name: &joint.name,
            kind: format!("{:?}", joint.kind).to_lowercase(),
            limits: own.and_then(|own| own.limits),
            max_velocity: own.map_or(drive.max_velocity, |own| own.max_velocity),
            max_acceleration: own.map_or(drive.max_acceleration, |own| own.max_acceleration),
            max_jerk: own.map_or(drive.max_jerk, |own| own.max_jerk),
            passive: own.is_some_and(|own| own.is_passive),
            mimic: own.is_none().then_some(mimic),
        })
    }

    fn row(&self) -> [String; 7] {
        let range = match (&self.mimic, self.limits) {
            (Some(mimic), _) => format!(
                "mimics {} x {} + {}",
                mimic.joint,
                short(mimic.multiplier),
                short(mimic.offset)
            ),
            (None, Some((low, high))) => format!("{} to {}", short(low), short(high)),
            (None, None) => "no limits".to_owned(),
        };
        let rate = |name, rate: Option<f64>| {
            rate.map(|rate| format!("{name} {}", short(rate))).unwrap_or_default()
        };
        [
            self.name.to_owned(),
            self.kind.clone(),
            range,
            rate("velocity", self.max_velocity),
            rate("acceleration", self.max_acceleration),
            rate("jerk", self.max_jerk),
            if self.passive { "passive" } else { "" }.to_owned(),
        ]
    }
}

impl<'a> Body<'a> {
    fn new(name: &'a str, geometry: &[Geometry]) -> Self {
        let describe = |Geometry { shape, .. }: &Geometry| {
            let (kind, count) = match shape {
                Shape::Box { .. } => ("box", None),
                Shape::Sphere { .. } => ("sphere", None),
                Shape::Cylinder { .. } => ("cylinder", None),
                Shape::Capsule { .. } => ("capsule", None),
                Shape::Cone { .. } => ("cone", None),
                Shape::Plane => ("plane", None),
                Shape::Mesh(mesh) => ("mesh", Some(mesh.triangles().len())),
                Shape::Points(cloud) => ("point_cloud", Some(cloud.points().len())),
            };
            ShapeReport { kind, size: shape.extent().map(Into::into), count }
        };
        Self {
            name,
            shapes: geometry.iter().map(describe).collect(),
            position: None,
            attached_to: None,
        }
    }

    fn of_object(object: &'a Object, attached_to: Option<&'a str>) -> Self {
        let position = Some(object.pose.translation.vector.into());
        Self { position, attached_to, ..Self::new(&object.name, &object.geometry) }
    }

    /// A row for each shape; the first has the name and the place.
    fn rows(&self) -> impl Iterator<Item = [String; 5]> {
        let mut place =
            self.position.map(|at| format!("at {}", at.map(short).join(", "))).unwrap_or_default();
        place.extend(self.attached_to.map(|link| format!(" in {link}")));
        let mut first = Some((self.name.to_owned(), place));
        let more = self.shapes.len().saturating_sub(MOST_ROWS);
        let rest =
            (more > 0).then(|| ["", &format!("and {more} more"), "", "", ""].map(str::to_owned));
        let rows = self.shapes.iter().take(MOST_ROWS).map(move |shape| {
            let (name, place) = first.take().unwrap_or_default();
            let size = shape.size.map(|size| size.map(short).join(" x ")).unwrap_or_default();
            let unit = if shape.kind == "mesh" { "triangles" } else { "points" };
            let count = shape.count.map(|count| format!("{count} {unit}")).unwrap_or_default();
            [name, shape.kind.to_owned(), size, count, place]
        });
        rows.chain(rest)
    }
}

/// The shapes of one body that the text lists. An octomap has thousands.
const MOST_ROWS: usize = 100;

/// Four decimals at most.
fn short(value: f64) -> String {
    match value.abs() {
        1e-12..1e-4 | 1e9.. => format!("{value:.1e}"),
        _ => ((value * 1e4).round() / 1e4 + 0.0).to_string(),
    }
}

fn table<const N: usize>(rows: impl Iterator<Item = [String; N]>) -> Vec<String> {
    let rows: Vec<_> = rows.collect();
    let widths: [_; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].chars().count()).max());
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).filter_map(|(cell, width)| {
            width
                .filter(|&width| width > 0)
                .map(|width| format!("{cell:0$}  ", width.min(LINE_WIDTH)))
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

fn list(items: &[impl AsRef<str>], indent: &str) -> String {
    let items: Vec<_> = items.iter().map(|item| format!("{},", item.as_ref())).collect();
    wrap(items.iter().map(String::as_str), indent).trim_end_matches(',').to_owned()
}

/// Joins words into lines, and indents all but the first.
fn wrap<'a>(words: impl Iterator<Item = &'a str>, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if indent.len() + line.len() + word.len() < LINE_WIDTH => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join(&format!("\n{indent}"))
}
