//! A `compute` as one closed index that counts its failures, for a solver to evaluate.

use dlpcf_kernel::{Kernel, Op, Term};

use super::formula::fresh;
use crate::Error;

/// It is 0 only if the goals are true under every valuation that makes the cited constraints true.
pub(super) fn failures(kernel: &mut Kernel, cited: &[Term], goals: &[Term]) -> Result<Term, Error> {
    let (zero, one) = (kernel.numeral(0u8)?, kernel.numeral(1u8)?);
    let mut counter = Counter { kernel, zero, one };
    let (mut assigned, mut ranges) = (Vec::new(), Vec::new());
    for &fact in cited {
        let range = counter.range(fact, &assigned)?;
        assigned.extend(range.map(|(variable, _)| variable));
        ranges.push(range);
    }
    let mut count = counter.all(goals)?;
    for (&fact, range) in cited.iter().zip(ranges).rev() {
        count = match range {
            Some((variable, values)) => counter.kernel.bind(Op::Sum, variable, &[values, count])?,
            None => counter.test(fact, count, zero)?,
        };
    }
    Ok(count)
}

struct Counter<'k> {
    kernel: &'k mut Kernel,
    zero: Term,
    one: Term,
}

impl Counter<'_> {
    /// The variable that `fact` makes take values, and how many (spec, section 4.4).
    fn range(&mut self, fact: Term, assigned: &[Term]) -> Result<Option<(Term, Term)>, Error> {
        let kernel = &mut *self.kernel;
        let (Op::Le, &[left, bound]) = (kernel.op(fact), kernel.parts(fact)) else {
            return Ok(None);
        };
        let (variable, values) = match (kernel.op(left), kernel.parts(left)) {
            (Op::Add, &[variable, one]) if one == self.one => (variable, bound),
            _ => (left, kernel.make(Op::Add, &[bound, self.one])?),
        };
        let is_open = matches!(kernel.op(variable), Op::Var(..)) && !assigned.contains(&variable);
        let is_bounded = kernel.free(bound).iter().all(|free| assigned.contains(free));
        Ok((is_open && is_bounded).then_some((variable, values)))
    }

    /// `yes` where a constraint is true, and `no` where it is defined and false.
    fn test(&mut self, constraint: Term, yes: Term, no: Term) -> Result<Term, Error> {
        let (left, right) = (self.kernel.parts(constraint)[0], self.kernel.parts(constraint)[1]);
        let yes = match self.kernel.op(constraint) {
            Op::Eq => self.kernel.make(Op::If, &[right, left, yes, no])?,
            _ => yes,
        };
        Ok(self.kernel.make(Op::If, &[left, right, yes, no])?)
    }

    fn all(&mut self, facts: &[Term]) -> Result<Term, Error> {
        facts.iter().try_fold(self.zero, |sum, &fact| {
            let more = self.fact(fact)?;
            Ok(if sum == self.zero { more } else { self.kernel.make(Op::Add, &[sum, more])? })
        })
    }

    fn fact(&mut self, fact: Term) -> Result<Term, Error> {
        let kernel = &mut *self.kernel;
        let (Op::Subtype, &[lower, upper]) = (kernel.op(fact), kernel.parts(fact)) else {
            return self.test(fact, self.zero, self.one);
        };
        if let (&[low, high], &[wider_low, wider_high]) = (kernel.parts(lower), kernel.parts(upper))
        {
            let facts = [
                kernel.make(Op::Le, &[wider_low, low])?,
                kernel.make(Op::Le, &[high, wider_high])?,
            ];
            return self.all(&facts);
        }
        let taken = kernel.free(fact).to_vec();
        let copy = fresh(kernel, &mut 0, &taken)?;
        let (count, [fewer, arrow @ ..]) = copy_of(kernel, fact, copy)?;
        let failures = self.all(&arrow)?;
        let failures = self.kernel.bind(Op::Sum, copy, &[count, failures])?;
        self.test(fewer, failures, self.one)
    }
}

/// `J`, and `J ≤ I`, `σ' ⊑ σ` and `τ ⊑ τ'` at `copy`, for `[a < I]·(σ ⊸ τ) ⊑ [a < J]·(σ' ⊸ τ')`.
pub(super) fn copy_of(
    kernel: &mut Kernel,
    fact: Term,
    copy: Term,
) -> Result<(Term, [Term; 3]), Error> {
    let (lower, upper) = (kernel.parts(fact)[0], kernel.parts(fact)[1]);
    let (from, to) = (kernel.open(lower, copy)?, kernel.open(upper, copy)?);
    let facts = [
        kernel.make(Op::Le, &[to[0], from[0]])?,
        kernel.make(Op::Subtype, &[to[1], from[1]])?,
        kernel.make(Op::Subtype, &[from[2], to[2]])?,
    ];
    Ok((to[0], facts))
}
