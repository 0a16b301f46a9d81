//! Settles what the theorem of each definition says: what the user claims, and otherwise the best
//! that is known. Recurrences, index functions, lemmas and claims are taken callee first.

mod case;
mod decreases;
mod ensures;
mod explain;
pub(crate) mod falsify;
mod gap;
mod generalise;
mod in_sizes;
mod legible;
mod lemmas;
mod loops;
mod prove;
mod refute;
mod restate;
mod round;
mod samples;
mod together;
mod valuation;
mod verdict;

use dlpcf_export::data::Signature;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use explain::{OUT_OF_WORK, written_lemma};
pub(crate) use verdict::Verdict;

use self::explain::{looping, refuted};
use self::in_sizes::InSizes;
use self::legible::Reading;
use self::lemmas::{analyse_functions, function_groups, size_groups};
use self::round::{Gap, Hints, Unproved};
use crate::bounds::{Bounds, Sizing, groups};
use crate::error::Error;
use crate::options::Options;
use crate::outcome::{Failure, Refusal};
use crate::prover::{Lemma, Statement, Theory, budget};
use crate::summaries::{Routine, Summaries};
use crate::syntax::{self, Claim};
use crate::translate::{Stated, Translator};
use crate::workbench::{Expr, Symbol, with_kernel};

/// Steps of the machine in the search for a counterexample: before a proof is tried, and after.
const REFUTATION: [u64; 2] = [100_000, 20_000_000];

/// Nodes that the search for a loop may evaluate: before a proof is tried, and after.
const LOOPS: [u64; 2] = [5_000, 500_000];

pub(crate) struct Analysis<'s> {
    translator: &'s Translator<'s>,
    options: &'s Options,
    bounds: Bounds,
    sizing: Sizing<'s>,
    /// By the cost of each definition's routine.
    in_sizes: FxHashMap<Symbol, InSizes>,
    /// Of the recurrences, of the index functions, and of the sizes.
    groups: Vec<Vec<Routine>>,
    /// How many of those are of recurrences.
    recurrences: usize,
    analysed: FxHashSet<Symbol>,
    /// The index functions and the lemmas that wait for a recurrence.
    functions: Vec<Vec<Routine>>,
    lemmas: std::collections::VecDeque<(&'s syntax::Lemma, Statement)>,
    /// The source's lemmas and assumptions so far, and those of them that are the file's own lemmas.
    adopted: Vec<Lemma>,
    own_lemmas: Vec<Lemma>,
    /// The claims with their lemmas, by the cost of the routine that each is about.
    proved: FxHashMap<Symbol, (Stated, Lemma)>,
    pub failures: Vec<Failure>,
}

impl<'s> Analysis<'s> {
    /// Analyses all the recurrences of `summaries`, and proves `claims`.
    pub fn new(
        translator: &'s Translator,
        summaries: &Summaries,
        claims: &[&Claim],
        options: &'s Options,
        progress: &dyn Fn(&str),
    ) -> Result<Self, Refusal> {
        let source = translator.source;
        translator.define_functions()?;
        let mut waiting = FxHashMap::default();
        let mut failures = Vec::new();
        for &claim in claims {
            let stated = translator.claim(claim)?;
            match summaries.root(claim.def) {
                Ok(root) => {
                    drop(waiting.insert(root.routine.cost, (claim, stated, root.routine.clone())))
                }
                Err(unreached) => {
                    let name = &source.definition(claim.def).name;
                    let refuted = stated
                        .refute(source, claim.def, REFUTATION[1])
                        .map(|found| refuted(source, claim, found));
                    failures.push(refuted.unwrap_or_else(|| {
                        Failure::new(name, unreached.error(source, name).into_rejection())
                    }));
                }
            }
        }
        let claimed = waiting.values().flat_map(|(.., routine)| routine.results.clone());
        let mut bounds =
            Bounds::new(summaries.routines(), claimed, !options.exact || !claims.is_empty());
        let lemmas = source.lemmas().iter().map(|lemma| Ok((lemma, translator.statement(lemma)?)));
        let (recurrences, functions) = (groups(summaries.routines()), function_groups(translator));
        translator.sizes.teach(bounds.theory_mut());
        let sizes = size_groups(translator);
        let mut analysis = Analysis {
            translator,
            options,
            bounds,
            sizing: Sizing::new(&translator.sizes, source.data_types(), &recurrences),
            groups: [&recurrences[..], &functions, &sizes].concat(),
            recurrences: recurrences.len(),
            analysed: sizes.iter().flatten().map(|size| size.cost).collect(),
            functions,
            lemmas: lemmas.collect::<Result<_, Error>>()?,
            in_sizes: FxHashMap::default(),
            adopted: Vec::new(),
            own_lemmas: Vec::new(),
            proved: FxHashMap::default(),
            failures,
        };
        analysis.catch_up(false)?;
        for members in &recurrences {
            progress(&members[0].name);
            analysis.bounds.analyse(members, options.work());
            analysis.halt_by_sizes(members);
            analysis.analysed.extend(members.iter().flat_map(Routine::symbols));
            analysis.catch_up(false)?;
            let mut due = Vec::from_iter(members.iter().filter_map(|it| waiting.remove(&it.cost)));
            let prepare = || budget::within(options.work(), || analysis.prepare(members, &mut due));
            let joint = (members.len() > 1).then(prepare).flatten();
            let owner = |gap: &Gap| due.iter().find(|it| it.2.cost == gap.routine.cost);
            let joint = joint.and_then(|gap| Some((owner(&gap)?.1.clone(), gap)));
            for (claim, stated, routine) in due {
                let settle = || analysis.settle(claim, stated, &routine, joint.as_ref());
                budget::within(options.work(), settle);
            }
        }
        analysis.catch_up(true)?;
        Ok(analysis)
    }

    /// Takes in the index functions and lemmas that mention nothing still to be analysed, or `all`.
    fn catch_up(&mut self, all: bool) -> Result<(), Refusal> {
        let work = self.options.work();
        for members in std::mem::take(&mut self.functions) {
            let callees = members.iter().flat_map(|member| member.own_cost().unfolding().symbols());
            let mut others =
                callees.filter(|&callee| members.iter().all(|member| member.cost != callee));
            if all || others.all(|callee| self.analysed.contains(&callee)) {
                budget::within(work, || analyse_functions(&mut self.bounds, &members));
                self.analysed.extend(members.iter().map(|member| member.cost));
            } else {
                self.functions.push(members);
            }
        }
        for (lemma, statement) in std::mem::take(&mut self.lemmas) {
            let terms = statement.hypotheses.iter().chain(&statement.conclusions);
            if all
                || terms
                    .flat_map(|term| term.symbols())
                    .all(|symbol| self.analysed.contains(&symbol))
            {
                let adopted = budget::within(work, || {
                    lemmas::adopt(self.bounds.theory_mut(), lemma, &statement, &self.groups)
                });
                // What comes later may need the lemma, so the analysis ends without it.
                let adopted = adopted.map_err(|stuck| {
                    self.failures.insert(0, self.unproved_lemma(lemma, &statement, &stuck));
                    Refusal::of_failures(std::mem::take(&mut self.failures))
                })?;
                self.adopted.push(adopted);
                self.own_lemmas.extend((!lemma.assumed && !lemma.imported).then_some(adopted));
            } else {
                self.lemmas.push_back((lemma, statement));
            }
        }
        Ok(())
    }

    /// For the claims on `members`, which call each other. Those with an induction of their own go
    /// first, since the others may follow from them. If there is none, all are tried at once.
    /// Gives the case in which that fails.
    fn prepare(
        &mut self,
        members: &[Routine],
        claims: &mut [(&Claim, Stated, Routine)],
    ) -> Option<Box<Gap>> {
        let waits = |it: &(_, Stated, Routine)| !together::stands_alone(members, &it.1, &it.2);
        claims.sort_by_cached_key(waits);
        if claims.len() > 1 && waits(&claims[0]) {
            let claims =
                Vec::from_iter(claims.iter().map(|(_, stated, routine)| (stated, routine)));
            let lemmas = match together::prove(self.theory(), members, &claims, self.hints())? {
                Ok(lemmas) => lemmas,
                Err(unproved) => return unproved.gap,
            };
            for (lemma, (stated, routine)) in lemmas.into_iter().zip(claims) {
                share(self.bounds.theory_mut(), lemma, routine, &stated.params);
            }
        }
        None
    }

    fn hints(&self) -> Hints<'_> {
        Hints { source: self.translator.source, lemmas: &self.adopted }
    }

    /// `joint` is the claim and the case at which an induction on several claims has failed.
    fn settle(
        &mut self,
        claim: &Claim,
        stated: Stated,
        routine: &Routine,
        joint: Option<&(Stated, Box<Gap>)>,
    ) {
        let source = self.translator.source;
        if let Some(found) = stated.refute(source, claim.def, REFUTATION[0]) {
            return self.failures.push(refuted(source, claim, found));
        }
        // With an assumption that it halts, the claim may follow all the same.
        let assumes = source.lemmas().iter().any(|lemma| lemma.assumed);
        let early = (!assumes).then(|| looping(source, claim, &stated, routine, LOOPS[0]));
        if let Some(failure) = early.flatten() {
            return self.failures.push(failure);
        }
        budget::exempt(|| self.size_up(routine, &stated.signature));
        let inferred = self.by_inferred(routine, &stated);
        // Inferred bounds on the routine's own results only add cases to an induction that needs none.
        let work = self.options.work() / 2;
        let unaided = (!stated.signature.is_on_numbers()).then(|| {
            if let Some(lemma) = inferred {
                return Ok(lemma);
            }
            let hints = Hints { source, lemmas: &self.adopted };
            let prove = || stated.prove(routine, &self.groups, &mut self.bounds, hints);
            budget::exempt(|| budget::within(work, prove))
        });
        self.sizing.teach(self.bounds.theory_mut());
        let hints = Hints { source, lemmas: &self.adopted };
        let mut aided = || stated.prove(routine, &self.groups, &mut self.bounds, hints);
        let outcome = match unaided {
            None => aided(),
            Some(first) => first.or_else(|first| {
                aided().map_err(|last| Unproved { gap: last.gap.or(first.gap), ..last })
            }),
        };
        match outcome {
            Ok(lemma) => {
                share(self.bounds.theory_mut(), lemma, routine, &stated.params);
                if let Some(bound) = stated.costs {
                    self.bounds.note_claim(routine, &stated.params, bound);
                }
                self.proved.insert(routine.cost, (stated, lemma));
            }
            Err(unproved) => {
                let found = stated
                    .refute(source, claim.def, REFUTATION[1])
                    .map(|found| refuted(source, claim, found))
                    .or_else(|| looping(source, claim, &stated, routine, LOOPS[1]));
                let failure = found
                    .unwrap_or_else(|| self.unproved(claim, &stated, routine, &unproved, joint));
                self.failures.push(failure);
            }
        }
    }

    /// Has the certificate state the file's own lemmas as propositions. The theorems must be
    /// concluded: a lemma that rests on an assumption is left out unless one of those does, since
    /// the certificate would need `--allow-assumptions` for the lemma's sake alone.
    pub fn put_lemmas_forward(&self) {
        let assumes = with_kernel(|it| it.theorems().iter().any(|it| !it.assumptions().is_empty()));
        let stated = self.own_lemmas.iter().filter(|lemma| assumes || !lemma.assumes());
        stated.for_each(|lemma| lemma.put_forward());
    }

    /// All that has been proved or assumed.
    pub fn theory(&self) -> &Theory {
        self.bounds.theory()
    }

    /// What the theorem of the definition with this `routine` and `signature` says.
    pub fn verdict(&self, routine: &Routine, signature: &Signature) -> Verdict {
        let claim = self.proved.get(&routine.cost).map(|(stated, _)| stated);
        let params = claim.map_or(&routine.params, |claim| &claim.params);
        let reading = Reading { params, signature, types: self.translator.source.data_types() };
        let none = InSizes::default();
        let sized = self.in_sizes.get(&routine.cost).unwrap_or(&none);
        budget::within(self.options.work(), || {
            Verdict::new(routine, claim, &reading, &self.bounds, sized, self.options.exact)
        })
        .defined_by(self.proved.get(&routine.cost).map(|it| it.1))
    }
}

/// Makes a proved claim available to the callers of its routine.
fn share(theory: &mut Theory, lemma: Lemma, routine: &Routine, params: &[Expr]) {
    routine.symbols().for_each(|symbol| theory.add(symbol.of(params), lemma));
}
