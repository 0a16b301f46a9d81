//! Pairs and tuples of numbers, each coded as one number. Codes are reasoned about, never computed.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::prover::{Attempt, Fact, Lemma, Prover, Statement, total_symbol};
use crate::workbench::{Expr, Symbol};

pub(super) struct Pairs {
    pair: Symbol,
    fst: Symbol,
    snd: Symbol,
    drop: Symbol,
    item: Symbol,
    parts: Lemma,
    tuples: RefCell<FxHashMap<usize, Lemma>>,
}

impl Pairs {
    pub fn new() -> Pairs {
        let [a, b, n] = Expr::vars(["a", "b", "n"]);
        let pair = total_symbol("code.pair", &[a, b], &[a], |pair| {
            a.when(0, b * 2 + 1, pair.of(&[a - 1, b]) * 2)
        });
        let halving = |name, even: fn(Expr) -> Expr, odd| {
            total_symbol(name, &[n], &[n], |own| {
                n.when(0, 0, (n % 2).when(0, even(own.of(&[n / 2])), odd))
            })
        };
        let fst = halving("code.fst", |half| half + 1, Expr::zero());
        let snd = halving("code.snd", |half| half, n / 2);
        let drop = total_symbol("code.drop", &[a, n], &[n], |drop| {
            n.when(0, a, snd.of(&[drop.of(&[a, n - 1])]))
        });
        let item = total_symbol("code.item", &[a, n], &[], |_| fst.of(&[drop.of(&[a, n])]));

        let (first, second) = (fst.of(&[n]), snd.of(&[n]));
        let statement =
            Statement::new("code.parts", &[n, a, b]).given([n.equals(pair.of(&[a, b]))]);
        let parts = statement
            .shows([first.equals(a), second.equals(b), n.at_least(1)])
            .on([a])
            .holds(|prover| {
                prover.by_cases(a, Expr::zero(), |prover, odd| {
                    prover.unfold(pair.of(&[a, b]))?;
                    prover.recall((n % 2).equals(usize::from(odd)))?;
                    if !odd {
                        prover.induct(&[n / 2, a - 1, b])?;
                    }
                    prover.by_unfolding(&[first, second])
                })
            });
        Pairs { pair, fst, snd, drop, item, parts, tuples: RefCell::default() }
    }

    pub fn pair(&self, first: Expr, second: Expr) -> Expr {
        self.pair.of(&[first, second])
    }

    pub fn fst(&self, pair: Expr) -> Expr {
        self.fst.of(&[pair])
    }

    pub fn snd(&self, pair: Expr) -> Expr {
        self.snd.of(&[pair])
    }

    /// A chain of pairs.
    pub fn tuple(&self, items: &[Expr]) -> Expr {
        items.iter().rfold(Expr::zero(), |rest, &item| self.pair(item, rest))
    }

    /// What is left of a chain after its first `count` items.
    pub fn drop(&self, chain: Expr, count: impl Into<Expr>) -> Expr {
        self.drop.of(&[chain, count.into()])
    }

    pub fn item(&self, chain: Expr, position: impl Into<Expr>) -> Expr {
        self.item.of(&[chain, position.into()])
    }

    /// `fst(whole) = first` and `snd(whole) = second`, where `whole` is their pair by arithmetic.
    pub fn split(
        &self,
        prover: &mut Prover,
        whole: Expr,
        first: Expr,
        second: Expr,
    ) -> Attempt<[Fact; 2]> {
        let facts = prover.cite_by(self.parts, &[whole, first, second], Prover::directly)?;
        Ok([facts[0], facts[1]])
    }

    /// `item(whole, i) = items[i]` for each `i`, where `whole` is their tuple by arithmetic.
    pub fn items(&self, prover: &mut Prover, whole: Expr, items: &[Expr]) -> Attempt<Vec<Fact>> {
        let lemma = *self
            .tuples
            .borrow_mut()
            .entry(items.len())
            .or_insert_with(|| self.tuple_lemma(items.len()));
        prover.cite_by(lemma, &[&[whole], items].concat(), Prover::directly)
    }

    fn tuple_lemma(&self, length: usize) -> Lemma {
        let (whole, items) = (Expr::var("t"), numbered("x", length));
        let found = items
            .iter()
            .enumerate()
            .map(|(position, &item)| self.item(whole, position).equals(item));
        let statement =
            Statement::new(format!("code.tuple{length}"), &[&[whole], &items[..]].concat());
        statement.given([whole.equals(self.tuple(&items))]).shows(found).holds(|prover| {
            for (position, &item) in items.iter().enumerate() {
                let (at, rest) = (Expr::from(position), self.drop(whole, position));
                let mut rules = vec![prover.case((at, Expr::zero()), position == 0)?];
                if let Some(before) = position.checked_sub(1) {
                    rules.push(prover.have((at - 1).equals(before), |prover| prover.compute(&[]))?);
                }
                prover.unfold_with(rest, &rules)?;
                self.split(prover, rest, item, self.tuple(&items[position + 1..]))?;
                prover.unfold_with(self.item(whole, position), &[])?;
            }
            prover.directly()
        })
    }

    /// `fst(n) <= n - 1` and `snd(n) <= n - 1`
    pub fn smaller_lemma(&self) -> Lemma {
        let n = Expr::var("n");
        let parts = [self.fst(n), self.snd(n)];
        Statement::new("code.smaller", &[n])
            .shows(parts.map(|part| part.at_most(n - 1)))
            .on([n])
            .holds(|prover| {
                prover.by_cases(n, Expr::zero(), |prover, zero| {
                    if !zero {
                        prover.induct(&[n / 2])?;
                    }
                    prover.by_unfolding(&parts)
                })
            })
    }
}

/// The variables `name1`, `name2` and so on.
pub(super) fn numbered(name: &str, count: usize) -> Vec<Expr> {
    (1..=count).map(|number| Expr::var(&format!("{name}{number}"))).collect()
}

/// Proves goals about a recursion on `n`. With a positive `n`, `step` adds the facts for `n - 1`.
/// Then `calls` are unfolded.
pub(super) fn by_recursion(
    prover: &mut Prover,
    n: Expr,
    calls: &[Expr],
    step: impl Fn(&mut Prover) -> Attempt<()>,
) -> crate::prover::Proved {
    prover.by_cases(n, Expr::zero(), |prover, zero| {
        if !zero {
            prover.minus(n, 1.into())?;
        }
        let (known, unknown): (Vec<_>, Vec<_>) =
            calls.iter().partition(|&&call| prover.is_defined(call));
        known.into_iter().try_for_each(|call| prover.unfold(call).map(drop))?;
        if !zero {
            step(prover)?;
        }
        prover.by_unfolding(&unknown)
    })
}
