//! A derivation as a `.drv` file writes it, with its abbreviations expanded.

use super::{Condition, IndexId, Span, TermId};

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub(crate) name: String,
    /// Of the name.
    pub(crate) span: Span,
    /// How many variables the heading has.
    pub(crate) params: usize,
    /// There is at least one, and the last is the theorem.
    pub(crate) steps: Vec<WrittenStep>,
    /// The term of each step.
    pub(crate) terms: Vec<TermId>,
    pub(crate) imported: bool,
}

/// `step LABEL: φ; Φ; Γ ⊢_W t : τ by RULE PREMISES`
#[derive(Clone, Debug)]
pub(crate) struct WrittenStep {
    pub(crate) label: String,
    /// Of `step LABEL`.
    pub(crate) span: Span,
    /// Those of the heading, and then `φ`. They are the parameters of each index in the step.
    pub(crate) variables: Vec<String>,
    /// Those of the heading, and then `Φ`.
    pub(crate) constraints: Vec<Condition>,
    pub(crate) context: Vec<(String, WrittenType)>,
    pub(crate) weight: IndexId,
    pub(crate) ty: WrittenType,
    pub(crate) rule: RuleName,
    /// As many as the rule takes: each is the label of a step or the name of a derivation.
    pub(crate) premises: Vec<(String, Span)>,
    /// For `reuse`: variables of the premise, each with its value.
    pub(crate) substitution: Vec<(String, Span, IndexId)>,
}

#[derive(Clone, Debug)]
pub(crate) enum WrittenType {
    Nat(IndexId, IndexId),
    /// `[var < count]·(arrow[0] ⊸ arrow[1])`
    Modal {
        var: String,
        count: IndexId,
        arrow: Box<[WrittenType; 2]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleName {
    Ax,
    Num,
    Succ,
    Pred,
    Subs,
    Lam,
    App,
    If,
    Fix,
    Reuse,
    Op,
}

impl RuleName {
    /// By its name in the spec or in the paper, in any case.
    pub(super) fn called(name: &str) -> Option<RuleName> {
        Some(match name.to_ascii_lowercase().as_str() {
            "ax" => RuleName::Ax,
            "num" | "n" => RuleName::Num,
            "succ" | "s" => RuleName::Succ,
            "pred" | "p" => RuleName::Pred,
            "subs" => RuleName::Subs,
            "lam" | "-o" => RuleName::Lam,
            "app" => RuleName::App,
            "if" => RuleName::If,
            "fix" => RuleName::Fix,
            "reuse" => RuleName::Reuse,
            "op" => RuleName::Op,
            _ => return None,
        })
    }

    /// Its name in the spec.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_ascii_lowercase()
    }

    /// How many it takes. For `op`, the operator decides.
    pub(super) fn premises(self) -> Option<usize> {
        match self {
            RuleName::Op => None,
            RuleName::Ax | RuleName::Num => Some(0),
            RuleName::App => Some(2),
            RuleName::If => Some(3),
            _ => Some(1),
        }
    }
}
