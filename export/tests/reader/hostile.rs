//! Files that are built to exhaust a checker, under the default limits.

use std::time::Instant;

use dlpcf_export::{ErrorKind, check};

use crate::{conditional, doubling, edit, lenient, with_records};

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

fn names(count: usize) -> String {
    joined(count, |n| format!("x{n}"))
}

fn lemma(variables: usize, goals: &str, proof: &str) -> String {
    format!("(lemma l ({}) ((= 0 0)) ({goals}) () {proof})", names(variables))
}

fn computed(index: &str) -> String {
    lemma(0, &format!("(<= 0 {index})"), "(compute)")
}

fn expanded(index: &str) -> String {
    lemma(60, &format!("(<= 0 {index})"), "(arith)")
}

fn recurring(body: &str) -> String {
    format!("(define (f (n) {body})) {}", computed("(f 0)"))
}

/// The cases about evaluation and arithmetic, each with the limit that it must meet.
fn calculations() -> Vec<(&'static str, &'static str, String)> {
    let (large, next) = ("9".repeat(300_000), "(f (+ n 1))");
    let sums = |count| joined(count, |n| format!("(+ x{n} 1)"));
    let types = joined(100, |n| format!("(type ${} (modal a 1 ${n} ${n}))", n + 1));
    let subtyping = lemma(0, "(subtype $100 $100)", "(compute)");
    vec![
        ("a tower", "bits", computed("(^ 2 (^ 2 100))")),
        ("an endless recursion", "depth", recurring(next)),
        ("an endless forest", "work", computed("(forest a 0 1 1)")),
        ("large operands", "memory", recurring(&format!("(min {large} {next})"))),
        ("large totals", "memory", recurring(&format!("(sum a 2 (if a 0 {large} {next}))"))),
        ("large powers", "work", computed("(sum a (^ 10 30) (^ (+ 3 (* 0 a)) 600000))")),
        ("an exponential type", "work", format!("(type $0 (nat 0)) {types} {subtyping}")),
        ("a product of sums", "memory", expanded(&format!("(* {})", sums(60)))),
        ("a power of a sum", "work", expanded("(^ (+ x0 x1 x2 1) 1000)")),
        ("a deep product", "memory", expanded(&format!("(* x0 {})", "1 ".repeat(199_000)))),
        ("a long monomial", "memory", expanded(&format!("(^ x0 {})", u128::MAX))),
        (
            "growing coefficients",
            "memory",
            expanded(&format!("(* (+ 1 (* {large} x0)) (* {}))", sums(14))),
        ),
    ]
}

/// The cases about pairs, whose numbers are out of reach, and about types.
fn data() -> Vec<(&'static str, &'static str, String)> {
    let list = "(define (list (n) (if n 0 0 (:pair 1 (list (- n 1))))))";
    let tree = "(define (tree (n x) (if n 0 x (:pair (tree (- n 1) x) (tree (- n 1) x)))))";
    let square = "(define (square (n x) (if n 0 x (square (- n 1) (* x x)))))";
    let holds = |fact: &str| lemma(0, fact, "(compute)");
    let wide = format!("(data (t () (C {})))", "nat ".repeat(200_000));
    let last = "(:field t C 199999 a)";
    vec![
        ("a deep pair plus 1", "bits", format!("{list} {}", computed("(+ (list 10000) 1)"))),
        ("a shared pair plus 1", "bits", format!("{tree} {}", computed("(+ (tree 100 0) 1)"))),
        (
            "shared pairs in order",
            "bits",
            format!("{tree} {}", holds("(<= (tree 99 0) (tree 100 0))")),
        ),
        (
            "equal shared pairs",
            "work",
            format!("{tree} {}", holds("(= (tree 100 1) (tree 100 (:pair 0 0)))")),
        ),
        ("repeated squaring", "bits", format!("{square} {}", computed("(square 100 2)"))),
        ("large parts", "work", computed("(sum a (^ 10 30) (:fst (+ (^ 2 300000) a)))")),
        ("endless cells", "memory", computed("(sum a (^ 10 30) (:fst (:pair a 0)))")),
        ("a distant field", "work", computed("(:field 4294967295 tuple 4294967294 7)")),
        (
            "a wide constructor",
            "work",
            format!("{wide} {}", computed(&format!("(sum a (^ 10 30) {last})"))),
        ),
    ]
}

/// The cases that use one large record many times.
fn repetitions() -> Vec<(&'static str, &'static str, String)> {
    let facts = "(defined 0)".repeat(500_000);
    let citations = lemma(0, "", &("(by (use m () ".repeat(900) + "_" + &") _)".repeat(900)));
    let steps = |rest: &str| joined(2_000, |n| format!("(step s{n} {rest})"));
    let context = format!("(context g {})", joined(300_000, |n| format!("(x{n} (nat 0))")));
    let scope = format!("(scope p () ({})) (step t (p () 0 0 (nat 0)) (num))", names(500_000));
    let rewrites = lemma(1, "", &format!("(by {} _)", "(rewrite $100000 @0)".repeat(2_000)));
    vec![
        ("many hypotheses", "work", format!("(lemma m () ({facts}) () () _) {citations}")),
        ("many conclusions", "work", format!("(lemma m () () ({facts}) () _) {citations}")),
        ("a large context", "work", context + &steps("(() g 0 x0 (nat 0)) (ax)")),
        ("a large scope", "work", scope + &steps("(p () 0 0 (nat 0)) (reuse t () _)")),
        ("a large term", "work", doubling("x0", "+", 100_000) + &rewrites),
        ("many free variables", "memory", format!("(index $a (+ {}))", names(100_000))),
        ("wide arguments", "memory", wide_arguments()),
        ("one peak after another", "bits", peaks()),
    ]
}

/// A sum of `count` variables that is not deep.
fn wide(prefix: &str, count: usize) -> String {
    let group = |group| format!("(+ {})", joined(100, |n| format!("{prefix}{}", 100 * group + n)));
    format!("(+ {})", joined(count / 100, group))
}

fn wide_arguments() -> String {
    let (x, y, arguments) = (wide("x", 10_100), wide("y", 10_000), "$y ".repeat(19_899));
    format!("(define (f ({}) 0)) (index $y {y}) (index $f (f {x} {arguments}))", names(19_900))
}

/// Lemmas that fill the kernel with lists of variables, then with terms, then with a polynomial.
fn peaks() -> String {
    let facts = joined(6_200, |n| format!("(defined (+ x (* y {n})))"));
    let citations = joined(125, |n| format!("(use m ((+ x {n}) (+ y {n})) _)"));
    let (all, sum) = (names(10_000), wide("x", 10_000));
    format!(
        "(lemma m (x y) () ({facts}) () _)
         (lemma lists ({all} z) () () () (by (use m ({sum} z) _) _))
         (lemma terms (x y) () () () (by {citations} _))
         (lemma polynomial ({all}) () ((<= 0 (* (^ 2 500000) {}))) () (arith)) {}",
        wide("x", 8_000),
        computed("(^ 2 (^ 2 100))")
    )
}

/// A file of nearly the greatest size, which nearly fills the reader and the kernel, and then has
/// one recursion of the greatest depth on top of another.
fn everything() -> String {
    let labels: String = (0..2_200_000).map(|n| format!("(index ${n} 0)")).collect();
    let terms = joined(190, |n| format!("(index $t{n} (+ {n} {}))", "1 ".repeat(10_000)));
    let deep = lemma(0, "(<= 0 (f 0))", &format!("(compute {})", "@0 ".repeat(199_000)));
    let endless = "(define (f (n) (sum a 1 (f (+ n 1)))))";
    let mut text = with_records(&format!("{labels} {terms} {endless} {deep}"));
    text.extend(std::iter::repeat_n(' ', lenient().max_bytes - text.len()));
    text
}

/// The most memory that this process has held, in MiB, where the system tells.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? >> 10)
}

#[test]
#[ignore = "takes a minute in a release build"]
fn each_meets_its_limit_within_a_gibibyte() {
    let records = calculations().into_iter().chain(repetitions());
    let mut files: Vec<_> =
        records.map(|(case, limit, it)| (case, limit, with_records(&it))).collect();
    let deep = joined(190_000, |n| format!("(index ${} (+ ${n} 1))", n + 1));
    let conditions = conditional(&format!("(index $0 n) {deep}"), &"(<= 0 $190000)".repeat(2_000));
    let second = |it: &str| edit(&with_records(it), "(dlpcf 1)", "(dlpcf 2)");
    files.extend(data().into_iter().map(|(case, limit, it)| (case, limit, second(&it))));
    files.extend([
        ("long conditions", "work", conditions),
        ("brackets", "nesting", "(".repeat(1_000_000)),
    ]);
    let last = std::iter::once_with(|| ("everything at once", "depth", everything()));
    for (case, limit, text) in files.into_iter().chain(last) {
        let start = Instant::now();
        let error = check(text.as_bytes(), &lenient()).expect_err(case);
        println!("{case:<22} {limit:<8} {:.1} s", start.elapsed().as_secs_f64());
        assert_eq!(error.kind(), ErrorKind::Limit, "{case}: {error}");
        assert!(error.message().ends_with(&format!("--max-{limit} raises it")), "{case}: {error}");
    }
    if let Some(peak) = peak_memory() {
        println!("at most {peak} MiB");
        assert!(peak < 1_024);
    }
}
