//! The typing rules for closures, stacks and processes.
//!
//! They are checked against the state of the machine itself. The replay only suggests judgements
//! about terms, which the kernel has accepted, and the kernel evaluates each side condition.

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use super::Typing;
use super::types::{Indices, Speller};
use super::walk::{Walk, describe};
use crate::error::Error;
use crate::machine::{Closure, Env, Frame, State, variable};
use crate::runs::{Evidence, Held, Replay, Visit, Waiting, Witness, value};
use crate::syntax::{Term, TermId, deeper};
use crate::workbench::{Expr, Judgement, Programs, View, accepted, internal, with_kernel};

/// The type and the weight of a closure; or the type that a stack accepts, and its weight.
#[derive(Clone, Copy)]
struct Priced {
    ty: Expr,
    weight: u64,
}

pub(super) struct Checker<'a, 's> {
    programs: &'a Programs<'a>,
    replay: Replay<'s>,
    /// `◇` accepts the type of the process, for nothing.
    bottom: Priced,
    /// That type, in writing.
    process_type: String,
    /// For each frame, the typing of the stack from there down.
    stack: Vec<Priced>,
    closures: FxHashMap<(Closure, Witness<'s>), Priced>,
    /// For the numbers of the machine, and for those of the replay.
    ours: Indices,
    recorded: Indices,
    /// Whether the last process had no argument of the run left to push.
    started: bool,
}

pub(super) fn require(holds: bool, condition: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(internal(format!("in a typed trace, {condition}"))) }
}

pub(super) fn require_below(lower: Expr, upper: Expr, condition: &str) -> Result<(), Error> {
    let fact = lower.subtype(upper);
    require(accepted(with_kernel(|kernel| kernel.holds(fact.0, &[]))), condition)
}

fn weight(index: Expr) -> Result<u64, Error> {
    value(index).try_into().map_err(|_| internal("a weight is larger than any run"))
}

/// The values of the ends of `Nat[M, N]`.
fn interval(ty: Expr) -> Result<[Expr; 2], Error> {
    require(matches!(ty.view(), View::Nat(..)), "a number must go where one is awaited")?;
    Ok(ty.sides().map(|end| value(end).into()))
}

impl<'a, 's> Checker<'a, 's> {
    /// For the run that `replay` is at the start of.
    pub fn new(programs: &'a Programs<'a>, replay: Replay<'s>) -> Result<Self, Error> {
        let result = replay.outcome().ok_or_else(|| internal("the record lacks a call"))?;
        let (stack, closures, ours, mut recorded): (_, _, _, Indices) = Default::default();
        let bottom = Priced { ty: recorded.of(replay.heap(), result.number()).nat(), weight: 0 };
        let speller = Speller { replay: &replay, indices: &mut recorded, text: String::new() };
        let (process_type, started) = (speller.whole(bottom.ty, result)?, false);
        Ok(Checker {
            programs,
            replay,
            bottom,
            process_type,
            stack,
            closures,
            ours,
            recorded,
            started,
        })
    }

    /// Types the next process. It must be shown each one of the run, in order.
    ///
    /// ```text
    /// ⊢_K c : σ      ⊢_J π : (σ', τ)      σ ⊑ σ'
    /// ──────────────────────────────────────────
    ///            ⊢_{K + J} c ⋆ π : τ
    /// ```
    pub fn process(&mut self, walk: &Walk<'a>) -> Result<Typing, Error> {
        if let Some(transition) = walk.last.filter(|_| self.started) {
            let (_, pushes) = describe(transition);
            self.replay.step()?;
            self.stack.truncate(walk.stack().len() - usize::from(pushes));
        }
        self.started = walk.applied().next().is_none();
        let state = &walk.state;
        require(self.replay.stack.len() == state.stack.len(), "each frame needs a witness")?;
        while let Some(&frame) = walk.stack().get(self.stack.len()) {
            let typed = self.frame(state, frame, self.replay.stack[self.stack.len()])?;
            self.stack.push(typed);
        }
        let mut closure = self.closure(state, state.focus, self.replay.focus)?;
        let mut held = self.replay.result(self.replay.focus);
        // The rule `app`, for each argument of the run that is yet to be pushed.
        for argument in walk.applied() {
            let call = self.replay.calls(held.uses()).next();
            let [given, result] = call.ok_or_else(|| internal("the record lacks a call"))?;
            let argument = self.closure(state, argument, Witness::Value(given))?;
            let ty = closure.ty.open(Expr::zero())[2];
            let once = Expr::var("a").modal(1, argument.ty, ty);
            require_below(closure.ty, once, "a function must accept its argument")?;
            (closure, held) = (Priced { ty, weight: closure.weight + argument.weight }, result);
        }
        require_below(closure.ty, self.rest().ty, "the stack must accept the closure")?;
        let (replay, indices) = (&self.replay, &mut self.recorded);
        let closure_type =
            Speller { replay, indices, text: String::new() }.whole(closure.ty, held)?;
        let (weight, closure_weight) = (closure.weight + self.rest().weight, closure.weight);
        Ok(Typing { ty: self.process_type.clone(), weight, closure_type, closure_weight })
    }

    fn rest(&self) -> Priced {
        self.stack.last().copied().unwrap_or(self.bottom)
    }

    /// With `⊢_L π : (ρ, τ)` for the rest, and each conclusion at the type `τ`:
    ///
    /// ```text
    /// arg(c, π)         accepts [a < 1]·(σ ⊸ ρ) for H + L   if ⊢_H c : σ
    /// fun(v, π)         accepts σ for H + L                 if ⊢_H v : [a < 1]·(σ ⊸ ρ)
    /// s(π), p(π)        accept Nat[M, N] for L              if Nat[M ± 1, N ± 1] ⊑ ρ
    /// ```
    fn frame(
        &mut self,
        state: &State<'a>,
        frame: Frame,
        waiting: Waiting<'s>,
    ) -> Result<Priced, Error> {
        let (rest, copy) = (self.rest(), Expr::var("a"));
        let own = match (frame, waiting) {
            (Frame::Arg(argument), Waiting::Arg(witness)) => {
                let argument = self.closure(state, argument, witness)?;
                Priced { ty: copy.modal(1, argument.ty, rest.ty), ..argument }
            }
            (Frame::Fun(function), Waiting::Fun(held @ Held::Uses(_))) => {
                let function = self.closure(state, function, Witness::Value(held))?;
                let domain = function.ty.open(Expr::zero())[1];
                let once = copy.modal(1, domain, rest.ty);
                require_below(function.ty, once, "the stack must accept what a function returns")?;
                Priced { ty: domain, ..function }
            }
            (Frame::Fork(zero, other, env), Waiting::Fork(visit)) => {
                let evidence = self.replay.branches(visit);
                self.fork(state, [zero, other], env, evidence)?
            }
            (Frame::Succ, Waiting::Operand(..)) => {
                let [low, high] = interval(rest.ty)?;
                self.shift([low - 1, high - 1], |end| end + 1)?
            }
            (Frame::Pred, Waiting::Operand(..)) => {
                let [low, high] = interval(rest.ty)?;
                self.shift([low.when(0, 0, low + 1), high + 1], |end| end - 1)?
            }
            (Frame::Op(term, env, done), Waiting::Operand(visit, awaited)) if done == awaited => {
                self.operator(state, term, env, done, visit)?
            }
            (
                Frame::Arg(_)
                | Frame::Fun(_)
                | Frame::Fork(..)
                | Frame::Succ
                | Frame::Pred
                | Frame::Op(..),
                _,
            ) => return Err(internal("in a typed trace, a frame has the witness of another")),
        };
        Ok(Priced { weight: own.weight + rest.weight, ..own })
    }

    /// `s` or `p`, which accepts the numbers between these `ends`.
    fn shift(&self, ends: [Expr; 2], change: fn(Expr) -> Expr) -> Result<Priced, Error> {
        let result = Expr::make(Op::Nat, &ends.map(change));
        require_below(result, self.rest().ty, "the stack must accept the next number")?;
        Ok(Priced { ty: Expr::make(Op::Nat, &ends), weight: 0 })
    }

    /// For a frame that is on top of the machine's stack, and has `done` values.
    ///
    /// ```text
    /// ⊢_{Hᵢ} ⟨uᵢ; ξ⟩ : Nat[Jᵢ]      Nat[⟦o⟧(m̄, I, J̄)] ⊑ ρ      ⊢_L π : (ρ, τ)
    /// ───────────────────────────────────────────────────────────────────────
    ///           ⊢_{H₁ + … + Hₙ + L} op(o(m̄, □, ū), ξ, π) : (Nat[I], τ)
    /// ```
    fn operator(
        &mut self,
        state: &State<'a>,
        term: TermId,
        env: Env,
        done: usize,
        visit: Visit<'s>,
    ) -> Result<Priced, Error> {
        let (source, witnesses) = (self.programs.source, self.replay.operands(visit));
        let Term::Op(head, terms) = source.term(term) else {
            return Err(internal("in a typed trace, a frame has no operator"));
        };
        require(witnesses.len() == terms.len(), "each operand needs a witness")?;
        let known = state.operands[state.operands.len() - done..].iter();
        let mut values: Vec<_> = known.map(|&number| self.ours.of(&state.heap, number)).collect();
        let awaited = self.replay.result(witnesses[done]).number();
        let awaited = *values.push_mut(self.recorded.of(self.replay.heap(), awaited));
        let mut weight = 0;
        for (&term, &witness) in terms.iter().zip(&witnesses).skip(done + 1) {
            let operand = if let Term::Nat(numeral) = source.term(source.unfold(term)) {
                Priced { ty: Expr::from(numeral.clone()).nat(), weight: 0 }
            } else {
                self.closure(state, Closure::Code(term, env), witness)?
            };
            let value = *values.push_mut(operand.ty.sides()[0]);
            require_below(operand.ty, value.nat(), "an operand must have one value")?;
            weight += operand.weight;
        }
        let result = Expr::meaning(head, &values).nat();
        require_below(result, self.rest().ty, "the stack must accept what an operator returns")?;
        Ok(Priced { ty: awaited.nat(), weight })
    }

    /// ```text
    /// M ≤ 0 ⊢_H ⟨u; ξ⟩ : ρ      1 ≤ N ⊢_H ⟨s; ξ⟩ : ρ      ⊢_L π : (ρ, τ)
    /// ──────────────────────────────────────────────────────────────────
    ///            ⊢_{H + L} fork(u, s, ξ, π) : (Nat[M, N], τ)
    /// ```
    fn fork(
        &mut self,
        state: &State<'a>,
        terms: [TermId; 2],
        env: Env,
        evidence: Evidence<2>,
    ) -> Result<Priced, Error> {
        let [zero, other] = evidence.steps.map(|step| step.judgement());
        let side = |branch: &Judgement, side: usize| {
            branch.scope.constraints().first().map_or_else(Expr::zero, |case| case.sides()[side])
        };
        let (low, high) = (side(&zero, 0), side(&other, 1));
        let agree =
            (&zero.context, zero.weight, zero.ty) == (&other.context, other.weight, other.ty);
        require(agree, "the branches must have one context, weight and type")?;
        require_about(&other, self.programs.term(terms[1]), &[high.at_least(1)])?;
        require_about(&zero, self.programs.term(terms[0]), &[low.at_most(0)])?;
        let branch = self.closed(state, &zero, env, &evidence)?;
        require_below(branch.ty, self.rest().ty, "the stack must accept the branches")?;
        Ok(Priced { ty: Expr::make(Op::Nat, &[low, high]), ..branch })
    }

    fn closure(
        &mut self,
        state: &State<'a>,
        closure: Closure,
        witness: Witness<'s>,
    ) -> Result<Priced, Error> {
        if let Some(&known) = self.closures.get(&(closure, witness)) {
            return Ok(known);
        }
        let priced = match closure {
            Closure::Code(term, env) => self.code(state, self.programs.term(term), env, witness)?,
            Closure::Number(number) => {
                Priced { ty: self.ours.of(&state.heap, number).nat(), weight: 0 }
            }
        };
        self.closures.insert((closure, witness), priced);
        Ok(priced)
    }

    fn code(
        &mut self,
        state: &State<'a>,
        program: Expr,
        env: Env,
        witness: Witness<'s>,
    ) -> Result<Priced, Error> {
        let evidence = match witness {
            Witness::Value(Held::Uses(uses)) => self.replay.function(uses),
            Witness::Term(visit) => self.replay.term(visit),
            Witness::Value(Held::Number(_)) => {
                return Err(internal("in a typed trace, a term has no witness"));
            }
        };
        let judgement = evidence.steps[0].judgement();
        require_about(&judgement, program, &[])?;
        self.closed(state, &judgement, env, &evidence)
    }

    /// The rest of the environment is used no times, which costs nothing.
    ///
    /// ```text
    /// x₁ : σ₁, …, xₙ : σₙ ⊢_K t : τ      ⊢_{Jᵢ} ξ(xᵢ) : σᵢ
    /// ────────────────────────────────────────────────────
    ///            ⊢_{K + J₁ + … + Jₙ} ⟨t; ξ⟩ : τ
    /// ```
    fn closed<const N: usize>(
        &mut self,
        state: &State<'a>,
        judgement: &Judgement,
        env: Env,
        evidence: &Evidence<N>,
    ) -> Result<Priced, Error> {
        let names = evidence.environment.iter().map(|&(var, _)| self.programs.variable(var));
        require(
            names.eq(judgement.context.iter().map(|&(x, _)| x)),
            "each variable needs a witness",
        )?;
        let mut total = weight(judgement.weight)?;
        for (&(var, held), &(_, wanted)) in evidence.environment.iter().zip(&judgement.context) {
            let bound = state
                .heap
                .lookup(env, variable(var))
                .ok_or_else(|| internal("a variable is unbound"))?;
            let bound = deeper(|| self.closure(state, bound, Witness::Value(held)))?;
            require_below(bound.ty, wanted, "a value must have the type of its variable")?;
            total += bound.weight;
        }
        Ok(Priced { ty: judgement.ty, weight: total })
    }
}

fn require_about(judgement: &Judgement, program: Expr, constraints: &[Expr]) -> Result<(), Error> {
    require(judgement.program == program, "a judgement must be about the term of the machine")?;
    let Judgement { scope, .. } = judgement;
    let plain = scope.variables().is_empty() && scope.constraints() == constraints;
    require(plain, "a judgement must have the scope of its rule")
}
