//! What one query has found out so far, and what that says of the motions beside those tried.

use lra_roadmap::JointSpace;

use crate::cell::knob::knob;

/// An end of a motion. Leads that share a goal state are one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Start,
    Goal(usize),
    Twin(usize),
    Vertex(u32),
}

#[derive(Default)]
pub(super) struct Evidence {
    verdicts: Vec<([Place; 2], bool)>,
    /// The states at which motions were blocked.
    contacts: Vec<Vec<f64>>,
}

impl Evidence {
    /// Whether a motion is free, if it has been tried either way.
    pub(super) fn verdict(&self, [from, to]: [Place; 2]) -> Option<bool> {
        let mut known = self.verdicts.iter();
        known.find(|own| own.0 == [from, to] || own.0 == [to, from]).map(|own| own.1)
    }

    pub(super) fn add(&mut self, ends: [Place; 2], is_free: bool, contact: Option<Vec<f64>>) {
        self.verdicts.push((ends, is_free));
        self.contacts.extend(contact);
    }

    pub(super) fn blocked(&self) -> usize {
        self.contacts.len()
    }

    /// A factor on a motion's chance of being free, which is low if it passes near a contact. A
    /// roadmap has many motions side by side, and what blocks one mostly blocks its neighbours.
    pub(super) fn hope(&self, space: &JointSpace, [from, to]: [&[f64]; 2], scale: f64) -> f32 {
        if self.contacts.is_empty() {
            return 1.0;
        }
        let (length, width) = (space.distance(from, to).max(1e-12), knob!("K_SIGMA", 0.05) * scale);
        let factor = |contact: &Vec<f64>| {
            let [near, far] = [from, to].map(|end| space.distance(end, contact).powi(2));
            let foot = (near - far + length * length) / (2.0 * length);
            let square = (near - foot * foot).max(0.0) + (foot - foot.clamp(0.0, length)).powi(2);
            1.0 - knob!("K_DEPTH", 0.9) / (1.0 + square / (width * width).max(1e-24))
        };
        self.contacts.iter().map(factor).product::<f64>() as f32
    }
}
