//! The search loop.

use super::{Pause, SearchError, Searcher, Space, Stage};
use crate::engine::Halt;
use crate::lanes::{Kernel, Lanes};
use crate::model::Objective;
use crate::tree::{Decision, Relation, View};

const COMPLETION_NODES_BEFORE_PAUSE: usize = 1 << 14;

/// One call of [`Searcher::run`], compiled for each instruction set.
pub(super) struct Slice<'a> {
    pub searcher: &'a mut Searcher,
    pub stop: u64,
}

impl Kernel for Slice<'_> {
    type Output = Result<Pause, SearchError>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self { searcher, stop } = self;
        let Searcher { space, stage, counts, floor, target, objective, best, peak_depth, .. } = searcher;
        loop {
            let space = match (space.as_mut(), *stage) {
                (_, Stage::Finished) => return Ok(Pause::Finished),
                (Some(space), _) if counts.nodes < stop => space,
                _ => return Ok(Pause::Budget),
            };
            let depth = space.path().len();
            if *stage == Stage::Replay && depth == target.depth() {
                *stage = Stage::Examine;
            }
            let is_solution = if let Stage::Complete(leaf) = *stage {
                let Some(found) = complete(space, leaf) else { return Ok(Pause::Budget) };
                *stage = Stage::Leave(leaf);
                if !found {
                    space.abandon_below(leaf);
                }
                found
            } else {
                if let (Some(objective), Some(best), Stage::Examine) = (*objective, *best, *stage) {
                    space.engine.decide(better_than(objective, best));
                }
                let choice = match space.settle() {
                    Err(Halt::Interrupted) => return Ok(Pause::Budget),
                    Err(Halt::Failed) => Err(()),
                    Ok(()) => Ok(space.choose::<L>()),
                };
                if *stage == Stage::Replay {
                    let step = target.0[depth];
                    let first = if step.second { step.sibling() } else { step };
                    // Under a bound, whoever made the prefix may have chosen otherwise.
                    if choice != Ok(Some(first)) && (objective.is_none() || choice.is_err()) {
                        *stage = Stage::Finished;
                        return Err(SearchError::ForeignPrefix(depth));
                    }
                    space.descend(step);
                    continue;
                }
                match choice {
                    Ok(Some(first)) => {
                        counts.nodes += 1;
                        *peak_depth = (*peak_depth).max(depth + 1);
                        space.descend(first);
                        continue;
                    }
                    Ok(None) => {
                        *stage = Stage::Complete(depth);
                        continue;
                    }
                    Err(()) => false,
                }
            };
            counts.nodes += 1;
            if is_solution {
                counts.solutions += 1;
                if let Some(objective) = *objective {
                    searcher.set_bound(searcher.solution()[objective.var().index()]);
                }
                return Ok(Pause::Solution);
            }
            counts.fails += 1;
            *stage = if space.backtrack(*floor) { Stage::Examine } else { Stage::Finished };
        }
    }
}

fn better_than(objective: Objective, best: i64) -> Decision {
    let (relation, value) = match objective {
        Objective::Minimize(_) => (Relation::AtMost, best - 1),
        Objective::Maximize(_) => (Relation::Above, best),
    };
    Decision { view: View::Primal, var: objective.var(), relation, value, second: false }
}

/// Searches under the node at depth `leaf` for values of the auxiliary variables. Says whether there are any,
/// or `None` if it must be called again.
fn complete(space: &mut Space, leaf: usize) -> Option<bool> {
    for _ in 0..COMPLETION_NODES_BEFORE_PAUSE {
        match space.engine.propagate() {
            Err(Halt::Interrupted) => break,
            Err(Halt::Failed) if space.backtrack(leaf) => {}
            Err(Halt::Failed) => return Some(false),
            Ok(()) => match space.branching.choose_auxiliary(&mut space.engine.store) {
                Some(first) => space.descend(first),
                None => return Some(true),
            },
        }
    }
    None
}
