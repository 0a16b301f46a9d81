//! Why a step is rejected, and how that is told.

use dlpcf_export::data::Datum;

use crate::claims::falsify::{Finding, assignment};
use crate::claims::{OUT_OF_WORK, written_lemma};
use crate::error::{Error, ErrorKind, quote};
use crate::simple::Source;
use crate::syntax::Span;
use crate::workbench::{Expr, View};

pub(super) enum Flaw {
    /// The step is not an instance of its rule, whatever the indices.
    Shape(String),
    /// Two things that must agree do not: the complaint, what was found, and what was needed.
    Mismatch(String, [Expr; 2]),
    Unmet(Box<Unmet>),
}

/// A side condition that is false, or was not proved.
pub(super) struct Unmet {
    /// Why the rule asks for `whole`.
    pub purpose: String,
    pub whole: Expr,
    /// The constraint in `whole` that failed.
    pub goal: Expr,
    pub facts: Vec<Expr>,
    pub variables: Vec<Expr>,
    pub finding: Option<Finding>,
    /// Whether the search for a proof ran out of work.
    pub exhausted: bool,
}

pub(super) fn shown(term: Expr) -> String {
    quote(&term.to_string())
}

/// `what` says where the `wanted` term comes from.
pub(super) fn same_term(stated: Expr, wanted: Expr, what: &str) -> Result<(), Flaw> {
    if stated == wanted {
        return Ok(());
    }
    Err(Flaw::Mismatch(format!("the term is not {what}"), [stated, wanted]))
}

/// Checks that two types have one skeleton. `what` names the first.
pub(super) fn same_shape(found: Expr, wanted: Expr, what: &str) -> Result<(), Flaw> {
    let mut pending = vec![(found, wanted)];
    while let Some((left, right)) = pending.pop() {
        match (left.view(), right.view()) {
            (View::Nat(..), View::Nat(..)) => {}
            (View::Modal(_), View::Modal(_)) => {
                pending.extend(left.parts().into_iter().zip(right.parts()).skip(1));
            }
            _ => {
                let complaint = format!("{what} has another shape than the one needed here");
                return Err(Flaw::Mismatch(complaint, [found, wanted]));
            }
        }
    }
    Ok(())
}

impl Flaw {
    /// `what` names the step at `span`.
    pub fn report(self, source: &Source, span: Span, what: &str) -> Error {
        let error =
            |complaint| source.error(ErrorKind::Rejected, span, format!("{what}: {complaint}"));
        match self {
            Flaw::Shape(complaint) => error(complaint),
            Flaw::Mismatch(complaint, [found, wanted]) => {
                error(complaint).with_help(format!("found   {found}\n  needed  {wanted}"))
            }
            Flaw::Unmet(unmet) => error(unmet.verdict()).with_help(unmet.lines().join("\n  ")),
        }
    }
}

impl Unmet {
    fn verdict(&self) -> String {
        match &self.finding {
            Some(Finding::False(values, _)) => {
                format!("a side condition is false{}", self.at(values))
            }
            _ => "a side condition was not proved".into(),
        }
    }

    fn at(&self, values: &[Datum]) -> String {
        assignment(&self.variables, values)
    }

    fn lines(&self) -> Vec<String> {
        let Unmet { purpose, whole, goal, facts, .. } = self;
        let mut lines = vec![format!("{purpose}:"), format!("  {whole}")];
        if let Some(Finding::False(_, sides)) = &self.finding {
            if goal != whole {
                lines.extend(["that needs".into(), format!("  {goal}")]);
            }
            if !facts.is_empty() {
                let facts: Vec<_> = facts.iter().map(Expr::to_string).collect();
                lines.push(format!("given {}", facts.join(", ")));
            }
            lines.extend(sides.iter().map(|sides| format!("which comes to {sides}")));
            return lines;
        }
        if let Some(Finding::NoValue(values)) = &self.finding {
            lines.push(format!("a side seems to be undefined{}", self.at(values)));
        }
        if self.exhausted {
            lines.push(OUT_OF_WORK.into());
        }
        let lemma = written_lemma("needed", &self.variables, facts, *goal);
        lines.push(format!("this is what is left to prove:{lemma}"));
        lines
    }
}
