//! Pulls a path taut, like an elastic band, against the obstacles that earlier rounds ran into.
//!
//! The band is a quadratic programme: the least sum of squared link lengths, each weighted by the
//! inverse of its present length, with one linear constraint for each contact. A few sweeps over
//! the contacts' forces solve it well enough, since the search decides what is kept.

use crate::oracle::Oracle;
use crate::roadmap::Stored;
use crate::space::{JointSpace, dot};

/// The clearance to aim for, in the unit of [`Oracle::clearance_near`].
const KEEP: f64 = 0.012;
/// Only the latest so many contacts count.
const CONTACTS: usize = 32;
const SWEEPS: usize = 4;

/// A contact as it bears on the present path.
#[derive(Clone, Copy, Default)]
struct Support {
    link: usize,
    share: f64,
    /// The least that the path may move along the normal there; never above zero.
    least: f64,
    force: f64,
}

#[derive(Default)]
pub(crate) struct Band {
    /// For each contact, a state at which a motion was blocked, then a unit normal.
    contacts: Vec<f64>,
    /// How far along its normal the path must pass each.
    depths: Vec<f64>,
    supports: Vec<Support>,
    /// Where each waypoint lies from the start, unwrapped.
    offsets: Vec<f64>,
}

impl Band {
    pub(crate) fn clear(&mut self) {
        self.contacts.clear();
        self.depths.clear();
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
                self.depths.push(depth);
            }
            _ => self.contacts.truncate(first),
        }
    }

    /// Sets how far each waypoint would move. `progress` is the path's length up to each.
    pub(crate) fn pull(
        &mut self,
        graph: &Stored,
        path: &[u32],
        progress: &[f64],
        moves: &mut Vec<f64>,
    ) {
        let Self { contacts, depths, supports, offsets } = self;
        let (dimension, length) = (graph.space.dimension(), progress[path.len() - 1]);
        let stale = depths.len().saturating_sub(CONTACTS);
        depths.drain(..stale);
        contacts.drain(..stale * 2 * dimension);
        let contacts = || contacts.chunks_exact(2 * dimension).map(|both| both.split_at(dimension));

        offsets.clear();
        offsets.resize(dimension, 0.0);
        for pair in path.windows(2) {
            for step in graph.space.steps(graph.state(pair[0]), graph.state(pair[1])) {
                offsets.push(offsets[offsets.len() - dimension] + step);
            }
        }
        // With nothing in the way, the band is the straight line.
        let whole = &offsets[offsets.len() - dimension..];
        moves.clear();
        for (offset, along) in offsets.chunks_exact(dimension).zip(progress) {
            let share = along / length.max(f64::MIN_POSITIVE);
            moves.extend(whole.iter().zip(offset).map(|(whole, own)| whole * share - own));
        }
        supports.clear();
        supports.extend(contacts().zip(&*depths).map(|((state, normal), &depth)| {
            support(&graph.space, graph.state(path[0]), offsets, state, normal, depth)
        }));

        // How far a unit force at one place along the path moves a waypoint at another.
        let give = |a: f64, b: f64| a.min(b) * (1.0 - a.max(b) / length);
        for _ in 0..SWEEPS {
            for (Support { link, share, least, force }, (_, normal)) in
                supports.iter_mut().zip(contacts()).rev()
            {
                let mix = |[before, after]: [f64; 2]| before + *share * (after - before);
                let ends = [progress[*link], progress[*link + 1]];
                let moved =
                    mix([*link, *link + 1].map(|end| dot(normal, &moves[end * dimension..])));
                let own_give =
                    give(mix(ends), ends[0]) * (1.0 - *share) + give(mix(ends), ends[1]) * *share;
                let change = ((*least - moved) / own_give.max(1e-9)).max(-*force);
                if change != 0.0 {
                    *force += change;
                    for (moves, &along) in moves.chunks_exact_mut(dimension).zip(progress) {
                        let shift = change * give(mix(ends), along);
                        moves
                            .iter_mut()
                            .zip(normal)
                            .for_each(|(value, normal)| *value += shift * normal);
                    }
                }
            }
        }
    }
}

/// Ties a contact to the nearest point of the path whose waypoints lie at `offsets` from `start`.
fn support(
    space: &JointSpace,
    start: &[f64],
    offsets: &[f64],
    state: &[f64],
    normal: &[f64],
    depth: f64,
) -> Support {
    let mut best = (f64::INFINITY, Support::default());
    let waypoints = || offsets.chunks_exact(start.len());
    for (link, (from, to)) in waypoints().zip(waypoints().skip(1)).enumerate() {
        let (mut square, mut along, mut length, mut height, mut rise) = (0.0, 0.0, 1e-18, 0.0, 0.0);
        for (index, axis) in space.axes().iter().enumerate() {
            let apart = axis.shortest(start[index] + from[index] - state[index]);
            let step = to[index] - from[index];
            (square, along, length) =
                (square + apart * apart, along + apart * step, length + step * step);
            (height, rise) = (height + apart * normal[index], rise + step * normal[index]);
        }
        let share = (-along / length).clamp(0.0, 1.0);
        let square = square + share * (2.0 * along + share * length);
        if square < best.0 {
            let least = (depth - height - share * rise).min(0.0);
            best = (square, Support { link, share, least, force: 0.0 });
        }
    }
    best.1
}
