//! Call-by-value rewriting, with real substitution. It shares no code with the machine, which is
//! tested against it. Its data is constructors over their fields, and has no codes.

use std::fmt;
use std::rc::Rc;

use dlpcf_export::data::{self, Datum};
use dlpcf_kernel::{Access, DataType, Op, Relation, Role};
use num_bigint::BigUint;

use crate::simple::Source;
use crate::syntax::{Term, TermId, VarId, deeper};

/// A term with every top-level name written out. One with no operator displays as source text.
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
    Op(Op, Vec<Tree>),
    /// A tuple or a constructor, over values.
    Data(data::Node, Vec<Tree>),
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
    pub fn applied(source: &Source, name: &str, args: &[Datum]) -> Tree {
        let function = Tree::of(source, source.definition(source.lookup(name).unwrap()).term);
        let value = |node: &data::Node, fields| {
            Ok::<Tree, ()>(match node {
                data::Node::Number(value) => Node::Nat(value.clone()).into(),
                data::Node::Pair | data::Node::Make(..) => Node::Data(node.clone(), fields).into(),
            })
        };
        args.iter().fold(function, |tree, arg| Node::App(tree, arg.fold(value).unwrap()).into())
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
            Term::Op(ref head, ref parts) => {
                Node::Op(head.clone(), parts.iter().copied().map(of).collect())
            }
            Term::Ifz(test, zero, other) => Node::Ifz(of(test), of(zero), of(other)),
            Term::Def(def) => return of(source.definition(def).term),
        })
    }

    /// The term itself and then each reduct, with whether a substitution led to it.
    pub fn reducts(self) -> impl Iterator<Item = (bool, Tree)> {
        std::iter::successors(Some((false, self)), |(_, tree)| tree.step())
    }

    /// What it is, if it is a number or data.
    pub fn datum(&self) -> Option<Datum> {
        if let Node::Data(node, fields) = self.top() {
            let fields: Option<Vec<_>> = fields.iter().map(Tree::datum).collect();
            return Datum::new(node.clone(), &fields?);
        }
        self.numeral().cloned().map(Datum::from)
    }

    fn numeral(&self) -> Option<&BigUint> {
        if let Node::Nat(value) = self.top() { Some(value) } else { None }
    }

    /// The position of its constructor, and its fields.
    fn made(&self) -> Option<(usize, &[Tree])> {
        let Node::Data(node, fields) = self.top() else { return None };
        Some((if let data::Node::Make(_, position) = node { *position } else { 0 }, fields))
    }

    fn top(&self) -> &Node {
        if let Node::Closed(value) = &*self.0 { value.top() } else { &self.0 }
    }

    fn is_value(&self) -> bool {
        matches!(self.top(), Node::Nat(_) | Node::Data(..) | Node::Lam(..) | Node::Fix(..))
    }

    /// Contracts the leftmost redex that is under no binder and in no branch.
    fn step(&self) -> Option<(bool, Tree)> {
        let inside = |part: &Tree, around: &dyn Fn(Tree) -> Node| {
            deeper(|| part.step()).map(|(substituted, part)| (substituted, around(part).into()))
        };
        match self.top() {
            Node::App(t, u) if !t.is_value() => inside(t, &|t| Node::App(t, u.clone())),
            Node::App(t, u) if !u.is_value() => inside(u, &|u| Node::App(t.clone(), u)),
            Node::App(t, u) if let Node::Lam(var, body) = t.top() => {
                Some((true, body.with(*var, u)))
            }
            Node::App(t, u) if let Node::Fix(var, body) = t.top() => {
                Some((true, Node::App(body.with(*var, t), u.clone()).into()))
            }
            Node::Succ(t) => match t.numeral() {
                Some(n) => Some((false, Node::Nat(n + 1u8).into())),
                None => inside(t, &Node::Succ),
            },
            Node::Pred(t) => match t.numeral() {
                Some(n) => Some((false, Node::Nat(n.max(&1u8.into()) - 1u8).into())),
                None => inside(t, &Node::Pred),
            },
            Node::Ifz(t, u, s) if !t.is_value() => {
                inside(t, &|t| Node::Ifz(t, u.clone(), s.clone()))
            }
            // Besides numbers, only `false` and `true` are tested.
            Node::Ifz(t, u, s) => {
                let is_zero =
                    t.numeral() == Some(&BigUint::ZERO) || matches!(t.made(), Some((0, _)));
                Some((false, if is_zero { u } else { s }.clone()))
            }
            Node::Op(head, parts) => match parts.iter().position(|part| !part.is_value()) {
                Some(at) => inside(&parts[at], &|part| {
                    Node::Op(head.clone(), [&parts[..at], &[part], &parts[at + 1..]].concat())
                }),
                None => Some((false, operate(head, parts)?)),
            },
            Node::App(..)
            | Node::Var(_)
            | Node::Nat(_)
            | Node::Data(..)
            | Node::Lam(..)
            | Node::Fix(..)
            | Node::Closed(_) => None,
        }
    }

    /// With the closed `value` for `var`.
    fn with(&self, var: VarId, value: &Tree) -> Tree {
        let with = |part: &Tree| part.with(var, value);
        Tree::from(match &*self.0 {
            Node::Var(name) if *name == var => match matches!(*value.0, Node::Closed(_)) {
                true => return value.clone(),
                false => Node::Closed(value.clone()),
            },
            Node::Lam(name, body) if *name != var => Node::Lam(*name, with(body)),
            Node::Fix(name, body) if *name != var => Node::Fix(*name, with(body)),
            Node::App(t, u) => Node::App(with(t), with(u)),
            Node::Succ(t) => Node::Succ(with(t)),
            Node::Pred(t) => Node::Pred(with(t)),
            Node::Ifz(t, u, s) => Node::Ifz(with(t), with(u), with(s)),
            Node::Op(head, parts) => Node::Op(head.clone(), parts.iter().map(with).collect()),
            Node::Var(_)
            | Node::Nat(_)
            | Node::Data(..)
            | Node::Lam(..)
            | Node::Fix(..)
            | Node::Closed(_) => return self.clone(),
        })
    }
}

/// The value of an operator, unless it does not apply to these. A field needs its own constructor.
fn operate(head: &Op, values: &[Tree]) -> Option<Tree> {
    let make = |ty, position, fields: &[Tree]| {
        Some(Node::Data(data::Node::Make(ty, position), fields.to_vec()).into())
    };
    let numbers = || values[0].numeral().zip(values[1].numeral());
    match head {
        Op::Operator(op) => operate(op, values),
        Op::Compare(relation) => {
            let (m, n) = numbers()?;
            let truth = match relation {
                Relation::Less => m < n,
                Relation::AtMost => m <= n,
                Relation::Equal => m == n,
                Relation::Unequal => m != n,
                Relation::AtLeast => m >= n,
                Relation::Greater => m > n,
            };
            make(DataType::boolean(), truth.into(), &[])
        }
        Op::Pair => Some(Node::Data(data::Node::Pair, values.to_vec()).into()),
        Op::Fst => Some(values[0].made()?.1[0].clone()),
        Op::Snd => Some(values[0].made()?.1[1].clone()),
        Op::Data(Access(ty, Role::Make(position))) => make(ty.clone(), *position, values),
        Op::Data(Access(_, Role::Tag)) => Some(Node::Nat(values[0].made()?.0.into()).into()),
        Op::Data(Access(_, Role::Field(position, field))) => {
            values[0].made().filter(|(own, _)| own == position).map(|it| it.1[*field].clone())
        }
        arithmetic => {
            let (m, n) = numbers()?;
            let value = match (arithmetic, *n == BigUint::ZERO) {
                (Op::Add, _) => m + n,
                (Op::Sub, _) => m.max(n) - n,
                (Op::Mul, _) => m * n,
                (Op::Div, true) => BigUint::ZERO,
                (Op::Div, false) => m / n,
                (Op::Mod, true) => m.clone(),
                (Op::Mod, false) => m % n,
                (Op::Min, _) => m.min(n).clone(),
                (Op::Max, _) => m.max(n).clone(),
                (other, _) => panic!("no program has the operator {other:?}"),
            };
            Some(Node::Nat(value).into())
        }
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
            // A source has no way to write a field or a tag.
            Node::Op(..) | Node::Data(..) => Err(fmt::Error),
        })
    }
}
