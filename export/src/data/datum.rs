//! A value with its constructors: its text, and the term that stands for it.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use dlpcf_kernel::{Access, DataType, Kernel, Op, Role, Term};
use num_bigint::BigUint;

/// One node of a [`Datum`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A value of the sort `nat`.
    Number(BigUint),
    /// A tuple of two parts.
    Pair,
    /// A value made by the constructor at this position.
    Make(Arc<DataType>, usize),
}

impl Node {
    /// The number of its fields or parts.
    pub fn arity(&self) -> usize {
        match self {
            Node::Number(_) => 0,
            Node::Pair => 2,
            Node::Make(coding, constructor) => coding.constructors()[*constructor].1,
        }
    }

    /// The head of the index that builds it.
    pub fn op(&self) -> Op {
        match self {
            Node::Number(number) => Op::Numeral(number.clone()),
            Node::Pair => Op::Pair,
            Node::Make(coding, at) => Op::Data(Access(coding.clone(), Role::Make(*at))),
        }
    }
}

/// A number or a piece of data. Its nodes lie in one vector, so that a long list can be built,
/// compared, printed and dropped with no recursion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Datum {
    /// In pre-order.
    pub(crate) nodes: Vec<Node>,
}

impl From<BigUint> for Datum {
    fn from(number: BigUint) -> Datum {
        Datum { nodes: vec![Node::Number(number)] }
    }
}

impl Datum {
    /// `node` over these fields, if it has that many.
    pub fn new(node: Node, fields: &[Datum]) -> Option<Datum> {
        let known = !matches!(&node, Node::Make(coding, at) if *at >= coding.constructors().len());
        let below = fields.iter().flat_map(|field| field.nodes.iter().cloned());
        (known && node.arity() == fields.len())
            .then(|| Datum { nodes: [node].into_iter().chain(below).collect() })
    }

    /// Its nodes, each before its fields.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The number that it is, unless it is data.
    pub fn number(&self) -> Option<&BigUint> {
        if let [Node::Number(number)] = &self.nodes[..] { Some(number) } else { None }
    }

    /// Works up from the leaves: `build` gets each node with what it gave for the node's fields.
    pub fn fold<T, E>(&self, mut build: impl FnMut(&Node, Vec<T>) -> Result<T, E>) -> Result<T, E> {
        let mut built = Vec::new();
        for node in self.nodes.iter().rev() {
            let fields = built.drain(built.len() - node.arity()..).rev().collect();
            built.push(build(node, fields)?);
        }
        Ok(built.remove(0))
    }

    /// The index whose value is its code.
    pub fn to_index(&self, kernel: &mut Kernel) -> dlpcf_kernel::Result<Term> {
        self.fold(|node, fields| kernel.make(node.op(), &fields))
    }
}

/// What is still to be printed.
enum Pending {
    Text(&'static str),
    Value,
    /// The one field of a constructor, which needs brackets if it has a field itself.
    Operand,
    /// A list whose bracket and first element are out.
    Tail,
}

impl Display for Datum {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (mut nodes, mut pending) = (self.nodes.iter(), vec![Pending::Value]);
        while let Some(next) = pending.pop() {
            if let Pending::Text(text) = next {
                out.write_str(text)?;
                continue;
            }
            let node = nodes.next().ok_or(fmt::Error)?;
            let (arity, in_list) = (node.arity(), matches!(next, Pending::Tail));
            match node {
                Node::Number(number) => write!(out, "{number}")?,
                Node::Make(coding, _) if coding.name() == "list" && arity == 0 => {
                    out.write_str(if in_list { "]" } else { "[]" })?;
                }
                Node::Make(coding, _) if coding.name() == "list" => {
                    out.write_str(if in_list { "; " } else { "[" })?;
                    pending.extend([Pending::Tail, Pending::Value]);
                }
                Node::Make(coding, at) if coding.name() != "tuple" => {
                    if arity > 0 && matches!(next, Pending::Operand) {
                        out.write_str("(")?;
                        pending.push(Pending::Text(")"));
                    }
                    out.write_str(&coding.constructors()[*at].0)?;
                    match arity {
                        0 => {}
                        1 => pending.extend([Pending::Operand, Pending::Text(" ")]),
                        _ => pending.extend(tuple(arity, " (")),
                    }
                }
                Node::Pair | Node::Make(..) => pending.extend(tuple(arity, "(")),
            }
        }
        Ok(())
    }
}

/// The pieces of a tuple, last first.
fn tuple(parts: usize, opening: &'static str) -> impl Iterator<Item = Pending> {
    let before = move |part| Pending::Text(if part == 0 { opening } else { ", " });
    let parts = (0..parts).rev().flat_map(move |part| [Pending::Value, before(part)]);
    [Pending::Text(")")].into_iter().chain(parts)
}
