//! Names the scopes of steps, and the contexts that are worth a name.

use std::collections::HashMap;
use std::sync::Arc;

use dlpcf_kernel::{Context, Judgement, Scope};

use super::draft::{Draft, form};
use super::proof::pairs;

/// Estimates in bytes: a binding with a labelled type, a name, and the rest of a `context` record.
const BINDING_BYTES: usize = 8;
const NAME_BYTES: usize = 3;
const RECORD_BYTES: usize = 15;

#[derive(Default)]
pub(super) struct Scopes {
    /// Every scope of a step, with its name once it has a record.
    scopes: HashMap<Arc<Scope>, Option<String>>,
    /// Every context of a step, with the number of its uses and its name once it has a record.
    contexts: HashMap<Arc<Context>, (usize, Option<String>)>,
    named_scopes: usize,
    named_contexts: usize,
}

impl Scopes {
    pub(super) fn count(&mut self, judgement: &Judgement) {
        self.scopes.entry(judgement.scope.clone()).or_default();
        self.contexts.entry(judgement.context.clone()).or_default().0 += 1;
    }

    /// How a step refers to `scope`. The records that it still lacks are added to `records`.
    pub(super) fn scope(&mut self, scope: &Arc<Scope>, records: &mut Vec<Draft>) -> Draft {
        let (mut base, mut unnamed) = (scope.clone(), Vec::new());
        while *base != Scope::default() && self.name(&base).is_none() {
            let parent = self.parent(&base);
            unnamed.push(std::mem::replace(&mut base, parent));
        }
        for scope in unnamed.into_iter().rev() {
            self.named_scopes += 1;
            let name = format!("p{}", self.named_scopes);
            let variables = Draft::list(&scope.variables[base.variables.len()..]);
            let constraints = &scope.constraints[base.constraints.len()..];
            records.push(form!("scope", name.clone(), self.refer(&base), variables; constraints));
            self.scopes.insert(scope.clone(), Some(name));
            base = scope;
        }
        self.refer(scope)
    }

    /// How a step refers to `context`. If that needs a record, it is added to `records`.
    pub(super) fn context(&mut self, context: &Context, records: &mut Vec<Draft>) -> Draft {
        let bytes = context.len() * BINDING_BYTES;
        match self.contexts.get_mut(context) {
            Some((_, Some(name))) => name.clone().into(),
            Some((uses, name)) if *uses * bytes > bytes + RECORD_BYTES + *uses * NAME_BYTES => {
                self.named_contexts += 1;
                let name = name.insert(format!("g{}", self.named_contexts));
                let bindings = context.iter().map(|(x, ty)| form!(x, ty));
                records.push(form!("context", name.clone(); bindings));
                name.clone().into()
            }
            _ => pairs(context),
        }
    }

    fn name(&self, scope: &Scope) -> Option<&String> {
        self.scopes.get(scope)?.as_ref()
    }

    fn refer(&self, scope: &Scope) -> Draft {
        self.name(scope).map_or(Draft::List(Vec::new()), |name| name.clone().into())
    }

    /// A scope of some step that `scope` extends as a rule does, or else the empty one.
    fn parent(&self, scope: &Scope) -> Arc<Scope> {
        let without = |(variables, constraints): (usize, usize)| {
            let mut shorter = scope.clone();
            shorter.variables.truncate(scope.variables.len().checked_sub(variables)?);
            shorter.constraints.truncate(scope.constraints.len().checked_sub(constraints)?);
            self.scopes.get_key_value(&shorter).map(|(parent, _)| parent.clone())
        };
        [(0, 1), (1, 0), (1, 1)].into_iter().find_map(without).unwrap_or_default()
    }
}
