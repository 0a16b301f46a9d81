//! Theorems evaluated at inputs.

use dlpcf_export::{Bound, Error, ErrorKind, check};
use num_bigint::BigUint;

use crate::{SAMPLE, accept, conditional, lenient};

const ENDLESS: &str = "(defined (forest b 0 1 1))";

fn at_three(records: &str, conditions: &str) -> Result<Bound, Error> {
    let mut options = lenient();
    (options.limits.work, options.limits.depth) = (1_000_000, 1_000);
    check(conditional(records, conditions).as_bytes(), &options)?.bound("id", &[3u8.into()])
}

#[test]
fn figures_follow_the_recurrence() {
    let Ok(Bound::Applies(figures)) = accept(SAMPLE).bound("loose", &[27u8.into()]) else {
        panic!("27 comes down to 1");
    };
    let found = [figures.low, figures.high, figures.weight, figures.steps];
    assert_eq!(found, [27u32, 54, 112, 10 * 113].map(BigUint::from));
}

#[test]
fn a_false_or_undefined_condition_is_named() {
    let breaks = |condition: &str| Ok(Bound::Breaks(condition.into()));
    assert_eq!(at_three("", "(<= n 3) (<= n 2)"), breaks("n <= 2"));
    assert_eq!(at_three("(define (f (n) (f n)))", "(defined (f n))"), breaks("defined(f(n))"));
    assert_eq!(at_three("", &format!("{ENDLESS} (<= n 2)")), breaks("n <= 2"));
}

#[test]
fn a_condition_that_does_not_finish_is_undecided() {
    for (records, condition, printed, limit) in [
        ("", ENDLESS, "defined(forest(b, 0, 1, 1))", "--max-work"),
        ("(define (f (n) (f (+ n 1))))", "(defined (f n))", "defined(f(n))", "--max-depth"),
        ("", "(<= 1 (^ 2 (^ n 100)))", "1 <= 2^n^100", "--max-bits"),
    ] {
        let error = at_three(records, condition).unwrap_err();
        assert_eq!((error.kind(), error.terms()), (ErrorKind::Limit, &[printed.to_owned()][..]));
        assert!(error.message().contains(limit), "{error}");
    }
}

#[test]
fn a_wrong_request_is_wrong_usage() {
    let mut certificate = accept(SAMPLE);
    for (name, message) in [
        ("in\nc", "there is no theorem `in\\u{a}c`; the certificate has inc, loose, unused"),
        ("inc", "`inc` takes 1 argument, not 0"),
        ("unused", "`unused` is not first-order, so it has no figures for a run"),
    ] {
        let error = certificate.bound(name, &[]).unwrap_err();
        assert_eq!((error.kind(), error.message()), (ErrorKind::Usage, message));
    }
}
