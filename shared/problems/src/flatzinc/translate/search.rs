//! The solve item: the objective, and the search annotations as phases.

use birook_solver::{Objective, Phase, ValueChoice, VarChoice};

use super::arguments::to_var;
use crate::flatzinc::program::Program;
use crate::flatzinc::syntax::{Call, Expr, Goal, quote};

pub fn set_goal(program: &mut Program, goal: &Goal, annotations: &[Call]) -> Result<(), String> {
    let mut objective = |value| {
        to_var(&mut program.variables, value)
            .ok_or("the objective must be an integer: floats are not supported")
    };
    program.objective = match goal {
        Goal::Satisfy => None,
        Goal::Minimize(value) => Some(Objective::Minimize(objective(value)?)),
        Goal::Maximize(value) => Some(Objective::Maximize(objective(value)?)),
    };
    annotations.iter().try_for_each(|annotation| add_phases(program, annotation))
}

fn add_phases(program: &mut Program, annotation: &Call) -> Result<(), String> {
    match (annotation.name, &annotation.arguments[..]) {
        ("seq_search", [Expr::Array(steps)]) => {
            steps.iter().filter_map(Expr::as_call).try_for_each(|step| add_phases(program, step))?;
        }
        ("int_search" | "bool_search", [vars, Expr::Call(var_choice), Expr::Call(value_choice), ..]) => {
            let vars = vars.as_array().unwrap_or(std::slice::from_ref(vars));
            let vars = vars.iter().map(|var| to_var(&mut program.variables, var)).collect::<Option<_>>();
            let vars =
                vars.ok_or_else(|| format!("{} needs an array of declared variables", annotation.name))?;
            let var_choice = choice(program, var_choice.name, VAR_CHOICES);
            let value_choice = choice(program, value_choice.name, VALUE_CHOICES);
            program.phases.push(Phase { vars, var_choice, value_choice });
        }
        ("restart_none", _) => {}
        (name, _) if name.starts_with("restart_") => program.note(format!(
            "{} is ignored: a search that depends on its history cannot be split",
            quote(name)
        )),
        (name, _) => program.note(format!("the search annotation {} is ignored", quote(name))),
    }
    Ok(())
}

/// Looks a choice up. An unknown one becomes the table's first.
fn choice<T: Copy>(program: &mut Program, name: &str, table: &[(&str, T)]) -> T {
    if name == "dom_w_deg" {
        program.note(
            "dom_w_deg is replaced by domain size over degree: a search that depends on its history cannot be split"
                .into(),
        );
    }
    table.iter().find(|entry| entry.0 == name).map_or_else(
        || {
            program.note(format!("{} is replaced by {}", quote(name), table[0].0));
            table[0].1
        },
        |entry| entry.1,
    )
}

const VAR_CHOICES: &[(&str, VarChoice)] = &[
    ("first_fail", VarChoice::FirstFail),
    ("input_order", VarChoice::InputOrder),
    ("anti_first_fail", VarChoice::AntiFirstFail),
    ("smallest", VarChoice::Smallest),
    ("largest", VarChoice::Largest),
    ("max_regret", VarChoice::MaxRegret),
    ("occurrence", VarChoice::Occurrence),
    ("most_constrained", VarChoice::MostConstrained),
    ("dom_w_deg", VarChoice::SizeOverDegree),
    ("random", VarChoice::Random),
    ("random_order", VarChoice::Random),
];

const VALUE_CHOICES: &[(&str, ValueChoice)] = &[
    ("indomain_min", ValueChoice::Min),
    ("indomain", ValueChoice::Min),
    ("indomain_max", ValueChoice::Max),
    ("indomain_median", ValueChoice::Median),
    ("indomain_middle", ValueChoice::Middle),
    ("indomain_random", ValueChoice::Random),
    ("indomain_split", ValueChoice::Split),
    ("indomain_reverse_split", ValueChoice::ReverseSplit),
    ("outdomain_min", ValueChoice::ExcludeMin),
    ("outdomain_max", ValueChoice::ExcludeMax),
];
