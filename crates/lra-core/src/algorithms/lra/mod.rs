//! Lazy Receding-Horizon A\* (Mandalika, Salzman and Srinivasa, 2018).
//!
//! One invariant makes it right, with ties or without, and for any admissible heuristic:
//!
//! > Each node of the tree is a leaf in a queue, or is expanded; and no link from an expanded node
//! > offers its target a cheaper path than the target has.
//!
//! So on a cheapest free path, the first node that is not expanded waits in a queue, at no more
//! than its true cost. The lowest key is therefore a lower bound on the answer, and a goal that
//! holds it by an evaluated path is optimal. Neither the lookahead nor the selector plays a part in
//! this argument. They are the *event* and the *selector* of Generalized Lazy Search (Mandalika and
//! others, 2019), and may be anything.

mod horizon;
mod tree;

use self::horizon::Horizon;
use self::tree::{Place, Reach, Tree};
use super::{is_cheaper, trace_path};
use crate::Outcome;
use crate::explored::{Explored, LinkIndex, NodeIndex};
use crate::queue::{Queue, Rank};
use crate::run::{Problem, Run, Step, Stop};

#[derive(Debug, Default)]
pub(crate) struct Lra {
    tree: Tree,
    /// Leaves at the horizon, and goals: the candidates for evaluation.
    frontier: Queue,
    /// Leaves with lookahead to spare.
    extend: Queue,
    /// Nodes whose budget fell. Parents come before children, and no other order matters.
    update: Vec<NodeIndex>,
    /// Nodes that lost their path. They take parents from outside this list, so any order works.
    rewire: Vec<NodeIndex>,
    /// The links of the chosen path after its evaluated head.
    tail: Vec<LinkIndex>,
    horizon: Horizon,
    /// The suboptimality less one: how much is added to the uncertain part of a key.
    inflation: f64,
}

impl Lra {
    pub(crate) fn search<P: Problem>(
        &mut self,
        run: &mut Run<P>,
        path: &mut Vec<LinkIndex>,
    ) -> Step<(), P> {
        self.horizon = Horizon::new(run.options.lookahead);
        self.inflation = run.options.suboptimality - 1.0;
        self.frontier.clear();
        self.extend.clear();
        self.update.clear();
        self.rewire.clear();
        self.tree.clear();
        self.tree.cover(run.explored);
        self.tree[NodeIndex::START].reach = Reach::evaluated(0.0);
        self.enqueue(run.explored, NodeIndex::START);

        loop {
            let best = self.extend_band(run)?;
            if self.evaluate_tail(run, best)? {
                trace_path(run.explored, best.node(), |node| self.tree[node].link, path);
                return Ok(());
            }
            self.update_band(run);
            self.rewire_band(run);
        }
    }

    /// Expands leaves until a frontier node has the lowest key, and returns that node's rank.
    /// Leaves with higher keys cannot change the choice, so they wait.
    fn extend_band<P: Problem>(&mut self, run: &mut Run<P>) -> Step<Rank, P> {
        loop {
            let best = match (self.extend.first(), self.frontier.first()) {
                (Some(extend), Some(frontier)) => extend.min(frontier),
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => return Err(Stop::Ended(Outcome::NoPath)),
            };
            // An automatic horizon may have moved since the leaf was queued.
            self.horizon.adapt(&run.counters, &run.graph_work);
            if self.is_frontier(run.explored, best.node()) {
                return Ok(best);
            }
            self.expand(run, best.node())?;
        }
    }

    fn expand<P: Problem>(&mut self, run: &mut Run<P>, node: NodeIndex) -> Step<(), P> {
        self.dequeue(node);
        self.tree[node].place = Place::Expanded;
        run.expand(node)?;
        let explored = &*run.explored;
        self.tree.cover(explored);

        let reach = self.tree[node].reach;
        for index in explored.outgoing(node) {
            let link = &explored[index];
            let held = &self.tree[link.target];
            if is_cheaper(held.reach.cost, reach.cost + link.weight()) {
                continue;
            }
            let offered = reach.along(explored, index);
            if held.place == Place::Expanded {
                if is_cheaper(offered.cost, held.reach.cost) {
                    self.cut_subtree(link.target);
                }
            } else if is_better(offered, held.reach) {
                self.tree.detach(link.target);
                self.adopt(explored, index, offered);
            }
        }
        self.rewire_band(run);
        Ok(())
    }

    /// Evaluates the selector's links on the path to `best`, and says whether that path is now
    /// known to be free all the way to a goal. Otherwise it fills the update and rewire queues.
    fn evaluate_tail<P: Problem>(&mut self, run: &mut Run<P>, best: Rank) -> Step<bool, P> {
        self.tail.clear();
        let mut node = best.node();
        while self.tree[node].reach.budget > 0 {
            self.tail.push(self.tree[node].link);
            node = self.tree[node].parent;
        }
        self.tail.reverse();
        // A goal keeps the lowest key for as long as its links hold, so it would be chosen again.
        let is_goal = run.explored.nodes[best.node()].is_goal;
        let allowance = if is_goal { u32::MAX } else { run.options.greediness };

        let (mut open, mut heavier) = (0..self.tail.len(), None);
        for _ in 0..allowance {
            let Some(place) = run.choose(run.options.selector, &self.tail[open.clone()]) else {
                break;
            };
            let place = open.start + place;
            let link = self.tail[place];
            run.select(best.node(), best.key());
            self.horizon.note_evaluation(run.explored.nodes[run.explored[link].target].heuristic);
            if run.evaluate(link)? {
                heavier = Some(place);
                break;
            }
            // So that a long path is not scanned over and over.
            open.start += usize::from(place == open.start);
            open.end -= usize::from(place + 1 == open.end && !open.is_empty());
        }

        for &link in &self.tail[..heavier.unwrap_or(self.tail.len())] {
            let (source, target) = (run.explored[link].source, run.explored[link].target);
            let reach = self.tree[source].reach.along(run.explored, link);
            if self.update.is_empty() && reach.budget != self.tree[target].reach.budget {
                self.update.push(target);
            }
            self.tree[target].reach = reach;
        }
        if let Some(place) = heavier {
            self.cut_subtree(run.explored[self.tail[place]].target);
        }
        Ok(is_goal && heavier.is_none())
    }

    /// Passes a smaller budget down a subtree, which moves its frontier nodes to the extend queue.
    fn update_band<P: Problem>(&mut self, run: &mut Run<P>) {
        if !self.horizon.needs_exact_budgets() && self.inflation == 0.0 {
            // No key depends on budgets, and `evaluate_tail` corrects one that is too high.
            return self.update.clear();
        }
        while let Some(node) = self.update.pop() {
            run.count_repair(0);
            let explored = &*run.explored;
            let entry = self.tree[node];
            self.tree[node].reach = self.tree[entry.parent].reach.along(explored, entry.link);
            match entry.place {
                Place::Expanded => self.tree.push_children(node, &mut self.update),
                Place::Extend if self.inflation == 0.0 => {}
                _ => self.enqueue(explored, node),
            }
        }
    }

    /// Moves `root` and its descendants from the tree to the rewire queue.
    fn cut_subtree(&mut self, root: NodeIndex) {
        self.tree.detach(root);
        let mut next = self.rewire.len();
        self.rewire.push(root);
        while let Some(&node) = self.rewire.get(next) {
            next += 1;
            self.tree.push_children(node, &mut self.rewire);
            self.dequeue(node);
            self.tree.forget(node);
        }
    }

    /// Gives each node that lost its path the best expanded parent, as a leaf. Paths through other
    /// such nodes come back as the band is extended, and only if their keys call for it.
    fn rewire_band<P: Problem>(&mut self, run: &mut Run<P>) {
        while let Some(node) = self.rewire.pop() {
            let mut best = (LinkIndex::NONE, Reach::UNREACHED);
            for (index, link) in run.explored.incoming(node) {
                let parent = &self.tree[link.source];
                if parent.place == Place::Expanded {
                    let offered = parent.reach.along(run.explored, index);
                    if is_better(offered, best.1) {
                        best = (index, offered);
                    }
                }
            }
            if best.0 != LinkIndex::NONE {
                self.tree.detach(node);
                self.adopt(run.explored, best.0, best.1);
            }
            run.rewire(node, best.0);
        }
    }

    /// Hangs the target of `link`, a detached leaf, from the link's source.
    #[inline]
    fn adopt(&mut self, explored: &Explored, link: LinkIndex, reach: Reach) {
        let node = explored[link].target;
        self.tree.attach(node, explored[link].source, link);
        self.tree[node].reach = reach;
        self.enqueue(explored, node);
    }

    #[inline]
    fn is_frontier(&self, explored: &Explored, node: NodeIndex) -> bool {
        let own = &explored.nodes[node];
        own.is_goal || self.horizon.is_reached_by(self.tree[node].reach, own.heuristic)
    }

    /// Puts a leaf in the queue where it belongs, or in none if it leads to no goal.
    #[inline]
    fn enqueue(&mut self, explored: &Explored, node: NodeIndex) {
        let heuristic = explored.nodes[node].heuristic;
        if heuristic == f64::INFINITY {
            return;
        }
        let place = if self.is_frontier(explored, node) { Place::Frontier } else { Place::Extend };
        if self.tree[node].place != place {
            self.dequeue(node);
            self.tree[node].place = place;
        }
        let reach = self.tree[node].reach;
        let key = reach.cost + heuristic + self.inflation * (reach.lazy_cost + heuristic);
        let queue = if place == Place::Frontier { &mut self.frontier } else { &mut self.extend };
        queue.set(Rank::new(key, heuristic, node));
    }

    #[inline]
    fn dequeue(&mut self, node: NodeIndex) {
        match self.tree[node].place {
            Place::Extend => self.extend.remove(node),
            Place::Frontier => self.frontier.remove(node),
            Place::Outside | Place::Expanded => {}
        }
    }
}

/// Whether a leaf should swap the path that it holds: for a cheaper one, or for one as cheap with
/// fewer links left to evaluate.
#[inline]
fn is_better(offered: Reach, held: Reach) -> bool {
    is_cheaper(offered.cost, held.cost)
        || (offered.budget < held.budget && !is_cheaper(held.cost, offered.cost))
}
