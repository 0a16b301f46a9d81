//! Random derivations. Their scopes are contradictory, so `subs` gives a premise any indices.

use std::sync::Arc;

use dlpcf_kernel::{Context, Ensures, Judgement, Op, Relation, Rule, Scope, Sort, StepId, Term};

use super::{Entry, Sample};
use crate::Record;
use crate::data::{self, Signature};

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

    /// A theorem with an `ensures` and a signature.
    pub(super) fn first_order_theorem(&mut self, name: &str) {
        let place = Place { scope: self.contradiction(), context: Vec::new() };
        let (scope, one) = (&place.scope.variables, self.numeral(1));
        let value = self.index(scope);
        let [x, y, result] = [scope[0], scope[1], value].map(|it| self.make(Op::Nat, &[it, it]));
        let inner = self.arrow(one, y, result);
        let (ty, function) = (self.arrow(one, x, inner), self.curried(&place));
        let step = self.coerce(&place, function, function.weight, ty);
        let proof = self.proof(scope);
        self.admit(Entry::Theorem(name.into(), step.id, proof));

        let ((result, wider), count) = (self.fresh(scope), 1 + self.below(2));
        let conditions = self.several(count, |it| it.constraint(&wider));
        let proofs = self.two_proofs(scope, scope);
        self.admit(Entry::Ensures(Ensures { result, conditions }, step.id, proofs));

        let tree = data::Sort::Named("tree".into(), vec![data::Sort::Bool]);
        let sorts = [data::Sort::Nat, data::Sort::Tuple(vec![data::Sort::Nat, tree.clone()]), tree];
        let arguments = self.several(2, |it| it.pick(&sorts));
        self.signature = Some(Signature { arguments, result: self.pick(&sorts) });
    }

    /// A function of two numbers.
    fn curried(&mut self, place: &Place) -> Step {
        self.lambda(place, |it, inner| it.lambda(inner, |it, inner| it.number(inner, 2)))
    }

    fn lambda(&mut self, place: &Place, body: impl FnOnce(&mut Sample, &Place) -> Step) -> Step {
        let (copy, count, x, inner) = self.copies(place);
        let domain = self.ty(&place.scope.variables, 0);
        let body = body(self, &inner.with(x, domain));
        let ty = self.bind(Op::Modal, copy, &[count, domain, body.ty]);
        let weight = self.weight_of_copies(copy, count, body);
        let program = self.bind(Op::Lam, x, &[body.program]);
        self.step(place, [weight, program, ty], Rule::Lam(body.id, x))
    }

    /// For a `λ` or a `fix`: the variable for its copies, their count, its own variable, and the
    /// place of its body without that.
    fn copies(&mut self, place: &Place) -> (Term, Term, Term, Place) {
        let outer = &place.scope.variables;
        let ((copy, variables), count) = (self.fresh(outer), self.index(outer));
        let mut inner = place.given(self.kernel.less(copy, count).unwrap());
        inner.scope.variables = variables;
        let name = format!("{}{}", self.pick(&["x", "fun"]), outer.len());
        (copy, count, self.kernel.variable(Sort::Program, &name).unwrap(), inner)
    }

    fn weight_of_copies(&mut self, copy: Term, count: Term, body: Step) -> Term {
        let inside = self.bind(Op::Sum, copy, &[count, body.weight]);
        self.make(Op::Add, &[count, inside])
    }

    fn operation(&mut self, place: &Place, depth: usize) -> Step {
        use Op::{Add, Div, Max, Min, Mod, Mul, Sub};
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let (op, count) = match self.below(3) {
            0 => (Op::Compare(self.pick(&[Less, AtMost, Equal, Unequal, AtLeast, Greater])), 2),
            1 => (Op::Operator(self.pick(&[Add, Sub, Mul, Div, Mod, Min, Max]).into()), 2),
            _ => {
                let (op, count) = self.data_operation();
                (Op::Operator(op.into()), count)
            }
        };
        let values = self.several(count, |it| it.index(&place.scope.variables));
        let operands = Vec::from_iter(values.iter().map(|&value| {
            let (operand, ty) = (self.number(place, depth), self.make(Op::Nat, &[value, value]));
            self.coerce(place, operand, operand.weight, ty)
        }));
        let weight = operands.iter().map(|it| it.weight).reduce(|a, b| self.make(Add, &[a, b]));
        let weight = weight.unwrap_or_else(|| self.numeral(0));
        let value = self.kernel.meaning(&op, &values).unwrap();
        let program = self.make(op, &Vec::from_iter(operands.iter().map(|it| it.program)));
        let ty = self.make(Op::Nat, &[value, value]);
        self.step(place, [weight, program, ty], Rule::Op(operands.iter().map(|it| it.id).collect()))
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
        match if depth == 0 { 0 } else { self.below(3 + 3 * self.version) } {
            6.. => self.operation(place, depth - 1),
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
        if depth == 0 || self.below(3) > 0 {
            return self.lambda(place, |it, inner| it.number(inner, depth));
        }
        let (copy, count, x, inner) = self.copies(place);
        let (outer, variables) = (&place.scope.variables, &inner.scope.variables);
        let (one, domain) = (self.numeral(1), self.ty(outer, 0));
        let (roots, calls) = (self.index(outer), self.ty(variables, 1));
        let (body, once) = (self.function(&inner, depth - 1), self.arrow(one, domain, domain));
        let body = self.coerce(&inner.with(x, calls), body, body.weight, once);
        let (a, below) = self.fresh(variables);
        let rule = Rule::Fix(body.id, x, a, self.two_proofs(outer, &below));
        let (weight, ty) =
            (self.weight_of_copies(copy, count, body), self.arrow(roots, domain, domain));
        let program = self.bind(Op::Fix, x, &[body.program]);
        self.step(place, [weight, program, ty], rule)
    }
}
