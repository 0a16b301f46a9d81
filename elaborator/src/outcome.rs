//! What a certification ends with: a certificate, or the reasons why there is none.

use dlpcf_export::data::Datum;
use num_bigint::BigUint;

use crate::error::Error;

/// How the figures of a theorem relate to the runs of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The result and the weight are those of the run.
    Exact,
    /// The result is that of the run, and the weight may be greater.
    UpperBound,
    /// They are what the source claims.
    Claimed,
}

/// A certificate, with what it does not say itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// The certificate. Check it with `dlpcf_export::check` before you rely on it.
    pub text: String,
    /// Its theorems, in the same order.
    pub theorems: Vec<Theorem>,
    /// The definitions that have no theorem.
    pub omissions: Vec<Omission>,
}

/// A theorem of a certificate. What it says is in the certificate itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theorem {
    /// Its name.
    pub name: String,
    /// How its figures relate to the runs. The kernel does not check this.
    pub basis: Basis,
}

/// A definition that has no theorem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Omission {
    /// Its name.
    pub name: String,
    /// Why not.
    pub kind: OmissionKind,
    /// The same in words, with the place if there is one.
    pub error: Error,
}

/// Why a definition has no theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OmissionKind {
    /// It takes a function, so no theorem was looked for.
    TakesFunction,
    /// It takes no function, and no theorem was found.
    OutOfReach,
}

/// A claim or a lemma that is false, or was not proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The name of the lemma, or of the definition that the claim is about.
    pub name: String,
    /// The cause, and the place in the claim or the lemma.
    pub error: Error,
    /// Values of its variables for which it is false, if all are numbers.
    pub counterexample: Option<Vec<BigUint>>,
    /// Values of its variables for which it is false, whether numbers or data.
    pub values: Option<Vec<Datum>>,
}

/// Why there is no certificate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// The cause, or one of several.
    pub error: Error,
    /// The claims and the lemma that failed, if that is the cause.
    pub failures: Vec<Failure>,
    /// The definitions that have no theorem, if that is the cause. `error` is that of one of them.
    pub omissions: Vec<Omission>,
}

impl Refusal {
    /// There must be at least one.
    pub(crate) fn of_failures(failures: Vec<Failure>) -> Refusal {
        Refusal { error: failures[0].error.clone(), failures, omissions: Vec::new() }
    }
}

impl Failure {
    pub(crate) fn new(name: &str, error: Error) -> Failure {
        Failure { name: name.into(), error, counterexample: None, values: None }
    }

    pub(crate) fn shown_by(self, values: Option<Vec<Datum>>) -> Failure {
        let numbers = |values: &Vec<Datum>| values.iter().map(|it| it.number().cloned()).collect();
        Failure { counterexample: values.as_ref().and_then(numbers), values, ..self }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal { error, failures: Vec::new(), omissions: Vec::new() }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.error.fmt(out)
    }
}

impl std::error::Error for Refusal {}
