use crate::{Domain, MAX_VALUE, Model, Objective, Pause, SearchError, Searcher, Settings, Simd};

/// A tree that holds still, standing in for one that branch and bound keeps cutting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// Has no objective, and only the solutions that beat `incumbent`.
    pub model: Model,
    pub incumbent: Option<i64>,
}

/// Optimises for `nodes` nodes, and gives the search for anything better. The real search is smaller if it
/// improves on that soon. `None` for a model without an objective.
pub fn proof_of_incumbent(
    model: &Model,
    settings: &Settings,
    simd: Simd,
    nodes: u64,
) -> Result<Option<Proof>, SearchError> {
    let Some(objective) = model.objective else { return Ok(None) };
    let mut searcher = Searcher::new(model, settings, simd)?;
    let mut incumbent = None;
    while searcher.counts().nodes < nodes {
        match searcher.run(nodes - searcher.counts().nodes)? {
            Pause::Solution => incumbent = Some(searcher.solution()[objective.var().index()]),
            Pause::Budget => {}
            Pause::Finished => break,
        }
    }
    Ok(Some(Proof::new(model, incumbent)))
}

impl Proof {
    pub fn new(model: &Model, incumbent: Option<i64>) -> Self {
        let mut model = model.clone();
        if let Some(objective) = model.objective.take() {
            let better = match (objective, incumbent) {
                (_, None) => Domain::range(-MAX_VALUE, MAX_VALUE),
                (Objective::Minimize(_), Some(best)) => Domain::range(-MAX_VALUE, best.saturating_sub(1)),
                (Objective::Maximize(_), Some(best)) => Domain::range(best.saturating_add(1), MAX_VALUE),
            };
            let domain = &mut model.domains[objective.var().index()];
            *domain = domain.intersection(&better);
            model.auxiliary.retain(|&var| var != objective.var());
        }
        Self { model, incumbent }
    }
}
