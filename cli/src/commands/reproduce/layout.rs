//! The results as people read them in the paper, and as programs read them.

use birook_lab::tables::PaperTable;

use super::entry::{Entry, Verdict};
use crate::output::number::count;
use crate::output::table::{Cell, Table};

/// Each row of the paper's table is two here: ours, then its own.
pub fn as_in_the_paper(paper: &PaperTable, entries: &[Entry]) -> Table {
    let instances = paper.columns.iter().flat_map(|column| [column.heading(), "sec.".into()]);
    let mut table = Table::new(["model", "heuristic", "by"].map(String::from).into_iter().chain(instances));
    table.title(format!("Table {}. {}: fails and seconds.", paper.number, paper.caption()));
    for (row, entries) in paper.rows.iter().zip(entries.chunks(paper.columns.len())) {
        let labels = [row.model.symbol(), row.heuristic_symbol(), "birook".into()].map(Cell::from);
        table.row(labels.into_iter().chain(entries.iter().flat_map(ours)));
        table.row(["", "", "paper"].map(Cell::from).into_iter().chain(entries.iter().flat_map(theirs)));
    }
    let mut notes: Vec<(&str, &str)> =
        entries.iter().filter_map(|entry| Some((entry.verdict().mark(), entry.reason()?))).collect();
    notes.sort_unstable();
    notes.dedup();
    notes.iter().for_each(|(mark, reason)| table.note(format!("({mark}) {reason}")));
    table
}

fn ours(entry: &Entry) -> [Cell; 2] {
    let Some(report) = &entry.report else { return [Verdict::NotRun.mark().into(), Cell::default()] };
    let fails = report.statistics.fails;
    [
        Cell::from(fails).shown_as(entry.verdict().mark().to_owned() + &count(fails)),
        Cell::real(report.seconds, 3),
    ]
}

fn theirs(entry: &Entry) -> [Cell; 2] {
    match entry.figures.paper {
        // Only Table 3 gives thousandths.
        Some((fails, seconds)) => {
            [fails.into(), Cell::real(seconds, if entry.table.number == 3 { 3 } else { 2 })]
        }
        None => ["–".into(), "–".into()],
    }
}

pub fn records(entries: &[Entry]) -> Table {
    let mut table = Table::new([
        "table",
        "problem",
        "goal",
        "model",
        "heuristic",
        "status",
        "complete",
        "solutions",
        "fails",
        "nodes",
        "seconds",
        "paper_fails",
        "paper_seconds",
        "reference_fails",
        "matches_reference",
        "verdict",
        "reason",
    ]);
    for entry in entries {
        let (report, (paper_fails, paper_seconds)) = (entry.report.as_ref(), entry.figures.paper.unzip());
        let goal = match entry.table.limit {
            None => "all".into(),
            Some(1) => "first".into(),
            Some(limit) => format!("limit={limit}"),
        };
        table.row([
            u32::from(entry.table.number).into(),
            entry.column.problem.into(),
            goal.into(),
            entry.row.model.to_string().into(),
            entry.row.heuristic.to_string().into(),
            report.map_or("unknown".into(), |report| report.status.to_string()).into(),
            report.is_some_and(|report| report.complete).into(),
            report.map(|report| report.statistics.solutions).into(),
            report.map(|report| report.statistics.fails).into(),
            report.map(|report| report.statistics.nodes).into(),
            report.map(|report| Cell::duration(report.seconds)).into(),
            paper_fails.into(),
            paper_seconds.map(Cell::duration).into(),
            entry.figures.reference.into(),
            entry.matches_reference().into(),
            entry.verdict().name().into(),
            entry.reason().into(),
        ]);
    }
    table
}
