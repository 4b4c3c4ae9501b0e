//! The limits within which the engine cannot overflow or index out of range.

use super::{Model, Var};

/// The greatest magnitude of a value or offset. A sum of a few such numbers still fits an `i64`.
pub const MAX_VALUE: i64 = 1 << 60;
pub const MAX_VARS: usize = 2_000_000;
/// Domains up to this span are bit sets, and so must a mapping's values be. Wider ones keep only bounds.
pub const MAX_SET_SPAN: u64 = 4096;
/// The most (variable, value) pairs in all mappings together.
pub const MAX_MAPPING_CELLS: u64 = 1 << 25;

/// Why a model cannot be searched.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid model: {0}")]
pub struct ModelError(pub String);

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), ModelError> {
    if holds { Ok(()) } else { Err(ModelError(complaint())) }
}

impl Model {
    /// Checks a model from outside. Everything else in this crate may rely on it.
    pub fn validate(&self) -> Result<(), ModelError> {
        let count = self.domains.len();
        require(count <= MAX_VARS, || format!("it has {count} variables, and the limit is {MAX_VARS}"))?;
        for (index, domain) in self.domains.iter().enumerate() {
            let fits = domain.bounds().is_none_or(|(min, max)| -MAX_VALUE <= min && max <= MAX_VALUE);
            require(fits, || format!("variable {index} has a value beyond ±2^60"))?;
        }
        self.validate_mappings()?;
        for (index, constraint) in self.constraints.iter().enumerate() {
            self.require_known(&constraint.rule().scope())?;
            let checked = constraint.rule().validate(&self.domains);
            checked.map_err(|cause| ModelError(format!("constraint {index}: {cause}")))?;
        }
        self.phases.iter().try_for_each(|phase| self.require_known(&phase.vars))?;
        self.require_known(self.objective.map(|objective| objective.var()).as_slice())?;
        self.require_known(&self.auxiliary)
    }

    fn validate_mappings(&self) -> Result<(), ModelError> {
        let mut cells = 0;
        for (index, mapping) in self.mappings.iter().enumerate() {
            self.require_known(&mapping.vars)?;
            let span = mapping.values.span();
            require(span <= MAX_SET_SPAN, || {
                format!("the values of mapping {index} span {span}, and the limit is {MAX_SET_SPAN}")
            })?;
            let fits = mapping.values.bounds().is_none_or(|(min, max)| -MAX_VALUE <= min && max <= MAX_VALUE);
            require(fits, || format!("mapping {index} has a value beyond ±2^60"))?;
            cells += span * span.max(mapping.vars.len() as u64);
        }
        require(cells <= MAX_MAPPING_CELLS, || {
            format!("its permutations have {cells} cells in all, and the limit is {MAX_MAPPING_CELLS}")
        })
    }

    fn require_known(&self, vars: &[Var]) -> Result<(), ModelError> {
        match vars.iter().find(|var| var.index() >= self.domains.len()) {
            Some(var) => Err(ModelError(format!("variable {} is used but not declared", var.0))),
            None => Ok(()),
        }
    }
}
