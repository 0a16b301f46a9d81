//! Taking types apart.

use crate::error::require;
use crate::{Kernel, Op, Result, Term};

impl Kernel {
    /// `I` and `J` of `Nat[I, J]`.
    pub(crate) fn interval(&self, ty: Term) -> Result<[Term; 2]> {
        self.expect(ty, Op::Nat, "the type must be an interval")
    }

    /// `I` of `[a < I]·A`.
    pub(crate) fn uses(&self, ty: Term) -> Result<Term> {
        let [count, _, _] = self.expect(ty, Op::Modal, "the type must be a function")?;
        Ok(count)
    }

    /// `I`, `σ{copy/a}` and `τ{copy/a}` of `[a < I]·(σ ⊸ τ)`.
    pub(crate) fn function(&mut self, ty: Term, copy: Term) -> Result<[Term; 3]> {
        let (count, parts) = (self.uses(ty)?, self.open(ty, copy)?);
        Ok([count, parts[1], parts[2]])
    }

    /// `σ{0/a}` and `τ{0/a}` of `[a < 1]·(σ ⊸ τ)`.
    pub(crate) fn single_use(&mut self, ty: Term) -> Result<[Term; 2]> {
        let (zero, one) = (self.numeral(0u8)?, self.numeral(1u8)?);
        let [count, domain, codomain] = self.function(ty, zero)?;
        require(count == one, "the function must be used exactly once", &[ty])?;
        Ok([domain, codomain])
    }

    /// The goals that make one arrow a subtype of another.
    ///
    /// ```text
    ///  σ' ⊑ σ      τ ⊑ τ'
    /// ───────────────────
    ///  σ ⊸ τ ⊑ σ' ⊸ τ'
    /// ```
    pub(crate) fn arrow_below(&mut self, lower: [Term; 2], upper: [Term; 2]) -> Result<[Term; 2]> {
        let domains = self.make(Op::Subtype, &[upper[0], lower[0]])?;
        Ok([domains, self.make(Op::Subtype, &[lower[1], upper[1]])?])
    }
}
