//! The powers that may bound a loop of recursive calls.

use std::collections::BTreeSet;

use super::features::Features;
use super::progress::Progress;
use crate::workbench::{Expr, View};

/// The most pairs of a depth and a counter that are tried as a series, and the most trees.
const MAX_SERIES: usize = 3;
const MAX_TREES: usize = 6;

/// A loop that recurs at depth `n - k` or `k`, or both, for each `k`, adds up a geometric series.
/// Each list has what bounds the rest of one such series, for a counter that goes down or up.
pub(super) fn series(features: &Features) -> Vec<Vec<Expr>> {
    let Progress { depths, counters, .. } = &features.progress;
    let pairs = depths.iter().flat_map(|&n| counters.iter().map(move |&k| (n, k)));
    // No fixed base keeps up with a callee's power of a parameter.
    let outgrows = |it: &Expr| matches!(it.view(), View::Pow(base, _) if base.numeral().is_none());
    let count = if features.inherited.iter().any(outgrows) { 0 } else { MAX_SERIES };
    let mut shapes = Vec::new();
    for (n, k) in pairs.take(count) {
        for base in [2, 3] {
            let [whole, rest, own] = [n, n - k, k].map(|exponent| Expr::from(base).power(exponent));
            shapes.extend([vec![whole, whole - rest], vec![whole, whole - own]]);
            shapes.extend((base > 2).then(|| vec![whole, own, whole - rest]));
        }
    }
    shapes
}

/// Any other loop of recursive calls makes a tree. Each list has one guess at its size: one more than
/// the length of the loop, to the power of a depth.
pub(super) fn trees(features: &Features) -> Vec<Vec<Expr>> {
    let Progress { depths, counters, restarts, .. } = &features.progress;
    let is_outer = |term: &Expr| !counters.iter().any(|&it| term.mentions(it));
    let distances = features.distances();
    // A counter that goes up runs to the other side of a test.
    let limits = distances.iter().filter(|it| !is_outer(it)).chain(restarts);
    let limits = BTreeSet::from_iter(limits.flat_map(|it| it.free()).filter(is_outer));
    let is_depth = |it: &&Expr| is_outer(it) && depths.iter().any(|&depth| it.mentions(depth));
    let exponents = depths.iter().chain(distances.iter().filter(is_depth));
    let sizes =
        exponents.flat_map(|&n| limits.iter().map(move |&limit| vec![(limit + 1).power(n)]));
    sizes.take(MAX_TREES).collect()
}
