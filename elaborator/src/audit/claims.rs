//! Whether the claims of a source are among the theorems, and the theorems' assumptions in the source.

use std::collections::BTreeMap;

use dlpcf_export::notation::print;
use dlpcf_kernel::{Lemma, Symbol, Theorem};
use rustc_hash::FxHashMap;

use super::compare::Unmatched;
use super::{Audit, UncheckedKind, shown};
use crate::error::{Error, ErrorKind, counted, quote};
use crate::prover::Statement;
use crate::syntax::{Claim, Condition, Returns, Span};
use crate::workbench::Expr;

impl Audit<'_> {
    pub(super) fn claims(&mut self) -> Result<(), Error> {
        let source = self.source;
        let theorems = self.subjects.iter().zip(self.theirs.theorems());
        let about: FxHashMap<_, _> = theorems.filter_map(|(&def, it)| Some((def?, it))).collect();
        for claim in source.claims() {
            let difference = match about.get(&claim.def) {
                Some(theorem) => self.difference(claim, theorem)?,
                None => Some((claim.span, "the certificate has no theorem about it".to_owned())),
            };
            // `certify` states an imported claim only in a theorem on its definition, and not from a
            // derivation.
            let is_due = !claim.imported
                || (about.contains_key(&claim.def) && source.derivations().is_none());
            match difference {
                Some((span, cause)) if is_due => {
                    let name = quote(&source.definition(claim.def).name);
                    let message = format!("the claim on {name} is not among the theorems: {cause}");
                    return Err(source.error(ErrorKind::Rejected, span, message));
                }
                Some(_) => {
                    let reason = "imported, and not among the theorems";
                    self.coverage.omit_about(UncheckedKind::Claim, claim.def, reason);
                }
                None if !claim.decreases.is_empty() => {
                    let reason = "`decreases` is no part of a theorem";
                    self.coverage.omit_about(UncheckedKind::Hint, claim.def, reason);
                }
                None => {}
            }
        }
        Ok(())
    }

    /// The place and the cause of the first difference.
    fn difference(
        &mut self,
        claim: &Claim,
        theorem: &Theorem,
    ) -> Result<Option<(Span, String)>, Error> {
        let (source, theirs, stated) = (self.source, self.theirs, self.translator.claim(claim)?);
        let (judgement, params) = (theorem.judgement(), Expr::terms(&stated.params));
        let (variables, conditions) = (&judgement.scope.variables, &judgement.scope.constraints);
        let text = |term| print(theirs, term);
        let Some(promise) = theorem.promise().filter(|_| variables.len() == params.len()) else {
            let (calls, ty) = (counted(params.len(), "argument"), shown(&text(judgement.ty)));
            let cause =
                format!("the theorem is not about all calls with {calls}, but has type {ty}");
            return Ok(Some((claim.span, cause)));
        };
        // The theorem may name its variables otherwise, and then its terms need their names.
        let names = Vec::from_iter(variables.iter().map(|&variable| text(variable)));
        let subject = match names == claim.params {
            true => "the theorem".to_owned(),
            false => format!("the theorem, for {},", names.join(", ")),
        };
        let explain =
            |audit: &Self, symbols: Option<(Symbol, Symbol)>, otherwise: String| match symbols {
                Some(pair) => format!("the theorem has {}", audit.equations(pair)),
                None => format!("{subject} {otherwise}"),
            };

        let variables = [&params[..], variables];
        match self.same_conditions(variables, &Expr::terms(&stated.requires), conditions) {
            Ok(()) => {}
            Err(Unmatched::Theirs(condition, symbols)) => {
                let otherwise = format!("holds only if {}", shown(&text(condition)));
                return Ok(Some((claim.span, explain(self, symbols, otherwise))));
            }
            Err(Unmatched::Ours(at)) => {
                let span = match claim.requires[at] {
                    Condition::Compare(comparison) => comparison.span,
                    Condition::Defined(index) => source.index_span(index),
                };
                return Ok(Some((span, "the theorem lacks this condition".into())));
            }
        }
        if let (Some([low, high]), Some(Returns::Exactly(first) | Returns::Between(first, _))) =
            (stated.returns, claim.returns)
            && let Err(difference) =
                self.compare(variables, &[(low.0, promise.low), (high.0, promise.high)])
        {
            let mut range = text(promise.low);
            if promise.high != promise.low {
                range += &format!(" .. {}", text(promise.high));
            }
            let cause = explain(self, difference.symbols, format!("returns {}", shown(&range)));
            return Ok(Some((source.index_span(first), cause)));
        }
        if let (Some(costs), Some(written)) = (stated.costs, claim.costs)
            && let Err(difference) = self.compare(variables, &[(costs.0, judgement.weight)])
        {
            let otherwise = format!("costs {}", shown(&text(judgement.weight)));
            let cause = explain(self, difference.symbols, otherwise);
            return Ok(Some((source.index_span(written), cause)));
        }
        Ok(None)
    }

    /// A false assumption proves anything, so a certificate may make only those of the source.
    pub(super) fn lemmas(&mut self) -> Result<(), Error> {
        let (source, theirs) = (self.source, self.theirs);
        let theorems = theirs.theorems().iter().rev();
        let made: BTreeMap<_, _> = theorems
            .flat_map(|it| it.assumptions().iter().map(move |&id| (id, it.name())))
            .collect();
        let mut relied_on = vec![false; source.lemmas().len()];
        for (id, theorem) in made {
            let (lemma, mut allowed, mut namesake) = (theirs.lemma(id), false, None);
            for (item, relied_on) in source.lemmas().iter().zip(&mut relied_on) {
                if item.assumed && self.states(&self.translator.statement(item)?, lemma) {
                    (allowed, *relied_on) = (true, true);
                } else if item.name == lemma.name {
                    namesake = Some(item);
                }
            }
            let assumes = format!("theorem {} assumes {}", quote(theorem), quote(&lemma.name));
            if !allowed {
                let message = format!("{assumes}, and no `assume` item says that");
                return Err(Error::new(ErrorKind::Rejected, message));
            }
            if let Some(item) = namesake {
                let message = format!("{assumes}, which is not this item but another one");
                return Err(source.error(ErrorKind::Rejected, item.span, message));
            }
        }
        for (item, _) in source.lemmas().iter().zip(relied_on).filter(|(_, relied_on)| !relied_on) {
            let (kind, reason) = match item.assumed {
                true => (UncheckedKind::Assumption, "not used by any theorem"),
                false => (UncheckedKind::Lemma, "a certificate does not state the file's lemmas"),
            };
            self.coverage.omit(kind, &item.name, reason);
        }
        Ok(())
    }

    fn states(&mut self, ours: &Statement, theirs: &Lemma) -> bool {
        let shape = [&ours.variables, &ours.hypotheses, &ours.conclusions].map(Vec::len);
        let facts = ours.hypotheses.iter().chain(&ours.conclusions).map(|fact| fact.0);
        let pairs =
            Vec::from_iter(facts.zip(theirs.hypotheses.iter().chain(&theirs.conclusions).copied()));
        let variables = [&Expr::terms(&ours.variables)[..], &theirs.variables];
        shape == [&theirs.variables, &theirs.hypotheses, &theirs.conclusions].map(Vec::len)
            && self.compare(variables, &pairs).is_ok()
    }
}
