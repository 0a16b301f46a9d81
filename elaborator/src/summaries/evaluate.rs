//! Symbolic evaluation. It leaves a trace, from which a derivation proves that it was right.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::operators::{branching, operation};
use super::table::KeyId;
use super::value::{Closure, Cost, Environment, Outcome, Value};
use super::{Reached, Summaries, Unreached};
use crate::core::{Code, Kind};
use crate::syntax::TermId;
use crate::workbench::{Branching, Expr, Test, internal};

/// The evaluation of one node.
pub(crate) struct Trace {
    pub outcome: Outcome,
    /// One for each part of the node, unless it is a function.
    pub parts: Vec<Trace>,
    pub application: Option<Box<Application>>,
}

/// The application of a function to arguments, once all are values.
pub(crate) struct Application {
    /// The function comes first.
    pub values: Vec<Value>,
    pub outcome: Outcome,
    pub how: How,
}

pub(crate) enum How {
    /// There is nothing to apply, or one of the values never arrives.
    Done,
    /// The value at this position is a choice.
    Split(usize, Test, Box<[Application; 2]>),
    /// The function takes so many arguments, and its result is applied to the others.
    Take(usize, Callee, Box<Application>),
}

pub(crate) enum Callee {
    /// A summary, at these numbers.
    Summary(KeyId, Vec<Expr>),
    Inline(Entry),
}

/// A closure that takes arguments up to the point where it does some work.
pub(crate) struct Entry {
    pub outcome: Outcome,
    pub body: Trace,
}

impl Trace {
    /// How the `ifz` at `code` chooses, when this is the evaluation of its first part.
    pub fn branching(&self, code: &Code) -> Branching {
        let operand = |position: usize| self.parts[position].outcome.value.number();
        branching(code, self.outcome.value.number(), operand)
    }

    /// The summary that an application consists of, if it is just one.
    pub fn callee(&self) -> Option<KeyId> {
        match &self.application.as_ref()?.how {
            How::Take(_, Callee::Summary(key, _), rest) if rest.values.len() == 1 => Some(*key),
            How::Take(..) | How::Done | How::Split(..) => None,
        }
    }

    /// The summaries that the evaluation uses.
    pub fn callees(&self) -> BTreeSet<KeyId> {
        let (mut found, mut traces, mut applications) = (BTreeSet::new(), vec![self], Vec::new());
        while let Some(trace) = traces.pop() {
            traces.extend(&trace.parts);
            applications.extend(trace.application.as_deref());
            while let Some(application) = applications.pop() {
                match &application.how {
                    How::Done => {}
                    How::Split(.., arms) => applications.extend(&**arms),
                    How::Take(_, callee, rest) => {
                        applications.push(rest);
                        match callee {
                            Callee::Summary(key, _) => drop(found.insert(*key)),
                            Callee::Inline(entry) => traces.push(&entry.body),
                        }
                    }
                }
            }
        }
        found
    }
}

impl Summaries<'_> {
    pub(super) fn evaluate(&mut self, code: &Code, env: &Environment<Value>) -> Reached<Trace> {
        let (mut parts, mut application, mut cost) = (Vec::new(), None, Cost::default());
        if !code.is_function() {
            for part in &code.parts {
                parts.push(self.evaluate(part, env)?);
            }
        }
        let strict = if let Kind::Ifz = code.kind { &parts[..1] } else { &parts[..] };
        cost = strict.iter().fold(cost, |cost, part| cost.plus(&part.outcome.cost));
        let values: Vec<_> = strict.iter().map(|part| part.outcome.value.clone()).collect();
        let free = |value| Outcome { value, cost: Cost::default() };
        let last = match code.kind {
            Kind::Var(var) => free(env.get(var)),
            Kind::Nat(ref value) => free(Value::Number(value.clone().into())),
            Kind::Succ(count) => free(Value::Number(values[0].number() + count)),
            Kind::Op(ref operator) => {
                let operands: Vec<_> = values.iter().map(Value::number).collect();
                free(Value::Number(operation(operator, &operands)))
            }
            Kind::Pred(count) => free(Value::Number(values[0].number() - count)),
            Kind::Lam(_) | Kind::Fix { .. } | Kind::Tower { .. } => {
                free(Value::Closure(Closure::new(code, env.captures(code))))
            }
            Kind::Ifz => {
                let Branching { test, arms, .. } = parts[0].branching(code);
                Outcome::choose(test, arms.map(|arm| &parts[arm].outcome))
            }
            Kind::Call(ref unit) => {
                let args: Vec<_> = values.iter().map(Value::number).collect();
                self.root(unit.clone())?.routine.outcome(&args)
            }
            Kind::App { is_let } => {
                let applied = application.insert(Box::new(self.apply(values, is_let, code.term)?));
                applied.outcome.clone()
            }
        };
        let value = match last.value {
            Value::Never if code.is_number() => Value::Number(Expr::zero()),
            value => value,
        };
        let outcome = Outcome { value, cost: cost.plus(&last.cost) };
        self.charge(std::slice::from_ref(&outcome.value), &outcome.cost, code.term)?;
        Ok(Trace { outcome, parts, application })
    }

    fn apply(&mut self, values: Vec<Value>, inline: bool, place: TermId) -> Reached<Application> {
        let done = |value| (Outcome { value, cost: Cost::default() }, How::Done);
        let choice = values.iter().enumerate().find_map(|(position, value)| match value {
            Value::Choice(test, arms) => Some((position, *test, arms.clone())),
            Value::Number(_) | Value::Closure(_) | Value::Never => None,
        });
        let (outcome, how) = match (&values[0], choice) {
            (only, _) if values.len() == 1 => done(only.clone()),
            _ if values.contains(&Value::Never) => done(Value::Never),
            (_, Some((position, test, arms))) => {
                let mut arm = |arm: usize| {
                    let mut values = values.clone();
                    values[position] = arms[arm].clone();
                    self.apply(values, inline, place)
                };
                let arms = [arm(0)?, arm(1)?];
                let outcome = Outcome::choose(test, [&arms[0].outcome, &arms[1].outcome]);
                (outcome, How::Split(position, test, Box::new(arms)))
            }
            (Value::Closure(closure), None) => {
                let taken = closure.code.params().len().min(values.len() - 1);
                let (args, others) = values[1..].split_at(taken);
                let (first, callee) = if inline {
                    let entry = self.enter(closure, args)?;
                    (entry.outcome.clone(), Callee::Inline(entry))
                } else {
                    let (key, numbers) = self.summarise(closure, args)?;
                    let summary = self.summary(key);
                    (summary.outcome.at(&summary.params, &numbers), Callee::Summary(key, numbers))
                };
                let rest = self.apply([&[first.value], others].concat(), false, place)?;
                let cost = first.cost.plus(&rest.outcome.cost);
                let value = rest.outcome.value.clone();
                (Outcome { value, cost }, How::Take(taken, callee, Box::new(rest)))
            }
            (Value::Number(_) | Value::Choice(..) | Value::Never, None) => {
                return Err(Unreached::Failed(internal("a number was taken for a function")));
            }
        };
        self.charge(std::slice::from_ref(&outcome.value), &outcome.cost, place)?;
        Ok(Application { values, outcome, how })
    }

    /// Applies `closure` to at least one argument, and to no more than it takes.
    pub(super) fn enter(&mut self, closure: &Rc<Closure>, args: &[Value]) -> Reached<Entry> {
        if let Some(tower) = self.tower(&closure.code) {
            let numbers: Vec<_> = closure.captures.iter().map(Value::number).collect();
            let values = [&[tower.unfolded(&numbers)], args].concat();
            let application = self.apply(values, true, closure.code.term)?;
            let mut outcome = application.outcome.clone();
            if outcome.value == Value::Never && closure.code.returns_number() {
                outcome.value = Value::Number(Expr::zero());
            }
            let body = Trace {
                outcome: outcome.clone(),
                parts: Vec::new(),
                application: Some(Box::new(application)),
            };
            return Ok(Entry { outcome, body });
        }
        let (mut closure, mut args, mut steps) = (closure.clone(), args, 1);
        while closure.unrolls() || args.len() > 1 {
            let taken = usize::from(!closure.unrolls());
            (closure, args, steps) = (closure.inner(&args[0]), &args[taken..], steps + 1);
        }
        let body = self.evaluate(&closure.code.parts[0], &closure.inside(&args[0]))?;
        let Outcome { value, cost } = body.outcome.clone();
        Ok(Entry { outcome: Outcome { value, cost: cost.after(steps) }, body })
    }
}
