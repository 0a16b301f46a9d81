//! Says why a claim or a lemma was refused: with a counterexample, or else with what is left to prove.

use dlpcf_kernel::Op;
use num_bigint::BigUint;

use super::falsify::{self, Finding, assignment};
use super::refute::Counterexample;
use super::{Analysis, LOOPS, loops};
use crate::error::{ErrorKind, applied, quote};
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

    pub(super) fn unproved_lemma(
        &self,
        lemma: &syntax::Lemma,
        statement: &Statement,
        stuck: &Stuck,
    ) -> Failure {
        let (name, variables) = (quote(&lemma.name), &statement.variables);
        let (verdict, help, counterexample) = match falsified(statement) {
            Some((values, why)) => {
                (format!("is false{}", assignment(variables, &values)), why, Some(values))
            }
            None => ("was not proved".into(), open_condition(stuck, variables), None),
        };
        let message = format!("lemma {name} {verdict}");
        let error = self.translator.source.error(ErrorKind::Rejected, lemma.span, message);
        Failure { counterexample, ..Failure::new(&lemma.name, error.with_help(help)) }
    }
}

/// Values under which the hypotheses are true and a conclusion is not, and what is wrong with it.
fn falsified(statement: &Statement) -> Option<(Vec<BigUint>, String)> {
    let Statement { variables, hypotheses, conclusions, .. } = statement;
    conclusions.iter().find_map(|&goal| {
        match falsify::search(variables, hypotheses, goal, FALSIFICATION)? {
            Finding::False(values, [left, right]) => {
                let relation = if goal.op() == Op::Eq { "=" } else { "<=" };
                Some((values, format!("`{goal}` comes to {left} {relation} {right}")))
            }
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
fn open_condition(stuck: &Stuck, params: &[Expr]) -> String {
    let Stuck::Open { goal, facts } = stuck else { return OUT_OF_WORK.into() };
    let step = Statement::new("step", params).given(facts.clone()).shows([*goal]);
    let step = step.without_idle_variables();
    match falsified(&step) {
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
    let (args, found) = stated.find_loop(routine.cost.of(&stated.params), fuel)?;
    let name = &source.definition(claim.def).name;
    let message = format!(
        "the claim on {} is false: `{}` loops forever, and the claim says that it halts",
        quote(name),
        applied(name, &args)
    );
    let error = source.error(ErrorKind::Rejected, claim.span, message).with_help(found.to_string());
    Some(Failure { counterexample: Some(args), ..Failure::new(name, error) })
}

/// The place of what the claim says on the result, or on the cost; or else that of its name.
fn clause(source: &Source, claim: &Claim, in_result: Option<bool>) -> syntax::Span {
    let returns = claim.returns.map(|(Returns::Exactly(first) | Returns::Between(first, _))| first);
    in_result
        .and_then(|in_result| if in_result { returns } else { claim.costs })
        .map_or(claim.span, |id| source.index_span(id))
}

pub(super) fn refuted(source: &Source, claim: &Claim, found: Counterexample) -> Failure {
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
