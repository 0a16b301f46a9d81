//! `dlpcf completions`: teaches a shell the commands and their flags.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::Cli;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  dlpcf completions bash > ~/.local/share/bash-completion/completions/dlpcf
  dlpcf completions fish > ~/.config/fish/completions/dlpcf.fish";

/// Print a script that makes a shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell that will run the script
    shell: Shell,
}

pub fn main(&Arguments { shell }: &Arguments, output: &mut Output) {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
    let text = String::from_utf8_lossy(&script);
    output.result(|| json!({ "shell": shell.to_string(), "text": text }), || text.to_string());
}
