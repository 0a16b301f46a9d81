//! What is measured: the project's certificates, and large ones that are generated.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use dlpcf_elaborator::Source;
use dlpcf_export::Options;

use crate::Result;

pub struct Input {
    pub name: String,
    pub text: String,
}

impl Input {
    pub fn check(&self) -> Result<()> {
        dlpcf_export::check(self.text.as_bytes(), &generous())?;
        Ok(())
    }

    pub fn kilobytes(&self) -> f64 {
        self.text.len() as f64 / 1e3
    }
}

/// The default limit on work stops short of the largest inputs.
pub fn generous() -> Options {
    let mut options = Options::default();
    (options.limits.work, options.limits.memory) = (1 << 40, 1 << 34);
    options
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("certificates")
}

fn load(name: &str) -> Result<Input> {
    Ok(Input { name: format!("`{name}`"), text: fs::read_to_string(folder().join(name))? })
}

/// The certificates at the top of `certificates/`.
pub fn own() -> Result<Vec<Input>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder())? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    names.iter().filter(|name| name.ends_with(".cert")).map(|name| load(name)).collect()
}

/// A source with `count` definitions: recursions that all differ, and a caller for each.
pub fn source(count: usize) -> String {
    let pair = |i| {
        format!(
            "let rec shift{i} m n = ifz m then (ifz n then {i} else n) else succ (shift{i} (pred m) n)\n\
             let both{i} n = shift{i} n (shift{i} n 1)\n"
        )
    };
    (0..count / 2).map(pair).collect()
}

/// The certificate of [`source`].
pub fn definitions(count: usize) -> Result<Input> {
    let text = Source::parse("many.pcf", &source(count))?.certify(&Default::default())?.text;
    Ok(Input { name: format!("{count} definitions"), text })
}

/// About `bytes` of copies of one of the project's certificates. Each copy has its own symbols,
/// labels, lemmas, steps and theorems, so none is checked by way of another.
pub fn copies(name: &str, bytes: usize) -> Result<Input> {
    let (_, canonical) = dlpcf_export::seal(load(name)?.text.as_bytes(), &generous())?;
    let forms: Vec<_> = canonical.split_inclusive('\n').collect();
    let [version, forms @ .., _digest] = &forms[..] else { return Err("no digest".into()) };
    let names: HashSet<_> = forms.iter().flat_map(|form| given_by(form)).collect();
    let (mut statements, mut records, mut copy) = (version.to_string(), String::new(), 0);
    while statements.len() + records.len() < bytes {
        // One width, so that a copy is as long in a small file as in a large one.
        let suffix = format!("{copy:04x}");
        for form in forms {
            let text = if form.starts_with("(statement") { &mut statements } else { &mut records };
            for piece in form.split_inclusive(SEPARATORS) {
                let (atom, separator) = piece.split_at(piece.len() - 1);
                text.extend([atom, if names.contains(atom) { &suffix } else { "" }, separator]);
            }
        }
        copy += 1;
    }
    let text = statements + &records;
    let digest = format!("(digest blake3:{})\n", blake3::hash(text.as_bytes()));
    Ok(Input { name: format!("`{name}` × {copy}"), text: text + &digest })
}

const SEPARATORS: [char; 4] = ['(', ')', ' ', '\n'];

/// The names that a form in canonical layout gives.
fn given_by(form: &str) -> Vec<&str> {
    if !form.starts_with("(define ") {
        return form.split(SEPARATORS).skip(2).take(1).collect();
    }
    let (mut depth, mut symbols) = (0, Vec::new());
    for (offset, byte) in form.bytes().enumerate() {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        if byte == b'(' && depth == 2 {
            symbols.extend(form[offset + 1..].split(' ').next());
        }
    }
    symbols
}
