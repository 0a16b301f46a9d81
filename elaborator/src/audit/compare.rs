//! Whether a term of one kernel is the same as a term of another, up to bound names.

use dlpcf_kernel::{Kernel, Term};
use rustc_hash::FxHashSet;

/// The first place where two terms differ.
pub(super) struct Difference {
    /// The position of each part on the way there, innermost first.
    pub path: Vec<usize>,
    /// What the certificate has there.
    pub found: Term,
}

pub(super) struct Comparison<'k> {
    ours: &'k Kernel,
    theirs: &'k Kernel,
    /// Bound variables have no names, so a shared part is compared once, wherever it stands.
    same: FxHashSet<(Term, Term)>,
}

impl<'k> Comparison<'k> {
    pub fn new(ours: &'k Kernel, theirs: &'k Kernel) -> Self {
        Comparison { ours, theirs, same: FxHashSet::default() }
    }

    pub fn terms(&mut self, ours: Term, theirs: Term) -> Result<(), Difference> {
        if self.same.contains(&(ours, theirs)) {
            return Ok(());
        }
        if self.ours.op(ours) != self.theirs.op(theirs) {
            return Err(Difference { path: Vec::new(), found: theirs });
        }
        let parts = self.ours.parts(ours).iter().zip(self.theirs.parts(theirs));
        for (position, (&our_part, &their_part)) in parts.enumerate() {
            self.terms(our_part, their_part).map_err(|mut difference| {
                difference.path.push(position);
                difference
            })?;
        }
        self.same.insert((ours, theirs));
        Ok(())
    }
}
