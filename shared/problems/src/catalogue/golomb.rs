use std::collections::HashSet;

use birook_solver::constraints::{Comparison, Difference, Linear, Plus};
use birook_solver::{MAX_SET_SPAN, Objective, Phase, ValueChoice, VarChoice};

use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "golomb",
    aliases: &["golombruler"],
    sizes: &[
        Size::new('N', "the number of marks", 2..=40),
        Size { optional: true, ..Size::new('L', "the length", 1..=MAX_SET_SPAN as usize - 1) },
    ],
    description: "Put N marks on a ruler of length L with all distances different; without L, find the shortest",
    example: "golomb:8,34",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (count, given_length) = (sizes[0], sizes.get(1).map(|&length| length as i64));
    // The paper has no count for the shortest ruler to keep to, and neither option changes its length.
    let options =
        if given_length.is_some() { options } else { Options { break_symmetry: true, strengthen: true } };
    let length = given_length.unwrap_or_else(|| greedy_length(count));
    let mut draft = Draft::new(Layout::Ruler { marks: count });
    let distances = draft.mapping(count * (count - 1) / 2, 0..=length);
    let marks = draft.model.vars(count, 0..=length);
    let end = marks[count - 1];
    draft.restrict(marks[0], 0, 0);
    match given_length {
        Some(length) => draft.restrict(end, length, length),
        None => draft.model.objective = Some(Objective::Minimize(end)),
    }
    marks.windows(2).for_each(|pair| draft.model.post(Linear::less(pair[0], pair[1])));
    let pairs = (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j)));
    for ((i, j), distance) in pairs.zip(distances) {
        if options.strengthen {
            // GAC costs more than it saves once the domains are wider than a word.
            if length < 64 {
                draft.model.post(Difference { z: distance, x: marks[j], y: marks[i], absolute: false });
            } else {
                draft.model.post(Plus { z: marks[j], x: marks[i], y: distance, offset: 0 });
            }
            draft.restrict(distance, least_sum(j - i), length - least_sum(count - 1 - (j - i)));
        } else {
            let terms = vec![(1, distance), (-1, marks[j]), (1, marks[i])];
            draft.model.post(Linear { terms, comparison: Comparison::Equal, constant: 0 });
        }
    }
    if options.strengthen {
        draft.note("any k gaps between neighbouring marks add up to at least 1 + 2 + ... + k");
        draft.note(
            "distances prune the marks' whole domains, and --heuristic annotated places marks left to right",
        );
        let (var_choice, value_choice) = (VarChoice::InputOrder, ValueChoice::Min);
        draft.model.phases.push(Phase { vars: marks.clone(), var_choice, value_choice });
    }
    if options.break_symmetry && count > 2 {
        // The middle marks cannot be centred, since they would be equally far from the two ends.
        draft.post_below(vec![(1, marks[(count - 1) / 2]), (1, marks[count / 2]), (-1, end)], 0);
        draft.removed_symmetry("reversal of the ruler", given_length.map(|_| 2));
    }
    Ok(draft)
}

fn least_sum(gaps: usize) -> i64 {
    (gaps * (gaps + 1) / 2) as i64
}

/// The length of the ruler that takes each next mark as early as it can: a bound on the shortest.
fn greedy_length(count: usize) -> i64 {
    let (mut marks, mut distances, mut place) = (vec![0], HashSet::new(), 0);
    while marks.len() < count {
        place += 1;
        if marks.iter().all(|mark| !distances.contains(&(place - mark))) {
            distances.extend(marks.iter().map(|mark| place - mark));
            marks.push(place);
        }
    }
    place
}
