//! A problem with every variable and constraint of a model written out.

mod constraint;
mod dual;
mod matching;
mod model;
mod posting;
mod values;

pub(crate) use self::constraint::{Checks, Constraint, Relation};
pub use self::model::LabModel;
pub use self::values::Values;
use crate::problem::Problem;
use crate::{Result, join, refuse};

const MAX_CONSTRAINTS: usize = 100_000;

/// The statement `variable = value`.
pub(crate) type Literal = (usize, i64);

/// One permutation or injection as posted.
pub(crate) struct Views {
    /// Its primal variables, dummy ones last. A dual variable's value `i` stands for `primal[i - 1]`.
    pub primal: Vec<usize>,
    pub values: Values,
    /// A variable for each value, if the model has them.
    pub dual: Vec<usize>,
    pub branch_on_duals: bool,
}

/// The problem's variables keep their numbers, and dummy and dual variables follow. Under a purely dual
/// model there are only the dual ones.
pub struct Network {
    pub(crate) model: LabModel,
    pub(crate) domains: Vec<Values>,
    /// The side constraints, then those of the permutations.
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) side_count: usize,
    /// For each variable, the constraints on it.
    pub(crate) constraints_on: Vec<Vec<usize>>,
    pub(crate) views: Vec<Views>,
    /// The values whose loss is pruning: those that stand for a value of the problem, or that the user listed.
    /// The others, such as dummy values, start as wide as the model allows.
    pub(crate) significant: Vec<Values>,
    /// How many variables the problem has.
    pub(crate) size: usize,
    pub(crate) checks: Checks,
}

impl Network {
    pub fn new(problem: &Problem, model: LabModel) -> Result<Self> {
        if model.needs_injection() && !problem.has_injection() {
            let suitable = join(LabModel::all().filter(|model| !model.needs_injection()), ", ");
            return refuse(format!(
                "model {model} is for injections, and this problem has no more values than variables: \
                 give it more values, or use one of {suitable}"
            ));
        }
        let mut network = Self {
            model,
            domains: Vec::new(),
            constraints: Vec::new(),
            side_count: 0,
            constraints_on: Vec::new(),
            views: Vec::new(),
            significant: Vec::new(),
            size: problem.domains.len(),
            checks: Checks::default(),
        };
        match model {
            LabModel::Primal(formulation) => network.post_primal(problem, formulation)?,
            LabModel::Dual(distinctness) => network.post_dual(problem, distinctness)?,
        }
        network.constraints_on = vec![Vec::new(); network.domains.len()];
        for (index, constraint) in network.constraints.iter().enumerate() {
            constraint.scope.iter().for_each(|&var| network.constraints_on[var].push(index));
        }
        Ok(network)
    }

    pub fn variable_count(&self) -> usize {
        self.domains.len()
    }

    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    pub fn domains(&self) -> &[Values] {
        &self.domains
    }

    /// `x3` for a variable of the problem, `y1` for a dummy one, `d4` for the dual of the value 4, and `d4.2`
    /// for that of the second of several permutations.
    pub fn name(&self, var: usize) -> String {
        for (nth, views) in (1..).zip(&self.views) {
            if let Some((_, value)) =
                views.dual.iter().zip(views.values.iter()).find(|(dual, _)| **dual == var)
            {
                return if self.views.len() == 1 { format!("d{value}") } else { format!("d{value}.{nth}") };
            }
        }
        if var < self.size { format!("x{}", var + 1) } else { format!("y{}", var + 1 - self.size) }
    }

    /// What `domains`, one for each variable of the network, leave to the variables of the problem.
    pub fn primal_domains(&self, domains: &[Values]) -> Vec<Values> {
        let (LabModel::Dual(_), [views]) = (self.model, &self.views[..]) else {
            return domains[..self.size].to_vec();
        };
        let mut primal = vec![Values::NONE; self.size];
        for ((x, value), (dual, index)) in views.links() {
            if domains[dual].contains(index) {
                primal[x] = primal[x] | Values::only(value);
            }
        }
        primal
    }

    pub fn dual_domains(&self, domains: &[Values]) -> Vec<Values> {
        self.views.iter().flat_map(|views| &views.dual).map(|&dual| domains[dual]).collect()
    }

    /// Whether `domains` have every significant value still, and none is empty.
    pub(crate) fn is_intact(&self, domains: &[Values]) -> bool {
        let intact = |(&domain, &significant): (&Values, &Values)| {
            !domain.is_empty() && (significant - domain).is_empty()
        };
        domains.iter().zip(&self.significant).all(intact)
    }

    /// Each pair `x[i] = j` and `d[j] = i` that a channelling constraint ties.
    pub(crate) fn links(&self) -> impl Iterator<Item = (Literal, Literal)> + '_ {
        self.views.iter().filter(|_| matches!(self.model, LabModel::Primal(_))).flat_map(Views::links)
    }

    /// Whether `d[j] = i` implies `x[i] = j`, as it does under every channel but `c1`.
    pub(crate) fn links_both_ways(&self) -> bool {
        !matches!(self.model, LabModel::Primal(model) if model.channel() == Some(birook_solver::Channel::C1))
    }

    /// The variables that a search branches on: first those of the permutations, then the problem's others.
    pub(crate) fn branching_order(&self) -> (Vec<usize>, Vec<usize>) {
        if matches!(self.model, LabModel::Dual(_)) {
            return ((0..self.domains.len()).collect(), Vec::new());
        }
        let mut primal: Vec<usize> = self.views.iter().flat_map(|views| &views.primal).copied().collect();
        primal.sort_unstable();
        primal.dedup();
        let others = (0..self.size).filter(|var| !primal.contains(var)).collect();
        (primal, others)
    }

    fn add_variable(&mut self, domain: Values, significant: Values) -> usize {
        self.domains.push(domain);
        self.significant.push(significant);
        self.domains.len() - 1
    }

    fn post(&mut self, constraints: impl IntoIterator<Item = Constraint>) -> Result<()> {
        self.constraints.extend(constraints);
        if self.constraints.len() > MAX_CONSTRAINTS {
            return refuse(format!(
                "model {} has over {MAX_CONSTRAINTS} constraints here, too many for the lab: use a smaller problem",
                self.model
            ));
        }
        Ok(())
    }
}

impl Views {
    fn links(&self) -> impl Iterator<Item = (Literal, Literal)> + '_ {
        let duals = self.values.iter().zip(&self.dual);
        duals.flat_map(|(j, &dual)| (1..).zip(&self.primal).map(move |(i, &x)| ((x, j), (dual, i))))
    }
}
