//! The transitions of the CEK machine, which evaluates an argument once, before the call.

use super::{Closure, Frame, State};
use crate::syntax::Term;

/// One transition, or `None` if there is none.
pub(crate) fn step<'a>(state: &mut State<'a>, focus: Closure<'a>) -> Option<Closure<'a>> {
    if let Closure::Code(term, env) = focus
        && !matches!(state.source.term(term), Term::Lam(..) | Term::Fix(..))
    {
        return state.descend(term, env);
    }
    match (state.stack.pop()?, focus) {
        (Frame::Arg(argument), _) => {
            state.stack.push(Frame::Fun(focus));
            Some(argument)
        }
        (Frame::Fun(function @ Closure::Code(term, _)), _)
            if matches!(state.source.term(term), Term::Fix(..)) =>
        {
            state.stack.push(Frame::Arg(focus));
            state.enter(function, function)
        }
        (Frame::Fun(function), _) => state.enter(function, focus),
        (frame, Closure::Number(number)) => state.consume(number, frame),
        (_, Closure::Code(..)) => None,
    }
}
