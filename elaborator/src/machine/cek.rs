//! The transitions of the CEK machine, which evaluates an argument once, before the call.

use super::{Closure, Frame, State};
use crate::syntax::Term;

impl<'a> State<'a> {
    /// One transition, or `None` if there is none.
    pub fn step_by_value(&mut self, focus: Closure<'a>) -> Option<Closure<'a>> {
        if let Closure::Code(term, env) = focus
            && !matches!(self.source.term(term), Term::Lam(..) | Term::Fix(..))
        {
            return self.descend(term, env);
        }
        match (self.stack.pop()?, focus) {
            (Frame::Arg(argument), _) => {
                self.stack.push(Frame::Fun(focus));
                Some(argument)
            }
            (Frame::Fun(function @ Closure::Code(term, _)), _)
                if matches!(self.source.term(term), Term::Fix(..)) =>
            {
                self.stack.push(Frame::Arg(focus));
                self.enter(function, function)
            }
            (Frame::Fun(function), _) => self.enter(function, focus),
            (frame, Closure::Number(number)) => self.consume(number, frame),
            (_, Closure::Code(..)) => None,
        }
    }
}
