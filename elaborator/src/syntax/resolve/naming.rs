//! Names the variables that the text leaves unnamed, such as the parameter of a `function`.
//!
//! Theorems and traces show them, so each gets a name that suits its type and is new in its item.

use std::collections::{HashMap, HashSet};

use dlpcf_export::data::list_type;
use dlpcf_kernel::DataType;

use crate::syntax::program::Globals;
use crate::syntax::tree::Trees;
use crate::syntax::{Pattern, PatternId, VarId};

pub(super) struct Naming {
    /// The position of the first variable of the item.
    first: usize,
    /// Each with the name that it would like.
    unnamed: Vec<(VarId, String)>,
}

impl Naming {
    pub(super) fn new(trees: &Trees) -> Self {
        Self { first: trees.var_count(), unnamed: Vec::new() }
    }

    pub(super) fn unnamed(&mut self, trees: &mut Trees, wish: &str) -> VarId {
        let var = trees.new_var("");
        self.unnamed.push((var, wish.to_owned()));
        var
    }

    /// A variable for the value that these patterns are matched against. `is_outer` tells the
    /// names that the other cases may use.
    pub(super) fn subject(
        &mut self,
        trees: &mut Trees,
        patterns: &[PatternId],
        is_outer: impl Fn(&str) -> bool,
    ) -> VarId {
        // The variable of `(x : nat)` or of `p as x` is compiled away, and can pass its name on.
        let mut own = patterns.iter().filter_map(|&pattern| match *unannotated(trees, pattern) {
            Pattern::Var(var) | Pattern::As(_, var) => Some(trees.var_name(var)),
            _ => None,
        });
        if let Some(name) = own.find(|name| !is_outer(name)).map(str::to_owned) {
            return trees.new_var(&name);
        }
        let wish = patterns.iter().find_map(|&pattern| wish(trees, pattern));
        self.unnamed(trees, wish.as_deref().unwrap_or("v"))
    }

    /// Gives out the names, now that all others of the item are known.
    pub(super) fn finish(&mut self, trees: &mut Trees, globals: &Globals) {
        let vars = std::mem::replace(&mut self.first, trees.var_count())..trees.var_count();
        if self.unnamed.is_empty() {
            return;
        }
        let mut taken: HashSet<_> =
            vars.map(|at| trees.var_name(VarId::new(at)).to_owned()).collect();
        let mut tried: HashMap<String, usize> = HashMap::new();
        for (var, wish) in self.unnamed.drain(..) {
            let count = tried.entry(wish.clone()).or_default();
            let name = loop {
                *count += 1;
                let name = match (wish.as_str(), *count) {
                    (_, 1) => wish.clone(),
                    ("xs", 2) => "ys".into(),
                    ("xs", 3) => "zs".into(),
                    (_, count) => format!("{wish}{count}"),
                };
                if !globals.definitions.contains_key(&*name) && taken.insert(name.clone()) {
                    break name;
                }
            };
            trees.rename(var, name);
        }
    }
}

fn unannotated(trees: &Trees, mut id: PatternId) -> &Pattern {
    while let Pattern::Annotated(inner, _) = trees.pattern(id) {
        id = *inner;
    }
    trees.pattern(id)
}

/// A name for what the pattern matches, if it shows a type that suggests one.
fn wish(trees: &Trees, mut id: PatternId) -> Option<String> {
    loop {
        id = match trees.pattern(id) {
            Pattern::Any | Pattern::Var(_) | Pattern::Tuple(_) => return None,
            Pattern::Nat(_) => return Some("n".into()),
            Pattern::Make(constructor, _) => return wish_for_type(&constructor.coding),
            Pattern::Or(alternatives) => alternatives[0],
            Pattern::As(inner, _) | Pattern::Annotated(inner, _) => *inner,
        };
    }
}

fn wish_for_type(coding: &DataType) -> Option<String> {
    if *coding == *list_type() {
        return Some("xs".into());
    }
    // `s` and `p` would read as the paper's successor and predecessor.
    let initial = coding.name().chars().next()?.to_ascii_lowercase();
    (!"sp_".contains(initial)).then(|| initial.into())
}
