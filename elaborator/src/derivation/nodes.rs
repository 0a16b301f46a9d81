//! The nodes of a chain of calls: their arguments, and how their weights add up to the cost.

use super::chain::Chain;
use crate::prover::{Attempt, Fact, Lemma, Prover, Statement, total_symbol};
use crate::workbench::{Expr, Symbol, define};

/// Symbols over the first arguments and the number `b` of a node.
pub(super) struct Nodes<'c> {
    chain: &'c Chain,
    pub b: Expr,
    /// For each parameter that changes.
    at: Vec<Option<Symbol>>,
    pub kids: Symbol,
    pub own: Symbol,
}

impl<'c> Nodes<'c> {
    pub fn new(chain: &'c Chain) -> Self {
        let (name, params) = (&chain.routine.name, &chain.routine.params);
        let b = Expr::fresh("b", |name| params.contains(&name));
        let variables = [params, &[b][..]].concat();
        let declare = |(param, next): (&Expr, &Expr)| {
            (param != next).then(|| Symbol::declare(&format!("{name}.at.{param}"), variables.len()))
        };
        let at: Vec<_> = params.iter().zip(&chain.next).map(declare).collect();
        let cost = chain.routine.cost;
        let mut nodes = Nodes { chain, b, at, kids: cost, own: cost };
        nodes.define_arguments(&variables);
        [nodes.kids, nodes.own] =
            [("kids", chain.kids(chain.round)), ("own", chain.own(chain.round))].map(
                |(part, body)| {
                    total_symbol(&format!("{name}.{part}"), &variables, &[], |_| {
                        body.at(params, &nodes.args(b))
                    })
                },
            );
        nodes
    }

    /// `at(b) = if b <= 0 then x else next(at(b - 1))`
    fn define_arguments(&self, variables: &[Expr]) {
        let (params, b) = (&self.chain.routine.params, self.b);
        let equation = |(position, symbol): (usize, &Option<Symbol>)| {
            Some((
                (*symbol)?,
                variables.to_vec(),
                b.when(0, params[position], self.next(b - 1)[position]),
            ))
        };
        let equations: Vec<_> = self.at.iter().enumerate().filter_map(equation).collect();
        if equations.is_empty() {
            return;
        }
        define(&equations);
        let statement = self.statement("at.total", &[b]).shows(self.changing(b).map(Expr::defined));
        statement.on([b]).holds(|prover| {
            prover.by_cases(b, Expr::zero(), |prover, first| {
                if !first {
                    prover.induct(&self.with(&[b - 1]))?;
                }
                self.changing(b).try_for_each(|argument| prover.unfold(argument).map(drop))?;
                prover.same(&[])
            })
        });
    }

    fn statement(&self, name: &str, variables: &[Expr]) -> Statement {
        Statement::new(format!("{}.{name}", self.chain.routine.name), &self.with(variables))
    }

    fn fresh(&self, hint: &str) -> Expr {
        Expr::fresh(hint, |name| self.with(&[self.b]).contains(&name))
    }

    /// The parameters, and then `more`.
    pub fn with(&self, more: &[Expr]) -> Vec<Expr> {
        [&self.chain.routine.params, more].concat()
    }

    pub fn call(&self, symbol: Symbol, node: Expr) -> Expr {
        symbol.of(&self.with(&[node]))
    }

    pub fn args(&self, node: Expr) -> Vec<Expr> {
        let params = self.chain.routine.params.iter().zip(&self.at);
        params.map(|(&param, at)| at.map_or(param, |symbol| self.call(symbol, node))).collect()
    }

    fn changing(&self, node: Expr) -> impl Iterator<Item = Expr> {
        self.at.iter().flatten().map(move |&symbol| self.call(symbol, node))
    }

    /// The arguments of the call that `node` makes.
    fn next(&self, node: Expr) -> Vec<Expr> {
        let args = self.args(node);
        self.chain.next.iter().map(|next| next.at(&self.chain.routine.params, &args)).collect()
    }

    pub fn cost(&self, node: Expr) -> Expr {
        self.chain.routine.cost.of(&self.args(node))
    }

    pub fn forest(&self, start: Expr, trees: Expr) -> Expr {
        self.b.forest(start, trees, self.call(self.kids, self.b))
    }

    /// The weight of the bodies at the first `count` nodes.
    pub fn paid(&self, count: Expr) -> Expr {
        self.b.sum(count, self.call(self.own, self.b))
    }

    /// That the arguments at `node`, which is 0, are the first ones.
    pub fn at_start(&self, prover: &mut Prover, node: Expr) -> Attempt<Vec<Fact>> {
        self.changing(node).map(|argument| prover.unfold(argument)).collect()
    }

    /// `c = b + 1` gives `at(c) = next(at(b))`.
    pub fn next_lemma(&self) -> Lemma {
        let (b, c) = (self.b, self.fresh("c"));
        let pairs = self.args(c).into_iter().zip(self.next(b)).filter(|(at, next)| at != next);
        let statement = self.statement("at.next", &[b, c]).given([c.equals(b + 1)]);
        statement.shows(pairs.map(|(at, next)| at.equals(next))).holds(|prover| {
            let rules = [prover.recall(c.at_least(1))?, prover.recall((c - 1).equals(b))?];
            self.changing(c)
                .try_for_each(|argument| prover.unfold_with(argument, &rules).map(drop))?;
            prover.same(&[])
        })
    }

    /// `kids(b) <= 1` and `cost(b) = own(b) + 1 + kids(b) * cost(b + 1)`
    pub fn round_lemma(&self, next: Lemma) -> Lemma {
        let (b, round) = (self.b, self.chain.round_lemma());
        let [kids, own] = [self.kids, self.own].map(|symbol| self.call(symbol, b));
        let whole = self.cost(b).equals(own + 1 + kids * self.cost(b + 1));
        self.statement("node", &[b]).shows([kids.at_most(1), whole]).holds(|prover| {
            prover.cite(round, &self.args(b))?;
            let equations = prover.cite(next, &self.with(&[b, b + 1]))?;
            prover.rewrite(self.cost(b + 1), &equations)?;
            prover.unfold_with(kids, &[])?;
            prover.unfold_with(own, &[])?;
            prover.directly()
        })
    }

    /// For `k <= 1` trees from node `s`, which have `n` nodes: `n + paid(s + n) = paid(s) + k * cost(s)`.
    pub fn total_lemma(&self, round: Lemma) -> Lemma {
        let [s, k] = ["s", "k"].map(|hint| self.fresh(hint));
        let (size, kids) = (self.forest(s, k), self.call(self.kids, s));
        let total = (size + self.paid(s + size)).equals(self.paid(s) + k * self.cost(s));
        let statement = self.statement("chain", &[s, k]).given([k.at_most(1)]).shows([total]);
        statement.on([k * self.cost(s)]).holds(|prover| {
            prover.by_cases(k, Expr::zero(), |prover, none| {
                prover.have(k.equals(usize::from(!none)), Prover::arith)?;
                if none {
                    prover.unfold(size)?;
                    prover.identify(self.paid(s), self.paid(s + size))?;
                    return prover.arith();
                }
                prover.cite(round, &self.with(&[s]))?;
                prover.induct(&self.with(&[s + 1, kids]))?;
                prover.minus(k, 1.into())?;
                let elder = prover.unfold(self.forest(s, k - 1))?;
                let rules =
                    [prover.recall(k.at_least(1))?, elder, prover.recall((s + 0).equals(s))?];
                prover.unfold_with(size, &rules)?;
                let rules =
                    [prover.recall((s + 1).at_least(1))?, prover.recall((s + 1 - 1).equals(s))?];
                prover.unfold_with(self.paid(s + 1), &rules)?;
                prover
                    .identify(self.paid(s + 1 + self.forest(s + 1, kids)), self.paid(s + size))?;
                prover.arith()
            })
        })
    }
}
