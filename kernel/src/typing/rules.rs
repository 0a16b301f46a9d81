//! The typing rules (spec, section 5). Each builds the conclusion from its premises and compares it
//! with the stated one, which is already known to be well scoped.

use crate::error::{reject, require, require_same};
use crate::logic::lemma::Assumptions;
use crate::logic::state::State;
use crate::typing::judgement::{lookup, require_bindings, require_same_context};
use crate::typing::sums::Bindings;
use crate::{Judgement, Kernel, Op, Proof, Result, Rule, Scope, Sort, StepId, Term};

pub(super) struct Check<'a> {
    pub kernel: &'a mut Kernel,
    pub stated: &'a Judgement,
    pub assumptions: &'a mut Assumptions,
}

/// The premise of `lam` or `fix`: `φ, copy; Φ, copy < count; rest, x : bound ⊢ t : τ`.
struct Body {
    judgement: Judgement,
    copy: Term,
    count: Term,
    bound: Term,
    rest: Bindings,
}

impl Check<'_> {
    pub fn by(&mut self, rule: &Rule) -> Result<()> {
        let (name, outcome) = match rule {
            Rule::Ax => ("ax", self.ax()),
            Rule::Num => ("num", self.num()),
            Rule::Succ(premise) => ("succ", self.shift(*premise, Op::Succ, Op::Add)),
            Rule::Pred(premise) => ("pred", self.shift(*premise, Op::Pred, Op::Sub)),
            Rule::Subs(premise, proof) => ("subs", self.subs(*premise, proof)),
            Rule::Lam(body, x) => ("lam", self.lam(*body, *x)),
            Rule::App(function, argument) => ("app", self.app(*function, *argument)),
            Rule::If(test, zero, positive) => ("if", self.ifz(*test, *zero, *positive)),
            Rule::Fix(body, x, a, proofs) => ("fix", self.fix(*body, *x, *a, proofs)),
            Rule::Op(operands) => ("op", self.op(operands)),
            Rule::Reuse(premise, pairs, proof) => ("reuse", self.reuse(*premise, pairs, proof)),
        };
        outcome.map_err(|error| error.within(name))
    }

    /// ```text
    /// ────────────────── ax
    /// Γ, x : σ ⊢_0 x : σ
    /// ```
    fn ax(&mut self) -> Result<()> {
        let x = self.stated.program;
        let (zero, ty) = (self.kernel.numeral(0u8)?, lookup(&self.stated.bindings(), x)?);
        self.concludes(zero, x, ty)
    }

    /// ```text
    /// ──────────────── num
    /// Γ ⊢_0 n : Nat[n]
    /// ```
    fn num(&mut self) -> Result<()> {
        let Op::Literal(value) = self.kernel.op(self.stated.program).clone() else {
            return reject("the program must be a numeral", &[self.stated.program]);
        };
        let (zero, n) = (self.kernel.numeral(0u8)?, self.kernel.numeral(value)?);
        let ty = self.kernel.make(Op::Nat, &[n, n])?;
        self.concludes(zero, self.stated.program, ty)
    }

    /// ```text
    ///       Γ ⊢_W t : Nat[I, J]                      Γ ⊢_W t : Nat[I, J]
    /// ──────────────────────────────── succ    ──────────────────────────────── pred
    /// Γ ⊢_W succ t : Nat[I + 1, J + 1]         Γ ⊢_W pred t : Nat[I - 1, J - 1]
    /// ```
    fn shift(&mut self, premise: StepId, on_program: Op, on_index: Op) -> Result<()> {
        let premise = self.premise(premise, None, None)?;
        let [low, high] = self.kernel.interval(premise.ty)?;
        let low = self.kernel.with_numeral(on_index.clone(), low, 1)?;
        let high = self.kernel.with_numeral(on_index, high, 1)?;
        let ty = self.kernel.make(Op::Nat, &[low, high])?;
        let program = self.kernel.make(on_program, &[premise.program])?;
        require_same_context(&self.stated.bindings(), &premise.bindings())?;
        self.concludes(premise.weight, program, ty)
    }

    /// ```text
    ///         Γ₁ ⊢_K₁ t₁ : Nat[I₁]      …      Γₙ ⊢_Kₙ tₙ : Nat[Iₙ]
    /// ─────────────────────────────────────────────────────────────── op
    /// Γ₁ ⊎ … ⊎ Γₙ ⊢_{K₁ + … + Kₙ} o(t₁, …, tₙ) : Nat[o(I₁, …, Iₙ)]
    /// ```
    fn op(&mut self, operands: &[StepId]) -> Result<()> {
        let operator = self.kernel.op(self.stated.program).clone();
        let (mut premises, mut programs, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for &operand in operands {
            let premise = self.premise(operand, None, None)?;
            let [low, high] = self.kernel.interval(premise.ty)?;
            require_same(low, high, "the interval of an operand must have the same two ends")?;
            programs.push(premise.program);
            values.push(low);
            premises.push(premise);
        }
        let value = self.kernel.meaning(&operator, &values)?;
        let program = self.kernel.make(operator, &programs)?;
        let ty = self.kernel.make(Op::Nat, &[value, value])?;
        self.concludes_all(&premises, program, ty)
    }

    /// ```text
    /// Γ ⊢_I t : σ      ⊨ Δ ⊑ Γ, σ ⊑ τ, I ≤ J
    /// ─────────────────────────────────────── subs
    ///              Δ ⊢_J t : τ
    /// ```
    fn subs(&mut self, premise: StepId, proof: &Proof) -> Result<()> {
        let (premise, stated) = (self.premise(premise, None, None)?, self.stated);
        self.concludes(stated.weight, premise.program, stated.ty)?;
        let (context, mut goals) = (stated.bindings(), Vec::new());
        for &(name, ty) in premise.context.iter() {
            goals.push(self.kernel.make(Op::Subtype, &[lookup(&context, name)?, ty])?);
        }
        goals.push(self.kernel.make(Op::Subtype, &[premise.ty, stated.ty])?);
        goals.push(self.kernel.make(Op::Le, &[premise.weight, stated.weight])?);
        self.state(&stated.scope)?.prove(&goals, proof)
    }

    /// ```text
    ///           φ, a; Φ, a < I; Γ, x : σ ⊢_K t : τ
    /// ─────────────────────────────────────────────────────── lam
    /// Σ(a < I) Γ ⊢_{I + sum(a < I, K)} λx.t : [a < I]·(σ ⊸ τ)
    /// ```
    fn lam(&mut self, body: StepId, x: Term) -> Result<()> {
        let body = self.body(body, x)?;
        let parts = [body.count, body.bound, body.judgement.ty];
        let ty = self.kernel.bind(Op::Modal, body.copy, &parts)?;
        self.concludes_copies(&body, Op::Lam, x, ty)
    }

    /// ```text
    /// Γ ⊢_K t : [a < 1]·(σ ⊸ τ)      Δ ⊢_H u : σ{0/a}
    /// ──────────────────────────────────────────────── app
    ///           Γ ⊎ Δ ⊢_{K + H} t u : τ{0/a}
    /// ```
    fn app(&mut self, function: StepId, argument: StepId) -> Result<()> {
        let function = self.premise(function, None, None)?;
        let argument = self.premise(argument, None, None)?;
        let [domain, codomain] = self.kernel.single_use(function.ty)?;
        require_same(argument.ty, domain, "the argument must have the type of the parameter")?;
        let program = self.kernel.make(Op::App, &[function.program, argument.program])?;
        self.concludes_all(&[function, argument], program, codomain)
    }

    /// ```text
    /// Γ ⊢_M t : Nat[J, K]      Φ, J ≤ 0; Δ ⊢_N u : τ      Φ, 1 ≤ K; Δ ⊢_N s : τ
    /// ────────────────────────────────────────────────────────────────────────── if
    ///                  Γ ⊎ Δ ⊢_{M + N} ifz t then u else s : τ
    /// ```
    fn ifz(&mut self, test: StepId, zero: StepId, positive: StepId) -> Result<()> {
        let test = self.premise(test, None, None)?;
        let ([low, high], one) = (self.kernel.interval(test.ty)?, self.kernel.numeral(1u8)?);
        let may_be_zero = self.kernel.with_numeral(Op::Le, low, 0)?;
        let may_be_positive = self.kernel.make(Op::Le, &[one, high])?;
        let zero = self.premise(zero, None, Some(may_be_zero))?;
        let positive = self.premise(positive, None, Some(may_be_positive))?;
        require_same(positive.ty, zero.ty, "the branches must have one type")?;
        require_same(positive.weight, zero.weight, "the branches must have one weight")?;
        require_same_context(&positive.bindings(), &zero.bindings())?;
        let program = self.kernel.make(Op::Ifz, &[test.program, zero.program, positive.program])?;
        self.concludes_all(&[test, zero], program, positive.ty)
    }

    /// ```text
    /// φ, b; Φ, b < H; Γ, x : [a < I]·A ⊢_J t : [c < 1]·B
    /// ⊨ forest(b, 0, K, I) ≤ H
    /// φ, b, a; Φ, b < H, a < I ⊨ B{0/c}{(b + 1) + forest(b, b + 1, a, I)/b} ⊑ A
    /// ─────────────────────────────────────────────────────────────────────────────── fix
    /// Σ(b < H) Γ ⊢_{H + sum(b < H, J)} fix x.t : [a < K]·B{0/c}{forest(b, 0, a, I)/b}
    /// ```
    fn fix(&mut self, body: StepId, x: Term, a: Term, proofs: &[Proof; 2]) -> Result<()> {
        let (body, stated) = (self.body(body, x)?, self.stated);
        let (b, zero) = (body.copy, self.kernel.numeral(0u8)?);
        let [kids, domain, codomain] = self.kernel.function(body.bound, a)?;
        let node = self.kernel.single_use(body.judgement.ty)?;

        // This comes first, since it checks that `a` is a new variable.
        let next = self.kernel.with_numeral(Op::Add, b, 1)?;
        let elder = self.kernel.bind(Op::Forest, b, &[next, a, kids])?;
        let child = self.kernel.make(Op::Add, &[next, elder])?;
        let child = self.kernel.substitute_all(&node, &[(b, child)])?;
        let serves = self.kernel.arrow_below([child[0], child[1]], [domain, codomain])?;
        self.state(&body.judgement.scope)?.prove_below((a, kids), &serves, &proofs[1])?;

        let roots = self.kernel.uses(stated.ty)?;
        let nodes = self.kernel.bind(Op::Forest, b, &[zero, roots, kids])?;
        let finite = self.kernel.make(Op::Le, &[nodes, body.count])?;
        self.state(&stated.scope)?.prove(&[finite], &proofs[0])?;

        let root = self.kernel.bind(Op::Forest, b, &[zero, a, kids])?;
        let root = self.kernel.substitute_all(&node, &[(b, root)])?;
        let ty = self.kernel.bind(Op::Modal, a, &[roots, root[0], root[1]])?;
        self.concludes_copies(&body, Op::Fix, x, ty)
    }

    /// ```text
    /// ψ; Ψ; Γ ⊢_W t : τ      φ; Φ ⊨ defined(θ), Ψθ
    /// ───────────────────────────────────────────── reuse
    ///         φ; Φ; Γθ, Δ ⊢_{Wθ} t : τθ
    /// ```
    fn reuse(&mut self, premise: StepId, pairs: &[(Term, Term)], proof: &Proof) -> Result<()> {
        let (premise, stated) = (self.kernel.rely_on(premise, self.assumptions)?, self.stated);
        let scope = self.kernel.distinct_variables(&stated.scope.variables)?;
        let mut kept = self.kernel.distinct_variables(&premise.scope.variables)?;
        let mut goals = Vec::new();
        for &(variable, value) in pairs {
            let once = kept.remove(&variable);
            require(once, "only the premise's variables are replaced, each once", &[variable])?;
            self.kernel.check_in_scope(value, Sort::Index, &scope)?;
            goals.push(self.kernel.defined(value)?);
        }
        for variable in premise.scope.variables.iter().filter(|name| kept.contains(name)) {
            self.kernel.check_in_scope(*variable, Sort::Index, &scope)?;
        }
        goals.extend(self.kernel.substitute_all(&premise.scope.constraints, pairs)?);
        self.state(&stated.scope)?.prove(&goals, proof)?;
        let (names, types): (Vec<_>, Vec<_>) = premise.bindings().into_iter().unzip();
        let context = names.into_iter().zip(self.kernel.substitute_all(&types, pairs)?).collect();
        require_bindings(&stated.bindings(), &context)?;
        let instance = self.kernel.substitute_all(&[premise.weight, premise.ty], pairs)?;
        self.concludes(instance[0], premise.program, instance[1])
    }

    /// A premise whose scope is the stated one, extended by a variable and a constraint if given.
    fn premise(
        &mut self,
        step: StepId,
        variable: Option<Term>,
        given: Option<Term>,
    ) -> Result<Judgement> {
        let premise = self.kernel.rely_on(step, self.assumptions)?;
        let (inner, outer) = (&premise.scope, &self.stated.scope);
        let variables = inner.variables.iter().eq(outer.variables.iter().chain(&variable));
        require(variables, "the premise must have the rule's variables", &inner.variables)?;
        let constraints = inner.constraints.iter().eq(outer.constraints.iter().chain(&given));
        require(constraints, "the premise must have the rule's constraints", &inner.constraints)?;
        Ok(premise)
    }

    /// The one place where a rule enters a binder. The premise's variables are distinct, so its
    /// last one is not in the stated scope.
    fn body(&mut self, step: StepId, x: Term) -> Result<Body> {
        let scope = self.kernel.rely_on(step, self.assumptions)?.scope;
        let (Some(&copy), Some(&last)) = (scope.variables.last(), scope.constraints.last()) else {
            return reject("the premise must have a variable and a bound for its copies", &[]);
        };
        let count = self.kernel.parts(last)[1];
        require(!self.kernel.occurs(copy, count), "the count must not mention the copy", &[last])?;
        let below = self.kernel.less(copy, count)?;
        let judgement = self.premise(step, Some(copy), Some(below))?;
        let mut rest = judgement.bindings();
        let bound = lookup(&rest, x)?;
        rest.remove(&x);
        Ok(Body { judgement, copy, count, bound, rest })
    }

    fn state(&mut self, scope: &Scope) -> Result<State<'_>> {
        State::new(self.kernel, &scope.variables, &scope.constraints, self.assumptions)
    }

    /// `Σ(a < I) Γ ⊢_{I + sum(a < I, K)} binder x.t : ty`
    fn concludes_copies(&mut self, body: &Body, binder: Op, x: Term, ty: Term) -> Result<()> {
        self.kernel.check_sum(&self.stated.bindings(), (body.copy, body.count), &body.rest)?;
        let inside = self.kernel.bind(Op::Sum, body.copy, &[body.count, body.judgement.weight])?;
        let weight = self.kernel.make(Op::Add, &[body.count, inside])?;
        let program = self.kernel.bind(binder, x, &[body.judgement.program])?;
        self.concludes(weight, program, ty)
    }

    /// `Γ₁ ⊎ … ⊎ Γₙ ⊢_{K₁ + … + Kₙ} program : ty`. With no premise, any context and the weight 0.
    fn concludes_all(&mut self, premises: &[Judgement], program: Term, ty: Term) -> Result<()> {
        let Some((first, others)) = premises.split_first() else {
            return self.kernel.numeral(0u8).and_then(|zero| self.concludes(zero, program, ty));
        };
        self.kernel.check_join(&self.stated.bindings(), premises)?;
        let add = |sum, premise: &Judgement| self.kernel.make(Op::Add, &[sum, premise.weight]);
        let weight = others.iter().try_fold(first.weight, add)?;
        self.concludes(weight, program, ty)
    }

    fn concludes(&self, weight: Term, program: Term, ty: Term) -> Result<()> {
        require_same(self.stated.program, program, "the program must be the rule's")?;
        require_same(self.stated.ty, ty, "the type must be the rule's")?;
        require_same(self.stated.weight, weight, "the weight must be the rule's")
    }
}
