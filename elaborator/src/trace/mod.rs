//! Traces: each process of a run on the CEK machine, with its size and, if asked, its typing.

mod notation;
mod rules;
mod terms;
#[cfg(test)]
mod tests;
mod types;
mod walk;

use std::ops::ControlFlow;

use dlpcf_export::data::Datum;
use num_bigint::BigUint;

use self::notation::Notation;
use self::rules::Checker;
use self::walk::{Walk, describe};
use crate::error::{Error, ErrorKind, quote};
use crate::machine::{Evaluation, Machine, Run, Stopped, explain, numerals};
use crate::runs::replay;
use crate::simple::Source;
use crate::workbench::{Programs, session};

/// A trace keeps every binding, so that closures keep their names. This bounds their number.
const MAX_STEPS: u64 = 10_000_000;

/// A typed trace keeps a few judgements for each step.
const MAX_TYPED_STEPS: u64 = 100_000;

/// A state of the machine. The texts are for a reader, and are cut short if they are long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Process {
    /// The number of steps that led to it.
    pub step: u64,
    /// The name of the last of those steps.
    pub rule: Option<&'static str>,
    /// Whether that was a substitution step.
    pub substituted: bool,
    /// `⟨t; ξ⟩ ⋆ π`
    pub text: String,
    /// Each function in an environment has a name. These are the new ones, as `#1 = ⟨t; ξ⟩`.
    pub closures: Vec<String>,
    /// The measure that falls at each step but a substitution.
    pub size: BigUint,
    /// Present in a typed trace.
    pub typing: Option<Typing>,
}

/// The typing of a process, which has been checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Typing {
    /// The type of the process.
    pub ty: String,
    /// Its weight: that of the closure and that of the stack together.
    pub weight: u64,
    /// The type of the closure, which the stack accepts.
    pub closure_type: String,
    /// The weight of the closure.
    pub closure_weight: u64,
}

impl Source {
    /// Runs a definition on numbers, as [`Self::run`] does, and shows `visit` each process. There is
    /// no run if `visit` breaks off.
    pub fn trace(
        &self,
        name: &str,
        args: &[BigUint],
        fuel: u64,
        visit: impl FnMut(&Process) -> ControlFlow<()>,
    ) -> Result<Option<Run>, Error> {
        self.require_number(name)?;
        on_numbers(self.trace_data(name, &numerals(args), fuel, visit)?, name, fuel)
    }

    /// A [`Self::trace`] with a typing for each process. Types come from the whole run, so `visit`
    /// sees nothing of one that does not halt.
    pub fn trace_typed(
        &self,
        name: &str,
        args: &[BigUint],
        fuel: u64,
        visit: impl FnMut(&Process) -> ControlFlow<()> + Send,
    ) -> Result<Option<Run>, Error> {
        self.require_number(name)?;
        on_numbers(self.trace_data_typed(name, &numerals(args), fuel, visit)?, name, fuel)
    }

    /// A [`Self::trace`] of a definition on numbers and data.
    pub fn trace_data(
        &self,
        name: &str,
        args: &[Datum],
        fuel: u64,
        mut visit: impl FnMut(&Process) -> ControlFlow<()>,
    ) -> Result<Option<Evaluation>, Error> {
        self.follow(name, args, fuel.min(MAX_STEPS), |_, process| Ok(visit(&process)))
    }

    /// A [`Self::trace_typed`] of a definition on numbers and data.
    pub fn trace_data_typed(
        &self,
        name: &str,
        args: &[Datum],
        fuel: u64,
        mut visit: impl FnMut(&Process) -> ControlFlow<()> + Send,
    ) -> Result<Option<Evaluation>, Error> {
        let steps = self.evaluate(Machine::Cek, name, args, fuel)?.steps;
        if steps > MAX_TYPED_STEPS {
            let message = format!(
                "{} takes {steps} steps, and the limit for a typed trace is {MAX_TYPED_STEPS}",
                quote(name)
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        session(|| {
            let programs = Programs::new(self);
            replay(&programs, self.lookup(name)?, args, |replay| {
                let mut checker = Checker::new(&programs, replay)?;
                self.follow(name, args, fuel, |walk, process| {
                    Ok(visit(&Process { typing: Some(checker.process(walk)?), ..process }))
                })
            })
        })
    }

    fn follow<'a>(
        &'a self,
        name: &str,
        args: &[Datum],
        fuel: u64,
        mut visit: impl FnMut(&Walk<'a>, Process) -> Result<ControlFlow<()>, Error>,
    ) -> Result<Option<Evaluation>, Error> {
        let explained = |stopped| explain(stopped, name, fuel);
        let mut walk =
            Walk::new(self, self.runnable(name, args)?, args, fuel).map_err(explained)?;
        let mut notation = Notation::default();
        loop {
            let (text, closures) = notation.process(&walk);
            let (step, size, substituted) = (walk.steps(), walk.size(), walk.substituted());
            let rule = walk.last.map(|transition| describe(transition).0);
            let process = Process { step, rule, substituted, text, closures, size, typing: None };
            if visit(&walk, process)?.is_break() {
                return Ok(None);
            }
            if let Some(result) = walk.state.result() {
                return Evaluation::of(&walk.state, result).map(Some).map_err(explained);
            }
            if step < fuel { walk.step() } else { Err(Stopped::OutOfFuel) }.map_err(explained)?;
        }
    }
}

fn on_numbers(run: Option<Evaluation>, name: &str, fuel: u64) -> Result<Option<Run>, Error> {
    run.map(Evaluation::on_numbers).transpose().map_err(|stopped| explain(stopped, name, fuel))
}
