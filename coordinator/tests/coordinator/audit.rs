//! An audit finds what is wrong with a ledger, and requeueing mends it.

use std::io::Cursor;

use birook_coordinator::audit::audit;
use birook_coordinator::hub::JobId;
use birook_proto::v1::ledger_part::Part;
use birook_proto::v1::{self, Goal};

use crate::oracle;
use crate::rig::{RECALL, Rig, SPLIT, audit_in_full, audit_options, ledger_file};

/// Runs a job on three workers in stretches of a few nodes. Each report of "liar" passes through `forge`.
fn run(request: &v1::SubmitRequest, nodes: u64, mut forge: impl FnMut(&mut v1::Report)) -> (Rig, JobId) {
    let mut rig = Rig::new();
    let job = rig.submit(request);
    let [_, liar, _] = ["a", "liar", "b"].map(|name| rig.join(name, 1));
    while let Some(mut held) = rig.take() {
        for orders in [SPLIT, RECALL] {
            let mut report = held.report(nodes, orders);
            if held.session == liar {
                forge(&mut report);
            }
            let goes_on = report.keep_floor.is_some();
            rig.report(held.session, report);
            if !goes_on {
                break;
            }
        }
    }
    assert!(rig.closed.is_empty() && rig.job(job).is_complete());
    (rig, job)
}

#[test]
fn one_false_count_among_thousands_is_found_and_mended() {
    let request = oracle::all("queens:10");
    let mut turn = 0;
    // One more fail and one more choice: a count that some tree has.
    let (mut rig, job) = run(&request, 3, |report| {
        turn += 1;
        if let (500, Some(counts)) = (turn, &mut report.counts) {
            (counts.fails, counts.nodes) = (counts.fails + 1, counts.nodes + 2);
        }
    });
    let found = audit_in_full(rig.ledger(job));
    assert!(found.stretches > 2000, "{}", found.stretches);
    assert_eq!(
        (found.findings.len(), found.suspects(), found.share_searched()),
        (1, vec!["liar".into()], 1.0)
    );

    let requeued = rig.hub.requeue(job, "liar", rig.now).unwrap();
    assert!(requeued.stretches > 100 && requeued.job.unwrap().is_running());
    rig.settle();
    rig.finish();
    rig.assert_exact(&request, job);
    assert!(rig.job(job).statistics.unwrap().redone_nodes > 0);
}

#[test]
fn a_hidden_solution_is_found_and_mended_for_every_goal() {
    let requests = [
        oracle::all("queens:8"),
        v1::SubmitRequest { keep_solutions: false, ..oracle::all("queens:8") },
        oracle::request("queens:8", Goal::Limit, 40),
        oracle::count_up_to("queens:8", 40),
    ];
    for request in requests {
        let (mut rig, job) = run(&request, 5, hide_solutions);
        assert_eq!(audit_in_full(rig.ledger(job)).suspects(), ["liar"]);
        rig.hub.requeue(job, "liar", rig.now).unwrap();
        rig.settle();
        rig.finish();
        rig.assert_exact(&request, job);
    }
}

#[test]
fn false_counts_at_a_solution_that_a_sample_leaves_out_are_found() {
    let mut rig = Rig::new();
    let job = rig.submit(&oracle::count_up_to("queens:8", 40));
    let liar = rig.join("liar", 1);
    let mut report = rig.take().unwrap().report(u64::MAX, RECALL);
    let batch = report.solutions.as_mut().unwrap();
    assert_eq!((batch.count, batch.found()), (1, 40));
    batch.fails[39] = batch.fails[38];
    rig.report(liar, report);
    assert_eq!(audit_in_full(rig.ledger(job)).suspects(), ["liar"]);
}

fn hide_solutions(report: &mut v1::Report) {
    let counts = report.counts.as_mut().unwrap();
    counts.fails += std::mem::take(&mut counts.solutions);
    report.solutions = None;
}

#[test]
fn a_hidden_optimum_is_found_and_mended() {
    let (mut rig, request) = (Rig::new(), oracle::shortest_ruler(6, 20));
    let job = rig.submit(&request);
    let liar = rig.join("liar", 1);
    let mut report = rig.take().unwrap().report(u64::MAX, RECALL);
    let (counts, batch) = (report.counts.as_mut().unwrap(), report.solutions.as_mut().unwrap());
    (counts.solutions, counts.fails) = (counts.solutions - 1, counts.fails + 1);
    batch.truncate(counts.solutions);
    rig.report(liar, report);
    assert!(audit_in_full(rig.ledger(job)).findings[0].message.contains("better solution"));
    rig.hub.requeue(job, "liar", rig.now).unwrap();
    rig.join("honest", 1);
    rig.finish();
    rig.assert_exact(&request, job);
}

fn position(parts: &[Part], wanted: fn(&Part) -> bool) -> usize {
    parts.len() / 2 + parts[parts.len() / 2..].iter().position(wanted).unwrap()
}

fn barren_entry(parts: &[Part]) -> usize {
    position(parts, |part| matches!(part, Part::Entry(entry) if entry.counts.unwrap().solutions == 0))
}

fn batch(parts: &mut [Part]) -> &mut v1::Solutions {
    let index = position(parts, |part| matches!(part, Part::Solutions(_)));
    let Part::Solutions(batch) = &mut parts[index] else { unreachable!() };
    batch
}

fn header(parts: &mut [Part]) -> &mut v1::Job {
    let Part::Header(header) = &mut parts[0] else { unreachable!() };
    header.job.as_mut().unwrap()
}

#[test]
fn a_changed_ledger_fails() {
    type Change = fn(&mut Vec<Part>);
    let changes: [(&str, Change); 8] = [
        ("nobody searched from", |parts| _ = parts.remove(barren_entry(parts))),
        ("to the end of the tree", |parts| parts.truncate(barren_entry(parts))),
        ("overlaps", |parts| parts.insert(barren_entry(parts), parts[barren_entry(parts)].clone())),
        ("breaks the model", |parts| batch(parts).values.copy_within(0..1, 1)),
        ("are stored", |parts| batch(parts).truncate(0)),
        ("more than once", |parts| {
            let first = header(parts).solution.clone().unwrap().values;
            batch(parts).values[..8].copy_from_slice(&first);
        }),
        ("the job says", |parts| header(parts).statistics.as_mut().unwrap().fails += 1),
        ("hash", |parts| header(parts).model_hash.clear()),
    ];
    let (rig, job) = run(&oracle::all("queens:8"), 5, |_| {});
    for (complaint, change) in changes {
        let mut parts = rig.ledger(job);
        parts.pop();
        change(&mut parts);
        parts.push(Part::End(parts.iter().filter(|part| matches!(part, Part::Entry(_))).count() as u64));
        let findings = audit_in_full(parts).findings;
        assert!(
            findings.iter().any(|finding| finding.message.contains(complaint)),
            "{complaint}: {findings:?}"
        );
    }
}

#[test]
fn a_file_that_is_cut_short_or_damaged_gives_no_panic_and_no_false_pass() {
    let (rig, job) = run(&oracle::request("queens:5", Goal::Limit, 2), 4, |_| {});
    let file = ledger_file(rig.ledger(job));
    for length in (0..file.len()).step_by(7) {
        assert!(audit(Cursor::new(&file[..length]), &audit_options(false)).is_err(), "{length}");
    }
    for index in (0..file.len()).step_by(3) {
        let mut damaged = file.clone();
        damaged[index] ^= 1 << (index % 7);
        if let Ok(verdict) = audit(Cursor::new(damaged), &audit_options(true)) {
            assert!(!verdict.passed() || verdict.solutions_checked >= 2, "{index}");
        }
    }
}

#[test]
fn a_sample_says_what_share_it_searched() {
    let mut rig = Rig::new();
    let job = rig.submit(&oracle::endless());
    let session = rig.join("boastful", 1);
    // Counts a thousand times too high make a large ledger that is quick to refute.
    for _ in 0..200 {
        let mut report = rig.take().unwrap().report(40, RECALL);
        let counts = report.counts.as_mut().unwrap();
        (counts.fails, counts.nodes) = (counts.fails + 20_000, counts.nodes + 40_000);
        rig.report(session, report);
    }
    let sampled = audit(Cursor::new(ledger_file(rig.ledger(job))), &audit_options(false)).unwrap();
    assert_eq!((sampled.stretches, sampled.stretches_searched, sampled.findings.len()), (200, 49, 49));
    assert_eq!(sampled.share_searched(), 49.0 / 200.0);
}
