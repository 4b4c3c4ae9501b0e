//! Constraints `before + gap <= after`. A pass each way settles a whole chain of them.

use std::collections::HashSet;

use super::Batches;
use crate::constraints::{Comparison, Linear};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Sheet, Status, Store, bits_from};
use crate::lanes::{Kernel, Lanes, Simd};
use crate::model::Var;

/// A shorter chain is quicker to narrow in place.
const MIN_SHEET_LINKS: usize = 4;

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

/// A chain joins the `sums` if it would take turns with them, and a lone link does since it has no order to gain from.
pub(super) fn post(precedences: Vec<Precedence>, sums: &mut Vec<Linear>, builder: &mut Builder) {
    let summed: HashSet<u32> =
        sums.iter().flat_map(|sum| &sum.terms).map(|term| builder.store().slot(term.1).at).collect();
    for links in precedences.chunk_by(|link, next| link.after == next.before) {
        let (store, vars) = (builder.store(), links.iter().map(|link| link.after).chain([links[0].before]));
        let independent = store.are_independent(vars.clone());
        let on_rows = independent && vars.clone().all(|var| store.slot(var).is_row());
        let watches = links.iter().flat_map(|link| [(link.before, Event::Min), (link.after, Event::Max)]);
        let as_sums =
            links.iter().map(|link| Linear { constant: -link.gap, ..Linear::less(link.before, link.after) });
        let is_summed = |var: Var| summed.contains(&store.slot(var).at);
        if !summed.is_empty()
            && (links.len() == 1 || vars.clone().all(is_summed))
            && as_sums.clone().all(|sum| super::sums::fits(&sum, builder))
        {
            sums.extend(as_sums);
        } else if on_rows && links.len() >= MIN_SHEET_LINKS && builder.is_dense() {
            let sheet = Sheet::new(vars, store);
            let step = |link: &Precedence| {
                (store.slot(link.before).base + link.gap - store.slot(link.after).base).clamp(-64, 64)
            };
            let on_sheet = |link: &Precedence| {
                (sheet.row_of(link.before, store), step(link), sheet.row_of(link.after, store))
            };
            let links = links.iter().map(on_sheet).collect();
            builder.add(RowChain { sheet, links, simd: builder.simd }, Cost::Cheap, watches);
        } else {
            builder.add(Chain { links: links.to_vec(), independent }, Cost::Cheap, watches);
        }
    }
}

struct RowChain {
    sheet: Sheet,
    /// The row before, the least distance in bits, and the row after.
    links: Vec<(usize, i64, usize)>,
    simd: Simd,
}

impl Propagator for RowChain {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store))
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

impl Kernel for (&mut RowChain, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (RowChain { sheet, links, .. }, store) = self;
        sheet.load(store);
        let rows = &mut *sheet.rows;
        let mut row = rows[links[0].0];
        for &(_, step, after) in links.iter() {
            row = rows[after] & bits_from(i64::from(row.trailing_zeros()) + step);
            rows[after] = row;
            if row == 0 {
                return Err(Fail);
            }
        }
        // The least values now form a solution, so no row can empty.
        for &(before, step, _) in links.iter().rev() {
            row = rows[before] & !bits_from(64 - i64::from(row.leading_zeros()) - step);
            rows[before] = row;
        }
        sheet.commit::<L>(store).and(Ok(Status::Settled))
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
