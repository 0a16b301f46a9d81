//! Renders a certificate for a reader or for another tool.
//!
//! The file is checked first. Whatever is shown then comes from the kernel: its theorems, its
//! judgements, and its own account of each proof.

mod argument;
mod dossier;
mod html;
mod latex;
mod measure;
mod outline;
mod run;
mod smtlib;
mod statement;
mod terms;
mod text;
mod valuation;
mod witness;
mod words;
mod wrap;

use std::fmt;
use std::str::FromStr;

use dlpcf_kernel::{Kernel, Limits, Sort};

use self::dossier::{Dossier, Item};
use self::terms::Terms;
use crate::certificate::{Canonical, check_keeping};
use crate::data::Types;
use crate::error::counted;
use crate::notation::Notation;
use crate::stack::with_stack;
use crate::text::escape;
use crate::{Certificate, Error, ErrorKind, Hash, Options, Proposition, Summary};

/// What [`show`] makes. It reads and displays as its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The statements, and as much of the derivation as is asked for.
    #[default]
    Text,
    /// One page that works offline.
    Html,
    /// A `bussproofs` document.
    Latex,
    /// A script with a query for each side condition.
    Smtlib,
    /// The bytes that the certificate hash covers.
    Canonical,
}

const FORMATS: [(Format, &str); 5] = [
    (Format::Text, "text"),
    (Format::Html, "html"),
    (Format::Latex, "latex"),
    (Format::Smtlib, "smtlib"),
    (Format::Canonical, "canonical"),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Format, Error> {
        let format = FORMATS.iter().find(|(_, name)| *name == text).map(|&(format, _)| format);
        let names = || FORMATS.map(|(_, name)| name).join(", ");
        format.ok_or_else(|| Error::usage(format!("the formats are {}", names())))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FORMATS.iter().find(|(format, _)| format == self).map_or("", |(_, name)| name))
    }
}

/// What to show, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct View {
    /// The format.
    pub format: Format,
    /// What to call the certificate. Any text is safe here.
    pub title: String,
    /// Only this theorem and what it rests on, with no proposition. Not for [`Format::Canonical`].
    pub theorem: Option<String>,
    /// For text: the levels of each derivation to open.
    pub depth: usize,
    /// For text: this step with its side conditions, in place of the statements.
    pub step: Option<String>,
    /// For text: this lemma with its proof, in place of the statements.
    pub lemma: Option<String>,
    /// For text: the columns of a line.
    pub width: usize,
}

impl Default for View {
    fn default() -> View {
        let (format, theorem, step, lemma) = Default::default();
        View { format, title: "certificate".into(), theorem, depth: 0, step, lemma, width: 100 }
    }
}

/// Checks the bytes of a file, and renders it. The limit on bytes holds for the rendering too.
///
/// ```
/// # let draft = "(dlpcf 1) (statement seven (for) (returns 7) (weight 0) (program 7))
/// #     (step s (() () 0 7 (nat 7)) (num)) (theorem seven s _)";
/// # let options = dlpcf_export::Options::default();
/// # let (_, file) = dlpcf_export::seal(draft.as_bytes(), &options)?;
/// let mut view = dlpcf_export::View::default();
/// view.depth = 1;
/// let (_, text) = dlpcf_export::show(file.as_bytes(), &options, &view)?;
/// assert!(text.contains("|-[0] 7 : Nat[7]"));
/// # Ok::<(), dlpcf_export::Error>(())
/// ```
pub fn show(bytes: &[u8], options: &Options, view: &View) -> Result<(Certificate, String), Error> {
    if view.format != Format::Text
        && (view.depth > 0 || view.step.is_some() || view.lemma.is_some())
    {
        return Err(Error::usage("--depth, --step and --lemma are for the format text"));
    }
    let render = match view.format {
        Format::Text => text::render,
        Format::Html => html::render,
        Format::Latex => latex::render,
        Format::Smtlib => smtlib::render,
        Format::Canonical if view.theorem.is_some() => {
            return Err(Error::usage(
                "the canonical form is of the whole file, so it takes no --theorem",
            ));
        }
        Format::Canonical => {
            let mut canonical = Canonical::default();
            return Ok((check_keeping(bytes, options, &mut canonical)?, canonical.0));
        }
    };
    let mut dossier = Dossier::new(options.limits);
    let mut certificate = check_keeping(bytes, options, &mut dossier)?;
    dossier.complete()?;
    let (hash, summaries) = (certificate.hash(), certificate.theorems().to_vec());
    let theorems = match &view.theorem {
        Some(name) => vec![certificate.position(name)?],
        None => (0..summaries.len()).collect(),
    };
    let (stated, limits) = (certificate.propositions().to_vec(), options.limits);
    let propositions = if view.theorem.is_some() { &[][..] } else { &stated };
    let Certificate { kernel, notation, types, .. } = &mut certificate;
    let text = with_stack(limits, options.max_nesting.min(bytes.len()), || {
        let mut report = Report {
            kernel,
            notation,
            types,
            limits,
            dossier: &dossier,
            hash,
            title: escape(&view.title),
            summaries: &summaries,
            items: match view.theorem {
                Some(_) => dossier.reached(&theorems, propositions),
                None => dossier.items.clone(),
            },
            theorems,
            propositions,
            stated: stated.len(),
            view,
            terms: Terms::new(notation, 200, 4_000),
            searches: limits.work,
            out: String::new(),
            room: options.max_bytes,
        };
        render(&mut report).map(|()| report.out)
    })?;
    Ok((certificate, text))
}

/// A rendering under way.
struct Report<'a> {
    kernel: &'a mut Kernel,
    notation: &'a Notation,
    types: &'a Types,
    limits: Limits,
    dossier: &'a Dossier,
    hash: Hash,
    /// Free of control characters, and of nothing else.
    title: String,
    summaries: &'a [Summary],
    /// The positions of the theorems to show.
    theorems: Vec<usize>,
    /// The propositions to show, and how many the file has.
    propositions: &'a [Proposition],
    stated: usize,
    /// The records to show, in the order of the file.
    items: Vec<Item>,
    view: &'a View,
    terms: Terms<'a>,
    /// The work that is left for trying out inputs.
    searches: u64,
    out: String,
    /// The bytes that may still be made.
    room: usize,
}

impl Report<'_> {
    /// Sharing lets a short file ask for a long text, so whatever is kept is charged for.
    fn charge(&mut self, bytes: usize) -> Result<(), Error> {
        self.room = self.room.checked_sub(bytes).ok_or_else(too_long)?;
        Ok(())
    }

    fn push(&mut self, text: &str) -> Result<(), Error> {
        self.charge(text.len())?;
        self.out.push_str(text);
        Ok(())
    }

    /// The name of a theorem, as it is printed.
    fn theorem_name(&self, at: usize) -> String {
        self.notation.variable(Sort::Program, &self.summaries[at].name).into()
    }

    /// `2 theorems`, and how many propositions if there is any.
    fn statement_counts(&self) -> String {
        let theorems = counted(self.summaries.len(), "theorem");
        match self.stated {
            0 => theorems,
            count => format!("{theorems}, {}", counted(count, "proposition")),
        }
    }

    /// Leaves out the records on which nothing that is shown rests.
    fn keep_reached(&mut self) {
        self.items = self.dossier.reached(&self.theorems, self.propositions);
    }

    /// Gives the kernel its work anew, for going through the proofs again.
    fn refuel(&mut self) {
        self.kernel.refuel(self.limits.work.saturating_mul(2));
    }
}

fn too_long() -> Error {
    Error::new(ErrorKind::Limit, "the rendering passes the limit on bytes; --max-bytes raises it")
}

/// The kernel accepted something that this module has no way to show.
fn unknown_form() -> Error {
    Error::usage("this version cannot render a rule that the certificate uses")
}
