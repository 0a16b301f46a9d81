//! Infers the sorts of a source's index terms, and with them what each word for data means.
//!
//! To the kernel every index is a number. Sorts choose the size that `size(t)` stands for, say which
//! values to try in a search for a counterexample, and keep arithmetic away from the codes of data.
//! An index function has one sort for the whole source, and a sort that nothing fixes is `nat`.

mod data;
mod deferred;
mod terms;
mod unify;

use std::collections::BTreeMap;

use dlpcf_export::data::{Signature, Sort, Types};
use dlpcf_kernel::Role;
use rustc_hash::FxHashMap;

use self::deferred::Deferred;
use self::unify::{Slot, Slots};
use crate::error::{Error, ErrorKind};
use crate::simple::Source;
use crate::sizes::Size;
use crate::syntax::{Claim, Derivation, IndexId, Returns, Span, Words, WrittenType};
use crate::workbench::Constructors;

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
}
