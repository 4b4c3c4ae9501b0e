//! The command line and the output that MiniZinc expects of a FlatZinc solver.

use std::fmt::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use birook_client::{Goal, Report, Request, Status};
use birook_problems::{Instance, Layout, flatzinc};

use crate::arguments::{AccessArgs, SearchArgs};
use crate::error::{Error, Result};
use crate::minizinc::Source;
use crate::output;
use crate::session::Session;

/// Solve a FlatZinc file with MiniZinc's standard flags and output. MiniZinc calls this
#[derive(clap::Args)]
#[command(mut_arg("model", |model| model.alias("formulation")), mut_arg("seed", |seed| seed.short('r').allow_negative_numbers(true).value_parser(parse_seed)))]
pub struct Args {
    /// The FlatZinc file
    file: PathBuf,
    /// Print every solution, or every improving one
    #[arg(short)]
    all: bool,
    /// Print every improving solution
    #[arg(short)]
    intermediate: bool,
    /// Stop after N solutions of a satisfaction problem; 0 is all
    #[arg(short = 'n', value_name = "N")]
    limit: Option<u64>,
    /// Ignore the search annotations
    #[arg(short)]
    free: bool,
    /// Print statistics
    #[arg(short)]
    statistics: bool,
    /// Describe the search on standard error
    #[arg(short)]
    verbose: bool,
    /// The number of solver threads; 0 is the default, one for each core
    #[arg(short = 'p', value_name = "N")]
    threads: Option<usize>,
    /// Stop after this many milliseconds; 0 is never
    #[arg(short, value_name = "MS")]
    time_limit: Option<u64>,
    #[command(flatten)]
    cluster: AccessArgs,
    #[command(flatten)]
    search: SearchArgs,
}

/// MiniZinc's seeds are signed.
fn parse_seed(text: &str) -> std::result::Result<u64, std::num::ParseIntError> {
    text.parse::<i128>().map(|seed| seed as u64)
}

impl Args {
    pub fn run(self) -> Result {
        let began = Instant::now();
        let request = self.request(began)?;
        let (instance, reading) = (&request.instance, began.elapsed());
        let session = Session::open(&self.cluster, self.threads.and_then(NonZeroUsize::new))?;
        let streams = match request.goal {
            Goal::Optimize => self.all || self.intermediate || self.limit.is_some(),
            goal => goal != Goal::Limit(1),
        };
        let mut printed = 0;
        let mut print = |values: &[i64]| {
            printed += 1;
            print_solution(instance, values)
        };
        let report = if streams { session.stream(&request, &mut print)? } else { session.run(&request)? };
        // A search that was stopped may know a solution whose turn has not come.
        if let Some(values) = report.solution.as_ref().filter(|_| printed == 0) {
            print_solution(instance, values)?;
        }
        if let Some(warning) = report.warning() {
            output::note(format_args!("Warning: {warning}"));
        }
        if let Some(status) = status_line(&report, request.goal) {
            output::line(status)?;
        }
        if self.verbose {
            output::note(format_args!("birook: job {}: {}", report.job, output::report::headline(&report)));
        }
        if self.statistics { output::line(statistics(&report, instance, reading)) } else { Ok(()) }
    }

    fn request(&self, began: Instant) -> Result<Request> {
        let bytes = Source { path: self.file.clone(), extension: "fzn".into() }.read()?;
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let mut instance = flatzinc::read(&name, &bytes).map_err(Error::input)?;
        if self.free {
            instance.model.phases.clear();
        }
        let goal = match self.limit {
            _ if instance.model.objective.is_some() => Goal::Optimize,
            Some(0) => Goal::All,
            Some(limit) => Goal::Limit(limit),
            None if self.all => Goal::All,
            None => Goal::Limit(1),
        };
        let left = |limit| {
            Duration::from_millis(limit).saturating_sub(began.elapsed()).max(Duration::from_millis(1))
        };
        let mut time_limit = self.time_limit.filter(|&limit| limit > 0).map(left);
        let settings = self.search.settings_within(&mut instance, goal, &mut time_limit)?;
        instance.notes.iter().for_each(|note| output::note(format_args!("Warning: {note}")));
        if self.verbose {
            let model = &instance.model;
            output::note(format_args!(
                "birook: {} variables, {} side constraints, {} permutations or injections; model {}, heuristic {}",
                model.domains.len(),
                model.constraints.len(),
                model.mappings.len(),
                settings.formulation,
                settings.heuristic,
            ));
        }
        Ok(Request { goal, time_limit, ..Request::new(instance, settings) })
    }
}

fn print_solution(instance: &Instance, values: &[i64]) -> Result {
    let Layout::FlatZinc(outputs) = &instance.layout else { return Ok(()) };
    output::line(outputs.assignments(values) + "----------")
}

fn status_line(report: &Report, goal: Goal) -> Option<&'static str> {
    let is_exhausted =
        report.complete && !matches!(goal, Goal::Limit(limit) if report.statistics.solutions >= limit);
    match report.status {
        Status::Unsatisfiable => Some("=====UNSATISFIABLE====="),
        Status::Unknown => Some("=====UNKNOWN====="),
        Status::Satisfiable | Status::Optimal => is_exhausted.then_some("=========="),
    }
}

fn statistics(report: &Report, instance: &Instance, reading: Duration) -> String {
    let (work, model) = (&report.statistics, &instance.model);
    let figures = [
        ("nodes", work.nodes.to_string()),
        ("failures", work.fails.to_string()),
        ("solutions", work.solutions.to_string()),
        ("peakDepth", work.depth.to_string()),
        ("variables", model.domains.len().to_string()),
        ("propagators", (model.constraints.len() + model.mappings.len()).to_string()),
        ("initTime", format!("{:.6}", reading.as_secs_f64())),
        ("solveTime", format!("{:.6}", report.seconds)),
    ];
    let mut text = String::new();
    for (name, value) in
        figures.into_iter().chain(report.objective.map(|best| ("objective", best.to_string())))
    {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "%%%mzn-stat: {name}={value}");
    }
    text + "%%%mzn-stat-end"
}
