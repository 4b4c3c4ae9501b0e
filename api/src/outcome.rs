use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use birook_client::{Report, State};
use birook_problems::Layout;
use birook_solver::Var;

use crate::Variable;

/// What a job has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known about the problem.
    pub status: Status,
    /// Whether the goal was reached. Only then are the counts final.
    pub complete: bool,
    /// Whether the job is still being searched.
    pub running: bool,
    /// The estimated share of the search that is done, from 0 to 1.
    pub progress: f64,
    /// The number of solutions.
    pub solutions: u64,
    /// The nodes at which a domain became empty.
    pub fails: u64,
    /// Every node: fails, solutions and choices.
    pub nodes: u64,
    /// The first solution, or the best.
    pub solution: Option<Solution>,
    /// The objective's value in that solution.
    pub objective: Option<i64>,
    /// The wall time for which the job has been running.
    pub seconds: f64,
    /// The processor time of all solver threads.
    pub cpu_seconds: f64,
    /// Each worker's part.
    pub workers: Vec<WorkerShare>,
}

/// What is known about a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has a solution.
    Satisfiable,
    /// It has none.
    Unsatisfiable,
    /// No solution is better than the one found.
    Optimal,
    /// No solution has been found, and the search is not complete.
    Unknown,
}

/// One worker's part of a job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorkerShare {
    /// The worker's name.
    pub name: String,
    /// The pieces of the tree that it searched.
    pub subproblems: u64,
    /// Its part of [`Outcome::solutions`].
    pub solutions: u64,
    /// Its part of [`Outcome::fails`].
    pub fails: u64,
    /// Its part of [`Outcome::nodes`].
    pub nodes: u64,
    /// Its part of [`Outcome::cpu_seconds`].
    pub cpu_seconds: f64,
}

impl Outcome {
    pub(crate) fn new(report: Report, reading: &Arc<Reading>) -> Self {
        let share = |birook_client::Share { name, statistics: work, .. }| WorkerShare {
            name,
            subproblems: work.subproblems,
            solutions: work.solutions,
            fails: work.fails,
            nodes: work.nodes,
            cpu_seconds: work.cpu_seconds,
        };
        Self {
            status: match report.status {
                birook_client::Status::Satisfiable => Status::Satisfiable,
                birook_client::Status::Unsatisfiable => Status::Unsatisfiable,
                birook_client::Status::Optimal => Status::Optimal,
                birook_client::Status::Unknown => Status::Unknown,
            },
            complete: report.complete,
            running: report.state == State::Running,
            progress: report.progress,
            solutions: report.statistics.solutions,
            fails: report.statistics.fails,
            nodes: report.statistics.nodes,
            solution: report.assignment.map(|assignment| Solution::new(assignment, reading)),
            objective: report.objective,
            seconds: report.seconds,
            cpu_seconds: report.statistics.cpu_seconds,
            workers: report.workers.into_iter().map(share).collect(),
        }
    }
}

/// How the solutions of one job are read.
#[derive(PartialEq, Eq)]
pub(crate) struct Reading {
    pub reported: Vec<Var>,
    pub layout: Layout,
}

/// A value for each variable: index it with a [`Variable`]. It displays as the command line shows it.
#[derive(Clone, PartialEq, Eq)]
pub struct Solution {
    assignment: Vec<i64>,
    reading: Arc<Reading>,
}

impl Solution {
    pub(crate) fn new(assignment: Vec<i64>, reading: &Arc<Reading>) -> Self {
        Self { assignment, reading: Arc::clone(reading) }
    }

    /// The values of the variables in the order that they were made; for a built-in problem, of its primal
    /// variables.
    pub fn values(&self) -> Vec<i64> {
        self.reading.reported.iter().filter_map(|var| self.assignment.get(var.index()).copied()).collect()
    }
}

impl Index<Variable> for Solution {
    type Output = i64;

    /// # Panics
    ///
    /// May panic for a variable of another model.
    fn index(&self, variable: Variable) -> &i64 {
        &self.assignment[variable.0.index()]
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reading.layout.draw(&self.values()).fmt(f)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solution").field(&self.values()).finish()
    }
}
