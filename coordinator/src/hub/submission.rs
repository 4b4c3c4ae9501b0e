//! From a request to a job that is ready to store. This can take seconds, so it is done away from the hub.

use birook_problems::{Instance, catalogue};
use birook_proto::limits::{MAX_MODEL_BYTES, MAX_NAME_BYTES};
use birook_proto::v1::submit_request::Problem;
use birook_proto::v1::{self, Goal};
use birook_proto::{VERSION, model_hash};
use birook_solver::{Model, SEARCH_RULES};
use tonic::Status;

use super::Spec;
use crate::store::View;

pub struct Submission {
    pub(super) record: v1::Job,
    /// With no id yet.
    pub(super) spec: Spec,
    pub(super) instance_json: Vec<u8>,
    pub(super) view: View,
    pub(super) fingerprint: String,
    pub(super) reuse: bool,
}

fn invalid(cause: impl ToString) -> Status {
    Status::invalid_argument(cause.to_string())
}

impl Submission {
    pub fn new(mut request: v1::SubmitRequest) -> Result<Self, Status> {
        if request.name.len() > MAX_NAME_BYTES {
            return Err(invalid(format!("a job's name has at most {MAX_NAME_BYTES} bytes")));
        }
        check_time_limit(request.time_limit_seconds)?;
        let mut instance = build(request.problem.take())?;
        let (goal, limit) = settle_goal(&request, &mut instance)?;
        let named = request.settings.unwrap_or_default();
        let settings = named.resolve_by(|f, h, a| instance.settings(f, h, a)).map_err(invalid)?;
        let instance_json = serde_json::to_vec(&instance).map_err(invalid)?;
        check_size(&instance_json)?;

        let counts = goal == Goal::All || goal == Goal::Limit && request.count_only;
        let mut record = v1::Job {
            problem: instance.name.chars().take(MAX_NAME_BYTES).collect(),
            name: request.name,
            settings: Some(settings.into()),
            goal: goal.into(),
            limit,
            version: VERSION.into(),
            search_rules: SEARCH_RULES,
            repeatable: !matches!(goal, Goal::Any | Goal::Optimize),
            keeps_solutions: request.keep_solutions || !counts,
            state: v1::JobState::Running.into(),
            time_limit_seconds: request.time_limit_seconds,
            ..Default::default()
        };
        let view = View { reported: instance.reported, objective: instance.model.objective };
        let spec = Spec::new(&record, instance.model).map_err(invalid)?;
        record.model_hash = spec.model_hash.clone();
        let search = serde_json::json!([settings, goal as i32, limit, SEARCH_RULES]);
        let fingerprint = format!("{} {search}", model_hash(&instance_json));
        Ok(Self { record, spec, instance_json, view, fingerprint, reuse: request.reuse })
    }
}

impl Spec {
    /// Fails if this version cannot search the job as the one that accepted it did.
    pub(crate) fn new(job: &v1::Job, model: Model) -> Result<Self, String> {
        if job.search_rules != SEARCH_RULES {
            return Err(format!(
                "job {} is searched by rules {}, and this birook has rules {SEARCH_RULES}: use birook {}",
                job.id, job.search_rules, job.version
            ));
        }
        let settings = job.settings.clone().unwrap_or_default().resolve(&model);
        let model_json = serde_json::to_vec(&model).map_err(|error| error.to_string())?;
        Ok(Self {
            id: job.id,
            model_hash: model_hash(&model_json),
            model_json,
            model,
            settings: settings.map_err(|error| error.to_string())?,
            goal: job.goal(),
            limit: job.limit,
            keeps_solutions: job.keeps_solutions,
        })
    }
}

/// Reads and checks an instance from outside.
pub(crate) fn read_instance(json: &[u8]) -> Result<Instance, String> {
    let instance: Instance =
        serde_json::from_slice(json).map_err(|error| format!("cannot read the instance: {error}"))?;
    instance.model.validate().map_err(|error| error.to_string())?;
    match instance.reported.iter().find(|var| var.index() >= instance.model.domains.len()) {
        Some(var) => Err(format!("variable {} is reported but not declared", var.0)),
        None => Ok(instance),
    }
}

pub(super) fn check_time_limit(seconds: Option<f64>) -> Result<(), Status> {
    match seconds {
        Some(seconds) if seconds.is_nan() || seconds < 0.0 => Err(invalid("a time limit cannot be negative")),
        _ => Ok(()),
    }
}

fn check_size(problem: &[u8]) -> Result<(), Status> {
    let (size, limit) = (problem.len().div_ceil(1 << 20), MAX_MODEL_BYTES >> 20);
    if size > limit {
        return Err(Status::resource_exhausted(format!(
            "the model takes {size} MiB, and the limit is {limit}"
        )));
    }
    Ok(())
}

fn build(problem: Option<Problem>) -> Result<Instance, Status> {
    let instance = match problem.ok_or_else(|| invalid("the request names no problem"))? {
        Problem::Catalogue(v1::CatalogueProblem { name, break_symmetry, strengthen }) => {
            catalogue::build(&name, catalogue::Options { break_symmetry, strengthen }).map_err(invalid)?
        }
        Problem::Flatzinc(v1::FlatZincProblem { name, text }) => {
            check_size(&text)?;
            birook_problems::flatzinc::read(&name, &text).map_err(invalid)?
        }
        Problem::InstanceJson(json) => {
            return check_size(&json).and_then(|()| read_instance(&json).map_err(invalid));
        }
    };
    instance.model.validate().map_err(invalid)?;
    Ok(instance)
}

/// Any goal but optimising sets the model's objective aside.
fn settle_goal(request: &v1::SubmitRequest, instance: &mut Instance) -> Result<(Goal, u64), Status> {
    let model = &mut instance.model;
    let goal = match Goal::try_from(request.goal).map_err(|_| invalid("the goal is unknown"))? {
        Goal::Unspecified if request.limit > 0 => Goal::Limit,
        Goal::Unspecified if model.objective.is_some() => Goal::Optimize,
        Goal::Unspecified if instance.first_by_default => Goal::First,
        Goal::Unspecified => Goal::All,
        Goal::Optimize if model.objective.is_none() => return Err(invalid("this problem has no objective")),
        Goal::Limit if request.limit == 0 => return Err(invalid("the limit must be at least 1")),
        goal => goal,
    };
    if let Some(objective) = model.objective.take_if(|_| goal != Goal::Optimize) {
        model.auxiliary.retain(|&var| var != objective.var());
    }
    let limit = match goal {
        Goal::Limit => request.limit,
        Goal::First | Goal::Any => 1,
        _ => 0,
    };
    Ok((goal, limit))
}
