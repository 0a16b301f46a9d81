//! Values to try in a search for a counterexample.

use dlpcf_export::data::{Datum, Node, Sort, Types};
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

/// How many constructors with fields the values aim at. Each count below [`DENSE`] is also tried
/// with this many random draws, which finds most of the very small values.
const COUNTS: [usize; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64];
const DENSE: usize = 5;
const DRAWS: usize = 24;

/// The most nodes in a value, and the most parts in the sort of one of them. Even the least value
/// of a type may be exponential in the text of its declaration.
const MAX_NODES: usize = 1_000;
const MAX_PARTS: usize = 100;

/// How a constructor shares out those that are still to make among its fields.
#[derive(Clone, Copy)]
enum Shape {
    Last,
    First,
    Even,
    Random,
}

/// The numbers in a value, from left to right.
#[derive(Clone, Copy)]
enum Numbers {
    Zero,
    Rising,
    Falling,
    Random,
}

/// What makes one value smaller than another: a number is itself, and data counts its constructors
/// with fields and its greatest number.
pub(super) fn magnitude(value: &Datum) -> BigUint {
    let numbers = value.nodes().iter().filter_map(|node| match node {
        Node::Number(number) => Some(number),
        Node::Pair | Node::Make(..) => None,
    });
    let inner = value.nodes().iter().filter(|node| node.arity() > 0).count();
    numbers.max().cloned().unwrap_or_default() + inner
}

/// Distinct values of `sort`, by their [`magnitude`]. For `nat` they are `numbers`. For data they
/// are most of the smallest, and then the usual worst cases: sorted either way, lopsided or balanced.
pub(super) fn values(sort: &Sort, types: &Types, numbers: &[BigUint]) -> Vec<Datum> {
    if *sort == Sort::Nat {
        return numbers.iter().cloned().map(Datum::from).collect();
    }
    let (mut values, mut seen, mut random) = (Vec::new(), FxHashSet::default(), 0);
    for count in COUNTS {
        let shapes = [Shape::Last, Shape::First, Shape::Even, Shape::Random].into_iter();
        let orders = [Numbers::Zero, Numbers::Rising, Numbers::Falling, Numbers::Random];
        let plain = shapes.flat_map(|shape| orders.map(|numbers| (shape, numbers)));
        let draws = if count < DENSE { DRAWS } else { 0 };
        for (shape, numbers) in plain.chain(vec![(Shape::Random, Numbers::Random); draws]) {
            let random = &mut random;
            let mut grower = Grower { types, shape, numbers, count, random, placed: 0, nodes: 0 };
            values.extend(grower.grow(sort, count).filter(|value| seen.insert(value.clone())));
        }
    }
    values.sort_by_cached_key(magnitude);
    values
}

struct Grower<'g> {
    types: &'g Types,
    shape: Shape,
    numbers: Numbers,
    /// The constructors with fields that the whole value aims at.
    count: usize,
    random: &'g mut u64,
    /// The numbers so far, and the nodes.
    placed: usize,
    nodes: usize,
}

impl Grower<'_> {
    /// A number below `end`, by Knuth's linear congruential generator.
    fn draw(&mut self, end: usize) -> usize {
        *self.random =
            self.random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        usize::from((*self.random >> 48) as u16) % end
    }

    /// A value with about `count` constructors with fields.
    fn grow(&mut self, sort: &Sort, count: usize) -> Option<Datum> {
        self.nodes += 1;
        if self.nodes > MAX_NODES || crate::sizes::parts(sort) > MAX_PARTS {
            return None;
        }
        let mut constructors = self.types.constructors(sort);
        if constructors.is_empty() {
            return Some(self.number());
        }
        // First constructors alone build a finite value, so they serve where none is wanted.
        let fits = |&at: &usize| constructors[at].is_empty() == (count == 0);
        let fitting = Vec::from_iter((0..constructors.len()).filter(fits));
        let at = match (&fitting[..], self.shape) {
            ([], _) if count == 0 => 0,
            ([], _) => self.draw(constructors.len()),
            ([.., last], Shape::Last) => *last,
            ([first, ..], Shape::First) => *first,
            _ => fitting[self.draw(fitting.len())],
        };
        let sorts = constructors.swap_remove(at);
        let shares =
            self.shares(&sorts, count.saturating_sub(!matches!(sort, Sort::Tuple(_)) as _));
        let fields = sorts.iter().zip(shares).map(|(sort, share)| self.grow(sort, share));
        let fields: Vec<_> = fields.collect::<Option<_>>()?;
        let node = self.types.data_type(sort).map_or(Node::Pair, |coding| Node::Make(coding, at));
        Datum::new(node, &fields)
    }

    fn shares(&mut self, sorts: &[Sort], count: usize) -> Vec<usize> {
        let can_grow = |&at: &usize| !matches!(sorts[at], Sort::Nat | Sort::Bool);
        let takers = Vec::from_iter((0..sorts.len()).filter(can_grow));
        let mut shares = vec![0; sorts.len()];
        for turn in (0..count).filter(|_| !takers.is_empty()) {
            shares[takers[match self.shape {
                Shape::Last => takers.len() - 1,
                Shape::First => 0,
                Shape::Even => turn % takers.len(),
                Shape::Random => self.draw(takers.len()),
            }]] += 1;
        }
        shares
    }

    fn number(&mut self) -> Datum {
        self.placed += 1;
        let number = match self.numbers {
            Numbers::Zero => 0,
            Numbers::Rising => self.placed - 1,
            Numbers::Falling => self.count.saturating_sub(self.placed),
            Numbers::Random => self.draw(self.count + 3),
        };
        BigUint::from(number).into()
    }
}
