use std::collections::BTreeSet;

use birook_problems::catalogue::{Options, build};

use crate::{PLAIN, all, solutions};

const REDUCED: Options = Options { break_symmetry: true, strengthen: false };
const STRENGTHENED: Options = Options { break_symmetry: false, strengthen: true };
const BOTH: Options = Options { break_symmetry: true, strengthen: true };

fn instances() -> impl Iterator<Item = String> {
    let families = [
        ("langford:1,", 1..=5),
        ("langford:2,", 1..=8),
        ("langford:3,", 1..=10),
        ("langford:4,", 1..=7),
        ("sport:", 2..=5),
        ("qg3:", 1..=8),
        ("qg4:", 1..=8),
        ("golomb:2,", 1..=3),
        ("golomb:3,", 1..=6),
        ("golomb:4,", 4..=10),
        ("golomb:5,", 10..=14),
        ("golomb:6,", 17..=20),
        ("magic:", 1..=4),
        ("queens:", 1..=9),
        ("all-interval:", 1..=10),
        ("costas:", 1..=8),
        ("latin:", 1..=4),
    ];
    families.into_iter().flat_map(|(prefix, sizes)| sizes.map(move |size| format!("{prefix}{size}")))
}

fn sorted(mut solutions: Vec<Vec<i64>>) -> Vec<Vec<i64>> {
    solutions.sort();
    solutions
}

#[test]
fn strengthening_keeps_the_solutions_and_a_factor_restores_their_count() {
    for name in instances() {
        let plain = sorted(all(&name, PLAIN));
        let (instance, strengthened) = solutions(&name, STRENGTHENED, usize::MAX);
        assert_eq!(sorted(strengthened), plain, "{name}");
        assert!(!instance.notes.is_empty() && instance.symmetry.is_none(), "{name}");

        let (instance, reduced) = solutions(&name, REDUCED, usize::MAX);
        assert!(reduced.iter().all(|solution| plain.binary_search(solution).is_ok()), "{name}");
        match instance.symmetry.unwrap().factor {
            Some(factor) => assert_eq!(reduced.len() * factor as usize, plain.len(), "{name}"),
            None => assert!(name.starts_with("qg"), "{name} has no factor"),
        }
        assert_eq!(sorted(all(&name, BOTH)), sorted(reduced), "{name}");
    }
}

#[test]
fn quasigroups_keep_every_cycle_structure_of_the_last_column() {
    let structures = |squares: &[Vec<i64>]| -> BTreeSet<Vec<usize>> {
        let structure = |cells: &Vec<i64>| {
            let order = cells.len().isqrt();
            let next = |&a: &usize| Some(cells[a * order + order - 1] as usize);
            let period = |a| std::iter::successors(next(&a), next).position(|b| b == a).unwrap();
            let mut periods: Vec<usize> = (0..order).map(period).collect();
            periods.sort_unstable();
            periods
        };
        squares.iter().map(structure).collect()
    };
    for name in ["qg3:4", "qg3:8", "qg4:5", "qg4:9"] {
        let (plain, reduced) = (all(name, PLAIN), all(name, REDUCED));
        assert_eq!(structures(&reduced), structures(&plain), "{name}");
        assert!(name != "qg4:9" || reduced.len() < plain.len());
    }
}

/// The plain count is too large for a test, so it is checked from one first week, of which all are alike.
#[test]
fn the_factor_of_an_even_tournament_counts_first_weeks_and_orders_of_the_rest() {
    let (instance, reduced) = solutions("sport:6", REDUCED, usize::MAX);
    let first_weeks = 15 * 6; // The games of the first period, then of the second.
    let mut from_one_week = build("sport:6", PLAIN).unwrap();
    (1..=6).zip(&mut from_one_week.model.domains).for_each(|(team, slot)| *slot = (team..=team).into());
    let count = crate::search(&from_one_week, usize::MAX).len();
    assert!(count > 0);
    assert_eq!(reduced.len() as u64 * instance.symmetry.unwrap().factor.unwrap(), first_weeks * count as u64);
    assert_eq!(sorted(all("sport:6", BOTH)), sorted(reduced));
}

#[test]
fn the_shortest_ruler_is_found_on_domains_wider_than_a_word() {
    assert_eq!(all("golomb:10", Options::default()).last().unwrap()[8], 55);
}

#[test]
fn the_options_keep_the_shortest_ruler_and_larger_problems_solvable() {
    for options in [REDUCED, STRENGTHENED, BOTH] {
        assert_eq!(all("golomb:7", options).last().unwrap()[5], 25);
        for name in ["sport:7", "magic:5", "latin:7", "queens:25", "langford:2,19"] {
            assert_eq!(solutions(name, options, 1).1.len(), 1, "{name}");
        }
    }
}

/// Sequences of pairs exist for M = 0 or 3 modulo 4, and of triples only for M = 0, 1 or 8 modulo 9.
#[test]
fn counting_refutes_just_the_langford_problems_that_the_known_congruences_do() {
    let is_refuted = |copies: usize, digits: usize| {
        let instance = build(&format!("langford:{copies},{digits}"), STRENGTHENED).unwrap();
        instance.model.domains.iter().any(|domain| domain.is_empty())
    };
    for digits in 1..=40 {
        assert_eq!(is_refuted(2, digits), ![0, 3].contains(&(digits % 4)), "{digits}");
        assert_eq!(is_refuted(3, digits), ![0, 1, 8].contains(&(digits % 9)), "{digits}");
    }
    // The smallest sequence of quadruples has 24 digits.
    assert!(!is_refuted(4, 24));
}
