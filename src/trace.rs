//! `dlpcf trace`: prints each process of a run on the CEK machine.

use std::ops::ControlFlow;
use std::path::PathBuf;

use dlpcf_elaborator::{Process, Typing};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output::Output;
use crate::run::Call;
use crate::{input, run};

const EXAMPLES: &str = "\
Examples:
  dlpcf trace mult.pcf mult 1 2
  dlpcf trace mult.pcf mult 1 2 --typed
  dlpcf trace sort.pcf sort \"[2; 1]\"";

/// Print each state of the CEK machine, as it runs a definition on numbers and data
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The source file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    call: Call,
    /// Give each state its type and weight, and check them
    #[arg(long)]
    typed: bool,
    /// Give up, with exit code 3, after this many steps of the machine
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    fuel: u64,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    if let Err(failure) = trace(arguments, output) {
        output.failure(&arguments.file, &failure);
    }
}

fn trace(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let Arguments { file, call: Call { name, values }, typed, fuel } = arguments;
    let source = input::source(file)?;
    let args = source.arguments(name, values)?;
    let show = |process: &Process| {
        output.result(|| json(process), || plain(process));
        if output.is_closed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let finished = match typed {
        true => source.trace_data_typed(name, &args, *fuel, show)?,
        false => source.trace_data(name, &args, *fuel, show)?,
    };
    if let Some(run) = finished {
        output.result(|| run::json(&run), || format!("\n{}", run::plain(name, &args, &run)));
    }
    Ok(())
}

fn json(process: &Process) -> Value {
    let mut object = json!({
        "step": process.step.to_string(),
        "rule": process.rule,
        "substitution": process.substituted,
        "size": process.size.to_string(),
        "process": process.text,
        "closures": process.closures,
    });
    if let Some(Typing { ty, weight, closure_type, closure_weight, .. }) = &process.typing {
        object["type"] = ty.as_str().into();
        object["weight"] = weight.to_string().into();
        object["closure_type"] = closure_type.as_str().into();
        object["closure_weight"] = closure_weight.to_string().into();
    }
    object
}

fn plain(Process { step, rule, size, text, closures, typing, .. }: &Process) -> String {
    let columns = |step: &str, rule: &str, size: &str, weight: &str| match typing {
        Some(_) => format!("{step:>5}  {rule:<4} {size:>5} {weight:>7}  "),
        None => format!("{step:>5}  {rule:<4} {size:>5}  "),
    };
    let mut lines = Vec::new();
    if *step == 0 {
        lines.push(columns("step", "rule", "size", "weight") + "process");
    }
    let weight = typing.as_ref().map(|typing| typing.weight.to_string()).unwrap_or_default();
    let figures = columns(&step.to_string(), rule.unwrap_or_default(), &size.to_string(), &weight);
    let indent = columns("", "", "", "") + "  ";
    match typing {
        Some(Typing { ty, closure_type, closure_weight, .. }) => lines.extend([
            format!("{figures}{text} : {ty}"),
            format!("{indent}closure : {closure_type}, weight {closure_weight}"),
        ]),
        None => lines.push(figures + text),
    }
    lines.extend(closures.iter().map(|equation| format!("{indent}where {equation}")));
    lines.join("\n") + "\n"
}
