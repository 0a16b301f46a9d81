//! Binding and substitution. Whatever is substituted is whole, with no loose bound variable, so
//! nothing is ever shifted and nothing can be captured.

use crate::error::{reject, require};
use crate::hashing::{Map, roomy};
use crate::{Kernel, Op, Result, Sort, Term};

/// One pass over some terms.
struct Walk<Visit> {
    /// Given a subterm and the number of binders above it: its replacement, or `None` to go inside.
    visit: Visit,
    /// Whether `visit` reads that number. If not it stays 0, and a shared part is met once, rather
    /// than once for each depth at which it stands.
    counts_binders: bool,
    seen: Map<(Term, usize), Term>,
    /// The new parts of the terms that the pass is inside, outermost first.
    parts: Vec<Term>,
}

impl<Visit: Fn(&mut Kernel, Term, usize) -> Result<Option<Term>>> Walk<Visit> {
    fn new(counts_binders: bool, visit: Visit) -> Self {
        Walk { visit, counts_binders, seen: Map::default(), parts: Vec::new() }
    }

    fn map(&mut self, kernel: &mut Kernel, term: Term, depth: usize) -> Result<Term> {
        if let Some(replacement) = (self.visit)(kernel, term, depth)? {
            return Ok(replacement);
        }
        if self.seen.capacity() == 0 {
            (self.seen, self.parts) = (roomy(), Vec::with_capacity(32));
        } else if let Some(&done) = self.seen.get(&(term, depth)) {
            return Ok(done);
        }
        let start = self.parts.len();
        for position in 0..kernel.parts(term).len() {
            let binders =
                if self.counts_binders { kernel.op(term).binders_over(position) } else { 0 };
            let part = self.map(kernel, kernel.parts(term)[position], depth + binders)?;
            self.parts.push(part);
        }
        let done = kernel.rebuild(term, &self.parts[start..])?;
        self.parts.truncate(start);
        self.seen.insert((term, depth), done);
        Ok(done)
    }

    /// Maps each of `terms` from the position `first` on.
    fn over(
        mut self,
        kernel: &mut Kernel,
        mut terms: Vec<Term>,
        first: usize,
    ) -> Result<Vec<Term>> {
        for term in terms.iter_mut().skip(first) {
            *term = self.map(kernel, *term, 0)?;
        }
        Ok(terms)
    }
}

impl Kernel {
    /// The binder `op` over `parts`, binding `variable` in those parts that `op` binds in.
    pub fn bind(&mut self, op: Op, variable: Term, parts: &[Term]) -> Result<Term> {
        let sort = if matches!(op, Op::Lam | Op::Fix) { Sort::Program } else { Sort::Index };
        let fits = matches!(self.op(variable), Op::Var(of, _) if *of == sort);
        let Some(first) = op.binds_from().filter(|_| fits) else {
            return reject("a binder needs its variable", &[variable]);
        };
        parts.iter().try_for_each(|&part| self.check_whole(part))?;
        let close = Walk::new(true, |kernel: &mut Kernel, term, depth| match term == variable {
            true => kernel.intern(Op::Bound(sort, depth), &[], None).map(Some),
            false => Ok((!kernel.occurs(variable, term)).then_some(term)),
        });
        let parts = close.over(self, parts.to_vec(), first)?;
        self.intern(op, &parts, Some(variable))
    }

    /// The parts of `binder`, with `value` for its variable.
    pub fn open(&mut self, binder: Term, value: Term) -> Result<Vec<Term>> {
        self.check_whole(binder)?;
        self.check_whole(value)?;
        let fill = Walk::new(true, |kernel: &mut Kernel, term, depth| match *kernel.op(term) {
            _ if kernel.node(term).loose as usize <= depth => Ok(Some(term)),
            Op::Bound(sort, _) if sort == kernel.sort(value) => Ok(Some(value)),
            Op::Bound(..) => reject("a variable stands for a term of its own sort", &[value]),
            _ => Ok(None),
        });
        let first = self.op(binder).binds_from().unwrap_or(usize::MAX);
        fill.over(self, self.parts(binder).to_vec(), first)
    }

    /// `term` with each variable of `pairs` replaced by its partner, all at once. The variables
    /// must be distinct.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term> {
        Ok(self.substitute_all(&[term], pairs)?[0])
    }

    pub(crate) fn substitute_all(
        &mut self,
        terms: &[Term],
        pairs: &[(Term, Term)],
    ) -> Result<Vec<Term>> {
        // Callers keep the lists of results, and this charge is what bounds their memory.
        self.meter.work(8 * terms.len() + pairs.len())?;
        for &(variable, value) in pairs {
            self.check_whole(value)?;
            let fits = self.sort(variable) == self.sort(value);
            require(fits, "a variable stands for a term of its own sort", &[value])?;
        }
        let mut pairs = pairs.to_vec();
        pairs.retain(|(variable, value)| variable != value);
        pairs.sort_unstable();
        let value = |variable: &Term| {
            pairs.binary_search_by_key(variable, |pair| pair.0).ok().map(|found| pairs[found].1)
        };
        let replace = Walk::new(false, |kernel: &mut Kernel, term, _| {
            kernel.meter.work(kernel.free(term).len())?;
            Ok(match kernel.free(term).iter().find_map(value) {
                None => Some(term),
                found => found.filter(|_| matches!(kernel.op(term), Op::Var(..))),
            })
        });
        replace.over(self, terms.to_vec(), 0)
    }

    /// The part of `binder` at `position`, with `value` for its variable.
    pub(crate) fn part_at(&mut self, binder: Term, position: usize, value: Term) -> Result<Term> {
        Ok(self.open(binder, value)?[position])
    }

    /// `term` with other parts. A bound variable that is loose in a part stays bound as it was.
    pub(crate) fn rebuild(&mut self, term: Term, parts: &[Term]) -> Result<Term> {
        self.intern(self.op(term).clone(), parts, self.hint(term))
    }
}
