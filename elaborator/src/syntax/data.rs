//! The types that a source declares, and what the names of types and constructors mean.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use dlpcf_export::data::{Declaration, Sort, Types, list_type};
use dlpcf_kernel::DataType;

use super::cursor::Name;
use super::grounding::Grounding;
use super::limits::MAX_GROUP;
use super::program::Globals;
use super::surface::{Former, TypeDefinition, TypeExpr};
use super::{Fault, Span};
use crate::error::{counted, quote};

/// The names that a certificate keeps for its own types.
const BUILT_IN: [&str; 4] = ["nat", "bool", "list", "tuple"];

#[derive(Clone)]
pub(crate) struct Constructor {
    pub(crate) coding: Arc<DataType>,
    /// In the coding, which may differ from the order in the text.
    pub(crate) position: usize,
}

impl Constructor {
    pub(super) fn truth(value: bool) -> Self {
        Self { coding: DataType::boolean(), position: value.into() }
    }

    pub(super) fn nil() -> Self {
        Self { coding: list_type(), position: 0 }
    }

    pub(super) fn cons() -> Self {
        Self { coding: list_type(), position: 1 }
    }

    pub(super) fn arity(&self) -> usize {
        self.coding.constructors()[self.position].1
    }
}

/// What the name of a declared type stands for.
#[derive(Clone)]
pub(super) struct TypeName {
    /// Its name in a certificate, which no other type has.
    unique: String,
    parameters: usize,
}

/// Gives the position of a type variable, or says why it cannot stand here.
pub(super) type Variables<'v, 'a> = dyn FnMut(&'a str, Span) -> Result<usize, Fault> + 'v;

/// The types of a file and its imports.
#[derive(Default)]
pub(crate) struct DataTypes {
    types: Types,
    grounding: Grounding,
    /// The names that types have or are about to have, each with how often it was asked for again.
    taken: HashMap<String, usize>,
    /// Declared at its first use, so that only a source that needs it has it.
    option: Option<Arc<DataType>>,
}

impl DataTypes {
    pub(crate) fn types(&self) -> &Types {
        &self.types
    }

    /// How many parameters the type of `constructor` has, and the sorts of its fields.
    pub(crate) fn fields(&self, constructor: &Constructor) -> (usize, Cow<'_, [Sort]>) {
        let Constructor { coding, position } = constructor;
        if let Some(declaration) = self.types.declaration(coding.name()) {
            return (
                declaration.parameters.len(),
                Cow::from(&declaration.constructors[*position].1),
            );
        }
        let sort = match *coding == list_type() {
            true => Sort::List(Box::new(Sort::Parameter(0))),
            false => Sort::Bool,
        };
        (sort.parts().len(), self.types.constructors(&sort).swap_remove(*position).into())
    }

    /// The constructor that `name` means: a declared one, or else one that is built in.
    pub(super) fn constructor(&mut self, name: &str, globals: &Globals) -> Option<Constructor> {
        globals.constructors.get(name).cloned().or_else(|| match name {
            "false" | "true" => Some(Constructor::truth(name == "true")),
            "None" | "Some" => {
                Some(Constructor { coding: self.option(), position: (name == "Some").into() })
            }
            _ => None,
        })
    }

    fn option(&mut self) -> Arc<DataType> {
        if let Some(coding) = &self.option {
            return coding.clone();
        }
        let name = self.unique("option");
        let constructors = vec![("None".into(), vec![]), ("Some".into(), vec![Sort::Parameter(0)])];
        let parameters = self.parameter_names(&["a"]);
        let mut group = vec![Declaration { name: name.clone(), parameters, constructors }];
        self.grounding.arrange(&mut group).expect("`None` is a value");
        self.types.declare(group).expect("the names are unique");
        self.option.insert(self.coding(&name)).clone()
    }

    fn coding(&self, declared: &str) -> Arc<DataType> {
        self.types.named(declared).expect("the type was just declared")
    }

    /// Declares the types of one item, and brings them and their constructors into scope.
    pub(super) fn declare(
        &mut self,
        group: &[TypeDefinition<'_>],
        globals: &mut Globals,
    ) -> Result<(), Fault> {
        if let Some(extra) = group.get(MAX_GROUP) {
            let message = format!("this item passes the limit of {MAX_GROUP} types");
            return Err(Fault::limit(extra.name.span, message));
        }
        distinct(group.iter().map(|it| it.name), "the type")?;
        distinct(group.iter().flat_map(|it| &it.constructors).map(|it| it.0), "the constructor")?;
        for TypeDefinition { name, parameters, .. } in group {
            let meaning = TypeName { unique: self.unique(name.text), parameters: parameters.len() };
            globals.types.insert(name.text.into(), meaning);
        }
        let declarations = group.iter().map(|definition| self.declaration(definition, globals));
        let mut declarations = declarations.collect::<Result<Vec<_>, _>>()?;
        self.grounding.arrange(&mut declarations).map_err(|ungrounded| {
            let Name { text, span } = group[ungrounded.member].name;
            Fault::rejected(span, ungrounded.message(text))
        })?;
        self.types
            .declare(declarations)
            .map_err(|cause| Fault::rejected(group[0].name.span, cause))?;
        for definition in group {
            let coding = self.coding(&globals.types[definition.name.text].unique);
            for (position, (name, _)) in coding.constructors().iter().enumerate() {
                let constructor = Constructor { coding: coding.clone(), position };
                globals.constructors.insert(name.as_str().into(), constructor);
            }
        }
        Ok(())
    }

    fn declaration(
        &mut self,
        TypeDefinition { name, parameters, constructors }: &TypeDefinition<'_>,
        globals: &Globals,
    ) -> Result<Declaration, Fault> {
        distinct(parameters.iter().copied(), "the parameter")?;
        let positions: HashMap<_, _> = parameters.iter().map(|it| it.text).zip(0..).collect();
        let mut variables = |variable: &str, span| {
            positions.get(variable).copied().ok_or_else(|| {
                let (variable, name) = (quote(variable), quote(name.text));
                Fault::rejected(span, format!("{variable} is not a parameter of {name}"))
            })
        };
        let mut resolved = Vec::new();
        for (constructor, fields) in constructors {
            let fields = fields.iter().map(|field| self.sort(field, globals, &mut variables));
            resolved.push((constructor.text.to_owned(), fields.collect::<Result<_, _>>()?));
        }
        let unquoted: Vec<_> = parameters.iter().map(|parameter| &parameter.text[1..]).collect();
        Ok(Declaration {
            name: globals.types[name.text].unique.clone(),
            parameters: self.parameter_names(&unquoted),
            constructors: resolved,
        })
    }

    /// The sort that a written type stands for. It must have no function in it.
    pub(super) fn sort<'a>(
        &mut self,
        TypeExpr { former, parts, span, .. }: &TypeExpr<'a>,
        globals: &Globals,
        variables: &mut Variables<'_, 'a>,
    ) -> Result<Sort, Fault> {
        let parts = parts.iter().map(|part| self.sort(part, globals, variables));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        let name = match *former {
            Former::Variable(name) => return variables(name, *span).map(Sort::Parameter),
            Former::Tuple => return Ok(Sort::Tuple(parts)),
            Former::Arrow => return Err(Fault::rejected(*span, "data cannot hold a function")),
            Former::Named(name) => name,
        };
        let declared = globals.types.get(name.text);
        let takes = match (declared, name.text) {
            (Some(declared), _) => declared.parameters,
            (None, "nat" | "bool") => 0,
            (None, "list" | "option") => 1,
            (None, other) => {
                let hint = if ["int", "Nat"].contains(&other) { "; numbers are `nat`" } else { "" };
                return Err(Fault::rejected(
                    name.span,
                    format!("unknown type {}{hint}", quote(other)),
                ));
            }
        };
        if takes != parts.len() {
            let (name, takes) = (quote(name.text), counted(takes, "type argument"));
            return Err(Fault::rejected(
                *span,
                format!("{name} takes {takes}, not {}", parts.len()),
            ));
        }
        Ok(match (declared, name.text) {
            (Some(declared), _) => Sort::Named(declared.unique.clone(), parts),
            (None, "nat") => Sort::Nat,
            (None, "bool") => Sort::Bool,
            (None, "list") => Sort::List(Box::new(parts.remove(0))),
            (None, _) => Sort::Named(self.option().name().to_owned(), parts),
        })
    }

    fn is_taken(&self, name: &str) -> bool {
        BUILT_IN.contains(&name) || self.taken.contains_key(name)
    }

    /// A type may hide another, but a certificate has one name for each: `t`, `t'`, `t'2` and so on.
    fn unique(&mut self, written: &str) -> String {
        let mut name = written.to_owned();
        while self.is_taken(&name) {
            let count = self.taken.entry(written.to_owned()).or_default();
            *count += 1;
            name = if *count == 1 { format!("{written}'") } else { format!("{written}'{count}") };
        }
        self.taken.insert(name.clone(), 0);
        name
    }

    /// A certificate writes parameters without their quote, so they must not be named as types are.
    /// No word of a source has a dot, so the other name is free.
    fn parameter_names(&self, written: &[&str]) -> Vec<String> {
        let name = |&it: &&str| if self.is_taken(it) { format!("{it}.1") } else { it.to_owned() };
        written.iter().map(name).collect()
    }
}

fn distinct<'a>(mut names: impl Iterator<Item = Name<'a>>, what: &str) -> Result<(), Fault> {
    let mut seen = HashSet::new();
    match names.find(|name| !seen.insert(name.text)) {
        Some(Name { text, span }) => {
            Err(Fault::rejected(span, format!("this item declares {what} {} twice", quote(text))))
        }
        None => Ok(()),
    }
}
