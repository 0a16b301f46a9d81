//! Whether terms of the source's kernel are the same as terms of the certificate's.
//!
//! Free variables correspond by position. Symbols correspond if their equations do, whatever they
//! are called, so a certificate cannot give a familiar name another meaning.

use dlpcf_kernel::{Kernel, Op, Symbol, Term};
use rustc_hash::FxHashSet;

use super::Audit;
use crate::workbench::with_kernel;

/// Pairs of symbols, ours first, that are known to have the same equations.
pub(super) type Matched = FxHashSet<(Symbol, Symbol)>;

/// The first place where two terms differ.
pub(super) struct Difference {
    /// The position of each part on the way there, innermost first.
    pub path: Vec<usize>,
    /// What the certificate has there, unless two symbols differ in their parameters.
    pub found: Option<Term>,
    /// The two symbols, if it is in their equations.
    pub symbols: Option<(Symbol, Symbol)>,
}

/// A condition that only one side has.
pub(super) enum Unmatched {
    /// With the symbols whose equations keep it from being one of ours, if there are such.
    Theirs(Term, Option<(Symbol, Symbol)>),
    /// By its position.
    Ours(usize),
}

impl Unmatched {
    pub fn symbols(&self) -> Option<(Symbol, Symbol)> {
        if let Unmatched::Theirs(_, symbols) = *self { symbols } else { None }
    }
}

impl Audit<'_> {
    /// [`Sides::compare`], between the kernel of this session and the certificate's.
    pub(super) fn compare(
        &mut self,
        variables: [&[Term]; 2],
        pairs: &[(Term, Term)],
    ) -> Result<(), Difference> {
        with_kernel(|ours| {
            Sides { ours, theirs: self.theirs }.compare(variables, pairs, &mut self.matched)
        })
    }

    /// Whether the two lists have the same conditions, in any order.
    pub(super) fn same_conditions(
        &mut self,
        variables: [&[Term]; 2],
        ours: &[Term],
        theirs: &[Term],
    ) -> Result<(), Unmatched> {
        let mut met = vec![false; ours.len()];
        for &condition in theirs {
            let (mut found, mut nearest) = (false, None);
            for (&own, met) in ours.iter().zip(&mut met) {
                match self.compare(variables, &[(own, condition)]) {
                    Ok(()) => (found, *met) = (true, true),
                    Err(difference) => nearest = nearest.or(difference.symbols),
                }
            }
            if !found {
                return Err(Unmatched::Theirs(condition, nearest));
            }
        }
        met.iter().position(|met| !met).map_or(Ok(()), |at| Err(Unmatched::Ours(at)))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sides<'k> {
    pub ours: &'k Kernel,
    pub theirs: &'k Kernel,
}

impl Sides<'_> {
    /// Each of these has our side first, and the lists of variables have one length. If nothing
    /// differs, the symbols that were met are added to `matched`.
    pub fn compare(
        self,
        variables: [&[Term]; 2],
        pairs: &[(Term, Term)],
        matched: &mut Matched,
    ) -> Result<(), Difference> {
        let (same, calls, waiting) = Default::default();
        let mut comparison = Comparison { sides: self, variables, same, matched, calls, waiting };
        pairs.iter().try_for_each(|&(ours, theirs)| comparison.terms(ours, theirs))?;
        comparison.equations()
    }

    /// As [`Self::compare`], for the equations of two symbols.
    pub fn symbols(self, pair: (Symbol, Symbol), matched: &mut Matched) -> Result<(), Difference> {
        let (variables, same, calls, waiting) = Default::default();
        let mut comparison = Comparison { sides: self, variables, same, matched, calls, waiting };
        comparison.meet(pair);
        comparison.equations()
    }
}

struct Comparison<'k> {
    sides: Sides<'k>,
    variables: [&'k [Term]; 2],
    /// Bound variables have no names, so a shared part is compared once, wherever it stands.
    same: FxHashSet<(Term, Term)>,
    matched: &'k mut Matched,
    /// The symbols that were taken to correspond, and those whose equations are still to compare.
    calls: Matched,
    waiting: Vec<(Symbol, Symbol)>,
}

impl Comparison<'_> {
    fn meet(&mut self, pair: (Symbol, Symbol)) {
        if !self.matched.contains(&pair) && self.calls.insert(pair) {
            self.waiting.push(pair);
        }
    }

    fn equations(mut self) -> Result<(), Difference> {
        while let Some(pair) = self.waiting.pop() {
            let symbols = Some(pair);
            let equations =
                self.sides.ours.equation(pair.0).zip(self.sides.theirs.equation(pair.1));
            let Some((ours, theirs)) = equations.filter(|(a, b)| a.params.len() == b.params.len())
            else {
                return Err(Difference { path: Vec::new(), found: None, symbols });
            };
            self.variables = [&ours.params, &theirs.params];
            self.same = FxHashSet::default();
            self.terms(ours.body, theirs.body).map_err(|it| Difference { symbols, ..it })?;
        }
        self.matched.extend(self.calls);
        Ok(())
    }

    fn terms(&mut self, ours: Term, theirs: Term) -> Result<(), Difference> {
        if self.same.contains(&(ours, theirs)) {
            return Ok(());
        }
        let (our_parts, their_parts) =
            (self.sides.ours.parts(ours), self.sides.theirs.parts(theirs));
        let fits = match (self.sides.ours.op(ours), self.sides.theirs.op(theirs)) {
            (Op::Var(..), _) => {
                let [our_variables, their_variables] = self.variables;
                our_variables.iter().zip(their_variables).any(|pair| pair == (&ours, &theirs))
            }
            (&Op::Call(our_symbol), &Op::Call(their_symbol)) => {
                self.meet((our_symbol, their_symbol));
                our_parts.len() == their_parts.len()
            }
            (our_op, their_op) => our_op == their_op,
        };
        if !fits {
            return Err(Difference { path: Vec::new(), found: Some(theirs), symbols: None });
        }
        for (position, (&our_part, &their_part)) in our_parts.iter().zip(their_parts).enumerate() {
            self.terms(our_part, their_part).map_err(|mut difference| {
                difference.path.push(position);
                difference
            })?;
        }
        self.same.insert((ours, theirs));
        Ok(())
    }
}
