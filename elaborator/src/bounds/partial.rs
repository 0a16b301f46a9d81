//! Recursions that halt only on some inputs, which their callers may keep to.
//!
//! The conditions come from the recursion's own tests, one at a time, and from its callers: of a
//! stock of simple facts, those that hold at each call in sample runs and that each round preserves.

use dashu_base::Gcd;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::Bounds;
use super::features::Features;
use super::fit::{MAX_LANDMARK, inputs};
use super::recursion::Recursion;
use super::sample::{Formula, Point, Sampler};
use super::search::Search;
use crate::prover::{Attempt, Prover, Theory, budget};
use crate::workbench::Expr;

/// The most conditions from its own tests under which a partial recursion is tried.
const MAX_CONDITIONS: usize = 10;

/// The most conjunctions from its callers under which it is.
const MAX_CONTEXTS: usize = 4;

/// The most partial recursions that are looked at for one caller.
const MAX_CALLEES: usize = 6;

/// The most parameters that are compared with each other.
const MAX_PARAMS: usize = 8;

/// The work that one step of the proof of an invariant may take.
const PRESERVATION: u64 = 40_000;

/// A recursion with one header that is not known to halt.
#[derive(Clone)]
pub(super) struct Partial {
    recursion: Recursion,
    /// The lemmas on it from before any condition was tried. Those about other conditions are no
    /// help, and their products make arithmetic slow.
    theory: Theory,
    /// Conditions under which it halts, with a bound if one is wanted.
    settled: Vec<Vec<Expr>>,
    /// The conditions from callers that it has been searched under.
    tried: Vec<Vec<Expr>>,
}

impl Bounds {
    /// Looks for conditions under which `recursion` halts, among its own tests, and keeps it for
    /// [`Self::analyse_callees`].
    pub(super) fn analyse_in_part(&mut self, recursion: Recursion) {
        let cost = recursion.members[0].cost;
        let wants_upper = self.wants_upper && !self.knowledge.exact.contains_key(&cost);
        let conditions = match recursion.is_recursive() {
            true => Features::of(&recursion, 0, &self.knowledge, false).conditions(),
            false => Vec::new(),
        };
        let (theory, mut settled) = (self.theory().clone(), Vec::new());
        for condition in conditions.into_iter().take(MAX_CONDITIONS) {
            let recursion = Recursion { requires: vec![vec![condition]], ..recursion.clone() };
            let mut search = Search::new(recursion, &mut self.knowledge);
            budget::share(8, || search.halt(true));
            if search.halts && wants_upper {
                let bound = || search.prove_bound(&[cost], &search.features(false));
                let Some(forms) = budget::share(4, bound) else { continue };
                search.knowledge.conditional.entry(cost).or_default().extend(forms);
            }
            settled.extend(search.halts.then(|| vec![condition]));
        }
        self.partial.push(Partial { recursion, theory, settled, tried: Vec::new() });
    }

    /// Searches each partial recursion that `caller` reaches, on the inputs that it is given there.
    pub(super) fn analyse_callees(&mut self, caller: &Recursion) {
        for (position, points) in budget::share(8, || self.observe(caller)) {
            let Some(conditions) = budget::share(8, || self.context(position, &points)) else {
                continue;
            };
            self.partial[position].tried.push(conditions.clone());
            let partial = &self.partial[position];
            let theory =
                self.theory().as_before(&partial.theory, partial.recursion.members[0].symbols());
            let requires = vec![conditions.clone()];
            let recursion = Recursion { requires, ..partial.recursion.clone() };
            if budget::share(2, || self.search_within(recursion, theory, self.wants_upper)) {
                self.partial[position].settled.push(conditions);
            }
        }
    }

    /// The positions of the nearest partial recursions that `caller` reaches, callees first.
    fn reached(&self, caller: &Recursion) -> Vec<usize> {
        let callees = |recursion: &Recursion| {
            Vec::from_iter(
                recursion.members.iter().flat_map(|it| it.own_cost().unfolding().symbols()),
            )
        };
        let (mut called, mut reached) = (FxHashSet::from_iter(callees(caller)), Vec::new());
        called.retain(|&symbol| caller.members.iter().all(|member| member.cost != symbol));
        for (position, Partial { recursion, .. }) in self.partial.iter().enumerate().rev() {
            if called.contains(&recursion.members[0].cost) && reached.len() < MAX_CALLEES {
                called.extend(callees(recursion));
                reached.insert(0, position);
            }
        }
        reached
    }

    /// Each partial recursion that sample runs of `caller` call, with the arguments that it gets.
    fn observe(&self, caller: &Recursion) -> Vec<(usize, Vec<Point>)> {
        let (routine, reached) = (&caller.members[0], self.reached(caller));
        if reached.is_empty() || self.knowledge.on_data.occurs_in(routine.own_cost()) {
            return Vec::new();
        }
        let mut sampler = Sampler::new(&self.knowledge);
        let mut features = Features::of(caller, 0, &self.knowledge, false);
        for callee in reached.iter().map(|&position| &self.partial[position].recursion) {
            sampler.watched.insert(callee.members[0].cost, Vec::new());
            // A fact about a constant of a callee has to be tried on both sides of that constant.
            features.tests.extend(Features::of(callee, 0, &self.knowledge, false).tests);
        }
        let points = inputs(routine.params.len(), &features);
        let points = sampler.meeting(&caller.requires[0], &routine.params, points);
        sampler.table(routine.own_cost(), &routine.params, &points);
        let observed = |position: usize| {
            let calls =
                sampler.watched.remove(&self.partial[position].recursion.members[0].cost)?;
            (!calls.is_empty()).then_some((position, calls))
        };
        reached.into_iter().filter_map(observed).collect()
    }

    /// An invariant of a partial recursion that holds at `points`, if one is worth a search.
    fn context(&self, position: usize, points: &[Point]) -> Option<Vec<Expr>> {
        let Partial { recursion, settled, tried, .. } = &self.partial[position];
        let (params, mut sampler) = (&recursion.members[0].params, Sampler::new(&self.knowledge));
        let features = Features::of(recursion, 0, &self.knowledge, false);
        let mut facts = comparisons(&features);
        facts.extend(self.conditions_of_callees(recursion));
        facts.extend(congruences(&mut sampler, &features, params, points));
        let mut holds = |fact: &Expr| {
            let fact = Formula::new(*fact, params);
            points.iter().all(|point| sampler.value(&fact, point) == Some(1))
        };
        if tried.len() == MAX_CONTEXTS || settled.iter().any(|it| it.iter().all(&mut holds)) {
            return None;
        }
        facts.retain(holds);
        let facts = self.without_consequences(params, self.invariant(recursion, facts).ok()?);
        Some(facts).filter(|facts| !facts.is_empty() && !tried.contains(facts))
    }

    /// What the partial recursions that `caller` calls are known to need, in its own terms.
    fn conditions_of_callees(&self, caller: &Recursion) -> Vec<Expr> {
        let routine = &caller.members[0];
        let (mut estimator, mut facts) = (self.knowledge.estimator(&routine.params), Vec::new());
        let calls = routine.own_cost().unfolding().outer_subterms();
        for position in self.reached(caller) {
            let Partial { recursion, settled, .. } = &self.partial[position];
            let callee = &recursion.members[0];
            for call in calls.iter().filter(|call| call.callee() == Some(callee.cost)) {
                let args =
                    call.parts().into_iter().map(|arg| estimator(arg).map_or(arg, |it| it.index()));
                let args = Vec::from_iter(args);
                facts.extend(settled.iter().flatten().map(|fact| fact.at(&callee.params, &args)));
            }
        }
        facts.retain(|fact| fact.symbols().is_empty());
        facts
    }

    /// The largest part of `facts` that each round preserves, by the Houdini algorithm.
    fn invariant(&self, recursion: &Recursion, mut facts: Vec<Expr>) -> Attempt<Vec<Expr>> {
        let params = &recursion.members[0].params;
        loop {
            let within = Recursion { requires: vec![facts.clone()], ..recursion.clone() };
            within.explore(self.theory(), 0, [false; 2], &mut |prover, calls| {
                for (_, args) in calls {
                    facts.retain(|fact| {
                        budget::within(4 * PRESERVATION, || prover.can_show(fact.at(params, args)))
                    });
                }
                budget::spend(1)
            })?;
            if facts == within.requires[0] {
                return Ok(facts);
            }
        }
    }

    /// Without those of `facts` that the others imply by arithmetic.
    fn without_consequences(&self, params: &[Expr], mut facts: Vec<Expr>) -> Vec<Expr> {
        for position in (0..facts.len()).rev() {
            let fact = facts.remove(position);
            if !Prover::new(self.theory(), params, &facts).entails(fact).unwrap_or(false) {
                facts.insert(position, fact);
            }
        }
        facts
    }
}

/// That a parameter is at least 1 or 2; and each order of two parameters, of the sides of a test,
/// and of a parameter and a constant in a test.
fn comparisons(features: &Features) -> Vec<Expr> {
    let params = &features.params[..features.params.len().min(MAX_PARAMS)];
    let mut facts = Vec::from_iter(params.iter().flat_map(|it| [it.at_least(1), it.at_least(2)]));
    let earlier =
        |(at, &high): (usize, &Expr)| Vec::from_iter(params[..at].iter().map(|&low| (low, high)));
    let marks = features.landmarks().into_iter().filter(|mark| (2..MAX_LANDMARK).contains(mark));
    let marks =
        marks.flat_map(|mark| params.iter().map(move |&it| (it, BigUint::from(mark).into())));
    let pairs = params.iter().enumerate().flat_map(earlier);
    let pairs = pairs.chain(features.tests.iter().copied()).chain(marks);
    for (left, right) in pairs {
        for fact in [left.at_most(right), right.at_most(left), left.below(right), right.below(left)]
        {
            facts.extend((!facts.contains(&fact)).then_some(fact));
        }
    }
    facts
}

/// A loop that stops on equality has to land on its limit. So these say that a distance is a
/// multiple of a parameter, or of the greatest number that divides it at all the `points`.
fn congruences(
    sampler: &mut Sampler,
    features: &Features,
    params: &[Expr],
    points: &[Point],
) -> Vec<Expr> {
    let mut facts = Vec::new();
    for distance in features.tests.iter().flat_map(|&(left, right)| [right - left, left - right]) {
        let formula = Formula::new(distance, params);
        let values = points.iter().filter_map(|point| sampler.value(&formula, point));
        let Some(divisor) = values.filter(|&value| value > 0).reduce(Gcd::gcd) else { continue };
        let numeral = (divisor > 1).then(|| Expr::from(BigUint::from(divisor)));
        let steps = features.params.iter().copied().filter(|&param| !distance.mentions(param));
        facts.extend(numeral.into_iter().chain(steps).map(|step| (distance % step).equals(0)));
    }
    facts
}
