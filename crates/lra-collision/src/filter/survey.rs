//! Finds the pairs that are near each other in eight states at once. No proof rests on this.

use fearless_simd::{dispatch, prelude::*};

use super::Filter;
use super::question::Question;
use crate::lanes::{LANES, Mask, Poses, Row};
use crate::motion::Motion;
use crate::world::{Pair, World};

impl Filter {
    /// The parts and obstacles whose spheres come within `distance`, while `motion` stands still.
    pub(crate) fn near_pairs(
        &mut self,
        world: &World,
        motion: &Motion,
        distance: f64,
    ) -> Vec<Pair> {
        let values: Vec<_> =
            motion.joints.iter().map(|own| Row([own.constant as f32; LANES])).collect();
        let mut found = Vec::new();
        self.survey(world, motion, &values, [distance, 0.0], &mut found);
        found
            .into_iter()
            .map(|own| own.0)
            .filter(|pair| matches!(pair, Pair::Scene { .. }))
            .collect()
    }

    /// Lists each pair whose spheres come within a distance, with the lanes in which they do.
    /// `values` has a row for each frame's joint. The first of `distances` is from obstacles, and
    /// the second between parts. `motion` must stand still.
    pub(crate) fn survey(
        &mut self,
        world: &World,
        motion: &Motion,
        values: &[Row],
        distances: [f64; 2],
        found: &mut Vec<(Pair, Mask)>,
    ) {
        self.suspects.clear();
        self.berth = distances[1] as f32;
        let beyond = distances[0] - distances[1];
        dispatch!(self.level, simd => self.survey_on(simd, world, motion, values, beyond, found));
        self.berth = 0.0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn survey_on<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        values: &[Row],
        wish: f64,
        found: &mut Vec<(Pair, Mask)>,
    ) {
        for &index in &world.moving_frames {
            let frame = &world.model.skeleton.frames[index];
            let (value, step) = (values[index].load(simd), Row::default().load(simd));
            let child = Poses::load(simd, &self.poses[frame.parent]).child(frame, value, step);
            child.store(&mut self.poses[index]);
        }
        self.find_obstacles(simd, world, motion, 0.0, wish as f32);
        self.find_parts(simd, world, motion, 0.0, Mask::MAX);
        for &suspect in &self.suspects {
            let wish = if matches!(suspect.pair, Pair::Scene { .. }) { wish } else { 0.0 };
            let question =
                Question { lanes: suspect.lanes, wish, is_tight: true, seeks_hits: false };
            let open = self.narrow(simd, world, suspect, 0.0, question).open;
            if open != 0 {
                found.push((suspect.pair, open));
            }
        }
    }
}
