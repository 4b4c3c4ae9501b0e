//! Workers and coordinators that come and go, over real connections.

use std::time::Duration;

use birook_coordinator::{Config, Coordinator, LocalCluster, LocalConfig};
use birook_problems::{Instance, catalogue};
use birook_proto::limits::MAX_WORKER_MESSAGE_BYTES;
use birook_proto::v1::submit_request::Problem;
use birook_proto::v1::worker_message::Message;
use birook_proto::v1::{self, JobState};
use birook_proto::{AccessSource, Connection, Role};
use birook_solver::Simd;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio_stream::StreamExt;
use tonic::Code;

use crate::network::{self, Worker, assert_exact, ended, status, submit, wait_for, worker_config};
use crate::simulator::synthetic::{self, Synthetic};
use crate::{oracle, rig};

#[tokio::test]
async fn a_worker_waits_for_its_coordinator_and_comes_back_after_a_restart() {
    let state = tempfile::tempdir().unwrap();
    let _worker = Worker::start("patient", AccessSource::new(state.path().join("access.json")));
    tokio::task::yield_now().await;
    let (coordinator, mut client) = network::coordinator(state.path()).await;
    let job = submit(&mut client, &oracle::endless()).await;
    let before = wait_for(&mut client, job, |job| job.counts().nodes > 0).await;
    let access = coordinator.access(Role::Owner);
    coordinator.run_until(async {}).await.unwrap();

    let (coordinator, _) = network::coordinator(state.path()).await;
    assert_eq!(coordinator.access(Role::Owner), access);
    // The old client, too, finds its way back.
    let after = status(&mut client, job).await;
    assert!(after.is_running() && after.counts().nodes >= before.counts().nodes);
    wait_for(&mut client, job, |job| job.counts().nodes > after.counts().nodes).await;
    let [worker] = &network::workers(&mut client).await[..] else { panic!("not one worker") };
    assert!(worker.connections == 2 && worker.statistics.as_ref().unwrap().nodes > after.counts().nodes);
}

#[tokio::test]
async fn a_worker_that_is_told_to_leave_hands_back_all_its_work() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, mut client) = network::coordinator(state.path()).await;
    let job = submit(&mut client, &oracle::endless()).await;
    let worker = Worker::start("pre-empted", &coordinator.access(Role::Worker));
    let before = wait_for(&mut client, job, |job| job.counts().nodes > 0).await;
    worker.leave().await;
    let after = status(&mut client, job).await;
    assert!(after.is_running() && after.counts().nodes > before.counts().nodes);
    assert_eq!((after.connected_workers, after.statistics.unwrap().lost_leases), (0, 0));
}

#[tokio::test]
async fn a_worker_exits_at_its_time_limit_or_when_idle_even_with_no_coordinator() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, mut client) = network::coordinator(state.path()).await;
    let (present, absent) =
        (AccessSource::from(&coordinator.access(Role::Worker)), state.path().join("absent"));
    let soon = Some(Duration::from_millis(100));
    for (source, found) in [(present.clone(), true), (AccessSource::new(absent), false)] {
        let config = birook_worker::Config { idle_exit: soon, ..worker_config("idle") };
        assert_eq!(birook_worker::run(source, config, std::future::pending()).await.is_ok(), found);
    }
    submit(&mut client, &oracle::endless()).await;
    let config = birook_worker::Config { time_limit: soon, ..worker_config("limited") };
    birook_worker::run(present, config, std::future::pending()).await.unwrap();
}

#[tokio::test]
async fn both_ends_notice_a_connection_that_falls_silent() {
    let state = tempfile::tempdir().unwrap();
    let relay = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let config =
        Config { advertise: Some(relay.local_addr().unwrap().to_string()), ..network::config(state.path()) };
    let coordinator = Coordinator::start(config).await.unwrap();
    let (address, (cut, cuts)) = (coordinator.address(), watch::channel(()));
    tokio::spawn(async move {
        while let Ok((mut near, _)) = relay.accept().await {
            let (mut far, mut cuts) = (TcpStream::connect(address).await.unwrap(), cuts.clone());
            cuts.mark_unchanged();
            tokio::spawn(async move {
                tokio::select! {
                    _ = tokio::io::copy_bidirectional(&mut near, &mut far) => {}
                    _ = cuts.changed() => std::future::pending().await,
                }
            });
        }
    });
    let mut direct = coordinator.access(Role::Owner);
    direct.address = address.to_string();
    let mut client = birook_proto::connect(&direct).await.unwrap();
    let _worker = Worker::start("cut off", &coordinator.access(Role::Worker));
    let job = submit(&mut client, &oracle::all("queens:4")).await;
    ended(&mut client, job).await;

    cut.send(()).unwrap();
    let request = oracle::all("queens:8");
    let job = submit(&mut client, &request).await;
    assert_eq!(assert_exact(&mut client, &request, job).await.statistics.unwrap().lost_leases, 1);
    assert_eq!(network::workers(&mut client).await[0].connections, 2);
}

#[tokio::test]
async fn a_model_and_solutions_beyond_four_megabytes_get_through() {
    let (_cluster, mut client) = network::local(2, None).await;
    let mut instance: Instance = catalogue::build("queens:8", catalogue::Options::default()).unwrap();
    instance.model.vars(6000, (1 << 59)..=(1 << 59));
    instance.notes.push("n".repeat(5 << 20));
    let problem = Problem::InstanceJson(serde_json::to_vec(&instance).unwrap());
    let job = submit(&mut client, &v1::SubmitRequest { problem: Some(problem), ..oracle::all("") }).await;
    let solutions = network::solutions(&mut client, job).await;
    assert!(solutions.len() == 92 && solutions.iter().all(|solution| solution.len() == 6008));
    assert!(
        client.get_instance(v1::JobRequest { job }).await.unwrap().into_inner().instance_json.len() > 5 << 20
    );
}

#[tokio::test]
async fn a_session_that_breaks_the_protocol_ends_with_the_reason() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, _) = network::coordinator(state.path()).await;
    let connection = Connection::open(&coordinator.access(Role::Worker)).await.unwrap();
    let hello = || Message::Hello(rig::hello("rude", 1));
    let vast = Message::Failure(v1::Failure { lease: 1, reason: "x".repeat(MAX_WORKER_MESSAGE_BYTES) });
    let sessions = [
        (vec![Message::Leaving(v1::Leaving {})], Code::FailedPrecondition),
        (vec![hello(), hello()], Code::InvalidArgument),
        (vec![hello(), vast], Code::OutOfRange),
    ];
    for (messages, code) in sessions {
        let messages =
            tokio_stream::iter(messages).map(|message| v1::WorkerMessage { message: Some(message) });
        let refusal = match connection.work_client().join(messages).await {
            Ok(answers) => answers.into_inner().filter_map(Result::err).next().await.unwrap(),
            Err(status) => status,
        };
        assert_eq!(refusal.code(), code, "{refusal}");
    }
}

#[tokio::test]
async fn a_panic_fails_its_job_with_the_prefix_and_the_cluster_goes_on() {
    let config = LocalConfig { threads: 2, state: None, simd: Simd::detect() };
    let cluster = LocalCluster::start_with::<Synthetic<true>>(config).await.unwrap();
    let mut client = cluster.client();
    for _ in 0..3 {
        let job = submit(&mut client, &synthetic::request((1 << 40) + 1)).await;
        let failed = ended(&mut client, job).await;
        assert_eq!(failed.state(), JobState::Failed);
        assert!(
            failed.error.contains("a planted fault") && failed.error.contains("prefix [x0"),
            "{}",
            failed.error
        );
    }
    let job = submit(&mut client, &synthetic::request(1 << 20)).await;
    assert_eq!(ended(&mut client, job).await.counts().fails, 1 << 20);
}
