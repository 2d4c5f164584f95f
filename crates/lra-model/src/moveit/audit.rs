//! Holds the readers of planning scenes to the ledger of fields.

use std::path::Path;

use crate::fields::audit::{assert_complete, assert_fates};
use crate::fields::planning_scene::TABLES;
use crate::{MessageKind, Object, Pose, Robot, Scene, Shape};

/// The fields in the definitions of ROS 1 Noetic and of ROS 2 Humble to Kilted.
const PUBLISHED: &str = "
    PlanningScene: name robot_state robot_model_name fixed_frame_transforms \
        allowed_collision_matrix link_padding link_scale object_colors world is_diff
    RobotState: joint_state multi_dof_joint_state attached_collision_objects is_diff
    JointState: header name position velocity effort
    MultiDOFJointState: header joint_names transforms twist wrench
    AttachedCollisionObject: link_name object touch_links detach_posture weight
    TransformStamped: header child_frame_id transform
    AllowedCollisionMatrix: entry_names entry_values default_entry_names default_entry_values
    AllowedCollisionEntry: enabled
    LinkPadding: link_name padding
    LinkScale: link_name scale
    ObjectColor: id color
    PlanningSceneWorld: collision_objects octomap
    CollisionObject: header pose id type primitives primitive_poses meshes mesh_poses planes \
        plane_poses subframe_names subframe_poses operation
    SolidPrimitive: type dimensions polygon
    Polygon: points
    Mesh: triangles vertices
    MeshTriangle: vertex_indices
    Plane: coef
    OctomapWithPose: header origin octomap
    Octomap: header binary id resolution data
    Header: seq stamp frame_id
    Pose: position orientation";

const SAMPLE: &str = "
name: cell
robot_model_name: arm
robot_state:
  joint_state: {name: [lift], position: [0.25], velocity: [0.125], effort: []}
  multi_dof_joint_state: {joint_names: [stand], transforms: [{translation: [0, 0, 1]}], twist: []}
  attached_collision_objects:
  - link_name: palm
    touch_links: [left]
    weight: 0
    object: {id: can, header: {frame_id: palm}, primitives: [{type: 2, dimensions: [0.03]}]}
  - {object: {id: can, operation: remove}}
  is_diff: no
fixed_frame_transforms:
- {header: {frame_id: turned}, child_frame_id: map, transform: {rotation: [0, 0, 1, 0]}}
- {header: {frame_id: bench}, child_frame_id: map, transform: {translation: [2, 0, 0]}}
allowed_collision_matrix:
  entry_names: [boom, tray]
  entry_values: [{enabled: [0, 1]}, {enabled: [1, 0]}]
  default_entry_names: [left]
  default_entry_values: [true]
link_padding: [{link_name: boom, padding: 0.01}]
link_scale: [{link_name: base, scale: 1}]
object_colors: [{id: tray, color: [1, 0, 0, 1]}]
world:
  collision_objects:
  - header: {frame_id: map, seq: 1}
    id: tray
    type: {}
    pose: {position: [1, 0, 0], orientation: [0, 0, 0, 1]}
    primitives:
    - {type: cone, dimensions: [0.1, 0.2]}
    - {type: prism, dimensions: [1], polygon: {points: [[0, 0, 0], [3, 0, 0], [0, 1, 0]]}}
    primitive_poses: []
    meshes:
    - {triangles: [{vertex_indices: [0, 1, 2]}], vertices: [[0, 0, 0], [4, 0, 0], [0, 1, 0], [0, 0, 1]]}
    - {resource: 'DATA/wedge.stl', dimensions: [1, 1, 1]}
    mesh_poses: []
    planes: [{coef: [0, 0, 1, 5]}]
    plane_poses: []
    subframe_names: [handle]
    subframe_poses: [{position: [0, 0, 6]}]
  - {id: cup, primitives: [{type: 2, dimensions: [1]}], operation: add}
  octomap: {octomap: {resolution: 0.0625, id: OcTree, data: [0, 0, 0, 64, 0]}}
is_diff: false";

#[rustfmt::skip]
const PROBES: &[(&str, &str, &str)] = &[
    ("PlanningScene.name", "name: cell", "name: room"),
    ("PlanningScene.robot_model_name", "name: arm", "name: leg"),
    ("PlanningScene.is_diff", "is_diff: false", "is_diff: true"),
    ("PlanningScene.robot_state RobotState.joint_state JointState.position", "0.25", "0.5"),
    ("RobotState.is_diff", "is_diff: no", "is_diff: yes"),
    ("JointState.name", "[lift]", "[wrist]"),
    ("JointState.velocity", "0.125", "0.5"),
    ("JointState.acceleration", "effort: []", "acceleration: [2]"),
    ("JointState.header JointState.effort", "effort: []", "effort: [1], header: {frame_id: a}"),
    ("RobotState.multi_dof_joint_state MultiDOFJointState.transforms Pose.translation", "[0, 0, 1]}], twist", "[0, 0, 2]}], twist"),
    ("MultiDOFJointState.header", "twist: []", "header: {frame_id: turned}"),
    ("MultiDOFJointState.joint_names", "[stand]", "[trolley]"),
    ("MultiDOFJointState.twist MultiDOFJointState.wrench", "twist: []", "twist: [{linear: {x: 1}}], wrench: [{force: {x: 1}}]"),
    ("RobotState.attached_collision_objects AttachedCollisionObject.object", "0.03", "0.04"),
    ("AttachedCollisionObject.link_name", "link_name: palm", "link_name: boom"),
    ("AttachedCollisionObject.touch_links", "touch_links: [left]", "touch_links: []"),
    ("AttachedCollisionObject.weight AttachedCollisionObject.detach_posture", "weight: 0", "weight: 2\n    detach_posture: {joint_names: [finger]}"),
    ("PlanningScene.fixed_frame_transforms TransformStamped.transform Pose.rotation", "[0, 0, 1, 0]", "[0, 1, 0, 0]"),
    ("TransformStamped.header", "frame_id: bench", "frame_id: desk"),
    ("TransformStamped.child_frame_id", "bench}, child_frame_id: map", "bench}, child_frame_id: turned"),
    ("PlanningScene.allowed_collision_matrix AllowedCollisionMatrix.entry_names", "[boom, tray]", "[boom, cup]"),
    ("AllowedCollisionMatrix.entry_values AllowedCollisionEntry.enabled", "[0, 1]}, {enabled: [1, 0]", "[0, 0]}, {enabled: [0, 0]"),
    ("AllowedCollisionMatrix.default_entry_names", "names: [left]", "names: [cup]"),
    ("AllowedCollisionMatrix.default_entry_values", "[true]", "[false]"),
    ("PlanningScene.link_padding LinkPadding.padding", "0.01", "0.02"),
    ("LinkPadding.link_name", "link_name: boom", "link_name: base"),
    ("PlanningScene.link_scale LinkScale.link_name", "link_name: base", "link_name: boom"),
    ("LinkScale.scale", "scale: 1}", "scale: 2}"),
    ("PlanningScene.object_colors ObjectColor.id", "{id: tray", "{id: cup"),
    ("ObjectColor.color", "[1, 0, 0, 1]", "[0, 1, 0, 1]"),
    ("PlanningScene.world PlanningSceneWorld.collision_objects CollisionObject.id", "id: cup", "id: mug"),
    ("CollisionObject.header Header.frame_id", "map, seq", "bench, seq"),
    ("Header.seq Header.stamp", "seq: 1", "seq: 2, stamp: {sec: 9}"),
    ("CollisionObject.type", "type: {}", "type: {key: tray, db: kitchen}"),
    ("CollisionObject.pose Pose.position", "position: [1, 0, 0]", "position: [2, 0, 0]"),
    ("Pose.orientation", "orientation: [0, 0, 0, 1]", "orientation: [1, 0, 0, 1]"),
    ("CollisionObject.primitives SolidPrimitive.type", "cone", "cylinder"),
    ("SolidPrimitive.dimensions", "[0.1, 0.2]", "[0.2, 0.1]"),
    ("SolidPrimitive.polygon Polygon.points", "[3, 0, 0]", "[2, 0, 0]"),
    ("CollisionObject.primitive_poses", "primitive_poses: []", "primitive_poses: [{position: [1, 0, 0]}]"),
    ("CollisionObject.mesh_poses", "mesh_poses: []", "mesh_poses: [{position: [1, 0, 0]}]"),
    ("CollisionObject.plane_poses", "plane_poses: []", "plane_poses: [{position: [0, 0, 1]}]"),
    ("CollisionObject.meshes Mesh.triangles MeshTriangle.vertex_indices", "[0, 1, 2]", "[0, 1, 3]"),
    ("Mesh.vertices", "[4, 0, 0]", "[5, 0, 0]"),
    ("Mesh.resource", "resource: 'DATA/wedge.stl', dimensions: [1, 1, 1]", "vertices: []"),
    ("Mesh.dimensions", "[1, 1, 1]", "[1, 2, 1]"),
    ("CollisionObject.planes Plane.coef", "1, 5]", "1, 6]"),
    ("CollisionObject.subframe_names", "[handle]", "[rim]"),
    ("CollisionObject.subframe_poses", "[0, 0, 6]", "[0, 0, 7]"),
    ("CollisionObject.operation", "operation: add", "operation: remove"),
    ("PlanningSceneWorld.octomap OctomapWithPose.origin", "{octomap: {res", "{origin: {position: {x: 1}}, octomap: {res"),
    ("OctomapWithPose.header", "{octomap: {res", "{header: {frame_id: palm}, octomap: {res"),
    ("Octomap.header", "{resolution", "{header: {frame_id: palm}, resolution"),
    ("OctomapWithPose.octomap Octomap.resolution", "resolution: 0.0625", "resolution: 0.5"),
    ("Octomap.binary", "data: [0, 0, 0, 64, 0]", "binary: true, data: [2, 0]"),
    ("Octomap.id", "OcTree, data: [0, 0, 0, 64, 0]", "ColorOcTree, data: [0, 0, 0, -64, 9, 9, 9, 0]"),
    ("Octomap.data", "0, 64, 0]", "0, -64, 0]"),
];

#[test]
fn each_published_field_is_listed() {
    assert_complete(TABLES, PUBLISHED);
}

#[test]
fn each_field_meets_its_fate() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let robot = Robot::loader(data.join("arm.urdf")).srdf(data.join("arm.srdf")).load().unwrap();
    assert_fates(TABLES, SAMPLE, PROBES, |text| {
        let text = text.replace("DATA", &data.to_string_lossy());
        let message: serde_yaml::Value = serde_yaml::from_str(&text).unwrap();
        let mut scene = Scene::default();
        scene.objects.push(Object::new("earlier", Shape::Plane, Pose::identity()));
        scene.apply(&robot, MessageKind::PlanningScene, &message).map(|_| scene)
    });
}
