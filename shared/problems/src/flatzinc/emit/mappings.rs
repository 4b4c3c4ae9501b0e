//! Chooses the permutations and injections that get a dual view.

use std::collections::HashSet;

use birook_solver::constraints::{AllDifferent, Strength};
use birook_solver::{Constraint, MAX_MAPPING_CELLS, MAX_SET_SPAN, Var};

use super::numbering::{Identity, Numbering};

/// Declares the mappings among `constraints`, and returns the constraints that are still needed.
pub fn declare(
    numbering: &mut Numbering,
    mut constraints: Vec<Constraint>,
    determined: &[bool],
) -> Vec<Constraint> {
    let mut chooser = Chooser { numbering, determined, covered: HashSet::new(), cells: 0 };
    for constraint in &constraints {
        if let Constraint::Inverse(inverse) = constraint {
            let sides = [&inverse.forward, &inverse.backward]
                .map(|side| side.iter().map(|entry| entry.1).collect::<Vec<_>>());
            // One side is the other's dual view, so a second mapping would add nothing.
            if sides.iter().any(|side| chooser.take(side, false)) {
                chooser.covered.extend(sides.map(|side| chooser.key(&side)));
            }
        }
    }
    // An injection of introduced variables, such as the diagonals of queens, is a side constraint, unless
    // the model has nothing better.
    for last_resort in [false, true] {
        if !last_resort || chooser.numbering.model.mappings.is_empty() {
            constraints.retain(|constraint| match constraint {
                Constraint::AllDifferent(AllDifferent { terms, strength })
                    if terms.iter().all(|term| term.1 == 0) =>
                {
                    !chooser.take(&constraint.scope(), last_resort) || *strength == Strength::Domain
                }
                _ => true,
            });
        }
    }
    constraints
}

struct Chooser<'a, 'program> {
    numbering: &'a mut Numbering<'program>,
    determined: &'a [bool],
    /// The keys of the variables that mappings already keep distinct.
    covered: HashSet<Vec<Identity>>,
    cells: u64,
}

impl Chooser<'_, '_> {
    fn key(&self, vars: &[Var]) -> Vec<Identity> {
        let mut key: Vec<Identity> = vars.iter().map(|&var| self.numbering.identity(var)).collect();
        key.sort_unstable();
        key
    }

    /// Whether a mapping, new or old, keeps `vars` distinct.
    fn take(&mut self, vars: &[Var], last_resort: bool) -> bool {
        let (variables, key) = (self.numbering.variables, self.key(vars));
        if self.covered.contains(&key) {
            return true;
        }
        let (values, length) = (variables.union(vars.iter().copied()), vars.len() as u64);
        if vars.is_empty() || values.span() > MAX_SET_SPAN || key.windows(2).any(|pair| pair[0] == pair[1]) {
            return false;
        }
        let cells = self.cells + values.span() * values.span().max(length);
        let is_wanted =
            last_resort || values.size() <= length || vars.iter().all(|&var| self.numbering.is_declared(var));
        let can_branch = vars.iter().all(|&var| self.determined[variables.root(var).index()]);
        if !is_wanted || !can_branch || cells > MAX_MAPPING_CELLS {
            return false;
        }
        let vars: Vec<Var> = vars.iter().map(|&var| self.numbering.var(var)).collect();
        self.numbering.model.mapping(&vars, values);
        self.cells = cells;
        self.covered.insert(key)
    }
}
