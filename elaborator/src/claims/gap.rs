//! Puts into words the case in which the induction for a claim stops.

use super::Analysis;
use super::case::Case;
use super::explain::{OUT_OF_WORK, falsified, written_lemma};
use super::falsify::{Sorted, assignment};
use super::lemmas::recursion_of;
use super::refute::Clause;
use super::round::{Gap, Open, descent};
use crate::error::quote;
use crate::prover::Stuck;
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::{Expr, View};

const OPEN_CASE: &str = "this case of the induction is open:";

/// A line of the table of a case.
fn row(label: &str, text: impl std::fmt::Display) -> String {
    format!("  {label:<12}{text}")
}

pub(super) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|it| it.to_string())).join(", ")
}

/// `f x (n + 1)`
fn applied(case: &Case, callee: &str, args: &[Expr]) -> String {
    args.iter().fold(callee.into(), |text, &arg| {
        let arg = case.written(arg);
        let word = arg.to_string();
        let is_atom = arg.parts().is_empty() || matches!(arg.view(), View::Pair(..));
        if is_atom { format!("{text} {word}") } else { format!("{text} ({word})") }
    })
}

impl Analysis<'_> {
    /// The help for a claim whose induction has `gap`.
    pub(super) fn explain(&self, stated: &Stated, gap: &Gap) -> String {
        let case = Case::new(self.translator.source, stated, &gap.tests);
        let (heading, goal, rest) = self.describe(stated, gap, &case);
        let mut lines = vec![heading];
        lines.extend(table(&case, stated, &gap.hypotheses, &goal));
        let offer = rest.map(|rest| {
            let facts = [&stated.requires[..], &self.bearing(gap, rest)].concat();
            self.offer(&case, &facts, rest)
        });
        let is_false = matches!(offer, Some(Err(_)));
        lines.extend(offer.map(|offer| offer.unwrap_or_else(|refutation| refutation)));
        match gap.open {
            Open::Descent { .. } => lines.extend(self.advice_on_measure(stated, &gap.routine)),
            Open::Requirement { .. } if is_false => {
                lines.push("an induction needs a claim that covers each call: require less".into());
            }
            Open::Goal { .. } if is_false && !gap.hypotheses.is_empty() => lines.push(
                "if the claim is true, it is too weak for its own induction: claim more".into(),
            ),
            _ => {}
        }
        if matches!(gap.stuck, Stuck::Exhausted) && !is_false {
            lines.insert(0, OUT_OF_WORK.into());
        }
        lines.join("\n  ")
    }

    /// A heading, the goal in words, and what a lemma would have to show.
    fn describe(&self, stated: &Stated, gap: &Gap, case: &Case) -> (String, String, Option<Expr>) {
        let (callee, args, measure) = match &gap.open {
            Open::Goal { goal, rest, .. } => {
                let recursion = recursion_of(&self.groups, gap.routine.cost, &stated.params);
                let heading = if recursion.is_none_or(|it| it.is_recursive()) {
                    OPEN_CASE.into()
                } else {
                    format!("with {} unfolded, this is open:", quote(&gap.routine.name))
                };
                return (heading, case.written(*goal).to_string(), Some(*rest));
            }
            Open::Requirement { callee, args, goal } => {
                let call = applied(case, callee, args);
                let heading = format!("the call `{call}` was not shown to meet `requires`:");
                return (heading, case.written(*goal).to_string(), Some(*goal));
            }
            Open::Descent { callee, args, measure } => (callee, args, measure),
        };
        let call = applied(case, callee, args);
        if *measure == [gap.routine.own_cost()] {
            // A cost that is known to be defined does fall, so no measure is lacking.
            return (OPEN_CASE.into(), format!("the hypothesis for `{call}`"), None);
        }
        if stated.decreases.is_empty() {
            let mut goal = format!("a measure falls at `{call}`");
            if measure.iter().all(|&it| self.is_legible(stated, it)) {
                goal += &format!(", which was not shown of `{}`", listed(measure));
            }
            return ("no measure was found that falls at each call:".into(), goal, None);
        }
        let at = |args| listed(measure.iter().map(|it| case.written(it.at(&stated.params, args))));
        let falls = descent(measure, &stated.params, args);
        let goal = match falls {
            Some(falls) => case.written(falls).to_string(),
            None => format!("({}) comes before ({})", at(args), at(&stated.params)),
        };
        let measure = listed(measure);
        (format!("`decreases {measure}` was not shown to fall at the call `{call}`:"), goal, falls)
    }

    /// The hypotheses about a recurrence that `goal` or a test of the case still mentions.
    fn bearing(&self, gap: &Gap, goal: Expr) -> Vec<Expr> {
        let mentioned = Vec::from_iter(gap.tests.iter().chain([&goal]).flat_map(|it| it.symbols()));
        let recurrences =
            self.groups[..self.recurrences].iter().flatten().flat_map(Routine::symbols);
        let called = Vec::from_iter(recurrences.filter(|it| mentioned.contains(it)));
        let bears = |fact: &Expr| fact.symbols().iter().any(|it| called.contains(it));
        gap.hypotheses.iter().copied().filter(bears).collect()
    }

    /// The clause and the help for a claim whose proof stopped at no goal of an induction.
    pub(super) fn explain_outside(
        &self,
        stated: &Stated,
        routine: &Routine,
        stuck: &Stuck,
    ) -> (Option<Clause>, String) {
        let Stuck::Open { goal, facts } = stuck else { return (None, OUT_OF_WORK.into()) };
        let clause = stated.clause_of(*goal, routine);
        if recursion_of(&self.groups, routine.cost, &stated.params).is_none() {
            let is_own = |members: &&Vec<Routine>| members.iter().any(|it| it.cost == routine.cost);
            let others =
                self.groups.iter().filter(is_own).flatten().filter(|it| it.cost != routine.cost);
            let others = listed(others.map(|it| quote(&it.name)));
            let help = match others.is_empty() {
                true => "no induction was tried: its recursion has too many cases, or a call under a sum".into(),
                false => format!("no induction was tried: the recursion also goes through {others}\n  \
                    functions that call each other are proved together, if they are known to halt and each cycle of calls has a claim"),
            };
            return (clause, help);
        }
        if stated.statement(routine).conclusions.contains(goal) {
            return (clause, OUT_OF_WORK.into());
        }
        let tests =
            Vec::from_iter(facts.iter().copied().filter(|it| !stated.requires.contains(it)));
        let case = Case::new(self.translator.source, stated, &tests);
        let mut lines = vec!["this side condition is open:".into()];
        lines.extend(table(&case, stated, &[], &case.written(*goal).to_string()));
        lines.push(self.offer(&case, &stated.requires, *goal).unwrap_or_else(|it| it));
        (None, lines.join("\n  "))
    }

    /// A lemma that gives `goal`, or else values for which that lemma is false.
    fn offer(&self, case: &Case, facts: &[Expr], goal: Expr) -> Result<String, String> {
        let (step, source) = (case.lemma(facts, goal), self.translator.source);
        let sorted =
            Sorted { types: source.data_types(), variables: &case.variables, sorts: &case.sorts };
        if let Some((values, why)) = falsified(&step, sorted) {
            let at = assignment(&step.variables, &values);
            return Err(format!("that needs a condition which is false{at}:\n    {why}"));
        }
        let (mut name, mut number) = (step.name.clone(), 1);
        while source.lemmas().iter().any(|lemma| lemma.name == name) {
            number += 1;
            name = format!("{}{number}", step.name);
        }
        let lemma = written_lemma(&name, &step.variables, &step.hypotheses, step.conclusions[0]);
        Ok(format!("this lemma would close it:{lemma}"))
    }
}

fn table(case: &Case, stated: &Stated, hypotheses: &[Expr], goal: &str) -> Vec<String> {
    let conditions = case.conditions();
    let conditions = (!conditions.is_empty()).then(|| row("case", conditions.join(" and ")));
    let given = stated.requires.iter().map(|&fact| row("given", case.written(fact)));
    let hypotheses = hypotheses.iter().map(|&fact| row("hypothesis", case.written(fact)));
    conditions.into_iter().chain(given).chain(hypotheses).chain([row("goal", goal)]).collect()
}
