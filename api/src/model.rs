use std::ops::RangeInclusive;

use birook_problems::{Instance, Layout, catalogue};
use birook_solver::constraints::{
    AllDifferent, Cardinality, Comparison, Difference, Linear, Offset, Strength, Table,
};
use birook_solver::{Constraint, Domain, MAX_SET_SPAN, Objective, Var};

use crate::expression::Normal;
use crate::{Error, Expression, Result, Variable};

/// Variables, the permutations and injections over them, and side constraints.
///
/// Building a model never fails. A mistake, such as a number beyond ±2^60, is reported when it is submitted.
///
/// ```
/// use birook::{Expression, Model, Search, Solver};
///
/// // SEND + MORE = MONEY
/// let mut model = Model::new("money");
/// let letters = model.injection(8, 0..=9);
/// let [s, e, n, d, m, o, r, y] = letters[..] else { unreachable!() };
/// let number = |digits: &[birook::Variable]| digits.iter().fold(Expression::from(0), |sum, digit| sum * 10 + digit);
/// model.equal(number(&[s, e, n, d]) + number(&[m, o, r, e]), number(&[m, o, n, e, y]));
/// model.not_equal(s, 0);
/// model.not_equal(m, 0);
///
/// let outcome = Solver::local()?.solve(&model, &Search::count())?;
/// assert_eq!(outcome.solutions, 1);
/// assert_eq!(outcome.solution.unwrap().values(), [9, 5, 6, 7, 1, 0, 8, 2]);
/// # Ok::<(), birook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    instance: Instance,
    /// The first mistake that the finished model would not show.
    mistake: Option<String>,
}

impl Model {
    /// An empty model. The name labels its jobs.
    pub fn new(name: impl Into<String>) -> Self {
        let instance = Instance::new(name.into(), birook_solver::Model::default(), Vec::new(), Layout::List);
        Self { instance, mistake: None }
    }

    /// A built-in problem, spelled as on the command line.
    ///
    /// ```
    /// use birook::{Model, Search, Solver};
    ///
    /// let outcome = Solver::local()?.solve(&Model::catalogue("L(2,4)")?, &Search::count())?;
    /// assert_eq!(outcome.solutions, 2);
    /// # Ok::<(), birook::Error>(())
    /// ```
    pub fn catalogue(name: &str) -> Result<Self> {
        let instance = catalogue::build(name, catalogue::Options::default()).map_err(Error::input)?;
        Ok(Self { instance, mistake: None })
    }

    /// A new variable.
    pub fn variable(&mut self, values: RangeInclusive<i64>) -> Variable {
        let var = self.instance.model.var(values);
        self.instance.reported.push(var);
        Variable(var)
    }

    /// New variables that take each of `values` once. Heuristics may branch on the dual view: on which
    /// variable takes a value.
    pub fn permutation(&mut self, values: RangeInclusive<i64>) -> Vec<Variable> {
        // Past the limit the model is refused, so there is no point in running out of memory first.
        let count = Domain::from(values.clone()).size().min(MAX_SET_SPAN + 1);
        self.injection(count as usize, values)
    }

    /// `count` new variables that take distinct `values`, with a dual view as in [`Self::permutation`].
    pub fn injection(&mut self, count: usize, values: RangeInclusive<i64>) -> Vec<Variable> {
        let variables: Vec<Variable> = (0..count).map(|_| self.variable(values.clone())).collect();
        self.distinct(&variables, values);
        variables
    }

    /// Makes a permutation or injection of variables that exist already, such as a column of a Latin square.
    pub fn distinct(&mut self, variables: &[Variable], values: RangeInclusive<i64>) {
        self.instance.model.mapping(&vars(variables), values);
    }

    /// The terms all differ, with no dual view: the value of a fixed term leaves the others.
    pub fn all_different(&mut self, terms: impl IntoIterator<Item = impl Into<Expression>>) {
        let terms = terms.into_iter().map(|term| self.shifted_var(term.into())).collect();
        self.post(AllDifferent { terms, strength: Strength::Value });
    }

    /// `left = right`.
    pub fn equal(&mut self, left: impl Into<Expression>, right: impl Into<Expression>) {
        let Normal { terms, constant } = self.normal(left.into() - right);
        match terms[..] {
            // An offset prunes whole domains, where a sum prunes only bounds.
            [(1, y), (-1, x)] | [(-1, x), (1, y)] => self.post(Offset { y, x, offset: -constant }),
            _ => self.post(Linear { terms, comparison: Comparison::Equal, constant: -constant }),
        }
    }

    /// `left != right`.
    pub fn not_equal(&mut self, left: impl Into<Expression>, right: impl Into<Expression>) {
        self.compare_with_zero(left.into() - right, Comparison::NotEqual);
    }

    /// `left <= right`.
    pub fn at_most(&mut self, left: impl Into<Expression>, right: impl Into<Expression>) {
        self.compare_with_zero(left.into() - right, Comparison::AtMost);
    }

    /// `left < right`.
    pub fn less(&mut self, left: impl Into<Expression>, right: impl Into<Expression>) {
        self.at_most(left.into() + 1, right);
    }

    /// `distance = |x - y|`.
    pub fn distance(&mut self, distance: Variable, x: Variable, y: Variable) {
        self.post(Difference { z: distance.0, x: x.0, y: y.0, absolute: true });
    }

    /// The variables take the values of one of the rows.
    pub fn table(&mut self, variables: &[Variable], rows: impl IntoIterator<Item = impl Into<Vec<i64>>>) {
        self.post(Table { vars: vars(variables), rows: rows.into_iter().map(Into::into).collect() });
    }

    /// The value `first + k` is taken a number of times in `counts[k]`, and no other value is taken.
    pub fn cardinality(&mut self, variables: &[Variable], first: i64, counts: &[RangeInclusive<u32>]) {
        // No value can be taken more often than there are variables.
        let most = u32::try_from(variables.len()).unwrap_or(u32::MAX);
        let counts = counts.iter().map(|count| (*count.start(), most.min(*count.end()))).collect();
        self.post(Cardinality { vars: vars(variables), first, counts });
    }

    /// Sets the objective of [`Search::optimize`](crate::Search::optimize), in place of any other.
    pub fn minimize(&mut self, objective: impl Into<Expression>) {
        self.instance.model.objective = Some(Objective::Minimize(self.var_for(objective.into())));
    }

    /// As [`Self::minimize`], for the greatest value.
    pub fn maximize(&mut self, objective: impl Into<Expression>) {
        self.instance.model.objective = Some(Objective::Maximize(self.var_for(objective.into())));
    }

    pub(crate) fn checked(&self) -> Result<&Instance> {
        if let Some(mistake) = &self.mistake {
            return Err(Error::Input(format!("invalid model: {mistake}")));
        }
        self.instance.model.validate().map_err(Error::input)?;
        Ok(&self.instance)
    }

    fn post(&mut self, constraint: impl Into<Constraint>) {
        self.instance.model.post(constraint);
    }

    fn compare_with_zero(&mut self, expression: Expression, comparison: Comparison) {
        let Normal { terms, constant } = self.normal(expression);
        self.post(Linear { terms, comparison, constant: -constant });
    }

    fn normal(&mut self, expression: Expression) -> Normal {
        expression.normal().unwrap_or_else(|| {
            self.mistake.get_or_insert_with(|| "a number in an expression is beyond ±2^60".into());
            Normal { terms: Vec::new(), constant: 0 }
        })
    }

    /// The expression as `variable + offset`.
    fn shifted_var(&mut self, expression: Expression) -> (Var, i64) {
        let Normal { terms, constant } = self.normal(expression.clone());
        if let [(1, var)] = terms[..] { (var, constant) } else { (self.var_for(expression), 0) }
    }

    /// A variable that equals the expression. A new one is not among a solution's values.
    fn var_for(&mut self, expression: Expression) -> Var {
        let Normal { terms, constant } = self.normal(expression.clone());
        if let ([(1, var)], 0) = (&terms[..], constant) {
            return *var;
        }
        let (mut low, mut high) = (i128::from(constant), i128::from(constant));
        for (coefficient, var) in terms {
            let bounds = self.instance.model.domains.get(var.index()).and_then(Domain::bounds);
            let ends = <[i64; 2]>::from(bounds.unwrap_or_default());
            let [a, b] = ends.map(|end| i128::from(end) * i128::from(coefficient));
            (low, high) = (low.saturating_add(a.min(b)), high.saturating_add(a.max(b)));
        }
        // A bound that had to be clamped is beyond the model's limit, and so is refused.
        let [low, high] = [low, high].map(|end| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        let var = self.instance.model.var(low..=high);
        self.equal(Variable(var), expression);
        var
    }
}

fn vars(variables: &[Variable]) -> Vec<Var> {
    variables.iter().map(|variable| variable.0).collect()
}
