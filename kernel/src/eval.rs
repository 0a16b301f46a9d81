//! The value of an index and the truth of a fact (spec, sections 2 and 3).

use num_bigint::BigUint;

use crate::error::reject;
use crate::hashing::Map;
use crate::{Error, Kernel, Op, Result, Sort, Symbol, Term};

/// What one remembered value costs in memory, apart from its digits.
const ENTRY_BYTES: usize = 160;

impl Kernel {
    /// The value of an index, given the values of its variables.
    pub fn evaluate(&self, index: Term, values: &[(Term, BigUint)]) -> Result<BigUint> {
        self.check_whole(index)?;
        self.meter.briefly(|| Evaluator::new(self).value(index, &mut Frame::new(values), 0))
    }

    /// Whether a fact is true, given the values of its variables.
    pub fn holds(&self, fact: Term, values: &[(Term, BigUint)]) -> Result<bool> {
        self.check_whole(fact)?;
        self.meter.briefly(|| Evaluator::new(self).holds(fact, &mut Frame::new(values)))
    }
}

/// The values of the variables, and of the shared terms already evaluated under them.
pub(crate) struct Frame<'a> {
    free: &'a [(Term, BigUint)],
    /// Innermost last.
    bound: Vec<BigUint>,
    whole: Map<Term, BigUint>,
    /// Terms that mention a bound variable: these values last only as long as `bound` does.
    loose: Map<Term, BigUint>,
}

impl<'a> Frame<'a> {
    pub fn new(free: &'a [(Term, BigUint)]) -> Frame<'a> {
        Frame { free, bound: Vec::new(), whole: Map::default(), loose: Map::default() }
    }

    /// Runs `task` under one more binder.
    fn under<T>(&mut self, value: BigUint, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.loose);
        self.bound.push(value);
        let result = task(self);
        self.bound.pop();
        self.loose = outer;
        result
    }
}

pub(crate) struct Evaluator<'k> {
    kernel: &'k Kernel,
    /// `None` marks a call that has started and not yet returned.
    calls: Map<(Symbol, Vec<BigUint>), Option<BigUint>>,
    /// The bytes that frames and waiting operands hold now, and the most that they have held.
    in_frames: usize,
    peak: usize,
}

impl<'k> Evaluator<'k> {
    pub fn new(kernel: &'k Kernel) -> Evaluator<'k> {
        Evaluator { kernel, calls: Map::default(), in_frames: 0, peak: 0 }
    }

    pub fn holds(&mut self, fact: Term, frame: &mut Frame) -> Result<bool> {
        self.in_frames = 0;
        match (self.kernel.op(fact), self.kernel.parts(fact)) {
            (Op::Le, &[left, right]) => self.at_most(left, right, frame, 0),
            (Op::Eq, &[left, right]) => {
                Ok(self.value(left, frame, 0)? == self.value(right, frame, 0)?)
            }
            (Op::Subtype, &[lower, upper]) => self.subtype(lower, upper, frame, 0),
            _ => reject("only a fact is true or false", &[fact]),
        }
    }

    fn at_most(
        &mut self,
        left: Term,
        right: Term,
        frame: &mut Frame,
        depth: usize,
    ) -> Result<bool> {
        Ok(self.value(left, frame, depth)? <= self.value(right, frame, depth)?)
    }

    /// Both types lie under the same binders, so one frame serves them.
    fn subtype(
        &mut self,
        lower: Term,
        upper: Term,
        frame: &mut Frame,
        depth: usize,
    ) -> Result<bool> {
        self.kernel.meter.depth(depth)?;
        let (from, to) = (self.kernel.parts(lower), self.kernel.parts(upper));
        if !self.at_most(to[0], from[0], frame, depth)? {
            return Ok(false);
        }
        if *self.kernel.op(lower) == Op::Nat {
            return self.at_most(from[1], to[1], frame, depth);
        }
        let (count, mut copy) = (self.value(to[0], frame, depth)?, BigUint::ZERO);
        let bytes = self.occupy(0, &count)?;
        while copy < count {
            let arrow = frame.under(copy.clone(), |frame| {
                Ok(self.subtype(to[1], from[1], frame, depth + 1)?
                    && self.subtype(from[2], to[2], frame, depth + 1)?)
            });
            if !arrow? {
                return Ok(false);
            }
            copy += 1u8;
        }
        self.in_frames -= bytes;
        Ok(true)
    }

    pub fn value(&mut self, index: Term, frame: &mut Frame, depth: usize) -> Result<BigUint> {
        let (node, meter) = (self.kernel.node(index), &self.kernel.meter);
        meter.depth(depth)?;
        let known = match &node.op {
            _ if node.sort != Sort::Index => return reject("only an index has a value", &[index]),
            Op::Numeral(value) => Some(value),
            Op::Bound(_, distance) => frame.bound.iter().rev().nth(*distance),
            Op::Var(..) => {
                meter.work(frame.free.len() / 8)?;
                frame.free.iter().find(|(name, _)| *name == index).map(|(_, value)| value)
            }
            _ if node.loose == 0 => frame.whole.get(&index),
            _ => frame.loose.get(&index),
        };
        if let Some(value) = known {
            meter.work(meter.number(value.bits())?)?;
            return Ok(value.clone());
        }
        let (mut operands, mut bytes) = (Vec::new(), 0);
        for &part in self.kernel.strict_parts(index) {
            let operand = self.value(part, frame, depth + 1)?;
            bytes += self.occupy(0, &operand)?;
            operands.push(operand);
        }
        let value = self.compound(index, operands, frame, depth + 1)?;
        meter.work(4 + meter.number(value.bits())?)?;
        self.in_frames -= bytes;
        self.occupy(ENTRY_BYTES, &value)?;
        let memory = if node.loose == 0 { &mut frame.whole } else { &mut frame.loose };
        memory.insert(index, value.clone());
        Ok(value)
    }

    /// Counts `extra` bytes and two copies of `value` as held, and gives their size.
    fn occupy(&mut self, extra: usize, value: &BigUint) -> Result<usize> {
        let bytes = extra + 16 * self.kernel.meter.number(value.bits())?;
        self.in_frames += bytes;
        self.kernel.meter.hold(self.in_frames.saturating_sub(self.peak))?;
        self.peak = self.peak.max(self.in_frames);
        Ok(bytes)
    }

    fn compound(
        &mut self,
        index: Term,
        values: Vec<BigUint>,
        frame: &mut Frame,
        depth: usize,
    ) -> Result<BigUint> {
        let (op, parts) = (self.kernel.op(index), self.kernel.parts(index));
        match (op, &values[..]) {
            (Op::If, [left, right]) => {
                self.value(parts[if left <= right { 2 } else { 3 }], frame, depth)
            }
            (Op::Sum, [count]) => {
                let (mut total, mut next) = (BigUint::ZERO, BigUint::ZERO);
                while next < *count {
                    total += self.body(parts[1], next.clone(), &total, frame, depth)?;
                    next += 1u8;
                }
                Ok(total)
            }
            (Op::Forest, [start, trees]) => {
                let (mut nodes, mut waiting) = (BigUint::ZERO, trees.clone());
                while waiting != BigUint::ZERO {
                    waiting -= 1u8;
                    waiting += self.body(parts[2], start + &nodes, &waiting, frame, depth)?;
                    nodes += 1u8;
                }
                Ok(nodes)
            }
            (Op::Call(symbol), _) => self.call(index, *symbol, values, depth),
            (Op::Log2, [value]) => Ok(value.bits().saturating_sub(1).into()),
            (_, [left, right]) => self.binary(op, left, right),
            _ => reject("a variable must have a value", &[index]),
        }
    }

    /// One turn of a loop, which keeps the number `running` meanwhile.
    fn body(
        &mut self,
        body: Term,
        at: BigUint,
        running: &BigUint,
        frame: &mut Frame,
        depth: usize,
    ) -> Result<BigUint> {
        let (before, whole) = (self.in_frames, frame.whole.len());
        let bytes = self.occupy(0, running.max(&at))?;
        self.kernel.meter.work(bytes / 16)?;
        let value = frame.under(at, |frame| self.value(body, frame, depth))?;
        self.in_frames = if frame.whole.len() == whole { before } else { self.in_frames - bytes };
        Ok(value)
    }

    fn call(
        &mut self,
        call: Term,
        symbol: Symbol,
        args: Vec<BigUint>,
        depth: usize,
    ) -> Result<BigUint> {
        let Some(equation) = self.kernel.equation(symbol) else {
            return reject("a symbol must have its equation", &[call]);
        };
        let key = (symbol, args);
        if let Some(result) = self.calls.get(&key) {
            return result.clone().ok_or(Error::Undefined(call));
        }
        self.calls.insert(key.clone(), None);
        key.1.iter().try_for_each(|arg| self.keep(arg, 3))?;
        let values: Vec<_> = equation.params.iter().copied().zip(key.1.clone()).collect();
        let before = self.in_frames;
        let value = self.value(equation.body, &mut Frame::new(&values), depth)?;
        self.in_frames = before;
        self.keep(&value, 1)?;
        self.calls.insert(key, Some(value.clone()));
        Ok(value)
    }

    fn keep(&self, value: &BigUint, copies: usize) -> Result<()> {
        let meter = &self.kernel.meter;
        meter.hold(ENTRY_BYTES + 8 * copies * meter.number(value.bits())?)
    }

    fn binary(&self, op: &Op, left: &BigUint, right: &BigUint) -> Result<BigUint> {
        let (meter, by_zero) = (&self.kernel.meter, *right == BigUint::ZERO);
        if matches!(op, Op::Mul | Op::Div | Op::Mod) {
            meter.product(left.bits(), right.bits())?;
        }
        Ok(match op {
            Op::Add => left + right,
            Op::Sub => left - left.min(right),
            Op::Mul => left * right,
            Op::Div if by_zero => BigUint::ZERO,
            Op::Div => left / right,
            Op::Mod if by_zero => left.clone(),
            Op::Mod => left % right,
            Op::Min => left.min(right).clone(),
            Op::Max => left.max(right).clone(),
            Op::Pow if by_zero => 1u8.into(),
            Op::Pow if left.bits() <= 1 => left.clone(),
            Op::Pow => {
                let exponent = u32::try_from(right).map_err(|_| Error::Limit("bits"))?;
                let at_least = (left.bits() - 1).saturating_mul(exponent.into());
                meter.product(at_least, at_least / 4)?;
                left.pow(exponent)
            }
            _ => return reject("only an index has a value", &[]),
        })
    }
}

impl Kernel {
    /// The parts of an index that must be defined for it to be.
    pub fn strict_parts(&self, index: Term) -> &[Term] {
        let parts = self.parts(index);
        match self.op(index) {
            Op::If => &parts[..2],
            op => &parts[..op.binds_from().unwrap_or(parts.len())],
        }
    }
}
