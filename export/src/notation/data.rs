//! The forms that only version 2 has: operators, values, and the sugar of its programs.

use dlpcf_kernel::{Access, DataType, Kernel, Op, Relation, Role, Sort, Term};

use super::cases::tag_test;
use super::patterns::Header;
use super::printer::{Level, Piece, Printer, choice, infix, list, open, word};
use super::suggested_name;
use super::vocabulary::{Kind, kind, operation};

/// A longer list starts with this many elements and `::`, so no text looks further ahead.
const LONGEST_LIST: usize = 1024;

/// The parts that are searched for a sign that a test is a truth value.
const TRUTH_SEARCH: usize = 64;

/// The type and the position of the constructor that `term` applies.
fn constructed(kernel: &Kernel, term: Term) -> Option<(&DataType, usize)> {
    match operation(kernel.op(term)) {
        Op::Data(Access(coding, Role::Make(at))) => Some((coding, *at)),
        _ => None,
    }
}

/// For a value of a built-in type with two constructors, whether it has the second.
pub(super) fn is_second(kernel: &Kernel, term: Term, of: Kind) -> Option<bool> {
    constructed(kernel, term).filter(|it| kind(it.0) == of).map(|it| it.1 == 1)
}

/// The `λ` of an application that prints as `let`. One with more parameters stays a function.
fn let_binder(kernel: &Kernel, term: Term) -> Option<Term> {
    let (Op::App, &[function, _]) = (kernel.op(term), kernel.parts(term)) else { return None };
    let is_lam = |term| *kernel.op(term) == Op::Lam;
    (is_lam(function) && !is_lam(kernel.parts(function)[0])).then_some(function)
}

/// Whether the text of `term`, with data, takes in this `part`, which so never gets a name: the
/// tail of a list, the `λ` of a `let` or of a further parameter, or more cases of a `match`.
pub(crate) fn is_merged(kernel: &Kernel, term: Term, part: Term) -> bool {
    let is_cons = |term| is_second(kernel, term, Kind::List) == Some(true);
    let tested = |term| tag_test(kernel, term).map(|test| test.value);
    is_cons(term) && is_cons(part) && kernel.parts(term)[1] == part
        || let_binder(kernel, term) == Some(part)
        || [term, part].iter().all(|&it| *kernel.op(it) == Op::Lam)
        || tested(term).is_some_and(|value| tested(part) == Some(value))
}

impl Printer<'_> {
    /// `term`, if it has one of these forms. `last` is the level of the part that ends an open one.
    pub(super) fn data(&mut self, term: Term, last: Level) -> Option<(Level, Vec<Piece>)> {
        use Level::{Application, Atom, Comparison, Cons, Power, Product, Sum};
        if !self.notation.has_data() {
            return None;
        }
        if let Some(cases) = self.cases(term) {
            return Some((Level::Cases, cases));
        }
        let (kernel, at) = (self.kernel, Piece::Term);
        let (op, is_program) = (operation(kernel.op(term)), kernel.sort(term) == Sort::Program);
        let applied = |name, t, u| vec![word(name), at(t, Atom), word(" "), at(u, Atom)];
        Some(match (op, kernel.parts(term)) {
            (Op::Pair, parts) => (Atom, items("(", parts, ", ", ")")),
            (Op::Data(Access(coding, Role::Make(at))), _) => self.value(term, coding, *at),
            (Op::Fst | Op::Snd | Op::Data(_), &[value]) if is_program => {
                // A program may well have a function called `head`.
                let is_name = |word: &str| ["head", "tail"].contains(&word) || self.is_name(word);
                let access = self.notation.access(op, &is_name)?;
                (Application, vec![word(access + " "), at(value, Atom)])
            }
            (Op::Fst | Op::Snd | Op::Data(_), parts) => {
                let is_symbol = |word: &str| kernel.symbol(word).is_some();
                (Atom, list(&(self.notation.access(op, &is_symbol)? + "("), parts, ")"))
            }
            _ if !is_program => return None,
            (Op::Add, &[t, u]) => (Sum, infix(at(t, Sum), " + ", at(u, Product))),
            (Op::Sub, &[t, u]) => (Sum, infix(at(t, Sum), " - ", at(u, Product))),
            (Op::Mul, &[t, u]) => (Product, infix(at(t, Product), " * ", at(u, Power))),
            (Op::Div, &[t, u]) => (Product, infix(at(t, Product), " / ", at(u, Power))),
            (Op::Mod, &[t, u]) => (Product, infix(at(t, Product), " % ", at(u, Power))),
            (Op::Min, &[t, u]) => (Application, applied("min ", t, u)),
            (Op::Max, &[t, u]) => (Application, applied("max ", t, u)),
            (Op::Compare(relation), &[t, u]) => {
                (Comparison, infix(at(t, Cons), sign(*relation), at(u, Cons)))
            }
            (Op::Ifz, &[test, no, yes]) if self.tests_truth(term, test) => {
                self.choice(test, yes, no, last)
            }
            (Op::App, &[_, value]) => {
                (Level::Open, self.local(let_binder(kernel, term)?, value, last))
            }
            _ => return None,
        })
    }

    /// Whether a variable in scope or a symbol is called `word`.
    pub(super) fn is_name(&self, word: &str) -> bool {
        self.names.has(word) || self.kernel.symbol(word).is_some()
    }

    /// The word for a constructor of `bool` or of a declared type.
    pub(super) fn constructor(&self, coding: &DataType, at: usize) -> String {
        let name = &coding.constructors()[at].0;
        match kind(coding) {
            Kind::Bool => name.clone(),
            _ => self.notation.constructor(coding.name(), name, &|word| self.is_name(word)),
        }
    }

    fn value(&mut self, term: Term, coding: &DataType, at: usize) -> (Level, Vec<Piece>) {
        let mut operand = match (kind(coding), self.kernel.parts(term)) {
            (Kind::List, _) => return self.elements(term),
            (Kind::Tuple, parts) => return (Level::Atom, items("(", parts, ", ", ")")),
            (_, []) => return (Level::Atom, vec![word(self.constructor(coding, at))]),
            (_, &[field]) => vec![Piece::Term(field, Level::Atom)],
            (_, fields) => items("(", fields, ", ", ")"),
        };
        operand.insert(0, word(self.constructor(coding, at) + " "));
        (Level::Application, operand)
    }

    /// `[a; b]`, or `a :: b :: rest`.
    fn elements(&mut self, mut rest: Term) -> (Level, Vec<Piece>) {
        let (kernel, mut elements) = (self.kernel, Vec::new());
        while is_second(kernel, rest, Kind::List) == Some(true) && elements.len() < LONGEST_LIST {
            elements.push(kernel.parts(rest)[0]);
            rest = kernel.parts(rest)[1];
            if self.named.is_some_and(|named| named.contains(&rest)) {
                break;
            }
        }
        self.looked_ahead += elements.len();
        if is_second(kernel, rest, Kind::List) == Some(false) {
            return (Level::Atom, items("[", &elements, "; ", "]"));
        }
        let elements = elements.iter().flat_map(|&it| [Piece::Term(it, Level::Sum), word(" :: ")]);
        (Level::Cons, elements.chain([Piece::Term(rest, Level::Cons)]).collect())
    }

    /// Whether the value that `term` tests against 0 is known to be a truth value, or has a result
    /// that plainly is. This only chooses between two texts with one meaning.
    pub(super) fn tests_truth(&mut self, term: Term, test: Term) -> bool {
        if self.notation.truths.contains(&term) {
            return true;
        }
        let (kernel, mut pending) = (self.kernel, std::collections::VecDeque::from([test]));
        for _ in 0..TRUTH_SEARCH {
            let Some(term) = pending.pop_front() else { break };
            self.looked_ahead += 1;
            match (kernel.op(term), kernel.parts(term)) {
                (Op::Compare(_), _) => return true,
                (Op::App | Op::Lam | Op::Fix, parts) => pending.push_back(parts[0]),
                (Op::Ifz | Op::If, [.., yes, no]) => pending.extend([yes, no]),
                (Op::Call(symbol), _) => pending.extend(kernel.equation(*symbol).map(|it| it.body)),
                _ if is_second(kernel, term, Kind::Bool).is_some() => return true,
                _ => {}
            }
        }
        false
    }

    /// `if test then yes else no`, or the connective that is short for it.
    fn choice(&mut self, test: Term, yes: Term, no: Term, last: Level) -> (Level, Vec<Piece>) {
        use Level::{And, Application, Atom, Comparison, Open, Or};
        let (kernel, at) = (self.kernel, Piece::Term);
        match [yes, no].map(|branch| is_second(kernel, branch, Kind::Bool)) {
            [Some(false), Some(true)] => (Application, vec![word("not "), at(test, Atom)]),
            [None, Some(false)] => (And, infix(at(test, Comparison), " && ", at(yes, And))),
            [Some(true), None] => (Or, infix(at(test, And), " || ", at(no, Or))),
            _ => (Open, choice("if ", vec![open(test)], yes, at(no, last))),
        }
    }

    /// `let x = value in body`
    fn local(&mut self, binder: Term, value: Term, last: Level) -> Vec<Piece> {
        let name = self.names.fresh(suggested_name(self.kernel, binder));
        let parameter = self.patterns.parameter(name.text());
        let header = Piece::Header(Header::Parameters("let", vec![parameter]));
        let (enter, body) = (Piece::Enter(name, Some(parameter)), self.kernel.parts(binder)[0]);
        let scope = [word(" in "), enter, Piece::Term(body, last), Piece::Leave];
        [header, word(" = "), open(value)].into_iter().chain(scope).collect()
    }
}

/// The parts of a tuple or a list. An open form would take in what follows, so it gets brackets.
fn items(before: &str, parts: &[Term], between: &str, after: &str) -> Vec<Piece> {
    let parts = parts.iter().flat_map(|&it| [word(between), Piece::Term(it, Level::Or)]).skip(1);
    [word(before)].into_iter().chain(parts).chain([word(after)]).collect()
}

fn sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => " < ",
        Relation::AtMost => " <= ",
        Relation::Equal => " = ",
        Relation::Unequal => " <> ",
        Relation::AtLeast => " >= ",
        Relation::Greater => " > ",
    }
}
