//! A goal's constraints on links, read against the robot and the scene.

use std::f64::consts::{FRAC_PI_2, PI};

use lra_model::constraint::{
    Constraints, OrientationConstraint, OrientationTolerance, PositionConstraint, Region,
};
use lra_model::{PlannedJoints, Pose, Shape};
use nalgebra::{Point3, Vector6};

use super::aim::{Place, Turn};
use super::chain::{Chain, Twist};
use crate::error::Error;
use crate::workspace::Workspace;

/// The metres that a miss of one radian counts as.
const LEVER: f64 = 0.3;

/// Where one link must be in one frame, how it must be turned there, or both.
pub(super) struct Target<'a> {
    pub name: String,
    link: Chain<'a>,
    frame: Chain<'a>,
    pub position: Option<PositionConstraint>,
    pub orientation: Option<OrientationConstraint>,
}

/// What one descent asks of a target.
#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    target: &'a Target<'a>,
    place: Option<Place<'a>>,
    turn: Option<Turn<'a>>,
}

impl<'a> Target<'a> {
    /// The targets that hold all the constraints on links.
    pub(super) fn all(
        workspace: &mut Workspace<'a>,
        planned: &PlannedJoints,
        constraints: Constraints,
        what: &str,
    ) -> Result<Vec<Self>, Error> {
        let (mut targets, mut orientations) = (Vec::new(), constraints.orientations);
        for position in constraints.positions {
            let PositionConstraint { link, frame, .. } = &position;
            let alike =
                orientations.iter().position(|own| (&own.link, &own.frame) == (link, frame));
            let target = Self::new(workspace, planned, link.as_deref(), frame.as_deref(), what)?;
            let orientation = alike.map(|at| orientations.remove(at));
            targets.push(Self { position: Some(position), orientation, ..target });
        }
        for own in orientations {
            let target =
                Self::new(workspace, planned, own.link.as_deref(), own.frame.as_deref(), what)?;
            targets.push(Self { orientation: Some(own), ..target });
        }
        // What a caller gives may be a little off unit length.
        for own in targets.iter_mut().filter_map(|target| target.orientation.as_mut()) {
            own.orientation.renormalize();
            own.axes.renormalize();
        }
        Ok(targets)
    }

    fn new(
        workspace: &mut Workspace<'a>,
        planned: &PlannedJoints,
        link: Option<&str>,
        frame: Option<&str>,
        what: &str,
    ) -> Result<Self, Error> {
        let Workspace { robot, problem, scene, .. } = *workspace;
        let (carrier, pose) = match link {
            Some(name) => scene.carried_frame(robot, name)?,
            None => (planned.tip()?, Pose::identity()),
        };
        let name = link.unwrap_or(&robot.links()[carrier.index()].name).to_owned();
        let link = Chain::new(robot, problem, Some(carrier), pose);
        let (carrier, pose) =
            frame.map(|own| scene.frame(robot, own)).transpose()?.unwrap_or_default();
        let pose = if carrier.is_some() { pose } else { scene.world_from_base.inv_mul(&pose) };
        let mut chain = Chain::new(robot, problem, carrier, pose);
        if let Some(frame) = frame.filter(|_| chain.moves() && chain.is_one_body_with(&link)) {
            workspace.warnings.push(format!(
                "the frame `{frame}` moves as one with `{name}`, so {what} is placed by where that \
                 frame starts"
            ));
            chain = chain.fixed_at(&problem.start());
        }
        Ok(Self { name, link, frame: chain, position: None, orientation: None })
    }

    /// A link, an attached object or a subframe in the world, of which nothing is asked yet.
    pub(super) fn of_link(workspace: &Workspace<'a>, name: &str) -> Result<Self, Error> {
        let Workspace { robot, problem, scene, .. } = *workspace;
        let (carrier, pose) = scene.carried_frame(robot, name)?;
        let link = Chain::new(robot, problem, Some(carrier), pose);
        let frame = Chain::new(robot, problem, None, scene.world_from_base.inverse());
        Ok(Self { name: name.to_owned(), link, frame, position: None, orientation: None })
    }

    /// A target for each path constraint on a link, with this share of the room for its angles.
    pub(super) fn of_path(workspace: &Workspace<'a>, share: f64) -> Result<Vec<Self>, Error> {
        let Workspace { robot, problem, scene, .. } = *workspace;
        let framed = |link: &Option<String>, frame: &Option<String>| -> Result<Self, Error> {
            let mut target = Self::of_link(workspace, link.as_deref().unwrap_or_default())?;
            if let Some((carrier, pose)) =
                frame.as_ref().map(|own| scene.frame(robot, own)).transpose()?
            {
                let pose =
                    if carrier.is_some() { pose } else { scene.world_from_base.inv_mul(&pose) };
                target.frame = Chain::new(robot, problem, carrier, pose);
            }
            Ok(target)
        };
        let Constraints { positions, orientations, .. } = &problem.rules.constraints;
        let placed = positions
            .iter()
            .map(|own| Ok(Self { position: Some(own.clone()), ..framed(&own.link, &own.frame)? }));
        let turned = orientations.iter().cloned().map(|mut own| {
            own.tolerance =
                own.tolerance.map(|angle| if angle < FRAC_PI_2 { share * angle } else { angle });
            let target = framed(&own.link, &own.frame)?;
            Ok(Self { orientation: Some(own), ..target })
        });
        placed.chain(turned).collect()
    }

    /// This pose in its frame, or only its position unless it `is_turned`.
    pub(super) fn at(&self, pose: &Pose, is_turned: bool) -> Aim<'_> {
        let place = Some(Place::At(pose.translation.vector.into()));
        Aim { target: self, place, turn: is_turned.then_some(Turn::To(pose.rotation)) }
    }

    /// Whether the planned joint at this place has a bearing on it.
    pub(super) fn is_moved_by(&self, place: usize) -> bool {
        self.link.is_moved_by(place) || self.frame.is_moved_by(place)
    }

    /// `frame_from_link`.
    pub(super) fn pose(&self, state: &[f64]) -> Pose {
        self.frame.pose(state).inv_mul(&self.link.pose(state))
    }

    pub(super) fn is_met_by(&self, pose: &Pose) -> bool {
        self.position.as_ref().is_none_or(|own| own.is_met_by(pose))
            && self.orientation.as_ref().is_none_or(|own| own.is_met_by(pose))
    }

    /// The metres and radians to go: to the goal itself where it has a plain tolerance, and else to
    /// its region or its range of angles.
    pub(super) fn misses(&self, pose: &Pose) -> [f64; 2] {
        let metres = self.position.as_ref().map(|own| match own.regions[..] {
            [Region { shape: Shape::Sphere { .. }, pose: centre, .. }] => {
                ((pose * Point3::from(own.offset)).coords - centre.translation.vector).norm()
            }
            _ => own.miss(pose),
        });
        let radians = self.orientation.as_ref().map(|own| match own.tolerance {
            OrientationTolerance::Angle(_) => own.angles(&pose.rotation).norm(),
            _ => own.miss(pose),
        });
        [metres, radians].map(Option::unwrap_or_default)
    }

    /// The size of its tolerances, in metres and radians together.
    pub(super) fn room(&self) -> f64 {
        let regions = self.position.iter().flat_map(|own| &own.regions);
        let metres = regions.filter_map(|own| own.shape.extent()).map(|sides| sides.max() / 2.0);
        let radians = self.orientation.as_ref().map_or(0.0, |own| match own.tolerance {
            OrientationTolerance::Angle(radians) => radians,
            OrientationTolerance::Axes(axes) => axes.radians.into_iter().fold(0.0, f64::max),
            _ => PI,
        });
        metres.fold(0.0, f64::max) + radians.min(PI)
    }

    /// One of its regions, at random.
    pub(super) fn region(&self, rng: &mut fastrand::Rng) -> Option<&Region> {
        match &self.position.as_ref()?.regions[..] {
            [only] => Some(only),
            regions => rng.choice(regions),
        }
    }

    /// The region's centre, and the orientation itself.
    pub(super) fn preferred(&self, region: Option<&Region>) -> Aim<'_> {
        let place = region.map(|own| Place::At(own.pose.translation.vector.into()));
        Aim { target: self, place, turn: self.orientation.as_ref().map(Turn::preferred) }
    }

    /// A random pose that meets it.
    pub(super) fn random(&self, region: Option<&Region>, rng: &mut fastrand::Rng) -> Aim<'_> {
        let place = region.map(|own| Place::random(own, rng));
        Aim {
            target: self,
            place,
            turn: self.orientation.as_ref().map(|own| Turn::random(own, rng)),
        }
    }

    /// Any pose that meets it.
    pub(super) fn within<'s>(&'s self, region: Option<&'s Region>) -> Aim<'s> {
        let turn = self.orientation.as_ref().map(Turn::within);
        Aim { target: self, place: region.map(Place::Within), turn }
    }
}

impl Aim<'_> {
    /// The same, with the orientation left free.
    pub(super) fn unturned(self) -> Self {
        Self { turn: None, ..self }
    }

    /// The metres and radians to go, together.
    pub(super) fn distance(&self, pose: &Pose) -> f64 {
        let metres = self.place.map_or(0.0, |own| own.miss(&(pose * self.offset())).0.norm());
        metres + self.turn.map_or(0.0, |own| own.miss(&pose.rotation).0.norm())
    }

    /// The weighted miss in `state`. `column` gets the way that each planned joint reduces it.
    /// `twists` is scratch space, with a place for each.
    pub(super) fn linearise(
        &self,
        state: &[f64],
        twists: &mut [Twist],
        mut column: impl FnMut(usize, Vector6<f64>),
    ) -> Vector6<f64> {
        twists.fill(Twist::default());
        let root_from_link = self.target.link.add_twists(state, 1.0, twists);
        let root_from_frame = self.target.frame.add_twists(state, -1.0, twists);
        let (pose, point) =
            (root_from_frame.inv_mul(&root_from_link), root_from_link * self.offset());
        let frame_from_root = root_from_frame.rotation.inverse().to_rotation_matrix();
        let (shift, of_shift) =
            self.place.map(|own| own.miss(&(pose * self.offset()))).unwrap_or_default();
        let (turn, of_turn) = self.turn.map(|own| own.miss(&pose.rotation)).unwrap_or_default();
        let (of_velocity, of_spin) =
            (of_shift * frame_from_root, of_turn * frame_from_root * LEVER);
        for (place, Twist { velocity, spin }) in twists.iter().enumerate() {
            let (top, bottom) =
                (of_velocity * (velocity + spin.cross(&point.coords)), of_spin * spin);
            column(place, Vector6::new(top.x, top.y, top.z, bottom.x, bottom.y, bottom.z));
        }
        let turn = turn * LEVER;
        Vector6::new(shift.x, shift.y, shift.z, turn.x, turn.y, turn.z)
    }

    fn offset(&self) -> Point3<f64> {
        self.target.position.as_ref().map(|own| own.offset).unwrap_or_default().into()
    }
}
