//! Traces: each process of a run on the CEK machine, with its size and, if asked, its typing.

mod notation;
mod rules;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::ControlFlow;

use num_bigint::BigUint;

use self::notation::Notation;
use self::rules::Checker;
use self::walk::Walk;
use crate::error::{Error, ErrorKind, quote};
use crate::machine::{Run, Stopped, explain};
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
    /// Like [`Self::run`], but shows `visit` each process. There is no run if `visit` breaks off.
    pub fn trace(
        &self,
        name: &str,
        args: &[BigUint],
        fuel: u64,
        mut visit: impl FnMut(&Process) -> ControlFlow<()>,
    ) -> Result<Option<Run>, Error> {
        let walk = Walk::new(self, self.runnable(name, args.len())?, args);
        follow(walk, name, fuel.min(MAX_STEPS), |_, process| Ok(visit(&process)))
    }

    /// Like [`Self::trace`], with a typing for each process. Types come from the whole run, so
    /// `visit` sees nothing of one that does not halt.
    pub fn trace_typed(
        &self,
        name: &str,
        args: &[BigUint],
        fuel: u64,
        mut visit: impl FnMut(&Process) -> ControlFlow<()> + Send,
    ) -> Result<Option<Run>, Error> {
        let (def, steps) = (self.runnable(name, args.len())?, self.run(name, args, fuel)?.steps);
        if steps > MAX_TYPED_STEPS {
            let message = format!(
                "{} takes {steps} steps, and the limit for a typed trace is {MAX_TYPED_STEPS}",
                quote(name)
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        session(|| {
            let programs = Programs::new(self);
            replay(&programs, def, args, fuel, |replay, result| {
                let mut checker = Checker::new(&programs, replay, result);
                follow(Walk::new(self, def, args), name, fuel, |walk, process| {
                    Ok(visit(&Process { typing: Some(checker.process(walk)?), ..process }))
                })
            })
        })
    }
}

fn follow<'a>(
    mut walk: Walk<'a>,
    name: &str,
    fuel: u64,
    mut visit: impl FnMut(&Walk<'a>, Process) -> Result<ControlFlow<()>, Error>,
) -> Result<Option<Run>, Error> {
    let mut notation = Notation::default();
    loop {
        let (text, closures) = notation.process(&walk);
        let (step, size, substituted) = (walk.steps, walk.size(), walk.substituted());
        let rule = walk.last.map(|rule| rule.name());
        let process = Process { step, rule, substituted, text, closures, size, typing: None };
        if visit(&walk, process)?.is_break() {
            return Ok(None);
        }
        if let Some(run) = walk.finished() {
            return Ok(Some(run));
        }
        let stepped = if step < fuel { walk.step() } else { Err(Stopped::OutOfFuel) };
        stepped.map_err(|stopped| explain(stopped, name, fuel))?;
    }
}
