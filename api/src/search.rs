use std::time::Duration;

use birook_client::{Goal, Request};
use birook_proto::v1;

use crate::{Error, Model, Result};

/// What to look for, and how.
///
/// ```
/// use birook::{Model, Search, Solver};
///
/// let search = Search::count().model("alldiff-c").heuristic("sd-pd");
/// let outcome = Solver::local()?.solve(&Model::catalogue("langford:3,9")?, &search)?;
/// assert_eq!(outcome.solutions, 6);
/// assert_eq!(outcome.nodes, 2 * (outcome.fails + outcome.solutions) - 1);
/// # Ok::<(), birook::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    goal: Goal,
    keep_solutions: bool,
    settings: v1::Settings,
    time_limit: Option<Duration>,
}

impl Search {
    fn new(goal: Goal) -> Self {
        Self { goal, keep_solutions: true, settings: v1::Settings::default(), time_limit: None }
    }

    /// Finds and stores every solution.
    pub fn all() -> Self {
        Self::new(Goal::All)
    }

    /// Counts every solution, and stores only a sample.
    pub fn count() -> Self {
        Self { keep_solutions: false, ..Self::all() }
    }

    /// Stops at the solution that one thread would reach first, with that thread's counts.
    pub fn first() -> Self {
        Self::limit(1)
    }

    /// As [`Self::first`], for the first `solutions`, or all if there are fewer.
    pub fn limit(solutions: u64) -> Self {
        Self::new(Goal::Limit(solutions))
    }

    /// Stops at whichever solution turns up first. The counts may vary.
    pub fn any() -> Self {
        Self::new(Goal::Any)
    }

    /// Finds the best value of the model's objective. The optimum is exact; the counts may vary.
    ///
    /// ```
    /// use birook::{Model, Search, Solver, Status};
    ///
    /// let mut model = Model::new("weighted order");
    /// let x = model.permutation(1..=3);
    /// model.minimize(3 * x[0] + 5 * x[1] + 4 * x[2]);
    /// let outcome = Solver::local()?.solve(&model, &Search::optimize())?;
    /// assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(22)));
    /// # Ok::<(), birook::Error>(())
    /// ```
    pub fn optimize() -> Self {
        Self::new(Goal::Optimize)
    }

    /// The permutation model, such as `c` or `alldiff-c`, as `--model` names it.
    pub fn model(mut self, name: impl Into<String>) -> Self {
        self.settings.model = name.into();
        self
    }

    /// The heuristic, such as `sd-pd` or `static`, as `--heuristic` names it.
    pub fn heuristic(mut self, name: impl Into<String>) -> Self {
        self.settings.heuristic = name.into();
        self
    }

    /// The algorithm, such as `mac` or `fc`, as `--algorithm` names it.
    pub fn algorithm(mut self, name: impl Into<String>) -> Self {
        self.settings.algorithm = name.into();
        self
    }

    /// Stops the job after this long, with an [`Outcome`](crate::Outcome) that is not complete.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    pub(crate) fn request(&self, model: &Model) -> Result<Request> {
        let instance = model.checked()?;
        let settings =
            self.settings.resolve_by(|f, h, a| instance.settings(f, h, a)).map_err(Error::input)?;
        let Self { goal, keep_solutions, time_limit, .. } = *self;
        Ok(Request { goal, keep_solutions, time_limit, ..Request::new(instance.clone(), settings) })
    }
}
