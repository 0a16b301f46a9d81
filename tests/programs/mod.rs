//! Programs of each kind that the search covers. The comment above a definition says how good its
//! theorem must be, and the machine says whether it is true.

mod sorts;
mod values;

use std::path::{Path, PathBuf};

use dlpcf_elaborator::{Basis, Certified, Machine, Options, Source, Theorem};
use dlpcf_export::data::{Datum, Signature};
use dlpcf_export::{Certificate, Summary};
use num_bigint::BigUint;

const FUEL: u64 = 2_000_000;
const CLASSES: [&str; 8] = [
    "constant",
    "logarithmic",
    "polylogarithmic",
    "linear",
    "n log n",
    "quadratic",
    "cubic",
    "exponential",
];

/// Each definition that follows a comment, with that comment.
fn expectations(text: &str) -> Vec<(&str, &str)> {
    let lines: Vec<_> = text.lines().collect();
    let pairs = lines.windows(2).filter_map(|pair| {
        let mut words = pair[1].split(' ').filter(|word| !["let", "rec", "and"].contains(word));
        Some((words.next()?, pair[0].strip_prefix("# ")?))
    });
    pairs.collect()
}

fn is_as_good(theorem: &Summary, basis: Basis, wanted: &str) -> bool {
    let rank = |class: &str| CLASSES.iter().position(|&known| class.starts_with(known));
    let is_closed = !theorem.weight.contains(".cost");
    match wanted {
        "claim" => basis == Basis::Claimed,
        "conditional" => basis == Basis::Exact && !theorem.requires.is_empty(),
        _ if !theorem.requires.is_empty() => false,
        "total" => true,
        "exact" => basis == Basis::Exact && is_closed,
        "closed" | "exponential" => is_closed,
        _ => theorem
            .growth
            .as_deref()
            .and_then(rank)
            .is_some_and(|found| found <= rank(wanted).unwrap()),
    }
}

/// Gives the number of runs that the theorem was held against.
fn compare(source: &Source, certificate: &mut Certificate, name: &str, basis: Basis) -> usize {
    let Summary { params, signature, .. } = certificate.theorem(name).unwrap();
    let signature = signature.clone().unwrap_or_else(|| Signature::on_numbers(params.len()));
    let inputs = signature.arguments.iter().fold(vec![Vec::new()], |inputs, sort| {
        let samples = values::samples(sort, certificate.types());
        let longer = |input: Vec<Datum>| {
            Vec::from_iter(samples.iter().map(|it| [&input[..], std::slice::from_ref(it)].concat()))
        };
        inputs.into_iter().flat_map(longer).collect()
    });
    let mut compared = 0;
    for args in inputs {
        let Ok(run) = source.evaluate(Machine::Cek, name, &args, FUEL) else { continue };
        let args = Vec::from_iter(args.iter().map(Datum::to_string));
        let Ok(outlook) = certificate.instance(name, &args).unwrap().promise else {
            assert_eq!(basis, Basis::Claimed, "{name} halts on {args:?}");
            continue;
        };
        let (low, high) = (outlook.low.unwrap(), outlook.high.unwrap());
        match run.value.number() {
            Some(value) => {
                assert!((low.number()..=high.number()).contains(&Some(value)), "{name} {args:?}")
            }
            None => assert_eq!([&low, &high], [&run.value; 2], "{name} {args:?}"),
        }
        let (weight, most) = (BigUint::from(run.weight), outlook.weight.unwrap());
        assert!(weight <= most && outlook.steps.unwrap() >= run.steps.into(), "{name} {args:?}");
        assert!(basis != Basis::Exact || weight == most, "{name} {args:?}");
        compared += 1;
    }
    compared
}

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs").join(file)
}

fn certified(file: &str) -> (Source, Certified, Certificate) {
    let source = Source::load(path(file)).unwrap();
    let certified =
        source.certify(&Options::default()).unwrap_or_else(|refusal| panic!("{refusal}"));
    let certificate = dlpcf_export::check(certified.text.as_bytes(), &Default::default()).unwrap();
    (source, certified, certificate)
}

fn meets_its_expectations(file: &str) {
    let (source, certified, mut certificate) = certified(file);
    let text = std::fs::read_to_string(path(file)).unwrap();
    let expected = expectations(&text);
    assert_eq!(expected.len(), certified.theorems.len());
    for ((name, wanted), Theorem { name: found, basis, .. }) in
        expected.into_iter().zip(certified.theorems)
    {
        assert_eq!(name, found);
        let theorem = certificate.theorem(name).unwrap();
        assert!(
            is_as_good(theorem, basis, wanted),
            "{name} should be {wanted}: {}",
            theorem.weight
        );
        assert!(compare(&source, &mut certificate, name, basis) > 0, "{name} never ran");
    }
}

macro_rules! files {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            meets_its_expectations(concat!(stringify!($name), ".pcf"));
        }
    )*};
}
files!(exact, amortised, loops, growing, functions, continuations, hints, lists, trees);
files!(logarithms, stops, branching, inherited);
