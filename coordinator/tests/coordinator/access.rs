//! Who may call what.

use std::os::unix::fs::PermissionsExt;

use birook_proto::v1::{self, JobRequest};
use birook_proto::{Access, AccessSource, ConnectError, Connection, DESCRIPTORS, Role, SERVER_NAME};
use prost::Message;
use prost_types::FileDescriptorSet;
use tokio_stream::StreamExt;
use tonic::Code;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;

use crate::network::{self, Worker, submit, wait_for};
use crate::oracle;

/// Makes every call, with a request that changes nothing, and returns those that got past the token check.
async fn permitted(access: &Access) -> Vec<&'static str> {
    let connection = Connection::open(access).await.unwrap();
    let (mut client, mut work, job) = (connection.client(), connection.work_client(), JobRequest { job: 9 });
    let calls = [
        ("Submit", client.submit(v1::SubmitRequest::default()).await.err()),
        ("CancelJob", client.cancel_job(job).await.err()),
        ("ResumeJob", client.resume_job(v1::ResumeJobRequest::default()).await.err()),
        ("DeleteJob", client.delete_job(job).await.err()),
        ("RequeueWorker", client.requeue_worker(v1::RequeueWorkerRequest::default()).await.err()),
        ("GetAccess", client.get_access(v1::GetAccessRequest::default()).await.err()),
        ("RotateTokens", client.rotate_tokens(v1::RotateTokensRequest { roles: vec![0] }).await.err()),
        ("GetJob", client.get_job(job).await.err()),
        ("WatchJob", client.watch_job(job).await.err()),
        ("ListJobs", client.list_jobs(v1::ListJobsRequest {}).await.err()),
        ("GetInstance", client.get_instance(job).await.err()),
        ("StreamSolutions", client.stream_solutions(v1::StreamSolutionsRequest::default()).await.err()),
        ("GetTree", client.get_tree(job).await.err()),
        ("ListWorkers", client.list_workers(v1::ListWorkersRequest {}).await.err()),
        ("ExportLedger", client.export_ledger(job).await.err()),
        ("Join", work.join(tokio_stream::empty()).await.err()),
        ("GetModel", work.get_model(v1::GetModelRequest::default()).await.err()),
    ];
    let refused =
        |status: &tonic::Status| matches!(status.code(), Code::Unauthenticated | Code::PermissionDenied);
    calls
        .into_iter()
        .filter(|(_, error)| !error.as_ref().is_some_and(refused))
        .map(|(name, _)| name)
        .collect()
}

#[tokio::test]
async fn each_role_has_its_own_calls_and_a_wrong_token_has_none() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, _) = network::coordinator(state.path()).await;
    let all = permitted(&coordinator.access(Role::Owner)).await;
    let files = FileDescriptorSet::decode(DESCRIPTORS).unwrap().file;
    let calls = files.iter().flat_map(|file| &file.service).flat_map(|service| &service.method);
    assert_eq!(all.len(), calls.count(), "a call is not tested");
    assert_eq!(permitted(&coordinator.access(Role::Viewer)).await, all[7..15]);
    assert_eq!(permitted(&coordinator.access(Role::Worker)).await, ["Join", "GetModel"]);
    let mut wrong = coordinator.access(Role::Owner);
    for token in [wrong.token[1..].to_owned(), String::new()] {
        wrong.token = token;
        assert_eq!(permitted(&wrong).await, [""; 0]);
    }
}

#[tokio::test]
async fn with_no_token_only_the_health_check_answers() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, _) = network::coordinator(state.path()).await;
    let Access { address, certificate, .. } = coordinator.access(Role::Viewer);
    let tls =
        ClientTlsConfig::new().ca_certificate(Certificate::from_pem(certificate)).domain_name(SERVER_NAME);
    let channel =
        Endpoint::try_from(format!("https://{address}")).unwrap().tls_config(tls).unwrap().connect_lazy();
    HealthClient::new(channel.clone()).check(HealthCheckRequest::default()).await.unwrap();
    let reflected =
        ServerReflectionClient::new(channel.clone()).server_reflection_info(tokio_stream::empty()).await;
    assert_eq!(reflected.unwrap_err().code(), Code::Unauthenticated);
    let called = v1::cluster_client::ClusterClient::new(channel).get_job(JobRequest { job: 1 }).await;
    assert_eq!(called.unwrap_err().code(), Code::Unauthenticated);
}

#[tokio::test]
async fn rotation_ends_old_sessions_and_streams_and_outlives_a_restart() {
    let state = tempfile::tempdir().unwrap();
    let (coordinator, mut owner) = network::coordinator(state.path()).await;
    let old = Role::ALL.map(|role| coordinator.access(role));
    let (copied, beside) = (Worker::start("copied", &old[1]), AccessSource::new(state.path()));
    let _beside = Worker::start("beside", beside);
    let job = submit(&mut owner, &oracle::endless()).await;
    wait_for(&mut owner, job, |job| job.connected_workers == 2).await;
    let watching = birook_proto::connect(&old[2]).await.unwrap().watch_job(JobRequest { job }).await.unwrap();

    let only_viewer = v1::RotateTokensRequest { roles: vec![v1::Role::Viewer.into()] };
    owner.rotate_tokens(only_viewer).await.unwrap();
    let refusal = watching.into_inner().filter_map(Result::err).next().await.unwrap();
    assert_eq!((refusal.code(), coordinator.access(Role::Worker)), (Code::Unauthenticated, old[1].clone()));

    let json = owner.rotate_tokens(v1::RotateTokensRequest::default()).await.unwrap().into_inner().json;
    let new = AccessSource::new(json).load().unwrap();
    assert!(copied.ended.await.unwrap().unwrap_err().to_string().contains("access refused"));
    wait_for(&mut birook_proto::connect(&new).await.unwrap(), job, |job| job.connected_workers == 1).await;
    coordinator.run_until(async {}).await.unwrap();

    let _restarted = network::coordinator(state.path()).await;
    assert_eq!(AccessSource::new(state.path()).load().unwrap(), new);
    for access in &old {
        assert_eq!(permitted(access).await, [""; 0]);
    }
}

#[tokio::test]
async fn secrets_are_private_and_another_coordinator_is_not_trusted() {
    let states = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let (one, _) = network::coordinator(states[0].path()).await;
    let (other, _) = network::coordinator(states[1].path()).await;
    for file in std::fs::read_dir(&states[0]).unwrap().map(Result::unwrap) {
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600, "{file:?}");
    }
    let mut access = one.access(Role::Owner);
    assert!(!format!("{access:?} {:?}", AccessSource::from(&access)).contains(&access.token));
    access.address = other.address().to_string();
    assert!(matches!(birook_proto::connect(&access).await, Err(ConnectError::WrongCertificate(_))));
}
