//! Jobs and workers as tables: the main columns for people, and all of them for programs.

use birook_client::{Report, Share, Statistics, WorkerReport};
use serde::Serialize;

use super::number::{count, percent, rough};
use super::table::{Cell, Format, Table};
use crate::error::{Error, Result};
use crate::output;

const WORK: &str = "solutions fails nodes discarded_nodes redone_nodes lost_leases lost_seconds depth \
    cpu_seconds busy_seconds subproblems subproblem_nodes_min subproblem_nodes_median subproblem_nodes_max";

pub fn print_jobs(reports: &[Report], format: Format) -> Result {
    let before =
        "job problem name model heuristic algorithm seed goal limit state status complete progress objective";
    let after = "seconds nodes_per_second submitted_at version search_rules model_hash repeatable error";
    print(reports, [before, WORK, after], format, jobs)
}

pub fn print_workers(reports: &[WorkerReport], format: Format) -> Result {
    let after = "seconds idle_seconds nodes_per_second connections refused_reports last_seen_at version simd";
    print(reports, ["name connected threads busy_threads", WORK, after], format, workers)
}

pub fn print_shares(parts: &[Share], format: Format) -> Result {
    print(parts, ["name", WORK, "nodes_per_thread_second"], format, shares)
}

/// CSV has the `fields` of the JSON, so that the two cannot disagree.
fn print<T: Serialize>(rows: &[T], fields: [&str; 3], format: Format, summary: fn(&[T]) -> Table) -> Result {
    match format {
        Format::Json => output::json(&rows),
        Format::Csv => {
            let fields = fields.iter().flat_map(|names| names.split_whitespace());
            let mut table = Table::new(fields.clone());
            for row in rows {
                let object = serde_json::to_value(row).map_err(Error::failed)?;
                table.row(fields.clone().map(|field| Cell::from(&object[field])));
            }
            table.print(format)
        }
        _ => summary(rows).print(format),
    }
}

fn jobs(reports: &[Report]) -> Table {
    let mut table = Table::new(["job", "problem", "search", "state", "done", "solutions", "fails", "time"]);
    for report in reports {
        let tally =
            |number: u64| Cell::from(number).shown_as(count(number) + if report.complete { "" } else { "+" });
        let name = report.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        let state = match report.objective {
            Some(objective) if report.complete => format!("{} {objective}", report.status),
            _ if report.complete => report.status.to_string(),
            _ => report.state.to_string(),
        };
        table.row([
            Cell::from(report.job).shown_as(report.job.to_string()),
            format!("{}{name}", report.problem).into(),
            format!("{} {} {}", report.model, report.heuristic, report.goal).into(),
            state.into(),
            Cell::real(report.progress, 3).shown_as(percent(report.progress)),
            tally(report.statistics.solutions),
            tally(report.statistics.fails),
            Cell::duration(report.seconds),
        ]);
    }
    if reports.is_empty() {
        table.note("There is no job yet: start one with birook submit.");
    } else if reports.iter().any(|report| !report.complete) {
        table.note("+ so far: the job is not complete.");
    }
    table
}

const WORK_SUMMARY: [&str; 6] = ["subproblems", "solutions", "fails", "nodes", "CPU", "nodes/s"];

fn work_summary(work: &Statistics, rate: f64) -> [Cell; 6] {
    [
        work.subproblems.into(),
        work.solutions.into(),
        work.fails.into(),
        work.nodes.into(),
        Cell::duration(work.cpu_seconds),
        Cell::real(rate, 0).shown_as(rough(rate)),
    ]
}

fn workers(reports: &[WorkerReport]) -> Table {
    let mut table = Table::new(["worker", "threads"].into_iter().chain(WORK_SUMMARY).chain(["idle"]));
    for worker in reports {
        let load = match worker.connected {
            true => format!("{} of {} busy", worker.busy_threads, worker.threads),
            false => "gone".into(),
        };
        let work = work_summary(&worker.statistics, worker.nodes_per_second);
        let identity = [worker.name.as_str().into(), load.into()];
        table.row(identity.into_iter().chain(work).chain([Cell::duration(worker.idle_seconds)]));
    }
    if reports.is_empty() {
        table.note("No worker has joined: start one with birook worker.");
    }
    table
}

/// Each worker's part of one job.
pub fn shares(shares: &[Share]) -> Table {
    let mut table =
        Table::new(["worker"].into_iter().chain(WORK_SUMMARY[..5].iter().copied()).chain(["nodes/s/thread"]));
    for share in shares {
        let work = work_summary(&share.statistics, share.nodes_per_thread_second);
        table.row([share.name.as_str().into()].into_iter().chain(work));
    }
    table
}
