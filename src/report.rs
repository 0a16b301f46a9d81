//! The verdict on a certificate and what its theorems promise, in words and as JSON.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use dlpcf_export::data::{Datum, Node};
use dlpcf_export::notation::{self, program_name};
use dlpcf_export::{Assumption, Certificate, Equation, Proposition, Summary};
use serde_json::{Value, json};

use crate::colour;
use crate::failure::Failure;
use crate::input::label;

/// The object for an accepted certificate.
pub fn json(file: &Path, certificate: &Certificate) -> Value {
    let mut object = json!({
        "file": file.to_string_lossy(),
        "verdict": "accepted",
        "hash": certificate.hash().to_string(),
        "theorems": certificate.theorems().iter().map(theorem_json).collect::<Value>(),
    });
    if !certificate.propositions().is_empty() {
        object["propositions"] = certificate.propositions().iter().map(proposition_json).collect();
    }
    if !certificate.types().groups().is_empty() {
        object["types"] = declarations(certificate).into();
    }
    object
}

/// The object for a file that was rejected, or met a limit.
pub fn refusal(file: &Path, failure: &Failure) -> Value {
    json!({
        "file": file.to_string_lossy(),
        "verdict": failure.status.verdict(),
        "hash": null,
        "theorems": [],
        "error": failure.details,
    })
}

fn theorem_json(theorem: &Summary) -> Value {
    let mut object = json!({
        "name": theorem.name,
        "params": theorem.params,
        "requires": theorem.requires,
        "assumptions": strings(&theorem.assumptions),
    });
    if let Some(signature) = &theorem.signature {
        let (arguments, result) = (strings(&signature.arguments), signature.result.to_string());
        object["signature"] = json!({ "params": arguments, "result": result });
    }
    if let Some(promise) = &theorem.promise {
        object["low"] = promise.low.as_str().into();
        object["high"] = promise.high.as_str().into();
        object["size"] = promise.size.to_string().into();
    }
    object["ensures"] = strings(&theorem.ensures);
    if let Some(result) = &theorem.result {
        object["result"] = result.as_str().into();
    }
    object["weight"] = theorem.weight.as_str().into();
    object["growth"] = theorem.growth.as_deref().into();
    object["type"] = theorem.ty.as_str().into();
    object["equations"] = strings(&theorem.equations);
    object["statement"] = theorem.statement.to_string().into();
    object
}

fn proposition_json(proposition: &Proposition) -> Value {
    json!({
        "name": proposition.name,
        "params": proposition.params,
        "requires": proposition.requires,
        "assumptions": strings(&proposition.assumptions),
        "shows": proposition.shows,
        "equations": strings(&proposition.equations),
        "statement": proposition.statement.to_string(),
    })
}

/// Each declared type, as a source writes it.
fn declarations(certificate: &Certificate) -> Vec<String> {
    certificate.notation().declarations(certificate.types())
}

pub fn strings(items: &[impl Display]) -> Value {
    items.iter().map(ToString::to_string).collect()
}

/// The report on an accepted certificate. `note` may add a few words to a theorem's first line.
pub fn plain(
    file: &Path,
    certificate: &Certificate,
    note: impl Fn(&Summary) -> Option<&'static str>,
) -> String {
    let mut text = format!("{}: {}\n", label(file), verdict(certificate));
    text += &row("hash", certificate.hash());
    text += &rows("declares", declarations(certificate));
    let mut shown = HashSet::new();
    for theorem in certificate.theorems() {
        text += &format!("\n{}\n", heading(theorem, note(theorem)));
        text += &promises(theorem);
        text += &equations(&theorem.equations, &mut shown);
        text += &row("statement", theorem.statement);
    }
    for proposition in certificate.propositions() {
        let Proposition { name, params, requires, assumptions, shows, .. } = proposition;
        let (name, inputs) = (notation::name(name), inputs(params, requires));
        text += &format!("\nproposition {name} holds{inputs}{}\n", caveat(assumptions));
        text += &conditions(requires, assumptions);
        text.extend(shows.iter().map(|conclusion| row("shows", conclusion)));
        text += &equations(&proposition.equations, &mut shown);
        text += &row("statement", proposition.statement);
    }
    text + "\n"
}

/// That it is accepted, with counts of what it states and of their caveats.
fn verdict(certificate: &Certificate) -> String {
    const ASSUMING: &str = "resting on ASSUMPTIONS";
    let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let caveat = |count, words| match count {
        0 => String::new(),
        _ => format!(", {count} {}", colour::caution(words)),
    };
    let (theorems, propositions) = (certificate.theorems(), certificate.propositions());
    let mut text =
        format!("{}, {}", colour::success("accepted"), counted(theorems.len(), "theorem"));
    text += &caveat(theorems.iter().filter(|it| !it.requires.is_empty()).count(), "CONDITIONAL");
    text += &caveat(theorems.iter().filter(|it| !it.assumptions.is_empty()).count(), ASSUMING);
    if !propositions.is_empty() {
        text += &format!("; {}", counted(propositions.len(), "proposition"));
        text +=
            &caveat(propositions.iter().filter(|it| !it.assumptions.is_empty()).count(), ASSUMING);
    }
    text
}

fn heading(theorem: &Summary, note: Option<&str>) -> String {
    let Summary { name, params, requires, assumptions, .. } = theorem;
    let inputs = inputs(params, requires);
    let claim = match theorem.promise {
        Some(_) => format!("{} halts{inputs}", applied(name, params)),
        None => format!("{} has this type{inputs}", program_name(name)),
    };
    let note = note.map(|note| format!(" ({note})")).unwrap_or_default();
    format!("{claim}{}{note}", caveat(assumptions))
}

/// The inputs that a statement is about, as a sentence on it goes on.
fn inputs(params: &[String], requires: &[String]) -> String {
    let listed = Vec::from_iter(params.iter().map(|param| notation::name(param))).join(", ");
    match (params, requires) {
        ([], []) => String::new(),
        ([], _) => ", under a CONDITION".into(),
        (_, []) => format!(" for all {listed}"),
        _ => format!(" for those {listed} that meet a CONDITION"),
    }
}

/// What a sentence about a statement with these assumptions must end with.
pub fn caveat(assumptions: &[Arc<Assumption>]) -> &'static str {
    if assumptions.is_empty() { "" } else { ", if the ASSUMPTIONS are true" }
}

/// The rows for all that a statement depends on.
pub fn conditions(requires: &[String], assumptions: &[Arc<Assumption>]) -> String {
    let requires = requires.iter().map(|condition| row("ONLY IF", condition));
    requires.chain(assumptions.iter().map(|assumption| row("ASSUMING", assumption))).collect()
}

fn promises(theorem: &Summary) -> String {
    let mut text = rows("signature", &theorem.signature);
    text += &conditions(&theorem.requires, &theorem.assumptions);
    let growth = theorem.growth.as_ref().map(|class| format!(" ({class})")).unwrap_or_default();
    let weight = row("weight", format!("at most {} substitution steps{growth}", theorem.weight));
    match &theorem.promise {
        Some(promise) => {
            let (low, high) = (&promise.low, &promise.high);
            let range = if promise.exact { low.clone() } else { format!("{low} .. {high}") };
            text += &row("returns", range);
            text += &ensures(theorem);
            text += &weight;
            let bound = theorem.weight_name("weight");
            let mut steps = format!("at most {}*({bound} + 1) in all", promise.size);
            if bound != "weight" {
                steps += &format!(", with {bound} for the bound above");
            }
            text + &row("steps", steps)
        }
        None => text + &row("type", &theorem.ty) + &weight,
    }
}

fn ensures(theorem: &Summary) -> String {
    let reading = match theorem.result.as_deref() {
        None | Some("result") => String::new(),
        Some(result) => format!(", with {} for the result", notation::name(result)),
    };
    theorem
        .ensures
        .iter()
        .map(|condition| row("ensures", format!("{condition}{reading}")))
        .collect()
}

/// Statements share their equations, so each is printed under the first that needs it.
fn equations<'c>(equations: &'c [Arc<Equation>], shown: &mut HashSet<&'c str>) -> String {
    let new = equations.iter().filter(|equation| shown.insert(&equation.name));
    let mut lines: Vec<_> = new.map(ToString::to_string).collect();
    if lines.len() < equations.len() {
        let which = if lines.is_empty() { "the" } else { "the other" };
        lines.push(format!("{which} equations are as above"));
    }
    rows("where", lines)
}

/// Every hash that a certificate can be pinned by.
pub fn hashes(certificate: &Certificate) -> String {
    let theorems = certificate.theorems().iter().map(|it| (it.statement, program_name(&it.name)));
    let propositions = certificate.propositions().iter();
    let propositions = propositions
        .map(|it| (it.statement, format!("proposition {}", notation::name(&it.name)).into()));
    let statement = |(hash, name)| row("statement", format!("{hash}  {name}"));
    row("hash", certificate.hash())
        + &String::from_iter(theorems.chain(propositions).map(statement))
}

/// `name value ...`, as a source writes it.
pub fn call(name: &str, values: &[Datum]) -> String {
    let spaced = |text, value: &Datum| match &value.nodes()[0] {
        node @ Node::Make(ty, _) if node.arity() > 0 && !matches!(ty.name(), "list" | "tuple") => {
            format!("{text} ({value})")
        }
        _ => format!("{text} {value}"),
    };
    values.iter().fold(program_name(name).into(), spaced)
}

/// `name arg ...`
pub fn applied(name: &str, args: &[impl Display]) -> String {
    let spaced = |text, arg: String| format!("{text} {}", notation::name(&arg));
    args.iter().map(ToString::to_string).fold(program_name(name).into(), spaced)
}

pub fn row(title: &str, value: impl Display) -> String {
    format!("  {title:<10} {value}\n")
}

/// Rows of which only the first has the title.
fn rows(title: &str, values: impl IntoIterator<Item = impl Display>) -> String {
    let titles = std::iter::once(title).chain(std::iter::repeat(""));
    titles.zip(values).map(|(title, value)| row(title, value)).collect()
}
