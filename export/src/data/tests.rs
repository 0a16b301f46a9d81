use dlpcf_kernel::{Kernel, Limits, Value};

use super::*;

fn named(name: &str, arguments: &[Sort]) -> Sort {
    Sort::Named(name.into(), arguments.to_vec())
}

fn list(element: Sort) -> Sort {
    Sort::List(Box::new(element))
}

fn declaration(name: &str, parameters: &[&str], constructors: &[(&str, &[Sort])]) -> Declaration {
    Declaration {
        name: name.into(),
        parameters: parameters.iter().map(|it| it.to_string()).collect(),
        constructors: constructors.iter().map(|it| (it.0.into(), it.1.to_vec())).collect(),
    }
}

const A: Sort = Sort::Parameter(0);

fn types() -> Types {
    let (mut types, tree) = (Types::default(), named("tree", &[A]));
    let node = [tree.clone(), A, tree];
    let tree = declaration("tree", &["a"], &[("Leaf", &[]), ("One", &[A]), ("Node", &node)]);
    types.declare(vec![tree, declaration("box", &["a"], &[("Box", &[A])])]).unwrap();
    types
}

fn there_and_back(text: &str, sort: &Sort) -> String {
    let (types, mut kernel) = (types(), Kernel::new(Limits::default()));
    let datum = Datum::parse(text, sort, &types).unwrap();
    let index = datum.to_index(&mut kernel).unwrap();
    let (value, cells) = kernel.evaluate_data(index).unwrap();
    assert_eq!(Datum::decode(&value, &cells, sort, &types, 1000), Ok(datum.clone()));
    datum.to_string()
}

#[test]
fn a_value_is_decoded_from_its_code() {
    let tree = |element| named("tree", &[element]);
    let triple = Sort::Tuple(vec![Sort::Nat, Sort::Bool, list(Sort::Nat)]);
    for (text, sort) in [
        ("7", Sort::Nat),
        ("[[]; [1; 2]]", list(list(Sort::Nat))),
        ("(1, true, [0])", triple),
        ("Node (Leaf, 3, One 4)", tree(Sort::Nat)),
        ("One (One Leaf)", tree(tree(tree(Sort::Nat)))),
        ("One (1, 2)", tree(Sort::Tuple(vec![Sort::Nat; 2]))),
        ("Box [false]", named("box", &[list(Sort::Bool)])),
    ] {
        assert_eq!(there_and_back(text, &sort), text);
    }
    assert_eq!(there_and_back(" 1::(2)::[3;]", &list(Sort::Nat)), "[1; 2; 3]");
}

#[test]
fn every_number_decodes() {
    let (sort, types) = (named("tree", &[list(Sort::Bool)]), types());
    for code in 0..500u32 {
        let datum = Datum::decode(&Value::Number(code.into()), &[], &sort, &types, 1000).unwrap();
        assert_eq!(Datum::parse(&datum.to_string(), &sort, &types), Ok(datum));
    }
}

#[test]
fn a_long_list_needs_no_stack() {
    let text = format!("[{}]", vec!["1"; 100_000].join("; "));
    assert_eq!(Datum::parse(&text, &list(Sort::Nat), &types()).unwrap().to_string(), text);
}

#[test]
fn cells_that_share_exponentially_are_refused() {
    let mut cells = vec![[Value::Number(0u8.into()), Value::Number(0u8.into())]];
    cells.extend((0..80).map(|below| [Value::Cell(below), Value::Cell(below)]));
    let (mut types, both) = (Types::default(), [named("t", &[]), named("t", &[])]);
    types.declare(vec![declaration("t", &[], &[("L", &[]), ("N", &both)])]).unwrap();
    let decode = |sort| Datum::decode(&Value::Cell(80), &cells, sort, &types, 1000).unwrap_err();
    assert_eq!(decode(&both[0]), "the value has more than 1000 parts");
    assert_eq!(decode(&Sort::Nat), "the value is too large to write out");
}

#[test]
fn a_wrong_value_is_told_the_type_that_is_needed() {
    let sort = list(named("tree", &[Sort::Nat]));
    for (text, cause) in [
        ("3", "this is a number"),
        ("[One true]", "`true` stands where `nat` belongs"),
        ("[Twig]", "`Twig` stands where `nat tree` belongs"),
        ("[Node (Leaf, 1)]", "`Node` has 3 fields, and is given 2"),
        ("[Leaf", "`]` is missing at the end"),
        ("[Leaf;; Leaf]", "`;` is out of place at column 7"),
        ("[One -1]", "`-` is out of place at column 6"),
        ("", "a value is missing at the end"),
    ] {
        let message = format!("a value of type `nat tree list` is needed: {cause}");
        assert_eq!(Datum::parse(text, &sort, &types()), Err(message));
    }
}

#[test]
fn a_type_must_be_grounded() {
    let one = |field: Sort| types().declare(vec![declaration("t", &[], &[("C", &[field])])]);
    let own = [named("t", &[])];
    assert_eq!(one(list(own[0].clone())), Ok(()));
    assert_eq!(one(named("tree", &own)), Ok(()));
    assert!(one(named("box", &own)).unwrap_err().contains("not grounded"));
    assert!(one(own[0].clone()).unwrap_err().contains("not grounded"));
    let first = declaration("t", &[], &[("C", &[named("u", &[])])]);
    let (ends, loops) = (("E", &[][..]), ("L", &own[..]));
    assert_eq!(types().declare(vec![declaration("u", &[], &[ends, loops]), first.clone()]), Ok(()));
    assert!(types().declare(vec![first, declaration("u", &[], &[loops, ends])]).is_err());
}

#[test]
fn names_and_arities_are_checked() {
    let bare = ("C", &[][..]);
    for (declaration, cause) in [
        (declaration("list", &[], &[bare]), "built in"),
        (declaration("tree", &[], &[bare]), "declared twice"),
        (declaration("t", &["box"], &[bare]), "a type's name"),
        (declaration("t", &["a", "a"], &[bare]), "parameter `a` twice"),
        (declaration("t", &[], &[bare, bare]), "constructor `C` twice"),
        (declaration("t", &[], &[]), "must have a constructor"),
        (declaration("t", &[], &[("C", &[A])]), "outside its declaration"),
        (declaration("t", &[], &[("C", &[named("u", &[])])]), "not declared"),
        (declaration("t", &[], &[("C", &[named("box", &[])])]), "is given 0"),
    ] {
        assert!(types().declare(vec![declaration]).unwrap_err().contains(cause), "{cause}");
    }
}
