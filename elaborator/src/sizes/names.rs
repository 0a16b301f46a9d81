//! The name of a size at a sort, such as `tree.size` or `bool.list.list.height`.
//!
//! The sort is written as in a source, each type after its arguments, with dots between the words.
//! A tuple of `n` parts is `tuple.n`. Any `nat` at the start is left out, since a reader of the name
//! can tell that an argument is missing.

use dlpcf_export::data::{Sort, Types};

use super::{Key, Size};
use crate::workbench::Symbol;

/// The most words in a name, and the most parts in a tuple that a name mentions.
const MAX_WORDS: usize = 500;

pub(super) fn name((size, sort): &Key, types: &Types) -> String {
    // The user's index functions have taken their names by now.
    let last = size.name(types);
    if *size == Size::Length && Symbol::named(&last).is_none() {
        return last;
    }
    let mut words = Vec::new();
    spell(sort, &mut words);
    let words = words.iter().map(String::as_str).skip_while(|word| *word == "nat");
    Vec::from_iter(words.chain([&*last])).join(".")
}

/// The names of the constructors that can be counted.
pub(super) fn constructor_names(types: &Types) -> Vec<&str> {
    let declared = types.groups().iter().flatten().flat_map(|it| &it.constructors);
    ["false", "true"].into_iter().chain(declared.map(|(name, _)| &**name)).collect()
}

fn spell(sort: &Sort, words: &mut Vec<String>) {
    sort.parts().iter().for_each(|part| spell(part, words));
    words.push(match sort {
        Sort::Nat | Sort::Parameter(_) => "nat".into(),
        Sort::Bool => "bool".into(),
        Sort::List(_) => "list".into(),
        Sort::Tuple(parts) => format!("tuple.{}", parts.len()),
        Sort::Named(name, _) => name.clone(),
    });
}

/// The size that `name` stands for, with its sort if the name gives one. That has a parameter of its
/// own for each argument that is left out.
pub(crate) fn parse_name(name: &str, types: &Types) -> Option<(Size, Option<Sort>)> {
    let words = Vec::from_iter(name.split('.'));
    let (last, words) = words.split_last().filter(|_| words.len() <= MAX_WORDS)?;
    let size = Size::ALL.into_iter().find(|size| size.name(types) == *last).or_else(|| {
        let counted = last.strip_prefix("count_")?;
        constructor_names(types).iter().position(|&name| name == counted).map(Size::Count)
    })?;
    let (mut words, mut sorts) = (words.iter(), Vec::new());
    let mut open = (0..).map(Sort::Parameter);
    while let Some(&word) = words.next() {
        let mut take = |count: usize| {
            let given = sorts.split_off(sorts.len().saturating_sub(count));
            Vec::from_iter(open.by_ref().take(count - given.len()).chain(given))
        };
        let sort = match word {
            "nat" => Sort::Nat,
            "bool" => Sort::Bool,
            "list" => Sort::List(Box::new(take(1).remove(0))),
            "tuple" => {
                let count = words.next()?.parse().ok();
                Sort::Tuple(take(count.filter(|count| (2..=MAX_WORDS).contains(count))?))
            }
            _ => Sort::Named(word.into(), take(types.declaration(word)?.parameters.len())),
        };
        sorts.push(sort);
    }
    (sorts.len() <= 1).then(|| (size, sorts.pop()))
}

/// `sort`, with `nat` for each parameter.
pub(super) fn on_numbers(sort: &Sort) -> Sort {
    let all = |parts: &[Sort]| parts.iter().map(on_numbers).collect();
    match sort {
        Sort::Nat | Sort::Parameter(_) => Sort::Nat,
        Sort::Bool => Sort::Bool,
        Sort::List(element) => Sort::List(Box::new(on_numbers(element))),
        Sort::Tuple(parts) => Sort::Tuple(all(parts)),
        Sort::Named(name, parts) => Sort::Named(name.clone(), all(parts)),
    }
}
