//! `dlpcf run`: runs a program on an abstract machine.

use std::path::PathBuf;

use dlpcf_elaborator::{Evaluation, Machine};
use dlpcf_export::data::Datum;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::{call, row};

const EXAMPLES: &str = "\
Examples:
  dlpcf run mult.pcf mult 3 4
  dlpcf run mult.pcf mult 3 4 --machine kam
  dlpcf run sort.pcf sort \"[3; 1; 2]\"
  dlpcf run mult.pcf mult 5000 5000 --fuel 1000000000";

/// Run a definition on numbers and data, and measure the run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The source file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    call: Call,
    /// The machine to run it on
    #[arg(long, value_enum, default_value_t = Choice::Cek)]
    machine: Choice,
    /// Give up, with exit code 3, after this many steps of the machine
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    fuel: u64,
}

/// A name applied to values, as `run` and `trace` take it.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Call {
    /// The name of the definition
    pub name: String,
    /// A value for each of its arguments, as a source writes it
    #[arg(value_name = "ARG")]
    pub values: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// The CEK machine: call by value, which certificates are about
    Cek,
    /// Krivine's machine: call by name
    Kam,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    if let Err(failure) = run(arguments, output) {
        output.failure(&arguments.file, &failure);
    }
}

fn run(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let Arguments { file, call: Call { name, values }, machine, fuel } = arguments;
    let machine = match machine {
        Choice::Cek => Machine::Cek,
        Choice::Kam => Machine::Krivine,
    };
    let source = input::source(file)?;
    let args = source.arguments(name, values)?;
    let run = source.evaluate(machine, name, &args, *fuel)?;
    output.result(|| json(&run), || plain(name, &args, &run));
    Ok(())
}

pub fn json(Evaluation { value, weight, steps, .. }: &Evaluation) -> Value {
    json!({ "value": value.to_string(), "weight": weight.to_string(), "steps": steps.to_string() })
}

pub fn plain(name: &str, args: &[Datum], run: &Evaluation) -> String {
    [
        format!("{} = {}\n", call(name, args), run.value),
        row("weight", format!("{} substitution steps", run.weight)),
        row("steps", format!("{} in all", run.steps)),
    ]
    .concat()
}
