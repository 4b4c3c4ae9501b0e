//! Damaged files are read or refused, with no panic.

use birook_problems::flatzinc;
use birook_solver::{Searcher, Settings, Simd};
use rand::prelude::*;

use crate::generator::Draft;

const EXTRAS: &str = "\
predicate p(array [int] of var int: x);
array [1..3] of int: w = [1, -2, 0x1F];
set of int: s = 1..3; % a comment
var int: u :: output_var;
var 1..3: alias = v0;
array [1..4] of var int: a :: output_array([0..1, 1..2]) = [v0, v1, 2, u];
constraint int_lin_eq(w, [a[1], u, alias], 4) :: mzn_path(\"a\\\"b\");
constraint set_in(u, s);
solve :: seq_search([int_search(a, first_fail, indomain_split, complete)]) minimize u;";

const PIECES: &[&str] = &[
    "1152921504606846976",
    "-1152921504606846976",
    "9223372036854775808",
    "4097",
    "0",
    "-1",
    "1.5",
    "1..0",
    "[]",
    "{}",
    "[",
    "]",
    "(",
    ")",
    ",",
    ";",
    "::",
    "..",
    "\"",
    "'",
    "/*",
    "%",
    "\\",
    "é",
    "\0",
    "int",
    "var",
    "array",
    "true",
    "u",
    "a",
    "s",
    "w",
];

fn mutate(rng: &mut StdRng, text: &str) -> Vec<u8> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-".contains(byte);
    let mut tokens: Vec<&[u8]> = text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b)).collect();
    let is_number =
        |token: &[u8]| token.last().is_some_and(u8::is_ascii_digit) && !token[0].is_ascii_alphabetic();
    let numbers: Vec<usize> = (0..tokens.len()).filter(|&at| is_number(tokens[at])).collect();
    for _ in 0..rng.random_range(1..=4) {
        let (at, other) = (rng.random_range(0..tokens.len()), rng.random_range(0..tokens.len()));
        match rng.random_range(0..10) {
            0 => tokens[at] = b"",
            1 => tokens[at] = tokens[other],
            2 => tokens[at] = PIECES.choose(rng).unwrap().as_bytes(),
            // These mostly keep the syntax, and so reach the later stages.
            _ => tokens[*numbers.choose(rng).unwrap()] = PIECES[rng.random_range(0..6)].as_bytes(),
        }
    }
    let mut bytes = tokens.concat();
    let at = rng.random_range(0..bytes.len());
    match rng.random_range(0..12) {
        0 => bytes.truncate(at),
        1 => bytes[at] = rng.random(),
        _ => {}
    }
    bytes
}

#[test]
fn damaged_files_are_read_or_refused() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in crate::differential::seeds(5000) {
        let mut draft = Draft::random(seed, 6);
        let text = draft.text() + if seed % 2 == 0 { EXTRAS } else { "solve satisfy;" };
        let bytes = mutate(&mut draft.rng, &text);
        let outcome = std::panic::catch_unwind(|| {
            let instance = flatzinc::read("f.fzn", &bytes)?;
            instance.layout.draw(&vec![0; instance.reported.len()]);
            let settings = Settings::resolve(&instance.model, None, None, None).unwrap();
            Searcher::new(&instance.model, &settings, Simd::detect()).unwrap().run(20).unwrap();
            Ok::<(), flatzinc::ReadError>(())
        });
        match outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&bytes))) {
            Ok(()) => accepted += 1,
            Err(error) => {
                assert!(!error.to_string().contains(char::is_control), "{error:?}");
                refused += 1;
            }
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} accepted, {refused} refused");
}
