//! The global constraints of the solver library, also under the names that Gecode's library gives them.

use std::collections::BTreeMap;

use birook_solver::constraints::{
    AllDifferent, Cardinality, Circuit, Comparison, Inverse, Linear, Occurrences, Strength, Table,
};
use birook_solver::{Domain, Var};

use super::arguments::Arguments;

/// A cardinality with more seats is counted value by value, since matching them costs more than it prunes.
const MOST_MATCHED_SEATS: u64 = 256;

/// Posts the global constraint, if `name` is one.
pub fn post(name: &str, args: &mut Arguments) -> Result<bool, String> {
    let bare = ["birook_", "fzn_", "gecode_"].iter().find_map(|prefix| name.strip_prefix(prefix));
    match bare.unwrap_or(name) {
        "all_different_int" => {
            let vars = args.vars()?;
            all_different(args, &vars);
        }
        "inverse" | "inverse_offsets" => inverse(args)?,
        "circuit" => circuit(args)?,
        "table_int" | "table_bool" => table(args)?,
        "count_eq" if name.starts_with("birook_") => {
            let occurrences = Occurrences { vars: args.vars()?, counts: vec![(args.int()?, args.var()?)] };
            args.post(occurrences);
        }
        name @ ("global_cardinality" | "global_cardinality_closed") => {
            let (vars, cover, counts) = (args.vars()?, args.ints()?, args.vars()?);
            let occurrences = occurrences(args, vars, cover, counts, name.ends_with("_closed"))?;
            let is_fixed = |&(_, count): &(i64, Var)| args.program.variables.value(count).is_some();
            let all_fixed = occurrences.counts.iter().all(is_fixed);
            if !(post_matching(args, &occurrences) && all_fixed) {
                post_counting(args, occurrences);
            }
        }
        name @ ("global_cardinality_low_up" | "global_cardinality_low_up_closed") => {
            let (vars, cover, lows, highs) = (args.vars()?, args.ints()?, args.ints()?, args.ints()?);
            args.require(lows.len() == highs.len(), "needs as many lower as upper bounds")?;
            let ranges = lows.into_iter().zip(highs).map(|(low, high)| Domain::range(low, high));
            let counts: Vec<Var> = ranges.map(|range| args.program.variables.add(range, true)).collect();
            let occurrences = occurrences(args, vars, cover, counts, name.ends_with("_closed"))?;
            if !post_matching(args, &occurrences) {
                post_counting(args, occurrences);
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn all_different(args: &mut Arguments, vars: &[Var]) {
    args.post(AllDifferent::new(
        vars,
        if args.domain_consistent { Strength::Domain } else { Strength::Value },
    ));
}

fn inverse(args: &mut Arguments) -> Result<(), String> {
    // With four arguments, each array is followed by its first index.
    let has_offsets = args.remaining() > 2;
    let mut side = || -> Result<Vec<(i64, Var)>, String> {
        let vars = args.vars()?;
        Ok((if has_offsets { args.int()? } else { 1 }..).zip(vars).collect())
    };
    let (forward, backward) = (side()?, side()?);
    let variables = &mut args.program.variables;
    variables.contradiction |= forward.len() != backward.len();
    for (side, other) in [(&forward, &backward), (&backward, &forward)] {
        let labels: Domain = other.iter().map(|entry| entry.0).collect();
        side.iter().for_each(|entry| variables.narrow(entry.1, &labels));
    }
    if forward.len() == backward.len() {
        if args.domain_consistent {
            all_different(args, &forward.iter().map(|entry| entry.1).collect::<Vec<_>>());
        }
        args.post(Inverse { forward, backward });
    }
    Ok(())
}

fn circuit(args: &mut Arguments) -> Result<(), String> {
    let first = if args.remaining() > 1 { args.int()? } else { 1 };
    let successors = args.vars()?;
    let last = first + successors.len() as i64 - 1;
    for (node, &var) in (first..).zip(&successors) {
        args.program.variables.narrow(var, &vec![(first, node - 1), (node + 1, last)].into());
    }
    all_different(args, &successors);
    args.post(Circuit { successors, first });
    Ok(())
}

fn table(args: &mut Arguments) -> Result<(), String> {
    let (vars, cells) = (args.vars()?, args.ints()?);
    args.require(cells.len().is_multiple_of(vars.len()), "needs a whole number of rows")?;
    if !vars.is_empty() {
        args.post(Table { rows: cells.chunks(vars.len()).map(<[i64]>::to_vec).collect(), vars });
    }
    Ok(())
}

fn occurrences(
    args: &mut Arguments,
    vars: Vec<Var>,
    cover: Vec<i64>,
    counts: Vec<Var>,
    closed: bool,
) -> Result<Occurrences, String> {
    args.require(cover.len() == counts.len(), "needs one count for each value")?;
    let variables = &mut args.program.variables;
    if closed {
        let covered = cover.iter().copied().collect();
        vars.iter().for_each(|&var| variables.narrow(var, &covered));
    }
    counts.iter().for_each(|&count| variables.narrow(count, &Domain::range(0, vars.len() as i64)));
    variables.flush();
    Ok(Occurrences { vars, counts: cover.into_iter().zip(counts).collect() })
}

/// Posts a matching on the bounds of the counts, if that is small.
fn post_matching(args: &mut Arguments, Occurrences { vars, counts }: &Occurrences) -> bool {
    let (variables, length) = (&args.program.variables, vars.len() as i64);
    let taken = variables.union(vars.iter().copied());
    let values: Domain = counts
        .iter()
        .map(|count| (count.0, count.0))
        .chain(Vec::from(taken.clone()))
        .collect::<Vec<_>>()
        .into();
    let Some((first, last)) = values.bounds().filter(|_| values.span() <= MOST_MATCHED_SEATS) else {
        return false;
    };
    let mut limits: Vec<_> =
        (first..=last).map(|value| (0, if taken.contains(value) { length as u32 } else { 0 })).collect();
    for &(value, count) in counts {
        let ((low, high), limit) = (variables.bounds(count), &mut limits[(value - first) as usize]);
        *limit = (limit.0.max(low.clamp(0, length) as u32), limit.1.min(high.clamp(0, length) as u32));
    }
    let matching = Cardinality { vars: vars.clone(), first, counts: limits };
    let suits =
        matching.seats() <= MOST_MATCHED_SEATS && matching.counts.iter().all(|(low, high)| low <= high);
    if suits {
        args.post(matching);
    }
    suits
}

/// Posts the occurrences, with the implied bound on their sum.
fn post_counting(args: &mut Arguments, occurrences: Occurrences) {
    let distinct: BTreeMap<i64, Var> = occurrences.counts.iter().copied().collect();
    let taken = args.program.variables.union(occurrences.vars.iter().copied());
    let all_covered = taken.intersection(&distinct.keys().copied().collect()) == taken;
    args.post(Linear {
        terms: distinct.into_values().map(|count| (1, count)).collect(),
        comparison: if all_covered { Comparison::Equal } else { Comparison::AtMost },
        constant: occurrences.vars.len() as i64,
    });
    args.post(occurrences);
}
