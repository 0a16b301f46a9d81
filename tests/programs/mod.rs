//! Programs of each kind that the search covers. The comment above a definition says how good its
//! theorem must be, and the machine says whether it is true.

use std::path::Path;

use dlpcf_elaborator::{Basis, Options, Source, Theorem};
use dlpcf_export::{Bound, Certificate, Summary};
use num_bigint::BigUint;

const FUEL: u64 = 2_000_000;
const CLASSES: [&str; 6] = ["constant", "linear", "n log n", "quadratic", "cubic", "exponential"];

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
    let rank = |class: &str| CLASSES.iter().position(|&known| known == class);
    let is_closed = !theorem.weight.contains(".cost");
    match wanted {
        "claim" => basis == Basis::Claimed,
        "conditional" => basis == Basis::Exact && !theorem.requires.is_empty(),
        _ if !theorem.requires.is_empty() => false,
        "total" => true,
        "exact" => basis == Basis::Exact && is_closed,
        "exponential" => is_closed,
        _ => theorem
            .growth
            .as_deref()
            .and_then(rank)
            .is_some_and(|found| found <= rank(wanted).unwrap()),
    }
}

/// Gives the number of runs that the theorem was held against.
fn compare(source: &Source, certificate: &mut Certificate, name: &str, basis: Basis) -> usize {
    let arity = certificate.theorem(name).unwrap().params.len();
    let inputs = (0..arity).fold(vec![Vec::new()], |inputs, _| {
        let longer =
            |input: Vec<BigUint>| [0u8, 1, 2, 5].map(|n| [&input[..], &[n.into()]].concat());
        inputs.into_iter().flat_map(longer).collect()
    });
    let mut compared = 0;
    for args in inputs {
        let Ok(run) = source.run(name, &args, FUEL) else { continue };
        let Bound::Applies(figures) = certificate.bound(name, &args).unwrap() else {
            assert_eq!(basis, Basis::Claimed, "{name} halts on {args:?}");
            continue;
        };
        let weight = BigUint::from(run.weight);
        assert!(figures.low <= run.value && run.value <= figures.high, "{name} {args:?}");
        assert!(weight <= figures.weight && figures.steps >= run.steps.into(), "{name} {args:?}");
        assert!(basis != Basis::Exact || weight == figures.weight, "{name} {args:?}");
        compared += 1;
    }
    compared
}

fn meets_its_expectations(file: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs").join(file);
    let (source, text) = (Source::load(&path).unwrap(), std::fs::read_to_string(path).unwrap());
    let certified =
        source.certify(&Options::default()).unwrap_or_else(|refusal| panic!("{refusal}"));
    let mut certificate =
        dlpcf_export::check(certified.text.as_bytes(), &Default::default()).unwrap();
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
files!(exact, amortised, loops, growing, functions, continuations, hints);
