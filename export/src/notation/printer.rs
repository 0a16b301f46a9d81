//! Walks a term and writes its text, with the forms that every certificate has.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Kernel, Op, Term};

use super::names::{Name, Names};
use super::patterns::{Header, Patterns};
use super::{Notation, is_numeral, strictly_below, suggested_name};

/// Lists, cases and patterns are found by looking ahead of the text. A text with a limit may
/// look at this many parts in that way, for each byte of the limit.
const LOOK_AHEAD: usize = 8;

/// A piece of the text of a term, or an end of one of its parts. Brackets lie outside the part.
pub(crate) enum Token {
    Text(String),
    Open,
    Close,
}

/// May give a text that stands for a part, knowing the names of the binders around it by distance.
pub(crate) type Shorten<'a> = &'a mut dyn FnMut(Term, &dyn Fn(usize) -> String) -> Option<String>;

/// The text of a term with its structure, for those who lay it out.
pub(crate) struct Printed {
    pub tokens: Vec<Token>,
    pub is_whole: bool,
    /// The parts that were looked at, beyond those that the tokens open.
    pub looked_ahead: usize,
}

/// What keeps a text from growing out of bounds.
#[derive(Clone, Copy)]
pub(crate) enum Extent<'a> {
    /// It ends soon after it has this many bytes.
    Bytes(usize),
    /// Its wide parts get names. A list ends at a tail that is among these, which have one already.
    Named(&'a HashSet<Term>),
}

impl Notation {
    /// `outer` names the variables that are bound around `term`, by distance.
    pub(crate) fn tokens(
        &self,
        kernel: &Kernel,
        term: Term,
        outer: HashMap<usize, String>,
        shorten: Shorten,
        extent: Extent,
    ) -> Printed {
        let mut printer = Printer::new(self, kernel, term, outer);
        let mut most_bytes = None;
        match extent {
            Extent::Bytes(most) => most_bytes = Some(most),
            Extent::Named(named) => printer.named = Some(named),
        }
        let mut pending = vec![Piece::Term(term, Level::Cases)];
        let (mut tokens, mut headers, mut bytes) = (Vec::new(), Vec::new(), 0);
        let mut is_whole = true;
        while let Some(piece) = pending.pop() {
            let is_text = matches!(piece, Piece::Token(Token::Text(_)) | Piece::Header(_));
            let is_spent = |most| bytes >= most || printer.looked_ahead > LOOK_AHEAD * most;
            if is_text && most_bytes.is_some_and(is_spent) {
                is_whole = false;
                break;
            }
            match piece {
                Piece::Token(token) => {
                    bytes += if let Token::Text(text) = &token { text.len() } else { 0 };
                    tokens.push(token);
                }
                Piece::Header(header) => {
                    bytes += printer.patterns.text(&header, true).len();
                    headers.push((tokens.len(), header));
                    tokens.push(Token::Text(String::new()));
                }
                Piece::Enter(name, parameter) => printer.enter(name, parameter),
                Piece::Leave => printer.leave(),
                Piece::Case(case) => pending.extend(printer.case(case).into_iter().rev()),
                Piece::LeaveCase => printer.leave_case(),
                Piece::Term(term, wanted) => {
                    pending.extend(printer.part(term, wanted, shorten).into_iter().rev());
                }
            }
        }
        // A pattern names what its scope turned out to use, so it is written last.
        for (position, header) in headers {
            tokens[position] = Token::Text(printer.patterns.text(&header, is_whole));
        }
        Printed { tokens, is_whole, looked_ahead: printer.looked_ahead }
    }
}

/// How tightly a form holds together. It needs brackets where a higher level is wanted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// A `match`, which would take in the cases that follow it.
    Cases,
    /// It reaches as far to the right as it can, as `if` and `fun` do.
    Open,
    Or,
    And,
    Comparison,
    Cons,
    Sum,
    Product,
    Power,
    Application,
    Atom,
}

/// Work still to do. It is kept in a list, since terms can be deeper than the stack.
pub(super) enum Piece {
    Token(Token),
    Header(Header),
    Term(Term, Level),
    /// The scope of a binder begins. A parameter comes with its pattern.
    Enter(Name, Option<usize>),
    Leave,
    Case(super::cases::Case),
    LeaveCase,
}

pub(super) fn word(text: impl Into<String>) -> Piece {
    Piece::Token(Token::Text(text.into()))
}

pub(super) fn open(term: Term) -> Piece {
    Piece::Term(term, Level::Open)
}

pub(super) struct Printer<'a> {
    pub kernel: &'a Kernel,
    pub notation: &'a Notation,
    pub names: Names<'a>,
    pub patterns: Patterns,
    pub named: Option<&'a HashSet<Term>>,
    pub looked_ahead: usize,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        notation: &'a Notation,
        kernel: &'a Kernel,
        term: Term,
        outer: HashMap<usize, String>,
    ) -> Printer<'a> {
        let names = Names::avoiding(notation, kernel, term, outer);
        Printer {
            kernel,
            notation,
            names,
            patterns: Patterns::default(),
            named: None,
            looked_ahead: 0,
        }
    }

    /// `term`, in a place that wants this level.
    fn part(&mut self, term: Term, wanted: Level, shorten: Shorten) -> Vec<Piece> {
        if let Some(name) = self.field_name(term) {
            return vec![Piece::Token(Token::Open), word(name), Piece::Token(Token::Close)];
        }
        let mentioned = RefCell::new(Vec::new());
        let short = shorten(term, &|distance| {
            mentioned.borrow_mut().push(distance);
            self.names.at(distance)
        });
        mentioned.into_inner().into_iter().for_each(|distance| self.mention(distance));
        if let Some(text) = short {
            return vec![word(text)];
        }
        // An open form may end in a `match`, unless cases follow with no bracket between.
        let last = if wanted == Level::Open { Level::Open } else { Level::Cases };
        let (level, pieces) = self.data(term, last).unwrap_or_else(|| self.pieces(term, last));
        let bracket = |text| (level < wanted).then(|| word(text));
        (bracket("(").into_iter().chain([Piece::Token(Token::Open)]).chain(pieces))
            .chain([Piece::Token(Token::Close)].into_iter().chain(bracket(")")))
            .collect()
    }

    /// `last` is the level of the part that ends an open form.
    fn pieces(&mut self, term: Term, last: Level) -> (Level, Vec<Piece>) {
        use Level::{Application, Atom, Open, Power, Product, Sum};
        let (at, notation) = (Piece::Term, self.notation);
        match (self.kernel.op(term), self.kernel.parts(term)) {
            (Op::Var(sort, text), _) => (Atom, vec![word(notation.variable(*sort, text))]),
            (Op::Bound(_, distance), _) => {
                self.mention(*distance);
                (Atom, vec![word(self.names.at(*distance))])
            }
            (Op::Numeral(value) | Op::Literal(value), _) => (Atom, vec![word(value.to_string())]),
            (Op::Add, &[i, j]) => (Sum, infix(at(i, Sum), " + ", at(j, Product))),
            (Op::Sub, &[i, j]) => (Sum, infix(at(i, Sum), " - ", at(j, Product))),
            (Op::Mul, &[i, j]) => (Product, infix(at(i, Product), "*", at(j, Power))),
            (Op::Div, &[i, j]) => (Product, infix(at(i, Product), "/", at(j, Power))),
            (Op::Mod, &[i, j]) => (Product, infix(at(i, Product), "%", at(j, Power))),
            (Op::Pow, &[i, j]) => (Power, infix(at(i, Atom), "^", at(j, Power))),
            (Op::Min, parts) => (Atom, list("min(", parts, ")")),
            (Op::Max, parts) => (Atom, list("max(", parts, ")")),
            (Op::Log2, parts) => (Atom, list("log2(", parts, ")")),
            (Op::Call(symbol), parts) => (
                Atom,
                list(&format!("{}(", notation.symbol(self.kernel.name(*symbol))), parts, ")"),
            ),
            (Op::If, &[i, j, yes, no]) => (Open, choice("if ", self.test(i, j), yes, at(no, last))),
            (Op::Nat, &[low, high]) if low == high => (Atom, list("Nat[", &[low], "]")),
            (Op::Nat, parts) => (Atom, list("Nat[", parts, "]")),
            (Op::Le | Op::Subtype, &[i, j]) if i == j => (Open, list("defined(", &[i], ")")),
            (Op::Le, &[i, j]) => (Open, self.inequality(i, j)),
            (Op::Eq, &[i, j]) => (Open, comparison(i, " = ", j)),
            (Op::Subtype, &[lower, upper]) => (Open, comparison(lower, " <: ", upper)),
            (Op::App, &[t, u]) => (Application, infix(at(t, Application), " ", at(u, Atom))),
            (Op::Succ, &[t]) => (Application, vec![word("succ "), at(t, Atom)]),
            (Op::Pred, &[t]) => (Application, vec![word("pred "), at(t, Atom)]),
            (Op::Ifz, &[t, yes, no]) => (Open, choice("ifz ", vec![open(t)], yes, at(no, last))),
            (Op::Lam, _) => (Open, self.function(term, last)),
            _ => self.binder(term, last),
        }
    }

    /// `fun x y -> t`, for a run of `λ`s.
    fn function(&mut self, mut term: Term, last: Level) -> Vec<Piece> {
        let mut parameters = Vec::new();
        while let (Op::Lam, &[body]) = (self.kernel.op(term), self.kernel.parts(term)) {
            let name = self.names.fresh(suggested_name(self.kernel, term));
            let parameter = self.patterns.parameter(name.text());
            self.enter(name, Some(parameter));
            parameters.push(parameter);
            term = body;
        }
        let leave = std::iter::repeat_with(|| Piece::Leave).take(parameters.len());
        let header = Piece::Header(Header::Parameters("fun", parameters));
        [header, word(" -> "), Piece::Term(term, last)].into_iter().chain(leave).collect()
    }

    fn binder(&mut self, term: Term, last: Level) -> (Level, Vec<Piece>) {
        let name = self.names.fresh(suggested_name(self.kernel, term));
        let (a, parts) = (name.text(), self.kernel.parts(term));
        let (level, mut pieces, inside) = match (self.kernel.op(term), parts) {
            (Op::Fix, &[body]) => {
                (Level::Open, vec![word(format!("fix {a} -> "))], vec![Piece::Term(body, last)])
            }
            (Op::Sum, &[count, body]) => {
                (Level::Atom, list(&format!("sum({a} < "), &[count], ", "), list("", &[body], ")"))
            }
            (Op::Forest, &[start, trees, children]) => {
                let header = list(&format!("forest({a}, "), &[start, trees], ", ");
                (Level::Atom, header, list("", &[children], ")"))
            }
            (Op::Modal, &[count, domain, codomain]) => {
                let arrow = vec![open(domain), word(" -o "), open(codomain), word(")")];
                (Level::Atom, list(&format!("[{a} < "), &[count], "].("), arrow)
            }
            (op, _) => return (Level::Atom, list(&format!("{op:?}("), parts, ")")),
        };
        pieces.push(Piece::Enter(name, None));
        pieces.extend(inside);
        pieces.push(Piece::Leave);
        (level, pieces)
    }

    /// An `if` can only test `≤`, so `a = b` arrives as a distance of at most 0.
    fn test(&self, left: Term, right: Term) -> Vec<Piece> {
        match self.distance(left) {
            Some((a, b)) if is_numeral(self.kernel, right, 0) => comparison(a, " = ", b),
            _ => self.inequality(left, right),
        }
    }

    fn inequality(&self, left: Term, right: Term) -> Vec<Piece> {
        match (strictly_below(self.kernel, left), self.distance(right)) {
            (Some(index), _) => comparison(index, " < ", right),
            (_, Some((a, b))) if is_numeral(self.kernel, left, 1) => comparison(a, " != ", b),
            _ => comparison(left, " <= ", right),
        }
    }

    /// `a` and `b` of `(a - b) + (b - a)`.
    fn distance(&self, index: Term) -> Option<(Term, Term)> {
        let operands = |index, op| match self.kernel.parts(index) {
            &[left, right] if *self.kernel.op(index) == op => Some((left, right)),
            _ => None,
        };
        let (there, back) = operands(index, Op::Add)?;
        let (a, b) = operands(there, Op::Sub)?;
        (operands(back, Op::Sub)? == (b, a)).then_some((a, b))
    }
}

pub(super) fn infix(left: Piece, sign: &str, right: Piece) -> Vec<Piece> {
    vec![left, word(sign), right]
}

pub(super) fn list(before: &str, items: &[Term], after: &str) -> Vec<Piece> {
    let items = items.iter().flat_map(|&item| [word(", "), open(item)]).skip(1);
    [word(before)].into_iter().chain(items).chain([word(after)]).collect()
}

fn comparison(left: Term, sign: &str, right: Term) -> Vec<Piece> {
    infix(Piece::Term(left, Level::Cons), sign, Piece::Term(right, Level::Cons))
}

pub(super) fn choice(keyword: &str, test: Vec<Piece>, yes: Term, no: Piece) -> Vec<Piece> {
    let branches = [word(" then "), open(yes), word(" else "), no];
    [word(keyword)].into_iter().chain(test).chain(branches).collect()
}
