//! Finds the doors at which the hand is nearest to a pose.

use lra_model::Pose;
use nalgebra::{Point3, UnitQuaternion};

/// The metres that a turn of one radian counts as.
const LEVER: f32 = 0.3;
/// Doors are scanned so many at a time, which the compiler vectorises.
const BLOCK: usize = 16;

/// Where the hand should be, in the frame of the robot's root.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub position: Option<Point3<f64>>,
    pub orientation: Option<UnitQuaternion<f64>>,
}

impl From<Pose> for Spot {
    fn from(pose: Pose) -> Self {
        Self { position: Some(pose.translation.vector.into()), orientation: Some(pose.rotation) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Doors {
    pub vertices: Vec<u32>,
    /// The hand's position and then its quaternion, one coordinate a row.
    blocks: Vec<[[f32; BLOCK]; 7]>,
}

impl Doors {
    pub(super) fn add(&mut self, vertex: u32, root_from_hand: &Pose) {
        let place = self.vertices.len();
        self.vertices.push(vertex);
        self.blocks.resize(place / BLOCK + 1, [[0.0; BLOCK]; 7]);
        let values =
            root_from_hand.translation.vector.iter().chain(&root_from_hand.rotation.coords);
        for (row, &value) in self.blocks[place / BLOCK].iter_mut().zip(values) {
            row[place % BLOCK] = value as f32;
        }
    }

    /// The `count` nearest doors, nearest first, each with its distance in metres.
    pub(crate) fn nearest(&self, spot: Spot, count: usize) -> Vec<(f64, u32)> {
        let at = spot.position.unwrap_or_default().coords.cast::<f32>();
        let turn = spot.orientation.unwrap_or_default().coords.cast::<f32>();
        let of_shift = if spot.position.is_some() { 1.0 } else { 0.0 };
        // For unit quaternions, 1 - (p · q)² is about a quarter of the squared angle.
        let of_turn = if spot.orientation.is_some() { 4.0 * LEVER * LEVER } else { 0.0 };
        let mut nearest = Nearest::new(count);
        for ([x, y, z, i, j, k, w], vertices) in self.blocks.iter().zip(self.vertices.chunks(BLOCK))
        {
            let squares: [f32; BLOCK] = std::array::from_fn(|n| {
                let shift = (x[n] - at.x).powi(2) + (y[n] - at.y).powi(2) + (z[n] - at.z).powi(2);
                let alike = i[n] * turn.x + j[n] * turn.y + k[n] * turn.z + w[n] * turn.w;
                of_shift * shift + of_turn * (1.0 - alike * alike)
            });
            let limit = nearest.limit as f32;
            if squares.iter().fold(false, |any, &square| any | (square < limit)) {
                squares
                    .iter()
                    .zip(vertices)
                    .for_each(|(&own, &door)| nearest.offer(own.into(), door));
            }
        }
        nearest.found.iter().map(|&(square, door)| (square.max(0.0).sqrt(), door)).collect()
    }
}

/// Keeps the few vertices with the lowest values, lowest first.
pub(crate) struct Nearest {
    pub found: Vec<(f64, u32)>,
    count: usize,
    limit: f64,
}

impl Nearest {
    pub(crate) fn new(count: usize) -> Self {
        Self { found: Vec::with_capacity(count + 1), count, limit: f64::INFINITY }
    }

    #[inline]
    pub(crate) fn offer(&mut self, value: f64, vertex: u32) {
        if value < self.limit {
            self.found.insert(self.found.partition_point(|own| own.0 <= value), (value, vertex));
            self.found.truncate(self.count);
            if self.found.len() == self.count {
                self.limit = self.found.last().map_or(0.0, |own| own.0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_sorting() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut vector = || nalgebra::Vector3::from_fn(|_, _| 2.0 * rng.f64() - 1.0);
        let poses: Vec<_> = (0..203).map(|_| Pose::new(vector(), 3.0 * vector())).collect();
        let mut doors = Doors::default();
        poses[3..].iter().zip(3..).for_each(|(pose, vertex)| doors.add(vertex, pose));
        for goal in &poses[..3] {
            let distance = |vertex: &u32| {
                let apart = goal.inv_mul(&poses[*vertex as usize]);
                let turn = 2.0 * f64::from(LEVER) * (apart.rotation.angle() / 2.0).sin();
                apart.translation.vector.norm().hypot(turn)
            };
            let mut sorted = doors.vertices.clone();
            sorted.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            let found = doors.nearest((*goal).into(), 5);
            assert_eq!(Vec::from_iter(found.iter().map(|own| own.1)), sorted[..5]);
            assert!((found[0].0 - distance(&sorted[0])).abs() < 1e-5);
        }
    }
}
