//! Evaluates the terms of a theorem at given values of its variables.

use dlpcf_kernel::{Kernel, Limits, Term};
use num_bigint::BigUint;

use crate::budget::Budget;
use crate::data::{Datum, Node, Sort, Types};
use crate::notation::Notation;
use crate::{Error, ErrorKind};

/// A recurrence that never returns uses up whatever it is given, and someone waits for the answer.
/// So the conditions get only this fraction of the limit on work.
const CONDITION_SHARE: u64 = 10;

/// The memory that is allowed for each part of a result that is data, with its digits.
const NODE_BYTES: u64 = 512;

/// The values of a theorem's variables.
pub(super) struct Inputs<'k> {
    kernel: &'k mut Kernel,
    notation: &'k Notation,
    limits: Limits,
    numbers: Vec<(Term, BigUint)>,
    /// The code of data is out of reach, so the index that builds it is substituted instead.
    indices: Vec<(Term, Term)>,
}

impl<'k> Inputs<'k> {
    /// An index that is to evaluate to data must have no free variable, so for `data_result`
    /// numbers are substituted too.
    pub(super) fn new(
        kernel: &'k mut Kernel,
        notation: &'k Notation,
        limits: Limits,
        params: &[Term],
        args: &[Datum],
        data_result: bool,
    ) -> Result<Inputs<'k>, Error> {
        let (mut numbers, mut indices) = (Vec::new(), Vec::new());
        kernel.refuel(limits.work);
        for (&param, arg) in params.iter().zip(args) {
            match arg.number() {
                Some(number) if !data_result => numbers.push((param, number.clone())),
                _ => indices.push((param, arg.to_index(kernel)?)),
            }
        }
        Ok(Inputs { kernel, notation, limits, numbers, indices })
    }

    /// `term` at the values that are substituted, with `work` to spend on it and what follows.
    fn instance(&mut self, term: Term, work: u64) -> dlpcf_kernel::Result<Term> {
        self.kernel.refuel(work);
        if self.indices.is_empty() { Ok(term) } else { self.kernel.substitute(term, &self.indices) }
    }

    /// A false condition settles the matter even if another is undecided, so each has its own work.
    pub(super) fn first_false(&mut self, conditions: &[Term]) -> Result<Option<Term>, Error> {
        let mut undecided = None;
        for &condition in conditions {
            let work = self.limits.work / CONDITION_SHARE / conditions.len() as u64;
            let instance = self.instance(condition, work);
            match instance.and_then(|fact| self.kernel.holds(fact, &self.numbers)) {
                Ok(true) => {}
                Ok(false) | Err(dlpcf_kernel::Error::Undefined(_)) => return Ok(Some(condition)),
                Err(cause) => undecided = undecided.or(Some((condition, cause))),
            }
        }
        undecided
            .map_or(Ok(None), |(condition, cause)| Err(self.unevaluated(condition, cause.into())))
    }

    /// A figure that is out of reach uses up its work, so each has all of it.
    pub(super) fn number(&mut self, index: Term) -> Result<BigUint, Error> {
        let instance = self.instance(index, self.limits.work);
        let value = instance.and_then(|instance| self.kernel.evaluate(instance, &self.numbers));
        value.map_err(|cause| self.unevaluated(index, cause.into()))
    }

    pub(super) fn datum(
        &mut self,
        index: Term,
        sort: &Sort,
        types: &Types,
    ) -> Result<Datum, Error> {
        if *sort == Sort::Nat {
            return self.number(index).map(Datum::from);
        }
        self.decoded(index, sort, types).map_err(|cause| self.unevaluated(index, cause))
    }

    fn decoded(&mut self, index: Term, sort: &Sort, types: &Types) -> Result<Datum, Error> {
        let instance = self.instance(index, self.limits.work)?;
        let (value, cells) = self.kernel.evaluate_data(instance)?;
        let most = usize::try_from(self.limits.memory / NODE_BYTES).unwrap_or(usize::MAX);
        let datum = Datum::decode(&value, &cells, sort, types, most).map_err(|cause| {
            Error::new(ErrorKind::Limit, format!("{cause}; --max-memory raises the limit"))
        })?;
        // A few cells can repeat a long name or a large number until nobody could print them all.
        let mut budget = Budget::new(&self.limits);
        for node in datum.nodes() {
            match node {
                Node::Number(number) => budget.decimal(number.bits())?,
                Node::Make(coding, at) => budget.hold(4 * coding.constructors()[*at].0.len())?,
                Node::Pair => {}
            }
        }
        Ok(datum)
    }

    fn unevaluated(&self, term: Term, cause: Error) -> Error {
        let message = format!("cannot evaluate this at these inputs: {}", cause.message());
        Error::new(cause.kind(), message).with_terms(vec![self.notation.print(self.kernel, term)])
    }
}
