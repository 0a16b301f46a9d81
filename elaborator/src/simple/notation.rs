//! Prints types as a source writes them.

use super::types::Head;

/// Roughly how many characters of a type a message shows.
const SHOWN: usize = 200;

/// The top of a type in any representation.
pub(super) enum Shape<T> {
    Word(&'static str),
    Variable(usize),
    Arrow(T, T),
    Data(Head, Vec<T>),
}

/// Prints a type, cut short if it is long.
pub(super) fn show<T: Copy>(ty: T, shape: &mut impl FnMut(T) -> Shape<T>) -> String {
    let mut writer = Writer { shape, text: String::new(), nodes: 0 };
    if writer.write(ty, Place::Alone).is_none() {
        writer.text.push_str("...");
    }
    writer.text
}

/// Where a type stands, from the place that needs the fewest brackets.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    BeforeArrow,
    /// In a tuple, or before the name of a type.
    Operand,
}

struct Writer<'w, T> {
    shape: &'w mut dyn FnMut(T) -> Shape<T>,
    text: String,
    /// Bounds the recursion, which in `nat list list` goes down before it writes anything.
    nodes: usize,
}

impl<T: Copy> Writer<'_, T> {
    /// Gives `None` once the text is too long.
    fn write(&mut self, ty: T, place: Place) -> Option<()> {
        self.nodes += 1;
        if self.text.len().max(self.nodes) > SHOWN {
            return None;
        }
        match (self.shape)(ty) {
            Shape::Word(word) => self.text.push_str(word),
            Shape::Variable(number) => match (b'a'..=b'z').nth(number) {
                Some(letter) => self.text.extend(['\'', char::from(letter)]),
                None => self.text.push_str(&format!("'t{number}")),
            },
            Shape::Arrow(from, to) => {
                self.text.extend((place != Place::Alone).then_some('('));
                self.write(from, Place::BeforeArrow)?;
                self.text.push_str(" -> ");
                self.write(to, Place::Alone)?;
                self.text.extend((place != Place::Alone).then_some(')'));
            }
            Shape::Data(Head::Tuple, parts) => {
                self.separated(&parts, " * ", Place::Operand, place == Place::Operand)?;
            }
            Shape::Data(Head::Named(coding), arguments) => {
                let several = arguments.len() > 1;
                let inner = if several { Place::Alone } else { Place::Operand };
                self.separated(&arguments, ", ", inner, several)?;
                self.text.extend((!arguments.is_empty()).then_some(' '));
                self.text.extend(coding.name().chars().take(SHOWN));
            }
        }
        (self.text.len() <= 2 * SHOWN).then_some(())
    }

    fn separated(
        &mut self,
        parts: &[T],
        separator: &str,
        place: Place,
        in_brackets: bool,
    ) -> Option<()> {
        self.text.extend(in_brackets.then_some('('));
        for (position, &part) in parts.iter().enumerate() {
            self.text.push_str(if position == 0 { "" } else { separator });
            self.write(part, place)?;
        }
        self.text.extend(in_brackets.then_some(')'));
        Some(())
    }
}
