use birook_solver::constraints::Offset;
use birook_solver::{MAX_SET_SPAN, Var};

use super::{Draft, Options, Problem, Size};
use crate::Layout;

const LONGEST: usize = MAX_SET_SPAN as usize;

pub(super) const PROBLEM: Problem = Problem {
    name: "langford",
    aliases: &["l", "langfords"],
    sizes: &[
        Size::new('K', "the number of copies", 1..=LONGEST),
        Size::new('M', "the largest digit", 1..=LONGEST),
    ],
    description: "Arrange K copies of the digits 1..M in a row, with d other digits between successive copies of d",
    example: "langford:3,9",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let (copies, digits) = (sizes[0], sizes[1]);
    let length = copies * digits;
    if length > LONGEST {
        return Err(format!("the sequence would have {length} places: keep K times M at most {LONGEST}"));
    }
    let mut draft = Draft::new(Layout::Places { copies });
    let places = draft.mapping(length, 1..=length as i64);
    for (digit, places) in (1..).zip(places.chunks(copies)) {
        for pair in places.windows(2) {
            draft.model.post(Offset { y: pair[1], x: pair[0], offset: digit + 1 });
        }
    }
    if options.break_symmetry && digits > 1 {
        let firsts: Vec<Var> = places.iter().copied().step_by(copies).collect();
        break_reversal(&mut draft, &firsts, copies);
    }
    if options.strengthen
        && let Some(prime) = uneven_modulus(copies, digits)
    {
        draft.restrict(places[0], 1, 0);
        draft.note(&format!("counting the places modulo {prime} leaves no solution"));
    }
    Ok(draft)
}

/// Take the places modulo a prime p that divides K. A digit d puts all its copies in one class if p divides
/// d + 1, and otherwise equally many in each. The classes are equal, so p must divide the number of the former.
fn uneven_modulus(copies: usize, digits: usize) -> Option<usize> {
    let is_prime = |&p: &usize| (2..p).all(|factor| !p.is_multiple_of(factor));
    let mut primes = (2..=copies).filter(|&p| copies.is_multiple_of(p)).filter(is_prime);
    primes.find(|&p| !((digits + 1) / p).is_multiple_of(p))
}

/// Reversal moves the first copy of d from place p to `mirror(d) - p`, so one of the two has `2p < mirror(d)`,
/// unless d is centred. No two digits are.
fn break_reversal(draft: &mut Draft, firsts: &[Var], copies: usize) {
    let length = (firsts.len() * copies) as i64;
    let mirror = |digit: usize| length + 1 - ((copies - 1) * (digit + 1)) as i64;
    let last = firsts.len();
    if let Some(digit) = (1..=last).rev().find(|&digit| mirror(digit) % 2 != 0) {
        draft.restrict(firsts[digit - 1], 1, mirror(digit) / 2);
    } else {
        let terms = vec![(2 * length, firsts[last - 1]), (2, firsts[last - 2])];
        draft.post_below(terms, length * mirror(last) + mirror(last - 1));
    }
    draft.removed_symmetry("reversal of the sequence", Some(2));
}
