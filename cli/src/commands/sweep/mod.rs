mod journal;
mod layout;
mod plan;
mod ranges;

use std::path::PathBuf;
use std::time::Duration;

use birook_client::Request;
use birook_lab::plot;

use self::journal::{Journal, Measurement};
use self::plan::{Plan, PlanArgs};
use crate::arguments::{AccessArgs, FormatArgs, ThreadArgs, parse_duration};
use crate::error::{Error, Result};
use crate::output::document::Document;
use crate::output::number::counted;
use crate::session::Session;
use crate::{files, output};

/// Run problems, models and heuristics in every combination, and tabulate or plot them
///
/// An interrupted sweep goes on where it was when it is run again. The exit code is 3 if a cell is unfinished.
#[derive(clap::Args)]
#[command(mut_arg("threads", |threads| threads.conflicts_with("access")))]
#[command(mut_arg("access", |access| access.help("Run on the cluster of this access file [default: on this machine]")))]
pub struct Args {
    #[command(flatten)]
    plan: PlanArgs,
    /// For each cell, such as 90s or 10m
    #[arg(long, help_heading = "Search", value_name = "T", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    machine: ThreadArgs,
    #[command(flatten)]
    cluster: AccessArgs,
    /// Keep the cells in DIR for good [default: in the state folder, until all are finished]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    state: Option<PathBuf>,
    /// Run every cell, even one that is kept from an earlier sweep
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    format: FormatArgs,
    /// Draw the results
    #[arg(long, value_name = "FILE.svg", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// What to draw [default: all three]
    #[arg(long, value_name = "A,B", value_enum, value_delimiter = ',', requires = "plot")]
    panels: Vec<Panel>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Panel {
    /// Fails against size
    Fails,
    /// Time against size
    Time,
    /// Time against the number of problems that it solves
    Cactus,
}

impl Args {
    pub fn run(self) -> Result {
        let mut plan = self.plan.build()?;
        if let Some(path) = &self.plot {
            files::require_folder_of(path)?;
            if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
                return Err(Error::Input(format!(
                    "the plot is an SVG image: end {} in .svg",
                    path.display()
                )));
            }
        }
        // Times from another machine or thread count would not compare with the rest.
        let venue = format!("{:?} {:?}", self.cluster.access, self.machine.threads);
        let journal = Journal::open(self.state.clone(), &venue, &plan)?;
        if self.fresh {
            journal.forget();
        }
        for (nth, cell) in plan.cells.iter_mut().enumerate() {
            cell.result = journal.read(nth).filter(|result| result.stands_under(self.time_limit));
        }
        let kept = plan.cells.iter().filter(|cell| cell.result.is_some()).count();
        if kept > 0 {
            let all = counted(plan.cells.len() as u64, "cell");
            output::note(format_args!("Of {all}, an earlier sweep ran {kept}; --fresh runs them again."));
        }
        if kept == plan.cells.len() {
            return self.conclude(&plan, &journal, Ok(()));
        }
        let session = Session::open(&self.cluster, self.machine.threads)?;
        let ending = self.fill(&session, &mut plan, &journal);
        self.conclude(&plan, &journal, ending)
    }

    /// Runs the cells that have no result, until a signal or a failure.
    fn fill(&self, session: &Session, plan: &mut Plan, journal: &Journal) -> Result {
        for (nth, cell) in plan.cells.iter_mut().enumerate().filter(|(_, cell)| cell.result.is_none()) {
            // A cluster still has the work of an interrupted cell. Going on from it would stretch a time limit.
            let reuse = journal.begin(nth)? && self.time_limit.is_none();
            let report = session.run(&Request {
                goal: cell.goal,
                time_limit: self.time_limit,
                name: "sweep".into(),
                reuse,
                ..Request::new(plan.instances[cell.instance].clone(), cell.settings)
            })?;
            let result = cell.result.insert(Measurement::new(&report, self.time_limit));
            if result.stands_under(self.time_limit) {
                journal.write(nth, result)?;
            }
            if session.interrupted() {
                output::note("Interrupted: run the same command to go on.");
                return Err(Error::Stopped);
            }
        }
        Ok(())
    }

    /// Shows whatever was measured, however the sweep ended.
    fn conclude(&self, plan: &Plan, journal: &Journal, ending: Result) -> Result {
        let format = self.format.get();
        let tables = if format.is_data() { vec![layout::records(plan)] } else { layout::grids(plan) };
        // The plot comes first, so that a reader who closes the pipe early still gets it.
        let drawn = self.draw(plan);
        let mut document = Document::new(format);
        tables.iter().try_for_each(|table| document.print(table))?;
        document.finish().and(drawn).and(ending)?;
        if !plan.cells.iter().all(|cell| cell.finished().is_some()) {
            return Err(Error::Stopped);
        }
        if self.state.is_none() {
            journal.forget();
        }
        Ok(())
    }

    fn draw(&self, plan: &Plan) -> Result {
        let Some(path) = &self.plot else { return Ok(()) };
        let all = [plot::Kind::Fails, plot::Kind::Time, plot::Kind::Cactus];
        let chosen: Vec<plot::Kind> = self.panels.iter().map(|&panel| all[panel as usize]).collect();
        let image = plot::svg(&layout::runs(plan), if chosen.is_empty() { &all } else { &chosen });
        files::write(path, image)
    }
}
