//! How far a job has come: a bar on a terminal, and otherwise a line a minute.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use birook_client::{Report, State};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{note, number, text};

/// A quick job shows no bar, and a worker that is just starting is not missed.
const QUIET_START: Duration = Duration::from_millis(400);
const LOG_INTERVAL: Duration = Duration::from_mins(1);
const STEPS: u64 = 1000;

/// The bar on the screen, if there is one.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs something that prints, with the bar out of its way.
pub(super) fn beside<T>(print: impl FnOnce() -> T) -> T {
    let shown = bar().clone();
    match shown {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Standard error, shared with the bar.
pub struct Stderr;

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        beside(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Progress {
    local: bool,
    start: Instant,
    last_line: Instant,
    said_no_worker: bool,
}

impl Progress {
    pub fn new(local: bool) -> Self {
        Self { local, start: Instant::now(), last_line: Instant::now(), said_no_worker: false }
    }

    pub fn show(&mut self, report: &Report) {
        if report.state != State::Running {
            return clear();
        }
        if self.start.elapsed() < QUIET_START {
            return;
        }
        let no_worker = !self.local && report.connected_workers == 0;
        if no_worker && !self.said_no_worker {
            mention_no_worker(report);
        }
        self.said_no_worker = no_worker;
        if io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb") {
            let bar = bar().get_or_insert_with(new_bar).clone();
            bar.set_prefix(text::plain(&report.problem));
            bar.set_message(format!("{}\n{}", outlook(report), activity(report)));
            bar.set_position((report.progress * STEPS as f64) as u64);
        } else if self.last_line.elapsed() >= LOG_INTERVAL && !no_worker {
            self.last_line = Instant::now();
            note(format_args!("{}: {}; {}", text::plain(&report.problem), outlook(report), activity(report)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        clear();
    }
}

pub fn mention_no_worker(report: &Report) {
    if report.state == State::Running && report.connected_workers == 0 {
        note(format_args!(
            "No worker has joined, so job {} waits: start one with `birook worker`.",
            report.job
        ));
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix:.bold} {bar:20.cyan/dim} {msg}");
    ProgressBar::new(STEPS).with_style(style.expect("the template is valid").progress_chars("━╸─"))
}

/// Leaves the bar where it stands. The terminal's echo of Ctrl-C has moved the cursor, so it cannot be erased.
pub fn abandon() {
    let shown = bar().take();
    if let Some(bar) = shown {
        bar.set_draw_target(ProgressDrawTarget::hidden());
        note("");
    }
}

fn clear() {
    if let Some(bar) = bar().take() {
        bar.finish_and_clear();
    }
}

/// The share done and the time left, with its uncertainty.
pub fn outlook(report: &Report) -> String {
    let done = number::percent(report.progress);
    match report.seconds_left {
        _ if report.connected_workers == 0 => format!("{done}, waiting for a worker"),
        None => format!("{done}, time left not yet known"),
        Some(left) => {
            // The estimate is of the whole tree, which a search for some solutions need not finish.
            let hedge = if matches!(report.goal.as_str(), "all" | "optimize") { "about" } else { "at most" };
            let [estimate, low, high] = [left.estimate, left.low, left.high].map(number::rough_duration);
            format!("{done}, {hedge} {estimate} left ({low} to {high})")
        }
    }
}

fn activity(report: &Report) -> String {
    let found = match report.objective {
        Some(best) => format!("best {}", number::count(best)),
        None => number::counted(report.statistics.solutions, "solution"),
    };
    format!(
        "{found} and {} fails in {}, {} nodes/s on {}",
        number::rough(report.statistics.fails as f64),
        number::rough_duration(report.seconds),
        number::rough(report.nodes_per_second),
        number::counted(report.busy_threads.into(), "thread"),
    )
}
