//! Files that must be rejected, each with the place and the cause that its message gives.

use dlpcf_export::text::escape;
use dlpcf_export::{ErrorKind, Options, Position};

use crate::{ASSUMING, SAMPLE, edit, lenient, refuse, with_records};

fn messages(options: &Options, cases: &[(&str, String)]) -> String {
    let message = |(title, text): &(&str, String)| {
        format!("# {}\n{}\n", escape(title), refuse(text, options, ErrorKind::Rejected))
    };
    cases.iter().map(message).collect()
}

/// Each of `records` goes on line 2 of a draft that is otherwise correct.
fn record_messages(records: &[&str]) -> String {
    let cases: Vec<_> = records.iter().map(|&record| (record, with_records(record))).collect();
    messages(&lenient(), &cases)
}

#[test]
fn files_out_of_order() {
    let sample = |old, new| edit(SAMPLE, old, new);
    let seven = "(statement seven (for) (returns 7) (weight 0) (program 7))";
    let cases = [
        ("empty", String::new()),
        ("comments alone", "; nothing\n".into()),
        ("a source", "let id x = x\n".into()),
        ("other text", "{\"verdict\": \"accepted\"}".into()),
        ("another s-expression", "(define x 1)".into()),
        ("colour codes", format!("\x1B[32m{SAMPLE}")),
        ("binary", "\x7FELF\0\0\0\0".into()),
        ("a later version", sample("(dlpcf 1)", "(dlpcf 3 (features))")),
        ("a padded version", sample("(dlpcf 1)", "(dlpcf 01)")),
        ("the version alone", "(dlpcf 1) (digest blake3:0)".into()),
        ("no statement", "(dlpcf 1) (index $a 0)".into()),
        ("a late statement", sample("(scope outer", &format!("{seven} (scope outer"))),
        ("a statement twice", sample("(statement loose", "(statement inc")),
        ("a statement with no theorem", sample("(theorem loose wider _)", "")),
        ("a theorem with no statement", sample("(theorem loose", "(theorem other")),
        ("a missing bracket", sample("(ax))", "(ax)")),
        ("a bracket too many", sample("(ax))", "(ax)))")),
        ("no digest", SAMPLE[..SAMPLE.find("(digest").unwrap()].into()),
        ("a harmless change", sample("(scope outer", "(index $spare 0) (scope outer")),
        ("another kind of digest", sample("blake3:", "sha256:")),
        ("a digest of two parts", sample("blake3:", "blake3 ")),
        ("a record after the digest", format!("{SAMPLE}(index $a 0)")),
        ("two files in one", SAMPLE.repeat(2)),
    ];
    insta::assert_snapshot!(messages(&Options::default(), &cases));
}

#[test]
fn no_prefix_of_a_file_is_accepted() {
    for length in 0..SAMPLE.trim_end().len() {
        refuse(&SAMPLE[..length], &Options::default(), ErrorKind::Rejected);
    }
}

#[test]
fn atoms_that_are_illegal_or_could_be_misread() {
    insta::assert_snapshot!(record_messages(&[
        "(index $a 007)",
        "(index $a +5)",
        "(index $a -5)",
        "(index $a 1e3)",
        "(index $a 1.0)",
        "(index $a 1_000)",
        "(index $a \"n\")",
        "(index $a n\\m)",
        "(index $a \u{43E})",
        "(index $a n\u{200B})",
        "(index $a\u{2028}n)",
        "(index $ n)",
        "(index a n)",
        "stray",
        "(lemma l () () () () (arith (-0)))",
        "(lemma l () () () () (same @01))",
        "(lemma l () () () () (compute ~0))",
    ]));
    let latin = refuse(b"(dlpcf 1) ; \xE9\n (caf\xE9)", &lenient(), ErrorKind::Rejected);
    assert_eq!(latin.to_string(), "2:6: bytes that are not UTF-8 can only be in a comment");
}

#[test]
fn lists_of_the_wrong_shape() {
    insta::assert_snapshot!(record_messages(&[
        "()",
        "(trust me)",
        "(index $a)",
        "(index $a ())",
        "(index $a (+ 1))",
        "(index $a (- 3 2 1))",
        "(index $a (min 1))",
        "(index $a (sum 0 1 2))",
        "(type $a n)",
        "(type $a (nat 0 1 2))",
        "(program $a (app f))",
        "(program $a (fun (x) x))",
        "(define)",
        "(define (f (n) n n))",
        "(define (f (n) n)) (index $a (f 1 2))",
        "(scope s () n)",
        "(scope s (n) ())",
        "(context c (x))",
        "(assume a () () ((> 1 0)))",
        "(lemma l () () ((= 0 0)) ())",
        "(lemma l () () ((= 0 0)) () sorry)",
        "(lemma l () () ((= 0 0)) () (by _))",
        "(lemma l () () ((= 0 0)) () (by (have (= 0 0) _) (have (= 0 0) _)))",
        "(lemma l () () ((= 0 0)) () (by (have (= 0 0)) _))",
        "(lemma l () () ((= 0 0)) () (cases 0 0 _))",
        "(lemma l () () ((= 0 0)) () (arith 1 2))",
        "(step s (() () 0 7) (num))",
        "(step s (() () 0 7 (nat 7)) (num s))",
        "(step s (() () 0 7 (nat 7)) (num)) (step t (() () 0 7 (nat 7)) (if s s))",
        "(step s (() () 0 7 (nat 7)) (num)) (step t (() () 0 7 (nat 7)) (succ s s))",
    ]));
}

#[test]
fn names_that_are_unknown_or_taken() {
    insta::assert_snapshot!(record_messages(&[
        "(index $a $a)",
        "(index $a $b) (index $b 0)",
        "(index $a 0) (type $a (nat 0))",
        "(program $a 0) (index $b $a)",
        "(define (f () (g))) (define (g () 0))",
        "(define (f () 0) (f () 1))",
        "(define (min (m n) 0))",
        "(define (max (m n) 0))",
        "(define (log2 (n) 0))",
        "(index $a sum)",
        "(lemma l () () ((= 0 1)) () (by (use l () _) _))",
        "(lemma l () () () () (by (use m () _) _)) (lemma m () () () () _)",
        "(lemma l () () () () _) (assume l () () ((= 0 1)))",
        "(scope s s ())",
        "(scope s () ()) (scope s () ())",
        "(context c) (context c)",
        "(step s (() c 0 7 (nat 7)) (num))",
        "(step s (() () 0 7 (nat 8)) (subs s _))",
        "(step s (() () 0 7 (nat 7)) (subs seven _))",
        "(step seven (() () 0 7 (nat 7)) (num))",
        "(step s (() () 0 7 (nat 7)) (num)) (theorem seven s _)",
    ]));
}

#[test]
fn wrong_records_even_if_unused() {
    insta::assert_snapshot!(record_messages(&[
        "(step s (() () 0 7 (nat 8)) (num))",
        "(define (f (n) m))",
        "(lemma l (n) () ((<= n 0)) () _)",
        "(lemma l () () ((= 0 0) (= 0 1)) () (each _))",
        "(lemma l () () ((= 0 0)) () (same @18446744073709551616))",
        "(lemma l (n) () ((= 0 1)) (n) (by (induct 18446744073709551616 (n) _) _))",
        "(lemma escapes (n) () ((<= n 0)) () (by (have (= 0 0) (cases n 0 _ _)) (arith @1)))",
        "(index $free a) (lemma captured (a) () ((= (sum a 2 $free) (sum b 2 a))) () _)",
        "(define (f () (+ (f) 1))) (lemma l () () ((defined (f))) () (compute))",
    ]));
}

#[test]
fn statements_that_differ_from_their_theorem() {
    let sample = |old, new| edit(SAMPLE, old, new);
    let conditions = "(requires (< 0 n) (defined (hail n)))";
    let cases = [
        ("variable", sample("inc (for n)", "inc (for m)")),
        ("result", sample("(returns (+ n 1))", "(returns (+ 1 n))")),
        ("interval", sample("(returns n (* 2 n))", "(returns n)")),
        ("type", sample("(type $never)", "(type $map)")),
        ("order", sample("(type $never)", "(returns 0)")),
        ("weight", sample("(weight 1)", "(weight 0)")),
        ("program", sample("(program (fun x (succ x)))", "(program (fun x x))")),
        ("conditions left out", sample(conditions, "")),
        ("condition made up", sample("inc (for n)", "inc (for n) (requires (< 0 n))")),
        ("empty clause", sample("inc (for n)", "inc (for n) (requires)")),
        ("clause left out", sample("(weight 1)", "")),
        ("label given too late", sample("(weight 1)", "(weight $cost)")),
        ("assumption behind a lemma", edit(ASSUMING, "(assumes small)", "")),
        ("lemma for assumption", edit(ASSUMING, "(assumes small)", "(assumes hidden)")),
    ];
    insta::assert_snapshot!(messages(&lenient(), &cases));
}

#[test]
fn an_assumption_behind_a_lemma_must_be_allowed() {
    let error = refuse(ASSUMING, &Options::default(), ErrorKind::Rejected);
    assert_eq!(error.record(), Some("theorem seven"));
    assert_eq!(error.terms(), ["small: for all n: n <= 5 implies twice(n) <= 10"]);
}

#[test]
fn an_error_has_its_parts_apart() {
    let wrong = edit(SAMPLE, "(each (arith) (arith @0))", "(each (arith) (arith))");
    let error = refuse(wrong, &lenient(), ErrorKind::Rejected);
    assert!(matches!(error.position(), Some(Position { line: 27, column: 1, .. })));
    assert_eq!(error.record(), Some("step wider"));
    assert_eq!(error.rules(), ["subs", "each", "modal", "each", "nat", "each", "arith"]);
    assert_eq!(error.terms()[0], "n < 2*n");
}
