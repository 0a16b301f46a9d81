//! Each limit, from both sides, and short files that stand for something enormous.

use dlpcf_export::{Bound, ErrorKind, Options, check};

use crate::{SAMPLE, accept, conditional, doubling, lenient, refuse, with_records};

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = lenient();
    change(&mut options);
    options
}

#[track_caller]
fn assert_limit(text: &str, options: &Options, name: &str) {
    let error = refuse(text, options, ErrorKind::Limit);
    assert_eq!(error.message(), format!("the limit on {name} was reached; --max-{name} raises it"));
}

fn nested(brackets: usize) -> String {
    with_records(&format!("(index $a {}n{}", "(log2 ".repeat(brackets - 1), ")".repeat(brackets)))
}

#[test]
fn bytes() {
    check(SAMPLE.as_bytes(), &with(|options| options.max_bytes = SAMPLE.len())).unwrap();
    assert_limit(SAMPLE, &with(|options| options.max_bytes = SAMPLE.len() - 1), "bytes");
}

#[test]
fn nesting() {
    accept(&nested(2_000));
    assert_limit(&nested(2_001), &lenient(), "nesting");
    check(nested(100_000).as_bytes(), &with(|options| options.max_nesting = usize::MAX)).unwrap();
}

#[test]
fn a_million_open_brackets() {
    let error = refuse("(".repeat(1_000_000), &lenient(), ErrorKind::Limit);
    assert_eq!(error.position().unwrap().to_string(), "1:2001");
}

#[test]
fn depth() {
    let chain = |depth: usize| {
        conditional(&doubling("n", "max", depth - 2), &format!("(<= 0 ${})", depth - 2))
    };
    let options = with(|options| options.limits.depth = 20_000);
    check(chain(20_000).as_bytes(), &options).unwrap();
    assert_limit(&chain(20_001), &options, "depth");
}

#[test]
fn a_stack_that_cannot_be_had_is_a_limit() {
    let error =
        refuse(SAMPLE, &with(|options| options.limits.depth = usize::MAX), ErrorKind::Limit);
    assert!(error.message().starts_with("cannot reserve a stack"), "{error}");
}

#[test]
fn bits() {
    let numeral = |digits: &str| with_records(&format!("(index $a {digits})"));
    let options = with(|options| options.limits.bits = 128);
    check(numeral(&u128::MAX.to_string()).as_bytes(), &options).unwrap();
    assert_limit(&numeral("340282366920938463463374607431768211456"), &options, "bits");
    assert_limit(&numeral(&"9".repeat(10_000_000)), &lenient(), "bits");
    let tower = "(lemma l () () ((<= 1 (^ 2 (^ 2 100)))) () (compute))";
    assert_limit(&with_records(tower), &lenient(), "bits");
}

#[test]
fn work() {
    let options = with(|options| options.limits.work = 100_000);
    check(SAMPLE.as_bytes(), &options).unwrap();
    let endless = "(lemma l () () ((defined (forest b 0 1 1))) () (compute))";
    assert_limit(&with_records(endless), &options, "work");
    let numerals = (0..10).map(|label| format!("(index ${label} {}{label})", "7".repeat(10_000)));
    assert_limit(&with_records(&numerals.collect::<String>()), &options, "work");
}

#[test]
fn memory_that_the_kernel_never_sees() {
    let options = with(|options| options.limits.memory = 1 << 20);
    check(SAMPLE.as_bytes(), &options).unwrap();
    let wide = format!("(scope s () ({}))", "n ".repeat(10_000));
    let scopes = (0..1_000).map(|outer| format!("(scope s{} s{outer} (n))", outer + 1));
    let labels = (0..10_000).map(|label| format!("(index ${label} 0)"));
    for records in
        [wide, "(scope s0 () ())".to_owned() + &scopes.collect::<String>(), labels.collect()]
    {
        assert_limit(&with_records(&records), &options, "memory");
    }
}

#[test]
fn the_decoded_copy_of_a_file_is_memory_too() {
    let options = with(|options| options.limits.memory = 1 << 20);
    let commented = |byte| [b";", &[byte; 200_000][..], SAMPLE.as_bytes()].concat();
    check(&commented(b'e'), &options).unwrap();
    let error = refuse(commented(0xE9), &options, ErrorKind::Limit);
    assert_eq!(error.message(), "the limit on memory was reached; --max-memory raises it");
}

#[test]
fn an_exponential_tree_is_hashed_and_printed_short() {
    let records = doubling("n", "+", 500);
    let certificate = accept(&conditional(&records, "(<= 0 $500)"));
    assert!(certificate.theorems()[0].requires[0].ends_with("[cut short]"));
    let wrong = with_records(&format!("{records} (lemma l (n) () ((= $500 0)) () _)"));
    let error = refuse(wrong, &lenient(), ErrorKind::Rejected);
    assert!(error.terms()[0].ends_with("[cut short]"));
}

/// The printer goes down all 50,000 levels before it writes the first character.
#[test]
fn printing_a_deep_term_is_charged_though_it_is_cut_short() {
    let deep = format!("(index $deep (+ n{}))", " 1".repeat(50_000));
    let options = with(|options| options.limits.work = 10_000_000);
    check(conditional(&deep, &"(<= 0 $deep)".repeat(2)).as_bytes(), &options).unwrap();
    assert_limit(&conditional(&deep, &"(<= 0 $deep)".repeat(20)), &options, "work");
}

#[test]
fn a_long_chain_of_symbols_needs_no_deep_stack() {
    let next = |inner| format!("(define (f{} () (f{inner})))", inner + 1);
    let records = "(define (f0 () 0))".to_owned() + &(0..20_000).map(next).collect::<String>();
    let draft = conditional(&records, "(defined (f20000))");
    let options = with(|options| (options.limits.depth, options.max_nesting) = (10, 10));
    assert_eq!(check(draft.as_bytes(), &options).unwrap().theorems()[0].equations.len(), 20_001);
}

#[test]
fn a_program_nested_5000_deep_returns_a_numeral_of_10000_digits() {
    let large = "9".repeat(10_000);
    let next = |(inner, outer): (usize, usize)| {
        format!(
            "(program $p{outer} (succ $p{inner})) (index $n{outer} (+ $n{inner} 1))
             (step s{outer} (() () 0 $p{outer} (nat $n{outer})) (succ s{inner}))"
        )
    };
    let steps: String = (0..5_000).zip(1..).map(next).collect();
    let mut certificate = accept(&format!(
        "(dlpcf 1) (statement deep (for) (returns $n5000) (weight 0) (program $p5000))
         (program $p0 {large}) (index $n0 {large}) (step s0 (() () 0 $p0 (nat $n0)) (num))
         {steps} (theorem deep s5000 _)"
    ));
    let Ok(Bound::Applies(figures)) = certificate.bound("deep", &[]) else { panic!("no figures") };
    assert_eq!(figures.low.to_string(), format!("1{}4999", "0".repeat(9_996)));
}

/// Trying `a1`, `a2`, … afresh for each binder would take time that no limit accounts for.
#[test]
fn a_binder_does_not_try_the_names_that_another_found_taken() {
    let taken = (1..100).map(|number| format!(" a{number}")).collect::<String>();
    let lemma =
        format!("(lemma l (a{taken}) () ((= (+ (sum a 0 0) (sum a 1 0) a{taken}) 0)) () _)");
    let error = refuse(with_records(&lemma), &lenient(), ErrorKind::Rejected);
    assert!(
        error.terms()[0].starts_with("sum(a100 < 0, 0) + sum(a101 < 1, 0) + a + a1 "),
        "{error}"
    );
}
