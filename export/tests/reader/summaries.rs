//! What an accepted certificate says about its theorems.

use dlpcf_export::{Options, check};

use crate::{RULES, SAMPLE, accept, edit, with_records};

#[test]
fn every_form_of_the_grammar_is_read() {
    let certificate = check(RULES.as_bytes(), &Options::default()).unwrap();
    assert_eq!(certificate.theorem("pick").unwrap().ty, "Nat[5]");
}

#[test]
fn a_summary_comes_from_the_kernel() {
    let certificate = accept(&edit(SAMPLE, "(returns n (* 2 n))", "(type $wide)").replace(
        "(theorem loose",
        "(type $wide (modal a 1 (nat n) (nat n (* 2 n)))) (theorem loose",
    ));
    let loose = certificate.theorem("loose").unwrap();
    let promise = loose.promise.as_ref().unwrap();
    assert_eq!((&*promise.low, &*promise.high, promise.exact), ("n", "2*n", false));
    assert_eq!(loose.requires, ["1 <= n", "defined(hail(n))"]);
    assert_eq!(loose.equations.iter().map(|e| &*e.name).collect::<Vec<_>>(), ["hail", "next"]);
    assert_eq!(certificate.theorem("unused").unwrap().promise, None);
}

#[test]
fn atoms_that_look_like_machine_numbers_keep_their_text() {
    for numeral in ["9223372036854775809", &"1234567890".repeat(1_000)] {
        assert_eq!(
            accept(&with_records("").replace('7', numeral)).theorems()[0].ty,
            format!("Nat[{numeral}]")
        );
    }
    for name in ["inf", "nan", "NaN", "infinity", "e5"] {
        assert_eq!(accept(&with_records("").replace("seven", name)).theorems()[0].name, name);
    }
}

#[test]
fn growth_is_an_upper_bound_for_closed_forms() {
    for (weight, class) in [
        ("(^ 2 (log2 9))", Some("constant")),
        ("(% n 2)", Some("constant")),
        ("(min n 5)", Some("constant")),
        ("(log2 (* m n))", Some("logarithmic")),
        ("(^ (log2 n) 2)", Some("polylogarithmic")),
        ("(% n 0)", Some("linear")),
        ("(% n m)", Some("linear")),
        ("(- (/ n 2) (* m m))", Some("linear")),
        ("(log2 (^ 2 n))", Some("linear")),
        ("(if (* n n) 0 1 m)", Some("linear")),
        ("(* n (+ (log2 n) 1))", Some("n log n")),
        ("(* m n (log2 n) (log2 m))", Some("n^2 log^2 n")),
        ("(+ (* 3 m n) (* 6 m) 3)", Some("quadratic")),
        ("(max n (^ n 3))", Some("cubic")),
        ("(^ (* m n) 2)", Some("polynomial of degree 4")),
        ("(* n (^ 2 n))", Some("exponential")),
        ("(^ 2 (* n n))", None),
        ("(^ n n)", None),
        ("(sum a n a)", None),
    ] {
        let draft = format!(
            "(dlpcf 1) (statement t (for m n) (type (nat 7)) (weight {weight}) (program 7))
             (scope s () (m n)) (step exact (s () 0 7 (nat 7)) (num))
             (step loose (s () {weight} 7 (nat 7)) (subs exact (each _ (arith))))
             (theorem t loose _)"
        );
        assert_eq!(accept(&draft).theorems()[0].growth.as_deref(), class, "{weight}");
    }
}
