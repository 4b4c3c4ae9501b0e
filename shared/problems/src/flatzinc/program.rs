use birook_solver::{Constraint, Objective, Phase, Var};

use super::output::Output;
use super::variables::Variables;

/// A file's meaning, over its own variables. Every rewriting keeps the solutions of those not introduced.
#[derive(Default)]
pub struct Program {
    pub variables: Variables,
    pub constraints: Vec<Constraint>,
    pub objective: Option<Objective>,
    pub phases: Vec<Phase>,
    pub outputs: Vec<Output>,
    /// The variables of all outputs, in order.
    pub reported: Vec<Var>,
    pub notes: Vec<String>,
}

impl Program {
    pub fn post(&mut self, constraint: impl Into<Constraint>) {
        self.constraints.push(constraint.into());
    }

    /// Removes the constraints at the marked positions.
    pub fn remove(&mut self, marks: &[bool]) {
        let mut marks = marks.iter();
        self.constraints.retain(|_| marks.next() != Some(&true));
    }

    pub fn note(&mut self, note: String) {
        const MOST_NOTES: usize = 20;
        if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// How often each root is mentioned. One that must be kept counts as mentioned without end.
    pub fn mentions(&self) -> Vec<usize> {
        let variables = &self.variables;
        let mut mentions = vec![0; variables.count()];
        for var in self.constraints.iter().flat_map(Constraint::scope) {
            mentions[variables.root(var).index()] += 1;
        }
        let searched = self.phases.iter().flat_map(|phase| phase.vars.iter().copied());
        let declared = variables.all().filter(|&var| !variables.is_introduced(var));
        for var in searched.chain(declared).chain(self.objective.map(Objective::var)) {
            mentions[variables.root(var).index()] = usize::MAX;
        }
        mentions
    }
}
