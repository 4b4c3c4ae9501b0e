//! What the paper states: each theorem's chains of relations, and the examples of its proof.
//!
//! In a chain, `=` is the paper's ↔, `>` its →, and `#` its ⊗.

use super::Says::{self, AtLeast, AtMost, Exactly, Fails, Holds};
use crate::problem::SketchText;
use crate::search::Branching;
use crate::tightness::Family::{self, Constrained, Injections, Overlapping, Permutations};

pub struct Statement {
    pub number: u8,
    pub subject: &'static str,
    pub branching: Branching,
    pub chains: &'static [(Family, &'static str)],
    pub examples: &'static [(SketchText<'static>, &'static [(&'static str, Says)])],
    pub remark: &'static str,
}

const PLAIN: Statement = Statement {
    number: 0,
    subject: "",
    branching: Branching::EachValue,
    chains: &[],
    examples: &[],
    remark: "",
};

const fn domains(domains: &'static str) -> SketchText<'static> {
    SketchText { domains, values: None, dual_domains: None, permutations: &[], constraints: &[] }
}

const fn with_duals(primal: &'static str, dual: &'static str) -> SketchText<'static> {
    SketchText { dual_domains: Some(dual), ..domains(primal) }
}

const LONE_3: SketchText = domains("1,2 1,2 1..3");
const LONE_4: SketchText = domains("1..3 1..3 1..3 1..4");
const THREE_IN_TWO: SketchText = domains("1,2 1,2 1,2 3..5 3..5");
const FOUR_IN_THREE_OF_4: SketchText = domains("1..3 1..3 1..3 1..3");
const FOUR_IN_THREE_OF_5: SketchText = domains("1..3 1..3 1..3 1..3 4,5");
const FOUR_IN_THREE_OF_6: SketchText = domains("1..6 1..6 4..6 4..6 4..6 4..6");
const FOUR_IN_THREE_OF_7: SketchText = domains("1..3 1..3 1..3 1..3 4..7 4..7 4..7");
const TRIANGLE: &[&str] = &["1,2,4", "1,3,5", "2,3,6"];

pub const STATEMENTS: [Statement; 13] = [
    Statement {
        number: 1,
        subject: "arc consistency",
        chains: &[(
            Permutations,
            "gac:alldiff-c-alldiff = gac:alldiff-c = gac:alldiff > ac:ne-c-ne = ac:ne-c = ac:c > ac:ne",
        )],
        examples: &[
            (THREE_IN_TWO, &[("ac:c", Holds), ("gac:alldiff", Fails)]),
            (LONE_3, &[("ac:ne", Holds), ("ac:c", Fails)]),
        ],
        ..PLAIN
    },
    Statement {
        number: 2,
        subject: "maintaining arc consistency",
        chains: &[(Permutations, "mac:alldiff > mac:ne-c-ne = mac:ne-c = mac:c > mac:ne")],
        examples: &[
            (domains("1..3 1..3 1..3 1..3 4..6 4..6"), &[("mac:alldiff", Exactly(1)), ("mac:c", Exactly(6))]),
            (
                domains("1..4 1..4 1..4 1..4 1..4 5..7 5..7"),
                &[("mac:alldiff", Exactly(1)), ("mac:c", Exactly(24))],
            ),
            (
                domains("1..5 1..5 1..5 1..5 1..5 1..5 6..8 6..8"),
                &[("mac:alldiff", Exactly(1)), ("mac:c", Exactly(120))],
            ),
            (domains("1,2 3..5 3..5 3..5 3..5"), &[("mac:c", Exactly(2)), ("mac:ne", Exactly(4))]),
            (domains("1,2 3..6 3..6 3..6 3..6 3..6"), &[("mac:c", Exactly(2)), ("mac:ne", Exactly(12))]),
            (domains("1,2 3..7 3..7 3..7 3..7 3..7 3..7"), &[("mac:c", Exactly(2)), ("mac:ne", Exactly(48))]),
        ],
        remark: "The examples are the proof's two families at n = 3, 4 and 5, which show the exponential gaps. A branch \
                 is a leaf here, and MAC filters the root: the second family then takes 1 and 2 n! branches, where the \
                 paper has 2 and 2 (n - 1)!.",
        ..PLAIN
    },
    Statement {
        number: 3,
        subject: "forward checking",
        chains: &[
            (Permutations, "nfc2:alldiff > fc:ne-c-ne = fc:ne-c = fc:c > fc:ne > nfc0:alldiff"),
            (Permutations, "nfc2:alldiff > nfc1:alldiff = fc:ne"),
        ],
        examples: &[
            (FOUR_IN_THREE_OF_5, &[("fc:ne", AtMost(12)), ("nfc0:alldiff", AtLeast(18))]),
            (domains("1,2 3,4 3,4 3,4"), &[("fc:ne", Exactly(4)), ("fc:c", Exactly(2))]),
            (FOUR_IN_THREE_OF_7, &[("fc:ne-c-ne", AtLeast(6)), ("nfc2:alldiff", AtMost(4))]),
            (FOUR_IN_THREE_OF_5, &[("nfc1:alldiff", AtLeast(6)), ("nfc2:alldiff", AtMost(3))]),
        ],
        remark: "A branch is a leaf, with one branch for each value and no filtering at the root; other ways to count \
                 give other figures. nFC1(∀) ↔ FC(≠) is as the proof has it.",
        ..PLAIN
    },
    Statement {
        number: 4,
        subject: "bounds consistency",
        chains: &[
            (Permutations, "bc:alldiff > bc:ne-c-ne = bc:ne-c = bc:c > bc:ne"),
            (Permutations, "ac:ne > bc:c"),
        ],
        examples: &[
            (LONE_3, &[("bc:ne", Holds), ("bc:c", Fails), ("ac:ne", Holds)]),
            (THREE_IN_TWO, &[("bc:ne-c-ne", Holds), ("bc:alldiff", Fails)]),
        ],
        remark: "The statement has AC(≠) → BC(c), but its proof and example argue the reverse. BC(∀) misses a fixed \
                 variable's value inside another's bounds, where BC(c) sees it at a bound of the dual variable.",
        ..PLAIN
    },
    Statement {
        number: 5,
        subject: "restricted path consistency",
        chains: &[(Permutations, "gac:alldiff > rpc:ne-c-ne > rpc:ne-c > rpc:c # rpc:ne # ac:c")],
        examples: &[
            (LONE_4, &[("rpc:ne", Holds), ("rpc:c", Fails), ("ac:c", Fails)]),
            (THREE_IN_TWO, &[("rpc:c", Holds), ("rpc:ne", Fails), ("rpc:ne-c", Fails), ("ac:c", Holds)]),
            (FOUR_IN_THREE_OF_6, &[("rpc:ne-c", Holds), ("rpc:ne-c-ne", Fails)]),
            (FOUR_IN_THREE_OF_7, &[("rpc:ne-c-ne", Holds), ("gac:alldiff", Fails)]),
        ],
        ..PLAIN
    },
    Statement {
        number: 6,
        subject: "path inverse consistency",
        chains: &[(Permutations, "gac:alldiff > pic:ne-c-ne > pic:ne-c > pic:c # pic:ne # ac:c")],
        examples: &[
            (LONE_4, &[("pic:ne", Holds), ("pic:c", Fails), ("ac:c", Fails)]),
            (THREE_IN_TWO, &[("pic:c", Holds), ("pic:ne", Fails), ("pic:ne-c", Fails), ("ac:c", Holds)]),
            (FOUR_IN_THREE_OF_6, &[("pic:ne-c", Holds), ("pic:ne-c-ne", Fails)]),
            (FOUR_IN_THREE_OF_7, &[("pic:ne-c-ne", Holds), ("gac:alldiff", Fails)]),
        ],
        ..PLAIN
    },
    Statement {
        number: 7,
        subject: "singleton arc consistency",
        chains: &[(Permutations, "gac:alldiff > sac:ne-c-ne = sac:ne-c = sac:c > sac:ne # ac:c")],
        examples: &[
            (FOUR_IN_THREE_OF_5, &[("sac:ne", Holds), ("sac:c", Fails)]),
            (FOUR_IN_THREE_OF_7, &[("sac:c", Holds), ("gac:alldiff", Fails)]),
            (domains("2..4 2..4 2..4 1..4"), &[("sac:ne", Holds), ("ac:c", Fails)]),
            (domains("1,2 1,2 1,3,4 1,3,4"), &[("ac:c", Holds), ("sac:ne", Fails)]),
        ],
        ..PLAIN
    },
    Statement {
        number: 8,
        subject: "strong path consistency",
        chains: &[
            (Constrained, "gac:alldiff # acpc:ne-c-ne"),
            (Permutations, "acpc:ne-c-ne = acpc:ne-c = acpc:c > acpc:ne # ac:c"),
            (
                Permutations,
                "gac:alldiff # acpc-pairs:ne-c-ne = acpc-pairs:ne-c = acpc-pairs:c > acpc-pairs:ne # ac:c",
            ),
        ],
        examples: &[
            (
                FOUR_IN_THREE_OF_4,
                &[("acpc:ne", Holds), ("acpc-pairs:ne", Holds), ("acpc:c", Fails), ("ac:c", Fails)],
            ),
            (
                domains("1..3 1..3 1..3 1..3 4..6 4..6"),
                &[("acpc:ne-c-ne", Holds), ("acpc-pairs:ne-c-ne", Holds), ("gac:alldiff", Fails)],
            ),
            (
                SketchText { constraints: &["even(x1 + x3)"], ..domains("1..3 1..3 1..3") },
                &[("gac:alldiff", Fails)],
            ),
            (
                SketchText { constraints: &["even(x1 + x3)"], ..domains("1,3 2 1,3") },
                &[("gac:alldiff", Holds), ("acpc:ne-c-ne", Fails), ("acpc-pairs:ne-c-ne", Fails)],
            ),
            (THREE_IN_TWO, &[("ac:c", Holds), ("acpc:ne", Fails)]),
        ],
        remark: "Both readings are checked: ACPC holds if enforcing it removes no value, and ACPC-pairs, as in section 2, \
                 if it removes no pair of values either. The proof tells GAC from ACPC by a side constraint, so the first \
                 claim is checked with side constraints. Only the second reading refutes a claim.",
        ..PLAIN
    },
    Statement {
        number: 9,
        subject: "multiple permutations",
        chains: &[
            (Overlapping, "gac:alldiff # acpc:ne-c-ne = acpc:ne-c = acpc:c > acpc:ne # ac:c"),
            (Overlapping, "gac:alldiff > sac:ne-c-ne = sac:ne-c = sac:c > sac:ne # ac:c"),
            (Overlapping, "gac:alldiff > pic:ne-c-ne > pic:ne-c > pic:c # pic:ne # ac:c"),
            (Overlapping, "gac:alldiff > rpc:ne-c-ne > rpc:ne-c > rpc:c # rpc:ne # ac:c"),
            (Overlapping, "gac:alldiff > ac:ne-c-ne = ac:ne-c = ac:c > ac:ne > bc:c"),
            (Overlapping, "gac:alldiff > bc:alldiff > bc:ne-c-ne = bc:ne-c = bc:c > bc:ne"),
            (Overlapping, "acpc:ne-c-ne > sac:ne-c-ne > pic:ne-c-ne > rpc:ne-c-ne > ac:ne-c-ne > bc:ne-c-ne"),
            (Overlapping, "acpc:ne-c > sac:ne-c > pic:ne-c > rpc:ne-c > ac:ne-c > bc:ne-c"),
            (Overlapping, "acpc:c > sac:c > pic:c > rpc:c > ac:c > bc:c"),
            (Overlapping, "acpc:ne > sac:ne > pic:ne > rpc:ne > ac:ne > bc:ne"),
        ],
        examples: &[
            (
                SketchText { permutations: TRIANGLE, ..domains("1,2 1,2 1,2 1..3 1..3 1..3") },
                &[("gac:alldiff", Holds), ("rpc:ne", Fails)],
            ),
            (
                SketchText { permutations: TRIANGLE, ..domains("1,2 1,2 1,2 3 3 3") },
                &[("gac:alldiff", Holds), ("rpc:ne", Fails), ("sac:ne", Fails)],
            ),
        ],
        remark: "The chains are the rows, then the columns, of the paper's array, on triangle-preserving problems. The \
                 proof's example is not triangle preserving; it is GAC only once x4 to x6 are reduced to 3, as in the \
                 second example.",
        ..PLAIN
    },
    Statement {
        number: 10,
        subject: "SAT encodings",
        branching: Branching::Binary,
        chains: &[
            (Constrained, "mac:alldiff > mac:ne-c-ne = mac:ne-c = mac:c > mac:ne"),
            (Constrained, "mac:alldiff > dp:ne-c-ne = dp:ne-c = dp:c > dp:ne"),
            (Constrained, "mac:alldiff > fc-first:ne-c-ne = fc-first:ne-c = fc-first:c > fc-first:ne"),
            (Constrained, "mac:ne-c-ne > dp:ne-c-ne = fc-first:ne-c-ne"),
            (Constrained, "mac:ne-c > dp:ne-c = fc-first:ne-c"),
            (Constrained, "mac:c > dp:c = fc-first:c"),
            (Constrained, "mac:ne > dp:ne = fc-first:ne"),
            (Constrained, "up-support:c = ac:c > up-support:ne = ac:ne"),
        ],
        examples: &[
            (
                SketchText {
                    constraints: &["x1 != 3 and x2 != 3", "x2 != 3 and x3 != 3"],
                    ..domains("1..3 1..3 1..3")
                },
                &[("ac:c", Fails), ("mac:c", Exactly(1)), ("up:c", Holds), ("dp:c", AtLeast(2))],
            ),
            (
                SketchText {
                    constraints: &["x1 = 1 -> x2 != 2", "x1 = 1 -> x3 != 2", "x1 = 1 -> x4 != 2"],
                    ..domains("1 1..4 1..4 1..4")
                },
                &[("dp:c", Exactly(1)), ("dp:ne", AtLeast(2))],
            ),
        ],
        remark: "Every search here branches on x = v and x != v, as Davis-Putnam must, and FC is section 6's, which \
                 instantiates a variable with one value at once. The last chain is the section's remark that unit \
                 propagation on the support encoding is arc consistency.",
    },
    Statement {
        number: 11,
        subject: "injections, channelled one way",
        chains: &[(Injections, "gac:alldiff > ac:ne-c1 = ac:c1 = ac:ne")],
        examples: &[(
            with_duals("1,2 1,2 1,2", "1..3 1..3 1..3 1..3"),
            &[("ac:c1", Holds), ("gac:alldiff", Fails)],
        )],
        ..PLAIN
    },
    Statement {
        number: 12,
        subject: "injections, with a dummy value for each unused value",
        chains: &[(Injections, "gac:alldiff > ac:ne-c2-ne = ac:c2-ne > ac:c2 = ac:ne")],
        examples: &[
            (
                with_duals("1,2 1,2 1,2", "1..5 1..5 4,5 4,5 4,5"),
                &[("ac:c2-ne", Holds), ("gac:alldiff", Fails)],
            ),
            (with_duals("1,2 1,2 1,2", "1..4 1..4 4 4"), &[("ac:c2", Holds), ("ac:c2-ne", Fails)]),
        ],
        remark: "The dual not-equals constraints add pruning only when there is exactly one dummy value.",
        ..PLAIN
    },
    Statement {
        number: 13,
        subject: "injections, with one dummy value",
        chains: &[(Injections, "gac:alldiff > ac:c3 = ac:ne")],
        examples: &[(
            with_duals("1,2 1,2 1,2 1..5", "1..5 1..5 4,5 4,5 4,5"),
            &[("ac:c3", Holds), ("gac:alldiff", Fails)],
        )],
        ..PLAIN
    },
];
