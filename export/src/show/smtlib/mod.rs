//! The format `smtlib`: a query for each side condition and each lemma.
//!
//! A query has no quantifier. What a solver cannot know, such as a lemma, an induction hypothesis or
//! a law of sums, is asserted at just the terms where the proof used it. Each such assertion is true
//! whether or not the proof is right, and together they leave only logic and arithmetic to do.

mod compute;
mod formula;
mod hints;
mod query;
mod recursive;

use std::collections::HashSet;

use dlpcf_kernel::{Kernel, Op, Sort, Symbol, Term};

use self::query::Query;
use self::recursive::Functions;
use super::Report;
use super::argument::{Argument, Condition, conditions};
use super::dossier::{Dossier, Item};
use super::terms::start;
use super::words::lemma_name;
use crate::Error;
use crate::notation::Notation;

const PREAMBLE: &str = include_str!("preamble.smt2");
const PAIRS: &str = include_str!("pairs.smt2");

/// What the queries share.
struct Script<'a> {
    kernel: &'a mut Kernel,
    notation: &'a Notation,
    dossier: &'a Dossier,
    /// The symbols that an earlier query shows to be defined everywhere.
    total: HashSet<Symbol>,
    /// The calls and the operations on data that have a function.
    declared: HashSet<Op>,
    functions: Functions,
    /// Declarations that must come before the current query.
    globals: String,
}

pub(super) fn render(report: &mut Report) -> Result<(), Error> {
    let title: String = report.title.chars().flat_map(char::escape_default).collect();
    report.push(&format!("; {title}\n; certificate {}\n{PREAMBLE}", report.hash))?;
    if report.notation.has_data() {
        report.push(PAIRS)?;
    }
    report.refuel();
    let (dossier, mut room) = (report.dossier, report.room);
    let (total, declared, functions, globals) = Default::default();
    let (kernel, notation) = (&mut *report.kernel, report.notation);
    let mut script = Script { kernel, notation, dossier, total, declared, functions, globals };
    let mut text = String::new();
    for &item in &report.items {
        let name = match item {
            Item::Step(at) => format!("step {}", dossier.steps[at].name),
            Item::Lemma(at) => {
                format!("lemma {}", lemma_name(script.kernel, dossier.lemmas[at].id))
            }
            Item::Theorem(at) => {
                format!("theorem {}", notation.variable(Sort::Program, &report.summaries[at].name))
            }
        };
        // A `"` would end an SMT-LIB string, and a `\` is not allowed in a symbol.
        let name = name.replace('"', "`").replace('\\', "");
        let mut goals = 0;
        for condition in conditions(script.kernel, dossier, item)? {
            // Goals with proofs of their own get smaller queries apart.
            let whole = &condition.argument;
            let parts =
                if whole.is_split() { &whole.branches } else { std::slice::from_ref(whole) };
            for part in parts.iter().filter(|part| !part.goals.is_empty()) {
                let first = goals + 1;
                goals += part.goals.len();
                let name = match first == goals {
                    true => format!("{name} goal {goals}"),
                    false => format!("{name} goals {first}-{goals}"),
                };
                let query = script.query(&name, &condition, part, room)?;
                room = room.saturating_sub(script.globals.len() + query.len());
                text.extend(["\n".into(), std::mem::take(&mut script.globals), query]);
            }
        }
        if let Item::Lemma(at) = item {
            script.total.extend(&dossier.lemmas[at].totals);
        }
    }
    report.push(&text)
}

impl Script<'_> {
    /// The query for the goals of `part`, which is the proof of `condition` or a branch of it.
    fn query(
        &mut self,
        name: &str,
        condition: &Condition,
        part: &Argument,
        room: usize,
    ) -> Result<String, Error> {
        let goal = |&goal: &Term| format!("; {}\n", start(self.notation, self.kernel, goal));
        let goals: String = part.goals.iter().map(goal).collect();
        let mut query = Query::new(self, &condition.variables, room);
        for &fact in condition.known.iter().chain(&condition.argument.given) {
            let formula = query.fact(fact)?;
            query.assert(&formula, "given")?;
            query.known.push(fact);
        }
        query.follow(part)?;
        let goal = query.facts(&part.goals)?;
        Ok(format!(
            "(echo \"{name}\")\n{goals}(push 1)\n{}\
             (assert (! (not {goal}) :named |{name}|))\n(check-sat)\n(pop 1)\n",
            query.text
        ))
    }
}
