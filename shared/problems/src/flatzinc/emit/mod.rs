//! Turns a program into a model.

mod determined;
mod mappings;
mod numbering;

use birook_solver::constraints::Clause;
use birook_solver::{MAX_VALUE, Model, Objective, Var};

use self::numbering::Numbering;
use super::program::Program;

/// The model, its reported variables, and notes for the user.
pub fn model(mut program: Program) -> (Model, Vec<Var>, Vec<String>) {
    let determined = determined::roots(&program);
    let mut phases = std::mem::take(&mut program.phases);
    for phase in &mut phases {
        let variables = &program.variables;
        let before = phase.vars.len();
        phase.vars.retain(|&var| determined[variables.root(var).index()]);
        if phase.vars.len() < before {
            program.note("introduced variables that the others leave open are searched last, so that no solution counts twice".into());
        }
    }
    phases.retain(|phase| !phase.vars.is_empty());

    let constraints = std::mem::take(&mut program.constraints);
    let mut numbering = Numbering::new(&program.variables);
    for constraint in mappings::declare(&mut numbering, constraints, &determined) {
        numbering.post(constraint);
    }
    phases.iter_mut().flat_map(|phase| &mut phase.vars).for_each(|var| *var = numbering.var(*var));
    let objective = program.objective.map(|objective| match objective {
        Objective::Minimize(var) => Objective::Minimize(numbering.var(var)),
        Objective::Maximize(var) => Objective::Maximize(numbering.var(var)),
    });
    let reported = program.reported.iter().map(|&var| numbering.var(var)).collect();
    let mut model = Model { phases, objective, ..numbering.model };
    if program.variables.contradiction {
        model.post(Clause::any(Vec::new()));
    }
    let reaches_limit = |(min, max)| min == -MAX_VALUE || max == MAX_VALUE;
    if model.domains.iter().filter_map(|domain| domain.bounds()).any(reaches_limit) {
        program.note("unbounded integers are searched within ±2^60".into());
    }
    (model, reported, program.notes)
}
