//! `--model auto` and `--heuristic auto`.

use birook_client::Goal;
use birook_problems::Instance;
use birook_solver::estimate::{self, Basis, Open};
use birook_solver::{Settings, Simd};

use super::{Choice, SearchArgs};
use crate::error::{Error, Result};
use crate::output;

/// Chooses what `search` leaves to `auto`, says so at once, and records it in the instance's notes.
pub fn choose(instance: &mut Instance, search: &SearchArgs, goal: Goal) -> Result<Settings> {
    let (model, algorithm, seed) = (&instance.model, search.algorithm, search.seed);
    // A missing `--model` means the default, while a missing `--heuristic` follows the model that is chosen.
    let default_formulation = Settings::resolve(model, None, None, None)?.formulation;
    let formulation = search.model.map_or(Some(default_formulation), Choice::fixed);
    let heuristic = match search.heuristic {
        Some(choice) => choice.fixed(),
        None => Some(Settings::resolve(model, formulation, None, algorithm)?.heuristic),
    };
    let limit = match goal {
        Goal::Limit(limit) => Some(limit),
        Goal::Any => Some(1),
        Goal::All | Goal::Optimize => None,
    };
    let simd = Simd::from_env().map_err(Error::input)?;
    let open = Open { formulation, heuristic, algorithm, limit, seed };
    let (best, compared) = estimate::choose(model, open, simd).map_err(Error::input)?;

    let Settings { formulation, heuristic, .. } = best.settings;
    let reason = if best.basis == Basis::Shallow {
        "the tree is too deep to compare choices by samples".to_owned()
    } else {
        format!("the cheapest of {compared} in samples with --seed {seed}")
    };
    let note = format!("auto chose --model {formulation} --heuristic {heuristic}: {reason}");
    output::note(&note);
    instance.notes.push(note);
    Ok(best.settings)
}
