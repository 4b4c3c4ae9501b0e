use birook_solver::Var;
use birook_solver::constraints::{Comparison, Linear};

use super::draft::{columns, product};
use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "magic",
    aliases: &["magicsquare"],
    sizes: &[Size::new('N', "the order", 1..=64)],
    description: "Fill a square with 1..N² so that all rows, columns and both diagonals have the same sum",
    example: "magic:5",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (order, last) = (sizes[0], sizes[0] - 1);
    let total = (order * (order * order + 1) / 2) as i64;
    let mut draft = Draft::new(Layout::Square);
    draft.first_by_default = true;
    let cells = draft.mapping(order * order, 1..=(order * order) as i64);
    let rows: Vec<Vec<Var>> = cells.chunks(order).map(<[Var]>::to_vec).collect();
    let falling: Vec<Var> = (0..order).map(|i| rows[i][i]).collect();
    let rising: Vec<Var> = (0..order).map(|i| rows[i][last - i]).collect();
    for line in rows.iter().chain(&columns(&rows)).chain([&falling, &rising]) {
        draft.model.post(Linear::sum(line, total));
    }
    // One of the eight rotations and reflections has its corners in this order.
    let mut ordered = vec![(falling[0], rising[0]), (falling[0], falling[last]), (rising[0], rising[last])];
    let rings = order / 2;
    if options.break_symmetry && rings > 1 {
        for i in 1..rings {
            ordered.extend([(falling[i - 1], falling[i]), (falling[i], falling[last - i])]);
            ordered.extend([(falling[0], rising[i]), (falling[0], rising[last - i])]);
        }
        let description = "reorderings of the rows, and of the columns alike, that keep both diagonals";
        draft.removed_symmetry(description, product((2..=rings).map(|ring| 2 * ring)));
    }
    if order > 1 {
        ordered.into_iter().for_each(|(x, y)| draft.model.post(Linear::less(x, y)));
    }
    if options.strengthen && order > 2 {
        // The inner rows and both diagonals, less the two outer columns.
        let inner = (1..last).flat_map(|i| (1..last).map(move |j| (i, j)));
        let terms =
            inner.map(|(i, j)| (1 + i64::from(i == j) + i64::from(i + j == last), rows[i][j])).collect();
        draft.model.post(Linear {
            terms,
            comparison: Comparison::Equal,
            constant: (order as i64 - 2) * total,
        });
        draft.note("the sum that the lines imply for the inner cells");
    }
    Ok(draft)
}
