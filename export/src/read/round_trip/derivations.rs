//! Random derivations. Their scopes are contradictory, so `subs` gives a premise any indices.

use std::sync::Arc;

use dlpcf_kernel::{Context, Judgement, Op, Rule, Scope, Sort, StepId, Term};

use super::{Entry, Sample};
use crate::Record;

/// A scope, and a context of numbers, which `⊎` and `Σ` leave as it is.
#[derive(Clone)]
struct Place {
    scope: Scope,
    context: Context,
}

impl Place {
    fn given(&self, constraint: Term) -> Place {
        let mut place = self.clone();
        place.scope.constraints.push(constraint);
        place
    }

    fn with(&self, name: Term, ty: Term) -> Place {
        let mut place = self.clone();
        place.context.push((name, ty));
        place
    }
}

#[derive(Clone, Copy)]
struct Step {
    id: StepId,
    weight: Term,
    program: Term,
    ty: Term,
}

impl Sample {
    pub(super) fn theorem(&mut self, name: &str) {
        let place = Place { scope: self.contradiction(), context: Vec::new() };
        let step =
            if self.below(2) == 0 { self.number(&place, 3) } else { self.function(&place, 3) };
        let proof = self.proof_from_everything(&place.scope.variables);
        self.admit(Entry::Theorem(name.into(), step.id, proof));
    }

    fn step(&mut self, place: &Place, [weight, program, ty]: [Term; 3], rule: Rule) -> Step {
        let (scope, context) = (Arc::new(place.scope.clone()), Arc::new(place.context.clone()));
        let entry = Entry::Step(Judgement { scope, context, weight, program, ty }, rule);
        let Record::Step(id, _) = self.admit(entry) else { unreachable!() };
        Step { id, weight, program, ty }
    }

    fn coerce(&mut self, place: &Place, step: Step, weight: Term, ty: Term) -> Step {
        let rule = Rule::Subs(step.id, self.proof(&place.scope.variables));
        self.step(place, [weight, step.program, ty], rule)
    }

    fn number(&mut self, place: &Place, depth: usize) -> Step {
        let (zero, one, scope) = (self.numeral(0), self.numeral(1), &place.scope.variables);
        match if depth == 0 { 0 } else { self.below(6) } {
            0 if !place.context.is_empty() && self.below(4) > 0 => {
                let (x, ty) = self.pick(&place.context);
                self.step(place, [zero, x, ty], Rule::Ax)
            }
            0 => {
                let value = self.natural();
                let n = self.make(Op::Numeral(value.clone()), &[]);
                let (program, ty) =
                    (self.make(Op::Literal(value), &[]), self.make(Op::Nat, &[n, n]));
                self.step(place, [zero, program, ty], Rule::Num)
            }
            1 => {
                let inner = self.number(place, depth - 1);
                let (op, shift, rule) = self.pick(&[
                    (Op::Succ, Op::Add, Rule::Succ(inner.id)),
                    (Op::Pred, Op::Sub, Rule::Pred(inner.id)),
                ]);
                let mut ends = self.kernel.parts(inner.ty).to_vec();
                ends.iter_mut().for_each(|end| *end = self.make(shift.clone(), &[*end, one]));
                let (program, ty) = (self.make(op, &[inner.program]), self.make(Op::Nat, &ends));
                self.step(place, [inner.weight, program, ty], rule)
            }
            2 => {
                let Step { id, weight, program, ty } = self.number(place, depth - 1);
                let rule = Rule::Reuse(id, vec![(scope[0], scope[0])], self.proof(scope));
                self.step(place, [weight, program, ty], rule)
            }
            3 => self.choice(place, depth - 1),
            _ => self.application(place, depth - 1),
        }
    }

    fn choice(&mut self, place: &Place, depth: usize) -> Step {
        let (test, scope) = (self.number(place, depth), &place.scope.variables);
        let (zero, one, ends) =
            (self.numeral(0), self.numeral(1), self.kernel.parts(test.ty).to_vec());
        let (weight, ty) = (self.index(scope), self.ty(scope, 0));
        let [yes, no] = [[ends[0], zero], [one, ends[1]]].map(|sides| {
            let place = place.given(self.make(Op::Le, &sides));
            let branch = self.number(&place, depth);
            self.coerce(&place, branch, weight, ty)
        });
        let weight = self.make(Op::Add, &[test.weight, weight]);
        let program = self.make(Op::Ifz, &[test.program, yes.program, no.program]);
        self.step(place, [weight, program, ty], Rule::If(test.id, yes.id, no.id))
    }

    /// `[a < count]·(domain ⊸ codomain)`, for an `a` that occurs in neither.
    fn arrow(&mut self, count: Term, domain: Term, codomain: Term) -> Term {
        let a = self.variable("copy");
        self.bind(Op::Modal, a, &[count, domain, codomain])
    }

    fn application(&mut self, place: &Place, depth: usize) -> Step {
        let (function, argument) = (self.function(place, depth), self.number(place, depth));
        let (one, ty) = (self.numeral(1), self.ty(&place.scope.variables, 0));
        let once = self.arrow(one, argument.ty, ty);
        let function = self.coerce(place, function, function.weight, once);
        let weight = self.make(Op::Add, &[function.weight, argument.weight]);
        let program = self.make(Op::App, &[function.program, argument.program]);
        self.step(place, [weight, program, ty], Rule::App(function.id, argument.id))
    }

    fn function(&mut self, place: &Place, depth: usize) -> Step {
        let outer = &place.scope.variables;
        let ((copy, variables), count) = (self.fresh(outer), self.index(outer));
        let mut inner = place.given(self.kernel.less(copy, count).unwrap());
        inner.scope.variables = variables.clone();
        let name = format!("{}{}", self.pick(&["x", "fun"]), outer.len());
        let (x, domain) = (self.kernel.variable(Sort::Program, &name).unwrap(), self.ty(outer, 0));
        let (op, body, ty, rule) = if depth > 0 && self.below(3) == 0 {
            let (one, roots, calls) = (self.numeral(1), self.index(outer), self.ty(&variables, 1));
            let (body, once) = (self.function(&inner, depth - 1), self.arrow(one, domain, domain));
            let body = self.coerce(&inner.with(x, calls), body, body.weight, once);
            let (a, below) = self.fresh(&variables);
            let rule = Rule::Fix(body.id, x, a, self.two_proofs(outer, &below));
            (Op::Fix, body, self.arrow(roots, domain, domain), rule)
        } else {
            let body = self.number(&inner.with(x, domain), depth);
            let ty = self.bind(Op::Modal, copy, &[count, domain, body.ty]);
            (Op::Lam, body, ty, Rule::Lam(body.id, x))
        };
        let inside = self.bind(Op::Sum, copy, &[count, body.weight]);
        let (weight, program) =
            (self.make(Op::Add, &[count, inside]), self.bind(op, x, &[body.program]));
        self.step(place, [weight, program, ty], rule)
    }
}
