//! Breaks a line to a width, at the places where its terms are loosest.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::Report;
use super::terms::start;
use super::words::{Line, Word, lemma_name};
use crate::notation::Token;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// If a part does not fit its line, it breaks before each of these.
const LEADING: [&str; 9] =
    [" + ", " - ", " <: ", " -o ", " then ", " else ", " | ", " && ", " || "];

/// It breaks at one of these only if the next part would not fit.
const FILLING: [&str; 7] = [", ", "; ", " :: ", " <= ", " < ", " = ", " != "];

impl Report<'_> {
    /// `line` in `width` columns, where its words allow that, with no line end after it.
    pub(super) fn wrap(&mut self, line: &Line, width: usize) -> String {
        let arena = Arena::new();
        let mut words = Vec::new();
        // A space before a term belongs to its group, so the term starts a new line if it is wide.
        let mut gap = None;
        for word in &line.0 {
            let before = gap.take();
            let text = match word {
                Word::Prose(text) | Word::Sign(text) | Word::Source(text) => text,
                Word::Start(term) => &start(self.notation, self.kernel, *term),
                Word::Lemma(id) => &lemma_name(self.kernel, *id),
                Word::Term(term) => {
                    let mut tokens = self.terms.tokens(self.kernel, *term).into_iter();
                    let term = part(&arena, &mut tokens, width / 2, false);
                    words.push(match before {
                        Some(indent) => (arena.line() + term).nest(indent).group(),
                        None => term,
                    });
                    continue;
                }
            };
            words.extend(before.map(|_| arena.softline()));
            gap = text.ends_with(' ').then_some(if text == " = " { 2 } else { 0 });
            words.push(match text.strip_suffix(' ').unwrap_or(text) {
                tight @ (" =" | " :") => arena.text(tight.to_owned()),
                text => filled(&arena, text),
            });
        }
        let document = arena.concat(words);
        let text = document.pretty(width).to_string();
        text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }
}

fn filled<'a>(arena: &'a Arena<'a>, text: &str) -> Doc<'a> {
    arena.intersperse(text.split(' ').map(|word| arena.text(word.to_owned())), arena.softline())
}

/// The tokens up to the end of a part. `room` is how much further its lines may be indented.
fn part<'a>(
    arena: &'a Arena<'a>,
    tokens: &mut std::vec::IntoIter<Token>,
    room: usize,
    in_brackets: bool,
) -> Doc<'a> {
    let (mut first, mut rest) = (None, Vec::new());
    // The cases of a `match` and the body of a `let` line up under the keyword, unless a bracket
    // in mid-line comes before it.
    let is_block = !in_brackets
        && matches!(tokens.as_slice(), [Token::Text(it), ..] if it == "match " || it.starts_with("let "));
    let (indent, inner) = if is_block || room < 2 { (0, room) } else { (2, room - 2) };
    let mut is_opening = false;
    while let Some(token) = tokens.next() {
        let in_brackets =
            std::mem::replace(&mut is_opening, matches!(&token, Token::Text(it) if it == "("));
        // The first part is not indented, so a long sum does not turn into a staircase.
        let is_first = first.is_none() && rest.is_empty();
        match token {
            Token::Close => break,
            Token::Open if is_first => first = Some(part(arena, tokens, room, false)),
            Token::Open => rest.push(part(arena, tokens, inner, in_brackets)),
            Token::Text(text)
                if FILLING.contains(&&*text) && matches!(tokens.as_slice(), [Token::Open, ..]) =>
            {
                tokens.next();
                let next = part(arena, tokens, inner, false);
                let next = (arena.line() + next).nest(if is_block && room >= 2 { 2 } else { 0 });
                rest.push(arena.text(text.trim_end().to_owned()) + next.group());
            }
            Token::Text(text) => rest.push(sign(arena, text)),
        }
    }
    let rest = arena.concat(rest).nest(indent);
    (first.unwrap_or_else(|| arena.nil()) + rest).group()
}

fn sign<'a>(arena: &'a Arena<'a>, text: String) -> Doc<'a> {
    match text.as_str() {
        leading if LEADING.contains(&leading) => arena.line() + leading[1..].to_owned(),
        " " => arena.line(),
        " with " => arena.text(" with") + arena.line() + arena.text("| ").flat_alt(arena.nil()),
        " in " => arena.text(" in") + arena.line(),
        arrow if arrow.ends_with(" -> ") => arena.text(text.trim_end().to_owned()) + arena.line(),
        "*" | "/" | "%" => arena.softline_() + text,
        "].(" => arena.text(text) + arena.softline_(),
        _ => filled(arena, &text),
    }
}
