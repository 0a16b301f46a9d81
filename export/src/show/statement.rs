//! What a theorem or a proposition says, in words and as a judgement.

use std::collections::HashSet;

use dlpcf_kernel::{Ensures, Kernel, Lemma, LemmaId, Op, Scope, Term};

use super::Report;
use super::valuation::written;
use super::witness::{self, Inputs};
use super::words::{Line, Row, Word, judgement, prose, row, sign, term};
use crate::Proposition;
use crate::data::Sort;

/// The characters of a value in an example.
const LONGEST_EXAMPLE: usize = 1_000;

const UNPROVED: &str = " This holds only if the assumptions are true.";

pub(super) struct Statement {
    pub sentence: Line,
    /// The caveats come first.
    pub rows: Vec<Row>,
    /// Values of its variables that meet its conditions, if any were found.
    pub example: Option<Inputs>,
}

impl Report<'_> {
    /// A row for each declared type, of which the first has the title.
    pub(super) fn declarations(&self) -> Vec<Row> {
        let titles = std::iter::once("declares").chain(std::iter::repeat(""));
        let lines = self.notation.declarations(self.types).into_iter();
        titles.zip(lines).map(|(title, text)| row(title, Line::default().source(text))).collect()
    }

    /// The program of a theorem.
    pub(super) fn program(&self, at: usize) -> Term {
        self.kernel.theorems()[at].judgement().program
    }

    /// The sorts of a theorem's variables.
    pub(super) fn sorts(&self, at: usize) -> Vec<Sort> {
        match &self.summaries[at].signature {
            Some(signature) => signature.arguments.clone(),
            None => vec![Sort::Nat; self.summaries[at].params.len()],
        }
    }

    /// The rows for what a statement depends on. Without `values`, an example is not spelled out.
    fn caveats(
        &self,
        Scope { variables, constraints }: &Scope,
        assumptions: &[LemmaId],
        example: &Option<Inputs>,
        values: bool,
    ) -> Vec<Row> {
        let mut rows: Vec<_> = constraints.iter().map(|&it| row("ONLY IF", term(it))).collect();
        for &id in assumptions {
            let name = Line::default().word(Word::Lemma(id));
            rows.push(row("ASSUMING", name.prose(": ").then(lemma(self.kernel.lemma(id)))));
        }
        rows.push(match example {
            _ if constraints.is_empty() => return rows,
            Some(_) if variables.is_empty() => row("example", prose("the conditions hold")),
            Some(_) if !values => row("example", prose("some values meet the conditions")),
            Some(values) => {
                let pairs = variables.iter().zip(values).map(|(&x, value)| match value.number() {
                    Some(n) => term(x).sign(format!(" = {n}")),
                    None => term(x).sign(" = ").source(written(value, LONGEST_EXAMPLE)),
                });
                let pairs = Line::default().joined(pairs, &Word::Sign(", ".into()));
                row("example", pairs.prose(" meets the conditions"))
            }
            None => {
                let warning = "no input that meets the conditions was found, so the theorem may \
                    promise nothing";
                row("WARNING", prose(warning))
            }
        });
        rows
    }

    pub(super) fn proposition(&mut self, Proposition { lemma, .. }: &Proposition) -> Statement {
        let Lemma { variables, hypotheses, conclusions, .. } = self.kernel.lemma(*lemma).clone();
        let (sorts, scope) =
            (vec![Sort::Nat; variables.len()], Scope { variables, constraints: hypotheses });
        let example = witness::find(self.kernel, &scope, &sorts, self.types, &mut self.searches);
        // A proposition has no signature, so a number that stands for data cannot be decoded.
        let values = !reach_data(self.kernel, &scope.constraints, &mut self.searches);
        let assumptions = self.kernel.assumptions(*lemma);
        let rows = self.caveats(&scope, &assumptions, &example, values);
        let mut sentence = opening(&scope, "It holds that ").all(&conclusions).prose(".");
        if !assumptions.is_empty() {
            sentence = sentence.prose(UNPROVED);
        }
        Statement { sentence, rows, example }
    }

    pub(super) fn statement(&mut self, at: usize) -> Statement {
        let (stated, sorts) = (self.kernel.theorems()[at].judgement().clone(), self.sorts(at));
        let example =
            witness::find(self.kernel, &stated.scope, &sorts, self.types, &mut self.searches);
        let (kernel, theorem) = (&*self.kernel, &self.kernel.theorems()[at]);
        let (name, bound) = (self.theorem_name(at), self.summaries[at].weight_name("W"));
        let params = &stated.scope.variables;

        let mut rows = self.caveats(&stated.scope, theorem.assumptions(), &example, true);
        if let Some(signature) = &self.summaries[at].signature {
            rows.push(row("signature", Line::default().source(signature.to_string())));
        }
        rows.push(row("judgement", judgement(&stated, None, Word::Sign(name.to_string()))));

        let mut sentence = opening(&stated.scope, "The program ");
        let growth = self.summaries[at].growth.as_ref().map(|class| format!(" ({class})"));
        let growth = growth.unwrap_or_default();
        sentence = match theorem.promise() {
            Some(promise) => {
                let spaced = |call: Line, &x| call.sign(" ").sign(self.notation.print(kernel, x));
                let call = params.iter().fold(sign(name), spaced);
                let result = match promise.low == promise.high {
                    true => prose("the result ").term(promise.low),
                    false => {
                        prose("a result from ").term(promise.low).prose(" to ").term(promise.high)
                    }
                };
                (sentence.then(call).prose(" halts with ").then(result))
                    .prose(", after at most ")
                    .term(stated.weight)
                    .prose(format!(" substitution steps{growth}. With "))
                    .sign(&bound)
                    .prose(" for that bound, it takes at most ")
                    .sign(format!("{}*({bound} + 1)", promise.size))
                    .prose(" steps of the machine in all.")
            }
            None => (sentence.sign(name).prose(" has the type ").term(stated.ty))
                .prose(". Evaluating it, and making the calls that the type lists, takes at most ")
                .term(stated.weight)
                .prose(format!(" substitution steps{growth}, apart from those of its arguments.")),
        };
        if let Some(Ensures { result, conditions }) = theorem.ensures() {
            let reading = prose(" With ").term(*result).prose(" for what it returns, ");
            sentence = sentence.then(reading).all(conditions).prose(".");
        }
        if !theorem.assumptions().is_empty() {
            sentence = sentence.prose(UNPROVED);
        }
        Statement { sentence, rows, example }
    }
}

/// How a sentence on all the values in a scope starts. One on an empty scope starts with `plain`.
fn opening(Scope { variables, constraints }: &Scope, plain: &str) -> Line {
    match (variables.is_empty(), constraints.is_empty()) {
        (true, true) => prose(plain),
        (true, false) => prose("If the conditions hold, "),
        (false, true) => for_all("For", variables).prose(", "),
        (false, false) => for_all("For", variables).prose(" that meet the conditions, "),
    }
}

/// Whether these facts, or the equations that they reach, may operate on data. It spends `work`.
fn reach_data(kernel: &Kernel, facts: &[Term], work: &mut u64) -> bool {
    let (mut seen, mut waiting) = (HashSet::new(), facts.to_vec());
    while let Some(term) = waiting.pop() {
        *work = work.saturating_sub(8);
        match kernel.op(term) {
            _ if *work == 0 => return true,
            _ if !seen.insert(term) => continue,
            Op::Pair | Op::Fst | Op::Snd | Op::Data(_) => return true,
            Op::Call(symbol) => waiting.extend(kernel.equation(*symbol).map(|it| it.body)),
            _ => {}
        }
        waiting.extend(kernel.parts(term));
    }
    false
}

/// `for all x, y and z`
fn for_all(word: &str, variables: &[Term]) -> Line {
    let start = prose(format!("{word} all "));
    match variables {
        [most @ .., last] if !most.is_empty() => start.list(most).prose(" and ").term(*last),
        _ => start.list(variables),
    }
}

/// `for all x, if H then C`
pub(super) fn lemma(lemma: &Lemma) -> Line {
    let mut line = Line::default();
    if !lemma.variables.is_empty() {
        line = for_all("for", &lemma.variables).prose(", ");
    }
    if !lemma.hypotheses.is_empty() {
        line = line.prose("if ").all(&lemma.hypotheses).prose(" then ");
    }
    if lemma.conclusions.is_empty() { line.prose("nothing") } else { line.all(&lemma.conclusions) }
}
