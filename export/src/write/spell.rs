//! Spells terms as forms, with the abbreviations of the grammar (spec, section 7.2).
//!
//! A binder is opened at a named variable, so that every part is a whole term of the kernel. A part
//! under a binder is then the same term as its opened form elsewhere, and one label serves both.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Kernel, Op, Sort, Symbol, Term};

use super::draft::{Draft, form};
use super::{MAX_NESTING, too_deep, unknown_form};
use crate::form::keyword;
use crate::notation::{strictly_below, suggested_name};
use crate::{Error, ErrorKind};

pub(super) struct Speller<'k> {
    pub kernel: &'k mut Kernel,
    /// For each binder, its variable and then its parts at that variable.
    opened: HashMap<Term, Vec<Term>>,
    /// The symbols that are written with the name of another.
    namesakes: HashMap<Symbol, Symbol>,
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
        Speller { kernel, opened: HashMap::new(), namesakes: HashMap::new() }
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
                    (atom, None) => shapes.push((term, atom.into())),
                    (head, Some(parts)) => {
                        pending.push((term, Some(form!(head; &parts))));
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
        let (head, parts) = self.split(term)?;
        let Some(mut pending) = parts else { return Ok(head.into()) };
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
        let mut items = vec![Draft::from(head)];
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

    /// An atom, or the head and the other items of a list.
    fn split(&mut self, term: Term) -> Result<(String, Option<Vec<Term>>), Error> {
        let kernel = &*self.kernel;
        let (head, parts): (&str, &[Term]) = match (kernel.op(term), kernel.parts(term)) {
            (Op::Var(_, name), _) => return Ok((name.to_string(), None)),
            (Op::Numeral(value) | Op::Literal(value), _) => return Ok((value.to_string(), None)),
            (Op::Call(symbol), args) => (self.name(*symbol), args),
            (Op::Nat, &[low, high]) if low == high => ("nat", &[low]),
            (Op::Le, &[left, right]) if left == right => ("defined", &[left]),
            (Op::Le, &[left, right]) if let Some(index) = strictly_below(kernel, left) => {
                ("<", &[index, right])
            }
            (op, _) if op.binds_from().is_some() => {
                return Ok((keyword(op).ok_or_else(unknown_form)?.into(), Some(self.open(term)?)));
            }
            (op, parts) => (keyword(op).ok_or_else(unknown_form)?, parts),
        };
        Ok((head.into(), Some(parts.to_vec())))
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
