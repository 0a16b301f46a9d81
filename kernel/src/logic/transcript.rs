//! What proofs were asked and what they found, for showing them. No check reads any of it.

use crate::{Kernel, Result, Term};

/// Something that happened while a proof was checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A proof started, with the fact that it was given, if any, and its goals.
    Started(Option<Term>, Vec<Term>),
    /// An inference was accepted, and appended these facts.
    Inferred(Vec<Term>),
}

impl Kernel {
    /// Runs `task`, and gives the events of the proofs that it had checked, in order.
    pub fn transcribe(&mut self, task: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<Event>> {
        self.transcript = Some(Vec::new());
        let outcome = task(self);
        let events = self.transcript.take().unwrap_or_default();
        outcome.map(|()| events)
    }

    pub(super) fn note(
        &mut self,
        terms: &[Term],
        event: impl Fn(Vec<Term>) -> Event,
    ) -> Result<()> {
        let Some(transcript) = &mut self.transcript else { return Ok(()) };
        transcript.push(event(terms.to_vec()));
        self.meter.hold(64 + 8 * terms.len())
    }
}
