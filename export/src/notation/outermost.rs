//! The outermost form of a program, for a view that puts programs together one node at a time.

use std::collections::HashMap;

use dlpcf_kernel::{Kernel, Op, Term};

use super::Notation;
use super::cases::{TagTest, tag_test};
use super::data::is_second;
use super::printer::{Level, Piece, Printer, Token};
use super::vocabulary::Kind;

/// A piece of a form. A level says how tightly something must hold together to stand there.
pub(crate) enum Slot {
    Text(String),
    /// A line may break here.
    Space,
    /// The part at this position, and the level.
    Part(usize, u8),
    /// The value of a `match`, which stands for the test of its tag.
    Tested(String),
}

/// 0 for an open form, 100 for an application and 101 for an atom. Operators lie below 100.
fn number(level: Level) -> u8 {
    match level {
        Level::Cases | Level::Open => 0,
        Level::Application => 100,
        Level::Atom => 101,
        operator => operator as u8,
    }
}

impl Notation {
    /// The level and the pieces of an operator, or of a test that reads as `if` or as `match`.
    pub(crate) fn outermost(&self, kernel: &Kernel, term: Term) -> Option<(u8, Vec<Slot>)> {
        use Slot::{Part, Space, Tested};
        let op = kernel.op(term);
        if !self.has_data() || !matches!(op, Op::Ifz | Op::Operator(_) | Op::Compare(_)) {
            return None;
        }
        let mut printer = Printer::new(self, kernel, term, HashMap::new());
        let text = |text: &str| Slot::Text(text.into());
        if let Some(TagTest { coding, value, split, .. }) = tag_test(kernel, term)
            && printer.is_path(value)
        {
            let later = match coding.constructors().len() - split {
                1 => printer.alternatives(coding, [split]),
                _ => "_".into(),
            };
            let head = [text("match "), Tested(self.print(kernel, value)), text(" with")];
            let case = |pattern, body| [Space, Slot::Text(format!("| {pattern} -> ")), body];
            let earlier = case(printer.alternatives(coding, 0..split), Part(1, number(Level::Or)));
            return Some((
                0,
                head.into_iter().chain(earlier).chain(case(later, Part(2, 0))).collect(),
            ));
        }
        if *op == Op::Ifz {
            let (test, yes, no) = (Part(0, 0), Part(2, 0), Part(1, 0));
            let slots =
                vec![text("if "), test, Space, text("then "), yes, Space, text("else "), no];
            return printer.tests_truth(term, kernel.parts(term)[0]).then_some((0, slots));
        }
        if is_second(kernel, term, Kind::List) == Some(true) {
            let (head, tail) = (Part(0, number(Level::Sum)), Part(1, number(Level::Cons)));
            return Some((number(Level::Cons), vec![head, text(" ::"), Space, tail]));
        }
        // Any other operator has its operands in their order.
        let ((level, pieces), mut positions) = (printer.data(term, Level::Open)?, 0..);
        let slots = pieces.into_iter().flat_map(|piece| match piece {
            Piece::Token(Token::Text(comma)) if comma == ", " => vec![text(","), Space],
            Piece::Token(Token::Text(text)) => vec![Slot::Text(text)],
            Piece::Term(_, level) => {
                Vec::from_iter(positions.next().map(|at| Part(at, number(level))))
            }
            _ => Vec::new(),
        });
        Some((number(level), slots.collect()))
    }
}
