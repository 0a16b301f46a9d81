//! One summary for each function and each shape of what it captures and is given.

use std::ops::Range;
use std::rc::Rc;

use super::evaluate::Entry;
use super::value::{Closure, Cost, Outcome, Value};
use super::{Reached, Routine, Summaries, Unreached};
use crate::core::{Kind, Name, Var};
use crate::workbench::{Expr, Symbol, abandon, halve, internal};

/// How often a recursion may meet one `fix` in a new shape before it is taken to build closures
/// without end.
const MAX_SHAPES: usize = 12;

/// Likewise for a function that is no recursion, such as the result of `twice`, inside itself.
const MAX_NESTING: usize = 40;

/// An outcome with more subterms gets symbols, so that its callers stay small.
const MAX_INLINE: usize = 100;

/// The shapes of a closure and its arguments.
pub(super) type Key = Vec<Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct KeyId(pub(super) usize);

pub(crate) struct Summary {
    /// The closure and its arguments, with the parameters as their numbers.
    pub closure: Rc<Closure>,
    pub args: Vec<Value>,
    pub params: Vec<Expr>,
    /// As callers see it.
    pub outcome: Outcome,
    /// The symbols that the outcome is stated in, if it is not spelt out.
    pub routine: Option<Routine>,
    /// The shapes of the functions that a recursion may return.
    pub shapes: Vec<Value>,
    /// Missing only while the key waits for its turn.
    pub(super) entry: Option<Entry>,
    /// The recursion in whose body the key was first met.
    pub(super) parent: Option<KeyId>,
}

impl Summary {
    /// The closure, and then the arguments.
    pub fn values(&self) -> Vec<Value> {
        [&[Value::Closure(self.closure.clone())], &self.args[..]].concat()
    }

    pub fn entry(&self) -> &Entry {
        self.entry.as_ref().expect("no key is left waiting once a definition is summarised")
    }

    /// The bodies of the routine's symbols, its cost first.
    pub fn equations(&self) -> Vec<Expr> {
        let Outcome { value, cost } = &self.entry().outcome;
        let results = self.routine.iter().flat_map(|routine| 0..routine.results.len());
        let result = |position| value.fold(&mut |leaf| self.components(leaf, position));
        [cost.index()].into_iter().chain(results.map(result)).collect()
    }

    /// A number stands for itself; a closure is the position of its shape, and then its numbers.
    pub fn components(&self, leaf: &Value, position: usize) -> Expr {
        let (shape, numbers) = leaf.shape();
        let tag = self.shapes.iter().position(|known| *known == shape).map(Expr::from);
        tag.into_iter().chain(numbers).nth(position).unwrap_or_else(Expr::zero)
    }
}

impl Summaries<'_> {
    pub fn summary(&self, key: KeyId) -> &Summary {
        &self.summaries[key.0]
    }

    /// The summary for applying `closure` to `args`, and the numbers to take it at.
    pub(super) fn summarise(
        &mut self,
        closure: &Rc<Closure>,
        args: &[Value],
    ) -> Reached<(KeyId, Vec<Expr>)> {
        let values = [&[Value::Closure(closure.clone())], args].concat();
        self.charge(&values, &Cost::default(), closure.code.term)?;
        let values = self.with_tower(values)?;
        if let Some(caller) =
            self.current.filter(|_| self.spotted.is_none() && self.entered.is_empty())
        {
            let caller = self.summaries[caller.0].values();
            self.spotted = self.spot_tower(&caller, &values);
        }
        let (key, numbers): (Key, Vec<_>) = values.iter().map(Value::shape).unzip();
        let id = match self.keys.get(&key) {
            Some(&id) => id,
            None => self.add(key, closure)?,
        };
        Ok((id, numbers.concat()))
    }

    fn add(&mut self, key: Key, closure: &Closure) -> Reached<KeyId> {
        let (code, mut params) = (&closure.code, Vec::new());
        let holders = code.params();
        let mut name = |holder: Option<Var>, _| {
            params.push(Expr::fresh(self.hint(holder), |name| params.contains(&name)));
            params[params.len() - 1]
        };
        let captures = code.free.iter().zip(&closure.captures);
        let captures = captures.map(|(&var, value)| value.map(Some(var), &mut name)).collect();
        let args =
            key[1..].iter().zip(&holders).map(|(shape, &var)| shape.map(Some(var), &mut name));
        let (closure, args): (_, Vec<_>) = (Closure::new(code, captures), args.collect());
        let mut args = self.tied_to_tower([&[Value::Closure(closure.clone())], &args[..]].concat());
        let closure = if let Value::Closure(tied) = args.remove(0) { tied } else { closure };
        let saturated = args.len() == holders.len();
        let recursive = saturated && (is_recursive(&closure) || self.cyclic.contains(&key));
        let outcome = Outcome { value: Value::Never, cost: Cost::default() };
        let (routine, shapes, entry, parent) = (None, Vec::new(), None, self.current);
        let mut summary =
            Summary { closure, args, params, outcome, routine, shapes, entry, parent };
        if recursive {
            self.check_ancestors(&summary)?;
        } else {
            let entry =
                summary.entry.insert(self.enter_at_once(&key, &summary.closure, &summary.args)?);
            summary.outcome = entry.outcome.clone();
        }
        let named = saturated && self.names.contains_key(code);
        if recursive || named || is_large(&summary.outcome) {
            self.give_symbols(&key, &mut summary, !recursive || code.returns_number());
        }
        let id = KeyId(self.summaries.len());
        self.waiting.extend(recursive.then_some(id));
        self.summaries.push(summary);
        self.keys.insert(key, id);
        Ok(id)
    }

    /// Evaluates a function that is not known to be recursive. It may turn out to be, if a
    /// recursion has returned it.
    fn enter_at_once(
        &mut self,
        key: &Key,
        closure: &Rc<Closure>,
        args: &[Value],
    ) -> Reached<Entry> {
        let same_code =
            |outer: &&Key| matches!(&outer[0], Value::Closure(it) if it.code == closure.code);
        let around: Vec<_> = self.entered.iter().filter(same_code).collect();
        if around.contains(&key) {
            self.cyclic.insert(key.clone());
            return Err(Unreached::Unforeseen);
        } else if around.len() > MAX_NESTING {
            return Err(Unreached::Unbounded(closure.code.term));
        }
        self.entered.push(key.clone());
        let entry = self.enter(closure, args);
        self.entered.pop();
        entry
    }

    pub(super) fn hint(&self, holder: Option<Var>) -> &str {
        match holder.map(|var| var.name) {
            Some(Name::Bound(var)) => self.codes.source.var_name(var),
            Some(Name::Input(_)) | None => "x",
        }
    }

    fn check_ancestors(&self, summary: &Summary) -> Reached<()> {
        let ancestors = std::iter::successors(summary.parent, |&key| self.summary(key).parent);
        let code = &summary.closure.code;
        match ancestors.filter(|&key| self.summary(key).closure.code == *code).count() {
            ..MAX_SHAPES => Ok(()),
            _ => Err(Unreached::Unbounded(code.term)),
        }
    }

    fn give_symbols(&mut self, key: &Key, summary: &mut Summary, returns_number: bool) {
        let (code, params) = (&summary.closure.code, &summary.params);
        let origin = self.codes.source.origin(code.term);
        // The nested copies of a member of a flat group all follow the member's equations.
        let member = self.flat_members.get(&origin).filter(|(root, _)| root.ty == code.ty);
        let key = member.map_or(key, |(_, key)| key).clone();
        let own = match code.kind {
            Kind::Fix { own, .. } => self.hint(Some(own)),
            Kind::Tower { .. } => "tower",
            Kind::Lam(_) => "fun",
            Kind::Var(_)
            | Kind::Nat(_)
            | Kind::Succ(_)
            | Kind::Pred(_)
            | Kind::Op(_)
            | Kind::Ifz
            | Kind::App { .. }
            | Kind::Call(_) => abandon(internal("a closure has the code of no function")),
        };
        let name = self.names.get(member.map_or(code, |(root, _)| root)).cloned();
        let name = name.unwrap_or_else(|| format!("{}.{own}", self.prefix));
        let (routine, shapes) = self
            .symbols
            .entry(key)
            .or_insert_with(|| (Routine::declare(&name, params), Vec::new()));
        let slots = shapes.iter().map(|shape| shape.shape().1.len() + 1).max();
        while routine.results.len() < if returns_number { 1 } else { slots.unwrap_or(0) } {
            let part = match routine.results.len() {
                _ if returns_number => "result".into(),
                0 => "tag".into(),
                slot => format!("slot{slot}"),
            };
            routine
                .results
                .push(Symbol::declare(&format!("{}.{part}", routine.name), params.len()));
        }
        summary.outcome = routine.outcome(params);
        if !returns_number {
            summary.outcome.value = returned(routine, shapes);
        }
        (summary.routine, summary.shapes) = (Some(routine.clone()), shapes.clone());
    }

    /// Evaluates the body of a recursion. Gives whether it returns the shapes that were assumed.
    pub(super) fn complete(&mut self, id: KeyId) -> Reached<bool> {
        self.current = Some(id);
        let (closure, args) = (self.summary(id).closure.clone(), self.summary(id).args.clone());
        let entry = self.enter(&closure, &args)?;
        let key: Key = self.summary(id).values().iter().map(|value| value.shape().0).collect();
        let mut foreseen = true;
        if let Some((_, shapes)) = self.symbols.get_mut(&key) {
            entry.outcome.value.fold(&mut |leaf| {
                if matches!(leaf, Value::Closure(_)) && !shapes.contains(&leaf.shape().0) {
                    shapes.push(leaf.shape().0);
                    foreseen = false;
                }
                Expr::zero()
            });
            if shapes.iter().any(|shape| nesting(shape, &mut Vec::new()) > MAX_SHAPES / 2) {
                return Err(Unreached::Unbounded(closure.code.term));
            }
        }
        self.summaries[id.0].entry = Some(entry);
        Ok(foreseen)
    }
}

/// Whether a `fix` is unfolded on the way to the closure's work.
fn is_recursive(closure: &Closure) -> bool {
    let nodes = std::iter::successors(Some(&closure.code), |node| {
        node.is_function().then(|| node.body()).filter(|body| body.is_function())
    });
    nodes.into_iter().any(|node| matches!(node.kind, Kind::Fix { .. } | Kind::Tower { .. }))
}

fn is_large(Outcome { value, cost }: &Outcome) -> bool {
    let Value::Number(result) = *value else { return false };
    cost.steps > MAX_INLINE || (result + cost.index()).subterms().len() > MAX_INLINE
}

/// The most closures over one code that lie inside each other.
fn nesting<'v>(value: &'v Value, around: &mut Vec<&'v Closure>) -> usize {
    let Value::Closure(closure) = value else { return 0 };
    around.push(closure);
    let own = around.iter().filter(|outer| outer.code == closure.code).count();
    let deepest =
        closure.captures.iter().map(|capture| nesting(capture, around)).fold(own, usize::max);
    around.pop();
    deepest
}

/// The function that a recursion returns: a choice on its tag among `shapes`, with its slots.
fn returned(routine: &Routine, shapes: &[Value]) -> Value {
    fn among(tag: Expr, values: &[Value], positions: Range<usize>) -> Value {
        match halve(tag, positions.clone()) {
            Some((test, halves)) => Value::choose(test, halves.map(|it| among(tag, values, it))),
            None => values[positions.start].clone(),
        }
    }
    let calls: Vec<_> = routine.results.iter().map(|symbol| symbol.of(&routine.params)).collect();
    let filled = |shape: &Value| {
        let mut slots = calls[1..].iter().copied();
        shape.map(None, &mut |_, zero| slots.next().unwrap_or(zero))
    };
    match shapes {
        [] => Value::Never,
        _ => among(calls[0], &shapes.iter().map(filled).collect::<Vec<_>>(), 0..shapes.len()),
    }
}
