//! Simulated worker processes, and what can befall them.

use std::time::Duration;

use birook_coordinator::hub::Time;
use birook_proto::limits::HEARTBEAT;
use birook_proto::v1;
use birook_proto::v1::coordinator_message::Message as Order;
use birook_proto::v1::worker_message::Message;
use birook_solver::Simd;
use birook_worker::{Desk, Moment, Search, Task};

use super::{Event, Link, World};
use crate::rig::{assignment, hello};

pub(super) struct Machine<S> {
    link: Option<Link>,
    desk: Desk,
    threads: Vec<Thread<S>>,
    process: u64,
    frozen_until: Time,
}

struct Thread<S> {
    /// The job that it was made for.
    search: Option<(u64, S)>,
    /// When it started.
    task: Option<(Task, Time)>,
}

impl<S> Machine<S> {
    pub fn new(threads: usize) -> Self {
        let threads = (0..threads).map(|_| Thread { search: None, task: None }).collect();
        Self { link: None, desk: Desk::default(), threads, process: 0, frozen_until: Time::ZERO }
    }
}

impl<S: Search> World<S> {
    /// The process dies with its work. Its connection is closed, or just falls silent.
    pub fn kill(&mut self, machine: usize, silently: bool) {
        if let Some(link) = self.machines[machine].link {
            if !silently {
                self.send(link, None);
            }
            self.machines[machine].process += 1;
            self.disconnect(machine);
        }
    }

    pub fn freeze(&mut self, machine: usize, span: Duration) {
        self.machines[machine].frozen_until = self.now + span;
    }

    /// As on SIGTERM.
    pub fn terminate(&mut self, machine: usize) {
        if let Some(link) = self.machines[machine].link {
            self.send(link, Some(Message::Leaving(v1::Leaving {})));
            for report in self.machines[machine].desk.close() {
                self.send(link, Some(Message::Report(report)));
            }
        }
    }

    pub(super) fn on_machine(&mut self, event: Event) {
        let (machine, link) = match event {
            Event::Connect(machine) => (machine, None),
            Event::ToWorker(machine, link, _)
            | Event::Heartbeat(machine, link)
            | Event::Slice(machine, link, _) => (machine, Some(link)),
            _ => unreachable!("the coordinator's event"),
        };
        if self.machines[machine].link != link {
            return;
        }
        if self.now < self.machines[machine].frozen_until {
            self.schedule(self.machines[machine].frozen_until - self.now, event);
            return;
        }
        match event {
            Event::ToWorker(_, link, Some(order)) => self.obey(machine, link, order),
            Event::ToWorker(_, _, None) => self.disconnect(machine),
            Event::Heartbeat(_, link) => self.beat(machine, link),
            Event::Slice(_, link, thread) => self.end_slice(machine, link, thread),
            _ => self.connect(machine),
        }
    }

    fn connect(&mut self, machine: usize) {
        let Machine { threads, process, .. } = &self.machines[machine];
        let hello = v1::Hello { process: *process, ..hello(&format!("w{machine}"), threads.len() as u32) };
        let link = Link(self.hub.join(hello, self.now).unwrap(), self.restarts);
        self.machines[machine].link = Some(link);
        self.machine_of.insert(link, machine);
        let first_beat = HEARTBEAT.mul_f64(machine as f64 / self.machines.len() as f64);
        self.schedule(first_beat, Event::Heartbeat(machine, link));
        self.wake_coordinator();
    }

    fn disconnect(&mut self, machine: usize) {
        let old = &mut self.machines[machine];
        *old = Machine { process: old.process, ..Machine::new(old.threads.len()) };
        let pause = self.up_to(Duration::from_secs(5));
        self.schedule(pause, Event::Connect(machine));
    }

    fn beat(&mut self, machine: usize, link: Link) {
        let desk = &self.machines[machine].desk;
        if desk.is_closed() && desk.heartbeat().leases.is_empty() {
            return self.kill(machine, false);
        }
        self.send(link, Some(Message::Heartbeat(desk.heartbeat())));
        self.schedule(HEARTBEAT, Event::Heartbeat(machine, link));
    }

    fn obey(&mut self, machine: usize, link: Link, order: Order) {
        let Machine { desk, threads, .. } = &mut self.machines[machine];
        match order {
            Order::Welcome(_) => {}
            Order::Split(lease) => desk.split(lease),
            Order::Bound(bound) => desk.tighten(bound),
            Order::Recall(lease) => {
                if let Some(report) = desk.recall(lease) {
                    self.send(link, Some(Message::Report(report)));
                }
            }
            Order::Lease(lease) => {
                assignment(&self.hub, lease).into_iter().for_each(|assignment| desk.accept(assignment));
                if let Some(idle) = threads.iter().position(|thread| thread.task.is_none()) {
                    self.begin_slice(machine, link, idle);
                }
            }
        }
    }

    fn begin_slice(&mut self, machine: usize, link: Link, thread: usize) {
        let Machine { desk, threads, .. } = &mut self.machines[machine];
        let Thread { search, task } = &mut threads[thread];
        if task.is_none()
            && let Some(assignment) = desk.start_next()
        {
            let job = assignment.lease.job;
            search.take_if(|(made_for, _)| *made_for != job);
            let (_, search) =
                search.get_or_insert_with(|| (job, S::new(&assignment, Simd::detect()).unwrap()));
            *task = Some((Task::start(assignment, search, moment(self.now)).unwrap(), self.now));
        }
        let (Some((task, started)), Some((_, search))) = (task, search) else { return };
        let (cost, (shortest, longest)) = (self.conditions.node_cost, self.conditions.slices);
        let budget = ((self.now - *started) / 8).clamp(shortest, longest).div_duration_f64(cost).ceil();
        let nodes = task.search(search, budget as u64).unwrap();
        self.schedule(cost.mul_f64(nodes as f64), Event::Slice(machine, link, thread));
    }

    fn end_slice(&mut self, machine: usize, link: Link, thread: usize) {
        let Machine { desk, threads, .. } = &mut self.machines[machine];
        let Thread { search: Some((_, search)), task: Some((task, _)) } = &mut threads[thread] else {
            return;
        };
        if let Some(report) = task.report(search, desk.take_orders(task.lease()), moment(self.now)) {
            if report.keep_floor.is_none() {
                desk.release(report.lease);
                threads[thread].task = None;
            }
            self.send(link, Some(Message::Report(report)));
        }
        self.begin_slice(machine, link, thread);
    }

    fn send(&mut self, link: Link, message: Option<Message>) {
        self.transmit(Duration::ZERO, message, |message| Event::ToCoordinator(link, message));
    }
}

fn moment(now: Time) -> Moment {
    Moment { wall: now, cpu: now }
}
