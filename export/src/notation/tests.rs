//! The text of terms with data, which are given as a certificate writes them.

use dlpcf_kernel::Term;

use super::print;
use crate::certificate::check_keeping;
use crate::read::{Keep, Parsed};
use crate::{Certificate, Options};

const TYPES: &str = "(data (tree (a) (Leaf) (Node (tree a) a (tree a))))
    (data (option (a) (None) (Some a)))
    (data (shape () (Dot) (Line nat) (Box nat nat) (Ring nat) (Blank)))
    (data (queue () (Queue (list nat) (list nat))))";

impl Keep for Option<Term> {
    fn record(&mut self, record: &Parsed) {
        if let Parsed::Label(_, term) = record {
            *self = Some(*term);
        }
    }
}

/// A certificate with these records, and the term of their last label.
fn read(version: u8, records: &str) -> (Certificate, Term) {
    let draft = format!(
        "(dlpcf {version}) (statement seven (for) (returns 7) (weight 0) (program 7)) {records}
         (step seven (() () 0 7 (nat 7)) (num)) (theorem seven seven _)"
    );
    let (options, mut last) = (Options { unsealed: true, ..Options::default() }, None);
    let certificate = check_keeping(draft.as_bytes(), &options, &mut last);
    (certificate.unwrap_or_else(|error| panic!("{error}")), last.unwrap())
}

fn shown(version: u8, records: &str) -> String {
    let (certificate, term) = read(version, records);
    certificate.notation().print(certificate.kernel(), term)
}

/// Writes out `(nil)`, `(cons`, `(hd`, `(tl`, `(true)` and `(false)`.
fn expanded(term: &str) -> String {
    let words = [
        ("(nil)", "(:make list nil)"),
        ("(cons ", "(:make list cons "),
        ("(hd ", "(:field list cons 0 "),
        ("(tl ", "(:field list cons 1 "),
        ("(true)", "(:make bool true)"),
        ("(false)", "(:make bool false)"),
    ];
    words.iter().fold(term.into(), |text, (short, long)| text.replace(short, long))
}

/// Each line has a term, ` ==> ` and its text.
#[track_caller]
fn table(records: &str, sort: &str, lines: &str) {
    for line in lines.lines().filter(|line| !line.trim().is_empty()) {
        let (term, text) = line.split_once(" ==> ").unwrap();
        let records = format!("{TYPES} {records} ({sort} $it {})", expanded(term));
        assert_eq!(shown(2, &records), text, "{term}");
    }
}

#[test]
fn indices_show_their_constructors() {
    let lines = "
(cons 1 (cons 2 (nil))) ==> [1; 2]
(cons (+ x 1) (cons (nil) r)) ==> x + 1 :: [] :: r
(cons (cons x r) s) ==> (x :: r) :: s
(+ (cons x r) 1) ==> (x :: r) + 1
(if (cons x r) s 0 1) ==> if x :: r <= s then 0 else 1
(:pair (true) (:pair b c)) ==> (true, (b, c))
(:make 3 tuple (if a b 0 1) b (false)) ==> ((if a <= b then 0 else 1), b, false)
(:make tree Node l x (:make tree Leaf)) ==> Node (l, x, Leaf)
(:make option Some (:make option Some (+ x 1))) ==> Some (Some (x + 1))
(^ (:make option Some x) 2) ==> (Some x)^2
(+ (:fst p) (hd (tl xs))) ==> fst(p) + head(tail(xs))
(+ (:field tree Node 1 t) (:field 3 tuple 2 v) (:tag tree t)) ==> Node.2(t) + tuple.3of3(v) + tree.tag(t)";
    table("", "index", lines);
}

#[test]
fn tests_of_a_tag_in_an_index_are_cases() {
    let lines = "
(if (:tag list xs) 0 1 (+ (hd xs) (f (tl xs)))) ==> match xs with [] -> 1 | h :: t -> h + f(t)
(if 1 (:tag list xs) (hd xs) 0) ==> match xs with [] -> 0 | h :: _ -> h
(if (:tag list (f x)) 0 0 (:fst (hd (f x)))) ==> match f(x) with [] -> 0 | h :: _ -> fst(h)
(if (:tag list xs) 0 0 (sum h (hd xs) (+ h (hd xs)))) ==> match xs with [] -> 0 | h :: _ -> sum(h1 < h, h1 + h)
(if (:tag list h) 0 0 (hd h)) ==> match h with [] -> 0 | h1 :: _ -> h1
(if (:tag list xs) 0 (hd xs) (hd ys)) ==> match xs with [] -> head(xs) | _ :: _ -> head(ys)
(if (:tag list xs) 1 0 1) ==> if list.tag(xs) <= 1 then 0 else 1
(if 0 (:tag list xs) 0 1) ==> if 0 <= list.tag(xs) then 0 else 1
(if (:tag shape v) 1 (if (:tag shape v) 0 5 6) (if (:tag shape v) 2 (:field shape Box 1 v) 5)) ==> match v with Line _ -> 6 | Box (_, b) -> b | _ -> 5
(if (if a b (true) (false)) 0 1 2) ==> match (if a <= b then true else false) with false -> 1 | true -> 2
(if (f a) 0 1 2) ==> if f(a) <= 0 then 1 else 2
(if (:tag shape v) 1 0 1) ==> match v with Dot | Line _ -> 0 | _ -> 1
(sum a n (if (:tag list (f a)) 0 0 (sum b n (hd (f b))))) ==> sum(a < n, (match f(a) with [] -> 0 | _ :: _ -> sum(b < n, head(f(b)))))";
    table("(define (f (x) x))", "index", lines);
}

#[test]
fn a_match_never_takes_in_the_cases_after_it() {
    let lines = "
(if (:tag bool a) 0 (if (:tag bool b) 0 1 2) 3) ==> match a with false -> (match b with false -> 1 | true -> 2) | true -> 3
(if (:tag bool a) 0 (if m n 0 (if (:tag bool b) 0 1 2)) 3) ==> match a with false -> if m <= n then 0 else (match b with false -> 1 | true -> 2) | true -> 3
(if (:tag bool a) 0 1 (if (:tag bool b) 0 2 3)) ==> match a with false -> 1 | true -> match b with false -> 2 | true -> 3";
    table("", "index", lines);
}

#[test]
fn programs_have_the_precedences_of_ocaml() {
    let lines = "
(* (+ a b) (% c (app f d))) ==> (a + b) * (c % f d)
(- (- a b) (- c (min a (succ b)))) ==> a - b - (c - min a (succ b))
(cons (+ x 1) (app f r)) ==> x + 1 :: f r
(<> (< a b) c) ==> (a < b) <> c
(ifz (<= x y) a b) ==> if x <= y then b else a
(ifz (- x y) a b) ==> ifz x - y then a else b
(ifz (= x 0) (false) (ifz (> y 1) (true) (false))) ==> x = 0 && not (y > 1)
(ifz (ifz (= x 0) (>= y 1) (true)) (false) b) ==> (x = 0 || y >= 1) && b
(app f (:make option Some x) (cons (fun y y) (nil))) ==> f (Some x) [(fun y -> y)]
(app (fun x (+ x x)) (app f y)) ==> let x = f y in x + x
(app (fun x (fun y x)) a b) ==> (fun x y -> x) a b
(+ (hd xs) (:fst (app f x))) ==> list.head xs + fst (f x)";
    table("", "program", lines);
}

#[test]
fn programs_have_patterns() {
    let lines = "
(fun xs (ifz (> (:tag list xs) 0) 0 (fun y (+ (hd xs) (app y (tl xs)))))) ==> fun xs -> match xs with [] -> 0 | h :: t -> fun y -> h + y t
(fun xs (ifz (> (:tag list xs) 0) 0 (ifz (> (:tag list (tl xs)) 0) (hd xs) (hd (tl xs))))) ==> fun xs -> match xs with [] -> 0 | h :: t -> match t with [] -> h | h1 :: _ -> h1
(fun xs (ifz (> (:tag list xs) 0) 0 (:pair (:snd (hd xs)) (hd xs)))) ==> fun xs -> match xs with [] -> 0 | ((_, b) as h) :: _ -> (b, h)
(fun p (+ (:fst p) (:snd (:snd p)))) ==> fun (a, (_, b1)) -> a + b1
(fun q (fun v (:pair (:field queue Queue 1 q) (:field 3 tuple 0 v)))) ==> fun (Queue (_, b)) (a1, _, _) -> (b, a1)
(fun p (+ (:fst p) (:field 3 tuple 1 p))) ==> fun ((a, _) as p) -> a + tuple.2of3 p
(fun p (app (fun a (+ a (:fst p))) (+ (app (fun a a) 1) (:fst p)))) ==> fun (a1, _) -> let a = (let a = 1 in a) + a1 in a + a1
(fun xs (hd xs)) ==> fun xs -> list.head xs
(ifz (> (:tag list (app f x)) 0) 1 2) ==> if list.tag (f x) > 0 then 2 else 1
(fun xs (ifz (> (:tag list xs) 0) 0 (fun xs (hd xs)))) ==> fun xs -> match xs with [] -> 0 | _ :: _ -> fun xs1 -> list.head xs1";
    table("", "program", lines);
}

#[test]
fn no_name_passes_for_a_word_of_data() {
    let records = "(data (other () (Leaf) (true) (Nat) (a.b nat))) (data (t.u () (None)))
        (define (fst (x) x) (Some (x) x) (Node.2 (x) x) (tree.tag (x) x) (tree.size (x) x))";
    let lines = r#"
(+ (fst p) (:fst p) (:snd p)) ==> "fst"(p) + pair.fst(p) + snd(p)
(:pair (Some x) (:make option Some x)) ==> ("Some"(x), option.Some x)
(+ (Node.2 t) (tree.tag t) (tree.size t)) ==> "Node\.2"(t) + "tree\.tag"(t) + tree.size(t)
(:make 3 tuple true (true) (:make other true)) ==> ("true", true, other."true")
(:make 3 tuple Dot (:make shape Dot) tree.Leaf) ==> ("Dot", shape.Dot, "tree\.Leaf")
(:make 3 tuple (:make tree Leaf) (:make other Leaf) (:make other Nat)) ==> (tree.Leaf, other.Leaf, other.Nat)
(:pair (:field other a.b 0 v) (:make t.u None)) ==> (other."a\.b".1(v), "t\.u".None)
(sum match head (sum Dot match Dot)) ==> sum(match1 < head, sum(Dot1 < match1, Dot1))"#;
    table(records, "index", lines);
    let lines = r#"
(app snd (app min let) (fun not (fun true (app not true)))) ==> "snd" ("min" "let") (fun not1 true1 -> not1 true1)
(app list.head (hd head)) ==> "list\.head" (list.head head)"#;
    table(records, "program", lines);
}

#[test]
fn version_one_has_no_words_of_data() {
    assert_eq!(shown(1, "(define (fst (x) x)) (index $it (fst true))"), "fst(true)");
    let program = "(program $it (app (fun true (app match true)) 1))";
    assert_eq!(shown(1, program), "(fun true -> match true) 1");
}

#[test]
fn a_term_on_its_own_keeps_its_names_from_its_data() {
    let records = format!("{TYPES} (index $it (:pair Leaf (:make tree Leaf)))");
    let (certificate, term) = read(2, &records);
    assert_eq!(print(certificate.kernel(), term), r#"("Leaf", tree.Leaf)"#);
}

/// Labels `$0` to `$levels`, each of which is `next` with the one before for `#`.
fn chain(first: &str, next: &str, levels: usize) -> String {
    let label = |at: usize| format!("(index ${} {})", at + 1, next.replace('#', &format!("${at}")));
    expanded(&format!("(index $0 {first}) {}", String::from_iter((0..levels).map(label))))
}

#[test]
fn long_lists_print_whole() {
    let list = |length| shown(2, &chain("(nil)", "(cons 7 #)", length));
    assert_eq!(list(1000), format!("[{}]", ["7"; 1000].join("; ")));
    let long = list(10_000);
    assert!(long.starts_with("7 :: 7 :: ") && long.ends_with("; 7]"));
    assert_eq!(long.matches('7').count(), 10_000);
}

#[test]
fn shared_and_deep_data_is_cut_short() {
    let wide = chain("(nil)", "(cons 7 #)", 1000).replace('$', "$w");
    for records in [
        chain("x", "(:pair # #)", 200),
        chain("x", "(:snd #)", 30_000),
        chain("x", "(if (:tag list #) 0 (hd #) (tl #))", 200),
        wide + &chain("x", "(cons # $w1000)", 20_000),
    ] {
        let text = shown(2, &records);
        assert!(text.ends_with("... [cut short]") && text.len() < 70_000, "{}", text.len());
    }
    let huge = "(program $it (fun v (:field 4000000000 tuple 5 v)))";
    assert_eq!(shown(2, huge), "fun v -> tuple.6of4000000000 v");
}
