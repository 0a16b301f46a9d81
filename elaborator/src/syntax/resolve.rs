//! Resolves the names in the terms of one `let` item, and removes the sugar.

use super::cursor::Name;
use super::program::{Globals, Terms};
use super::scope::Scope;
use super::surface::{Binding, Expr, ExprId, Exprs, OpenTerm, Primitive};
use super::{Fault, Span, Term, TermId, VarId, deeper};
use crate::error::quote;

pub(super) struct Resolver<'r, 'a> {
    exprs: &'r Exprs<'a>,
    globals: &'r Globals,
    terms: &'r mut Terms,
    locals: Scope<'a, VarId>,
    /// The names of the enclosing definitions that lack `rec`, to explain a failure.
    not_recursive: Vec<&'a str>,
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub(super) fn new(exprs: &'r Exprs<'a>, globals: &'r Globals, terms: &'r mut Terms) -> Self {
        Self { exprs, globals, terms, locals: Scope::new(), not_recursive: Vec::new() }
    }

    pub(super) fn plain(&mut self, binding: &Binding<'a>) -> Result<TermId, Fault> {
        self.not_recursive.push(binding.name.text);
        let term = self.function(&binding.params, binding.body, binding.span);
        self.not_recursive.pop();
        term
    }

    pub(super) fn open(mut self, (free, term): &OpenTerm<'a>) -> Result<TermId, Fault> {
        for &name in free {
            self.bind(name);
        }
        self.term(*term)
    }

    /// A `Fix` for each member, with its variable. Those of the other members are free in it.
    pub(super) fn recursive(
        &mut self,
        group: &[Binding<'a>],
    ) -> Result<Vec<(VarId, TermId)>, Fault> {
        let mut vars: Vec<VarId> = Vec::new();
        for Binding { name, .. } in group {
            if self
                .locals
                .get(name.text)
                .is_some_and(|var| vars.first().is_some_and(|&first| first <= var))
            {
                return Err(Fault::rejected(
                    name.span,
                    format!("this `let rec` defines {} twice", quote(name.text)),
                ));
            }
            vars.push(self.bind(*name));
        }
        let mut members = Vec::new();
        for (binding, var) in group.iter().zip(vars) {
            let body = self.function(&binding.params, binding.body, binding.span)?;
            members.push((var, self.terms.add(Term::Fix(var, body), binding.span)?));
        }
        self.locals.unbind(group.len());
        Ok(members)
    }

    fn bind(&mut self, name: Name<'a>) -> VarId {
        let var = self.terms.new_var(name.text);
        self.locals.bind(name.text, var);
        var
    }

    fn function(&mut self, params: &[Name<'a>], body: ExprId, span: Span) -> Result<TermId, Fault> {
        let vars: Vec<VarId> = params.iter().map(|&param| self.bind(param)).collect();
        let mut term = self.term(body)?;
        self.locals.unbind(params.len());
        for (position, &var) in vars.iter().enumerate().rev() {
            let span = if position == 0 { span } else { params[position].span.to(span) };
            term = self.terms.add(Term::Lam(var, term), span)?;
        }
        Ok(term)
    }

    fn term(&mut self, id: ExprId) -> Result<TermId, Fault> {
        deeper(|| {
            let (expr, span) = self.expr(id);
            let term = match expr {
                Expr::Name(name) => self.lookup(name).ok_or_else(|| self.unknown(name, span))?,
                Expr::Nat(value) => Term::Nat(value.clone()),
                Expr::Brackets(inner) => return self.term(*inner),
                Expr::Fun(params, body) => return self.function(params, *body, span),
                Expr::Spine(primitive, atoms) => return self.spine(*primitive, atoms, span),
                Expr::Fix(name, body) => {
                    let fix = Term::Fix(self.bind(*name), self.term(*body)?);
                    self.locals.unbind(1);
                    fix
                }
                Expr::Ifz(test, zero, other) => {
                    Term::Ifz(self.term(*test)?, self.term(*zero)?, self.term(*other)?)
                }
                Expr::Let { recursive, binding, body } => {
                    let bound = match recursive {
                        true => self.recursive(std::slice::from_ref(binding))?[0].1,
                        false => self.plain(binding)?,
                    };
                    Term::App(self.function(&[binding.name], *body, span)?, bound)
                }
            };
            self.terms.add(term, span)
        })
    }

    fn spine(
        &mut self,
        primitive: Option<Primitive>,
        mut atoms: &[ExprId],
        start: Span,
    ) -> Result<TermId, Fault> {
        let (mut term, end) = self.operand(&mut atoms)?;
        if let Some(primitive) = primitive {
            term = self.apply(primitive, term, start.to(end))?;
        }
        while !atoms.is_empty() {
            let (argument, end) = self.operand(&mut atoms)?;
            term = self.terms.add(Term::App(term, argument), start.to(end))?;
        }
        Ok(term)
    }

    /// Takes the first of `atoms`, or the first two if they are the paper's `s(t)` or `p(t)`.
    fn operand(&mut self, atoms: &mut &[ExprId]) -> Result<(TermId, Span), Fault> {
        let first = atoms[0];
        let (expr, span) = self.expr(first);
        if let Expr::Name(name @ ("s" | "p")) = *expr
            && self.lookup(name).is_none()
            && let Some((&Expr::Brackets(inner), end)) =
                atoms.get(1).map(|&second| self.expr(second))
        {
            *atoms = &atoms[2..];
            let primitive = if name == "s" { Primitive::Succ } else { Primitive::Pred };
            let inner = self.term(inner)?;
            return Ok((self.apply(primitive, inner, span.to(end))?, span.to(end)));
        }
        *atoms = &atoms[1..];
        Ok((self.term(first)?, span))
    }

    fn apply(
        &mut self,
        primitive: Primitive,
        operand: TermId,
        span: Span,
    ) -> Result<TermId, Fault> {
        let term = match primitive {
            Primitive::Succ => Term::Succ(operand),
            Primitive::Pred => Term::Pred(operand),
        };
        self.terms.add(term, span)
    }

    fn expr(&self, id: ExprId) -> (&'r Expr<'a>, Span) {
        let (expr, span) = &self.exprs[id.position()];
        (expr, *span)
    }

    fn lookup(&self, name: &str) -> Option<Term> {
        self.locals
            .get(name)
            .map(Term::Var)
            .or_else(|| self.globals.get(name).copied().map(Term::Def))
    }

    fn unknown(&self, name: &str, span: Span) -> Fault {
        let hint = match name {
            _ if self.not_recursive.contains(&name) => {
                "; a definition that uses itself needs `let rec`"
            }
            "s" => "; the successor is `s(t)` or `succ t`",
            "p" => "; the predecessor is `p(t)` or `pred t`",
            _ => "",
        };
        Fault::rejected(span, format!("unknown name {}{hint}", quote(name)))
    }
}
