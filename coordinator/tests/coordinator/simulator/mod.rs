//! A deterministic simulator. The hub and the workers' desks and tasks are the real ones; the clock, the
//! network and the threads are events in one queue.

mod machine;
pub mod synthetic;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use birook_coordinator::hub::{Hub, Outgoing, SessionId, Store, Time};
use birook_proto::v1::coordinator_message::Message as Order;
use birook_proto::v1::worker_message::Message;
use birook_worker::Search;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use tonic::Code;

use self::machine::Machine;

#[derive(Clone, Debug)]
pub struct Conditions {
    /// One way.
    pub latency: Duration,
    /// The chance of each of three mishaps to a message: lost, repeated, or overtaken by later ones.
    pub mishaps: f64,
    pub node_cost: Duration,
    /// A thread looks at its orders after an eighth of its time on the lease, within these bounds.
    pub slices: (Duration, Duration),
    /// What the coordinator spends on each message from a worker, and on each commit.
    pub message_cost: Duration,
    pub commit_cost: Duration,
    pub tick: Duration,
}

/// A connection: the session that the hub gave it, and how many times the coordinator had restarted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Link(SessionId, u32);

enum Event {
    Connect(usize),
    ToCoordinator(Link, Upward),
    ToWorker(usize, Link, Option<Order>),
    Heartbeat(usize, Link),
    /// A thread has searched a slice.
    Slice(usize, Link, usize),
    Batch,
    Commit,
}

/// `None` closes the connection, in either direction.
type Upward = Option<Message>;

pub struct World<S> {
    pub hub: Hub,
    pub now: Time,
    pub random: StdRng,
    pub conditions: Conditions,
    pub messages: u64,
    machines: Vec<Machine<S>>,
    machine_of: BTreeMap<Link, usize>,
    events: BTreeMap<(Time, u64), Event>,
    scheduled: u64,
    restarts: u32,
    inbox: VecDeque<(SessionId, Upward)>,
    /// The key of the next batch, unless one is being committed.
    next_batch: Option<(Time, u64)>,
}

impl<S: Search> World<S> {
    /// With a worker for each number of threads.
    pub fn new(seed: u64, conditions: Conditions, threads: impl IntoIterator<Item = usize>) -> Self {
        let mut world = Self {
            hub: Hub::new(Store::temporary().unwrap(), Time::ZERO).unwrap(),
            now: Time::ZERO,
            random: StdRng::seed_from_u64(seed),
            conditions,
            messages: 0,
            machines: threads.into_iter().map(Machine::new).collect(),
            machine_of: BTreeMap::new(),
            events: BTreeMap::new(),
            scheduled: 0,
            restarts: 0,
            inbox: VecDeque::new(),
            next_batch: None,
        };
        (0..world.machines.len())
            .for_each(|machine| _ = world.schedule(Duration::ZERO, Event::Connect(machine)));
        world.next_batch = Some(world.schedule(Duration::ZERO, Event::Batch));
        world
    }

    /// Runs for `span`, or until `done`.
    pub fn run(&mut self, span: Duration, done: impl Fn(&Hub) -> bool) {
        let end = self.now + span;
        while let Some(next) = self.events.first_entry().filter(|next| next.key().0 <= end) {
            let ((time, _), event) = next.remove_entry();
            self.now = time;
            let committed = matches!(event, Event::Commit);
            self.handle(event);
            if committed && done(&self.hub) {
                return;
            }
        }
        self.now = end;
    }

    /// Kills the coordinator, which loses what it has not committed, and starts it again.
    pub fn crash_coordinator(&mut self) {
        let crashed =
            std::mem::replace(&mut self.hub, Hub::new(Store::temporary().unwrap(), self.now).unwrap());
        self.hub = Hub::new(crashed.crash().unwrap(), self.now).unwrap();
        self.restarts += 1;
        self.inbox.clear();
        for (link, machine) in std::mem::take(&mut self.machine_of) {
            let noticed = self.up_to(Duration::from_secs(12));
            self.schedule(noticed, Event::ToWorker(machine, link, None));
        }
    }

    pub fn up_to(&mut self, longest: Duration) -> Duration {
        longest.mul_f64(self.random.random::<f64>().powi(3))
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::ToCoordinator(Link(session, restarts), message) if restarts == self.restarts => {
                self.inbox.push_back((session, message));
                self.wake_coordinator();
            }
            Event::ToCoordinator(..) => {}
            Event::Batch => self.batch(),
            Event::Commit => {
                self.hub.commit().unwrap();
                let pause = if self.inbox.is_empty() { self.conditions.tick } else { Duration::ZERO };
                self.next_batch = Some(self.schedule(pause, Event::Batch));
            }
            event => self.on_machine(event),
        }
    }

    fn wake_coordinator(&mut self) {
        if let Some(key) = self.next_batch.filter(|key| key.0 > self.now) {
            self.events.remove(&key);
            self.next_batch = Some(self.schedule(Duration::ZERO, Event::Batch));
        }
    }

    /// As the driver does it: messages for up to a tick, then the answers, then the commit.
    fn batch(&mut self) {
        let mut spent = Duration::ZERO;
        while spent < self.conditions.tick
            && let Some((session, message)) = self.inbox.pop_front()
        {
            spent += self.conditions.message_cost;
            self.messages += 1;
            match message {
                Some(message) => self.hub.receive(session, message, self.now).unwrap(),
                None => self.hub.close(session, None, self.now).unwrap(),
            }
        }
        for outgoing in self.hub.advance(self.now).unwrap() {
            let (session, order) = match outgoing {
                Outgoing::Message(session, order) => (session, Some(order)),
                Outgoing::Close(session, reason) => {
                    let refusal = reason.filter(|reason| reason.code() == Code::InvalidArgument);
                    assert!(refusal.is_none(), "an honest report was refused: {refusal:?}");
                    (session, None)
                }
            };
            let link = Link(session, self.restarts);
            let machine = self.machine_of[&link];
            self.transmit(spent, order, |order| Event::ToWorker(machine, link, order));
        }
        self.next_batch = None;
        self.schedule(spent + self.conditions.commit_cost, Event::Commit);
    }

    /// The end of a connection may come late, but it is never lost: keepalives see to that.
    fn transmit<T: Clone>(
        &mut self,
        after: Duration,
        message: Option<T>,
        event: impl Fn(Option<T>) -> Event,
    ) {
        let (arrival, chance) = (after + self.conditions.latency, self.conditions.mishaps);
        if self.random.random_bool(chance) {
            let late = arrival + self.up_to(Duration::from_secs(20));
            self.schedule(late, event(message.clone()));
        }
        if self.random.random_bool(chance) {
            let late = arrival + self.up_to(Duration::from_secs(20));
            self.schedule(late, event(message));
        } else if message.is_none() || !self.random.random_bool(chance) {
            self.schedule(arrival, event(message));
        }
    }

    fn schedule(&mut self, after: Duration, event: Event) -> (Time, u64) {
        self.scheduled += 1;
        let key = (self.now + after, self.scheduled);
        self.events.insert(key, event);
        key
    }
}
