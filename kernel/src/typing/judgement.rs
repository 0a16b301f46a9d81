//! Judgements, and the record of those that have been derived (spec, section 5).

use std::sync::Arc;

use crate::error::{reject, require, require_same};
use crate::hashing::Set;
use crate::logic::lemma::Assumptions;
use crate::meter::LOOKUP;
use crate::typing::rules::Check;
use crate::typing::sums::Bindings;
use crate::{Kernel, Proof, Result, Sort, Term};

/// `φ; Φ`
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    /// Distinct index variables.
    pub variables: Vec<Term>,
    /// Constraints on them.
    pub constraints: Vec<Term>,
}

/// Distinct program variables, each with its type.
pub type Context = Vec<(Term, Term)>;

/// `φ; Φ; Γ ⊢_W t : τ`. Anyone can build one; [`Kernel::derive`] decides whether it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    /// `φ; Φ`
    pub scope: Arc<Scope>,
    /// `Γ`
    pub context: Arc<Context>,
    /// `W`
    pub weight: Term,
    /// `t`
    pub program: Term,
    /// `τ`
    pub ty: Term,
}

/// A handle on a judgement that has been derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(usize);

/// A typing rule, with its premises and the proofs of its side conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `(ax)`
    Ax,
    /// `(num)`
    Num,
    /// `(succ premise)`
    Succ(StepId),
    /// `(pred premise)`
    Pred(StepId),
    /// `(subs premise proof)`
    Subs(StepId, Proof),
    /// `(lam body x)`
    Lam(StepId, Term),
    /// `(app function argument)`
    App(StepId, StepId),
    /// `(if test zero positive)`
    If(StepId, StepId, StepId),
    /// `(fix body x a finite children)`
    Fix(StepId, Term, Term, Box<[Proof; 2]>),
    /// `(reuse premise θ proof)`
    Reuse(StepId, Vec<(Term, Term)>, Proof),
    /// `(op operand ...)`
    Op(Vec<StepId>),
}

pub(crate) struct Step {
    judgement: Judgement,
    assumptions: Assumptions,
}

impl Judgement {
    pub(super) fn bindings(&self) -> Bindings {
        self.context.iter().copied().collect()
    }
}

pub(super) fn lookup(context: &Bindings, name: Term) -> Result<Term> {
    context.get(&name).map_or_else(|| reject("the context lacks a variable", &[name]), |&ty| Ok(ty))
}

/// Checks that `found` has each binding of `expected`.
pub(super) fn require_bindings(found: &Bindings, expected: &Bindings) -> Result<()> {
    expected.iter().try_for_each(|(&name, &ty)| {
        require_same(lookup(found, name)?, ty, "the context must give the type that the rule does")
    })
}

pub(super) fn require_same_context(found: &Bindings, expected: &Bindings) -> Result<()> {
    require_bindings(found, expected)?;
    found.keys().try_for_each(|name| {
        require(expected.contains_key(name), "the context has a variable too many", &[*name])
    })
}

impl Kernel {
    /// Checks that `judgement` follows by `rule`.
    pub fn derive(&mut self, judgement: Judgement, rule: &Rule) -> Result<StepId> {
        self.check_judgement(&judgement)?;
        let mut assumptions = Assumptions::new();
        self.tidily(|kernel| {
            Check { kernel, stated: &judgement, assumptions: &mut assumptions }.by(rule)
        })?;
        self.meter.hold(200 + 32 * assumptions.len())?;
        self.steps.push(Step { judgement, assumptions });
        Ok(StepId(self.steps.len() - 1))
    }

    /// What a step concludes.
    pub fn judgement(&self, step: StepId) -> &Judgement {
        &self.steps[step.0].judgement
    }

    /// What a step concludes. The only way to rely on it, since it passes on the assumptions.
    pub(crate) fn rely_on(&self, step: StepId, rests: &mut Assumptions) -> Result<Judgement> {
        let Some(Step { judgement, assumptions }) = self.steps.get(step.0) else {
            return reject("a premise must be an earlier step", &[]);
        };
        let Scope { variables, constraints } = &*judgement.scope;
        let size = variables.len() + constraints.len() + judgement.context.len();
        self.meter.work(LOOKUP * (size + assumptions.len()))?;
        rests.extend(assumptions);
        Ok(judgement.clone())
    }

    fn check_judgement(&self, judgement: &Judgement) -> Result<()> {
        let Judgement { scope, context, weight, program, ty } = judgement;
        let variables = self.distinct_variables(&scope.variables)?;
        for &constraint in &scope.constraints {
            self.check_in_scope(constraint, Sort::Constraint, &variables)?;
        }
        let mut names = Set::default();
        for &(name, ty) in context.iter() {
            self.check_variable(name, Sort::Program)?;
            require(names.insert(name), "variables must be distinct", &[name])?;
            self.check_in_scope(ty, Sort::Type, &variables)?;
        }
        self.check_in_scope(*weight, Sort::Index, &variables)?;
        self.check_in_scope(*program, Sort::Program, &names)?;
        self.check_in_scope(*ty, Sort::Type, &variables)
    }
}
