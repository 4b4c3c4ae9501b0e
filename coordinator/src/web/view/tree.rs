//! Which part of a job's tree is done: a strip for the whole, and one for each of its main workers.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use birook_proto::number::{counted, percent};
use birook_proto::v1::tree_segment::State;
use birook_proto::v1::{Job, TreeSegment};
use maud::{Markup, html};

const LANES: usize = 8;

pub fn render(segments: &[TreeSegment], job: &Job) -> Markup {
    let shares = shares(segments, job);
    // A last lane for a single other worker might as well bear its name.
    let (named, others) = shares.split_at(if shares.len() <= LANES { shares.len() } else { LANES - 1 });
    let mut named = named.to_vec();
    named.sort_by_key(|&(name, _)| super::workers::natural_order(name));
    let lane = |label: &str, nodes: u64, belongs: &dyn Fn(&str) -> bool| {
        html! {
            bdi title=(label) { (label) }
            (strip(segments.iter().filter(|segment| belongs(&segment.worker))))
            span.number { (percent(nodes as f64 / job.counts().nodes.max(1) as f64)) }
        }
    };
    html! {
        div.lanes {
            b { "All" } (strip(segments.iter())) span.number.muted { "nodes" }
            @for &(name, nodes) in &named { (lane(name, nodes, &|worker| worker == name)) }
            @if !others.is_empty() {
                (lane(
                    &counted(others.len() as u64, "other"),
                    others.iter().map(|(_, nodes)| nodes).sum(),
                    &|worker| named.iter().all(|&(name, _)| name != worker),
                ))
            }
        }
        p.legend { i.done {} "done" i.leased {} "being searched" i {} "not searched" }
    }
}

/// The nodes of each worker that has a part in the job, most first. One that has just begun has none yet.
fn shares<'a>(segments: &'a [TreeSegment], job: &'a Job) -> Vec<(&'a str, u64)> {
    let holders = segments.iter().filter(|segment| segment.state() == State::Leased);
    let reporters = job.workers.iter().map(|share| (&share.worker, share.statistics.as_ref()));
    let nodes: BTreeMap<&str, u64> = holders
        .map(|segment| (segment.worker.as_str(), 0))
        .chain(reporters.map(|(name, work)| (name.as_str(), work.map_or(0, |work| work.nodes))))
        .collect();
    let mut shares: Vec<_> = nodes.into_iter().collect();
    shares.sort_by_key(|&(_, nodes)| Reverse(nodes));
    shares
}

fn strip<'a>(segments: impl Iterator<Item = &'a TreeSegment> + Clone) -> Markup {
    let outline = |state: State| {
        segments.clone().filter(|segment| segment.state() == state).fold(
            String::new(),
            |mut path, segment| {
                let _ = write!(path, "M{0:.4} 0H{1:.4}v1H{0:.4}z", segment.start, segment.end);
                path
            },
        )
    };
    html! {
        svg.strip viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true" {
            path.done d=(outline(State::Done)) {}
            path.leased d=(outline(State::Leased)) {}
        }
    }
}
