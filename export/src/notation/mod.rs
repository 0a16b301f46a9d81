//! Prints terms in the syntax of source files, so that a printed bound can be pasted into a claim.
//!
//! Data adds these forms to indices. `::` groups to the right, and binds less tightly than `+`
//! and more tightly than a comparison. A constructor holds its operand more tightly than `^` does.
//!
//! ```text
//! index    ::= .. | index :: index | CON atom | match index with case (| case)*
//! atom     ::= .. | true | false | CON | [] | [index; ..] | (index, index, ..) | ACCESS(index)
//! case     ::= pattern (| pattern)* -> index
//! pattern  ::= _ | true | false | [] | field :: field | CON | CON field | CON (field, field, ..)
//! field    ::= _ | NAME
//! CON      ::= Node | tree.Node
//! ACCESS   ::= fst | snd | head | tail | pair.fst | pair.snd | list.head | list.tail
//!            | CON.2 | tuple.2of3 | tree.tag | list.tag | bool.tag
//! ```
//!
//! - `Node (l, x, r)` is `make(tree, Node)(l, x, r)`, and `(a, b)` is `pair(a, b)`.
//! - Fields count from 1 here: `Node.2(v)` is `field(tree, Node, 1)(v)`, and `tuple.2of3(v)` is the
//!   middle of a triple. `tree.tag(v)` is the position of `v`'s constructor, from 0.
//! - `match v with ..` is a tree of tests `if tag(T)(v) <= i`, and the names in a pattern stand for
//!   fields of `v`. The cases cover the type once. `Node _` names no field, nor do alternatives, and
//!   `_` comes last. On a truth value it may also be `if v <= 0`, which has the same value.
//!   A `match` reaches as far to the right as it can.
//! - Where two things would have one word, neither gets it. A constructor or an access then has
//!   its type in front, and a variable or a symbol is in quotes, as in `"fst"(x)`.
//!
//! Programs have these forms too, with OCaml's operators, `let`, `if` and patterns for tuples.

mod cases;
mod data;
mod names;
mod outermost;
mod patterns;
mod printer;
#[cfg(test)]
mod tests;
mod truths;
mod vocabulary;

use std::borrow::Cow;

use dlpcf_kernel::{Kernel, Op, Sort, Term};

pub(crate) use self::data::is_merged;
pub(crate) use self::outermost::Slot;
pub(crate) use self::printer::{Extent, Printed, Token};
pub use self::vocabulary::Notation;

/// Sharing lets a small term stand for an exponential tree, so printing stops at this length.
const MAX_BYTES: usize = 1 << 16;

/// It is not valid syntax, so that the start of a bound is never taken for the whole.
const CUT_MARK: &str = "... [cut short]";

/// The words that a printed program has, apart from its names.
const PROGRAM_WORDS: [&str; 7] = ["else", "fix", "fun", "ifz", "pred", "succ", "then"];

/// A name of a certificate, as a report prints it.
///
/// A name may hold `..` or end in a dot, and would then read as a range or as the end of a sentence.
/// Such a one is quoted, with its dots escaped: `n..max` prints as `"n\.\.max"`. No name has a `"` or a
/// `\`, so different names print differently.
pub fn name(name: &str) -> Cow<'_, str> {
    if name.contains("..") || name.ends_with('.') { quoted(name).into() } else { name.into() }
}

/// As [`name`], for what stands in a program's place: a theorem or a program variable. One that is
/// called `succ`, or like another word of programs, is quoted too.
pub fn program_name(text: &str) -> Cow<'_, str> {
    if PROGRAM_WORDS.contains(&text) { quoted(text).into() } else { name(text) }
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('.', "\\."))
}

/// Any term, on one line of ASCII. A function type reads `[a < I].(σ -o τ)`, and `⊑` reads `<:`.
///
/// A text of more than 64 KiB ends early, with `... [cut short]`. In a part that was taken from
/// under its binders, their variables read `?0`, `?1`, … from the innermost.
///
/// Its names are kept apart from the data that the term itself has. [`Notation`] keeps them apart
/// from all the data of a certificate.
pub fn print(kernel: &Kernel, term: Term) -> String {
    print_under(kernel, term, &[])
}

/// As [`print()`], for a part that was taken from under binders with these names, outermost first.
pub fn print_under(kernel: &Kernel, term: Term, binders: &[&str]) -> String {
    Notation::of_term(kernel, term).print_counting(kernel, term, binders).0
}

impl Notation {
    /// A term, as [`print()`] describes.
    pub fn print(&self, kernel: &Kernel, term: Term) -> String {
        self.print_counting(kernel, term, &[]).0
    }

    /// Also gives the number of parts entered, which may be far more than a text that is cut short
    /// shows.
    pub(crate) fn print_counting(
        &self,
        kernel: &Kernel,
        term: Term,
        binders: &[&str],
    ) -> (String, usize) {
        let outer = binders.iter().rev().map(|&name| name.to_owned()).enumerate().collect();
        let Printed { tokens, is_whole, looked_ahead } =
            self.tokens(kernel, term, outer, &mut |_, _| None, Extent::Bytes(MAX_BYTES));
        let (mut text, mut parts) = (String::new(), looked_ahead);
        for token in tokens {
            match token {
                Token::Text(_) if text.len() >= MAX_BYTES => return (text + CUT_MARK, parts),
                Token::Text(more) => text.push_str(&more),
                Token::Open => parts += 1,
                Token::Close => {}
            }
        }
        (if is_whole { text } else { text + CUT_MARK }, parts)
    }
}

/// The name of a variable, or nothing for any other term.
pub(crate) fn variable_name(kernel: &Kernel, variable: Term) -> &str {
    if let Op::Var(_, name) = kernel.op(variable) { name } else { "" }
}

/// The name that a binder's hint suggests, as a NAME of the certificate.
pub(crate) fn suggested_name(kernel: &Kernel, binder: Term) -> String {
    let hint = kernel.hint(binder).map_or("", |hint| variable_name(kernel, hint));
    match hint.trim_start_matches('#') {
        "" if kernel.sort(binder) == Sort::Program => "x".into(),
        "" => "a".into(),
        name => name.into(),
    }
}

fn is_numeral(kernel: &Kernel, index: Term, value: u8) -> bool {
    *kernel.op(index) == Op::Numeral(value.into())
}

/// `I`, if `I < J` abbreviates `left ≤ J`. For a numeral `I` it would abbreviate something else.
pub(crate) fn strictly_below(kernel: &Kernel, left: Term) -> Option<Term> {
    let (Op::Add, &[index, one]) = (kernel.op(left), kernel.parts(left)) else { return None };
    (is_numeral(kernel, one, 1) && !matches!(kernel.op(index), Op::Numeral(_))).then_some(index)
}
