//! `dlpcf show`: renders a certificate for a reader or for another tool.

use std::path::PathBuf;

use dlpcf_export::{Format, View};

use crate::failure::Failure;
use crate::output::Output;
use crate::settings::Settings;
use crate::{destination, input, report};

const EXAMPLES: &str = "\
Examples:
  dlpcf show mult.cert
  dlpcf show mult.cert --theorem mult --depth 5
  dlpcf show mult.cert --step s12
  dlpcf show mult.cert --format html -o mult.html
  dlpcf show mult.cert --format smtlib | z3 -in
  dlpcf show mult.cert --format canonical | b3sum";

const TEXT: &str = "For the format text";

/// Check a certificate, then render it for a reader or for another tool
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The certificate, or - for standard input
    #[arg(value_name = "CERT")]
    file: PathBuf,
    /// text, html, latex, smtlib or canonical
    #[arg(long, default_value_t)]
    format: Format,
    /// Where the rendering goes
    #[arg(short, long = "output", value_name = "OUT", default_value = "-")]
    out: PathBuf,
    /// Only this theorem, and what it rests on
    #[arg(long, value_name = "NAME", conflicts_with_all = ["step", "lemma"])]
    theorem: Option<String>,
    /// Open each derivation to this many levels
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = TEXT)]
    depth: usize,
    /// Show this step, with its side conditions and their proofs
    #[arg(long, value_name = "NAME", help_heading = TEXT)]
    step: Option<String>,
    /// Show this lemma, with its proof
    #[arg(long, value_name = "NAME", help_heading = TEXT)]
    lemma: Option<String>,
    /// Columns of a line [default: those of the terminal, or 100]
    #[arg(long, value_name = "N", help_heading = TEXT)]
    #[arg(value_parser = clap::value_parser!(u16).range(40..))]
    width: Option<u16>,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    if let Err(failure) = show(arguments, output) {
        output.failure(&arguments.file, &failure);
    }
}

fn show(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let Arguments { file, out, .. } = arguments;
    destination::spare(out, [file])?;
    let options = arguments.settings.options();
    let bytes = input::bytes(file, options.max_bytes)?;
    let (certificate, text) = dlpcf_export::show(&bytes, &options, &arguments.view())
        .map_err(|error| Failure::of_certificate(file, &error))?;
    output.deliver(out, &text, report::json(file, &certificate), String::new)
}

impl Arguments {
    fn view(&self) -> View {
        let mut view = View::default();
        // The folders would say where the file lay, in a page that is meant to be sent on.
        view.title = match self.file.file_name().filter(|_| !input::is_dash(&self.file)) {
            Some(name) => name.to_string_lossy().into(),
            None => input::label(&self.file),
        };
        (view.format, view.depth) = (self.format, self.depth);
        (view.theorem, view.step) = (self.theorem.clone(), self.step.clone());
        view.lemma = self.lemma.clone();
        let terminal = console::Term::stdout().size_checked().filter(|_| input::is_dash(&self.out));
        view.width =
            self.width.or(terminal.map(|(_, columns)| columns)).map_or(view.width, usize::from);
        view
    }
}
