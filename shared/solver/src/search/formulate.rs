//! What each of the paper's models posts for a permutation or injection.
//!
//! Models that prune alike (Theorems 1 and 11 to 13) run the same propagators. The lab posts them literally.

use std::borrow::Cow;

use crate::constraints::Linear;
use crate::distinct::{Cover, Terms};
use crate::engine::Builder;
use crate::model::{Mapping, Model};
use crate::settings::{Channel, Formulation};

/// Under `c`, makes each injection a permutation with dummy variables. They increase strictly, so that each
/// assignment of the real variables is still one solution.
pub(super) fn pad_injections(model: &Model, formulation: Formulation) -> Cow<'_, Model> {
    let mut padded = Cow::Borrowed(model);
    for (index, mapping) in model.mappings.iter().enumerate() {
        if formulation.channel() == Some(Channel::C) && mapping.is_injection() {
            let padded = padded.to_mut();
            let dummies =
                padded.vars(mapping.values.size() as usize - mapping.vars.len(), mapping.values.clone());
            dummies.windows(2).for_each(|pair| padded.post(Linear::less(pair[0], pair[1])));
            padded.mappings[index].vars.extend(dummies);
        }
    }
    padded
}

pub(super) fn post_mapping(mapping: &Mapping, formulation: Formulation, builder: &mut Builder) {
    let spare = mapping.values.size().saturating_sub(mapping.vars.len() as u64) as u32;
    let covers = match spare {
        // GAC implies channelling, which is the cheaper way to much of its pruning.
        0 => formulation.channel().is_some() || formulation.has_all_different(),
        // Not-equals on the duals bites only when they have a single dummy value to compete for.
        1 => formulation.dual().is_some(),
        _ => false,
    };
    let terms = Terms::of_mapping(mapping);
    terms.post_arc_consistency(builder, covers.then_some(Cover { values: &mapping.values, spare }));
    if formulation.has_all_different() {
        terms.post_all_different(builder);
    }
}
