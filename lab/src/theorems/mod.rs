//! Checks the paper's 13 theorems against its own definitions.

mod diagram;
mod statements;

use std::fmt;

use serde::Serialize;

use self::statements::{STATEMENTS, Statement};
use crate::problem::{Sketch, SketchText};
use crate::tightness::{Comparison, Extent, Family, Judge, Score, Technique, Tightness};
use crate::{Result, refuse};

pub const COUNT: u8 = STATEMENTS.len() as u8;

pub const CAVEAT: &str =
    "A finite check is no proof: a witness is certain, but the lack of one is only evidence.";

/// PIC(≠c≠) but not SAC(≠). Few samples are like it, and without one the diagram would have a false arrow.
const RARE_WITNESS: &str = "1,2 1,3 2,3 1..3 4..6 4,5,7 4,6,7";

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Each witness that the claim needs was found, and no counterexample.
    Confirmed,
    /// No counterexample, but no witness for a difference that the claim states.
    Unconfirmed,
    Refuted,
}

#[derive(Serialize)]
pub struct Theorem {
    pub number: u8,
    pub subject: &'static str,
    /// Each chain, in the paper's notation.
    pub statement: Vec<String>,
    /// The worst of the claims' verdicts.
    pub verdict: Verdict,
    pub claims: Vec<Claim>,
    pub examples: Vec<Example>,
    pub remark: &'static str,
}

/// One link of a chain.
#[derive(Serialize)]
pub struct Claim {
    pub claim: String,
    pub verdict: Verdict,
    #[serde(flatten)]
    pub found: Comparison,
}

/// Something that a proof says of a particular problem.
#[derive(Serialize)]
pub struct Example {
    pub problem: Sketch,
    pub technique: Technique,
    pub paper_says: Says,
    pub found: Score,
    pub agrees: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Says {
    Holds,
    Fails,
    /// Of a number of branches.
    Exactly(u64),
    AtMost(u64),
    AtLeast(u64),
}

pub struct Checker(Judge);

impl Checker {
    /// The paper's examples are tried as witnesses, besides the problems of `extent`.
    pub fn new(extent: Extent) -> Result<Self> {
        let mut extras = Vec::new();
        for (text, _) in STATEMENTS.iter().flat_map(|statement| statement.examples) {
            // Given dual domains fit only one model, and the one overlapping example is outside Theorem 9's terms.
            if text.dual_domains.is_none() && text.permutations.is_empty() {
                let family =
                    if text.constraints.is_empty() { Family::Permutations } else { Family::Constrained };
                extras.push((family, Sketch::parse(*text)?));
            }
        }
        let domains = SketchText { domains: RARE_WITNESS, ..SketchText::default() };
        extras.push((Family::Permutations, Sketch::parse(domains)?));
        extras.retain(|(_, sketch)| sketch.domains.len() <= extent.sample_size);
        Judge::new(extent, extras).map(Self)
    }

    pub fn theorem(&mut self, number: u8) -> Result<Theorem> {
        let Some(stated) = STATEMENTS.iter().find(|statement| statement.number == number) else {
            return refuse(format!("there is no theorem {number}: the paper has 1 to {COUNT}"));
        };
        let (mut statement, mut claims) = (Vec::new(), Vec::new());
        for &(family, chain) in stated.chains {
            let words: Vec<&str> = chain.split(' ').collect();
            let mut line = words[0].parse::<Technique>()?.symbol();
            for link in words.windows(3).step_by(2) {
                let pair: [Technique; 2] = [link[0].parse()?, link[2].parse()?];
                let claimed = match link[1] {
                    "=" => Tightness::Equal,
                    ">" => Tightness::Tighter,
                    _ => Tightness::Incomparable,
                };
                let tail = format!(" {} {}", claimed.symbol(), pair[1].symbol());
                let found = self.0.compare(pair, family, stated.branching)?;
                let verdict = Verdict::of(claimed, found.relation);
                claims.push(Claim { claim: pair[0].symbol() + &tail, verdict, found });
                line += &tail;
            }
            statement.push(line);
        }
        let verdict = claims.iter().map(|claim| claim.verdict).max().unwrap_or(Verdict::Unconfirmed);
        let Statement { subject, remark, .. } = *stated;
        Ok(Theorem { number, subject, statement, verdict, claims, examples: examples(stated)?, remark })
    }

    /// The order that is found among the levels of Theorems 1 and 4 to 8, as an SVG image.
    pub fn diagram(&mut self) -> Result<String> {
        diagram::draw(&mut self.0)
    }
}

fn examples(stated: &Statement) -> Result<Vec<Example>> {
    let mut examples = Vec::new();
    for &(text, sayings) in stated.examples {
        let problem = Sketch::parse(text)?;
        for &(technique, paper_says) in sayings {
            let technique: Technique = technique.parse()?;
            let found = technique.score(&problem.problem(), stated.branching)?;
            let agrees = paper_says.admits(found);
            examples.push(Example { problem: problem.clone(), technique, paper_says, found, agrees });
        }
    }
    Ok(examples)
}

impl Verdict {
    fn of(claimed: Tightness, found: Tightness) -> Self {
        if claimed == found {
            Self::Confirmed
        } else if found.wins().into_iter().zip(claimed.wins()).any(|(found, claimed)| found && !claimed) {
            Self::Refuted
        } else {
            Self::Unconfirmed
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["confirmed", "unconfirmed", "refuted"][*self as usize])
    }
}

impl Says {
    fn admits(self, score: Score) -> bool {
        match self {
            Self::Holds => score == Score::Holds,
            Self::Fails => score == Score::Fails,
            Self::Exactly(count) => score == Score::Branches(count),
            Self::AtMost(count) => score <= Score::Branches(count),
            Self::AtLeast(count) => score >= Score::Branches(count),
        }
    }
}

impl fmt::Display for Says {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds => f.pad("holds"),
            Self::Fails => f.pad("fails"),
            Self::Exactly(count) => write!(f, "{count}"),
            Self::AtMost(count) => write!(f, "at most {count}"),
            Self::AtLeast(count) => write!(f, "at least {count}"),
        }
    }
}
