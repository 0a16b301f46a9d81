//! The transitions of Krivine's machine, which evaluates an argument each time that it is used.

use super::{Closure, Frame, State};
use crate::syntax::Term;

impl<'a> State<'a> {
    /// One transition, or `None` if there is none.
    pub(super) fn step_by_name(&mut self, focus: Closure<'a>) -> Option<Closure<'a>> {
        match focus {
            Closure::Number(number) => self.stack.pop().and_then(|top| self.consume(number, top)),
            Closure::Code(term, env) => match self.source.term(term) {
                Term::Fix(..) => self.enter(focus, focus),
                Term::Lam(..) => match self.stack.pop()? {
                    Frame::Arg(argument) => self.enter(focus, argument),
                    _ => None,
                },
                _ => self.descend(term, env),
            },
        }
    }
}
