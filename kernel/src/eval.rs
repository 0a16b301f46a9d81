//! The value of an index and the truth of a fact (spec, sections 2 and 3).

use num_bigint::BigUint;

use crate::error::reject;
use crate::hashing::Map;
use crate::value::Cells;
use crate::{Error, Kernel, Op, Result, Sort, Symbol, Term, Value};

/// What one remembered value costs in memory, apart from its digits.
const ENTRY_BYTES: usize = 160;

impl Kernel {
    /// The value of an index, given the values of its variables.
    pub fn evaluate(&self, index: Term, values: &[(Term, BigUint)]) -> Result<BigUint> {
        self.check_whole(index)?;
        let values = numbers(values);
        self.meter.briefly(|| Evaluator::new(self).number(index, &mut Frame::new(&values, 0)))
    }

    /// The value of an index with no free variable, in which no pair is turned into its number;
    /// and the cells that the value refers to.
    pub fn evaluate_data(&self, index: Term) -> Result<(Value, Vec<[Value; 2]>)> {
        self.check_whole(index)?;
        let mut evaluator = Evaluator::new(self);
        let value = self.meter.briefly(|| evaluator.value(index, &mut Frame::new(&[], 0)))?;
        Ok((value, evaluator.cells.list))
    }

    /// Whether a fact is true, given the values of its variables.
    pub fn holds(&self, fact: Term, values: &[(Term, BigUint)]) -> Result<bool> {
        self.check_whole(fact)?;
        self.meter.briefly(|| Evaluator::new(self).holds(fact, &numbers(values)))
    }

    /// The parts of an index that must be defined for it to be.
    pub fn strict_parts(&self, index: Term) -> &[Term] {
        let parts = self.parts(index);
        match self.op(index) {
            Op::If => &parts[..2],
            op => &parts[..op.binds_from().unwrap_or(parts.len())],
        }
    }
}

fn numbers(values: &[(Term, BigUint)]) -> Vec<(Term, Value)> {
    values.iter().map(|(variable, number)| (*variable, Value::Number(number.clone()))).collect()
}

/// The values of the variables, and of the shared terms already evaluated under them.
struct Frame<'a> {
    free: &'a [(Term, Value)],
    /// Innermost last.
    bound: Vec<Value>,
    whole: Map<Term, Value>,
    /// Terms that mention a bound variable: these values last only as long as `bound` does.
    loose: Map<Term, Value>,
    /// How many terms and calls are waiting for the one in hand.
    depth: usize,
}

impl<'a> Frame<'a> {
    fn new(free: &'a [(Term, Value)], depth: usize) -> Frame<'a> {
        Frame { free, bound: Vec::new(), whole: Map::default(), loose: Map::default(), depth }
    }

    /// Runs `task` under one more binder.
    fn under<T>(&mut self, value: BigUint, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.loose);
        self.bound.push(Value::Number(value));
        let result = task(self);
        self.bound.pop();
        self.loose = outer;
        result
    }
}

pub(crate) struct Evaluator<'k> {
    kernel: &'k Kernel,
    /// `None` marks a call that has started and not yet returned.
    calls: Map<(Symbol, Vec<Value>), Option<Value>>,
    cells: Cells<'k>,
    /// The bytes that frames and waiting operands hold now, and the most that they have held.
    in_frames: usize,
    peak: usize,
}

impl<'k> Evaluator<'k> {
    pub fn new(kernel: &'k Kernel) -> Evaluator<'k> {
        let cells = Cells::new(&kernel.meter);
        Evaluator { kernel, calls: Map::default(), cells, in_frames: 0, peak: 0 }
    }

    pub fn holds(&mut self, fact: Term, values: &[(Term, Value)]) -> Result<bool> {
        let frame = &mut Frame::new(values, 0);
        self.in_frames = 0;
        match (self.kernel.op(fact), self.kernel.parts(fact)) {
            (Op::Le, &[left, right]) => self.at_most(left, right, frame),
            (Op::Eq, &[left, right]) => {
                let (left, right) = (self.value(left, frame)?, self.value(right, frame)?);
                self.cells.equal(&left, &right, 0)
            }
            (Op::Subtype, &[lower, upper]) => self.subtype(lower, upper, frame),
            _ => reject("only a fact is true or false", &[fact]),
        }
    }

    fn at_most(&mut self, left: Term, right: Term, frame: &mut Frame) -> Result<bool> {
        let (left, right) = (self.value(left, frame)?, self.value(right, frame)?);
        self.cells.at_most(&left, &right, frame.depth)
    }

    fn number(&mut self, index: Term, frame: &mut Frame) -> Result<BigUint> {
        let value = self.value(index, frame)?;
        Ok(self.cells.number(&value, frame.depth)?.into_owned())
    }

    /// Both types lie under the same binders, so one frame serves them.
    fn subtype(&mut self, lower: Term, upper: Term, frame: &mut Frame) -> Result<bool> {
        let (from, to) = (self.kernel.parts(lower), self.kernel.parts(upper));
        if !self.at_most(to[0], from[0], frame)? {
            return Ok(false);
        }
        if *self.kernel.op(lower) == Op::Nat {
            return self.at_most(from[1], to[1], frame);
        }
        let (count, mut copy) = (self.number(to[0], frame)?, BigUint::ZERO);
        let bytes = self.occupy(0, count.bits())?;
        frame.depth += 1;
        while copy < count {
            let arrow = frame.under(copy.clone(), |frame| {
                Ok(self.subtype(to[1], from[1], frame)? && self.subtype(from[2], to[2], frame)?)
            });
            if !arrow? {
                return Ok(false);
            }
            copy += 1u8;
        }
        (self.in_frames, frame.depth) = (self.in_frames - bytes, frame.depth - 1);
        Ok(true)
    }

    fn value(&mut self, index: Term, frame: &mut Frame) -> Result<Value> {
        let (node, meter) = (self.kernel.node(index), &self.kernel.meter);
        meter.depth(frame.depth)?;
        let known = match &node.op {
            _ if node.sort != Sort::Index => return reject("only an index has a value", &[index]),
            Op::Numeral(value) => Some(Value::Number(value.clone())),
            Op::Bound(_, distance) => frame.bound.iter().rev().nth(*distance).cloned(),
            Op::Var(..) => {
                meter.work(frame.free.len() / 8)?;
                frame.free.iter().find(|(name, _)| *name == index).map(|(_, value)| value.clone())
            }
            _ if node.loose == 0 => frame.whole.get(&index).cloned(),
            _ => frame.loose.get(&index).cloned(),
        };
        if let Some(value) = known {
            return meter.work(meter.number(value.bits())?).map(|()| value);
        }
        let (mut operands, mut bytes) = (Vec::new(), 0);
        frame.depth += 1;
        for &part in self.kernel.strict_parts(index) {
            // A `sum` or a `forest` counts, so it needs digits.
            let operand = match node.op.binds_from() {
                Some(_) => Value::Number(self.number(part, frame)?),
                None => self.value(part, frame)?,
            };
            bytes += self.occupy(0, operand.bits())?;
            operands.push(operand);
        }
        let value = self.compound(index, operands, frame)?;
        frame.depth -= 1;
        meter.work(4 + meter.number(value.bits())?)?;
        self.in_frames -= bytes;
        self.occupy(ENTRY_BYTES, value.bits())?;
        let memory = if node.loose == 0 { &mut frame.whole } else { &mut frame.loose };
        memory.insert(index, value.clone());
        Ok(value)
    }

    /// Counts `extra` bytes and two copies of a number of so many `bits` as held, and gives their size.
    fn occupy(&mut self, extra: usize, bits: u64) -> Result<usize> {
        let bytes = extra + 16 * self.kernel.meter.number(bits)?;
        self.in_frames += bytes;
        self.kernel.meter.hold(self.in_frames.saturating_sub(self.peak))?;
        self.peak = self.peak.max(self.in_frames);
        Ok(bytes)
    }

    fn compound(&mut self, index: Term, values: Vec<Value>, frame: &mut Frame) -> Result<Value> {
        let (op, parts) = (self.kernel.op(index), self.kernel.parts(index));
        match (op, &values[..]) {
            (Op::If, [left, right]) => {
                let holds = self.cells.at_most(left, right, frame.depth)?;
                self.value(parts[if holds { 2 } else { 3 }], frame)
            }
            (Op::Sum, [Value::Number(count)]) => {
                let (mut total, mut next) = (BigUint::ZERO, BigUint::ZERO);
                while next < *count {
                    total += self.body(parts[1], next.clone(), &total, frame)?;
                    next += 1u8;
                }
                Ok(Value::Number(total))
            }
            (Op::Forest, [Value::Number(start), Value::Number(trees)]) => {
                let (mut nodes, mut waiting) = (BigUint::ZERO, trees.clone());
                while waiting != BigUint::ZERO {
                    waiting -= 1u8;
                    waiting += self.body(parts[2], start + &nodes, &waiting, frame)?;
                    nodes += 1u8;
                }
                Ok(Value::Number(nodes))
            }
            (Op::Call(symbol), _) => self.call(index, *symbol, values, frame.depth),
            (Op::Var(..) | Op::Bound(..), _) => reject("a variable must have a value", &[index]),
            _ => self.cells.apply(op, &values, frame.depth),
        }
    }

    /// One turn of a loop, which keeps the number `kept` meanwhile.
    fn body(
        &mut self,
        body: Term,
        at: BigUint,
        kept: &BigUint,
        frame: &mut Frame,
    ) -> Result<BigUint> {
        let (before, whole) = (self.in_frames, frame.whole.len());
        let bytes = self.occupy(0, kept.bits().max(at.bits()))?;
        self.kernel.meter.work(bytes / 16)?;
        let value = frame.under(at, |frame| self.number(body, frame))?;
        self.in_frames = if frame.whole.len() == whole { before } else { self.in_frames - bytes };
        Ok(value)
    }

    fn call(&mut self, call: Term, f: Symbol, args: Vec<Value>, depth: usize) -> Result<Value> {
        let Some(equation) = self.kernel.equation(f) else {
            return reject("a symbol must have its equation", &[call]);
        };
        let key = (f, args);
        if let Some(result) = self.calls.get(&key) {
            return result.clone().ok_or(Error::Undefined(call));
        }
        self.calls.insert(key.clone(), None);
        key.1.iter().try_for_each(|arg| self.keep(arg, 3))?;
        let values: Vec<_> = equation.params.iter().copied().zip(key.1.clone()).collect();
        let before = self.in_frames;
        let value = self.value(equation.body, &mut Frame::new(&values, depth))?;
        self.in_frames = before;
        self.keep(&value, 1)?;
        self.calls.insert(key, Some(value.clone()));
        Ok(value)
    }

    fn keep(&self, value: &Value, copies: usize) -> Result<()> {
        let meter = &self.kernel.meter;
        meter.hold(ENTRY_BYTES + 8 * copies * meter.number(value.bits())?)
    }
}
