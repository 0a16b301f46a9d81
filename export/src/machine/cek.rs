//! The transitions of the CEK machine, which evaluates an argument once, before the call.

use super::{Closure, Code, Frame, Node, State};

impl<'a, C: Code> State<'a, C> {
    /// One transition, or `None` if there is none.
    pub fn step_by_value(&mut self, focus: Closure<'a, C::Term>) -> Option<Closure<'a, C::Term>> {
        if let Closure::Code(term, env) = focus
            && !matches!(self.source.node(term)?, Node::Lam(..) | Node::Fix(..))
        {
            return self.descend(term, env);
        }
        match (self.stack.pop()?, focus) {
            (Frame::Arg(argument), _) => {
                self.stack.push(Frame::Fun(focus));
                Some(argument)
            }
            (Frame::Fun(function @ Closure::Code(term, _)), _)
                if matches!(self.source.node(term)?, Node::Fix(..)) =>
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
