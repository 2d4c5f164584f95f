//! Where the camera begins: with everything in frame, and on a side from which the motion is seen.

use std::f64::consts::TAU;

use lra_planner::model::Geometry;
use lra_planner::nalgebra::{Point3, Vector3};
use lra_planner::{Pose, Shape};

use crate::Layer;
use crate::session::Session;

/// The vertical field of view, in radians.
pub(crate) const FIELD_OF_VIEW: f64 = 0.56;
/// The share of the picture that the scene fills.
const FILL: f64 = 0.93;
/// The elevations that are tried, and how many azimuths for each.
const ELEVATIONS: [f64; 3] = [0.33, 0.6, 0.9];
const AZIMUTHS: u32 = 24;
/// Only this many of the shapes nearest the robot count as hiding it.
const MOST_SCREENS: usize = 400;

/// The side from which the camera looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Direction {
    azimuth: f64,
    elevation: f64,
}

impl Direction {
    pub(crate) fn new(azimuth: f64, elevation: f64) -> Option<Self> {
        let direction = Self { azimuth, elevation: elevation.clamp(-1.55, 1.55) };
        (azimuth.is_finite() && elevation.is_finite()).then_some(direction)
    }

    /// The picture's right and up, and the way toward the camera.
    pub(crate) fn axes(self) -> [Vector3<f64>; 3] {
        let ((y, x), (z, level)) = (self.azimuth.sin_cos(), self.elevation.sin_cos());
        let (right, back) = (Vector3::new(-y, x, 0.0), Vector3::new(x * level, y * level, z));
        [right, back.cross(&right), back]
    }
}

/// A box around a shape, or around points.
#[derive(Clone, Copy, Debug)]
struct Block {
    world_from_block: Pose,
    low: Point3<f64>,
    high: Point3<f64>,
    is_solid: bool,
}

impl Block {
    fn around(world_from_block: Pose, points: &[Point3<f64>]) -> Option<Self> {
        let first = *points.first()?;
        let low = points.iter().fold(first, |low, point| low.inf(point));
        let high = points.iter().fold(first, |high, point| high.sup(point));
        Some(Self { world_from_block, low, high, is_solid: true })
    }

    fn of(world_from_body: &Pose, geometry: &Geometry) -> Option<Self> {
        let pose = world_from_body * geometry.pose;
        match &geometry.shape {
            Shape::Mesh(mesh) => Self::around(pose, mesh.vertices()),
            Shape::Points(cloud) => {
                Some(Self { is_solid: false, ..Self::around(pose, cloud.points())? })
            }
            shape => {
                let corner = Point3::from(shape.extent()? / 2.0);
                Self::around(pose, &[-corner, corner])
            }
        }
    }

    fn centre(&self) -> Point3<f64> {
        self.world_from_block * self.low.lerp(&self.high, 0.5)
    }

    fn corners(&self) -> [Point3<f64>; 8] {
        std::array::from_fn(|corner| {
            let end = |axis: usize| [self.low, self.high][corner >> axis & 1][axis];
            self.world_from_block * Point3::new(end(0), end(1), end(2))
        })
    }

    /// Whether the ray from a point outside it meets it.
    fn hides(&self, point: &Point3<f64>, toward: &Vector3<f64>) -> bool {
        let point = self.world_from_block.inverse_transform_point(point);
        let toward = self.world_from_block.inverse_transform_vector(toward);
        let [a, b] = [self.low, self.high].map(|end| (end - point).component_div(&toward));
        let (enters, leaves) = (a.inf(&b).max(), a.sup(&b).min());
        0.0 < enters && enters <= leaves
    }
}

/// What the picture must hold.
pub(crate) struct Subject {
    points: Vec<Point3<f64>>,
    pub centre: Point3<f64>,
    pub radius: f64,
    /// The height of the floor: 0, unless something lies below that or all is far above it.
    pub floor: f64,
    /// The points that matter most, in sets that matter alike, and the shapes that may hide them.
    sights: Vec<Vec<Point3<f64>>>,
    screens: Vec<Block>,
}

impl Subject {
    pub(crate) fn of(session: &Session) -> Self {
        let (scene, robot) = (&session.scene_now, session.robot());
        let links = |state: &[f64]| -> Vec<Block> {
            let poses = session.link_poses(state);
            let carried = scene.attached.iter().filter_map(|held| {
                let link = poses.get(robot.link_id(&held.link)?.index())?;
                Some((link * held.object.pose, &held.object.geometry))
            });
            blocks(poses.iter().copied().zip(&session.looks).chain(carried))
        };
        let obstacles = blocks(scene.objects.iter().map(|object| (object.pose, &object.geometry)));
        let (now, goal) = (links(&session.state), links(session.goal().unwrap_or(&session.state)));
        let goal_poses = session.query.poses.iter().map(|marker| marker.0);
        let trace: Vec<_> = session.outcome.traces.concat().into_iter().chain(goal_poses).collect();

        let mut points: Vec<_> = obstacles.iter().chain(&now).flat_map(Block::corners).collect();
        let lowest = points.iter().map(|point| point.z).fold(f64::INFINITY, f64::min);
        points.extend(goal.iter().flat_map(Block::corners).chain(trace.iter().copied()));
        if session.layers.contains(&Layer::Search) {
            points.extend(session.outcome.search.iter().flat_map(|(trace, _)| trace));
        }
        for step in 1..12 {
            let state = session.outcome.motion.at(session.duration() * f64::from(step) / 12.0);
            points.extend(state.iter().flat_map(|at| links(&at.0)).flat_map(|b| b.corners()));
        }
        let base = Point3::from(scene.world_from_base.translation.vector);
        points.push(base);
        let centre = Block::around(Pose::identity(), &points).map_or(base, |all| all.centre());
        let radius = points.iter().map(|point| (point - centre).norm()).fold(0.0, f64::max);
        let radius = if radius > 1e-6 { radius } else { 1.0 };
        let floor = if (0.0..2.0 * radius).contains(&lowest) { 0.0 } else { lowest.min(base.z) };

        let centres = |blocks: &[Block]| blocks.iter().map(Block::centre).collect::<Vec<_>>();
        let marked = session.marked.iter().filter_map(|name| robot.link_id(name));
        let poses = session.link_poses(&session.state);
        let marked = blocks(marked.map(|link| (poses[link.index()], &session.looks[link.index()])));
        let thinned = trace.iter().step_by(trace.len().div_ceil(40).max(1)).copied().collect();
        let end = trace.last().into_iter().copied().collect();
        let sights = vec![centres(&now), centres(&goal), thinned, end, centres(&marked)];

        let mut screens: Vec<_> = obstacles.into_iter().filter(|block| block.is_solid).collect();
        let remoteness = |block: &Block| (block.centre() - base).norm();
        screens.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        screens.truncate(MOST_SCREENS);
        let stays = |(now, goal): (&Block, &Block)| (now.centre() == goal.centre()).then_some(*now);
        screens.extend(now.iter().zip(&goal).filter_map(stays));
        Self { points, centre, radius, floor, sights, screens }
    }

    /// The side from which the least is hidden or foreshortened. A low camera is preferred.
    pub(crate) fn best_direction(&self) -> Direction {
        let merit = |direction: &Direction| {
            let [right, _, back] = direction.axes();
            let is_seen = |point: &&Point3<f64>| {
                let toward = self.centre + back * 3.5 * self.radius - *point;
                !self.screens.iter().any(|screen| screen.hides(point, &toward))
            };
            let share = |set: &Vec<_>| set.iter().filter(is_seen).count() as f64 / set.len() as f64;
            let seen: f64 = self.sights.iter().filter(|set| !set.is_empty()).map(share).sum();
            let across = self.sights.iter().flatten().map(|p| (p - self.centre).dot(&right));
            let width = across.clone().fold(0.0, f64::max) - across.fold(0.0, f64::min);
            // Rooms are built along the axes, and look flat from straight ahead.
            let slant = (2.0 * direction.azimuth).sin().abs();
            seen + 0.5 * width / self.radius + 0.15 * slant - 0.8 * direction.elevation
        };
        let directions = ELEVATIONS.into_iter().flat_map(|elevation| {
            let azimuth = |step| TAU * f64::from(step) / f64::from(AZIMUTHS);
            (0..AZIMUTHS).map(move |step| Direction { azimuth: azimuth(step), elevation })
        });
        let best = directions.map(|d| (merit(&d), d)).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(Direction { azimuth: 0.0, elevation: 0.0 }, |best| best.1)
    }

    /// The camera's place and the point that it orbits, for a picture with this ratio of width to
    /// height, of which the share `covered` on the left is hidden.
    pub(crate) fn fit(&self, direction: Direction, aspect: f64, covered: f64) -> [Point3<f64>; 2] {
        let [right, up, back] = direction.axes();
        let half = (FIELD_OF_VIEW / 2.0).tan();
        let free = half * aspect * (1.0 - covered) * FILL;
        // Along one axis of the picture: push its two bounding planes, of these slopes, against the
        // points. The camera may stand where they cross, or farther back along their middle.
        let crossing = |axis: Vector3<f64>, middle: f64, spread: f64| {
            let (low, high) = (middle - spread, middle + spread);
            let offsets = |slope: f64| {
                self.points.iter().map(move |p| (p - self.centre).dot(&(axis + back * slope)))
            };
            let least = offsets(low).fold(f64::INFINITY, f64::min);
            let most = offsets(high).fold(f64::NEG_INFINITY, f64::max);
            ((most - least) / (high - low), move |depth| least.midpoint(most) - middle * depth)
        };
        let (x_depth, x) = crossing(right, half * aspect * covered, free);
        let (y_depth, y) = crossing(up, 0.0, half * FILL);
        let depth = x_depth.max(y_depth).max(1.2 * self.radius);
        let target = self.centre + right * x(depth) + up * y(depth);
        [target + back * depth, target]
    }
}

fn blocks<'a>(bodies: impl Iterator<Item = (Pose, &'a Vec<Geometry>)>) -> Vec<Block> {
    let of = |(pose, shapes): (Pose, &'a Vec<Geometry>)| {
        shapes.iter().filter_map(move |geometry| Block::of(&pose, geometry))
    };
    bodies.flat_map(of).collect()
}

#[cfg(test)]
mod tests {
    use lra_planner::Options;

    use super::*;

    fn demo() -> Subject {
        let (planner, request) = lra_planner::demo().unwrap();
        Subject::of(&Session::new(&planner, request, Options::new()).unwrap())
    }

    #[test]
    fn everything_is_in_frame_and_fills_it() {
        let subject = demo();
        for (step, aspect, covered) in [(0, 1.6, 0.25), (1, 0.5, 0.0), (2, 3.0, 0.0), (3, 1.0, 0.5)]
        {
            let direction = Direction::new(1.3 * f64::from(step), 0.4).unwrap();
            let ([eye, _], [right, up, back]) =
                (subject.fit(direction, aspect, covered), direction.axes());
            let farthest = subject.points.iter().map(|point| {
                let ray = (point - eye) / ((eye - point).dot(&back) * (FIELD_OF_VIEW / 2.0).tan());
                let x = (ray.dot(&right) / aspect - covered) / (1.0 - covered);
                x.abs().max(ray.dot(&up).abs())
            });
            assert!((farthest.fold(0.0, f64::max) - FILL).abs() < 1e-9);
        }
    }

    #[test]
    fn the_camera_looks_into_the_shelf() {
        let [_, _, back] = demo().best_direction().axes();
        assert!(back.x < 0.0 && back.y < 0.0, "{back:?}");
    }
}
