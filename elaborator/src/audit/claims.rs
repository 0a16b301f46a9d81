//! Whether the claims of a source are among the theorems, and the theorems' assumptions in the source.

use std::collections::BTreeMap;

use dlpcf_export::notation::print;
use dlpcf_kernel::{Kernel, Lemma, Symbol, Term, Theorem};

use super::compare::{Difference, Sides};
use super::shown;
use crate::error::{Error, ErrorKind, counted, quote};
use crate::prover::Statement;
use crate::syntax::{Claim, Condition, Returns, Span};
use crate::translate::Translator;
use crate::workbench::{Expr, with_kernel};

pub(super) struct Claims<'a> {
    pub translator: Translator<'a>,
    pub theirs: &'a Kernel,
}

impl Claims<'_> {
    /// `theorems` are those about the claim's definition, and one of them must say what it does.
    pub fn among<'t>(
        &self,
        claim: &Claim,
        theorems: impl Iterator<Item = &'t Theorem>,
    ) -> Result<(), Error> {
        let source = self.translator.source;
        let name = quote(&source.definition(claim.def).name);
        let mut cause = (claim.span, "the certificate has no theorem about it".to_owned());
        for theorem in theorems {
            match self.difference(claim, theorem)? {
                Some(difference) => cause = difference,
                None => return Ok(()),
            }
        }
        let message = format!("the claim on {name} is not among the theorems: {}", cause.1);
        Err(source.error(ErrorKind::Rejected, cause.0, message))
    }

    /// The place and the cause of the first difference.
    fn difference(
        &self,
        claim: &Claim,
        theorem: &Theorem,
    ) -> Result<Option<(Span, String)>, Error> {
        let (source, stated) = (self.translator.source, self.translator.claim(claim)?);
        let (judgement, params) = (theorem.judgement(), Expr::terms(&stated.params));
        let (variables, conditions) = (&judgement.scope.variables, &judgement.scope.constraints);
        let text = |term| print(self.theirs, term);
        let Some(promise) = theorem.promise().filter(|_| variables.len() == params.len()) else {
            let (calls, ty) = (counted(params.len(), "argument"), shown(&text(judgement.ty)));
            let cause =
                format!("the theorem is not about all calls with {calls}, but has type {ty}");
            return Ok(Some((claim.span, cause)));
        };
        let differs = |pairs: &[(Term, Term)]| {
            with_kernel(|ours| {
                Sides { ours, theirs: self.theirs }.compare([&params, variables], pairs)
            })
            .err()
        };
        // The theorem may name its variables otherwise, and then its terms need their names.
        let names = Vec::from_iter(variables.iter().map(|&variable| text(variable)));
        let subject = match names == claim.params {
            true => "the theorem".to_owned(),
            false => format!("the theorem, for {},", names.join(", ")),
        };
        let explain = |difference: Option<Difference>, otherwise: String| match difference
            .and_then(|difference| difference.symbols)
        {
            Some((ours, theirs)) => {
                let ours = with_kernel(|kernel| equation(kernel, ours));
                format!("the theorem has {} where this has {ours}", equation(self.theirs, theirs))
            }
            None => format!("{subject} {otherwise}"),
        };

        for &condition in conditions {
            let differences = stated.requires.iter().map(|ours| differs(&[(ours.0, condition)]));
            if let Some(differences) = differences.collect::<Option<Vec<_>>>() {
                let nearest = differences.into_iter().find(|it| it.symbols.is_some());
                let cause = explain(nearest, format!("holds only if {}", shown(&text(condition))));
                return Ok(Some((claim.span, cause)));
            }
        }
        for (ours, written) in stated.requires.iter().zip(&claim.requires) {
            if conditions.iter().all(|&condition| differs(&[(ours.0, condition)]).is_some()) {
                let span = match *written {
                    Condition::Compare(comparison) => comparison.span,
                    Condition::Defined(index) => source.index_span(index),
                };
                return Ok(Some((span, "the theorem lacks this condition".into())));
            }
        }
        if let (Some([low, high]), Some(Returns::Exactly(first) | Returns::Between(first, _))) =
            (stated.returns, claim.returns)
            && let difference @ Some(_) = differs(&[(low.0, promise.low), (high.0, promise.high)])
        {
            let mut range = text(promise.low);
            if promise.high != promise.low {
                range += &format!(" .. {}", text(promise.high));
            }
            let cause = explain(difference, format!("returns {}", shown(&range)));
            return Ok(Some((source.index_span(first), cause)));
        }
        if let (Some(costs), Some(written)) = (stated.costs, claim.costs)
            && let difference @ Some(_) = differs(&[(costs.0, judgement.weight)])
        {
            let cause = explain(difference, format!("costs {}", shown(&text(judgement.weight))));
            return Ok(Some((source.index_span(written), cause)));
        }
        Ok(None)
    }

    /// A false assumption proves anything, so a certificate may make only those of the source.
    pub fn assumptions(&self) -> Result<(), Error> {
        let theorems = self.theirs.theorems().iter().rev();
        let made: BTreeMap<_, _> = theorems
            .flat_map(|it| it.assumptions().iter().map(move |&id| (id, it.name())))
            .collect();
        if made.is_empty() {
            return Ok(());
        }
        let items = self.translator.source.lemmas().iter().filter(|lemma| lemma.assumed);
        let allowed =
            items.map(|it| self.translator.statement(it)).collect::<Result<Vec<_>, _>>()?;
        for (id, theorem) in made {
            let lemma = self.theirs.lemma(id);
            if !allowed.iter().any(|statement| self.states(statement, lemma)) {
                let (theorem, name) = (quote(theorem), quote(&lemma.name));
                let message =
                    format!("theorem {theorem} assumes {name}, and no `assume` item says that");
                return Err(Error::new(ErrorKind::Rejected, message));
            }
        }
        Ok(())
    }

    fn states(&self, ours: &Statement, theirs: &Lemma) -> bool {
        let shape = [&ours.variables, &ours.hypotheses, &ours.conclusions].map(Vec::len);
        let facts = ours.hypotheses.iter().chain(&ours.conclusions).map(|fact| fact.0);
        let pairs =
            Vec::from_iter(facts.zip(theirs.hypotheses.iter().chain(&theirs.conclusions).copied()));
        let variables = [&Expr::terms(&ours.variables)[..], &theirs.variables];
        shape == [&theirs.variables, &theirs.hypotheses, &theirs.conclusions].map(Vec::len)
            && with_kernel(|ours| Sides { ours, theirs: self.theirs }.compare(variables, &pairs))
                .is_ok()
    }
}

fn equation(kernel: &Kernel, symbol: Symbol) -> String {
    let Some(equation) = kernel.equation(symbol) else { return quote(kernel.name(symbol)) };
    let params = Vec::from_iter(equation.params.iter().map(|&param| print(kernel, param)));
    shown(&format!(
        "{}({}) = {}",
        kernel.name(symbol),
        params.join(", "),
        print(kernel, equation.body)
    ))
}
