//! The metatheory, checked on random programs.

use quickcheck::TestResult;

use super::{FUEL, Sample, for_samples};
use crate::Machine;
use crate::machine::rewrite::Tree;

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
            let reducts = Tree::applied(&source, Sample::ENTRY, &args).reducts();
            let (mut weight, mut value) = (0, None);
            for (substituted, reduct) in reducts.take(run.as_ref().map_or(300, |_| usize::MAX)) {
                (weight, value) = (weight + u64::from(substituted), reduct.numeral().cloned());
            }
            let run = run.or_else(|| source.run(Sample::ENTRY, &args, 20 * FUEL).ok());
            if value.is_some() || run.as_ref().is_some_and(|run| run.steps <= FUEL) {
                assert_eq!(value.zip(Some(weight)), run.map(|run| (run.value, run.weight)));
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
