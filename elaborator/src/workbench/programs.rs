//! The terms of a source as the kernel's programs.

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use super::Expr;
use crate::simple::Source;
use crate::syntax::{Term, TermId, VarId};

/// Translates terms when they are first asked for.
pub(crate) struct Programs<'s> {
    pub source: &'s Source,
    names: FxHashMap<VarId, String>,
    terms: std::cell::RefCell<FxHashMap<TermId, Expr>>,
}

impl<'s> Programs<'s> {
    pub fn new(source: &'s Source) -> Self {
        let mut names = FxHashMap::default();
        // Definitions are closed, so only the binders of one item need names that differ.
        for group in source.groups() {
            let mut taken: FxHashMap<&str, usize> = FxHashMap::default();
            let mut pending: Vec<_> = group.iter().rev().map(|&(_, term)| term).collect();
            while let Some(id) = pending.pop() {
                // A case may stand at several leaves of its decision tree, and is named once.
                if let Term::Lam(var, _) | Term::Fix(var, _) = *source.term(id)
                    && !names.contains_key(&var)
                {
                    let name = source.var_name(var);
                    let count = *taken.entry(name).and_modify(|count| *count += 1).or_insert(1);
                    let suffix = if count == 1 { String::new() } else { format!(".{count}") };
                    names.insert(var, format!("{name}{suffix}"));
                }
                pending.extend(source.term(id).parts().into_iter().rev());
            }
        }
        Programs { source, names, terms: Default::default() }
    }

    pub fn variable(&self, var: VarId) -> Expr {
        Expr::program_var(&self.names[&var])
    }

    pub fn term(&self, id: TermId) -> Expr {
        let id = self.source.unfold(id);
        if let Some(&known) = self.terms.borrow().get(&id) {
            return known;
        }
        let term = self.source.term(id);
        let parts: Vec<_> = term.parts().into_iter().map(|part| self.term(part)).collect();
        let program = match *term {
            Term::Var(var) => self.variable(var),
            Term::Nat(ref value) => Expr::make(Op::Literal(value.clone()), &[]),
            Term::Lam(var, _) => Expr::bind(Op::Lam, self.variable(var), &parts),
            Term::Fix(var, _) => Expr::bind(Op::Fix, self.variable(var), &parts),
            Term::App(..) => Expr::make(Op::App, &parts),
            Term::Succ(_) => Expr::make(Op::Succ, &parts),
            Term::Pred(_) => Expr::make(Op::Pred, &parts),
            Term::Op(ref op, _) => Expr::make(op.clone(), &parts),
            Term::Ifz(..) => Expr::make(Op::Ifz, &parts),
            Term::Def(def) => self.term(self.source.definition(def).term),
        };
        self.terms.borrow_mut().insert(id, program);
        program
    }
}
