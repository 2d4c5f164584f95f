//! The lazy shortest-path tree.

use std::ops::{Index, IndexMut};

use crate::explored::{Explored, LinkIndex, NodeIndex, NodeTable};

/// A path from the start: the paper's c + ℓ, ℓ and b.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// True weights where they are known, and estimates elsewhere.
    pub(super) cost: f64,
    /// The part of the cost that is estimated.
    pub(super) lazy_cost: f64,
    /// The number of unevaluated links.
    pub(super) budget: u32,
    /// The negative logarithm of the chance that they are all free.
    pub(super) risk: f32,
}

impl Reach {
    pub(super) const UNREACHED: Self = Self::evaluated(f64::INFINITY);

    pub(super) const fn evaluated(cost: f64) -> Self {
        Self { cost, lazy_cost: 0.0, budget: 0, risk: 0.0 }
    }

    /// This path, continued along `link`.
    #[inline]
    pub(super) fn along(self, explored: &Explored, index: LinkIndex) -> Self {
        let link = &explored[index];
        Self {
            cost: self.cost + link.weight(),
            lazy_cost: self.lazy_cost + if link.is_evaluated() { 0.0 } else { link.weight() },
            budget: self.budget + u32::from(!link.is_evaluated()),
            risk: self.risk + if link.is_evaluated() { 0.0 } else { explored.risk(index) },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// Not in the tree.
    Outside,
    /// A leaf in the extend queue.
    Extend,
    /// A leaf in the frontier queue.
    Frontier,
    /// Has offered its path to all its successors.
    Expanded,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TreeNode {
    pub(super) reach: Reach,
    pub(super) place: Place,
    pub(super) link: LinkIndex,
    pub(super) parent: NodeIndex,
    first_child: NodeIndex,
    next_sibling: NodeIndex,
    previous_sibling: NodeIndex,
}

impl TreeNode {
    const OUTSIDE: Self = Self {
        reach: Reach::UNREACHED,
        place: Place::Outside,
        link: LinkIndex::NONE,
        parent: NodeIndex::NONE,
        first_child: NodeIndex::NONE,
        next_sibling: NodeIndex::NONE,
        previous_sibling: NodeIndex::NONE,
    };
}

/// Children are chained through their siblings, so that moving a node allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Tree(NodeTable<TreeNode>);

impl Tree {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Makes room for the nodes that were met since the last call.
    #[inline]
    pub(super) fn cover(&mut self, explored: &Explored) {
        self.0.cover(explored, TreeNode::OUTSIDE);
    }

    /// Makes `node`, which has no parent, a child of `parent`.
    #[inline]
    pub(super) fn attach(&mut self, node: NodeIndex, parent: NodeIndex, link: LinkIndex) {
        let sibling = std::mem::replace(&mut self[parent].first_child, node);
        if sibling != NodeIndex::NONE {
            self[sibling].previous_sibling = node;
        }
        let entry = &mut self[node];
        entry.link = link;
        entry.parent = parent;
        entry.next_sibling = sibling;
        entry.previous_sibling = NodeIndex::NONE;
    }

    /// Takes `node` from its parent's children, if it has a parent.
    #[inline]
    pub(super) fn detach(&mut self, node: NodeIndex) {
        let TreeNode { parent, next_sibling, previous_sibling, .. } = self[node];
        if previous_sibling != NodeIndex::NONE {
            self[previous_sibling].next_sibling = next_sibling;
        } else if parent != NodeIndex::NONE {
            self[parent].first_child = next_sibling;
        }
        if next_sibling != NodeIndex::NONE {
            self[next_sibling].previous_sibling = previous_sibling;
        }
    }

    /// Puts `node` outside the tree, without telling its relatives.
    #[inline]
    pub(super) fn forget(&mut self, node: NodeIndex) {
        self[node] = TreeNode::OUTSIDE;
    }

    #[inline]
    pub(super) fn push_children(&self, node: NodeIndex, list: &mut Vec<NodeIndex>) {
        let mut child = self[node].first_child;
        while child != NodeIndex::NONE {
            list.push(child);
            child = self[child].next_sibling;
        }
    }
}

impl Index<NodeIndex> for Tree {
    type Output = TreeNode;

    #[inline]
    fn index(&self, node: NodeIndex) -> &TreeNode {
        &self.0[node]
    }
}

impl IndexMut<NodeIndex> for Tree {
    #[inline]
    fn index_mut(&mut self, node: NodeIndex) -> &mut TreeNode {
        &mut self.0[node]
    }
}
