//! Builds the text of a program from its type down, so that it is well typed by construction.

mod data;

use std::rc::Rc;

use dlpcf_export::data::Sort;
use quickcheck::{Arbitrary, Gen};

pub(super) use self::data::program_on_data;
use super::Sample;

/// Definitions that each use gives a type of its own.
const PRELUDE: &str = "\
let twice f x = f (f x)
let compose f g x = f (g x)
let rec iterate f n x = ifz n then x else f (iterate f (pred n) x)
";

#[derive(Clone, PartialEq)]
enum Type {
    Nat,
    /// Of any sort but `nat`.
    Data(Sort),
    Arrow(Rc<Type>, Rc<Type>),
}

impl Type {
    fn to(&self, result: &Type) -> Type {
        Type::Arrow(Rc::new(self.clone()), Rc::new(result.clone()))
    }

    /// The arguments after which a term of this type has the type `wanted`.
    fn arguments_to(&self, wanted: &Type) -> Option<Vec<Type>> {
        match self {
            _ if self == wanted => Some(Vec::new()),
            Type::Nat | Type::Data(_) => None,
            Type::Arrow(from, to) => {
                Some([vec![(**from).clone()], to.arguments_to(wanted)?].concat())
            }
        }
    }
}

struct Generator {
    random: Gen,
    /// The atoms that may be used here, the newest last: names, and calls that make progress.
    atoms: Vec<(String, Type)>,
    names: usize,
    /// The sorts of data that it uses. With none, it keeps to plain PCF.
    sorts: Vec<Sort>,
}

pub(super) fn program(seed: u64, arity: usize) -> String {
    let random = Gen::from_size_and_seed(100, seed);
    let mut generator = Generator { random, atoms: Vec::new(), names: 0, sorts: Vec::new() };
    let mut text = PRELUDE.to_owned();
    for _ in 0..=generator.below(3) {
        text += &generator.item();
    }
    let params: Vec<_> = (0..arity).map(|_| generator.name("x")).collect();
    generator.atoms.extend(params.iter().map(|param| (param.clone(), Type::Nat)));
    let body = generator.application(&Type::Nat, 3);
    text + &format!("let {} {} = {body}\n", Sample::ENTRY, params.join(" "))
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        *self.random.choose(&Vec::from_iter(0..bound)).unwrap()
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// A type of at most this order, where `Nat -> Nat` has order 1.
    fn ty(&mut self, order: usize) -> Type {
        if order == 0 || bool::arbitrary(&mut self.random) {
            Type::from(&self.ground())
        } else {
            self.function(order)
        }
    }

    fn function(&mut self, order: usize) -> Type {
        let last = self.ty(0);
        let result = if self.below(3) == 0 { self.ty(order - 1).to(&last) } else { last };
        self.ty(order - 1).to(&result)
    }

    fn with<T>(&mut self, atom: &str, ty: &Type, make: impl FnOnce(&mut Self) -> T) -> T {
        self.atoms.push((atom.to_owned(), ty.clone()));
        let made = make(self);
        self.atoms.pop();
        made
    }

    /// A top-level `let`, whose names stay in scope.
    fn item(&mut self) -> String {
        let members = self.below(4).div_ceil(2);
        let ty = if members == 0 { self.function(3) } else { self.ty(3) };
        let names: Vec<_> = (0..members.max(1)).map(|_| self.name("f")).collect();
        if members == 0 {
            let text = format!("let {} = {}\n", names[0], self.term(&ty, 3));
            self.atoms.push((names[0].clone(), ty));
            return text;
        }
        let (equations, sort) = (names.iter().zip(names.iter().rev()), self.ground());
        let equations: Vec<_> =
            equations.map(|(name, callee)| self.recursion([name, callee], &sort, &ty, 3)).collect();
        self.atoms.extend(names.into_iter().map(|name| (name, Type::from(&sort).to(&ty))));
        format!("let rec {}\n", equations.join("\nand "))
    }

    /// `name n = ..`, which calls `callee` on `pred n`, or now and then on anything; or the
    /// like for data.
    fn recursion(&mut self, names: [&str; 2], sort: &Sort, result: &Type, depth: usize) -> String {
        if *sort != Sort::Nat {
            return self.structural(names, sort, result, depth);
        }
        let ([name, callee], n) = (names, self.name("n"));
        self.with(&n, &Type::Nat, |this| {
            let base = this.term(result, depth.min(1));
            let (call, ty) = match this.below(12) {
                0 => (callee.to_owned(), Type::Nat.to(result)),
                _ => (format!("({callee} (pred {n}))"), result.clone()),
            };
            let step = this.with(&call, &ty, |this| this.term(result, depth));
            format!("{name} {n} = ifz {n} then {base} else {step}")
        })
    }

    /// An atom of type `ty`.
    fn term(&mut self, ty: &Type, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.application(ty, 0) };
        match self.below(if self.sorts.is_empty() { 12 } else { 15 }) {
            0 => {
                let test = self.term(&Type::Nat, less.min(1));
                format!("(ifz {test} then {} else {})", self.term(ty, less), self.term(ty, less))
            }
            1 => {
                let (name, bound) = (self.name("v"), self.ty(2));
                let value = self.term(&bound, less);
                let body = self.with(&name, &bound, |this| this.application(ty, less));
                format!("(let {name} = {value} in {body})")
            }
            2 => {
                let (name, result) = (self.name("g"), self.ty(2));
                let sort = self.ground();
                let equation = self.recursion([&name, &name], &sort, &result, less);
                let bound = Type::from(&sort).to(&result);
                let body = self.with(&name, &bound, |this| this.application(ty, less));
                format!("(let rec {equation} in {body})")
            }
            3 => self.combinator(ty, less),
            4..=6 => self.introduction(ty, depth),
            7..=11 => self.application(ty, depth),
            _ => self.elimination(ty, less),
        }
    }

    fn combinator(&mut self, ty: &Type, depth: usize) -> String {
        let (name, arguments) = match self.below(3) {
            0 => ("twice", [ty.to(ty), ty.clone()].to_vec()),
            1 => ("iterate", [ty.to(ty), Type::Nat, ty.clone()].to_vec()),
            _ => {
                let (from, middle) = (self.ty(1), self.ty(1));
                ("compose", [middle.to(ty), from.to(&middle), from].to_vec())
            }
        };
        self.applied(name, &arguments, depth)
    }

    fn introduction(&mut self, ty: &Type, depth: usize) -> String {
        if let Type::Data(sort) = ty {
            return self.construction(sort, depth);
        }
        let Type::Arrow(from, to) = ty else {
            return match (depth.checked_sub(1), self.below(4)) {
                (None, numeral) => numeral.to_string(),
                (Some(less), 0) => format!("(pred {})", self.term(ty, less)),
                (Some(less), 2..) if !self.sorts.is_empty() => self.arithmetic(less),
                (Some(less), _) => format!("(succ {})", self.term(ty, less)),
            };
        };
        let name = self.name("y");
        format!("(fun {name} -> {})", self.with(&name, from, |this| this.term(to, depth)))
    }

    /// An atom in scope, with the arguments that bring it to `ty`. Newer ones are likelier, and so
    /// are functions while there is depth left for their arguments.
    fn application(&mut self, ty: &Type, depth: usize) -> String {
        let mut fitting = Vec::new();
        for (atom, own) in &self.atoms {
            match own.arguments_to(ty) {
                Some(arguments) if arguments.is_empty() => fitting.push((atom.clone(), arguments)),
                Some(arguments) if depth > 0 => fitting.extend(vec![(atom.clone(), arguments); 4]),
                _ => {}
            }
        }
        if fitting.is_empty() || (depth == 0 && self.below(6) == 0) {
            return self.introduction(ty, depth);
        }
        let chosen = self.below(fitting.len()).max(self.below(fitting.len()));
        let (atom, arguments) = &fitting[chosen];
        self.applied(atom, arguments, depth.saturating_sub(1))
    }

    fn applied(&mut self, function: &str, arguments: &[Type], depth: usize) -> String {
        let apply = |text, ty| format!("{text} {}", self.term(ty, depth));
        let text = arguments.iter().fold(function.to_owned(), apply);
        if arguments.is_empty() { text } else { format!("({text})") }
    }
}
