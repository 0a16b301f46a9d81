//! Binding and substitution. Whatever is substituted is whole, with no loose bound variable, so
//! nothing is ever shifted and nothing can be captured.

use crate::error::{reject, require};
use crate::hashing::Map;
use crate::{Kernel, Op, Result, Sort, Term};

/// Given a subterm and the number of binders above it: its replacement, or `None` to go inside.
type Visit<'a> = &'a dyn Fn(&mut Kernel, Term, usize) -> Result<Option<Term>>;

/// The number of binders above a subterm, or `None` for a visit that ignores it. Such a visit meets
/// a shared part once, rather than once for each depth at which it stands.
type Depth = Option<usize>;

/// One pass over some terms.
#[derive(Default)]
struct Walk {
    seen: Map<(Term, Depth), Term>,
    /// The new parts of the terms that the pass is inside, outermost first.
    parts: Vec<Term>,
}

impl Kernel {
    /// The binder `op` over `parts`, binding `variable` in those parts that `op` binds in.
    pub fn bind(&mut self, op: Op, variable: Term, parts: &[Term]) -> Result<Term> {
        let sort = if matches!(op, Op::Lam | Op::Fix) { Sort::Program } else { Sort::Index };
        let fits = matches!(self.op(variable), Op::Var(of, _) if *of == sort);
        require(fits && op.binds_from().is_some(), "a binder needs its variable", &[variable])?;
        let close: Visit = &|kernel, term, depth| match term == variable {
            true => kernel.intern(Op::Bound(sort, depth), &[], None).map(Some),
            false => Ok((!kernel.occurs(variable, term)).then_some(term)),
        };
        parts.iter().try_for_each(|&part| self.check_whole(part))?;
        let parts = self.map_bound_parts(&op, parts.to_vec(), close)?;
        self.intern(op, &parts, Some(variable))
    }

    /// The parts of `binder`, with `value` for its variable.
    pub fn open(&mut self, binder: Term, value: Term) -> Result<Vec<Term>> {
        self.check_whole(binder)?;
        self.check_whole(value)?;
        let fill: Visit = &|kernel, term, depth| match *kernel.op(term) {
            _ if kernel.node(term).loose <= depth => Ok(Some(term)),
            Op::Bound(sort, _) if sort == kernel.sort(value) => Ok(Some(value)),
            Op::Bound(..) => reject("a variable stands for a term of its own sort", &[value]),
            _ => Ok(None),
        };
        self.map_bound_parts(&self.op(binder).clone(), self.parts(binder).to_vec(), fill)
    }

    /// `term` with each variable of `pairs` replaced by its partner, all at once.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term> {
        // Callers keep lists of the results, and this charge is what bounds their memory.
        self.meter.work(8 + pairs.len())?;
        for &(variable, value) in pairs {
            self.check_whole(value)?;
            let fits = self.sort(variable) == self.sort(value);
            require(fits, "a variable stands for a term of its own sort", &[value])?;
        }
        let values: Map<Term, Term> = pairs.iter().copied().collect();
        let replace: Visit = &|kernel, term, _| {
            kernel.meter.work(kernel.free(term).len())?;
            let touched = kernel.free(term).iter().any(|free| values.contains_key(free));
            Ok(match kernel.op(term) {
                _ if !touched => Some(term),
                Op::Var(..) => values.get(&term).copied(),
                _ => None,
            })
        };
        self.map(term, None, replace, &mut Walk::default())
    }

    pub(crate) fn substitute_all(
        &mut self,
        terms: &[Term],
        pairs: &[(Term, Term)],
    ) -> Result<Vec<Term>> {
        terms.iter().map(|&term| self.substitute(term, pairs)).collect()
    }

    /// The part of `binder` at `position`, with `value` for its variable.
    pub(crate) fn part_at(&mut self, binder: Term, position: usize, value: Term) -> Result<Term> {
        Ok(self.open(binder, value)?[position])
    }

    /// `term` with other parts. A bound variable that is loose in a part stays bound as it was.
    pub(crate) fn rebuild(&mut self, term: Term, parts: &[Term]) -> Result<Term> {
        self.intern(self.op(term).clone(), parts, self.hint(term))
    }

    fn map_bound_parts(
        &mut self,
        op: &Op,
        mut parts: Vec<Term>,
        visit: Visit,
    ) -> Result<Vec<Term>> {
        let mut walk = Walk::default();
        for part in parts.iter_mut().skip(op.binds_from().unwrap_or(usize::MAX)) {
            *part = self.map(*part, Some(0), visit, &mut walk)?;
        }
        Ok(parts)
    }

    fn map(&mut self, term: Term, depth: Depth, visit: Visit, walk: &mut Walk) -> Result<Term> {
        if let Some(&done) = walk.seen.get(&(term, depth)) {
            return Ok(done);
        }
        if let Some(replacement) = visit(self, term, depth.unwrap_or(0))? {
            return Ok(replacement);
        }
        let start = walk.parts.len();
        for position in 0..self.parts(term).len() {
            let depth = depth.map(|depth| depth + self.op(term).binders_over(position));
            let part = self.map(self.parts(term)[position], depth, visit, walk)?;
            walk.parts.push(part);
        }
        let done = self.rebuild(term, &walk.parts[start..])?;
        walk.parts.truncate(start);
        walk.seen.insert((term, depth), done);
        Ok(done)
    }
}
