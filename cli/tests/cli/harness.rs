//! Starts real `birook` processes, on loopback and in temporary folders, and ends them with the test.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::{NamedTempFile, TempDir};

/// Long enough for a loaded machine. No test that passes waits for it.
const PATIENCE: Duration = Duration::from_secs(180);

/// A problem with no solution, whose search takes days.
pub const ENDLESS: &str = "langford:3,24";

/// The binary, cut off from any cluster of the user who runs the tests.
pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_birook"));
    command.args(args).stdin(Stdio::null()).env_remove("BIROOK_ACCESS").env_remove("BIROOK_LOG");
    command.env("BIROOK_STATE", concat!(env!("CARGO_TARGET_TMPDIR"), "/no-cluster"));
    command
}

/// Runs one command to its end.
pub fn birook(args: &[&str]) -> Outcome {
    run(&mut command(args))
}

pub fn run(command: &mut Command) -> Outcome {
    Process::start(command).wait()
}

/// The solutions, fails and nodes of a job's JSON.
#[track_caller]
pub fn counts(job: &Value) -> [u64; 3] {
    ["solutions", "fails", "nodes"].map(|field| job[field].as_u64().unwrap())
}

/// Polls until `condition` gives a value.
#[track_caller]
pub fn wait_for<T>(what: &str, mut condition: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep((start.elapsed() / 8).clamp(Duration::from_millis(2), Duration::from_millis(100)));
    }
}

#[derive(Debug)]
pub struct Outcome {
    /// `None` after a fatal signal.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "stdout: {}\nstderr: {}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn success(self) -> Self {
        self.exits(0)
    }

    /// Checks that standard error holds each of `words`.
    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in: {}", self.stderr);
        }
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

/// A running process, killed when dropped.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let (stdout, stderr) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        let child =
            command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap()).spawn().unwrap();
        Self { child, stdout, stderr }
    }

    /// Sends a signal by its name, such as `TERM`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Standard error so far.
    pub fn log(&self) -> String {
        text_of(&self.stderr)
    }

    #[track_caller]
    pub fn wait_for_log(&mut self, words: &str) {
        wait_for(words, || {
            let ended = self.child.try_wait().unwrap().is_some();
            let found = self.log().contains(words);
            assert!(found || !ended, "ended without {words:?}: {}", self.log());
            found.then_some(())
        });
    }

    #[track_caller]
    pub fn wait(mut self) -> Outcome {
        let status = wait_for("a process to end", || self.child.try_wait().unwrap());
        Outcome { code: status.code(), stdout: text_of(&self.stdout), stderr: self.log() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn text_of(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&fs::read(file.path()).unwrap()).into_owned()
}

/// A coordinator process and its state folder.
pub struct Cluster {
    pub coordinator: Option<Process>,
    pub state: TempDir,
}

impl Cluster {
    pub fn start() -> Self {
        let mut cluster = Self { coordinator: None, state: TempDir::new().unwrap() };
        cluster.restart();
        cluster
    }

    /// Kills the coordinator, as `kill -9` does, and starts another on the same folder.
    pub fn restart(&mut self) {
        self.coordinator = None;
        let mut coordinator = Process::start(&mut self.coordinator_command());
        coordinator.wait_for_log("Workers join with");
        self.coordinator = Some(coordinator);
    }

    pub fn coordinator_command(&self) -> Command {
        let mut command = command(&["coordinator", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]);
        command.arg("--state").arg(self.state.path());
        command
    }

    pub fn access_file(&self) -> PathBuf {
        self.state.path().join("access.json")
    }

    /// A command with the owner's access in its environment.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = command(args);
        command.env("BIROOK_ACCESS", self.access_file());
        command
    }

    pub fn birook(&self, args: &[&str]) -> Outcome {
        run(&mut self.command(args))
    }

    #[track_caller]
    pub fn status(&self, job: u64) -> Value {
        self.birook(&["status", &job.to_string(), "--json"]).success().json()
    }

    /// The job's status once it has counted more than `nodes`.
    pub fn wait_for_nodes(&self, job: u64, nodes: u64) -> Value {
        wait_for("more nodes", || Some(self.status(job)).filter(|status| counts(status)[2] > nodes))
    }

    /// Starts a worker with one thread.
    pub fn worker(&self, name: &str) -> Process {
        Process::start(&mut self.command(&["worker", "--threads", "1", "--name", name]))
    }
}
