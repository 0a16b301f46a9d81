//! Text and formulas as LaTeX. Only characters that are known to be harmless pass as they are.

use crate::notation::Token;

/// A line may break after this many characters of one name or numeral.
const CHUNK: usize = 32;

const KEYWORDS: [&str; 15] = [
    "Nat", "defined", "else", "fix", "forest", "if", "ifz", "log2", "max", "min", "pred", "succ",
    "sum", "then", "fun",
];

/// Each sign with its LaTeX and its width. A longer one comes before one that it starts with.
const SIGNS: [(&str, &str, f64); 32] = [
    ("...", "\\ldots ", 1.4),
    ("].(", "]{\\cdot}\\allowbreak(", 1.0),
    (" <= ", "\\le ", 1.4),
    (" != ", "\\ne ", 1.4),
    (" <: ", "\\sqsubseteq ", 1.4),
    (" -o ", "\\multimap ", 1.7),
    (" -> ", ".\\,\\allowbreak ", 0.5),
    (" >= ", "\\ge ", 1.4),
    (" <> ", "\\ne ", 1.4),
    (" :: ", "\\mathbin{::}", 1.1),
    (" && ", "\\wedge ", 1.2),
    (" || ", "\\vee ", 1.2),
    (" | ", "\\mid ", 0.9),
    (" * ", "\\cdot ", 0.8),
    (" / ", "/\\allowbreak ", 0.5),
    (" % ", "\\bmod ", 2.6),
    (" > ", ">", 1.4),
    (" < ", "<", 1.4),
    (" = ", "=", 1.4),
    (" + ", "+", 1.3),
    (" - ", "-", 1.3),
    (" : ", ":", 0.9),
    (", ", ",\\allowbreak ", 0.5),
    ("; ", ";\\,\\allowbreak ", 0.7),
    (" ", "\\ \\allowbreak ", 0.4),
    ("*", "\\cdot ", 0.8),
    ("/", "/\\allowbreak ", 0.5),
    ("%", "\\bmod ", 2.6),
    ("(", "(", 0.4),
    (")", ")", 0.4),
    ("[", "[", 0.3),
    ("]", "]", 0.3),
];

/// LaTeX for math mode, with an estimate of its width in ems that errs on the wide side.
#[derive(Clone, Default)]
pub(super) struct Math {
    pub text: String,
    pub width: f64,
}

impl Math {
    pub(super) fn raw(mut self, text: &str, width: f64) -> Math {
        self.text.push_str(text);
        self.width += width;
        self
    }

    pub(super) fn then(self, more: &Math) -> Math {
        self.raw(&more.text, more.width)
    }

    /// Appends text in the notation of terms.
    pub(super) fn notation(mut self, mut text: &str) -> Math {
        while let Some(first) = text.chars().next() {
            let is_part = |c: char| c.is_ascii_alphanumeric() || "_'.".contains(c);
            let length =
                1 + text[first.len_utf8()..].find(|c| !is_part(c)).unwrap_or(text.len() - 1);
            (self, text) = match SIGNS.iter().find(|(sign, ..)| text.starts_with(sign)) {
                Some(&(sign, latex, width)) => (self.raw(latex, width), &text[sign.len()..]),
                None if text.starts_with("fun ") => (self.raw("\\lambda ", 0.6), &text[4..]),
                None if first == '$' && length > 2 => {
                    let (letter, number) = text[1..length].split_at(1);
                    let latex = format!("\\mathbf{{{letter}}}_{{{number}}}");
                    (self.raw(&latex, 0.5 + width(number)), &text[length..])
                }
                // A quoted name is set as text, so that no part of it is taken for a sign.
                None if first == '"' => {
                    let end = text[1..].find('"').map_or(text.len(), |end| end + 2);
                    let latex = format!("\\mbox{{{}}}", prose(&text[..end]));
                    (self.raw(&latex, width(&text[..end])), &text[end..])
                }
                None if is_part(first) => (self.word(&text[..length]), &text[length..]),
                None => {
                    let latex = format!("\\mbox{{{}}}", prose(&first.to_string()));
                    (self.raw(&latex, 1.0), &text[first.len_utf8()..])
                }
            };
        }
        self
    }

    fn word(mut self, word: &str) -> Math {
        let font = match word.as_bytes() {
            [b'0'..=b'9', ..] | [b'a'..=b'z' | b'A'..=b'Z'] => "",
            _ if KEYWORDS.contains(&word) => "\\Key",
            _ => "\\Name",
        };
        let chunks = word.as_bytes().chunks(CHUNK).map(|chunk| {
            let chunk = String::from_utf8_lossy(chunk).replace('_', "\\_");
            if font.is_empty() { chunk } else { format!("{font}{{{chunk}}}") }
        });
        self.text += &Vec::from_iter(chunks).join("\\allowbreak\n");
        self.raw("", width(word))
    }

    /// Appends the tokens up to the end of a part.
    pub(super) fn tokens(mut self, tokens: &mut std::vec::IntoIter<Token>) -> Math {
        let is_lambda =
            matches!(tokens.as_slice(), [Token::Text(it), ..] if it.starts_with("fun "));
        while let Some(token) = tokens.next() {
            self = match token {
                Token::Close => break,
                Token::Open => self.tokens(tokens),
                Token::Text(text) if text == "^" => {
                    let exponent = Math::default().tokens(tokens);
                    return self.raw(&format!("{{}}^{{{}}}", exponent.text), 0.8 * exponent.width);
                }
                Token::Text(text) if text == " -> " && !is_lambda => self.raw("\\to ", 1.6),
                // These are words only where a space comes with them: a name has none.
                Token::Text(text) => match text.trim_start().split_once(' ') {
                    Some((word @ ("match" | "with" | "let" | "in" | "not"), rest)) => {
                        let before = if text.starts_with(' ') { " " } else { "" };
                        let key = format!("\\Key{{{word}}}");
                        self.notation(before).raw(&key, width(word)).notation(" ").notation(rest)
                    }
                    _ => self.notation(&text),
                },
            };
        }
        self
    }
}

fn width(word: &str) -> f64 {
    let of = |c| match c {
        'm' | 'w' | 'A'..='Z' => 0.88,
        'i' | 'j' | 'l' | 't' | '.' | '\'' => 0.38,
        _ => 0.55,
    };
    word.chars().map(of).sum()
}

/// Text of a source, for text mode.
pub(super) fn source(text: &str) -> String {
    format!("\\texttt{{{}}}", prose(text))
}

/// Any text, for text mode. What the default fonts lack is spelled as `\u{..}`.
pub(super) fn prose(text: &str) -> String {
    let mut latex = String::new();
    let mut unbroken = 0;
    for c in text.chars() {
        unbroken = if c == ' ' { 0 } else { unbroken + 1 };
        if unbroken > 0 && unbroken % (2 * CHUNK + 1) == 0 {
            latex += "\\allowbreak\n";
        }
        match c {
            _ if c.is_ascii_alphanumeric() || " .,:;()[]/+=*@".contains(c) => latex.push(c),
            '-' => latex += "-{}",
            _ if c.is_ascii_graphic() => {
                latex += &format!("\\texttt{{\\symbol{{{}}}}}", u32::from(c))
            }
            _ => latex += &prose(&c.escape_unicode().to_string()),
        }
    }
    latex
}
