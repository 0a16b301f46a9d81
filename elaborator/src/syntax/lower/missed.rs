//! Shows the values that no case matches, as a pattern.

use std::collections::HashMap;

use dlpcf_export::data::list_type;
use num_bigint::BigUint;

use super::paths::{Path, Paths, Shape, Step};

/// Roughly how many characters of an example a message shows.
const SHOWN: usize = 200;

/// What a test finds at a path.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Number(BigUint),
    /// By its position.
    Constructor(usize),
}

/// The pattern of the values for which the tests have these outcomes, cut short if it is long.
pub(super) fn example(paths: &Paths, outcomes: &HashMap<Path, Outcome>) -> String {
    let mut writer = Writer { paths, outcomes, text: String::new() };
    if writer.pattern(Some(Path::SUBJECT), Place::Alone).is_none() {
        writer.text.truncate(SHOWN);
        writer.text.push_str("...");
    }
    writer.text
}

/// Where a pattern stands, from the place that needs the fewest brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Alone,
    BeforeCons,
    Field,
}

struct Writer<'w> {
    paths: &'w Paths,
    outcomes: &'w HashMap<Path, Outcome>,
    text: String,
}

impl Writer<'_> {
    /// Gives `None` once the text is too long. A path is `None` if no pattern looks there.
    fn pattern(&mut self, path: Option<Path>, place: Place) -> Option<()> {
        let Some((path, shape)) = path.and_then(|it| Some((it, self.paths.shape(it)?))) else {
            return self.write("_");
        };
        match (shape, self.outcomes.get(&path)) {
            (_, Some(Outcome::Number(value))) => self.write(&value.to_string()),
            (Shape::Tuple(parts), _) => self.fields(path, 0, *parts),
            (Shape::Data(coding), Some(_)) if *coding == list_type() => self.list(path, place),
            (Shape::Data(coding), Some(&Outcome::Constructor(position))) => {
                self.constructor(path, position, &coding.constructors()[position], place)
            }
            (Shape::Data(coding), None) if let [only] = coding.constructors() => {
                self.constructor(path, 0, only, place)
            }
            _ => self.write("_"),
        }
    }

    fn constructor(
        &mut self,
        path: Path,
        position: usize,
        (name, fields): &(String, usize),
        place: Place,
    ) -> Option<()> {
        if *fields == 0 {
            return self.write(name);
        }
        self.bracketed(place == Place::Field, |writer| {
            writer.write(&format!("{name} "))?;
            match fields {
                1 => writer.pattern(writer.field(path, position, 0), Place::Field),
                _ => writer.fields(path, position, *fields),
            }
        })
    }

    fn fields(&mut self, path: Path, constructor: usize, count: usize) -> Option<()> {
        let fields: Vec<_> = (0..count).map(|field| self.field(path, constructor, field)).collect();
        self.bracketed(true, |writer| writer.separated(&fields, ", ", Place::Alone))
    }

    /// `[a; b]` if the list is known to end, and `a :: b :: _` if not.
    fn list(&mut self, path: Path, place: Place) -> Option<()> {
        let (mut elements, mut rest) = (Vec::new(), Some(path));
        while let Some((cell, outcome)) = rest.and_then(|it| Some((it, self.outcomes.get(&it)?))) {
            if *outcome == Outcome::Constructor(0) {
                self.write("[")?;
                self.separated(&elements, "; ", Place::Alone)?;
                return self.write("]");
            }
            elements.push(self.field(cell, 1, 0));
            rest = self.field(cell, 1, 1);
        }
        elements.push(None);
        let in_brackets = place >= Place::BeforeCons;
        self.bracketed(in_brackets, |writer| writer.separated(&elements, " :: ", Place::BeforeCons))
    }

    fn field(&self, parent: Path, constructor: usize, field: usize) -> Option<Path> {
        self.paths.find(Step { parent, constructor, field })
    }

    fn separated(&mut self, paths: &[Option<Path>], separator: &str, place: Place) -> Option<()> {
        paths.iter().enumerate().try_for_each(|(position, &path)| {
            self.write(if position == 0 { "" } else { separator })?;
            self.pattern(path, place)
        })
    }

    fn bracketed(
        &mut self,
        needed: bool,
        inside: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.write(if needed { "(" } else { "" })?;
        inside(self)?;
        self.write(if needed { ")" } else { "" })
    }

    /// Something is written within every two levels, so this bounds the recursion too.
    fn write(&mut self, text: &str) -> Option<()> {
        self.text.push_str(text);
        (self.text.len() <= SHOWN).then_some(())
    }
}
