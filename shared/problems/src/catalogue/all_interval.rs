use birook_solver::constraints::{AllDifferent, Difference, Linear, Strength};

use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "all-interval",
    aliases: &["allintervalseries"],
    sizes: &[Size::new('N', "the length of the series", 1..=2048)],
    description: "Order 0..N-1 so that the intervals between neighbours are 1..N-1, each once",
    example: "all-interval:12",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (count, top) = (sizes[0], sizes[0] as i64 - 1);
    let mut draft = Draft::new(Layout::List);
    let series = draft.mapping(count, 0..=top);
    let intervals = draft.model.vars(count - 1, 1..=top);
    for (pair, &z) in series.windows(2).zip(&intervals) {
        draft.model.post(Difference { z, x: pair[1], y: pair[0], absolute: true });
    }
    draft.model.post(AllDifferent::new(&intervals, Strength::Domain));
    if options.break_symmetry && count > 1 {
        draft.model.post(Linear::less(series[0], series[1]));
        draft.removed_symmetry("inversion of the series", Some(2));
        if let [first, .., last] = intervals[..] {
            draft.model.post(Linear::less(last, first));
            draft.removed_symmetry("inversion and reversal of the series", Some(4));
        }
    }
    Ok(draft)
}
