//! How the arguments of a recursion move from one round to the next. That decides which
//! logarithms and powers are worth a place in a template.

use super::features::{Features, optimistic};
use super::recursion::Recursion;
use crate::prover::poly::{Atom, Rational};
use crate::prover::{Attempt, Theory, budget};
use crate::workbench::{Expr, View};

/// The work that one comparison of a term before and after a round may take.
const COMPARISON: u64 = 40_000;

#[derive(Clone, Default)]
pub(super) struct Progress {
    /// The parameters that some call changes.
    pub moving: Vec<Expr>,
    /// Whether some argument has a quotient or a remainder in it.
    pub divides: bool,
    /// The parameters and distances that no call raises and some call halves. Finding them takes
    /// proofs, so this is empty until [`Recursion::halved`] is asked.
    pub halved: Vec<Expr>,
    /// The parameters that some call multiplies, as a counter that doubles is.
    pub multiplied: Vec<Expr>,
    /// In a loop of recursive calls, the parameters that the loop keeps and its calls change.
    pub depths: Vec<Expr>,
    /// In such a loop, each argument that a call gives for a counter of the loop.
    pub restarts: Vec<Expr>,
    /// The counters themselves.
    pub counters: Vec<Expr>,
}

impl Progress {
    /// Of those `params` that `matter`, from the arguments of each of a header's `calls` of itself.
    pub fn of(params: &[Expr], matter: &[Expr], calls: &[&[Expr]]) -> Progress {
        let changes = |args: &[Expr]| {
            let pairs = params.iter().copied().zip(args.iter().copied());
            Vec::from_iter(pairs.filter(|(param, arg)| param != arg && matter.contains(param)))
        };
        let changes = Vec::from_iter(calls.iter().map(|args| changes(args)));
        let those = |test: &dyn Fn(Expr, Expr) -> bool| {
            let passes =
                |param| changes.iter().flatten().any(|it| it.0 == param && test(it.0, it.1));
            Vec::from_iter(matter.iter().copied().filter(|&param| passes(param)))
        };
        let is_division = |term: &Expr| matches!(term.view(), View::Div(..) | View::Mod(..));
        let mut progress = Progress {
            moving: those(&|_, _| true),
            divides: !those(&|_, arg| arg.subterms().iter().any(is_division)).is_empty(),
            multiplied: those(&multiplies),
            ..Progress::default()
        };
        // The call that goes on with the loop changes less than one that the loop makes.
        if let Some(step) = changes.iter().min_by_key(|it| it.len()) {
            let counts = |param: Expr| step.iter().any(|it| it.0 == param);
            progress.depths = those(&|param, _| !counts(param));
            progress.counters = those(&|param, _| counts(param));
            let nested = changes.iter().filter(|call| call.iter().any(|it| !counts(it.0)));
            progress.restarts = nested.flatten().filter(|it| counts(it.0)).map(|it| it.1).collect();
        }
        progress
    }
}

impl Recursion {
    /// The parameters and distances of a lone header that no call raises and some call halves.
    pub(super) fn halved(&self, theory: &Theory, features: &Features) -> Attempt<Vec<Expr>> {
        let (params, moving) = (&self.members[0].params, &features.progress.moving);
        let terms = moving.iter().copied().chain(features.distances());
        let terms = terms.filter(|term| moving.iter().any(|&param| term.mentions(param)));
        let mut candidates = Vec::from_iter(terms.map(|term| (term, false)));
        self.explore(theory, 0, [false; 2], &mut |prover, calls| {
            let mut shows = |fact| budget::within(COMPARISON, || prover.can_show(fact));
            for (_, args) in calls {
                candidates.retain_mut(|(before, halves)| {
                    let after = before.at(params, args);
                    let falls = shows((after * 2).at_most(*before));
                    *halves |= falls && !shows(before.at_most(0));
                    falls || shows(after.at_most(*before))
                });
            }
            budget::spend(1)
        })?;
        Ok(candidates.into_iter().filter_map(|(term, halves)| halves.then_some(term)).collect())
    }
}

/// Whether `arg`, or a branch of it, is `param` times something other than 1.
fn multiplies(param: Expr, arg: Expr) -> bool {
    if let View::If(_, _, yes, no) = arg.view() {
        return multiplies(param, yes) || multiplies(param, no);
    }
    optimistic(arg).terms().any(|(monomial, factor)| {
        monomial.contains(&Atom::Index(param)) && (monomial.len() > 1 || *factor > Rational::ONE)
    })
}
