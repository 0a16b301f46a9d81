//! Whether terms of the source's kernel are the same as terms of the certificate's.
//!
//! Free variables correspond by position. Symbols correspond if their equations do, whatever they
//! are called, so a certificate cannot give a familiar name another meaning.

use dlpcf_kernel::{Kernel, Op, Symbol, Term};
use rustc_hash::FxHashSet;

/// The first place where two terms differ.
pub(super) struct Difference {
    /// The position of each part on the way there, innermost first.
    pub path: Vec<usize>,
    /// What the certificate has there.
    pub found: Term,
    /// The two symbols, if it is in their equations.
    pub symbols: Option<(Symbol, Symbol)>,
}

#[derive(Clone, Copy)]
pub(super) struct Sides<'k> {
    pub ours: &'k Kernel,
    pub theirs: &'k Kernel,
}

impl Sides<'_> {
    /// Each of these has our side first, and the lists of variables have one length.
    pub fn compare(
        self,
        variables: [&[Term]; 2],
        pairs: &[(Term, Term)],
    ) -> Result<(), Difference> {
        let (same, calls, waiting) = Default::default();
        let mut comparison = Comparison { sides: self, variables, same, calls, waiting };
        pairs.iter().try_for_each(|&(ours, theirs)| comparison.terms(ours, theirs))?;
        while let Some((our_symbol, their_symbol, call)) = comparison.waiting.pop() {
            let symbols = Some((our_symbol, their_symbol));
            let (Some(ours), Some(theirs)) =
                (self.ours.equation(our_symbol), self.theirs.equation(their_symbol))
            else {
                return Err(Difference { path: Vec::new(), found: call, symbols: None });
            };
            comparison.variables = [&ours.params, &theirs.params];
            comparison.same = FxHashSet::default();
            comparison.terms(ours.body, theirs.body).map_err(|it| Difference { symbols, ..it })?;
        }
        Ok(())
    }
}

struct Comparison<'k> {
    sides: Sides<'k>,
    variables: [&'k [Term]; 2],
    /// Bound variables have no names, so a shared part is compared once, wherever it stands.
    same: FxHashSet<(Term, Term)>,
    /// The symbols that were taken to correspond, and those whose equations are still to compare.
    calls: FxHashSet<(Symbol, Symbol)>,
    waiting: Vec<(Symbol, Symbol, Term)>,
}

impl Comparison<'_> {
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
                if self.calls.insert((our_symbol, their_symbol)) {
                    self.waiting.push((our_symbol, their_symbol, theirs));
                }
                our_parts.len() == their_parts.len()
            }
            (our_op, their_op) => our_op == their_op,
        };
        if !fits {
            return Err(Difference { path: Vec::new(), found: theirs, symbols: None });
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
