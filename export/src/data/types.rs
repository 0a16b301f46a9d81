//! Declared types, and the conditions on declaring them (spec, sections 6.2 and 7.3).

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::{Arc, LazyLock};

use dlpcf_kernel::DataType;

use super::Sort;
use crate::error::counted;

const BUILT_IN: [&str; 4] = ["nat", "bool", "list", "tuple"];

/// The coding of lists: `nil`, then `cons`.
pub fn list_type() -> Arc<DataType> {
    static LIST: LazyLock<Arc<DataType>> =
        LazyLock::new(|| built_in("list", &[("nil", 0), ("cons", 2)]));
    LIST.clone()
}

/// The coding of the tuples of three or more `parts`. A tuple of two is a `pair`.
pub fn tuple_type(parts: usize) -> Arc<DataType> {
    built_in("tuple", &[("tuple", parts)])
}

fn built_in(name: &str, constructors: &[(&str, usize)]) -> Arc<DataType> {
    let constructors = constructors.iter().map(|(name, fields)| (name.to_string(), *fields));
    DataType::new(name, constructors.collect()).expect("the built-in names are plain")
}

/// One type of a `data` record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// The name of the type.
    pub name: String,
    /// The names of its parameters, without a leading quote.
    pub parameters: Vec<String>,
    /// The name of each constructor, and the sorts of its fields.
    pub constructors: Vec<(String, Vec<Sort>)>,
}

#[derive(Clone, Debug)]
struct Entry {
    group: usize,
    member: usize,
    coding: Arc<DataType>,
    /// The parameters that decoding 0 reaches.
    needs: BTreeSet<usize>,
}

/// The declared types of a source or a certificate, in groups that may be mutually recursive.
#[derive(Clone, Debug, Default)]
pub struct Types {
    groups: Vec<Vec<Declaration>>,
    entries: HashMap<String, Entry>,
}

impl Types {
    /// Adds the types of one `data` record, or says which condition they break and adds nothing.
    pub fn declare(&mut self, group: Vec<Declaration>) -> Result<(), String> {
        let mut own = HashMap::new();
        for Declaration { name, parameters, .. } in &group {
            if BUILT_IN.contains(&&**name) {
                return Err(format!("`{name}` is built in, so no type may be declared as it"));
            }
            if self.entries.contains_key(name) || own.insert(&**name, parameters.len()).is_some() {
                return Err(format!("the type `{name}` is declared twice"));
            }
        }
        let codings = group.iter().map(|declaration| self.coding(declaration, &own));
        let codings = codings.collect::<Result<Vec<_>, _>>()?;
        let needs = self.ground(&group)?;
        for (member, (coding, needs)) in codings.into_iter().zip(needs).enumerate() {
            let entry = Entry { group: self.groups.len(), member, coding, needs };
            self.entries.insert(group[member].name.clone(), entry);
        }
        self.groups.push(group);
        Ok(())
    }

    /// Checks one declaration, given how many parameters each type of its `own` group has.
    fn coding(
        &self,
        Declaration { name, parameters, constructors }: &Declaration,
        own: &HashMap<&str, usize>,
    ) -> Result<Arc<DataType>, String> {
        let mut seen = HashSet::new();
        for parameter in parameters {
            let is_type = own.contains_key(&**parameter) || self.entries.contains_key(parameter);
            if is_type || BUILT_IN.contains(&&**parameter) {
                return Err(format!("the parameter `{parameter}` of `{name}` has a type's name"));
            }
            if !seen.insert(parameter) {
                return Err(format!("`{name}` has the parameter `{parameter}` twice"));
            }
        }
        let mut seen = HashSet::new();
        for (constructor, fields) in constructors {
            if !seen.insert(constructor) {
                return Err(format!("`{name}` has the constructor `{constructor}` twice"));
            }
            fields.iter().try_for_each(|sort| self.well_formed(sort, parameters.len(), own))?;
        }
        let fields = constructors.iter().map(|(name, fields)| (name.clone(), fields.len()));
        DataType::new(name, fields.collect()).map_err(|error| error.to_string())
    }

    /// Checks a sort of a signature: it has no parameter, and uses declared types rightly.
    pub fn check(&self, sort: &Sort) -> Result<(), String> {
        self.well_formed(sort, 0, &HashMap::new())
    }

    fn well_formed(
        &self,
        sort: &Sort,
        parameters: usize,
        own: &HashMap<&str, usize>,
    ) -> Result<(), String> {
        match sort {
            Sort::Parameter(position) if *position >= parameters => {
                return Err("a parameter stands outside its declaration".into());
            }
            Sort::Tuple(parts) if parts.len() < 2 => {
                return Err("a tuple must have two or more parts".into());
            }
            Sort::Named(name, arguments) => {
                let earlier = || self.declaration(name).map(|it| it.parameters.len());
                let Some(needed) = own.get(&**name).copied().or_else(earlier) else {
                    return Err(format!("the type `{name}` is not declared"));
                };
                if needed != arguments.len() {
                    let (needed, given) = (counted(needed, "parameter"), arguments.len());
                    return Err(format!("`{name}` has {needed}, and is given {given}"));
                }
            }
            _ => {}
        }
        sort.parts().iter().try_for_each(|part| self.well_formed(part, parameters, own))
    }

    /// What each type of the group needs, provided that all are grounded.
    ///
    /// A type is tried again only when the one that held it up is settled, and goes on from where
    /// it stopped. So a long chain of types in the worst order takes linear time.
    fn ground(&self, group: &[Declaration]) -> Result<Vec<BTreeSet<usize>>, String> {
        let mut unseen: Vec<Vec<&Sort>> =
            group.iter().map(|it| it.constructors[0].1.iter().collect()).collect();
        let mut needs = vec![BTreeSet::new(); group.len()];
        let mut settled: HashMap<&str, BTreeSet<usize>> = HashMap::new();
        let mut waiting: HashMap<&str, Vec<usize>> = HashMap::new();
        let mut ready: Vec<usize> = (0..group.len()).collect();
        'types: while let Some(member) = ready.pop() {
            while let Some(sort) = unseen[member].pop() {
                match sort {
                    Sort::Nat | Sort::Bool | Sort::List(_) => {}
                    Sort::Parameter(position) => needs[member].extend([*position]),
                    Sort::Tuple(parts) => unseen[member].extend(parts),
                    Sort::Named(name, arguments) => {
                        let earlier = || self.entries.get(name).map(|entry| &entry.needs);
                        let Some(needed) = settled.get(&**name).or_else(earlier) else {
                            unseen[member].push(sort);
                            waiting.entry(name).or_default().push(member);
                            continue 'types;
                        };
                        unseen[member].extend(needed.iter().map(|at| &arguments[*at]));
                    }
                }
            }
            settled.insert(&group[member].name, needs[member].clone());
            ready.extend(waiting.remove(&*group[member].name).unwrap_or_default());
        }
        match group.iter().find(|it| !settled.contains_key(&*it.name)) {
            None => Ok(needs),
            Some(Declaration { name, .. }) => Err(format!(
                "`{name}` is not grounded: first constructors alone must build a finite value"
            )),
        }
    }

    /// The groups, in the order of their declaration.
    pub fn groups(&self) -> &[Vec<Declaration>] {
        &self.groups
    }

    /// The position in [`Types::groups`] of the group that declares this type.
    pub fn group_of(&self, name: &str) -> Option<usize> {
        self.entries.get(name).map(|entry| entry.group)
    }

    /// The declaration of a type that is not built in.
    pub fn declaration(&self, name: &str) -> Option<&Declaration> {
        self.entries.get(name).map(|entry| &self.groups[entry.group][entry.member])
    }

    /// The coding of `bool`, `list` or a declared type.
    pub fn named(&self, name: &str) -> Option<Arc<DataType>> {
        match name {
            "bool" => Some(DataType::boolean()),
            "list" => Some(list_type()),
            _ => self.entries.get(name).map(|entry| entry.coding.clone()),
        }
    }

    /// The coding of a sort. Numbers, pairs and parameters have none.
    pub fn data_type(&self, sort: &Sort) -> Option<Arc<DataType>> {
        match sort {
            Sort::Nat | Sort::Parameter(_) => None,
            Sort::Bool => Some(DataType::boolean()),
            Sort::List(_) => Some(list_type()),
            Sort::Tuple(parts) => (parts.len() > 2).then(|| tuple_type(parts.len())),
            Sort::Named(name, _) => self.named(name),
        }
    }

    /// The sorts of the fields of each constructor of `sort`, in the order of its coding. Any
    /// tuple counts as having one constructor, and `nat` has none.
    pub fn constructors(&self, sort: &Sort) -> Vec<Vec<Sort>> {
        match sort {
            Sort::Nat | Sort::Parameter(_) => Vec::new(),
            Sort::Bool => vec![Vec::new(); 2],
            Sort::List(element) => vec![Vec::new(), vec![(**element).clone(), sort.clone()]],
            Sort::Tuple(parts) => vec![parts.clone()],
            Sort::Named(name, arguments) => {
                let constructors =
                    self.declaration(name).into_iter().flat_map(|it| &it.constructors);
                constructors
                    .map(|it| it.1.iter().map(|sort| sort.at(arguments)).collect())
                    .collect()
            }
        }
    }
}
