use birook_solver::constraints::{AllDifferent, Strength};

use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "queens",
    aliases: &["nqueens", "queen"],
    sizes: &[Size::new('N', "the number of queens", 1..=2048)],
    description: "Place N queens on an N by N board so that no two share a row, column or diagonal",
    example: "queens:12",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (count, n) = (sizes[0], sizes[0] as i64);
    let mut draft = Draft::new(Layout::Board);
    let queens = draft.board(count, options.strengthen);
    for slope in [1, -1] {
        let terms = queens.iter().zip(0..).map(|(&queen, row)| (queen, slope * row)).collect();
        draft.model.post(AllDifferent { terms, strength: Strength::Value });
    }
    if options.break_symmetry && count > 1 {
        // Of two queens, the first that is off the middle column is left of it.
        let (first, second) = (queens[(count - 1) / 2], queens[count.div_ceil(2)]);
        draft.restrict(first, 1, (n + 1) / 2);
        if count % 2 == 1 {
            draft.post_below(vec![(n, first), (1, second)], (n + 1) * (n + 1) / 2);
        }
        draft.removed_symmetry("left-right reflection of the board", Some(2));
    }
    Ok(draft)
}
