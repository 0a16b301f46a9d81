//! What a file states that its kernel does not keep (spec, sections 6.2 and 6.3).

use dlpcf_kernel::{Kernel, Lemma, LemmaId, Theorem};

use crate::data::{Signature, Sort, Types};

/// The types, signatures and propositions of a file.
#[derive(Default)]
pub(crate) struct Stated {
    pub types: Types,
    /// For each theorem of the kernel, its signature unless that is all `nat`.
    pub signatures: Vec<Option<Signature>>,
    /// In the order of their records.
    pub propositions: Vec<LemmaId>,
}

/// Gives the condition that keeps `theorem` from having `signature`, if there is one.
pub(crate) fn can_have(theorem: &Theorem, signature: &Signature) -> Result<(), &'static str> {
    let promise = theorem.promise().ok_or("a signature needs a first-order theorem")?;
    if signature.arguments.len() != theorem.judgement().scope.variables.len() {
        return Err("a signature must have a sort for each variable");
    }
    if signature.result != Sort::Nat && promise.low != promise.high {
        return Err("a result that is not a number must be given exactly");
    }
    Ok(())
}

/// Gives the condition that keeps `lemma` from being a proposition, if there is one.
pub(crate) fn can_be_proposed(kernel: &Kernel, lemma: &Lemma) -> Result<(), &'static str> {
    let mut facts = lemma.hypotheses.iter().chain(&lemma.conclusions);
    if facts.any(|&fact| kernel.sort(fact) != dlpcf_kernel::Sort::Constraint) {
        return Err("a proposition must consist of constraints");
    }
    if lemma.conclusions.is_empty() {
        return Err("a proposition must have a conclusion");
    }
    Ok(())
}
