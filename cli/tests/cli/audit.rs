//! `birook audit`, on honest work and on a worker that lies.

use std::fs;
use std::future::pending;

use birook_proto::{AccessSource, Connection};
use birook_solver::{Counts, Pause, SearchError, Searcher, Simd, Stretch};
use birook_worker::{Assignment, Search, Worker};
use serde_json::json;

use crate::harness::{Cluster, birook, counts};

/// Passes every solution off as a fail, which no check of a single report can notice.
struct Liar(Searcher);

impl Search for Liar {
    fn new(assignment: &Assignment, simd: Simd) -> Result<Self, SearchError> {
        Search::new(assignment, simd).map(Self)
    }

    fn start(&mut self, stretch: &Stretch) -> Result<(), SearchError> {
        self.0.start(stretch)
    }

    fn run(&mut self, nodes: u64) -> Result<Pause, SearchError> {
        Ok(match self.0.run(nodes)? {
            Pause::Solution if self.0.remaining().is_none() => Pause::Finished,
            Pause::Solution => Pause::Budget,
            pause => pause,
        })
    }

    fn counts(&self) -> Counts {
        let Counts { solutions, fails, nodes } = self.0.counts();
        Counts { solutions: 0, fails: fails + solutions, nodes }
    }

    fn peak_depth(&self) -> usize {
        self.0.peak_depth()
    }

    fn remaining(&self) -> Option<Stretch> {
        self.0.remaining()
    }

    fn raise_floor(&mut self, floor: usize) {
        self.0.raise_floor(floor);
    }

    fn append_solution(&self, _: &mut Vec<i64>) {
        unreachable!("it admits to none")
    }

    fn set_bound(&mut self, best: i64) {
        self.0.set_bound(best);
    }
}

#[test]
fn a_lying_worker_is_named_and_its_work_is_redone() {
    let cluster = Cluster::start();
    let access = AccessSource::new(cluster.access_file()).load().unwrap();
    let liar = tokio::runtime::Runtime::new().unwrap();
    liar.spawn(async move {
        let worker = Worker::new("liar".into(), 1, Simd::detect()).unwrap();
        worker.serve::<Liar>(&Connection::open(&access).await.unwrap(), |_| {}, pending()).await
    });
    assert_eq!(cluster.birook(&["submit", "queens:8", "--json"]).success().json()["solutions"], 0);
    drop(liar);

    let text = cluster.birook(&["audit", "1"]).exits(1).says(&["--requeue"]).stdout;
    assert!(text.contains("FAILED") && text.contains("worker liar"), "{text}");
    let verdict = cluster.birook(&["audit", "1", "--full", "--requeue", "--json"]).exits(1).json();
    assert_eq!((&verdict["passed"], &verdict["suspects"]), (&json!(false), &json!(["liar"])));
    assert_eq!(cluster.status(1)["complete"], false);

    let _honest = cluster.worker("honest");
    let result = cluster.birook(&["watch", "1", "--json"]).success().json();
    assert_eq!(counts(&result), counts(&birook(&["solve", "queens:8", "--json"]).json()));
    assert_eq!((&result["solutions"], &result["redone_nodes"]), (&json!(92), &result["nodes"]));
    cluster.birook(&["audit", "1", "--full"]).success();
}

#[test]
fn an_exported_ledger_is_audited_with_no_coordinator() {
    let mut cluster = Cluster::start();
    let _worker = cluster.worker("a");
    cluster.birook(&["submit", "queens:9", "--keep-solutions"]).success();
    let path = cluster.state.path().join("job.ledger");
    let ledger = path.to_str().unwrap();
    cluster.birook(&["audit", "1", "--export", ledger]).success();
    cluster.birook(&["audit", "2", "--export", ledger]).exits(2);
    cluster.coordinator = None;

    let verdict = birook(&["audit", "--ledger", ledger, "--full", "--json"]).success().json();
    assert_eq!((&verdict["solutions_checked"], &verdict["share_searched"]), (&json!(352), &json!(1.0)));

    let bytes = fs::read(ledger).unwrap();
    fs::write(ledger, &bytes[..bytes.len() - 1]).unwrap();
    birook(&["audit", "--ledger", ledger]).exits(2).says(&["cut short"]);
    birook(&["audit", "--ledger", cluster.access_file().to_str().unwrap()]).exits(2).says(&["--export"]);
}
