//! The format `html`: one page with the statements, the measured runs and the derivation.
//!
//! Text reaches the page in two ways only: through [`escaped`], or as JSON that the script puts in
//! text nodes.

mod data;
mod plot;

use dlpcf_kernel::Term;

use super::Report;
use super::measure::REPORT_FUEL;
use super::statement::Statement;
use super::terms::{Definition, start};
use super::words::{Line, Row, Word, lemma_name, prose, row, term};
use crate::error::counted;
use crate::notation::Token;
use crate::{Error, Hash};

const STYLE: &str = include_str!("page.css");
const SCRIPT: [&str; 3] =
    [include_str!("program.js"), include_str!("detail.js"), include_str!("tree.js")];
const DERIVATION: &str = include_str!("derivation.html");

/// Columns of a program.
const PROGRAM_WIDTH: usize = 84;

/// More definitions than this start out folded.
const DEFINITIONS_SHOWN: usize = 6;

pub(super) fn render(report: &mut Report) -> Result<(), Error> {
    report.keep_reached();
    report.header()?;
    let (mut definitions, mut examples) = (Vec::new(), Vec::new());
    report.push("<section id=\"statements\">\n<h2>What is proved</h2>\n")?;
    for at in report.theorems.clone() {
        let (name, statement) = (escaped(&report.theorem_name(at)), report.statement(at));
        let heading = format!("<code>{name}</code> <a href=\"#theorem:{name}\">derivation</a>");
        let (program, hash) = (Some(report.program(at)), report.summaries[at].statement);
        report.card(&heading, &statement, program, hash, &mut definitions)?;
        examples.push((at, statement.example));
    }
    for proposition in report.propositions {
        let name = escaped(&lemma_name(report.kernel, proposition.lemma));
        let heading =
            format!("proposition <code>{name}</code> <a href=\"#lemma:{name}\">proof</a>");
        let statement = report.proposition(proposition);
        report.card(&heading, &statement, None, proposition.statement, &mut definitions)?;
    }
    report.push(
        "</section>\n<section id=\"runs\">\n<h2>Measured runs <span class=\"tag\">measurement, not \
         proof</span></h2>\n<p class=\"note\">Each dot is one run of the program on the CEK machine, \
         made when this page was written. The line is the certified bound at the same inputs. The \
         theorems do not depend on these runs.</p>\n<div class=\"figures\">\n",
    )?;
    let mut fuel = REPORT_FUEL;
    for (at, example) in examples {
        let series = example.as_ref().map(|example| report.measure(at, example, &mut fuel));
        let figure = plot::figure(report.notation, &report.summaries[at], series.as_deref());
        report.push(&figure)?;
    }
    report.push(&format!("</div>\n</section>\n{DERIVATION}</main>\n"))?;
    let data = data::json(report, definitions)?;
    // Inside a script element, only `<` can start anything.
    let data = data.replace('<', "\\u003c");
    report.out += &format!("<script type=\"application/json\" id=\"data\">{data}</script>\n");
    report.push(&format!(
        "<script>\n\"use strict\";\n{}</script>\n</body>\n</html>\n",
        SCRIPT.concat()
    ))
}

impl Report<'_> {
    fn header(&mut self) -> Result<(), Error> {
        let (title, hash) = (escaped(&self.title), self.hash);
        let counts = [
            self.statement_counts(),
            counted(self.dossier.steps.len(), "typing step"),
            counted(self.dossier.lemmas.iter().filter(|it| it.proof.is_some()).count(), "lemma"),
        ];
        let theorems = self.theorems.iter().map(|&at| &self.summaries[at]);
        let shown = (theorems.map(|it| (&it.requires, &it.assumptions)))
            .chain(self.propositions.iter().map(|it| (&it.requires, &it.assumptions)));
        let caveats = [
            (shown.clone().filter(|(requires, _)| !requires.is_empty()).count(), "conditional"),
            (shown.filter(|(_, assumed)| !assumed.is_empty()).count(), "resting on assumptions"),
        ];
        let tag = |(count, what)| format!(" <span class=\"tag caveat\">{count} {what}</span>");
        let caveats: String = caveats.into_iter().filter(|it| it.0 > 0).map(tag).collect();
        let [theorems, steps, lemmas] = counts;
        self.push(&format!(
            r##"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title} · dlpcf</title>
<style>
{STYLE}</style>
</head>
<body>
<header>
<nav><a href="#statements">Statements</a> <a href="#runs">Measured runs</a> <a href="#derivation">Derivation</a> <button id="theme" hidden>Light / dark</button></nav>
<h1>{title} <span class="tag good">accepted</span>{caveats}</h1>
<p class="note">The dlpcf kernel checked {theorems}, {steps} and {lemmas}. This page is a rendering: to trust it, run <code>dlpcf check</code> and compare the hash.</p>
<dl><dt>certificate</dt><dd><code class="hash">{hash}</code></dd>"##
        ))?;
        self.declarations().iter().try_for_each(|row| self.entry(row))?;
        self.push("</dl>\n</header>\n<main>\n")
    }

    fn card(
        &mut self,
        heading: &str,
        statement: &Statement,
        program: Option<Term>,
        hash: Hash,
        definitions: &mut Vec<Definition>,
    ) -> Result<(), Error> {
        let sentence = self.markup(&statement.sentence);
        self.push(&format!(
            "<article>\n<h3>{heading}</h3>\n<p class=\"sentence\">{sentence}</p>\n<dl>\n"
        ))?;
        statement.rows.iter().try_for_each(|row| self.entry(row))?;
        if let Some(program) = program {
            let program = escaped(&self.wrap(&term(program), PROGRAM_WIDTH));
            self.push(&format!("<dt>program</dt><dd><pre>{program}</pre></dd>\n"))?;
        }
        let mut lines = Vec::new();
        while let Some(definition) = self.terms.next_due(self.kernel) {
            lines.push(format!("<div>{}</div>\n", self.markup(&definition.line)));
            self.charge(lines[lines.len() - 1].len())?;
            definitions.push(definition);
        }
        let mut list = lines.concat();
        if lines.len() > DEFINITIONS_SHOWN {
            list =
                format!("<details><summary>{} definitions</summary>{list}</details>", lines.len());
        }
        if !lines.is_empty() {
            self.out += &format!("<dt>where</dt><dd>{list}</dd>\n");
        }
        if self.terms.end_section() {
            self.entry(&row("where", prose("names that are not defined here are as above")))?;
        }
        self.push(&format!(
            "<dt>statement</dt><dd><code class=\"hash\">{hash}</code></dd>\n</dl>\n</article>\n"
        ))
    }

    fn entry(&mut self, row: &Row) -> Result<(), Error> {
        let class = if row.is_caveat() { " class=\"caveat\"" } else { "" };
        let (title, line) = (escaped(&row.title), self.markup(&row.line));
        self.push(&format!("<dt{class}>{title}</dt><dd>{line}</dd>\n"))
    }

    fn markup(&mut self, line: &Line) -> String {
        let (mut html, mut in_code, mut in_weight) = (String::new(), false, false);
        for word in &line.0 {
            let is_code = !matches!(word, Word::Prose(_));
            if std::mem::replace(&mut in_code, is_code) != is_code {
                html += if is_code { "<code>" } else { "</code>" };
            }
            html += &match word {
                Word::Sign(sign) if sign.ends_with("|-[") => {
                    in_weight = true;
                    sign.replace("|-[", "⊢<sub>")
                }
                Word::Sign(sign) if sign == "] " && std::mem::take(&mut in_weight) => {
                    "</sub> ".into()
                }
                _ => escaped(&self.spelled(word)),
            };
        }
        html + if in_code { "</code>" } else { "" }
    }

    /// A word as plain text, with the symbols of the paper.
    fn spelled(&mut self, word: &Word) -> String {
        match word {
            Word::Prose(text) | Word::Source(text) => text.clone(),
            Word::Sign(text) => symbol(text).into(),
            Word::Term(term) => self.symbols(*term),
            Word::Start(term) => start(self.notation, self.kernel, *term),
            Word::Lemma(id) => lemma_name(self.kernel, *id),
        }
    }

    fn symbols(&mut self, term: Term) -> String {
        let tokens = self.terms.tokens(self.kernel, term);
        let texts =
            tokens.iter().map(|it| if let Token::Text(text) = it { symbol(text) } else { "" });
        texts.collect()
    }
}

fn symbol(sign: &str) -> &str {
    match sign {
        " <= " => " ≤ ",
        " != " => " ≠ ",
        " <: " => " ⊑ ",
        " -o " => " ⊸ ",
        "].(" => "]·(",
        other => other,
    }
}

/// Safe between tags, and in an attribute with quotes.
fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}
