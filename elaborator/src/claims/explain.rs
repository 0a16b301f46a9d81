//! Says why a claim or a lemma was refused: with a counterexample, or else with what is left to prove.

use dlpcf_export::data::Datum;

use super::falsify::{self, Finding, Sorted, assignment};
use super::refute::{Clause, Counterexample};
use super::round::{Gap, Open, Unproved};
use super::{Analysis, LOOPS, loops};
use crate::error::{ErrorKind, quote};
use crate::machine::call;
use crate::outcome::Failure;
use crate::prover::{Statement, Stuck};
use crate::simple::Source;
use crate::summaries::Routine;
use crate::syntax::{self, Claim, Returns};
use crate::translate::Stated;
use crate::workbench::Expr;

/// Evaluations in the search for values that make a lemma false.
const FALSIFICATION: usize = 50_000;

/// The help for a proof that met the limit on work.
pub(crate) const OUT_OF_WORK: &str = "the search ran out of work; `--search` allows more";

/// A lemma in the source language, to follow a line of the help of an error.
pub(crate) fn written_lemma(name: &str, variables: &[Expr], facts: &[Expr], goal: Expr) -> String {
    let names: String = variables.iter().map(|variable| format!(" {variable}")).collect();
    let requires: String = facts.iter().map(|fact| format!("\n      requires {fact}")).collect();
    format!("\n    lemma {name}{names}{requires}\n      shows {goal}")
}

impl Analysis<'_> {
    pub(super) fn unproved(
        &self,
        claim: &Claim,
        stated: &Stated,
        routine: &Routine,
        unproved: &Unproved,
        joint: Option<&(Stated, Box<Gap>)>,
    ) -> Failure {
        let source = self.translator.source;
        let name = &source.definition(claim.def).name;
        let exact = [routine.results[0], routine.cost]
            .map(|symbol| self.bounds.known(symbol, &stated.params).exact.first().copied());
        let types = source.data_types();
        if let Some(found) = stated.contradict(types, exact).filter(|_| routine.cost.is_total()) {
            let Counterexample { args, clause, claimed, measured } = found;
            let message =
                format!("the claim on {} is false, on an input too large to run", quote(name));
            let (what, form) =
                if clause == Clause::Costs { ("weight", exact[1]) } else { ("result", exact[0]) };
            let help = format!(
                "its {what} is exactly {}, which for `{}` is {measured}; the claim says {claimed}",
                form.map(|form| form.to_string()).unwrap_or_default(),
                applied(name, &args)
            );
            let error =
                source.error(ErrorKind::Rejected, place(source, claim, Some(clause)), message);
            return Failure::new(name, error.with_help(help));
        }
        let (clause, help) = match (&unproved.gap, joint) {
            (Some(gap), _) => (stated.clause_at(gap), self.explain(stated, gap)),
            (None, Some((owner, gap))) if gap.routine.cost == routine.cost => {
                (stated.clause_at(gap), self.explain(owner, gap))
            }
            (None, Some((_, gap))) => {
                let other = quote(&gap.routine.name);
                (
                    None,
                    format!("it is proved by one induction with the claim on {other}, which fails"),
                )
            }
            (None, None) => self.explain_outside(stated, routine, &unproved.stuck),
        };
        let message = format!("the claim on {} was not proved", quote(name));
        let error = source.error(ErrorKind::Rejected, place(source, claim, clause), message);
        Failure::new(name, error.with_help(help))
    }

    pub(super) fn unproved_lemma(
        &self,
        lemma: &syntax::Lemma,
        statement: &Statement,
        stuck: &Stuck,
    ) -> Failure {
        let (name, variables) = (quote(&lemma.name), &statement.variables);
        let (types, sorts) =
            (self.translator.source.data_types(), self.translator.sorts(lemma.span));
        let sorted = Sorted { types, variables, sorts };
        let (verdict, help, counterexample) = match falsified(statement, sorted) {
            Some((values, why)) => {
                (format!("is false{}", assignment(variables, &values)), why, Some(values))
            }
            None => ("was not proved".into(), open_condition(stuck, sorted), None),
        };
        let message = format!("lemma {name} {verdict}");
        let error = self.translator.source.error(ErrorKind::Rejected, lemma.span, message);
        Failure::new(&lemma.name, error.with_help(help)).shown_by(counterexample)
    }
}

impl Stated {
    /// The clause that `goal` states of `routine`.
    pub(super) fn clause_of(&self, goal: Expr, routine: &Routine) -> Option<Clause> {
        let ends = self.returns.map_or(0, |[low, high]| if low == high { 1 } else { 2 });
        let clauses = std::iter::repeat_n(Clause::Returns, ends)
            .chain((0..self.ensures.len()).map(Clause::Ensures))
            .chain(self.costs.map(|_| Clause::Costs));
        clauses.zip(self.statement(routine).conclusions).find(|it| it.1 == goal).map(|it| it.0)
    }

    fn clause_at(&self, gap: &Gap) -> Option<Clause> {
        let Open::Goal { claimed, .. } = gap.open else { return None };
        self.clause_of(claimed, &gap.routine)
    }
}

fn applied(name: &str, args: &[Datum]) -> String {
    call(name, args.iter().map(Datum::to_string))
}

/// Values under which the hypotheses are true and a conclusion is not, and what is wrong with it.
pub(super) fn falsified(statement: &Statement, sorted: Sorted) -> Option<(Vec<Datum>, String)> {
    let Statement { variables, hypotheses, conclusions, .. } = statement;
    conclusions.iter().find_map(|&goal| {
        match falsify::search(variables, sorted, hypotheses, goal, FALSIFICATION)? {
            Finding::False(values, Some(sides)) => {
                Some((values, format!("`{goal}` comes to {sides}")))
            }
            Finding::False(values, None) => Some((values, format!("`{goal}` does not hold"))),
            Finding::NoValue(values) => {
                let endless = |side| loops::find(side, variables, &values, &mut { LOOPS[1] });
                let (side, found) =
                    goal.sides().into_iter().find_map(|it| Some((it, endless(it)?)))?;
                Some((values, format!("`{side}` has no value, since {found}")))
            }
        }
    })
}

/// The help that says what is left to prove. A condition that is false is not offered as a lemma.
fn open_condition(stuck: &Stuck, sorted: Sorted) -> String {
    let Stuck::Open { goal, facts } = stuck else { return OUT_OF_WORK.into() };
    let step = Statement::new("step", sorted.variables).given(facts.clone()).shows([*goal]);
    let step = step.without_idle_variables();
    match falsified(&step, sorted) {
        Some((values, why)) => {
            let at = assignment(&step.variables, &values);
            format!("the proof came to a side condition that is false{at}:\n    {why}")
        }
        None => {
            let lemma = written_lemma("step", &step.variables, facts, *goal);
            format!("this side condition is open:{lemma}")
        }
    }
}

/// The failure of a claim, if it covers an input on which its program is found to loop.
pub(super) fn looping(
    source: &Source,
    claim: &Claim,
    stated: &Stated,
    routine: &Routine,
    fuel: u64,
) -> Option<Failure> {
    let (args, found) =
        stated.find_loop(source.data_types(), routine.cost.of(&stated.params), fuel)?;
    let name = &source.definition(claim.def).name;
    let message = format!(
        "the claim on {} is false: `{}` loops forever, and the claim says that it halts",
        quote(name),
        applied(name, &args)
    );
    let error = source.error(ErrorKind::Rejected, claim.span, message).with_help(found.to_string());
    Some(Failure::new(name, error).shown_by(Some(args)))
}

/// The place of a clause of the claim, or else that of its name.
fn place(source: &Source, claim: &Claim, clause: Option<Clause>) -> syntax::Span {
    let first = |(Returns::Exactly(first) | Returns::Between(first, _))| source.index_span(first);
    let place = clause.and_then(|clause| match clause {
        Clause::Returns => claim.returns.map(first),
        Clause::Ensures(position) => Some(source.condition_span(claim.ensures[position])),
        Clause::Costs => claim.costs.map(|most| source.index_span(most)),
    });
    place.unwrap_or(claim.span)
}

pub(super) fn refuted(source: &Source, claim: &Claim, found: Counterexample) -> Failure {
    let (name, Counterexample { args, clause, claimed, measured }) =
        (&source.definition(claim.def).name, found);
    let verb = if clause == Clause::Costs { "has weight" } else { "returns" };
    let message = format!(
        "the claim on {} is false: `{}` {verb} {measured} on the machine, and the claim says {claimed}",
        quote(name),
        applied(name, &args)
    );
    let error = source.error(ErrorKind::Rejected, place(source, claim, Some(clause)), message);
    Failure::new(name, error).shown_by(Some(args))
}
