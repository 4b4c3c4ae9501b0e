//! A snapshot for Prometheus. No label holds a job's number or a user's text, so the series never multiply.

use birook_proto::v1::Job;
use prometheus_client::encoding::text;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::info::Info;
use prometheus_client::registry::Registry;

use super::load::Load;
use crate::Snapshot;

pub const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub fn encode(snapshot: &Snapshot) -> String {
    let mut registry = Registry::with_prefix("birook");
    registry.register("build", "The coordinator's version", Info::new([("version", birook_proto::VERSION)]));
    register_work(&mut registry, snapshot);
    register_workers(&mut registry, snapshot);
    register_jobs(&mut registry, snapshot);
    let mut encoded = String::new();
    text::encode(&mut encoded, &registry).expect("writing to a string cannot fail");
    encoded
}

fn register_work(registry: &mut Registry, Snapshot { totals, .. }: &Snapshot) {
    // Gauges, since they fall when work is discarded or struck out, which a counter would show as a reset.
    for (name, help, value) in [
        ("solutions", "Solutions of all jobs", totals.solutions),
        ("fails", "Fails of all jobs", totals.fails),
        ("nodes", "Nodes that count towards a job's result", totals.nodes),
    ] {
        registry.register(name, help, ConstGauge::new(i64::try_from(value).unwrap_or(i64::MAX)));
    }
    let searched = totals.nodes.saturating_add(totals.discarded_nodes).saturating_add(totals.redone_nodes);
    for (name, help, value) in [
        ("searched_nodes", "Nodes searched, whether or not they count", searched),
        ("discarded_nodes", "Nodes past the last solution asked for", totals.discarded_nodes),
        ("redone_nodes", "Nodes struck out after an audit", totals.redone_nodes),
        ("subproblems", "Leases on which a node was searched", totals.subproblems),
        ("reports", "Reports accepted from workers", totals.reports),
        ("lost_leases", "Leases taken back from a worker that died or fell silent", totals.lost_leases),
    ] {
        registry.register(name, help, ConstCounter::new(value));
    }
    for (name, help, value) in [
        ("cpu_seconds", "Processor time of the solver threads", totals.cpu_seconds),
        ("busy_seconds", "Wall time for which solver threads held a lease", totals.busy_seconds),
        ("lost_seconds", "Thread time lost with those leases", totals.lost_seconds),
    ] {
        registry.register(name, help, ConstCounter::new(value));
    }
}

fn register_workers(registry: &mut Registry, Snapshot { workers, .. }: &Snapshot) {
    let load = Load::of(workers);
    let refused = workers.iter().filter(|worker| worker.connected && worker.refused_reports > 0).count();
    for (name, help, value) in [
        ("workers", "Connected workers", load.workers as f64),
        ("threads", "Their solver threads", load.threads as f64),
        ("busy_threads", "Threads that hold a lease", load.busy_threads as f64),
        ("nodes_per_second", "Throughput over the last few seconds", load.nodes_per_second),
        ("suspect_workers", "Connected workers that have had a report refused", refused as f64),
    ] {
        registry.register(name, help, ConstGauge::new(value));
    }
}

fn register_jobs(registry: &mut Registry, Snapshot { jobs, jobs_by_state, .. }: &Snapshot) {
    let by_state = Family::<[(&str, String); 1], Gauge>::default();
    for &(state, count) in jobs_by_state {
        by_state.get_or_create(&[("state", state.to_string())]).set(count as i64);
    }
    registry.register("jobs", "Stored jobs", by_state);

    let Some(Job { id, progress, seconds_left, .. }) = jobs.iter().find(|job| job.is_running()) else {
        return;
    };
    registry.register("current_job", "The number of the oldest running job", ConstGauge::new(*id as i64));
    registry.register("current_job_progress_ratio", "Its estimated share done", ConstGauge::new(*progress));
    if let Some(left) = seconds_left {
        registry.register(
            "current_job_left_seconds",
            "Its estimated time left",
            ConstGauge::new(left.estimate),
        );
    }
}
