//! The logarithms that may count the rounds of a loop that halves, divides or doubles.

use super::features::Features;
use super::form::{digits, indicator};
use super::progress::Progress;
use crate::workbench::{Expr, View};

/// The most logarithms of one kind in a template, and the most indicators beside them.
const MAX_LOGARITHMS: usize = 3;
const MAX_CASES: usize = 6;

/// Logarithms that may count the rounds of a recursion, and indicators of the cases that add one.
pub(super) struct Rounds {
    pub logarithms: Vec<Expr>,
    pub cases: Vec<Expr>,
}

type Count = fn(&Features) -> Rounds;

/// The ways to count rounds, each with how many of its logarithms a term may have.
pub(super) const ROUNDS: [(Count, usize); 3] =
    [(rounds_of_one, 1), (rounds_of_all, 1), (rounds_of_all, 2)];

/// One term is halved, as in bisection, or a counter is doubled up to a limit; and callees may
/// have logarithms of their own.
fn rounds_of_one(features: &Features) -> Rounds {
    let Progress { halved, multiplied, .. } = &features.progress;
    let (mut logarithms, mut cases) = (inherited_logarithms(features), Vec::new());
    logarithms.extend(halved.iter().take(MAX_LOGARITHMS).map(|&term| digits(term)));
    for &counter in multiplied {
        for (left, right) in features.all_tests().into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            let left_to_go = digits(right) + 1 - digits(counter);
            if left.mentions(counter)
                && !right.mentions(counter)
                && !logarithms.contains(&left_to_go)
            {
                logarithms.push(left_to_go);
                cases.push(indicator(counter, right, true));
            }
        }
    }
    Rounds { logarithms, cases }
}

/// The parameters take turns to shrink, as in Euclid's algorithm, where a round may also put two
/// in order; or a callee's logarithm is of something that they bound.
fn rounds_of_all(features: &Features) -> Rounds {
    let mut rounds = rounds_of_one(features);
    let inherits = !inherited_logarithms(features).is_empty();
    let numbers = match &features.progress {
        progress if inherits && !progress.moving.is_empty() => &features.params[..],
        progress if progress.divides => &progress.moving[..],
        _ => &[],
    };
    for &number in numbers.iter().filter(|it| !features.flags.contains(it)).take(MAX_LOGARITHMS) {
        rounds.logarithms.extend(Some(digits(number)).filter(|it| !rounds.logarithms.contains(it)));
    }
    if features.progress.divides {
        rounds.cases.extend(features.indicators(true).into_iter().take(MAX_CASES));
    }
    rounds
}

pub(super) fn inherited_logarithms(features: &Features) -> Vec<Expr> {
    features.inherited.iter().copied().filter(|it| matches!(it.view(), View::Log2(_))).collect()
}
