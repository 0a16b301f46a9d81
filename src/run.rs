//! `dlpcf run`: runs a program on an abstract machine.

use std::path::PathBuf;

use dlpcf_elaborator::{Machine, Run};
use serde_json::{Value, json};

use crate::call::Call;
use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::row;

const EXAMPLES: &str = "\
Examples:
  dlpcf run mult.pcf mult 3 4
  dlpcf run mult.pcf mult 3 4 --machine kam
  dlpcf run mult.pcf mult 5000 5000 --fuel 1000000000";

/// Run a definition on numerals, and measure the run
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// The CEK machine: call by value, which certificates are about
    Cek,
    /// Krivine's machine: call by name
    Kam,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    match run(arguments) {
        Ok(run) => output.result(|| json(&run), || plain(&arguments.call, &run)),
        Err(failure) => output.failure(&arguments.file, &failure),
    }
}

fn run(Arguments { file, call, machine, fuel }: &Arguments) -> Result<Run, Failure> {
    let machine = match machine {
        Choice::Cek => Machine::Cek,
        Choice::Kam => Machine::Krivine,
    };
    Ok(input::source(file)?.run_on(machine, &call.name, &call.args, *fuel)?)
}

pub fn json(Run { value, weight, steps, .. }: &Run) -> Value {
    json!({ "value": value.to_string(), "weight": weight.to_string(), "steps": steps.to_string() })
}

pub fn plain(call: &Call, Run { value, weight, steps, .. }: &Run) -> String {
    [
        format!("{call} = {value}\n"),
        row("weight", format!("{weight} substitution steps")),
        row("steps", format!("{steps} in all")),
    ]
    .concat()
}
