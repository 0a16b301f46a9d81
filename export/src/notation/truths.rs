//! Finds the tests against 0 that are on truth values, by inferring simple types.
//!
//! A certificate has only numbers, so `if c then a else b` arrives as `ifz c then b else a`. Both
//! texts mean the same for every number. What is inferred here only picks the one that the source
//! had, so it may give up or be wrong without harm.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Access, DataType, Kernel, Op, Role, Symbol, Term, Theorem};

use super::is_numeral;
use super::vocabulary::{Kind, kind, operation};
use crate::data::{Signature, Sort, Types};

/// The parts that are visited in all, and how deep in a term.
const FUEL: usize = 200_000;
const DEEPEST: usize = 1_200;

/// The value that an index tests against 0, and its branches for 0 and for the rest.
pub(super) fn zero_test(kernel: &Kernel, term: Term) -> Option<[Term; 3]> {
    match (kernel.op(term), kernel.parts(term)) {
        (Op::If, &[i, j, yes, no]) if is_numeral(kernel, j, 0) => Some([i, yes, no]),
        (Op::If, &[i, j, yes, no]) if is_numeral(kernel, i, 1) => Some([j, no, yes]),
        _ => None,
    }
}

/// The `ifz`s and `if`s on truth values, in what these theorems say and in the equations for that.
pub(super) fn infer<'a>(
    kernel: &'a Kernel,
    types: &'a Types,
    theorems: impl Iterator<Item = (&'a Theorem, Option<&'a Signature>)>,
) -> HashSet<Term> {
    let (nodes, symbols, due, known, binders, tests) = Default::default();
    let mut it =
        Inference { kernel, types, nodes, symbols, due, known, binders, tests, fuel: FUEL };
    theorems.for_each(|(theorem, signature)| it.theorem(theorem, signature));
    while let Some(symbol) = it.due.pop() {
        let (Some(equation), own) = (kernel.equation(symbol), it.symbols[&symbol].clone()) else {
            continue;
        };
        it.known = equation.params.iter().copied().zip(own[1..].iter().copied()).collect();
        it.expect(equation.body, own[0], 0);
    }
    let tests = std::mem::take(&mut it.tests);
    let is_truth = |&(_, ty): &(Term, Type)| {
        let root = it.root(ty);
        matches!(it.nodes[root], Node::Applied(Head::Bool, _))
    };
    tests.into_iter().filter(is_truth).map(|(test, _)| test).collect()
}

/// A position among the nodes.
type Type = usize;

#[derive(Clone, Copy, PartialEq)]
enum Head<'a> {
    Nat,
    Bool,
    List,
    Tuple,
    Function,
    Named(&'a str),
    /// What two types that do not unify become. A symbol has one type for all its calls.
    Mixed,
}

enum Node<'a> {
    Unknown,
    Same(Type),
    Applied(Head<'a>, Vec<Type>),
}

struct Inference<'a> {
    kernel: &'a Kernel,
    types: &'a Types,
    nodes: Vec<Node<'a>>,
    /// The type of each symbol's value, and then those of its parameters.
    symbols: HashMap<Symbol, Vec<Type>>,
    /// The symbols whose equations are still to be read.
    due: Vec<Symbol>,
    /// The variables and the indices of the statement or the equation that is being read.
    known: HashMap<Term, Type>,
    /// The program variables around.
    binders: Vec<Type>,
    /// Each test against 0, with the type of what it tests.
    tests: Vec<(Term, Type)>,
    fuel: usize,
}

impl<'a> Inference<'a> {
    fn node(&mut self, node: Node<'a>) -> Type {
        self.fuel = self.fuel.saturating_sub(1);
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn applied(&mut self, head: Head<'a>, arguments: &[Type]) -> Type {
        self.node(Node::Applied(head, arguments.to_vec()))
    }

    /// There are fewer than `count` once the fuel has run out.
    fn unknowns(&mut self, count: usize) -> Vec<Type> {
        (0..count.min(self.fuel)).map(|_| self.node(Node::Unknown)).collect()
    }

    fn root(&mut self, mut ty: Type) -> Type {
        while let Node::Same(next) = self.nodes[ty] {
            if let Node::Same(further) = self.nodes[next] {
                self.nodes[ty] = Node::Same(further);
            }
            ty = next;
        }
        ty
    }

    fn unify(&mut self, this: Type, that: Type) {
        let mut pending = vec![(this, that)];
        while let Some((this, that)) = pending.pop() {
            let (this, that) = (self.root(this), self.root(that));
            if this == that {
                continue;
            }
            match (std::mem::replace(&mut self.nodes[this], Node::Same(that)), &self.nodes[that]) {
                (Node::Applied(head, parts), Node::Applied(other, others)) if head == *other => {
                    pending.extend(parts.into_iter().zip(others.iter().copied()));
                }
                (Node::Applied(..), Node::Applied(..)) => {
                    self.nodes[that] = Node::Applied(Head::Mixed, Vec::new());
                }
                (applied @ Node::Applied(..), _) => self.nodes[that] = applied,
                _ => {}
            }
        }
    }

    fn sort(&mut self, sort: &'a Sort, parameters: &[Type]) -> Type {
        let head = match sort {
            Sort::Nat => Head::Nat,
            Sort::Bool => Head::Bool,
            Sort::List(_) => Head::List,
            Sort::Tuple(_) => Head::Tuple,
            Sort::Named(name, _) => Head::Named(name),
            Sort::Parameter(at) if let Some(&ty) = parameters.get(*at) => return ty,
            Sort::Parameter(_) => Head::Mixed,
        };
        let parts = sort.parts().iter().take(self.fuel).map(|part| self.sort(part, parameters));
        let parts = Vec::from_iter(parts);
        self.applied(head, &parts)
    }

    fn theorem(&mut self, theorem: &'a Theorem, signature: Option<&'a Signature>) {
        let stated = theorem.judgement();
        let program = self.infer(stated.program, 0);
        let Some(promise) = theorem.promise() else { return };
        let mut sorts = signature.into_iter().flat_map(Signature::sorts);
        let mut next = || self.sort(sorts.next().unwrap_or(&Sort::Nat), &[]);
        let params = Vec::from_iter(stated.scope.variables.iter().map(|&x| (x, next())));
        let result = next();
        let function = |result, &(_, param): &_| self.applied(Head::Function, &[param, result]);
        let whole = params.iter().rev().fold(result, function);
        self.unify(program, whole);
        self.known =
            params.into_iter().chain(theorem.ensures().map(|it| (it.result, result))).collect();
        self.expect(promise.low, result, 0);
        let ensured = theorem.ensures().into_iter().flat_map(|it| &it.conditions);
        for &term in stated.scope.constraints.iter().chain(ensured).chain([&stated.weight]) {
            self.infer(term, 0);
        }
    }

    fn expect(&mut self, term: Term, wanted: Type, depth: usize) {
        let found = self.infer(term, depth + 1);
        self.unify(found, wanted);
    }

    /// A program is read as a tree, so each copy of a definition gets its own type.
    fn infer(&mut self, term: Term, depth: usize) -> Type {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        if self.fuel == 0 || depth > DEEPEST {
            return self.node(Node::Unknown);
        }
        self.fuel = self.fuel.saturating_sub(1 + self.kernel.parts(term).len());
        let ty = self.rule(term, depth);
        if self.kernel.sort(term) == dlpcf_kernel::Sort::Index {
            self.known.insert(term, ty);
        }
        ty
    }

    fn rule(&mut self, term: Term, depth: usize) -> Type {
        let (kernel, own) = (self.kernel, self.node(Node::Unknown));
        let (op, parts) = (operation(kernel.op(term)), kernel.parts(term));
        let test = if let (Op::Ifz, &[t, u, s]) = (op, parts) { Some([t, u, s]) } else { None };
        if let Some([tested, zero, other]) = test.or_else(|| zero_test(kernel, term)) {
            let tested = self.infer(tested, depth + 1);
            self.tests.push((term, tested));
            [zero, other].into_iter().for_each(|branch| self.expect(branch, own, depth));
            return own;
        }
        let (nat, other) = (self.applied(Head::Nat, &[]), self.node(Node::Unknown));
        // The type of the term, and those of its parts.
        let (ty, wanted) = match op {
            Op::Bound(dlpcf_kernel::Sort::Program, distance) => {
                return self.binders.iter().rev().nth(*distance).copied().unwrap_or(own);
            }
            Op::Lam | Op::Fix => {
                self.binders.push(if *op == Op::Lam { other } else { own });
                self.expect(parts[0], own, depth);
                self.binders.pop();
                return if *op == Op::Lam {
                    self.applied(Head::Function, &[other, own])
                } else {
                    own
                };
            }
            Op::App => (own, vec![self.applied(Head::Function, &[other, own]), other]),
            Op::If => (own, vec![nat, nat, own, own]),
            Op::Le | Op::Eq => (own, vec![other; 2]),
            Op::Compare(_) => (self.applied(Head::Bool, &[]), vec![nat; 2]),
            Op::Pair => (self.applied(Head::Tuple, &[own, other]), vec![own, other]),
            Op::Fst => (own, vec![self.applied(Head::Tuple, &[own, other])]),
            Op::Snd => (own, vec![self.applied(Head::Tuple, &[other, own])]),
            Op::Data(Access(coding, role)) => {
                let at = if let Role::Make(at) | Role::Field(at, _) = *role { at } else { 0 };
                let (whole, fields) = self.constructor(coding, at);
                match *role {
                    Role::Make(_) => (whole, fields),
                    Role::Field(_, field) => {
                        (fields.get(field).copied().unwrap_or(own), vec![whole])
                    }
                    Role::Tag => (nat, vec![whole]),
                }
            }
            Op::Call(symbol) => {
                if !self.symbols.contains_key(symbol) {
                    let types = [vec![own], self.unknowns(parts.len())].concat();
                    self.symbols.insert(*symbol, types);
                    self.due.push(*symbol);
                }
                (self.symbols[symbol][0], self.symbols[symbol][1..].to_vec())
            }
            _ => (nat, vec![nat; parts.len()]),
        };
        parts.iter().zip(wanted).for_each(|(&part, wanted)| self.expect(part, wanted, depth));
        ty
    }

    /// A new instance of a type, and the types of the fields of one of its constructors.
    fn constructor(&mut self, coding: &'a DataType, at: usize) -> (Type, Vec<Type>) {
        let declaration = self.types.declaration(coding.name());
        let (head, parameters) = match kind(coding) {
            Kind::Bool => (Head::Bool, 0),
            Kind::List => (Head::List, 1),
            Kind::Tuple => (Head::Tuple, coding.constructors()[0].1),
            Kind::Declared => {
                (Head::Named(coding.name()), declaration.map_or(0, |it| it.parameters.len()))
            }
        };
        let mut arguments = self.unknowns(parameters);
        let whole = self.applied(head, &arguments);
        if head == Head::List {
            arguments.push(whole);
        }
        let Some(declaration) = declaration else { return (whole, arguments) };
        let fields = declaration.constructors[at].1.iter().take(self.fuel);
        (whole, fields.map(|field| self.sort(field, &arguments)).collect())
    }
}
