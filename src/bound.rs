//! `dlpcf bound`: evaluates a theorem at some inputs.

use std::path::PathBuf;

use dlpcf_export::{Bound, Figures, Shortfall, Summary};
use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::call::Call;
use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::{self, row};
use crate::settings::Settings;

const EXAMPLES: &str = "\
Examples:
  dlpcf bound mult.cert mult 3 4
  dlpcf bound mult.cert mult 1000000000000 1000000000000 --json";

/// Check a certificate, then say what a theorem promises for these inputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The certificate, or - for standard input
    #[arg(value_name = "CERT")]
    file: PathBuf,
    #[command(flatten)]
    call: Call,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    if let Err(failure) = bound(arguments, output) {
        output.failure(&arguments.file, &failure);
    }
}

fn bound(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let Arguments { file, call, settings } = arguments;
    let mut certificate = input::certificate(file, &settings.options())?;
    let outcome = certificate.bound_or_part(&call.name, &call.args);
    let (known, failure) = match outcome {
        Ok(Bound::Breaks(condition)) => (Err(condition), None),
        Ok(Bound::Applies(Figures { low, high, weight, steps, .. })) => {
            (Ok([low, high, weight, steps].map(Some)), None)
        }
        Err(Shortfall { error, low, high, weight, steps, .. }) => {
            let (known, failure) =
                ([low, high, weight, steps], Failure::of_certificate(file, &error));
            if known.iter().all(Option::is_none) {
                return Err(failure);
            }
            (Ok(known), Some(failure))
        }
    };
    let Some(theorem) = certificate.theorem(&call.name) else { return Ok(()) };
    match failure {
        None => output.result(|| json(json!({}), theorem, &known), || plain(theorem, call, &known)),
        Some(failure) => {
            // JSON has one object, with the failure and the figures.
            if !output.style().is_json() {
                output.print(&plain(theorem, call, &known));
            }
            output.failure_as(json(report::refusal(file, &failure), theorem, &known), &failure);
        }
    }
    Ok(())
}

/// Those of the [`FIGURES`] that evaluate, or else the condition that is false.
type Known = Result<[Option<BigUint>; 4], String>;

const FIGURES: [&str; 4] = ["low", "high", "weight", "steps"];

/// `object`, with what is known added to it.
fn json(mut object: Value, theorem: &Summary, known: &Known) -> Value {
    object["applies"] = known.is_ok().into();
    match known {
        Err(condition) => object["condition"] = condition.as_str().into(),
        Ok(figures) => {
            for (key, figure) in FIGURES.into_iter().zip(figures) {
                if let Some(figure) = figure {
                    object[key] = figure.to_string().into();
                }
            }
        }
    }
    if !theorem.assumptions.is_empty() {
        object["assumptions"] = report::strings(&theorem.assumptions);
    }
    object
}

fn plain(theorem: &Summary, call: &Call, known: &Known) -> String {
    const MISSING: &str = "NOT EVALUATED";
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
    let at_most = |figure: &Option<BigUint>, unit| {
        figure.as_ref().map_or(MISSING.into(), |figure| format!("at most {figure} {unit}"))
    };
    [
        format!("{call} halts{}\n", report::caveat(theorem)),
        report::assumptions(theorem),
        row("returns", returns),
        row("weight", at_most(weight, "substitution steps")),
        row("steps", at_most(steps, "in all")),
    ]
    .concat()
}
