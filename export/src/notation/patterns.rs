//! Gives names to fields, by patterns.
//!
//! Under the case `h :: t` of a `match` on `v`, the term `head(v)` prints as `h`. In a program, a
//! parameter or a field is also taken apart where that needs no test: `fst p` turns `fun p` into
//! `fun (a, b)`. A field is defined wherever its value is and has no weight, so a name for it
//! changes nothing.

use std::collections::HashMap;
use std::sync::Arc;

use dlpcf_kernel::{Access, DataType, Op, Role, Sort, Term};

use super::names::Name;
use super::printer::Printer;
use super::vocabulary::{Kind, kind, operation};

/// One for each letter. The fields of a wider constructor are read by their numbers.
pub(super) const MOST_FIELDS: usize = 26;

/// A field of a field, and so on, gets no name past this depth.
const LONGEST_PATH: usize = 128;

/// A constructor, by its type and position, or nothing for a pair.
type Shape = Option<(Arc<DataType>, usize)>;

/// A value, whichever binders the term for it stands under.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// The variable of the binder at this depth. It is negative for one around the whole term.
    Bound(i128),
    Free(Term),
    /// Any other term, under this many binders.
    Term(Term, usize),
    /// A field of the place with this number.
    Field(usize, Shape, usize),
}

/// A name in a pattern, and how the value that it names is taken apart.
struct Pattern {
    name: String,
    is_used: bool,
    is_in_scope: bool,
    parts: Option<Parts>,
}

struct Parts {
    shape: Shape,
    /// The word for a constructor of a declared type.
    constructor: Option<String>,
    /// A pattern for each field.
    fields: Vec<usize>,
}

/// Text with patterns in it, which can be written only when their scopes have been.
pub(super) enum Header {
    /// `fun` or `let`, and what it binds.
    Parameters(&'static str, Vec<usize>),
    Case(usize),
}

/// The patterns of one text. Patterns and places go by their numbers.
#[derive(Default)]
pub(super) struct Patterns {
    all: Vec<Pattern>,
    places: HashMap<Place, usize>,
    /// For each binder around, its pattern if it is a parameter.
    binders: Vec<Option<usize>>,
    /// For each case around: its pattern, its place, and the pattern that the place had before.
    cases: Vec<(usize, Option<usize>, Option<usize>)>,
    /// The pattern of the innermost case on each place.
    matched: HashMap<usize, usize>,
}

impl Patterns {
    /// A pattern that is only a name so far.
    pub(super) fn parameter(&mut self, name: String) -> usize {
        self.all.push(Pattern { name, is_used: false, is_in_scope: true, parts: None });
        self.all.len() - 1
    }

    fn number(&mut self, place: Place) -> usize {
        let next = self.places.len();
        *self.places.entry(place).or_insert(next)
    }

    fn binder(&self, distance: usize) -> Option<usize> {
        self.binders.iter().rev().nth(distance).copied().flatten()
    }

    /// In a text that is not whole, a name whose scope was cut short counts as used.
    pub(super) fn text(&self, header: &Header, is_whole: bool) -> String {
        match header {
            Header::Case(pattern) => self.parts(*pattern, is_whole).unwrap_or_default(),
            Header::Parameters(keyword, patterns) => {
                let written = patterns.iter().map(|&at| match &self.all[at] {
                    Pattern { name, parts: None, .. } => format!(" {name}"),
                    _ => format!(" {}", self.atom(at, is_whole)),
                });
                std::iter::once(keyword.to_string()).chain(written).collect()
            }
        }
    }

    fn atom(&self, at: usize, is_whole: bool) -> String {
        let Pattern { name, is_used, is_in_scope, parts } = &self.all[at];
        let has_constructor = parts.as_ref().is_some_and(|parts| parts.constructor.is_some());
        match self.parts(at, is_whole) {
            Some(parts) if *is_used => format!("({parts} as {name})"),
            Some(parts) if has_constructor => format!("({parts})"),
            Some(parts) => parts,
            None if *is_used || *is_in_scope && !is_whole => name.clone(),
            None => "_".into(),
        }
    }

    fn parts(&self, at: usize, is_whole: bool) -> Option<String> {
        let Parts { shape, constructor, fields } = self.all[at].parts.as_ref()?;
        let fields = Vec::from_iter(fields.iter().map(|&field| self.atom(field, is_whole)));
        Some(match constructor {
            None if is_list(shape) => fields.join(" :: "),
            None => format!("({})", fields.join(", ")),
            Some(word) if fields.len() == 1 || fields.iter().all(|field| field == "_") => {
                format!("{word} {}", fields[0])
            }
            Some(word) => format!("{word} ({})", fields.join(", ")),
        })
    }
}

fn is_list(shape: &Shape) -> bool {
    shape.as_ref().is_some_and(|(coding, _)| kind(coding) == Kind::List)
}

fn arity(shape: &Shape) -> usize {
    shape.as_ref().map_or(2, |(coding, at)| coding.constructors()[*at].1)
}

/// The shape and the field that `op` reads.
fn projection(op: &Op) -> Option<(Shape, usize)> {
    match operation(op) {
        Op::Fst => Some((None, 0)),
        Op::Snd => Some((None, 1)),
        Op::Data(Access(coding, Role::Field(at, field))) => {
            Some((Some((coding.clone(), *at)), *field))
        }
        _ => None,
    }
}

impl Printer<'_> {
    pub(super) fn enter(&mut self, name: Name, parameter: Option<usize>) {
        self.names.enter(name);
        self.patterns.binders.push(parameter);
    }

    pub(super) fn leave(&mut self) {
        self.names.leave();
        if let Some(pattern) = self.patterns.binders.pop().flatten() {
            self.release(pattern);
        }
    }

    /// Notes that the text has the variable at this distance, so its pattern must name it.
    pub(super) fn mention(&mut self, distance: usize) {
        if let Some(pattern) = self.patterns.binder(distance) {
            self.patterns.all[pattern].is_used = true;
        }
    }

    /// Begins the case in which `value` has this constructor, and gives its pattern.
    pub(super) fn enter_case(&mut self, value: Term, coding: &Arc<DataType>, at: usize) -> usize {
        let place = self.locate(value).map(|(place, _)| place);
        let pattern = self.patterns.parameter(String::new());
        self.take_apart(pattern, Some((coding.clone(), at)));
        let before = place.and_then(|place| self.patterns.matched.insert(place, pattern));
        self.patterns.cases.push((pattern, place, before));
        pattern
    }

    pub(super) fn leave_case(&mut self) {
        let Some((pattern, place, before)) = self.patterns.cases.pop() else { return };
        self.release(pattern);
        match (place, before) {
            (Some(place), Some(before)) => self.patterns.matched.insert(place, before),
            (Some(place), None) => self.patterns.matched.remove(&place),
            (None, _) => None,
        };
    }

    /// The name that a pattern has for `term`, if that is a field.
    pub(super) fn field_name(&mut self, term: Term) -> Option<String> {
        projection(self.kernel.op(term))?;
        let pattern = self.locate(term)?.1?;
        let pattern = &mut self.patterns.all[pattern];
        pattern.is_used = true;
        Some(pattern.name.clone())
    }

    /// Whether `term` is a variable, or a field of one at some depth.
    pub(super) fn is_path(&mut self, term: Term) -> bool {
        self.path(term)
            .is_some_and(|it| matches!(self.kernel.op(it.0), Op::Var(..) | Op::Bound(..)))
    }

    /// The term that `term` is a field of, and the fields that lead there, last first.
    fn path(&mut self, mut term: Term) -> Option<(Term, Vec<(Shape, usize)>)> {
        let mut steps = Vec::new();
        while let Some(step) = projection(self.kernel.op(term)) {
            if steps.len() == LONGEST_PATH {
                return None;
            }
            self.looked_ahead += 1;
            steps.push(step);
            term = self.kernel.parts(term)[0];
        }
        Some((term, steps))
    }

    /// The place of `term`, and the pattern that stands for it if there can be one.
    fn locate(&mut self, term: Term) -> Option<(usize, Option<usize>)> {
        let (root, steps) = self.path(term)?;
        let depth = self.names.depth();
        let (place, mut pattern) = match *self.kernel.op(root) {
            Op::Bound(_, distance) => {
                (Place::Bound(depth as i128 - 1 - distance as i128), self.patterns.binder(distance))
            }
            Op::Var(..) => (Place::Free(root), None),
            _ => (Place::Term(root, depth), None),
        };
        let mut place = self.patterns.number(place);
        for (shape, field) in steps.into_iter().rev() {
            let is_only = shape.as_ref().is_none_or(|(coding, _)| coding.constructors().len() == 1);
            if let Some(whole) = pattern
                && self.patterns.all[whole].parts.is_none()
                && self.kernel.sort(term) == Sort::Program
                && is_only
                && arity(&shape) <= MOST_FIELDS
            {
                self.take_apart(whole, shape.clone());
            }
            let candidates = self.patterns.matched.get(&place).copied().into_iter().chain(pattern);
            let mut parts = candidates.filter_map(|whole| self.patterns.all[whole].parts.as_ref());
            pattern = parts.find(|parts| parts.shape == shape).map(|parts| parts.fields[field]);
            place = self.patterns.number(Place::Field(place, shape, field));
        }
        Some((place, pattern))
    }

    fn take_apart(&mut self, pattern: usize, shape: Shape) {
        let stems = match is_list(&shape) {
            true => vec!['h', 't'],
            false => ('a'..='z').take(arity(&shape)).collect(),
        };
        self.looked_ahead += stems.len();
        let declared = shape.as_ref().filter(|(coding, _)| kind(coding) == Kind::Declared);
        let constructor = declared.map(|(coding, at)| self.constructor(coding, *at));
        let names = self.names.take(&stems);
        let fields = names.into_iter().map(|name| self.patterns.parameter(name)).collect();
        self.patterns.all[pattern].parts = Some(Parts { shape, constructor, fields });
    }

    /// Ends the scope of a pattern's fields.
    fn release(&mut self, pattern: usize) {
        self.patterns.all[pattern].is_in_scope = false;
        let parts = self.patterns.all[pattern].parts.as_ref();
        for field in parts.map(|parts| parts.fields.clone()).unwrap_or_default() {
            self.names.release(&self.patterns.all[field].name);
            self.release(field);
        }
    }
}
