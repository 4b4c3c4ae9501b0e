//! Late, repeated, malformed and impossible messages change no count.

use birook_coordinator::hub::Fault;
use birook_proto::limits::MAX_PREFIX_DEPTH;
use birook_proto::v1::worker_message::Message;
use birook_proto::v1::{self, Goal, Report};
use birook_solver::Counts;
use prost::Message as _;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use tonic::Code;

use crate::oracle;
use crate::rig::{GO_ON, RECALL, Rig, SPLIT, hello};

fn counts(report: &mut Report) -> &mut v1::Counts {
    report.counts.as_mut().unwrap()
}

fn solutions(report: &mut Report) -> &mut v1::Solutions {
    report.solutions.as_mut().unwrap()
}

fn decisions(report: &mut Report) -> &mut Vec<v1::Decision> {
    &mut report.next.as_mut().unwrap().decisions
}

type Forgery = fn(&mut Report);

const FORGERIES: [(&str, Forgery); 16] = [
    ("false solution", |report| solutions(report).values.copy_within(0..1, 1)),
    ("false solution", |report| *solutions(report).values.last_mut().unwrap() = i64::MIN),
    ("a value for each", |report| _ = solutions(report).values.pop()),
    ("solutions that it counts", |report| solutions(report).count = u32::MAX),
    ("solutions that it counts", |report| report.solutions = None),
    ("missing or out of order", |report| solutions(report).nodes.clear()),
    ("missing or out of order", |report| solutions(report).fails[0] = u64::MAX),
    ("no binary tree", |report| counts(report).fails += 1),
    ("no binary tree", |report| (report.next, report.keep_floor) = (None, None)),
    ("than nodes", |report| counts(report).fails = u64::MAX),
    ("than nodes", |report| counts(report).nodes = u64::MAX),
    ("not part of its lease", |report| decisions(report).clear()),
    ("unknown relation", |report| decisions(report)[0].relation = -1),
    ("limit is 250000", |report| decisions(report).resize(MAX_PREFIX_DEPTH + 1, v1::Decision::default())),
    ("keeps more", |report| report.keep_floor = Some(u32::MAX)),
    ("years of work", |report| report.busy_micros = u64::MAX),
];

#[test]
fn an_impossible_report_is_refused_at_once_and_its_work_goes_to_another() {
    let requests = [oracle::request("queens:8", Goal::Limit, 50), oracle::count_up_to("queens:8", 50)];
    for (request, (complaint, forge)) in
        requests.iter().flat_map(|request| std::iter::repeat(request).zip(FORGERIES))
    {
        let mut rig = Rig::new();
        let job = rig.submit(request);
        let liar = rig.join("liar", 1);
        let mut held = rig.take().unwrap();
        rig.report(liar, held.report(2, GO_ON));
        let mut report = held.report(200, GO_ON);
        assert!(counts(&mut report).solutions > 1);
        forge(&mut report);
        rig.report(liar, report);

        let [(_, Some(status))] = &rig.closed[..] else { panic!("{complaint}: accepted") };
        assert_eq!(status.code(), Code::InvalidArgument);
        assert!(status.message().contains(complaint), "{complaint}: {status}");
        assert_eq!(rig.job(job).counts().nodes, 2);
        assert_eq!(rig.hub.workers(rig.now).unwrap()[0].refused_reports, 1);
        rig.join("honest", 1);
        rig.finish();
        rig.assert_exact(request, job);
    }
}

#[test]
fn a_report_with_damaged_bytes_never_stops_the_coordinator() {
    let random = &mut StdRng::seed_from_u64(0);
    for goal in [Goal::All, Goal::Limit, Goal::Any, Goal::Optimize] {
        let mut rig = Rig::new();
        for _ in 0..100 {
            let job = rig.submit(&oracle::request("golomb:5", goal, 3));
            let session = rig.join("damaged", 1);
            let mut bytes = rig.take().unwrap().report(12, SPLIT).encode_to_vec();
            let index = random.random_range(0..bytes.len());
            bytes[index] ^= 1 << random.random_range(0..8);
            Report::decode(&*bytes).into_iter().for_each(|report| rig.report(session, report));
            rig.hub.close(session, None, rig.now).unwrap();
            rig.hub.cancel(job, rig.now).unwrap();
            rig.settle();
            assert!(!rig.job(job).is_running());
        }
    }
}

#[test]
fn a_report_sent_twice_or_by_another_worker_counts_once() {
    let (mut rig, request) = (Rig::new(), oracle::all("queens:8"));
    let job = rig.submit(&request);
    let (owner, other) = (rig.join("owner", 1), rig.join("other", 1));
    let mut held = rig.take().unwrap();
    for orders in [GO_ON, SPLIT, RECALL] {
        let (before, report) = (rig.job(job).counts(), held.report(20, orders));
        rig.report(other, report.clone());
        assert_eq!(rig.job(job).counts(), before);
        (0..2).for_each(|_| rig.report(owner, report.clone()));
        assert_eq!(rig.job(job).counts(), before + report.counts.unwrap().into());
    }
    assert!(rig.closed.is_empty());
    rig.finish();
    rig.assert_exact(&request, job);
}

#[test]
fn a_frozen_worker_loses_its_lease_and_changes_nothing_when_it_wakes() {
    let (mut rig, request) = (Rig::new(), oracle::all("queens:8"));
    let job = rig.submit(&request);
    let frozen = rig.join("frozen", 1);
    let mut held = rig.take().unwrap();
    rig.wait(12.0);
    assert!(matches!(&rig.closed[..], [(_, Some(status))] if status.code() == Code::Unavailable));
    rig.join("awake", 1);
    rig.report(frozen, held.report(u64::MAX, GO_ON));
    assert_eq!(rig.job(job).counts(), Counts::default());
    rig.finish();
    rig.assert_exact(&request, job);
    assert_eq!(rig.job(job).statistics.unwrap().lost_leases, 1);
}

#[test]
fn a_live_worker_keeps_its_lease_through_a_long_node_a_long_backlog_and_a_frozen_coordinator() {
    let mut rig = Rig::new();
    rig.submit(&oracle::endless());
    let session = rig.join("slow", 1);
    let heartbeat = Message::Heartbeat(v1::Heartbeat { leases: vec![rig.leases[0].1.id] });
    for _ in 0..30 {
        rig.wait(2.0);
        rig.send(session, heartbeat.clone());
    }
    for _ in 0..30 {
        rig.wait(2.0);
        rig.hub.hear(session, rig.now);
    }
    rig.now += std::time::Duration::from_secs(600);
    rig.wait(1.0);
    rig.send(session, heartbeat);
    assert_eq!((rig.closed.len(), rig.leases.len()), (0, 1));
}

#[test]
fn two_solutions_in_one_batch_are_both_kept_or_for_any_exactly_one() {
    for (goal, expected) in [(Goal::Limit, 2), (Goal::Any, 1)] {
        let mut rig = Rig::new();
        let job = rig.submit(&oracle::request("queens:10", goal, 2));
        let session = rig.join("both", 2);
        let mut left = rig.take().unwrap();
        rig.report(session, left.report(1, SPLIT));
        let reports = [rig.take().unwrap().report(u64::MAX, RECALL), left.report(u64::MAX, RECALL)];
        for report in reports {
            assert!(report.counts.unwrap().solutions > 0);
            rig.hub.receive(session, Message::Report(report), rig.now).unwrap();
        }
        rig.settle();
        let job = rig.job(job);
        assert_eq!((job.is_complete(), job.counts().solutions), (true, expected));
        assert!(job.statistics.unwrap().discarded_nodes > 0);
    }
}

#[test]
fn a_worker_with_other_rules_or_an_impossible_hello_is_refused_with_the_reason() {
    let hellos = [
        (v1::Hello { search_rules: 0, ..hello("old", 1) }, "searches by rules 0"),
        (hello("", 1), "needs a name"),
        (hello(&"x".repeat(201), 1), "at most 200 bytes"),
        (hello("idle", 0), "threads, not 0"),
        (hello("vast", u32::MAX), "1 to 4096 threads"),
    ];
    for (hello, reason) in hellos {
        let Err(Fault::Refused(status)) = Rig::new().hub.join(hello, Default::default()) else {
            panic!("{reason}")
        };
        assert!(status.message().contains(reason), "{status}");
    }
}

#[test]
fn a_name_in_use_gets_a_suffix_unless_the_same_process_comes_back() {
    let mut rig = Rig::new();
    for process in [1, 2, 1, 2] {
        rig.hub.join(v1::Hello { process, ..hello("node", 1) }, rig.now).unwrap();
    }
    let workers = rig.hub.workers(rig.now).unwrap();
    let seen: Vec<_> = workers.iter().map(|worker| (&*worker.name, worker.connections)).collect();
    assert_eq!(seen, [("node", 2), ("node#2", 2)]);
}
