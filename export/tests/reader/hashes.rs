//! What each hash covers, and what it leaves out (spec, section 8).

use dlpcf_export::Hash;

use crate::{ASSUMING, RULES, SAMPLE, accept, conditional, edit};

fn statements(draft: &str) -> Vec<Hash> {
    accept(draft).theorems().iter().map(|theorem| theorem.statement).collect()
}

/// The `#(..)` of the specification.
fn h(words: &[&str]) -> String {
    blake3::hash(format!("dlpcf-statement {}", words.join(" ")).as_bytes()).to_string()
}

#[test]
fn hashes_never_change() {
    let mut lines = Vec::new();
    for certificate in [SAMPLE, ASSUMING, RULES].map(accept) {
        lines.push(certificate.hash().to_string());
        let theorems = certificate.theorems().iter();
        lines.extend(theorems.map(|theorem| format!("  {} {}", theorem.statement, theorem.name)));
    }
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn the_certificate_hash_covers_the_canonical_form() {
    let canonical = "(dlpcf 1)\n(statement t (for) (returns 7) (weight 0) (program 7))\n\
                     (step s (() () 0 7 (nat 7)) (num))\n(theorem t s _)\n";
    let untidy = canonical.replace(") (", ")(").replace(' ', ";)\n\t ").replace("()", "( )");
    assert_eq!(accept(&untidy).hash().to_string(), blake3::hash(canonical.as_bytes()).to_string());
}

#[test]
fn a_theorem_with_an_assumption_hashes_as_specified() {
    let (n, num) = (h(&["var", "0"]), |value| h(&["num", value]));
    let block = h(&["block", "twice", "1", &h(&["*", &num("2"), &n])]);
    let twice = |argument: &str| h(&["call", "twice", &block, argument]);
    let small = [h(&["<=", &n, &num("5")]), h(&["<=", &twice(&n), &num("10")])];
    let small = h(&["assume", "1", "1", &small[0], &small[1]]);
    let ty = h(&["nat", &num("7"), &num("7")]);
    let theorem = h(&["theorem", "0", "0", &num("7"), &ty, &twice(&num("3")), &small]);
    assert_eq!(statements(ASSUMING)[0].to_string(), theorem);
}

#[test]
fn binders_and_recursive_blocks_hash_as_specified() {
    let [zero, one, n] = [["num", "0"], ["num", "1"], ["var", "0"]].map(|words| h(&words));
    let leaf = h(&["call", "leaf", &h(&["block", "leaf", "0", &zero])]);
    let f = h(&["self", "g", &zero, &zero]);
    let g = h(&["+", &h(&["self", "f"]), &h(&["+", &leaf, &h(&["var", "1"])])]);
    let call = h(&["call", "f", &h(&["block", "f", "0", &f, "g", "2", &g])]);
    let (program, exactly) = (h(&["fun", &h(&["bound", "0"])]), h(&["nat", &n, &n]));
    let ty = h(&["modal", &one, &exactly, &exactly]);
    let weight = h(&["+", &one, &h(&["sum", &one, &zero])]);
    let theorem = h(&["theorem", "1", "1", &h(&["<=", &call, &call]), &program, &ty, &weight]);
    let records = "(define (g (i j) (+ (f) (+ (leaf) j))) (leaf () 0) (f () (g 0 0)))";
    assert_eq!(statements(&conditional(records, "(defined (f))"))[0].to_string(), theorem);
}

#[test]
fn a_statement_hash_ignores_names_proofs_and_sharing() {
    for changed in [
        SAMPLE.replace("loose", "slack"),
        SAMPLE.replace(" n)", " k)").replace("(n)", "(k)").replace(" n ", " k "),
        edit(SAMPLE, "(program (fun x (succ x)))", "(program (fun y (succ y)))"),
        edit(SAMPLE, "(use nothing () _)", "(linear (sum a 1 0))"),
        edit(SAMPLE, "() $cost", "() (+ 1 (hail n))"),
        edit(SAMPLE, "(define\n", "(define (spare () (hail 0))\n"),
    ] {
        assert_ne!(accept(&changed).hash(), accept(SAMPLE).hash());
        assert_eq!(statements(&changed), statements(SAMPLE));
    }
    let grouped = |records| statements(&conditional(records, "(defined (g))"));
    assert_eq!(
        grouped("(define (f () 0)) (define (g () (f)))"),
        grouped("(define (g () (f)) (f () 0))")
    );
}

#[test]
fn a_statement_hash_covers_all_that_its_theorem_reaches() {
    let before = statements(SAMPLE);
    for changed in [edit(SAMPLE, "(* 3 n)", "(* 5 n)"), SAMPLE.replace("next", "after")] {
        let same: Vec<_> = statements(&changed).iter().zip(&before).map(|(a, b)| a == b).collect();
        assert_eq!(same, [true, false, true]);
    }
    assert_ne!(statements(&edit(ASSUMING, "(twice n) 10", "(twice n) 9")), statements(ASSUMING));
}
