//! The verdict on a certificate and what its theorems promise, in words and as JSON.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use dlpcf_export::notation::{self, program_name};
use dlpcf_export::{Certificate, Summary};
use serde_json::{Value, json};

use crate::colour;
use crate::failure::Failure;
use crate::input::label;

/// The object for an accepted certificate.
pub fn json(file: &Path, certificate: &Certificate) -> Value {
    json!({
        "file": file.to_string_lossy(),
        "verdict": "accepted",
        "hash": certificate.hash().to_string(),
        "theorems": certificate.theorems().iter().map(theorem_json).collect::<Value>(),
    })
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
    if let Some(promise) = &theorem.promise {
        object["low"] = promise.low.as_str().into();
        object["high"] = promise.high.as_str().into();
        object["size"] = promise.size.to_string().into();
    }
    object["weight"] = theorem.weight.as_str().into();
    object["growth"] = theorem.growth.as_deref().into();
    object["type"] = theorem.ty.as_str().into();
    object["equations"] = strings(&theorem.equations);
    object["statement"] = theorem.statement.to_string().into();
    object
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
    let theorems = certificate.theorems();
    let plural = if theorems.len() == 1 { "" } else { "s" };
    let accepted = colour::success("accepted");
    let mut text = format!("{}: {accepted}, {} theorem{plural}", label(file), theorems.len());
    let conditional = theorems.iter().filter(|theorem| !theorem.requires.is_empty()).count();
    let assuming = theorems.iter().filter(|theorem| !theorem.assumptions.is_empty()).count();
    for (count, caveat) in [(conditional, "CONDITIONAL"), (assuming, "resting on ASSUMPTIONS")] {
        if count > 0 {
            text += &format!(", {count} {}", colour::caution(caveat));
        }
    }
    text += "\n";
    text += &row("hash", certificate.hash());
    let mut shown = HashSet::new();
    for theorem in theorems {
        text += &format!("\n{}\n", heading(theorem, note(theorem)));
        text += &promises(theorem);
        text += &equations(theorem, &mut shown);
        text += &row("statement", theorem.statement);
    }
    text + "\n"
}

fn heading(theorem: &Summary, note: Option<&str>) -> String {
    let Summary { name, params, .. } = theorem;
    let listed = Vec::from_iter(params.iter().map(|param| notation::name(param))).join(", ");
    let inputs = match (&params[..], theorem.requires.is_empty()) {
        ([], true) => String::new(),
        ([], false) => ", under a CONDITION".into(),
        (_, true) => format!(" for all {listed}"),
        (_, false) => format!(" for those {listed} that meet a CONDITION"),
    };
    let claim = match theorem.promise {
        Some(_) => format!("{} halts{inputs}", applied(name, params)),
        None => format!("{} has this type{inputs}", program_name(name)),
    };
    let note = note.map(|note| format!(" ({note})")).unwrap_or_default();
    format!("{claim}{}{note}", caveat(theorem))
}

/// What a sentence about `theorem` must end with.
pub fn caveat(theorem: &Summary) -> &'static str {
    if theorem.assumptions.is_empty() { "" } else { ", if the ASSUMPTIONS are true" }
}

fn promises(theorem: &Summary) -> String {
    let conditions = theorem.requires.iter().map(|condition| row("ONLY IF", condition));
    let mut text: String = conditions.chain([assumptions(theorem)]).collect();
    let growth = theorem.growth.as_ref().map(|class| format!(" ({class})")).unwrap_or_default();
    let weight = row("weight", format!("at most {} substitution steps{growth}", theorem.weight));
    match &theorem.promise {
        Some(promise) => {
            let (low, high) = (&promise.low, &promise.high);
            let range = if promise.exact { low.clone() } else { format!("{low} .. {high}") };
            text += &row("returns", range);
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

pub fn assumptions(theorem: &Summary) -> String {
    theorem.assumptions.iter().map(|assumption| row("ASSUMING", assumption)).collect()
}

/// Theorems share their equations, so each is printed under the first that needs it.
fn equations<'c>(theorem: &'c Summary, shown: &mut HashSet<&'c str>) -> String {
    let new = theorem.equations.iter().filter(|equation| shown.insert(&equation.name));
    let mut lines: Vec<_> = new.map(ToString::to_string).collect();
    if lines.len() < theorem.equations.len() {
        let which = if lines.is_empty() { "the" } else { "the other" };
        lines.push(format!("{which} equations are as above"));
    }
    let titles = std::iter::once("where").chain(std::iter::repeat(""));
    titles.zip(lines).map(|(title, line)| row(title, line)).collect()
}

/// Every hash that a certificate can be pinned by.
pub fn hashes(certificate: &Certificate) -> String {
    let statement =
        |it: &Summary| row("statement", format!("{}  {}", it.statement, program_name(&it.name)));
    row("hash", certificate.hash())
        + &String::from_iter(certificate.theorems().iter().map(statement))
}

/// `name arg ...`
pub fn applied(name: &str, args: &[impl Display]) -> String {
    let spaced = |text, arg: String| format!("{text} {}", notation::name(&arg));
    args.iter().map(ToString::to_string).fold(program_name(name).into(), spaced)
}

pub fn row(title: &str, value: impl Display) -> String {
    format!("  {title:<10} {value}\n")
}
