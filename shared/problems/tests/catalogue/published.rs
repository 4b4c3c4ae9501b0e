//! The quick ones. `python3 -m bench --part counts` goes on to larger sizes.

use crate::{PLAIN, all, solutions};

fn check(prefix: &str, first: usize, counts: &[usize]) {
    for (size, &count) in (first..).zip(counts) {
        assert_eq!(all(&format!("{prefix}{size}"), PLAIN).len(), count, "{prefix}{size}");
    }
}

#[test]
fn counts_are_those_of_the_oeis() {
    check("langford:2,", 1, &[0, 0, 2, 2, 0, 0, 52, 300, 0, 0]); // A014552, doubled
    check("langford:3,", 8, &[0, 6, 10, 0]); // A059107, doubled
    check("queens:", 1, &[1, 0, 0, 2, 10, 4, 40, 92, 352, 724]); // A000170
    check("costas:", 1, &[1, 2, 4, 12, 40, 116, 200, 444, 760]); // A008404
    check("all-interval:", 1, &[1, 2, 4, 4, 8, 24, 32, 40, 120, 296, 648]); // A006967
    check("latin:", 1, &[1, 2, 12, 576]); // A002860
    check("magic:", 1, &[1, 0, 1, 880]); // A006052
}

#[test]
fn quasigroups_exist_at_the_known_orders() {
    let orders = |family: &str| -> Vec<usize> {
        (1..=9).filter(|order| !solutions(&format!("{family}:{order}"), PLAIN, 1).1.is_empty()).collect()
    };
    assert_eq!(orders("qg3"), [1, 4, 8]);
    assert_eq!(orders("qg4"), [1, 5, 9]);
}

#[test]
fn shortest_rulers_are_those_of_the_oeis() {
    // A003022, and A036501 doubled.
    for (marks, length, count) in
        [(2, 1, 1), (3, 3, 2), (4, 6, 2), (5, 11, 4), (6, 17, 8), (7, 25, 10), (8, 34, 2)]
    {
        assert_eq!(all(&format!("golomb:{marks}"), PLAIN).last().unwrap()[marks - 2], length);
        assert_eq!(all(&format!("golomb:{marks},{length}"), PLAIN).len(), count);
    }
    assert!(all("golomb:7,24", PLAIN).is_empty() && all("golomb:7,5", PLAIN).is_empty());
}

#[test]
fn every_tournament_but_that_of_four_teams_has_a_schedule() {
    for teams in 2..=10 {
        assert_eq!(solutions(&format!("sport:{teams}"), PLAIN, 1).1.is_empty(), teams == 4, "{teams}");
    }
}
