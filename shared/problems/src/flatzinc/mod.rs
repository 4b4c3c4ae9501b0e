//! The FlatZinc reader. A file passes through four stages, one module each:
//!
//! 1. `syntax` parses it, statement by statement;
//! 2. `translate` turns each statement into the solver's terms, which gives a `Program`;
//! 3. `simplify` and `shapes` rewrite the program into an equivalent one that searches faster;
//! 4. `emit` numbers the variables that are left and declares the permutations.

mod emit;
mod output;
mod program;
mod shapes;
mod simplify;
mod syntax;
mod translate;
mod variables;

use std::fmt;

use birook_solver::{Constraint, Formulation, Model, Var};

pub use self::output::{Output, Outputs, attach_output_model};
use self::simplify::Merging;
pub use self::syntax::decode;
use crate::{Instance, Layout};

/// The size of the largest file that is read.
pub const MAX_BYTES: usize = 256 << 20;

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    pub file: String,
    pub line: Option<usize>,
    pub cause: String,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

/// Builds the instance of a FlatZinc file, which messages and the instance call `name`.
pub fn read(name: &str, bytes: &[u8]) -> Result<Instance, ReadError> {
    let error = |line, cause| ReadError { file: name.into(), line, cause };
    if bytes.len() > MAX_BYTES {
        return Err(error(None, format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    let text = decode(bytes);
    let mut program = translate::program(&text).map_err(|fault| error(Some(fault.line), fault.cause))?;

    // Merging `y = x + k` would hide which variables a channelling or a clique speaks of, so it comes after.
    simplify::run(&mut program, Merging::EqualsOnly);
    simplify::inline_conditions(&mut program);
    shapes::find_channelling(&mut program);
    shapes::find_cliques(&mut program);
    simplify::run(&mut program, Merging::Offsets);
    simplify::drop_unused(&mut program);
    shapes::find_distances(&mut program);
    shapes::find_differences(&mut program);

    let items = std::mem::take(&mut program.outputs);
    let (model, reported, notes) = emit::model(program);
    model.validate().map_err(|invalid| error(None, invalid.to_string()))?;
    let layout = Layout::FlatZinc(Outputs { items, output_model: output::attached_output_model(&text) });
    Ok(Instance {
        first_by_default: true,
        preferred_formulation: preferred_formulation(&model),
        notes,
        ..Instance::new(name.into(), model, reported, layout)
    })
}

/// On wide distances that must all differ, as in a ruler, GAC prunes far more than it costs.
fn preferred_formulation(model: &Model) -> Option<Formulation> {
    let is_wide = |var: Var| model.domains[var.index()].span() > 32;
    let has_wide_distances = model
        .constraints
        .iter()
        .any(|constraint| matches!(constraint, Constraint::Plus(plus) if is_wide(plus.z)));
    let has_injection = model.mappings.iter().any(|mapping| mapping.is_injection());
    if has_wide_distances && has_injection { "alldiff-c2".parse().ok() } else { None }
}
