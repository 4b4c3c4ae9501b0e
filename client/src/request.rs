use std::time::Duration;

use birook_problems::Instance;
use birook_proto::limits::MAX_MODEL_BYTES;
use birook_proto::v1;
use birook_solver::Settings;

use crate::{Error, Result};

/// When a search is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    All,
    /// So many solutions in tree order, with the counts of one thread.
    Limit(u64),
    Any,
    Optimize,
}

impl Goal {
    pub fn default_for(instance: &Instance) -> Self {
        match instance.model.objective {
            Some(_) => Self::Optimize,
            None if instance.first_by_default => Self::Limit(1),
            None => Self::All,
        }
    }
}

/// A job to be.
#[derive(Clone, Debug)]
pub struct Request {
    pub instance: Instance,
    pub settings: Settings,
    pub goal: Goal,
    pub time_limit: Option<Duration>,
    /// Store every solution of [`Goal::All`], instead of a sample.
    pub keep_solutions: bool,
    /// Store only a sample of [`Goal::Limit`] too, unless `keep_solutions` is set.
    pub count_only: bool,
    /// The user's own label.
    pub name: String,
    /// Take up an earlier job with the same problem, settings and goal, if there is one.
    pub reuse: bool,
}

impl Request {
    /// A new job with the instance's default goal.
    pub fn new(instance: Instance, settings: Settings) -> Self {
        let goal = Goal::default_for(&instance);
        Self {
            instance,
            settings,
            goal,
            time_limit: None,
            keep_solutions: false,
            count_only: false,
            name: String::new(),
            reuse: false,
        }
    }

    pub(crate) fn message(&self) -> Result<v1::SubmitRequest> {
        let json = serde_json::to_vec(&self.instance).map_err(Error::failed)?;
        if json.len() > MAX_MODEL_BYTES {
            let (size, limit) = (json.len().div_ceil(1 << 20), MAX_MODEL_BYTES >> 20);
            return Err(Error::Input(format!("the model takes {size} MiB, and the limit is {limit} MiB")));
        }
        let (goal, limit) = match self.goal {
            Goal::All => (v1::Goal::All, 0),
            Goal::Limit(1) => (v1::Goal::First, 0),
            Goal::Limit(limit) => (v1::Goal::Limit, limit),
            Goal::Any => (v1::Goal::Any, 0),
            Goal::Optimize => (v1::Goal::Optimize, 0),
        };
        Ok(v1::SubmitRequest {
            problem: Some(v1::submit_request::Problem::InstanceJson(json)),
            settings: Some(self.settings.into()),
            goal: goal.into(),
            limit,
            keep_solutions: self.keep_solutions,
            count_only: self.count_only,
            time_limit_seconds: self.time_limit.map(|limit| limit.as_secs_f64()),
            name: self.name.clone(),
            reuse: self.reuse,
        })
    }
}
