//! The program as an interpreter of itself, over coded values.
//!
//! A closure is the tuple of the number of its code and what it has captured. For a closure `v`
//! and an argument `w`:
//!
//! - `run(v, w)` is the pair of the result and the cost;
//! - `use(v, w, q)` is the use that this call makes of `v`, when its result meets the demand `q`;
//! - `back(v, w, q)` has those fields of the use that depend on the code.

use std::cell::RefCell;
use std::ops::{Deref, Range};

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::pairs::numbered;
use super::towers::TowerLaws;
use super::trees::{Family, Trees, field};
use crate::core::{Code, Kind};
use crate::prover::{Attempt, Fact, Prover, Theory};
use crate::summaries::{Environment, Root, Summaries, Value};
use crate::workbench::{Expr, Symbol, choice_tests, define, halve};

/// Tests in one equation of a dispatcher. More would make each unfolding of it cost more.
const LEVELS: usize = 4;

type Equations = Vec<(Symbol, Vec<Expr>, Expr)>;

pub(super) struct Universe<'s> {
    trees: Trees,
    pub summaries: &'s Summaries<'s>,
    pub theory: &'s Theory,
    pub codes: Vec<Code>,
    numbers: FxHashMap<Code, usize>,
    /// The most functions that a closure captures.
    pub slots: usize,
    run: Symbol,
    back: Symbol,
    call: Symbol,
    check: Symbol,
    copy: Symbol,
    own: Symbol,
    total: Symbol,
    prices: Symbol,
    price: Symbol,
    /// For each code, its own `run` and `back`.
    leaves: Vec<[Symbol; 2]>,
    /// Those that have been coded so far.
    pub towers: RefCell<FxHashMap<Code, (Symbol, Option<TowerLaws>)>>,
}

impl Deref for Universe<'_> {
    type Target = Trees;

    fn deref(&self) -> &Trees {
        &self.trees
    }
}

impl<'s> Universe<'s> {
    /// For the functions in `roots`.
    pub fn new(summaries: &'s Summaries<'s>, theory: &'s Theory, roots: &[&Root]) -> Self {
        let (mut codes, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        let mut pending: Vec<_> = roots.iter().rev().map(|root| &root.code).collect();
        while let Some(code) = pending.pop() {
            if seen.insert(code) {
                codes.extend(code.is_function().then(|| code.clone()));
                pending.extend(code.parts.iter().rev());
            }
        }
        let leaf = |(number, code): (usize, &Code)| {
            let arity = code.free.len() + 2;
            [("run", arity), ("back", arity + 1)]
                .map(|(name, arity)| Symbol::declare(&format!("code{number}.{name}"), arity))
        };
        let declare = |name, arity| Symbol::declare(&format!("closure.{name}"), arity);
        let functions = |code: &Code| code.free.iter().filter(|var| !var.is_number).count();
        let universe = Universe {
            trees: Trees::new(),
            summaries,
            theory,
            numbers: codes.iter().cloned().zip(0..).collect(),
            slots: codes.iter().map(functions).max().unwrap_or(0),
            leaves: codes.iter().enumerate().map(leaf).collect(),
            codes,
            towers: RefCell::default(),
            run: declare("run", 2),
            back: declare("back", 3),
            call: declare("use", 3),
            check: declare("check", 1),
            copy: declare("copy", 2),
            own: declare("own", 4),
            total: declare("total", 2),
            prices: declare("prices", 3),
            price: declare("price", 2),
        };
        define(&[universe.price_equations(), universe.code_equations()].concat());
        universe
    }

    fn price_equations(&self) -> Equations {
        let [v, w, q, e, t, d, n] = Expr::vars(["v", "w", "q", "e", "t", "d", "n"]);
        let back = (0..self.back_fields()).map(|position| self.item(self.back(v, w, q), position));
        let fields: Vec<_> = [w, q, self.fst(self.run(v, w))].into_iter().chain(back).collect();
        let actual = self.redo(v, e);
        let family = Family { tree: t, list: d, count: n - 1 };
        let demands = (field::KIDS..).map(|position| self.item(e, position));
        vec![
            (self.call, vec![v, w, q], self.tuple(&fields)),
            (self.check, vec![n], n.when(0, 0, self.check(n) + 1)),
            (
                self.copy,
                vec![v, e],
                self.check(e.distance(actual)) + 1 + self.item(e, field::WEIGHT),
            ),
            (
                self.own,
                vec![v, t, d, n],
                n.when(0, 0, self.own(v, family) + self.copy(v, self.node(family, n - 1))),
            ),
            (self.total, vec![v, e], self.copy(v, e) + self.owed(v, demands)),
            (
                self.prices,
                vec![v, d, n],
                n.when(0, 0, self.prices(v, d, n - 1) + self.total(v, self.nth(d, n - 1))),
            ),
            (self.price, vec![v, d], self.prices(v, d, self.len(d))),
        ]
    }

    fn code_equations(&self) -> Equations {
        let (mut equations, [v, w, q]) = (Vec::new(), Expr::vars(["v", "w", "q"]));
        for (code, &[run, back]) in self.codes.iter().zip(&self.leaves) {
            let captures = numbered("x", code.free.len());
            let flow = self.body(code, &captures, [v, w, q]);
            equations.push((run, [&[v, w], &captures[..]].concat(), self.outcome(&flow)));
            equations.push((
                back,
                [&[v, w, q], &captures[..]].concat(),
                self.tuple(&self.fields(code, &flow)),
            ));
        }
        for (side, symbol, params) in [(0, self.run, &[v, w][..]), (1, self.back, &[v, w, q])] {
            let body = self.dispatcher((side, params), 0..self.codes.len(), 0, &mut equations);
            equations.push((symbol, params.to_vec(), body));
        }
        equations
    }

    /// The choice of a leaf among `codes`, by the tag of the closure.
    fn dispatcher(
        &self,
        on: (usize, &[Expr]),
        codes: Range<usize>,
        level: usize,
        equations: &mut Equations,
    ) -> Expr {
        let (side, params) = on;
        let Some(((tag, last), halves)) = halve(self.item(params[0], 0), codes.clone()) else {
            let leaf = |code: &Code| {
                self.leaves[codes.start][side]
                    .of(&[params, &self.captures(params[0], code)].concat())
            };
            return self.codes.get(codes.start).map_or_else(Expr::zero, leaf);
        };
        if level == LEVELS {
            let symbol = Symbol::declare(["closure.run", "closure.back"][side], params.len());
            let body = self.dispatcher(on, codes, 0, equations);
            equations.push((symbol, params.to_vec(), body));
            return symbol.of(params);
        }
        let [low, high] = halves.map(|half| self.dispatcher(on, half, level + 1, equations));
        tag.when(last, low, high)
    }

    /// `call = body`, for a call of `run` or `back` on a closure over `code`. The `rules` rewrite
    /// the arguments that the body is taken at.
    pub fn dispatch(
        &self,
        prover: &mut Prover,
        call: Expr,
        code: &Code,
        rules: &[Fact],
    ) -> Attempt<Fact> {
        let number = self.numbers[code];
        let tests =
            choice_tests(self.item(call.parts()[0], 0), self.codes.len(), number).into_iter();
        let tests =
            tests.map(|test| prover.have(test, Prover::arith)).collect::<Attempt<Vec<_>>>()?;
        let (mut steps, mut term) = (Vec::new(), call);
        let is_leaf =
            |term: Expr| term.callee().is_some_and(|symbol| self.leaves[number].contains(&symbol));
        while !is_leaf(term) {
            let last = is_leaf(prover.rewritten(term.unfolding(), &tests));
            let rules = [&tests[..], if last { rules } else { &[] }].concat();
            let next = prover.rewritten(term.unfolding(), &rules);
            steps.push((std::mem::replace(&mut term, next), rules));
        }
        steps.push((term, Vec::new()));
        if !prover.is_defined(call) {
            steps.reverse();
        }
        steps.iter().try_for_each(|(term, rules)| prover.unfold_with(*term, rules).map(drop))?;
        prover.have(call.equals(term.unfolding()), Prover::arith)
    }

    /// The flow through the body of `code`, when the closure `v` is used at `w` and `q`.
    pub fn body(&self, code: &Code, captures: &[Expr], [v, w, q]: [Expr; 3]) -> Flow {
        Flow::new(self, &code.parts[0], &Environment::inside(code, captures, v, w), q)
    }

    /// What `run` gives for a body.
    pub fn outcome(&self, body: &Flow) -> Expr {
        self.pair(body.value, body.cost.clone().after(1).index())
    }

    /// What `back` gives for the body of `code`.
    pub fn fields(&self, code: &Code, body: &Flow) -> Vec<Expr> {
        let (argument, own) = match code.kind {
            Kind::Fix { own, input } => (Some(input), Some(own)),
            Kind::Lam(param) => (Some(param), None),
            _ => (None, None),
        };
        let demand = |var: Option<_>| {
            var.and_then(|var| body.uses.get(&var).copied()).unwrap_or_else(Expr::zero)
        };
        let captures = (0..self.slots).map(|slot| demand(code.free.get(slot).copied()));
        [demand(argument), body.weight, demand(own)].into_iter().chain(captures).collect()
    }

    pub fn back_fields(&self) -> usize {
        field::CAPTURES + self.slots - field::ARGUMENT_DEMAND
    }

    /// The items of the tuple for a closure.
    pub fn layout(&self, code: &Code, captures: &[Expr]) -> Vec<Expr> {
        [&[self.numbers[code].into()], captures].concat()
    }

    /// What any closure `v` over `code` has captured.
    pub fn captures(&self, v: Expr, code: &Code) -> Vec<Expr> {
        (1..=code.free.len()).map(|position| self.item(v, position)).collect()
    }

    pub fn encode(&self, value: &Value) -> Expr {
        value.fold(&mut |leaf| match leaf {
            Value::Closure(closure) if let Some(tower) = self.summaries.tower(&closure.code) => {
                self.tower_symbol(tower).of(&self.encode_all(&closure.captures))
            }
            Value::Closure(closure) => {
                self.tuple(&self.layout(&closure.code, &self.encode_all(&closure.captures)))
            }
            // Any code will do for a function that never arrives.
            Value::Never => Expr::zero(),
            Value::Number(_) | Value::Choice(..) => leaf.number(),
        })
    }

    pub fn encode_all(&self, values: &[Value]) -> Vec<Expr> {
        values.iter().map(|value| self.encode(value)).collect()
    }

    pub fn run(&self, v: Expr, w: Expr) -> Expr {
        self.run.of(&[v, w])
    }

    pub fn back(&self, v: Expr, w: Expr, q: Expr) -> Expr {
        self.back.of(&[v, w, q])
    }

    /// `use(v, w, q)`
    pub fn call(&self, [v, w, q]: [Expr; 3]) -> Expr {
        self.call.of(&[v, w, q])
    }

    /// `v`, and the argument and the demand of the use `e`.
    pub fn request(&self, v: Expr, e: Expr) -> [Expr; 3] {
        [v, self.item(e, field::ARGUMENT), self.item(e, field::RESULT_DEMAND)]
    }

    /// The use that `e` claims to be.
    pub fn redo(&self, v: Expr, e: Expr) -> Expr {
        self.call(self.request(v, e))
    }

    /// 0 at 0, and undefined elsewhere.
    pub fn check(&self, n: Expr) -> Expr {
        self.check.of(&[n])
    }

    /// The weight of one copy. It is defined only if `e` is a true use of `v`.
    pub fn copy(&self, v: Expr, e: Expr) -> Expr {
        self.copy.of(&[v, e])
    }

    /// The weight of all copies: that of the function as a term.
    pub fn own(&self, v: Expr, family: Family) -> Expr {
        self.own.of(&[v, family.tree, family.list, family.count])
    }

    /// The price of one use: its copy, and the uses that it makes of `v` and of what `v` holds.
    pub fn total(&self, v: Expr, e: Expr) -> Expr {
        self.total.of(&[v, e])
    }

    /// The price of `demands` on `v` itself and then on each function that it holds.
    pub fn owed(&self, v: Expr, demands: impl IntoIterator<Item = Expr>) -> Expr {
        let holders = [v].into_iter().chain((1..=self.slots).map(|slot| self.item(v, slot)));
        Expr::total(holders.zip(demands).map(|(holder, demand)| self.price(holder, demand)))
    }

    /// That of the first `count` uses.
    pub fn prices(&self, v: Expr, list: Expr, count: Expr) -> Expr {
        self.prices.of(&[v, list, count])
    }

    pub fn price(&self, v: Expr, list: Expr) -> Expr {
        self.price.of(&[v, list])
    }
}
