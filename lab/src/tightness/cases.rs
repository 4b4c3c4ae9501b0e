//! The problems that techniques are compared on: every small one, and random larger ones.

use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use serde::Serialize;

use crate::Result;
use crate::consistency::{Level, filter};
use crate::network::{Network, Values};
use crate::problem::{Condition, Sketch};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Family {
    Permutations,
    Injections,
    /// Permutations, with or without binary side constraints.
    Constrained,
    /// Several permutations, of which one has any three variables that are all different (section 5.9).
    Overlapping,
}

/// Every problem of the family's plainest kind with at most `size` values and no empty domain.
/// With `up_to_symmetry`, at least one of each set that differ only in how variables and values are numbered.
pub fn every(family: Family, size: usize, up_to_symmetry: bool) -> Vec<Sketch> {
    let mut cases = Vec::new();
    for values in 1..=size {
        for variables in if family == Family::Injections { 1..values } else { values..values + 1 } {
            let mut matrices: Vec<Vec<u32>> = vec![Vec::new()];
            for _ in 0..variables {
                let extend = |rows: Vec<u32>| {
                    let most = rows.last().copied().filter(|_| up_to_symmetry).unwrap_or((1 << values) - 1);
                    (1..=most).rev().map(move |row| [&rows[..], &[row]].concat())
                };
                matrices = matrices.into_iter().flat_map(extend).collect();
            }
            // Any 0/1 matrix can have its rows and its columns sorted at once (Lubiw, 1987).
            let column =
                |rows: &[u32], bit| rows.iter().fold(0, |column, row| column << 1 | (row >> bit & 1));
            matrices.retain(|rows| !up_to_symmetry || (0..values).map(|bit| column(rows, bit)).is_sorted());
            let domain =
                |row: &u32| (1..=values).filter(|v| row >> (values - v) & 1 == 1).map(|v| v as i64).collect();
            cases
                .extend(matrices.iter().map(|rows| Sketch::plain(rows.iter().map(domain).collect(), values)));
        }
    }
    cases
}

/// `count` random problems with at most `size` values, which must be at least 3.
pub fn random(family: Family, count: usize, size: usize, seed: u64) -> Result<Vec<Sketch>> {
    let mut random = StdRng::seed_from_u64(seed);
    (0..count).map(|_| sample(family, size, &mut random)).collect()
}

fn sample(family: Family, size: usize, random: &mut StdRng) -> Result<Sketch> {
    let values = random.random_range(3..=if family == Family::Overlapping { size.min(4) } else { size });
    let permutations = if family == Family::Overlapping { overlaps(values, random) } else { Vec::new() };
    let variables = match family {
        Family::Injections => values - random.random_range(1..=(values - 2).min(3)),
        _ => permutations.iter().flatten().max().map_or(values, |last| last + 1),
    };
    let mut sketch = Sketch { permutations, ..Sketch::plain(domains(variables, values, random), values) };
    if family == Family::Constrained {
        for _ in 0..random.random_range(0..=values) {
            sketch.conditions.push(condition(values, random)?);
        }
    }
    // Few random domains are consistent, and those that are not tell no two levels apart.
    if let Some(Some(model)) = [None, Some("ne"), Some("c"), Some("alldiff")].choose(random) {
        let filtered = filter(&Network::new(&sketch.problem(), model.parse()?)?, Level::Ac)?;
        if !filtered.is_wiped_out() {
            sketch.domains = filtered.domains[..variables].to_vec();
        }
    }
    Ok(sketch)
}

/// Often some variables are crowded into about as many values, since that is what strong levels notice.
fn domains(variables: usize, values: usize, random: &mut StdRng) -> Vec<Values> {
    let mut shuffled: Vec<i64> = (1..=values as i64).collect();
    shuffled.shuffle(random);
    let (few, rest) = shuffled.split_at(random.random_range(1..values));
    let crowd = if random.random_bool(0.6) { few.len() + random.random_range(0..=1) } else { 0 };
    let others = if crowd > 0 && random.random_bool(0.5) { rest } else { &shuffled };
    let density = random.random_range(0.5..1.2_f64).min(1.0);
    let mut domain = |pool: &[i64]| {
        let sure = pool[random.random_range(0..pool.len())];
        pool.iter().copied().filter(|&value| value == sure || random.random_bool(density)).collect()
    };
    let mut domains: Vec<Values> =
        (0..variables).map(|var| domain(if var < crowd { few } else { others })).collect();
    domains.shuffle(random);
    domains
}

/// The rows and columns of a Latin square of order 3, or two permutations that share some variables.
fn overlaps(size: usize, random: &mut StdRng) -> Vec<Vec<usize>> {
    if size == 3 && random.random_bool(0.5) {
        let line = |first: usize, step: usize| (0..3).map(|nth| first + nth * step).collect();
        return (0..3).flat_map(|nth| [line(3 * nth, 1), line(nth, 3)]).collect();
    }
    let second = size - random.random_range(1..size);
    vec![(0..size).collect(), (second..second + size).collect()]
}

fn condition(size: usize, random: &mut StdRng) -> Result<Condition> {
    let mut pick = || random.random_range(1..=size);
    let (x, a, b, step) = (pick(), pick(), pick(), pick());
    let y = (x + step % (size - 1)) % size + 1;
    let text = match random.random_range(0..6) {
        0 => format!("even(x{x} + x{y})"),
        1 => format!("abs(x{x} - x{y}) != 1"),
        _ => format!("x{x} = {a} -> x{y} != {b}"),
    };
    Condition::parse(&text, size)
}

/// The problems that are one step simpler: by a variable and a value, a side constraint, or one value of a domain.
pub fn simplifications(sketch: &Sketch) -> Vec<Sketch> {
    let mut simpler = Vec::new();
    let count = sketch.values.len();
    if sketch.permutations.is_empty() && sketch.conditions.is_empty() && sketch.domains.len() > 1 {
        for (var, gone) in
            (0..sketch.domains.len()).flat_map(|var| (1..=count as i64).map(move |value| (var, value)))
        {
            let renumber = |domain: &Values| {
                (*domain - Values::only(gone)).iter().map(|v| v - i64::from(v > gone)).collect()
            };
            let mut domains: Vec<Values> = sketch.domains.iter().map(renumber).collect();
            domains.remove(var);
            simpler.push(Sketch::plain(domains, count - 1));
        }
    }
    for nth in 0..sketch.conditions.len() {
        let mut next = sketch.clone();
        next.conditions.remove(nth);
        simpler.push(next);
    }
    for (var, domain) in sketch.domains.iter().enumerate() {
        for value in domain.iter() {
            let mut next = sketch.clone();
            next.domains[var] = *domain - Values::only(value);
            simpler.push(next);
        }
    }
    simpler.retain(|sketch| sketch.domains.iter().all(|domain| !domain.is_empty()));
    simpler
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// The least image of the domains under every renumbering of three values, with the variables sorted.
    fn canonical(sketch: &Sketch) -> Vec<String> {
        let orders = [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]];
        let image = |order: [i64; 3]| {
            let renumber = |domain: &Values| {
                domain.iter().map(|v| order[v as usize - 1]).collect::<Values>().to_string()
            };
            let mut domains: Vec<String> = sketch.domains.iter().map(renumber).collect();
            domains.sort();
            domains
        };
        orders.map(image).into_iter().min().unwrap()
    }

    #[test]
    fn symmetry_loses_no_kind_of_problem() {
        let (all, few) = (every(Family::Permutations, 3, false), every(Family::Permutations, 3, true));
        assert_eq!(all.len(), 1 + 3 * 3 + 7 * 7 * 7);
        assert!(few.len() < 50);
        let kinds = |cases: &[Sketch]| cases.iter().map(canonical).collect::<HashSet<_>>();
        assert_eq!(kinds(&all), kinds(&few));
    }
}
