//! What is near a curve, as linear estimates. They steer the shaping, and no proof rests on them.

/// Estimates of the room that some states have, which a closure fills in.
#[derive(Clone, Debug, Default)]
pub struct Contacts {
    /// For each contact, its state's place and its room.
    pub(super) rooms: Vec<(usize, f64)>,
    /// For each contact, one number for each joint.
    pub(super) gradients: Vec<f64>,
}

impl Contacts {
    /// Says that the state at this place is `room` metres from being blocked by something, or
    /// blocked that deep if `room` is negative. `gradient` is its derivative by each joint.
    pub fn push(&mut self, state: usize, room: f64, gradient: &[f64]) {
        if room.is_finite() && gradient.iter().all(|slope| slope.is_finite()) {
            self.rooms.push((state, room));
            self.gradients.extend_from_slice(gradient);
        }
    }

    pub(super) fn clear(&mut self) {
        self.rooms.clear();
        self.gradients.clear();
    }
}
