//! One session with a coordinator, from the Hello until either side ends it.

use std::sync::Arc;
use std::time::Duration;

use birook_proto::limits::{HEARTBEAT, MAX_NAME_BYTES, MAX_THREADS};
use birook_proto::v1::coordinator_message::Message as Incoming;
use birook_proto::v1::worker_message::Message;
use birook_proto::{Connection, VERSION, v1};
use birook_solver::{SEARCH_RULES, Simd};
use tokio::sync::mpsc;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::{ReceiverStream, UnboundedReceiverStream};
use tonic::Streaming;

use crate::models::Models;
use crate::threads::{LastBusy, SharedDesk, SolverThread};
use crate::{Assignment, Error, Search};

/// How long a leaving worker waits to hear that its last reports are on disk.
const FAREWELL: Duration = Duration::from_secs(5);
const QUEUED_REPORTS: usize = 2;

/// What stays the same from one session to the next.
pub struct Worker {
    hello: v1::Hello,
    simd: Simd,
    pub(crate) last_busy: LastBusy,
}

impl Worker {
    pub fn new(name: String, threads: usize, simd: Simd) -> Result<Self, Error> {
        if !(1..=MAX_THREADS as usize).contains(&threads) {
            return Err(Error::Threads(threads));
        }
        if !(1..=MAX_NAME_BYTES).contains(&name.len()) {
            return Err(Error::Name);
        }
        let hello = v1::Hello {
            name,
            threads: threads as u32,
            version: VERSION.into(),
            search_rules: SEARCH_RULES,
            simd: simd.to_string(),
            process: birook_proto::random(),
        };
        Ok(Self { hello, simd, last_busy: LastBusy::now() })
    }

    /// Searches leases until the session breaks, or until `stop`, when it hands them back.
    pub async fn serve<S: Search>(
        &self,
        connection: &Connection,
        welcomed: impl FnOnce(&str),
        stop: impl Future<Output = ()>,
    ) -> Result<(), Error> {
        let (reports, report_stream) = mpsc::channel(QUEUED_REPORTS);
        let (notes, note_stream) = mpsc::unbounded_channel();
        let session = Session { desk: Arc::default(), notes };
        let outgoing = tokio_stream::once(Message::Hello(self.hello.clone()))
            .chain(UnboundedReceiverStream::new(note_stream).merge(ReceiverStream::new(report_stream)))
            .map(|message| v1::WorkerMessage { message: Some(message) });

        let mut stop = std::pin::pin!(stop);
        let mut client = connection.work_client();
        let mut incoming = tokio::select! {
            response = client.join(outgoing) => response?.into_inner(),
            () = &mut stop => return Ok(()),
        };
        let (desk, last_busy) = (session.desk.clone(), self.last_busy.clone());
        let thread = SolverThread { desk, reports, last_busy, simd: self.simd };
        std::iter::repeat_n(thread, self.hello.threads as usize).try_for_each(SolverThread::spawn::<S>)?;

        tokio::select! {
            ended = session.listen(&mut incoming, Models::new(client), welcomed) => return ended,
            () = session.beat() => {}
            () = stop => {}
        }
        session.send(Message::Leaving(v1::Leaving {}));
        drop(session);
        let closed = async { while let Ok(Some(_)) = incoming.message().await {} };
        if tokio::time::timeout(FAREWELL, closed).await.is_err() {
            tracing::warn!("the coordinator did not confirm the last reports; their work may be redone");
        }
        Ok(())
    }
}

struct Session {
    desk: Arc<SharedDesk>,
    /// Small messages, which must not wait behind solutions.
    notes: mpsc::UnboundedSender<Message>,
}

impl Session {
    fn send(&self, message: Message) {
        // If the stream is gone, `listen` hears why.
        self.notes.send(message).ok();
    }

    async fn beat(&self) {
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            self.send(Message::Heartbeat(self.desk.lock().heartbeat()));
        }
    }

    async fn listen(
        &self,
        incoming: &mut Streaming<v1::CoordinatorMessage>,
        mut models: Models,
        welcomed: impl FnOnce(&str),
    ) -> Result<(), Error> {
        let mut welcomed = Some(welcomed);
        while let Some(v1::CoordinatorMessage { message }) = incoming.message().await? {
            match message {
                Some(Incoming::Welcome(welcome)) => {
                    welcomed.take().into_iter().for_each(|f| f(&welcome.name))
                }
                Some(Incoming::Lease(lease)) => {
                    let id = lease.id;
                    let model = models.get(&lease.model_hash).await?;
                    match model.and_then(|model| Assignment::new(lease, model)) {
                        Ok(assignment) => self.desk.accept(assignment),
                        Err(reason) => self.send(Message::Failure(v1::Failure { lease: id, reason })),
                    }
                }
                Some(Incoming::Split(lease)) => self.desk.lock().split(lease),
                Some(Incoming::Recall(lease)) => self.hand_back(self.desk.lock().recall(lease)),
                Some(Incoming::Bound(bound)) => self.desk.lock().tighten(bound),
                // From a newer coordinator.
                None => {}
            }
        }
        Err(Error::Lost("the coordinator closed the session".into()))
    }

    fn hand_back(&self, unstarted: impl IntoIterator<Item = v1::Report>) {
        unstarted.into_iter().for_each(|report| self.send(Message::Report(report)));
    }
}

/// Stops the threads. The outgoing stream ends when the last of them has reported.
impl Drop for Session {
    fn drop(&mut self) {
        self.hand_back(self.desk.close());
    }
}
