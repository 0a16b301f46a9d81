//! Derivations from runs, through the certificate and back.

use insta::assert_snapshot;
use num_bigint::BigUint;

use super::points;
use super::tables::{Tables, key};
use crate::testing::{certified, promised};
use crate::workbench::session;
use crate::{Error, ErrorKind, Machine, Options, Source};

const PROGRAMS: &str = "
    let rec plus a b = ifz a then b else succ (plus (pred a) b)
    let twice f x = f (f x)
    let rec repeat f n x = ifz n then x else f (repeat f (pred n) x)
    let rec count n k = ifz n then k 0 else count (pred n) (fun r -> k (succ r))
    let continued n = count n (fun r -> r)
    let passed_down n = (fun up -> repeat up n 0) (fun x -> succ x)
    let rec comb n = ifz n then 1 else ifz comb (pred n) then 0 else comb 0
    let many_roots n = (fun f -> repeat (f 1) n 0) plus
    let polymorphic n = twice twice twice (plus n) 0
    let rec stack n = ifz n then fun i -> 7 else let rest = stack (pred n) in
        fun i -> ifz i then n else rest (pred i)
    let peek n i = stack n i
    let rec ping n = ifz n then 0 else pong (pong (pred n)) and pong n = ifz n then 0 else ping (pred n)
    let eager = plus (plus 1 2)
    let rec spin n = spin n
    let idle n = (fun never -> n) (fun x -> twice spin x)
    let closed = repeat (repeat (plus 2) 3) 4 5
    let huge n = plus n 340282366920938463463374607431768211456
    let awkward r r sum b = plus r (plus sum b)
    let partial m n = ifz pred m then 0 else ifz n then 0 else spin n
";

fn source() -> Source {
    Source::parse("test.pcf", PROGRAMS).unwrap()
}

fn failure(name: &str, up_to: Option<u64>, fuel: u64, kind: ErrorKind) -> Error {
    let error = certified(&source(), name, up_to, fuel).unwrap_err();
    assert_eq!(error.kind(), kind);
    error
}

fn checked(text: &str, work: u64) -> Result<dlpcf_export::Certificate, dlpcf_export::Error> {
    let mut options = dlpcf_export::Options::default();
    options.limits.work = work;
    dlpcf_export::check(text.as_bytes(), &options)
}

#[test]
fn every_input_in_the_range_has_its_exact_figures_and_no_other_has_any() {
    let source = source();
    let cases = [
        ("continued", 20),
        ("passed_down", 20),
        ("comb", 12),
        ("many_roots", 12),
        ("polymorphic", 2),
        ("peek", 10),
        ("ping", 10),
        ("eager", 3),
        ("idle", 1),
        ("closed", 0),
        ("huge", 20),
        ("awkward", 1),
    ];
    for (name, most) in cases {
        let text = certified(&source, name, Some(most), u64::MAX);
        let mut certificate =
            checked(&text.unwrap_or_else(|e| panic!("{name}: {e}")), 1 << 30).unwrap();
        for args in points(source.arity(source.lookup(name).unwrap()).unwrap(), most + 1) {
            let run = source.run(name, &args, u64::MAX).unwrap();
            let inside = args.iter().all(|arg| *arg <= most.into());
            let expected = inside.then(|| [run.value.clone(), run.value, run.weight.into()]);
            let figures = promised(&mut certificate, name, &args);
            assert_eq!(figures.map(|f| [f.low, f.high, f.weight]), expected, "{name} {args:?}");
        }
    }
}

#[test]
fn the_statement_can_be_read() {
    let statement = |name, most| {
        let certificate = checked(&certified(&source(), name, most, 10_000).unwrap(), 1 << 30);
        let theorem = certificate.unwrap().theorems()[0].clone();
        let equations = theorem.equations.iter().map(ToString::to_string);
        let parts = [theorem.requires.join(" and "), theorem.ty, theorem.weight];
        parts.into_iter().chain(equations).collect::<Vec<_>>().join("\n")
    };
    assert_snapshot!(statement("closed", None).trim(), @r"
    Nat[29]
    161
    ");
    assert_snapshot!(statement("continued", Some(9)), @r"
    n <= 9
    [c < 1].(Nat[n] -o Nat[n])
    4*n + 5
    ");
    assert_snapshot!(statement("peek", Some(1)), @r"
    n <= 1 and i <= 1
    [c < 1].(Nat[n] -o [c1 < 1].(Nat[i] -o Nat[peek.results(n, i)]))
    peek.weights(n, i)
    peek.results(n, i) = if n <= 0 then 7 else 6*i + 1
    peek.weights(n, i) = if n <= 0 then 5 else i + 8
    ");
    assert_snapshot!(statement("awkward", Some(0)), @r"
    r <= 0 and r2 <= 0 and x <= 0 and b <= 0
    [c < 1].(Nat[r] -o [c1 < 1].(Nat[r2] -o [c2 < 1].(Nat[x] -o [c3 < 1].(Nat[b] -o Nat[0]))))
    10
    ");
}

/// The work would be quadratic for `passed_down` if types listed their uses, and for the last two
/// if each forest and running sum were simply computed.
#[test]
fn checking_takes_work_in_proportion_to_the_run() {
    for name in ["continued", "passed_down", "comb", "many_roots"] {
        let text = format!("{PROGRAMS} let main = {name} 1000");
        let source = Source::parse("test.pcf", &text).unwrap();
        let steps = source.run("main", &[], u64::MAX).unwrap().steps;
        let text = certified(&source, "main", None, u64::MAX).unwrap();
        assert_eq!(checked(&text, 400 * steps).err(), None, "{name}");
    }
}

const ON_DATA: &str = "
    type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
    let rec upto n = if n = 0 then [] else n :: upto (n - 1)
    let rec map_k f xs k = match xs with [] -> k [] | x :: r -> map_k f r (fun s -> k (f x :: s))
    let evens n = map_k (fun x -> x % 2 = 0) (upto n) (fun s -> s)
    let rec full n = if n = 0 then Leaf else let t = full (n - 1) in Node (t, n, t)
    let height = function Leaf -> 0 | Node (_, n, _) -> n
    let tall = height (full 300)
    let closed = (evens 2, full 1)
";

fn from_runs(text: &str, name: &str, most: u64) -> Result<String, Error> {
    let options = Options { only: Some(name.into()), up_to: Some(most), ..Options::default() };
    let certified = Source::parse("test.pcf", text).unwrap().certify(&options);
    certified.map(|it| it.text).map_err(|refusal| refusal.error)
}

#[test]
fn a_result_that_is_data_is_stated_with_its_constructors() {
    let theorem = |name, most| {
        checked(&from_runs(ON_DATA, name, most).unwrap(), 1 << 30).unwrap().theorems()[0].clone()
    };
    assert_snapshot!(theorem("closed", 0).ty, @"Nat[([true; false], Node (Leaf, 1, Leaf))]");
    assert_snapshot!(theorem("tall", 0).ty, @"Nat[300]");
    assert_snapshot!(theorem("evens", 2).equations[0], @"evens.results(n) = if n <= 0 then [] else if n <= 1 then [false] else [true; false]");
    assert_snapshot!(from_runs(ON_DATA, "height", 2).unwrap_err(), @"`height` takes a `nat tree`, and `--up-to` ranges over numbers alone: certify it without `--up-to`, or apply it to a value in a definition of its own");
}

/// The work would be quadratic if each row rebuilt its own list.
#[test]
fn checking_a_run_on_a_list_takes_work_in_proportion_to_it() {
    let text = format!("{ON_DATA} let main = evens 1000");
    let source = Source::parse("test.pcf", &text).unwrap();
    let steps = source.evaluate(Machine::Cek, "main", &[], u64::MAX).unwrap().steps;
    assert_eq!(checked(&from_runs(&text, "main", 0).unwrap(), 600 * steps).err(), None);
}

#[test]
fn a_table_has_its_entries() {
    let squares = (0..200u64).map(|n| n * n % 97);
    let lines = (0..40).chain((0..40).rev()).chain([5; 40]).chain((0..40).map(|n| 3 * n + 1));
    let mixed: Vec<BigUint> = squares.clone().chain(lines).chain(squares).map(Into::into).collect();
    let large = (0..50u32).map(|n| BigUint::from(7u8).pow(n * n % 61)).collect();
    let outcome = session(|| {
        for values in [mixed, large, vec![9u8.into()], vec![9u8.into(), 2u8.into()]] {
            let (table, key) = (Tables::default().of(values.clone()), key());
            assert!(table.is_total());
            for (position, value) in values.into_iter().enumerate() {
                let found = table.value(&[key], &[position.into()], u64::MAX);
                assert_eq!(found.unwrap(), value);
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn failures_name_their_cause() {
    use ErrorKind::{Limit, Usage};
    assert_snapshot!(failure("partial", Some(3), 1000, Limit), @"`partial 2 1` did not finish within the limit of 1000 steps");
    assert_snapshot!(failure("closed", None, 10, Limit), @"`closed` did not finish within the limit of 10 steps");
    assert_snapshot!(failure("plus", Some(u64::MAX), 1000, Limit), @"`plus 0 166666` halts, but with it the runs pass the limit of 2000000 steps for one derivation");
    assert_snapshot!(failure("plus", None, 1000, Usage), @"`plus` takes 2 arguments, so its runs need a range");
    assert_snapshot!(failure("twice", Some(1), 1000, Usage), @"`twice` cannot run on numerals: it has type ('a -> 'a) -> 'a -> 'a");
}
