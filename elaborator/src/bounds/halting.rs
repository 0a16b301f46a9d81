//! Proves that routines halt, and that where their cost is defined, so are their results.

use super::features::Features;
use super::knowledge::Knowledge;
use super::recursion::Recursion;
use crate::prover::{Attempt, Lemma, Prover, Statement, Theory, budget, prove_together};
use crate::summaries::Routine;
use crate::workbench::Expr;

/// That one call lowers a candidate measure, keeps it, or may raise it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Falls,
    Stays,
    Unknown,
}

/// Lets the prover conclude, from a defined cost, that the results are defined.
pub(super) fn prove_domains(theory: &mut Theory, members: &[Routine]) -> Attempt<()> {
    let results = |routine: &Routine| {
        routine.results.iter().map(|it| it.of(&routine.params)).collect::<Vec<_>>()
    };
    let statement = |routine: &Routine| {
        let statement = Statement::new(format!("{}.domain", routine.name), &routine.params);
        statement
            .given([routine.own_cost().defined()])
            .shows([Expr::total(results(routine)).defined()])
            .on([routine.own_cost()])
    };
    let lemmas = prove_together(
        theory,
        &members.iter().map(statement).collect::<Vec<_>>(),
        |prover, member| {
            let group = members.to_vec();
            prover.define_calls_by(move |prover, call| {
                let callee = group.iter().position(|routine| {
                    routine.results.iter().any(|&it| call.callee() == Some(it))
                })?;
                Some(prover.induct_on(callee, &call.parts()).map(drop))
            });
            prover.unfold_with(members[member].own_cost(), &[])?;
            results(&members[member])
                .into_iter()
                .try_for_each(|result| prover.unfold_with(result, &[]).map(drop))?;
            prover.same(&[])
        },
    )?;
    for (routine, lemma) in members.iter().zip(lemmas) {
        results(routine).into_iter().for_each(|result| theory.add(result, lemma));
    }
    Ok(())
}

impl Recursion {
    fn calls(&self, header: usize) -> Vec<Expr> {
        let routine = &self.members[header];
        routine.symbols().map(|symbol| symbol.of(&routine.params)).collect()
    }

    /// Proves that the headers halt, by a lexicographic measure made of `candidates`. Each of those
    /// has a term for each header.
    pub fn prove_halting(&mut self, theory: &mut Theory, candidates: &[Vec<Expr>]) -> Attempt<()> {
        let measures = self.measures_among(theory, candidates)?;
        let statement = |(header, measure): (usize, &Vec<Expr>)| {
            let calls = self.calls(header);
            let calls = if measures.len() == 1 { calls } else { vec![Expr::total(calls)] };
            self.statement(header, "halts")
                .shows(calls.into_iter().map(Expr::defined))
                .on(measure.clone())
        };
        let lemmas = self.prove(
            theory,
            &measures.iter().enumerate().map(statement).collect::<Vec<_>>(),
            &[],
        )?;
        self.measures = Some(measures);
        lemmas
            .into_iter()
            .enumerate()
            .try_for_each(|(header, lemma)| self.note_halting(theory, header, lemma))
    }

    /// Records that a header halts, which follows from `lemma`.
    pub fn note_halting(&self, theory: &mut Theory, header: usize, lemma: Lemma) -> Attempt<()> {
        let calls = self.calls(header);
        if calls.iter().all(|call| call.is_total()) {
            return Ok(());
        }
        let statement =
            self.statement(header, "total").shows(calls.iter().map(|call| call.defined()));
        let total = statement.prove_from(theory, |prover| {
            prover.cite(lemma, &self.members[header].params)?;
            prover.same(&[])
        })?;
        // Under a condition or an assumption, the kernel does not take a symbol to be total.
        calls.into_iter().filter(|call| !call.is_total()).for_each(|call| theory.add(call, total));
        Ok(())
    }

    /// For each header, those of `candidates` that make a lexicographic measure.
    pub fn measures_among(
        &self,
        theory: &Theory,
        candidates: &[Vec<Expr>],
    ) -> Attempt<Vec<Vec<Expr>>> {
        let mut calls: Vec<Vec<Change>> = Vec::new();
        for header in (0..self.headers().len()).filter(|_| self.is_recursive()) {
            self.explore(theory, header, [false; 2], &mut |prover, made| {
                for (callee, args) in made {
                    let after = |candidate: &Vec<Expr>| {
                        candidate[*callee].at(&self.members[*callee].params, args)
                    };
                    calls.push(
                        candidates.iter().map(|it| change(prover, it[header], after(it))).collect(),
                    );
                }
                budget::spend(1)
            })?;
        }
        let mut measures = vec![Vec::new(); self.headers().len()];
        while !calls.is_empty() {
            let falls = |&candidate: &usize| {
                calls.iter().filter(|call| call[candidate] == Change::Falls).count()
            };
            let usable = (0..candidates.len())
                .rev()
                .filter(|&candidate| calls.iter().all(|call| call[candidate] != Change::Unknown));
            let Some(best) = usable.max_by_key(falls).filter(|best| falls(best) > 0) else {
                return Prover::default().stuck(self.members[0].own_cost().defined());
            };
            measures
                .iter_mut()
                .zip(&candidates[best])
                .for_each(|(measure, &term)| measure.push(term));
            calls.retain(|call| call[best] != Change::Falls);
        }
        Ok(measures)
    }

    /// The plain measures and, for a lone header, the distances and indicators of its tests. With
    /// `results`, the tests in its results count too.
    pub(super) fn all_measures(&self, knowledge: &Knowledge, results: bool) -> Vec<Vec<Expr>> {
        let mut all = self.plain_measures();
        if self.headers().len() == 1 {
            let features = Features::of(self, 0, knowledge, results);
            let terms = features.distances().into_iter().chain(features.indicators(true));
            all.extend(terms.map(|term| vec![term]));
        }
        all
    }

    /// Each position among the parameters, their sum, and the order of the headers either way.
    pub(super) fn plain_measures(&self) -> Vec<Vec<Expr>> {
        let headers = self.headers();
        let each = |term: &dyn Fn(usize, &[Expr]) -> Expr| {
            headers.iter().enumerate().map(|(at, it)| term(at, &it.params)).collect()
        };
        let arity = headers.iter().map(|routine| routine.params.len()).max().unwrap_or(0);
        let mut all: Vec<Vec<Expr>> = (0..arity)
            .map(|at| each(&|_, params| params.get(at).copied().unwrap_or_else(Expr::zero)))
            .collect();
        all.extend((arity > 1).then(|| each(&|_, params| Expr::total(params.to_vec()))));
        if headers.len() > 1 {
            let last = |back: usize| {
                each(&|_, params| params.iter().rev().nth(back).copied().unwrap_or_else(Expr::zero))
            };
            all.extend(
                (0..arity)
                    .map(last)
                    .chain([each(&|at, _| at.into()), each(&|at, _| (headers.len() - at).into())]),
            );
        }
        all
    }
}

fn change(prover: &mut Prover, before: Expr, after: Expr) -> Change {
    let mut shows = |fact| budget::within(20_000, || prover.can_show(fact));
    if before != after && !shows(after.at_most(before)) {
        Change::Unknown
    } else if shows(after.below(before)) {
        Change::Falls
    } else {
        Change::Stays
    }
}
