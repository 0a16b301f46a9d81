//! Sorts and signatures, and how a source writes them.

use std::fmt::{self, Display, Formatter};

/// How to read a number as a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    /// As itself.
    Nat,
    /// As `false` or `true`.
    Bool,
    /// As a list with elements of this sort.
    List(Box<Sort>),
    /// As two or more parts.
    Tuple(Vec<Sort>),
    /// As a value of a declared type, with a sort for each of its parameters.
    Named(String, Vec<Sort>),
    /// The parameter at this position, of the declaration that the sort stands in.
    Parameter(usize),
}

impl Sort {
    /// The sorts that it is made of.
    pub fn parts(&self) -> &[Sort] {
        match self {
            Sort::Nat | Sort::Bool | Sort::Parameter(_) => &[],
            Sort::List(element) => std::slice::from_ref(element),
            Sort::Tuple(parts) | Sort::Named(_, parts) => parts,
        }
    }

    /// The sort with `arguments` for its parameters.
    pub fn at(&self, arguments: &[Sort]) -> Sort {
        let all = |parts: &[Sort]| parts.iter().map(|part| part.at(arguments)).collect();
        match self {
            Sort::Nat | Sort::Bool => self.clone(),
            Sort::List(element) => Sort::List(Box::new(element.at(arguments))),
            Sort::Tuple(parts) => Sort::Tuple(all(parts)),
            Sort::Named(name, parts) => Sort::Named(name.clone(), all(parts)),
            Sort::Parameter(position) => arguments.get(*position).unwrap_or(self).clone(),
        }
    }

    /// Its text, with these names for parameters. One that has none is `'a`, `'b` and so on.
    pub fn written(&self, parameters: &[String]) -> String {
        let operand = |sort: &Sort| match sort {
            Sort::Tuple(_) => format!("({})", sort.written(parameters)),
            _ => sort.written(parameters),
        };
        match self {
            Sort::Nat => "nat".into(),
            Sort::Bool => "bool".into(),
            Sort::List(element) => format!("{} list", operand(element)),
            Sort::Tuple(parts) => parts.iter().map(operand).collect::<Vec<_>>().join(" * "),
            Sort::Named(name, arguments) => match &arguments[..] {
                [] => name.clone(),
                [argument] => format!("{} {name}", operand(argument)),
                _ => {
                    let all: Vec<_> = arguments.iter().map(|it| it.written(parameters)).collect();
                    format!("({}) {name}", all.join(", "))
                }
            },
            Sort::Parameter(at) => match (parameters.get(*at), ('a'..='z').nth(*at)) {
                (Some(name), _) => format!("'{name}"),
                (None, Some(letter)) => format!("'{letter}"),
                (None, None) => format!("'a{at}"),
            },
        }
    }
}

impl Display for Sort {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.written(&[]))
    }
}

/// The sorts of a first-order program's arguments and result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// One for each variable of the theorem.
    pub arguments: Vec<Sort>,
    /// Of what the program returns.
    pub result: Sort,
}

impl Signature {
    /// What a theorem with no signature has: `nat` throughout.
    pub fn on_numbers(arity: usize) -> Signature {
        Signature { arguments: vec![Sort::Nat; arity], result: Sort::Nat }
    }

    /// Whether every sort is `nat`, so that a certificate need not state it.
    pub fn is_on_numbers(&self) -> bool {
        self.sorts().all(|sort| *sort == Sort::Nat)
    }

    /// The sorts of the arguments, then that of the result.
    pub fn sorts(&self) -> impl Iterator<Item = &Sort> {
        self.arguments.iter().chain([&self.result])
    }
}

impl Display for Signature {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.sorts().map(Sort::to_string).collect::<Vec<_>>().join(" -> "))
    }
}
