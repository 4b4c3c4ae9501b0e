//! Workers joining, staying in touch and leaving.

use std::time::Duration;

use birook_proto::limits::{MAX_NAME_BYTES, MAX_THREADS, MAX_WORKERS, SILENCE};
use birook_proto::v1::coordinator_message::Message as Outgoing;
use birook_proto::v1::worker_message::Message;
use birook_proto::{VERSION, v1};
use birook_solver::SEARCH_RULES;
use tonic::Status;

use super::meter::Meter;
use super::{CLOCK_INTERVAL, Change, Command, LeaseId, Scheduler, SessionId, Time};

/// How often each worker's connected time is stored.
const WORKER_CLOCK: Duration = Duration::from_secs(10);
const MAX_ERROR_CHARS: usize = 10_000;

pub struct Session {
    /// With the name as the coordinator settled it.
    hello: v1::Hello,
    pub meter: Meter,
    /// The connected time up to here is stored.
    pub clock_stored: Time,
    /// In the order granted, which is the order in which they get a thread.
    pub(super) leases: Vec<LeaseId>,
    pub(super) leaving: bool,
    heard_at: Time,
}

impl Session {
    pub fn name(&self) -> &str {
        &self.hello.name
    }

    pub fn threads(&self) -> usize {
        self.hello.threads as usize
    }

    /// The leases that have a thread.
    pub fn started(&self) -> &[LeaseId] {
        &self.leases[..self.leases.len().min(self.threads())]
    }

    /// The leases kept at hand for the next free thread.
    pub(super) fn spares(&self) -> &[LeaseId] {
        &self.leases[self.started().len()..]
    }

    fn clock(&mut self, now: Time) -> Command {
        let seconds = (now - std::mem::replace(&mut self.clock_stored, now)).as_secs_f64();
        Command::Store(Change::WorkerClock { worker: self.name().into(), seconds, at: now })
    }
}

impl Scheduler {
    pub fn session_named(&self, name: &str) -> Option<SessionId> {
        self.sessions.iter().find(|(_, session)| session.name() == name).map(|(&id, _)| id)
    }

    pub fn join(&mut self, mut hello: v1::Hello, now: Time) -> Result<SessionId, Status> {
        check_hello(&hello)?;
        let asked = hello.name.clone();
        for suffix in 2.. {
            let Some(holder) = self.session_named(&hello.name) else { break };
            if self.sessions[&holder].hello.process == hello.process {
                self.close(holder, Some(Status::unavailable("the worker has connected again")), now);
            } else {
                hello.name = format!("{asked}#{suffix}");
            }
        }
        if self.sessions.len() >= MAX_WORKERS {
            return Err(Status::resource_exhausted(format!(
                "it has {MAX_WORKERS} workers, which is the limit"
            )));
        }
        let id = self.next_id();
        self.threads += hello.threads as usize;
        self.store(Change::Joined { hello: hello.clone(), at: now });
        self.commands.push(Command::Send(id, Outgoing::Welcome(v1::Welcome { name: hello.name.clone() })));
        let meter = Meter::new(now);
        let session =
            Session { hello, meter, clock_stored: now, leases: vec![], leaving: false, heard_at: now };
        self.sessions.insert(id, session);
        Ok(id)
    }

    /// Ends a session, and queues what it held.
    pub fn close(&mut self, id: SessionId, reason: Option<Status>, now: Time) {
        let Some(session) = self.sessions.get(&id) else { return };
        // Spares first, so that none is taken for started.
        for lease in session.leases.clone().into_iter().rev() {
            self.revoke(lease, now);
        }
        if let Some(mut session) = self.sessions.remove(&id) {
            self.threads -= session.threads();
            self.commands.extend([session.clock(now), Command::Close(id, reason)]);
        }
    }

    /// A message of this session is waiting for its turn, so the worker is not silent.
    pub fn hear(&mut self, id: SessionId, now: Time) {
        self.sessions.entry(id).and_modify(|session| session.heard_at = now);
    }

    /// Messages of a session that has ended change nothing.
    pub fn receive(&mut self, id: SessionId, message: Message, now: Time) {
        let Some(session) = self.sessions.get_mut(&id) else { return };
        session.heard_at = now;
        match message {
            Message::Report(report) => self.on_report(id, report, now),
            Message::Heartbeat(heartbeat) => self.on_heartbeat(id, heartbeat.leases, now),
            Message::Failure(failure) => self.on_failure(id, failure, now),
            Message::Leaving(_) => session.leaving = true,
            Message::Hello(_) => self.refuse(id, "a second Hello", now),
        }
    }

    pub(super) fn refuse(&mut self, id: SessionId, reason: &str, now: Time) {
        self.store(Change::Refused { worker: self.sessions[&id].name().into() });
        self.close(id, Some(Status::invalid_argument(reason)), now);
    }

    /// Makes up for any lost message: a lease that the worker does not hold expires, and orders are repeated.
    fn on_heartbeat(&mut self, session: SessionId, mut held: Vec<LeaseId>, now: Time) {
        held.sort_unstable();
        for id in self.sessions[&session].leases.clone() {
            let Some(lease) = self.leases.get_mut(&id) else { continue };
            if held.binary_search(&id).is_ok() {
                lease.confirmed_at = now;
                self.commands.extend(lease.order.map(|order| order.command(session, id)));
            } else if now >= lease.confirmed_at + SILENCE {
                self.revoke(id, now);
            }
        }
    }

    fn on_failure(&mut self, session: SessionId, failure: v1::Failure, now: Time) {
        let Some(lease) = self.leases.get(&failure.lease).filter(|lease| lease.session == session) else {
            return;
        };
        let reason: String = failure.reason.chars().take(MAX_ERROR_CHARS / 2).collect();
        let (job, worker) = (lease.job, self.sessions[&session].name());
        let error =
            format!("{reason} (on worker {worker}, searching from the prefix {})", lease.stretch.next);
        self.revoke(failure.lease, now);
        self.stop(job, v1::JobState::Failed, error.chars().take(MAX_ERROR_CHARS).collect(), now);
    }

    pub(super) fn watch_sessions(&mut self, now: Time) {
        // Time in which the coordinator itself stood still is not the workers' silence.
        let stalled = (now - self.clocks_stored).saturating_sub(2 * CLOCK_INTERVAL);
        let mut silent = Vec::new();
        for (&id, session) in &mut self.sessions {
            session.heard_at = now.min(session.heard_at + stalled);
            if now >= session.heard_at + SILENCE {
                silent.push(id);
            } else if now >= session.clock_stored + WORKER_CLOCK {
                self.commands.push(session.clock(now));
            }
        }
        for id in silent {
            let reason = format!("the worker was silent for {} s, and lost its leases", SILENCE.as_secs());
            self.close(id, Some(Status::unavailable(reason)), now);
        }
    }
}

fn check_hello(hello: &v1::Hello) -> Result<(), Status> {
    let complaint = if [&hello.name, &hello.version, &hello.simd]
        .iter()
        .any(|text| text.len() > MAX_NAME_BYTES)
    {
        format!("a worker's name, version and instruction set have at most {MAX_NAME_BYTES} bytes each")
    } else if hello.name.is_empty() {
        "a worker needs a name".into()
    } else if !(1..=MAX_THREADS).contains(&hello.threads) {
        format!("a worker has 1 to {MAX_THREADS} threads, not {}", hello.threads)
    } else if hello.search_rules != SEARCH_RULES {
        format!(
            "it searches by rules {} (birook {:?}) and the jobs here by rules {SEARCH_RULES}, so its counts \
             would differ: run birook {VERSION} on it",
            hello.search_rules, hello.version
        )
    } else {
        return Ok(());
    };
    Err(Status::failed_precondition(complaint))
}
