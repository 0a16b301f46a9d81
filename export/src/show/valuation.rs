//! Evaluates terms at values that may be data, for examples and plots.

use std::fmt::{self, Write};

use dlpcf_kernel::{Error, Kernel, Term};
use num_bigint::BigUint;

use crate::data::{Datum, Sort, Types};

/// The work of one evaluation: first a little, as most need no more, and then more.
pub(super) const FUEL: [u64; 3] = [1_000, 20_000, 300_000];

/// A result with more parts is not worked out.
pub(super) const MOST_PARTS: usize = 20_000;

/// A value for each of some variables. Each method lowers `work`, and gives nothing for a term that
/// is undefined, undecided or out of work.
#[derive(Default)]
pub(super) struct Valuation(pub Vec<(Term, Datum)>);

impl Valuation {
    pub(super) fn holds(&self, kernel: &mut Kernel, work: &mut u64, fact: Term) -> Option<bool> {
        self.attempt(kernel, work, fact, false, Kernel::holds)
    }

    pub(super) fn number(
        &self,
        kernel: &mut Kernel,
        work: &mut u64,
        index: Term,
    ) -> Option<BigUint> {
        self.attempt(kernel, work, index, false, Kernel::evaluate)
    }

    pub(super) fn datum(
        &self,
        kernel: &mut Kernel,
        work: &mut u64,
        index: Term,
        (sort, types): (&Sort, &Types),
    ) -> Option<Datum> {
        if *sort == Sort::Nat {
            return self.number(kernel, work, index).map(Datum::from);
        }
        let (value, cells) =
            self.attempt(kernel, work, index, true, |kernel, it, _| kernel.evaluate_data(it))?;
        Datum::decode(&value, &cells, sort, types, MOST_PARTS).ok()
    }

    /// The code of data is out of reach, so the index that builds it is substituted. Numbers are
    /// handed to `evaluate`, unless that needs a `closed` term.
    fn attempt<T>(
        &self,
        kernel: &mut Kernel,
        work: &mut u64,
        term: Term,
        closed: bool,
        evaluate: impl Fn(&Kernel, Term, &[(Term, BigUint)]) -> Result<T, Error>,
    ) -> Option<T> {
        let once = |kernel: &mut Kernel| {
            let (mut numbers, mut indices) = (Vec::new(), Vec::new());
            for (variable, value) in &self.0 {
                match value.number() {
                    Some(number) if !closed => numbers.push((*variable, number.clone())),
                    _ => indices.push((*variable, value.to_index(kernel)?)),
                }
            }
            let term = if indices.is_empty() { term } else { kernel.substitute(term, &indices)? };
            evaluate(kernel, term, &numbers)
        };
        for fuel in FUEL {
            *work = work.checked_sub(fuel)?;
            kernel.refuel(fuel);
            match once(kernel) {
                Err(Error::Limit("work")) => {}
                outcome => return outcome.ok(),
            }
        }
        None
    }
}

/// A number in full, or data in about `most` characters and then `...`.
pub(super) fn written(value: &Datum, most: usize) -> String {
    struct Limited(String, usize);

    impl Write for Limited {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            if self.0.len() >= self.1 { Err(fmt::Error) } else { self.0.write_str(more) }
        }
    }

    let mut out = Limited(String::new(), if value.number().is_some() { usize::MAX } else { most });
    match write!(out, "{value}") {
        Ok(()) => out.0,
        Err(_) => format!("{} ...", out.0.trim_end()),
    }
}
