//! The sorts of a value's fields, for those who walk down a value.
//!
//! Putting sorts for parameters at each level would cost the size of the sort every time, and
//! under a type like `'a t = .. of ('a * 'a) t` that doubles with each level. So a sort is kept
//! with the place where the sorts of its parameters are, as a closure is.

use super::{Sort, Types};

/// A sort that is not a parameter, and the position in an [`Unfolder`] of its parameters' sorts.
#[derive(Clone, Copy)]
pub(super) struct Closure<'t> {
    pub sort: &'t Sort,
    parameters: usize,
}

pub(super) struct Unfolder<'t> {
    types: &'t Types,
    arguments: Vec<Closure<'t>>,
}

impl<'t> Unfolder<'t> {
    /// Starts from a sort of a signature.
    pub fn new(sort: &'t Sort, types: &'t Types) -> Result<(Unfolder<'t>, Closure<'t>), String> {
        types.check(sort)?;
        Ok((Unfolder { types, arguments: Vec::new() }, Closure { sort, parameters: 0 }))
    }

    fn close(&self, sorts: &'t [Sort], parameters: usize) -> Vec<Closure<'t>> {
        let close = |sort: &'t Sort| match sort {
            Sort::Parameter(position) => self.arguments[parameters + position],
            _ => Closure { sort, parameters },
        };
        sorts.iter().map(close).collect()
    }

    /// The fields of the constructor at this position, or the parts of a tuple.
    pub fn fields(&mut self, of: Closure<'t>, constructor: usize) -> Vec<Closure<'t>> {
        let mut parts = self.close(of.sort.parts(), of.parameters);
        match of.sort {
            Sort::List(_) if constructor == 0 => parts.clear(),
            Sort::List(_) => parts.push(of),
            Sort::Named(name, _) if let Some(declaration) = self.types.declaration(name) => {
                let parameters = self.arguments.len();
                self.arguments.append(&mut parts);
                parts = self.close(&declaration.constructors[constructor].1, parameters);
            }
            _ => {}
        }
        parts
    }

    /// The sort in full, for a message. What lies past the first `room` parts is left out.
    pub fn spell(&self, of: Closure<'t>, room: &mut usize) -> Sort {
        let Some(left) = room.checked_sub(1) else { return Sort::Named("..".into(), Vec::new()) };
        *room = left;
        let parts = self.close(of.sort.parts(), of.parameters);
        let mut parts: Vec<Sort> = parts.into_iter().map(|part| self.spell(part, room)).collect();
        match of.sort {
            Sort::List(_) => Sort::List(Box::new(parts.remove(0))),
            Sort::Tuple(_) => Sort::Tuple(parts),
            Sort::Named(name, _) => Sort::Named(name.clone(), parts),
            Sort::Nat | Sort::Bool | Sort::Parameter(_) => of.sort.clone(),
        }
    }
}
