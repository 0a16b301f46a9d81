//! The typing rules for closures, stacks and processes.
//!
//! They are checked against the state of the machine itself. The replay only suggests judgements
//! about terms, which the kernel has accepted, and the kernel evaluates each side condition.

use dlpcf_kernel::Op;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Typing;
use super::walk::Walk;
use crate::error::Error;
use crate::machine::{Closure, Env, Frame, State};
use crate::runs::{Evidence, Replay, Waiting, Witness, count, value};
use crate::syntax::{TermId, deeper};
use crate::typing::num;
use crate::workbench::{Expr, Judgement, Programs, Scope, View, accepted, internal, with_kernel};

/// Roughly the bytes of a type that are shown.
const TYPE_BYTES: usize = 200;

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
    /// For each frame, the typing of the stack from there down.
    stack: Vec<Priced>,
    closures: FxHashMap<(Closure<'a>, Witness), Priced>,
}

fn require(holds: bool, condition: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(internal(format!("in a typed trace, {condition}"))) }
}

fn require_below(lower: Expr, upper: Expr, condition: &str) -> Result<(), Error> {
    let fact = lower.subtype(upper);
    require(accepted(with_kernel(|kernel| kernel.holds(fact.0, &[]))), condition)
}

fn weight(index: Expr) -> Result<u64, Error> {
    value(index).try_into().map_err(|_| internal("a weight is larger than any run"))
}

fn literal(numeral: BigUint) -> Expr {
    Expr::make(Op::Literal(numeral), &[])
}

/// The values of the ends of `Nat[M, N]`.
fn interval(ty: Expr) -> Result<[Expr; 2], Error> {
    require(matches!(ty.view(), View::Nat(..)), "a number must go where one is awaited")?;
    Ok(ty.sides().map(|end| value(end).into()))
}

impl<'a, 's> Checker<'a, 's> {
    /// For a run that ends with `result`.
    pub fn new(programs: &'a Programs<'a>, replay: Replay<'s>, result: BigUint) -> Self {
        let bottom = Priced { ty: Expr::from(result).nat(), weight: 0 };
        Checker { programs, replay, bottom, stack: Vec::new(), closures: FxHashMap::default() }
    }

    /// Types the next process. It must be shown each one of the run, in order.
    ///
    /// ```text
    /// ⊢_K c : σ      ⊢_J π : (σ', τ)      σ ⊑ σ'
    /// ──────────────────────────────────────────
    ///            ⊢_{K + J} c ⋆ π : τ
    /// ```
    pub fn process(&mut self, walk: &Walk<'a>) -> Result<Typing, Error> {
        if let Some(rule) = walk.last {
            self.replay.step()?;
            self.stack.truncate(walk.stack().len() - usize::from(rule.pushes()));
        }
        require(self.replay.stack.len() == walk.stack().len(), "each frame needs a witness")?;
        while let Some(&frame) = walk.stack().get(self.stack.len()) {
            let typed = self.frame(&walk.state, frame, self.replay.stack[self.stack.len()])?;
            self.stack.push(typed);
        }
        let closure = match (walk.applied, self.replay.focus) {
            ([], witness) => self.closure(&walk.state, walk.focus, witness)?,
            (args, witness) => {
                let function = self.programs.term(walk.state.source.definition(walk.def).term);
                let apply =
                    |term, arg: &BigUint| Expr::make(Op::App, &[term, literal(arg.clone())]);
                self.code(&walk.state, args.iter().fold(function, apply), Env::EMPTY, witness)?
            }
        };
        require_below(closure.ty, self.rest().ty, "the stack must accept the closure")?;
        let mut closure_type = String::new();
        if spell(closure.ty, &mut closure_type).is_none() {
            closure_type.push('…');
        }
        let (weight, closure_weight) = (closure.weight + self.rest().weight, closure.weight);
        Ok(Typing { ty: self.bottom.ty.to_string(), weight, closure_type, closure_weight })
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
        frame: Frame<'a>,
        waiting: Waiting,
    ) -> Result<Priced, Error> {
        let (rest, copy) = (self.rest(), Expr::var("a"));
        let own = match (frame, waiting) {
            (Frame::Arg(argument), Waiting::Arg(witness)) => {
                let argument = self.closure(state, argument, witness)?;
                Priced { ty: copy.modal(1, argument.ty, rest.ty), ..argument }
            }
            (Frame::Fun(function), Waiting::Fun(witness @ Witness::Function(_))) => {
                let function = self.closure(state, function, witness)?;
                let domain = function.ty.open(Expr::zero())[1];
                let once = copy.modal(1, domain, rest.ty);
                require_below(function.ty, once, "the stack must accept what a function returns")?;
                Priced { ty: domain, ..function }
            }
            (Frame::Fork(zero, other, env), Waiting::Fork(row, position)) => {
                let evidence = self.replay.branches(row, position);
                self.fork(state, [zero, other], env, evidence)?
            }
            (Frame::Succ | Frame::Pred, Waiting::Shift) => {
                let [low, high] = interval(rest.ty)?;
                let (operand, result) = match frame {
                    Frame::Succ => ([low - 1, high - 1], (|end| end + 1) as fn(Expr) -> Expr),
                    _ => ([low.when(0, 0, low + 1), high + 1], (|end| end - 1) as fn(Expr) -> Expr),
                };
                let result = Expr::make(Op::Nat, &operand.map(result));
                require_below(result, rest.ty, "the stack must accept the next number")?;
                Priced { ty: Expr::make(Op::Nat, &operand), weight: 0 }
            }
            _ => return Err(internal("in a typed trace, a frame has the witness of another")),
        };
        Ok(Priced { weight: own.weight + rest.weight, ..own })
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
        closure: Closure<'a>,
        witness: Witness,
    ) -> Result<Priced, Error> {
        if let Some(&known) = self.closures.get(&(closure, witness)) {
            return Ok(known);
        }
        let priced = match closure {
            Closure::Code(term, env) => self.code(state, self.programs.term(term), env, witness)?,
            Closure::Number(number) => {
                Priced { ty: num(&Scope::default(), &number.value()).judgement().ty, weight: 0 }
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
        witness: Witness,
    ) -> Result<Priced, Error> {
        let evidence = match witness {
            Witness::Function(uses) => self.replay.function(uses),
            Witness::Term(row, position) => self.replay.term(row, position),
            Witness::Numeral => return Err(internal("in a typed trace, a term has no witness")),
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
        for (&(var, witness), &(_, wanted)) in evidence.environment.iter().zip(&judgement.context) {
            let bound =
                state.heap.lookup(env, var).ok_or_else(|| internal("a variable is unbound"))?;
            let bound = deeper(|| self.closure(state, bound, witness))?;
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

/// Writes a closed type with its indices evaluated, and a function as the list of its copies.
/// `None` if the text has grown too long.
fn spell(ty: Expr, text: &mut String) -> Option<()> {
    if text.len() > TYPE_BYTES {
        return None;
    }
    let View::Modal(copies) = ty.view() else {
        *text += &Expr::make(Op::Nat, &interval(ty).ok()?).to_string();
        return Some(());
    };
    text.push('[');
    for copy in 0..count(copies) {
        let parts = ty.open(copy.into());
        *text += if copy == 0 { "" } else { ", " };
        spell(parts[1], text)?;
        *text += " ⊸ ";
        spell(parts[2], text)?;
    }
    text.push(']');
    Some(())
}
