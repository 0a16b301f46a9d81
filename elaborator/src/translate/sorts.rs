//! Infers the sorts of a source's index terms, and with them what each word for data means.
//!
//! To the kernel every index is a number. Sorts choose the size that `size(t)` stands for, say which
//! values to try in a search for a counterexample, and keep arithmetic away from the codes of data.
//! An index function has one sort for the whole source, and a sort that nothing fixes is `nat`.

use std::collections::BTreeMap;

use dlpcf_export::data::{Signature, Sort, Types};
use dlpcf_kernel::Role;
use rustc_hash::FxHashMap;

use super::unify::{Head, Slot, Slots};
use crate::error::{Error, ErrorKind, counted, quote, wrong_arity};
use crate::simple::Source;
use crate::sizes::{Size, parse_name};
use crate::syntax::{
    Builder, Callee, Claim, Comparison, Condition, Derivation, Index, IndexCase, IndexId, Relation,
    Returns, Span, Words, WrittenType,
};
use crate::workbench::{Constructors, Symbol};

/// What a node for data stands for.
pub(super) enum Operation {
    Size(Size, Sort),
    Access(Constructors, Role),
    /// A constructor, whose only field may be the tuple of the node's operands.
    Make(Constructors, usize, Option<Constructors>),
    /// For each constructor, the position of its case.
    Cases(Constructors, Vec<usize>),
}

/// A comparison of data with a constructor that has no field, which is a test of its tag.
pub(super) struct TagTest {
    pub constructors: Constructors,
    pub value: IndexId,
    pub position: usize,
}

#[derive(Default)]
pub(super) struct Sorting {
    pub operations: BTreeMap<IndexId, Operation>,
    /// By the left side of the comparison.
    pub tag_tests: FxHashMap<IndexId, TagTest>,
    /// Those of the variables of each lemma and each written step, by its place.
    pub variables: FxHashMap<Span, Vec<Sort>>,
}

/// A check that has to wait until all is known of a sort.
enum Deferred {
    Size(IndexId, Size, IndexId, Slot),
    /// A side of `<` or the like.
    Ordered(IndexId, Slot),
    /// The sides of `!=`, or of `=` in an `if`.
    Tested(Comparison, Slot),
    Variables(Span, Vec<Slot>),
}

struct Inference<'s> {
    source: &'s Source,
    types: &'s Types,
    words: Words<'s>,
    slots: Slots,
    /// The parameters of each index function, and then its result.
    functions: Vec<Vec<Slot>>,
    /// The variables around the node in hand, by their levels.
    scope: Vec<Slot>,
    deferred: Vec<Deferred>,
    sorting: Sorting,
}

type Checked = Result<(), Error>;

/// The recurrences must have their symbols by now, since their names come before those of data.
pub(super) fn infer(source: &Source) -> Result<Sorting, Error> {
    let (types, mut slots) = (source.data_types(), Slots::new());
    let mut unknowns = |count| Vec::from_iter((0..count).map(|_| slots.unknown()));
    let functions = source.functions().iter().map(|it| unknowns(it.params.len() + 1)).collect();
    let (words, scope, deferred, sorting) =
        (Words::new(types), Vec::new(), Vec::new(), Sorting::default());
    let mut inference =
        Inference { source, types, words, slots, functions, scope, deferred, sorting };
    for (function, slots) in source.functions().iter().zip(inference.functions.clone()) {
        inference.scope = slots[..function.params.len()].to_vec();
        inference.check(function.body, slots[function.params.len()])?;
    }
    source.claims().iter().try_for_each(|claim| inference.claim(claim))?;
    for lemma in source.lemmas() {
        inference.enter(lemma.span, Vec::new(), lemma.params.len());
        inference.conditions(&lemma.requires)?;
        inference.conditions(&lemma.shows)?;
        inference.any(&lemma.decreases)?;
    }
    source.all_derivations().iter().try_for_each(|it| inference.derivation(it))?;
    std::mem::take(&mut inference.deferred).into_iter().try_for_each(|it| inference.settle(it))?;
    Ok(inference.sorting)
}

impl Inference<'_> {
    fn refuse<T>(&self, span: Span, message: impl Into<String>) -> Result<T, Error> {
        Err(self.source.error(ErrorKind::Rejected, span, message))
    }

    /// Starts on the item at `place`, whose first variables are `known` and which has `count` in all.
    fn enter(&mut self, place: Span, known: Vec<Slot>, count: usize) {
        self.scope = known;
        self.scope.resize_with(count, || self.slots.unknown());
        self.deferred.push(Deferred::Variables(place, self.scope.clone()));
    }

    /// `sorts`, with one unknown for each parameter among them.
    fn instances<'a>(&mut self, sorts: impl IntoIterator<Item = &'a Sort>) -> Vec<Slot> {
        let mut parameters = FxHashMap::default();
        sorts.into_iter().map(|sort| self.slots.instance(sort, &mut parameters)).collect()
    }

    fn claim(&mut self, claim: &Claim) -> Checked {
        let signature = self.source.sorts(claim.def)?;
        let result = self.instances([&signature.result])[0];
        self.scope = self.instances(&signature.arguments);
        self.conditions(&claim.requires)?;
        match claim.returns {
            Some(Returns::Between(low, _)) if signature.result != Sort::Nat => {
                let message = format!(
                    "a range is for numbers, and the result has type `{}`; use `ensures`",
                    signature.result
                );
                return self.refuse(self.source.index_span(low), message);
            }
            Some(Returns::Between(low, high)) => self.numbers(&[low, high])?,
            Some(Returns::Exactly(only)) => self.check(only, result)?,
            None => {}
        }
        self.numbers(claim.costs.as_slice())?;
        self.any(&claim.decreases)?;
        self.scope.push(result);
        self.conditions(&claim.ensures)
    }

    /// Steps share only the variables of the heading. Those that the conclusion takes as the
    /// arguments of a definition have their sorts.
    fn derivation(&mut self, derivation: &Derivation) -> Checked {
        let heading = Vec::from_iter((0..derivation.params).map(|_| self.slots.unknown()));
        let signature = self.source.lookup(&derivation.name).ok();
        let mut signature = signature.and_then(|def| self.source.signature(def));
        for step in derivation.steps.iter().rev() {
            self.enter(step.span, heading.clone(), step.variables.len());
            match signature.take() {
                Some(signature) => self.conclusion(&step.ty, &signature)?,
                None => self.ty(&step.ty)?,
            }
            self.conditions(&step.constraints)?;
            step.context.iter().try_for_each(|(_, ty)| self.ty(ty))?;
            self.numbers(&[step.weight])?;
            step.substitution.iter().try_for_each(|&(.., value)| self.any(&[value]))?;
        }
        Ok(())
    }

    fn conclusion(&mut self, mut ty: &WrittenType, signature: &Signature) -> Checked {
        let depth = self.scope.len();
        for slot in self.instances(signature.sorts()) {
            let mut value = ty;
            if let WrittenType::Modal { count, arrow, .. } = ty {
                self.numbers(&[*count])?;
                self.scope.push(Slots::NAT);
                (value, ty) = (&arrow[0], &arrow[1]);
            }
            match *value {
                WrittenType::Nat(low, high) => {
                    [low, high].into_iter().try_for_each(|end| self.check(end, slot))?
                }
                WrittenType::Modal { .. } => self.ty(value)?,
            }
        }
        // A polymorphic definition may be used at a type that returns a function.
        self.ty(ty)?;
        self.scope.truncate(depth);
        Ok(())
    }

    fn ty(&mut self, ty: &WrittenType) -> Checked {
        match ty {
            WrittenType::Nat(low, high) => self.any(&[*low, *high]),
            WrittenType::Modal { count, arrow, .. } => {
                self.numbers(&[*count])?;
                self.under(&[Slots::NAT], |it| arrow.iter().try_for_each(|part| it.ty(part)))
            }
        }
    }

    fn under(&mut self, bound: &[Slot], check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        self.scope.extend(bound);
        check(self)?;
        self.scope.truncate(self.scope.len() - bound.len());
        Ok(())
    }

    fn conditions(&mut self, conditions: &[Condition]) -> Checked {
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

    fn numbers(&mut self, ids: &[IndexId]) -> Checked {
        ids.iter().try_for_each(|&id| self.check(id, Slots::NAT))
    }

    fn any(&mut self, ids: &[IndexId]) -> Checked {
        ids.iter().try_for_each(|&id| self.infer(id).map(drop))
    }

    fn infer(&mut self, id: IndexId) -> Result<Slot, Error> {
        let slot = self.slots.unknown();
        self.check(id, slot).map(|()| slot)
    }

    fn expect(&mut self, span: Span, found: Slot, wanted: Slot) -> Checked {
        if self.slots.unify(found, wanted) {
            return Ok(());
        }
        let [found, wanted] = [found, wanted].map(|slot| quote(&self.slots.shown(slot)));
        self.refuse(span, format!("this has type {found}, where {wanted} is needed"))
    }

    fn check(&mut self, id: IndexId, wanted: Slot) -> Checked {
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
        } else if name.contains('.') {
            // It may be a recurrence of a definition that is not certified this time.
            self.recurrence(id, name, args, wanted)
        } else {
            let message = format!("no `index` item defines {}", quote(name));
            self.refuse(self.source.index_span(id), message)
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

    /// A constructor with this many `operands`, of a value that has the sort `whole`: its sort, its
    /// position, and the sorts of the operands. They are the parts of its field, if that is a tuple.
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

    fn build(&mut self, id: IndexId, builder: &Builder, args: &[IndexId], wanted: Slot) -> Checked {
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

    fn cases(&mut self, id: IndexId, value: IndexId, cases: &[IndexCase], wanted: Slot) -> Checked {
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

    fn settled(&mut self, span: Span, slot: Slot) -> Result<Sort, Error> {
        let large = "a type here is too large, or would have to contain itself";
        self.slots.settled(slot).map_or_else(|| self.refuse(span, large), Ok)
    }

    /// Truth values count, since their codes are 0 and 1 and recurrences test them as such.
    fn is_scalar(&mut self, slot: Slot) -> bool {
        matches!(self.slots.head(slot), None | Some(Head::Nat | Head::Bool))
    }

    fn settle(&mut self, deferred: Deferred) -> Checked {
        match deferred {
            Deferred::Variables(place, slots) => {
                let sorts = slots.into_iter().map(|slot| self.settled(place, slot));
                let sorts = sorts.collect::<Result<_, _>>()?;
                self.sorting.variables.insert(place, sorts);
            }
            Deferred::Size(id, size, value, slot) => {
                let (span, name) =
                    (self.source.index_span(value), size.name(self.source.data_types()));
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
