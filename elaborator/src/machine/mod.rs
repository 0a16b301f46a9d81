//! Runs a definition on numerals, and measures the run.

pub(crate) mod cek;
mod heap;
mod krivine;
mod number;
#[cfg(test)]
pub(crate) mod rewrite;
mod state;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

pub(crate) use self::heap::{Closure, Env};
pub(crate) use self::number::Number;
pub(crate) use self::state::{Frame, State};
use crate::error::{Error, ErrorKind, quote, wrong_arity};
use crate::simple::Source;
use crate::syntax::DefId;

/// Stack frames and reachable bindings that a run may hold at once.
const MAX_CELLS: usize = 10_000_000;

/// A way to evaluate programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// The CEK machine, which calls by value. Certificates are about this one.
    Cek,
    /// Krivine's machine, which calls by name.
    Krivine,
}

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
    /// It needs more steps than it was given.
    OutOfFuel,
    /// It needs more stack frames and bindings than it was given.
    OutOfMemory,
    /// The arguments do not fit the type of the program.
    Stuck,
}

impl Source {
    /// Applies the definition `name` to `args`, and runs that for at most `fuel` steps of the CEK machine.
    pub fn run(&self, name: &str, args: &[BigUint], fuel: u64) -> Result<Run, Error> {
        self.run_on(Machine::Cek, name, args, fuel)
    }

    /// Like [`Self::run`], on the machine of the caller's choice.
    pub fn run_on(
        &self,
        machine: Machine,
        name: &str,
        args: &[BigUint],
        fuel: u64,
    ) -> Result<Run, Error> {
        let def = self.runnable(name, args.len())?;
        let outcome = match machine {
            Machine::Cek => self.run_def(def, args, fuel),
            Machine::Krivine => {
                state::run(krivine::step, self, self.definition(def).term, args, fuel, MAX_CELLS)
            }
        };
        outcome.map_err(|stopped| explain(stopped, name, fuel))
    }

    /// Like [`Self::run`], for callers that expect many runs to stop early and need no message.
    pub(crate) fn run_def(&self, def: DefId, args: &[BigUint], fuel: u64) -> Result<Run, Stopped> {
        state::run(cek::step, self, self.definition(def).term, args, fuel, MAX_CELLS)
    }

    /// The definition `name`, which must make a number of `count` numbers.
    pub(crate) fn runnable(&self, name: &str, count: usize) -> Result<DefId, Error> {
        let def = self.lookup(name)?;
        match self.numerals_taken(def)? {
            arity if arity == count => Ok(def),
            arity => Err(Error::new(ErrorKind::Usage, wrong_arity(name, arity, count))),
        }
    }

    /// The arity of a definition, which must take numbers alone.
    pub(crate) fn numerals_taken(&self, def: DefId) -> Result<usize, Error> {
        self.arity(def).ok_or_else(|| {
            let (name, ty) =
                (quote(&self.definition(def).name), self.show_type(self.def_type(def)));
            Error::new(ErrorKind::Usage, format!("{name} cannot run on numerals: it has type {ty}"))
        })
    }
}

/// For the user, about a run of `program` with this much fuel.
pub(crate) fn explain(stopped: Stopped, program: &str, fuel: u64) -> Error {
    let (kind, what) = match stopped {
        Stopped::OutOfFuel => {
            (ErrorKind::Limit, format!("did not finish within the limit of {fuel} steps"))
        }
        Stopped::OutOfMemory => {
            let what = format!("passed the limit of {MAX_CELLS} stack frames and bindings");
            (ErrorKind::Limit, what)
        }
        Stopped::Stuck => (ErrorKind::Usage, "has the wrong number of arguments".into()),
    };
    Error::new(kind, format!("{} {what}", quote(program)))
}
