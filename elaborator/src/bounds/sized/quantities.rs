//! The numbers by which a value is measured: a size of it or of a part of a record, or itself.

use dlpcf_export::data::Sort;
use dlpcf_kernel::Role;

use super::Sizing;
use crate::sizes::Size;
use crate::workbench::{Constructors, Expr, View};

/// A number that is taken from a value which nothing is known of.
pub(super) struct Atom {
    /// A parameter, or a call.
    pub root: Expr,
    /// The fields that lead from the root to the part that is measured, outermost last.
    path: Vec<Expr>,
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Itself,
    Tag,
    Size(Size),
}

/// The value that `term` is a field or a part of.
pub(super) fn whole(term: Expr) -> Option<Expr> {
    matches!(term.view(), View::Fst(_) | View::Snd(_) | View::Data(Role::Field(..)))
        .then(|| term.parts()[0])
}

impl Sizing<'_> {
    /// The size that `term` takes of its argument, if it is one.
    pub(super) fn size_in(&self, term: Expr) -> Option<Size> {
        self.sizes.meaning(term.callee()?).map(|(size, _)| size)
    }

    pub(super) fn atom(&self, term: Expr) -> Atom {
        let (reading, mut root) = match self.size_in(term) {
            Some(size) => (Reading::Size(size), term.parts()[0]),
            None if term.view() == View::Data(Role::Tag) => (Reading::Tag, term.parts()[0]),
            None => (Reading::Itself, term),
        };
        let mut path = Vec::new();
        while let Some(outer) = whole(root) {
            path.insert(0, std::mem::replace(&mut root, outer));
        }
        Atom { root, path, reading }
    }

    /// The quantity of `value` that `atom` counts towards, if its root is a value of `sort`.
    pub(super) fn owner(&self, atom: &Atom, value: Expr, sort: &Sort) -> Option<Expr> {
        // Parts of records are measured one by one, and all else as a whole.
        let (mut base, mut part, mut spine) = ((value, sort.clone()), sort.clone(), true);
        let mut is_base = true;
        for step in &atom.path {
            let (constructor, field) = match step.view() {
                View::Data(Role::Field(constructor, field)) => (constructor, field),
                view => (0, usize::from(matches!(view, View::Snd(_)))),
            };
            is_base &= self.is_record(&part);
            part = self.types.constructors(&part).get(constructor)?.get(field)?.clone();
            if is_base {
                base = (Expr::make(step.op(), &[base.0]), part.clone());
            }
            spine &= part == base.1;
        }
        let size = match (atom.reading, &part) {
            (Reading::Itself, Sort::Nat) if is_base => return Some(base.0),
            (Reading::Itself, Sort::Nat) => Size::Total,
            (Reading::Itself, _) => return None,
            (Reading::Tag | Reading::Size(Size::Length), Sort::List(_)) if spine => Size::Length,
            (Reading::Tag | Reading::Size(Size::Length), _) => Size::Nodes,
            (Reading::Size(size), _) => size,
        };
        self.measure(size, base.0, &base.1)
    }

    /// `size(value)`, unless that is 0 for all values of the sort.
    pub(super) fn measure(&self, size: Size, value: Expr, sort: &Sort) -> Option<Expr> {
        Some(self.sizes.varying(size, sort)?.of(&[value]))
    }

    /// The height of the value that `feature` is the size of, if that differs.
    pub(super) fn height_for(&self, feature: Expr) -> Option<Expr> {
        let (_, sort) = self.sizes.meaning(feature.callee()?).filter(|it| it.0 == Size::Nodes)?;
        let branches = |fields: &Vec<Sort>| fields.iter().filter(|&it| *it == sort).count() > 1;
        self.types.constructors(&sort).iter().any(branches).then_some(())?;
        self.measure(Size::Height, feature.parts()[0], &sort)
    }

    /// What lies off each outer path of the value that `feature` is the size of.
    pub(super) fn sides_for(&self, feature: Expr) -> Vec<Expr> {
        let meaning = feature.callee().and_then(|symbol| self.sizes.meaning(symbol));
        let sides = match &meaning {
            Some((Size::Nodes, Sort::List(_))) => &[Size::OffRight][..],
            Some(_) if self.height_for(feature).is_some() => &[Size::OffRight, Size::OffLeft],
            _ => &[],
        };
        let measure = |&side: &Size| self.measure(side, feature.parts()[0], &meaning.as_ref()?.1);
        sides.iter().filter_map(measure).collect()
    }

    /// The parts of `value` that are no records, with their sorts.
    pub(super) fn components(&self, value: Expr, sort: &Sort) -> Vec<(Expr, Sort)> {
        if !self.is_record(sort) {
            return vec![(value, sort.clone())];
        }
        let sorts = self.types.constructors(sort).remove(0);
        let parts = Constructors::of(sort, self.types).fields(0, value).into_iter().zip(sorts);
        parts.flat_map(|(part, sort)| self.components(part, &sort)).collect()
    }

    /// Whether `sort` is a tuple, or a declared type that is one under another name.
    fn is_record(&self, sort: &Sort) -> bool {
        let is_single = || self.types.constructors(sort).len() == 1;
        matches!(sort, Sort::Tuple(_)) || (is_single() && !self.sizes.is_recursive(sort))
    }
}
