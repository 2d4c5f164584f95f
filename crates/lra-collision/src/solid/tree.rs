//! A tree of boxes over triangles or points.

use super::morton;
use crate::math::{Bounds, Vector, narrow, widen};

/// No node lies deeper than this: one level for each bit of a code, and one for each of an index.
pub(crate) const DEEPEST: usize = (morton::BITS + u32::BITS) as usize;
/// The index of a span that lies below a leaf, and so has no box.
const BELOW: u32 = u32::MAX;

/// A node's index, and the run of elements under it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    index: u32,
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn root(elements: usize) -> Self {
        Self { index: 0, start: 0, end: elements as u32 }
    }

    pub(crate) fn is_root(self) -> bool {
        self.index == 0
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// A box in `f32`, rounded so that it holds the `f64` box it came from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    pub centre: [f32; 3],
    pub half: [f32; 3],
}

impl From<Bounds> for Cell {
    fn from(bounds: Bounds) -> Self {
        let centre = narrow(bounds.centre());
        let half = (bounds.high - widen(centre)).max(widen(centre) - bounds.low);
        Self { centre, half: narrow(half * (1.0 + 2e-7) + 1e-30) }
    }
}

impl Cell {
    pub(crate) fn bounds(&self) -> Bounds {
        let (centre, half) = (widen(self.centre), widen(self.half));
        Bounds { low: centre - half, high: centre + half }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    cell: Cell,
    /// Its first child, which the second follows; zero for a leaf.
    first: u32,
    /// Where the second child's elements begin.
    middle: u32,
}

#[derive(Debug)]
pub(crate) struct BoxTree {
    nodes: Vec<Node>,
    root: Span,
}

impl BoxTree {
    /// Builds a balanced tree, and reorders `elements` so that each node owns a run of them.
    pub(crate) fn new<T: Copy>(
        elements: &mut [T],
        leaf_size: usize,
        bounds: impl Fn(&T) -> Bounds,
    ) -> Self {
        let mut tree = Self::with_room(elements.len(), leaf_size);
        tree.balance(tree.root, elements, leaf_size, &bounds);
        tree
    }

    /// A tree over points that [`morton::sorted`] gave with these `codes`. It is several times as quick
    /// to build as a balanced one.
    pub(crate) fn of_sorted(points: &mut [Vector], codes: &[u32], leaf_size: usize) -> Self {
        let mut tree = Self::with_room(points.len(), leaf_size);
        tree.follow(tree.root, points, codes, leaf_size);
        tree
    }

    fn with_room(elements: usize, leaf_size: usize) -> Self {
        let mut nodes = Vec::with_capacity((4 * elements / leaf_size).min(2 * elements));
        nodes.push(Node::default());
        Self { nodes, root: Span::root(elements) }
    }

    /// Splits where the codes first differ, and balances what they do not tell apart.
    fn follow(
        &mut self,
        span: Span,
        points: &mut [Vector],
        codes: &[u32],
        leaf_size: usize,
    ) -> Bounds {
        let own = &codes[span.range()];
        let differing = own[0] ^ own[own.len() - 1];
        if span.len() <= leaf_size || differing == 0 {
            return self.balance(span, points, leaf_size, &|&p| Bounds { low: p, high: p });
        }
        let count = own.partition_point(|code| code >> differing.ilog2() & 1 == 0);
        let [first, second] = self.split(span, count);
        let all = self
            .follow(first, points, codes, leaf_size)
            .join(self.follow(second, points, codes, leaf_size));
        self.enclose(span, all)
    }

    /// Sorts the elements of a span for [`Self::fill`], and calls that.
    fn balance<T: Copy>(
        &mut self,
        span: Span,
        elements: &mut [T],
        leaf_size: usize,
        bounds: &impl Fn(&T) -> Bounds,
    ) -> Bounds {
        if span.len() > leaf_size {
            let own = &mut elements[span.range()];
            let mut keys: Vec<([f32; 3], u32)> =
                own.iter().zip(0..).map(|(e, i)| (narrow(bounds(e).centre()), i)).collect();
            sort(&mut keys, leaf_size);
            let sorted: Vec<T> = keys.iter().map(|key| own[key.1 as usize]).collect();
            own.copy_from_slice(&sorted);
        }
        self.fill(span, elements, leaf_size, bounds)
    }

    fn fill<T>(
        &mut self,
        span: Span,
        elements: &[T],
        leaf_size: usize,
        bounds: &impl Fn(&T) -> Bounds,
    ) -> Bounds {
        let all = if span.len() <= leaf_size {
            elements[span.range()].iter().map(bounds).fold(Bounds::EMPTY, Bounds::join)
        } else {
            let [first, second] = self.split(span, span.len() / 2);
            self.fill(first, elements, leaf_size, bounds)
                .join(self.fill(second, elements, leaf_size, bounds))
        };
        self.enclose(span, all)
    }

    /// Gives a node two children, the first with `count` of its elements.
    fn split(&mut self, span: Span, count: usize) -> [Span; 2] {
        let (first, middle) = (self.nodes.len() as u32, span.start + count as u32);
        self.nodes[span.index as usize] = Node { first, middle, ..Node::default() };
        self.nodes.extend([Node::default(); 2]);
        self.halves(span)
    }

    fn enclose(&mut self, span: Span, bounds: Bounds) -> Bounds {
        self.nodes[span.index as usize].cell = bounds.into();
        bounds
    }

    pub(crate) fn root(&self) -> Span {
        self.root
    }

    /// Whether a span has no boxes below it.
    #[inline]
    pub(crate) fn is_leaf(&self, span: Span) -> bool {
        self.nodes.get(span.index as usize).is_none_or(|node| node.first == 0)
    }

    /// The two parts of a span of several elements, neither of them empty.
    #[inline]
    pub(crate) fn halves(&self, span: Span) -> [Span; 2] {
        let (first, second, middle) = match self.nodes.get(span.index as usize) {
            Some(&Node { first: first @ 1.., middle, .. }) => (first, first + 1, middle),
            _ => (BELOW, BELOW, span.start.midpoint(span.end)),
        };
        [Span { index: first, end: middle, ..span }, Span { index: second, start: middle, ..span }]
    }

    /// The box of a span that is not below a leaf.
    #[inline]
    pub(crate) fn cell(&self, span: Span) -> &Cell {
        &self.nodes[span.index as usize].cell
    }

    /// Offers `found` the elements of each leaf that is reached through boxes that `enter` accepts,
    /// until it returns true.
    pub(crate) fn any(
        &self,
        span: Span,
        enter: &impl Fn(&Bounds) -> bool,
        found: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        if !enter(&self.cell(span).bounds()) {
            false
        } else if self.is_leaf(span) {
            span.range().any(found)
        } else {
            self.halves(span).into_iter().any(|half| self.any(half, enter, found))
        }
    }

    /// The least `distance` of an element from `point`, or `limit` if that is less.
    pub(crate) fn nearest(
        &self,
        span: Span,
        point: Vector,
        limit: f64,
        distance: &impl Fn(usize) -> f64,
    ) -> f64 {
        if self.is_leaf(span) {
            return span.range().map(distance).fold(limit, f64::min);
        }
        let mut halves =
            self.halves(span).map(|half| (self.cell(half).bounds().distance(point), half));
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        halves.into_iter().fold(limit, |limit, (gap, half)| {
            if gap < limit { self.nearest(half, point, limit, distance) } else { limit }
        })
    }
}

/// Splits at the median of the widest axis, down to the leaves.
fn sort(keys: &mut [([f32; 3], u32)], leaf_size: usize) {
    if keys.len() <= leaf_size {
        return;
    }
    let sample = keys.iter().step_by(keys.len().div_ceil(64));
    let axis = Bounds::of(sample.map(|key| widen(key.0))).half().max_position();
    let middle = keys.len() / 2;
    keys.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (first, second) = keys.split_at_mut(middle);
    sort(first, leaf_size);
    sort(second, leaf_size);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks the boxes down to single points, and returns the depth of the deepest.
    fn depth(tree: &BoxTree, span: Span, points: &[Vector]) -> usize {
        let bounds = tree.cell(span).bounds();
        assert!(span.len() > 0 && points[span.range()].iter().all(|&point| bounds.holds(point)));
        if tree.is_leaf(span) {
            assert!(span.len() <= 8);
            return 0;
        }
        let [first, second] = tree.halves(span);
        assert_eq!([first.start, first.end, second.end], [span.start, second.start, span.end]);
        1 + depth(tree, first, points).max(depth(tree, second, points))
    }

    #[test]
    fn a_sorted_tree_holds_every_point_once() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (count, outlier) in [(1, 0.0), (9, 0.0), (3000, 0.0), (3000, 1e5)] {
            let mut random = || Vector::new(rng.f64(), rng.f64(), rng.f64().powi(9)) - 0.5;
            let mut given: Vec<_> = (0..count).map(|_| random()).collect();
            given.extend(vec![Vector::X * outlier; count / 30]);
            let (mut points, codes) = morton::sorted(&given, Bounds::of(given.clone()), |&own| own);
            assert!(codes.is_sorted());
            let tree = BoxTree::of_sorted(&mut points, &codes, 8);
            assert!(depth(&tree, tree.root(), &points) <= DEEPEST);
            for own in [&mut given, &mut points] {
                own.sort_by(|a, b| a.to_array().partial_cmp(&b.to_array()).unwrap());
            }
            assert_eq!(given, points);
        }
    }
}
