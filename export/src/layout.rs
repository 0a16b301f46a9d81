//! Lays out forms for reading. Hashes do not depend on the layout.

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::form::Form;

const WIDTH: usize = 100;

/// Deeper lists are not indented further, so that a text stays linear in the size of its form.
const MAX_INDENT: usize = 24;

/// The text of a top-level form, with its line end. Lines are filled, and an item that does not fit
/// in the rest of a line starts a new one. A statement has each clause on a line of its own.
pub(crate) fn layout(form: &Form) -> String {
    let arena = Arena::new();
    let document = match form.as_headed() {
        Some(("statement", [name, clauses @ ..])) => {
            let clauses = clauses.iter().map(|clause| arena.hardline() + fill(&arena, clause, 2));
            let header = arena.text("(statement ") + fill(&arena, name, 2);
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
