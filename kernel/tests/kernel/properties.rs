//! Evaluation, substitution and normalisation against the direct meaning of terms.

use dlpcf_kernel::{Error, Kernel, Op, Term};
use num_bigint::BigUint;
use quickcheck::{Gen, QuickCheck, TestResult};

use crate::expr::{Bench, Expr, Head, arith, e};
use crate::meaning::{Gap, Valuation, truth, valuations, value};
use crate::random::{FREE, Random};

/// Each property draws its terms from the seed that it is given.
fn check(property: fn(u64) -> TestResult) {
    let seeded = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    seeded.tests(500).min_tests_passed(500).quickcheck(property);
}

/// Runs `task` on the kernel's form of a valuation, with enough fuel for whatever has a meaning.
fn at<T>(
    bench: &mut Bench,
    valuation: &Valuation,
    task: impl FnOnce(&Kernel, &[(Term, BigUint)]) -> T,
) -> T {
    let values = valuation.iter().map(|&(name, value)| (bench.term(name), value.unwrap().into()));
    let values: Vec<_> = values.collect();
    bench.0.refuel(20_000);
    task(&bench.0, &values)
}

fn evaluates_as_it_means(index: &Expr, random: &mut Random) -> TestResult {
    let (mut bench, valuation) = (Bench::new(), random.pick(&Vec::from_iter(valuations())));
    let (term, meant) = (bench.term(index), value(index, &valuation));
    if meant == Err(Gap::Unknown) {
        return TestResult::discard();
    }
    match (meant, at(&mut bench, &valuation, |kernel, values| kernel.evaluate(term, values))) {
        (Ok(meant), Ok(found)) if found == meant.into() => TestResult::passed(),
        (Err(_), Err(Error::Undefined(_) | Error::Limit("work"))) => TestResult::passed(),
        outcomes => TestResult::error(format!("{index:?} at {valuation:?}: {outcomes:?}")),
    }
}

#[test]
fn evaluation_agrees_with_the_meaning() {
    check(|seed| {
        let mut random = Random::new(seed);
        evaluates_as_it_means(&random.index(&FREE, 4), &mut random)
    });
}

#[test]
fn substitution_agrees_with_evaluation() {
    check(|seed| {
        let mut random = Random::new(seed);
        let (outer, inner) = (random.binder(), random.binder());
        let body = random.index(&["x", "y", outer, inner], 4);
        let index = e!(put outer; random.small(), e!(put inner; random.under(outer), body));
        evaluates_as_it_means(&index, &mut random)
    });
}

#[test]
fn opening_a_binder_is_substitution() {
    check(|seed| {
        let (mut random, mut bench) = (Random::new(seed), Bench::new());
        let (a, start, argument) = (random.binder(), random.small(), random.small());
        let body = random.index(&["x", "y", a], 4);
        let expected = bench.terms(&[start.clone(), start.clone(), e!(put a; &argument, &body)]);
        let (binder, argument) =
            (bench.term(e!(Forest a; &start, &start, body)), bench.term(argument));
        TestResult::from_bool(bench.0.open(binder, argument) == Ok(expected))
    });
}

#[test]
fn subtyping_is_evaluated_as_it_is_meant() {
    check(|seed| {
        let (mut random, mut bench) = (Random::new(seed), Bench::new());
        let arrows = random.pick(&[0, 1, 2]);
        let lower = random.ty(&FREE, arrows);
        let fact = e!(Subtype, &lower, random.mutant(&lower));
        let (term, valuation) = (bench.term(&fact), random.pick(&Vec::from_iter(valuations())));
        let Some(meant) = truth(&fact, &valuation) else { return TestResult::discard() };
        let found = at(&mut bench, &valuation, |kernel, values| kernel.holds(term, values));
        TestResult::from_bool(meant == (found == Ok(true)))
    });
}

fn polynomial(random: &mut Random, depth: u32) -> Expr {
    if depth == 0 {
        let unknowns = [e!(Sub, "x", "y"), e!("twice"; "y"), e!(Pow, 2, "x")];
        let plain = ["x".into(), "y".into(), random.below(4).into()];
        return random.pick(&[unknowns, plain].concat());
    }
    let [left, right] = [random.pick(&[0, depth - 1]), depth - 1].map(|it| polynomial(random, it));
    let power = e!(Pow, polynomial(random, depth.min(2) - 1), random.below(4));
    random.pick(&[e!(Add, &left, &right), e!(Add, &right, &left), e!(Mul, left, right), power])
}

/// The products that `index` is the sum of, by distributivity alone.
fn expand(index: &Expr) -> Vec<Expr> {
    let times = |left: Vec<Expr>, right: &Expr| -> Vec<Expr> {
        let right = expand(right);
        left.iter().flat_map(|i| right.iter().map(move |j| e!(Mul, j, i))).collect()
    };
    match (&index.head, &index.parts[..]) {
        (Head::Op(Op::Add), [left, right]) => [expand(right), expand(left)].concat(),
        (Head::Op(Op::Mul), [left, right]) => times(expand(left), right),
        (Head::Op(Op::Pow), [base, Expr { head: Head::Num(exponent), .. }]) => {
            (0..*exponent).fold(vec![1.into()], |so_far, _| times(so_far, base))
        }
        _ => vec![index.clone()],
    }
}

#[test]
fn normalisation_agrees_with_evaluation() {
    check(|seed| {
        let (mut random, mut bench) = (Random::new(seed), Bench::new());
        let index = polynomial(&mut random, 3);
        let expanded = expand(&index).into_iter().fold(0.into(), |sum: Expr, it| e!(Add, sum, it));
        let mut proves =
            |fact: &Expr| bench.prove(&[], std::slice::from_ref(fact), &arith()).is_ok();
        let is_true = |fact: &Expr| valuations().all(|at| truth(fact, &at) != Some(false));
        let (equal, other) = (e!(Eq, &index, &expanded), random.mutant(&expanded));
        let guesses = [e!(Eq, &index, &other), e!(Le, &index, &other), e!(Le, &other, &index)];
        let sound = guesses.iter().all(|guess| !proves(guess) || is_true(guess));
        TestResult::from_bool(sound && is_true(&equal) && proves(&equal))
    });
}
