//! The sorts of constructors and of `match`.

use dlpcf_export::data::Sort;
use rustc_hash::FxHashMap;

use super::unify::{Head, Slot};
use super::{Checked, Inference, Operation};
use crate::error::{Error, counted, quote};
use crate::syntax::{Builder, IndexCase, IndexId, Span};
use crate::workbench::Constructors;

impl Inference<'_> {
    /// A constructor with this many `operands`, of a value that has the sort `whole`: its sort, its
    /// position, and the sorts of its fields.
    fn constructor(
        &mut self,
        (builder, span): (&Builder, Span),
        operands: Option<usize>,
        whole: Slot,
    ) -> Result<(Sort, usize, Vec<Slot>), Error> {
        let wanted = match self.slots.head(whole) {
            Some(Head::Named(name)) => Some(name.as_str()),
            _ => None,
        };
        let name = if let Builder::Named(name) = builder { quote(name) } else { String::new() };
        let Some((sort, at)) = self.words.constructor(builder, operands.unwrap_or(0), wanted)
        else {
            return self.refuse(span, format!("unknown index variable or constructor {name}"));
        };
        let fields = self.types.constructors(&sort).swap_remove(at);
        let mut slots = self.instances([&sort].into_iter().chain(&fields));
        self.expect(span, slots.remove(0), whole)?;
        match operands {
            Some(given) if given != fields.len() => {
                let (has, given) = (counted(fields.len(), "field"), counted(given, "operand"));
                self.refuse(span, format!("{name} has {has}, and is given {given}"))
            }
            _ => Ok((sort, at, slots)),
        }
    }

    pub(super) fn build(
        &mut self,
        id: IndexId,
        builder: &Builder,
        args: &[IndexId],
        wanted: Slot,
    ) -> Checked {
        let place = (builder, self.source.index_span(id));
        // `Some (a, b)` reads as two operands, and has one field.
        let takes_tuple = args.len() > 1
            && matches!(builder, Builder::Named(_))
            && self.constructor(place, None, wanted)?.2.len() == 1;
        let given = if takes_tuple { 1 } else { args.len() };
        let (sort, at, mut slots) = self.constructor(place, Some(given), wanted)?;
        let mut tuple = None;
        if takes_tuple {
            let (sort, _, parts) =
                self.constructor((&Builder::Tuple, place.1), Some(args.len()), slots[0])?;
            (tuple, slots) = (Some(Constructors::of(&sort, self.types)), parts);
        }
        let operation = Operation::Make(Constructors::of(&sort, self.types), at, tuple);
        self.sorting.operations.insert(id, operation);
        args.iter().zip(slots).try_for_each(|(&arg, slot)| self.check(arg, slot))
    }

    pub(super) fn cases(
        &mut self,
        id: IndexId,
        value: IndexId,
        cases: &[IndexCase],
        wanted: Slot,
    ) -> Checked {
        let (whole, mut matched) = (self.infer(value)?, None);
        let (mut chosen, mut otherwise) = (FxHashMap::default(), None);
        for (position, IndexCase { patterns, body }) in cases.iter().enumerate() {
            let mut bound = Vec::new();
            for pattern in patterns {
                let Some(builder) = &pattern.builder else {
                    otherwise.get_or_insert(position);
                    continue;
                };
                let (sort, at, fields) =
                    self.constructor((builder, pattern.span), pattern.fields, whole)?;
                if otherwise.is_none() {
                    chosen.entry(at).or_insert(position);
                }
                matched = Some(sort);
                if pattern.fields.is_some() && patterns.len() == 1 {
                    bound = fields;
                }
            }
            self.under(&bound, |it| it.check(*body, wanted))?;
        }
        let span = self.source.index_span(id);
        let Some(sort) = matched else {
            return self.refuse(span, "this `match` has no case with a constructor");
        };
        let constructors = Constructors::of(&sort, self.types);
        let case = |at| chosen.get(&at).copied().or(otherwise).ok_or(at);
        match (0..constructors.count()).map(case).collect() {
            Ok(cases) => {
                self.sorting.operations.insert(id, Operation::Cases(constructors, cases));
                Ok(())
            }
            Err(at) => self
                .refuse(span, format!("this `match` has no case for `{}`", constructors.name(at))),
        }
    }
}
