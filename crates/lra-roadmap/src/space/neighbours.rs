//! A k-d tree that grows point by point, in any dimension, with axes that may wrap around.
//!
//! It works in `f32`. Callers that need exact distances confirm them.

use std::f32::consts::PI;

use super::{Axis, JointSpace};

const BUCKET: usize = 32;

/// One axis of the points in a bucket. Unused places are infinitely far away.
type Column = [f32; BUCKET];

#[derive(Clone, Copy, Debug)]
enum Node {
    /// Its children are `first` and the node after it.
    Split {
        axis: u32,
        at: f32,
        first: u32,
    },
    Leaf {
        bucket: u32,
        used: u32,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    circular: Vec<bool>,
    nodes: Vec<Node>,
    columns: Vec<Column>,
    ids: Vec<[u32; BUCKET]>,
}

/// The working space of a query.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probe {
    point: Vec<f32>,
    /// How far the cell being visited is along each axis.
    gaps: Vec<f32>,
}

impl Neighbours {
    pub(crate) fn new(space: &JointSpace) -> Self {
        Self {
            circular: space.axes().iter().map(|axis| *axis == Axis::Circular).collect(),
            nodes: vec![Node::Leaf { bucket: 0, used: 0 }],
            columns: vec![[f32::INFINITY; BUCKET]; space.dimension()],
            ids: vec![[0; BUCKET]],
        }
    }

    fn coordinate(&self, state: &[f64], axis: usize) -> f32 {
        let turn = std::f64::consts::TAU;
        let turns = if self.circular[axis] { (state[axis] / turn).round() } else { 0.0 };
        (state[axis] - turn * turns) as f32
    }

    pub(crate) fn insert(&mut self, id: u32, state: &[f64]) {
        let mut index = 0;
        loop {
            match self.nodes[index] {
                Node::Split { axis, at, first } => {
                    // Points on the plane may lie on either side, so copies spread out.
                    let value = self.coordinate(state, axis as usize);
                    let is_second =
                        if value == at { id >> (index % 16) & 1 == 1 } else { value > at };
                    index = first as usize + usize::from(is_second);
                }
                Node::Leaf { bucket, used } if used as usize == BUCKET => self.split(index, bucket),
                Node::Leaf { bucket, used } => {
                    for axis in 0..state.len() {
                        self.columns[bucket as usize * state.len() + axis][used as usize] =
                            self.coordinate(state, axis);
                    }
                    self.ids[bucket as usize][used as usize] = id;
                    self.nodes[index] = Node::Leaf { bucket, used: used + 1 };
                    return;
                }
            }
        }
    }

    /// Halves a full leaf along its widest axis.
    fn split(&mut self, index: usize, bucket: u32) {
        let dimension = self.circular.len();
        let own = bucket as usize * dimension;
        let width = |axis: &usize| {
            let values = self.columns[own + axis].iter().copied();
            values.clone().fold(f32::MIN, f32::max) - values.fold(f32::MAX, f32::min)
        };
        let axis = (0..dimension).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let (values, mut order) =
            (self.columns[own + axis], std::array::from_fn::<_, BUCKET, _>(|i| i));
        order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
        fn halves<T: Copy>(all: [T; BUCKET], order: &[usize], unused: T) -> [[T; BUCKET]; 2] {
            [&order[..BUCKET / 2], &order[BUCKET / 2..]]
                .map(|half| std::array::from_fn(|i| half.get(i).map_or(unused, |&from| all[from])))
        }
        for column in own..own + dimension {
            let [first, second] = halves(self.columns[column], &order, f32::INFINITY);
            self.columns[column] = first;
            self.columns.push(second);
        }
        let [first, second] = halves(self.ids[bucket as usize], &order, 0);
        self.ids[bucket as usize] = first;
        self.ids.push(second);
        let (at, used) = (values[order[BUCKET / 2]], BUCKET as u32 / 2);
        self.nodes[index] = Node::Split { axis: axis as u32, at, first: self.nodes.len() as u32 };
        self.nodes
            .extend([bucket, self.ids.len() as u32 - 1].map(|bucket| Node::Leaf { bucket, used }));
    }

    /// The nearest point to `state`, unless there are none.
    pub(crate) fn nearest(&self, state: &[f64], probe: &mut Probe) -> Option<u32> {
        let mut nearest = None;
        self.search(state, f32::INFINITY, probe, |id, square| {
            nearest = Some(id);
            square
        });
        nearest
    }

    /// Visits the points within `radius` of `state`, and perhaps some a rounding error beyond.
    pub(crate) fn within(
        &self,
        state: &[f64],
        radius: f64,
        probe: &mut Probe,
        mut visit: impl FnMut(u32),
    ) {
        let size = radius + state.iter().map(|value| value.abs() + 4.0).sum::<f64>();
        let limit = (radius + 1e-6 * size).powi(2) as f32;
        self.search(state, limit, probe, |id, _| {
            visit(id);
            limit
        });
    }

    /// Offers `found` each point whose squared distance is below the limit; it returns a new limit.
    fn search(
        &self,
        state: &[f64],
        mut limit: f32,
        probe: &mut Probe,
        mut found: impl FnMut(u32, f32) -> f32,
    ) {
        probe.point.clear();
        probe.point.extend((0..state.len()).map(|axis| self.coordinate(state, axis)));
        probe.gaps.clear();
        probe.gaps.resize(state.len(), 0.0);
        self.visit(0, 0.0, &mut limit, probe, &mut found);
    }

    fn visit(
        &self,
        index: usize,
        cell_square: f32,
        limit: &mut f32,
        probe: &mut Probe,
        found: &mut impl FnMut(u32, f32) -> f32,
    ) {
        match self.nodes[index] {
            Node::Split { axis, at, first } => {
                let (axis, first) = (axis as usize, first as usize);
                let (value, before) = (probe.point[axis], probe.gaps[axis]);
                self.visit(first + usize::from(value > at), cell_square, limit, probe, found);
                let around = if self.circular[axis] { PI - value.abs() } else { f32::INFINITY };
                let gap = (value - at).abs().min(around).max(before);
                let far_square = cell_square + (gap * gap - before * before);
                if far_square < *limit {
                    probe.gaps[axis] = gap;
                    self.visit(first + usize::from(value <= at), far_square, limit, probe, found);
                    probe.gaps[axis] = before;
                }
            }
            Node::Leaf { bucket, used } => {
                let squares = self.squares(bucket as usize, &probe.point);
                if squares.iter().fold(false, |any, square| any | (*square < *limit)) {
                    for (&square, &id) in
                        squares[..used as usize].iter().zip(&self.ids[bucket as usize])
                    {
                        if square < *limit {
                            *limit = found(id, square);
                        }
                    }
                }
            }
        }
    }

    fn squares(&self, bucket: usize, point: &[f32]) -> Column {
        let mut squares = [0.0; BUCKET];
        let columns = self.columns[bucket * point.len()..].iter().zip(point).zip(&self.circular);
        for ((column, &value), &is_circular) in columns {
            let pairs = squares.iter_mut().zip(column);
            if is_circular {
                pairs.for_each(|(square, x)| {
                    *square += (PI - ((x - value).abs() - PI).abs()).powi(2)
                });
            } else {
                pairs.for_each(|(square, x)| *square += (x - value).powi(2));
            }
        }
        squares
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_scan() {
        let mut rng = fastrand::Rng::with_seed(5);
        for dimension in [1, 2, 7] {
            let axis = |i| if i % 2 == 0 { Axis::Circular } else { Axis::Bounded(-9.0, 9.0) };
            let space = JointSpace::new((0..dimension).map(axis).collect()).unwrap();
            let mut random = || (0..dimension).map(|_| rng.f64() * 18.0 - 9.0).collect::<Vec<_>>();
            let mut states: Vec<_> = (0..1500).map(|_| random()).collect();
            states.extend(vec![states[0].clone(); 200]);
            let (mut tree, mut probe) = (Neighbours::new(&space), Probe::default());
            states.iter().zip(0..).for_each(|(state, id)| tree.insert(id, state));
            for _ in 0..100 {
                let query = random();
                let distances: Vec<_> = states.iter().map(|s| space.distance(s, &query)).collect();
                let least = distances.iter().copied().fold(f64::MAX, f64::min);
                let nearest = tree.nearest(&query, &mut probe).unwrap();
                assert!(distances[nearest as usize] < least + 1e-5);
                let (radius, mut seen) = (least + 1.0, vec![false; states.len()]);
                tree.within(&query, radius, &mut probe, |id| seen[id as usize] = true);
                for (distance, seen) in distances.iter().zip(seen) {
                    assert!(if seen { *distance < radius + 1e-3 } else { *distance > radius });
                }
            }
        }
    }
}
