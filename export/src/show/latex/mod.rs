//! The format `latex`: the statements, and then each derivation as `bussproofs` trees.

mod math;
mod parts;

use std::collections::{HashMap, VecDeque};

use dlpcf_kernel::{Rule, Term};

use self::math::{Math, prose, source};
use self::parts::Shape;
use super::argument::conditions;
use super::dossier::Item;
use super::terms::Terms;
use super::words::{self, Line, Row, Word, bindings, lemma_name, row, term};
use super::{Report, statement};
use crate::Error;

const PREAMBLE: &str = include_str!("preamble.tex");

/// The widest part of a term that is printed in its place, in characters.
const WIDEST_PART: usize = 64;

/// In a tree, a wider term, scope or context gets a name, and a wider judgement two lines. In ems.
const WIDEST: f64 = 26.0;
const WIDEST_LINE: f64 = 42.0;

/// The rules of `bussproofs`, by their numbers of premises from 1. The premises of a step with more
/// are parts of their own, and are listed under its tree.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

/// The columns after which a line of the source is broken, since TeX reads a line at a time.
const SOURCE_WIDTH: usize = 100;

struct Document<'r, 'a> {
    report: &'r mut Report<'a>,
    /// The name of each wide scope and context, by its LaTeX.
    lists: HashMap<String, Math>,
    /// The definitions of the names in `lists` that are still to be printed.
    due: Vec<String>,
    /// Whether each step starts a part.
    starts: Vec<bool>,
    /// The number of each part that has been mentioned, and those of them that are still to come.
    numbers: HashMap<usize, usize>,
    waiting: VecDeque<usize>,
    conditions: usize,
}

pub(super) fn render(report: &mut Report) -> Result<(), Error> {
    report.keep_reached();
    let (lists, due, starts, numbers, waiting) = Default::default();
    let mut document = Document { report, lists, due, starts, numbers, waiting, conditions: 0 };
    document.statements()?;
    document.cut()?;
    for at in document.report.theorems.clone() {
        let name = prose(&document.report.theorem_name(at));
        let titles = [format!("The derivation of {name}"), format!("That of the result of {name}")];
        for (step, title) in document.report.dossier.theorems[at].roots().into_iter().zip(titles) {
            let root = document.part_name(step);
            document.push(&format!("\n\\subsection*{{{title} is ${root}$}}\n"))?;
            while let Some(step) = document.waiting.pop_front() {
                document.part(step)?;
            }
        }
    }
    document.lemmas()?;
    document.push("\\end{document}\n")
}

impl Document<'_, '_> {
    fn push(&mut self, text: &str) -> Result<(), Error> {
        let mut column = 0;
        let broken = text.chars().zip(text.chars().skip(1).chain(['\n'])).map(|(c, next)| {
            // An empty line would end the paragraph.
            let breaks = c == '\n' || c == ' ' && column >= SOURCE_WIDTH && !next.is_whitespace();
            column = if breaks { 0 } else { column + 1 };
            if breaks { '\n' } else { c }
        });
        self.report.push(&String::from_iter(broken))
    }

    fn statements(&mut self) -> Result<(), Error> {
        self.report.terms = Terms::new(self.report.notation, 200, 1_000);
        let (title, hash) = (prose(&self.report.title), self.report.hash);
        self.report.push(PREAMBLE)?;
        self.push(&format!("\\section*{{{title}}}\n\\Row{{certificate}} \\texttt{{{hash}}}\n"))?;
        self.report.declarations().iter().try_for_each(|row| self.row(row))?;
        for at in self.report.theorems.clone() {
            let (statement, summary) = (self.report.statement(at), &self.report.summaries[at]);
            let (name, sentence) =
                (prose(&self.report.theorem_name(at)), self.line(&statement.sentence));
            self.push(&format!("\n\\subsection*{{Theorem {name}}}\n{sentence}\\par\\smallskip\n"))?;
            statement.rows.iter().try_for_each(|row| self.row(row))?;
            self.row(&row(
                "program",
                words::sign(self.report.theorem_name(at)).sign(" = ").term(self.report.program(at)),
            ))?;
            self.definitions()?;
            self.push(&format!("\\Row{{statement}} \\texttt{{{}}}\n", summary.statement))?;
        }
        for proposition in self.report.propositions {
            let statement = self.report.proposition(proposition);
            let name = prose(&lemma_name(self.report.kernel, proposition.lemma));
            let sentence = self.line(&statement.sentence);
            self.push(&format!(
                "\n\\subsection*{{Proposition {name}}}\n{sentence}\\par\\smallskip\n"
            ))?;
            statement.rows.iter().try_for_each(|row| self.row(row))?;
            self.definitions()?;
            self.push(&format!("\\Row{{statement}} \\texttt{{{}}}\n", proposition.statement))?;
        }
        self.report.terms.narrow(WIDEST_PART);
        self.push("\\par\\footnotesize\n")
    }

    /// Sets each judgement once to measure it, with names that are then forgotten.
    fn cut(&mut self) -> Result<(), Error> {
        let dossier = self.report.dossier;
        let trial = Terms::new(self.report.notation, WIDEST_PART, WIDEST_PART);
        let kept = std::mem::replace(&mut self.report.terms, trial);
        let mut shapes: Vec<_> = dossier.steps.iter().map(|_| Shape::default()).collect();
        let theorems = self.report.theorems.iter();
        let mut roots = Vec::from_iter(theorems.flat_map(|&at| dossier.theorems[at].roots()));
        for item in self.report.items.clone() {
            let Item::Step(at) = item else { continue };
            let (step, (math, lines)) = (&dossier.steps[at], self.judgement(at));
            self.report.charge(self.due.drain(..).map(|text| text.len()).sum())?;
            let mut premises = step.premises.clone();
            if premises.len() > INFERENCES.len() {
                roots.extend(&premises);
                premises.truncate(INFERENCES.len());
            }
            shapes[at] = Shape {
                premises,
                // The names may get longer numbers the second time.
                width: math.width + 1.0,
                height: 0.7 + 1.3 * lines,
                label: if step.proofs().is_empty() { 2.6 } else { 6.0 },
            };
        }
        let trial = std::mem::replace(&mut self.report.terms, kept);
        self.report.terms.foresee(trial);
        self.lists.clear();
        self.starts = parts::cut(&shapes, &roots);
        self.report.refuel();
        Ok(())
    }

    fn part_name(&mut self, step: usize) -> String {
        let next = self.numbers.len() + 1;
        let number = *self.numbers.entry(step).or_insert(next);
        if number == next {
            self.waiting.push_back(step);
        }
        format!("\\mathcal{{D}}_{{{number}}}")
    }

    fn part(&mut self, step: usize) -> Result<(), Error> {
        let (part, name) = (self.part_name(step), prose(&self.report.dossier.steps[step].name));
        self.push(&format!("\n\\subsubsection*{{${part}$\\quad\\textmd{{step {name}}}}}\n"))?;
        let mut rows = Vec::new();
        self.tree(step, &mut rows)?;
        self.push("\\Tree\n")?;
        rows.iter().try_for_each(|row| self.row(row))?;
        self.definitions()?;
        self.push("\\par\n")
    }

    /// Writes the tree of a step, and adds its side conditions to `rows`.
    fn tree(&mut self, at: usize, rows: &mut Vec<Row>) -> Result<(), Error> {
        let step = &self.report.dossier.steps[at];
        let mut premises = &step.premises[..];
        if premises.len() > INFERENCES.len() {
            let names = Vec::from_iter(premises.iter().map(|&premise| self.part_name(premise)));
            let row = format!("{}\\ \\cdots\\ {}", names[0], names[names.len() - 1]);
            self.push(&format!("\\AxiomC{{${row}$}}\n"))?;
            self.due.push(format!("${row}$ are ${}$", names.join("$, $")));
            premises = &[];
        }
        for &premise in premises {
            if self.starts[premise] {
                let name = self.part_name(premise);
                self.push(&format!("\\AxiomC{{${name}$}}\n"))?;
            } else {
                self.tree(premise, rows)?;
            }
        }
        let mut lines = Vec::new();
        if let Rule::Reuse(_, pairs, _) = &step.rule {
            lines.extend(pairs.iter().map(|&(a, value)| term(value).prose(" for ").term(a)));
        }
        for condition in conditions(self.report.kernel, self.report.dossier, Item::Step(at))? {
            let start = match condition.argument.given {
                Some(given) => {
                    words::prose("in the scope of the premise, if ").term(given).prose(": ")
                }
                None => Line::default(),
            };
            lines.extend(condition.argument.goals.iter().map(|&goal| start.clone().term(goal)));
        }
        let mut label = step.rule_name().to_owned();
        if !lines.is_empty() {
            self.conditions += 1;
            label += &format!(" ({})", self.conditions);
            let line = Line::default().joined(lines, &Word::Prose(";  ".into()));
            rows.push(row(format!("({})", self.conditions), line));
        }
        let axiom = if step.premises.is_empty() { "\\AxiomC{}" } else { "" };
        let inference = INFERENCES[premises.len().saturating_sub(1)];
        let judgement = self.judgement(at).0.text;
        self.push(&format!("{axiom}\\Rule{{{label}}}\\{inference}InfC{{${judgement}$}}\n"))
    }

    /// The judgement of a step, and its number of lines.
    fn judgement(&mut self, at: usize) -> (Math, f64) {
        let stated = self.report.kernel.judgement(self.report.dossier.steps[at].id).clone();
        let lists = [
            ("\\phi", Line::default().list(&stated.scope.variables)),
            ("\\Phi", Line::default().list(&stated.scope.constraints)),
            ("\\Gamma", bindings(&stated.context)),
        ];
        let mut left = Math::default();
        for (letter, list) in lists.iter().filter(|(_, list)| !list.0.is_empty()) {
            let between = if left.text.is_empty() { "" } else { "; " };
            left = left.notation(between).then(&self.list(letter, list));
        }
        let right = self.turnstile(stated.weight).then(&self.narrow(stated.program));
        let right = right.notation(" : ").then(&self.narrow(stated.ty));
        if left.text.is_empty() || left.width + right.width <= WIDEST_LINE {
            return (left.then(&right), 1.0);
        }
        let text = format!("\\Stack{{{}}}{{{}}}", left.text, right.text);
        (Math { text, width: left.width.max(right.width) }, 2.0)
    }

    fn narrow(&mut self, whole: Term) -> Math {
        match self.math(&[Word::Term(whole)]) {
            math if math.width <= WIDEST => math,
            _ => Math::default().notation(&self.report.terms.name(self.report.kernel, whole)),
        }
    }

    fn list(&mut self, letter: &str, list: &Line) -> Math {
        let math = self.math(&list.0);
        if math.width <= WIDEST / 1.5 {
            return math;
        }
        let name = format!("{letter}_{{{}}}", self.lists.len() + 1);
        let named = self.lists.entry(math.text).or_insert_with_key(|text| {
            self.due.push(format!("${name} = {text}$"));
            Math::default().raw(&name, 2.5)
        });
        named.clone()
    }

    fn lemmas(&mut self) -> Result<(), Error> {
        let mut heading = "\n\\subsection*{What the proofs of the side conditions use}\n";
        for item in self.report.items.clone() {
            let Item::Lemma(at) = item else { continue };
            let entry = &self.report.dossier.lemmas[at];
            let title = if entry.proof.is_some() { "lemma" } else { "ASSUMED" };
            let says = statement::lemma(self.report.kernel.lemma(entry.id));
            self.push(std::mem::take(&mut heading))?;
            self.row(&row(
                title,
                Line::default().word(Word::Lemma(entry.id)).prose(": ").then(says),
            ))?;
        }
        self.definitions()
    }

    fn definitions(&mut self) -> Result<(), Error> {
        let mut title = "where";
        for text in std::mem::take(&mut self.due) {
            self.push(&format!("\\Row{{{}}} {text}\n", std::mem::take(&mut title)))?;
        }
        while let Some(definition) = self.report.terms.next_due(self.report.kernel) {
            self.row(&row(std::mem::take(&mut title), definition.line))?;
        }
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<(), Error> {
        let (title, line) = (prose(&row.title), self.line(&row.line));
        self.push(&format!("\\Row{{{title}}} {line}\n"))
    }

    fn line(&mut self, line: &Line) -> String {
        let is_text =
            |word: &Word| matches!(word, Word::Prose(_) | Word::Source(_) | Word::Lemma(_));
        let runs = line.0.chunk_by(|a, b| !is_text(a) && !is_text(b)).map(|run| match run {
            [Word::Prose(text)] => prose(text).replace("  ", "\\quad "),
            [Word::Source(text)] => source(text),
            [Word::Lemma(id)] => {
                format!("\\textit{{{}}}", prose(&lemma_name(self.report.kernel, *id)))
            }
            _ => format!("${}$", self.math(run).text),
        });
        runs.collect()
    }

    fn math(&mut self, mut words: &[Word]) -> Math {
        let mut math = Math::default();
        while let [word, rest @ ..] = words {
            words = rest;
            let Report { kernel, terms, .. } = &mut *self.report;
            math = match (word, rest) {
                (Word::Sign(sign), [Word::Term(weight), _, rest @ ..]) if sign.ends_with("|-[") => {
                    words = rest;
                    math.then(&self.turnstile(*weight))
                }
                (Word::Sign(text) | Word::Source(text) | Word::Prose(text), _) => {
                    math.notation(text)
                }
                (Word::Term(term) | Word::Start(term), _) => {
                    math.tokens(&mut terms.tokens(kernel, *term).into_iter())
                }
                (Word::Lemma(id), _) => math.notation(&lemma_name(kernel, *id)),
            };
        }
        math
    }

    fn turnstile(&mut self, weight: Term) -> Math {
        let weight = self.narrow(weight);
        Math::default().raw(&format!("\\vdash_{{{}}}", weight.text), 1.3 + 0.8 * weight.width)
    }
}
