use dlpcf_export::data::{Datum, Declaration, Sort, Types};

use super::{Size, Sizes, parse_name};
use crate::prover::{Prover, Statement, Theory, budget};
use crate::workbench::{Constructors, Expr, session};

fn list(element: Sort) -> Sort {
    Sort::List(Box::new(element))
}

fn named(name: &str, arguments: &[Sort]) -> Sort {
    Sort::Named(name.into(), arguments.to_vec())
}

/// ```text
/// type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
/// type rose = Rose of nat * rose list
/// type term = Lit of nat | Neg of term | Let of binding * term  and binding = Bind of (nat * term)
/// type 'a nest = Stop | Go of ('a * 'a) nest
/// ```
fn types() -> Types {
    let declare = |name: &str, parameters: usize, constructors: &[(&str, &[Sort])]| Declaration {
        name: name.into(),
        parameters: vec!["a".into(); parameters],
        constructors: constructors
            .iter()
            .map(|(name, it)| (name.to_string(), it.to_vec()))
            .collect(),
    };
    let (a, term) = (|| Sort::Parameter(0), || named("term", &[]));
    let tree = || named("tree", &[a()]);
    let terms: [(_, &[_]); 3] =
        [("Lit", &[Sort::Nat]), ("Neg", &[term()]), ("Let", &[named("binding", &[]), term()])];
    let nested = named("nest", &[Sort::Tuple(vec![a(), a()])]);
    let groups = [
        vec![declare("tree", 1, &[("Leaf", &[]), ("Node", &[tree(), a(), tree()])])],
        vec![declare("rose", 0, &[("Rose", &[Sort::Nat, list(named("rose", &[]))])])],
        vec![
            declare("term", 0, &terms),
            declare("binding", 0, &[("Bind", &[Sort::Tuple(vec![Sort::Nat, term()])])]),
        ],
        vec![declare("nest", 1, &[("Stop", &[]), ("Go", &[nested])])],
    ];
    let mut types = Types::default();
    groups.into_iter().for_each(|group| types.declare(group).unwrap());
    types
}

fn with_sizes(test: impl FnOnce(&Sizes) + Send) {
    session(|| {
        test(&Sizes::new(&types()));
        Ok(())
    })
    .unwrap();
}

#[test]
fn each_size_is_total_and_has_its_value() {
    let tree = |element| named("tree", &[element]);
    // Size, height, total and largest.
    let cases = [
        (list(Sort::Nat), "[3; 9; 2]", [3, 3, 14, 9]),
        (list(Sort::Bool), "[true; true]", [2, 2, 0, 0]),
        (list(list(Sort::Nat)), "[[1; 2; 3]; []]", [5, 2, 6, 3]),
        (tree(Sort::Nat), "Node (Node (Leaf, 4, Leaf), 1, Node (Leaf, 2, Leaf))", [3, 2, 7, 4]),
        (tree(list(Sort::Nat)), "Node (Leaf, [5; 5], Leaf)", [3, 1, 10, 5]),
        (Sort::Tuple(vec![Sort::Nat, list(Sort::Nat)]), "(7, [1])", [1, 0, 8, 7]),
        (Sort::Tuple(vec![Sort::Bool, Sort::Nat, Sort::Nat]), "(true, 2, 3)", [0, 0, 5, 3]),
        (named("rose", &[]), "Rose (1, [Rose (2, []); Rose (3, [])])", [5, 4, 6, 3]),
        (named("term", &[]), "Let (Bind (1, Neg (Lit 6)), Lit 0)", [5, 4, 7, 6]),
    ];
    with_sizes(|sizes| {
        for (sort, text, values) in &cases {
            let value = Expr::from(&Datum::parse(text, sort, sizes.types).unwrap());
            for (&size, &expected) in Size::ALL[1..5].iter().zip(values) {
                let symbol = sizes.symbol(size, sort).unwrap();
                assert!(symbol.is_total(), "{}", symbol.name());
                let found = symbol.of(&[value]).value(&[], &[], 100_000).unwrap();
                assert_eq!(found, u8::into(expected), "{} of {text}", size.name(sizes.types));
            }
        }
    });
}

#[test]
fn a_name_leads_back_to_its_size() {
    let pair = |first, second| Sort::Tuple(vec![first, second]);
    let cases = [
        (Size::Length, list(named("rose", &[])), "length"),
        (Size::Nodes, list(Sort::Bool), "length"),
        (Size::Height, list(list(Sort::Nat)), "length"),
        (Size::Height, list(named("rose", &[])), "rose.list.height"),
        (Size::Total, list(Sort::Nat), "list.total"),
        (Size::Nodes, named("tree", &[Sort::Nat]), "tree.size"),
        (Size::Nodes, list(named("tree", &[Sort::Bool])), "bool.tree.list.size"),
        (Size::Total, pair(Sort::Nat, list(Sort::Nat)), "list.tuple.2.total"),
        (Size::Total, pair(list(Sort::Nat), Sort::Nat), "list.nat.tuple.2.total"),
    ];
    with_sizes(|sizes| {
        for (size, sort, name) in &cases {
            let symbol = sizes.symbol(*size, sort).unwrap();
            assert_eq!((&*symbol.name(), sizes.named(name)), (*name, Some(symbol)));
        }
        for name in ["f.cost", "bush.size", "bool.bool.size", "tuple.1.size", "tuple.size"] {
            assert_eq!(parse_name(name, sizes.types), None, "{name}");
        }
    });
}

#[test]
fn a_type_that_holds_endless_types_has_no_size_but_its_lists_have_a_length() {
    with_sizes(|sizes| {
        let nest = named("nest", &[Sort::Nat]);
        assert!(sizes.symbol(Size::Nodes, &nest).unwrap_err().contains("too many types"));
        assert!(sizes.symbol(Size::Length, &list(nest)).is_ok());
    });
}

#[test]
fn the_prover_measures_a_value_that_equals_a_constructor() {
    with_sizes(|sizes| {
        let (sort, mut theory) = (named("tree", &[Sort::Nat]), Theory::default());
        let size = sizes.symbol(Size::Nodes, &sort).unwrap();
        sizes.teach(&mut theory);
        let variables @ [t, u, x] = Expr::vars(["t", "u", "x"]);
        let node = |left, right| Constructors::of(&sort, sizes.types).make(1, &[left, x, right]);
        let proves = |nodes: usize| {
            let statement = Statement::new("test", &variables)
                .given([t.equals(node(node(u, u), node(u, node(u, u))))])
                .shows([size.of(&[t]).equals(size.of(&[u]) * 5 + nodes)]);
            budget::within(300_000, || statement.prove_from(&theory, Prover::auto)).is_ok()
        };
        assert!(proves(4) && !proves(5));
    });
}
