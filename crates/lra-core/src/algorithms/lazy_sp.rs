//! LazySP (Dellin and Srinivasa, 2016), over an incremental A\*.
//!
//! When an edge proves heavier than its estimate, the repair raises the costs that depended on it,
//! offers each of those nodes its best closed predecessor, and resumes A\*. Lifelong Planning A\*
//! interleaves the raising with the lowering; raising first is also right with zero weights and
//! inconsistent heuristics.

use super::{Label, is_cheaper, trace_path, weighted_rank};
use crate::explored::{LinkIndex, NodeIndex, NodeTable};
use crate::queue::{Queue, Rank};
use crate::run::{Problem, Run, Step, Stop};
use crate::{Outcome, Selector};

#[derive(Debug, Default)]
pub(crate) struct LazySp {
    labels: NodeTable<Label>,
    open: Queue,
    raised: Vec<NodeIndex>,
}

impl LazySp {
    pub(crate) fn search<P: Problem>(
        &mut self,
        run: &mut Run<P>,
        selector: Selector,
        path: &mut Vec<LinkIndex>,
    ) -> Step<(), P> {
        self.open.clear();
        self.labels.clear();
        self.labels.cover(run.explored, Label::UNREACHED);
        self.offer(run, NodeIndex::START, Label::START);
        loop {
            let goal = self.reach_goal(run)?;
            trace_path(run.explored, goal.node(), |node| self.labels[node].link, path);
            match Self::find_heavier_link(run, selector, goal, path)? {
                Some(link) => self.repair(run, run.explored[link].target),
                None => return Ok(()),
            }
        }
    }

    /// Runs A\* on the current weights until a goal is first in the queue, and leaves it there.
    fn reach_goal<P: Problem>(&mut self, run: &mut Run<P>) -> Step<Rank, P> {
        while let Some(first) = self.open.first() {
            let node = first.node();
            if run.explored.nodes[node].is_goal {
                return Ok(first);
            }
            self.open.remove(node);
            self.labels[node].is_closed = true;
            run.expand(node)?;
            self.labels.cover(run.explored, Label::UNREACHED);
            let cost = self.labels[node].cost;
            for index in run.explored.outgoing(node) {
                let link = &run.explored[index];
                self.offer(run, link.target, Label::open(cost + link.weight(), index));
            }
        }
        Err(Stop::Ended(Outcome::NoPath))
    }

    #[inline]
    fn offer<P: Problem>(&mut self, run: &Run<P>, node: NodeIndex, label: Label) {
        if is_cheaper(label.cost, self.labels[node].cost)
            && let Some(rank) =
                weighted_rank(run.explored, node, label.cost, run.options.suboptimality)
        {
            self.labels[node] = label;
            self.open.set(rank);
        }
    }

    /// Evaluates the candidate path in the selector's order, until a link proves heavier.
    fn find_heavier_link<P: Problem>(
        run: &mut Run<P>,
        selector: Selector,
        goal: Rank,
        path: &[LinkIndex],
    ) -> Step<Option<LinkIndex>, P> {
        // What is known from the opposite direction comes free, so use it first.
        for &link in path {
            let estimate = run.explored[link].weight();
            if run.recall(link) && run.explored[link].weight() > estimate {
                return Ok(Some(link));
            }
        }
        while let Some(place) = run.choose(selector, path) {
            run.select(goal.node(), goal.key());
            if run.evaluate(path[place])? {
                return Ok(Some(path[place]));
            }
        }
        Ok(None)
    }

    fn repair<P: Problem>(&mut self, run: &mut Run<P>, root: NodeIndex) {
        self.raised.clear();
        self.raised.push(root);
        let mut next = 0;
        while let Some(&node) = self.raised.get(next) {
            next += 1;
            self.labels[node] = Label::UNREACHED;
            self.open.remove(node);
            for link in run.explored.outgoing(node) {
                let target = run.explored[link].target;
                if self.labels[target].link == link {
                    self.raised.push(target);
                }
            }
        }
        for index in 0..self.raised.len() {
            let node = self.raised[index];
            let mut best = Label::UNREACHED;
            for (index, link) in run.explored.incoming(node) {
                let source = self.labels[link.source];
                if source.is_closed && source.cost + link.weight() < best.cost {
                    best = Label::open(source.cost + link.weight(), index);
                }
            }
            self.offer(run, node, best);
            run.rewire(node, best.link);
        }
    }
}
