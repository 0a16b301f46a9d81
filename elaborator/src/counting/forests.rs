//! Finds the size of a forest by counting: its nodes are its roots and the children of its nodes.

use super::pieces::Pieces;
use super::{Counting, Family, sums, trees};
use crate::prover::{Attempt, Lemma, Proved, Prover, Statement, Theory, budget};
use crate::workbench::{Expr, View};

/// The most places at which one forest is tried for an end.
const MAX_ENDS: usize = 12;

/// With `S(n)` the children of the nodes below `n`, and `F` the size of `k` trees from `s`:
///
/// ```text
/// s <= e      s + k + S(e) <= e + S(s)
/// ────────────────────────────────────
/// s + F <= e      S(s + F) + k = S(s) + F
/// ```
///
/// By induction on `(e - s, k)`, along the unfolding of `F`.
fn count_nodes(theory: &Theory, family: &Family) -> Option<Lemma> {
    let [s, k, e] = family.fresh(["s", "k", "e"]);
    let (size, children) = (family.forest(s, k), |n| family.sum(n));
    if !children(e).is_total() {
        return None;
    }
    let statement = Statement::new("forest.count", &family.with(&[s, k, e]))
        .given([s.at_most(e), (s + k + children(e)).at_most(e + children(s))])
        .shows([(s + size).at_most(e), (children(s + size) + k).equals(children(s) + size)])
        .on([e - s, k]);
    let lemma = statement.prove_from(theory, |prover| {
        prover.by_cases(k, Expr::zero(), |prover, empty| {
            let mut end = s;
            if !empty {
                prover.minus(k, 1.into())?;
                prover.induct(&family.with(&[s, k - 1, e]))?;
                let root = s + family.forest(s, k - 1);
                prover.have(root.below(e), |prover| {
                    prover.by_cases(root + 1, e, |prover, below| {
                        if !below {
                            prover.identify(children(e), children(root))?;
                        }
                        prover.directly()
                    })
                })?;
                prover.minus(root + 1, 1.into())?;
                let rules = [
                    prover.case((root + 1, Expr::zero()), false)?,
                    prover.have((root + 1 - 1).equals(root), Prover::arith)?,
                ];
                prover.unfold_with(children(root + 1), &rules)?;
                prover.induct(&family.with(&[root + 1, family.at(root), e]))?;
                end = root + 1 + family.forest(root + 1, family.at(root));
            }
            prover.unfold(size)?;
            prover.identify(children(s + size), children(end))?;
            prover.directly()
        })
    });
    lemma.ok()
}

/// States that `forest` is 0, if it has no trees. Gives whether it did.
pub(super) fn state_if_empty(prover: &mut Prover, forest: Expr) -> Attempt<bool> {
    let none = forest.parts()[1].at_most(0);
    if prover.find(none).is_none() && budget::share(4, || prover.have(none, Prover::auto)).is_err()
    {
        return Ok(false);
    }
    prover.unfold(forest).map(|_| true)
}

impl Counting {
    /// Proves the goal, once the nodes of each of `forests` are counted.
    pub(super) fn by_counting(&self, prover: &mut Prover, forests: &[Expr]) -> Proved {
        let Some((&forest, rest)) = forests.split_first() else { return self.finish(prover) };
        let family = Family::of(forest);
        let stated = |prover: &mut Prover, root| prover.define(family.forest(root, 1.into()));
        trees::by_number(prover, forest.parts()[1], 0, &|prover, count| {
            let by_lemma = count.map(|count| {
                budget::share(2, || {
                    prover.tentatively(|prover| {
                        trees::add_up(prover, forest, count, &stated)?;
                        self.by_counting(prover, rest)
                    })
                })
            });
            by_lemma.filter(Result::is_ok).unwrap_or_else(|| {
                self.count(prover, forest)?;
                self.by_counting(prover, rest)
            })
        })
    }

    /// Cites [`count_nodes`] with each end for which its hypotheses hold.
    fn count(&self, prover: &mut Prover, forest: Expr) -> Attempt<()> {
        let (family, [start, trees]) = (Family::of(forest), forest.sides());
        let Some((lemma, params)) = family.lemma(&prover.theory, count_nodes) else {
            return Ok(());
        };
        let goal = prover.goals()[0];
        let claimed = match goal.view() {
            View::Le(left, size) | View::Eq(left, size) if left == forest => Some(start + size),
            View::Eq(size, right) if right == forest => Some(start + size),
            _ => None,
        };
        let turns = Pieces::of(&prover.theory, family.body, &[family.variable])
            .map_or(Vec::new(), |pieces| pieces.turning_points(family.variable));
        let turns = turns.into_iter().flat_map(|turn| [turn, turn + 1]);
        let mut tried = Vec::new();
        for end in claimed.into_iter().chain(self.end).chain(turns).chain([start + trees]) {
            let value = prover.reduce(end);
            if tried.contains(&value) || tried.len() >= MAX_ENDS || !prover.is_defined(end) {
                continue;
            }
            tried.push(value);
            let cited = budget::share(4, || {
                prover.cite_by(lemma, &[&params[..], &[start, trees, end]].concat(), |prover| {
                    sums::evaluate(prover, &prover.goals())?;
                    prover.auto()
                })
            });
            if cited.is_ok() && Some(end) == claimed {
                break;
            }
        }
        sums::evaluate(prover, &[family.sum(start), family.sum(start + forest)])
    }
}
