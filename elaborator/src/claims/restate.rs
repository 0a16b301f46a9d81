//! Has the theorems show short recurrences in place of raw ones.

use rustc_hash::FxHashMap;

use super::{Analysis, Verdict};
use crate::error::Error;
use crate::prover::budget;
use crate::shorten::{Shortener, Twins};
use crate::workbench::{Expr, Symbol};

/// How often a proof that fails may cost only its own recurrences their short form.
const ATTEMPTS: usize = 8;

impl Analysis<'_> {
    /// Restates `verdicts`, and gives the twins that they now show.
    pub fn shorten(&self, verdicts: &mut [&mut Verdict]) -> Result<Twins, Error> {
        let (groups, work) = (&self.groups[..self.recurrences], self.options.work());
        let claimed = self.claimed_results();
        let candidates = |symbol: Symbol, params: &[Expr]| {
            let claimed = claimed.get(&symbol).map(|(own, result)| result.at(own, params));
            self.bounds.known(symbol, params).exact.into_iter().chain(claimed).collect()
        };
        let shortener = Shortener::new(self.theory(), groups, &candidates, work);
        let shown: Vec<_> = verdicts.iter().flat_map(|verdict| verdict.shown()).collect();
        // The user's index functions, lemmas and conditions on results are about the raw recurrences.
        let functions = shown.iter().copied().filter(|it| self.translator.functions.contains(it));
        let mut fixed: Vec<_> = functions.chain(self.stated_symbols()?).collect();
        fixed.extend(verdicts.iter().flat_map(|verdict| verdict.fixed()));
        for _ in 0..ATTEMPTS {
            let outcome = shortener.twins(&shown, &fixed).and_then(|twins| {
                let restate = |verdict: &&mut Verdict| {
                    budget::within(work, || verdict.restated(self.theory(), &shortener, &twins))
                        .map_err(|_| verdict.shown())
                };
                Ok((verdicts.iter().map(restate).collect::<Result<Vec<_>, _>>()?, twins))
            });
            match outcome {
                Ok((restated, twins)) => {
                    verdicts.iter_mut().zip(restated).for_each(|(old, new)| **old = new);
                    return Ok(twins);
                }
                Err(symbols) => fixed.extend(symbols),
            }
        }
        Ok(Twins::default())
    }

    /// The results that claims give exactly and for all inputs, each over the claim's parameters.
    fn claimed_results(&self) -> FxHashMap<Symbol, (&[Expr], Expr)> {
        let exact = self.groups.iter().flatten().filter_map(|routine| {
            let (claim, _) =
                self.proved.get(&routine.cost).filter(|it| it.0.requires.is_empty())?;
            let [low, high] = claim.returns?;
            (low == high).then(|| (routine.results[0], (&claim.params[..], low)))
        });
        exact.collect()
    }

    /// The symbols in the certificate's assumptions, propositions and conditions on results.
    fn stated_symbols(&self) -> Result<Vec<Symbol>, Error> {
        let ensured = self.proved.values().flat_map(|(claim, _)| &claim.ensures);
        let mut symbols = Vec::from_iter(ensured.flat_map(|fact| fact.symbols()));
        symbols.sort_unstable();
        for lemma in self.translator.source.lemmas().iter().filter(|it| it.assumed || !it.imported)
        {
            let statement = self.translator.statement(lemma)?;
            let facts = statement.hypotheses.into_iter().chain(statement.conclusions);
            symbols.extend(facts.flat_map(Expr::symbols));
        }
        Ok(symbols)
    }
}
