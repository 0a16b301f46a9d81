//! Each rule, between a stated judgement and its premises.
//!
//! The premises are moved to the scope and fitted to the types that the kernel's rule wants. That
//! rule gives a conclusion, which is fitted to the stated one.

use dlpcf_kernel::{Op, Sort};

use super::conditions::Conditions;
use super::flaw::{Flaw, same_shape, same_term, shown};
use crate::error::{counted, quote};
use crate::syntax::RuleName;
use crate::typing::{self, Context, Copies, copy_variable, with_count};
use crate::workbench::{Expr, Judgement, Scope, Step, View};

/// A step that has been checked.
#[derive(Clone)]
pub(super) struct Premise {
    /// What a message calls it.
    pub name: String,
    pub step: Step,
    /// Its context as written, with the variables that its term does not use.
    pub listed: Context,
}

pub(super) struct Rules<'a> {
    pub conditions: &'a Conditions<'a>,
    pub stated: Judgement,
    pub listed: &'a Context,
}

impl Premise {
    fn program(&self) -> Expr {
        self.step.judgement().program
    }

    fn interval(&self) -> Result<[Expr; 2], Flaw> {
        let ty = self.step.judgement().ty;
        let View::Nat(low, high) = ty.view() else {
            return Err(Flaw::Shape(format!(
                "{} must type a number, not {}",
                self.name,
                shown(ty)
            )));
        };
        Ok([low, high])
    }

    /// Its type, with one copy.
    fn once(&self) -> Result<Expr, Flaw> {
        let ty = self.step.judgement().ty;
        copies(ty, &self.name).map(|_| with_count(ty, 1.into()))
    }
}

/// The number of copies of a type that `whose` has, which must be a function's.
fn copies(ty: Expr, whose: &str) -> Result<Expr, Flaw> {
    count(ty)
        .ok_or_else(|| Flaw::Shape(format!("{whose} must have a function type, not {}", shown(ty))))
}

fn count(ty: Expr) -> Option<Expr> {
    if let View::Modal(count) = ty.view() { Some(count) } else { None }
}

/// `[b < count]·A{start + b/c}`, for `whole = [c < _]·A`.
fn slice(whole: Expr, start: Expr, count: Expr) -> Expr {
    let b = copy_variable(&[whole, start, count]);
    let parts = whole.open(start + b);
    b.modal(count, parts[1], parts[2])
}

impl Rules<'_> {
    /// `premises` are as many as `rule` takes, unless it is `op`. `values` are for the variables of the first.
    pub fn apply(
        &self,
        rule: RuleName,
        premises: &[&Premise],
        values: &[Expr],
    ) -> Result<Step, Flaw> {
        let step = match rule {
            RuleName::Ax => self.ax()?,
            RuleName::Num => self.num()?,
            RuleName::Succ | RuleName::Pred => {
                self.neighbour(premises[0], rule == RuleName::Succ)?
            }
            RuleName::Subs | RuleName::Reuse => {
                self.is_made_of(premises[0].program())?;
                self.conditions.instance(premises[0], &self.stated.scope, values)?
            }
            RuleName::Lam => self.lam(premises[0])?,
            RuleName::App => self.app(premises[0], premises[1])?,
            RuleName::If => self.ifz(premises[0], [premises[1], premises[2]])?,
            RuleName::Fix => self.fix(premises[0])?,
            RuleName::Op => self.op(premises)?,
        };
        self.conditions.fit(step, self.stated.clone(), "that the rule gives")
    }

    fn is_made_of(&self, program: Expr) -> Result<(), Flaw> {
        same_term(self.stated.program, program, "what the rule makes of its premises")
    }

    fn unsuited(&self, wanted: &str) -> Flaw {
        Flaw::Shape(format!(
            "the rule types {wanted}, and {} is not one",
            shown(self.stated.program)
        ))
    }

    /// `premise`, with the same variables, in `scope`.
    fn moved(&self, premise: &Premise, scope: &Scope) -> Result<Step, Flaw> {
        self.conditions.instance(premise, scope, &premise.step.judgement().scope.variables())
    }

    /// `premise` in `scope`, with this context and type.
    fn fitted(
        &self,
        premise: &Premise,
        scope: &Scope,
        context: Context,
        ty: Expr,
    ) -> Result<Step, Flaw> {
        let step = self.moved(premise, scope)?;
        let wanted = Judgement { context, ty, ..step.judgement() };
        self.conditions.fit(step, wanted, &format!("in {}", premise.name))
    }

    /// The stated type of a variable that `premise` gives the type `part`.
    fn whole(&self, name: Expr, part: Expr, premise: &Premise) -> Result<Expr, Flaw> {
        let whole = self.stated.type_of(name).unwrap_or(part);
        let what = format!("the type of {} in {}", shown(name), premise.name);
        same_shape(part, whole, &what).map(|()| whole)
    }

    /// The left side of `⊎`: the first copies of each function that `later` premises use too.
    fn first_share(&self, premise: &Premise, later: &[&Premise]) -> Result<Context, Flaw> {
        self.later_share(premise, &Context::new(), later)
    }

    /// A further side of `⊎`, which takes the copies of each function after those that are `used`.
    fn later_share(
        &self,
        premise: &Premise,
        used: &Context,
        later: &[&Premise],
    ) -> Result<Context, Flaw> {
        let share = |(name, part): (Expr, Expr)| {
            let whole = self.whole(name, part, premise)?;
            let start = used.iter().find(|entry| entry.0 == name).and_then(|entry| count(entry.1));
            let shared = later.iter().any(|other| other.program().mentions(name));
            let ty = count(part).map(|uses| match start {
                Some(start) => slice(whole, start, uses),
                None if shared => with_count(whole, uses),
                None => part,
            });
            Ok((name, ty.unwrap_or(whole)))
        };
        premise.step.judgement().context.into_iter().map(share).collect()
    }

    fn ax(&self) -> Result<Step, Flaw> {
        let x = self.stated.program;
        match (x.op(), self.stated.type_of(x)) {
            (Op::Var(Sort::Program, _), Some(ty)) => Ok(typing::ax(&self.stated.scope, x, ty)),
            _ => Err(self.unsuited("a variable of the context")),
        }
    }

    fn num(&self) -> Result<Step, Flaw> {
        match self.stated.program.op() {
            Op::Literal(value) => Ok(typing::num(&self.stated.scope, &value)),
            _ => Err(self.unsuited("a numeral")),
        }
    }

    fn neighbour(&self, operand: &Premise, up: bool) -> Result<Step, Flaw> {
        self.is_made_of(Expr::make(if up { Op::Succ } else { Op::Pred }, &[operand.program()]))?;
        operand.interval()?;
        Ok(typing::neighbour(self.moved(operand, &self.stated.scope)?, up))
    }

    fn app(&self, function: &Premise, argument: &Premise) -> Result<Step, Flaw> {
        self.is_made_of(Expr::make(Op::App, &[function.program(), argument.program()]))?;
        let (scope, ty) = (&self.stated.scope, function.once()?);
        let first = self.fitted(function, scope, self.first_share(function, &[argument])?, ty)?;
        let context = self.later_share(argument, &first.judgement().context, &[])?;
        Ok(typing::app(first, self.fitted(argument, scope, context, ty.open(Expr::zero())[1])?))
    }

    fn op(&self, operands: &[&Premise]) -> Result<Step, Flaw> {
        let (program, scope) = (self.stated.program, &self.stated.scope);
        if !matches!(program.op(), Op::Operator(_) | Op::Compare(_)) {
            return Err(self.unsuited("an operator or a constructor with its operands"));
        }
        let (takes, given) = (program.parts().len(), operands.len());
        if takes != given {
            let takes = counted(takes, "premise");
            return Err(Flaw::Shape(format!("{} needs {takes}, not {given}", shown(program))));
        }
        let programs = Vec::from_iter(operands.iter().map(|operand| operand.program()));
        self.is_made_of(Expr::make(program.op(), &programs))?;
        let (mut steps, mut used) = (Vec::new(), Context::new());
        for (at, operand) in operands.iter().enumerate() {
            // An interval with two ends is allowed if they can be shown equal.
            let [value, _] = operand.interval()?;
            let context = self.later_share(operand, &used, &operands[at + 1..])?;
            steps.push(self.fitted(operand, scope, context, value.nat())?);
            used = typing::join(used, &steps[at].judgement().context);
        }
        Ok(typing::op(scope, &program.op(), &steps))
    }

    /// Both branches get all the weight and all the copies that the test leaves.
    fn ifz(&self, test: &Premise, branches: [&Premise; 2]) -> Result<Step, Flaw> {
        let programs = [test, branches[0], branches[1]].map(Premise::program);
        self.is_made_of(Expr::make(Op::Ifz, &programs))?;
        let (scope, [low, high]) = (&self.stated.scope, test.interval()?);
        let context = self.first_share(test, &branches)?;
        let first = self.fitted(test, scope, context, test.step.judgement().ty)?;
        let used = first.judgement();
        let rest = |&(name, whole): &(Expr, Expr)| {
            let ty = match (used.type_of(name).and_then(count), count(whole)) {
                (Some(start), Some(all)) => slice(whole, start, all - start),
                _ => whole,
            };
            programs[1..].iter().any(|branch| branch.mentions(name)).then_some((name, ty))
        };
        let context: Context = self.stated.context.iter().filter_map(rest).collect();
        let all = self.stated.weight;
        let weight = if used.weight == Expr::zero() { all } else { all - used.weight };
        let branch = |premise: &Premise, case| {
            let step = self.moved(premise, &scope.given(case))?;
            let (context, ty) = (context.clone(), self.stated.ty);
            let wanted = Judgement { context, weight, ty, ..step.judgement() };
            self.conditions.fit(step, wanted, &format!("in {}", premise.name))
        };
        let zero = branch(branches[0], low.at_most(0))?;
        Ok(typing::ifz(first, [zero, branch(branches[1], high.at_least(1))?]))
    }

    /// The variable that the stated `λ` or `fix` binds, by the name that it has in `body`.
    fn bound(&self, binder: Op, body: &Premise) -> Result<Expr, Flaw> {
        let program = self.stated.program;
        if program.op() != binder {
            return Err(self.unsuited(if binder == Op::Lam { "a `fun`" } else { "a `fix`" }));
        }
        let names = || body.listed.iter().map(|&(name, _)| name);
        let used = names().find(|&name| body.program().mentions(name) && !program.mentions(name));
        let unused = || names().find(|&name| self.listed.iter().all(|&(outer, _)| outer != name));
        // No variable of a `.drv` file has a dot in its name.
        let x = used.or_else(unused).unwrap_or_else(|| Expr::program_var("x.unused"));
        self.is_made_of(Expr::bind(binder, x, &[body.program()])).map(|()| x)
    }

    /// The index variable that `body` has and this step lacks.
    fn new_variable(&self, body: &Premise) -> Result<Option<Expr>, Flaw> {
        let (outer, mut inner) =
            (self.stated.scope.variables(), body.step.judgement().scope.variables());
        inner.retain(|variable| !outer.contains(variable));
        match inner[..] {
            [first, second, ..] => Err(Flaw::Shape(format!(
                "the rule binds one index variable, and {} has both {} and {}",
                body.name,
                shown(first),
                shown(second)
            ))),
            _ => Ok(inner.pop()),
        }
    }

    /// The summand of `Σ(copy < _)`: each copy of the body goes on where the one before stopped.
    fn summand(
        &self,
        body: &Premise,
        copy: Expr,
        parameter: (Expr, Expr),
    ) -> Result<Context, Flaw> {
        let share = |(name, part): (Expr, Expr)| {
            let whole = self.whole(name, part, body)?;
            Ok((name, count(part).map_or(whole, |uses| slice(whole, copy.sum(copy, uses), uses))))
        };
        let others = body.step.judgement().context.into_iter().filter(|it| it.0 != parameter.0);
        others.map(share).chain([Ok(parameter)]).collect()
    }

    fn lam(&self, premise: &Premise) -> Result<Step, Flaw> {
        let (x, scope) = (self.bound(Op::Lam, premise)?, &self.stated.scope);
        let count = copies(self.stated.ty, "a `fun`")?;
        let name = self.new_variable(premise)?.map_or("a".into(), Expr::name);
        let (inner, copy) = scope.copies(&name, count);
        let arrow = self.stated.ty.open(copy);
        let body =
            self.fitted(premise, &inner, self.summand(premise, copy, (x, arrow[1]))?, arrow[2])?;
        let arrows = &|name, share| self.stated.type_of(name).unwrap_or(share);
        Ok(Copies { scope, body, x, copy, count, arrows }.lam())
    }

    fn fix(&self, premise: &Premise) -> Result<Step, Flaw> {
        let (x, scope) = (self.bound(Op::Fix, premise)?, &self.stated.scope);
        let (roots, ty) = (copies(self.stated.ty, "a `fix`")?, premise.once()?);
        let Some((copy, count)) = self.new_variable(premise)?.and_then(|b| nodes(premise, b))
        else {
            return Err(Flaw::Shape(format!(
                "{} must have a new index variable for the calls, with a constraint like `b < H`",
                premise.name
            )));
        };
        let own = premise.listed.iter().find(|&&(name, _)| name == x);
        let own = own.map_or_else(|| with_count(ty, Expr::zero()), |&(_, own)| own);
        same_shape(own, ty, &format!("the type of {} in {}", quote(&x.name()), premise.name))?;
        let inner = scope.copies(&copy.name(), count).0;
        let body = self.fitted(premise, &inner, self.summand(premise, copy, (x, own))?, ty)?;
        let arrows = &|name, share| self.stated.type_of(name).unwrap_or(share);
        self.conditions.fix(&Copies { scope, body, x, copy, count, arrows }, roots)
    }
}

/// `b` and `H`, from the first constraint of `body` that reads `b < H`, or `b <= H - 1`.
fn nodes(body: &Premise, b: Expr) -> Option<(Expr, Expr)> {
    body.step.judgement().scope.constraints().into_iter().find_map(|fact| match fact.view() {
        View::Le(_, right) if right.mentions(b) => None,
        View::Le(left, right) if left == b + 1 => Some((b, right)),
        View::Le(left, right) if left == b => Some((b, right + 1)),
        _ => None,
    })
}
