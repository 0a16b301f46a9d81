//! Random well-typed programs, and the theorems of the type system as properties of them.

mod generate;
mod inference;
mod on_data;
mod theorems;

use dlpcf_export::{Bound, Certificate, Figures};
use num_bigint::BigUint;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};

use crate::workbench::{Programs, conclude, session, write};
use crate::{Error, Run, Source, runs};

/// Steps after which a random program is taken not to halt.
pub(crate) const FUEL: u64 = 5_000;

/// A source file whose definition [`Sample::ENTRY`] takes `arity` numbers and returns one.
#[derive(Clone)]
pub(crate) struct Sample {
    pub text: String,
    pub arity: usize,
}

impl Sample {
    pub const ENTRY: &str = "main";

    /// A seed always gives the same program.
    pub fn new(seed: u64, arity: usize) -> Sample {
        Sample { text: generate::program(seed, arity), arity }
    }

    pub fn source(&self) -> Source {
        Source::parse("sample.pcf", &self.text).unwrap_or_else(|error| panic!("{error}{self:?}"))
    }

    /// Each list of arguments that are all at most `most`.
    pub fn inputs(&self, most: u64) -> Vec<Vec<BigUint>> {
        runs::points(self.arity, most).collect()
    }

    /// Those inputs with their runs, unless one of them does not halt within [`FUEL`].
    pub fn runs(&self, most: u64) -> Option<Vec<(Vec<BigUint>, Run)>> {
        let source = self.source();
        let run = |args: Vec<_>| source.run(Sample::ENTRY, &args, FUEL).ok().map(|run| (args, run));
        self.inputs(most).into_iter().map(run).collect()
    }
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "\n{}", self.text)
    }
}

impl Arbitrary for Sample {
    fn arbitrary(random: &mut Gen) -> Sample {
        Sample::new(u64::arbitrary(random), *random.choose(&[0, 1, 1, 2]).unwrap())
    }
}

/// Has `property` hold of `count` programs, which are the same each time.
pub(crate) fn for_samples(count: u64, property: fn(Sample) -> TestResult) {
    let seeded = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    seeded.tests(count).min_tests_passed(count).max_tests(10 * count).quickcheck(property);
}

/// The certificate of one definition, derived from its runs.
pub(crate) fn certified(
    source: &Source,
    name: &str,
    up_to: Option<u64>,
    fuel: u64,
) -> Result<String, Error> {
    session(|| {
        let step = runs::derive(&Programs::new(source), source.lookup(name)?, up_to, fuel)?;
        conclude(name, step, Default::default());
        write()
    })
}

/// What a theorem promises for `args`, if they meet its conditions.
pub(crate) fn promised(
    certificate: &mut Certificate,
    name: &str,
    args: &[BigUint],
) -> Option<Figures> {
    match certificate.bound(name, args).unwrap() {
        Bound::Applies(figures) => Some(figures),
        Bound::Breaks(_) => None,
    }
}
