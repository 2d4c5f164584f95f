//! A robot that is prepared for collision checks.

use std::path::PathBuf;
use std::sync::Arc;

use lra_planner::CollisionModel;
use lra_planner::model::RobotBuilder;
use pyo3::prelude::*;

use crate::convert::fields;
use crate::error::Result;
use crate::results::Fields;
use crate::stored;

#[pyclass(frozen, module = "lra._native")]
pub(crate) struct Robot(pub Arc<CollisionModel>);

impl Robot {
    pub(crate) fn prepare(robot: lra_planner::Robot) -> Result<Self> {
        Ok(Self(Arc::new(CollisionModel::new(robot).map_err(lra_planner::Error::from)?)))
    }
}

#[pymethods]
impl Robot {
    #[staticmethod]
    fn load(
        py: Python,
        urdf: PathBuf,
        srdf: Option<PathBuf>,
        joint_limits: Option<PathBuf>,
        package_dirs: Vec<PathBuf>,
        xacro_args: Vec<(String, String)>,
        hard_limits: bool,
    ) -> Result<Self> {
        let loader = lra_planner::Robot::loader(urdf).hard_limits(hard_limits);
        let loader = srdf.iter().fold(loader, |loader, file| loader.srdf(file));
        let loader = joint_limits.iter().fold(loader, |loader, file| loader.joint_limits(file));
        let loader = package_dirs.iter().fold(loader, |loader, dir| loader.package_dir(dir));
        let loader =
            xacro_args.iter().fold(loader, |loader, (name, value)| loader.xacro_arg(name, value));
        py.detach(|| Self::prepare(loader.load()?))
    }

    #[staticmethod]
    fn from_strings(
        py: Python,
        urdf: &str,
        srdf: Option<&str>,
        joint_limits: Option<&str>,
        package_dirs: Vec<PathBuf>,
        hard_limits: bool,
    ) -> Result<Self> {
        let builder = RobotBuilder::from_text(urdf).hard_limits(hard_limits);
        let builder = srdf.into_iter().fold(builder, RobotBuilder::srdf);
        let builder = joint_limits.into_iter().fold(builder, RobotBuilder::joint_limits);
        let builder = package_dirs.iter().fold(builder, RobotBuilder::package_dir);
        py.detach(|| Self::prepare(builder.build()?))
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> Result<Self> {
        py.detach(|| Self::prepare(stored::from_bytes(bytes)?))
    }

    fn to_bytes(&self, py: Python) -> Result<Vec<u8>> {
        py.detach(|| stored::to_bytes(self.0.robot()))
    }

    /// The text of a proposed SRDF, and its warnings.
    fn propose_srdf(&self, py: Python, file: Option<PathBuf>) -> Result<(String, Vec<String>)> {
        py.detach(|| {
            let srdf = lra_planner::Srdf::propose(&self.0);
            let text = srdf.to_string();
            file.map(|file| lra_planner::model::write_atomically(file, &text)).transpose()?;
            Ok((text, srdf.warnings().to_vec()))
        })
    }

    /// The attributes of an `lra.Robot`.
    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Fields<'py>> {
        let robot = self.0.robot();
        let joints = || robot.variables().iter();
        let name = |&variable: &usize| &robot.variables()[variable].name;
        let groups = robot
            .groups()
            .iter()
            .map(|group| (&group.name, group.variables.iter().map(name).collect::<Vec<_>>()));
        let limits = joints().map(|joint| joint.limits.unwrap_or((-f64::INFINITY, f64::INFINITY)));
        Ok(fields!(py, {
            "name": robot.name(),
            "joint_names": joints().map(|joint| &joint.name).collect::<Vec<_>>(),
            "link_names": robot.links().iter().map(|link| &link.name).collect::<Vec<_>>(),
            "limits": limits.collect::<Vec<_>>(),
            "groups": groups.collect::<Vec<_>>(),
            "state_names": robot.named_states().iter().map(|state| &state.name).collect::<Vec<_>>(),
            "warnings": robot.warnings(),
        }))
    }
}
