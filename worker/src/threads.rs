//! The solver threads of one session.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use birook_proto::v1;
use birook_proto::v1::worker_message::Message;
use birook_solver::Simd;
use rustix::time::{ClockId, clock_gettime};
use tokio::sync::mpsc;

use crate::task::Failure;
use crate::{Assignment, Desk, Error, Moment, Search, Task};

/// How long a thread searches between two looks at its orders.
const SLICE: Duration = Duration::from_millis(1);
const FIRST_BUDGET: u64 = 1;
/// The stack of a thread that searches.
pub const STACK_BYTES: usize = 16 << 20;

/// The desk, shared between the connection and the threads.
#[derive(Default)]
pub(crate) struct SharedDesk {
    desk: Mutex<Desk>,
    arrival: Condvar,
}

impl SharedDesk {
    pub fn lock(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn accept(&self, assignment: Assignment) {
        self.lock().accept(assignment);
        self.arrival.notify_one();
    }

    /// Each thread then reports on its lease and ends.
    pub fn close(&self) -> Vec<v1::Report> {
        let unstarted = self.lock().close();
        self.arrival.notify_all();
        unstarted
    }

    fn wait_for_lease(&self) -> Option<Assignment> {
        let mut desk = self.lock();
        while !desk.is_closed() {
            if let Some(assignment) = desk.start_next() {
                return Some(assignment);
            }
            desk = self.arrival.wait(desk).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

/// When a thread last had work.
#[derive(Clone)]
pub(crate) struct LastBusy(Arc<Mutex<Instant>>);

impl LastBusy {
    pub fn now() -> Self {
        Self(Arc::new(Mutex::new(Instant::now())))
    }

    pub fn elapsed(&self) -> Duration {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).elapsed()
    }

    fn touch(&self) {
        // If another thread holds the lock, it is writing the same time.
        if let Ok(mut last) = self.0.try_lock() {
            *last = Instant::now();
        }
    }
}

#[derive(Clone)]
pub(crate) struct SolverThread {
    pub desk: Arc<SharedDesk>,
    /// Bounded, so a thread waits when the coordinator falls behind.
    pub reports: mpsc::Sender<Message>,
    pub last_busy: LastBusy,
    pub simd: Simd,
}

/// A thread's search for one job, and the nodes that fill a slice of it.
struct Warm<S> {
    job: u64,
    search: S,
    budget: u64,
}

impl SolverThread {
    pub fn spawn<S: Search>(self) -> Result<(), Error> {
        let builder = std::thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES);
        builder.spawn(move || self.run::<S>()).map(drop).map_err(Error::Spawn)
    }

    fn run<S: Search>(self) {
        let mut warm = None;
        while let Some(assignment) = self.desk.wait_for_lease() {
            let lease = assignment.lease.id;
            let outcome = catch_unwind(AssertUnwindSafe(|| self.search::<S>(assignment, &mut warm)));
            if let Err(reason) = outcome.unwrap_or_else(|panic| Err(describe(&*panic).into())) {
                warm = None;
                self.send(Message::Failure(v1::Failure { lease, reason: reason.to_string() }));
            }
            self.desk.lock().release(lease);
        }
    }

    fn search<S: Search>(&self, assignment: Assignment, warm: &mut Option<Warm<S>>) -> Result<(), Failure> {
        let origin = Instant::now();
        let clocks = || Moment { wall: origin.elapsed(), cpu: thread_cpu_time() };
        let (started, job) = (clocks(), assignment.lease.job);
        let kept = warm.take().filter(|warm| warm.job == job);
        let Warm { search, budget, .. } = warm.insert(match kept {
            Some(kept) => kept,
            None => Warm { job, search: S::new(&assignment, self.simd)?, budget: FIRST_BUDGET },
        });
        let mut task = Task::start(assignment, search, started)?;
        loop {
            let before = origin.elapsed();
            let nodes = task.search(search, *budget)?;
            let now = clocks();
            *budget = next_budget(*budget, nodes, now.wall - before);
            self.last_busy.touch();
            let orders = self.desk.lock().take_orders(task.lease());
            if let Some(report) = task.report(search, orders, now) {
                let goes_on = report.keep_floor.is_some();
                if !(self.send(Message::Report(report)) && goes_on) {
                    return Ok(());
                }
            }
        }
    }

    /// Whether the session is still there.
    fn send(&self, message: Message) -> bool {
        self.reports.blocking_send(message).is_ok()
    }
}

/// Moves by a bounded factor, since one slice may have been interrupted or unusually cheap.
fn next_budget(budget: u64, nodes: u64, took: Duration) -> u64 {
    let fitting = nodes as f64 * SLICE.as_secs_f64() / took.as_secs_f64().max(1e-9);
    (fitting as u64).clamp(budget.div_ceil(2), budget.max(nodes * 4))
}

pub fn thread_cpu_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    format!("the solver panicked: {}", text.unwrap_or("no message"))
}
