//! The nodes between two places of the tree, as parts that can be searched.

use birook_solver::{Prefix, Stretch};

/// The nodes from `start` up to `end` in depth-first order.
#[derive(Debug, Default)]
pub(crate) struct Range {
    pub stretches: Vec<Stretch>,
    /// Each ancestor of `end` in the range, with its first child. It is a choice, and needs no search.
    pub choices: Vec<(Prefix, Prefix)>,
}

impl Range {
    /// `start` must come before `end`; with no `end`, the range goes to the end of the tree.
    pub fn between(start: &Prefix, end: Option<&Prefix>) -> Self {
        let from = |floor| Stretch { next: start.clone(), floor };
        let Some(Prefix(end)) = end else { return Self { stretches: vec![from(0)], choices: vec![] } };
        let mut range = Self::default();
        let mut depth = start.0.iter().zip(end).take_while(|(a, b)| a.second == b.second).count();
        if depth < start.depth() {
            depth += 1;
            range.stretches.push(from(depth));
        }
        for (depth, &turn) in end.iter().enumerate().skip(depth) {
            let first_child =
                Prefix([&end[..depth], &[if turn.second { turn.sibling() } else { turn }]].concat());
            range.stretches.extend(turn.second.then(|| Stretch::subtree(first_child.clone())));
            range.choices.push((Prefix(end[..depth].to_vec()), first_child));
        }
        range
    }
}
