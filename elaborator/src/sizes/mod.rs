//! Sizes of data: `length`, `size`, `height`, `total`, `largest` and a few finer ones.
//!
//! The logic has one sort of index, so a size at a sort is an index function like any other. It is
//! defined by cases on the constructor, and proved total, when it is first asked for.

mod family;
mod names;
#[cfg(test)]
mod tests;
mod totality;

use std::cell::RefCell;

use dlpcf_export::data::{Sort, Types};
use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use self::family::Family;
pub(crate) use self::family::parts;
use self::names::constructor_names;
pub(crate) use self::names::parse_name;
use crate::prover::Theory;
use crate::workbench::{Constructors, Expr, Symbol, View, choice, define};

/// A way to measure a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Size {
    /// The elements of a list.
    Length,
    /// The constructors with fields, at any depth. Tuples do not count.
    Nodes,
    /// The longest chain of constructors with fields, through the sorts that are recursive with the
    /// value's own.
    Height,
    /// The sum of the numbers in it.
    Total,
    /// The greatest of the numbers in it, or 0.
    Largest,
    /// The constructors with fields that are off the path through the first fields of the value's own
    /// sort, or through the last. For a list, those in its elements.
    OffLeft,
    OffRight,
    /// The constructors in it, at any depth, that have the name at this position of
    /// [`constructor_names`].
    Count(usize),
}

impl Size {
    pub const ALL: [Size; 7] = [
        Size::Length,
        Size::Nodes,
        Size::Height,
        Size::Total,
        Size::Largest,
        Size::OffLeft,
        Size::OffRight,
    ];

    /// What a source calls it.
    pub fn name(self, types: &Types) -> String {
        let word = match self {
            Size::Count(at) => return format!("count_{}", constructor_names(types)[at]),
            Size::Length => "length",
            Size::Nodes => "size",
            Size::Height => "height",
            Size::Total => "total",
            Size::Largest => "largest",
            Size::OffLeft => "off_left",
            Size::OffRight => "off_right",
        };
        word.into()
    }

    /// Checks that it measures the values of `sort`. The error can follow the size's name.
    pub fn check(self, sort: &Sort, types: &Types) -> Result<(), String> {
        match (self, sort) {
            (Size::Length, Sort::List(_)) => Ok(()),
            (Size::Length, _) => Err(format!("measures a list, and this has type `{sort}`")),
            (_, Sort::Nat) => Err("measures data, and this is a number".into()),
            _ => Family::of(sort, types).map(drop),
        }
    }
}

/// A size, at the one sort that stands for all those with its equation.
type Key = (Size, Sort);

/// The sizes that one certification has defined so far.
pub(crate) struct Sizes<'t> {
    types: &'t Types,
    symbols: RefCell<FxHashMap<Key, Symbol>>,
    keys: RefCell<FxHashMap<Symbol, Key>>,
    /// The answers of [`Sizes::varying`].
    varying: RefCell<FxHashMap<Key, Option<Symbol>>>,
    groups: RefCell<Vec<Vec<Symbol>>>,
}

impl<'t> Sizes<'t> {
    pub fn new(types: &'t Types) -> Self {
        let (symbols, keys, varying, groups) = Default::default();
        Sizes { types, symbols, keys, varying, groups }
    }

    /// The total function of one argument that gives `size` at `sort`. The error is that of
    /// [`Size::check`].
    ///
    /// Sizes with one equation have one symbol: the `size` of a `nat list` is `length`.
    pub fn symbol(&self, size: Size, sort: &Sort) -> Result<Symbol, String> {
        size.check(sort, self.types)?;
        // The elements do not matter to `length`, and may be of a type that no other size measures.
        let sort = if size == Size::Length { &family::plain_list() } else { sort };
        let family = Family::of(sort, self.types)?;
        let mut pending = Vec::new();
        let symbol = self.declare(family.key(size, sort), &mut pending);
        let (v, mut equations) = (Expr::var("v"), Vec::new());
        while let Some((symbol, key)) = pending.pop() {
            equations.push((symbol, vec![v], self.body(&key, v, &family, &mut pending)));
        }
        define(&equations);
        let new = Vec::from_iter(equations.iter().map(|equation| equation.0));
        self.groups.borrow_mut().extend(totality::prove(&new));
        Ok(symbol)
    }

    /// Like [`Self::symbol`], unless the size is 0 for all values of `sort` or does not apply to it.
    pub fn varying(&self, size: Size, sort: &Sort) -> Option<Symbol> {
        let find = || {
            let varies =
                size == Size::Length || Family::of(sort, self.types).ok()?.counts(size, sort, sort);
            varies.then(|| self.symbol(size, sort).ok())?
        };
        *self.varying.borrow_mut().entry((size, sort.clone())).or_insert_with(find)
    }

    /// The count of each constructor that a value of `sort` may hold.
    pub fn counts(&self, sort: &Sort) -> Vec<Size> {
        let held = Family::of(sort, self.types).map(|family| family.constructors(sort));
        held.unwrap_or_default().into_iter().map(Size::Count).collect()
    }

    /// Whether a value of `sort` may hold another. So may one that is too intricate to tell.
    pub fn is_recursive(&self, sort: &Sort) -> bool {
        let Ok(family) = Family::of(sort, self.types) else { return true };
        let mut fields = self.types.constructors(sort).into_iter().flatten();
        fields.any(|field| family.counts(Size::Height, sort, &field))
    }

    /// The size that `symbol` is, and the sort that it was defined at.
    pub fn meaning(&self, symbol: Symbol) -> Option<Key> {
        self.keys.borrow().get(&symbol).cloned()
    }

    /// The size that a certificate would call `name`, if there is one.
    pub fn named(&self, name: &str) -> Option<Symbol> {
        let (size, sort) = parse_name(name, self.types)?;
        let sort = sort.or((size == Size::Length).then(family::plain_list))?;
        self.symbol(size, &names::on_numbers(&sort)).ok()
    }

    /// The symbols so far, in groups that call each other; callees first.
    pub fn groups(&self) -> Vec<Vec<Symbol>> {
        self.groups.borrow().clone()
    }

    /// Lets the prover unfold the sizes so far.
    pub fn teach(&self, theory: &mut Theory) {
        for &symbol in self.groups.borrow().iter().flatten() {
            // A type with no finite value cannot be declared, so each cycle of calls has a choice.
            let chooses = symbol.equation().is_some_and(|it| matches!(it.1.view(), View::If(..)));
            theory.make_transparent(symbol, chooses);
        }
    }

    /// The symbol of `key`. A new one joins those whose equations are `pending`.
    fn declare(&self, key: Key, pending: &mut Vec<(Symbol, Key)>) -> Symbol {
        *self.symbols.borrow_mut().entry(key).or_insert_with_key(|key| {
            let symbol = Symbol::declare(&names::name(key, self.types), 1);
            self.keys.borrow_mut().insert(symbol, key.clone());
            pending.push((symbol, key.clone()));
            symbol
        })
    }

    fn body(
        &self,
        (size, sort): &Key,
        v: Expr,
        family: &Family,
        pending: &mut Vec<(Symbol, Key)>,
    ) -> Expr {
        let constructors = Constructors::of(sort, self.types);
        let counts_itself = matches!(size, Size::Length | Size::Nodes | Size::Height)
            && !matches!(sort, Sort::Tuple(_));
        let mut arms = Vec::new();
        for (constructor, sorts) in self.types.constructors(sort).iter().enumerate() {
            let path = match size {
                Size::OffLeft => Some(sorts.iter().position(|field| field == sort)),
                Size::OffRight => Some(sorts.iter().rposition(|field| field == sort)),
                _ => None,
            };
            let size_at =
                |at| if path.is_none_or(|it| it == Some(at)) { *size } else { Size::Nodes };
            let fields = constructors.fields(constructor, v).into_iter().zip(sorts).enumerate();
            let measured =
                fields.filter(|(at, (_, field))| family.counts(size_at(*at), sort, field));
            let parts = measured.map(|(at, (field, sort))| match sort {
                Sort::Nat => field,
                _ => self.declare(family.key(size_at(at), sort), pending).of(&[field]),
            });
            let below = parts.reduce(|left, right| match size {
                Size::Height | Size::Largest => Expr::make(Op::Max, &[left, right]),
                Size::Length
                | Size::Nodes
                | Size::Total
                | Size::OffLeft
                | Size::OffRight
                | Size::Count(_) => left + right,
            });
            let counts = match size {
                Size::Count(at) => {
                    constructors.name(constructor) == constructor_names(self.types)[*at]
                }
                _ => counts_itself && !sorts.is_empty(),
            };
            arms.push(match (below, counts) {
                (Some(below), true) => below + 1,
                (Some(below), false) => below,
                (None, counts) => usize::from(counts).into(),
            });
        }
        // A program tests a truth value itself, and not its tag.
        choice(if *sort == Sort::Bool { v } else { constructors.tag(v) }, &arms)
    }
}
