//! The sorts of a routine's parameters and results, inferred from its equations.
//!
//! Summaries are made after types are erased, and one routine serves every sort that a polymorphic
//! function is used at. Which sizes a value has depends on the sort, so it is inferred again here.
//! A wrong sort could only make a guess useless, so a clash is passed over.

use dlpcf_export::data::{Sort, Types};
use dlpcf_kernel::{Access, Op, Role};
use rustc_hash::FxHashMap;

use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View};

/// The most parts of a sort that are spelt out. Sorts that share parts can be exponentially large.
const MAX_PARTS: usize = 200;

/// The sort of each parameter of a routine, and then of each result.
pub(super) type Typing = Vec<Sort>;

/// The most general typing of each routine, in which a `Sort::Parameter` stands for any sort.
#[derive(Default)]
pub(super) struct Schemes {
    /// By each symbol of the routine, with the position of that symbol's own sort if it is a result.
    typings: FxHashMap<Symbol, (Typing, Option<usize>)>,
}

impl Schemes {
    /// Takes in routines that call each other. All else that they call must be in already.
    pub fn add(&mut self, members: &[Routine], types: &Types) {
        let mut inference = Inference::new(self, types);
        for member in members {
            let sorts = (0..member.params.len() + member.results.len()).map(|_| inference.fresh());
            let sorts: Typing = sorts.collect();
            inference.own.extend(positions(member).map(|(it, at)| (it, (sorts.clone(), at))));
        }
        for member in members {
            inference.bind_params(&member.params, &inference.own[&member.cost].0.clone());
            for call in member.symbols().map(|symbol| symbol.of(&member.params)) {
                let (declared, found) = (inference.sort(call), inference.sort(call.unfolding()));
                inference.unify(&declared, &found);
            }
        }
        let resolve = |(&symbol, (sorts, at)): (&Symbol, &(Typing, _))| {
            (symbol, (sorts.iter().map(|sort| inference.resolve(sort, true)).collect(), *at))
        };
        let resolved: Vec<_> = inference.own.iter().map(resolve).collect();
        self.typings.extend(resolved);
    }
}

fn positions(routine: &Routine) -> impl Iterator<Item = (Symbol, Option<usize>)> {
    let results = routine.results.iter().zip(routine.params.len()..);
    [(routine.cost, None)].into_iter().chain(results.map(|(&result, at)| (result, Some(at))))
}

/// Unification over the terms of one routine.
pub(super) struct Inference<'a> {
    schemes: &'a Schemes,
    types: &'a Types,
    /// The typings of the group that is being inferred, which all its calls share.
    own: FxHashMap<Symbol, (Typing, Option<usize>)>,
    bindings: Vec<Option<Sort>>,
    known: FxHashMap<Expr, Sort>,
}

impl<'a> Inference<'a> {
    pub fn new(schemes: &'a Schemes, types: &'a Types) -> Self {
        let (own, bindings, known) = Default::default();
        Inference { schemes, types, own, bindings, known }
    }

    pub fn bind_params(&mut self, params: &[Expr], sorts: &[Sort]) {
        self.known = params.iter().copied().zip(sorts.iter().cloned()).collect();
    }

    fn fresh(&mut self) -> Sort {
        self.bindings.push(None);
        Sort::Parameter(self.bindings.len() - 1)
    }

    /// The typings of routines of one group, with the same new unknowns for what they share.
    pub fn instances(&mut self, symbols: &[Symbol]) -> Vec<Typing> {
        let (schemes, mut renamed) = (self.schemes, FxHashMap::default());
        let mut instance = |symbol| {
            let sorts = schemes.typings.get(symbol).into_iter().flat_map(|it| &it.0);
            sorts.map(|sort| self.rename(sort, &mut renamed)).collect()
        };
        symbols.iter().map(&mut instance).collect()
    }

    fn rename(&mut self, sort: &Sort, renamed: &mut FxHashMap<usize, Sort>) -> Sort {
        match sort {
            Sort::Parameter(old) => renamed.entry(*old).or_insert_with(|| self.fresh()).clone(),
            _ => rebuilt(sort, |part| self.rename(part, renamed)),
        }
    }

    /// The typing of the routine at this call of one of its symbols.
    pub fn typing(&mut self, call: Expr) -> Typing {
        let Some(symbol) = call.callee() else { return Typing::new() };
        let sorts = match self.own.get(&symbol) {
            Some((sorts, _)) => sorts.clone(),
            None => self.instances(&[symbol]).remove(0),
        };
        for (arg, param) in call.parts().into_iter().zip(&sorts) {
            let sort = self.sort(arg);
            self.unify(&sort, param);
        }
        sorts
    }

    pub fn sort(&mut self, term: Expr) -> Sort {
        if let Some(sort) = self.known.get(&term) {
            return sort.clone();
        }
        let parts = term.strict_parts();
        let sort = match (term.view(), term.op()) {
            // `[]` is one term at every sort, and 0 stands for the result of an endless run.
            (View::Numeral, _) => return self.fresh(),
            (_, Op::Data(Access(ty, role))) => {
                let whole = self.data(ty.name(), ty.constructors()[0].1);
                let fields = |at: usize| self.types.constructors(&whole).swap_remove(at);
                let (operands, sort) = match role {
                    Role::Make(_) if parts.is_empty() => return whole,
                    Role::Make(constructor) => (fields(constructor), whole),
                    Role::Field(at, field) => (vec![whole.clone()], fields(at).swap_remove(field)),
                    Role::Tag => (vec![whole], Sort::Nat),
                };
                for (&part, wanted) in parts.iter().zip(&operands) {
                    let found = self.sort(part);
                    self.unify(&found, wanted);
                }
                sort
            }
            (View::Pair(first, second), _) => {
                Sort::Tuple(vec![self.sort(first), self.sort(second)])
            }
            (view @ (View::Fst(whole) | View::Snd(whole)), _) => {
                let (found, sides) = (self.sort(whole), vec![self.fresh(), self.fresh()]);
                self.unify(&found, &Sort::Tuple(sides.clone()));
                sides[usize::from(view == View::Snd(whole))].clone()
            }
            (View::If(left, right, yes, no), _) => {
                let [_, _, yes, no] = [left, right, yes, no].map(|part| self.sort(part));
                self.unify(&yes, &no);
                yes
            }
            (View::Call(symbol), _) => {
                let scheme = self.own.get(&symbol).or(self.schemes.typings.get(&symbol));
                let position = scheme.and_then(|(_, position)| *position);
                let mut sorts = self.typing(term);
                position.map_or(Sort::Nat, |at| sorts.swap_remove(at))
            }
            _ => {
                parts.into_iter().for_each(|part| drop(self.sort(part)));
                Sort::Nat
            }
        };
        self.known.insert(term, sort.clone());
        sort
    }

    /// The sort of this name, with unknown arguments. A tuple has `parts`.
    fn data(&mut self, name: &str, parts: usize) -> Sort {
        let declared = self.types.declaration(name).map(|it| it.parameters.len());
        let mut fresh = |count| (0..count).map(|_| self.fresh()).collect::<Vec<_>>();
        match (name, declared) {
            (_, Some(parameters)) => Sort::Named(name.into(), fresh(parameters)),
            ("bool", _) => Sort::Bool,
            ("list", _) => Sort::List(Box::new(fresh(1).remove(0))),
            _ => Sort::Tuple(fresh(parts)),
        }
    }

    fn shallow(&self, sort: &Sort) -> Sort {
        match sort {
            Sort::Parameter(at) if let Some(bound) = &self.bindings[*at] => self.shallow(bound),
            _ => sort.clone(),
        }
    }

    pub fn unify(&mut self, left: &Sort, right: &Sort) {
        let (mut pending, mut room) = (vec![(left.clone(), right.clone())], MAX_PARTS);
        while let Some((left, right)) = pending.pop().filter(|_| room > 0) {
            room -= 1;
            match (self.shallow(&left), self.shallow(&right)) {
                (Sort::Parameter(at), other) | (other, Sort::Parameter(at)) => {
                    if !self.occurs(at, &other, &mut { MAX_PARTS }) {
                        self.bindings[at] = Some(other);
                    }
                }
                (left, right) => {
                    pending.extend(left.parts().iter().cloned().zip(right.parts().iter().cloned()))
                }
            }
        }
    }

    /// Whether the unknown is in `sort`, or may be in the part that there is no `room` to look at.
    fn occurs(&self, unknown: usize, sort: &Sort, room: &mut usize) -> bool {
        *room = room.saturating_sub(1);
        let sort = self.shallow(sort);
        *room == 0
            || sort == Sort::Parameter(unknown)
            || sort.parts().iter().any(|part| self.occurs(unknown, part, room))
    }

    /// All that is known of `sort`. What is not stays `open`, or else is `nat`.
    pub fn resolve(&self, sort: &Sort, open: bool) -> Sort {
        self.resolve_within(sort, open, &mut { MAX_PARTS })
    }

    fn resolve_within(&self, sort: &Sort, open: bool, room: &mut usize) -> Sort {
        *room = room.saturating_sub(1);
        match self.shallow(sort) {
            _ if *room == 0 => Sort::Nat,
            Sort::Parameter(_) if !open => Sort::Nat,
            sort => rebuilt(&sort, |part| self.resolve_within(part, open, room)),
        }
    }
}

fn rebuilt(sort: &Sort, mut change: impl FnMut(&Sort) -> Sort) -> Sort {
    match sort {
        Sort::Nat | Sort::Bool | Sort::Parameter(_) => sort.clone(),
        Sort::List(element) => Sort::List(Box::new(change(element))),
        Sort::Tuple(parts) => Sort::Tuple(parts.iter().map(change).collect()),
        Sort::Named(name, parts) => Sort::Named(name.clone(), parts.iter().map(change).collect()),
    }
}
