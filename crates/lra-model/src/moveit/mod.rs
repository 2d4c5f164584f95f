//! MoveIt's files. Messages are read as Robowflex writes them and as `ros2 topic echo` prints them.

#[cfg(test)]
mod audit;
mod frames;
mod goals;
mod load;
mod matrix;
mod message;
mod objects;
mod octomap;
mod request;
mod rviz;
mod scene;
mod shapes;
mod state;

use nalgebra::UnitQuaternion;

pub(crate) use self::frames::Frames;
pub use self::message::MessageKind;
pub(crate) use self::octomap::scene_of_octomap;
pub(crate) use self::request::{current_state, read_request};
pub(crate) use self::rviz::{is_rviz_scene, read_rviz_scene};
pub(crate) use self::scene::{is_scene, read_scene, scene_warnings};
use crate::fields::planning_scene::POSE;
use crate::yaml::{Data, Node};
use crate::{Pose, Result, pose, words};

/// A `Pose` or a `Transform`.
fn read_pose(node: Node) -> Result<Pose> {
    POSE.check(node)?;
    for [first, second] in [["position", "translation"], ["orientation", "rotation"]] {
        if let Some(spare) = node.get(first).and(node.get(second)) {
            return Err(spare.invalid(format!("this cannot stand beside `{first}`")));
        }
    }
    let position = node.get("position").or(node.get("translation"));
    let position = position.map(|position| position.components("x y z")).transpose()?;
    let rotation =
        node.get("orientation").or(node.get("rotation")).map(read_rotation).transpose()?;
    node.check(pose::new(position.unwrap_or_default(), rotation.unwrap_or_default()))
}

fn read_rotation(node: Node) -> Result<UnitQuaternion<f64>> {
    let mut parts = node.components("x y z w")?;
    if node.is_map() && node.get("w").is_none() {
        // The default of the message.
        parts[3] = 1.0;
    }
    node.check(rotation(parts))
}

/// In ROS 1 an orientation that was never set is all zeros, and MoveIt takes that for no rotation.
fn rotation(parts: [f64; 4]) -> Result<UnitQuaternion<f64>> {
    if parts == [0.0; 4] { Ok(UnitQuaternion::identity()) } else { pose::rotation(parts) }
}

/// The position in `names` of a constant given by name, by number, or as a byte in a string.
fn constant(node: Node, names: &[&str]) -> Result<usize> {
    let text = match node.data() {
        Data::Integer(number) => number.to_string(),
        _ => node.id()?,
    };
    let number = match text.trim_end().as_bytes() {
        [byte @ 0..=8] => Some(usize::from(*byte)),
        [b'A', second, b'=', b'='] => b"AQgw".iter().position(|base64| base64 == second),
        _ => text.parse().ok(),
    };
    let found = number.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(&text)));
    found.filter(|&at| names.get(at).is_some_and(|name| !name.is_empty())).ok_or_else(|| {
        node.place(words::unknown("value", &text, names.iter().copied().filter(|n| !n.is_empty())))
    })
}

/// Two lists of a message that go together, item by item.
fn paired<'a>(node: Node<'a>, first: &str, second: &str) -> Result<Vec<(Node<'a>, Node<'a>)>> {
    let (firsts, seconds) = (node.items(first)?, node.items(second)?);
    if firsts.len() != seconds.len() {
        let (a, b) = (firsts.len(), seconds.len());
        return Err(node.invalid(format!("`{first}` has {a} items, but `{second}` has {b}")));
    }
    Ok(firsts.into_iter().zip(seconds).collect())
}
