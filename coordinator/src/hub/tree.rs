//! Which part of a job's tree is done, and by whom, from a fixed number of probes however long the ledger.

use std::collections::BTreeMap;

use birook_proto::v1::TreeSegment;
use birook_proto::v1::tree_segment::State;
use birook_solver::Path;

use super::pages::end_key;
use super::{Fault, Hub, JobId};

/// The picture has a cell for each node at this depth.
const DEPTH: u32 = 9;
const CELLS: u32 = 1 << DEPTH;
/// How far a probe follows first branches below the middle of its cell.
const REACH: usize = 64;

impl Hub {
    pub fn tree(&self, id: JobId) -> Result<Vec<TreeSegment>, Fault> {
        self.record(id)?;
        let open =
            self.scheduler.jobs().get(&id).into_iter().flat_map(|job| self.scheduler.open_stretches(job));
        let leased: BTreeMap<Path, _> =
            open.filter_map(|(stretch, worker)| Some((stretch.start(), (worker?, stretch.end())))).collect();
        let mut segments: Vec<TreeSegment> = Vec::new();
        for cell in 0..CELLS {
            let turns = (0..DEPTH).rev().map(|bit| cell >> bit & 1 == 1);
            let probe = Path(turns.chain([true]).chain([false; REACH]).collect());
            let key = probe.to_string();
            let done = self.store.entry_up_to(id, &key)?.filter(|entry| key < end_key(entry));
            let lease = leased.range(..=&probe).next_back().map(|(_, lease)| lease);
            let (state, worker) = match (done, lease) {
                (Some(entry), _) => (State::Done, entry.worker),
                (None, Some((worker, end))) if end.as_ref().is_none_or(|end| probe < *end) => {
                    (State::Leased, (*worker).to_owned())
                }
                (None, _) => (State::Open, String::new()),
            };
            let [start, end] = [cell, cell + 1].map(|edge| f64::from(edge) / f64::from(CELLS));
            match segments.last_mut().filter(|last| last.state() == state && last.worker == worker) {
                Some(last) => last.end = end,
                None => segments.push(TreeSegment { start, end, state: state.into(), worker }),
            }
        }
        Ok(segments)
    }
}
