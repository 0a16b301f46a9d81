//! Inferred types, their instances, type errors and the limits of inference.

use insta::assert_snapshot;

use super::{Type, TypeId};
use crate::syntax::{Term, TermId};
use crate::{ErrorKind, Source};

fn parse(text: &str) -> Source {
    Source::parse("test.pcf", text).unwrap()
}

const VARIED: &str = "
    let id x = x
    let twice f x = f (f x)
    let both n = id twice id (id n)
    let rec spin x = spin x
    let drop n = (fun f -> n) spin
    let rec first x = (fun g -> x) second and second y z = (fun g -> z) third and third w = first w
    let use = succ (first 1)
    let local n = let rec go k = ifz k then n else go (pred k) in go
";

#[test]
fn definitions_get_their_most_general_types() {
    let source = parse(VARIED);
    let lines = source.definitions().map(|(def, definition)| {
        format!("{}: {}, {:?}\n", definition.name, source.show_def_type(def), source.arity(def))
    });
    assert_snapshot!(lines.collect::<String>(), @r"
    id: 'a -> 'a, Some(1)
    twice: ('a -> 'a) -> 'a -> 'a, None
    both: 'a -> 'a, Some(1)
    spin: 'a -> 'b, Some(1)
    drop: 'a -> 'a, Some(1)
    first: 'a -> 'a, Some(1)
    second: 'b -> 'c -> 'c, Some(2)
    third: 'a -> 'a, Some(1)
    use: Nat, Some(0)
    local: 'a -> Nat -> 'a, Some(2)
    ");
}

const WITH_DATA: &str = "
    type ('k, 'v) table = Empty | Entry of 'k * 'v * ('k, 'v) table
    let rec append xs ys = match xs with [] -> ys | x :: rest -> x :: append rest ys
    let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
    let both xs = append [xs] [], append xs [true]
    let firsts = map fst
    let rec find key = function Empty -> None | Entry (k, v, _) when k = key -> Some v | Entry (_, _, t) -> find key t
    let choose b f = match b, 0 with true, _ -> f | _ -> match f with g -> fun x -> g (g x)
    let same (x : 'a) (y : 'a) (z : _) = [(x, z), y]
    let rec evens = function [] -> [] | x :: r -> x :: odds r and odds = function [] -> [] | _ :: r -> evens r
";

#[test]
fn data_has_types_and_signatures_in_the_notation_of_sources() {
    let source = parse(WITH_DATA);
    let lines = source.definitions().map(|(def, definition)| {
        let signature = source.signature(def);
        assert_eq!(signature.as_ref().map(|it| it.arguments.len()), source.arity(def));
        let signature = signature.map_or("none".into(), |it| it.to_string());
        let (ty, erased) = (source.show_def_type(def), source.show_type(source.def_type(def)));
        format!("{}: {ty}\n  signature {signature}\n  erased {erased}\n", definition.name)
    });
    assert_snapshot!(lines.collect::<String>());
}

#[test]
fn errors_on_data_name_both_types_as_sources_write_them() {
    let texts = [
        "let f x = x + [x]",
        "let f = [1; true]",
        "let f n = if n + 1 then 1 else 2",
        "let f n = ifz n = 0 then 1 else 2",
        "let f b = b && 1",
        "let f xs = xs = []",
        "let f = (1 < 2) = true",
        "let f = fst (1, 2, 3)",
        "let f xs = xs :: xs",
        "let f x = [x] 1",
        "let f (x : (nat * bool) list) : nat option = x",
        "let f (x : 'a) (y : 'a) = if x then y + 1 else 0",
        "let f = function [] -> 0 | Some _ -> 1",
        "let f = function (x, true) | (0, x) -> 0",
        "let f = function n when n + 1 -> 0 | _ -> 1",
        "let f = let none = [] in 1 :: none, true :: none",
        "type t = A\nlet a = A\ntype t = B\nlet f = [a; B]",
        "let f = [fun x -> x + 1]",
        "let f g = g 1, g",
        "let f (g, x) = g x",
        "let pair x = x, x\nlet f = pair pair",
        "let first (x, _) = x\nlet use g = g (0, 0) 1\nlet f = use first",
        "let f (g : 'a) (gs : 'a list) = g 1",
        "let f g = let y = g 1 in ([] : 'a list), (g : 'a)",
        "let f g xs = g (1 :: xs)\nclaim f g xs",
    ];
    assert_snapshot!(rejections(&texts));
}

fn rejections(texts: &[&str]) -> String {
    let messages = texts.iter().map(|text| {
        let error = Source::parse("test.pcf", text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Rejected);
        error.to_string()
    });
    messages.collect::<Vec<_>>().join("\n")
}

/// Checks the recorded types against the typing rules, and returns that of `id`.
fn recheck(source: &Source, id: TermId) -> TypeId {
    let ty = source.term_type(id);
    let part = |id| recheck(source, id);
    match *source.term(id) {
        Term::Var(var) => assert_eq!(ty, source.var_type(var)),
        Term::Nat(_) => assert_eq!(source.ty(ty), Type::Nat),
        Term::Lam(var, body) => {
            assert_eq!(source.ty(ty), Type::Arrow(source.var_type(var), part(body)))
        }
        Term::Fix(var, body) => assert_eq!([source.var_type(var), part(body)], [ty, ty]),
        Term::App(function, argument) => {
            assert_eq!(source.ty(part(function)), Type::Arrow(part(argument), ty))
        }
        Term::Succ(operand) | Term::Pred(operand) => {
            assert_eq!([part(operand), ty], [TypeId::NAT; 2])
        }
        Term::Op(_, ref operands) => {
            let mut types = operands.iter().map(|&operand| part(operand)).chain([ty]);
            assert!(types.all(|it| it == TypeId::NAT));
        }
        Term::Ifz(test, zero, other) => {
            assert_eq!([part(test), part(zero), part(other)], [TypeId::NAT, ty, ty])
        }
        Term::Def(def) => {
            assert_eq!(source.instantiation(id).len(), source.generics(def));
            assert_eq!(source.instantiate(source.def_type(def), source.instantiation(id)), Ok(ty));
        }
    }
    ty
}

#[test]
fn every_node_has_a_type_that_fits_its_rule() {
    for source in [VARIED, WITH_DATA].map(parse) {
        for (def, definition) in source.definitions() {
            assert_eq!(recheck(&source, definition.term), source.def_type(def));
        }
    }
}

#[test]
fn generics_default_to_nat() {
    let source = parse(VARIED);
    let ty = source.instantiate(source.def_type(source.lookup("twice").unwrap()), &[]).unwrap();
    assert_eq!(source.show_type(ty), "(Nat -> Nat) -> Nat -> Nat");
}

#[test]
fn type_errors_name_both_types() {
    let texts = [
        "let f x = succ (fun y -> y)",
        "let f x = ifz x then 0 else fun y -> succ y",
        "let f x = succ x x",
        "let f x = x x",
        "let rec f x = f",
        "let rec n = 3",
        "let f = succ (fix g -> g)",
        "let twice f x = f (f x)\nlet g = twice 1",
        "let f = let id x = x in id id 0",
        "let rec f x = g 1 and g h = h 0",
        "let twice f x = f (f x)\nclaim twice f x",
        "let k x y = x\nclaim k x returns x",
    ];
    assert_snapshot!(rejections(&texts));
}

/// `count` definitions after `first`, each of which uses the one before it twice.
fn doubling(first: &str, count: usize) -> String {
    (0..count)
        .fold(first.to_owned(), |text, n| text + &format!("\nlet f{} x = f{n} (f{n} x)", n + 1))
}

#[test]
fn a_definition_is_inferred_once_however_often_it_is_used() {
    let source = parse(&doubling("let f0 x = x", 1000));
    assert_eq!(source.arity(source.lookup("f1000").unwrap()), Some(1));
}

#[test]
fn exponential_types_reach_a_limit() {
    let identities = format!("let id x = x\nlet f = {} 0", "id ".repeat(200));
    for text in [
        doubling("let f0 x = fun k -> k x x", 40),
        doubling("let f0 x = fun k -> k x", 40),
        doubling("let f0 x = x, x", 40),
        identities,
    ] {
        let error = Source::parse("test.pcf", &text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_eq!(error.message(), "a simple type is larger than the limit of 100000 nodes");
    }
}

#[test]
fn many_uses_of_a_large_type_reach_a_limit() {
    let text = doubling("let f0 x = fun k -> k x", 13)
        + "\nlet g ="
        + &" let y = f13 in".repeat(2000)
        + " 0";
    let error = Source::parse("test.pcf", &text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_eq!(error.message(), "type inference passes its limit of 200000000 steps here");
}
