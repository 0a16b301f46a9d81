//! Finds a call of a recurrence that needs itself, and so has no value.
//!
//! The call may come back with the same arguments, or with arguments that grow by the same steps
//! each round. For the second kind it is evaluated for all rounds at once, on values that are linear
//! in the number of the round. This only ever explains a refusal, so nothing checks it.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::workbench::{Expr, Symbol, View};

/// The most calls inside each other.
const MAX_DEPTH: usize = 300;

/// A growing loop is looked for among this many of the latest calls of one symbol.
const MAX_PERIOD: usize = 4;

/// The kernel's work for one operation on numbers, and the bits of a number that is followed.
const EVALUATION: u64 = 2_000;
const MAX_BITS: u64 = 256;

/// `start + step*round`
#[derive(Clone, PartialEq, Eq, Hash)]
struct Line {
    start: BigUint,
    step: BigUint,
}

impl Line {
    fn constant(start: BigUint) -> Line {
        Line { start, step: BigUint::ZERO }
    }

    fn is_constant(&self) -> bool {
        self.step == BigUint::ZERO
    }

    fn a_round_later(&self) -> Line {
        Line { start: &self.start + &self.step, step: self.step.clone() }
    }

    /// Whether `self <= other`, if that is the same in every round.
    fn at_most(&self, other: &Line) -> Option<bool> {
        match self.start <= other.start {
            true => (self.step <= other.step).then_some(true),
            false => (self.step >= other.step).then_some(false),
        }
    }
}

/// Nothing stands for a value that is not known.
type Value = Option<Line>;

type Call = (Symbol, Vec<Value>);

/// A call, and the one that it needs in the next round.
pub(super) struct Loop([Call; 2]);

impl fmt::Display for Loop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, next] = self.0.each_ref().map(|(symbol, args)| {
            let arg = |arg: &Value| arg.as_ref().map_or("_".into(), |it| it.start.to_string());
            format!("`{}({})`", symbol.name(), Vec::from_iter(args.iter().map(arg)).join(", "))
        });
        match first == next {
            true => write!(out, "{first} needs itself"),
            false => write!(out, "{first} needs {next}, and so on without end"),
        }
    }
}

/// The loop that leaves `term` with no value at `args`, if one is found. Each node that is
/// evaluated takes a unit of `fuel`.
pub(super) fn find(term: Expr, params: &[Expr], args: &[BigUint], fuel: &mut u64) -> Option<Loop> {
    let args = Vec::from_iter(args.iter().cloned().map(Line::constant).map(Some));
    Evaluator::new(fuel, true).term(term, params, &args).err()
}

struct Evaluator<'f> {
    fuel: &'f mut u64,
    /// The calls that wait for their values, outermost first.
    stack: Vec<Call>,
    done: FxHashMap<Call, Value>,
    /// Whether this evaluates one round, and may start an evaluation for all rounds.
    is_concrete: bool,
}

impl<'f> Evaluator<'f> {
    fn new(fuel: &'f mut u64, is_concrete: bool) -> Self {
        Evaluator { fuel, stack: Vec::new(), done: FxHashMap::default(), is_concrete }
    }

    fn term(&mut self, term: Expr, params: &[Expr], args: &[Value]) -> Result<Value, Loop> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return Ok(None) };
        *self.fuel = fuel;
        let parts = term.strict_parts().into_iter().map(|part| self.term(part, params, args));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match (term.view(), &parts[..]) {
            (View::Var, _) => {
                params.iter().position(|&it| it == term).and_then(|at| args[at].clone())
            }
            (View::Numeral, _) => term.numeral().map(Line::constant),
            (View::Call(symbol), _) => self.call((symbol, parts))?,
            (View::If(_, _, yes, no), [Some(left), Some(right)]) => match left.at_most(right) {
                Some(holds) => self.term(if holds { yes } else { no }, params, args)?,
                None => None,
            },
            (View::If(..) | View::Sum(_) | View::Forest, _) => None,
            _ => (parts.into_iter().collect::<Option<Vec<_>>>())
                .and_then(|parts| operation(term, &parts))
                .filter(|line| line.start.bits().max(line.step.bits()) <= MAX_BITS),
        })
    }

    fn call(&mut self, call: Call) -> Result<Value, Loop> {
        if let Some(value) = self.done.get(&call) {
            return Ok(value.clone());
        }
        if !call.0.is_total() {
            self.compare_with_callers(&call)?;
        }
        let equation = call.0.equation().filter(|_| self.stack.len() < MAX_DEPTH);
        let Some((params, body)) = equation else { return Ok(None) };
        self.stack.push(call.clone());
        let value = self.term(body, &params, &call.1)?;
        self.stack.pop();
        self.done.insert(call, value.clone());
        Ok(value)
    }

    /// An unknown argument decides no test. So a call that comes back with the known ones as they
    /// were, or as they are a round later, does so for ever.
    fn compare_with_callers(&mut self, call: &Call) -> Result<(), Loop> {
        let callers = || self.stack.iter().rev().filter(|caller| caller.0 == call.0);
        for caller in callers() {
            let later = caller.1.iter().map(|arg| arg.as_ref().map(Line::a_round_later));
            if caller == call || later.eq(call.1.iter().cloned()) {
                return Err(Loop([caller.clone(), call.clone()]));
            }
        }
        for caller in callers().take(if self.is_concrete { MAX_PERIOD } else { 0 }) {
            // What does not grow is left unknown, which does no harm if no test needs it.
            let through = |(old, new): (&Value, &Value)| {
                let (old, new) = (&old.as_ref()?.start, &new.as_ref()?.start);
                (old <= new).then(|| Line { start: old.clone(), step: new - old })
            };
            let lines = caller.1.iter().zip(&call.1).map(through).collect();
            Evaluator::new(self.fuel, false).call((call.0, lines))?;
        }
        Ok(())
    }
}

/// The operation at the head of `term`, where its value is a line again.
fn operation(term: Expr, parts: &[Line]) -> Value {
    if parts.iter().all(Line::is_constant) {
        let numerals = Vec::from_iter(parts.iter().map(|part| Expr::from(part.start.clone())));
        return Expr::make(term.op(), &numerals)
            .value(&[], &[], EVALUATION)
            .ok()
            .map(Line::constant);
    }
    let [left, right] = parts else { return None };
    match term.view() {
        View::Add(..) => {
            Some(Line { start: &left.start + &right.start, step: &left.step + &right.step })
        }
        View::Sub(..) if left.at_most(right) == Some(true) => Some(Line::constant(BigUint::ZERO)),
        View::Sub(..) if right.at_most(left) == Some(true) => {
            Some(Line { start: &left.start - &right.start, step: &left.step - &right.step })
        }
        View::Mul(..) if left.is_constant() || right.is_constant() => Some(Line {
            start: &left.start * &right.start,
            step: &left.start * &right.step + &left.step * &right.start,
        }),
        _ => None,
    }
}
