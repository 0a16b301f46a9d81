//! Whether a symbol of the certificate means what its name does in the source.
//!
//! A theorem is true whatever its symbols are called. But a reader who sees `fib` or `f.cost` takes it
//! for the source's index function, or for the recurrence of the program.

use dlpcf_export::Certificate;
use dlpcf_export::notation::{self, print};
use dlpcf_kernel::{Kernel, Symbol};
use rustc_hash::FxHashSet;

use super::compare::Sides;
use super::{Audit, UncheckedKind, shown};
use crate::error::{Error, ErrorKind, quote};
use crate::shorten;
use crate::summaries::Routine;
use crate::workbench::{self, with_kernel};

/// The symbols that the theorems and the propositions reach, each once.
pub(super) fn reached(certificate: &Certificate) -> Vec<(String, Symbol)> {
    let mut seen = FxHashSet::default();
    let equations = certificate.theorems().iter().flat_map(|theorem| &theorem.equations);
    let equations = equations.chain(certificate.propositions().iter().flat_map(|it| &it.equations));
    let names = equations.map(|equation| &equation.name).filter(|&name| seen.insert(name));
    names.filter_map(|name| Some((name.clone(), certificate.kernel().symbol(name)?))).collect()
}

impl Audit<'_> {
    /// The recurrences that the certificate restates with proved closed forms, each with its symbol.
    pub(super) fn short_recurrences(&mut self, routines: &[Routine]) -> Vec<(Symbol, Symbol)> {
        if self.source.derivations().is_some() {
            return Vec::new();
        }
        let (theirs, matched) = (self.theirs, &mut self.matched);
        let pairs = shorten::recognise(theirs, routines, |own, other| {
            with_kernel(|ours| Sides { ours, theirs }.symbols((own.0, other), matched)).is_ok()
        });
        pairs.into_iter().map(|(own, other)| (own.0, other)).collect()
    }

    /// This comes last, since a claim may have matched a symbol under another name.
    pub(super) fn symbols(&mut self, reached: &[(String, Symbol)]) -> Result<(), Error> {
        let functions = self.source.functions().iter().zip(self.translator.functions.clone());
        for (function, ours) in functions.clone() {
            if let Some(theirs) = self.theirs.symbol(&function.name) {
                self.same_symbol(&function.name, ours.0, theirs).map_err(|message| {
                    self.source.error(ErrorKind::Rejected, function.span, message)
                })?;
            }
        }
        // Without data, `length` is a name like any other.
        let has_data = self.certificate.theorems().iter().any(|it| it.signature.is_some());
        for (name, theirs) in reached {
            let size = || has_data.then(|| self.translator.sizes.named(name))?;
            if let Some(ours) = workbench::Symbol::named(name).or_else(size) {
                self.same_symbol(name, ours.0, *theirs)
                    .map_err(|message| Error::new(ErrorKind::Rejected, message))?;
            }
        }
        let (our_matched, their_matched): (FxHashSet<_>, FxHashSet<_>) =
            self.matched.iter().copied().unzip();
        for (function, _) in functions.filter(|(_, ours)| !our_matched.contains(&ours.0)) {
            let reason = "not in the certificate";
            self.coverage.omit(UncheckedKind::IndexFunction, &function.name, reason);
        }
        for (name, _) in reached.iter().filter(|(_, theirs)| !their_matched.contains(theirs)) {
            let reason = "defined by the certificate alone";
            self.coverage.omit(UncheckedKind::Symbol, name, reason);
        }
        Ok(())
    }

    /// The error has the first two equations that differ, which may be those of a callee.
    fn same_symbol(&mut self, name: &str, ours: Symbol, theirs: Symbol) -> Result<(), String> {
        let outcome = with_kernel(|kernel| {
            Sides { ours: kernel, theirs: self.theirs }.symbols((ours, theirs), &mut self.matched)
        });
        outcome.map_err(|difference| {
            let equations = self.equations(difference.symbols.unwrap_or((ours, theirs)));
            format!("{} means something else: the certificate has {equations}", quote(name))
        })
    }

    /// `THEIRS where this has OURS`
    pub(super) fn equations(&self, (ours, theirs): (Symbol, Symbol)) -> String {
        let ours = with_kernel(|kernel| equation(kernel, ours));
        format!("{} where this has {ours}", equation(self.theirs, theirs))
    }
}

fn equation(kernel: &Kernel, symbol: Symbol) -> String {
    let name = notation::name(kernel.name(symbol));
    let Some(equation) = kernel.equation(symbol) else { return shown(&name) };
    let params = Vec::from_iter(equation.params.iter().map(|&param| print(kernel, param)));
    shown(&format!("{name}({}) = {}", params.join(", "), print(kernel, equation.body)))
}
