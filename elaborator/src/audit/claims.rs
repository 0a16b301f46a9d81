//! Whether the claims of a source are among the theorems.

use dlpcf_kernel::{Symbol, Theorem};
use rustc_hash::FxHashMap;

use super::compare::Unmatched;
use super::{Audit, UncheckedKind, shown};
use crate::error::{Error, ErrorKind, counted, quote};
use crate::syntax::{Claim, Returns, Span};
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
        let notation = self.certificate.notation();
        let text = |term| notation.print(theirs, term);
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
                let span = source.condition_span(claim.requires[at]);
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
        if let Some(&first) = claim.ensures.first() {
            let Some(ensures) = theorem.ensures() else {
                return Ok(Some((
                    source.condition_span(first),
                    "the theorem ensures nothing".into(),
                )));
            };
            let [own, other] = [(variables[0], stated.result.0), (variables[1], ensures.result)]
                .map(|(variables, result)| [variables, &[result]].concat());
            let ours = Expr::terms(&stated.ensures);
            match self.same_conditions([&own, &other], &ours, &ensures.conditions) {
                Ok(()) => {}
                Err(Unmatched::Theirs(condition, symbols)) => {
                    let cause =
                        explain(self, symbols, format!("ensures {}", shown(&text(condition))));
                    return Ok(Some((source.condition_span(first), cause)));
                }
                Err(Unmatched::Ours(at)) => {
                    let span = source.condition_span(claim.ensures[at]);
                    return Ok(Some((span, "the theorem does not ensure this".into())));
                }
            }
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
}
