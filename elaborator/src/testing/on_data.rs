//! The machine, and what is certified, on random programs with operators and data.

use std::ops::ControlFlow;

use dlpcf_export::Certificate;
use dlpcf_export::data::Datum;

use super::generate::program_on_data;
use super::{FUEL, Sample};
use crate::machine::rewrite::Tree;
use crate::machine::{Evaluation, call};
use crate::{Basis, ErrorKind, Machine, Options, Process, Source};

/// A program, and those of its inputs on which it halts within [`FUEL`].
struct Case {
    text: String,
    source: Source,
    runs: Vec<(Vec<Datum>, Evaluation)>,
}

/// Shows the program if a test fails on it.
impl Drop for Case {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let inputs = self.runs.iter().map(|(args, _)| call(Sample::ENTRY, texts(args)));
            eprintln!("{}{}", self.text, inputs.collect::<Vec<_>>().join("\n"));
        }
    }
}

fn texts(args: &[Datum]) -> Vec<String> {
    args.iter().map(Datum::to_string).collect()
}

fn case(seed: u64) -> Case {
    let (text, inputs) = program_on_data(seed);
    let source = Source::parse("sample.pcf", &text).unwrap_or_else(|it| panic!("{it}\n{text}"));
    let run = |input: &Vec<String>| {
        let args = source.arguments(Sample::ENTRY, input).unwrap();
        match source.evaluate(Machine::Cek, Sample::ENTRY, &args, FUEL) {
            Ok(run) => Some((args, run)),
            Err(error) if error.kind() == ErrorKind::Limit => None,
            Err(error) => panic!("{error}\n{text}"),
        }
    };
    Case { runs: inputs.iter().filter_map(run).collect(), text, source }
}

/// So many programs that do some work on their last input. They are the same each time.
fn busy(count: usize) -> impl Iterator<Item = Case> {
    let works = |case: &Case| case.runs.last().is_some_and(|(_, run)| run.weight >= 6);
    (0..).map(case).filter(works).take(count)
}

/// That the theorem `name` gives the value of `run`, and bounds its weight or is `exact` on it.
fn compare(
    certificate: &mut Certificate,
    name: &str,
    args: &[Datum],
    run: &Evaluation,
    exact: bool,
) {
    let promise = certificate.instance(name, &texts(args)).unwrap().promise.expect("a run halts");
    assert_eq!(
        [promise.low.unwrap(), promise.high.unwrap()],
        [run.value.clone(), run.value.clone()]
    );
    let (weight, steps) = (promise.weight.unwrap(), promise.steps.unwrap());
    assert!(weight >= run.weight.into() && steps >= run.steps.into());
    assert!(!exact || weight == run.weight.into());
}

#[test]
fn most_samples_halt_and_many_build_data() {
    let runs: Vec<_> = (0..200).filter_map(|seed| Some(case(seed).runs.pop()?.1)).collect();
    let heavy = runs.iter().filter(|run| run.weight >= 10).count();
    let built = runs.iter().filter(|run| run.value.nodes().len() >= 4).count();
    assert!(runs.len() >= 180 && heavy >= 50 && built >= 30, "{} {heavy} {built}", runs.len());
}

#[test]
fn rewriting_and_both_machines_agree() {
    let mut by_name = 0;
    for case in busy(200) {
        for (args, run) in &case.runs {
            let (mut weight, mut value) = (0, None);
            for (substituted, reduct) in Tree::applied(&case.source, Sample::ENTRY, args).reducts()
            {
                (weight, value) = (weight + u64::from(substituted), reduct.datum());
            }
            assert_eq!((value.as_ref(), weight), (Some(&run.value), run.weight));
            match case.source.evaluate(Machine::Krivine, Sample::ENTRY, args, 20 * FUEL) {
                Ok(other) => assert_eq!(other.value, run.value),
                Err(error) if error.kind() == ErrorKind::Limit => continue,
                Err(error) => panic!("{error}"),
            }
            by_name += 1;
        }
    }
    assert!(by_name >= 600, "{by_name} runs by name");
}

#[test]
fn a_closed_program_is_certified_from_its_run() {
    let options = Options { only: Some("closed".into()), up_to: Some(0), ..Options::default() };
    for case in busy(40) {
        let (args, _) = case.runs.last().unwrap();
        let text = format!("{}let closed = {}", case.text, call(Sample::ENTRY, texts(args)));
        let source = Source::parse("closed.pcf", &text).unwrap();
        let run = source.evaluate(Machine::Cek, "closed", &[], 2 * FUEL).unwrap();
        let text = source.certify(&options).unwrap_or_else(|refusal| panic!("{refusal}")).text;
        let mut certificate = dlpcf_export::check(text.as_bytes(), &Default::default()).unwrap();
        compare(&mut certificate, "closed", &[], &run, true);
    }
}

#[test]
fn along_a_typed_trace_the_weight_or_the_size_falls() {
    for case in busy(40) {
        let ((args, run), mut trace) = (case.runs.last().unwrap(), Vec::new());
        let outcome = case.source.trace_data_typed(Sample::ENTRY, args, FUEL, |process| {
            trace.push(process.clone());
            ControlFlow::Continue(())
        });
        assert_eq!(outcome, Ok(Some(run.clone())));
        let weight = |process: &Process| process.typing.as_ref().unwrap().weight;
        assert_eq!(weight(&trace[0]), run.weight);
        for (before, after) in trace.iter().zip(&trace[1..]) {
            assert_eq!(weight(before), weight(after) + u64::from(after.substituted));
            assert!(after.substituted || after.size < before.size);
        }
    }
}

/// Compares what is inferred for so many programs with their runs. Gives how many were in reach.
fn inferred(count: usize, exact: bool) -> usize {
    let only = Some(Sample::ENTRY.into());
    let options = Options { only, exact, fuel: FUEL, search: 30, ..Options::default() };
    let is_reached = |case: &Case| {
        let certified = match case.source.certify(&options) {
            Ok(certified) => certified,
            Err(refusal) if refusal.error.kind() == ErrorKind::Limit => return false,
            Err(refusal) => panic!("{refusal}"),
        };
        let is_exact = certified.theorems[0].basis == Basis::Exact;
        assert!(is_exact || !exact);
        let checked = dlpcf_export::check(certified.text.as_bytes(), &Default::default());
        let mut certificate = checked.unwrap();
        for (args, run) in &case.runs {
            compare(&mut certificate, Sample::ENTRY, args, run, is_exact);
        }
        true
    };
    busy(count).filter(is_reached).count()
}

#[test]
fn most_programs_are_in_reach_and_those_get_their_exact_figures() {
    let reached = inferred(40, true);
    assert!(reached >= 32, "{reached} of 40 programs were in reach");
}

#[test]
fn bounds_hold_on_the_machine() {
    let reached = inferred(15, false);
    assert!(reached >= 12, "{reached} of 15 programs were in reach");
}
