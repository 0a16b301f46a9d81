//! The sorts of conditions, arithmetic and calls.

use dlpcf_export::data::Sort;
use dlpcf_kernel::Role;

use super::deferred::Deferred;
use super::unify::{Slot, Slots};
use super::{Checked, Inference, Operation};
use crate::error::{Error, quote, wrong_arity};
use crate::sizes::{Size, parse_name};
use crate::syntax::{Builder, Callee, Comparison, Condition, Index, IndexId, Relation, Span};
use crate::workbench::{Constructors, Symbol};

impl Inference<'_> {
    pub(super) fn under(
        &mut self,
        bound: &[Slot],
        check: impl FnOnce(&mut Self) -> Checked,
    ) -> Checked {
        self.scope.extend(bound);
        check(self)?;
        self.scope.truncate(self.scope.len() - bound.len());
        Ok(())
    }

    pub(super) fn conditions(&mut self, conditions: &[Condition]) -> Checked {
        conditions.iter().try_for_each(|condition| match *condition {
            Condition::Defined(id) => self.any(&[id]),
            Condition::Compare(it) if it.relation == Relation::Eq => self.alike(it).map(drop),
            Condition::Compare(it) => self.test(it),
        })
    }

    fn alike(&mut self, Comparison { left, right, .. }: Comparison) -> Result<Slot, Error> {
        let slot = self.infer(left)?;
        self.check(right, slot).map(|()| slot)
    }

    fn test(&mut self, comparison: Comparison) -> Checked {
        if let Relation::Eq | Relation::Ne = comparison.relation {
            let slot = self.alike(comparison)?;
            self.deferred.push(Deferred::Tested(comparison, slot));
            return Ok(());
        }
        for side in [comparison.left, comparison.right] {
            let slot = self.infer(side)?;
            self.deferred.push(Deferred::Ordered(side, slot));
        }
        Ok(())
    }

    pub(super) fn numbers(&mut self, ids: &[IndexId]) -> Checked {
        ids.iter().try_for_each(|&id| self.check(id, Slots::NAT))
    }

    pub(super) fn any(&mut self, ids: &[IndexId]) -> Checked {
        ids.iter().try_for_each(|&id| self.infer(id).map(drop))
    }

    pub(super) fn infer(&mut self, id: IndexId) -> Result<Slot, Error> {
        let slot = self.slots.unknown();
        self.check(id, slot).map(|()| slot)
    }

    pub(super) fn expect(&mut self, span: Span, found: Slot, wanted: Slot) -> Checked {
        if self.slots.unify(found, wanted) {
            return Ok(());
        }
        let [found, wanted] = [found, wanted].map(|slot| quote(&self.slots.shown(slot)));
        self.refuse(span, format!("this has type {found}, where {wanted} is needed"))
    }

    pub(super) fn check(&mut self, id: IndexId, wanted: Slot) -> Checked {
        let (source, span) = (self.source, self.source.index_span(id));
        match source.index(id) {
            Index::Var(level) => return self.expect(span, self.scope[*level], wanted),
            Index::If(tests, yes, no) => {
                tests.iter().try_for_each(|&test| self.test(test))?;
                return [yes, no].into_iter().try_for_each(|&arm| self.check(arm, wanted));
            }
            Index::Match(value, cases) => return self.cases(id, *value, cases, wanted),
            Index::Build(builder, args) => return self.build(id, builder, args, wanted),
            Index::Call(Callee::Inferred(name), args) => return self.call(id, name, args, wanted),
            Index::Call(Callee::Defined(function), args) => {
                return self.apply(id, args, &self.functions[function.position()].clone(), wanted);
            }
            Index::Nat(_) => {}
            Index::Binary(_, left, right) => self.numbers(&[*left, *right])?,
            Index::Call(Callee::Min | Callee::Max | Callee::Log2, args) => self.numbers(args)?,
            Index::Sum { bound, body, .. } => {
                self.numbers(&[*bound])?;
                self.under(&[Slots::NAT], |it| it.numbers(&[*body]))?;
            }
            Index::Forest { start, trees, children, .. } => {
                self.numbers(&[*start, *trees])?;
                self.under(&[Slots::NAT], |it| it.numbers(&[*children]))?;
            }
        }
        self.expect(span, Slots::NAT, wanted)
    }

    /// `slots` has one for each argument, and then that of the result.
    fn apply(&mut self, id: IndexId, args: &[IndexId], slots: &[Slot], wanted: Slot) -> Checked {
        args.iter().zip(slots).try_for_each(|(&arg, &slot)| self.check(arg, slot))?;
        self.expect(self.source.index_span(id), slots[args.len()], wanted)
    }

    /// A call of anything but an index function.
    fn call(&mut self, id: IndexId, name: &str, args: &[IndexId], wanted: Slot) -> Checked {
        if Symbol::named(name).is_some() {
            return self.recurrence(id, name, args, wanted);
        }
        let (size, access) = (parse_name(name, self.types), self.words.access(name));
        if (size.is_some() || access.is_some()) && args.len() != 1 {
            return self.refuse(self.source.index_span(id), wrong_arity(name, 1, args.len()));
        }
        let builder = Builder::Named(name.into());
        if let Some((size, sort)) = size {
            let value = match sort {
                Some(sort) => self.instances([&sort])[0],
                None => self.slots.unknown(),
            };
            self.apply(id, args, &[value, Slots::NAT], wanted)?;
            if size == Size::Length {
                // If it is no list, the check of the size says so.
                let list = self.instances([&Sort::List(Box::new(Sort::Parameter(0)))])[0];
                self.slots.unify(value, list);
            }
            self.deferred.push(Deferred::Size(id, size, args[0], value));
            Ok(())
        } else if let Some((sort, role)) = access {
            let part = match role {
                Role::Field(at, field) => self.types.constructors(&sort)[at].swap_remove(field),
                Role::Make(_) | Role::Tag => Sort::Nat,
            };
            let operation = Operation::Access(Constructors::of(&sort, self.types), role);
            self.sorting.operations.insert(id, operation);
            let slots = self.instances([&sort, &part]);
            self.apply(id, args, &slots, wanted)
        } else if self.words.constructor(&builder, 0, None).is_some() {
            self.build(id, &builder, args, wanted)
        } else {
            // It may be a recurrence of a definition that is not certified this time.
            self.recurrence(id, name, args, wanted)
        }
    }

    /// Only the recurrences of a whole definition have known sorts.
    fn recurrence(&mut self, id: IndexId, name: &str, args: &[IndexId], wanted: Slot) -> Checked {
        let (routine, part) = name.rsplit_once('.').unwrap_or_default();
        let scheme = self.source.lookup(routine).ok().and_then(|def| self.source.scheme(def));
        let mut slots = match scheme.filter(|scheme| scheme.arguments.len() == args.len()) {
            Some(scheme) => self.instances(scheme.sorts()),
            None => (0..=args.len()).map(|_| self.slots.unknown()).collect(),
        };
        match part {
            "result" => {}
            "cost" => slots[args.len()] = Slots::NAT,
            _ => slots[args.len()] = self.slots.unknown(),
        }
        self.apply(id, args, &slots, wanted)
    }
}
