//! Proves the side conditions of the steps that a derivation leaves out.

use std::cell::RefCell;

use dlpcf_kernel::Proof;

use super::flaw::{Flaw, Unmet, same_shape, shown};
use super::rules::Premise;
use crate::claims::falsify::{self, Finding, Sorted};
use crate::counting::{Counting, is_in_scope};
use crate::prover::{Attempt, Proved, Prover, Stuck, Theory, budget};
use crate::typing::{self, Copies, prove_in};
use crate::workbench::{Expr, Judgement, Scope, Step, View};

/// Evaluations in the search for values that falsify a condition: before a proof is tried, and after.
const FALSIFICATION: [usize; 2] = [400, 100_000];

pub(super) struct Conditions<'a> {
    pub theory: &'a Theory,
    /// The variables of the step in hand.
    pub sorted: Sorted<'a>,
    /// What the proof of one constraint may take.
    pub work: u64,
}

/// The proofs for one step of the kernel, and the constraint at which they stopped.
struct Discharge<'a> {
    sorted: Sorted<'a>,
    work: u64,
    variables: Vec<Expr>,
    counting: Counting,
    unmet: RefCell<Option<Unmet>>,
}

impl Conditions<'_> {
    fn discharge<T>(
        &self,
        scope: &Scope,
        end: Option<Expr>,
        build: impl FnOnce(&Discharge) -> Attempt<T>,
    ) -> Result<T, Flaw> {
        let (variables, counting) = (scope.variables(), Counting { end });
        let Conditions { sorted, work, .. } = *self;
        let discharge = Discharge { sorted, work, variables, counting, unmet: None.into() };
        build(&discharge).map_err(|_| match discharge.unmet.into_inner() {
            Some(unmet) => Flaw::Unmet(unmet.into()),
            None => Flaw::Shape("a side condition was not proved".into()),
        })
    }

    /// `subs`, from `step` to `wanted`. `source` says where `step` comes from.
    pub fn fit(&self, step: Step, wanted: Judgement, source: &str) -> Result<Step, Flaw> {
        let (known, mut subjects) = (step.judgement(), Vec::new());
        for &(name, ty) in &known.context {
            let what = format!("the type of {} {source}", shown(name));
            same_shape(ty, wanted.type_of(name).unwrap_or(ty), &what)?;
            subjects.push(format!("{what} must follow from this step's context"));
        }
        same_shape(known.ty, wanted.ty, &format!("the type {source}"))?;
        subjects.push(format!("the type {source} must be a subtype of the one needed here"));
        subjects.push(format!("the weight {source} must be within the one allowed here"));
        self.discharge(&known.scope, None, |discharge| {
            typing::subs_together(self.theory, step, wanted, |prover| {
                prover.each(|prover, at| discharge.condition(prover, &subjects[at]))
            })
        })
    }

    /// `reuse`, with `values` for the variables of `premise`.
    pub fn instance(
        &self,
        premise: &Premise,
        scope: &Scope,
        values: &[Expr],
    ) -> Result<Step, Flaw> {
        let (name, variables) = (&premise.name, scope.variables());
        let mut free = values.iter().flat_map(|value| value.free());
        if let Some(stray) = free.find(|variable| !variables.contains(variable)) {
            let stray = shown(stray);
            return Err(Flaw::Shape(format!(
                "{name} has the index variable {stray}, and this step does not"
            )));
        }
        let purpose =
            format!("the constraints of {name} must hold here, with its variables defined");
        self.discharge(scope, None, |discharge| {
            typing::reuse(self.theory, premise.step, scope, values, |prover| {
                prover.each(|prover, _| discharge.condition(prover, &purpose))
            })
        })
    }

    /// `fix`, used `roots` times.
    pub fn fix(&self, copies: &Copies, roots: Expr) -> Result<Step, Flaw> {
        let finite = format!("the calls must all have numbers below {}", shown(copies.count));
        let serves = "each recursive call must have the type of the call that it leads to";
        self.discharge(&copies.body.judgement().scope, Some(copies.count), |discharge| {
            copies.fix(
                self.theory,
                roots,
                |prover| discharge.condition(prover, &finite),
                |prover, _| prover.each(|prover, _| discharge.condition(prover, serves)),
            )
        })
    }

    /// What a theorem needs.
    pub fn defined(&self, Judgement { scope, ty, weight, .. }: &Judgement) -> Result<Proof, Flaw> {
        let purpose = "the type and the weight must be defined";
        self.discharge(scope, None, |discharge| {
            prove_in(self.theory, scope, &[ty.defined(), weight.defined()], |prover| {
                prover.each(|prover, _| discharge.condition(prover, purpose))
            })
        })
    }
}

impl Discharge<'_> {
    /// Proves the one goal, which is there for `purpose`.
    fn condition(&self, prover: &mut Prover, purpose: &str) -> Proved {
        let whole = prover.goals()[0];
        self.goals(prover, (whole, purpose))
    }

    /// Takes subtyping apart, down to constraints.
    fn goals(&self, prover: &mut Prover, origin: (Expr, &str)) -> Proved {
        prover.each(|prover, _| {
            let goal = prover.goals()[0];
            let [left, right] = goal.sides();
            if prover.find(goal).is_some() || (left == right && prover.is_defined(left)) {
                return prover.same(&[]);
            }
            let parts = |prover: &mut Prover| self.goals(prover, origin);
            match left.view() {
                View::Nat(..) => prover.nat(parts),
                View::Modal(_) => prover.modal(parts, |prover, _| parts(prover)),
                _ => self.constraint(prover, origin),
            }
        })
    }

    fn constraint(&self, prover: &mut Prover, (whole, purpose): (Expr, &str)) -> Proved {
        let (goal, facts) = (prover.goals()[0], prover.given().to_vec());
        let mut variables = self.variables.clone();
        variables.retain(|&variable| is_in_scope(prover, variable));
        for variable in facts.iter().flat_map(|fact| fact.free()) {
            if !variables.contains(&variable) {
                variables.push(variable);
            }
        }
        let search = |effort| falsify::search(&variables, self.sorted, &facts, goal, effort);
        let (mut finding, mut exhausted) = (search(FALSIFICATION[0]), false);
        if !matches!(finding, Some(Finding::False(..))) {
            match budget::within(self.work, || self.counting.with_stated(prover)) {
                Ok(closed) => return Ok(closed),
                Err(stuck) => exhausted = matches!(stuck, Stuck::Exhausted),
            }
            finding = search(FALSIFICATION[1]);
        }
        let purpose = purpose.to_owned();
        let unmet = Unmet { purpose, whole, goal, facts, variables, finding, exhausted };
        self.unmet.replace(Some(unmet));
        prover.stuck(goal)
    }
}
