//! Gives each variable its place in the store.

use super::store::{Slot, Store};
use crate::constraints::{Constraint, Offset};
use crate::model::{Domain, MAX_SET_SPAN, MAX_VALUE, Model, Var};

/// Lays out `domains`, which are the model's or narrower. `None` if that already shows there is no solution.
///
/// Variables that `y = x + k` links share one domain, so those links never need propagating. Primal variables
/// come first and in order, so that their rows are the first words of the state.
pub(super) fn lay_out(model: &Model, domains: &[Domain]) -> Option<Store> {
    let mut domains = domains.to_vec();
    for mapping in &model.mappings {
        for var in &mapping.vars {
            domains[var.index()] = domains[var.index()].intersection(&mapping.values);
        }
    }
    let mut links = vec![Vec::new(); domains.len()];
    for constraint in &model.constraints {
        if let &Constraint::Offset(Offset { y, x, offset }) = constraint {
            links[x.index()].push((y, offset));
            links[y.index()].push((x, -offset));
        }
    }
    let mut store =
        Store { slots: vec![Slot { base: 0, at: 0, words: 0 }; domains.len()], ..Store::default() };
    let mut offsets = vec![None; domains.len()];
    for root in model.primal_vars().into_iter().chain((0..domains.len() as u32).map(Var)) {
        if offsets[root.index()].is_none() {
            let class = linked_to(root, &links, &mut offsets)?;
            let seen_from_root = |&(var, offset): &(Var, i64)| domains[var.index()].shifted(-offset);
            let shared = class.iter().map(seen_from_root).reduce(|a, b| a.intersection(&b))?;
            let slot = allocate(&mut store, &shared)?;
            for (var, offset) in class {
                store.slots[var.index()] = Slot { base: slot.base + offset, ..slot };
            }
        }
    }
    Some(store)
}

/// Each variable that links reach, with its offset from `root`. `None` if the links contradict each other.
fn linked_to(root: Var, links: &[Vec<(Var, i64)>], offsets: &mut [Option<i64>]) -> Option<Vec<(Var, i64)>> {
    let mut class = vec![(root, 0)];
    offsets[root.index()] = Some(0);
    let mut visited = 0;
    while let Some(&(var, offset)) = class.get(visited) {
        visited += 1;
        for &(other, step) in &links[var.index()] {
            let offset: i64 = offset + step;
            match offsets[other.index()].replace(offset) {
                None if offset.abs() <= 2 * MAX_VALUE => class.push((other, offset)),
                Some(known) if known == offset => {}
                _ => return None,
            }
        }
    }
    Some(class)
}

/// The length of the bit set for a domain, as in [`Slot::words`].
pub(super) fn words_for(domain: &Domain) -> u32 {
    if domain.span() > MAX_SET_SPAN { 0 } else { domain.span().div_ceil(64) as u32 }
}

fn allocate(store: &mut Store, domain: &Domain) -> Option<Slot> {
    let (base, max) = domain.bounds()?;
    let (relative, words) = (domain.shifted(-base), words_for(domain));
    let mut content = vec![0; words as usize];
    if words == 0 {
        content.push(store.outlines.len() as u64);
        store.outlines.push(relative);
    } else {
        relative.values().for_each(|bit| content[bit as usize / 64] |= 1 << (bit % 64));
    }
    if words != 1 {
        content.splice(..0, [0, (max - base) as u64]);
    }
    Some(Slot { base, at: store.memory.allocate(&content) as u32, words })
}
