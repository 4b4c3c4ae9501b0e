//! How many reports one coordinator makes durable in a second, and in how much memory. Linux only.
//!
//!     cargo run --release -p birook-coordinator --example load [WORKERS [SECONDS]]
//!
//! The coordinator is a child process with its state under `TMPDIR`, which should be on a real disk. The
//! workers connect over TLS and make real reports on a synthetic tree, first at a fixed rate, then flat out.

#[path = "../tests/coordinator/simulator/synthetic.rs"]
mod synthetic;

use std::error::Error;
use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use birook_coordinator::{Config, Coordinator};
use birook_problems::Instance;
use birook_proto::v1::coordinator_message::Message as Order;
use birook_proto::v1::worker_message::Message;
use birook_proto::{Access, AccessSource, Client, Connection, v1};
use birook_solver::{Model, SEARCH_RULES, Simd};
use birook_worker::{Assignment, Desk, Moment, Search, Task};
use synthetic::Synthetic;
use tokio::sync::{mpsc, watch};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const OFFERED_A_SECOND: u32 = 5500;
const NODES_A_REPORT: u64 = 5_000_000;

#[tokio::main]
async fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [verb, state] = &arguments[..]
        && verb == "serve"
    {
        return serve(state).await;
    }
    let number = |index: usize, default| arguments.get(index).map_or(Ok(default), |text| text.parse::<u32>());
    let (workers, span) = (number(0, 200)?, Duration::from_secs(number(1, 10)?.into()));

    let state = tempfile::tempdir()?;
    let mut child = Command::new(std::env::current_exe()?);
    let mut child =
        child.arg("serve").arg(state.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdout.take().ok_or("no pipe")?.read_exact(&mut [0])?;
    let measured = measure(&AccessSource::new(state.path()).load()?, child.id(), workers, span).await;
    drop(child.stdin.take());
    child.wait()?;
    measured
}

/// Serves until its input is closed.
async fn serve(state: &str) -> Result<()> {
    let config = Config { state: state.into(), listen: Some(([127, 0, 0, 1], 0).into()), advertise: None };
    let coordinator = Coordinator::start(config).await?;
    println!();
    let closed = tokio::task::spawn_blocking(|| std::io::stdin().read_to_end(&mut Vec::new()));
    Ok(coordinator.run_until(async { drop(closed.await) }).await?)
}

async fn measure(access: &Access, coordinator: u32, workers: u32, span: Duration) -> Result<()> {
    let mut client = birook_proto::connect(access).await?;
    let started = Instant::now();
    for _ in 0..50 {
        let request = v1::SubmitRequest { time_limit_seconds: Some(0.0), ..synthetic::request(1) };
        client.submit(request).await?;
    }
    println!("one durable call, when idle: {} µs", started.elapsed().as_micros() / 50);

    let job = client.submit(synthetic::request(1 << 50)).await?.into_inner().id;
    let json = client.get_instance(v1::JobRequest { job }).await?.into_inner().instance_json;
    let model = Arc::new(serde_json::from_slice::<Instance>(&json)?.model);
    let (pace, paces) = watch::channel(Duration::from_secs(1) * workers / OFFERED_A_SECOND);
    for index in 0..workers {
        tokio::spawn(work(Connection::open(access).await?, index, model.clone(), paces.clone()));
    }
    for phase in [format!("{OFFERED_A_SECOND} offered a second"), "flat out".into()] {
        tokio::time::sleep(span / 3).await;
        let (before, _) = durable(&mut client, job).await?;
        let started = Instant::now();
        tokio::time::sleep(span).await;
        let (after, connected) = durable(&mut client, job).await?;
        let rate = (after - before) as f64 / started.elapsed().as_secs_f64();
        let status = std::fs::read_to_string(format!("/proc/{coordinator}/status"))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        let megabytes = peak.ok_or("no VmHWM")?.trim().parse::<f64>()? * 1024.0 / 1e6;
        println!(
            "{phase}: {connected} workers, {rate:.0} durable reports a second ({:.0} µs each), peak {megabytes:.0} MB",
            1e6 / rate
        );
        pace.send_replace(Duration::ZERO);
    }
    Ok(())
}

/// The reports on disk, and the workers connected.
async fn durable(client: &mut Client, job: u64) -> Result<(u64, u32)> {
    let job = client.get_job(v1::JobRequest { job }).await?.into_inner();
    Ok((job.statistics.unwrap_or_default().reports, job.connected_workers))
}

async fn work(
    connection: Connection,
    index: u32,
    model: Arc<Model>,
    pace: watch::Receiver<Duration>,
) -> Result<()> {
    let hello = v1::Hello {
        name: format!("load{index}"),
        threads: 1,
        search_rules: SEARCH_RULES,
        ..Default::default()
    };
    let (outbox, outgoing) = mpsc::channel(1);
    let outgoing = tokio_stream::once(Message::Hello(hello)).chain(ReceiverStream::new(outgoing));
    let outgoing = outgoing.map(|message| v1::WorkerMessage { message: Some(message) });
    let mut orders = connection.work_client().join(outgoing).await?.into_inner();
    let (mut thread, mut due) = (Thread::default(), tokio::time::Instant::now());
    loop {
        let message = tokio::select! {
            biased;
            order = orders.message() => thread.obey(order?.ok_or("closed")?.message, &model)?,
            () = tokio::time::sleep_until(due) => {
                let report = thread.step().map_err(|error| error.to_string())?;
                due += if report.is_some() { *pace.borrow() } else { Duration::from_millis(100) };
                report.or(Some(Message::Heartbeat(thread.desk.heartbeat())))
            }
        };
        if let Some(message) = message {
            outbox.send(message).await?;
        }
    }
}

/// A solver thread whose clock jumps, so that every step ends in a report.
#[derive(Default)]
struct Thread {
    desk: Desk,
    task: Option<(Task, Synthetic)>,
    now: Moment,
}

impl Thread {
    fn obey(&mut self, order: Option<Order>, model: &Arc<Model>) -> Result<Option<Message>> {
        match order {
            Some(Order::Lease(lease)) => self.desk.accept(Assignment::new(lease, model.clone())?),
            Some(Order::Split(lease)) => self.desk.split(lease),
            Some(Order::Recall(lease)) => return Ok(self.desk.recall(lease).map(Message::Report)),
            _ => {}
        }
        Ok(None)
    }

    fn step(&mut self) -> std::result::Result<Option<Message>, Box<dyn Error>> {
        if self.task.is_none()
            && let Some(assignment) = self.desk.start_next()
        {
            let mut search = Synthetic::new(&assignment, Simd::detect())?;
            self.task = Some((Task::start(assignment, &mut search, self.now)?, search));
        }
        let Some((task, search)) = &mut self.task else { return Ok(None) };
        task.search(search, NODES_A_REPORT)?;
        self.now.wall += Duration::from_secs(3);
        let report = task.report(search, self.desk.take_orders(task.lease()), self.now).ok_or("no report")?;
        if report.keep_floor.is_none() {
            self.desk.release(report.lease);
            self.task = None;
        }
        Ok(Some(Message::Report(report)))
    }
}
