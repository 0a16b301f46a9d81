//! Guesses facts about the headers of one recursion, and keeps those that can be proved.

use super::features::Features;
use super::fit::{Fit, inputs};
use super::form::Form;
use super::knowledge::{Knowledge, MAX_SIZE};
use super::potential::{Potentials, features_in};
use super::recursion::Recursion;
use super::sample::{Formula, Sampler};
use super::templates::{Growth, growth, result_bounds, templates};
use crate::prover::poly::Poly;
use crate::prover::{Attempt, Lemma, Statement, budget};
use crate::workbench::{Expr, Symbol, View};

/// How many exact forms are tried, and how many simple bounds on each side of a result.
const FITS: usize = 3;
const ATTEMPTS: usize = 12;

pub(super) struct Search<'a> {
    pub recursion: Recursion,
    pub knowledge: &'a mut Knowledge,
    pub halts: bool,
}

impl<'a> Search<'a> {
    pub fn new(recursion: Recursion, knowledge: &'a mut Knowledge) -> Self {
        Search { recursion, knowledge, halts: false }
    }

    pub fn features(&self, results: bool) -> Vec<Features> {
        let headers = 0..self.recursion.headers().len();
        headers
            .map(|header| Features::of(&self.recursion, header, self.knowledge, results))
            .collect()
    }

    /// The symbol of each header at `position` among its cost and its results, if all have one.
    pub fn symbols(&self, position: usize) -> Option<Vec<Symbol>> {
        self.recursion.headers().iter().map(|routine| routine.symbols().nth(position)).collect()
    }

    fn call(&self, header: usize, symbols: &[Symbol]) -> Expr {
        symbols[header].of(&self.recursion.members[header].params)
    }

    /// Proves `statement` of each header's call.
    fn prove(
        &self,
        symbols: &[Symbol],
        hints: &[Vec<Expr>],
        statement: impl Fn(usize, Expr) -> Statement,
    ) -> Attempt<Vec<Lemma>> {
        let headers = 0..symbols.len();
        let statements: Vec<_> = headers.map(|at| statement(at, self.call(at, symbols))).collect();
        budget::share(2, || self.recursion.prove(&self.knowledge.theory, &statements, hints))
    }

    /// Has the prover cite the lemma of each header's call from now on.
    fn adopt(&mut self, symbols: &[Symbol], lemmas: &[Lemma]) {
        for (header, &lemma) in lemmas.iter().enumerate() {
            let call = self.call(header, symbols);
            self.knowledge.theory.add(call, lemma);
        }
    }

    /// Looks for a lexicographic measure: among the parameters, or also among their distances.
    pub fn halt(&mut self, thoroughly: bool) {
        if !self.halts {
            let candidates = match thoroughly {
                true => self.recursion.all_measures(self.knowledge, false),
                false => self.recursion.plain_measures(),
            };
            self.halts =
                self.recursion.prove_halting(&mut self.knowledge.theory, &candidates).is_ok();
        }
    }

    /// Looks for an exact form of each of `symbols`.
    pub fn solve(&mut self, symbols: &[Symbol], topic: &str) -> bool {
        let params = &self.recursion.members[0].params;
        let unfolded = (!self.recursion.is_recursive())
            .then(|| self.knowledge.closed(params, self.call(0, symbols).unfolding()));
        let unfolded = unfolded.flatten().filter(|form| {
            form.index().symbols().is_empty() && form.index().size(MAX_SIZE) < MAX_SIZE
        });
        let is_plain = unfolded.as_ref().is_some_and(Form::is_polynomial);
        let fit = |rejected| budget::share(2, || self.fit(symbols, topic, rejected));
        let mut fitted = (0..if is_plain { 0 } else { FITS }).map_while(fit).fuse();
        let mut first: Vec<_> =
            fitted.next().into_iter().chain(unfolded.map(|form| vec![form])).collect();
        first.sort_by_key(|forms| forms[0].index().size(MAX_SIZE));
        let proved = first.into_iter().chain(fitted).find_map(|forms| {
            let statement = |header: usize, call| {
                let [left, right] = forms[header].sides(call);
                self.recursion.wherever_defined(header, topic).shows([left.equals(right)])
            };
            Some((self.prove(symbols, &[], statement).ok()?, forms))
        });
        let Some((lemmas, forms)) = proved else { return false };
        self.adopt(symbols, &lemmas);
        self.knowledge.exact.extend(symbols.iter().copied().zip(forms));
        true
    }

    fn fit(&self, symbols: &[Symbol], topic: &str, rejected: usize) -> Option<Vec<Form>> {
        let (mut sampler, features) =
            (Sampler::new(self.knowledge), self.features(topic != "cost"));
        if features.iter().any(|it| it.on_data) {
            return None;
        }
        let guess = |(header, features): (usize, &Features)| {
            let (call, params) =
                (self.call(header, symbols), &self.recursion.members[header].params);
            Fit::guess(&mut sampler, call, params, features, rejected)
        };
        features.iter().enumerate().map(guess).collect()
    }

    /// Looks for bounds on a result, from above and from below.
    pub fn bound_result(&mut self, symbols: &[Symbol]) {
        let features = self.features(true);
        if features.iter().any(|it| it.on_data) {
            return;
        }
        let mut bounded = false;
        for above in [true, false] {
            let mut proved: Vec<Vec<Expr>> = Vec::new();
            for guesses in self.simple_bounds(symbols, &features, above) {
                let statement = |header: usize, call: Expr| {
                    let fact = if above {
                        call.at_most(guesses[header])
                    } else {
                        call.at_least(guesses[header])
                    };
                    self.recursion.wherever_defined(header, "size").shows([fact])
                };
                let implied = |known: &Vec<Expr>| {
                    self.never_past(&features[0], [known[0], guesses[0]], above)
                };
                if !proved.iter().any(implied)
                    && let Ok(lemmas) = budget::share(4, || self.prove(symbols, &[], statement))
                {
                    self.adopt(symbols, &lemmas);
                    proved.push(guesses);
                }
            }
            for bounds in proved.into_iter().filter(|_| above) {
                bounded = true;
                for ((&symbol, bound), routine) in
                    symbols.iter().zip(bounds).zip(self.recursion.headers())
                {
                    self.knowledge
                        .upper
                        .entry(symbol)
                        .or_default()
                        .push(Form::new(&routine.params, (*Poly::of(bound)).clone()));
                }
            }
        }
        if !bounded {
            self.bound(symbols, &features);
        }
    }

    /// Whether the first bound is as good as the second on the samples.
    fn never_past(&self, features: &Features, bounds: [Expr; 2], above: bool) -> bool {
        let (params, mut sampler) =
            (&self.recursion.members[0].params, Sampler::new(self.knowledge));
        let excess =
            Formula::new(if above { bounds[0] - bounds[1] } else { bounds[1] - bounds[0] }, params);
        inputs(params.len(), features).iter().all(|point| sampler.value(&excess, point) == Some(0))
    }

    /// Those that hold on the samples, the tightest first. Each has a term for each header.
    fn simple_bounds(
        &self,
        symbols: &[Symbol],
        features: &[Features],
        above: bool,
    ) -> Vec<Vec<Expr>> {
        let mut sampler = Sampler::new(self.knowledge);
        let ranked = |(header, features): (usize, &Features)| {
            let params = &self.recursion.members[header].params;
            let table =
                sampler.table(self.call(header, symbols), params, &inputs(params.len(), features));
            let slack = |bound: Expr| {
                let formula = Formula::new(bound, params);
                let slack = table.iter().try_fold(0u64, |total, (point, value)| {
                    let limit = sampler.value(&formula, point)?;
                    Some(total.saturating_add(if above {
                        limit.checked_sub(*value)?
                    } else {
                        value.checked_sub(limit)?
                    }))
                });
                Some((slack?, bound))
            };
            let mut bounds: Vec<_> = result_bounds(features)[usize::from(!above)]
                .iter()
                .copied()
                .filter_map(slack)
                .collect();
            bounds.sort_by_key(|&(slack, _)| slack);
            bounds
        };
        let ranked: Vec<_> = features.iter().enumerate().map(ranked).collect();
        let count = ranked.iter().map(Vec::len).min().unwrap_or(0).min(ATTEMPTS);
        (0..count).map(|rank| ranked.iter().map(|bounds| bounds[rank].1).collect()).collect()
    }

    /// Looks for an upper bound on the cost. Any such bound shows that the headers halt.
    pub fn bound_cost(&mut self, symbols: &[Symbol]) -> bool {
        self.bound(symbols, &self.features(false))
    }

    /// Shows that the headers halt, with their exact costs as the measure.
    pub fn halt_by_cost(&mut self, symbols: &[Symbol]) {
        let forms: Option<Vec<_>> =
            symbols.iter().map(|symbol| self.knowledge.exact.get(symbol)).collect();
        if let Some(forms) = forms.filter(|_| !self.halts) {
            let measure = forms.into_iter().map(Form::index).collect();
            self.halts =
                self.recursion.prove_halting(&mut self.knowledge.theory, &[measure]).is_ok();
        }
    }

    /// Looks for an upper bound on each of `symbols`, and adds it to the knowledge.
    fn bound(&mut self, symbols: &[Symbol], features: &[Features]) -> bool {
        let Some(forms) = self.prove_bound(symbols, features) else { return false };
        for (&symbol, form) in symbols.iter().zip(forms) {
            self.knowledge.upper.entry(symbol).or_default().insert(0, form);
        }
        true
    }

    /// Upper bounds on `symbols` for the inputs that the recursion requires.
    pub fn prove_bound(&mut self, symbols: &[Symbol], features: &[Features]) -> Option<Vec<Form>> {
        let (mut sampler, recursion) = (Sampler::new(self.knowledge), &self.recursion.clone());
        if recursion.is_recursive() && features.iter().any(|it| it.on_data && it.params.is_empty())
        {
            return None;
        }
        let degree = |(header, features): (usize, _)| {
            let (params, requires) =
                (&recursion.members[header].params, &recursion.requires[header]);
            growth(&mut sampler, self.call(header, symbols), params, requires, features)
        };
        let apparent = features.iter().enumerate().map(degree).max();
        let is_cost = symbols[0] == recursion.members[0].cost;
        let restricted = recursion.requires.iter().any(|requires| !requires.is_empty());
        if is_cost && sampler.diverged && !restricted {
            return None;
        }
        let growth = apparent.filter(|_| !sampler.diverged).unwrap_or(Growth::Polynomial(1));
        let mut features = features.to_vec();
        if let [only] = &mut features[..]
            && only.progress.divides
        {
            let halved = budget::share(8, || recursion.halved(&self.knowledge.theory, only));
            only.progress.halved = halved.unwrap_or_default();
        }
        let branches = matches!(&features[..], [only] if !only.progress.depths.is_empty())
            && growth.may_be_exponential()
            && recursion.members[0].symbols().all(Symbol::is_total);
        let mut potentials =
            Potentials::new(self.knowledge.theory.clone(), recursion, symbols.to_vec());
        let mut best = None;
        for template in templates(&features, growth).iter().take_while(|_| !budget::is_spent()) {
            if best.is_some()
                && template
                    .iter()
                    .flatten()
                    .flatten()
                    .any(|&it| has_logarithm(it) || matches!(it.view(), View::Pow(..)))
            {
                continue;
            }
            let Some(forms) = budget::share(3, || potentials.guess(template)) else { continue };
            let statement = |header: usize, call| {
                let [left, right] = forms[header].sides(call);
                match is_cost && !self.halts {
                    // Whole multiples of all the bounds fall together.
                    true => recursion
                        .statement(header, "bound")
                        .on([Form::scaled_together(&forms, header)]),
                    false => {
                        recursion.wherever_defined(header, if is_cost { "bound" } else { "size" })
                    }
                }
                .shows([left.at_most(right)])
            };
            // The guess may rest on cases and facts that came with features which it does not use.
            let hints = features_in(template);
            let lemmas = match branches {
                true => budget::share(2, || {
                    let statement = statement(0, self.call(0, symbols));
                    Ok(vec![recursion.prove_cases_first(
                        &self.knowledge.theory,
                        statement,
                        &hints[0],
                    )?])
                }),
                false => self.prove(symbols, &[], statement),
            };
            let Ok(lemmas) = lemmas.or_else(|_| self.prove(symbols, &hints, statement)) else {
                continue;
            };
            self.adopt(symbols, &lemmas);
            if is_cost && !self.halts {
                self.halts = lemmas.into_iter().enumerate().all(|(header, lemma)| {
                    self.recursion.note_halting(&mut self.knowledge.theory, header, lemma).is_ok()
                });
            }
            // A caller that fixes `m` is better served by `m*n` than by `(m + n)*log2(n)`. So the
            // prover is also given a polynomial, if there is one.
            let goes_on = forms.iter().flat_map(|form| form.poly.indices()).any(has_logarithm);
            best.get_or_insert(forms);
            if !goes_on {
                break;
            }
        }
        best
    }
}

fn has_logarithm(feature: Expr) -> bool {
    feature.subterms().iter().any(|term| matches!(term.view(), View::Log2(_)))
}
