//! The tree of one s-expression, and the classes of its atoms (spec, section 7.1).

use std::fmt;
use std::sync::Arc;

use dlpcf_kernel::{Access, DataType, Op, Relation, Role};

/// An atom or a list. It displays in canonical form, without the line end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// One or more bytes that pass [`is_atom_byte`].
    Atom(String),
    List(Vec<Form>),
}

impl Form {
    /// Names that the kernel accepted, numbers and keywords are all atoms.
    pub(crate) fn atom(text: impl ToString) -> Form {
        let text = text.to_string();
        debug_assert!(!text.is_empty() && text.bytes().all(is_atom_byte), "no atom: {text:?}");
        Form::Atom(text)
    }

    /// `(head rest...)`
    pub(crate) fn headed(head: &str, rest: impl IntoIterator<Item = Form>) -> Form {
        Form::List(std::iter::once(Form::atom(head)).chain(rest).collect())
    }

    pub(crate) fn as_atom(&self) -> Option<&str> {
        match self {
            Form::Atom(text) => Some(text),
            Form::List(_) => None,
        }
    }

    pub(crate) fn as_list(&self) -> Option<&[Form]> {
        match self {
            Form::Atom(_) => None,
            Form::List(items) => Some(items),
        }
    }

    /// The head and the other items of a list that starts with an atom.
    pub(crate) fn as_headed(&self) -> Option<(&str, &[Form])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.as_atom()?, rest))
    }

    /// Appends the canonical form, without the line end.
    pub(crate) fn write_canonical(&self, out: &mut String) {
        match self {
            Form::Atom(text) => out.push_str(text),
            Form::List(items) => {
                out.push('(');
                for (position, item) in items.iter().enumerate() {
                    if position > 0 {
                        out.push(' ');
                    }
                    item.write_canonical(out);
                }
                out.push(')');
            }
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_canonical(&mut text);
        f.write_str(&text)
    }
}

pub(crate) const fn is_atom_byte(byte: u8) -> bool {
    byte.is_ascii_graphic() && !matches!(byte, b'(' | b')' | b';' | b'"' | b'\\')
}

pub(crate) fn is_numeral(atom: &str) -> bool {
    match atom.as_bytes() {
        [b'0'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

pub(crate) fn is_name(atom: &str) -> bool {
    atom.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && is_word(atom)
}

pub(crate) fn is_label(atom: &str) -> bool {
    atom.strip_prefix('$').is_some_and(|rest| !rest.is_empty() && is_word(rest))
}

fn is_word(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.'))
}

/// The word that starts the form of a term, in a file and in a statement hash.
pub(crate) fn keyword(op: &Op) -> Option<&'static str> {
    Some(match op {
        Op::Lam => "fun",
        Op::Fix => "fix",
        Op::App => "app",
        Op::Succ => "succ",
        Op::Pred => "pred",
        Op::Ifz => "ifz",
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::Div => "/",
        Op::Mod => "%",
        Op::Pow => "^",
        Op::Min => "min",
        Op::Max => "max",
        Op::Log2 => "log2",
        Op::If => "if",
        Op::Sum => "sum",
        Op::Forest => "forest",
        Op::Nat => "nat",
        Op::Modal => "modal",
        Op::Le => "<=",
        Op::Eq => "=",
        Op::Subtype => "subtype",
        Op::Pair => ":pair",
        Op::Fst => ":fst",
        Op::Snd => ":snd",
        Op::Data(access) => match access.1 {
            Role::Make(_) => ":make",
            Role::Field(..) => ":field",
            Role::Tag => ":tag",
        },
        Op::Operator(op) => keyword(op)?,
        Op::Compare(relation) => match relation {
            Relation::Less => "<",
            Relation::AtMost => "<=",
            Relation::Equal => "=",
            Relation::Unequal => "<>",
            Relation::AtLeast => ">=",
            Relation::Greater => ">",
        },
        _ => return None,
    })
}

/// For a constructor, a field or a tag, in an index or a program: its type, and the words that
/// follow that type in its form.
pub(crate) fn data_words(op: &Op) -> Option<(&Arc<DataType>, Vec<String>)> {
    let Access(ty, role) = match op {
        Op::Data(access) => access,
        Op::Operator(op) => return data_words(op),
        _ => return None,
    };
    let name = |constructor: usize| ty.constructors()[constructor].0.clone();
    let words = match *role {
        Role::Make(constructor) => vec![name(constructor)],
        Role::Field(constructor, field) => vec![name(constructor), field.to_string()],
        Role::Tag => Vec::new(),
    };
    Some((ty, words))
}

/// What stands for a type in such a form: its name, or for tuples the number of their parts.
pub(crate) fn type_word(ty: &DataType) -> String {
    match (ty.name(), ty.constructors()) {
        ("tuple", [(_, parts)]) => parts.to_string(),
        (name, _) => name.into(),
    }
}
