//! Prints terms in the syntax of source files, so that a printed bound can be pasted into a claim.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Kernel, Op, Sort, Term};

/// Sharing lets a small term stand for an exponential tree, so printing stops at this length.
const MAX_BYTES: usize = 1 << 16;

/// It is not valid syntax, so that the start of a bound is never taken for the whole.
const CUT_MARK: &str = "... [cut short]";

/// How many numbers in a row are tried to make the name of a binder new.
const SHORT_SEARCH: usize = 16;

/// The words of the source language, which a bound variable must not be called.
const KEYWORDS: &str = "and assume claim costs decreases defined else fix forest fun if ifz import \
    in index lemma let log2 max min pred rec requires returns shows succ sum then";

/// The words that a printed program has, apart from its names.
const PROGRAM_WORDS: [&str; 7] = ["else", "fix", "fun", "ifz", "pred", "succ", "then"];

/// A name of a certificate, as a report prints it.
///
/// A name may hold `..` or end in a dot, and would then read as a range or as the end of a sentence.
/// Such a one is quoted, with its dots escaped: `n..max` prints as `"n\.\.max"`. No name has a `"` or a
/// `\`, so different names print differently.
pub fn name(name: &str) -> Cow<'_, str> {
    if name.contains("..") || name.ends_with('.') { quoted(name).into() } else { name.into() }
}

/// As [`name`], for what stands in a program's place: a theorem or a program variable. One that is
/// called `succ`, or like another word of programs, is quoted too.
pub fn program_name(text: &str) -> Cow<'_, str> {
    if PROGRAM_WORDS.contains(&text) { quoted(text).into() } else { name(text) }
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('.', "\\."))
}

/// Any term, on one line of ASCII. A function type reads `[a < I].(σ -o τ)`, and `⊑` reads `<:`.
///
/// A text of more than 64 KiB ends early, with `... [cut short]`. In a part that was taken from
/// under its binders, their variables read `?0`, `?1`, … from the innermost.
pub fn print(kernel: &Kernel, term: Term) -> String {
    print_under(kernel, term, &[])
}

/// As [`print()`], for a part that was taken from under binders with these names, outermost first.
pub fn print_under(kernel: &Kernel, term: Term, binders: &[&str]) -> String {
    print_counting(kernel, term, binders).0
}

/// Also gives the number of parts entered, which may be far more than a text that is cut short shows.
pub(crate) fn print_counting(kernel: &Kernel, term: Term, binders: &[&str]) -> (String, usize) {
    let outer = binders.iter().rev().map(|&name| name.to_owned()).enumerate().collect();
    let (mut text, mut parts) = (String::new(), 0);
    for token in Tokens::new(kernel, term, outer, &mut |_, _| None) {
        match token {
            Token::Text(_) if text.len() >= MAX_BYTES => return (text + CUT_MARK, parts),
            Token::Text(more) => text.push_str(&more),
            Token::Open => parts += 1,
            Token::Close => {}
        }
    }
    (text, parts)
}

/// A piece of the text of a term, or an end of one of its parts. Brackets lie outside the part.
pub(crate) enum Token {
    Text(String),
    Open,
    Close,
}

/// May give a text that stands for a part, knowing the names of the binders around it by distance.
pub(crate) type Shorten<'a> = &'a mut dyn FnMut(Term, &dyn Fn(usize) -> String) -> Option<String>;

/// The text of a term with its structure, for those who lay it out.
pub(crate) struct Tokens<'a> {
    printer: Printer<'a>,
    shorten: Shorten<'a>,
    pending: Vec<Piece>,
}

impl<'a> Tokens<'a> {
    /// `outer` names the variables that are bound around `term`, by distance.
    pub(crate) fn new(
        kernel: &'a Kernel,
        term: Term,
        outer: HashMap<usize, String>,
        shorten: Shorten<'a>,
    ) -> Tokens<'a> {
        let printer = Printer { kernel, names: Names::avoiding(kernel, term, outer) };
        Tokens { printer, shorten, pending: vec![open(term)] }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let Tokens { printer, shorten, pending } = self;
        loop {
            match pending.pop()? {
                Piece::Token(token) => return Some(token),
                Piece::Enter(name) => printer.names.enter(name),
                Piece::Leave => printer.names.leave(),
                Piece::Term(term, wanted) => {
                    if let Some(text) = shorten(term, &|distance| printer.names.at(distance)) {
                        return Some(Token::Text(text));
                    }
                    let (level, pieces) = printer.pieces(term);
                    pending.extend((level < wanted).then(|| word(")")));
                    pending.push(Piece::Token(Token::Close));
                    pending.extend(pieces.into_iter().rev());
                    pending.push(Piece::Token(Token::Open));
                    pending.extend((level < wanted).then(|| word("(")));
                }
            }
        }
    }
}

/// How tightly a form holds together. It needs brackets where a higher level is wanted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// It reaches as far to the right as it can, as `if` and `fun` do.
    Open,
    Sum,
    Product,
    Power,
    Application,
    Atom,
}

/// Work still to do. It is kept in a list, since terms can be deeper than the stack.
enum Piece {
    Token(Token),
    Term(Term, Level),
    Enter(Name),
    Leave,
}

fn word(text: impl Into<String>) -> Piece {
    Piece::Token(Token::Text(text.into()))
}

fn open(term: Term) -> Piece {
    Piece::Term(term, Level::Open)
}

/// A name for a bound variable: its stem, with a number after it unless that is 0.
struct Name {
    stem: String,
    number: usize,
}

impl Name {
    fn text(&self) -> String {
        if self.number == 0 { self.stem.clone() } else { format!("{}{}", self.stem, self.number) }
    }
}

/// The names of the binders around a part. Each differs from the others and from all free names.
struct Names {
    bound: Vec<Name>,
    /// The binders around the whole term, by distance.
    outer: HashMap<usize, String>,
    taken: HashSet<String>,
    /// For each stem, the numbers that the binders around have given it.
    numbers: HashMap<String, Vec<usize>>,
    /// Where a long search for a number goes on. It only grows, so all searches take linear time.
    spare: usize,
}

impl Names {
    fn avoiding(kernel: &Kernel, term: Term, outer: HashMap<usize, String>) -> Names {
        let free = kernel.free(term).iter().map(|&free| variable_name(kernel, free));
        let taken = free.map(String::from).chain(outer.values().cloned()).collect();
        Names { bound: Vec::new(), outer, taken, numbers: HashMap::new(), spare: 0 }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name) || KEYWORDS.split(' ').any(|keyword| keyword == name)
    }

    /// A variable in a source file has no dot in its name.
    fn fresh(&mut self, suggestion: String) -> Name {
        let stem = suggestion.replace('.', "_");
        let last = self.numbers.get(&stem).and_then(|numbers| numbers.last());
        let mut name = Name { number: last.map_or(0, |last| last + 1), stem };
        let first = name.number;
        while self.is_taken(&name.text()) {
            name.number += 1;
            if name.number > first + SHORT_SEARCH {
                self.spare = name.number.max(self.spare + 1);
                name.number = self.spare;
            }
        }
        name
    }

    fn enter(&mut self, name: Name) {
        self.taken.insert(name.text());
        self.numbers.entry(name.stem.clone()).or_default().push(name.number);
        self.bound.push(name);
    }

    fn leave(&mut self) {
        if let Some(name) = self.bound.pop() {
            self.taken.remove(&name.text());
            self.numbers.entry(name.stem).or_default().pop();
        }
    }

    fn at(&self, distance: usize) -> String {
        if let Some(name) = self.bound.iter().rev().nth(distance) {
            return name.text();
        }
        let beyond = distance - self.bound.len();
        self.outer.get(&beyond).cloned().unwrap_or_else(|| format!("?{beyond}"))
    }
}

/// The name of a variable, or nothing for any other term.
pub(crate) fn variable_name(kernel: &Kernel, variable: Term) -> &str {
    if let Op::Var(_, name) = kernel.op(variable) { name } else { "" }
}

/// The name that a binder's hint suggests, as a NAME of the certificate.
pub(crate) fn suggested_name(kernel: &Kernel, binder: Term) -> String {
    let hint = kernel.hint(binder).map_or("", |hint| variable_name(kernel, hint));
    match hint.trim_start_matches('#') {
        "" if kernel.sort(binder) == Sort::Program => "x".into(),
        "" => "a".into(),
        name => name.into(),
    }
}

fn is_numeral(kernel: &Kernel, index: Term, value: u8) -> bool {
    *kernel.op(index) == Op::Numeral(value.into())
}

/// `I`, if `I < J` abbreviates `left ≤ J`. For a numeral `I` it would abbreviate something else.
pub(crate) fn strictly_below(kernel: &Kernel, left: Term) -> Option<Term> {
    let (Op::Add, &[index, one]) = (kernel.op(left), kernel.parts(left)) else { return None };
    (is_numeral(kernel, one, 1) && !matches!(kernel.op(index), Op::Numeral(_))).then_some(index)
}

struct Printer<'k> {
    kernel: &'k Kernel,
    names: Names,
}

impl Printer<'_> {
    fn pieces(&mut self, term: Term) -> (Level, Vec<Piece>) {
        use Level::{Application, Atom, Open, Power, Product, Sum};
        let infix = |left, sign, right| vec![left, word(sign), right];
        let at = Piece::Term;
        match (self.kernel.op(term), self.kernel.parts(term)) {
            (Op::Var(Sort::Program, text), _) => (Atom, vec![word(program_name(text))]),
            (Op::Var(_, text), _) => (Atom, vec![word(name(text))]),
            (Op::Bound(_, distance), _) => (Atom, vec![word(self.names.at(*distance))]),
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
            (Op::Call(symbol), parts) => {
                (Atom, list(&format!("{}(", name(self.kernel.name(*symbol))), parts, ")"))
            }
            (Op::If, &[i, j, yes, no]) => (Open, choice("if ", self.test(i, j), yes, no)),
            (Op::Nat, &[low, high]) if low == high => (Atom, list("Nat[", &[low], "]")),
            (Op::Nat, parts) => (Atom, list("Nat[", parts, "]")),
            (Op::Le | Op::Subtype, &[i, j]) if i == j => (Open, list("defined(", &[i], ")")),
            (Op::Le, &[i, j]) => (Open, self.inequality(i, j)),
            (Op::Eq, &[i, j]) => (Open, comparison(i, " = ", j)),
            (Op::Subtype, &[lower, upper]) => (Open, comparison(lower, " <: ", upper)),
            (Op::App, &[t, u]) => (Application, infix(at(t, Application), " ", at(u, Atom))),
            (Op::Succ, &[t]) => (Application, vec![word("succ "), at(t, Atom)]),
            (Op::Pred, &[t]) => (Application, vec![word("pred "), at(t, Atom)]),
            (Op::Ifz, &[t, yes, no]) => (Open, choice("ifz ", vec![open(t)], yes, no)),
            (Op::Lam, _) => (Open, self.function(term)),
            _ => self.binder(term),
        }
    }

    /// `fun x y -> t`, for a run of `λ`s.
    fn function(&mut self, mut term: Term) -> Vec<Piece> {
        let (mut header, mut params) = (String::from("fun"), 0);
        while let (Op::Lam, &[body]) = (self.kernel.op(term), self.kernel.parts(term)) {
            let name = self.names.fresh(suggested_name(self.kernel, term));
            header.extend([" ", &name.text()]);
            self.names.enter(name);
            (term, params) = (body, params + 1);
        }
        let leave = std::iter::repeat_with(|| Piece::Leave).take(params);
        [word(header), word(" -> "), open(term)].into_iter().chain(leave).collect()
    }

    fn binder(&mut self, term: Term) -> (Level, Vec<Piece>) {
        let name = self.names.fresh(suggested_name(self.kernel, term));
        let (a, parts) = (name.text(), self.kernel.parts(term));
        let (level, mut pieces, inside) = match (self.kernel.op(term), parts) {
            (Op::Fix, &[body]) => {
                (Level::Open, vec![word(format!("fix {a} -> "))], vec![open(body)])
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
        pieces.push(Piece::Enter(name));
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

fn list(before: &str, items: &[Term], after: &str) -> Vec<Piece> {
    let items = items.iter().flat_map(|&item| [word(", "), open(item)]).skip(1);
    [word(before)].into_iter().chain(items).chain([word(after)]).collect()
}

fn comparison(left: Term, sign: &str, right: Term) -> Vec<Piece> {
    vec![Piece::Term(left, Level::Sum), word(sign), Piece::Term(right, Level::Sum)]
}

fn choice(keyword: &str, test: Vec<Piece>, yes: Term, no: Term) -> Vec<Piece> {
    let branches = [word(" then "), open(yes), word(" else "), open(no)];
    [word(keyword)].into_iter().chain(test).chain(branches).collect()
}
