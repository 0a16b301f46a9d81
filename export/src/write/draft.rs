//! Forms with holes, for what cannot be spelled until the whole file is known.

use std::borrow::Cow;

use dlpcf_kernel::{LemmaId, StepId, Term};

pub(super) enum Draft {
    Word(Cow<'static, str>),
    /// The head of a form that version 1 lacks.
    Added(&'static str),
    List(Vec<Draft>),
    Term(Term),
    /// The subject of `unfold`. It brings the body of its symbol into the proof.
    Unfolded(Term),
    Lemma(LemmaId),
    Step(StepId),
}

/// `(head item ...)`, for items of any types that convert to drafts.
macro_rules! form {
    ($($item:expr),* $(; $rest:expr)?) => {
        $crate::write::draft::Draft::List(
            [$($crate::write::draft::Draft::from($item)),*]
                .into_iter()
                $(.chain($rest.into_iter().map($crate::write::draft::Draft::from)))?
                .collect(),
        )
    };
}
pub(super) use form;

impl Draft {
    pub(super) fn list(items: impl IntoIterator<Item = impl Into<Draft>>) -> Draft {
        Draft::List(items.into_iter().map(Into::into).collect())
    }

    /// The draft and everything in it, from left to right.
    pub(super) fn walk(&self) -> impl Iterator<Item = &Draft> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            if let Draft::List(items) = next {
                pending.extend(items.iter().rev());
            }
            Some(next)
        })
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = Term> {
        self.walk().filter_map(|draft| match draft {
            Draft::Term(term) | Draft::Unfolded(term) => Some(*term),
            _ => None,
        })
    }

    /// The length of its canonical form, apart from the holes.
    pub(super) fn bytes(&self) -> usize {
        let own = |draft: &Draft| match draft {
            Draft::Word(word) => word.len(),
            Draft::Added(head) => head.len(),
            Draft::List(items) => items.len().max(1) + 1,
            _ => 0,
        };
        self.walk().map(own).sum()
    }
}

impl From<&'static str> for Draft {
    fn from(word: &'static str) -> Draft {
        Draft::Word(word.into())
    }
}

impl From<String> for Draft {
    fn from(word: String) -> Draft {
        Draft::Word(word.into())
    }
}

impl From<Term> for Draft {
    fn from(term: Term) -> Draft {
        Draft::Term(term)
    }
}

impl From<&Term> for Draft {
    fn from(term: &Term) -> Draft {
        Draft::Term(*term)
    }
}

impl From<&StepId> for Draft {
    fn from(step: &StepId) -> Draft {
        Draft::Step(*step)
    }
}
