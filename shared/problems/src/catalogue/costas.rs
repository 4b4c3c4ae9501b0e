use birook_solver::Domain;
use birook_solver::constraints::{AllDifferent, Difference, Linear, Strength};

use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "costas",
    aliases: &["costasarray"],
    sizes: &[Size::new('N', "the order", 1..=200)],
    description: "Place N dots, one in each row and column, so that all vectors between two dots differ",
    example: "costas:10",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (order, n) = (sizes[0], sizes[0] as i64);
    let mut draft = Draft::new(Layout::Board);
    let dots = draft.board(order, options.strengthen);
    // If the vectors a-b and c-d are equal, so are a-c and b-d, and one of the two pairs spans at most
    // (N-1)/2 rows. So the short gaps decide, and the long ones only prune.
    let widest_gap = if options.strengthen { (order - 1) / 2 } else { order.saturating_sub(2) };
    for gap in 1..=widest_gap {
        let differences = draft.model.vars(order - gap, Domain::from(vec![(1 - n, -1), (1, n - 1)]));
        for (row, &z) in differences.iter().enumerate() {
            draft.model.post(Difference { z, x: dots[row + gap], y: dots[row], absolute: false });
        }
        draft.model.post(AllDifferent::new(&differences, Strength::Value));
    }
    if options.strengthen {
        draft.note("only vectors over at most (N-1)/2 rows are compared, since they imply the rest");
    }
    if options.break_symmetry && order > 1 {
        let (first, last) = (dots[0], dots[order - 1]);
        draft.model.post(Linear::less(first, last));
        draft.removed_symmetry("top-bottom reflection", Some(2));
        if order > 2 {
            // The outer two dots, or else the next two, lie left of the middle on average. Were both pairs
            // centred, the first and the last vector would be equal.
            let terms = vec![(n, first), (n, last), (1, dots[1]), (1, dots[order - 2])];
            draft.post_below(terms, (n + 1) * (n + 1));
            draft.removed_symmetry("top-bottom and left-right reflection", Some(4));
        }
    }
    Ok(draft)
}
