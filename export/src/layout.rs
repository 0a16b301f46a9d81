//! Lays out forms for reading. Hashes do not depend on the layout.

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::Hash;
use crate::form::Form;
use crate::read::Keep;

const WIDTH: usize = 100;

/// Deeper lists are not indented further, so that a text stays linear in the size of its form.
const MAX_INDENT: usize = 24;

/// The text of a whole file, with a blank line around each statement and proposition.
#[derive(Default)]
pub(crate) struct Page {
    text: String,
    after_statement: bool,
}

impl Keep for Page {
    fn form(&mut self, form: &Form) {
        let is_statement = matches!(form.as_headed(), Some(("statement" | "proposition", _)));
        if std::mem::replace(&mut self.after_statement, is_statement) || is_statement {
            self.text.push('\n');
        }
        self.text.push_str(&layout(form));
    }
}

impl Page {
    /// The text, ending in the digest for `hash`.
    pub(crate) fn sealed(mut self, hash: Hash) -> String {
        self.form(&hash.digest());
        self.text
    }
}

/// The text of a top-level form, with its line end. Lines are filled, and an item that does not fit
/// in the rest of a line starts a new one. A statement has each clause on a line of its own.
pub(crate) fn layout(form: &Form) -> String {
    let arena = Arena::new();
    let document = match form.as_headed() {
        Some((head @ ("statement" | "proposition"), [name, clauses @ ..])) => {
            let clauses = clauses.iter().map(|clause| arena.hardline() + fill(&arena, clause, 2));
            let header = arena.text(format!("({head} ")) + fill(&arena, name, 2);
            header + arena.concat(clauses).nest(2) + ")"
        }
        _ => fill(&arena, form, 0),
    };
    format!("{}\n", document.pretty(WIDTH))
}

fn fill<'a>(arena: &'a Arena<'a>, form: &'a Form, indent: usize) -> DocBuilder<'a, Arena<'a>> {
    let items = match form {
        Form::Atom(text) => return arena.text(text.as_str()),
        Form::List(items) => items,
    };
    let step = u8::from(indent < MAX_INDENT);
    let items = items.iter().enumerate().map(|(position, item)| {
        let item = fill(arena, item, indent + usize::from(step));
        if position == 0 { item } else { (arena.line() + item).group() }
    });
    arena.concat(items).nest(step.into()).parens()
}
