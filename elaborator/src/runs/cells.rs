//! Tables whose entries are data.
//!
//! The code of a list is out of reach, and a table that spelt out each of its tails would be
//! quadratic. So the pairs of all the runs are numbered, each after its parts, and one symbol
//! rebuilds pair `k` from tables of those parts. The kernel evaluates it once for each pair.

use dlpcf_export::machine::Code;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::record::Record;
use super::tables::{Tables, key};
use crate::machine::{Heap, Number};
use crate::prover::total_symbol;
use crate::workbench::{Expr, Symbol};

/// A number, with any pair by its position.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Digits(BigUint),
    Cell(usize),
}

impl Item {
    fn cell(&self) -> Option<usize> {
        match *self {
            Item::Cell(position) => Some(position),
            Item::Digits(_) => None,
        }
    }
}

/// The pairs of some runs. Equal ones have one position, and no pair has position 0.
pub(super) struct Cells {
    positions: FxHashMap<Number, usize>,
    /// The pair at a position.
    symbol: Symbol,
}

/// A table with the digits of `items`. Where there is a pair the entry is never read, so it repeats
/// the last, which keeps the table regular.
fn digits(tables: &mut Tables, items: &[Item]) -> Expr {
    tables.of(items.iter().scan(BigUint::ZERO, |last, item| {
        if let Item::Digits(digits) = item {
            last.clone_from(digits);
        }
        Some(last.clone())
    }))
}

fn item(heap: &Heap, positions: &FxHashMap<Number, usize>, number: Number) -> Item {
    heap.digits(number).map_or_else(|| Item::Cell(positions[&number]), Item::Digits)
}

impl Cells {
    pub fn new(record: &Record, tables: &mut Tables) -> Cells {
        let (heap, mut positions) = (record.heap(), FxHashMap::default());
        let mut sides = [(); 2].map(|()| vec![Item::Digits(BigUint::ZERO)]);
        let mut distinct = FxHashMap::default();
        for whole in record.numbers().filter(|number| number.is_pair()) {
            let mut pending = vec![whole];
            while let Some(number) = pending.pop() {
                let Code::Pair(parts) = heap.code(number) else { continue };
                let is_new = |part: &&Number| part.is_pair() && !positions.contains_key(*part);
                if let Some(&part) = parts.iter().find(is_new) {
                    pending.extend([number, part]);
                    continue;
                }
                let parts = parts.map(|part| item(heap, &positions, part));
                let position = *distinct.entry(parts).or_insert_with_key(|parts| {
                    sides.iter_mut().zip(parts).for_each(|(side, it)| side.push(it.clone()));
                    sides[0].len() - 1
                });
                positions.insert(number, position);
            }
        }
        // A part that is no pair links to its own cell. So the test that tells the two apart is
        // also the reason why the recursion ends.
        let [first, second] = sides.map(|side| {
            let links = side.iter().enumerate().map(|(own, item)| item.cell().unwrap_or(own));
            (tables.of(links), digits(tables, &side))
        });
        let symbol = total_symbol("run.cell", &[key()], &[key()], |cell| {
            let part = |(link, digits)| key().when(link, digits, cell.of(&[link]));
            part(first).pair(part(second))
        });
        Cells { positions, symbol }
    }

    /// A total index over [`key`], with these values at 0, 1 and so on.
    pub fn table(&self, heap: &Heap, tables: &mut Tables, numbers: &[Number]) -> Expr {
        let items: Vec<_> = numbers.iter().map(|&it| item(heap, &self.positions, it)).collect();
        let link = tables.of(items.iter().map(|item| item.cell().unwrap_or(0)));
        let pair = self.symbol.of(&[link]);
        if numbers.iter().all(|number| number.is_pair()) {
            return pair;
        }
        link.when(0, digits(tables, &items), pair)
    }
}
