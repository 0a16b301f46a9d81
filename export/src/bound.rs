//! What a first-order theorem promises at given inputs (spec, section 6).

use dlpcf_kernel::{Kernel, Term};
use num_bigint::BigUint;

use crate::error::counted;
use crate::notation::print;
use crate::stack::with_stack;
use crate::{Certificate, Error};

/// A recurrence that never returns uses up whatever it is given, and someone waits for the answer.
/// So the conditions get only this fraction of the limit on work.
const CONDITION_SHARE: u64 = 10;

/// A theorem at some inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The inputs meet every condition.
    Applies(Figures),
    /// The inputs make this condition false, so the theorem says nothing about them.
    Breaks(String),
}

/// What a run on the inputs is promised to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The least result.
    pub low: BigUint,
    /// The greatest result.
    pub high: BigUint,
    /// The most substitution steps.
    pub weight: BigUint,
    /// The most steps in all.
    pub steps: BigUint,
}

/// Why a theorem has no [`Bound`] at some inputs, with those of its [`Figures`] that did evaluate.
/// If there is any, the inputs meet every condition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The first failure.
    pub error: Error,
    /// The least result.
    pub low: Option<BigUint>,
    /// The greatest result.
    pub high: Option<BigUint>,
    /// The most substitution steps.
    pub weight: Option<BigUint>,
    /// The most steps in all.
    pub steps: Option<BigUint>,
}

impl From<Error> for Shortfall {
    fn from(error: Error) -> Shortfall {
        Shortfall { error, low: None, high: None, weight: None, steps: None }
    }
}

impl Certificate {
    /// Evaluates the theorem `name` at `args`, within the limits that it was checked under.
    pub fn bound(&mut self, name: &str, args: &[BigUint]) -> Result<Bound, Error> {
        self.bound_or_part(name, args).map_err(|shortfall| shortfall.error)
    }

    /// As [`Self::bound`], but a figure that does not evaluate leaves the others.
    pub fn bound_or_part(&mut self, name: &str, args: &[BigUint]) -> Result<Bound, Shortfall> {
        let theorem = &self.kernel.theorems()[self.position(name)?];
        let (judgement, promise) = (theorem.judgement().clone(), theorem.promise().cloned());
        let Some(promise) = promise else {
            let message = format!("`{name}` is not first-order, so it has no figures for a run");
            return Err(Error::usage(message).into());
        };
        let params = &judgement.scope.variables;
        if params.len() != args.len() {
            let (wanted, given) = (counted(params.len(), "argument"), args.len());
            return Err(Error::usage(format!("`{name}` takes {wanted}, not {given}")).into());
        }
        let values: Vec<_> = params.iter().copied().zip(args.iter().cloned()).collect();
        let (kernel, work) = (&mut self.kernel, self.limits.work);
        with_stack(self.limits, 0, move || {
            let conditions = &judgement.scope.constraints;
            if let Some(broken) = first_false(kernel, conditions, &values, work / CONDITION_SHARE)?
            {
                return Ok(Ok(Bound::Breaks(print(kernel, broken))));
            }
            // A figure that is out of reach uses up its work, so each has its own.
            let mut value = |index| {
                kernel.refuel(work);
                kernel.evaluate(index, &values).map_err(|cause| unevaluated(kernel, index, cause))
            };
            let (low, weight) = (value(promise.low), value(judgement.weight));
            let high = if promise.high == promise.low { low.clone() } else { value(promise.high) };
            Ok(figures(low, high, weight, &promise.size).map(Bound::Applies))
        })?
    }
}

type Figure = Result<BigUint, Error>;

fn figures(
    low: Figure,
    high: Figure,
    weight: Figure,
    size: &BigUint,
) -> Result<Figures, Shortfall> {
    let steps = weight.as_ref().map(|weight| size * (weight + 1u8)).map_err(Error::clone);
    let all = || {
        let (low, weight, high) = (low.clone()?, weight.clone()?, high.clone()?);
        Ok(Figures { low, high, weight, steps: steps.clone()? })
    };
    all().map_err(|error| {
        let [low, high, weight, steps] = [low, high, weight, steps].map(Result::ok);
        Shortfall { error, low, high, weight, steps }
    })
}

/// A false condition settles the matter even if another is undecided, so each has its own work.
fn first_false(
    kernel: &mut Kernel,
    conditions: &[Term],
    values: &[(Term, BigUint)],
    work: u64,
) -> Result<Option<Term>, Error> {
    let mut undecided = None;
    for &condition in conditions {
        kernel.refuel(work / conditions.len() as u64);
        match kernel.holds(condition, values) {
            Ok(true) => {}
            Ok(false) | Err(dlpcf_kernel::Error::Undefined(_)) => return Ok(Some(condition)),
            Err(cause) => undecided = undecided.or(Some((condition, cause))),
        }
    }
    undecided.map_or(Ok(None), |(condition, cause)| Err(unevaluated(kernel, condition, cause)))
}

fn unevaluated(kernel: &Kernel, term: Term, cause: dlpcf_kernel::Error) -> Error {
    let cause = Error::from(cause);
    Error::new(cause.kind(), format!("cannot evaluate this at these inputs: {}", cause.message()))
        .with_terms(vec![print(kernel, term)])
}
