//! From programs to recurrences: what each function returns and costs, by its own recursion.
//!
//! Functions are evaluated symbolically, once for each shape of the functions that they capture
//! and are given. Numbers stay symbolic, and become the parameters of the recurrences.

mod evaluate;
mod flat;
mod operators;
mod table;
mod tower;
mod value;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use evaluate::{Application, Callee, Entry, How, Trace};
pub(crate) use operators::branching;
pub(crate) use table::{KeyId, Summary};
pub(crate) use tower::Tower;
pub(crate) use value::{Closure, Cost, Environment, Outcome, Value};

use self::table::Key;
use crate::core::{Code, Codes, Kind, Unit};
use crate::error::{Error, ErrorKind, quote};
use crate::simple::Source;
use crate::syntax::{DefId, Group, TermId};
use crate::translate::variables;
use crate::workbench::{Expr, Symbol, define, internal};

/// The most values in one closure, and terms in one cost.
const MAX_SIZE: usize = 20_000;

/// The most towers that one definition may need.
const MAX_TOWERS: usize = 6;

/// The work that the summaries for one definition may take.
const MAX_WORK: usize = 3_000_000;

/// The symbols for what a function costs and returns.
#[derive(Clone)]
pub(crate) struct Routine {
    pub name: String,
    pub params: Vec<Expr>,
    pub cost: Symbol,
    /// A number; or the tag and the slots of a closure.
    pub results: Vec<Symbol>,
}

impl Routine {
    fn declare(name: &str, params: &[Expr]) -> Routine {
        let taken = |name: &String| Symbol::named(&format!("{name}.cost")).is_some();
        let names = (2..).map(|number| format!("{name}{number}"));
        let name = [name.to_owned()].into_iter().chain(names).find(|name| !taken(name));
        let name = name.unwrap_or_default();
        let cost = Symbol::declare(&format!("{name}.cost"), params.len());
        Routine { name, params: params.to_vec(), cost, results: Vec::new() }
    }

    /// The cost, and then the results.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        [self.cost].into_iter().chain(self.results.iter().copied())
    }

    pub fn own_cost(&self) -> Expr {
        self.cost.of(&self.params)
    }

    /// For a routine that returns a number.
    pub fn outcome(&self, args: &[Expr]) -> Outcome {
        let value =
            self.results.first().map_or(Value::Never, |result| Value::Number(result.of(args)));
        Outcome { value, cost: Cost::of(self.cost.of(args)) }
    }
}

/// A definition on numbers, applied to its parameters; or a piece, applied to nothing.
pub(crate) struct Root {
    pub routine: Routine,
    /// An application, whose head is the definition.
    pub code: Code,
    pub trace: Trace,
    /// Whether it computes with numbers alone.
    pub is_flat: bool,
}

impl Root {
    /// The parameters that are arguments, and not free variables.
    pub fn inputs(&self) -> &[Expr] {
        &self.routine.params[..self.code.parts.len() - 1]
    }
}

/// Why a definition has no summary.
#[derive(Clone)]
pub(crate) enum Unreached {
    /// The recursion here builds closures without bound.
    Unbounded(TermId),
    /// The closures here have too many shapes, or too large ones.
    TooLarge(TermId),
    /// Something was learnt that calls for a new start. No definition is left with this.
    Unforeseen,
    Failed(Error),
}

type Reached<T> = Result<T, Unreached>;

impl Unreached {
    /// The message for the definition `name`.
    pub fn error(&self, source: &Source, name: &str) -> Error {
        let (place, cause) = match self {
            Unreached::Unbounded(place) => (place, "this recursion builds closures without bound"),
            Unreached::TooLarge(place) => (place, "the closures here take too many shapes"),
            Unreached::Unforeseen => return internal("a summary was left unfinished"),
            Unreached::Failed(error) => return error.clone(),
        };
        let message = format!(
            "{} has no theorem for all inputs, because {cause}; `--up-to N` gives one for inputs up to N",
            quote(name)
        );
        source.error(ErrorKind::Limit, source.span(*place), message)
    }
}

pub(crate) struct Summaries<'s> {
    codes: Codes<'s>,
    roots: FxHashMap<Unit, Reached<Rc<Root>>>,
    /// Those that have their equations, callees first but for recursion.
    routines: Vec<Routine>,
    defined: FxHashSet<Symbol>,
    summaries: Vec<Summary>,
    keys: FxHashMap<Key, KeyId>,
    /// The routine of a key, and the shapes that it is known to return. They outlast a new start.
    symbols: FxHashMap<Key, (Routine, Vec<Value>)>,
    /// What the routine of a definition is called.
    names: FxHashMap<Code, String>,
    /// By the term as written, with its code and its key.
    flat_members: FxHashMap<TermId, (Code, Key)>,
    /// The definition being summarised, which local functions are named after.
    prefix: String,
    /// Recursions whose bodies are still to be evaluated.
    waiting: Vec<KeyId>,
    current: Option<KeyId>,
    /// The other functions that are being evaluated, and those that were met inside themselves.
    entered: Vec<Key>,
    cyclic: FxHashSet<Key>,
    towers: Vec<Tower>,
    /// The first that would stop the shapes from growing, should they not stop by themselves.
    spotted: Option<Tower>,
    work: usize,
}

impl<'s> Summaries<'s> {
    /// Summarises the definitions on numbers that are `wanted`. Those include all that they use.
    pub fn new(source: &'s Source, wanted: impl Fn(DefId) -> bool) -> Self {
        let mut summaries = Summaries {
            codes: Codes::new(source),
            roots: FxHashMap::default(),
            routines: Vec::new(),
            defined: FxHashSet::default(),
            summaries: Vec::new(),
            keys: FxHashMap::default(),
            symbols: FxHashMap::default(),
            names: FxHashMap::default(),
            flat_members: FxHashMap::default(),
            prefix: String::new(),
            waiting: Vec::new(),
            current: None,
            entered: Vec::new(),
            cyclic: FxHashSet::default(),
            towers: Vec::new(),
            spotted: None,
            work: 0,
        };
        for group in
            source.groups().iter().filter(|group| group.iter().any(|&(def, _)| wanted(def)))
        {
            let is_flat = summaries.name_members(group);
            for piece in std::mem::take(&mut summaries.codes.pieces) {
                summaries.prefix = format!("{}.piece", summaries.name_of(group[0].0));
                let is_flat = flat::are_flat(source, std::slice::from_ref(&piece));
                let root = summaries.summarise_root(piece.clone(), 0, is_flat);
                summaries.roots.insert(Unit::Piece(piece), root.map(Rc::new));
            }
            for &(def, _) in group {
                let Some(arity) = source.arity(def) else { continue };
                summaries.prefix = summaries.name_of(def);
                let root = is_flat.clone().and_then(|is_flat| {
                    let head = summaries.codes.definition(def).map_err(Unreached::Failed)?;
                    summaries.summarise_root(head, arity, is_flat)
                });
                summaries.roots.insert(def.into(), root.map(Rc::new));
            }
        }
        summaries
    }

    pub fn root(&self, unit: impl Into<Unit>) -> Reached<Rc<Root>> {
        let unit = unit.into();
        self.roots.get(&unit).cloned().unwrap_or(Err(Unreached::TooLarge(match unit {
            Unit::Definition(def) => self.codes.source.definition(def).term,
            Unit::Piece(piece) => piece.term,
        })))
    }

    /// Those of `defs` that have a summary, each after the pieces that it needs.
    pub fn units(&self, defs: &[DefId]) -> Vec<(Unit, Rc<Root>)> {
        let (mut units, mut seen) = (Vec::new(), FxHashSet::default());
        defs.iter().for_each(|&def| self.add_unit(def.into(), &mut units, &mut seen));
        units
    }

    fn add_unit(&self, unit: Unit, units: &mut Vec<(Unit, Rc<Root>)>, seen: &mut FxHashSet<Code>) {
        let Ok(root) = self.root(unit.clone()) else { return };
        let mut pending = vec![&root.code];
        while let Some(code) = pending.pop() {
            if !seen.insert(code.clone()) {
                continue;
            }
            if let Kind::Call(piece @ Unit::Piece(_)) = &code.kind {
                self.add_unit(piece.clone(), units, seen);
            } else {
                pending.extend(&code.parts);
            }
        }
        units.push((unit, root));
    }

    pub fn routines(&self) -> &[Routine] {
        &self.routines
    }

    fn name_of(&self, def: DefId) -> String {
        let (source, definition) = (self.codes.source, self.codes.source.definition(def));
        let earlier =
            source.definitions().take_while(|&(other, _)| other != def && definition.shadowed);
        match earlier.filter(|(_, other)| other.name == definition.name).count() {
            _ if !definition.shadowed => definition.name.clone(),
            0 => format!("{}.hidden", definition.name),
            count => format!("{}.hidden{}", definition.name, count + 1),
        }
    }

    /// Has the routines of a group named after its members. Gives whether the group is flat.
    fn name_members(&mut self, group: &Group) -> Reached<bool> {
        let (source, mut members) = (self.codes.source, Vec::new());
        for &(def, _) in group.iter().filter(|&&(def, _)| source.arity(def).is_some()) {
            let code = self.codes.definition(def).map_err(Unreached::Failed)?;
            if source.arity(def) == Some(code.params().len()) && !self.names.contains_key(&code) {
                self.names.insert(code.clone(), self.name_of(def));
                members.push(code);
            }
        }
        let is_flat = members.len() == group.len() && flat::are_flat(source, &members);
        for code in members.into_iter().filter(|_| is_flat && group.len() > 1) {
            let args = code.params().into_iter().map(|_| Value::Number(Expr::zero()));
            let key = [Value::Closure(Closure::new(&code, Vec::new()))].into_iter().chain(args);
            self.flat_members.insert(source.origin(code.term), (code, key.collect()));
        }
        Ok(is_flat)
    }

    /// Summarises `head` applied to `arity` inputs, under the name in `self.prefix`.
    fn summarise_root(&mut self, head: Code, arity: usize, is_flat: bool) -> Reached<Root> {
        let holders = [head.free.clone(), head.params()].concat();
        let code = self.codes.applied(head, arity);
        let params = variables((0..code.free.len()).map(|at| self.hint(holders.get(at).copied())));
        let inputs = code.free.iter().copied().zip(params.iter().copied().map(Value::Number));
        let (env, start) = (Environment(inputs.collect()), self.summaries.len());
        self.work = 0;
        let most = self.towers.len() + MAX_TOWERS;
        let trace = loop {
            let cause = match self.attempt(&code, &env) {
                Ok(trace) => break trace,
                Err(cause) => cause,
            };
            self.summaries.truncate(start);
            self.keys.retain(|_, key| key.0 < start);
            match (cause, self.spotted.take()) {
                (Unreached::Unforeseen, _) => {}
                (Unreached::Unbounded(_), Some(tower)) if self.towers.len() < most => {
                    self.towers.push(tower)
                }
                (cause, _) => return Err(cause),
            }
        };
        let mut equations = Vec::new();
        for summary in &self.summaries[start..] {
            if let Some(routine) =
                summary.routine.as_ref().filter(|it| self.defined.insert(it.cost))
            {
                let bodies = routine.symbols().zip(summary.equations());
                equations
                    .extend(bodies.map(|(symbol, body)| (symbol, summary.params.clone(), body)));
                self.routines.push(routine.clone());
            }
        }
        let own = trace.callee().and_then(|key| self.summary(key).routine.clone());
        let routine = own.filter(|routine| routine.name == self.prefix).unwrap_or_else(|| {
            let mut routine = Routine::declare(&self.prefix, &params);
            routine
                .results
                .push(Symbol::declare(&format!("{}.result", routine.name), params.len()));
            let bodies =
                routine.symbols().zip([trace.outcome.cost.index(), trace.outcome.value.number()]);
            equations.extend(bodies.map(|(symbol, body)| (symbol, params.clone(), body)));
            self.routines.push(routine.clone());
            routine
        });
        if !equations.is_empty() {
            define(&equations);
        }
        Ok(Root { routine, code, trace, is_flat })
    }

    fn attempt(&mut self, code: &Code, env: &Environment<Value>) -> Reached<Trace> {
        (self.waiting, self.current, self.spotted) = (Vec::new(), None, None);
        let (trace, mut foreseen) = (self.evaluate(code, env)?, true);
        while let Some(key) = self.waiting.pop() {
            foreseen &= self.complete(key)?;
        }
        if foreseen { Ok(trace) } else { Err(Unreached::Unforeseen) }
    }

    fn charge(&mut self, values: &[Value], cost: &Cost, place: TermId) -> Reached<()> {
        let size = values.iter().map(Value::size).fold(0, usize::saturating_add);
        self.work = self.work.saturating_add(size).saturating_add(2 + cost.terms.len() / 32);
        let small = size.max(cost.terms.len()) <= MAX_SIZE && cost.steps < usize::MAX >> 20;
        if small && self.work <= MAX_WORK {
            return Ok(());
        }
        Err(match self.current {
            Some(key)
                if self.summary(key).parent.is_some() || !self.summary(key).shapes.is_empty() =>
            {
                Unreached::Unbounded(self.summary(key).closure.code.term)
            }
            _ => Unreached::TooLarge(place),
        })
    }
}
