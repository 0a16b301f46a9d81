//! Theorems, and what a first-order one promises (spec, section 6).

use num_bigint::BigUint;

use crate::error::{reject, require, require_same};
use crate::hashing::{Map, Set};
use crate::logic::lemma::Assumptions;
use crate::logic::state::State;
use crate::term::check_name;
use crate::{Judgement, Kernel, LemmaId, Op, Proof, Result, Sort, StepId, Term};

/// A checked judgement about a closed program. Only [`Kernel::conclude`] makes one.
#[derive(Debug)]
pub struct Theorem {
    name: String,
    judgement: Judgement,
    assumptions: Vec<LemmaId>,
    promise: Option<Promise>,
    ensures: Option<Ensures>,
}

/// What is true of the result of a first-order theorem, beside its interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ensures {
    /// An index variable that stands for the result, and is not one of the theorem's.
    pub result: Term,
    /// Constraints on it and on the theorem's variables.
    pub conditions: Vec<Term>,
}

/// Applied to naturals that meet the constraints, the program halts with a result in `low..=high`,
/// after at most `weight` substitution steps and `size * (weight + 1)` steps in all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promise {
    /// The least result.
    pub low: Term,
    /// The greatest result.
    pub high: Term,
    /// The size of the program applied to its arguments.
    pub size: BigUint,
}

impl Theorem {
    /// Its name, which is a plain ASCII identifier.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it says. The context is empty.
    pub fn judgement(&self) -> &Judgement {
        &self.judgement
    }

    /// The assumptions that it rests on, in the order in which they were made.
    pub fn assumptions(&self) -> &[LemmaId] {
        &self.assumptions
    }

    /// For a first-order theorem, what it promises. The scope's variables are the arguments.
    pub fn promise(&self) -> Option<&Promise> {
        self.promise.as_ref()
    }

    /// What it promises of the result besides, if anything.
    pub fn ensures(&self) -> Option<&Ensures> {
        self.ensures.as_ref()
    }
}

/// The theorems so far, with the sizes of their programs' parts, which they share.
#[derive(Default)]
pub(crate) struct Table {
    theorems: Vec<Theorem>,
    names: Set<String>,
    sizes: Map<Term, BigUint>,
}

impl Kernel {
    /// Makes a theorem of a step, given a proof that its type and weight are defined.
    pub fn conclude(&mut self, name: &str, step: StepId, proof: &Proof) -> Result<&Theorem> {
        let theorem = self.theorem(name, step, proof).map_err(|error| error.within("theorem"))?;
        let new = self.theorems.names.insert(name.into());
        require(new, "theorems must have distinct names", &[])
            .map_err(|it| it.within("theorem"))?;
        Ok(self.theorems.theorems.push_mut(theorem))
    }

    /// Gives the last theorem conditions on its result. `exact` is a step about the same run that
    /// gives the result exactly; `proofs` are that its type and weight are defined, and that this
    /// result meets the conditions. The machine is deterministic, so there is only one result.
    pub fn ensure(&mut self, ensures: Ensures, exact: StepId, proofs: &[Proof; 2]) -> Result<()> {
        let exact = self.theorem("exact", exact, &proofs[0])?;
        let (Some(last @ Theorem { promise: Some(_), .. }), Some(Promise { low, high, .. })) =
            (self.theorems().last(), exact.promise)
        else {
            return reject("the theorem and the step must be first-order", &[exact.judgement.ty]);
        };
        let Judgement { scope, program, .. } = exact.judgement;
        require(scope == last.judgement.scope, "the step must have the theorem's scope", &[])?;
        require_same(program, last.judgement.program, "the step must have the theorem's program")?;
        require_same(low, high, "the step must give the result exactly")?;
        let mut rests = last.assumptions.iter().copied().chain(exact.assumptions).collect();
        let known = self.distinct_variables(&[&scope.variables, &[ensures.result][..]].concat())?;
        for &condition in &ensures.conditions {
            self.check_in_scope(condition, Sort::Constraint, &known)?;
        }
        let goals = self.substitute_all(&ensures.conditions, &[(ensures.result, low)])?;
        State::new(self, &scope.variables, &scope.constraints, &mut rests)?
            .prove(&goals, &proofs[1])?;
        self.meter.hold(8 * (goals.len() + rests.len()))?;
        if let Some(last) = self.theorems.theorems.last_mut() {
            (last.assumptions, last.ensures) = (Vec::from_iter(rests), Some(ensures));
        }
        Ok(())
    }

    /// The theorems, in the order in which they were made.
    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems.theorems
    }

    fn theorem(&mut self, name: &str, step: StepId, proof: &Proof) -> Result<Theorem> {
        check_name(name)?;
        require(self.symbols.pending == 0, "a symbol must have its equation", &[])?;
        let mut assumptions = Assumptions::new();
        let judgement = self.rely_on(step, &mut assumptions)?;
        // A program's free variables are in its context, so this makes it closed.
        require(judgement.context.is_empty(), "the context must be empty", &[judgement.program])?;
        let (goals, scope) =
            ([self.defined(judgement.ty)?, self.defined(judgement.weight)?], &judgement.scope);
        State::new(self, &scope.variables, &scope.constraints, &mut assumptions)?
            .prove(&goals, proof)?;
        self.meter.hold(8 * assumptions.len())?;
        let (promise, assumptions) = (self.promise(&judgement)?, assumptions.into_iter().collect());
        Ok(Theorem { name: name.into(), judgement, assumptions, promise, ensures: None })
    }

    fn promise(&mut self, judgement: &Judgement) -> Result<Option<Promise>> {
        let (one, mut ty) = (self.numeral(1u8)?, judgement.ty);
        for &param in &judgement.scope.variables {
            let exactly = self.make(Op::Nat, &[param, param])?;
            match (self.op(ty), self.parts(ty)) {
                (Op::Modal, &[count, domain, rest]) if count == one && domain == exactly => {
                    ty = rest
                }
                _ => return Ok(None),
            }
        }
        let (Op::Nat, &[low, high], 0) = (self.op(ty), self.parts(ty), self.node(ty).loose) else {
            return Ok(None);
        };
        let size = self.size(judgement.program)? + 4 * judgement.scope.variables.len();
        Ok(Some(Promise { low, high, size }))
    }

    /// `|t|`: twice the number of nodes in the tree.
    fn size(&mut self, program: Term) -> Result<BigUint> {
        if let Some(size) = self.theorems.sizes.get(&program) {
            return Ok(size.clone());
        }
        let mut size = BigUint::from(2u8);
        for part in self.parts(program).to_vec() {
            size += self.size(part)?;
        }
        let words = self.meter.number(size.bits())?;
        self.meter.work(words)?;
        self.meter.hold(64 + 8 * words)?;
        self.theorems.sizes.insert(program, size.clone());
        Ok(size)
    }
}
