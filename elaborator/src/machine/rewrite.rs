//! Call-by-value rewriting, with real substitution. It shares no code with the machines, which are
//! tested against it.

use std::fmt;
use std::rc::Rc;

use num_bigint::BigUint;

use crate::simple::Source;
use crate::syntax::{Term, TermId, VarId, deeper};

/// A term with every top-level name written out. It displays as source text.
#[derive(Clone)]
pub(crate) struct Tree(Rc<Node>);

enum Node {
    Var(VarId),
    Nat(BigUint),
    Lam(VarId, Tree),
    Fix(VarId, Tree),
    App(Tree, Tree),
    Succ(Tree),
    Pred(Tree),
    Ifz(Tree, Tree, Tree),
    /// A value that was substituted. It is closed, so later substitutions pass it by.
    Closed(Tree),
}

impl From<Node> for Tree {
    fn from(node: Node) -> Tree {
        Tree(Rc::new(node))
    }
}

impl Tree {
    /// The definition `name`, applied to `args`.
    pub fn applied(source: &Source, name: &str, args: &[BigUint]) -> Tree {
        let function = Tree::of(source, source.definition(source.lookup(name).unwrap()).term);
        args.iter()
            .fold(function, |tree, arg| Node::App(tree, Node::Nat(arg.clone()).into()).into())
    }

    fn of(source: &Source, id: TermId) -> Tree {
        let of = |part| Tree::of(source, part);
        Tree::from(match *source.term(id) {
            Term::Var(var) => Node::Var(var),
            Term::Nat(ref value) => Node::Nat(value.clone()),
            Term::Lam(var, body) => Node::Lam(var, of(body)),
            Term::Fix(var, body) => Node::Fix(var, of(body)),
            Term::App(function, argument) => Node::App(of(function), of(argument)),
            Term::Succ(operand) => Node::Succ(of(operand)),
            Term::Pred(operand) => Node::Pred(of(operand)),
            Term::Op(..) => unreachable!("PENDING"),
            Term::Ifz(test, zero, other) => Node::Ifz(of(test), of(zero), of(other)),
            Term::Def(def) => return of(source.definition(def).term),
        })
    }

    /// The term itself and then each reduct, with whether a substitution led to it.
    pub fn reducts(self) -> impl Iterator<Item = (bool, Tree)> {
        std::iter::successors(Some((false, self)), |(_, tree)| tree.step())
    }

    pub fn numeral(&self) -> Option<&BigUint> {
        if let Node::Nat(value) = self.top() { Some(value) } else { None }
    }

    fn top(&self) -> &Node {
        if let Node::Closed(value) = &*self.0 { value.top() } else { &self.0 }
    }

    fn is_value(&self) -> bool {
        matches!(self.top(), Node::Nat(_) | Node::Lam(..) | Node::Fix(..))
    }

    /// Contracts the leftmost redex that is under no binder and in no branch.
    fn step(&self) -> Option<(bool, Tree)> {
        let inside = |part: &Tree, around: &dyn Fn(Tree) -> Node| {
            deeper(|| part.step()).map(|(substituted, part)| (substituted, around(part).into()))
        };
        match self.top() {
            Node::App(t, u) if !t.is_value() => inside(t, &|t| Node::App(t, u.clone())),
            Node::App(t, u) if !u.is_value() => inside(u, &|u| Node::App(t.clone(), u)),
            Node::App(t, u) => match t.top() {
                Node::Lam(var, body) => Some((true, body.with(*var, u))),
                Node::Fix(var, body) => {
                    Some((true, Node::App(body.with(*var, t), u.clone()).into()))
                }
                _ => None,
            },
            Node::Succ(t) => match t.numeral() {
                Some(n) => Some((false, Node::Nat(n + 1u8).into())),
                None => inside(t, &Node::Succ),
            },
            Node::Pred(t) => match t.numeral() {
                Some(n) => Some((false, Node::Nat(n.max(&1u8.into()) - 1u8).into())),
                None => inside(t, &Node::Pred),
            },
            Node::Ifz(t, u, s) => match t.numeral() {
                Some(n) => Some((false, if *n == BigUint::ZERO { u } else { s }.clone())),
                None => inside(t, &|t| Node::Ifz(t, u.clone(), s.clone())),
            },
            _ => None,
        }
    }

    /// With the closed `value` for `var`.
    fn with(&self, var: VarId, value: &Tree) -> Tree {
        let with = |part: &Tree| part.with(var, value);
        Tree::from(match &*self.0 {
            Node::Var(name) if *name == var => match *value.0 {
                Node::Closed(_) => return value.clone(),
                _ => Node::Closed(value.clone()),
            },
            Node::Lam(name, body) if *name != var => Node::Lam(*name, with(body)),
            Node::Fix(name, body) if *name != var => Node::Fix(*name, with(body)),
            Node::App(t, u) => Node::App(with(t), with(u)),
            Node::Succ(t) => Node::Succ(with(t)),
            Node::Pred(t) => Node::Pred(with(t)),
            Node::Ifz(t, u, s) => Node::Ifz(with(t), with(u), with(s)),
            _ => return self.clone(),
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| match &*self.0 {
            Node::Var(var) => write!(out, "x{}", var.position()),
            Node::Nat(value) => write!(out, "{value}"),
            Node::Lam(var, body) => write!(out, "(fun x{} -> {body})", var.position()),
            Node::Fix(var, body) => write!(out, "(fix x{} -> {body})", var.position()),
            Node::App(t, u) => write!(out, "({t} {u})"),
            Node::Succ(t) => write!(out, "(succ {t})"),
            Node::Pred(t) => write!(out, "(pred {t})"),
            Node::Ifz(t, u, s) => write!(out, "(ifz {t} then {u} else {s})"),
            Node::Closed(value) => value.fmt(out),
        })
    }
}
