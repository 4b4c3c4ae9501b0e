//! The kinds of input that backends get wrong, and those that must be refused.

use birook_problems::{Layout, flatzinc};

use crate::{read, solutions};

fn sorted(text: &str) -> Vec<Vec<i64>> {
    let mut found = solutions(text);
    found.sort();
    found
}

#[track_caller]
fn refusal(text: &str) -> String {
    flatzinc::read("m.fzn", text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn an_all_different_notices_variables_that_other_constraints_fix() {
    let text = "var 4..6: p :: output_var; var 4..6: q :: output_var; var 4..6: r;
        constraint fzn_all_different_int([p, q, r]);
        constraint int_lin_le([-1, -1], [p, q], -12); solve satisfy;";
    assert!(solutions(text).is_empty());
}

#[test]
fn an_all_different_takes_unbounded_variables() {
    let text = "var 1..3: p :: output_var; var int: square :: output_var; var int: double;
        constraint fzn_all_different_int([square, double]);
        constraint int_times(p, p, square); constraint int_times(2, p, double); solve satisfy;";
    assert_eq!(sorted(text), [[1, 1], [3, 9]]);
}

#[test]
fn a_circuit_and_an_inverse_may_start_at_any_index() {
    let vars = "var int: a :: output_var; var int: b :: output_var; var int: c :: output_var;";
    assert_eq!(
        sorted(&format!("{vars} constraint birook_circuit(-1, [a, b, c]); solve satisfy;")),
        [[0, 1, -1], [1, -1, 0]]
    );
    let inverse =
        format!("{vars} var int: d; constraint birook_inverse([a, b], -4, [c, d], 10); solve satisfy;");
    assert_eq!(sorted(&inverse), [[10, 11, -4], [11, 10, -3]]);
}

#[test]
fn an_array_may_be_its_own_inverse() {
    let text =
        "array [1..5] of var 1..5: p :: output_array([1..5]); constraint fzn_inverse(p, p); solve satisfy;";
    assert_eq!(solutions(text).len(), 26);
}

#[test]
fn a_table_may_repeat_a_variable() {
    let text = "var 0..9: p :: output_var; var 0..9: q :: output_var;
        constraint birook_table_int([p, q, p], [1, 5, 2, 2, 6, 1, 3, 7, 3, 4, 8, 4]); solve satisfy;";
    assert_eq!(sorted(text), [[3, 7], [4, 8]]);
}

#[test]
fn division_rounds_towards_zero() {
    let text = "var int: q :: output_var; var int: r :: output_var; var {-7, 7}: n;
        constraint int_div(n, -2, q); constraint int_mod(n, -2, r); solve satisfy;";
    assert_eq!(sorted(text), [[-3, 1], [3, -1]]);
}

#[test]
fn a_wide_domain_keeps_its_holes() {
    let text = "var {-90000000000, 5, 6, 70000000000}: p :: output_var; var 5..6: q;
        constraint int_ne(p, q); constraint int_ne(q, 6); solve satisfy;";
    assert_eq!(sorted(text), [[-90_000_000_000], [6], [70_000_000_000]]);
}

#[test]
fn products_do_not_overflow() {
    let text = "var {4294967296, 3}: p :: output_var; var int: q :: output_var;
        constraint int_times(p, p, q); solve maximize q;";
    assert_eq!(solutions(text), [[3, 9]]);
    assert!(read(text).notes.iter().any(|note| note.contains("2^60")));
}

#[test]
fn searches_outputs_and_models_may_be_empty() {
    let text = "var bool: on :: output_var; array [1..0] of var int: none :: output_array([1..3, 1..0]) = [];
        solve :: seq_search([bool_search([], input_order, indomain_max, complete)]) satisfy;";
    let instance = read(text);
    assert_eq!(solutions(text).len(), 2);
    assert_eq!(instance.layout.draw(&[1]).to_string(), "on = true;\nnone = array2d(1..3, 1..0, []);");
    assert_eq!(solutions("solve satisfy;").len(), 1);
    assert!(solutions("var 2..1: p; solve satisfy;").is_empty());
}

#[test]
fn an_alias_narrows_what_it_names() {
    let text = "var 1..9: p :: output_var; var 8..20: q :: output_var = p; solve satisfy;";
    assert_eq!(sorted(text), [[8, 8], [9, 9]]);
}

#[test]
fn introduced_variables_add_no_solutions() {
    let text =
        "var 1..2: p :: output_var; var 1..3: h :: var_is_introduced; var 1..3: k :: var_is_introduced;
        constraint fzn_all_different_int([p, h, k]);
        solve :: int_search([h, k, p], input_order, indomain_max, complete) satisfy;";
    assert_eq!(solutions(text), [[2], [1]]);
}

#[test]
fn annotations_set_the_order() {
    let order = |choices: &str| {
        solutions(&format!(
            "var {{1, 2, 9}}: p :: output_var; var 0..1: q :: output_var; solve :: int_search([p, q], {choices}, complete) satisfy;"
        ))
    };
    assert_eq!(order("input_order, indomain_reverse_split")[..3], [[9, 1], [9, 0], [2, 1]]);
    assert_eq!(order("first_fail, indomain_median")[..3], [[2, 0], [1, 0], [9, 0]]);
}

#[test]
fn search_that_depends_on_history_is_replaced_with_a_note() {
    let notes = read("var 1..2: p; solve :: restart_luby(5) :: int_search([p], dom_w_deg, indomain_min, complete) satisfy;").notes;
    assert!(notes[0].contains("restart_luby") && notes[1].contains("dom_w_deg"), "{notes:?}");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean = "% café\nvar 1..3: p :: output_var;\nconstraint int_ne(p, 2); % naïve\nsolve satisfy;\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{clean}").encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 6] = [
        format!("\u{FEFF}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.chars().map(|letter| letter as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in variants {
        assert_eq!(flatzinc::read("test.fzn", &bytes), Ok(read(clean)));
    }
}

#[test]
fn the_output_model_travels_with_the_file() {
    let (mut bytes, ozn) = (b"solve satisfy;".to_vec(), "output [\"a\"];\n\nint: n;\n");
    flatzinc::attach_output_model(&mut bytes, ozn);
    let Layout::FlatZinc(outputs) = flatzinc::read("m.mzn", &bytes).unwrap().layout else { panic!() };
    assert_eq!(outputs.output_model.as_deref(), Some(ozn));
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    for (second_line, cause) in [
        ("var 0.0..1.5: speed;", "`speed` is a float"),
        ("var set of 1..3: team;", "`team` is a set variable"),
        ("constraint float_le(1.0, 2.0);", "`float_le` is on floats"),
        ("constraint my_global([p]);", "unknown constraint `my_global`"),
        ("constraint int_le(p, q);", "`q` is not declared"),
        ("constraint int_le(p);", "too few arguments"),
        ("constraint int_le(p, p, p);", "too many arguments"),
        ("constraint bool_clause([p], []);", "argument 1 of `bool_clause` must be an array of Booleans"),
        ("constraint int_lin_le([1, 2], [p], 3);", "one coefficient for each variable"),
        ("constraint int_le(p 2);", "expected `,` or `)`, found `2`"),
        ("constraint int_le(p, 2)", "expected `;`"),
        ("constraint int_le(p, 99999999999999999999);", "beyond the limit of ±2^60"),
        ("var 1..2: p;", "`p` is declared twice"),
        ("array [1..2] of var int: a :: output_array([1..3]) = [p, p];", "does not fit"),
        ("array [1..3000000] of var bool: many;", "more variables than the limit"),
        ("array [1..99999999999] of var bool: many;", "values in all"),
        ("\u{1B}[2J", "found `\\u{1b}`"),
    ] {
        let message = refusal(&format!("var 1..3: p;\n{second_line}\nsolve satisfy;\n"));
        assert!(message.starts_with("m.fzn:2: ") && message.contains(cause), "{message}");
    }
    assert_eq!(refusal("var 1..3: p;\n"), "m.fzn:1: the file ends with no solve item");
}

#[test]
fn limits_stop_the_reading() {
    assert!(refusal(&format!("solve :: {} satisfy;", "a([".repeat(1_000_000))).contains("nested deeper"));
    let large = flatzinc::read("m.fzn", &vec![0; flatzinc::MAX_BYTES + 1]).unwrap_err();
    assert!(large.cause.contains("256 MiB"));
    let repeated = format!("array [1..50000] of var bool: a; solve :: b({}a) satisfy;", "a, ".repeat(2000));
    assert!(refusal(&repeated).contains("values in all"));
}
