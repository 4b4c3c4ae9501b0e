//! However a model spells a permutation, it gets the catalogue's tree.

use std::fmt::Write;

use birook_problems::catalogue::{self, Options};
use birook_solver::{Constraint, Heuristic, Settings};

use crate::{read, search, search_with};

fn pairs(count: i64) -> impl Iterator<Item = (i64, i64)> {
    (1..=count).flat_map(move |i| (i + 1..=count).map(move |j| (i, j)))
}

/// The ways to say that `x` is a permutation of 1 to `n`.
fn spellings(n: i64) -> [String; 4] {
    let duals = format!("array [1..{n}] of var 1..{n}: d;\n");
    let mut links = duals.clone();
    for (i, j) in (1..=n).flat_map(|i| (1..=n).map(move |j| (i, j))) {
        writeln!(links, "var bool: b{i}_{j} :: var_is_introduced;").unwrap();
        writeln!(
            links,
            "constraint int_eq_reif(x[{i}], {j}, b{i}_{j}); constraint int_eq_reif(d[{j}], {i}, b{i}_{j});"
        )
        .unwrap();
    }
    [
        pairs(n).map(|(i, j)| format!("constraint int_ne(x[{i}], x[{j}]);\n")).collect(),
        format!("{duals}constraint birook_inverse(x, 1, d, 1); constraint fzn_all_different_int(d);"),
        (1..=n).fold(duals, |text, i| text + &format!("constraint array_var_int_element(x[{i}], d, {i});\n")),
        links,
    ]
}

fn check_against(problem: &str, n: i64, side_constraints: &str) {
    let built_in = catalogue::build(problem, Options::default()).unwrap();
    for spelling in spellings(n).into_iter().chain(["constraint fzn_all_different_int(x);".into()]) {
        let text = format!(
            "array [1..{n}] of var 1..{n}: x :: output_array([1..{n}]);\n{spelling}{side_constraints}solve satisfy;"
        );
        let instance = read(&text);
        assert_eq!(instance.model.mappings.len(), 1, "{text}");
        let is_leftover = |constraint: &&Constraint| {
            !matches!(
                constraint,
                Constraint::Offset(_) | Constraint::AllDifferent(_) | Constraint::Inverse(_)
            )
        };
        assert_eq!(instance.model.constraints.iter().find(is_leftover), None, "{text}");
        for heuristic in [Heuristic::SdPd, Heuristic::Sd2D] {
            let settings = Settings::resolve(&built_in.model, None, Some(heuristic), None).unwrap();
            assert_eq!(search_with(&instance, &settings), search_with(&built_in, &settings), "{text}");
        }
    }
}

#[test]
fn langford_gets_the_tree_of_the_catalogue() {
    let gap = |item| {
        format!("constraint int_lin_eq([1, -1], [x[{}], x[{}]], {});\n", 2 * item, 2 * item - 1, item + 1)
    };
    check_against("langford:2,7", 14, &(1..=7).map(gap).collect::<String>());
}

#[test]
fn queens_get_the_tree_of_the_catalogue() {
    let attack = |(i, j), slope: i64| {
        format!("constraint int_lin_ne([1, -1], [x[{i}], x[{j}]], {});\n", slope * (j - i))
    };
    let attacks: String = pairs(8).map(|pair| attack(pair, 1) + &attack(pair, -1)).collect();
    let mut diagonals = String::new();
    for (name, slope) in [("up", 1), ("down", -1)] {
        writeln!(
            diagonals,
            "array [1..8] of var int: {name} :: var_is_introduced; constraint fzn_all_different_int({name});"
        )
        .unwrap();
        (1..=8).for_each(|i| {
            writeln!(diagonals, "constraint int_plus(x[{i}], {}, {name}[{i}]);", slope * i).unwrap()
        });
    }
    check_against("queens:8", 8, &diagonals);
    check_against("queens:8", 8, &attacks);
}

#[test]
fn an_injection_is_found_through_its_channelling() {
    let links: String =
        (1..=3).map(|i| format!("constraint array_var_int_element(x[{i}], d, {i});")).collect();
    let instance = read(&format!(
        "array [1..3] of var 1..5: x; array [1..5] of var 1..3: d :: var_is_introduced; {links} solve satisfy;"
    ));
    assert!(instance.model.mappings[0].is_injection());
    assert_eq!(search(&instance).1.solutions, 60);
}

#[test]
fn conditions_need_no_booleans() {
    let instance = read(
        "var 1..5: x; var 1..5: y; var bool: a :: var_is_introduced; var bool: b :: var_is_introduced;
        constraint int_eq_reif(x, 3, a); constraint int_le_reif(y, 2, b); constraint bool_clause([a], [b]); solve satisfy;",
    );
    assert_eq!((instance.model.domains.len(), instance.model.constraints.len()), (2, 1));
    assert_eq!(search(&instance).1.solutions, 17);
}

#[test]
fn only_wide_distances_prefer_an_all_different() {
    for (length, expected) in [(20, None), (100, "alldiff-c2".parse().ok())] {
        let instance = read(&format!(
            "array [1..3] of var 1..{length}: d; constraint fzn_all_different_int(d);
            constraint int_plus(d[1], d[2], d[3]); solve satisfy;"
        ));
        assert_eq!(instance.preferred_formulation, expected);
    }
}
