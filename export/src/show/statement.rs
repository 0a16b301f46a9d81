//! What a theorem says, in words and as a judgement.

use dlpcf_kernel::{Lemma, Term};

use super::words::{Line, Row, Word, judgement, prose, row, sign, term};
use super::{Report, witness};
use crate::notation::{print, program_name};

pub(super) struct Statement {
    pub sentence: Line,
    /// The caveats come first.
    pub rows: Vec<Row>,
    pub program: Term,
    /// Values of its variables that meet its conditions, if any were found.
    pub example: Option<witness::Inputs>,
}

impl Report<'_> {
    pub(super) fn statement(&mut self, at: usize) -> Statement {
        let stated = self.kernel.theorems()[at].judgement().clone();
        let (params, conditions) = (&stated.scope.variables, &stated.scope.constraints);
        let example = witness::find(self.kernel, &stated.scope, &mut self.searches);
        let (kernel, theorem) = (&*self.kernel, &self.kernel.theorems()[at]);
        let (name, bound) = (program_name(theorem.name()), self.summaries[at].weight_name("W"));

        let mut rows: Vec<_> = conditions.iter().map(|&it| row("ONLY IF", term(it))).collect();
        for &id in theorem.assumptions() {
            let name = Line::default().word(Word::Lemma(id));
            rows.push(row("ASSUMING", name.prose(": ").then(lemma(kernel.lemma(id)))));
        }
        match &example {
            _ if conditions.is_empty() => {}
            Some(_) if params.is_empty() => rows.push(row("example", prose("the conditions hold"))),
            Some(values) => {
                let pairs =
                    params.iter().zip(values).map(|(&x, n)| term(x).sign(format!(" = {n}")));
                let pairs = Line::default().joined(pairs, &Word::Sign(", ".into()));
                rows.push(row("example", pairs.prose(" meets the conditions")));
            }
            None => {
                let warning = "no input that meets the conditions was found, so the theorem may \
                    promise nothing";
                rows.push(row("WARNING", prose(warning)));
            }
        }
        rows.push(row("judgement", judgement(&stated, None, Word::Sign(name.to_string()))));

        let mut sentence = match (params.is_empty(), conditions.is_empty()) {
            (true, true) => prose("The program "),
            (true, false) => prose("If the conditions hold, "),
            (false, true) => for_all("For", params).prose(", "),
            (false, false) => for_all("For", params).prose(" that meet the conditions, "),
        };
        let growth = self.summaries[at].growth.as_ref().map(|class| format!(" ({class})"));
        let growth = growth.unwrap_or_default();
        sentence = match theorem.promise() {
            Some(promise) => {
                let spaced = |call: Line, &x| call.sign(" ").sign(print(kernel, x));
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
        if !theorem.assumptions().is_empty() {
            sentence = sentence.prose(" This holds only if the assumptions are true.");
        }
        Statement { sentence, rows, program: stated.program, example }
    }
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
