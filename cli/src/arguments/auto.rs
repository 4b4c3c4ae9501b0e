//! `--model auto` and `--heuristic auto`.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use birook_client::{Goal, machine};
use birook_problems::Instance;
use birook_solver::Settings;
use birook_solver::estimate::{self, Basis, Open, Trial};

use super::{Choice, SearchArgs};
use crate::error::{Error, Result};
use crate::output;

/// Chooses what `search` leaves to `auto`, says so at once, and records it in the instance's notes.
/// Gives `None` if the samples use up `time_limit`, and otherwise leaves the rest of it there.
pub fn choose(
    instance: &mut Instance,
    search: &SearchArgs,
    goal: Goal,
    time_limit: &mut Option<Duration>,
) -> Result<Option<Settings>> {
    let (began, algorithm, seed) = (Instant::now(), search.algorithm, search.seed);
    // A missing `--model` means the default, while a missing `--heuristic` follows the model that is chosen.
    let default_formulation = instance.settings(None, None, algorithm)?.formulation;
    let formulation = search.model.map_or(Some(default_formulation), Choice::fixed);
    let heuristic = match search.heuristic {
        Some(choice) => choice.fixed(),
        None => Some(instance.settings(formulation, None, algorithm)?.heuristic),
    };
    let limit = match goal {
        Goal::Limit(limit) => Some(limit),
        Goal::Any => Some(1),
        Goal::All | Goal::Optimize => None,
    };
    let simd = machine::simd()?;
    let open = Open { formulation, heuristic, algorithm, limit, seed };
    // One node can outlast the limit, so the samples are taken on a thread that can be left behind.
    let (model, (sender, choice)) = (instance.model.clone(), mpsc::channel());
    let sampler = std::thread::Builder::new().name("auto".into()).stack_size(birook_worker::STACK_BYTES);
    sampler.spawn(move || sender.send(estimate::choose(&model, open, simd)))?;
    let choice = match choice.recv_timeout(time_limit.unwrap_or(Duration::MAX)) {
        Ok(choice) => Some(choice.map_err(Error::input)?),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => return Err(Error::failed("auto could not take its samples")),
    };
    *time_limit = time_limit.map(|limit| limit.saturating_sub(began.elapsed()));

    let note = match choice {
        Some((best, compared)) => explain(best, compared),
        None => "the time limit ran out before auto had chosen".into(),
    };
    output::note(&note);
    instance.notes.push(note);
    Ok(choice.map(|(best, _)| best.settings))
}

fn explain(best: Trial, compared: usize) -> String {
    let Settings { formulation, heuristic, seed, .. } = best.settings;
    let reason = if best.basis == Basis::Shallow {
        "the tree is too deep to compare choices by samples".to_owned()
    } else {
        format!("the cheapest of {compared} in samples with --seed {seed}")
    };
    format!("auto chose --model {formulation} --heuristic {heuristic}: {reason}")
}
