//! The experiments in the unit square and in the unit hypercube of four dimensions.

use std::f64::consts::PI;

use anyhow::{Result, bail};
use fastrand::Rng;
use lra_core::{Algorithm, VertexId};
use rayon::prelude::*;

use super::boxes::Boxes;
use super::roadmap::{Layout, Roadmap};
use super::trial::{ATTEMPTS, Scene, Setup, Trial, TrialId};

const START: f64 = 0.1;
const GOAL: f64 = 0.9;
/// How far the radius is above the least that is asymptotically optimal.
const RADIUS_MARGIN: f64 = 1.1;

pub(super) struct Hypercubes<const N: usize> {
    layout: Layout,
    roadmaps: usize,
    environments: Vec<Environment<N>>,
}

struct Environment<const N: usize> {
    boxes: Boxes<N>,
    /// Roadmaps take their seeds from here on.
    first_seed: u64,
    /// How many were drawn before it, and lacked a path.
    rejected: u32,
}

impl Hypercubes<2> {
    pub(super) fn r2(environments: u32, roadmaps: u32, seed: u64) -> Result<Self> {
        let draw = |random: &mut Rng| Boxes::random(random, [[START; 2], [GOAL; 2]]);
        Self::new(2000, PI, roadmaps).populate(environments, seed, draw)
    }
}

impl Hypercubes<4> {
    pub(super) fn r4(environments: u32, roadmaps: u32, seed: u64) -> Result<Self> {
        Self::new(3000, PI * PI / 2.0, roadmaps).populate(environments, seed, Boxes::maze)
    }
}

impl<const N: usize> Hypercubes<N> {
    /// The radius follows the bound of Janson, Schmerling, Clark and Pavone (2015).
    fn new(vertices: usize, unit_ball_volume: f64, roadmaps: u32) -> Self {
        let (count, dimension) = (vertices as f64, N as f64);
        let volume = count.ln() / (count * dimension * unit_ball_volume);
        let radius = RADIUS_MARGIN * 2.0 * volume.powf(dimension.recip());
        let (ranges, start, goal) = (vec![(0.0, 1.0); N], vec![START; N], vec![GOAL; N]);
        let layout = Layout { ranges, vertices, radius, start, goal };
        Self { layout, roadmaps: roadmaps as usize, environments: Vec::new() }
    }

    fn populate(self, count: u32, seed: u64, draw: fn(&mut Rng) -> Boxes<N>) -> Result<Self> {
        let streams = super::streams(count, seed).into_par_iter();
        let environments = streams.map(|random| self.solvable(random, draw));
        Ok(Self { environments: environments.collect::<Result<_>>()?, ..self })
    }

    /// Draws environments until one has a path on each of its roadmaps.
    fn solvable(&self, mut random: Rng, draw: fn(&mut Rng) -> Boxes<N>) -> Result<Environment<N>> {
        'drawing: for rejected in 0..ATTEMPTS {
            let (boxes, first_seed) = (draw(&mut random), u64::from(random.u32(..)));
            let environment = Environment { boxes, first_seed, rejected };
            for roadmap in 0..self.roadmaps {
                if !self.trial_in(&environment, roadmap)?.has_path(Algorithm::Lwa)? {
                    continue 'drawing;
                }
            }
            return Ok(environment);
        }
        bail!("none of {ATTEMPTS} environments has a path on every roadmap; ask for fewer roadmaps")
    }

    fn trial_in<'a>(&self, environment: &'a Environment<N>, roadmap: usize) -> Result<Trial<'a>> {
        let roadmap = self.roadmap(environment, roadmap)?;
        Ok(Trial::new(roadmap, |from, to| environment.boxes.check(from, to)))
    }

    fn roadmap(&self, environment: &Environment<N>, index: usize) -> Result<Roadmap> {
        self.layout.roadmap(environment.first_seed + index as u64)
    }
}

impl<const N: usize> Setup for Hypercubes<N> {
    fn description(&self) -> String {
        let Self { layout: Layout { vertices, radius, .. }, roadmaps, environments } = self;
        let rejected: u32 = environments.iter().map(|environment| environment.rejected).sum();
        format!(
            "Environments: {}, after rejecting {rejected} where a roadmap had no path.\n\
             Roadmaps in each: {roadmaps}, of {vertices} vertices at radius {radius:.3}.",
            environments.len()
        )
    }

    fn trials(&self) -> Vec<TrialId> {
        let within =
            |environment| (0..self.roadmaps).map(move |roadmap| TrialId { environment, roadmap });
        (0..self.environments.len()).flat_map(within).collect()
    }

    fn trial(&self, id: TrialId) -> Result<Trial<'_>> {
        self.trial_in(&self.environments[id.environment], id.roadmap)
    }

    fn scene(&self, id: TrialId) -> Result<Option<Scene>> {
        if N != 2 {
            return Ok(None);
        }
        let environment = &self.environments[id.environment];
        let roadmap = self.roadmap(environment, id.roadmap)?;
        let point = |state: &[f64]| (state[0], state[1]);
        Ok(Some(Scene {
            boxes: environment.boxes.0.iter().map(|it| [point(&it.low), point(&it.high)]).collect(),
            points: (0..=roadmap.goal.0)
                .map(|vertex| point(roadmap.state(VertexId(vertex))))
                .collect(),
        }))
    }
}
