//! Lines of prose and formulas, before any format has a say in how they look.

use dlpcf_kernel::{Judgement, Kernel, LemmaId, Term};

use crate::notation;

#[derive(Clone, Debug)]
pub(super) enum Word {
    Prose(String),
    /// Part of a formula, in the notation of terms.
    Sign(String),
    /// A sort, a declaration or a value, which every format sets as a source has it.
    Source(String),
    Term(Term),
    /// A program, of which the start is enough.
    Start(Term),
    Lemma(LemmaId),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Line(pub Vec<Word>);

impl Line {
    pub(super) fn word(mut self, word: Word) -> Line {
        self.0.push(word);
        self
    }

    pub(super) fn prose(self, text: impl Into<String>) -> Line {
        self.word(Word::Prose(text.into()))
    }

    pub(super) fn sign(self, text: impl Into<String>) -> Line {
        self.word(Word::Sign(text.into()))
    }

    pub(super) fn source(self, text: impl Into<String>) -> Line {
        self.word(Word::Source(text.into()))
    }

    pub(super) fn term(self, term: Term) -> Line {
        self.word(Word::Term(term))
    }

    pub(super) fn then(mut self, more: Line) -> Line {
        self.0.extend(more.0);
        self
    }

    /// `lines`, with `between` between each two.
    pub(super) fn joined(self, lines: impl IntoIterator<Item = Line>, between: &Word) -> Line {
        let words =
            lines.into_iter().flat_map(|line| std::iter::once(between.clone()).chain(line.0));
        self.then(Line(words.skip(1).collect()))
    }

    /// `terms`, with commas.
    pub(super) fn list(self, terms: &[Term]) -> Line {
        self.joined(terms.iter().map(|&it| term(it)), &Word::Sign(", ".into()))
    }

    /// `facts`, with "and".
    pub(super) fn all(self, facts: &[Term]) -> Line {
        self.joined(facts.iter().map(|&it| term(it)), &Word::Prose(" and ".into()))
    }
}

/// The name of a lemma or an assumption, as it is printed.
pub(super) fn lemma_name(kernel: &Kernel, id: LemmaId) -> String {
    notation::name(&kernel.lemma(id).name).into()
}

pub(super) fn prose(text: impl Into<String>) -> Line {
    Line::default().prose(text)
}

pub(super) fn sign(text: impl Into<String>) -> Line {
    Line::default().sign(text)
}

pub(super) fn term(term: Term) -> Line {
    Line::default().term(term)
}

/// A line with a word or two before it that says what it is.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub title: String,
    pub line: Line,
    /// The proofs that it lies in.
    pub depth: usize,
}

pub(super) fn row(title: impl Into<String>, line: Line) -> Row {
    Row { title: title.into(), line, depth: 0 }
}

impl Row {
    /// Whether a reader must not miss it, which its title says in capitals.
    pub(super) fn is_caveat(&self) -> bool {
        self.title.starts_with(|c: char| c.is_ascii_uppercase())
    }
}

/// `x : σ, y : τ`
pub(super) fn bindings(context: &[(Term, Term)]) -> Line {
    let bindings = context.iter().map(|&(x, ty)| term(x).sign(" : ").term(ty));
    Line::default().joined(bindings, &Word::Sign(", ".into()))
}

/// `φ; Φ; Γ |-[W] t : τ`, less its empty lists. The part of the scope that `outer` has reads `...`.
pub(super) fn judgement(judgement: &Judgement, outer: Option<&Judgement>, program: Word) -> Line {
    let (scope, outer) = (&judgement.scope, outer.map(|outer| &outer.scope));
    let rest = outer.and_then(|outer| {
        let variables = scope.variables.strip_prefix(&outer.variables[..])?;
        let constraints = scope.constraints.strip_prefix(&outer.constraints[..])?;
        (**outer != Default::default()).then_some((variables, constraints))
    });
    let (variables, constraints) = rest.unwrap_or((&scope.variables, &scope.constraints));
    let lists = [
        rest.map(|_| sign("...")).unwrap_or_default(),
        Line::default().list(variables),
        Line::default().list(constraints),
        bindings(&judgement.context),
    ];
    let lists = lists.into_iter().filter(|list| !list.0.is_empty());
    let left = Line::default().joined(lists, &Word::Sign("; ".into()));
    let turnstile = if left.0.is_empty() { "|-[" } else { " |-[" };
    left.sign(turnstile)
        .term(judgement.weight)
        .sign("] ")
        .word(program)
        .sign(" : ")
        .term(judgement.ty)
}
