//! Pulls a path taut, like an elastic band, against the obstacles that earlier rounds ran into.
//!
//! The band is a quadratic programme: the least sum of squared link lengths, each weighted by the
//! inverse of its present length, with one linear constraint for each contact. A few sweeps over
//! the contacts' forces solve it well enough, since the search decides what is kept.

use crate::oracle::Oracle;
use crate::roadmap::Stored;
use crate::space::dot;

/// The clearance to aim for, in the unit of [`Oracle::clearance_near`].
const KEEP: f64 = 0.024;
/// Only the latest so many contacts count, and each only until it has been slack in so many pulls.
const CONTACTS: usize = 32;
const SLACK_PULLS: u32 = 2;
const SWEEPS: usize = 15;
/// The band aims at most this many times as far as its waypoints may move.
const AHEAD: f64 = 5.0;

/// A contact, and how it bears on the present path.
#[derive(Clone, Copy, Default)]
struct Support {
    /// How far along its normal the path must pass it.
    depth: f64,
    /// The pulls since it last had a force.
    slack_pulls: u32,
    link: usize,
    share: f64,
    /// How much farther the path must move along the normal there.
    lack: f64,
    force: f64,
    /// Whether its row of [`Band::gives`] is known.
    has_gives: bool,
}

#[derive(Default)]
pub(crate) struct Band {
    /// For each contact, a state at which a motion was blocked, then a unit normal.
    contacts: Vec<f64>,
    supports: Vec<Support>,
    /// How far a unit force at each contact moves the path along the normal of each.
    gives: Vec<f64>,
    course: Course,
    /// Where a contact lies from the start.
    offset: Vec<f64>,
}

/// The present path.
#[derive(Default)]
struct Course {
    /// Where each waypoint lies from the start, unwrapped.
    offsets: Vec<f64>,
    /// For each link: the square of its beginning's offset, that times its step, and its step's square.
    products: Vec<[f64; 3]>,
    /// Half the offset of its end.
    middle: Vec<f64>,
}

impl Band {
    pub(crate) fn new() -> Self {
        let [contacts, gives, offsets] = [256, 256, 128].map(Vec::with_capacity);
        let course = Course { offsets, products: Vec::with_capacity(16), ..Course::default() };
        Self { contacts, supports: Vec::with_capacity(16), gives, course, offset: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.contacts.clear();
        self.supports.clear();
    }

    /// Learns from a motion that has just been blocked. `end` is unwrapped.
    pub(crate) fn learn(&mut self, oracle: &mut dyn Oracle, from: &[f64], end: &[f64], at: f64) {
        let first = self.contacts.len();
        self.contacts.extend(from.iter().zip(end).map(|(from, end)| from + at * (end - from)));
        self.contacts.resize(first + 2 * from.len(), 0.0);
        let (state, normal) = self.contacts[first..].split_at_mut(from.len());
        let at_end = oracle.clearance_near(at, normal);
        let (rise, length) = (dot(normal, end) - dot(normal, state), dot(normal, normal).sqrt());
        match at_end.map(|at_end| (KEEP - (at_end - rise).min(0.0)) / length) {
            Some(depth) if depth.is_finite() => {
                normal.iter_mut().for_each(|value| *value /= length);
                self.supports.push(Support { depth, ..Support::default() });
            }
            _ => self.contacts.truncate(first),
        }
    }

    /// Sets how far each waypoint would move: by at most about `farthest`. `progress` is the path's
    /// length up to each.
    pub(crate) fn pull(
        &mut self,
        graph: &Stored,
        path: &[u32],
        progress: &[f64],
        farthest: f64,
        moves: &mut Vec<f64>,
    ) {
        let dimension = graph.space.dimension();
        self.drop_stale(dimension);
        self.course.set(graph, path);
        let Self { contacts, supports, course, offset, .. } = self;
        let offsets = &course.offsets;
        // With nothing in the way, the band is the straight line.
        let (whole, length) = (&offsets[offsets.len() - dimension..], progress[path.len() - 1]);
        moves.clear();
        for (offset, along) in offsets.chunks_exact(dimension).zip(progress) {
            let share = along / length.max(f64::MIN_POSITIVE);
            moves.extend(whole.iter().zip(offset).map(|(whole, own)| whole * share - own));
        }
        let most = |moves: &[f64]| {
            moves.chunks_exact(dimension).map(|own| dot(own, own)).fold(0.0, f64::max).sqrt()
        };
        let share = (AHEAD * farthest / most(moves)).min(1.0);
        moves.iter_mut().for_each(|own| *own *= share);
        for (support, contact) in supports.iter_mut().zip(contacts.chunks_exact(2 * dimension)) {
            let (state, normal) = contact.split_at(dimension);
            // A circular value is taken within half a turn of the path's middle.
            let values =
                state.iter().zip(graph.state(path[0])).zip(&course.middle).zip(graph.space.axes());
            offset.clear();
            offset.extend(values.map(|(((own, start), middle), axis)| {
                axis.shortest(own - start - middle) + middle
            }));
            support.tie(course, offset, normal);
            support.lack -= support.mix(|end| dot(normal, &moves[end * dimension..]));
        }
        self.settle(progress, dimension);
        for (support, contact) in
            self.supports.iter_mut().zip(self.contacts.chunks_exact(2 * dimension))
        {
            support.slack_pulls += 1;
            if support.force > 0.0 {
                let (at, normal) = (support.mix(|end| progress[end]), &contact[dimension..]);
                for (moves, &along) in moves.chunks_exact_mut(dimension).zip(progress) {
                    let shift = support.force * give(at, along, length);
                    moves.iter_mut().zip(normal).for_each(|(own, normal)| *own += shift * normal);
                }
                support.slack_pulls = 0;
            }
        }
        let share = (farthest / most(moves)).min(1.0);
        moves.iter_mut().for_each(|own| *own *= share);
    }

    fn drop_stale(&mut self, dimension: usize) {
        let (size, mut kept) = (2 * dimension, 0);
        for index in self.supports.len().saturating_sub(CONTACTS)..self.supports.len() {
            if self.supports[index].slack_pulls < SLACK_PULLS {
                self.supports[kept] = self.supports[index];
                self.contacts.copy_within(index * size..(index + 1) * size, kept * size);
                kept += 1;
            }
        }
        self.supports.truncate(kept);
        self.contacts.truncate(kept * size);
    }

    /// Finds the forces.
    fn settle(&mut self, progress: &[f64], dimension: usize) {
        let Self { contacts, supports, gives, .. } = self;
        let (count, length) = (supports.len(), progress[progress.len() - 1]);
        let normal = |index: usize| &contacts[(2 * index + 1) * dimension..][..dimension];
        gives.resize(count * count, 0.0);
        for _ in 0..SWEEPS {
            let mut has_moved = false;
            for index in (0..count).rev() {
                let (own, row) = (supports[index], &mut gives[index * count..][..count]);
                if own.lack < 1e-3 && (own.force == 0.0 || own.lack > -1e-3) {
                    continue;
                } else if !own.has_gives {
                    let at = own.mix(|end| progress[end]);
                    for ((entry, other), place) in row.iter_mut().zip(&*supports).zip(0..) {
                        let moved = other.mix(|end| give(at, progress[end], length));
                        *entry = moved * dot(normal(index), normal(place));
                    }
                }
                let change = (own.lack / row[index].max(1e-9)).max(-own.force);
                supports
                    .iter_mut()
                    .zip(&*row)
                    .for_each(|(other, give)| other.lack -= change * give);
                (supports[index].force, supports[index].has_gives) = (own.force + change, true);
                has_moved = true;
            }
            if !has_moved {
                break;
            }
        }
    }
}

/// How far a unit force at one place along a path of this `length` moves a waypoint at another.
fn give(a: f64, b: f64, length: f64) -> f64 {
    let (first, second) = if a < b { (a, b) } else { (b, a) };
    first * (1.0 - second / length)
}

impl Support {
    /// What lies between the values of its link's two waypoints.
    fn mix(&self, value: impl Fn(usize) -> f64) -> f64 {
        value(self.link) * (1.0 - self.share) + value(self.link + 1) * self.share
    }

    /// Ties it to the point of the path that is nearest to the `offset` of its state.
    fn tie(&mut self, course: &Course, offset: &[f64], normal: &[f64]) {
        (self.link, self.share, self.force, self.has_gives) = (0, 0.0, 0.0, false);
        let waypoints = course.offsets.chunks_exact(offset.len());
        let (mut least, mut before) = (f64::INFINITY, 0.0);
        // The squared distance less the offset's own square, from one product for each waypoint.
        for (link, (to, &[from, rise, length])) in
            waypoints.skip(1).zip(&course.products).enumerate()
        {
            let after = dot(to, offset);
            let along = rise - (after - before);
            let share = (-along / length).clamp(0.0, 1.0);
            let square = from - 2.0 * before + share * (2.0 * along + share * length);
            if square < least {
                (least, self.link, self.share) = (square, link, share);
            }
            before = after;
        }
        let height = self.mix(|end| dot(normal, &course.offsets[end * offset.len()..]))
            - dot(normal, offset);
        // The path is free where it is, so it never has to move away.
        self.lack = (self.depth - height).min(0.0);
    }
}

impl Course {
    fn set(&mut self, graph: &Stored, path: &[u32]) {
        let Self { offsets, products, middle } = self;
        let dimension = graph.space.dimension();
        offsets.clear();
        offsets.resize(dimension, 0.0);
        products.clear();
        for pair in path.windows(2) {
            let [mut from, mut rise, mut length] = [0.0, 0.0, 1e-18];
            for step in graph.space.steps(graph.state(pair[0]), graph.state(pair[1])) {
                let own = offsets[offsets.len() - dimension];
                (from, rise, length) = (from + own * own, rise + own * step, length + step * step);
                offsets.push(own + step);
            }
            products.push([from, rise, length]);
        }
        middle.clear();
        middle.extend(offsets[offsets.len() - dimension..].iter().map(|whole| whole / 2.0));
    }
}
