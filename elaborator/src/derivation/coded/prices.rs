//! The laws of prices: how they add up over lists, and how a function's price is shared between
//! its own weight and the functions that it holds.

use super::pairs::{by_recursion, numbered};
use super::trees::{Family, TreeLaws, field};
use super::universe::Universe;
use crate::prover::{Attempt, Lemma, Prover, Statement};
use crate::workbench::{Expr, Symbol};

pub(super) struct PriceLaws {
    /// `price(v, 0) = 0`
    pub empty: Lemma,
    /// `price(v, append(c, d)) = price(v, c) + price(v, d)`
    pub append: Lemma,
    /// For a `λ` and for a `fix`, where `v` holds the functions `x`:
    /// `own(v, copies) + Σ price(x, flat(copies)) <= price(v, d)`.
    pub shares: [Lemma; 2],
}

/// What the first copies of a family weigh and ask of the functions that `v` holds.
struct Spent<'u> {
    universe: &'u Universe<'u>,
    symbol: Symbol,
    /// `spent(v, t, d, 0) = 0`
    none: Lemma,
    /// `spent(n + 1) + price(v, kids(node(n))) = spent(n) + total(v, node(n))`
    one_more: Lemma,
}

impl PriceLaws {
    pub fn new(universe: &Universe, trees: &TreeLaws) -> PriceLaws {
        let [v, d] = Expr::vars(["v", "d"]);
        let zero = Expr::zero();
        let statement =
            Statement::new("price.empty", &[v]).shows([universe.price(v, zero).equals(0)]);
        let empty = statement.holds(|prover| {
            prover.have(universe.len(zero).equals(0), |prover| prover.compute(&[]))?;
            prover.by_unfolding(&[
                universe.prices(v, zero, universe.len(zero)),
                universe.price(v, zero),
            ])
        });
        let append = append_lemma(universe);
        let spent = Spent::new(universe, empty, append);
        let (in_list, in_forest) = (spent.list_lemma(), spent.forest_lemma(trees));
        let shares = [false, true].map(|tree| {
            let (family, held) = (universe.family(tree, d), numbered("x", universe.slots));
            let holds = held.iter().zip(1..).map(|(&x, slot)| universe.item(v, slot).equals(x));
            let holds: Vec<_> = holds.collect();
            let asked = held
                .iter()
                .zip(field::CAPTURES..)
                .map(|(&x, field)| universe.price(x, universe.flat(family, field)));
            let whole = Expr::total([universe.own(v, family)].into_iter().chain(asked));
            let statement = Statement::new(
                if tree { "price.fix" } else { "price.lam" },
                &[&[v, d], &held[..]].concat(),
            );
            let statement = statement.given(holds.clone()).given([universe.price(v, d).defined()]);
            statement.shows([whole.at_most(universe.price(v, d))]).holds(|prover| {
                prover.unfold(universe.price(v, d))?;
                if tree {
                    prover.cite(spent.none, &[v, family.tree, d])?;
                    prover.unfold(universe.stack(d, zero))?;
                    prover.cite(in_forest, &[v, d, zero, d, zero, universe.len(d)])?;
                    prover.identify(
                        spent.of(v, Family { count: zero + family.count, ..family }),
                        spent.of(v, family),
                    )?;
                } else {
                    prover.cite(in_list, &[v, d, family.count])?;
                }
                let rules: Vec<_> = holds.iter().filter_map(|&fact| prover.find(fact)).collect();
                prover.unfold_with(spent.of(v, family), &rules)?;
                prover.arith()
            })
        });
        PriceLaws { empty, append, shares }
    }
}

fn append_lemma(universe: &Universe) -> Lemma {
    let variables @ [v, c, d, n] = Expr::vars(["v", "c", "d", "n"]);
    let (both, length) = (universe.append(c, d), universe.len(c));
    let prices = |list, count| universe.prices(v, list, count);
    let last = |list, count: Expr| universe.total(v, universe.nth(list, count - 1));

    let statement =
        Statement::new("price.left", &variables).given([n.at_most(length), prices(c, n).defined()]);
    let left = statement.shows([prices(both, n).equals(prices(c, n))]).on([n]).holds(|prover| {
        by_recursion(prover, n, &[prices(c, n), prices(both, n)], |prover| {
            prover.induct(&[v, c, d, n - 1])?;
            prover.cite(universe.list.append_left, &[c, d, n - 1])?;
            prover.identify(last(c, n), last(both, n))
        })
    });

    let (first, whole) = (prices(c, length), prices(both, length + n));
    let statement =
        Statement::new("price.right", &variables).given([first.defined(), prices(d, n).defined()]);
    let right = statement.shows([whole.equals(first + prices(d, n))]).on([n]).holds(|prover| {
        prover.by_cases(n, Expr::zero(), |prover, none| {
            prover.unfold(prices(d, n))?;
            if none {
                prover.cite(left, &[v, c, d, length])?;
                prover.identify(prices(both, length), whole)?;
                return prover.arith();
            }
            prover.minus(n, 1.into())?;
            prover.minus(length + n, 1.into())?;
            prover.induct(&[v, c, d, n - 1])?;
            prover.cite(universe.list.append_right, &[c, d, n - 1])?;
            prover.identify(
                universe.nth(both, length + (n - 1)),
                universe.nth(both, length + n - 1),
            )?;
            prover.identify(last(d, n), last(both, length + n))?;
            prover.identify(prices(both, length + (n - 1)), prices(both, length + n - 1))?;
            prover.unfold(whole)?;
            prover.arith()
        })
    });

    let parts = [c, d].map(|list| universe.price(v, list));
    let statement = Statement::new("price.append", &[v, c, d]).given(parts.map(Expr::defined));
    statement.shows([universe.price(v, both).equals(parts[0] + parts[1])]).holds(|prover| {
        parts.iter().try_for_each(|&part| prover.unfold(part).map(drop))?;
        prover.cite(right, &[v, c, d, universe.len(d)])?;
        let count = prover.cite(universe.list.append_len, &[c, d])?;
        prover.unfold_with(universe.price(v, both), &count)?;
        prover.arith()
    })
}

impl<'u> Spent<'u> {
    fn new(universe: &'u Universe<'u>, empty: Lemma, append: Lemma) -> Self {
        let variables @ [v, t, d, n] = Expr::vars(["v", "t", "d", "n"]);
        let upto = |count| Family { tree: t, list: d, count };
        let slots =
            || (1..=universe.slots).map(|slot| universe.item(v, slot)).zip(field::CAPTURES..);
        let symbol = Symbol::defined("closure.spent", &variables, |_| {
            let asked =
                slots().map(|(held, field)| universe.price(held, universe.flat(upto(n), field)));
            Expr::total([universe.own(v, upto(n))].into_iter().chain(asked))
        });
        let (spent, zero) = (|count| symbol.of(&[v, t, d, count]), Expr::zero());

        let none = Statement::new("price.none", &[v, t, d]).shows([spent(zero).equals(0)]).holds(
            |prover| {
                let mut rules = Vec::new();
                for (held, field) in slots() {
                    rules.push(prover.unfold(universe.flat(upto(zero), field))?);
                    prover.cite(empty, &[held])?;
                }
                prover.unfold(universe.own(v, upto(zero)))?;
                prover.unfold_with(spent(zero), &rules)?;
                prover.arith()
            },
        );

        let node = universe.node(upto(n), n);
        let (total, kids) = (universe.total(v, node), universe.price(v, universe.kids(node)));
        let statement =
            Statement::new("price.step", &variables).given([spent(n).defined(), total.defined()]);
        let one_more =
            statement.shows([(spent(n + 1) + kids).equals(spent(n) + total)]).holds(|prover| {
                prover.unfold(spent(n))?;
                prover.unfold(total)?;
                let step =
                    [prover.case((n + 1, zero), false)?, prover.recall((n + 1 - 1).equals(n))?];
                let mut rules = Vec::new();
                for (held, field) in slots() {
                    rules.push(prover.unfold_with(universe.flat(upto(n + 1), field), &step)?);
                    prover.cite(
                        append,
                        &[held, universe.flat(upto(n), field), universe.item(node, field)],
                    )?;
                }
                prover.unfold_with(universe.own(v, upto(n + 1)), &step)?;
                prover.unfold_with(spent(n + 1), &rules)?;
                prover.arith()
            });
        Spent { universe, symbol, none, one_more }
    }

    fn of(&self, v: Expr, family: Family) -> Expr {
        self.symbol.of(&[v, family.tree, family.list, family.count])
    }

    /// Takes in the copy at `position`, which is the use `found` by arithmetic.
    fn take(&self, prover: &mut Prover, v: Expr, before: Family, found: Expr) -> Attempt<()> {
        let (universe, node) = (self.universe, self.universe.node(before, before.count));
        prover.identify(universe.total(v, found), universe.total(v, node))?;
        prover.cite(self.one_more, &[v, before.tree, before.list, before.count]).map(drop)
    }

    /// `spent(v, 0, d, n) <= prices(v, d, n)`
    fn list_lemma(&self) -> Lemma {
        let ([v, d, n], universe) = (Expr::vars(["v", "d", "n"]), self.universe);
        let upto = |count| Family { tree: Expr::zero(), list: d, count };
        let (prices, spent) = (universe.prices(v, d, n), self.of(v, upto(n)));
        let statement = Statement::new("price.list", &[v, d, n]).given([prices.defined()]);
        statement.shows([spent.at_most(prices)]).on([n]).holds(|prover| {
            prover.by_cases(n, Expr::zero(), |prover, none| {
                prover.unfold(prices)?;
                if none {
                    prover.cite(self.none, &[v, Expr::zero(), d])?;
                } else {
                    prover.minus(n, 1.into())?;
                    prover.induct(&[v, d, n - 1])?;
                    prover.unfold(universe.node(upto(n), n - 1))?;
                    self.take(prover, v, upto(n - 1), universe.nth(d, n - 1))?;
                }
                prover.identify(
                    self.of(v, upto(if none { Expr::zero() } else { n - 1 + 1 })),
                    spent,
                )?;
                prover.arith()
            })
        })
    }

    /// Where the stack at node `s` starts with `k`: `spent(s + size(k, a)) = spent(s) + prices(v, k, a)`.
    fn forest_lemma(&self, trees: &TreeLaws) -> Lemma {
        let (variables @ [v, d, s, k, q, a], universe) =
            (Expr::vars(["v", "d", "s", "k", "q", "a"]), self.universe);
        let upto = |count| Family { tree: 1.into(), list: d, count };
        let (prices, size, spent) =
            (universe.prices(v, k, a), universe.size(k, a), |count| self.of(v, upto(count)));
        let statement = Statement::new("price.forest", &variables)
            .given([universe.stack(d, s).equals(universe.on(k, q)), a.at_most(universe.len(k))])
            .given([spent(s).defined(), prices.defined()]);
        statement.shows([spent(s + size).equals(spent(s) + prices)]).on([size]).holds(|prover| {
            prover.by_cases(a, Expr::zero(), |prover, none| {
                prover.unfold(prices)?;
                prover.unfold(size)?;
                let mut end = s;
                if !none {
                    prover.minus(a, 1.into())?;
                    prover.induct(&[v, d, s, k, q, a - 1])?;
                    let (node, found) = (s + universe.size(k, a - 1), universe.nth(k, a - 1));
                    let is_found = prover.cite(trees.next, &[d, s, k, q, a - 1])?[0];
                    self.take(prover, v, upto(node), found)?;
                    let (kids, rest) =
                        (universe.kids(found), universe.snd(universe.stack(d, node)));
                    prover.rewrite(
                        universe.price(v, universe.kids(universe.node(upto(node), node))),
                        &[is_found],
                    )?;
                    prover.unfold(universe.price(v, kids))?;
                    prover.induct(&[v, d, node + 1, kids, rest, universe.len(kids)])?;
                    end = node + 1 + universe.size(kids, universe.len(kids));
                }
                prover.identify(spent(end), spent(s + size))?;
                prover.arith()
            })
        })
    }
}
