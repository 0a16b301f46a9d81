//! Recognises the short recurrences of a certificate, for the audit.

use std::collections::BTreeMap;

use dlpcf_kernel::Kernel;
use rustc_hash::FxHashMap;

use super::witness::witnessed;
use super::{Simplifier, Twins, raw_name};
use crate::summaries::Routine;
use crate::workbench::{Symbol, define};

/// The symbols of `routines` that `theirs` has a short form of, each with that form. A short form
/// has the value of the raw one wherever that is defined.
///
/// This makes the twins again, from the closed forms that `theirs` has witnesses of. `alike` says
/// whether a symbol of ours has the equations of one of theirs.
pub(crate) fn recognise(
    theirs: &Kernel,
    routines: &[Routine],
    mut alike: impl FnMut(Symbol, dlpcf_kernel::Symbol) -> bool,
) -> Vec<(Symbol, dlpcf_kernel::Symbol)> {
    let (mut forms, mut shortened, mut symbols) =
        (FxHashMap::default(), Vec::new(), BTreeMap::new());
    for symbol in routines.iter().flat_map(Routine::symbols) {
        let form = witnessed(theirs, symbol).filter(|&(subject, _)| alike(symbol, subject));
        forms.extend(form.map(|(_, form)| (symbol, form)));
        let short = theirs.symbol(&raw_name(symbol)).and(theirs.symbol(&symbol.name()));
        if let Some((short, equation)) = short.zip(symbol.equation()) {
            symbols.insert(symbol, Symbol::declare(&raw_name(symbol), symbol.arity()));
            shortened.push((symbol, short, equation));
        }
    }
    let twins = Twins { symbols, ..Twins::default() };
    let simplifier = Simplifier::new(|symbol| forms.get(&symbol).cloned());
    let equations = shortened.iter().map(|(symbol, _, (params, body))| {
        (twins.of(*symbol), params.clone(), twins.renamed(simplifier.simplified(*body)))
    });
    define(&Vec::from_iter(equations));
    let pairs = shortened.into_iter().map(|(symbol, short, _)| (symbol, short));
    pairs.filter(|&(symbol, short)| alike(twins.of(symbol), short)).collect()
}
