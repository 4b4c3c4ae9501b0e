//! Constraints `before + gap <= after`. A pass each way settles a whole chain of them.

use super::Batches;
use crate::constraints::{Comparison, Linear};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Status, Store};
use crate::model::Var;

#[derive(Clone, Copy)]
pub(super) struct Precedence {
    before: Var,
    gap: i64,
    after: Var,
}

impl Batches {
    pub fn offer_precedence(builder: &mut Builder, linear: &Linear) -> bool {
        let ([(1, before), (-1, after)] | [(-1, after), (1, before)]) = linear.terms[..] else {
            return false;
        };
        let fits =
            linear.comparison == Comparison::AtMost && builder.store().are_independent([before, after]);
        if fits {
            builder.batches.precedences.push(Precedence { before, gap: -linear.constant, after });
        }
        fits
    }
}

pub(super) fn post(precedences: Vec<Precedence>, builder: &mut Builder) {
    for links in precedences.chunk_by(|link, next| link.after == next.before) {
        let vars = links.iter().map(|link| link.after).chain([links[0].before]);
        let chain = Chain { links: links.to_vec(), independent: builder.store().are_independent(vars) };
        let watches = links.iter().flat_map(|link| [(link.before, Event::Min), (link.after, Event::Max)]);
        builder.add(chain, Cost::Cheap, watches);
    }
}

struct Chain {
    links: Vec<Precedence>,
    independent: bool,
}

impl Propagator for Chain {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        for link in &self.links {
            store.set_min(link.after, store.min(link.before) + link.gap)?;
        }
        for link in self.links.iter().rev() {
            store.set_max(link.before, store.max(link.after) - link.gap)?;
        }
        Ok(Status::settled_if(self.independent))
    }
}
