//! `⊎` and `Σ` on types and contexts (spec, section 3).

use std::collections::BTreeMap;

use crate::error::{require, require_same};
use crate::typing::judgement::{lookup, require_same_context};
use crate::{Judgement, Kernel, Op, Result, Term};

/// A context as a set.
pub(super) type Bindings = BTreeMap<Term, Term>;

impl Kernel {
    /// `[b < count]·A{start + b/c}`, for `ty = [c < _]·A`.
    fn copies_from(&mut self, ty: Term, start: Term, count: Term) -> Result<Term> {
        let b = self.scratch("b")?;
        let position = self.make(Op::Add, &[start, b])?;
        let [_, domain, codomain] = self.function(ty, position)?;
        self.bind(Op::Modal, b, &[count, domain, codomain])
    }

    /// `first ⊎ second`
    fn join(&mut self, first: Term, second: Term) -> Result<Term> {
        let (Op::Modal, &[count, domain, codomain]) = (self.op(first), self.parts(first)) else {
            require_same(second, first, "a number must have one interval on both sides of ⊎")?;
            return Ok(first);
        };
        let more = self.uses(second)?;
        let next = self.copies_from(first, count, more)?;
        require_same(second, next, "the right side of ⊎ must continue the left")?;
        let total = self.make(Op::Add, &[count, more])?;
        self.rebuild(first, &[total, domain, codomain])
    }

    /// Checks that `whole` is the `⊎` of the contexts of `premises`, from the left.
    pub(super) fn check_join(&mut self, whole: &Bindings, premises: &[Judgement]) -> Result<()> {
        let mut joined = Bindings::new();
        for (name, ty) in premises.iter().flat_map(Judgement::bindings) {
            let ty = joined.get(&name).map_or(Ok(ty), |&earlier| self.join(earlier, ty))?;
            joined.insert(name, ty);
        }
        require_same_context(whole, &joined)
    }

    /// Checks that `whole` is `Σ(a < count) part`. `whole` is in a scope without `a`, so `a` is
    /// free neither in its intervals nor in its common arrows.
    pub(super) fn check_sum(
        &mut self,
        whole: &Bindings,
        (a, count): (Term, Term),
        part: &Bindings,
    ) -> Result<()> {
        for name in whole.keys() {
            require(part.contains_key(name), "the context has a variable too many", &[*name])?;
        }
        for (&name, &summand) in part {
            let total = lookup(whole, name)?;
            if *self.op(total) == Op::Nat {
                require_same(total, summand, "a number must have one interval under Σ")?;
                continue;
            }
            let length = self.uses(summand)?;
            let lengths = self.bind(Op::Sum, a, &[count, length])?;
            require_same(self.uses(total)?, lengths, "Σ must count the uses of all copies")?;
            let start = self.sum_below(lengths, a)?;
            let slice = self.copies_from(total, start, length)?;
            require_same(summand, slice, "each copy under Σ must continue the one before")?;
        }
        Ok(())
    }
}
