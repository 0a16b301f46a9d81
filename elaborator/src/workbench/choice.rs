//! Choices among numbered items, as balanced trees of tests.

use std::ops::Range;

use super::Expr;

/// `left <= right`
pub(crate) type Test = (Expr, Expr);

/// The test on `selector` that halves some `positions`, if there are several, with the positions
/// where it holds and those where it fails. Proofs rely on every tree being split here.
pub(crate) fn halve(selector: Expr, positions: Range<usize>) -> Option<(Test, [Range<usize>; 2])> {
    let middle = positions.start + positions.len() / 2;
    let halves = [positions.start..middle, middle..positions.end];
    (positions.len() > 1).then(|| ((selector, (middle - 1).into()), halves))
}

/// The item at position `selector`, or the last if there are too few.
pub(crate) fn choice(selector: Expr, items: &[Expr]) -> Expr {
    fn tree(selector: Expr, items: &[Expr], positions: Range<usize>) -> Expr {
        let own = &items[positions.clone()];
        match halve(selector, positions).filter(|_| own.iter().any(|item| *item != own[0])) {
            Some(((_, last), [low, high])) => {
                selector.when(last, tree(selector, items, low), tree(selector, items, high))
            }
            None => own.first().copied().unwrap_or_else(Expr::zero),
        }
    }
    tree(selector, items, 0..items.len())
}

/// The outcomes of the tests that lead to `position`, in a choice among `count` items.
pub(crate) fn choice_tests(selector: Expr, count: usize, position: usize) -> Vec<Expr> {
    let (mut positions, mut tests) = (0..count, Vec::new());
    while let Some(((_, last), [low, high])) = halve(selector, positions) {
        let holds = low.contains(&position);
        tests.push(if holds { selector.at_most(last) } else { last.below(selector) });
        positions = if holds { low } else { high };
    }
    tests
}
