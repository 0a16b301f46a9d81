//! The `dlpcf` command line: its commands, and the exit code that each ends with.

mod archive;
mod batch;
mod bound;
#[cfg(feature = "elaborator")]
mod certify;
mod check;
mod colour;
mod completions;
mod destination;
mod failure;
mod input;
mod output;
#[cfg(feature = "elaborator")]
mod progress;
mod report;
#[cfg(feature = "elaborator")]
mod run;
mod seal;
mod settings;
mod shard;
mod show;
mod space;
#[cfg(feature = "elaborator")]
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Status;
use crate::output::Output;

const AFTER_HELP: &str = "\
Examples:
  dlpcf certify mult.pcf              prove its results and costs, and write mult.cert
  dlpcf check certificates            recheck every certificate in a folder
  dlpcf bound mult.cert mult 3 4      what the theorem promises for these inputs
  dlpcf show mult.cert --depth 5      the statements, and why they hold
  dlpcf help check                    more on one command

Exit codes:
  0  done, or accepted
  1  rejected
  2  wrong usage, or a file that cannot be read or written
  3  a limit was reached, so there is no verdict";

#[derive(Parser)]
#[command(version, about, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object a line, with numbers as decimal strings
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "elaborator")]
    Certify(certify::Arguments),
    Check(check::Arguments),
    Bound(bound::Arguments),
    #[cfg(feature = "elaborator")]
    Run(run::Arguments),
    #[cfg(feature = "elaborator")]
    Trace(trace::Arguments),
    Show(show::Arguments),
    Seal(seal::Arguments),
    Archive(archive::Arguments),
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    space::exit_when_spent(Status::Undecided.exit_code());
    let cli = Cli::parse();
    let mut output = Output::new(cli.json);
    space::with_depth(&space::defaults(), || run(&cli.command, &mut output));
    output.finish()
}

fn run(command: &Command, output: &mut Output) {
    match command {
        #[cfg(feature = "elaborator")]
        Command::Certify(arguments) => certify::main(arguments, output),
        Command::Check(arguments) => check::main(arguments, output),
        Command::Bound(arguments) => bound::main(arguments, output),
        #[cfg(feature = "elaborator")]
        Command::Run(arguments) => run::main(arguments, output),
        #[cfg(feature = "elaborator")]
        Command::Trace(arguments) => trace::main(arguments, output),
        Command::Show(arguments) => show::main(arguments, output),
        Command::Seal(arguments) => seal::main(arguments, output),
        Command::Archive(arguments) => archive::main(arguments, output),
        Command::Completions(arguments) => completions::main(arguments, output),
    }
}
