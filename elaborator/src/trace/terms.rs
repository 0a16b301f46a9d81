//! Writes the terms and the values in a process, cut short if they are long.

use std::collections::BTreeSet;

use dlpcf_kernel::{Access, Op, Relation, Role};

use crate::machine::{Heap, Number, bracketed};
use crate::simple::Source;
use crate::syntax::{Term, TermId, VarId, deeper};

/// Roughly the bytes of a term that are shown.
const TERM_BYTES: usize = 400;

/// The constructors and numbers of a value that are shown.
const VALUE_NODES: usize = 41;

pub(super) fn value(heap: &Heap, number: Number) -> String {
    heap.excerpt(number, VALUE_NODES)
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Alone,
    /// To the right of `::`.
    Tail,
    /// The head of an application, or another side of an infix operator.
    Function,
    Argument,
}

/// An operand in a term, or in a frame.
pub(super) enum Operand {
    Term(TermId),
    Text(String),
}

/// How an operator is written around its operands.
enum Layout {
    Infix(&'static str),
    Cons,
    /// `min a b`, `Some a` or `None`
    Prefix(String),
    /// `(a, b)` or `Node (a, b)`
    Tuple(String),
    /// `tag(a)`: what has no name in a source is written as `succ` is.
    Call(String),
}

fn layout(head: &Op) -> Layout {
    match head {
        Op::Operator(op) => layout(op),
        Op::Compare(relation) => Layout::Infix(match relation {
            Relation::Less => " < ",
            Relation::AtMost => " <= ",
            Relation::Equal => " = ",
            Relation::Unequal => " <> ",
            Relation::AtLeast => " >= ",
            Relation::Greater => " > ",
        }),
        Op::Add => Layout::Infix(" + "),
        Op::Sub => Layout::Infix(" - "),
        Op::Mul => Layout::Infix(" * "),
        Op::Div => Layout::Infix(" / "),
        Op::Mod => Layout::Infix(" % "),
        Op::Pair => Layout::Tuple(String::new()),
        Op::Data(access) => data_layout(access),
        // `min`, `max`, `fst` and `snd`. The kernel may gain more heads.
        named => Layout::Prefix(format!("{named:?}").to_lowercase()),
    }
}

fn data_layout(Access(ty, role): &Access) -> Layout {
    match (*role, ty.name()) {
        (Role::Tag, _) => Layout::Call("tag".into()),
        (Role::Make(0), "list") => Layout::Prefix("[]".into()),
        (Role::Make(_), "list") => Layout::Cons,
        (Role::Make(_), "tuple") => Layout::Tuple(String::new()),
        (Role::Make(constructor), _) => match &ty.constructors()[constructor] {
            (name, 0 | 1) => Layout::Prefix(name.clone()),
            (name, _) => Layout::Tuple(format!("{name} ")),
        },
        (Role::Field(_, 0), "list") => Layout::Call("head".into()),
        (Role::Field(..), "list") => Layout::Call("tail".into()),
        (Role::Field(_, field), "tuple") => {
            Layout::Call(format!("tuple.{}of{}", field + 1, ty.constructors()[0].1))
        }
        (Role::Field(constructor, field), _) => {
            Layout::Call(format!("{}.{}", ty.constructors()[constructor].0, field + 1))
        }
    }
}

/// A term in writing, with the free variables that it shows.
pub(super) struct Writer<'a> {
    source: &'a Source,
    text: String,
    bound: Vec<VarId>,
    pub free: BTreeSet<VarId>,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a Source) -> Self {
        Writer { source, text: String::new(), bound: Vec::new(), free: BTreeSet::new() }
    }

    pub fn whole(&mut self, term: TermId) -> String {
        let written = self.term(term, Place::Alone);
        self.finish(written)
    }

    pub fn whole_operation(&mut self, head: &Op, operands: &[Operand]) -> String {
        let written = self.operation(head, operands, Place::Alone);
        self.finish(written)
    }

    fn finish(&mut self, written: Option<()>) -> String {
        self.bound.clear();
        std::mem::take(&mut self.text) + if written.is_some() { "" } else { "…" }
    }

    /// `None` if the text has grown too long.
    fn term(&mut self, id: TermId, place: Place) -> Option<()> {
        if self.text.len() > TERM_BYTES {
            return None;
        }
        match *self.source.term(id) {
            Term::Var(var) => {
                self.free.extend(Some(var).filter(|var| !self.bound.contains(var)));
                self.text += self.source.var_name(var);
            }
            Term::Nat(ref numeral) => self.text += &numeral.to_string(),
            Term::Def(def) => self.text += &self.source.definition(def).name,
            Term::Lam(var, body) => self.binder("λ", var, body, place)?,
            Term::Fix(var, body) => self.binder("fix ", var, body, place)?,
            Term::App(function, argument) => self.within(place > Place::Function, |writer| {
                writer.after("", function, Place::Function)?;
                writer.after(" ", argument, Place::Argument)
            })?,
            Term::Succ(operand) => self.call("s", operand)?,
            Term::Pred(operand) => self.call("p", operand)?,
            Term::Op(ref head, ref operands) => {
                let operands: Vec<_> = operands.iter().copied().map(Operand::Term).collect();
                self.operation(head, &operands, place)?
            }
            Term::Ifz(test, zero, other) => self.within(place > Place::Alone, |writer| {
                let parts = [("ifz ", test), (" then ", zero), (" else ", other)];
                parts.into_iter().try_for_each(|(word, it)| writer.after(word, it, Place::Alone))
            })?,
        }
        Some(())
    }

    fn binder(&mut self, word: &str, var: VarId, body: TermId, place: Place) -> Option<()> {
        let opening = format!("{word}{}. ", self.source.var_name(var));
        self.bound.push(var);
        self.within(place > Place::Alone, |writer| writer.after(&opening, body, Place::Alone))?;
        self.bound.pop().map(drop)
    }

    fn call(&mut self, name: &str, operand: TermId) -> Option<()> {
        self.text += name;
        self.within(true, |writer| writer.after("", operand, Place::Alone))
    }

    fn operation(&mut self, head: &Op, operands: &[Operand], place: Place) -> Option<()> {
        match layout(head) {
            Layout::Infix(symbol) => self.within(place > Place::Alone, |writer| {
                writer.operands(["", symbol], operands, Place::Function)
            }),
            Layout::Cons => self.within(place > Place::Tail, |writer| {
                writer.operands([""; 2], &operands[..1], Place::Function)?;
                writer.operands([" :: "; 2], &operands[1..], Place::Tail)
            }),
            Layout::Prefix(name) => {
                self.within(place > Place::Function && !operands.is_empty(), |writer| {
                    writer.text += &name;
                    writer.operands([" "; 2], operands, Place::Argument)
                })
            }
            Layout::Tuple(name) => self.within(place > Place::Function && !name.is_empty(), |it| {
                it.text += &name;
                it.within(true, |writer| writer.operands(["", ", "], operands, Place::Alone))
            }),
            Layout::Call(name) => {
                self.text += &name;
                self.within(true, |writer| writer.operands([""; 2], operands, Place::Alone))
            }
        }
    }

    /// With `words` before the first, and before each of the others.
    fn operands(&mut self, words: [&str; 2], operands: &[Operand], place: Place) -> Option<()> {
        for (position, operand) in operands.iter().enumerate() {
            let words = words[position.min(1)];
            match operand {
                Operand::Term(term) => self.after(words, *term, place)?,
                Operand::Text(text) if place == Place::Argument => {
                    self.text.extend([words, &bracketed(text.clone())])
                }
                Operand::Text(text) => self.text.extend([words, text]),
            }
        }
        Some(())
    }

    fn within(
        &mut self,
        brackets: bool,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.text.extend(brackets.then_some('('));
        write(self)?;
        self.text.extend(brackets.then_some(')'));
        Some(())
    }

    fn after(&mut self, words: &str, term: TermId, place: Place) -> Option<()> {
        self.text += words;
        deeper(|| self.term(term, place))
    }
}
