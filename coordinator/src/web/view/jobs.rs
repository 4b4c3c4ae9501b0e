//! The table of jobs: the running ones, oldest first, and then the latest others.

use birook_proto::number::{count, duration, rough_duration};
use birook_proto::v1::Job;
use maud::{Markup, html};

use super::View;
use super::job::{badge, bar, tally, title};

const ROWS: usize = 20;

pub fn render(view: &View) -> Markup {
    let jobs = &view.snapshot.jobs;
    let running = jobs.iter().filter(|job| job.is_running());
    let shown: Vec<_> = running.chain(jobs.iter().rev().filter(|job| !job.is_running())).take(ROWS).collect();
    let stored: u64 = view.snapshot.jobs_by_state.iter().map(|(_, count)| count).sum();
    let more = stored.saturating_sub(shown.len() as u64);
    html! {
        h2 { "Jobs" }
        table {
            thead { tr {
                th { "Job" } th { "Progress" } th.number { "Left" }
                th.number.wide { "Solutions" } th.number.wide { "Fails" } th.number.wide { "Time" }
            } }
            tbody { @for job in shown { (row(view, job)) } }
        }
        @if more > 0 { p.muted { (count(more)) " more: " code { "birook jobs" } " lists them all." } }
    }
}

fn row(view: &View, job: &Job) -> Markup {
    let focused = view.focus.as_ref().is_some_and(|focus| focus.job.id == job.id);
    let left = job.seconds_left.filter(|_| job.is_running() && job.connected_workers > 0);
    html! {
        tr.focused[focused] {
            td { a href=(view.link(Some(job.id))) { (job.id) ". " (title(job)) } }
            td { @if job.is_running() { div.progress { (bar(job)) } } @else { (badge(job)) } }
            td.number { @if let Some(left) = left { (rough_duration(left.estimate)) } }
            td.number.wide { (tally(job, job.counts().solutions)) }
            td.number.wide { (tally(job, job.counts().fails)) }
            td.number.wide { (duration(job.seconds)) }
        }
    }
}
