//! Random models agree with brute force.

use std::collections::BTreeSet;

use birook_solver::{Formulation, Heuristic, Settings};
use rand::prelude::*;

use crate::builtins::BUILTINS;
use crate::generator::Atom::Number;
use crate::generator::{Atom, Draft};
use crate::{read, search, search_with};

/// `BIROOK_SEEDS=100` multiplies the number of cases, for a longer run by hand.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("BIROOK_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn annotation(draft: &mut Draft) -> String {
    let var_choices = [
        "input_order",
        "first_fail",
        "anti_first_fail",
        "smallest",
        "largest",
        "max_regret",
        "occurrence",
        "most_constrained",
        "dom_w_deg",
        "random",
    ];
    let value_choices = [
        "indomain_min",
        "indomain_max",
        "indomain_median",
        "indomain_middle",
        "indomain_random",
        "indomain_split",
        "indomain_reverse_split",
        "outdomain_min",
        "outdomain_max",
    ];
    let (rng, count) = (&mut draft.rng, draft.variables.len());
    let phases = (0..rng.random_range(0..3)).map(|_| {
        let vars: Vec<String> = (0..3).map(|_| format!("v{}", rng.random_range(0..count))).collect();
        format!(
            "int_search([{}], {}, {}, complete)",
            vars.join(", "),
            var_choices.choose(rng).unwrap(),
            value_choices.choose(rng).unwrap()
        )
    });
    format!(":: seq_search([{}])", phases.collect::<Vec<_>>().join(", "))
}

/// Checks every solution, each found once, and an optimum. Returns whether there is a solution.
fn check(mut draft: Draft) -> bool {
    let expected: Vec<Vec<i64>> = draft.brute_force().into_iter().collect();
    let start = format!("{}solve {}", draft.text(), annotation(&mut draft));
    let instance = read(&format!("{start} satisfy;"));
    let formulation = Formulation::all().choose(&mut draft.rng);
    let heuristic = Heuristic::ALL.choose(&mut draft.rng).copied();
    let other = Settings::resolve(&instance.model, formulation, heuristic, None).ok();
    for (mut found, _) in
        [search(&instance)].into_iter().chain(other.map(|other| search_with(&instance, &other)))
    {
        found.sort();
        assert_eq!(found, expected, "{start} satisfy; % then with {other:?}");
    }

    if let Some(objective) = draft.variables.iter().position(|variable| !variable.introduced) {
        let values = expected.iter().map(|solution| solution[0]);
        let (goal, best) =
            if draft.rng.random() { ("minimize", values.min()) } else { ("maximize", values.max()) };
        let text = format!("{start} {goal} v{objective};");
        let found = search(&read(&text)).0;
        assert_eq!(found.last().map(|solution| solution[0]), best, "{text}");
        assert!(found.iter().all(|solution| expected.contains(solution)), "{text}");
    }
    !expected.is_empty()
}

#[test]
fn every_builtin_agrees_with_brute_force() {
    let mut satisfied = BTreeSet::new();
    for seed in seeds(2500) {
        let draft = Draft::random(seed, [1, 3, 3, 6][seed as usize % 4]);
        let names: Vec<String> = draft.names().collect();
        if check(draft) {
            satisfied.extend(names);
        }
    }
    let forms: usize = BUILTINS.iter().map(|builtin| if builtin.reifiable { 3 } else { 1 }).sum();
    assert_eq!(satisfied.len(), forms, "some builtin was in no satisfiable model: {satisfied:?}");
}

/// Checks a family of models that spell out a shape, in some cases with a piece missing or one more constraint.
fn check_shape(build: impl Fn(&mut Draft, &mut dyn FnMut() -> bool)) {
    let satisfiable = seeds(80).filter(|&seed| {
        let (mut draft, mut rng) = (Draft::new(seed), StdRng::seed_from_u64(!seed));
        build(&mut draft, &mut || seed % 2 == 0 || rng.random_bool(0.93));
        if seed % 3 == 0 {
            draft.post_any();
        }
        check(draft)
    });
    assert!(satisfiable.count() > 20);
}

fn integers(draft: &mut Draft, count: usize, last: i64) -> Vec<Atom> {
    let integer = |_| {
        let (hole, introduced) = (draft.rng.random_range(1..12), draft.rng.random_bool(0.15));
        draft.integer((1..=last).filter(|&value| value != hole), introduced)
    };
    (0..count).map(integer).collect()
}

#[test]
fn cliques_agree_with_brute_force() {
    check_shape(|draft, keep| {
        let vars = integers(draft, 5, 5);
        for (i, j) in (0..5).flat_map(|j| (0..j).map(move |i| (i, j))) {
            for slope in [0, 1, -1].into_iter().filter(|_| keep()) {
                draft.post(
                    "int_lin_ne",
                    "",
                    &[&[Number(1), Number(-1)], &[vars[i], vars[j]], &[Number(slope * (j - i) as i64)]],
                );
            }
        }
    });
}

#[test]
fn channelling_agrees_with_brute_force() {
    check_shape(|draft, keep| {
        let (values, form) = (draft.rng.random_range(3..=4), draft.rng.random_range(0..3));
        let (primals, duals) = (integers(draft, 3, values), integers(draft, values as usize, 4));
        for (i, &primal) in (1..).zip(&primals) {
            if form == 0 && keep() {
                draft.post("array_var_int_element", "", &[&[primal], &duals, &[Number(i)]]);
            }
            for (j, &dual) in (1..).zip(&duals).filter(|_| form > 0 && keep()) {
                let link = draft.boolean(true);
                draft.post("int_eq", "_reif", &[&[primal], &[Number(j)], &[link]]);
                draft.post(
                    "int_eq",
                    if form == 1 { "_reif" } else { "_imp" },
                    &[&[dual], &[Number(i)], &[link]],
                );
            }
        }
    });
}

#[test]
fn distances_and_offsets_agree_with_brute_force() {
    check_shape(|draft, keep| {
        let vars = integers(draft, 4, 5);
        let (offset, sign) = (Number(draft.rng.random_range(-1..=1)), if keep() { -1 } else { 1 });
        let (difference, shifted) =
            (draft.integer((-5..=5).filter(|_| keep()), true), draft.integer(0..=7, true));
        draft.post(
            "int_lin_eq",
            "",
            &[&[Number(1), Number(sign), Number(-1)], &[vars[0], vars[1], difference], &[offset]],
        );
        draft.post("int_abs", "", &[&[difference], &[vars[2]]]);
        draft.post("int_plus", "", &[&[vars[1]], &[Number(1)], &[shifted]]);
        draft.post(
            "int_lin_eq",
            "",
            &[&[Number(1), Number(-1), Number(sign)], &[vars[3], vars[0], vars[2]], &[offset]],
        );
        draft.post("fzn_all_different_int", "", &[&[vars[0], shifted, vars[3]]]);
    });
}
