//! `dlpcf bound`: evaluates a theorem at some inputs.

use std::path::PathBuf;

use dlpcf_export::data::Datum;
use dlpcf_export::{Error, Outlook, Summary};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::{self, row};
use crate::settings::Settings;

const EXAMPLES: &str = "\
Examples:
  dlpcf bound mult.cert mult 3 4
  dlpcf bound sort.cert sort \"[3; 1; 2]\"
  dlpcf bound mult.cert mult 1000000000000 1000000000000 --json";

/// Check a certificate, then say what a theorem promises for these inputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// The certificate, or - for standard input
    #[arg(value_name = "CERT")]
    file: PathBuf,
    /// The name of the theorem
    name: String,
    /// A value for each of its arguments, as a source writes it
    #[arg(value_name = "ARG")]
    values: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    if let Err(failure) = bound(arguments, output) {
        output.failure(&arguments.file, &failure);
    }
}

fn bound(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let Arguments { file, name, values, settings } = arguments;
    let mut certificate = input::certificate(file, &settings.options())?;
    let failure = |error: &Error| Failure::of_certificate(file, error);
    let instance = certificate.instance(name, values).map_err(|error| failure(&error))?;
    let Some(theorem) = certificate.theorem(name) else { return Ok(()) };
    let known = instance.promise.as_ref().map(figures).map_err(String::as_str);
    let plain = || plain(theorem, &instance.arguments, &known);
    match instance.promise.as_ref().ok().and_then(Outlook::error).map(failure) {
        None => output.result(|| json(json!({}), theorem, &known), plain),
        Some(failure) if known.iter().flatten().all(Option::is_none) => return Err(failure),
        Some(failure) => {
            // JSON has one object, with the failure and the figures.
            if !output.style().is_json() {
                output.print(&plain());
            }
            output.failure_as(json(report::refusal(file, &failure), theorem, &known), &failure);
        }
    }
    Ok(())
}

/// Those of the [`FIGURES`] that evaluate, or else the condition that is false.
type Known<'a> = Result<[Option<String>; 4], &'a str>;

const FIGURES: [&str; 4] = ["low", "high", "weight", "steps"];

fn figures(Outlook { low, high, weight, steps, .. }: &Outlook) -> [Option<String>; 4] {
    let [low, high] = [low, high].map(|end| end.as_ref().ok().map(ToString::to_string));
    let [weight, steps] = [weight, steps].map(|it| it.as_ref().ok().map(ToString::to_string));
    [low, high, weight, steps]
}

/// `object`, with what is known added to it.
fn json(mut object: Value, theorem: &Summary, known: &Known) -> Value {
    object["applies"] = known.is_ok().into();
    match known {
        Err(condition) => object["condition"] = (*condition).into(),
        Ok(figures) => {
            for (key, figure) in FIGURES.into_iter().zip(figures) {
                if let Some(figure) = figure {
                    object[key] = figure.as_str().into();
                }
            }
        }
    }
    if !theorem.assumptions.is_empty() {
        object["assumptions"] = report::strings(&theorem.assumptions);
    }
    object
}

fn plain(theorem: &Summary, arguments: &[Datum], known: &Known) -> String {
    const MISSING: &str = "NOT EVALUATED";
    let call = report::call(&theorem.name, arguments);
    let [low, high, weight, steps] = match known {
        Ok(figures) => figures,
        Err(condition) => {
            return format!(
                "{call}: the theorem DOES NOT APPLY, as this is false\n  {condition}\n"
            );
        }
    };
    let returns = match (low, high) {
        (Some(low), Some(high)) if low == high => low.to_string(),
        (Some(low), Some(high)) => format!("{low} .. {high}"),
        (Some(low), None) => format!("at least {low}; the upper bound is {MISSING}"),
        (None, Some(high)) => format!("at most {high}; the lower bound is {MISSING}"),
        (None, None) => MISSING.into(),
    };
    let at_most = |figure: &Option<String>, unit| {
        figure.as_ref().map_or(MISSING.into(), |figure| format!("at most {figure} {unit}"))
    };
    [
        format!("{call} halts{}\n", report::caveat(&theorem.assumptions)),
        report::conditions(&[], &theorem.assumptions),
        row("returns", returns),
        row("weight", at_most(weight, "substitution steps")),
        row("steps", at_most(steps, "in all")),
    ]
    .concat()
}
