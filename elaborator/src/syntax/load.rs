//! Reads a file and its imports, and gathers their items into one [`Program`].

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dlpcf_export::text::{decode, escape};

use super::cursor::Name;
use super::limits::{MAX_BYTES, MAX_IMPORTED_NAMES, MAX_IMPORTS};
use super::parser::Parser;
use super::program::{Globals, Heading};
use super::resolve::Resolver;
use super::surface::Item;
use super::{Claim, DefId, Fault, Program, Span, deeper};
use crate::error::{Error, ErrorKind, Location, quote};

pub(crate) fn load(path: &Path) -> Result<Program, Error> {
    parse(path, &read(path)?)
}

/// `path` names the text in messages, and its imports are relative to it.
pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Program, Error> {
    let mut loader = Loader::default();
    let text = loader.admit(path, bytes)?;
    let globals = loader.file(path, text).and_then(|globals| loader.link().map(|()| globals));
    let mut program = loader.program;
    program.globals = globals.map_err(|fault| program.files.error(fault))?;
    Ok(program)
}

/// Stops one byte past the limit, so that an endless file is refused too.
fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let outcome =
        File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    let cause = match outcome {
        Ok(_) => return Ok(bytes),
        Err(_) if path.is_dir() => "it is a folder, not a file".to_owned(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => "there is no such file".to_owned(),
        Err(error) => error.to_string(),
    };
    Err(Error::new(ErrorKind::Usage, format!("cannot read {}: {cause}", shown(path))))
}

fn shown(path: &Path) -> String {
    escape(&path.to_string_lossy())
}

/// The same for every path to one file. Text that is not on disk is known by its name.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// No source starts with an s-expression or with its kind of comment.
fn looks_like_certificate(text: &str) -> bool {
    let mut chars = text.chars().filter(|c| !c.is_whitespace());
    matches!((chars.next(), chars.next()), (Some(';'), _) | (Some('('), Some('a'..='z' | 'A'..='Z')))
}

#[derive(Default)]
struct Loader {
    program: Program,
    /// The files being read, the root first: the identity of each and its path as given.
    open: Vec<(PathBuf, PathBuf)>,
    /// The names that each finished file exports.
    finished: HashMap<PathBuf, Globals>,
    bytes: usize,
    imports: usize,
    imported_names: usize,
}

impl Loader {
    fn admit(&mut self, path: &Path, bytes: &[u8]) -> Result<String, Error> {
        let room = MAX_BYTES - self.bytes;
        if bytes.len() > room {
            // An even cut keeps UTF-16 whole.
            let text = decode(&bytes[..room & !1]).unwrap_or_default();
            let message = format!(
                "the source, with its imports, passes the limit of {} MiB here",
                MAX_BYTES >> 20
            );
            let end = Location::new(&path.to_string_lossy(), &text, text.len()..text.len());
            return Err(Error::new(ErrorKind::Limit, message).at(end));
        }
        self.bytes += bytes.len();
        decode(bytes)
            .map_err(|error| Error::new(ErrorKind::Rejected, format!("{}: {error}", shown(path))))
    }

    /// Adds the items of one file, and returns the names in scope at its end.
    fn file(&mut self, path: &Path, text: String) -> Result<Globals, Fault> {
        let imported = !self.open.is_empty();
        let text: Arc<str> = text.into();
        let file = self.program.files.add(path.to_owned(), Arc::clone(&text));
        let top = Span::new(file, 0..0);
        if looks_like_certificate(&text) {
            return Err(Fault::rejected(
                top,
                "this looks like a certificate, not a PCF source file",
            ));
        }
        let by_hand = super::notation::has_derivations(path, &text);
        self.program.by_hand |= by_hand && !imported;
        let mut parser = Parser::of_file(file, &text, by_hand)?;
        let mut items = parser.items(&mut self.program.indices, by_hand)?;
        if items.is_empty() && !imported {
            let cause = if text.trim().is_empty() { "is empty" } else { "holds only comments" };
            return Err(Fault::rejected(top, format!("the file {cause}")));
        }

        self.open.push((identity(path), path.to_owned()));
        let mut globals = Globals::default();
        let mut early_claims = Vec::new();
        while let Some(item) = items.pop_front() {
            let Program { trees, data, .. } = &mut self.program;
            let mut resolver = Resolver::new(&parser.exprs, &globals, trees, data);
            match item {
                Item::Let(binding) => {
                    let tree = resolver.definition(&binding)?;
                    let def = self.define(binding.name, &mut globals);
                    self.program.groups.push(vec![(def, tree)]);
                }
                Item::LetRec(group) => {
                    let trees = resolver.group(&group)?;
                    let defs = group.iter().map(|it| self.define(it.name, &mut globals));
                    let group = defs.zip(trees).collect();
                    self.program.groups.push(group);
                }
                Item::Types(group) => self.program.data.declare(&group, &mut globals)?,
                Item::Import(relative, span) => {
                    let target = path.parent().unwrap_or(path).join(relative);
                    globals.extend(self.import(&target, span)?);
                    parser.exprs.keywords.give_up(|word| globals.definitions.contains_key(word));
                    items = parser.items(&mut self.program.indices, by_hand)?;
                }
                Item::Function(function) => self.program.functions.push(function),
                Item::Lemma(lemma) => self.program.lemmas.push(super::Lemma { imported, ..lemma }),
                Item::Derivation(mut derivation, terms) => {
                    let steps = terms.iter().map(|term| resolver.open(term));
                    let steps = steps.collect::<Result<_, _>>()?;
                    self.program.steps.push(steps);
                    derivation.imported = imported;
                    self.program.derivations.push(derivation);
                }
                Item::Claim(claim) => {
                    // A claim that comes before its definition keeps its place with a stand-in.
                    let def = globals.definitions.get(claim.def).copied().unwrap_or_else(|| {
                        early_claims.push((self.program.claims.len(), claim.def));
                        DefId::new(0)
                    });
                    self.program.claims.push(claim.about(def, imported));
                }
            }
        }
        for (position, name) in early_claims {
            let Claim { def, span, .. } = &mut self.program.claims[position];
            let unknown = || {
                Fault::rejected(
                    *span,
                    format!("this claim is about {}, which is not defined", quote(name)),
                )
            };
            *def = *globals.definitions.get(name).ok_or_else(unknown)?;
        }
        self.open.pop();
        Ok(globals)
    }

    fn define(&mut self, Name { text, span }: Name<'_>, globals: &mut Globals) -> DefId {
        let def = DefId::new(self.program.headings.len());
        let imported = self.open.len() > 1;
        self.program.headings.push(Heading { name: text.to_owned(), span, imported });
        globals.definitions.insert(text.into(), def);
        def
    }

    fn import(&mut self, path: &Path, span: Span) -> Result<Globals, Fault> {
        self.imports += 1;
        if self.imports > MAX_IMPORTS {
            return Err(Fault::limit(
                span,
                format!("the source passes the limit of {MAX_IMPORTS} imports"),
            ));
        }
        let key = identity(path);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == key) {
            let cycle: Vec<String> =
                self.open[first..].iter().map(|(_, path)| shown(path)).collect();
            return Err(Fault::rejected(
                span,
                format!("imports form a cycle: {} -> {}", cycle.join(" -> "), cycle[0]),
            ));
        }
        if !self.finished.contains_key(&key) {
            let text = read(path).and_then(|bytes| self.admit(path, &bytes));
            let text = text.map_err(|error| Fault {
                kind: error.kind(),
                span,
                message: error.message().to_owned(),
            })?;
            let globals = deeper(|| self.file(path, text))?;
            self.finished.insert(key.clone(), globals);
        }
        let globals = &self.finished[&key];
        self.imported_names += globals.count();
        if self.imported_names > MAX_IMPORTED_NAMES {
            return Err(Fault::limit(
                span,
                format!("the imports pass the limit of {MAX_IMPORTED_NAMES} names"),
            ));
        }
        Ok(globals.clone())
    }

    /// The checks that span all files.
    fn link(&mut self) -> Result<(), Fault> {
        let Program { indices, functions, headings, claims, lemmas, data, .. } = &mut self.program;
        indices.link(functions, &super::Words::new(data.types()))?;
        let mut claimed = HashSet::new();
        if let Some(claim) = claims.iter().find(|claim| !claimed.insert(claim.def)) {
            let name = quote(&headings[claim.def.position()].name);
            return Err(Fault::rejected(claim.span, format!("{name} already has a claim")));
        }
        let mut named = HashSet::new();
        if let Some(lemma) = lemmas.iter().find(|lemma| !named.insert(&lemma.name)) {
            let message =
                format!("a lemma or an assumption is already called {}", quote(&lemma.name));
            return Err(Fault::rejected(lemma.span, message));
        }
        Ok(())
    }
}
