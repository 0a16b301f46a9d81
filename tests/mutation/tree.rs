//! A certificate as plain s-expressions, read without the reader under test.

use std::fmt;

#[derive(Clone, PartialEq)]
pub enum Tree {
    Atom(String),
    List(Vec<Tree>),
}

impl Tree {
    /// The text of an atom, or nothing.
    pub fn text(&self) -> &str {
        if let Tree::Atom(text) = self { text } else { "" }
    }

    /// The items of a list, or none.
    pub fn items(&self) -> &[Tree] {
        if let Tree::List(items) = self { items } else { &[] }
    }

    /// The head of a list and its other items.
    pub fn split(&self) -> (&str, &[Tree]) {
        self.items().split_first().map_or(("", &[]), |(head, rest)| (head.text(), rest))
    }

    /// Appends the tree and everything in it.
    pub fn flatten<'t>(&'t self, all: &mut Vec<&'t Tree>) {
        all.push(self);
        self.items().iter().for_each(|item| item.flatten(all));
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tree::List(items) = self else { return out.write_str(self.text()) };
        out.write_str("(")?;
        for (position, item) in items.iter().enumerate() {
            write!(out, "{}{item}", if position == 0 { "" } else { " " })?;
        }
        out.write_str(")")
    }
}

/// The forms of a well-bracketed file, but for its digest.
pub fn parse(text: &str) -> Vec<Tree> {
    let code = text.lines().map(|line| line.split_once(';').map_or(line, |(code, _)| code));
    let spaced = code.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
    let (mut items, mut around) = (Vec::new(), Vec::new());
    for token in spaced.split_whitespace() {
        match token {
            "(" => around.push(std::mem::take(&mut items)),
            ")" => {
                let list = std::mem::replace(&mut items, around.pop().unwrap());
                items.push(Tree::List(list));
            }
            _ => items.push(Tree::Atom(token.into())),
        }
    }
    items.retain(|form| form.split().0 != "digest");
    items
}

/// The canonical form, and the right digest.
pub fn seal(forms: &[Tree]) -> String {
    let canonical: String = forms.iter().map(|form| format!("{form}\n")).collect();
    format!("{canonical}(digest blake3:{})\n", blake3::hash(canonical.as_bytes()))
}
