//! The copies of a function, for a list of its uses.
//!
//! A use is a tuple with the [`field`]s below. The copies of a `λ` are its uses. Those of a `fix`
//! are the nodes of a forest in pre-order, whose roots are its uses and in which the children of a
//! use are those that it makes of the recursive variable.

use std::ops::Deref;

use super::lists::{ListLaws, Lists};
use super::pairs::by_recursion;
use crate::prover::{Attempt, Lemma, Prover, Statement, total_symbol};
use crate::workbench::{Expr, Symbol};

/// Positions in a use. A demand is a list of uses, and is empty for a number.
pub(super) mod field {
    pub const ARGUMENT: usize = 0;
    pub const RESULT_DEMAND: usize = 1;
    pub const RESULT: usize = 2;
    pub const ARGUMENT_DEMAND: usize = 3;
    /// That of the body of the copy.
    pub const WEIGHT: usize = 4;
    /// The demand on the recursive variable.
    pub const KIDS: usize = 5;
    /// The first of the demands on the functions that the closure has captured.
    pub const CAPTURES: usize = 6;
}

/// The copies for the demand `list`: its uses if `tree` is 0, and otherwise its forest.
#[derive(Clone, Copy)]
pub(super) struct Family {
    pub tree: Expr,
    pub list: Expr,
    pub count: Expr,
}

pub(super) struct Trees {
    lists: Lists,
    pub list: ListLaws,
    stack: Symbol,
    size: Symbol,
    node: Symbol,
    flat: Symbol,
}

pub(super) struct TreeLaws {
    /// Where the stack at node `s` starts with the list `k`, and `a <= len(k)`: the forest of `a`
    /// trees from `s` has `size(k, a)` nodes, and after them those trees are off the stack.
    pub subtrees: Lemma,
    /// Likewise, with `a < len(k)`: the next node is `nth(k, a)`, and its children go on the stack.
    pub next: Lemma,
    /// `len(flat(n, j)) = sum(b < n, len(item(node(b), j)))`
    pub flat_len: Lemma,
    /// The uses of copy `b < n` follow those of the copies before it.
    pub flat_nth: Lemma,
}

impl Deref for Trees {
    type Target = Lists;

    fn deref(&self) -> &Lists {
        &self.lists
    }
}

impl Trees {
    pub fn new() -> Trees {
        let (lists, [t, d, n, j]) = (Lists::new(), Expr::vars(["t", "d", "n", "j"]));
        let on = |list, rest| lists.push(list, lists.len(list), rest);
        // The trees that are still to be visited when node `n` is reached.
        let stack = total_symbol("tree.stack", &[d, n], &[n], |stack| {
            let before = stack.of(&[d, n - 1]);
            n.when(
                0,
                on(d, Expr::zero()),
                on(lists.item(lists.fst(before), field::KIDS), lists.snd(before)),
            )
        });
        let node = total_symbol("tree.node", &[t, d, n], &[], |_| {
            t.when(0, lists.nth(d, n), lists.fst(stack.of(&[d, n])))
        });
        let flat = total_symbol("tree.flat", &[t, d, n, j], &[n], |flat| {
            n.when(
                0,
                0,
                lists.append(flat.of(&[t, d, n - 1, j]), lists.item(node.of(&[t, d, n - 1]), j)),
            )
        });
        let size = size_symbol(&lists);
        Trees { list: lists.laws(), lists, stack, size, node, flat }
    }

    pub fn family(&self, tree: bool, list: Expr) -> Family {
        let count = if tree { self.size(list, self.len(list)) } else { self.len(list) };
        Family { tree: usize::from(tree).into(), list, count }
    }

    /// The nodes of the first `count` trees.
    pub fn size(&self, list: Expr, count: Expr) -> Expr {
        self.size.of(&[list, count])
    }

    pub fn stack(&self, list: Expr, node: Expr) -> Expr {
        self.stack.of(&[list, node])
    }

    /// The stack with all of `list` on top of `rest`.
    pub fn on(&self, list: Expr, rest: Expr) -> Expr {
        self.push(list, self.len(list), rest)
    }

    pub fn node(&self, family: Family, position: Expr) -> Expr {
        self.node.of(&[family.tree, family.list, position])
    }

    pub fn kids(&self, node: Expr) -> Expr {
        self.item(node, field::KIDS)
    }

    /// The demands in one field of all the copies, one after another.
    pub fn flat(&self, family: Family, field: impl Into<Expr>) -> Expr {
        self.flat.of(&[family.tree, family.list, family.count, field.into()])
    }

    /// How many uses there are in one field of the first `count` copies.
    pub fn uses_before(&self, family: Family, field: Expr, count: Expr) -> Expr {
        let b = Expr::fresh("b", |name| family.list.mentions(name));
        b.sum(count, self.len(self.item(self.node(family, b), field)))
    }

    pub fn forest(&self, list: Expr, start: Expr, trees: Expr) -> Expr {
        let b = Expr::fresh("b", |name| list.mentions(name));
        b.forest(start, trees, self.len(self.kids(self.node(self.family(true, list), b))))
    }

    /// States the stack at `after`, which is one past `node`.
    pub fn visit(&self, prover: &mut Prover, list: Expr, node: Expr) -> Attempt<()> {
        let own = self.node(self.family(true, list), node);
        prover.unfold(own)?;
        prover.minus(node + 1, 1.into())?;
        let rules = [
            prover.have((node + 1).at_least(1), Prover::arith)?,
            prover.have((node + 1 - 1).equals(node), Prover::arith)?,
            prover.have(self.fst(self.stack(list, node)).equals(own), Prover::arith)?,
        ];
        prover.unfold_with(self.stack(list, node + 1), &rules).map(drop)
    }

    /// Given that `a` trees of `k` are off the stack at `node`, states what the next is and does.
    fn take_next(&self, prover: &mut Prover, [d, node, k, q, a]: [Expr; 5]) -> Attempt<()> {
        let (stack, own) = (self.stack(d, node), self.node(self.family(true, d), node));
        prover.cite(self.list.push_item, &[k, self.len(k), q, a])?;
        prover.identify(self.fst(stack), self.fst(self.drop(self.on(k, q), a)))?;
        self.visit(prover, d, node)?;
        let found = prover.have(own.equals(self.nth(k, a)), Prover::arith)?;
        prover.rewrite(self.on(self.kids(own), self.snd(stack)), &[found])?;
        prover.rewrite(self.len(self.kids(own)), &[found]).map(drop)
    }

    pub fn laws(&self) -> TreeLaws {
        let variables @ [d, s, k, q, a] = Expr::vars(["d", "s", "k", "q", "a"]);
        let starts = self.stack(d, s).equals(self.on(k, q));
        let (size, forest) = (self.size(k, a), self.forest(d, s, a));
        let statement =
            Statement::new("tree.subtrees", &variables).given([starts, a.at_most(self.len(k))]);
        let left = self.drop(self.on(k, q), a);
        let statement =
            statement.shows([forest.equals(size), self.stack(d, s + size).equals(left)]);
        let subtrees = statement.on([size]).holds(|prover| {
            prover.by_cases(a, Expr::zero(), |prover, none| {
                prover.unfold(size)?;
                prover.unfold(left)?;
                if none {
                    prover.identify(self.stack(d, s + size), self.stack(d, s))?;
                    prover.unfold(forest)?;
                    return prover.directly();
                }
                prover.minus(a, 1.into())?;
                let elder = prover.induct(&[d, s, k, q, a - 1])?[0];
                let (node, kids) = (s + self.size(k, a - 1), self.kids(self.nth(k, a - 1)));
                self.take_next(prover, [d, node, k, q, a - 1])?;
                let (rest, count) = (self.snd(self.stack(d, node)), self.len(kids));
                prover.induct(&[d, node + 1, kids, rest, count])?;
                let own = self.node(self.family(true, d), node);
                let rules = [
                    prover.recall(a.at_least(1))?,
                    elder,
                    prover.recall(own.equals(self.nth(k, a - 1)))?,
                ];
                prover.unfold_with(forest, &rules)?;
                prover.cite(self.list.push_drop, &[kids, count, rest, Expr::zero()])?;
                prover.unfold(self.drop(rest, 0))?;
                prover.identify(
                    self.drop(self.on(kids, rest), count),
                    self.drop(self.on(kids, rest), count + 0),
                )?;
                prover.identify(
                    self.stack(d, s + size),
                    self.stack(d, node + 1 + self.size(kids, count)),
                )?;
                prover.identify(rest, self.snd(self.drop(self.on(k, q), a - 1)))?;
                prover.directly()
            })
        });
        let (node, found) = (s + size, self.nth(k, a));
        let after = self
            .stack(d, node + 1)
            .equals(self.on(self.kids(found), self.snd(self.stack(d, node))));
        let statement =
            Statement::new("tree.next", &variables).given([starts, a.below(self.len(k))]);
        let next = statement
            .shows([self.node(self.family(true, d), node).equals(found), after])
            .holds(|prover| {
                prover.cite(subtrees, &variables)?;
                self.take_next(prover, [d, node, k, q, a])?;
                prover.directly()
            });
        let (flat_len, flat_nth) = self.flat_laws();
        TreeLaws { subtrees, next, flat_len, flat_nth }
    }

    fn flat_laws(&self) -> (Lemma, Lemma) {
        let variables @ [t, d, n, j, a, i] = Expr::vars(["t", "d", "n", "j", "a", "i"]);
        let family = Family { tree: t, list: d, count: n };
        let share = |copy| self.item(self.node(family, copy), j);
        let (all, earlier) =
            (self.flat(family, j), self.flat(Family { count: n - 1, ..family }, j));
        let total = self.uses_before(family, j, n);
        let statement =
            Statement::new("tree.count", &variables[..4]).shows([self.len(all).equals(total)]);
        let flat_len = statement.on([n]).holds(|prover| {
            by_recursion(prover, n, &[all, total], |prover| {
                prover.induct(&[t, d, n - 1, j])?;
                prover.cite(self.list.append_len, &[earlier, share(n - 1)]).map(drop)
            })
        });
        let position = self.uses_before(family, j, a) + i;
        let statement = Statement::new("tree.slice", &variables)
            .given([a.below(n), i.below(self.len(share(a)))]);
        let found =
            [self.nth(all, position).equals(self.nth(share(a), i)), position.below(self.len(all))];
        let flat_nth = statement.shows(found).on([n]).holds(|prover| {
            prover.minus(n, 1.into())?;
            prover.unfold(all)?;
            prover.cite(self.list.append_len, &[earlier, share(n - 1)])?;
            prover.by_cases(n, a + 1, |prover, is_last| {
                if is_last {
                    prover.cite(flat_len, &[t, d, n - 1, j])?;
                    prover.cite(self.list.append_right, &[earlier, share(n - 1), i])?;
                } else {
                    prover.induct(&[t, d, n - 1, j, a, i])?;
                    prover.cite(self.list.append_left, &[earlier, share(n - 1), position])?;
                }
                prover.auto()
            })
        });
        (flat_len, flat_nth)
    }
}

/// `size(d, n)`, which is total because the children of a use are coded inside it.
fn size_symbol(lists: &Lists) -> Symbol {
    let ([d, n], smaller) = (Expr::vars(["d", "n"]), lists.smaller_lemma());
    let rest = lists.drop(d, n);
    let statement =
        Statement::new("code.inside", &[d, n]).shows([lists.fst(rest).at_most(d), rest.at_most(d)]);
    let inside = statement.on([n]).holds(|prover| {
        prover.cite(smaller, &[rest])?;
        by_recursion(prover, n, &[rest], |prover| {
            prover.induct(&[d, n - 1])?;
            prover.cite(smaller, &[lists.drop(d, n - 1)]).map(drop)
        })
    });
    let last = lists.nth(d, n - 1);
    let kids = lists.item(last, field::KIDS);
    let size = Symbol::defined("tree.size", &[d, n], |size| {
        n.when(0, 0, size.of(&[d, n - 1]) + 1 + size.of(&[kids, lists.len(kids)]))
    });
    let statement = Statement::new("tree.finite", &[d, n]).shows([size.of(&[d, n]).defined()]);
    statement.on([d, n]).holds(|prover| {
        prover.by_cases(n, Expr::zero(), |prover, none| {
            if none {
                return prover.by_unfolding(&[size.of(&[d, n])]);
            }
            prover.induct(&[d, n - 1])?;
            prover.cite(smaller, &[d])?;
            prover.cite(smaller, &[kids])?;
            prover.cite(inside, &[lists.snd(d), n - 1])?;
            prover.cite(inside, &[last, field::KIDS.into()])?;
            prover.unfold(last)?;
            prover.unfold(kids)?;
            prover.by_cases(d, Expr::zero(), |prover, _| {
                prover.induct(&[kids, lists.len(kids)])?;
                prover.by_unfolding(&[size.of(&[d, n])])
            })
        })
    });
    size
}
