//! Keeps printed terms short, and tracks which names still need their definition.
//!
//! A part that is too wide is printed as a name such as `$T1`, and defined once. So the text of a
//! shared term stays linear in its nodes, and nothing is left out. Variables that are bound around
//! the part are the name's parameters.

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use dlpcf_kernel::{Kernel, Op, Sort, Symbol, Term};

use super::words::{Line, sign};
use crate::notation::{Extent, Notation, Token, is_merged};

/// Characters of a program that [`start`] gives.
const START: usize = 48;

/// Characters that are read for that, since a pattern depends on what comes after it.
const START_READ: usize = 400;

/// What a name may stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Named {
    Part(Term),
    Symbol(Symbol),
}

struct Abbreviation {
    name: String,
    /// The distance and the name of each parameter, outermost first.
    params: Vec<(usize, String)>,
}

/// `name(params) = body`
pub(super) struct Definition {
    pub name: String,
    pub line: Line,
}

pub(super) struct Terms<'a> {
    notation: &'a Notation,
    /// The widest part of an index or a type that is printed in its place, in characters.
    widest: usize,
    widest_program: usize,
    widths: HashMap<Term, usize>,
    /// The bodies of equations that are printed whole, with no name for any part.
    whole: HashSet<Term>,
    loose: HashMap<Term, Rc<[usize]>>,
    abbreviations: HashMap<Term, Abbreviation>,
    /// The wide terms that have an abbreviation, or are sure to get one.
    named: HashSet<Term>,
    counts: HashMap<char, usize>,
    /// Each name met so far, with the section in which it was first met.
    met: HashMap<Named, usize>,
    due: VecDeque<Named>,
    section: usize,
    earlier: HashSet<Named>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(notation: &'a Notation, widest: usize, widest_program: usize) -> Terms<'a> {
        let (widths, whole, loose, abbreviations, named, counts, met, due, earlier) =
            Default::default();
        let section = 0;
        Terms {
            notation,
            widest,
            widest_program,
            widths,
            whole,
            loose,
            abbreviations,
            named,
            counts,
            met,
            due,
            section,
            earlier,
        }
    }

    /// From now on, parts of any sort get a name if they are wider than this.
    pub(super) fn narrow(&mut self, widest: usize) {
        (self.widest, self.widest_program) = (widest, widest);
        self.widths.clear();
    }

    /// Takes the parts that a `trial` has named to be named here too, before any is printed. So a
    /// list can end in the name of a tail that comes later.
    pub(super) fn foresee(&mut self, trial: Terms) {
        self.named.extend(trial.named);
    }

    /// The top of `term` is always spelled out, so this also gives the body of a definition.
    pub(super) fn tokens(&mut self, kernel: &Kernel, term: Term) -> Vec<Token> {
        let params = self.abbreviations.get(&term).into_iter().flat_map(|it| it.params.clone());
        let (outer, notation) = (params.collect(), self.notation);
        let is_whole = self.whole.remove(&term);
        let named = std::mem::take(&mut self.named);
        let mut shorten = |part, name_at: &dyn Fn(usize) -> String| {
            if part != term && !is_whole && self.is_wide(kernel, part) {
                return Some(self.abbreviate(kernel, part, name_at));
            }
            if let Op::Call(symbol) = *kernel.op(part) {
                self.meet(Named::Symbol(symbol));
            }
            None
        };
        let printed = notation.tokens(kernel, term, outer, &mut shorten, Extent::Named(&named));
        let newly_named = std::mem::replace(&mut self.named, named);
        self.named.extend(newly_named);
        printed.tokens
    }

    /// A name for a whole term, however narrow it is.
    pub(super) fn name(&mut self, kernel: &Kernel, term: Term) -> String {
        self.abbreviate(kernel, term, &|_| String::new())
    }

    /// A name that was printed and is not yet defined. Printing its definition may bring up more.
    pub(super) fn next_due(&mut self, kernel: &Kernel) -> Option<Definition> {
        Some(match self.due.pop_front()? {
            Named::Part(term) => {
                let Abbreviation { name, params } = &self.abbreviations[&term];
                let head = applied(name, params.iter().map(|(_, name)| name.clone()));
                Definition { name: name.clone(), line: sign(head).sign(" = ").term(term) }
            }
            Named::Symbol(symbol) => {
                let (name, equation) =
                    (self.notation.symbol(kernel.name(symbol)), kernel.equation(symbol)?);
                // A name for a part of a case would hide the names that the pattern gives.
                let (body, most) = (equation.body, Extent::Bytes(self.widest_program));
                if self.notation.has_data()
                    && self
                        .notation
                        .tokens(kernel, body, HashMap::new(), &mut |_, _| None, most)
                        .is_whole
                {
                    self.whole.insert(body);
                }
                let head = sign(format!("{name}(")).list(&equation.params).sign(")");
                Definition { name: name.into(), line: head.sign(" = ").term(equation.body) }
            }
        })
    }

    /// Ends a section. It tells whether that used a name which an earlier one defined.
    pub(super) fn end_section(&mut self) -> bool {
        self.section += 1;
        !std::mem::take(&mut self.earlier).is_empty()
    }

    fn meet(&mut self, named: Named) {
        match self.met.get(&named) {
            Some(&section) if section == self.section => {}
            Some(_) => drop(self.earlier.insert(named)),
            None => {
                self.met.insert(named, self.section);
                self.due.push_back(named);
            }
        }
    }

    fn abbreviate(
        &mut self,
        kernel: &Kernel,
        term: Term,
        name_at: &dyn Fn(usize) -> String,
    ) -> String {
        self.meet(Named::Part(term));
        if self.is_wide(kernel, term) {
            self.named.insert(term);
        }
        let loose = self.loose(kernel, term);
        let args = loose.iter().rev().map(|&distance| (distance, name_at(distance)));
        let args: Vec<_> = args.collect();
        let abbreviation = self.abbreviations.entry(term).or_insert_with(|| {
            let letter = match kernel.sort(term) {
                Sort::Program => 'P',
                Sort::Index => 'I',
                Sort::Type => 'T',
                _ => 'F',
            };
            let count = self.counts.entry(letter).and_modify(|count| *count += 1).or_insert(1);
            Abbreviation { name: format!("${letter}{count}"), params: args.clone() }
        });
        applied(&abbreviation.name, args.into_iter().map(|(_, name)| name))
    }

    fn is_wide(&mut self, kernel: &Kernel, term: Term) -> bool {
        let is_program = kernel.sort(term) == Sort::Program;
        self.width(kernel, term) > if is_program { self.widest_program } else { self.widest }
    }

    /// About the characters of `term`, with names for its wide parts.
    fn width(&mut self, kernel: &Kernel, term: Term) -> usize {
        if let Some(&known) = self.widths.get(&term) {
            return known;
        }
        let mut parts = kernel.parts(term);
        let mut width: usize = match kernel.op(term) {
            Op::Var(_, name) => name.len(),
            Op::Numeral(value) | Op::Literal(value) => {
                usize::try_from(value.bits() / 3 + 1).unwrap_or(usize::MAX)
            }
            Op::Call(symbol) => kernel.name(*symbol).len() + 2 * parts.len(),
            Op::Nat if parts[0] == parts[1] => {
                parts = &parts[..1];
                5
            }
            Op::Bound(..) | Op::Mul | Op::Div | Op::Mod | Op::Pow | Op::App => 2,
            Op::Add | Op::Sub | Op::Le | Op::Eq | Op::Subtype => 3,
            Op::If | Op::Ifz => 18,
            Op::Forest | Op::Modal => 14,
            Op::Pair | Op::Fst | Op::Snd | Op::Data(_) | Op::Operator(_) | Op::Compare(_) => 3,
            _ => 8,
        };
        for &part in parts {
            let is_merged = self.notation.has_data() && is_merged(kernel, term, part);
            width = width.saturating_add(match self.is_wide(kernel, part) && !is_merged {
                true => 4 + 3 * self.loose(kernel, part).len(),
                false => self.width(kernel, part),
            });
        }
        self.widths.insert(term, width);
        width
    }

    /// The distances of the variables of `term` that are bound around it, in order.
    fn loose(&mut self, kernel: &Kernel, term: Term) -> Rc<[usize]> {
        if let Some(known) = self.loose.get(&term) {
            return known.clone();
        }
        let op = kernel.op(term);
        let mut loose = if let Op::Bound(_, distance) = *op { vec![distance] } else { Vec::new() };
        for (position, &part) in kernel.parts(term).iter().enumerate() {
            let binders = usize::from(op.binds_from().is_some_and(|first| position >= first));
            loose.extend(self.loose(kernel, part).iter().filter_map(|it| it.checked_sub(binders)));
        }
        loose.sort_unstable();
        loose.dedup();
        self.loose.entry(term).or_insert(loose.into()).clone()
    }
}

/// The first words of a term.
pub(super) fn start(notation: &Notation, kernel: &Kernel, term: Term) -> String {
    let read = if notation.has_data() { START_READ } else { START + 1 };
    let printed =
        notation.tokens(kernel, term, HashMap::new(), &mut |_, _| None, Extent::Bytes(read));
    let mut text = String::new();
    for token in printed.tokens {
        if let Token::Text(more) = token {
            text.push_str(&more);
        }
        if text.len() > START {
            text.truncate(text[..START].rfind(' ').unwrap_or(START));
            return text + " ...";
        }
    }
    if printed.is_whole { text } else { text + " ..." }
}

fn applied(name: &str, args: impl Iterator<Item = String>) -> String {
    let args: Vec<_> = args.collect();
    if args.is_empty() { name.into() } else { format!("{name}({})", args.join(", ")) }
}
