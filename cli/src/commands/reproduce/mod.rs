mod entry;
mod layout;

use std::ops::RangeInclusive;
use std::time::Duration;

use birook_client::{Goal, Request};
use birook_lab::tables::{self, Figures, NUMBERS, PaperTable};
use birook_solver::Settings;

use self::entry::{Entry, Verdict};
use crate::arguments::{AccessArgs, FormatArgs, Reformulation, ThreadArgs, parse_duration};
use crate::error::{Error, Result};
use crate::output;
use crate::output::document::Document;
use crate::output::number::counted;
use crate::session::Session;

/// What the paper gave a run before it printed a dash.
const PAPERS_LIMIT: Duration = Duration::from_hours(1);

/// Run the paper's Tables 3 to 13, and show our counts beside its own
///
/// The exit code is 1 if a count is not the reference count, and otherwise 3 if a cell is unfinished.
#[derive(clap::Args)]
#[command(mut_arg("threads", |threads| threads.conflicts_with("access")))]
#[command(mut_arg("access", |access| access.help("Run on the cluster of this access file [default: on this machine]")))]
pub struct Args {
    /// The tables, such as 5 or 3-8,10-12 [default: all]
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = parse_tables)]
    table: Vec<RangeInclusive<u8>>,
    /// Run only the cells whose reference count is at most N
    #[arg(long, value_name = "N", conflicts_with = "dashes")]
    max_fails: Option<u64>,
    /// Also run the cells that have a dash in the paper and no reference count; each may take its hour
    #[arg(long)]
    dashes: bool,
    /// For each cell, such as 90s or 10m [default: none; 1h for --dashes]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    machine: ThreadArgs,
    #[command(flatten)]
    cluster: AccessArgs,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let mut wanted = tables::all()?;
        wanted.retain(|table| {
            self.table.is_empty() || self.table.iter().any(|range| range.contains(&table.number))
        });
        let (session, format) = (Session::open(&self.cluster, self.machine.threads)?, self.format.get());
        let (mut document, mut entries, mut ending) = (Document::new(format), Vec::new(), Ok(()));
        for table in &wanted {
            let mut own = Entry::all_of(table);
            ending = self.fill(&session, table, &mut own);
            if !format.is_data() {
                document.print(&layout::as_in_the_paper(table, &own))?;
            }
            entries.extend(own);
            if ending.is_err() {
                break;
            }
        }
        if format.is_data() {
            document.print(&layout::records(&entries))?;
        }
        document.finish()?;
        conclude(&entries, ending)
    }

    /// Runs the selected cells of a table, until a signal or a failure.
    fn fill(&self, session: &Session, table: &PaperTable, entries: &mut [Entry]) -> Result {
        for entry in entries.iter_mut().filter(|entry| self.selects(entry.figures)) {
            if session.interrupted() {
                return Err(Error::Stopped);
            }
            let instance = Reformulation::default().build(entry.column.problem)?;
            let settings =
                Settings::resolve(&instance.model, Some(entry.row.model), Some(entry.row.heuristic), None)?;
            entry.report = Some(session.run(&Request {
                goal: table.limit.map_or(Goal::All, Goal::Limit),
                time_limit: self.time_limit.or(entry.figures.reference.is_none().then_some(PAPERS_LIMIT)),
                name: format!("table {}", table.number),
                ..Request::new(instance, settings)
            })?);
        }
        Ok(())
    }

    fn selects(&self, figures: Figures) -> bool {
        figures.reference.map_or(self.dashes, |fails| self.max_fails.is_none_or(|most| fails <= most))
    }
}

fn conclude(entries: &[Entry], ending: Result) -> Result {
    let count = |verdict| entries.iter().filter(|entry| entry.verdict() == verdict).count() as u64;
    let matching = entries.iter().filter(|entry| entry.matches_reference() == Some(true)).count();
    output::note(format_args!(
        "Of {}, {matching} have the reference count and {} of those the paper's; {} unfinished, {} not run.",
        counted(entries.len() as u64, "cell"),
        count(Verdict::Same),
        count(Verdict::Unfinished),
        count(Verdict::NotRun),
    ));
    match (count(Verdict::Unexpected), ending) {
        (0, Ok(())) if count(Verdict::Unfinished) > 0 => Err(Error::Stopped),
        (0, ending) | (_, ending @ Err(Error::Failed(_))) => ending,
        (wrong, _) => {
            Err(Error::Failed(format!("{} did not give the reference count", counted(wrong, "cell"))))
        }
    }
}

fn parse_tables(text: &str) -> std::result::Result<RangeInclusive<u8>, String> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(NUMBERS);
    }
    let (first, last) = text.split_once("..").or_else(|| text.split_once('-')).unwrap_or((text, text));
    let number = |digits: &str| digits.trim().parse().ok().filter(|number| NUMBERS.contains(number));
    let range =
        number(first).zip(number(last)).map(|(first, last)| first..=last).filter(|range| !range.is_empty());
    range.ok_or_else(|| {
        format!("the experiments are Tables {} to {}: write 5, 3-8 or all", NUMBERS.start(), NUMBERS.end())
    })
}
