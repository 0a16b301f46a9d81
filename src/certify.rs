//! `dlpcf certify`: proves what the definitions of a source file return and cost.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use dlpcf_elaborator::{Basis, Certified, Omission, OmissionKind, Options, Refusal, Source};
use dlpcf_export::Summary;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::output::{Output, complain};
use crate::settings::Settings;
use crate::{destination, input, report, space};

const EXAMPLES: &str = "\
Examples:
  dlpcf certify mult.pcf                       writes mult.cert
  dlpcf certify gcd.pcf --only gcd --exact     the exact recurrence, not a bound
  dlpcf certify cps.pcf --up-to 4              for inputs up to 4, from their runs
  dlpcf certify proof.drv                      a derivation written by hand";

/// Prove what each definition returns and costs, and write a certificate
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
// The source's own assumptions are always allowed, and are reported.
#[command(mut_arg("allow_assumptions", |flag| flag.hide(true)))]
pub struct Arguments {
    /// The source (.pcf) or the derivation (.drv), or - for standard input
    file: PathBuf,
    /// Where the certificate goes; by default beside FILE. With -, it is printed in place of the report
    #[arg(short, long = "output", value_name = "CERT")]
    out: Option<PathBuf>,
    /// Certify this definition alone
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Keep an exact recurrence where the default is a closed upper bound
    #[arg(long)]
    exact: bool,
    /// Certify functions for all inputs up to N, by running them
    #[arg(long, value_name = "N")]
    up_to: Option<u64>,
    /// The steps of the machine that one run may take
    #[arg(long, value_name = "N", default_value_t = Options::default().fuel)]
    fuel: u64,
    /// The work that the search may take for one recursion, lemma or claim
    #[arg(long, value_name = "N", default_value_t = Options::default().search)]
    search: u64,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    let mut refusal = None;
    let Err(mut failure) = certify(arguments, output, &mut refusal) else { return };
    let mut object = report::refusal(&arguments.file, &failure);
    let (failures, omissions) = refusal.map(|it| (it.failures, it.omissions)).unwrap_or_default();
    object["failures"] = failures.iter().map(failure_json).collect();
    object["omitted"] = omissions.iter().map(omission_json).collect();
    let missed = omissions.iter().filter(|it| it.kind != OmissionKind::TakesFunction);
    let causes = failures.iter().map(|it| &it.error).chain(missed.map(|it| &it.error));
    let causes = Vec::from_iter(causes.map(ToString::to_string));
    if !causes.is_empty() {
        failure.text = causes.join(&format!("\n{}: ", failure.status.verdict().unwrap_or("error")));
    }
    output.failure_as(object, &failure);
}

fn certify(
    arguments: &Arguments,
    output: &mut Output,
    refused: &mut Option<Refusal>,
) -> Result<(), Failure> {
    let out = destination(arguments)?;
    let source = input::source(&arguments.file)?;
    destination::spare(&out, source.imports())?;
    let mut options = arguments.settings.options();
    let certified = space::with_depth(&options, || elaborate(&source, arguments))
        .map_err(|refusal| Failure::from(refused.insert(refusal).error.clone()))?;
    // The elaborator is not trusted: the report is about the bytes, as any reader will check them.
    options.allow_assumptions = true;
    let certificate = dlpcf_export::check(certified.text.as_bytes(), &options)
        .map_err(|error| unchecked(&arguments.file, &error))?;
    let mut object = report::json(&out, &certificate);
    let bases: HashMap<_, _> =
        certified.theorems.iter().map(|it| (&*it.name, words(it.basis))).collect();
    let basis = |theorem: &Summary| bases.get(&*theorem.name).copied();
    for (at, theorem) in certificate.theorems().iter().enumerate() {
        object["theorems"][at]["basis"] = basis(theorem).into();
    }
    object["failures"] = json!([]);
    object["omitted"] = certified.omissions.iter().map(omission_json).collect();
    let (passed, missed): (Vec<_>, Vec<_>) =
        certified.omissions.iter().partition(|it| it.kind == OmissionKind::TakesFunction);
    let plain = || report::plain(&out, &certificate, basis) + &passed_over(&passed);
    output.deliver(&out, &certified.text, object, plain)?;
    missed.iter().for_each(|omission| complain(&format!("warning: {}", omission.error)));
    Ok(())
}

fn destination(Arguments { file, out, .. }: &Arguments) -> Result<PathBuf, Failure> {
    let beside = (!input::is_dash(file)).then(|| file.with_extension("cert"));
    let unnamed = || Failure::new(Status::Usage, file, "say with -o where the certificate goes");
    let out = out.clone().or(beside).ok_or_else(unnamed)?;
    destination::spare(&out, [file])?;
    Ok(out)
}

fn elaborate(source: &Source, arguments: &Arguments) -> Result<Certified, Refusal> {
    let mut options = Options::default();
    (options.only, options.exact, options.up_to) =
        (arguments.only.clone(), arguments.exact, arguments.up_to);
    (options.fuel, options.search) = (arguments.fuel, arguments.search);
    crate::progress::while_busy(Duration::from_secs(1), |report| {
        source.certify_reporting(&options, report)
    })
}

/// The check of the new certificate failed. That was never written, so a place in it is of no use.
fn unchecked(source: &Path, error: &dlpcf_export::Error) -> Failure {
    let message =
        format!("its certificate was not written, as the check ended with: {}", error.message());
    Failure::new(error.kind().into(), source, message)
}

fn words(basis: Basis) -> &'static str {
    match basis {
        Basis::Exact => "exact",
        Basis::Claimed => "as claimed",
        _ => "upper bound",
    }
}

fn failure_json(failure: &dlpcf_elaborator::Failure) -> Value {
    let mut object = json!({ "name": failure.name, "reason": failure.error.to_string() });
    if let Some(args) = &failure.values {
        object["counterexample"] = args.iter().map(ToString::to_string).collect();
    }
    object
}

fn omission_json(omission: &Omission) -> Value {
    json!({ "name": omission.name, "reason": omission.error.message() })
}

fn passed_over(omissions: &[&Omission]) -> String {
    let names: Vec<_> = omissions.iter().map(|omission| omission.name.as_str()).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!("passed over, as they take functions: {}\n", names.join(", "))
    }
}
