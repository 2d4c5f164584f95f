//! Searches the paper's fixed roadmap, and densifies it while it holds no path.

use lra_core::{EdgeId, Graph, Successor, VertexId};
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::grow::disc::{DiscRoadmap, JoinedRoadmap};
use crate::oracle::{Check, Rigour};
use crate::query::{Query, Stop};

/// The first batch has this share of the roadmap's vertices, and each later one as many as all
/// before it.
const FIRST_BATCH: f64 = 1.0 / 128.0;

/// A roadmap, and for each edge that earlier searches evaluated, whether it is free.
struct Judged<'a> {
    joined: JoinedRoadmap<'a>,
    verdicts: FxHashMap<EdgeId, bool>,
}

impl Graph for Judged<'_> {
    fn successors(&self, vertex: VertexId, mut visit: impl FnMut(Successor)) {
        self.joined.successors(vertex, |successor| match self.verdicts.get(&successor.id) {
            Some(false) => {}
            verdict => visit(successor.known_free(verdict.is_some())),
        });
    }
}

impl Query<'_> {
    pub(crate) fn search_fixed(
        &mut self,
        fixed: &DiscRoadmap,
        densifies: bool,
    ) -> Result<Vec<u32>, Stop> {
        let Self { graph, judge, rng, start, goals, .. } = self;
        if *fixed.space() != graph.space {
            return Err(Error::State(graph.state(*start).to_vec()).into());
        }
        let ends: Vec<_> = goals.iter().map(|&goal| graph.state(goal).to_vec()).collect();
        let joined = fixed.joined(graph.state(*start), &ends)?;
        let (mut judged, mut added) = (Judged { joined, verdicts: FxHashMap::default() }, 0);
        let most = if densifies && !goals.is_empty() { fixed.vertex_count() } else { 0 };
        loop {
            let (state, mut verdicts) = (|vertex| judged.joined.state(vertex), Vec::new());
            let query = judged.joined.query();
            let found = judge.search(&judged, query, &graph.space, state, Rigour::Full, |own| {
                verdicts.push((own.edge.id, own.check == Check::Free));
            })?;
            if let Some([_, between @ .., last]) = found {
                let between: Vec<_> = between.iter().map(|&own| state(own).to_vec()).collect();
                let goal = ends.iter().position(|end| end == state(*last)).unwrap_or(0);
                return Ok(graph.add_path([*start, goals[goal]], &between));
            }
            let first = (FIRST_BATCH * most as f64).ceil() as usize;
            let batch = added.max(first).min(most - added);
            if batch == 0 {
                return Err(judge.why_no_path());
            }
            judged.verdicts.extend(verdicts);
            judged.joined.densify(batch, rng, || judge.may_go_on().is_err());
            added += batch;
        }
    }
}
