//! Checks a constraint's propagators against brute force on random domains: they keep every solution, accept
//! nothing else, and prune as much as they claim. A constraint's test only says how to draw one.

use rand::prelude::*;

use super::Literal;
use crate::{
    Constraint, Domain, MAX_SET_SPAN, Model, Pause, Relation, Searcher, Settings, Simd, Var, fixpoint,
};

const CASES: u64 = 400;

/// How much is pruned, when no variable is repeated and every domain is a bit set.
#[derive(Clone, Copy)]
pub(crate) enum Claim {
    Nothing,
    /// Each bound extends to a solution between the other variables' bounds.
    Bounds,
    /// Each value is in a solution (GAC).
    Domain,
    /// Exactly what these other constraints prune together.
    Like(fn(&Constraint, &[Domain]) -> Vec<Constraint>),
}

/// One random model in the making. Its values are `origin + k * stride` for small `k`.
pub(crate) struct Case {
    pub rng: StdRng,
    pub origin: i64,
    /// 1 gives rows, 30 bit sets of several words, and 2000 domains that keep only bounds.
    pub stride: i64,
    model: Model,
    may_repeat: bool,
}

impl Case {
    pub fn value(&mut self) -> i64 {
        self.origin + self.rng.random_range(0..6) * self.stride
    }

    /// A variable with a few values; in some cases one that was drawn before.
    pub fn var(&mut self) -> Var {
        if self.may_repeat && !self.model.domains.is_empty() && self.rng.random_bool(0.3) {
            return Var(self.rng.random_range(0..self.model.domains.len() as u32));
        }
        let domain: Domain = (0..self.rng.random_range(1..=6)).map(|_| self.value()).collect();
        self.model.var(domain)
    }

    pub fn vars(&mut self, counts: std::ops::RangeInclusive<usize>) -> Vec<Var> {
        (0..self.rng.random_range(counts)).map(|_| self.var()).collect()
    }

    pub fn literal(&mut self) -> Literal {
        let relations = [Relation::Equal, Relation::NotEqual, Relation::AtMost, Relation::Above];
        Literal { var: self.var(), relation: relations[self.rng.random_range(0..4)], value: self.value() }
    }

    /// A new variable with some of the given values.
    pub fn var_among(&mut self, values: impl IntoIterator<Item = i64>) -> Var {
        let values: Vec<i64> = values.into_iter().collect();
        let domain: Domain =
            (0..=values.len()).filter_map(|_| values.choose(&mut self.rng).copied()).collect();
        self.model.var(domain)
    }
}

pub(crate) fn check<C: Into<Constraint>>(claim: Claim, draw: impl Fn(&mut Case) -> C) {
    let mut satisfiable = 0;
    for seed in 0..CASES {
        let mut rng = StdRng::seed_from_u64(seed);
        let stride = [1, 1, 1, 30, 2000][rng.random_range(0..5)];
        let (origin, may_repeat) = (rng.random_range(-3..=1) * stride, rng.random_bool(0.2));
        let mut case = Case { rng, origin, stride, model: Model::default(), may_repeat };
        let constraint = draw(&mut case).into();
        let context = format!("seed {seed}: {constraint:?} on {:?}", case.model.domains);
        // Kernels take constraints only in batches.
        case.model.constraints = vec![constraint; [1, 3][seed as usize % 2]];
        let solutions = brute_force(&case.model);
        satisfiable += u64::from(!solutions.is_empty());
        let is_plain = !may_repeat && case.model.domains.iter().all(|domain| domain.span() <= MAX_SET_SPAN);
        let claim = if is_plain { claim } else { Claim::Nothing };
        check_root(&case.model, &solutions, claim, &context);
        check_search(case.model, &solutions, claim, seed % 8 < 2, &context);
    }
    assert!(satisfiable > CASES / 20, "only {satisfiable} cases have a solution");
}

fn assignments(domains: &[Domain]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![Vec::new()], |partial, domain| {
        partial
            .iter()
            .flat_map(|values| domain.values().map(|value| [&values[..], &[value]].concat()))
            .collect()
    })
}

/// In lexicographic order.
pub(crate) fn brute_force(model: &Model) -> Vec<Vec<i64>> {
    assignments(&model.domains).into_iter().filter(|values| model.is_solution(values)).collect()
}

fn settings(model: &Model) -> Settings {
    Settings::resolve(model, None, None, None).unwrap()
}

fn check_root(model: &Model, solutions: &[Vec<i64>], claim: Claim, context: &str) {
    let pruned = fixpoint(model, &settings(model)).unwrap();
    match claim {
        Claim::Nothing => {}
        Claim::Domain => {
            let column = |index: usize| solutions.iter().map(|solution| solution[index]).collect::<Domain>();
            let expected = (!solutions.is_empty()).then(|| (0..model.domains.len()).map(column).collect());
            assert_eq!(pruned, expected, "{context}");
        }
        Claim::Bounds => {
            let bounds: Vec<_> = pruned.iter().flatten().filter_map(Domain::bounds).collect();
            let hulls: Vec<_> = bounds.iter().map(|&(min, max)| Domain::range(min, max)).collect();
            if pruned.is_some() && hulls.iter().map(|hull| hull.size() as f64).product::<f64>() < 1e4 {
                let relaxed = brute_force(&Model { domains: hulls, ..model.clone() });
                for (index, &(min, max)) in bounds.iter().enumerate() {
                    let supported = |bound| relaxed.iter().any(|solution| solution[index] == bound);
                    assert!(supported(min) && supported(max), "{context} leaves {pruned:?}");
                }
            }
        }
        Claim::Like(decompose) => {
            let naive =
                Model { constraints: decompose(&model.constraints[0], &model.domains), ..model.clone() };
            assert_eq!(pruned, fixpoint(&naive, &settings(&naive)).unwrap(), "{context}");
        }
    }
}

fn check_search(mut model: Model, expected: &[Vec<i64>], claim: Claim, large: bool, context: &str) {
    let real = model.domains.len();
    if large {
        // Enough fixed variables to make the engine log changes instead of copying.
        model.vars(600, 0..=0);
    }
    let counts = Simd::available().into_iter().map(|simd| {
        let mut searcher = Searcher::new(&model, &settings(&model), simd).unwrap();
        let mut found = Vec::new();
        while searcher.run(u64::MAX).unwrap() == Pause::Solution {
            found.push(searcher.solution()[..real].to_vec());
        }
        found.sort();
        assert_eq!(found, expected, "{context} with {simd}");
        searcher.counts()
    });
    let counts: Vec<_> = counts.collect();
    assert!(counts.iter().all(|other| *other == counts[0]), "{context} gives {counts:?}");
    if matches!(claim, Claim::Domain) && !expected.is_empty() {
        assert_eq!(counts[0].fails, 0, "{context}: GAC leaves no dead end");
    }
}

/// A table of the assignments to `vars` that `allows` accepts, for [`Claim::Like`].
pub(crate) fn tabulate(vars: &[Var], domains: &[Domain], allows: impl Fn(&[i64]) -> bool) -> Constraint {
    let mut rows = assignments(&vars.iter().map(|var| domains[var.index()].clone()).collect::<Vec<_>>());
    rows.retain(|row| allows(row));
    super::Table { vars: vars.to_vec(), rows }.into()
}
