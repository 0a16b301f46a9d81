//! Runs a definition on numerals, and measures the run.

mod cek;
mod heap;
mod number;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::error::{Error, ErrorKind, counted, quote};
use crate::simple::Source;
use crate::syntax::DefId;

/// Stack frames and reachable bindings that a run may hold at once.
const MAX_CELLS: usize = 10_000_000;

/// What a finished run returned, and what it cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The numeral that the machine ended with.
    pub value: BigUint,
    /// The substitution steps: one for each β step and one for each unfolding of a `fix`.
    pub weight: u64,
    /// All steps of the machine.
    pub steps: u64,
}

/// Why a run has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stopped {
    OutOfFuel,
    OutOfMemory,
    /// The arguments do not fit the type of the definition.
    Stuck,
}

impl Source {
    /// Applies the definition `name` to `args`, and runs that for at most `fuel` steps of the CEK machine.
    pub fn run(&self, name: &str, args: &[BigUint], fuel: u64) -> Result<Run, Error> {
        let def = self.lookup(name)?;
        let name = quote(name);
        let misfit = || {
            let message = match self.arity(def) {
                Some(arity) => {
                    format!("{name} takes {}, not {}", counted(arity, "argument"), args.len())
                }
                None => format!(
                    "{name} cannot run on numerals: it has type {}",
                    self.show_type(self.def_type(def))
                ),
            };
            Error::new(ErrorKind::Usage, message)
        };
        if self.arity(def) != Some(args.len()) {
            return Err(misfit());
        }
        let limit = |message| Error::new(ErrorKind::Limit, message);
        self.run_def(def, args, fuel).map_err(|stopped| match stopped {
            Stopped::OutOfFuel => {
                limit(format!("{name} did not finish within the limit of {fuel} steps"))
            }
            Stopped::OutOfMemory => {
                limit(format!("{name} passed the limit of {MAX_CELLS} stack frames and bindings"))
            }
            Stopped::Stuck => misfit(),
        })
    }

    /// Like [`Self::run`], for callers that expect many runs to stop early and need no message.
    pub(crate) fn run_def(&self, def: DefId, args: &[BigUint], fuel: u64) -> Result<Run, Stopped> {
        cek::run(self, self.definition(def).term, args, fuel, MAX_CELLS)
    }
}
