//! The result of a job, for people and as JSON.

use birook_client::{Report, State, Status};
use birook_problems::{Instance, Symmetry};
use serde::Serialize;

use super::number::{count, counted, duration, percent, rough};
use super::table::Format;
use super::{progress, solution, statistics, text};
use crate::error::{Error, Result};
use crate::output;

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    report: &'a Report,
    symmetry: &'a Option<Symmetry>,
    notes: Vec<&'a str>,
}

pub fn print(report: &Report, instance: &Instance, json: bool) -> Result {
    if json {
        let notes = instance.notes.iter().map(String::as_str).chain(report.warning()).collect();
        return output::json(&Json { report, symmetry: &instance.symmetry, notes });
    }
    let mut paragraphs = vec![format!("{}: {}", text::plain(&report.problem), headline(report))];
    if let Some(values) = &report.solution {
        let picture = solution::show(instance, values)?;
        paragraphs.push(caption(report).to_owned() + picture.trim_end());
    }
    paragraphs.push(text::facts(&facts(report, instance)));
    if !report.workers.is_empty() {
        paragraphs.push(statistics::shares(&report.workers).render(Format::Table)?);
    }
    output::line(paragraphs.join("\n\n"))
}

/// Prints the result of a job that was waited for, and gives its exit code. `way_on` says how to go on.
pub fn conclude(report: Report, instance: &Instance, json: bool, way_on: &str) -> Result {
    output::regardless_of_reader(print(&report, instance, json))?;
    if report.unless_failed()?.complete {
        return Ok(());
    }
    output::note(way_on);
    Err(Error::Stopped)
}

pub fn headline(report: &Report) -> String {
    let stopped = |how: &str| format!("{how} at about {}; the result is not final", percent(report.progress));
    let solutions = report.statistics.solutions;
    match (report.state, report.status, report.objective) {
        (State::Running, ..) => format!("running, {}", progress::outlook(report)),
        (State::Cancelled, ..) => stopped("cancelled"),
        (State::TimedOut, ..) => stopped("stopped by its time limit"),
        (State::Failed, ..) => stopped("failed"),
        (_, Status::Unsatisfiable, _) => "no solution".into(),
        (_, Status::Optimal, Some(optimum)) => format!("the optimum is {}", count(optimum)),
        _ if report.goal == "all" => counted(solutions, "solution"),
        _ if report.limit > Some(solutions) => {
            format!("{}, and there is no other", counted(solutions, "solution"))
        }
        _ if solutions > 1 => format!("found the first {}", counted(solutions, "solution")),
        _ => "found a solution".into(),
    }
}

fn caption(report: &Report) -> &'static str {
    match (report.complete, report.goal == "optimize") {
        (false, true) => "The best so far:\n",
        (false, false) => "One of those found so far:\n",
        (true, false) if report.statistics.solutions > 1 => "The first:\n",
        (true, _) => "",
    }
}

fn facts(report: &Report, instance: &Instance) -> Vec<(&'static str, String)> {
    let work = &report.statistics;
    let tally = |number: u64| count(number) + if report.complete { "" } else { " so far" };
    let mut facts = Vec::new();
    facts.extend(report.error.clone().map(|error| ("error", error)));
    if let Some(objective) = report.objective {
        let proven = report.status == Status::Optimal;
        facts.push(("objective", count(objective) + if proven { "" } else { ", not proven best" }));
    }
    facts.extend(report.warning().map(|warning| ("warning", warning.into())));
    let improving = report.goal == "optimize" && work.solutions > 1;
    facts
        .push(("solutions", tally(work.solutions) + if improving { ", on the way to the best" } else { "" }));
    facts.extend(instance.symmetry.as_ref().map(|symmetry| ("symmetry", removed(symmetry, report))));
    let varies = if report.repeatable { "" } else { " (varies from run to run)" };
    facts.push(("fails", tally(work.fails) + varies));
    facts.push(("nodes", format!("{}, to depth {}", tally(work.nodes), work.depth)));
    if work.discarded_nodes > 0 {
        facts
            .push(("discarded", format!("{} past the last solution", counted(work.discarded_nodes, "node"))));
    }
    if work.lost_leases > 0 {
        let leases = counted(work.lost_leases, "lease");
        facts.push((
            "redone",
            format!("{} of work, on {leases} that workers lost", duration(work.lost_seconds)),
        ));
    }
    if work.redone_nodes > 0 {
        facts.push(("redone", format!("{} struck out after an audit", counted(work.redone_nodes, "node"))));
    }
    let (wall, cpu) = (duration(report.seconds), duration(work.cpu_seconds));
    facts.push(("time", format!("{wall} ({cpu} of CPU, {} nodes/s)", rough(report.nodes_per_second))));
    facts.push(("search", flags(report)));
    facts.extend(instance.notes.iter().map(|note| ("note", note.clone())));
    let Report { job, version, search_rules, model_hash, .. } = report;
    let name = report.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
    facts.push((
        "record",
        format!(
            "job {job}{name}, birook {version}, search rules {search_rules}, model hash {model_hash:.12}"
        ),
    ));
    facts
}

fn removed(Symmetry { description, factor }: &Symmetry, report: &Report) -> String {
    let scaling = match *factor {
        Some(factor) if report.complete && report.goal == "all" => {
            let total = i128::from(report.statistics.solutions).saturating_mul(factor.into());
            format!("times {} gives {} in all", count(factor), count(total))
        }
        Some(factor) => format!("a full count scales back by {}", count(factor)),
        None => "no single factor scales the count back".into(),
    };
    format!("removed {description}; {scaling}")
}

/// The flags that repeat the search.
fn flags(Report { model, heuristic, algorithm, seed, goal, limit, .. }: &Report) -> String {
    let goal = match (goal.as_str(), limit) {
        ("optimize", _) => String::new(),
        ("limit", Some(limit)) => format!(" --limit {limit}"),
        _ => format!(" --{goal}"),
    };
    let seed = if *seed == 0 { String::new() } else { format!(" --seed {seed}") };
    format!("--model {model} --heuristic {heuristic} --algorithm {algorithm}{seed}{goal}")
}
