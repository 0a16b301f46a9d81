//! The naturals of one run, each of a fixed size however large its value.
//!
//! A step changes a number by at most one, so every number is near a numeral of the input.

use num_bigint::BigUint;

/// No run is longer. So an offset cannot overflow, and a numeral above this cannot get down to zero.
pub(super) const MAX_STEPS: u64 = (1 << 62) - 1;

/// `base + offset`, where no base means zero and a base is above `MAX_STEPS`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Number<'a> {
    base: Option<&'a BigUint>,
    offset: i64,
}

impl<'a> Number<'a> {
    pub fn new(numeral: &'a BigUint) -> Self {
        match i64::try_from(numeral) {
            Ok(offset) if offset.unsigned_abs() <= MAX_STEPS => Self { base: None, offset },
            _ => Self { base: Some(numeral), offset: 0 },
        }
    }

    pub fn is_zero(self) -> bool {
        self.base.is_none() && self.offset == 0
    }

    pub fn succ(self) -> Self {
        Self { offset: self.offset + 1, ..self }
    }

    pub fn pred(self) -> Self {
        Self { offset: self.offset - i64::from(!self.is_zero()), ..self }
    }

    /// The machine words that its value takes.
    pub fn words(self) -> usize {
        self.base.map_or(1, |base| base.iter_u64_digits().len())
    }

    pub fn value(self) -> BigUint {
        let (base, distance) = (self.base.cloned().unwrap_or_default(), self.offset.unsigned_abs());
        if self.offset < 0 { base - distance } else { base + distance }
    }
}
