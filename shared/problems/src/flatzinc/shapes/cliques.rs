//! All-different constraints that a model states pair by pair, as `x != y` or `x + i != y + j`.

use std::collections::HashMap;

use birook_solver::constraints::{AllDifferent, Comparison, Linear, Strength};
use birook_solver::{Constraint, Var};

use crate::flatzinc::program::Program;

/// A smaller clique is worth having only as a permutation.
const LEAST_CLIQUE: usize = 4;
/// Bounds the work on a graph with many edges and no large cliques.
const LOOKUPS_PER_EDGE: usize = 64;

/// `x != y + offset`.
type Edge = (Var, Var, i64);

fn oriented((x, y, offset): Edge) -> Edge {
    if x < y { (x, y, offset) } else { (y, x, -offset) }
}

fn edge(constraint: &Constraint) -> Option<Edge> {
    let Constraint::Linear(Linear { terms, comparison: Comparison::NotEqual, constant }) = constraint else {
        return None;
    };
    let (&[(1, x), (-1, y)] | &[(-1, y), (1, x)]) = &terms[..] else { return None };
    Some(oriented((x, y, *constant)))
}

/// Covers the pairs greedily with cliques, each of which replaces its pairs.
pub fn find_cliques(program: &mut Program) {
    let edges: Vec<Option<Edge>> = program.constraints.iter().map(edge).collect();
    // Apart, since plain pairs mixed with shifted ones form small cliques that hide the large ones.
    for shifted in [false, true] {
        let mut graph = Graph::new(edges.iter().flatten().copied().filter(|edge| (edge.2 != 0) == shifted));
        for &edge in edges.iter().flatten() {
            if graph.covered.get(&edge) == Some(&false) {
                let terms = graph.grow(edge);
                let is_permutation =
                    || program.variables.union(terms.iter().map(|term| term.0)).size() == terms.len() as u64;
                if terms.len() >= LEAST_CLIQUE || (!shifted && terms.len() > 2 && is_permutation()) {
                    graph.cover(&terms);
                    program.post(AllDifferent { terms, strength: Strength::Value });
                }
            }
        }
        let is_covered = |constraint: &Constraint| {
            edge(constraint).is_some_and(|edge| graph.covered.get(&edge) == Some(&true))
        };
        program.constraints.retain(|constraint| !is_covered(constraint));
    }
}

#[derive(Default)]
struct Graph {
    covered: HashMap<Edge, bool>,
    neighbours: HashMap<Var, Vec<(Var, i64)>>,
    lookups_left: usize,
}

impl Graph {
    fn new(edges: impl Iterator<Item = Edge>) -> Self {
        let mut graph = Self::default();
        for edge @ (x, y, offset) in edges {
            if graph.covered.insert(edge, false).is_none() {
                graph.neighbours.entry(x).or_default().push((y, offset));
                graph.neighbours.entry(y).or_default().push((x, -offset));
                graph.lookups_left += LOOKUPS_PER_EDGE;
            }
        }
        graph
    }

    /// A maximal clique around an edge, in the order of its variables.
    fn grow(&mut self, (x, y, offset): Edge) -> Vec<(Var, i64)> {
        let mut terms = vec![(x, 0), (y, offset)];
        for &(candidate, shift) in &self.neighbours[&x] {
            if self.lookups_left == 0 {
                break;
            }
            let differs = |&(member, offset): &(Var, i64)| {
                self.lookups_left = self.lookups_left.saturating_sub(1);
                self.covered.contains_key(&oriented((member, candidate, shift - offset)))
            };
            if terms[1..].iter().all(differs) {
                terms.push((candidate, shift));
            }
        }
        terms.sort_unstable();
        terms
    }

    fn cover(&mut self, terms: &[(Var, i64)]) {
        for (index, &(x, x_offset)) in terms.iter().enumerate() {
            for &(y, y_offset) in &terms[..index] {
                self.covered.insert(oriented((x, y, y_offset - x_offset)), true);
            }
        }
    }
}
