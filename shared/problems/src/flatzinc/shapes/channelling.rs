//! A model's own channelling: `x[i] = j <-> d[j] = i`, the same with `->`, or `d[x[i]] = i`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use birook_solver::constraints::{AllDifferent, Clause, Element, Inverse, Literal, Strength};
use birook_solver::{Constraint, MAX_SET_SPAN, Relation, Var};

use crate::flatzinc::program::Program;
use crate::flatzinc::variables::Variables;

/// `primal = value` implies `dual = label`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Link {
    dual: Var,
    value: i64,
    primal: Var,
    label: i64,
}

/// Primal variables that are linked to the same duals, with the label of each and the dual of each value.
struct Channel {
    labels: BTreeMap<Var, i64>,
    duals: BTreeMap<i64, Var>,
}

/// Posts the all-different that each channelling implies. That of a permutation becomes an `Inverse`.
pub fn find_channelling(program: &mut Program) {
    let stated: Vec<Vec<Link>> =
        program.constraints.iter().map(|constraint| links(&program.variables, constraint)).collect();
    let mut all: Vec<Link> = stated.iter().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();

    let mut implied = BTreeSet::new();
    for group in groups(&all) {
        if group.iter().all(|link| implied.contains(link)) {
            continue;
        }
        let Some(Channel { labels, duals }) = channel(&program.variables, &group) else { continue };
        let forward: Vec<(i64, Var)> = labels.into_iter().map(|(var, label)| (label, var)).collect();
        let backward: Vec<(i64, Var)> = duals.into_iter().collect();
        let label_set: birook_solver::Domain = forward.iter().map(|entry| entry.0).collect();
        let value_set: birook_solver::Domain = backward.iter().map(|entry| entry.0).collect();
        if forward.len() == backward.len() && label_set.span().max(value_set.span()) <= MAX_SET_SPAN {
            backward.iter().for_each(|entry| program.variables.narrow(entry.1, &label_set));
            for link @ Link { dual, value, primal, label } in group {
                implied.extend([link, Link { dual: primal, value: label, primal: dual, label: value }]);
            }
            program.post(Inverse { forward, backward });
        } else {
            let primals: Vec<Var> = forward.iter().map(|entry| entry.1).collect();
            program.post(AllDifferent::new(&primals, Strength::Value));
        }
    }
    let is_implied = |links: &Vec<Link>| !links.is_empty() && links.iter().all(|link| implied.contains(link));
    program.remove(&stated.iter().map(is_implied).collect::<Vec<_>>());
}

/// The links that together say what the constraint says, if there are such.
fn links(variables: &Variables, constraint: &Constraint) -> Vec<Link> {
    let link = |premise: Literal, conclusion: Literal| {
        // Of `p -> q` and `!q -> !p`, only one can be a link.
        let is_plain = premise.relation == Relation::Equal;
        let (from, to) = if is_plain { (premise, conclusion) } else { (!conclusion, !premise) };
        let (from, to) = (variables.on_root(from), variables.on_root(to));
        let is_link = [from, to].iter().all(|literal| literal.relation == Relation::Equal);
        is_link.then_some(Link { primal: from.var, value: from.value, dual: to.var, label: to.value })
    };
    let links: Option<Vec<Link>> = match constraint {
        Constraint::Clause(Clause { literals, result }) => match (&literals[..], *result) {
            (&[a], Some(b)) => [link(a, b), link(b, a)].into_iter().collect(),
            (&[a, b], None) => link(!a, b).map(|link| vec![link]),
            _ => None,
        },
        Constraint::Element(Element { index, first, items, result }) => {
            variables.value(*result).map(|label| {
                let possible = (*first..).zip(items).filter(|&(value, _)| variables.contains(*index, value));
                possible
                    .map(|(value, &item)| Link {
                        primal: variables.root(*index),
                        value,
                        dual: variables.root(item),
                        label,
                    })
                    .collect()
            })
        }
        _ => None,
    };
    links.unwrap_or_default()
}

/// Splits sorted links so that two primals are in one group if they share the dual of some value.
fn groups(links: &[Link]) -> Vec<Vec<Link>> {
    let mut leaders = HashMap::<Var, Var>::new();
    let find = |leaders: &mut HashMap<Var, Var>, mut var: Var| {
        while let Some(&parent) = leaders.get(&var) {
            let grandparent = leaders.get(&parent).copied().unwrap_or(parent);
            leaders.insert(var, grandparent);
            var = grandparent;
        }
        var
    };
    for pair in links.windows(2).filter(|pair| (pair[0].dual, pair[0].value) == (pair[1].dual, pair[1].value))
    {
        let (a, b) = (find(&mut leaders, pair[0].primal), find(&mut leaders, pair[1].primal));
        if a != b {
            leaders.insert(a.max(b), a.min(b));
        }
    }
    let mut groups = BTreeMap::<Var, Vec<Link>>::new();
    links.iter().for_each(|&link| groups.entry(find(&mut leaders, link.primal)).or_default().push(link));
    groups.into_values().collect()
}

/// Checks that each value of each primal leads to that value's one dual, with a label of the primal's own.
fn channel(variables: &Variables, links: &[Link]) -> Option<Channel> {
    let (mut labels, mut duals, mut linked_values) =
        (BTreeMap::new(), BTreeMap::new(), HashMap::<Var, u64>::new());
    for link in links {
        if *labels.entry(link.primal).or_insert(link.label) != link.label
            || *duals.entry(link.value).or_insert(link.dual) != link.dual
        {
            return None;
        }
        *linked_values.entry(link.primal).or_default() +=
            u64::from(variables.contains(link.primal, link.value));
    }
    let is_complete = linked_values.iter().all(|(&var, &count)| variables.domain(var).size() == count);
    let are_distinct = labels.values().collect::<BTreeSet<_>>().len() == labels.len();
    (labels.len() > 1 && is_complete && are_distinct).then_some(Channel { labels, duals })
}
