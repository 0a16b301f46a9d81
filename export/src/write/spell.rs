//! Spells terms as forms, with the abbreviations of the grammar (spec, section 7.2).
//!
//! A binder is opened at a named variable, so that every part is a whole term of the kernel. A part
//! under a binder is then the same term as its opened form elsewhere, and one label serves both.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use dlpcf_kernel::{DataType, Kernel, Op, Sort, Symbol, Term};

use super::draft::Draft;
use super::{MAX_NESTING, too_deep, unknown_form};
use crate::form::{data_words, keyword, type_word};
use crate::notation::{strictly_below, suggested_name};
use crate::{Error, ErrorKind};

pub(super) struct Speller<'k> {
    pub kernel: &'k mut Kernel,
    /// For each binder, its variable and then its parts at that variable.
    opened: HashMap<Term, Vec<Term>>,
    /// The symbols that are written with the name of another.
    namesakes: HashMap<Symbol, Symbol>,
    /// The types of the constructors, fields and tags that have been spelled.
    pub data_types: HashSet<Arc<DataType>>,
    /// Whether a pair, a part of one or an operator of programs has been spelled.
    has_operator: bool,
}

/// A term's form, one level deep.
enum Split {
    Atom(String),
    /// The words that start a list, and the terms that follow them.
    List(Vec<Draft>, Vec<Term>),
}

/// What is left to spend on one term.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub nodes: usize,
    pub nesting: usize,
}

impl Allowance {
    pub(super) const ANY: Allowance = Allowance { nodes: usize::MAX, nesting: MAX_NESTING };

    fn spend_node(&mut self) -> Result<(), Error> {
        let too_large =
            || Error::new(ErrorKind::Limit, "a recursive equation is too large to write");
        self.nodes = self.nodes.checked_sub(1).ok_or_else(too_large)?;
        Ok(())
    }
}

impl<'k> Speller<'k> {
    pub(super) fn new(kernel: &'k mut Kernel) -> Speller<'k> {
        let (opened, namesakes, data_types) = Default::default();
        Speller { kernel, opened, namesakes, data_types, has_operator: false }
    }

    /// Whether version 1 has every term that has been spelled.
    pub(super) fn fits_version_one(&self) -> bool {
        !self.has_operator && self.data_types.is_empty()
    }

    pub(super) fn exchange(&mut self, [left, right]: [Symbol; 2]) {
        let exchanged = [(left, self.namesake(right)), (right, self.namesake(left))];
        self.namesakes.extend(exchanged);
    }

    fn namesake(&self, symbol: Symbol) -> Symbol {
        self.namesakes.get(&symbol).copied().unwrap_or(symbol)
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        self.kernel.name(self.namesake(symbol))
    }

    /// `root` and its parts at any depth, each once and after its own parts, with its shape: its head
    /// with a hole for each part. The search does not enter a term that `is_known`.
    pub(super) fn shapes(
        &mut self,
        root: Term,
        is_known: impl Fn(Term) -> bool,
    ) -> Result<Vec<(Term, Draft)>, Error> {
        let (mut seen, mut shapes, mut pending) = (HashSet::new(), Vec::new(), vec![(root, None)]);
        while let Some((term, shape)) = pending.pop() {
            if let Some(shape) = shape {
                shapes.push((term, shape));
            } else if !is_known(term) && seen.insert(term) {
                match self.split(term)? {
                    Split::Atom(atom) => shapes.push((term, atom.into())),
                    Split::List(mut items, parts) => {
                        items.extend(parts.iter().map(Draft::from));
                        pending.push((term, Some(Draft::List(items))));
                        pending.extend(parts.iter().rev().map(|&part| (part, None)));
                    }
                }
            }
        }
        Ok(shapes)
    }

    /// `term` written out, down to the parts that are to stay holes.
    pub(super) fn spell(
        &mut self,
        term: Term,
        is_hole: &impl Fn(Term) -> bool,
        allowance: &mut Allowance,
    ) -> Result<Draft, Error> {
        allowance.spend_node()?;
        let (mut items, mut pending) = match self.split(term)? {
            Split::Atom(atom) => return Ok(atom.into()),
            Split::List(items, parts) => (items, parts),
        };
        pending.reverse();
        while let Some(&first) = pending.last()
            && self.continues(term, first)
            && !is_hole(first)
        {
            allowance.spend_node()?;
            pending.pop();
            pending.extend(self.kernel.parts(first).iter().rev());
        }
        allowance.nesting = allowance.nesting.checked_sub(1).ok_or_else(too_deep)?;
        for &part in pending.iter().rev() {
            items.push(if is_hole(part) {
                part.into()
            } else {
                self.spell(part, is_hole, allowance)?
            });
        }
        allowance.nesting += 1;
        Ok(Draft::List(items))
    }

    /// Whether `first`, as the first part of `term`, can do without brackets of its own.
    pub(super) fn continues(&self, term: Term, first: Term) -> bool {
        let op = self.kernel.op(term);
        matches!(op, Op::Add | Op::Mul | Op::App) && op == self.kernel.op(first)
    }

    fn split(&mut self, term: Term) -> Result<Split, Error> {
        let kernel = &*self.kernel;
        let (op, parts) = (kernel.op(term), kernel.parts(term));
        let list = |head: Draft, parts: &[Term]| Split::List(vec![head], parts.to_vec());
        let head = || keyword(op).ok_or_else(unknown_form);
        Ok(match (op, parts) {
            (Op::Var(_, name), _) => Split::Atom(name.to_string()),
            (Op::Numeral(value) | Op::Literal(value), _) => Split::Atom(value.to_string()),
            (Op::Call(symbol), _) => list(self.name(*symbol).to_owned().into(), parts),
            (Op::Nat, &[low, high]) if low == high => list("nat".into(), &[low]),
            (Op::Le, &[left, right]) if left == right => list("defined".into(), &[left]),
            (Op::Le, &[left, right]) if let Some(index) = strictly_below(kernel, left) => {
                list("<".into(), &[index, right])
            }
            _ if let Some((ty, words)) = data_words(op) => {
                self.data_types.insert(ty.clone());
                let words = [type_word(ty)].into_iter().chain(words).map(Draft::from);
                let items = [head()?.into()].into_iter().chain(words);
                Split::List(items.collect(), parts.to_vec())
            }
            (Op::Operator(_) | Op::Compare(_) | Op::Pair | Op::Fst | Op::Snd, _) => {
                self.has_operator = true;
                list(head()?.into(), parts)
            }
            _ if op.binds_from().is_some() => list(head()?.into(), &self.open(term)?),
            _ => list(head()?.into(), parts),
        })
    }

    fn open(&mut self, binder: Term) -> Result<Vec<Term>, Error> {
        if let Some(items) = self.opened.get(&binder) {
            return Ok(items.clone());
        }
        let variable = self.variable_for(binder)?;
        let items = [vec![variable], self.kernel.open(binder, variable)?].concat();
        self.opened.insert(binder, items.clone());
        Ok(items)
    }

    /// The variables of the binders around are free in `binder` by now, so none is captured.
    fn variable_for(&mut self, binder: Term) -> Result<Term, Error> {
        let is_program = self.kernel.sort(binder) == Sort::Program;
        let sort = if is_program { Sort::Program } else { Sort::Index };
        let stem = suggested_name(self.kernel, binder);
        let (mut variable, mut number) = (self.kernel.variable(sort, &stem)?, 0);
        while self.kernel.free(binder).binary_search(&variable).is_ok() {
            number += 1;
            variable = self.kernel.variable(sort, &format!("{stem}{number}"))?;
        }
        Ok(variable)
    }
}
