//! Follows one evaluation of a summary in the interpreter, for the proof of a link.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::flow::{Flow, spine};
use super::universe::Universe;
use crate::core::Kind;
use crate::prover::{Attempt, Fact, Lemma, Proved, Prover};
use crate::summaries::{
    Application, Callee, Closure, Entry, Environment, How, KeyId, Outcome, Summary, Trace, Value,
};
use crate::workbench::{Branching, Expr, Test};

/// A coded result and its cost.
pub(super) type Coded = [Expr; 2];

/// Follows a trace, and keeps the equations that turn coded values into those of the summaries.
#[derive(Clone)]
pub(super) struct Linker<'u> {
    pub universe: &'u Universe<'u>,
    pub lemmas: &'u FxHashMap<KeyId, Lemma>,
    /// The summaries that are being linked together, with how many values the longest is about.
    pub family: (&'u [KeyId], usize),
    pub rules: Vec<Fact>,
}

/// That a call returns, although it never does.
fn impossible() -> Expr {
    Expr::zero().equals(1)
}

pub(super) fn is_absurd(prover: &Prover) -> bool {
    prover.find(impossible()).is_some()
}

impl Linker<'_> {
    pub(super) fn coded(&self, values: &[Expr]) -> Coded {
        let (results, cost) = spine(self.universe, values);
        [results[values.len() - 1], cost.index()]
    }

    fn expected(&self, outcome: &Outcome) -> Coded {
        [self.universe.encode(&outcome.value), outcome.cost.index()]
    }

    /// The fact that `coded` is `outcome`.
    pub(super) fn agreement(&self, [value, cost]: Coded, outcome: &Outcome) -> Expr {
        let [expected, paid] = self.expected(outcome);
        match outcome.value {
            Value::Never => impossible(),
            _ => self.universe.pair(value, cost).equals(self.universe.pair(expected, paid)),
        }
    }

    /// Closes a goal that is an agreement, where both parts follow by arithmetic.
    pub(super) fn agree(&self, prover: &mut Prover) -> Proved {
        if is_absurd(prover) {
            return prover.absurd();
        }
        let [left, right] = prover.goals()[0].sides();
        prover.identify(left, right)?;
        prover.same(&[])
    }

    /// Takes a known agreement apart.
    fn take_apart(
        &mut self,
        prover: &mut Prover,
        [value, cost]: Coded,
        outcome: &Outcome,
    ) -> Attempt<()> {
        if !is_absurd(prover) {
            let (whole, [expected, paid]) =
                (self.universe.pair(value, cost), self.expected(outcome));
            self.universe.split(prover, whole, value, cost)?;
            self.universe.split(prover, whole, expected, paid)?;
            self.note(prover, value, expected)?;
        }
        Ok(())
    }

    fn note(&mut self, prover: &mut Prover, coded: Expr, expected: Expr) -> Attempt<()> {
        if coded != expected && !is_absurd(prover) {
            self.rules.insert(0, prover.have(coded.equals(expected), Prover::arith)?);
        }
        Ok(())
    }

    /// States `coded = expected`, which holds by the rules so far.
    pub fn equate(&self, prover: &mut Prover, coded: Expr, expected: Expr) -> Attempt<()> {
        if coded != expected && !is_absurd(prover) {
            prover.have(coded.equals(expected), |prover| {
                prover.same(&self.rules).or_else(|_| {
                    // Rewriting stops at the right side of a rule. That may hold a field of a
                    // constructor, which another rule removes from `expected`.
                    let once = prover.rewrite(coded, &self.rules)?;
                    prover.have(prover.value(once).equals(expected), |it| it.same(&self.rules))?;
                    prover.arith()
                })
            })?;
        }
        Ok(())
    }

    /// Given `operands` equal to a closure and its arguments, states facts from which it follows by
    /// arithmetic that applying the one to the others has the outcome of `entry`.
    pub(super) fn enter(
        &mut self,
        prover: &mut Prover,
        operands: &[Expr],
        (closure, args): (&Rc<Closure>, &[Value]),
        entry: &Entry,
    ) -> Attempt<()> {
        if let (Kind::Tower { .. }, Some(application)) =
            (&closure.code.kind, &entry.body.application)
        {
            prover.unfold_with(self.universe.encode(&Value::Closure(closure.clone())), &[])?;
            return self.apply(prover, operands, application);
        }
        let (functions, mut closure) = (spine(self.universe, operands).0, closure.clone());
        for (position, arg) in args.iter().enumerate() {
            let body = (position + 1 == args.len()).then_some(&entry.body);
            let applied = self.step(
                prover,
                [functions[position], operands[position + 1]],
                (&closure, arg),
                body,
            )?;
            if body.is_none() {
                closure = applied.inner(arg);
            }
        }
        Ok(())
    }

    /// States the result and the cost of `run(v, w)`. Gives the closure whose body was evaluated.
    fn step(
        &mut self,
        prover: &mut Prover,
        [v, w]: [Expr; 2],
        (closure, arg): (&Rc<Closure>, &Value),
        body: Option<&Trace>,
    ) -> Attempt<Rc<Closure>> {
        let (universe, code) = (self.universe, &closure.code);
        let (captures, argument) = (universe.encode_all(&closure.captures), universe.encode(arg));
        let (layout, mut applied) = (universe.layout(code, &captures), closure.clone());
        let env = Environment::inside(code, &captures, universe.tuple(&layout), argument);
        let flow = Flow::forward(universe, &code.parts[0], &env);
        if closure.unrolls() {
            applied = self.step(
                prover,
                [flow.parts[0].value, argument],
                (&closure.inner(arg), arg),
                body,
            )?;
        } else if let Some(trace) = body {
            self.follow(prover, &flow, trace)?;
            self.equate(prover, flow.value, universe.encode(&trace.outcome.value))?;
        }
        if !is_absurd(prover) {
            let mut rules = universe.items(prover, v, &layout)?;
            for (coded, known) in [(v, universe.tuple(&layout)), (w, argument)] {
                rules.push(prover.have(coded.equals(known), Prover::directly)?);
            }
            let (run, [value, cost]) = (universe.run(v, w), universe.outcome(&flow).sides());
            universe.dispatch(prover, run, code, &rules[1..])?;
            universe.split(prover, run, value, cost)?;
        }
        Ok(applied)
    }

    /// Adds rules that turn the value of `flow` into that of `trace`, and states facts from which
    /// their costs are equal by arithmetic.
    pub fn follow(&mut self, prover: &mut Prover, flow: &Flow, trace: &Trace) -> Attempt<()> {
        for (part, traced) in flow.strict_parts().iter().zip(&trace.parts) {
            self.follow(prover, part, traced)?;
        }
        let expected = self.universe.encode(&trace.outcome.value);
        if is_absurd(prover)
            || (flow.value == expected && flow.cost.index() == trace.outcome.cost.index())
        {
            return Ok(());
        }
        match (&flow.code.kind, &trace.application) {
            (Kind::Ifz, _) => self.branches(prover, flow, trace),
            (Kind::Op(operator), _) => {
                let operands = trace.parts.iter().map(|part| part.outcome.value.number());
                let meaning = Expr::meaning(operator, &operands.collect::<Vec<_>>());
                if meaning != expected {
                    self.rules.insert(0, prover.project(meaning)?);
                }
                Ok(())
            }
            (Kind::Call(unit), _) => {
                let paid = trace.outcome.cost.terms[trace.outcome.cost.terms.len() - 1];
                self.equate(prover, flow.callee(self.universe, unit).1.index(), paid)
            }
            (_, Some(application)) => {
                for (part, value) in flow.parts.iter().zip(&application.values) {
                    self.equate(prover, part.value, self.universe.encode(value))?;
                }
                self.apply(prover, &flow.values(), application)?;
                self.note(prover, flow.value, expected)
            }
            _ => Ok(()),
        }
    }

    fn branches(&mut self, prover: &mut Prover, flow: &Flow, trace: &Trace) -> Attempt<()> {
        let Branching { test, arms, .. } = trace.parts[0].branching(&flow.code);
        let coded_test = flow.branching().test;
        self.equate(prover, coded_test.0, test.0)?;
        self.equate(prover, coded_test.1, test.1)?;
        let coded = [flow.value, flow.branch_cost().index()];
        self.join(
            prover,
            coded,
            test,
            arms.map(|part| &trace.parts[part].outcome),
            |linker, prover, arm, _| {
                let (part, traced) = (&flow.parts[arms[arm]], &trace.parts[arms[arm]]);
                linker.follow(prover, part, traced)?;
                linker.equate(prover, part.value, linker.universe.encode(&traced.outcome.value))?;
                if !is_absurd(prover) {
                    let decision = [prover.case(coded_test, arm == 0)?];
                    prover.select(coded[0], part.value, &decision)?;
                    prover.select(coded[1], part.cost.index(), &decision)?;
                }
                Ok(())
            },
        )
    }

    /// Shows that `coded` is the choice between two outcomes, given that it is each in its case.
    fn join(
        &mut self,
        prover: &mut Prover,
        coded: Coded,
        test: Test,
        arms: [&Outcome; 2],
        in_case: impl Fn(&mut Self, &mut Prover, usize, Fact) -> Attempt<()>,
    ) -> Attempt<()> {
        let outcome = Outcome::choose(test, arms);
        let [value, cost] = self.expected(&outcome);
        prover.have(self.agreement(coded, &outcome), |prover| {
            prover.by_cases(test.0, test.1, |prover, holds| {
                let (arm, decision) = (usize::from(!holds), prover.case(test, holds)?);
                let [own_value, own_cost] = self.expected(arms[arm]);
                prover.select(cost, own_cost, &[decision])?;
                in_case(&mut self.clone(), prover, arm, decision)?;
                if !is_absurd(prover) {
                    prover.select(value, own_value, &[decision])?;
                }
                self.agree(prover)
            })
        })?;
        self.take_apart(prover, coded, &outcome)
    }

    /// Like [`Self::enter`], for any application.
    fn apply(
        &mut self,
        prover: &mut Prover,
        operands: &[Expr],
        application: &Application,
    ) -> Attempt<()> {
        let (universe, values) = (self.universe, &application.values);
        match (&application.how, &values[0]) {
            _ if is_absurd(prover) => Ok(()),
            (How::Split(position, test, arms), _) => {
                let outcomes = [&arms[0].outcome, &arms[1].outcome];
                self.join(
                    prover,
                    self.coded(operands),
                    *test,
                    outcomes,
                    |linker, prover, arm, decision| {
                        let chosen = universe.encode(&arms[arm].values[*position]);
                        prover.select(universe.encode(&values[*position]), chosen, &[decision])?;
                        linker.apply(prover, operands, &arms[arm])
                    },
                )
            }
            (How::Take(taken, callee, rest), Value::Closure(closure)) => {
                let (first, others) = operands.split_at(taken + 1);
                match callee {
                    Callee::Inline(entry) => {
                        self.enter(prover, first, (closure, &values[1..=*taken]), entry)?
                    }
                    Callee::Summary(key, numbers) => {
                        self.restate(
                            prover,
                            values,
                            self.universe.summaries.summary(*key),
                            numbers,
                        )?;
                        self.call(prover, *key, numbers, first)?;
                    }
                }
                self.apply(prover, &[&self.coded(first)[..1], others].concat(), rest)
            }
            _ => Ok(()),
        }
    }

    /// States that `values` are those of `summary` at `numbers`, which may have a tower in their place.
    fn restate(
        &self,
        prover: &mut Prover,
        values: &[Value],
        summary: &Summary,
        numbers: &[Expr],
    ) -> Attempt<()> {
        let at = |value: Value| value.map(None, &mut |_, index| index.at(&summary.params, numbers));
        let stated: Vec<_> = summary.values().into_iter().map(at).collect();
        for (stated_one, value) in
            stated.iter().zip(values).filter(|(stated, value)| stated != value)
        {
            let equal = self.universe.encode(stated_one).equals(self.universe.encode(value));
            let rules = self.universe.lower_towers(prover, &stated)?;
            prover.have(equal, |prover| prover.same(&rules))?;
        }
        Ok(())
    }

    fn call(
        &mut self,
        prover: &mut Prover,
        key: KeyId,
        numbers: &[Expr],
        operands: &[Expr],
    ) -> Attempt<()> {
        let (summary, args) = (self.universe.summaries.summary(key), [numbers, operands].concat());
        match self.family.0.iter().position(|&member| member == key) {
            Some(member) => prover.induct_on(member, &args)?,
            None => prover.cite(self.lemmas[&key], &args)?,
        };
        self.take_apart(prover, self.coded(operands), &summary.outcome.at(&summary.params, numbers))
    }
}
