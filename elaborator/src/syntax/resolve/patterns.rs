//! Resolves patterns, and the cases and parameters that have them.

use std::collections::{HashMap, HashSet};

use super::Resolver;
use super::applications::wrong_fields;
use crate::error::quote;
use crate::syntax::cursor::Name;
use crate::syntax::surface::{Arm, Pat, PatId, is_capitalised};
use crate::syntax::{
    Case, Constructor, Fault, Pattern, PatternId, Span, Tree, TreeId, VarId, deeper,
};

/// The variable of a `fun`, and the pattern that it is matched against, if any.
pub(super) type Parameter = (VarId, Option<PatternId>);

/// The variables of one whole pattern.
#[derive(Default)]
struct Binders<'a> {
    /// Alternatives share these, so that the body sees one variable for a name.
    vars: HashMap<&'a str, VarId>,
    /// Those bound so far, but for the alternatives that are not the current one.
    bound: Vec<Name<'a>>,
    /// The texts of `bound`.
    texts: HashSet<&'a str>,
}

impl<'r, 'a> Resolver<'r, 'a> {
    /// Brings the variables of a parameter into scope. A bare name is a variable, even `_` or
    /// `true`, unless a `type` item declares it.
    pub(super) fn parameter(&mut self, id: PatId) -> Result<Parameter, Fault> {
        match self.pat(id) {
            (&Pat::Name(text), span) if !self.is_declared_constructor(text) => {
                Ok((self.bind(Name { text, span }), None))
            }
            _ => self.matched(|resolver, binders| resolver.pattern(id, binders)),
        }
    }

    /// Brings into scope the variables of a parameter that is this constructor with these fields.
    pub(super) fn constructor_parameter(
        &mut self,
        name: Name<'a>,
        fields: Option<PatId>,
    ) -> Result<Parameter, Fault> {
        let span = fields.map_or(name.span, |fields| name.span.to(self.pat(fields).1));
        self.matched(|resolver, binders| {
            let pattern = resolver.constructor_pattern(name, fields, span, binders)?;
            resolver.trees.add_pattern(pattern, span)
        })
    }

    fn matched(
        &mut self,
        resolve: impl FnOnce(&mut Self, &mut Binders<'a>) -> Result<PatternId, Fault>,
    ) -> Result<Parameter, Fault> {
        let pattern = self.in_scope(resolve)?;
        Ok((self.naming.subject(self.trees, &[pattern], |_| false), Some(pattern)))
    }

    /// Resolves one whole pattern, and brings its variables into scope.
    fn in_scope(
        &mut self,
        resolve: impl FnOnce(&mut Self, &mut Binders<'a>) -> Result<PatternId, Fault>,
    ) -> Result<PatternId, Fault> {
        let mut binders = Binders::default();
        let pattern = resolve(self, &mut binders)?;
        for name in binders.bound {
            self.locals.bind(name.text, binders.vars[name.text]);
        }
        Ok(pattern)
    }

    /// `fun p -> body` is `fun v -> match v with p -> body`.
    pub(super) fn lambda(
        &mut self,
        (var, pattern): Parameter,
        mut body: TreeId,
        span: Span,
    ) -> Result<TreeId, Fault> {
        if let Some(pattern) = pattern {
            let cases = vec![Case { pattern, guard: None, body }];
            body = self.match_on(var, cases, self.trees.pattern_span(pattern))?;
        }
        self.trees.add(Tree::Lam(var, body), span)
    }

    /// `function arms` is `fun v -> match v with arms`.
    pub(super) fn by_cases(&mut self, arms: &[Arm], span: Span) -> Result<TreeId, Fault> {
        let cases = self.cases(arms)?;
        let patterns: Vec<_> = cases.iter().map(|case| case.pattern).collect();
        let is_outer = |name: &str| self.locals.get(name).is_some();
        let var = self.naming.subject(self.trees, &patterns, is_outer);
        let body = self.match_on(var, cases, span)?;
        self.trees.add(Tree::Lam(var, body), span)
    }

    fn match_on(&mut self, var: VarId, cases: Vec<Case>, span: Span) -> Result<TreeId, Fault> {
        let subject = self.trees.add(Tree::Var(var), span)?;
        self.trees.add(Tree::Match(subject, cases), span)
    }

    pub(super) fn cases(&mut self, arms: &[Arm]) -> Result<Vec<Case>, Fault> {
        let (outside, mut cases) = (self.locals.depth(), Vec::new());
        for arm in arms {
            let pattern =
                self.in_scope(|resolver, binders| resolver.pattern(arm.pattern, binders))?;
            let guard = arm.guard.map(|guard| self.term(guard)).transpose()?;
            cases.push(Case { pattern, guard, body: self.term(arm.body)? });
            self.locals.unbind(self.locals.depth() - outside);
        }
        Ok(cases)
    }

    fn pattern(&mut self, id: PatId, binders: &mut Binders<'a>) -> Result<PatternId, Fault> {
        deeper(|| {
            let (pat, span) = self.pat(id);
            let pattern = match *pat {
                Pat::Name("_") => Pattern::Any,
                Pat::Name(text) if self.is_constructor_in_pattern(text) => {
                    self.constructor_pattern(Name { text, span }, None, span, binders)?
                }
                Pat::Name(text) => Pattern::Var(self.binder(Name { text, span }, binders)?),
                Pat::Nat(ref value) => Pattern::Nat(value.clone()),
                Pat::Applied(name, fields) => {
                    self.constructor_pattern(name, Some(fields), span, binders)?
                }
                Pat::Brackets(inner) => return self.pattern(inner, binders),
                Pat::Annotated(inner, ref ty) => Pattern::Annotated(
                    self.pattern(inner, binders)?,
                    Box::new(self.annotation(ty)?),
                ),
                Pat::List(ref elements) => return self.list_pattern(elements, None, span, binders),
                Pat::Cons(ref elements, rest) => {
                    return self.list_pattern(elements, Some(rest), span, binders);
                }
                Pat::Tuple(ref parts) => Pattern::Tuple(self.patterns(parts, binders)?),
                Pat::Or(ref alternatives) => Pattern::Or(self.alternatives(alternatives, binders)?),
                Pat::As(inner, name) => {
                    Pattern::As(self.pattern(inner, binders)?, self.binder(name, binders)?)
                }
            };
            self.trees.add_pattern(pattern, span)
        })
    }

    fn patterns(
        &mut self,
        ids: &[PatId],
        binders: &mut Binders<'a>,
    ) -> Result<Vec<PatternId>, Fault> {
        ids.iter().map(|&id| self.pattern(id, binders)).collect()
    }

    /// A misspelt constructor must not become a variable, which would match everything.
    fn is_constructor_in_pattern(&self, name: &str) -> bool {
        (is_capitalised(name) || name == "true" || name == "false") && self.lookup(name).is_none()
    }

    fn binder(&mut self, name: Name<'a>, binders: &mut Binders<'a>) -> Result<VarId, Fault> {
        if !binders.texts.insert(name.text) {
            let message = format!("this pattern binds {} twice", quote(name.text));
            return Err(Fault::rejected(name.span, message));
        }
        binders.bound.push(name);
        Ok(*binders.vars.entry(name.text).or_insert_with(|| self.trees.new_var(name.text)))
    }

    fn constructor_pattern(
        &mut self,
        name: Name<'a>,
        written: Option<PatId>,
        span: Span,
        binders: &mut Binders<'a>,
    ) -> Result<Pattern, Fault> {
        let Some(constructor) = self.data.constructor(name.text, self.globals) else {
            let message = format!("unknown constructor {}", quote(name.text));
            return Err(Fault::rejected(name.span, message));
        };
        let arity = constructor.arity();
        let parts = match written.map(|id| (id, self.unbracketed(id))) {
            None => Vec::new(),
            Some((id, Pat::Name("_"))) => vec![id; arity],
            Some((_, Pat::Tuple(parts))) if arity > 1 => parts.clone(),
            Some((id, _)) => vec![id],
        };
        if parts.len() != arity {
            return Err(wrong_fields(name.text, arity, parts.len(), span));
        }
        Ok(Pattern::Make(constructor, self.patterns(&parts, binders)?))
    }

    /// These elements, and then `rest` or else `[]`.
    fn list_pattern(
        &mut self,
        elements: &[PatId],
        rest: Option<PatId>,
        span: Span,
        binders: &mut Binders<'a>,
    ) -> Result<PatternId, Fault> {
        let elements = self.patterns(elements, binders)?;
        let rest = match rest {
            Some(rest) => self.pattern(rest, binders)?,
            None => self.trees.add_pattern(Pattern::Make(Constructor::nil(), Vec::new()), span)?,
        };
        elements.into_iter().try_rfold(rest, |rest, element| {
            self.trees.add_pattern(Pattern::Make(Constructor::cons(), vec![element, rest]), span)
        })
    }

    fn alternatives(
        &mut self,
        ids: &[PatId],
        binders: &mut Binders<'a>,
    ) -> Result<Vec<PatternId>, Fault> {
        let (outside, mut patterns) = (binders.bound.len(), Vec::new());
        for &id in ids {
            let before = binders.bound.split_off(outside);
            for name in &before {
                binders.texts.remove(name.text);
            }
            patterns.push(self.pattern(id, binders)?);
            let earlier: HashSet<_> = before.iter().map(|name| name.text).collect();
            let lost = before.iter().find(|name| !binders.texts.contains(name.text));
            let new = binders.bound[outside..].iter().find(|name| !earlier.contains(name.text));
            if let Some(name) = lost.or(new).filter(|_| patterns.len() > 1) {
                let message = format!("{} must be bound on both sides of `|`", quote(name.text));
                return Err(Fault::rejected(name.span, message));
            }
        }
        Ok(patterns)
    }

    fn unbracketed(&self, mut id: PatId) -> &'r Pat<'a> {
        while let Pat::Brackets(inner) = self.pat(id).0 {
            id = *inner;
        }
        self.pat(id).0
    }

    pub(super) fn pat(&self, id: PatId) -> (&'r Pat<'a>, Span) {
        let (pat, span) = &self.exprs.patterns[id.position()];
        (pat, *span)
    }
}
