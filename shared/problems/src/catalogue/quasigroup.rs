use birook_solver::constraints::{Lookup, Table};

use super::draft::columns;
use super::{Draft, Options, Problem, Size};
use crate::Layout;

const SIZES: &[Size] = &[Size::new('N', "the order", 1..=32)];

pub(super) const QG3: Problem = Problem {
    name: "qg3",
    aliases: &[],
    sizes: SIZES,
    description: "Find the idempotent quasigroups of order N in which (a*b)*(b*a) = a",
    example: "qg3:8",
    build: |sizes, options| Ok(build(sizes[0], false, options)),
};

pub(super) const QG4: Problem = Problem {
    name: "qg4",
    aliases: &[],
    sizes: SIZES,
    description: "Find the idempotent quasigroups of order N in which (b*a)*(a*b) = a",
    example: "qg4:9",
    build: |sizes, options| Ok(build(sizes[0], true, options)),
};

fn build(order: usize, swapped: bool, options: Options) -> Draft {
    let last = order as i64 - 1;
    let mut draft = Draft::new(Layout::Square);
    let cells: Vec<_> = (0..order).map(|_| draft.mapping(order, 0..=last)).collect();
    if options.strengthen {
        draft.note("the duals of the rows are branched on, as well as those of the columns");
    } else {
        // As in the paper's experiments, the rows' duals only rank values.
        draft.model.mappings.iter_mut().for_each(|row| row.branch_on_duals = false);
    }
    columns(&cells).iter().for_each(|column| draft.model.mapping(column, 0..=last));
    for (a, value) in (0..order).zip(0..) {
        draft.restrict(cells[a][a], value, value);
        draft.restrict(cells[a][order - 1], value - 1, last);
        for b in 0..order {
            let (row, column) = if swapped { (cells[b][a], cells[a][b]) } else { (cells[a][b], cells[b][a]) };
            draft.model.post(Lookup { cells: cells.clone(), row, column, value });
        }
    }
    if options.break_symmetry && order > 2 {
        let vars = cells[..order - 1].iter().map(|row| row[order - 1]).collect();
        draft.model.post(Table { vars, rows: sorted_cycles(0, last, 2) });
        draft
            .removed_symmetry("order of the cycles of the last column (isomorphic squares may remain)", None);
    }
    draft
}

/// The permutations of `start..end` that turn runs of at least `shortest` elements by one step, shorter runs
/// first. Renaming the elements brings any last column to one of them.
fn sorted_cycles(start: i64, end: i64, shortest: i64) -> Vec<Vec<i64>> {
    if start == end {
        return vec![Vec::new()];
    }
    let with_first_run = |length: i64| {
        let top = start + length - 1;
        let rests = sorted_cycles(top + 1, end, length);
        rests.into_iter().map(move |rest| [top].into_iter().chain(start..top).chain(rest).collect())
    };
    (shortest..=end - start).flat_map(with_first_run).collect()
}
