//! Reads trajectories: ROS's `JointTrajectory` in YAML or JSON, and our own JSON and CSV.

use std::collections::BTreeMap;
use std::path::Path;

use lra_input::error::ensure;
use lra_input::{Error, Result, text, words};

use crate::yaml::{Document, Node};

/// The keys under which other messages hold a trajectory.
const HOLDERS: [&str; 4] = ["joint_trajectory", "trajectory", "planned_trajectory", "goal"];
const KINDS: [&str; 3] = ["position", "velocity", "acceleration"];

/// A trajectory as its file states it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TrajectoryFile {
    /// The frame that it names, if any.
    pub frame_id: String,
    /// The joints that move.
    pub joint_names: Vec<String>,
    /// For each point: its time in seconds, then its positions, velocities and accelerations. The
    /// last two may be empty.
    pub points: Vec<(f64, [Vec<f64>; 3])>,
    /// The values of the other joints, which only our JSON gives.
    pub held: BTreeMap<String, f64>,
    /// Whether it has `rules`, which only our JSON gives and which the planner reads.
    pub has_rules: bool,
}

impl TrajectoryFile {
    /// Reads CSV from a `.csv` file, and YAML or JSON from any other.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (path, text) = (path.as_ref(), text::read_text(&path)?);
        let read = || match path.extension().is_some_and(|own| own.eq_ignore_ascii_case("csv")) {
            true => from_table(&text),
            false => from_message(Document::parse(text)?.root()),
        };
        read().map_err(|error| error.in_file(path))
    }
}

fn from_message(mut node: Node) -> Result<TrajectoryFile> {
    while let Some(inner) = HOLDERS.iter().find_map(|key| node.get(key)) {
        if let Some(other) =
            node.get("multi_dof_joint_trajectory").or(node.get("multi_dof_trajectory"))
            && !other.items("points")?.is_empty()
        {
            return Err(
                other.unsupported("a trajectory that moves the robot's base cannot be checked")
            );
        }
        node = match inner.is_list() {
            true => inner.array(Ok).map(|[only]| only)?,
            false => inner,
        };
    }
    if node.get("waypoints").is_some() {
        return Err(node.invalid("this is a path, with no times, and not a trajectory"));
    }
    node.only("header joint_names points version frame_id held rules clearance warnings")?;
    if let Some(version @ (0 | 2..)) = node.optional("version", Node::index)? {
        return Err(node.invalid(format!(
            "this file has version {version}, and this release reads version 1"
        )));
    }
    let frame = node.get("header").unwrap_or(node).optional("frame_id", Node::text)?;
    let joint_names: Vec<_> =
        node.required("joint_names")?.list()?.into_iter().map(Node::text).collect::<Result<_>>()?;
    let mut held = BTreeMap::new();
    for entry in node.get("held").map(Node::map).transpose()?.into_iter().flatten() {
        held.insert(entry.key.to_owned(), entry.number()?);
    }
    let point = |point: Node| {
        point.only("positions velocities accelerations effort time_from_start time")?;
        let mut values: [Vec<f64>; 3] = Default::default();
        for (own, key) in values.iter_mut().zip(["positions", "velocities", "accelerations"]) {
            *own = point.each(key, Node::number)?;
            if own.len() != joint_names.len() && (key == "positions" || !own.is_empty()) {
                let (found, wanted) = (own.len(), joint_names.len());
                return Err(point.invalid(format!(
                    "`{key}` has {found} values, but there are {wanted} joints"
                )));
            }
        }
        let time = point.get("time").map_or_else(|| point.required("time_from_start"), Ok)?;
        Ok((seconds(time)?, values))
    };
    let points = node.required("points")?.list()?.into_iter().map(point).collect::<Result<_>>()?;
    let (frame_id, has_rules) = (frame.unwrap_or_default(), node.get("rules").is_some());
    Ok(TrajectoryFile { frame_id, joint_names, points, held, has_rules })
}

/// A number, or a duration of ROS 2 or ROS 1.
fn seconds(node: Node) -> Result<f64> {
    if !node.is_map() {
        return node.number();
    }
    node.only("sec nanosec secs nsecs")?;
    let part =
        |keys: [&str; 2]| keys.iter().find_map(|key| node.get(key)).map_or(Ok(0.0), Node::number);
    Ok(part(["sec", "secs"])? + part(["nanosec", "nsecs"])? / 1e9)
}

/// Spreadsheets may have changed the separator, and with it the decimal mark.
fn from_table(text: &str) -> Result<TrajectoryFile> {
    let first = text
        .lines()
        .find(|line| line.to_ascii_lowercase().contains("position_"))
        .unwrap_or_default();
    let separator = first.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    let rows: Vec<_> = reader
        .from_reader(text.as_bytes())
        .into_records()
        .collect::<std::result::Result<_, _>>()
        .map_err(|error| Error::invalid(error.to_string()))?;
    let is_header =
        |row: &csv::StringRecord| row.iter().any(|cell| cell.eq_ignore_ascii_case("time"));
    let mut rows = rows
        .iter()
        .filter(|row| row.iter().any(|cell| !cell.is_empty()))
        .skip_while(|row| !is_header(row));
    let header =
        rows.next().ok_or_else(|| Error::invalid("there is no row that names a column `time`"))?;
    let named = |kind: &'static str| {
        header.iter().enumerate().filter_map(move |(column, cell)| {
            let (own, name) = cell.split_once('_')?;
            own.eq_ignore_ascii_case(kind).then_some((name, column))
        })
    };
    let joint_names: Vec<_> = named(KINDS[0]).map(|own| own.0.to_owned()).collect();
    let mut columns: [Vec<usize>; 3] = Default::default();
    for (own, kind) in columns.iter_mut().zip(KINDS).filter(|own| named(own.1).next().is_some()) {
        own.extend(
            joint_names
                .iter()
                .filter_map(|name| named(kind).find(|own| own.0 == name))
                .map(|own| own.1),
        );
        ensure!(
            own.len() == joint_names.len() && own.len() == named(kind).count(),
            "the `{kind}_` columns do not name each joint once"
        );
    }
    let time = header.iter().position(|cell| cell.eq_ignore_ascii_case("time")).unwrap_or(0);
    let point = |row: &csv::StringRecord| {
        let line = row.position().map_or(0, csv::Position::line);
        let is_within = row.iter().skip(header.len()).all(str::is_empty);
        ensure!(is_within, "line {line} has more cells than there are columns");
        let cell = |&column: &usize| {
            let (text, line) = (
                row.get(column).unwrap_or_default(),
                row.position().map_or(0, csv::Position::line),
            );
            let text = if separator == b',' { text.to_owned() } else { text.replace(',', ".") };
            words::number(&text).map_err(|error| {
                error.within(format_args!("line {line}, column `{}`", &header[column]))
            })
        };
        let [positions, velocities, accelerations] =
            columns.each_ref().map(|own| own.iter().map(cell).collect::<Result<_>>());
        Ok((cell(&time)?, [positions?, velocities?, accelerations?]))
    };
    Ok(TrajectoryFile {
        has_rules: false,
        points: rows.map(point).collect::<Result<_>>()?,
        joint_names,
        ..Default::default()
    })
}
