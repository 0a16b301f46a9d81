//! Finds the result and the weight of a short run of a certificate's program.

use dlpcf_kernel::{Kernel, Term};

use super::valuation::MOST_PARTS;
use crate::data::Datum;
use crate::machine::{Process, Strategy};

/// The frames, bindings and pairs that a run may hold.
const MAX_CELLS: usize = 4_000_000;

pub(super) struct Run {
    pub value: Datum,
    pub weight: u64,
}

/// Applies `program` to `inputs`, and lowers `fuel` by each step. Gives nothing past a limit.
pub(super) fn run(kernel: &Kernel, program: Term, inputs: &[Datum], fuel: &mut u64) -> Option<Run> {
    let mut process = Process::new(kernel, program, inputs, *fuel).ok()?;
    let result = process.run(Strategy::ByValue, MAX_CELLS);
    *fuel = fuel.saturating_sub(process.spent());
    Some(Run { value: process.heap.datum(result.ok()?, MOST_PARTS).ok()?, weight: process.weight })
}
