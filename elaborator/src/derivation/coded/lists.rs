//! Lists of numbers. A list is the pair of its length and a chain of its items, so 0 is empty.

use std::ops::Deref;

use super::pairs::{Pairs, by_recursion};
use crate::prover::{Lemma, Statement, total_symbol};
use crate::workbench::{Expr, Symbol};

pub(super) struct Lists {
    pairs: Pairs,
    nth: Symbol,
    push: Symbol,
    append: Symbol,
    one: Symbol,
}

pub(super) struct ListLaws {
    /// `drop(push(c, n, q), n + i) = drop(q, i)`
    pub push_drop: Lemma,
    /// `i < n` gives `fst(drop(push(c, n, q), i)) = nth(c, i)`.
    pub push_item: Lemma,
    /// `len(append(c, d)) = len(c) + len(d)`
    pub append_len: Lemma,
    /// `i < len(c)` gives `nth(append(c, d), i) = nth(c, i)`.
    pub append_left: Lemma,
    /// `nth(append(c, d), len(c) + i) = nth(d, i)`
    pub append_right: Lemma,
    /// `len(one(e)) = 1`
    pub one_len: Lemma,
    /// `i < 1` gives `nth(one(e), i) = e`.
    pub one_nth: Lemma,
}

impl Deref for Lists {
    type Target = Pairs;

    fn deref(&self) -> &Pairs {
        &self.pairs
    }
}

impl Lists {
    pub fn new() -> Lists {
        let (pairs, [c, d, n, q]) = (Pairs::new(), Expr::vars(["c", "d", "n", "q"]));
        let nth =
            total_symbol("list.nth", &[d, n], &[], |_| pairs.fst(pairs.drop(pairs.snd(d), n)));
        let push = total_symbol("list.push", &[c, n, q], &[n], |push| {
            n.when(0, q, push.of(&[c, n - 1, pairs.pair(nth.of(&[c, n - 1]), q)]))
        });
        let append = total_symbol("list.append", &[c, d], &[], |_| {
            pairs.pair(pairs.fst(c) + pairs.fst(d), push.of(&[c, pairs.fst(c), pairs.snd(d)]))
        });
        let one = total_symbol("list.one", &[n], &[], |_| pairs.tuple(&[1.into(), n]));
        Lists { pairs, nth, push, append, one }
    }

    pub fn len(&self, list: Expr) -> Expr {
        self.fst(list)
    }

    pub fn nth(&self, list: Expr, position: impl Into<Expr>) -> Expr {
        self.nth.of(&[list, position.into()])
    }

    /// The chain of the first `count` items of `list`, and then `rest`.
    pub fn push(&self, list: Expr, count: Expr, rest: Expr) -> Expr {
        self.push.of(&[list, count, rest])
    }

    pub fn append(&self, first: Expr, second: Expr) -> Expr {
        self.append.of(&[first, second])
    }

    pub fn one(&self, item: Expr) -> Expr {
        self.one.of(&[item])
    }

    pub fn laws(&self) -> ListLaws {
        let [c, d, e, i] = Expr::vars(["c", "d", "e", "i"]);
        let (push_drop, push_item) = self.push_laws();
        let (whole, length) = (self.append(c, d), self.len(c));
        let chain = self.push(c, length, self.snd(d));
        let about_append = |name, hypothesis: Option<Expr>, position, other, law| {
            let statement = Statement::new(name, &[c, d, i]).given(hypothesis);
            statement.shows([self.nth(whole, position).equals(other)]).holds(|prover| {
                prover.unfold(whole)?;
                let [_, items] = self.split(prover, whole, length + self.len(d), chain)?;
                prover.unfold_with(self.nth(whole, position), &[items])?;
                prover.cite(law, &[c, length, self.snd(d), i])?;
                prover.by_unfolding(&[other])
            })
        };
        let append_left =
            about_append("list.left", Some(i.below(length)), i, self.nth(c, i), push_item);
        let append_right = about_append("list.right", None, length + i, self.nth(d, i), push_drop);
        let about_length = |name, variables: &[Expr], list: Expr| {
            let [count, items] = list.unfolding().sides();
            Statement::new(name, variables).shows([self.len(list).equals(count)]).holds(|prover| {
                prover.unfold(list)?;
                self.split(prover, list, count, items)?;
                prover.same(&[])
            })
        };
        let (single, items) = (self.one(e), self.tuple(&[e]));
        let statement = Statement::new("list.only", &[e, i]).given([i.below(1)]);
        let one_nth = statement.shows([self.nth(single, i).equals(e)]).holds(|prover| {
            prover.unfold(single)?;
            self.split(prover, single, 1.into(), items)?;
            prover.unfold(self.drop(self.snd(single), i))?;
            self.split(prover, self.drop(self.snd(single), i), e, Expr::zero())?;
            prover.by_unfolding(&[self.nth(single, i)])
        });
        let append_len = about_length("list.both", &[c, d], whole);
        let one_len = about_length("list.single", &[e], single);
        ListLaws { push_drop, push_item, append_len, append_left, append_right, one_len, one_nth }
    }

    fn push_laws(&self) -> (Lemma, Lemma) {
        let [c, e, i, n, q] = Expr::vars(["c", "e", "i", "n", "q"]);
        let (longer, shorter) = (self.drop(self.pair(e, q), i + 1), self.drop(q, i));
        let drop_pair =
            Statement::new("code.skip", &[e, q, i]).shows([longer.equals(shorter)]).on([i]);
        let drop_pair = drop_pair.holds(|prover| {
            self.split(prover, self.pair(e, q), e, q)?;
            prover.unfold(longer)?;
            let start = self.drop(self.pair(e, q), Expr::zero());
            by_recursion(prover, i, &[shorter, start], |prover| {
                prover.induct(&[e, q, i - 1]).map(drop)
            })
        });
        let (pushed, last) = (self.push(c, n, q), self.nth(c, n - 1));
        let rest = self.pair(last, q);
        let statement = Statement::new("list.past", &[c, n, q, i]).on([n]);
        let push_drop =
            statement.shows([self.drop(pushed, n + i).equals(shorter)]).holds(|prover| {
                by_recursion(prover, n, &[pushed], |prover| {
                    prover.induct(&[c, n - 1, rest, i + 1])?;
                    prover.cite(drop_pair, &[last, q, i]).map(drop)
                })
            });
        let statement = Statement::new("list.within", &[c, n, q, i]).given([i.below(n)]).on([n]);
        let push_item = statement
            .shows([self.fst(self.drop(pushed, i)).equals(self.nth(c, i))])
            .holds(|prover| {
                prover.unfold(pushed)?;
                prover.by_cases(n, i + 1, |prover, is_last| {
                    if is_last {
                        prover.cite(push_drop, &[c, n - 1, rest, Expr::zero()])?;
                        prover.unfold(self.drop(rest, 0))?;
                        self.split(prover, rest, last, q)?;
                    } else {
                        prover.induct(&[c, n - 1, rest, i])?;
                    }
                    prover.auto()
                })
            });
        (push_drop, push_item)
    }
}
