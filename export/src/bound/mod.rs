//! What a first-order theorem promises at given inputs (spec, section 6).

mod inputs;

use dlpcf_kernel::{Judgement, Promise};
use num_bigint::BigUint;

use self::inputs::Inputs;
use crate::data::{Datum, Signature, Sort};
use crate::error::counted;
use crate::stack::with_stack;
use crate::{Certificate, Error, Summary};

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

/// A theorem at some values, which may be data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// The values, one for each parameter.
    pub arguments: Vec<Datum>,
    /// What is promised, or else a condition that the values make false.
    pub promise: Result<Outlook, String>,
}

/// What a run on some values is promised to do. Each figure evaluates, or fails to, by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlook {
    /// The least result. For data it is the result.
    pub low: Result<Datum, Error>,
    /// The greatest result. For data it is the result.
    pub high: Result<Datum, Error>,
    /// The most substitution steps.
    pub weight: Result<BigUint, Error>,
    /// The most steps in all.
    pub steps: Result<BigUint, Error>,
}

impl Outlook {
    /// The first failure, if a figure did not evaluate.
    pub fn error(&self) -> Option<&Error> {
        self.low.as_ref().err().or(self.weight.as_ref().err()).or(self.high.as_ref().err())
    }
}

impl Certificate {
    /// Evaluates the theorem `name` at `args`, within the limits that it was checked under. Where
    /// its signature has data, arguments and results are codes: see [`Self::instance`].
    pub fn bound(&mut self, name: &str, args: &[BigUint]) -> Result<Bound, Error> {
        self.bound_or_part(name, args).map_err(|shortfall| shortfall.error)
    }

    /// As [`Self::bound`], but a figure that does not evaluate leaves the others.
    pub fn bound_or_part(&mut self, name: &str, args: &[BigUint]) -> Result<Bound, Shortfall> {
        let theorem = self.first_order(name, args.len())?;
        let args = Vec::from_iter(args.iter().cloned().map(Datum::from));
        let outlook = match self.outlook(theorem, &args, &Sort::Nat)? {
            Ok(outlook) => outlook,
            Err(condition) => return Ok(Bound::Breaks(condition)),
        };
        let error = outlook.error().cloned();
        let [low, high] = [outlook.low, outlook.high].map(|end| end.ok()?.number().cloned());
        match (error, [low, high, outlook.weight.ok(), outlook.steps.ok()]) {
            (Some(error), [low, high, weight, steps]) => {
                Err(Shortfall { error, low, high, weight, steps })
            }
            (None, [Some(low), Some(high), Some(weight), Some(steps)]) => {
                Ok(Bound::Applies(Figures { low, high, weight, steps }))
            }
            (None, _) => unreachable!("a figure at `nat` is a number or an error"),
        }
    }

    /// Evaluates the theorem `name` at values of the sorts of its signature, each as a source writes
    /// it. Data that is passed stays in the kernel, and counts against its limit on memory.
    ///
    /// ```
    /// let bytes = std::fs::read("tests/data/lists.cert")?;
    /// let mut certificate = dlpcf_export::check(&bytes, &Default::default())?;
    /// let outlook = certificate.instance("push", &["3", "[1; 2]"])?.promise?;
    /// assert_eq!(outlook.low?.to_string(), "[3; 1; 2]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn instance(&mut self, name: &str, args: &[impl AsRef<str>]) -> Result<Instance, Error> {
        let theorem = self.first_order(name, args.len())?;
        let Summary { params, signature, .. } = &self.theorems()[theorem.position];
        let signature = signature.clone().unwrap_or_else(|| Signature::on_numbers(args.len()));
        let mut arguments = Vec::new();
        for ((text, sort), param) in args.iter().zip(&signature.arguments).zip(params) {
            let wrong = |cause| Error::usage(format!("for `{param}` of `{name}`, {cause}"));
            arguments.push(Datum::parse(text.as_ref(), sort, self.types()).map_err(wrong)?);
        }
        Ok(Instance { promise: self.outlook(theorem, &arguments, &signature.result)?, arguments })
    }

    /// The theorem `name`, provided that it is first-order and takes so many arguments.
    fn first_order(&self, name: &str, given: usize) -> Result<FirstOrder, Error> {
        let position = self.position(name)?;
        let theorem = &self.kernel.theorems()[position];
        let Some(promise) = theorem.promise().cloned() else {
            let message = format!("`{name}` is not first-order, so it has no figures for a run");
            return Err(Error::usage(message));
        };
        let judgement = theorem.judgement().clone();
        if judgement.scope.variables.len() != given {
            let wanted = counted(judgement.scope.variables.len(), "argument");
            return Err(Error::usage(format!("`{name}` takes {wanted}, not {given}")));
        }
        Ok(FirstOrder { position, judgement, promise })
    }

    fn outlook(
        &mut self,
        FirstOrder { judgement, promise, .. }: FirstOrder,
        args: &[Datum],
        result: &Sort,
    ) -> Result<Result<Outlook, String>, Error> {
        let Certificate { kernel, limits, types, notation, .. } = self;
        with_stack(*limits, 0, || {
            let params = &judgement.scope.variables;
            let mut inputs =
                Inputs::new(kernel, notation, *limits, params, args, *result != Sort::Nat)?;
            if let Some(broken) = inputs.first_false(&judgement.scope.constraints)? {
                return Ok(Err(notation.print(kernel, broken)));
            }
            let (low, weight) =
                (inputs.datum(promise.low, result, types), inputs.number(judgement.weight));
            let high = match promise.high == promise.low {
                true => low.clone(),
                false => inputs.datum(promise.high, result, types),
            };
            let steps = weight.clone().map(|weight| &promise.size * (weight + 1u8));
            Ok(Ok(Outlook { low, high, weight, steps }))
        })
    }
}

struct FirstOrder {
    /// Among the theorems.
    position: usize,
    judgement: Judgement,
    promise: Promise,
}
