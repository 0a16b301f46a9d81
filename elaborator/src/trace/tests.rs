//! What a trace shows, where it stops, and what its rules refuse.

use std::ops::ControlFlow::{Break, Continue};

use insta::assert_snapshot;
use num_bigint::BigUint;

use super::Process;
use super::rules::Checker;
use crate::machine::numerals;
use crate::runs::replay;
use crate::workbench::{Programs, session};
use crate::{Error, ErrorKind, Run, Source};

const PROGRAMS: &str = "
    let rec drain n = ifz n then 7 else succ (drain (pred n))
    let twice f x = f (f x)
    let two n = twice (fun x -> succ x) n
    let rec spin n = spin n
    let rec double n f = ifz n then f else double (pred n) (fun x -> ifz x then f x else f 0)
    let nested n = double n (fun x -> x) 0
    let five = 5
    let first a b = a
    let second a b = b
";

fn source() -> Source {
    Source::parse("test.pcf", PROGRAMS).unwrap()
}

fn traced(name: &str, args: &[BigUint], fuel: u64) -> (Vec<Process>, Result<Option<Run>, Error>) {
    let mut processes = Vec::new();
    let outcome = source().trace(name, args, fuel, |process| {
        processes.push(process.clone());
        Continue(())
    });
    (processes, outcome)
}

#[test]
fn a_trace_has_one_more_process_than_the_run_has_steps() {
    for (name, args) in
        [("drain", vec![3u8.into()]), ("five", vec![]), ("nested", vec![2u8.into()])]
    {
        let ((processes, outcome), run) =
            (traced(name, &args, 1000), source().run(name, &args, 1000));
        assert_eq!(processes.len() as u64, run.clone().unwrap().steps + 1);
        assert_eq!(outcome.unwrap(), run.ok());
    }
}

#[test]
fn an_endless_run_is_shown_as_far_as_the_fuel_goes() {
    let (processes, outcome) = traced("spin", &[BigUint::ZERO], 50);
    assert_eq!((processes.len(), outcome.unwrap_err().kind()), (51, ErrorKind::Limit));
}

#[test]
fn a_reader_can_break_off() {
    assert_eq!(source().trace("spin", &[BigUint::ZERO], u64::MAX, |_| Break(())), Ok(None));
}

#[test]
fn deep_stacks_and_environments_make_short_lines() {
    for name in ["drain", "nested"] {
        let (processes, _) = traced(name, &[500u32.into()], 100_000);
        let lines =
            processes.iter().flat_map(|process| process.closures.iter().chain([&process.text]));
        assert!(lines.map(String::len).max().unwrap() < 400, "{name}");
    }
}

#[test]
fn a_function_is_typed_at_the_uses_that_lie_ahead() {
    let mut types = Vec::new();
    let visit = |process: &Process| {
        if process.text.starts_with("⟨λx. s(x)") {
            let typing = process.typing.clone().unwrap();
            types.push(format!("{} for {}", typing.closure_type, typing.closure_weight));
        }
        Continue(())
    };
    source().trace_typed("two", &[3u8.into()], 1000, visit).unwrap();
    assert_snapshot!(types.join("\n"), @r"
    [Nat[4] ⊸ Nat[5], Nat[3] ⊸ Nat[4]] for 2
    [Nat[4] ⊸ Nat[5]] for 1
    [Nat[3] ⊸ Nat[4]] for 1
    ");
}

#[test]
fn a_typed_trace_needs_a_run_that_halts_soon_enough() {
    let failure = |name, arg: u32, fuel| {
        let error = source().trace_typed(name, &[arg.into()], fuel, |_| Break(())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        error
    };
    assert_snapshot!(failure("spin", 0, 100), @"`spin` did not finish within the limit of 100 steps");
    assert_snapshot!(failure("drain", 10_000, u64::MAX), @"`drain` takes 140008 steps, and the limit for a typed trace is 100000");
}

#[test]
fn the_judgements_of_one_run_do_not_type_another() {
    let (source, recorded) = (source(), [1u8, 2].map(BigUint::from));
    let refusal = |name, args: [u8; 2]| {
        let outcome = session(|| {
            let programs = Programs::new(&source);
            replay(&programs, source.lookup("first")?, &numerals(&recorded), |replay| {
                let mut checker = Checker::new(&programs, replay)?;
                source.follow(name, &numerals(&args.map(BigUint::from)), 100, |walk, _| {
                    checker.process(walk).map(|_| Continue(()))
                })
            })
        });
        outcome.err().map(|error| error.to_string()).unwrap_or_default()
    };
    assert_eq!(refusal("first", [1, 2]), "");
    assert!(refusal("first", [2, 2]).ends_with("a function must accept its argument"));
    let other = refusal("second", [1, 2]);
    assert!(other.ends_with("a judgement must be about the term of the machine"));
}
