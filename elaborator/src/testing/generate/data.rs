//! The forms that a program with operators and data adds: constructors, cases and recursion on them.

use dlpcf_export::data::Sort;
use quickcheck::Gen;

use super::{Generator, PRELUDE, Type};
use crate::testing::Sample;

/// A tagged type whose first constructor is 0, one whose first is not, and one with no tag.
const TYPES: &str = "\
type 'a tree = Leaf | Stub | Node of 'a tree * 'a * 'a tree
type sum = Atom of nat | Plus of sum * sum
type 'a box = Box of 'a
";

const OPERATORS: [&str; 5] = ["+", "-", "*", "/", "%"];
const COMPARISONS: [&str; 6] = ["<", "<=", "=", "<>", ">=", ">"];

/// The lists of arguments that come with a program.
const INPUTS: usize = 4;

/// A way to make a value: its name, which is empty for a tuple, and the sorts of its fields.
type Constructor = (&'static str, Vec<Sort>);

/// The first is not recursive.
fn constructors(sort: &Sort) -> Vec<Constructor> {
    let (own, part) = (|| sort.clone(), || sort.parts()[0].clone());
    match sort {
        Sort::Nat | Sort::Parameter(_) => Vec::new(),
        Sort::Bool => vec![("false", vec![]), ("true", vec![])],
        Sort::List(_) => vec![("[]", vec![]), ("::", vec![part(), own()])],
        Sort::Tuple(parts) => vec![("", parts.clone())],
        Sort::Named(name, _) => match name.as_str() {
            "option" => vec![("None", vec![]), ("Some", vec![part()])],
            "tree" => {
                vec![("Leaf", vec![]), ("Stub", vec![]), ("Node", vec![own(), part(), own()])]
            }
            "sum" => vec![("Atom", vec![Sort::Nat]), ("Plus", vec![own(), own()])],
            _ => vec![("Box", vec![part()])],
        },
    }
}

/// A constructor over atoms, as a term, a pattern or an argument.
fn built(name: &str, fields: &[String]) -> String {
    match (name, fields) {
        (_, []) => name.to_owned(),
        ("::", [head, tail]) => format!("({head} :: {tail})"),
        _ => format!("({name} ({}))", fields.join(", ")),
    }
}

impl From<&Sort> for Type {
    fn from(sort: &Sort) -> Type {
        if *sort == Sort::Nat { Type::Nat } else { Type::Data(sort.clone()) }
    }
}

/// The text of a program whose entry point takes data, and some lists of arguments for it.
pub(crate) fn program_on_data(seed: u64) -> (String, Vec<Vec<String>>) {
    let random = Gen::from_size_and_seed(100, seed);
    let mut generator = Generator { random, atoms: Vec::new(), names: 0, sorts: vec![Sort::Bool] };
    // With few sorts in one program, its definitions fit each other.
    for _ in 0..2 {
        let sort = generator.sort(2);
        generator.sorts.push(sort);
    }
    let mut text = [TYPES, PRELUDE].concat();
    for _ in 0..=generator.below(3) {
        text += &generator.item();
    }
    text += &format!("let {}", Sample::ENTRY);
    let sorts = [generator.sorts[1].clone(), generator.ground()];
    for sort in &sorts {
        let name = generator.name("x");
        text += &format!(" ({name} : {sort})");
        generator.atoms.push((name, sort.into()));
    }
    let result = Type::from(&generator.ground());
    text += &format!(" = {}\n", generator.application(&result, 3));
    let inputs =
        (0..INPUTS).map(|depth| sorts.iter().map(|it| generator.value(it, depth)).collect());
    (text, inputs.collect())
}

impl Generator {
    fn one_of<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Any sort of data, or at the depth 0 a number or a truth value.
    fn sort(&mut self, depth: usize) -> Sort {
        let Some(less) = depth.checked_sub(1) else {
            return self.one_of(&[Sort::Nat, Sort::Nat, Sort::Bool]);
        };
        let (choice, count) = (self.below(9), 2 + self.below(2));
        let mut part = || {
            let depth = self.below(less + 1);
            self.sort(depth)
        };
        match choice {
            0 => Sort::Tuple((0..count).map(|_| part()).collect()),
            1 => Sort::Named("option".into(), vec![part()]),
            2 => Sort::Named("box".into(), vec![part()]),
            3 => Sort::Named("sum".into(), Vec::new()),
            4 | 5 => Sort::Named("tree".into(), vec![part()]),
            _ => Sort::List(Box::new(part())),
        }
    }

    /// `nat`, or one of the program's sorts of data if it has any.
    pub(super) fn ground(&mut self) -> Sort {
        if self.sorts.is_empty() || self.below(5) < 2 { Sort::Nat } else { self.data_sort() }
    }

    fn data_sort(&mut self) -> Sort {
        let position = self.below(self.sorts.len()).max(self.below(2));
        self.sorts[position].clone()
    }

    /// Later ones are likelier. Where no depth is left, none is recursive.
    fn constructor(&mut self, sort: &Sort, depth: usize) -> Constructor {
        let mut all = constructors(sort);
        all.retain(|(_, fields)| depth > 0 || !fields.contains(sort));
        let position = self.below(all.len()).max(self.below(all.len()));
        all.swap_remove(position)
    }

    /// A closed value, as an argument.
    fn value(&mut self, sort: &Sort, depth: usize) -> String {
        if *sort == Sort::Nat {
            return self.below(5).to_string();
        }
        let (name, fields) = self.constructor(sort, depth);
        let fields = fields.iter().map(|field| self.value(field, depth.saturating_sub(1)));
        built(name, &fields.collect::<Vec<_>>())
    }

    pub(super) fn arithmetic(&mut self, depth: usize) -> String {
        let [left, right] = [(); 2].map(|()| self.term(&Type::Nat, depth));
        match self.below(7) {
            0 => format!("(min {left} {right})"),
            1 => format!("(max {left} {right})"),
            _ => format!("({left} {} {right})", self.one_of(&OPERATORS)),
        }
    }

    /// An atom that makes a value of `sort`.
    pub(super) fn construction(&mut self, sort: &Sort, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        if *sort == Sort::Bool && depth > 0 {
            let (ty, signs) = match self.below(5) {
                0 => return format!("(not {})", self.term(&sort.into(), less)),
                1 => (sort.into(), &["&&", "||"][..]),
                _ => (Type::Nat, &COMPARISONS[..]),
            };
            let [left, right] = [(); 2].map(|()| self.term(&ty, less));
            return format!("({left} {} {right})", self.one_of(signs));
        }
        let (name, fields) = self.constructor(sort, depth);
        built(name, &fields.iter().map(|it| self.term(&it.into(), less)).collect::<Vec<_>>())
    }

    /// An atom of type `ty` that takes data apart.
    pub(super) fn elimination(&mut self, ty: &Type, depth: usize) -> String {
        let sort = self.data_sort();
        let subject = self.application(&(&sort).into(), depth.min(1));
        match (&sort, ty, self.below(6)) {
            (_, Type::Data(part), 0) => {
                format!("(fst ({}, {subject}))", self.term(&part.into(), depth))
            }
            (_, Type::Nat, 0) => format!("(snd ({subject}, {}))", self.term(ty, depth)),
            (Sort::Bool, ..) => {
                let [yes, no] = [(); 2].map(|()| self.term(ty, depth));
                format!("(if {subject} then {yes} else {no})")
            }
            _ => format!("(match {subject} with{})", self.cases(&sort, None, ty, depth)),
        }
    }

    /// `name v = ..`, which calls `callee` on the fields of `v` that have its `sort`.
    pub(super) fn structural(
        &mut self,
        [name, callee]: [&str; 2],
        sort: &Sort,
        result: &Type,
        depth: usize,
    ) -> String {
        format!("{name} = function{}", self.cases(sort, Some(callee), result, depth))
    }

    /// Perhaps a case with a deep pattern and a guard; and then one for each constructor.
    fn cases(&mut self, sort: &Sort, callee: Option<&str>, ty: &Type, depth: usize) -> String {
        let (mut text, outside) = (String::new(), self.atoms.len());
        if self.below(3) == 0 {
            text += &format!(" | {}", self.pattern(sort, 2));
            if self.below(2) == 0 {
                text += &format!(" when {}", self.construction(&Sort::Bool, 1));
            }
            text += &format!(" -> {}", self.term(ty, depth.min(1)));
        }
        for (name, fields) in constructors(sort) {
            self.atoms.truncate(outside);
            let names: Vec<_> = fields.iter().map(|field| self.pattern(field, 0)).collect();
            let smaller = names.iter().zip(&fields).filter(|(_, field)| *field == sort);
            for (callee, (field, _)) in callee.into_iter().cycle().zip(smaller) {
                self.atoms.push((format!("({callee} {field})"), ty.clone()));
            }
            let depth = if fields.is_empty() { depth.min(1) } else { depth };
            text += &format!(" | {} -> {}", built(name, &names), self.term(ty, depth));
        }
        self.atoms.truncate(outside);
        text
    }

    /// A pattern, whose names it brings into scope. At the depth 0 it is one name.
    fn pattern(&mut self, sort: &Sort, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else {
            let name = self.name("p");
            self.atoms.push((name.clone(), sort.into()));
            return name;
        };
        match (sort, self.below(8)) {
            (_, 0) => "_".into(),
            (_, 1) => format!("({} as {})", self.pattern(sort, depth), self.pattern(sort, 0)),
            (_, 2) => format!("({} | {})", self.value(sort, 0), self.value(sort, 1)),
            (Sort::Nat, _) => self.value(sort, 0),
            _ => {
                let (name, fields) = self.constructor(sort, depth);
                built(name, &fields.iter().map(|it| self.pattern(it, less)).collect::<Vec<_>>())
            }
        }
    }
}
