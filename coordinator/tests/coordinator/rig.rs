//! A hub with no threads or sockets, whose workers do exactly what a test tells them.

use std::collections::VecDeque;
use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

use birook_coordinator::audit::{self, Audit, LedgerWriter};
use birook_coordinator::hub::{
    Hub, JobId, LedgerCursor, Outgoing, SessionId, SolutionCursor, Store, Submission, Time,
};
use birook_proto::v1::coordinator_message::Message as Order;
use birook_proto::v1::ledger_part::Part;
use birook_proto::v1::worker_message::Message;
use birook_proto::{VERSION, v1};
use birook_solver::{SEARCH_RULES, Searcher, Simd};
use birook_worker::{Assignment, Moment, Orders, Search, Task};
use tonic::Status;

pub fn hello(name: &str, threads: u32) -> v1::Hello {
    v1::Hello {
        name: name.into(),
        threads,
        version: VERSION.into(),
        search_rules: SEARCH_RULES,
        ..Default::default()
    }
}

pub fn assignment(hub: &Hub, lease: v1::Lease) -> Option<Assignment> {
    let model = Arc::new(hub.spec_by_hash(&lease.model_hash)?.model.clone());
    Some(Assignment::new(lease, model).unwrap())
}

pub fn solutions(hub: &Hub, job: JobId) -> Vec<Vec<i64>> {
    let mut cursor = SolutionCursor::new(job, false);
    let pages = std::iter::repeat_with(|| hub.solutions(&mut cursor).unwrap());
    let batches: Vec<_> = pages.take_while(|page| !page.is_empty()).flatten().collect();
    batches.iter().flat_map(|batch| batch.iter().map(<[i64]>::to_vec)).collect()
}

pub fn ledger(hub: &Hub, job: JobId, now: Time) -> Vec<Part> {
    let mut cursor = LedgerCursor::new(job);
    let pages = std::iter::repeat_with(|| hub.ledger(&mut cursor, now).unwrap());
    pages.take_while(|page| !page.is_empty()).flatten().collect()
}

pub fn ledger_file(parts: Vec<Part>) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = LedgerWriter::new(&mut file).unwrap();
    parts.into_iter().for_each(|part| writer.write(&v1::LedgerPart { part: Some(part) }).unwrap());
    writer.finish().unwrap();
    file
}

pub fn audit_options(full: bool) -> audit::Options {
    audit::Options { full, seed: 1, threads: 2, simd: Simd::detect() }
}

pub fn audit_in_full(parts: Vec<Part>) -> Audit {
    audit::audit(Cursor::new(ledger_file(parts)), &audit_options(true)).unwrap()
}

/// A lease under search.
pub struct Held {
    pub session: SessionId,
    task: Task,
    searcher: Searcher,
    clock: Duration,
}

impl Held {
    /// Searches at most `nodes` nodes, and reports whatever the orders.
    pub fn report(&mut self, nodes: u64, orders: Orders) -> v1::Report {
        self.task.search(&mut self.searcher, nodes).unwrap();
        self.clock += Duration::from_secs(3);
        self.task.report(&mut self.searcher, orders, Moment { wall: self.clock, cpu: self.clock }).unwrap()
    }
}

pub const GO_ON: Orders = Orders { split: false, recall: false, bound: None };
pub const SPLIT: Orders = Orders { split: true, ..GO_ON };
pub const RECALL: Orders = Orders { recall: true, ..GO_ON };

pub struct Rig {
    pub hub: Hub,
    pub now: Time,
    pub leases: VecDeque<(SessionId, v1::Lease)>,
    /// The other messages to workers.
    pub orders: Vec<Order>,
    pub closed: Vec<(SessionId, Option<Status>)>,
}

impl Rig {
    pub fn new() -> Self {
        Self::on(Store::temporary().unwrap())
    }

    pub fn on(store: Store) -> Self {
        let hub = Hub::new(store, Time::ZERO).unwrap();
        Self { hub, now: Time::ZERO, leases: VecDeque::new(), orders: vec![], closed: vec![] }
    }

    pub fn submit(&mut self, request: &v1::SubmitRequest) -> JobId {
        let id = self.hub.submit(Submission::new(request.clone()).unwrap(), self.now).unwrap();
        self.settle();
        id
    }

    pub fn join(&mut self, name: &str, threads: u32) -> SessionId {
        let session = self.hub.join(hello(name, threads), self.now).unwrap();
        self.settle();
        session
    }

    pub fn send(&mut self, from: SessionId, message: Message) {
        self.hub.receive(from, message, self.now).unwrap();
        self.settle();
    }

    pub fn report(&mut self, from: SessionId, report: v1::Report) {
        self.send(from, Message::Report(report));
    }

    /// Lets time pass as the driver would, in small steps.
    pub fn wait(&mut self, seconds: f64) {
        for _ in 0..(seconds * 4.0) as u32 {
            self.now += Duration::from_millis(250);
            self.settle();
        }
    }

    pub fn settle(&mut self) {
        for outgoing in self.hub.advance(self.now).unwrap() {
            match outgoing {
                Outgoing::Message(session, Order::Lease(lease)) => self.leases.push_back((session, lease)),
                Outgoing::Message(_, order) => self.orders.push(order),
                Outgoing::Close(session, reason) => {
                    self.leases.retain(|(holder, _)| *holder != session);
                    self.closed.push((session, reason));
                }
            }
        }
        self.hub.commit().unwrap();
    }

    /// Starts the oldest lease granted and not yet started.
    pub fn take(&mut self) -> Option<Held> {
        let (session, lease) = self.leases.pop_front()?;
        let assignment = assignment(&self.hub, lease)?;
        let mut searcher: Searcher = Search::new(&assignment, Simd::detect()).unwrap();
        let task = Task::start(assignment, &mut searcher, Moment::default()).unwrap();
        Some(Held { session, task, searcher, clock: Duration::ZERO })
    }

    /// Searches every lease honestly until there are no more.
    pub fn finish(&mut self) {
        while let Some(mut held) = self.take() {
            self.report(held.session, held.report(u64::MAX, RECALL));
        }
    }

    pub fn job(&self, id: JobId) -> v1::Job {
        self.hub.job(id, self.now).unwrap()
    }

    pub fn ledger(&self, id: JobId) -> Vec<Part> {
        ledger(&self.hub, id, self.now)
    }

    #[track_caller]
    pub fn assert_exact(&self, request: &v1::SubmitRequest, id: JobId) {
        crate::oracle::assert_exact(request, &self.job(id), &solutions(&self.hub, id));
        assert_eq!(audit_in_full(self.ledger(id)).findings, []);
    }
}
