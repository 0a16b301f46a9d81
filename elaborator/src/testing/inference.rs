//! What is inferred for random programs holds on the machine.

use std::sync::atomic::{AtomicUsize, Ordering};

use quickcheck::TestResult;

use super::{FUEL, Sample, for_samples, promised};
use crate::{Basis, ErrorKind, Options};

/// Compares the theorem of `sample` with its runs. Gives nothing if it is out of reach.
fn compare(sample: &Sample, options: &Options) -> Option<Basis> {
    let source = sample.source();
    let certified = match source.certify(options) {
        Ok(certified) => certified,
        Err(refusal) if refusal.error.kind() == ErrorKind::Limit => return None,
        Err(refusal) => panic!("{refusal}"),
    };
    let mut certificate =
        dlpcf_export::check(certified.text.as_bytes(), &Default::default()).unwrap();
    let basis = certified.theorems[0].basis;
    for args in sample.inputs(3) {
        let Ok(run) = source.run(Sample::ENTRY, &args, FUEL) else { continue };
        let figures = promised(&mut certificate, Sample::ENTRY, &args).expect("a run halts");
        assert_eq!((&figures.low, &figures.high), (&run.value, &run.value));
        assert!(figures.weight >= run.weight.into() && figures.steps >= run.steps.into());
        assert!(basis != Basis::Exact || figures.weight == run.weight.into());
    }
    Some(basis)
}

fn entry_alone() -> Options {
    Options { only: Some(Sample::ENTRY.into()), fuel: FUEL, search: 30, ..Options::default() }
}

#[test]
fn most_programs_are_in_reach_and_those_get_their_exact_figures() {
    static REACHED: AtomicUsize = AtomicUsize::new(0);
    for_samples(60, |sample| {
        // A program with no input would be in reach by running it.
        if sample.arity == 0 {
            return TestResult::discard();
        }
        if let Some(basis) = compare(&sample, &Options { exact: true, ..entry_alone() }) {
            assert_eq!(basis, Basis::Exact);
            REACHED.fetch_add(1, Ordering::Relaxed);
        }
        TestResult::passed()
    });
    let reached = REACHED.load(Ordering::Relaxed);
    assert!(reached >= 48, "{reached} of 60 programs were in reach");
}

#[test]
fn bounds_hold_on_the_machine() {
    for_samples(25, |sample| {
        compare(&sample, &entry_alone()).map_or_else(TestResult::discard, |_| TestResult::passed())
    });
}
