//! A job's search in tree order, drawn to the scale of its work.
//!
//! Halving the width at each branch would not do: most nodes of a real tree lie in a few slivers of it.

use birook_proto::v1::TreeSegment;
use birook_proto::v1::tree_segment::State;

use super::{Fault, Hub, JobId, Time};

/// The finished stretches that are looked at, and the unfinished ones.
const SAMPLE: usize = 1024;
const CELLS: f64 = 1024.0;

struct Piece {
    path: String,
    size: f64,
    state: State,
    worker: String,
}

impl Hub {
    pub(crate) fn outline(&self, id: JobId, now: Time) -> Result<Vec<TreeSegment>, Fault> {
        let job = self.job(id, now)?;
        let entries = self.store.sample_ledger(id, SAMPLE as u64)?.into_iter();
        let done = entries.map(|(path, entry)| {
            let size = entry.counts.unwrap_or_default().nodes as f64;
            Piece { path, size, state: State::Done, worker: entry.worker }
        });

        let stored;
        let open: Vec<_> = match self.scheduler.jobs().get(&id) {
            Some(running) => self.scheduler.open_stretches(running).collect(),
            None => {
                stored = if job.is_complete() { Vec::new() } else { self.store.open_stretches(id)? };
                stored.iter().map(|stretch| (stretch, None)).collect()
            }
        };
        let open = open.iter().step_by(open.len().div_ceil(SAMPLE).max(1)).map(|&(stretch, worker)| Piece {
            path: stretch.start().to_string(),
            size: 1.0,
            state: if worker.is_some() { State::Leased } else { State::Open },
            worker: worker.unwrap_or_default().into(),
        });
        Ok(lay_out(done.collect(), open.collect(), job.progress))
    }
}

/// The finished pieces share the width `progress`, and the others the rest.
fn lay_out(mut done: Vec<Piece>, mut open: Vec<Piece>, progress: f64) -> Vec<TreeSegment> {
    for (pieces, width) in [(&mut done, progress), (&mut open, 1.0 - progress)] {
        let total = pieces.iter().map(|piece| piece.size).sum::<f64>().max(1.0);
        pieces.iter_mut().for_each(|piece| piece.size *= width / total);
    }
    let mut pieces: Vec<_> = done.into_iter().chain(open).collect();
    pieces.sort_by(|a, b| a.path.cmp(&b.path));

    let mut segments: Vec<TreeSegment> = Vec::new();
    let mut reached = 0.0;
    for Piece { size, state, worker, .. } in pieces {
        reached += size;
        let (start, end) = (segments.last().map_or(0.0, |last| last.end), (reached * CELLS).round() / CELLS);
        match segments.last_mut().filter(|last| last.state() == state && last.worker == worker) {
            Some(last) => last.end = end,
            None if start < end => segments.push(TreeSegment { start, end, state: state.into(), worker }),
            None => {}
        }
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_follow_the_nodes_and_the_progress_whatever_the_depth() {
        let piece = |path: &str, size, state, worker: &str| Piece {
            path: path.into(),
            size,
            state,
            worker: worker.into(),
        };
        let deep = "1".repeat(100);
        let done = vec![
            piece(&deep, 300.0, State::Done, "b"),
            piece("", 60.0, State::Done, "a"),
            piece("01", 40.0, State::Done, "a"),
        ];
        let open = vec![piece(&(deep + "1"), 1.0, State::Open, ""), piece("1", 1.0, State::Leased, "a")];
        let segments = lay_out(done, open, 0.5);
        let drawn: Vec<_> = segments.iter().map(|one| (one.end, one.state(), one.worker.as_str())).collect();
        let expected = [
            (0.125, State::Done, "a"),
            (0.375, State::Leased, "a"),
            (0.75, State::Done, "b"),
            (1.0, State::Open, ""),
        ];
        assert_eq!(drawn, expected);
    }
}
