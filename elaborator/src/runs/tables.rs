//! Finite tables as indices.
//!
//! A table is a balanced tree of tests over pieces. A piece is a straight line, or a numeral that
//! has the entries as its digits. So a look-up takes logarithmic time, an irregular table
//! takes little more room than its digits, and a regular one takes almost none.

use dlpcf_export::data::Datum;
use num_bigint::{BigInt, BigUint, Sign};
use rustc_hash::FxHashMap;

use crate::prover::total_symbol;
use crate::workbench::{Expr, View, accepted, choice, with_kernel};

/// The variable of every table, which is also the one that numbers the rows of a block.
pub(super) fn key() -> Expr {
    Expr::var("r")
}

/// `table` at `position`.
pub(super) fn entry(table: Expr, position: Expr) -> Expr {
    table.at(&[key()], &[position])
}

/// How a table is cut into pieces.
struct Cut {
    /// The fewest entries that make a line.
    line: usize,
    /// The most entries in one numeral.
    packed: usize,
}

const COMPACT: Cut = Cut { line: 16, packed: 32 };
const LEGIBLE: Cut = Cut { line: 3, packed: 1 };

/// Entries with more bits than this are not packed, so that dividing stays cheap.
const PACKED_BITS: u64 = 64;

/// The tables so far, so that equal ones are the same term.
#[derive(Default)]
pub(super) struct Tables(FxHashMap<Vec<BigUint>, Expr>);

impl Tables {
    /// A total index over [`key`], with these values at 0, 1 and so on.
    pub fn of<T: Into<BigUint>>(&mut self, values: impl IntoIterator<Item = T>) -> Expr {
        let values = values.into_iter().map(Into::into).collect();
        *self.0.entry(values).or_insert_with_key(|values| match lookup(values, key(), &COMPACT) {
            line if straight(values) == values.len() => line,
            body => named("run.table", &[key()], body),
        })
    }
}

/// A total index that a person can read, with `values` at the points of a cube in lexical order.
pub(super) fn legible(name: &str, params: &[Expr], side: usize, values: &[Datum]) -> Expr {
    fn row(at: Expr, values: &[Datum]) -> Expr {
        let numbers: Option<Vec<_>> = values.iter().map(|it| it.number().cloned()).collect();
        let index = |value: &Datum| Expr(accepted(with_kernel(|kernel| value.to_index(kernel))));
        match numbers {
            Some(numbers) => lookup(&numbers, at, &LEGIBLE),
            None => choice(at, &values.iter().map(index).collect::<Vec<_>>()),
        }
    }
    fn cube(params: &[Expr], side: usize, values: &[Datum]) -> Expr {
        let [first, rest @ ..] = params else { return row(key(), values) };
        if rest.is_empty() {
            return row(*first, values);
        }
        let faces = values.chunks(values.len() / side).map(|face| cube(rest, side, face));
        choice(*first, &faces.collect::<Vec<_>>())
    }
    match cube(params, side, values) {
        body if matches!(body.view(), View::If(..)) => named(name, params, body),
        line => line,
    }
}

/// A call of a new symbol with this body, which the kernel knows to be total.
fn named(name: &str, params: &[Expr], body: Expr) -> Expr {
    total_symbol(name, params, &[], |_| body).of(params)
}

fn lookup(values: &[BigUint], at: Expr, cut: &Cut) -> Expr {
    let is_line = |first: usize| {
        let ahead = &values[first..values.len().min(first + cut.line)];
        straight(ahead) == cut.line
    };
    if straight(values) == values.len() {
        return line(values, 0, at);
    }
    let (mut pieces, mut first) = (Vec::new(), 0);
    while first < values.len() {
        let rest = &values[first..];
        let fits = |&n: &usize| rest[n].bits().max(rest[0].bits()) <= PACKED_BITS;
        let more = (1..rest.len().min(cut.packed)).take_while(|n| fits(n) && !is_line(first + n));
        let length = if is_line(first) { straight(rest) } else { 1 + more.count() };
        let piece = if straight(&rest[..length]) == length { line } else { packed };
        pieces.push((first, piece(&rest[..length], first, at)));
        first += length;
    }
    tree(&pieces, at)
}

/// Each piece comes with its first position.
fn tree(pieces: &[(usize, Expr)], at: Expr) -> Expr {
    match pieces.split_at(pieces.len() / 2) {
        ([], only) => only[0].1,
        (low, high) => match (tree(low, at), tree(high, at)) {
            (below, above) if below == above => below,
            (below, above) => at.when(high[0].0 - 1, below, above),
        },
    }
}

/// How many of the first values lie on a line.
fn straight(values: &[BigUint]) -> usize {
    let even = values.windows(3).take_while(|three| &three[0] + &three[2] == &three[1] * 2u8);
    values.len().min(2 + even.count())
}

/// The line through `values`, of which the first is at `first`.
fn line(values: &[BigUint], first: usize, at: Expr) -> Expr {
    let [start, next, ..] = values else {
        return values.first().cloned().unwrap_or_default().into();
    };
    let slope = BigInt::from(next.clone()) - BigInt::from(start.clone());
    let (sign, constant) = (BigInt::from(start.clone()) - &slope * first).into_parts();
    let (direction, slope) = slope.into_parts();
    let multiple = if slope == 1u8.into() { at } else { Expr::from(slope) * at };
    match (direction, sign) {
        (Sign::NoSign, _) => constant.into(),
        (Sign::Minus, _) => Expr::from(constant) - multiple,
        (Sign::Plus, Sign::NoSign) => multiple,
        (Sign::Plus, Sign::Plus) => multiple + constant,
        (Sign::Plus, Sign::Minus) => multiple - constant,
    }
}

/// The entries as the digits of one numeral, the first of them lowest.
fn packed(values: &[BigUint], first: usize, at: Expr) -> Expr {
    let least = values.iter().min().cloned().unwrap_or_default();
    let base = values.iter().map(|value| value - &least).max().unwrap_or_default() + 1u8;
    let digits = values.iter().rfold(BigUint::ZERO, |high, value| high * &base + value - &least);
    let (base, place) = (Expr::from(base), if first == 0 { at } else { at - first });
    let digit = Expr::from(digits) / base.power(place) % base;
    if least == BigUint::ZERO { digit } else { digit + least }
}
