//! A card for each worker: the connected ones by name, then those that left last.

use std::time::{SystemTime, UNIX_EPOCH};

use birook_proto::number::{count, counted, duration, rough, rough_duration};
use birook_proto::v1::Worker;
use maud::{Markup, html};

const CONNECTED_SHOWN: usize = 300;
const GONE_SHOWN: usize = 12;

pub fn render(workers: &[Worker]) -> Markup {
    let (mut connected, mut gone): (Vec<_>, Vec<_>) = workers.iter().partition(|worker| worker.connected);
    connected.sort_by_key(|worker| natural_order(&worker.name));
    gone.sort_by(|a, b| b.last_seen_at.total_cmp(&a.last_seen_at));
    let shown = connected.iter().take(CONNECTED_SHOWN).chain(gone.iter().take(GONE_SHOWN));
    html! {
        h2 { "Workers" }
        @if connected.is_empty() { p.empty { "No worker is connected. Start one with " code { "birook worker" } } }
        ul.workers { @for worker in shown { (card(worker)) } }
        @if connected.len() > CONNECTED_SHOWN || gone.len() > GONE_SHOWN {
            p.muted { "There are more: " code { "birook workers" } " lists them all." }
        }
    }
}

/// Puts `node9` before `node10`.
pub fn natural_order(name: &str) -> (&str, usize, &str) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
}

fn card(worker: &Worker) -> Markup {
    let nodes = worker.statistics.as_ref().map_or(0, |work| work.nodes);
    let details = format!(
        "{}\n{} nodes, idle for {}\nbirook {}, {}",
        worker.name,
        count(nodes),
        duration(worker.idle_seconds),
        worker.version,
        worker.simd
    );
    html! {
        li.gone[!worker.connected] title=(details) {
            bdi { (worker.name) }
            @if worker.connected {
                progress value=(worker.busy_threads) max=(worker.threads) aria-label="Threads busy" {}
                small {
                    span { (worker.busy_threads) "/" (worker.threads) " busy" }
                    span { (rough(worker.nodes_per_second.round())) "/s" }
                }
            } @else {
                small { "left " (rough_duration(age(worker.last_seen_at))) " ago" }
            }
            @if worker.refused_reports > 0 { small.error { (counted(worker.refused_reports, "report")) " refused" } }
        }
    }
}

fn age(since_1970: f64) -> f64 {
    (SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64() - since_1970).max(0.0)
}
