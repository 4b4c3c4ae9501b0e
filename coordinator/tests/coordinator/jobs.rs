//! Jobs from submission to deletion, on real threads.

use std::io::Cursor;

use birook_coordinator::audit;
use birook_proto::v1::submit_request::Problem;
use birook_proto::v1::tree_segment::State;
use birook_proto::v1::{self, Goal, JobRequest, JobState, Outcome, SubmitRequest};
use birook_proto::{Role, VERSION};
use tonic::Code;

use crate::network::{self, Worker, assert_exact, ended, local, submit, wait_for};
use crate::oracle;
use crate::rig::{Rig, audit_options};

fn every_goal() -> [SubmitRequest; 7] {
    [
        oracle::all("queens:11"),
        oracle::all("langford:3,12"),
        oracle::request("sport:10", Goal::First, 0),
        oracle::request("queens:12", Goal::Limit, 3000),
        oracle::request("queens:6", Goal::Limit, 100),
        oracle::request("queens:20", Goal::First, 0),
        oracle::request("golomb:8", Goal::Optimize, 0),
    ]
}

#[tokio::test]
async fn every_goal_is_exact_on_any_number_of_threads() {
    for threads in [1, 2, 8] {
        let (cluster, mut client) = local(threads, None).await;
        for request in every_goal().iter().chain([&oracle::request("queens:9", Goal::Any, 0)]) {
            let job = submit(&mut client, request).await;
            assert_exact(&mut client, request, job).await;
        }
        cluster.stop().await.unwrap();
    }
}

#[tokio::test]
async fn jobs_that_share_eight_workers_are_exact_and_pass_their_audits() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, mut client) = network::coordinator(state.path()).await;
    let access = coordinator.access(Role::Worker);
    let _workers: Vec<_> = (0..8).map(|index| Worker::start(&format!("w{index}"), &access)).collect();
    for request in every_goal() {
        submit(&mut client, &request).await;
    }
    for (job, request) in (1..).zip(every_goal()) {
        assert_exact(&mut client, &request, job).await;
        let mut file = Vec::new();
        audit::export(&mut client, job, &mut file).await.unwrap();
        assert_eq!(audit::audit(Cursor::new(file), &audit_options(true)).unwrap().findings, []);
    }
    let listed = network::collect(client.list_jobs(v1::ListJobsRequest {}).await.unwrap()).await;
    let nodes: u64 = listed.iter().map(|job| job.counts().nodes).sum();
    assert_eq!(coordinator.observer().snapshot().await.unwrap().totals.nodes, nodes);
}

#[tokio::test]
async fn a_result_records_how_to_repeat_it_and_how_the_work_was_spread() {
    let (_cluster, mut client) = local(2, None).await;
    let id = submit(&mut client, &SubmitRequest { goal: 0, ..oracle::all("L(3, 12)") }).await;
    let job = ended(&mut client, id).await;
    assert_eq!(
        (&*job.problem, job.goal(), job.outcome()),
        ("langford:3,12", Goal::All, Outcome::Unsatisfiable)
    );
    assert_eq!((&*job.version, job.model_hash.len(), job.repeatable, job.progress), (VERSION, 64, true, 1.0));
    assert_eq!(job.settings.unwrap().heuristic, "sd-pd");
    let statistics = job.statistics.unwrap();
    assert_eq!(statistics.subproblem_sizes.iter().sum::<u64>(), statistics.subproblems);
    assert!(statistics.subproblem_size(0.0) <= statistics.subproblem_size(1.0));
    assert!(statistics.depth > 5 && statistics.cpu_seconds > 0.0 && job.seconds > 0.0);
    let tree = client.get_tree(JobRequest { job: id }).await.unwrap().into_inner().segments;
    assert_eq!(
        tree,
        [v1::TreeSegment { start: 0.0, end: 1.0, state: State::Done.into(), worker: "local".into() }]
    );
}

#[tokio::test]
async fn a_job_that_times_out_again_and_again_ends_exact() {
    let (_cluster, mut client) = local(2, None).await;
    for request in [oracle::all("queens:11"), oracle::request("queens:12", Goal::Limit, 5000)] {
        let job =
            submit(&mut client, &SubmitRequest { time_limit_seconds: Some(0.0), ..request.clone() }).await;
        let mut stopped = ended(&mut client, job).await;
        assert_eq!((stopped.state(), stopped.outcome()), (JobState::TimedOut, Outcome::Unknown));
        while !stopped.is_complete() {
            assert!(stopped.progress < 1.0 && stopped.open_stretches > 0);
            client.resume_job(v1::ResumeJobRequest { job, time_limit_seconds: Some(0.02) }).await.unwrap();
            stopped = ended(&mut client, job).await;
        }
        assert_exact(&mut client, &request, job).await;
    }
}

#[tokio::test]
async fn a_cancelled_job_keeps_its_work_and_only_then_can_be_deleted() {
    let (_cluster, mut client) = local(2, None).await;
    let job = submit(&mut client, &oracle::endless()).await;
    let running = wait_for(&mut client, job, |job| job.counts().nodes > 0 && job.busy_threads == 2).await;
    assert!(running.nodes_per_second > 0.0 && running.connected_workers == 1);
    assert_eq!(client.delete_job(JobRequest { job }).await.unwrap_err().code(), Code::FailedPrecondition);
    let cancelled = client.cancel_job(JobRequest { job }).await.unwrap().into_inner();
    assert_eq!(cancelled.state(), JobState::Cancelled);
    assert!(cancelled.counts().nodes > running.counts().nodes);
    client.delete_job(JobRequest { job }).await.unwrap();
    for job in [job, 0, u64::MAX] {
        assert_eq!(client.get_job(JobRequest { job }).await.unwrap_err().code(), Code::NotFound);
    }
}

#[tokio::test]
async fn a_local_state_folder_carries_a_job_to_the_next_run() {
    let state = tempfile::tempdir().unwrap();
    let request = SubmitRequest { reuse: true, ..oracle::endless() };
    let (cluster, mut client) = local(1, Some(state.path())).await;
    let job = submit(&mut client, &request).await;
    let before = wait_for(&mut client, job, |job| job.counts().nodes > 0).await;
    cluster.stop().await.unwrap();

    let (_cluster, mut client) = local(1, Some(state.path())).await;
    assert_eq!(network::status(&mut client, job).await.state(), JobState::Cancelled);
    let resumed = client.submit(request.clone()).await.unwrap().into_inner();
    assert!(resumed.id == job && resumed.is_running() && resumed.counts().nodes > before.counts().nodes);
    assert_ne!(submit(&mut client, &SubmitRequest { keep_solutions: true, ..request }).await, job);
}

#[tokio::test]
async fn counting_sets_an_objective_aside() {
    let (_cluster, mut client) = local(1, None).await;
    let (best, all) = (oracle::request("golomb:4", Goal::Optimize, 0), oracle::all("golomb:4"));
    let (best, all) = (submit(&mut client, &best).await, submit(&mut client, &all).await);
    let (best, all) = (ended(&mut client, best).await, ended(&mut client, all).await);
    assert_eq!((best.outcome(), best.objective, best.repeatable), (Outcome::Optimal, Some(6), false));
    assert_eq!((all.outcome(), all.objective), (Outcome::Satisfiable, None));
    assert!(all.counts().solutions > best.counts().solutions);
}

#[tokio::test]
async fn a_bad_request_is_refused_with_its_cause() {
    let (_cluster, mut client) = local(1, None).await;
    let good = oracle::all("queens:4");
    let problem = |problem| SubmitRequest { problem, ..good.clone() };
    let job = submit(&mut client, &good).await;
    let json = client.get_instance(JobRequest { job }).await.unwrap().into_inner().instance_json;
    let undeclared = String::from_utf8(json).unwrap().replace("\"reported\":[", "\"reported\":[9,");
    let settings = v1::Settings { model: "ne".into(), heuristic: "sd-d".into(), ..Default::default() };
    let requests = [
        ("names no problem", problem(None)),
        ("cannot read the instance", problem(Some(Problem::InstanceJson(b"[".repeat(1000))))),
        ("reported but not declared", problem(Some(Problem::InstanceJson(undeclared.into())))),
        (
            "bad.fzn:1",
            problem(Some(Problem::Flatzinc(v1::FlatZincProblem {
                name: "bad.fzn".into(),
                text: b"var;".into(),
            }))),
        ),
        ("langford", oracle::all("langfrod:3,9")),
        ("no channelling", SubmitRequest { settings: Some(settings), ..good.clone() }),
        ("no objective", oracle::request("queens:4", Goal::Optimize, 0)),
        ("at least 1", oracle::request("queens:4", Goal::Limit, 0)),
        ("goal is unknown", SubmitRequest { goal: 99, ..good.clone() }),
        ("time limit", SubmitRequest { time_limit_seconds: Some(f64::NAN), ..good.clone() }),
        ("200 bytes", SubmitRequest { name: "x".repeat(201), ..good.clone() }),
    ];
    for (cause, request) in requests {
        let status = client.submit(request).await.unwrap_err();
        assert!(
            status.code() == Code::InvalidArgument && status.message().contains(cause),
            "{cause}: {status}"
        );
    }
    let vast = problem(Some(Problem::InstanceJson(vec![0; birook_proto::limits::MAX_MODEL_BYTES + 1])));
    assert_eq!(
        client.submit(vast).await.unwrap_err().message(),
        "the model takes 129 MiB, and the limit is 128"
    );
}

#[test]
fn only_a_file_has_a_default_model_of_its_own() {
    let text = "array [1..3] of var 1..100: d; constraint fzn_all_different_int(d);
        constraint int_plus(d[1], d[2], d[3]); solve satisfy;";
    let problem = Problem::Flatzinc(v1::FlatZincProblem { name: "ruler".into(), text: text.into() });
    let file = SubmitRequest { problem: Some(problem), ..Default::default() };
    let mut rig = Rig::new();
    for (request, model) in [(file, "alldiff-c2"), (oracle::all("golomb:10"), "c2")] {
        let job = rig.submit(&request);
        assert_eq!(rig.job(job).settings.unwrap().model, model);
    }
}
