//! One job in full, and the words for its state.

use birook_proto::number::{count, duration, percent, rough_duration};
use birook_proto::v1::{Goal, Job, JobState, Outcome};
use maud::{Markup, html};

use super::{Focus, figure, solution, tree};

pub fn render(Focus { job, tree, solution }: &Focus) -> Markup {
    let work = job.statistics.clone().unwrap_or_default();
    html! {
        h2 { "Job " (job.id) ": " (title(job)) " " (badge(job)) }
        p.muted { (search(job)) }
        p.progress { (bar(job)) span { (outlook(job)) } }
        @if job.state() == JobState::Failed { p.error { bdi { (job.error) } } }
        dl.figures {
            @if let Some(objective) = job.objective {
                (figure(if job.is_complete() { "Optimum" } else { "Best so far" }, &count(objective)))
            }
            (figure("Solutions", &tally(job, work.solutions)))
            (figure("Fails", &tally(job, work.fails)))
            (figure("Nodes", &tally(job, work.nodes)))
            (figure("Time", &duration(job.seconds)))
            (figure("CPU time", &duration(work.cpu_seconds)))
            (figure("Subproblems", &count(work.subproblems)))
            @if work.discarded_nodes > 0 { (figure("Nodes discarded", &count(work.discarded_nodes))) }
            @if work.redone_nodes > 0 { (figure("Nodes redone", &count(work.redone_nodes))) }
            @if work.lost_leases > 0 { (figure("Work lost", &duration(work.lost_seconds))) }
        }
        h3 { "The search, in tree order" }
        (tree::render(tree, job))
        @if let Some(picture) = solution {
            h3 { (caption(job)) }
            div #solution { (solution::render(picture)) }
        }
    }
}

pub fn title(job: &Job) -> Markup {
    html! { bdi { (job.problem) } @if !job.name.is_empty() { " " bdi.muted { (job.name) } } }
}

pub fn badge(job: &Job) -> Markup {
    let word = match job.outcome() {
        outcome @ (Outcome::Optimal | Outcome::Unsatisfiable) if job.is_complete() => outcome.to_string(),
        _ => job.state().to_string(),
    };
    html! { span class={ "badge " (job.state()) } { (word) } }
}

pub fn bar(job: &Job) -> Markup {
    html! { progress class=(job.state()) value=(job.progress) aria-label="Progress" {} b { (percent(job.progress)) } }
}

/// A count that is not final ends in a plus sign.
pub fn tally(job: &Job, number: u64) -> String {
    count(number) + if job.is_complete() { "" } else { "+" }
}

fn search(job: &Job) -> String {
    let settings = job.settings.clone().unwrap_or_default();
    let goal = match job.goal() {
        Goal::First => "the first solution".into(),
        Goal::Limit => format!("the first {} solutions", count(job.limit)),
        Goal::Any => "any solution".into(),
        Goal::Optimize => "the optimum".into(),
        Goal::All | Goal::Unspecified => "all solutions".to_owned(),
    };
    format!(
        "Goal: {goal} · model {} · heuristic {} · {}",
        settings.model, settings.heuristic, settings.algorithm
    )
}

fn outlook(job: &Job) -> String {
    match (job.state(), job.seconds_left) {
        (JobState::Complete, _) => String::new(),
        (JobState::Running, _) if job.connected_workers == 0 => "waiting for a worker".into(),
        (JobState::Running, None) if job.busy_threads == 0 => "waiting for its turn".into(),
        (JobState::Running, None) => "estimating the time left".into(),
        (JobState::Running, Some(left)) => {
            let [estimate, low, high] = [left.estimate, left.low, left.high].map(rough_duration);
            let sooner = if job.goal() == Goal::All { "" } else { "; it may end sooner" };
            format!("about {estimate} left ({low} to {high}){sooner}")
        }
        _ => format!("go on with: birook resume {}", job.id),
    }
}

fn caption(job: &Job) -> &'static str {
    match job.goal() {
        Goal::Optimize => "Best solution",
        Goal::Any => "A solution",
        _ if job.is_complete() => "First solution",
        _ => "A solution",
    }
}
