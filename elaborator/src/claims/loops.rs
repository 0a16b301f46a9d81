//! Finds a call of a recurrence that needs itself, and so has no value.
//!
//! The call may come back with the same arguments, or with arguments that grow by the same steps
//! each round. For the second kind it is evaluated for all rounds at once, on values that are linear
//! in the number of the round. Data is kept as its constructors, so no code is ever worked out.
//! This only ever explains a refusal, so nothing checks it.

use std::fmt;
use std::rc::Rc;

use dlpcf_export::data::{Datum, Node};
use dlpcf_kernel::{Access, Op, Role};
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

/// The most nodes of data that are followed.
const MAX_NODES: usize = 200;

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

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    Unknown,
    Number(Line),
    /// A pair or a constructor with its fields, and how many nodes that is as a tree.
    Data(Node, Rc<[Value]>, usize),
}

impl Value {
    fn constant(number: BigUint) -> Value {
        Value::Number(Line::constant(number))
    }

    fn of(datum: &Datum) -> Value {
        let Ok(value) = datum.fold(|node, fields| {
            Ok::<_, std::convert::Infallible>(match node {
                Node::Number(number) => Value::constant(number.clone()),
                _ => Value::built(node.clone(), fields),
            })
        });
        value
    }

    fn built(node: Node, fields: Vec<Value>) -> Value {
        let nodes = |field: &Value| if let Value::Data(.., nodes) = field { *nodes } else { 1 };
        match 1 + fields.iter().map(nodes).sum::<usize>() {
            nodes @ ..=MAX_NODES => Value::Data(node, fields.into(), nodes),
            _ => Value::Unknown,
        }
    }

    /// Truth values are tested as their codes, which are their positions.
    fn line(&self) -> Option<Line> {
        match self {
            Value::Number(line) => Some(line.clone()),
            Value::Data(Node::Make(coding, at), ..) if coding.name() == "bool" => {
                Some(Line::constant((*at).into()))
            }
            Value::Data(..) | Value::Unknown => None,
        }
    }

    /// What it is in the first round, if all of it is known.
    fn datum(&self) -> Option<Datum> {
        match self {
            Value::Unknown => None,
            Value::Number(line) => Some(line.start.clone().into()),
            Value::Data(node, fields, _) => Datum::new(
                node.clone(),
                &fields.iter().map(Value::datum).collect::<Option<Vec<_>>>()?,
            ),
        }
    }

    fn a_round_later(&self) -> Value {
        match self {
            Value::Unknown => Value::Unknown,
            Value::Number(line) => Value::Number(line.a_round_later()),
            Value::Data(node, fields, _) => {
                Value::built(node.clone(), fields.iter().map(Value::a_round_later).collect())
            }
        }
    }

    /// Whether it has the same value wherever `pattern` has a known one.
    fn fits(&self, pattern: &Value) -> bool {
        match (self, pattern) {
            (_, Value::Unknown) => true,
            (Value::Data(node, fields, _), Value::Data(same, patterns, _)) => {
                node == same && fields.iter().zip(&**patterns).all(|(field, it)| field.fits(it))
            }
            _ => self == pattern,
        }
    }

    /// The value that is `self` in the first round and `next` in the second. What does not grow
    /// steadily is left unknown, which does no harm if no test needs it.
    fn through(&self, next: &Value) -> Value {
        match (self, next) {
            (Value::Number(old), Value::Number(new)) if old.start <= new.start => {
                Value::Number(Line { start: old.start.clone(), step: &new.start - &old.start })
            }
            (Value::Data(node, old, _), Value::Data(same, new, _)) if node == same => {
                let fields = old.iter().zip(&**new).map(|(old, new)| old.through(new));
                Value::built(node.clone(), fields.collect())
            }
            _ => Value::Unknown,
        }
    }
}

type Call = (Symbol, Vec<Value>);

/// A call, and the one that it needs in the next round.
pub(super) struct Loop([Call; 2]);

impl fmt::Display for Loop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, next] = self.0.each_ref().map(|(symbol, args)| {
            let arg = |arg: &Value| arg.datum().map_or("_".into(), |it| it.to_string());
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
pub(super) fn find(term: Expr, params: &[Expr], args: &[Datum], fuel: &mut u64) -> Option<Loop> {
    let args = Vec::from_iter(args.iter().map(Value::of));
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
        let Some(fuel) = self.fuel.checked_sub(1) else { return Ok(Value::Unknown) };
        *self.fuel = fuel;
        let parts = term.strict_parts().into_iter().map(|part| self.term(part, params, args));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match (term.view(), &parts[..]) {
            (View::Var, _) => params
                .iter()
                .position(|&it| it == term)
                .map_or(Value::Unknown, |at| args[at].clone()),
            (View::Numeral, _) => term.numeral().map_or(Value::Unknown, Value::constant),
            (View::Call(symbol), _) => self.call((symbol, parts))?,
            (View::If(_, _, yes, no), [left, right]) => {
                match left.line().zip(right.line()).and_then(|(left, right)| left.at_most(&right)) {
                    Some(holds) => self.term(if holds { yes } else { no }, params, args)?,
                    None => Value::Unknown,
                }
            }
            (View::If(..) | View::Sum(_) | View::Forest, _) => Value::Unknown,
            _ if term.is_on_data() => on_data(term.op(), parts),
            _ => (parts.iter().map(Value::line).collect::<Option<Vec<_>>>())
                .and_then(|parts| operation(term, &parts))
                .filter(|line| line.start.bits().max(line.step.bits()) <= MAX_BITS)
                .map_or(Value::Unknown, Value::Number),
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
        let Some((params, body)) = equation else { return Ok(Value::Unknown) };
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
            let mut args = call.1.iter().zip(&caller.1);
            if caller == call || args.all(|(arg, before)| arg.fits(&before.a_round_later())) {
                return Err(Loop([caller.clone(), call.clone()]));
            }
        }
        for caller in callers().take(if self.is_concrete { MAX_PERIOD } else { 0 }) {
            let lines = caller.1.iter().zip(&call.1).map(|(old, new)| old.through(new)).collect();
            Evaluator::new(self.fuel, false).call((call.0, lines))?;
        }
        Ok(())
    }
}

/// An operation that makes data, or takes it apart.
fn on_data(op: Op, parts: Vec<Value>) -> Value {
    match (op, &parts[..]) {
        (Op::Pair, _) => Value::built(Node::Pair, parts),
        (Op::Data(Access(coding, Role::Make(at))), _) => {
            Value::built(Node::Make(coding, at), parts)
        }
        (Op::Fst, [Value::Data(Node::Pair, parts, _)]) => parts[0].clone(),
        (Op::Snd, [Value::Data(Node::Pair, parts, _)]) => parts[1].clone(),
        (Op::Data(Access(coding, role)), [Value::Data(Node::Make(own, at), fields, _)])
            if coding == *own =>
        {
            match role {
                Role::Tag => Value::constant((*at).into()),
                Role::Field(constructor, field) if constructor == *at => fields[field].clone(),
                Role::Field(..) | Role::Make(_) => Value::Unknown,
            }
        }
        _ => Value::Unknown,
    }
}

/// The operation at the head of `term`, where its value is a line again.
fn operation(term: Expr, parts: &[Line]) -> Option<Line> {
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
