use super::draft::{columns, product};
use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "latin",
    aliases: &["latinsquare"],
    sizes: &[Size::new('N', "the order", 1..=150)],
    description: "Fill a square with 1..N so that each row and each column has every number once",
    example: "latin:5",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (order, n) = (sizes[0], sizes[0] as i64);
    let mut draft = Draft::new(Layout::Square);
    let rows: Vec<_> = (0..order).map(|_| draft.mapping(order, 1..=n)).collect();
    columns(&rows).iter().for_each(|column| draft.model.mapping(column, 1..=n));
    if options.break_symmetry {
        for (i, number) in (0..order).zip(1..) {
            draft.restrict(rows[0][i], number, number);
            draft.restrict(rows[i][0], number, number);
        }
        let description = "the N!(N-1)! orders of the columns and of the later rows";
        draft.removed_symmetry(description, product((1..=order).chain(1..order)));
    }
    Ok(draft)
}
