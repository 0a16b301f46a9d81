//! Prints and hashes theorems and propositions, within a budget.

use std::collections::HashMap;
use std::sync::Arc;

use dlpcf_kernel::{Judgement, Kernel, LemmaId, Symbol, Term, Theorem};

use super::calls::{Calls, equation};
use super::statement_hash::Hashes;
use super::{Assumption, Equation, Promise, Proposition, Summary, growth};
use crate::Error;
use crate::budget::Budget;
use crate::data::{Signature, Sort, Types};
use crate::notation::{Notation, variable_name};

/// Summarises the theorems of one kernel, doing once what they share.
pub(crate) struct Summariser<'a> {
    kernel: &'a Kernel,
    notation: &'a Notation,
    budget: &'a mut Budget,
    calls: Calls,
    hashes: Hashes,
    growths: HashMap<Term, growth::Growth>,
    equations: HashMap<Symbol, Arc<Equation>>,
    assumptions: HashMap<LemmaId, Arc<Assumption>>,
}

impl<'a> Summariser<'a> {
    pub(crate) fn new(
        kernel: &'a Kernel,
        types: &Types,
        notation: &'a Notation,
        budget: &'a mut Budget,
    ) -> Result<Summariser<'a>, Error> {
        let (hashes, (calls, growths, equations, assumptions)) =
            (Hashes::new(types, budget)?, Default::default());
        Ok(Summariser { kernel, notation, budget, calls, hashes, growths, equations, assumptions })
    }

    /// A `signature` must have a sort other than `nat`.
    pub(crate) fn theorem(
        &mut self,
        theorem: &Theorem,
        signature: Option<Signature>,
    ) -> Result<Summary, Error> {
        let (kernel, judgement, ensures) = (self.kernel, theorem.judgement(), theorem.ensures());
        let conditions = ensures.map_or(&[][..], |ensures| &ensures.conditions);
        let terms =
            [&[judgement.ty, judgement.weight], &judgement.scope.constraints[..], conditions];
        let symbols = self.symbols(terms.concat(), theorem.assumptions())?;
        let assumptions = theorem.assumptions().iter().map(|&id| self.assumption(id));
        Ok(Summary {
            name: theorem.name().into(),
            assumptions: assumptions.collect::<Result<_, _>>()?,
            params: self.names(&judgement.scope.variables)?,
            requires: self.print_all(&judgement.scope.constraints)?,
            ty: self.print(judgement.ty)?,
            weight: self.print(judgement.weight)?,
            growth: self.growth(judgement, signature.as_ref())?,
            promise: theorem.promise().map(|promise| self.promise(promise)).transpose()?,
            ensures: self.print_all(conditions)?,
            result: self.names(ensures.map(|ensures| ensures.result).as_slice())?.pop(),
            equations: symbols.into_iter().map(|f| self.equation(f)).collect::<Result<_, _>>()?,
            statement: self.hashes.theorem(kernel, self.budget, theorem, signature.as_ref())?,
            signature,
        })
    }

    pub(crate) fn proposition(&mut self, id: LemmaId) -> Result<Proposition, Error> {
        let (lemma, assumptions) = (self.kernel.lemma(id), self.kernel.assumptions(id));
        let terms = [&lemma.conclusions[..], &lemma.hypotheses].concat();
        let symbols = self.symbols(terms, &assumptions)?;
        let assumptions = assumptions.iter().map(|&id| self.assumption(id));
        Ok(Proposition {
            name: lemma.name.clone(),
            lemma: id,
            assumptions: assumptions.collect::<Result<_, _>>()?,
            params: self.names(&lemma.variables)?,
            requires: self.print_all(&lemma.hypotheses)?,
            shows: self.print_all(&lemma.conclusions)?,
            equations: symbols.into_iter().map(|f| self.equation(f)).collect::<Result<_, _>>()?,
            statement: self.hashes.proposition(self.kernel, self.budget, id)?,
        })
    }

    /// The symbols that the terms and the assumptions of a statement reach, with their blocks hashed.
    fn symbols(
        &mut self,
        mut terms: Vec<Term>,
        assumptions: &[LemmaId],
    ) -> Result<Vec<Symbol>, Error> {
        let kernel = self.kernel;
        for lemma in assumptions.iter().map(|&id| kernel.lemma(id)) {
            terms.extend(lemma.hypotheses.iter().chain(&lemma.conclusions));
        }
        let symbols = self.calls.reached(kernel, self.budget, &terms)?;
        let new = symbols.iter().copied().filter(|&symbol| !self.hashes.has_block(symbol));
        for block in self.calls.blocks(new) {
            self.hashes.add_block(kernel, self.budget, block)?;
        }
        self.budget.hold(512 + 8 * (symbols.len() + assumptions.len()))?;
        Ok(symbols)
    }

    fn growth(
        &mut self,
        judgement: &Judgement,
        signature: Option<&Signature>,
    ) -> Result<Option<String>, Error> {
        let Some(Signature { arguments, .. }) = signature else {
            return Ok(growth::describe(self.kernel, judgement.weight, &mut self.growths));
        };
        // A variable that is data here may be a number in the next theorem, so nothing is shared.
        let data = judgement.scope.variables.iter().zip(arguments).filter(|it| *it.1 != Sort::Nat);
        let (class, unknowns, terms) =
            growth::describe_in_sizes(self.kernel, judgement.weight, data.map(|it| *it.0));
        self.budget.work(8 * terms)?;
        let Some(class) = class else { return Ok(None) };
        Ok(Some(match &self.print_all(&unknowns)?[..] {
            [] => class,
            [only] => format!("{class} in {only}"),
            [others @ .., last] => format!("{class} in {} and {last}", others.join(", ")),
        }))
    }

    fn promise(&mut self, promise: &dlpcf_kernel::Promise) -> Result<Promise, Error> {
        self.budget.decimal(promise.size.bits())?;
        let (low, high) = (self.print(promise.low)?, self.print(promise.high)?);
        Ok(Promise { low, high, exact: promise.low == promise.high, size: promise.size.clone() })
    }

    pub(crate) fn assumption(&mut self, id: LemmaId) -> Result<Arc<Assumption>, Error> {
        if let Some(known) = self.assumptions.get(&id) {
            return Ok(known.clone());
        }
        let lemma = self.kernel.lemma(id);
        let assumption = Arc::new(Assumption {
            name: lemma.name.clone(),
            variables: self.names(&lemma.variables)?,
            hypotheses: self.print_all(&lemma.hypotheses)?,
            conclusions: self.print_all(&lemma.conclusions)?,
        });
        self.assumptions.insert(id, assumption.clone());
        Ok(assumption)
    }

    fn equation(&mut self, symbol: Symbol) -> Result<Arc<Equation>, Error> {
        if let Some(known) = self.equations.get(&symbol) {
            return Ok(known.clone());
        }
        let dlpcf_kernel::Equation { params, body } = equation(self.kernel, symbol)?;
        let (params, body) = (self.names(params)?, self.print(*body)?);
        let (name, notation) = (self.kernel.name(symbol), self.notation);
        let listed = params.iter().map(|param| notation.variable(dlpcf_kernel::Sort::Index, param));
        let call = format!("{}({})", notation.symbol(name), Vec::from_iter(listed).join(", "));
        let printed =
            Arc::new(Equation { name: name.into(), params, body, call: self.charge(call)? });
        self.equations.insert(symbol, printed.clone());
        Ok(printed)
    }

    fn names(&mut self, variables: &[Term]) -> Result<Vec<String>, Error> {
        variables.iter().map(|&x| self.charge(variable_name(self.kernel, x).into())).collect()
    }

    fn print_all(&mut self, terms: &[Term]) -> Result<Vec<String>, Error> {
        terms.iter().map(|&term| self.print(term)).collect()
    }

    fn print(&mut self, term: Term) -> Result<String, Error> {
        let (text, parts) = self.notation.print_counting(self.kernel, term, &[]);
        self.budget.work(16 * parts)?;
        self.charge(text)
    }

    /// One term's text is bounded, but a short file can ask for many.
    fn charge(&mut self, text: String) -> Result<String, Error> {
        self.budget.work(4 * text.len())?;
        self.budget.hold(48 + text.capacity())?;
        Ok(text)
    }
}
