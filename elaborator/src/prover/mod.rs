//! Builds the proofs of side conditions and lemmas.
//!
//! A proof is a function on a [`Prover`]: it adds facts (`have`, `cite`, `induct`, `unfold`) and
//! ends with a closing (`by_cases`, `same`, `arith`, `auto`). Facts that go unused are left out.

mod arith;
mod auto;
pub(crate) mod budget;
mod builtin;
mod congruence;
mod data;
mod defined;
mod inference;
mod lemma;
mod library;
mod linear;
pub(crate) mod poly;
mod renumber;
mod rewriter;
pub(crate) mod simplex;
mod state;
#[cfg(test)]
mod tests;
mod theory;

pub(crate) use defined::total_symbol;
pub(crate) use lemma::{Lemma, Statement, prove_together};
pub(crate) use linear::{Linear, Row, products};
pub(crate) use state::{Closed, Fact, Prover, proof};
pub(crate) use theory::Theory;

use crate::workbench::{Expr, abandon, internal};

/// Why there is no proof.
#[derive(Clone, Debug)]
pub(crate) enum Stuck {
    /// No way was found to prove the goal from the facts.
    Open { goal: Expr, facts: Vec<Expr> },
    /// The budget ran out.
    Exhausted,
}

pub(crate) type Attempt<T> = Result<T, Stuck>;

/// The end of a proof.
pub(crate) type Proved = Attempt<Closed>;

/// Runs a construction that cannot fail unless the elaborator has a defect.
pub(crate) fn surely<T>(construct: impl FnOnce() -> Attempt<T>) -> T {
    budget::exempt(construct).unwrap_or_else(|stuck| {
        abandon(internal(match stuck {
            Stuck::Open { goal, facts } => format!("no proof of {goal} from {facts:?}"),
            Stuck::Exhausted => "a proof ran out of work".into(),
        }))
    })
}
