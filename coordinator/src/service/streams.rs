//! The streamed answers. Each is made by a task that waits when its reader does.

use std::time::Duration;

use birook_proto::v1;
use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Response, Status};

use crate::driver::Handle;
use crate::hub::{Fault, JobId, LedgerCursor, SolutionCursor};
use crate::keyring::Pass;

/// How often a running job is looked at when there is no news of it.
const REFRESH: Duration = Duration::from_millis(200);
const JOBS_A_PAGE: usize = 100;

pub(super) type Feed<T> = ReceiverStream<Result<T, Status>>;
pub(super) struct Sink<T>(mpsc::Sender<Result<T, Status>>);

impl<T> Sink<T> {
    async fn send(&self, items: impl IntoIterator<Item = T>) -> Result<(), Status> {
        for item in items {
            self.0.send(Ok(item)).await.map_err(|_| Status::cancelled("the reader has gone"))?;
        }
        Ok(())
    }
}

/// Runs `produce` until it ends, its reader goes, or the token is rotated.
pub(super) fn feed<T: Send + 'static, F>(
    mut pass: Pass,
    produce: impl FnOnce(Sink<T>) -> F,
) -> Response<Feed<T>>
where
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (sender, receiver) = mpsc::channel(2);
    let producing = produce(Sink(sender.clone()));
    tokio::spawn(async move {
        let failure = tokio::select! {
            produced = producing => produced.err(),
            status = pass.revoked() => Some(status),
            () = sender.closed() => None,
        };
        if let Some(status) = failure {
            sender.send(Err(status)).await.ok();
        }
    });
    Response::new(ReceiverStream::new(receiver))
}

pub(super) async fn watch(mut hub: Handle, id: JobId, sink: Sink<v1::Job>) -> Result<(), Status> {
    loop {
        hub.job_ended.mark_unchanged();
        let job = hub.call(move |hub, now| hub.job(id, now)).await?;
        let running = job.is_running();
        sink.send([job]).await?;
        if !running {
            return Ok(());
        }
        timeout(REFRESH, hub.job_ended.changed()).await.ok();
    }
}

pub(super) async fn jobs(hub: Handle, sink: Sink<v1::Job>) -> Result<(), Status> {
    let mut after = 0;
    loop {
        let page = hub.call(move |hub, now| {
            let ids = hub.store.jobs_after(after, JOBS_A_PAGE)?;
            ids.into_iter().map(|id| hub.job(id, now)).collect::<Result<Vec<_>, Fault>>()
        });
        let page = page.await?;
        let Some(last) = page.last() else { return Ok(()) };
        after = last.id;
        sink.send(page).await?;
    }
}

pub(super) async fn workers(hub: Handle, sink: Sink<v1::Worker>) -> Result<(), Status> {
    sink.send(hub.call(|hub, now| Ok(hub.workers(now)?)).await?).await
}

pub(super) async fn solutions(
    mut hub: Handle,
    request: v1::StreamSolutionsRequest,
    sink: Sink<v1::Solutions>,
) -> Result<(), Status> {
    let mut cursor = SolutionCursor::new(request.job, request.reported_only);
    loop {
        hub.solutions.mark_unchanged();
        let page;
        (page, cursor) = hub.call(move |hub, _| Ok((hub.solutions(&mut cursor)?, cursor))).await?;
        if !page.is_empty() {
            sink.send(page).await?;
        } else if cursor.running && request.follow {
            timeout(REFRESH, hub.solutions.changed()).await.ok();
        } else {
            return Ok(());
        }
    }
}

pub(super) async fn ledger(hub: Handle, id: JobId, sink: Sink<v1::LedgerPart>) -> Result<(), Status> {
    let mut cursor = LedgerCursor::new(id);
    loop {
        let page;
        (page, cursor) = hub.call(move |hub, now| Ok((hub.ledger(&mut cursor, now)?, cursor))).await?;
        if page.is_empty() {
            return Ok(());
        }
        let parts: Vec<_> = page.into_iter().map(|part| v1::LedgerPart { part: Some(part) }).collect();
        sink.send(parts).await?;
    }
}
