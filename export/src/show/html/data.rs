//! The derivation as JSON, from which the page's script draws only what is in view.
//!
//! ```text
//! words        [kind, text]                    kind: 0 prose, 1 formula, 2 the name of a lemma
//! rows         [depth, title, word, ...]
//! nodes        {name, rule, kids, text, form, type, about, parts}    about: rows
//! form         [level, piece, ...]             for an operator, or a test that is not `ifz`
//! piece        text, null for a space, or {position, level, text} for a kid
//! parts        [title, rows, rows of the proof]
//! definitions  {name: row}
//! ```
//!
//! A node is a theorem, a step or a lemma, and comes after its kids. Equal words and rows are
//! stored once.

use std::collections::HashMap;

use dlpcf_kernel::{Rule, Term};
use serde_json::{Map, Value, json};

use crate::Error;
use crate::notation::{self, Slot};
use crate::show::argument::{OF_THEOREM, conditions};
use crate::show::dossier::Item;
use crate::show::terms::Definition;
use crate::show::words::{Line, Row, Word, bindings, row, term};
use crate::show::{Report, outline, statement};

struct Data<'r, 'a> {
    report: &'r mut Report<'a>,
    words: Table,
    rows: Table,
    terms: HashMap<Term, usize>,
    nodes: Vec<String>,
    /// The node of each step.
    steps: HashMap<usize, usize>,
}

/// Distinct JSON texts, each with its position.
#[derive(Default)]
struct Table {
    positions: HashMap<String, usize>,
    text: String,
}

impl Table {
    fn position(&mut self, report: &mut Report, value: &Value) -> Result<usize, Error> {
        let (text, next) = (value.to_string(), self.positions.len());
        if let Some(&known) = self.positions.get(&text) {
            return Ok(known);
        }
        report.charge(text.len())?;
        self.text.extend([if next == 0 { "" } else { "," }, &text]);
        self.positions.insert(text, next);
        Ok(next)
    }
}

/// `definitions` are those that the statements have brought up.
pub(super) fn json(report: &mut Report, mut definitions: Vec<Definition>) -> Result<String, Error> {
    report.refuel();
    let (words, rows, terms, nodes, steps) = Default::default();
    let mut data = Data { report, words, rows, terms, nodes, steps };
    for item in data.report.items.clone() {
        let node = data.node(item)?.to_string();
        data.report.charge(node.len())?;
        data.nodes.push(node);
    }
    let mut defined = Map::new();
    while let Some(Definition { name, line }) =
        definitions.pop().or_else(|| data.report.terms.next_due(data.report.kernel))
    {
        defined.insert(name, data.row(&row("", line))?.into());
    }
    Ok(format!(
        "{{\"words\":[{}],\n\"rows\":[{}],\n\"nodes\":[{}],\n\"definitions\":{}}}",
        data.words.text,
        data.rows.text,
        data.nodes.join(",\n"),
        Value::Object(defined)
    ))
}

impl Data<'_, '_> {
    fn node(&mut self, item: Item) -> Result<Value, Error> {
        let dossier = self.report.dossier;
        let (mut node, about, titles) = match item {
            Item::Step(at) => {
                self.step(at).map(|(node, about)| (node, about, &["side condition"; 2][..]))?
            }
            Item::Theorem(at) => {
                let (name, roots) = (self.report.theorem_name(at), dossier.theorems[at].roots());
                let kids = Vec::from_iter(roots.iter().map(|root| self.steps[root]));
                let node = json!({ "name": name, "rule": "theorem", "kids": kids });
                (node, self.judgement(roots[0]), &OF_THEOREM[..])
            }
            Item::Lemma(at) => {
                let lemma = self.report.kernel.lemma(dossier.lemmas[at].id);
                let rule = if dossier.lemmas[at].proof.is_some() { "lemma" } else { "assumed" };
                let mut about = vec![row("says", statement::lemma(lemma))];
                if !lemma.measure.is_empty() {
                    about.push(row("measure", Line::default().list(&lemma.measure)));
                }
                (
                    json!({ "name": notation::name(&lemma.name), "rule": rule, "kids": [] }),
                    about,
                    &["claim"][..],
                )
            }
        };
        node["about"] = self.all(&about)?;
        let mut parts = Vec::new();
        for (condition, title) in conditions(self.report.kernel, dossier, item)?.iter().zip(titles)
        {
            let title = title[..1].to_uppercase() + &title[1..];
            let (claim, proof) = (outline::claim(condition), outline::proof(condition));
            parts.push(json!([title, self.all(&claim)?, self.all(&proof)?]));
        }
        node["parts"] = parts.into();
        Ok(node)
    }

    fn step(&mut self, at: usize) -> Result<(Value, Vec<Row>), Error> {
        let (step, kernel) = (&self.report.dossier.steps[at], &*self.report.kernel);
        let (stated, mut about) = (kernel.judgement(step.id).clone(), self.judgement(at));
        let text = match &step.rule {
            Rule::Ax | Rule::Num => self.report.notation.print(kernel, stated.program),
            Rule::Lam(_, x) | Rule::Fix(_, x, ..) => self.report.notation.print(kernel, *x),
            _ => String::new(),
        };
        if let Rule::Reuse(_, pairs, _) = &step.rule {
            about.extend(pairs.iter().map(|&(a, it)| row("puts", term(it).prose(" for ").term(a))));
        }
        self.steps.insert(at, self.nodes.len());
        let kids: Vec<_> = step.premises.iter().map(|premise| self.steps[premise]).collect();
        let form = self.report.notation.outermost(kernel, stated.program);
        let mut node = json!({
            "name": step.name,
            "rule": step.rule_name(),
            "kids": kids,
            "text": text,
            "type": self.word(&Word::Term(stated.ty))?,
        });
        if let (Rule::Op(_) | Rule::If(..), Some((level, slots))) = (&step.rule, form) {
            node["form"] = [level.into()].into_iter().chain(slots.into_iter().map(piece)).collect();
        }
        Ok((node, about))
    }

    /// The judgement of a step, but for its program.
    fn judgement(&self, at: usize) -> Vec<Row> {
        let stated = self.report.kernel.judgement(self.report.dossier.steps[at].id);
        let mut rows = vec![row("type", term(stated.ty)), row("weight", term(stated.weight))];
        rows.extend(stated.context.chunks(1).map(|binding| row("context", bindings(binding))));
        if !stated.scope.variables.is_empty() {
            rows.push(row("for all", Line::default().list(&stated.scope.variables)));
        }
        if !stated.scope.constraints.is_empty() {
            rows.push(row("with", Line::default().all(&stated.scope.constraints)));
        }
        rows
    }

    fn all(&mut self, rows: &[Row]) -> Result<Value, Error> {
        rows.iter().map(|row| self.row(row)).collect()
    }

    fn row(&mut self, row: &Row) -> Result<usize, Error> {
        let mut items = vec![row.depth.into(), row.title.as_str().into()];
        for word in &row.line.0 {
            items.push(self.word(word)?.into());
        }
        self.rows.position(self.report, &Value::Array(items))
    }

    fn word(&mut self, word: &Word) -> Result<usize, Error> {
        let kind = match word {
            Word::Term(term) if self.terms.contains_key(term) => return Ok(self.terms[term]),
            Word::Prose(_) => 0,
            Word::Lemma(_) => 2,
            _ => 1,
        };
        let value = json!([kind, self.report.spelled(word)]);
        let position = self.words.position(self.report, &value)?;
        if let Word::Term(term) = word {
            self.terms.insert(*term, position);
        }
        Ok(position)
    }
}

fn piece(slot: Slot) -> Value {
    match slot {
        Slot::Text(text) => text.into(),
        Slot::Space => Value::Null,
        Slot::Part(position, level) => json!({ "position": position, "level": level }),
        Slot::Tested(text) => json!({ "position": 0, "level": 0, "text": text }),
    }
}
