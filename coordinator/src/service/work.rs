//! `birook.v1.Work`.

use std::pin::pin;

use birook_proto::Role;
use birook_proto::limits::{HEARTBEAT, MAX_THREADS, SILENCE};
use birook_proto::v1::worker_message::Message;
use birook_proto::v1::{self, WorkerMessage};
use prost::Message as _;
use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::streams::Feed;
use super::{BACKLOG_BYTES, Service};
use crate::hub::SessionId;
use crate::keyring::Pass;

/// The messages that may wait for a worker, for each of its threads and a few more.
const OUTBOX_A_THREAD: usize = 16;

#[tonic::async_trait]
impl v1::work_server::Work for Service {
    type JoinStream = Feed<v1::CoordinatorMessage>;

    async fn join(
        &self,
        request: Request<Streaming<WorkerMessage>>,
    ) -> Result<Response<Self::JoinStream>, Status> {
        let (mut pass, mut incoming) = Pass::open(request, Role::Worker)?;
        let first = timeout(SILENCE, incoming.message()).await;
        let Some(WorkerMessage { message: Some(Message::Hello(hello)) }) = first.unwrap_or(Ok(None))? else {
            return Err(Status::failed_precondition("a session must begin with a Hello"));
        };
        let (name, threads) = (hello.name.clone(), hello.threads.min(MAX_THREADS));
        let (outbox, outgoing) = mpsc::channel(OUTBOX_A_THREAD * (threads as usize + 16));
        let session = self.hub.join(hello, outbox).await?;
        tracing::info!(?name, threads, "worker joined");

        let service = self.clone();
        tokio::spawn(async move {
            let reason = tokio::select! {
                ended = service.forward(session, incoming) => ended.err(),
                status = pass.revoked() => Some(status),
            };
            tracing::info!(?name, reason = reason.as_ref().map(Status::message), "worker left");
            service.hub.tell(move |hub, now| hub.close(session, reason, now));
        });
        Ok(Response::new(ReceiverStream::new(outgoing)))
    }

    async fn get_model(
        &self,
        request: Request<v1::GetModelRequest>,
    ) -> Result<Response<v1::GetModelResponse>, Status> {
        let (_, request) = Pass::open(request, Role::Worker)?;
        let spec = self.hub.call(move |hub, _| Ok(hub.spec_by_hash(&request.model_hash))).await?;
        let spec = spec.ok_or_else(|| Status::not_found("no running job has this model"))?;
        Ok(Response::new(v1::GetModelResponse { model_json: spec.model_json.clone() }))
    }
}

impl Service {
    async fn forward(
        &self,
        session: SessionId,
        mut incoming: Streaming<WorkerMessage>,
    ) -> Result<(), Status> {
        while let Some(received) = incoming.message().await? {
            let bytes = received.encoded_len().min(BACKLOG_BYTES) as u32;
            // An empty message is of a kind that only a newer worker knows.
            let Some(message) = received.message else { continue };
            let mut turn = pin!(self.backlog.clone().acquire_many_owned(bytes));
            let place = loop {
                match timeout(HEARTBEAT, &mut turn).await {
                    Ok(place) => break place,
                    Err(_) => self.hub.tell(move |hub, now| {
                        hub.hear(session, now);
                        Ok(())
                    }),
                }
            };
            self.hub.tell(move |hub, now| {
                drop(place);
                hub.receive(session, message, now)
            });
        }
        Ok(())
    }
}
