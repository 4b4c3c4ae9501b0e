//! The built-in problems. To add one, write a file with a [`Problem`] and list it in [`PROBLEMS`].

mod all_interval;
mod costas;
mod draft;
mod golomb;
mod langford;
mod latin;
mod magic;
mod quasigroup;
mod queens;
mod spelling;
mod sport;

use std::ops::RangeInclusive;

use self::draft::Draft;
use crate::Instance;

pub const PROBLEMS: &[Problem] = &[
    langford::PROBLEM,
    sport::PROBLEM,
    quasigroup::QG3,
    quasigroup::QG4,
    golomb::PROBLEM,
    magic::PROBLEM,
    queens::PROBLEM,
    all_interval::PROBLEM,
    costas::PROBLEM,
    latin::PROBLEM,
];

/// Departures from the plain formulation, which for the paper's problems is the paper's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Keep fewer of the solutions that are images of each other.
    pub break_symmetry: bool,
    /// Add implied constraints and tighten domains. The solutions stay the same.
    pub strengthen: bool,
}

/// A family of instances.
#[derive(Debug)]
pub struct Problem {
    pub name: &'static str,
    /// Other names that it answers to, in lower case and without punctuation.
    aliases: &'static [&'static str],
    sizes: &'static [Size],
    pub description: &'static str,
    pub example: &'static str,
    /// Gets a number in range for each size that was given. May refuse a combination of them.
    build: fn(&[usize], Options) -> Result<Draft, String>,
}

/// One of the numbers after a problem's name.
#[derive(Debug)]
struct Size {
    letter: char,
    meaning: &'static str,
    /// The upper end keeps the model within the engine's limits and some tens of megabytes.
    range: RangeInclusive<usize>,
    optional: bool,
}

impl Size {
    const fn new(letter: char, meaning: &'static str, range: RangeInclusive<usize>) -> Self {
        Self { letter, meaning, range, optional: false }
    }
}

impl Problem {
    /// The name with a letter for each size, such as `golomb:N[,L]`.
    pub fn usage(&self) -> String {
        self.sizes.iter().enumerate().fold(self.name.to_owned(), |text, (index, size)| {
            let part = format!("{}{}", if index == 0 { ':' } else { ',' }, size.letter);
            if size.optional { format!("{text}[{part}]") } else { text + &part }
        })
    }
}

/// Why a text names no instance, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CatalogueError(String);

/// Builds the instance that `name` spells, such as `langford:3,15` or `L(3, 15)`.
pub fn build(name: &str, options: Options) -> Result<Instance, CatalogueError> {
    let (problem, sizes) = spelling::parse(name).map_err(CatalogueError)?;
    let numbers: Vec<String> = sizes.iter().map(usize::to_string).collect();
    let name = format!("{}:{}", problem.name, numbers.join(","));
    match (problem.build)(&sizes, options) {
        Ok(draft) => Ok(draft.finish(name, options)),
        Err(cause) => Err(CatalogueError(format!("{name}: {cause}"))),
    }
}
