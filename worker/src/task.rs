//! One lease on one thread: when to report, and what to hand back.

use std::time::Duration;

use birook_proto::limits::MAX_PREFIX_DEPTH;
use birook_proto::v1;
use birook_solver::{Counts, Path, Pause, Stretch};

use crate::{Assignment, Orders, Search};

/// The most work that a crash costs a thread, unless the lease asks for rarer reports.
const LONGEST_UNREPORTED: Duration = Duration::from_secs(2);
/// Less work than this is not worth a message.
const SHORTEST_UNSPLIT: Duration = Duration::from_millis(1);

/// The reason for which a job fails.
pub type Failure = Box<dyn std::error::Error>;

/// A reading of the thread's clocks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub wall: Duration,
    pub cpu: Duration,
}

pub struct Task {
    assignment: Assignment,
    started: Duration,
    /// How long it took to reach the first node.
    replay: Option<Duration>,
    epoch: u64,
    reported: Counts,
    reported_at: Moment,
    solutions: v1::Solutions,
    split_ordered: bool,
    /// Where the search stood at the last split, or at the start.
    split_place: Path,
    split_at: Duration,
    /// Whether the stretch is finished, or the quota met.
    exhausted: bool,
}

impl Task {
    pub fn start(assignment: Assignment, search: &mut impl Search, now: Moment) -> Result<Self, Failure> {
        search.start(&assignment.stretch)?;
        assignment.lease.bound.into_iter().for_each(|best| search.set_bound(best));
        Ok(Self {
            started: now.wall,
            replay: None,
            epoch: 0,
            reported: Counts::default(),
            reported_at: now,
            solutions: v1::Solutions::default(),
            split_ordered: false,
            split_place: assignment.stretch.start(),
            split_at: now.wall,
            exhausted: false,
            assignment,
        })
    }

    pub fn lease(&self) -> u64 {
        self.assignment.lease.id
    }

    /// Searches at most `budget` nodes, and says how many. [`Self::report`] must follow.
    pub fn search(&mut self, search: &mut impl Search, budget: u64) -> Result<u64, Failure> {
        let before = search.counts().nodes;
        let mut spent = 0;
        while spent < budget && !self.exhausted && !self.solutions.is_full() {
            let pause = search.run(budget - spent)?;
            spent = search.counts().nodes - before;
            match pause {
                Pause::Solution => self.collect(search)?,
                Pause::Finished => self.exhausted = true,
                Pause::Budget => break,
            }
        }
        if search.peak_depth() > MAX_PREFIX_DEPTH {
            return Err(format!(
                "the search is more than {MAX_PREFIX_DEPTH} decisions deep, which is the limit"
            )
            .into());
        }
        Ok(spent)
    }

    fn collect(&mut self, search: &impl Search) -> Result<(), Failure> {
        let Assignment { lease, model, .. } = &self.assignment;
        self.exhausted = search.counts().solutions == lease.quota;
        if lease.mark_solutions {
            let mark = search.counts() - self.reported;
            self.solutions.fails.push(mark.fails);
            self.solutions.nodes.push(mark.nodes);
        }
        if self.solutions.count > 0 && !lease.send_solutions {
            return Ok(());
        }
        search.append_solution(&mut self.solutions.values);
        self.solutions.count += 1;
        // A fault in the solver should fail its job, rather than have every worker refused in turn.
        if self.solutions.count == 1 && !model.is_solution(&self.solutions.values) {
            return Err("the search gave a solution that breaks the model".into());
        }
        Ok(())
    }

    /// A report, if one is due. The task is over after one that has no `keep_floor`.
    pub fn report(&mut self, search: &mut impl Search, orders: Orders, now: Moment) -> Option<v1::Report> {
        orders.bound.into_iter().for_each(|best| search.set_bound(best));
        self.split_ordered |= orders.split;
        if self.replay.is_none() && search.counts().nodes > 0 {
            self.replay = Some(now.wall - self.started);
        }
        let ends = self.exhausted || orders.recall;
        let (split_due, report_due) = (self.split_is_due(now.wall), self.report_is_due(now.wall));
        if !(ends || split_due || report_due) {
            return None;
        }
        let remaining = search.remaining();
        let keep_floor = match &remaining {
            Some(rest) if !ends => match near_floor(rest, &self.split_place).filter(|_| split_due) {
                Some(floor) => {
                    search.raise_floor(floor);
                    (self.split_ordered, self.split_place, self.split_at) = (false, rest.start(), now.wall);
                    Some(floor)
                }
                None if report_due => Some(rest.floor),
                None => return None,
            },
            _ => None,
        };
        let report = v1::Report {
            lease: self.lease(),
            epoch: self.epoch,
            counts: Some((search.counts() - self.reported).into()),
            solutions: Some(std::mem::take(&mut self.solutions)),
            next: remaining.map(|rest| (&rest.next).into()),
            keep_floor: keep_floor.map(|floor| floor as u32),
            depth: search.peak_depth() as u32,
            cpu_micros: (now.cpu - self.reported_at.cpu).as_micros() as u64,
            busy_micros: (now.wall - self.reported_at.wall).as_micros() as u64,
        };
        (self.epoch, self.reported, self.reported_at) = (self.epoch + 1, search.counts(), now);
        Some(report)
    }

    fn split_is_due(&self, now: Duration) -> bool {
        let Some(replay) = self.replay else { return false };
        let unsplit = now - self.split_at;
        let period = Duration::from_micros(self.assignment.lease.split_micros);
        // Each piece costs its taker a replay, so pieces should be worth several.
        let periodic = !period.is_zero() && unsplit >= period.max(4 * replay);
        periodic || self.split_ordered && unsplit >= SHORTEST_UNSPLIT
    }

    /// Reports come often at first, so that a short job shows progress, and then every few seconds.
    fn report_is_due(&self, now: Duration) -> bool {
        let shortest = Duration::from_micros(self.assignment.lease.report_micros);
        let interval = ((now - self.started) / 8).min(LONGEST_UNREPORTED).max(shortest);
        let improved = self.solutions.count > 0 && self.assignment.model.objective.is_some();
        improved || self.solutions.is_full() || now - self.reported_at.wall >= interval
    }
}

/// The floor that keeps about as much work as was done since the search stood at `earlier`, if there is
/// anything beyond it to hand back.
///
/// The shallowest choice turned since then marks the largest subtree finished in that time. The next open
/// choice below it is of about that size, and all above it are larger, so no crumbs are handed back.
fn near_floor(rest: &Stretch, earlier: &Path) -> Option<usize> {
    let here = rest.start().0;
    let shared = here.iter().zip(&earlier.0).take_while(|(now, then)| now == then).count();
    let turned = (shared..here.len()).find(|&index| here[index]).unwrap_or(here.len());
    let choice = rest.open_choices().find(|&choice| choice > turned).or(rest.open_choices().next_back())?;
    Some(choice + 1)
}
