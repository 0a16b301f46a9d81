//! The closings, by name, with those that only take a goal apart (spec, section 4.4).

use crate::error::{reject, require};
use crate::logic::state::State;
use crate::{Closing, Op, Proof, Result, Term};

pub(super) fn only(goals: &[Term]) -> Result<Term> {
    match goals {
        [goal] => Ok(*goal),
        _ => reject("there must be exactly one goal", goals),
    }
}

impl State<'_> {
    pub(super) fn close(&mut self, goals: &[Term], closing: &Closing) -> Result<()> {
        let (rule, outcome) = match closing {
            Closing::Same(rules) => ("same", self.same(goals, rules)),
            Closing::Each(proofs) => ("each", self.each(goals, proofs)),
            Closing::Cases(left, right, arms) => ("cases", self.cases(goals, *left, *right, arms)),
            Closing::Arith(scale, products) => ("arith", self.arith(goals, scale, products)),
            Closing::Absurd(products) => ("absurd", self.absurd(goals, products)),
            Closing::Both(proof) => ("both", self.both(goals, proof)),
            Closing::Nat(proof) => ("nat", self.nat(goals, proof)),
            Closing::Modal(copy, proofs) => ("modal", self.modal(goals, *copy, proofs)),
            Closing::Compute(facts) => ("compute", self.compute(goals, facts)),
        };
        outcome.map_err(|error| error.within(rule))
    }

    fn each(&mut self, goals: &[Term], proofs: &[Proof]) -> Result<()> {
        require(goals.len() == proofs.len(), "there must be one proof for each goal", goals)?;
        goals.iter().zip(proofs).try_for_each(|(&goal, proof)| self.prove(&[goal], proof))
    }

    fn cases(&mut self, goals: &[Term], left: Term, right: Term, arms: &[Proof; 2]) -> Result<()> {
        self.require_defined(left)?;
        self.require_defined(right)?;
        let (yes, no) = (self.kernel.make(Op::Le, &[left, right])?, self.kernel.less(right, left)?);
        self.prove_given(Some(yes), goals, &arms[0])?;
        self.prove_given(Some(no), goals, &arms[1])
    }

    fn both(&mut self, goals: &[Term], proof: &Proof) -> Result<()> {
        let [i, j] = self.kernel.expect(only(goals)?, Op::Eq, "the goal must be an equation")?;
        let goals = [self.kernel.make(Op::Le, &[i, j])?, self.kernel.make(Op::Le, &[j, i])?];
        self.prove(&goals, proof)
    }

    fn subtyping(&self, goals: &[Term]) -> Result<[Term; 2]> {
        self.kernel.expect(only(goals)?, Op::Subtype, "the goal must be a subtyping")
    }

    /// ```text
    ///  K ≤ I      J ≤ H
    /// ─────────────────────
    /// Nat[I, J] ⊑ Nat[K, H]
    /// ```
    fn nat(&mut self, goals: &[Term], proof: &Proof) -> Result<()> {
        let [lower, upper] = self.subtyping(goals)?;
        let ([i, j], [k, h]) = (self.kernel.interval(lower)?, self.kernel.interval(upper)?);
        let goals = [self.kernel.make(Op::Le, &[k, i])?, self.kernel.make(Op::Le, &[j, h])?];
        self.prove(&goals, proof)
    }

    /// ```text
    ///   J ≤ I      a < J ⊨ σ' ⊑ σ, τ ⊑ τ'
    /// ────────────────────────────────────
    /// [a < I]·(σ ⊸ τ) ⊑ [a < J]·(σ' ⊸ τ')
    /// ```
    fn modal(&mut self, goals: &[Term], copy: Term, proofs: &[Proof; 2]) -> Result<()> {
        let [lower, upper] = self.subtyping(goals)?;
        let (from, to) = (self.kernel.function(lower, copy)?, self.kernel.function(upper, copy)?);
        let fewer = self.kernel.make(Op::Le, &[to[0], from[0]])?;
        self.prove(&[fewer], &proofs[0])?;
        let arrow = self.kernel.arrow_below([from[1], from[2]], [to[1], to[2]])?;
        self.prove_below((copy, to[0]), &arrow, &proofs[1])
    }
}
