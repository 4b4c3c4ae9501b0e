use serde::{Deserialize, Serialize};

use super::{Path, Prefix};

/// Nodes that are contiguous in depth-first order: from `next` to the end of the subtree of its ancestor at
/// depth `floor`. It stands for `next` and each untried second branch above it, down to that ancestor.
///
/// Whoever searches a stretch counts `next` and what follows, never its ancestors. The default is the whole tree.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stretch {
    pub next: Prefix,
    /// At most the depth of `next`.
    pub floor: usize,
}

impl Stretch {
    pub fn subtree(root: Prefix) -> Self {
        Self { floor: root.depth(), next: root }
    }

    pub fn start(&self) -> Path {
        self.next.path()
    }

    /// The first node after the stretch; `None` at the end of the tree.
    pub fn end(&self) -> Option<Path> {
        let mut root = self.next.path();
        root.0.truncate(self.floor);
        root.after_subtree()
    }

    /// The indexes of the decisions whose second branch is still to come, shallowest first.
    pub fn open_choices(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (self.floor..self.next.depth()).filter(|&index| !self.next.0[index].second)
    }

    /// Cuts the stretch in two, just before the second branch of one of its [`Self::open_choices`].
    pub fn split_at(&self, choice: usize) -> (Self, Self) {
        let before = Self { next: self.next.clone(), floor: choice + 1 };
        (before, Self { next: self.second_branch(choice), floor: self.floor })
    }

    /// The whole subtrees that make up the stretch, in depth-first order.
    pub fn subtrees(&self) -> impl Iterator<Item = Self> + '_ {
        let later = self.open_choices().rev().map(|choice| self.second_branch(choice));
        std::iter::once(self.next.clone()).chain(later).map(Self::subtree)
    }

    /// The share of the tree that the stretch holds, where a leaf at depth d weighs 2^-d.
    pub fn weight(&self) -> f64 {
        let at_depth = |depth: usize| (-(depth as f64)).exp2();
        at_depth(self.next.depth()) + self.open_choices().map(|choice| at_depth(choice + 1)).sum::<f64>()
    }

    fn second_branch(&self, choice: usize) -> Prefix {
        Prefix([&self.next.0[..choice], &[self.next.0[choice].sibling()]].concat())
    }
}
