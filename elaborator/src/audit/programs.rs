//! Whether a theorem is about the definition of its name, and which definitions that covers.

use dlpcf_export::notation::print_under;
use dlpcf_kernel::{Kernel, Theorem};
use rustc_hash::{FxHashMap, FxHashSet};

use super::compare::{Difference, Matched, Sides};
use super::{Audit, UncheckedKind, shown};
use crate::error::{Error, ErrorKind, quote};
use crate::simple::Source;
use crate::summaries::Summaries;
use crate::syntax::{DefId, Term, TermId};
use crate::workbench::{Programs, session, with_kernel};

/// What a theorem on each definition is called, by position. Those that a later one hides are
/// `NAME.hidden`, `NAME.hidden2` and so on.
pub(super) fn theorem_names(source: &Source) -> Vec<String> {
    let mut counts = FxHashMap::default();
    let names = source.definitions().map(|(_, it)| {
        match *counts.entry(&it.name).and_modify(|count| *count += 1).or_insert(1) {
            _ if !it.shadowed => it.name.clone(),
            1 => format!("{}.hidden", it.name),
            count => format!("{}.hidden{count}", it.name),
        }
    });
    names.collect()
}

/// For each theorem, the definition that it is about. A theorem that is named after a derivation
/// needs none, and its program is compared with the conclusion.
pub(super) fn subjects(programs: &Programs, theirs: &Kernel) -> Result<Vec<Option<DefId>>, Error> {
    let source = programs.source;
    let defs = source.definitions().map(|(def, _)| def);
    let named: FxHashMap<_, _> = theorem_names(source).into_iter().zip(defs).collect();
    let derived: FxHashSet<_> =
        source.derivations().unwrap_or_default().iter().map(|it| &*it.name).collect();
    let subject = |theorem: &Theorem| {
        let name = theorem.name();
        let def = match named.get(name) {
            Some(&def) => Ok(def),
            None if derived.contains(name) => return Ok(None),
            None => source.lookup(name).map_err(|unknown| {
                let (name, unknown) = (quote(name), unknown.message());
                let cause = format!("the certificate has a theorem {name}, but {unknown}");
                Error::new(ErrorKind::Rejected, cause)
            }),
        };
        let compared = |def| compare(programs, def, theirs, theorem).map(|()| Some(def));
        def.and_then(compared)
            .or_else(|error| renumbered(source, name).map_or(Err(error), compared))
    };
    theirs.theorems().iter().map(subject).collect()
}

/// The hidden definition whose theorem `certify` calls `name`. The theorem is named after its
/// recurrences, and those get another number if their name is taken.
fn renumbered(source: &Source, name: &str) -> Option<DefId> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix(".hidden")?;
    let namesakes = source.definitions().filter(|(_, it)| it.name == stem);
    let namesakes = Vec::from_iter(namesakes.map(|(def, _)| def));
    let found = session(|| {
        let summaries = Summaries::new(source, source.needed_with(&namesakes));
        let is_named = |&def: &DefId| summaries.root(def).is_ok_and(|it| it.routine.name == name);
        Ok(namesakes.iter().copied().find(is_named))
    });
    found.ok().flatten()
}

impl Audit<'_> {
    /// Notes each definition that no theorem's program holds. One that `certify` gives a theorem is
    /// noted too if it has none, since nothing is then proved about it.
    pub(super) fn definitions(&mut self) {
        let source = self.source;
        let about: FxHashSet<_> = self.subjects.iter().flatten().copied().collect();
        let theorems: FxHashSet<_> = self.theirs.theorems().iter().map(Theorem::name).collect();
        let derived = source.derivations().unwrap_or_default().iter();
        let derived = derived.filter(|it| theorems.contains(&*it.name));
        let programs = about.iter().map(|&def| source.definition(def).term);
        let programs = programs.chain(derived.filter_map(|it| it.terms.last().copied()));
        let compared = written_nodes(source, programs.collect());
        let expected: FxHashSet<_> = source.own_on_numbers().collect();
        for (def, definition) in source.definitions().filter(|(def, _)| !about.contains(def)) {
            let reason = match compared.contains(&source.origin(definition.term)) {
                false => "no theorem",
                true if expected.contains(&def) => "no theorem, except as part of another program",
                true => continue,
            };
            self.coverage.omit_about(UncheckedKind::Definition, def, reason);
        }
    }
}

/// The nodes, as written, that these terms stand for. A member of a `let rec .. and ..` is among them
/// only if it is called.
fn written_nodes(source: &Source, mut pending: Vec<TermId>) -> FxHashSet<TermId> {
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        match source.term(id) {
            _ if !seen.insert(id) => {}
            &Term::Def(def) => pending.push(source.definition(def).term),
            term => pending.extend(term.parts()),
        }
    }
    seen.into_iter().map(|id| source.origin(id)).collect()
}

fn compare(
    programs: &Programs,
    def: DefId,
    theirs: &Kernel,
    theorem: &Theorem,
) -> Result<(), Error> {
    let source = programs.source;
    let mut place = source.definition(def).term;
    let pair = (programs.term(place).0, theorem.judgement().program);
    let outcome = with_kernel(|ours| {
        Sides { ours, theirs }.compare([&[], &[]], &[pair], &mut Matched::default())
    });
    let Err(Difference { path, found, .. }) = outcome else { return Ok(()) };
    let mut binders = Vec::new();
    for &position in path.iter().rev() {
        let term = source.term(source.unfold(place));
        if let Term::Lam(var, _) | Term::Fix(var, _) = *term {
            binders.push(source.var_name(var));
        }
        place = term.parts()[position];
    }
    let found = found.unwrap_or(pair.1);
    let (name, found) = (quote(theorem.name()), shown(&print_under(theirs, found, &binders)));
    let message = format!("theorem {name} is about another program, which has {found} here");
    Err(source.error(ErrorKind::Rejected, source.span(place), message))
}
