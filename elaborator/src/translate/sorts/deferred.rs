//! The checks that come once all the items have been seen, since a later one may fix a sort.

use dlpcf_export::data::Sort;

use super::unify::{Head, Slot, Slots};
use super::{Checked, Inference, Operation, TagTest};
use crate::error::Error;
use crate::sizes::Size;
use crate::syntax::{Comparison, IndexId, Span};

/// A check that has to wait until all is known of a sort.
pub(super) enum Deferred {
    Size(IndexId, Size, IndexId, Slot),
    /// A side of `<` or the like.
    Ordered(IndexId, Slot),
    /// The sides of `!=`, or of `=` in an `if`.
    Tested(Comparison, Slot),
    Variables(Span, Vec<Slot>),
}

impl Inference<'_> {
    fn settled(&mut self, span: Span, slot: Slot) -> Result<Sort, Error> {
        let large = "a type here is too large, or would have to contain itself";
        self.slots.settled(slot).map_or_else(|| self.refuse(span, large), Ok)
    }

    /// Truth values count, since their codes are 0 and 1 and recurrences test them as such.
    fn is_scalar(&mut self, slot: Slot) -> bool {
        matches!(self.slots.head(slot), None | Some(Head::Nat | Head::Bool))
    }

    pub(super) fn settle(&mut self, deferred: Deferred) -> Checked {
        match deferred {
            Deferred::Variables(place, slots) => {
                let sorts = slots.into_iter().map(|slot| self.settled(place, slot));
                let sorts = sorts.collect::<Result<_, _>>()?;
                self.sorting.variables.insert(place, sorts);
            }
            Deferred::Size(id, size, value, slot) => {
                let (span, name) = (self.source.index_span(value), size.name(self.types));
                if self.slots.head(slot).is_none() {
                    let advice = format!("name the size by its type, as in `list.{name}`");
                    return self.refuse(span, format!("nothing gives this a type; {advice}"));
                }
                let sort = self.settled(span, slot)?;
                if let Err(cause) = size.check(&sort, self.types) {
                    return self.refuse(span, format!("`{name}` {cause}"));
                }
                self.sorting.operations.insert(id, Operation::Size(size, sort));
            }
            Deferred::Ordered(_, slot) | Deferred::Tested(_, slot) if self.is_scalar(slot) => {}
            Deferred::Ordered(side, slot) => {
                self.expect(self.source.index_span(side), slot, Slots::NAT)?
            }
            Deferred::Tested(Comparison { left, right, span, .. }, _) => {
                let against = |(constant, value)| match self.sorting.operations.get(&constant)? {
                    Operation::Make(constructors, position, _)
                        if constructors.arity(*position) == 0 =>
                    {
                        let constructors = constructors.clone();
                        Some(TagTest { constructors, value, position: *position })
                    }
                    _ => None,
                };
                let Some(test) = [(right, left), (left, right)].into_iter().find_map(against)
                else {
                    let message = "`!=` and the test of an `if` compare data only with a \
                        constructor that has no field, such as `[]`; use `match`";
                    return self.refuse(span, message);
                };
                self.sorting.tag_tests.insert(left, test);
            }
        }
        Ok(())
    }
}
