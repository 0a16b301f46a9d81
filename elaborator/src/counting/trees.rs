//! Takes a forest one tree at a time, where a lemma gives the size of the tree at each node.

use super::{Counting, Family, cite_stated, counted};
use crate::prover::{Attempt, Lemma, Proved, Prover, Statement, Theory};
use crate::workbench::{Expr, View};

/// The most trees that are taken one at a time.
const FEW: usize = 4;

/// `forest(s, 1) = (0 + 1) + forest(s + 1, I(s))`, where either side is defined.
fn open_root(prover: &mut Prover, family: &Family, s: Expr) -> Attempt<()> {
    let (zero, one) = (Expr::zero(), Expr::from(1));
    let rules = [
        prover.case((one, zero), false)?,
        prover.have((one - 1).equals(zero), |prover| prover.compute(&[]))?,
        prover.unfold(family.forest(s, zero))?,
        prover.have((s + 0).equals(s), Prover::arith)?,
    ];
    prover.unfold_with(family.forest(s, one), &rules).map(drop)
}

/// States that `forest`, which has `count` trees, is the sum of those. `tree` is given the root of
/// each, and must show that its tree is finite.
pub(super) fn add_up(
    prover: &mut Prover,
    forest: Expr,
    count: usize,
    tree: &dyn Fn(&mut Prover, Expr) -> Attempt<()>,
) -> Attempt<()> {
    let (family, [start, _]) = (Family::of(forest), forest.sides());
    prover.unfold(family.forest(start, Expr::zero()))?;
    for (elder, all) in (0..count).map(|elder| (Expr::from(elder), Expr::from(elder + 1))) {
        let root = start + family.forest(start, elder);
        tree(prover, root)?;
        open_root(prover, &family, root)?;
        let rules = [
            prover.case((all, Expr::zero()), false)?,
            prover.have((all - 1).equals(elder), |prover| prover.compute(&[]))?,
        ];
        prover.unfold_with(family.forest(start, all), &rules)?;
    }
    prover.identify(forest, family.forest(start, count.into()))
}

/// Proves the goals for each value of `trees` from `least` to [`FEW`], and then with no value.
pub(super) fn by_number(
    prover: &mut Prover,
    trees: Expr,
    least: usize,
    tactic: &dyn Fn(&mut Prover, Option<usize>) -> Proved,
) -> Proved {
    if let Some(count) = trees.small().map(|count| count as usize) {
        return tactic(prover, Some(count).filter(|&count| count <= FEW));
    }
    prover.by_cases(trees, least.into(), |prover, exactly| {
        prover.tentatively(Prover::refute).or_else(|_| match exactly {
            false if least < FEW => by_number(prover, trees, least + 1, tactic),
            _ => tactic(prover, exactly.then_some(least)),
        })
    })
}

/// Proves a statement about `forest(b, s, 1, I)`, for a variable `s`, from itself at each child of
/// `s`. Without a measure, the other side of the first conclusion is one.
pub(super) fn by_subtrees(theory: &Theory, statement: &Statement) -> Option<Lemma> {
    let is_tree = |term: &Expr| {
        term.view() == View::Forest
            && term.sides()[0].view() == View::Var
            && term.sides()[1] == Expr::from(1)
    };
    let tree = counted(&statement.conclusions).into_iter().find(is_tree)?;
    let (family, s) = (Family::of(tree), tree.sides()[0]);
    let mut statement = statement.clone();
    if statement.measure.is_empty() {
        let size = statement.conclusions[0].sides().into_iter().find(|&side| side != tree);
        statement.measure.extend(size);
    }
    let variables = statement.variables.clone();
    let induct = |prover: &mut Prover, root| {
        let args: Vec<_> = variables.iter().map(|it| it.at(&[s], &[root])).collect();
        prover.induct(&args).map(drop)
    };
    let lemma = statement.prove_from(theory, |prover| {
        by_number(prover, family.at(s), 0, &|prover, count| {
            let Some(count) = count else { return prover.refute() };
            cite_stated(prover);
            add_up(prover, family.forest(s + 1, family.at(s)), count, &induct)?;
            open_root(prover, &family, s)?;
            prover.each(|prover, _| Counting::default().finish(prover))
        })
    });
    lemma.ok()
}
