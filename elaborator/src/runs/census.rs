//! Numbers the uses of functions so that every share is an interval, and counts copies and weights.
//!
//! A function that is passed down `n` levels and used `n` times is in `n` types of about `n` uses
//! each. As intervals they take two numbers each, and that keeps a derivation linear in its runs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::record::{Bindings, Call, FunctionId, Record, RowId, ShareId, Value};
use crate::machine::Number;
use crate::simple::TypeId;
use crate::workbench::{abandon, internal};

/// A value, as its type sees it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Held {
    Number(Number),
    Uses(Uses),
}

impl Held {
    /// For a value whose simple type is `Nat`.
    pub fn number(self) -> Number {
        match self {
            Held::Number(number) => number,
            Held::Uses(_) => abandon(internal("a function was taken for a number")),
        }
    }

    /// For a value whose simple type is that of a function.
    pub fn uses(self) -> Uses {
        match self {
            Held::Uses(uses) => uses,
            Held::Number(_) => abandon(internal("a number was taken for a function")),
        }
    }
}

/// Consecutive uses of a function. All the uses at one simple type are numbered together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Uses {
    pub(super) function: FunctionId,
    pub(super) start: usize,
    pub(super) count: usize,
}

/// Some uses of a closure, and all that they take.
pub(super) struct Slice<'c> {
    pub uses: Uses,
    /// The rows of its body: for a `fix`, a forest in pre-order.
    pub copies: &'c [RowId],
    pub captured: Bindings<Held>,
}

/// What is counted of a row.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// The substitution steps that it pays for: those of the closures made in it, but not of those
    /// that it was given.
    pub weight: usize,
    /// For a body, its positions among the copies of its closure, with those of its descendants.
    subtree: Range<usize>,
    /// For a body, the use that it serves.
    pub serves: usize,
}

pub(super) struct Census<'s> {
    pub record: Record<'s>,
    /// For each share, its uses among those of its function.
    intervals: Vec<Range<usize>>,
    /// For each function, the number of its first use.
    firsts: Vec<usize>,
    /// For each function that is a closure, the rows of its body.
    copies: Vec<Vec<RowId>>,
    calls: FxHashMap<TypeId, Vec<Call>>,
    tallies: Vec<Tally>,
}

impl<'s> Census<'s> {
    pub fn new(record: Record<'s>) -> Self {
        let count = record.functions.len();
        let mut census = Census {
            intervals: vec![0..0; record.shares.len()],
            firsts: vec![0; count],
            copies: vec![Vec::new(); count],
            calls: FxHashMap::default(),
            tallies: vec![Tally::default(); record.rows.len()],
            record,
        };
        // The order of a function's uses depends on the order of the copies of what captured it.
        let mut calls = vec![Vec::new(); count];
        for id in (0..count).rev().map(FunctionId::new) {
            calls[id.position()] = census.order_uses(census.record.function(id).whole);
            if census.record.function(id).closure == id {
                census.order_copies(id, &calls);
            }
        }
        census.number(calls);
        census.weigh();
        census
    }

    /// The calls at the leaves of `whole`, from left to right.
    fn order_uses(&mut self, whole: ShareId) -> Vec<Call> {
        let (mut calls, mut pending) = (Vec::new(), vec![(whole, false)]);
        while let Some((id, finished)) = pending.pop() {
            let (share, interval) = (id.position(), &mut self.intervals[id.position()]);
            if finished {
                interval.end = calls.len();
            } else {
                interval.start = calls.len();
                calls.extend(self.record.shares[share].call);
                pending.push((id, true));
                pending.extend(self.record.shares[share].parts.iter().rev().map(|&id| (id, false)));
            }
        }
        calls
    }

    /// Lists the copies of a closure, and deals out to them what it captured.
    fn order_copies(&mut self, closure: FunctionId, calls: &[Vec<Call>]) {
        let served =
            |id: FunctionId| calls[id.position()].iter().rev().map(|call| (call.row, false));
        let (binder, mut copies) = (self.record.function(closure).binder, Vec::new());
        let mut pending: Vec<_> = served(closure).collect();
        while let Some((row, finished)) = pending.pop() {
            let subtree = &mut self.tallies[row.position()].subtree;
            if finished {
                subtree.end = copies.len();
                continue;
            }
            subtree.start = copies.len();
            copies.push(row);
            pending.push((row, true));
            if binder.recursive
                && let Value::Function(itself) = self.record.row(row).variables.get(binder.var)
            {
                pending.extend(served(self.record.owner(itself)));
            }
        }
        for (var, value) in self.record.function(closure).captured.0.clone() {
            for &row in &copies {
                if let (Value::Function(whole), Value::Function(part)) =
                    (value, self.record.row(row).variables.get(var))
                {
                    self.record.shares[whole.position()].parts.push(part);
                }
            }
        }
        self.copies[closure.position()] = copies;
    }

    /// Functions with the same code are kept together, which makes the tables regular.
    fn number(&mut self, calls: Vec<Vec<Call>>) {
        let mut functions: Vec<_> = (0..calls.len()).map(FunctionId::new).collect();
        functions.sort_by_key(|&id| self.record.function(id).binder.body);
        for id in functions {
            let all = self.calls.entry(self.record.function(id).node.ty).or_default();
            self.firsts[id.position()] = all.len();
            for &call in &calls[id.position()] {
                self.tallies[call.row.position()].serves = all.len();
                all.push(call);
            }
        }
    }

    fn weigh(&mut self) {
        for (position, row) in self.record.rows.iter().enumerate().rev() {
            let weights = row.block.sites().into_iter().zip(&row.slots).map(|(site, slot)| {
                match slot.value {
                    Value::Function(share) if site.node.is_function() => {
                        let copies = &self.copies[self.record.owner(share).position()];
                        copies.iter().map(|&copy| 1 + self.tally(copy).weight).sum()
                    }
                    _ if slot.inner.position() == position => 0,
                    _ => self.tally(slot.inner).weight,
                }
            });
            self.tallies[position].weight = weights.sum();
        }
    }

    pub fn tally(&self, row: RowId) -> &Tally {
        &self.tallies[row.position()]
    }

    /// The number of copies that a body stands for: itself, and in a `fix` its descendants.
    pub fn descent(&self, row: RowId) -> usize {
        self.tally(row).subtree.len()
    }

    pub fn held(&self, value: Value) -> Held {
        match value {
            Value::Number(number) => Held::Number(number),
            Value::Function(share) => {
                let (function, own) = (self.record.owner(share), &self.intervals[share.position()]);
                let start = self.firsts[function.position()] + own.start;
                Held::Uses(Uses { function, start, count: own.len() })
            }
        }
    }

    /// Every call at a simple type, by the number of its use.
    pub fn calls_at(&self, ty: TypeId) -> &[Call] {
        self.calls.get(&ty).map_or(&[], Vec::as_slice)
    }

    pub fn calls(&self, uses: Uses) -> &[Call] {
        &self.calls_at(self.record.function(uses.function).node.ty)[uses.start..][..uses.count]
    }

    pub fn slice(&self, uses: Uses) -> Slice<'_> {
        let closure = self.record.function(uses.function).closure;
        let subtree = |call: &Call| &self.tally(call.row).subtree;
        let copies = match self.calls(uses) {
            [] => &[],
            calls => {
                &self.copies[closure.position()]
                    [subtree(&calls[0]).start..subtree(&calls[calls.len() - 1]).end]
            }
        };
        let captured = self.record.function(closure).captured.map(|var, whole| {
            let part = |&row: &RowId| self.held(self.record.row(row).variables.get(var));
            match (copies.first().map(part), copies.last().map(part), self.held(whole)) {
                (Some(Held::Uses(first)), Some(Held::Uses(last)), _) => {
                    Held::Uses(Uses { count: last.start + last.count - first.start, ..first })
                }
                (.., Held::Uses(all)) => Held::Uses(Uses { count: 0, ..all }),
                (.., number @ Held::Number(_)) => number,
            }
        });
        Slice { uses, copies, captured }
    }
}
