//! What a certificate of version 2 says, and its theorems at values that are data.

use dlpcf_export::data::{Signature, Sort};
use dlpcf_export::{Bound, Error, ErrorKind, Options, check};

use crate::{LISTS, accept, edit, lenient, refuse, with_records};

/// A draft of `id xs`, with these sorts and clauses. Its result `$result` and its weight `$weight`
/// are whatever `records` say, by an assumption.
fn assumed(signature: &str, requires: &str, records: &str) -> String {
    format!(
        "(dlpcf 2)
         (statement id (for xs) (signature {signature}) (requires {requires}) (assumes false)
           (returns $result) (weight $weight) (program (fun x x)))
         {records}
         (assume false () () ((<= 1 0)))
         (scope outer () (xs) {requires})
         (scope inner outer (a) (< a 1))
         (step x (inner ((x (nat xs))) 0 x (nat xs)) (ax))
         (step id (outer () (+ 1 (sum a 1 0)) (fun x x) (modal a 1 (nat xs) (nat xs))) (lam x x))
         (step any (outer () $weight (fun x x) (modal a 1 (nat xs) (nat $result)))
           (subs id (by (use false () _) (absurd @1))))
         (theorem id any (by (use false () _) (absurd @1)))"
    )
}

const ON_LISTS: &str = "((list nat)) (list nat)";
const REVERSAL: &str = "
    (define (length (xs) (if (:tag list xs) 0 0 (+ (length (:field list cons 1 xs)) 1)))
            (onto (xs done) (if xs 0 done (onto (:snd xs) (:make list cons (:fst xs) done)))))
    (index $result (onto xs (:make list nil))) (index $weight (+ (* 3 (length xs)) 1))";

/// The result and the weight of `id value`.
fn figures(draft: &str, value: &str, options: &Options) -> Result<[String; 2], Error> {
    let outlook = check(draft.as_bytes(), options)?.instance("id", &[value])?.promise.unwrap();
    assert_eq!(outlook.low, outlook.high);
    Ok([outlook.low?.to_string(), outlook.weight?.to_string()])
}

#[test]
fn a_summary_has_the_signature_and_the_conditions_on_the_result() {
    let certificate = check(LISTS.as_bytes(), &Options::default()).unwrap();
    let (push, list) = (certificate.theorem("push").unwrap(), Sort::List(Sort::Nat.into()));
    assert_eq!(
        push.signature,
        Some(Signature { arguments: vec![Sort::Nat, list.clone()], result: list })
    );
    assert_eq!(push.ensures, ["length(result) = length(xs) + 1"]);
    assert_eq!((push.result.as_deref(), &*push.equations[0].name), (Some("result"), "length"));
    let [proposition] = certificate.propositions() else { panic!("there is one proposition") };
    assert_eq!(proposition.shows, ["length(x :: xs) = length(xs) + 1"]);
    assert_eq!(proposition.equations, push.equations);
    assert!(certificate.has_hash(proposition.statement));
    assert!(certificate.types().declaration("tree").is_some());
}

#[test]
fn a_statement_hash_covers_what_the_numbers_mean() {
    let hashes = |draft: &str| {
        let certificate = accept(draft);
        let theorems = certificate.theorems().iter().map(|it| it.statement);
        Vec::from_iter(theorems.chain(certificate.propositions().iter().map(|it| it.statement)))
    };
    // Whether the hashes of `push`, `plant` and `length_cons` change.
    for (old, new, changes) in [
        (
            "(tree (a) (Leaf) (Node (tree a) a (tree a)))",
            "(tree (b) (Leaf) (Node (tree b) b (tree b)))",
            [false; 3],
        ),
        ("(data (tree", "(data (spare () (Spare))) (data (tree", [false; 3]),
        ("result", "r", [false; 3]),
        ("length_cons", "other", [false; 3]),
        ("(data (tree", "(data (fellow () (Fellow)) (tree", [false, true, false]),
        ("(Node (tree a) a (tree a))", "(Node (tree a) nat (tree a))", [false, true, false]),
        ("Leaf", "Empty", [false, true, false]),
        ("(signature (bool)", "(signature (nat)", [false, true, false]),
        ("(list nat))\n", "(list bool))\n", [true, false, false]),
        ("(length ", "(size ", [true, false, true]),
    ] {
        assert!(LISTS.contains(old), "{old}");
        let (before, after) = (hashes(LISTS), hashes(&LISTS.replace(old, new)));
        assert_eq!([0, 1, 2].map(|at| before[at] != after[at]), changes, "{new}");
    }
}

#[test]
fn an_equation_does_not_pass_for_that_of_a_built_in_word() {
    let records = "(define (tail (x) x)) (index $result (tail xs)) (index $weight 1)";
    let certificate = accept(&assumed(ON_LISTS, "(= 0 0)", records));
    assert_eq!(certificate.theorems()[0].equations[0].to_string(), "\"tail\"(x) = x");
}

#[test]
fn no_class_of_growth_is_given_for_a_code() {
    for (weight, on_data, on_numbers) in [
        ("xs", None, Some("linear")),
        ("(log2 xs)", None, Some("logarithmic")),
        ("(* 2 xs xs)", None, Some("quadratic")),
        ("(^ 2 xs)", None, Some("exponential")),
        ("(^ xs 2)", None, Some("quadratic")),
        ("(:fst xs)", None, None),
        ("(* 2 (:field list cons 0 xs))", None, None),
        ("(:pair xs xs)", None, None),
        ("(if xs 0 1 2)", Some("constant"), Some("constant")),
        ("(+ (:tag list xs) (min (:fst xs) 5))", Some("constant"), Some("constant")),
    ] {
        for (signature, class) in [("((list nat)) nat", on_data), ("(nat) bool", on_numbers)] {
            let records = format!("(index $result 0) (index $weight {weight})");
            let certificate = accept(&assumed(signature, "(= 0 0)", &records));
            assert_eq!(certificate.theorems()[0].growth.as_deref(), class, "{weight}");
        }
    }
}

#[test]
fn a_class_of_growth_in_sizes_names_them() {
    for (weight, class) in [
        ("(/ (+ (* 3 (^ (f xs) 2)) (* 7 (f xs)) 4) 2)", Some("quadratic in f(xs)")),
        ("(+ (* 7 (- (f xs) 1) (log2 (- (f xs) 1))) 2)", Some("n log n in f(xs)")),
        ("(* (f xs) (g xs))", Some("quadratic in f(xs) and g(xs)")),
        ("(+ (f xs) (g xs) (f (:fst xs)))", Some("linear in f(xs), g(xs) and f(fst(xs))")),
        ("(^ 2 (f xs))", Some("exponential in f(xs)")),
        ("(if (g xs) xs 1 (- (f xs) (g xs)))", Some("linear in f(xs)")),
        ("(+ (- 5 (g xs)) (log2 (g xs)))", Some("logarithmic in g(xs)")),
        ("(min (f xs) 5)", Some("constant")),
        ("(f xs)", None),
        ("(+ (f xs) xs)", None),
        ("(+ (f (g xs)) 1)", None),
        ("(^ (f xs) (g xs))", None),
    ] {
        let records = format!(
            "(define (f (x) x)) (define (g (x) (^ 2 x))) (index $result 0) (index $weight {weight})"
        );
        let growth = |signature| {
            accept(&assumed(signature, "(= 0 0)", &records)).theorems()[0].growth.clone()
        };
        assert_eq!(growth("((list nat)) nat").as_deref(), class, "{weight}");
        assert_eq!(growth("(nat) nat"), None, "{weight}");
    }
    let records = "(define (f (x) x)) (index $result 0) (index $weight (* xs (f xs)))";
    let certificate = accept(&assumed("(nat) bool", "(= 0 0)", records));
    assert_eq!(certificate.theorems()[0].growth.as_deref(), Some("quadratic in xs and f(xs)"));
}

#[test]
fn a_list_of_ten_thousand_is_evaluated_by_recursion() {
    let list = |numbers: Vec<u32>| format!("{numbers:?}").replace(',', ";");
    let draft = assumed(ON_LISTS, "(<= (length xs) 10000)", REVERSAL);
    let found = figures(&draft, &list((0..10_000).collect()), &lenient());
    assert_eq!(found, Ok([list((0..10_000).rev().collect()), "30001".into()]));
}

#[test]
fn a_condition_on_data_is_evaluated() {
    let mut certificate = accept(&assumed(ON_LISTS, "(= $result xs)", REVERSAL));
    let mut broken = |value| certificate.instance("id", &[value]).unwrap().promise.err();
    assert_eq!(broken("[1; 2; 1]"), None);
    assert_eq!(broken("[1; 2; 2]").as_deref(), Some("onto(xs, []) = xs"));
}

#[test]
fn numbers_stand_for_codes() {
    // 5 is `pair(1, 1)`, which is `[1; 0]`, and `[0; 1]` is `pair(0, 2)`.
    let bound = accept(&assumed(ON_LISTS, "(= 0 0)", REVERSAL)).bound("id", &[5u8.into()]);
    let Ok(Bound::Applies(figures)) = bound else { panic!("{bound:?}") };
    assert_eq!((figures.low, figures.weight), (6u8.into(), 7u8.into()));
}

#[test]
fn a_result_that_cannot_be_written_out_meets_a_limit() {
    let mut options = lenient();
    options.limits.memory = 1 << 24;
    let long = "N".repeat(10_000);
    for (depth, leaf, name, cause) in [
        (80, "0", "N", "the value has more than 32768 parts; --max-memory raises the limit"),
        (10, "0", &long, "the limit on memory was reached; --max-memory raises it"),
        (4, "(^ 2 1000000)", "N", "the limit on work was reached; --max-work raises it"),
    ] {
        let records = format!(
            "(data (t () (L nat) ({name} t t))) (index $weight 1)
             (define (full (n) (if n 0 (:make t L {leaf})
               (:make t {name} (full (- n 1)) (full (- n 1))))))
             (index $result (full xs))"
        );
        let draft = assumed("(nat) t", "(= 0 0)", &records);
        let error = figures(&draft, &depth.to_string(), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_eq!(error.message(), format!("cannot evaluate this at these inputs: {cause}"));
    }
}

#[test]
fn a_sort_has_a_greatest_depth() {
    let nested = |depth| {
        let sort = format!("{}nat{}", "(list ".repeat(depth), ")".repeat(depth));
        let draft = edit(&with_records(""), "(for)", &format!("(for) (signature () {sort})"));
        edit(&draft, "(dlpcf 1)", "(dlpcf 2)")
    };
    let mut options = lenient();
    options.max_nesting = 100_000;
    assert!(check(nested(2_000).as_bytes(), &options).is_ok());
    let error = refuse(nested(2_001), &options, ErrorKind::Limit);
    assert_eq!(error.message(), "a sort is nested too deeply");
}
