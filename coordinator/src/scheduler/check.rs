//! What can be known of a report without searching: whether it is possible at all.

use birook_proto::v1;
use birook_solver::{Counts, Prefix, Stretch};

use super::Spec;

/// Years of one thread's work. With it, no sum of reports overflows by accident.
const MAX_NODES: u64 = 1 << 48;
const MAX_MICROS: u64 = 1 << 46;

/// A report that makes sense for its lease.
pub(super) struct Checked {
    pub counts: Counts,
    pub solutions: v1::Solutions,
    /// What remains of the lease's stretch, kept or not.
    pub rest: Option<Stretch>,
    pub keep_floor: Option<usize>,
}

fn require(holds: bool, complaint: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint.into()) }
}

pub(super) fn check(report: &mut v1::Report, leased: &Stretch, spec: &Spec) -> Result<Checked, String> {
    let next = report.next.as_ref().map(Prefix::try_from).transpose().map_err(|error| error.to_string())?;
    let checked = Checked {
        counts: report.counts.unwrap_or_default().into(),
        solutions: report.solutions.take().unwrap_or_default(),
        rest: next.map(|next| Stretch { next, floor: leased.floor }),
        keep_floor: report.keep_floor.map(|floor| floor as usize),
    };
    require(report.cpu_micros.max(report.busy_micros) <= MAX_MICROS, "it claims years of work")?;
    check_place(&checked, leased)?;
    check_counts(&checked, leased)?;
    check_solutions(&checked, spec)?;
    Ok(checked)
}

fn check_place(report: &Checked, leased: &Stretch) -> Result<(), String> {
    let Some(rest) = &report.rest else {
        return require(report.keep_floor.is_none(), "it keeps part of a stretch that it has finished");
    };
    let (from, to) = (&leased.next.0, &rest.next.0);
    let shared = from.iter().zip(to).take_while(|(before, after)| before == after).count();
    let onward = from.get(shared).is_none_or(|turn| !turn.second && to.get(shared) == Some(&turn.sibling()));
    require(shared >= leased.floor && onward, "what remains is not part of its lease")?;
    let within = report.keep_floor.is_none_or(|floor| (leased.floor..=to.len()).contains(&floor));
    require(within, "it keeps more than it was leased")
}

fn check_counts(report: &Checked, leased: &Stretch) -> Result<(), String> {
    let Counts { solutions, fails, nodes } = report.counts;
    let leaves = solutions.saturating_add(fails);
    require(nodes <= MAX_NODES && leaves <= nodes, "it has more solutions and fails than nodes")?;
    let moved = report.rest.as_ref() != Some(leased);
    require(moved == (nodes > 0), "it counts nodes without moving, or moves without counting any")?;
    // A choice adds one subtree to those still to search, and a leaf takes one away.
    let subtrees = |stretch: &Stretch| 1 + stretch.open_choices().count() as u64;
    let balanced = subtrees(leased) + (nodes - leaves) == report.rest.as_ref().map_or(0, subtrees) + leaves;
    require(balanced, "its counts fit no binary tree")
}

fn check_solutions(report: &Checked, spec: &Spec) -> Result<(), String> {
    let (batch, counts) = (&report.solutions, report.counts);
    let count = u64::from(batch.count);
    let expected = if spec.keeps_solutions { counts.solutions } else { counts.solutions.min(1) };
    require(count == expected, "it does not hold the solutions that it counts")?;
    require(
        batch.has_width(spec.model.domains.len()),
        "its solutions do not have a value for each variable",
    )?;
    require(batch.iter().all(|solution| spec.model.is_solution(solution)), "it holds a false solution")?;

    let marks = if spec.goal.is_ordered() { counts.solutions as usize } else { 0 };
    let marked = batch.fails.len() == marks
        && batch.nodes.len() == marks
        && batch.fails.iter().chain([&counts.fails]).is_sorted()
        && [0].iter().chain(&batch.nodes).chain([&(counts.nodes + 1)]).is_sorted_by(|a, b| a < b);
    require(marked, "the counts at its solutions are missing or out of order")
}
