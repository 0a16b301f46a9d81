//! `dlpcf bound`: evaluates a theorem at some inputs.

use std::path::PathBuf;

use dlpcf_export::{Bound, Figures, Summary};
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
    let bound =
        certificate.bound(&call.name, &call.args).map_err(|e| Failure::of_certificate(file, &e))?;
    if let Some(theorem) = certificate.theorem(&call.name) {
        output.result(|| json(theorem, &bound), || plain(theorem, call, &bound));
    }
    Ok(())
}

fn json(theorem: &Summary, bound: &Bound) -> Value {
    let mut object = match bound {
        Bound::Breaks(condition) => json!({ "applies": false, "condition": condition }),
        Bound::Applies(Figures { low, high, weight, steps, .. }) => json!({
            "applies": true,
            "low": low.to_string(),
            "high": high.to_string(),
            "weight": weight.to_string(),
            "steps": steps.to_string(),
        }),
    };
    if !theorem.assumptions.is_empty() {
        object["assumptions"] = report::strings(&theorem.assumptions);
    }
    object
}

fn plain(theorem: &Summary, call: &Call, bound: &Bound) -> String {
    match bound {
        Bound::Breaks(condition) => {
            format!("{call}: the theorem DOES NOT APPLY, as this is false\n  {condition}\n")
        }
        Bound::Applies(Figures { low, high, weight, steps, .. }) => [
            format!("{call} halts{}\n", report::caveat(theorem)),
            report::assumptions(theorem),
            row("returns", if low == high { low.to_string() } else { format!("{low} .. {high}") }),
            row("weight", format!("at most {weight} substitution steps")),
            row("steps", format!("at most {steps} in all")),
        ]
        .concat(),
    }
}
