//! The purely dual models of sections 3 and 10, with the side constraints restated on the dual variables.

use birook_solver::{Channel, Distinctness};

use super::posting::distinct;
use super::{Constraint, Literal, MAX_CONSTRAINTS, Network, Values, Views};
use crate::problem::Problem;
use crate::{Result, refuse};

impl Network {
    pub(super) fn post_dual(&mut self, problem: &Problem, distinctness: Distinctness) -> Result<()> {
        let mapping = match &problem.mappings[..] {
            [only] if only.vars.len() == problem.domains.len() && only.vars.len() <= only.values.len() => {
                only
            }
            _ => {
                return refuse(format!(
                    "model {} needs one permutation or injection that holds every variable",
                    self.model
                ));
            }
        };
        let dual = self.add_dual_variables(problem, mapping, Channel::C2)?;
        let views =
            Views { primal: mapping.vars.clone(), values: mapping.values, dual, branch_on_duals: true };
        let links: Vec<(Literal, Literal)> = views.links().collect();
        let dual_of = |primal: Literal| links.iter().find(|link| link.0 == primal).map(|link| link.1);

        // Given dual domains may be wider than the primal ones, which nothing else here would enforce.
        for &((x, j), (d, i)) in &links {
            if !problem.domains[x].contains(j) && self.domains[d].contains(i) {
                self.post([Constraint::new([d], move |d| d[0] != i)])?;
            }
        }
        for constraint in problem.side.iter().flat_map(Constraint::decomposed) {
            if constraint.tuple_count(&problem.domains) > MAX_CONSTRAINTS as u64 {
                return refuse(format!(
                    "a side constraint has too many tuples to restate for model {}",
                    self.model
                ));
            }
            self.post(restated(&constraint, &problem.domains, dual_of))?;
        }
        self.side_count = self.constraints.len();
        self.post(distinct(&views.dual, distinctness))?;
        self.views.push(views);
        Ok(())
    }
}

/// A one-to-one constraint, such as Langford's separations, becomes section 3's `d[j] = i iff d[l] = k`.
/// Any other becomes a constraint for each tuple that it forbids.
fn restated(
    constraint: &Constraint,
    domains: &[Values],
    dual_of: impl Fn(Literal) -> Option<Literal>,
) -> Vec<Constraint> {
    let forbid = |literals: Vec<Literal>| {
        let (scope, forbidden): (Vec<usize>, Vec<i64>) = literals.into_iter().filter_map(&dual_of).unzip();
        Constraint::new(scope, move |tuple| tuple != forbidden)
    };
    let (&[x, y], Some(pairs)) = (&constraint.scope[..], one_to_one(constraint, domains)) else {
        // No dual variable can name two primal ones, so a tuple that repeats a value needs no constraint.
        let repeats_no_value =
            |tuple: &Vec<i64>| tuple.iter().copied().collect::<Values>().len() == tuple.len();
        let conflicts = constraint.conflicts(domains).into_iter().filter(repeats_no_value);
        return conflicts
            .map(|tuple| forbid(constraint.scope.iter().copied().zip(tuple).collect()))
            .collect();
    };
    let tied = pairs.iter().filter_map(|&(a, b)| {
        let ((d, i), (e, k)) = (dual_of((x, a))?, dual_of((y, b))?);
        Some(Constraint::binary(d, e, move |d, e| (d == i) == (e == k)))
    });
    let lone_x = (domains[x] - pairs.iter().map(|pair| pair.0).collect()).iter().map(|a| (x, a));
    let lone_y = (domains[y] - pairs.iter().map(|pair| pair.1).collect()).iter().map(|b| (y, b));
    tied.chain(lone_x.chain(lone_y).map(|literal| forbid(vec![literal]))).collect()
}

/// The allowed pairs of distinct values, if the constraint is binary and no value is in two of them.
fn one_to_one(constraint: &Constraint, domains: &[Values]) -> Option<Vec<(i64, i64)>> {
    let &[x, y] = &constraint.scope[..] else { return None };
    let all = domains[x].iter().flat_map(|a| domains[y].iter().map(move |b| (a, b)));
    let pairs: Vec<(i64, i64)> = all.filter(|&(a, b)| a != b && constraint.allows(&[a, b])).collect();
    let firsts: Values = pairs.iter().map(|pair| pair.0).collect();
    let seconds: Values = pairs.iter().map(|pair| pair.1).collect();
    (firsts.len() == pairs.len() && seconds.len() == pairs.len()).then_some(pairs)
}
