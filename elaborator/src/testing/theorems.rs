//! The metatheory, checked on random programs.

use std::ops::ControlFlow;

use dlpcf_export::{Certificate, Options};
use quickcheck::TestResult;

use super::{FUEL, Sample, certified, for_samples, promised};
use crate::machine::numerals;
use crate::machine::rewrite::Tree;
use crate::{Machine, Process, Source};

#[test]
fn most_samples_halt_and_many_do_real_work() {
    let weights = (0..200).filter_map(|seed| Some(Sample::new(seed, 1).runs(3)?.pop()?.1.weight));
    let weights: Vec<_> = weights.collect();
    let heavy = weights.iter().filter(|&&weight| weight >= 20).count();
    assert!((150..200).contains(&weights.len()), "{} of 200 halt", weights.len());
    assert!(heavy >= 60, "{heavy} of 200 take 20 substitution steps");
}

#[test]
fn adequacy_rewriting_and_the_machine_agree() {
    for_samples(200, |sample| {
        let source = sample.source();
        for args in sample.inputs(2) {
            let run = source.run(Sample::ENTRY, &args, FUEL).ok();
            // Each rewriting step is a step of the machine, though not the other way round.
            let reducts = Tree::applied(&source, Sample::ENTRY, &numerals(&args)).reducts();
            let (mut weight, mut value) = (0, None);
            for (substituted, reduct) in reducts.take(run.as_ref().map_or(300, |_| usize::MAX)) {
                (weight, value) = (weight + u64::from(substituted), reduct.datum());
            }
            let run = run.or_else(|| source.run(Sample::ENTRY, &args, 20 * FUEL).ok());
            if value.is_some() || run.as_ref().is_some_and(|run| run.steps <= FUEL) {
                assert_eq!(value.zip(Some(weight)), run.map(|run| (run.value.into(), run.weight)));
            }
        }
        TestResult::passed()
    });
}

#[test]
fn what_halts_by_value_has_the_same_result_by_name() {
    for_samples(200, |sample| {
        let Some(runs) = sample.runs(2) else { return TestResult::discard() };
        let source = sample.source();
        for (args, run) in runs {
            match source.run_on(Machine::Krivine, Sample::ENTRY, &args, 100 * FUEL) {
                Ok(by_name) => assert_eq!(by_name.value, run.value),
                Err(_) => return TestResult::discard(),
            }
        }
        TestResult::passed()
    });
}

/// The certificate of the entry point on inputs up to 2, as a new kernel has accepted it.
fn certificate(source: &Source) -> Certificate {
    let text = certified(source, Sample::ENTRY, Some(2), FUEL).unwrap_or_else(|e| panic!("{e}"));
    dlpcf_export::check(text.as_bytes(), &Options::default()).unwrap()
}

#[test]
fn completeness_and_soundness_what_halts_is_certified_with_its_own_figures() {
    for_samples(150, |sample| {
        let Some(runs) = sample.runs(2) else { return TestResult::discard() };
        let mut certificate = certificate(&sample.source());
        for (args, run) in runs {
            let figures = promised(&mut certificate, Sample::ENTRY, &args).unwrap();
            assert!(figures.steps >= run.steps.into());
            assert_eq!((&figures.low, &figures.high), (&run.value, &run.value));
            assert_eq!(figures.weight, run.weight.into());
        }
        TestResult::passed()
    });
}

#[test]
fn subject_reduction_each_reduct_has_the_same_type_and_no_greater_weight() {
    for_samples(12, |sample| {
        let Some((args, run)) = sample.runs(1).and_then(|mut runs| runs.pop()) else {
            return TestResult::discard();
        };
        if !(4..=20).contains(&run.weight) {
            return TestResult::discard();
        }
        let mut weight = run.weight;
        for (substituted, reduct) in
            Tree::applied(&sample.source(), Sample::ENTRY, &numerals(&args)).reducts()
        {
            let text = format!("let {} = {reduct}", Sample::ENTRY);
            let certificate = certificate(&Source::parse("reduct.pcf", &text).unwrap());
            weight -= u64::from(substituted);
            let theorem = &certificate.theorems()[0];
            assert_eq!(theorem.ty, format!("Nat[{}]", run.value));
            assert_eq!(theorem.weight, weight.to_string());
        }
        TestResult::passed()
    });
}

#[test]
fn weighted_subject_reduction_and_expansion_hold_along_the_typed_trace() {
    for_samples(100, |sample| {
        let Some((args, run)) = sample.runs(2).and_then(|mut runs| runs.pop()) else {
            return TestResult::discard();
        };
        let mut trace = Vec::new();
        let outcome = sample.source().trace_typed(Sample::ENTRY, &args, FUEL, |process| {
            trace.push(process.clone());
            ControlFlow::Continue(())
        });
        assert_eq!(outcome, Ok(Some(run.clone())));
        let typing = |process: &Process| process.typing.clone().unwrap();
        assert_eq!(typing(&trace[0]).weight, run.weight);
        for (before, after) in trace.iter().zip(&trace[1..]) {
            assert_eq!(typing(after).ty, format!("Nat[{}]", run.value));
            // Forwards, the weight falls at a substitution. Backwards, no step adds more than 1.
            assert_eq!(typing(before).weight, typing(after).weight + u64::from(after.substituted));
            assert!(after.substituted || after.size < before.size);
        }
        TestResult::passed()
    });
}
