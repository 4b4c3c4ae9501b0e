//! The thread that owns the hub. It takes all waiting calls as one batch, and commits them together.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use birook_proto::v1;
use tokio::sync::{oneshot, watch};
use tonic::Status;

use crate::Error;
use crate::forecast::Forecaster;
use crate::hub::{Fault, Hub, Outgoing, SessionId, Store, Time};

/// How often the scheduler sees the time when nothing happens. No step of a job waits for this.
const BUSY_TICK: Duration = Duration::from_millis(20);
const IDLE_TICK: Duration = Duration::from_secs(1);
/// A batch is closed after this long, so that idle threads get leases even under a flood of calls.
const LONGEST_BATCH: Duration = Duration::from_millis(20);

pub(crate) type Outbox = tokio::sync::mpsc::Sender<Result<v1::CoordinatorMessage, Status>>;
type Call = Box<dyn FnOnce(&mut Driver, Time) -> Result<(), Error> + Send>;

struct Driver {
    hub: Hub,
    outboxes: HashMap<SessionId, Outbox>,
    after_commit: Vec<Box<dyn FnOnce() + Send>>,
    stopping: bool,
}

/// The way to the hub from async code.
#[derive(Clone)]
pub(crate) struct Handle {
    calls: mpsc::Sender<Call>,
    /// These change after a commit that ended a job, or stored solutions.
    pub job_ended: watch::Receiver<()>,
    pub solutions: watch::Receiver<()>,
    /// Why the driver stopped; closed once it has.
    failure: watch::Receiver<Option<String>>,
}

/// Stops the driver when dropped.
pub(crate) struct Running {
    pub handle: Handle,
    outcome: oneshot::Receiver<Result<(), Error>>,
}

/// The wall clock at the start, carried on by one that never goes back.
struct Clock(Time, Instant);

impl Clock {
    fn now(&self) -> Time {
        self.0 + self.1.elapsed()
    }
}

pub(crate) fn start(store: Store) -> Result<Running, Error> {
    let clock = Clock(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(), Instant::now());
    let hub = Hub::new(store, clock.now())?;
    let driver = Driver { hub, outboxes: HashMap::new(), after_commit: Vec::new(), stopping: false };
    let (calls, inbox) = mpsc::channel();
    let ((ended_signal, job_ended), (solutions_signal, solutions)) = (watch::channel(()), watch::channel(()));
    let ((failed, failure), (report, outcome)) = (watch::channel(None), oneshot::channel());
    let thread = std::thread::Builder::new().name("coordinator".into()).spawn(move || {
        let outcome = driver.run(&inbox, &clock, &ended_signal, &solutions_signal);
        failed.send_replace(outcome.as_ref().err().map(Error::to_string));
        report.send(outcome).ok();
    });
    thread.map_err(Error::internal)?;
    Ok(Running { handle: Handle { calls, job_ended, solutions, failure }, outcome })
}

impl Driver {
    fn run(
        mut self,
        inbox: &mpsc::Receiver<Call>,
        clock: &Clock,
        job_ended: &watch::Sender<()>,
        solutions: &watch::Sender<()>,
    ) -> Result<(), Error> {
        let mut forecaster = Forecaster::default();
        while !self.stopping {
            let tick = if self.hub.running_jobs().is_empty() { IDLE_TICK } else { BUSY_TICK };
            let first = inbox.recv_timeout(tick);
            self.stopping = matches!(first, Err(RecvTimeoutError::Disconnected));
            let began = clock.now();
            for call in first.into_iter().chain(inbox.try_iter()) {
                let now = clock.now();
                call(&mut self, now)?;
                if now > began + LONGEST_BATCH {
                    break;
                }
            }
            for outgoing in self.hub.advance(clock.now())? {
                self.deliver(outgoing);
            }
            let news = self.hub.commit()?;
            self.after_commit.drain(..).for_each(|answer| answer());
            job_ended.send_if_modified(|()| news.job_ended);
            solutions.send_if_modified(|()| news.job_ended || news.solutions);
            forecaster.poll(&mut self.hub, clock.now())?;
        }
        Ok(())
    }

    /// A message to a worker that does not read is dropped, which the protocol allows for.
    fn deliver(&mut self, outgoing: Outgoing) {
        match outgoing {
            Outgoing::Message(session, message) => {
                if let Some(outbox) = self.outboxes.get(&session) {
                    outbox.try_send(Ok(v1::CoordinatorMessage { message: Some(message) })).ok();
                }
            }
            Outgoing::Close(session, reason) => {
                let outbox = self.outboxes.remove(&session);
                self.after_commit.push(Box::new(move || {
                    if let Some((outbox, reason)) = outbox.zip(reason) {
                        outbox.try_send(Err(reason)).ok();
                    }
                }));
            }
        }
    }
}

impl Handle {
    /// Runs `action` on the hub, and answers once what it did and saw is on disk.
    pub async fn call<T: Send + 'static>(
        &self,
        action: impl FnOnce(&mut Hub, Time) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Status> {
        self.ask(|driver, now| action(&mut driver.hub, now)).await
    }

    pub async fn join(&self, hello: v1::Hello, outbox: Outbox) -> Result<SessionId, Status> {
        self.ask(|driver, now| {
            let session = driver.hub.join(hello, now)?;
            driver.outboxes.insert(session, outbox);
            Ok(session)
        })
        .await
    }

    /// Runs `action` on the hub, in order with other calls, and does not wait.
    pub fn tell(&self, action: impl FnOnce(&mut Hub, Time) -> Result<(), Error> + Send + 'static) {
        self.calls.send(Box::new(|driver, now| action(&mut driver.hub, now))).ok();
    }

    async fn ask<T: Send + 'static>(
        &self,
        action: impl FnOnce(&mut Driver, Time) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Status> {
        let (answer, answered) = oneshot::channel();
        let call: Call = Box::new(|driver, now| {
            let result = match action(driver, now) {
                Ok(value) => Ok(value),
                Err(Fault::Refused(status)) => Err(status),
                Err(Fault::Fatal(error)) => return Err(error),
            };
            driver.after_commit.push(Box::new(|| drop(answer.send(result))));
            Ok(())
        });
        self.calls.send(call).ok();
        match answered.await {
            Ok(result) => result,
            Err(_) => Err(self.stopped().await),
        }
    }

    /// Waits until the driver has stopped, and says why.
    pub async fn stopped(&self) -> Status {
        match self.failure.clone().wait_for(Option::is_some).await {
            Ok(failure) => Status::internal(failure.clone().unwrap_or_default()),
            Err(_) => Status::unavailable("the coordinator has stopped"),
        }
    }
}

impl Running {
    /// Commits what was called so far, closes the store, and gives the error if there was one.
    pub async fn stop(mut self) -> Result<(), Error> {
        self.ask_to_stop();
        (&mut self.outcome).await.unwrap_or_else(|_| Err(Error::internal("its thread panicked")))
    }

    fn ask_to_stop(&self) {
        let stop: Call = Box::new(|driver, _| {
            driver.stopping = true;
            Ok(())
        });
        self.handle.calls.send(stop).ok();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.ask_to_stop();
    }
}
