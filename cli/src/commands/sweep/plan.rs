//! The cells of a sweep. All are checked before the first is run.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;

use birook_client::Goal;
use birook_problems::Instance;
use birook_solver::{Algorithm, Formulation, Heuristic, Settings};

use super::journal::Measurement;
use super::ranges;
use crate::arguments::{Choice, GoalArgs, ProblemArgs, SearchArgs};
use crate::error::{Error, Result};
use crate::output;

const MAX_CELLS: usize = 100_000;

#[derive(clap::Args)]
#[command(mut_arg("words", |words| words.help(
    "Problems, whose sizes may be ranges (langford:3,9..12 or sport:6..12/2); .fzn files; or a .mzn file, \
     which is run with each .dzn file after it in turn"
)))]
pub struct PlanArgs {
    /// The models to try, as `solve` names them [default: c; c2 for an injection]
    #[arg(long, help_heading = "Search", value_name = "A,B", value_delimiter = ',', value_parser = trimmed::<Choice<Formulation>>)]
    model: Vec<Choice<Formulation>>,
    /// The heuristics to try, as `solve` names them [default: sd-pd; sd-p without channelling]
    #[arg(long, help_heading = "Search", value_name = "A,B", value_delimiter = ',', value_parser = trimmed::<Choice<Heuristic>>)]
    heuristic: Vec<Choice<Heuristic>>,
    /// The algorithms to try: mac, fc, nfc0, nfc1 or nfc2 [default: mac]
    #[arg(long, help_heading = "Search", value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    /// The seed of samples and random choices
    #[arg(long, help_heading = "Search", default_value_t = 0, value_name = "N")]
    seed: u64,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    problems: ProblemArgs,
}

pub struct Plan {
    pub instances: Vec<Instance>,
    /// Instance by instance.
    pub cells: Vec<Cell>,
    /// The headings of a cell's labels.
    pub dimensions: Vec<&'static str>,
}

pub struct Cell {
    pub instance: usize,
    /// The model, the heuristic and perhaps the algorithm, with `auto` where that chose.
    pub labels: Vec<String>,
    pub settings: Settings,
    pub goal: Goal,
    pub result: Option<Measurement>,
}

impl Cell {
    pub fn finished(&self) -> Option<&Measurement> {
        self.result.as_ref().filter(|result| result.is_complete())
    }
}

impl PlanArgs {
    /// A combination that does not suit a problem is left out with a note, unless none suits it.
    pub fn build(&self) -> Result<Plan> {
        let (searches, instances) = (self.searches(), self.instances()?);
        if searches.len() * instances.len() > MAX_CELLS {
            return Err(Error::Input(format!("the sweep has over {MAX_CELLS} cells: split it")));
        }
        let dimensions =
            ["model", "heuristic", "algorithm"][..2 + usize::from(!self.algorithm.is_empty())].to_vec();
        let (mut cells, mut complaints) = (Vec::<Cell>::new(), Vec::new());
        for (nth, instance) in instances.iter().enumerate() {
            let (first, mut last_complaint) = (cells.len(), String::new());
            for search in &searches {
                let settings = match search.settings(&mut instance.clone(), self.goal.goal(instance)) {
                    Err(Error::Input(cause)) => {
                        last_complaint.clone_from(&cause);
                        complaints.extend((!complaints.contains(&cause)).then_some(cause));
                        continue;
                    }
                    settings => settings?,
                };
                let (model, heuristic) =
                    (label(search.model, settings.formulation), label(search.heuristic, settings.heuristic));
                let labels = [model, heuristic, settings.algorithm.to_string()][..dimensions.len()].to_vec();
                if cells[first..].iter().all(|cell| cell.labels != labels) {
                    cells.push(Cell {
                        instance: nth,
                        labels,
                        settings,
                        goal: self.goal.goal(instance),
                        result: None,
                    });
                }
            }
            if cells.len() == first {
                return Err(Error::Input(format!("{}: {last_complaint}", instance.name)));
            }
        }
        complaints
            .iter()
            .for_each(|cause| output::note(format_args!("Some cells are left out, because {cause}.")));
        Ok(Plan { instances, cells, dimensions })
    }

    fn searches(&self) -> Vec<SearchArgs> {
        let mut searches = Vec::new();
        for model in or_default(&self.model) {
            for heuristic in or_default(&self.heuristic) {
                let search = |algorithm| SearchArgs { model, heuristic, algorithm, seed: self.seed };
                searches.extend(or_default(&self.algorithm).into_iter().map(search));
            }
        }
        searches
    }

    fn instances(&self) -> Result<Vec<Instance>> {
        let has_extension = |word: &OsString, wanted: &str| {
            Path::new(word).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
        };
        let is_data = |word: &OsString| has_extension(word, "dzn") || has_extension(word, "json");
        let mut problems: Vec<Vec<OsString>> = Vec::new();
        for group in self.problems.words.chunk_by(|_, next| is_data(next)) {
            match group {
                [file] if is_data(file) || has_extension(file, "mzn") || has_extension(file, "fzn") => {
                    problems.push(group.to_vec());
                }
                [name] => problems.extend(
                    ranges::expand(&name.to_string_lossy())?.into_iter().map(|name| vec![name.into()]),
                ),
                _ => problems.extend(group[1..].iter().map(|data| vec![group[0].clone(), data.clone()])),
            }
        }
        let mut instances: Vec<Instance> = Vec::new();
        for words in problems {
            let mut instance = ProblemArgs { words: words.clone(), ..self.problems.clone() }.load()?;
            match instances.iter().find(|known| known.name == instance.name) {
                Some(known) if *known == instance => continue,
                // Files of one name in different folders.
                Some(_) => instance.name = words.join(" ".as_ref()).to_string_lossy().into_owned(),
                None => {}
            }
            instances.push(instance);
        }
        Ok(instances)
    }
}

/// Allows spaces after the commas of a list.
fn trimmed<T: std::str::FromStr>(text: &str) -> std::result::Result<T, T::Err> {
    text.trim().parse()
}

/// Each of the listed settings once, or else the default.
fn or_default<T: Copy + PartialEq>(listed: &[T]) -> Vec<Option<T>> {
    let distinct = listed.iter().enumerate().filter(|(nth, item)| !listed[..*nth].contains(item));
    if listed.is_empty() { vec![None] } else { distinct.map(|(_, &item)| Some(item)).collect() }
}

fn label<T: Display + PartialEq>(asked: Option<Choice<T>>, used: T) -> String {
    if asked == Some(Choice::Auto) { "auto".into() } else { used.to_string() }
}
