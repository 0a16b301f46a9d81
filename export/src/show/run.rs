//! Finds the result and the weight of a short run of a certificate's program (spec, section 1).
//!
//! A page must be made without the elaborator, whose machines are for long runs and for traces.

use dlpcf_kernel::{Kernel, Op, Term};
use num_bigint::{BigInt, BigUint};

/// The frames that a run may hold. The fuel bounds its bindings.
const MAX_FRAMES: usize = 1_000_000;

pub(super) struct Run {
    pub value: BigUint,
    pub weight: u64,
}

/// The position of the innermost binding.
type Env = Option<usize>;

#[derive(Clone, Copy)]
enum Closure<'a> {
    /// A numeral and what has been added to it, so that no step copies a large number.
    Number(&'a BigUint, i64),
    Code(Term, Env),
}

enum Frame<'a> {
    Arg(Closure<'a>),
    Fun(Term, Env),
    Fork(Term, Term, Env),
    Add(i64),
}

/// Applies `program` to `inputs`, and lowers `fuel` by each step. Gives nothing past a limit.
pub(super) fn run(
    kernel: &Kernel,
    program: Term,
    inputs: &[BigUint],
    fuel: &mut u64,
) -> Option<Run> {
    use Closure::{Code, Number};
    let close = |term, env| match kernel.op(term) {
        Op::Literal(numeral) => Number(numeral, 0),
        _ => Code(term, env),
    };
    let is_zero = |numeral: &BigUint, added: i64| {
        i64::try_from(numeral).is_ok_and(|numeral| numeral == -added)
    };
    let mut stack: Vec<_> = inputs.iter().rev().map(|input| Frame::Arg(Number(input, 0))).collect();
    let (mut focus, mut bindings) = (close(program, None), Vec::<(Closure, Env)>::new());
    while stack.len() <= MAX_FRAMES {
        if let (Number(numeral, added), []) = (focus, &stack[..]) {
            let value = (BigInt::from(numeral.clone()) + added).try_into().ok()?;
            // Each substitution step has made one binding.
            return Some(Run { value, weight: bindings.len() as u64 });
        }
        *fuel = fuel.checked_sub(1)?;
        let (frame, next) = match focus {
            Code(term, env) if !matches!(kernel.op(term), Op::Lam | Op::Fix) => {
                match (kernel.op(term), kernel.parts(term)) {
                    (&Op::Bound(_, distance), _) => {
                        let at = std::iter::successors(env, |&at| bindings[at].1).nth(distance)?;
                        (None, bindings[at].0)
                    }
                    (Op::App, &[t, u]) => (Some(Frame::Arg(close(u, env))), close(t, env)),
                    (Op::Succ, &[t]) => (Some(Frame::Add(1)), close(t, env)),
                    (Op::Pred, &[t]) => (Some(Frame::Add(-1)), close(t, env)),
                    (Op::Ifz, &[t, u, s]) => (Some(Frame::Fork(u, s, env)), close(t, env)),
                    _ => return None,
                }
            }
            value => match (stack.pop()?, value) {
                (Frame::Arg(argument), Code(term, env)) => (Some(Frame::Fun(term, env)), argument),
                (Frame::Fun(term, env), _) => {
                    let unfolds = *kernel.op(term) == Op::Fix;
                    bindings.push((if unfolds { Code(term, env) } else { value }, env));
                    let body = close(kernel.parts(term)[0], Some(bindings.len() - 1));
                    (unfolds.then_some(Frame::Arg(value)), body)
                }
                (Frame::Fork(zero, other, env), Number(numeral, added)) => {
                    (None, close(if is_zero(numeral, added) { zero } else { other }, env))
                }
                (Frame::Add(-1), Number(numeral, added)) if is_zero(numeral, added) => {
                    (None, value)
                }
                (Frame::Add(more), Number(numeral, added)) => (None, Number(numeral, added + more)),
                _ => return None,
            },
        };
        stack.extend(frame);
        focus = next;
    }
    None
}
