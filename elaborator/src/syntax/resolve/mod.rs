//! Resolves the names in the terms of one `let` item, and removes the sugar.

mod applications;
mod naming;
mod patterns;

use std::collections::HashMap;

use dlpcf_export::data::Sort;

use self::naming::Naming;
use super::cursor::Name;
use super::data::DataTypes;
use super::program::Globals;
use super::scope::Scope;
use super::surface::{
    Binary, Binding, Connective, Expr, ExprId, Exprs, Former, OpenTerm, PatId, TypeExpr,
    is_capitalised,
};
use super::tree::Trees;
use super::{Annotation, Constructor, Fault, Operation, Span, Tree, TreeId, VarId, deeper};
use crate::error::quote;

pub(super) struct Resolver<'r, 'a> {
    exprs: &'r Exprs<'a>,
    globals: &'r Globals,
    trees: &'r mut Trees,
    data: &'r mut DataTypes,
    locals: Scope<'a, VarId>,
    /// The names of the enclosing definitions that lack `rec`, to explain a failure.
    not_recursive: Vec<&'a str>,
    /// The number of each type variable. Every `_` is one of its own, known by its place.
    type_variables: HashMap<(&'a str, Option<Span>), usize>,
    naming: Naming,
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub(super) fn new(
        exprs: &'r Exprs<'a>,
        globals: &'r Globals,
        trees: &'r mut Trees,
        data: &'r mut DataTypes,
    ) -> Self {
        let (locals, naming) = (Scope::new(), Naming::new(trees));
        let (not_recursive, type_variables) = Default::default();
        Self { exprs, globals, trees, data, locals, not_recursive, type_variables, naming }
    }

    /// The tree of a top-level `let` without `rec`.
    pub(super) fn definition(&mut self, binding: &Binding<'a>) -> Result<TreeId, Fault> {
        self.plain(binding).inspect(|_| self.naming.finish(self.trees, self.globals))
    }

    /// The trees of a top-level `let rec`.
    pub(super) fn group(&mut self, group: &[Binding<'a>]) -> Result<Vec<TreeId>, Fault> {
        self.recursive(group).inspect(|_| self.naming.finish(self.trees, self.globals))
    }

    /// The tree of a step of a derivation.
    pub(super) fn open(&mut self, (free, term): &OpenTerm<'a>) -> Result<TreeId, Fault> {
        for &name in free {
            self.bind(name);
        }
        let tree = self.term(*term)?;
        self.locals.unbind(free.len());
        self.naming.finish(self.trees, self.globals);
        Ok(tree)
    }

    fn plain(&mut self, binding: &Binding<'a>) -> Result<TreeId, Fault> {
        self.not_recursive.push(binding.name.text);
        let tree = self.function(&binding.params, binding.body, binding.span);
        self.not_recursive.pop();
        tree
    }

    /// A `Fix` for each member. The variables of the other members are free in it.
    fn recursive(&mut self, group: &[Binding<'a>]) -> Result<Vec<TreeId>, Fault> {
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
            members.push(self.trees.add(Tree::Fix(var, body), binding.span)?);
        }
        self.locals.unbind(group.len());
        Ok(members)
    }

    fn bind(&mut self, name: Name<'a>) -> VarId {
        let var = self.trees.new_var(name.text);
        self.locals.bind(name.text, var);
        var
    }

    fn function(&mut self, params: &[PatId], body: ExprId, span: Span) -> Result<TreeId, Fault> {
        let outside = self.locals.depth();
        let resolved = params.iter().map(|&param| self.parameter(param));
        let resolved = resolved.collect::<Result<Vec<_>, _>>()?;
        let mut tree = self.term(body)?;
        self.locals.unbind(self.locals.depth() - outside);
        for (position, parameter) in resolved.into_iter().enumerate().rev() {
            let span = if position == 0 { span } else { self.pat(params[position]).1.to(span) };
            tree = self.lambda(parameter, tree, span)?;
        }
        Ok(tree)
    }

    fn term(&mut self, id: ExprId) -> Result<TreeId, Fault> {
        deeper(|| {
            let (expr, span) = self.expr(id);
            let tree = match expr {
                Expr::Name(_) | Expr::Access(_) => return self.spine(None, &[id], span),
                Expr::Nat(value) => Tree::Nat(value.clone()),
                Expr::Brackets(inner) => return self.term(*inner),
                Expr::Annotated(inner, ty) => {
                    Tree::Annotated(self.term(*inner)?, Box::new(self.annotation(ty)?))
                }
                Expr::List(elements) => return self.list(elements, span),
                Expr::Fun(params, body) => return self.function(params, *body, span),
                Expr::Function(arms) => return self.by_cases(arms, span),
                Expr::Spine(primitive, atoms) => return self.spine(*primitive, atoms, span),
                Expr::Chain(first, rest) => return self.chain(*first, rest, span),
                Expr::Joined(connective, operands) => {
                    return self.joined(*connective, operands, span);
                }
                Expr::Fix(name, body) => {
                    let fix = Tree::Fix(self.bind(*name), self.term(*body)?);
                    self.locals.unbind(1);
                    fix
                }
                Expr::Ifz(test, zero, other) => {
                    Tree::Ifz(self.term(*test)?, self.term(*zero)?, self.term(*other)?)
                }
                Expr::If(test, yes, no) => {
                    Tree::If(self.term(*test)?, self.term(*yes)?, self.term(*no)?)
                }
                Expr::Match(subject, arms) => {
                    let subject = self.term(*subject)?;
                    match self.is_variable(subject) {
                        true => Tree::Match(subject, self.cases(arms)?),
                        false => Tree::App(self.by_cases(arms, span)?, subject),
                    }
                }
                Expr::Let { recursive, binding, body } => {
                    self.local(*recursive, binding, *body, span)?
                }
                Expr::LetPattern { pattern, bound, body } => {
                    let bound = self.term(*bound)?;
                    Tree::App(self.function(&[*pattern], *body, span)?, bound)
                }
            };
            self.trees.add(tree, span)
        })
    }

    fn is_variable(&self, mut id: TreeId) -> bool {
        while let Tree::Annotated(inner, _) = self.trees.get(id) {
            id = *inner;
        }
        matches!(self.trees.get(id), Tree::Var(_))
    }

    /// `let NAME PARAM* = .. in body`. If the name is a declared constructor, it starts a pattern.
    fn local(
        &mut self,
        recursive: bool,
        binding: &Binding<'a>,
        body: ExprId,
        span: Span,
    ) -> Result<Tree, Fault> {
        let (outside, Binding { name, params, .. }) = (self.locals.depth(), binding);
        let (bound, parameter) = if recursive {
            (self.recursive(std::slice::from_ref(binding))?[0], (self.bind(*name), None))
        } else if params.len() <= 1 && self.is_declared_constructor(name.text) {
            (self.term(binding.body)?, self.constructor_parameter(*name, params.first().copied())?)
        } else {
            (self.plain(binding)?, (self.bind(*name), None))
        };
        let body = self.term(body)?;
        self.locals.unbind(self.locals.depth() - outside);
        Ok(Tree::App(self.lambda(parameter, body, span)?, bound))
    }

    fn terms(&mut self, ids: &[ExprId]) -> Result<Vec<TreeId>, Fault> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    fn chain(
        &mut self,
        first: ExprId,
        rest: &[(Binary, ExprId)],
        start: Span,
    ) -> Result<TreeId, Fault> {
        rest.iter().try_fold(self.term(first)?, |left, (operator, right)| {
            let operation = match operator {
                Binary::Arithmetic(op) => Operation::Arithmetic(op.clone()),
                Binary::Compare(relation) => Operation::Compare(*relation),
            };
            let tree = Tree::Op(operation, vec![left, self.term(*right)?]);
            self.trees.add(tree, start.to(self.expr(*right).1))
        })
    }

    /// A tuple, or connectives that group to the right.
    fn joined(
        &mut self,
        connective: Connective,
        operands: &[ExprId],
        span: Span,
    ) -> Result<TreeId, Fault> {
        let trees = self.terms(operands)?;
        let (mut rest, before) = (trees[trees.len() - 1], &trees[..trees.len() - 1]);
        for (&left, &written) in before.iter().zip(operands).rev() {
            let span = self.expr(written).1.to(span);
            let tree = match connective {
                Connective::Comma => break,
                Connective::Or => Tree::If(left, self.truth(true, span)?, rest),
                Connective::And => Tree::If(left, rest, self.truth(false, span)?),
                Connective::Cons => {
                    Tree::Op(Operation::Make(Constructor::cons()), vec![left, rest])
                }
            };
            rest = self.trees.add(tree, span)?;
        }
        let whole = match connective {
            Connective::Comma => Tree::Op(Operation::Tuple, trees),
            Connective::Cons => return Ok(rest),
            // Without this, `a && 1` would be blamed on a `false` that nobody wrote.
            Connective::Or | Connective::And => {
                Tree::Annotated(rest, Box::new(Annotation::Sort(Sort::Bool)))
            }
        };
        self.trees.add(whole, span)
    }

    fn list(&mut self, elements: &[ExprId], span: Span) -> Result<TreeId, Fault> {
        let elements = self.terms(elements)?;
        let nil = self.make(Constructor::nil(), Vec::new(), span)?;
        elements.into_iter().try_rfold(nil, |rest, element| {
            self.make(Constructor::cons(), vec![element, rest], span)
        })
    }

    fn truth(&mut self, value: bool, span: Span) -> Result<TreeId, Fault> {
        self.make(Constructor::truth(value), Vec::new(), span)
    }

    fn make(
        &mut self,
        constructor: Constructor,
        fields: Vec<TreeId>,
        span: Span,
    ) -> Result<TreeId, Fault> {
        self.trees.add(Tree::Op(Operation::Make(constructor), fields), span)
    }

    fn annotation(&mut self, ty: &TypeExpr<'a>) -> Result<Annotation, Fault> {
        if let (Former::Arrow, [from, to]) = (ty.former, &ty.parts[..]) {
            return Ok(Annotation::Arrow(Box::new([self.annotation(from)?, self.annotation(to)?])));
        }
        let known = &mut self.type_variables;
        let mut variables = |name, span| {
            let next = known.len();
            Ok(*known.entry((name, (name == "_").then_some(span))).or_insert(next))
        };
        self.data.sort(ty, self.globals, &mut variables).map(Annotation::Sort)
    }

    fn expr(&self, id: ExprId) -> (&'r Expr<'a>, Span) {
        let (expr, span) = &self.exprs.terms[id.position()];
        (expr, *span)
    }

    /// The variable or definition of this name. It hides any constructor or built-in function.
    fn lookup(&self, name: &str) -> Option<Tree> {
        let global = || self.globals.definitions.get(name).copied().map(Tree::Def);
        self.locals.get(name).map(Tree::Var).or_else(global)
    }

    fn is_declared_constructor(&self, name: &str) -> bool {
        self.globals.constructors.contains_key(name) && self.lookup(name).is_none()
    }

    fn unknown(&self, name: &str, span: Span) -> Fault {
        let hint = match name {
            _ if self.not_recursive.contains(&name) => {
                "; a definition that uses itself needs `let rec`"
            }
            _ if self.locals.get("Some").is_some() => {
                "; `let Some x = ..` defines a function called `Some`, so use `match`"
            }
            "s" => "; the successor is `s(t)` or `succ t`",
            "p" => "; the predecessor is `p(t)` or `pred t`",
            _ if is_capitalised(name) => "; no `type` above declares such a constructor",
            _ => "",
        };
        Fault::rejected(span, format!("unknown name {}{hint}", quote(name)))
    }
}
