//! A sweep's results for people, for programs and for the plot.

use birook_lab::plot::{Run, family_and_sizes};

use super::journal::Measurement;
use super::plan::{self, Plan};
use crate::output::number::count;
use crate::output::table::{Cell, Table};

/// So many problems fit across a terminal or a page.
const ACROSS: usize = 4;

/// Tables in the paper's layout: a row for each search, and fails and seconds for each problem.
pub fn grids(plan: &Plan) -> Vec<Table> {
    let family = |cells: &[plan::Cell]| family_and_sizes(&plan.instances[cells[0].instance].name).0;
    let columns: Vec<&[plan::Cell]> = columns(plan).collect();
    let groups = columns.chunk_by(|a, b| family(a) == family(b)).flat_map(|family| family.chunks(ACROSS));
    let mut tables: Vec<Table> = groups.map(|columns| grid(plan, columns)).collect();
    if let Some(last) = tables.last_mut() {
        last.note("Each problem has its fails, then its seconds. The least of each, among finished runs, is marked.");
        if plan.cells.iter().any(|cell| cell.result.is_some() && cell.finished().is_none()) {
            last.note("(>) Unfinished: the figures so far, when the time limit or a signal stopped the run.");
        }
    }
    tables
}

fn grid(plan: &Plan, columns: &[&[plan::Cell]]) -> Table {
    let problems = columns.iter().flat_map(|cells| [plan.instances[cells[0].instance].name.as_str(), "sec."]);
    let mut table = Table::new(plan.dimensions.iter().copied().chain(problems));
    let mut rows: Vec<&[String]> = Vec::new();
    for cell in columns.iter().copied().flatten() {
        rows.extend((!rows.contains(&&cell.labels[..])).then_some(&cell.labels[..]));
    }
    for labels in rows {
        let figures =
            columns.iter().flat_map(|cells| match cells.iter().find(|cell| cell.labels == labels) {
                None => ["n/a".into(), Cell::default()],
                Some(plan::Cell { result: None, .. }) => ["not run".into(), Cell::default()],
                Some(plan::Cell { result: Some(result), .. }) => {
                    let mark = if result.is_complete() { "" } else { ">" };
                    let [fewest, quickest] = is_best(result, cells);
                    [
                        Cell::from(result.fails)
                            .shown_as(format!("{mark}{}", count(result.fails)))
                            .best(fewest),
                        Cell::duration(result.seconds)
                            .shown_as(format!("{mark}{:.3}", result.seconds))
                            .best(quickest),
                    ]
                }
            });
        table.row(labels.iter().map(|label| label.as_str().into()).chain(figures));
    }
    table
}

pub fn records(plan: &Plan) -> Table {
    let mut table = Table::new([
        "problem",
        "model",
        "heuristic",
        "status",
        "solutions",
        "fails",
        "nodes",
        "seconds",
        "cpu_seconds",
        "complete",
        "state",
        "objective",
        "best_fails",
        "best_seconds",
        "algorithm",
        "auto",
        "seed",
        "goal",
        "version",
        "model_hash",
    ]);
    for (cell, rivals) in columns(plan).flat_map(|cells| cells.iter().map(move |cell| (cell, cells))) {
        let (result, settings) = (cell.result.as_ref(), cell.settings);
        let [fewest, quickest] = result.map_or([false; 2], |result| is_best(result, rivals));
        table.row([
            plan.instances[cell.instance].name.as_str().into(),
            settings.formulation.to_string().into(),
            settings.heuristic.to_string().into(),
            result.map_or("unknown", |result| &result.status).into(),
            result.map(|result| result.solutions).into(),
            result.map(|result| result.fails).into(),
            result.map(|result| result.nodes).into(),
            result.map(|result| Cell::duration(result.seconds)).into(),
            result.map(|result| Cell::duration(result.cpu_seconds)).into(),
            cell.finished().is_some().into(),
            result.map_or("not-run", |result| &result.state).into(),
            result.and_then(|result| result.objective).into(),
            fewest.into(),
            quickest.into(),
            settings.algorithm.to_string().into(),
            cell.labels.iter().any(|label| label == "auto").into(),
            settings.seed.into(),
            result.map(|result| result.goal.as_str()).into(),
            result.map(|result| result.version.as_str()).into(),
            result.map(|result| result.model_hash.as_str()).into(),
        ]);
    }
    table
}

pub fn runs(plan: &Plan) -> Vec<Run> {
    let run = |cell: &plan::Cell| {
        let (problem, result) = (plan.instances[cell.instance].name.clone(), cell.result.as_ref()?);
        let Measurement { fails, seconds, .. } = *result;
        Some(Run { problem, series: cell.labels.join(", "), fails, seconds, finished: result.is_complete() })
    };
    plan.cells.iter().filter_map(run).collect()
}

/// The cells of each problem.
fn columns(plan: &Plan) -> impl Iterator<Item = &[plan::Cell]> {
    plan.cells.chunk_by(|a, b| a.instance == b.instance)
}

/// Whether no finished rival has fewer fails, and whether none is quicker.
fn is_best(result: &Measurement, rivals: &[plan::Cell]) -> [bool; 2] {
    let finished = || rivals.iter().filter_map(plan::Cell::finished);
    let fewest = finished().all(|rival| result.fails <= rival.fails);
    [fewest, finished().all(|rival| result.seconds <= rival.seconds)].map(|best| best && result.is_complete())
}
