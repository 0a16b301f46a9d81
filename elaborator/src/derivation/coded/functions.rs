//! Types each `λ` and `fix` once, for any captured values and any demand.

use super::pairs::numbered;
use super::terms::Typing;
use super::trees::{Family, field};
use super::types::by_copies;
use crate::core::{Code, Kind, Var};
use crate::prover::{Attempt, Proved, Prover};
use crate::typing::{self, Condition, Context, Copies, once, subs};
use crate::workbench::{Expr, Judgement, Scope, Step};

/// A function with variables for what it captures.
struct Generic<'c> {
    code: &'c Code,
    captures: Vec<Expr>,
    closure: Expr,
    /// The variable that it binds, and the field with the demand on that.
    bound: (Var, usize),
    is_fix: bool,
}

impl Typing<'_> {
    /// `x, d; defined(own) ⊢_own code : d`, with the flattened demands on the functions among `x`.
    pub fn function(&mut self, code: &Code) -> Attempt<Step> {
        if let Some(&step) = self.functions.get(code) {
            return Ok(step);
        }
        let (universe, captures) = (self.types.universe, numbered("x", code.free.len()));
        let (bound, is_fix) = match code.kind {
            Kind::Fix { own, .. } => ((own, field::KIDS), true),
            _ => ((code.params()[0], field::ARGUMENT_DEMAND), false),
        };
        let closure = universe.tuple(&universe.layout(code, &captures));
        let step = self.all_copies(&Generic { code, captures, closure, bound, is_fix })?;
        self.functions.insert(code.clone(), step);
        Ok(step)
    }

    /// The types of the captured variables, given that of a function from its field.
    fn captured(&self, generic: &Generic, function: impl Fn(Var, usize) -> Expr) -> Context {
        let vars = generic.code.free.iter().zip(&generic.captures).zip(field::CAPTURES..);
        let entry = |((&var, value), field): ((&Var, &Expr), usize)| {
            (
                self.derivations.variable(var),
                if var.is_number { value.nat() } else { function(var, field) },
            )
        };
        vars.map(entry).collect()
    }

    /// The body, for a use `e` whose fields are those that flow through it.
    fn one_copy(&mut self, generic: &Generic) -> Attempt<Step> {
        let (universe, e, code) = (self.types.universe, Expr::var("e"), generic.code);
        let request = universe.request(generic.closure, e);
        let flow = universe.body(code, &generic.captures, request);
        let fields = [vec![flow.value], universe.fields(code, &flow)].concat();
        let known: Vec<_> = (field::RESULT..)
            .zip(fields)
            .map(|(at, value)| universe.item(e, at).equals(value))
            .collect();
        let constraints = [&known[..], &[flow.cost.index().defined()]].concat();
        let scope = Scope::new(&[&generic.captures[..], &[e]].concat(), &constraints);
        let (step, [domain, codomain]) = (
            if generic.is_fix { self.head(&flow, &scope)? } else { self.term(&flow, &scope)? },
            self.types.arrow(code.ty, e),
        );
        let in_field = |var: Var, field| self.types.of(var.ty, request[1], universe.item(e, field));
        let mut context = self.captured(generic, in_field);
        context.push((
            self.derivations.variable(generic.bound.0),
            in_field(generic.bound.0, generic.bound.1),
        ));
        let ty = if generic.is_fix { once(domain, codomain) } else { codomain };
        let stated =
            Judgement { context, weight: universe.item(e, field::WEIGHT), ty, ..step.judgement() };
        subs(self.derivations.theory, step, stated, |prover, condition| match condition {
            Condition::Weight => prover.directly(),
            _ => {
                let rules: Vec<_> = known.iter().filter_map(|&fact| prover.find(fact)).collect();
                prover.same(&rules)
            }
        })
    }

    /// Proves that the fields of copy `b` are those that flow through the body.
    fn unpack(&self, prover: &mut Prover, generic: &Generic, family: Family, b: Expr) -> Proved {
        let (universe, code, v) = (self.types.universe, generic.code, generic.closure);
        prover.cite(self.uses.genuine, &[v, family.tree, family.list, family.count, b])?;
        let e = universe.node(family, b);
        let request @ [_, w, q] = universe.request(v, e);
        let rules = universe.items(prover, v, &universe.layout(code, &generic.captures))?;
        universe.dispatch(prover, universe.run(v, w), code, &rules[1..])?;
        universe.dispatch(prover, universe.back(v, w, q), code, &rules[1..])?;
        let flow = universe.body(code, &generic.captures, request);
        let args =
            [&[v, e], &universe.outcome(&flow).sides()[..], &universe.fields(code, &flow)].concat();
        prover.cite(self.uses.fields, &args)?;
        prover.same(&[])
    }

    fn all_copies(&mut self, generic: &Generic) -> Attempt<Step> {
        let (universe, d, ty) = (self.types.universe, Expr::var("d"), generic.code.ty);
        let family = universe.family(generic.is_fix, d);
        let own = universe.own(generic.closure, family);
        let scope = Scope::new(&[&generic.captures[..], &[d]].concat(), &[own.defined()]);
        let (inner, b) = scope.copies("b", family.count);
        let e = universe.node(family, b);
        let values = [&generic.captures[..], &[e]].concat();
        let body = typing::reuse(
            self.derivations.theory,
            self.one_copy(generic)?,
            &inner,
            &values,
            |prover| self.unpack(prover, generic, family, b),
        )?;

        let x = self.derivations.variable(generic.bound.0);
        let slices = self.captured(generic, |var, field| {
            let start = universe.uses_before(family, field.into(), b);
            self.types.slice(
                var.ty,
                universe.flat(family, field),
                Some(start),
                universe.len(universe.item(e, field)),
            )
        });
        let about = |condition| {
            let slot = slices.iter().position(|&(name, _)| condition == Condition::Variable(name));
            [family.tree, d, family.count, (field::CAPTURES + slot.unwrap_or(0)).into()]
        };
        let stated = Judgement {
            context: typing::union(slices.clone(), &body.judgement().context),
            ..body.judgement()
        };
        let body = subs(self.derivations.theory, body, stated, |prover, condition| {
            by_copies(prover, |prover, i| {
                Ok(prover.cite(self.trees.flat_nth, &[&about(condition)[..], &[b, i]].concat())?
                    [..1]
                    .to_vec())
            })
        })?;

        let context = self
            .captured(generic, |var, field| self.types.of(var.ty, d, universe.flat(family, field)));
        let arrows = |name, share| {
            context.iter().find(|(bound, _)| *bound == name).map_or(share, |&(_, ty)| ty)
        };
        let copies =
            Copies { scope: &scope, body, x, copy: b, count: family.count, arrows: &arrows };
        let finite =
            |prover: &mut Prover| prover.cite(self.uses.finite, &[d]).and_then(|_| prover.arith());
        let serves = |prover: &mut Prover, a| {
            let found = prover.cite(self.uses.child, &[d, b, a])?;
            prover.same(&found)
        };
        let step = if generic.is_fix {
            copies.fix(self.derivations.theory, universe.len(d), finite, serves)?
        } else {
            copies.lam()
        };

        let stated = Judgement {
            context: context.clone(),
            weight: own,
            ty: self.types.of(ty, d, d),
            ..step.judgement()
        };
        subs(self.derivations.theory, step, stated, |prover, condition| match condition {
            Condition::Variable(_) => {
                let length = prover.cite(self.trees.flat_len, &about(condition))?;
                prover.same(&length)
            }
            Condition::Type if generic.is_fix => {
                by_copies(prover, |prover, a| prover.cite(self.uses.root, &[d, a]))
            }
            Condition::Type => {
                by_copies(prover, |prover, a| Ok(vec![prover.unfold(universe.node(family, a))?]))
            }
            Condition::Weight => {
                prover.cite(self.uses.weight, &[generic.closure, family.tree, d, family.count])?;
                prover.same(&[])
            }
        })
    }
}
