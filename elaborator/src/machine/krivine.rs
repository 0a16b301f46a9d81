//! The transitions of Krivine's machine, which evaluates an argument each time that it is used.

use super::{Closure, Frame, State};
use crate::syntax::Term;

/// One transition, or `None` if there is none.
pub(super) fn step<'a>(state: &mut State<'a>, focus: Closure<'a>) -> Option<Closure<'a>> {
    match focus {
        Closure::Number(number) => state.stack.pop().and_then(|top| state.consume(number, top)),
        Closure::Code(term, env) => match state.source.term(term) {
            Term::Fix(..) => state.enter(focus, focus),
            Term::Lam(..) => match state.stack.pop()? {
                Frame::Arg(argument) => state.enter(focus, argument),
                _ => None,
            },
            _ => state.descend(term, env),
        },
    }
}
