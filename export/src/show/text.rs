//! The format `text`: statements, derivations to a depth, and single steps and lemmas.

use std::collections::HashSet;

use dlpcf_kernel::Rule;

use super::argument::{Condition, OF_THEOREM, conditions};
use super::dossier::Item;
use super::words::{Line, Row, Word, judgement, prose, row, sign, term};
use super::{Report, outline, statement};
use crate::notation;
use crate::text::escape;
use crate::{Error, Proposition};

/// The columns of a row's title, and of one in a proof.
const TITLE: usize = 11;
const PROOF_TITLE: usize = 5;

/// Narrower lines would hold a word each.
const NARROWEST: usize = 20;

pub(super) fn render(report: &mut Report) -> Result<(), Error> {
    let (dossier, view) = (report.dossier, report.view);
    let theorems = report.statement_counts();
    report.push(&format!("{}: accepted, {theorems}\n", report.title))?;
    report.row(&row("hash", prose(report.hash.to_string())))?;
    report.declarations().iter().try_for_each(|row| report.row(row))?;
    let unknown = |kind, name| Error::usage(format!("there is no {kind} `{}`", escape(name)));
    if let Some(name) = &view.step {
        let at = dossier.steps.iter().position(|step| step.name == notation::name(name));
        report.step(at.ok_or_else(|| unknown("step", name))?)?;
    }
    if let Some(name) = &view.lemma {
        let at = dossier.lemmas.iter().position(|it| report.kernel.lemma(it.id).name == *name);
        report.lemma(at.ok_or_else(|| unknown("lemma", name))?)?;
    }
    if view.step.is_none() && view.lemma.is_none() {
        let mut opened = HashSet::new();
        for at in report.theorems.clone() {
            report.theorem(at, &mut opened)?;
        }
        report.propositions.iter().try_for_each(|proposition| report.stated_lemma(proposition))?;
    }
    Ok(())
}

impl Report<'_> {
    fn theorem(&mut self, at: usize, opened: &mut HashSet<usize>) -> Result<(), Error> {
        let (summary, root) = (&self.summaries[at], self.dossier.theorems[at].step);
        let (name, statement) = (self.theorem_name(at), self.statement(at));
        self.push(&format!("\ntheorem {name}\n"))?;
        self.hanging("  ", "  ", &statement.sentence)?;
        self.push("\n")?;
        statement.rows.iter().try_for_each(|row| self.row(row))?;
        self.row(&row("program", sign(name).sign(" = ").term(self.program(at))))?;
        self.definitions()?;
        self.row(&row("statement", prose(summary.statement.to_string())))?;
        if self.view.depth == 0 {
            let name = &self.dossier.steps[root].name;
            return self.row(&row(
                "derivation",
                prose(format!("ends in step {name}; --depth N opens it")),
            ));
        }
        self.tree(root, opened)?;
        let Some((exact, _)) = self.dossier.theorems[at].exact else { return Ok(()) };
        let name = &self.dossier.steps[exact].name;
        self.push(&format!("\n  Step {name} gives the result exactly.\n"))?;
        if exact != root {
            self.tree(exact, opened)?;
        }
        self.refuel();
        let conditions = conditions(self.kernel, self.dossier, Item::Theorem(at))?;
        if let Some((condition, title)) = conditions.iter().zip(OF_THEOREM).next_back() {
            self.condition(title, condition)?;
        }
        self.definitions_apart()
    }

    fn stated_lemma(&mut self, proposition: &Proposition) -> Result<(), Error> {
        let (name, statement) = (notation::name(&proposition.name), self.proposition(proposition));
        self.push(&format!("\nproposition {name}\n"))?;
        self.hanging("  ", "  ", &statement.sentence)?;
        self.push("\n")?;
        statement.rows.iter().try_for_each(|row| self.row(row))?;
        self.definitions()?;
        self.row(&row("statement", prose(proposition.statement.to_string())))?;
        self.row(&row("proof", prose(format!("--lemma {} shows it", proposition.name))))
    }

    /// Each step is opened once, so the text is linear in the file even if the tree is not.
    fn tree(&mut self, root: usize, opened: &mut HashSet<usize>) -> Result<(), Error> {
        self.push("\n")?;
        let (steps, deepest) = (&self.dossier.steps, self.view.width / 6);
        let mut waiting = vec![(root, None, 1)];
        while let Some((at, outer, level)) = waiting.pop() {
            let step = &steps[at];
            let margin = format!("  {}", "| ".repeat((level - 1).min(deepest)));
            let mut title = format!("{} by {}", step.name, step.rule_name());
            if level - 1 > deepest {
                title = format!("[level {level}] {title}");
            }
            if !step.premises.is_empty() && opened.contains(&at) {
                self.hanging(&margin, &format!("{margin}  "), &prose(title + ", as above"))?;
                continue;
            }
            let stated = self.kernel.judgement(step.id).clone();
            if level < self.view.depth {
                opened.insert(at);
                let premises = step.premises.iter().rev();
                waiting.extend(premises.map(|&premise| (premise, Some(step.id), level + 1)));
            } else if !step.premises.is_empty() {
                let names: Vec<_> = step.premises.iter().map(|&it| &*steps[it].name).collect();
                title += &format!(" from {}", names.join(", "));
            }
            let outer = outer.map(|outer| self.kernel.judgement(outer));
            let line = judgement(&stated, outer, Word::Start(stated.program));
            self.hanging(&margin, &format!("{margin}    "), &prose(title + ":  ").then(line))?;
        }
        self.definitions()
    }

    fn step(&mut self, at: usize) -> Result<(), Error> {
        let (steps, step) = (&self.dossier.steps, &self.dossier.steps[at]);
        let stated = self.kernel.judgement(step.id).clone();
        self.push(&format!("\nstep {} by {}\n", step.name, step.rule_name()))?;
        self.row(&row("judgement", judgement(&stated, None, Word::Term(stated.program))))?;
        for premise in step.premises.iter().map(|&premise| &steps[premise]) {
            let inner = self.kernel.judgement(premise.id);
            let line = judgement(inner, Some(&stated), Word::Start(inner.program));
            self.row(&row("premise", prose(format!("{}:  ", premise.name)).then(line)))?;
        }
        if let Rule::Reuse(_, pairs, _) = &step.rule {
            for &(variable, value) in pairs {
                self.row(&row("with", term(value).prose(" for ").term(variable)))?;
            }
        }
        self.refuel();
        let conditions = conditions(self.kernel, self.dossier, Item::Step(at))?;
        if conditions.is_empty() {
            self.push("\n  The rule has no side condition.\n")?;
        }
        for (condition, number) in conditions.iter().zip(1..) {
            self.condition(&format!("side condition {number}"), condition)?;
        }
        self.definitions_apart()?;
        if self.view.depth > 0 { self.tree(at, &mut HashSet::new()) } else { Ok(()) }
    }

    fn lemma(&mut self, at: usize) -> Result<(), Error> {
        let entry = &self.dossier.lemmas[at];
        let lemma = self.kernel.lemma(entry.id).clone();
        self.push(&format!("\nlemma {}\n", notation::name(&lemma.name)))?;
        let title = if entry.proof.is_some() { "says" } else { "ASSUMED" };
        self.row(&row(title, statement::lemma(&lemma)))?;
        if !lemma.measure.is_empty() {
            self.row(&row("measure", Line::default().list(&lemma.measure)))?;
        }
        self.refuel();
        for condition in conditions(self.kernel, self.dossier, Item::Lemma(at))? {
            self.condition("claim", &condition)?;
        }
        self.definitions_apart()
    }

    fn condition(&mut self, title: &str, condition: &Condition) -> Result<(), Error> {
        self.push(&format!("\n  {title}\n"))?;
        outline::claim(condition).iter().try_for_each(|row| self.proof_row(row))?;
        self.push("  proof\n")?;
        outline::proof(condition).iter().try_for_each(|row| self.proof_row(row))
    }

    fn proof_row(&mut self, row: &Row) -> Result<(), Error> {
        let margin = " ".repeat(4 + 2 * row.depth.min(self.view.width / 5));
        let first = format!("{margin}{:<PROOF_TITLE$}", format!("{} ", row.title));
        self.hanging(&first, &" ".repeat(first.len() + 2), &row.line)
    }

    fn definitions_apart(&mut self) -> Result<(), Error> {
        let before = self.out.len();
        self.definitions()?;
        if self.out.len() > before {
            self.out.insert(before, '\n');
        }
        Ok(())
    }

    /// Defines the names that have come up since the last time.
    fn definitions(&mut self) -> Result<(), Error> {
        let mut title = "where";
        while let Some(definition) = self.terms.next_due(self.kernel) {
            self.row(&row(std::mem::take(&mut title), definition.line))?;
        }
        if self.terms.end_section() {
            let which = if title.is_empty() { "the other" } else { "the" };
            self.row(&row(title, prose(format!("{which} definitions are as above"))))?;
        }
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<(), Error> {
        let first = format!("  {:<TITLE$}", row.title);
        self.hanging(&first, &" ".repeat(first.len()), &row.line)
    }

    /// `line`, with one margin before its first line and another before the rest.
    fn hanging(&mut self, first: &str, rest: &str, line: &Line) -> Result<(), Error> {
        let margin = first.len().max(rest.len());
        let text = self.wrap(line, self.view.width.saturating_sub(margin).max(NARROWEST));
        self.push(&format!("{first}{}\n", text.replace('\n', &format!("\n{rest}"))))
    }
}
