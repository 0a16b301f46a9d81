//! Values, weights and step counts of runs, and the ways a run stops.

use insta::assert_snapshot;
use num_bigint::BigUint;

use super::{Evaluation, Machine, Stopped, Strategy, numerals};
use crate::{Error, ErrorKind, Source};

const PROGRAMS: &str = "
    let rec dbl x = ifz x then x else succ (succ (dbl (pred x)))
    let dbl2 x = dbl (dbl x)
    let rec add y z = ifz y then z else succ (add (pred y) z)
    let rec mult y z = ifz y then 0 else add z (mult (pred y) z)
    let rec odd n = ifz n then 0 else even (pred n) and even n = ifz n then 1 else odd (pred n)
    let alias = mult
    let id x = x
    let twice f x = f (f x)
    let up x = succ (succ (pred x))
    let down x = ifz x then 7 else pred (pred x)
    let rec spin x = spin x
    let rec climb x = succ (climb x)
    let rec wrap n f = ifz n then f else wrap (pred n) (fun x -> f (succ x))
    let chain n = wrap n id 0
    let ignore n = (fun unused -> n) (spin n)
";

fn source() -> Source {
    Source::parse("test.pcf", PROGRAMS).unwrap()
}

fn measure(name: &str, args: &[u64]) -> (u64, u64, u64) {
    let args: Vec<BigUint> = args.iter().map(|&arg| arg.into()).collect();
    let run = source().run(name, &args, u64::MAX).unwrap();
    (run.value.try_into().unwrap(), run.weight, run.steps)
}

fn value_and_weight(name: &str, args: &[u64]) -> (u64, u64) {
    let (value, weight, _) = measure(name, args);
    (value, weight)
}

#[test]
fn the_examples_of_the_paper_have_their_weights() {
    for n in 0..8 {
        assert_eq!(value_and_weight("dbl", &[n]), (2 * n, 2 * n + 2));
        assert_eq!(value_and_weight("dbl2", &[n]), (4 * n, 6 * n + 5));
        assert_eq!(value_and_weight("add", &[n, 5]), (n + 5, 3 * (n + 1)));
        assert_eq!(value_and_weight("even", &[n]), (1 - n % 2, 2 * n + 2));
    }
    assert_eq!(measure("mult", &[3, 4]), (12, 57, 314));
}

#[test]
fn doubling_twice_has_a_quadratic_weight_by_name() {
    for n in 0..8u64 {
        let run = source().run_on(Machine::Krivine, "dbl2", &[n.into()], u64::MAX).unwrap();
        assert_eq!((run.value, run.weight), ((4 * n).into(), 4 * n * n + 12 * n + 7));
    }
}

#[test]
fn an_unused_argument_is_evaluated_by_value_alone() {
    let run = |machine| source().run_on(machine, "ignore", &[5u8.into()], 1000);
    assert_eq!(run(Machine::Krivine).unwrap().value, 5u8.into());
    assert_eq!(run(Machine::Cek).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_top_level_name_costs_no_step() {
    assert_eq!(measure("alias", &[3, 4]), measure("mult", &[3, 4]));
}

#[test]
fn numbers_are_unbounded() {
    let source = source();
    for bits in [61, 62, 63, 64, 40_000] {
        for below in 0..3u8 {
            let n = (BigUint::from(1u8) << bits) - below;
            let value = |name| source.run(name, std::slice::from_ref(&n), 100).unwrap().value;
            assert_eq!((value("up"), value("down")), (&n + 1u8, &n - 2u8));
        }
    }
    assert_eq!(measure("down", &[1]).0, 0);
}

#[test]
fn fuel_counts_steps() {
    let (source, args) = (source(), numerals(&[3u8.into(), 4u8.into()]));
    let mult = source.lookup("mult").unwrap();
    assert_eq!(source.evaluate_def(mult, &args, 314).unwrap().steps, 314);
    assert_eq!(source.evaluate_def(mult, &args, 313), Err(Stopped::OutOfFuel));
    assert_eq!(source.evaluate_def(mult, &args, 0), Err(Stopped::OutOfFuel));
    assert_eq!(source.evaluate_def(mult, &args[..1], 314), Err(Stopped::Stuck));
}

#[test]
fn long_stacks_and_long_chains_of_closures_survive_collection() {
    assert_eq!(value_and_weight("dbl", &[300_000]), (600_000, 600_002));
    assert_eq!(measure("chain", &[300_000]).0, 300_000);
}

#[test]
fn only_memory_in_use_counts() {
    let source = source();
    let run = |name| {
        let (def, args) = (source.lookup(name).unwrap(), numerals(&[BigUint::ZERO]));
        source.start(def, &args, 2_000_000)?.run(Strategy::ByValue, 20_000)
    };
    assert_eq!(run("spin"), Err(Stopped::OutOfFuel));
    assert_eq!(run("climb"), Err(Stopped::OutOfMemory));
}

#[test]
fn failures_name_their_cause() {
    let source = source();
    let failure = |name, kind| {
        let error = source.run(name, &[BigUint::ZERO], 1000).unwrap_err();
        assert_eq!(error.kind(), kind);
        error
    };
    assert_snapshot!(failure("no\x1Bpe", ErrorKind::Usage), @r"test.pcf does not define `no\u{1b}pe`");
    assert_snapshot!(failure("add", ErrorKind::Usage), @"`add` takes 2 arguments, not 1");
    assert_snapshot!(failure("twice", ErrorKind::Usage), @"`twice` cannot run on numerals: it has type ('a -> 'a) -> 'a -> 'a");
    assert_snapshot!(failure("spin", ErrorKind::Limit), @"`spin` did not finish within the limit of 1000 steps");
}

const ON_DATA: &str = "
    type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
    let rec upto n = if n = 0 then [] else n :: upto (n - 1)
    let rec add_up = function [] -> 0 | x :: rest -> x + add_up rest
    let triangle n = add_up (upto n)
    let swap (a, b) = (b, a)
    let flags n = swap ([n < 1; n < 2], (Leaf, None, 0))
    let root = function Leaf -> None | Node (_, x, _) -> Some x
    let rec full n = if n = 0 then Leaf else let t = full (n - 1) in Node (t, n, t)
    let top n = root (full n)
    let rec square n x = if n = 0 then x else square (n - 1) (x * x)
";

fn evaluate(name: &str, texts: &[&str]) -> Result<Evaluation, Error> {
    let source = Source::parse("test.pcf", ON_DATA).unwrap();
    source.evaluate(Machine::Cek, name, &source.arguments(name, texts)?, u64::MAX)
}

fn written(name: &str, texts: &[&str]) -> String {
    evaluate(name, texts).map_or_else(|error| error.to_string(), |run| run.value.to_string())
}

#[test]
fn values_with_one_code_keep_their_own_constructors() {
    assert_eq!(written("flags", &["1"]), "((Leaf, None, 0), [false; true])");
    assert_eq!(written("root", &["Node (Leaf, 0, Leaf)"]), "Some 0");
}

#[test]
fn operators_take_steps_and_weigh_nothing() {
    // 3 steps enter the body, and `(snd p, fst p)` takes 3 for the pair and 3 for each part.
    let run = evaluate("swap", &["(1, 2)"]).unwrap();
    assert_eq!((run.value.to_string().as_str(), run.weight, run.steps), ("(2, 1)", 1, 3 + 3 + 6));
}

#[test]
fn a_long_list_needs_no_host_stack() {
    let task = || {
        assert_eq!(written("triangle", &["200000"]), "20000100000");
        let list = written("upto", &["200000"]);
        assert!(list.starts_with("[200000; 199999; ") && list.ends_with("; 2; 1]"));
        assert_eq!(written("add_up", &[&list]), "20000100000");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(task).unwrap().join().unwrap();
}

#[test]
fn what_grows_too_fast_meets_a_limit() {
    assert_eq!(written("top", &["1000"]), "Some 1000");
    assert_snapshot!(written("square", &["30", "2"]), @"`square` passed the limit of 1048576 bits in a product");
}

#[test]
fn an_argument_of_the_wrong_type_is_told_the_one_that_is_needed() {
    assert_snapshot!(written("add_up", &["3"]), @"argument 1 of `add_up` is `3`, but a value of type `nat list` is needed: this is a number");
    let source = Source::parse("test.pcf", ON_DATA).unwrap();
    let refusal = |name| source.run(name, &[BigUint::ZERO], 100).unwrap_err().to_string();
    assert_eq!(refusal("add_up"), written("add_up", &["0"]));
    assert_snapshot!(refusal("upto"), @"`upto` returns a `nat list`, and not a number");

    let other = Source::parse(
        "other.pcf",
        "type 'a tree = Twig | Leaf let f = function Leaf -> 0 | Twig -> 1",
    );
    let foreign = other.unwrap().arguments("f", &["Leaf"]).unwrap();
    let error = source.evaluate(Machine::Cek, "root", &foreign, 100).unwrap_err();
    assert_snapshot!(error, @"argument 1 of `root` is not of this file's `nat tree`");
}
