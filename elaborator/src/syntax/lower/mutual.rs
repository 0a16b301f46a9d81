//! Closes the members of a `let rec .. and ..` by nesting their fixpoints.
//!
//! Inside the fixpoints of a set of members, those members are variables and each other one is its
//! own fixpoint again. A member is built once for each such set, which can be exponentially many.

use std::collections::HashMap;

use num_bigint::BigUint;

use crate::syntax::limits::{MAX_NESTING_WORK, check_depth};
use crate::syntax::term::Terms;
use crate::syntax::{Fault, Span, Term, TermId, VarId, deeper};

/// The closed term of each member. If there are several, each is a `Fix`.
/// `work` is the running total for the whole source.
pub(super) fn close(
    terms: &mut Terms,
    members: &[TermId],
    span: Span,
    work: &mut usize,
) -> Result<Vec<TermId>, Fault> {
    if let [only] = members {
        return Ok(vec![*only]);
    }
    let own = |(position, &member)| match *terms.get(member) {
        Term::Fix(var, _) => (var, position),
        _ => unreachable!("only a `let rec` has several members"),
    };
    let positions = members.iter().enumerate().map(own).collect();
    let mut nesting = Nesting { terms, members, positions, built: HashMap::new(), span, work };
    (0..members.len()).map(|position| nesting.member(position, &BigUint::ZERO, 1)).collect()
}

struct Nesting<'n> {
    terms: &'n mut Terms,
    members: &'n [TermId],
    positions: HashMap<VarId, usize>,
    /// Keyed by a member and the bit set of those whose variables are bound in its body.
    built: HashMap<(usize, BigUint), TermId>,
    span: Span,
    work: &'n mut usize,
}

impl Nesting<'_> {
    fn member(&mut self, position: usize, around: &BigUint, depth: usize) -> Result<TermId, Fault> {
        self.charge(self.members.len() / 64)?;
        let mut bound = around.clone();
        bound.set_bit(position as u64, true);
        let key = (position, bound);
        if let Some(&term) = self.built.get(&key) {
            return Ok(term);
        }
        let term = self.fill(self.members[position], &key.1, depth)?;
        self.built.insert(key, term);
        Ok(term)
    }

    /// `id` with the variable of each member outside `bound` replaced by that member.
    fn fill(&mut self, id: TermId, bound: &BigUint, depth: usize) -> Result<TermId, Fault> {
        self.charge(1)?;
        check_depth(depth, self.span)?;
        let part = |nesting: &mut Self, id| deeper(|| nesting.fill(id, bound, depth + 1));
        let term = match self.terms.get(id).clone() {
            Term::Var(var) => {
                return match self.positions.get(&var) {
                    Some(&position) if !bound.bit(position as u64) => {
                        self.member(position, bound, depth)
                    }
                    _ => Ok(id),
                };
            }
            Term::Nat(_) | Term::Def(_) => return Ok(id),
            Term::Lam(var, body) => Term::Lam(var, part(self, body)?),
            Term::Fix(var, body) => Term::Fix(var, part(self, body)?),
            Term::App(function, argument) => {
                Term::App(part(self, function)?, part(self, argument)?)
            }
            Term::Succ(operand) => Term::Succ(part(self, operand)?),
            Term::Pred(operand) => Term::Pred(part(self, operand)?),
            Term::Op(op, operands) => {
                let operands = operands.into_iter().map(|operand| part(self, operand));
                Term::Op(op, operands.collect::<Result<_, _>>()?)
            }
            Term::Ifz(test, zero, other) => {
                Term::Ifz(part(self, test)?, part(self, zero)?, part(self, other)?)
            }
        };
        self.terms.copy(id, term)
    }

    fn charge(&mut self, work: usize) -> Result<(), Fault> {
        *self.work += work;
        if *self.work > MAX_NESTING_WORK {
            let message = format!(
                "as nested fixpoints, these {} mutually recursive definitions pass the limit of {MAX_NESTING_WORK} nodes",
                self.members.len()
            );
            return Err(Fault::limit(self.span, message));
        }
        Ok(())
    }
}
