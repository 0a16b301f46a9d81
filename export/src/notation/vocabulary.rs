//! The words for data, and how names are kept from passing for them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Access, DataType, Kernel, Op, Role, Sort, Term};

use super::{name, program_name, quoted, truths};
use crate::data::{self, Declaration, Signature, Types, list_type};

/// The words that data adds to indices.
const INDEX_WORDS: [&str; 4] = ["false", "match", "true", "with"];

/// The further words that it adds to programs.
const PROGRAM_WORDS: [&str; 8] = ["as", "fst", "in", "let", "max", "min", "not", "snd"];

/// The further words of sources, which are never printed.
const SOURCE_WORDS: [&str; 7] = ["ensures", "function", "mod", "of", "result", "type", "when"];

/// Each built-in access of an index, with its type.
const ACCESSES: [(&str, &str); 4] =
    [("pair", "fst"), ("pair", "snd"), ("list", "head"), ("list", "tail")];

/// How the terms of one certificate are printed.
///
/// The default is for version 1, which has no data: there `fst` and `true` are names like any other.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    has_data: bool,
    /// The names of the declared types.
    types: HashSet<String>,
    /// For the name of each of their constructors, how many types have it.
    constructors: HashMap<String, usize>,
    /// The tests against 0 that are known to be on truth values.
    pub(super) truths: HashSet<Term>,
}

/// Which syntax the values of a type have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bool,
    List,
    Tuple,
    Declared,
}

pub(super) fn kind(coding: &DataType) -> Kind {
    match (coding.name(), coding.constructors()) {
        ("bool", _) if *coding == *DataType::boolean() => Kind::Bool,
        ("list", _) if *coding == *list_type() => Kind::List,
        ("tuple", [(_, 3..)]) => Kind::Tuple,
        _ => Kind::Declared,
    }
}

impl Notation {
    /// For a certificate of version 2 that declares these types.
    pub fn with_data(types: &Types) -> Notation {
        let mut notation = Notation { has_data: true, ..Notation::default() };
        for declaration in types.groups().iter().flatten() {
            notation.add(&declaration.name, declaration.constructors.iter().map(|it| &it.0));
        }
        notation
    }

    /// Finds the truth values in what the theorems say. Each has its signature, if it has any.
    pub(crate) fn learn(
        &mut self,
        kernel: &Kernel,
        types: &Types,
        signatures: &[Option<Signature>],
    ) {
        if self.has_data {
            let theorems = kernel.theorems().iter().zip(signatures.iter().map(Option::as_ref));
            self.truths = truths::infer(kernel, types, theorems);
        }
    }

    /// For a term on its own.
    pub(crate) fn of_term(kernel: &Kernel, term: Term) -> Notation {
        let mut notation = Notation::default();
        let (mut seen, mut pending) = (HashSet::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let op = kernel.op(term);
            notation.has_data |= matches!(
                op,
                Op::Operator(_) | Op::Compare(_) | Op::Pair | Op::Fst | Op::Snd | Op::Data(_)
            );
            if let Op::Data(Access(coding, _)) = operation(op)
                && kind(coding) == Kind::Declared
            {
                notation.add(coding.name(), coding.constructors().iter().map(|it| &it.0));
            }
            pending.extend(kernel.parts(term).iter().filter(|&&part| seen.insert(part)));
        }
        notation
    }

    fn add<'n>(&mut self, name: &str, constructors: impl Iterator<Item = &'n String>) {
        if self.types.insert(name.into()) {
            constructors.for_each(|it| *self.constructors.entry(it.clone()).or_default() += 1);
        }
    }

    pub(crate) fn has_data(&self) -> bool {
        self.has_data
    }

    /// A free variable, or with [`Sort::Program`] the name of a theorem.
    pub fn variable<'n>(&self, sort: Sort, text: &'n str) -> Cow<'n, str> {
        let is_program = sort == Sort::Program;
        if self.is_word(text) || self.has_data && is_program && PROGRAM_WORDS.contains(&text) {
            return quoted(text).into();
        }
        if is_program { program_name(text) } else { name(text) }
    }

    /// The name of a symbol.
    pub fn symbol<'n>(&self, text: &'n str) -> Cow<'n, str> {
        let is_access = self.has_data && ACCESSES.iter().any(|access| access.1 == text);
        if is_access || self.is_word(text) { quoted(text).into() } else { name(text) }
    }

    /// Whether a bound variable must not have this name.
    pub(super) fn is_reserved(&self, text: &str) -> bool {
        let is_listed = PROGRAM_WORDS.contains(&text) || SOURCE_WORDS.contains(&text);
        self.has_data && is_listed || self.is_word(text)
    }

    /// Whether a name would read as a word of data, a constructor or an access with its type.
    fn is_word(&self, text: &str) -> bool {
        let is_constructor = |text| is_capitalised(text) && self.constructors.contains_key(text);
        let is_type = |text| ["bool", "list"].contains(&text) || self.types.contains(text);
        let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        self.has_data
            && match Vec::from_iter(text.splitn(3, '.'))[..] {
                [word] => INDEX_WORDS.contains(&word) || is_constructor(word),
                [owner, word] if ACCESSES.contains(&(owner, word)) => true,
                ["tuple", word] if is_number(word) || word.starts_with("tag") => true,
                [owner, word] if is_number(word) => is_constructor(owner),
                [owner, word] => is_type(owner) && (word == "tag" || is_constructor(word)),
                [owner, word, field] => is_type(owner) && is_constructor(word) && is_number(field),
                _ => false,
            }
    }

    /// A constructor of a declared type. `is_name` tells whether a variable or a symbol has a word.
    pub(super) fn constructor(
        &self,
        owner: &str,
        constructor: &str,
        is_name: &dyn Fn(&str) -> bool,
    ) -> String {
        if !is_capitalised(constructor) {
            return format!("{}.{}", type_name(owner), quoted(constructor));
        }
        // `Nat` starts a type.
        let is_shared = constructor == "Nat" || self.constructors.get(constructor) > Some(&1);
        match is_shared || is_name(constructor) {
            true => format!("{}.{constructor}", type_name(owner)),
            false => constructor.into(),
        }
    }

    /// The word for `fst`, `snd`, a field or a tag.
    pub(super) fn access(&self, op: &Op, is_name: &dyn Fn(&str) -> bool) -> Option<String> {
        let built_in = |(owner, word): (&str, &str)| match is_name(word) {
            true => format!("{owner}.{word}"),
            false => word.into(),
        };
        let (coding, role) = match op {
            Op::Fst => return Some(built_in(ACCESSES[0])),
            Op::Snd => return Some(built_in(ACCESSES[1])),
            Op::Data(Access(coding, role)) => (coding, *role),
            _ => return None,
        };
        let constructors = coding.constructors();
        Some(match (kind(coding), role) {
            (_, Role::Make(_)) => return None,
            (Kind::Tuple, Role::Tag) => format!("tuple.tag{}", constructors[0].1),
            (_, Role::Tag) => format!("{}.tag", type_name(coding.name())),
            (Kind::List, Role::Field(_, field)) => built_in(ACCESSES[2 + field]),
            (Kind::Tuple, Role::Field(_, field)) => {
                format!("tuple.{}of{}", field + 1, constructors[0].1)
            }
            (_, Role::Field(at, field)) => {
                let constructor = self.constructor(coding.name(), &constructors[at].0, is_name);
                format!("{constructor}.{}", field + 1)
            }
        })
    }

    /// Each declared type as a source writes it, starting with `type` or `and`.
    pub fn declarations(&self, types: &Types) -> Vec<String> {
        let keywords = || std::iter::once("type").chain(std::iter::repeat("and"));
        let members = types.groups().iter().flat_map(|group| keywords().zip(group));
        members.map(|(keyword, it)| format!("{keyword} {}", self.declaration(it))).collect()
    }

    /// `'a tree = Leaf | Node of 'a tree * 'a * 'a tree`
    pub fn declaration(&self, declaration: &Declaration) -> String {
        let Declaration { name, parameters, constructors } = declaration;
        let own = (0..parameters.len()).map(data::Sort::Parameter).collect();
        let field = |sort: &data::Sort| match sort {
            data::Sort::Tuple(_) => format!("({})", sort.written(parameters)),
            _ => sort.written(parameters),
        };
        let constructors = constructors.iter().map(|(constructor, fields)| {
            let constructor = self.constructor(name, constructor, &|_| false);
            match fields.is_empty() {
                true => constructor,
                false => {
                    let fields = Vec::from_iter(fields.iter().map(field)).join(" * ");
                    format!("{constructor} of {fields}")
                }
            }
        });
        let whole = data::Sort::Named(name.clone(), own).written(parameters);
        format!("{whole} = {}", Vec::from_iter(constructors).join(" | "))
    }
}

/// The operation of indices that a head applies, in a program or in an index.
pub(super) fn operation(op: &Op) -> &Op {
    if let Op::Operator(op) = op { op } else { op }
}

/// Whether a source could write it as a constructor.
fn is_capitalised(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_uppercase()) && !text.contains('.')
}

fn type_name(text: &str) -> Cow<'_, str> {
    if text.contains('.') { quoted(text).into() } else { text.into() }
}
