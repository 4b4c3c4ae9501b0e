//! Statements as variables, constraints and phases of the solver.

mod arguments;
mod builtins;
mod declarations;
mod globals;
mod search;

use super::program::Program;
use super::syntax::{Fault, Parser, Statement};

pub fn program(text: &str) -> Result<Program, Fault> {
    let mut parser = Parser::new(text)?;
    let mut program = Program::default();
    let mut has_goal = false;
    while let Some((line, statement)) = parser.statement()? {
        let translated = match statement {
            Statement::Declaration(declaration) => declarations::declare(&mut program, &declaration)
                .and_then(|value| parser.define(declaration.name, value)),
            Statement::Constraint(call, annotations) => builtins::post(&mut program, &call, &annotations),
            Statement::Solve(..) if has_goal => Err("there is a second solve item".into()),
            Statement::Solve(goal, annotations) => {
                has_goal = true;
                search::set_goal(&mut program, &goal, &annotations)
            }
        };
        translated.map_err(|cause| Fault { line, cause })?;
    }
    if !has_goal {
        return Err(parser.fault("the file ends with no solve item"));
    }
    Ok(program)
}
