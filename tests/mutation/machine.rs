//! The CEK machine of section 1 of the spec, on the programs of a certificate as they are written.

use std::rc::Rc;

use num_bigint::BigUint;

use crate::data::operation;
use crate::meaning::{Meaning, Outcome, Stop};
use crate::tree::Tree;

#[derive(Clone)]
pub enum Value<'t> {
    Number(BigUint),
    Function(&'t Tree, Environment<'t>),
}

#[derive(Clone, Default)]
pub struct Environment<'t>(Option<Rc<(&'t str, Value<'t>, Environment<'t>)>>);

impl<'t> Environment<'t> {
    pub fn with(self, name: &'t Tree, value: Value<'t>) -> Environment<'t> {
        Environment(Some(Rc::new((name.text(), value, self))))
    }

    fn get(&self, wanted: &str) -> Option<Value<'t>> {
        let (name, value, rest) = &**self.0.as_ref()?;
        if *name == wanted { Some(value.clone()) } else { rest.get(wanted) }
    }
}

#[derive(Clone)]
pub enum Closure<'t> {
    Term(&'t Tree, Environment<'t>),
    Value(Value<'t>),
}

enum Frame<'t> {
    Arg(Closure<'t>),
    Fun(Value<'t>),
    Fork(&'t Tree, &'t Tree, Environment<'t>),
    Succ,
    Pred,
    Op(Operands<'t>),
}

/// An operator, the values of its first operands, and the terms of those that are still to run.
struct Operands<'t> {
    words: &'t [Tree],
    done: Vec<BigUint>,
    waiting: &'t [Tree],
    environment: Environment<'t>,
}

pub struct Run<'t> {
    pub value: Value<'t>,
    pub weight: u64,
    pub steps: u64,
}

/// Runs `start` applied to `args`. It is an error to take more substitution steps than `allowed`.
pub fn run<'t>(
    meaning: &Meaning<'t>,
    start: Closure<'t>,
    args: &[BigUint],
    allowed: &BigUint,
) -> Outcome<Run<'t>> {
    let argument = |n: &BigUint| Frame::Arg(Closure::Value(Value::Number(n.clone())));
    let stack = args.iter().rev().map(argument).collect();
    let (mut machine, mut closure) =
        (Machine { meaning, stack, weight: 0, steps: args.len() as u64 }, start);
    while BigUint::from(machine.weight) <= *allowed {
        meaning.spend()?;
        closure = match closure {
            Closure::Term(term, environment) => machine.enter(meaning.resolve(term), environment),
            Closure::Value(value) => match machine.stack.pop() {
                Some(frame) => machine.leave(value, frame),
                None => return Ok(Run { value, weight: machine.weight, steps: machine.steps }),
            },
        }?;
    }
    Err(Stop::False(format!("the run is heavier than {allowed}")))
}

fn stuck() -> Stop {
    Stop::False("the machine is stuck".into())
}

struct Machine<'m, 't> {
    meaning: &'m Meaning<'t>,
    stack: Vec<Frame<'t>>,
    weight: u64,
    steps: u64,
}

impl<'t> Machine<'_, 't> {
    fn enter(&mut self, term: &'t Tree, environment: Environment<'t>) -> Outcome<Closure<'t>> {
        if let Ok(number) = term.text().parse() {
            return Ok(Closure::Value(Value::Number(number)));
        }
        let (next, frames) = match term.split() {
            ("fun" | "fix", _) => return Ok(Closure::Value(Value::Function(term, environment))),
            ("app", [t, args @ ..]) => {
                let arg = |u| Frame::Arg(Closure::Term(u, environment.clone()));
                (t, args.iter().rev().map(arg).collect())
            }
            ("succ", [t]) => (t, vec![Frame::Succ]),
            ("pred", [t]) => (t, vec![Frame::Pred]),
            ("ifz", [t, u, s]) => (t, vec![Frame::Fork(u, s, environment.clone())]),
            ("", _) => {
                self.steps += 1;
                return environment.get(term.text()).map(Closure::Value).ok_or_else(stuck);
            }
            _ => {
                self.steps += 1;
                let (words, waiting) = operation(term);
                return self.operate(Operands { words, done: Vec::new(), waiting, environment });
            }
        };
        self.steps += frames.len() as u64;
        self.stack.extend(frames);
        Ok(Closure::Term(next, environment))
    }

    /// Starts on the next operand, or applies the operator if none is left.
    fn operate(&mut self, mut operands: Operands<'t>) -> Outcome<Closure<'t>> {
        let Some(next) = operands.waiting.split_off_first() else {
            let value = self.meaning.apply(operands.words, operands.done)?;
            return Ok(Closure::Value(Value::Number(value)));
        };
        let closure = Closure::Term(next, operands.environment.clone());
        self.stack.push(Frame::Op(operands));
        Ok(closure)
    }

    fn leave(&mut self, value: Value<'t>, frame: Frame<'t>) -> Outcome<Closure<'t>> {
        self.steps += 1;
        Ok(match (value, frame) {
            (value, Frame::Arg(argument)) => {
                self.stack.push(Frame::Fun(value));
                argument
            }
            (mut value, Frame::Fun(Value::Function(term, environment))) => {
                let (binder, [x, body]) = term.split() else { return Err(stuck()) };
                if binder == "fix" {
                    self.stack.push(Frame::Arg(Closure::Value(value)));
                    value = Value::Function(term, environment.clone());
                }
                self.weight += 1;
                Closure::Term(body, environment.with(x, value))
            }
            (Value::Number(n), Frame::Fork(u, s, environment)) => {
                Closure::Term(if n == BigUint::ZERO { u } else { s }, environment)
            }
            (Value::Number(n), Frame::Succ) => Closure::Value(Value::Number(n + 1u8)),
            (Value::Number(n), Frame::Pred) => {
                Closure::Value(Value::Number(n.max(1u8.into()) - 1u8))
            }
            (Value::Number(n), Frame::Op(mut operands)) => {
                operands.done.push(n);
                return self.operate(operands);
            }
            _ => return Err(stuck()),
        })
    }
}

/// `|t|`
pub fn size<'t>(meaning: &Meaning<'t>, term: &'t Tree) -> Outcome<u64> {
    meaning.spend()?;
    let (own, parts) = match meaning.resolve(term).split() {
        ("fun" | "fix", parts) => (2, &parts[1..]),
        ("app", parts) => (2 * (parts.len() as u64 - 1), parts),
        ("", _) => (2, &[][..]),
        _ => (2, operation(meaning.resolve(term)).1),
    };
    parts.iter().try_fold(own, |total, part| Ok(total + size(meaning, part)?))
}
