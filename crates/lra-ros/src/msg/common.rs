//! The messages of ROS's own packages, and of `octomap_msgs` and `control_msgs`.

use std::time::{SystemTime, UNIX_EPOCH};

use lra_planner::Trajectory;
use lra_planner::nalgebra::{self, UnitQuaternion};

messages! {
    /// A `Duration` is the same.
    #[derive(Copy)]
    Time { sec: i32, nanosec: u32 }
    Header { stamp: Time, frame_id: String }
    ColorRgba { r: f32, g: f32, b: f32, a: f32 }
    /// ROS gives a message that has no fields one byte.
    Empty { unused: u8 }

    /// A `Point` is the same.
    #[derive(Copy)]
    Vector3 { x: f64, y: f64, z: f64 }
    Point32 { x: f32, y: f32, z: f32 }
    Polygon { points: Vec<Point32> }
    #[derive(Copy)]
    Quaternion { x: f64, y: f64, z: f64, w: f64 }
    #[derive(Copy)]
    Pose { position: Vector3, orientation: Quaternion }
    PoseStamped { header: Header, pose: Pose }
    Transform { translation: Vector3, rotation: Quaternion }
    TransformStamped { header: Header, child_frame_id: String, transform: Transform }
    /// An `Accel` is the same.
    Twist { linear: Vector3, angular: Vector3 }
    Wrench { force: Vector3, torque: Vector3 }

    SolidPrimitive { r#type: u8, dimensions: Vec<f64>, polygon: Polygon }
    MeshTriangle { vertex_indices: [u32; 3] }
    Mesh { triangles: Vec<MeshTriangle>, vertices: Vec<Vector3> }
    Plane { coef: [f64; 4] }
    Octomap { header: Header, binary: bool, id: String, resolution: f64, data: Vec<i8> }
    OctomapWithPose { header: Header, origin: Pose, octomap: Octomap }

    JointState {
        header: Header, name: Vec<String>, position: Vec<f64>, velocity: Vec<f64>, effort: Vec<f64>,
    }
    MultiDofJointState {
        header: Header, joint_names: Vec<String>, transforms: Vec<Transform>, twist: Vec<Twist>,
        wrench: Vec<Wrench>,
    }
    PointField { name: String, offset: u32, datatype: u8, count: u32 }
    PointCloud2 {
        header: Header, height: u32, width: u32, fields: Vec<PointField>, is_bigendian: bool,
        point_step: u32, row_step: u32, data: Vec<u8>, is_dense: bool,
    }

    JointTrajectoryPoint {
        positions: Vec<f64>, velocities: Vec<f64>, accelerations: Vec<f64>, effort: Vec<f64>,
        time_from_start: Time,
    }
    JointTrajectory { header: Header, joint_names: Vec<String>, points: Vec<JointTrajectoryPoint> }
    MultiDofJointTrajectoryPoint {
        transforms: Vec<Transform>, velocities: Vec<Twist>, accelerations: Vec<Twist>,
        time_from_start: Time,
    }
    MultiDofJointTrajectory {
        header: Header, joint_names: Vec<String>, points: Vec<MultiDofJointTrajectoryPoint>,
    }

    JointTolerance { name: String, position: f64, velocity: f64, acceleration: f64 }
    JointComponentTolerance {
        joint_name: String, component: u16, position: f64, velocity: f64, acceleration: f64,
    }
    FollowJointTrajectoryGoal {
        trajectory: JointTrajectory, multi_dof_trajectory: MultiDofJointTrajectory,
        path_tolerance: Vec<JointTolerance>, component_path_tolerance: Vec<JointComponentTolerance>,
        goal_tolerance: Vec<JointTolerance>, component_goal_tolerance: Vec<JointComponentTolerance>,
        goal_time_tolerance: Time,
    }
    FollowJointTrajectoryResult { error_code: i32, error_string: String }
}

impl Time {
    pub(crate) fn now() -> Self {
        let since = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self { sec: since.as_secs() as i32, nanosec: since.subsec_nanos() }
    }

    pub(crate) fn from_seconds(seconds: f64) -> Self {
        let nanoseconds = (seconds * 1e9).round() as u64;
        Self {
            sec: (nanoseconds / 1_000_000_000) as i32,
            nanosec: (nanoseconds % 1_000_000_000) as u32,
        }
    }

    pub(crate) fn seconds(self) -> f64 {
        f64::from(self.sec) + f64::from(self.nanosec) * 1e-9
    }

    /// How many seconds ago this was. A stamp before 2001 is unset or simulated, and has no age.
    pub(crate) fn age(self) -> Option<f64> {
        (self.sec > 1_000_000_000).then(|| Self::now().seconds() - self.seconds())
    }
}

impl Header {
    pub(crate) fn of(frame: &str) -> Self {
        Self { stamp: Time::default(), frame_id: frame.to_owned() }
    }
}

impl SolidPrimitive {
    pub(crate) const BOX: u8 = 1;
    pub(crate) const SPHERE: u8 = 2;
    pub(crate) const CYLINDER: u8 = 3;
    pub(crate) const CONE: u8 = 4;

    pub(crate) fn new(r#type: u8, dimensions: &[f64]) -> Self {
        Self { r#type, dimensions: dimensions.to_vec(), polygon: Polygon::default() }
    }
}

impl From<nalgebra::Vector3<f64>> for Vector3 {
    fn from(vector: nalgebra::Vector3<f64>) -> Self {
        Self { x: vector.x, y: vector.y, z: vector.z }
    }
}

impl From<lra_planner::Pose> for Pose {
    fn from(pose: lra_planner::Pose) -> Self {
        let [x, y, z, w]: [f64; 4] = pose.rotation.coords.into();
        Self { position: pose.translation.vector.into(), orientation: Quaternion { x, y, z, w } }
    }
}

impl From<lra_planner::Pose> for Transform {
    fn from(pose: lra_planner::Pose) -> Self {
        let Pose { position, orientation } = pose.into();
        Self { translation: position, rotation: orientation }
    }
}

impl Pose {
    /// As in MoveIt, an orientation of all zeros is no rotation.
    pub(crate) fn read(self) -> Result<lra_planner::Pose, String> {
        let (Vector3 { x, y, z }, turn) = (self.position, self.orientation);
        let turn = nalgebra::Quaternion::new(turn.w, turn.x, turn.y, turn.z);
        if ![x, y, z, turn.norm()].iter().all(|value| value.is_finite()) {
            return Err("a pose is not finite".to_owned());
        }
        let rotation = UnitQuaternion::try_new(turn, 1e-9).unwrap_or_default();
        Ok(lra_planner::Pose::from_parts([x, y, z].into(), rotation))
    }
}

impl From<&Trajectory> for JointTrajectory {
    fn from(trajectory: &Trajectory) -> Self {
        let points = trajectory.points.iter().map(|point| JointTrajectoryPoint {
            positions: point.positions.clone(),
            velocities: point.velocities.clone(),
            accelerations: point.accelerations.clone(),
            effort: Vec::new(),
            time_from_start: Time::from_seconds(point.time),
        });
        Self {
            header: Header::of(&trajectory.frame_id),
            joint_names: trajectory.joint_names.clone(),
            points: points.collect(),
        }
    }
}
