//! The rules `lam` and `fix`, which add up the copies of a body.

use dlpcf_kernel::{Op, Rule};

use super::{prove_in, with_count};
use crate::prover::{Attempt, Proved, Prover, Theory};
use crate::workbench::{Expr, Judgement, Scope, Step, View};

/// The body of a function under `copy < count`, with what its copies add up to.
pub(crate) struct Copies<'a> {
    pub scope: &'a Scope,
    pub body: Step,
    pub x: Expr,
    pub copy: Expr,
    pub count: Expr,
    /// Given a function variable and the type of its share, the arrows of all copies together.
    pub arrows: &'a dyn Fn(Expr, Expr) -> Expr,
}

impl Copies<'_> {
    fn conclude(&self, binder: Op, ty: Expr, rule: Rule) -> Step {
        let body = self.body.judgement();
        let summed = |(name, ty): (Expr, Expr)| match ty.view() {
            View::Modal(uses) => {
                (name, with_count((self.arrows)(name, ty), self.copy.sum(self.count, uses)))
            }
            _ => (name, ty),
        };
        Judgement {
            scope: self.scope.clone(),
            context: body
                .context
                .into_iter()
                .filter(|(name, _)| *name != self.x)
                .map(summed)
                .collect(),
            weight: self.count + self.copy.sum(self.count, body.weight),
            program: Expr::bind(binder, self.x, &[body.program]),
            ty,
        }
        .by(rule)
    }

    fn bound(&self) -> Expr {
        self.body.judgement().type_of(self.x).expect("the body is weakened to have its variable")
    }

    pub fn lam(&self) -> Step {
        let ty = self.copy.modal(self.count, self.bound(), self.body.judgement().ty);
        self.conclude(Op::Lam, ty, Rule::Lam(self.body.0, self.x.0))
    }

    /// With proofs that the forest is finite, and that each child `a` serves its use.
    pub fn fix(
        &self,
        theory: &Theory,
        roots: Expr,
        finite: impl FnOnce(&mut Prover) -> Proved,
        serves: impl FnOnce(&mut Prover, Expr) -> Proved,
    ) -> Attempt<Step> {
        let (b, body) = (self.copy, self.body.judgement());
        let kids = self.bound().parts()[0];
        let (below, a) = body.scope.copies("a", kids);
        let node = |at: Expr| {
            let parts = body.ty.open(Expr::zero());
            [1, 2].map(|part| parts[part].at(&[b], &[at]))
        };
        let (wanted, child) = (self.bound().open(a), node(b + 1 + b.forest(b + 1, a, kids)));
        let goals = [wanted[1].subtype(child[0]), child[1].subtype(wanted[2])];
        let proofs = [
            prove_in(theory, self.scope, &[b.forest(0, roots, kids).at_most(self.count)], finite)?,
            prove_in(theory, &below, &goals, |prover| serves(prover, a))?,
        ];
        let [domain, codomain] = node(b.forest(0, a, kids));
        let rule = Rule::Fix(self.body.0, self.x.0, a.0, Box::new(proofs));
        Ok(self.conclude(Op::Fix, a.modal(roots, domain, codomain), rule))
    }
}
