//! Bounds a search by the work that it does, so that its outcome is the same on every machine.

use std::cell::Cell;

use super::{Attempt, Stuck};

thread_local! {
    static LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

pub(crate) fn spend(units: usize) -> Attempt<()> {
    LEFT.set(LEFT.get().saturating_sub(units as u64));
    if is_spent() { Err(Stuck::Exhausted) } else { Ok(()) }
}

pub(crate) fn is_spent() -> bool {
    LEFT.get() == 0
}

/// Runs `task` with at most `units` of what is left.
pub(crate) fn within<T>(units: u64, task: impl FnOnce() -> T) -> T {
    let granted = units.min(LEFT.get());
    let reserved = LEFT.replace(granted) - granted;
    let outcome = task();
    LEFT.set(LEFT.get() + reserved);
    outcome
}

/// Runs `task` with a part of what is left, so that later attempts still have some.
pub(crate) fn share<T>(divisor: u64, task: impl FnOnce() -> T) -> T {
    within(LEFT.get() / divisor, task)
}

/// Runs `task`, whose work is in proportion to its input, outside any budget.
pub(crate) fn exempt<T>(task: impl FnOnce() -> T) -> T {
    let left = LEFT.replace(u64::MAX);
    let outcome = task();
    LEFT.set(left);
    outcome
}
