//! Small random changes to a certificate.

use num_bigint::BigUint;
use quickcheck::{Arbitrary, Gen};

use crate::tree::Tree;

/// Words that can stand for each other, at least as far as the grammar goes.
const FAMILIES: [&str; 18] = [
    "+ - * / % ^ min max :pair",
    "<= < = <> >= >",
    ":fst :snd",
    "false true",
    "nil cons",
    "bool list",
    "requires shows",
    "ax num op",
    "succ pred",
    "fun fix",
    "lam app",
    "rewrite unfold",
    "minus cutoff divide whole",
    "split flatten linear",
    "same compute arith absurd",
    "both nat each",
    "use induct",
    "index type program",
];

pub struct Mutator(Gen);

impl Mutator {
    pub fn new(seed: u64) -> Mutator {
        Mutator(Gen::from_size_and_seed(100, seed))
    }

    pub fn pick<'c, T>(&mut self, choices: &'c [T]) -> &'c T {
        self.0.choose(choices).unwrap()
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.choose(&Vec::from_iter(0..bound)).copied().unwrap()
    }

    /// A file that differs from `forms` by one or two changes.
    pub fn mutant(&mut self, forms: &[Tree]) -> Vec<Tree> {
        loop {
            let mut mutant = self.change(forms);
            if self.below(4) == 0 {
                mutant = self.change(&mutant);
            }
            if mutant != forms {
                return mutant;
            }
        }
    }

    /// A change at one place seldom gets past the rule that uses it. So some are made wherever the
    /// same text stands, in the record or in the file, which keeps statements and steps in accord.
    fn change(&mut self, forms: &[Tree]) -> Vec<Tree> {
        let (mut all, mut near) = (Vec::new(), Vec::new());
        forms.iter().for_each(|form| form.flatten(&mut all));
        let position = 1 + self.below(forms.len() - 1);
        forms[position].flatten(&mut near);
        let old = *self.pick(&near);
        let donors = if bool::arbitrary(&mut self.0) { &near } else { &all };
        let (new, reach) = (self.variant(old, donors), self.below(4));
        let change = |(at, form)| {
            replace(form, &new, &|tree| match reach {
                0 => tree == old,
                1 => tree == old && at == position,
                _ => std::ptr::eq(tree, old),
            })
        };
        forms.iter().enumerate().map(change).collect()
    }

    fn variant(&mut self, tree: &Tree, donors: &[&Tree]) -> Tree {
        let (mut items, kind) = (tree.items().to_vec(), self.below(8));
        if let (Tree::Atom(text), 0..6) = (tree, kind)
            && let Some(text) = self.neighbour(text)
        {
            return Tree::Atom(text);
        }
        if kind == 7 {
            return (*self.pick(donors)).clone();
        }
        if items.is_empty() || kind > 4 {
            let alike = donors.iter().filter(|donor| class(donor) == class(tree));
            return (**self.pick(&alike.collect::<Vec<_>>())).clone();
        }
        let (one, other) = (self.below(items.len()), self.below(items.len()));
        match kind {
            0 => return items.swap_remove(one),
            1 => drop(items.remove(one)),
            2 => items.insert(one, items[one].clone()),
            _ => items.swap(one.max(1).min(tree.items().len() - 1), other),
        }
        Tree::List(items)
    }

    /// Another word of the same family, or a number or a position that is close.
    fn neighbour(&mut self, text: &str) -> Option<String> {
        let mut families = FAMILIES.iter().map(|family| family.split(' ').collect::<Vec<_>>());
        if let Some(family) = families.find(|family| family.contains(&text)) {
            return Some(self.pick(&family).to_string());
        }
        let digits = text.trim_start_matches(['@', '~', '-']);
        let (prefix, value) = (&text[..text.len() - digits.len()], digits.parse::<BigUint>().ok()?);
        Some(match (self.below(5), prefix) {
            (0, "@") => format!("~{value}"),
            (0, "~") => format!("@{value}"),
            (0, "-") => digits.into(),
            (0, _) => format!("-{value}"),
            (1, _) => format!("{prefix}0"),
            (2, _) if value > BigUint::ZERO => format!("{prefix}{}", value - 1u8),
            _ => format!("{prefix}{}", value + 1u8),
        })
    }
}

/// Roughly what a tree is, so that one reference or binder is replaced by another.
fn class(tree: &Tree) -> &str {
    match (tree, tree.text().chars().next()) {
        (Tree::List(_), _) => tree.split().0,
        (_, Some('$')) => "a label",
        (_, Some('@' | '~')) => "a known fact",
        (_, Some('0'..='9')) => "a numeral",
        (Tree::Atom(name), _) if name.len() == 1 => "a variable",
        (Tree::Atom(name), _) if name.ends_with(|c: char| c.is_ascii_digit()) => &name[..1],
        _ => "a word",
    }
}

fn replace(tree: &Tree, new: &Tree, is_old: &dyn Fn(&Tree) -> bool) -> Tree {
    match tree {
        _ if is_old(tree) => new.clone(),
        Tree::Atom(_) => tree.clone(),
        Tree::List(items) => Tree::List(items.iter().map(|it| replace(it, new, is_old)).collect()),
    }
}
