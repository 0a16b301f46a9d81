//! Precedences, the words that may be names, declarations of types, and what is refused.

use insta::assert_snapshot;

use crate::ErrorKind;
use crate::syntax::tests::{assert_limit, load, parse, term};

#[test]
fn operators_have_ocamls_precedence() {
    for (plain, bracketed) in [
        ("a - b - c * a mod b / 2", "(a - b) - (((c * a) % b) / 2)"),
        ("succ a * g b + 1", "((succ a) * (g b)) + 1"),
        ("a + 1 :: b :: []", "[(a + 1); b]"),
        ("a < b || b <> c && not (a = 1), 2", "((a < b) || ((b != c) && (not (a = 1)))), 2"),
        ("a < b && b < c && c < 9", "(a < b) && ((b < c) && (c < 9))"),
        ("1 + if a = 0 then b else c * 2", "1 + (if a = 0 then b else (c * 2))"),
        ("if a = 0 then b, c else c, b", "if a = 0 then (b, c) else (c, b)"),
        ("[a, b; b, c;]", "(a, b) :: (b, c) :: []"),
        ("Some a :: None :: []", "[(Some (a)); None]"),
        ("max a b + min s(a) c", "(max a b) + (min (succ a) c)"),
        (
            "match a with 0 -> 1 | _ -> match b with 0 -> 2 | _ -> 3",
            "match a with | 0 -> 1 | _ -> (match b with 0 -> 2 | _ -> 3)",
        ),
        (
            "let x, y :: _ | y, x :: _ | (x as y), [] = a, [b] in x",
            "let ((x, (y :: _)) | (y, (x :: _)) | ((x as y), [])) = (a, [b]) in x",
        ),
        ("let x as y, z = a, b in y + z", "let ((x as y), z) = (a, b) in y + z"),
    ] {
        let of = |body| term(&format!("let f g a b c = {body}"));
        assert_eq!(of(plain), of(bracketed), "{plain}");
    }
    assert_eq!(term("let f = 1 + 2 * 3 <= 4"), "(AtMost (Add 1 (Mul 2 3)) 4)");
}

#[test]
fn comments_and_separators_change_nothing() {
    let text =
        "(* a (* nested *) # *) let g = 1;; # (*\nclaim g returns 1 ;; let f = g (**) * 2 ;;";
    assert_eq!(term(text), "(Mul g#0 2)");
    assert!(
        crate::Source::parse("<stdin>", "(* a |- b *) let f = 1").unwrap().derivations().is_none()
    );
}

#[test]
fn annotations_leave_no_trace_in_the_term() {
    let annotated = "let rec f (g : 'a -> nat) (x : 'a) : nat = let y : _ = (g x : nat) in f g y";
    assert_eq!(term(annotated), term("let rec f g x = let y = g x in f g y"));
    assert_eq!(term("let f = fun x : nat -> x"), "(fun x x)");
}

#[test]
fn a_word_is_a_name_in_a_file_that_binds_it() {
    let words =
        "type of if match with function when as mod true false not fst snd min max None Some N _";
    for word in words.split(' ') {
        let of = |text: &str| term(&text.replace('@', word)).replace(word, "@");
        for text in [
            "let @ x y = x let f a = @ a (@ 1 2)",
            "let f g @ = g @ @",
            "let f = λ@. let y = @ in y",
            "let f = fix @ -> fun y -> @ y",
            "let f = let @ y = y in @ 1",
            "let rec f y = @ y and @ y = f y",
        ] {
            let usual = term(&text.replace('@', "name")).replace("name", "@");
            assert_eq!(of(text), usual.replace(word, "@"), "{word} in {text}");
        }
    }
    assert_eq!(
        term("let mod a b = a let f x = if x = 0 then mod x 1 else 2").matches("mod#0").count(),
        1
    );
}

#[test]
fn a_word_is_a_name_after_an_import_that_defines_it() {
    let source = load(&[
        ("main.pcf", b"import \"lib.pcf\" let f a = if a (mod a a) (max a)"),
        ("lib.pcf", b"let if c a b = ifz c then b else a let mod a b = a let max a = 7"),
    ]);
    assert_eq!(source.unwrap().run("f", &[0u8.into()], 100).unwrap().value, 7u8.into());
}

#[test]
fn statements_do_not_turn_keywords_into_names() {
    let text = "let f n = if n = 0 then 1 else n mod 2
                claim f type requires type > 0 and if type = 1 then 1 else 0 = 1
                let g n = n
                claim g n
                type t = A | B
                lemma l mod shows mod = mod
                type 'a u = C of 'a";
    let source = parse(text).unwrap();
    assert_eq!([&source.claims()[0].params[..], &source.claims()[1].params], [["type"], ["n"]]);
    assert_eq!(source.data_types().groups().len(), 2);
}

/// Each type that `text` declares, with its constructors in the order of their coding.
fn declared(text: &str) -> String {
    let source = parse(text).unwrap();
    let types = source.data_types().groups().iter().flatten().map(|it| {
        let constructors: Vec<_> = it.constructors.iter().map(|(name, _)| name.as_str()).collect();
        format!("{}: {}", it.name, constructors.join(" "))
    });
    types.collect::<Vec<_>>().join("; ")
}

#[test]
fn a_constructor_of_least_height_comes_first() {
    assert_eq!(declared("type t = S of t | N of nat | Z | Y"), "t: Z S N Y");
    assert_eq!(declared("type rose = Rose of nat * rose list"), "rose: Rose");
    assert_eq!(declared("type a = A of a | B of b and b = C of a | D of nat"), "a: B A; b: D C");
    assert_eq!(declared("type t = T of t * t | U of t option"), "option: None Some; t: U T");
    assert_eq!(declared("type 'a t = A of 'a | B of nat type u = U of u t"), "t: B A; u: U");
}

#[test]
fn a_type_may_hide_another_and_gets_a_name_of_its_own() {
    assert_eq!(declared("let f x = [x = 0]"), "");
    assert_eq!(
        declared(
            "type t = A type t = B type t = C type 't list = Nil type option = O let n = None"
        ),
        "t: A; t': B; t'2: C; list': Nil; option: O; option': None Some"
    );
}

#[test]
fn types_and_constructors_are_imported() {
    let source = load(&[
        ("main.pcf", b"import \"lib.pcf\" let f n = match (Box n : nat box) with Box m -> m + 1"),
        ("lib.pcf", b"type 'a box = Box of 'a"),
    ]);
    assert_eq!(source.unwrap().run("f", &[2u8.into()], 100).unwrap().value, 3u8.into());
}

#[test]
fn ill_formed_data_is_rejected_with_its_cause() {
    let texts = [
        "(* open (* shut *) let f = 1",
        "let f x = -x",
        "let f x = [x x",
        "let f x = if x then 1",
        "let f g = g if true then 1 else 2",
        "let f x = match x with",
        "let f x y = x @ y",
        "let f with = 1 let g x = match x with _ -> 1",
        "let (a, b) = (1, 2)",
        "let f x = Leaf",
        "let f x = match x with Leaf -> 1",
        "let f x = let Some y = x in y",
        "let f x = Some",
        "let f x = None x",
        "type t = N of nat * nat let f x = N x",
        "type t = N of nat * nat let f x = N x x",
        "type t = N of nat * nat let f (N (a, b, c)) = a",
        "let f (x, x) = x",
        "let f = function [x] | [] -> 1 | _ -> 0",
        "let f = function [] | [x] -> 1 | _ -> 0",
        "let f (x : int) = x",
        "let f (x : list) = x",
        "let f (x : (nat -> nat) list) = x",
        "type t = nat * nat",
        "type t = A | A",
        "type t = A and t = B",
        "type ('a, 'a) t = A",
        "type t = A of 'a",
        "type t = F of nat -> nat",
        "type t = F of (nat -> nat)",
        "type stream = Next of nat * stream",
        "type a = A of b and b = B of nat * a",
        "type 'a box = Box of 'a type t = T of t box",
        "type ('a, 'b) either = L of 'a | R of 'b type t = T of (t, nat) either",
    ];
    let messages = texts.map(|text| {
        let error = parse(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Rejected, "{error}");
        error.to_string()
    });
    assert_snapshot!(messages.join("\n"));
}

#[test]
fn every_prefix_of_a_source_with_data_is_accepted_or_rejected_at_a_place() {
    let text = "type ('a, 'b) t = | L | N of ('a * 'b) list * ('a, 'b) t and u = U of nat option;;\n\
                (* é *) let rec f (U o as u) : _ -> nat = function\n\
                | N ([(0 | 1), b], _) when not b || 1 < 2 -> let x, y = 1, [2; 3] in x mod 2\n\
                | N (_ :: r, (t : (nat, bool) t)) -> f u (N (r, t)) | _ -> max 1 2";
    assert_eq!(parse(text).err(), None);
    for (end, _) in text.char_indices() {
        if let Err(error) = parse(&text[..end]) {
            assert!(error.kind() == ErrorKind::Rejected && error.location().is_some(), "{error}");
        }
    }
}

#[test]
fn long_runs_and_deep_brackets_meet_the_limit_on_depth() {
    let forms = |n: usize| {
        [
            format!("let f = [{}]", "1;".repeat(n)),
            format!("let f = {}[]", "1::".repeat(n)),
            format!("let f = {}1", "1+".repeat(n)),
            format!("let f b = {}b", "b&&".repeat(n)),
            format!("let f = {}1{}", "1*(".repeat(n), ")".repeat(n)),
            format!("let f x = {}1", "match x with _ -> ".repeat(n)),
            format!("let f {}x{} = 1", "(".repeat(n), ")".repeat(n)),
        ]
    };
    // Each test of a list pattern has the whole path to its cell, so the term grows quadratically.
    let pattern = |n| format!("let f = function {}_ -> 1 | _ -> 0", "_::".repeat(n));
    for text in forms(1_000).into_iter().chain([pattern(400)]) {
        assert_eq!(parse(&text).err(), None);
    }
    for text in forms(30_000).into_iter().chain([pattern(30_000)]) {
        assert_limit(&text, "20000 levels");
    }
}

#[test]
fn types_are_limited() {
    let lists = |depth: usize| format!("let f (x : nat{}) = x", " list".repeat(depth - 1));
    assert_eq!(parse(&lists(200)).err(), None);
    assert_limit(&lists(201), "200 levels");
    let nested = |depth: usize| format!("let f = {}0{}", "[".repeat(depth), "]".repeat(depth));
    assert_eq!(parse(&nested(200)).err(), None);
    assert_limit(&nested(201), "200 levels");
    let group =
        |size| (1..size).fold("type t0 = A0".to_owned(), |it, n| it + &format!(" and t{n} = A{n}"));
    assert_eq!(parse(&group(1_000)).err(), None);
    assert_limit(&group(1_001), "1000 types");
}
