//! Settles what the theorem of each definition says: what the user claims, and otherwise the best
//! that is known. Recurrences, index functions, lemmas and claims are taken callee first.

mod lemmas;
mod prove;
mod refute;
mod verdict;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use lemmas::{OUT_OF_WORK, written_lemma};
pub(crate) use refute::holds;
pub(crate) use verdict::Verdict;

use self::lemmas::{analyse_functions, function_groups, open_condition};
use self::refute::Counterexample;
use crate::bounds::{Bounds, groups};
use crate::error::{Error, ErrorKind, applied, quote};
use crate::options::Options;
use crate::outcome::Failure;
use crate::prover::{Lemma, Statement, Stuck, budget, theory};
use crate::summaries::{Routine, Summaries};
use crate::syntax::{self, Claim, DefId, Returns};
use crate::translate::{Stated, Translator};
use crate::workbench::{Expr, Symbol};

/// Steps of the machine in the search for a counterexample: before a proof is tried, and after.
const REFUTATION: [u64; 2] = [100_000, 20_000_000];

pub(crate) struct Analysis<'s> {
    translator: &'s Translator<'s>,
    options: &'s Options,
    bounds: Bounds,
    /// Of the recurrences, and of the index functions.
    groups: Vec<Vec<Routine>>,
    analysed: FxHashSet<Symbol>,
    /// The index functions and the lemmas that wait for a recurrence.
    functions: Vec<Vec<Routine>>,
    lemmas: std::collections::VecDeque<(&'s syntax::Lemma, Statement)>,
    proved: FxHashMap<DefId, Stated>,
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
    ) -> Result<Self, Error> {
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
        let bounds =
            Bounds::new(summaries.routines(), claimed, !options.exact || !claims.is_empty());
        let lemmas = source.lemmas().iter().map(|lemma| Ok((lemma, translator.statement(lemma)?)));
        let (recurrences, functions) = (groups(summaries.routines()), function_groups(translator));
        let mut analysis = Analysis {
            translator,
            options,
            bounds,
            groups: [&recurrences[..], &functions].concat(),
            analysed: FxHashSet::default(),
            functions,
            lemmas: lemmas.collect::<Result<_, Error>>()?,
            proved: FxHashMap::default(),
            failures,
        };
        analysis.catch_up(false)?;
        for members in &recurrences {
            progress(&members[0].name);
            analysis.bounds.analyse(members, options.work());
            analysis.analysed.extend(members.iter().flat_map(Routine::symbols));
            analysis.catch_up(false)?;
            for (claim, stated, routine) in
                members.iter().filter_map(|member| waiting.remove(&member.cost))
            {
                budget::within(options.work(), || analysis.settle(claim, stated, &routine));
            }
        }
        analysis.catch_up(true)?;
        Ok(analysis)
    }

    /// Takes in the index functions and lemmas that mention nothing still to be analysed, or `all`.
    fn catch_up(&mut self, all: bool) -> Result<(), Error> {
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
                budget::within(work, || self.translator.adopt(lemma, statement, &self.groups))?;
            } else {
                self.lemmas.push_back((lemma, statement));
            }
        }
        Ok(())
    }

    fn settle(&mut self, claim: &Claim, stated: Stated, routine: &Routine) {
        let source = self.translator.source;
        if let Some(found) = stated.refute(source, claim.def, REFUTATION[0]) {
            return self.failures.push(refuted(source, claim, found));
        }
        match stated.prove(routine, &self.groups, &self.bounds) {
            Ok(lemma) => {
                share(lemma, routine, &stated.params);
                self.proved.insert(claim.def, stated);
            }
            Err(stuck) => {
                let found = stated
                    .refute(source, claim.def, REFUTATION[1])
                    .map(|found| refuted(source, claim, found));
                self.failures
                    .push(found.unwrap_or_else(|| self.unproved(claim, &stated, routine, &stuck)));
            }
        }
    }

    fn unproved(
        &self,
        claim: &Claim,
        stated: &Stated,
        routine: &Routine,
        stuck: &Stuck,
    ) -> Failure {
        let source = self.translator.source;
        let name = &source.definition(claim.def).name;
        let exact = [routine.results[0], routine.cost]
            .map(|symbol| self.bounds.known(symbol, &stated.params).exact.first().copied());
        if let Some(found) = stated.contradict(exact).filter(|_| routine.cost.is_total()) {
            let Counterexample { args, in_result, claimed, measured } = found;
            let message =
                format!("the claim on {} is false, on an input too large to run", quote(name));
            let (what, form) = if in_result { ("result", exact[0]) } else { ("weight", exact[1]) };
            let help = format!(
                "its {what} is exactly {}, which for `{}` is {measured}; the claim says {claimed}",
                form.map(|form| form.to_string()).unwrap_or_default(),
                applied(name, &args)
            );
            return Failure::new(
                name,
                source
                    .error(ErrorKind::Rejected, clause(source, claim, Some(in_result)), message)
                    .with_help(help),
            );
        }
        let mentions = |terms: &[Expr]| matches!(stuck, Stuck::Open { goal, .. } if goal.sides().iter().any(|side| terms.contains(side)));
        let in_result =
            [(true, stated.returns.map(Vec::from)), (false, stated.costs.map(|most| vec![most]))];
        let in_result = in_result
            .into_iter()
            .find(|(_, terms)| terms.as_deref().is_some_and(mentions))
            .map(|(side, _)| side);
        let message = format!("the claim on {} was not proved", quote(name));
        Failure::new(
            name,
            source
                .error(ErrorKind::Rejected, clause(source, claim, in_result), message)
                .with_help(open_condition(stuck, &stated.params)),
        )
    }

    /// What the theorem of `def` says.
    pub fn verdict(&self, def: DefId, routine: &Routine) -> Verdict {
        budget::within(self.options.work(), || {
            Verdict::new(routine, self.proved.get(&def), &self.bounds, self.options.exact)
        })
    }
}

/// Makes a proved claim available to the callers of its routine.
fn share(lemma: Lemma, routine: &Routine, params: &[Expr]) {
    routine.symbols().for_each(|symbol| theory::add(symbol.of(params), lemma));
}

/// The place of what the claim says on the result, or on the cost; or else that of its name.
fn clause(source: &crate::Source, claim: &Claim, in_result: Option<bool>) -> syntax::Span {
    let returns = claim.returns.map(|(Returns::Exactly(first) | Returns::Between(first, _))| first);
    in_result
        .and_then(|in_result| if in_result { returns } else { claim.costs })
        .map_or(claim.span, |id| source.index_span(id))
}

fn refuted(source: &crate::Source, claim: &Claim, found: Counterexample) -> Failure {
    let (name, Counterexample { args, in_result, claimed, measured }) =
        (&source.definition(claim.def).name, found);
    let verb = if in_result { "returns" } else { "has weight" };
    let message = format!(
        "the claim on {} is false: `{}` {verb} {measured} on the machine, and the claim says {claimed}",
        quote(name),
        applied(name, &args)
    );
    let error = source.error(ErrorKind::Rejected, clause(source, claim, Some(in_result)), message);
    Failure { counterexample: Some(args), ..Failure::new(name, error) }
}
