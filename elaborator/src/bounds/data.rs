//! Tells recurrences on data from those on numbers.
//!
//! To the logic a list is a number, so the search could bound a cost by it. That would be true, but
//! the number is a code, which says nothing to a reader and is too large to evaluate.

use dlpcf_kernel::Role;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View};

/// The symbols whose equations make or inspect data, themselves or through a call. Truth values
/// do not count, since their codes are 0 and 1.
#[derive(Clone, Default)]
pub(super) struct OnData(FxHashSet<Symbol>);

impl OnData {
    pub fn among(routines: &[Routine]) -> OnData {
        let (mut callers, mut pending) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for symbol in routines.iter().flat_map(Routine::symbols) {
            let Some((_, body)) = symbol.equation() else { continue };
            body.symbols().into_iter().for_each(|it| callers.entry(it).or_default().push(symbol));
            pending.extend(OnData::default().occurs_in(body).then_some(symbol));
        }
        let mut found = FxHashSet::default();
        while let Some(symbol) = pending.pop() {
            if found.insert(symbol) {
                pending.extend(callers.remove(&symbol).unwrap_or_default());
            }
        }
        OnData(found)
    }

    /// Whether `term` makes or inspects data, or calls a symbol that does.
    pub fn occurs_in(&self, term: Expr) -> bool {
        term.subterms().into_iter().any(|part| match part.callee() {
            Some(symbol) => self.0.contains(&symbol),
            None => part.is_on_data() && part.truth().is_none(),
        })
    }
}

/// The terms whose tag, fields or parts `term` asks for.
pub(super) fn inspected(term: Expr) -> impl Iterator<Item = Expr> {
    term.subterms().into_iter().filter_map(|part| match part.view() {
        View::Fst(whole) | View::Snd(whole) => Some(whole),
        View::Data(Role::Tag | Role::Field(..)) => Some(part.parts()[0]),
        _ => None,
    })
}
