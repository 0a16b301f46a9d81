//! Spells signatures, and the declarations that a file needs (spec, section 7.3).

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use dlpcf_kernel::DataType;

use super::draft::{Draft, form};
use super::misuse;
use super::reach::Needed;
use crate::Error;
use crate::data::{Declaration, Signature, Sort, Types, tuple_type};
use crate::form::is_name;

/// The signature must have no parameter.
pub(super) fn signature(Signature { arguments, result }: &Signature) -> Draft {
    let arguments = Draft::list(arguments.iter().map(|it| sort(it, &[])));
    form!(Draft::Added("signature"), arguments, sort(result, &[]))
}

/// The `data` records for the signatures, and for the `codings` that terms use. A record
/// is kept whole, as a statement hash covers all of it.
pub(super) fn declarations(
    Needed { types, signatures, .. }: &Needed,
    codings: &HashSet<Arc<DataType>>,
) -> Result<Vec<Draft>, Error> {
    let mut pending: Vec<&Sort> = signatures.values().flat_map(|it| it.sorts()).collect();
    if let Some(name) = codings.iter().filter(|it| !has(types, it)).map(|it| it.name()).min() {
        return Err(misuse(format!("no record declares the type `{name}` as the terms have it")));
    }
    let mut groups: Vec<_> = codings.iter().filter_map(|it| types.group_of(it.name())).collect();
    let mut needed = BTreeSet::new();
    loop {
        for group in groups.drain(..).filter(|&group| needed.insert(group)) {
            let constructors = types.groups()[group].iter().flat_map(|it| &it.constructors);
            pending.extend(constructors.flat_map(|(_, fields)| fields));
        }
        let Some(sort) = pending.pop() else { break };
        pending.extend(sort.parts());
        if let Sort::Named(name, _) = sort {
            groups.extend(types.group_of(name));
        }
    }
    let record = |group: usize| {
        let members: Result<Vec<_>, _> = types.groups()[group].iter().map(declaration).collect();
        members.map(|members| form!(Draft::Added("data"); members))
    };
    needed.into_iter().map(record).collect()
}

/// Whether a reader who knows `types` takes the word for `coding` to mean just that.
fn has(types: &Types, coding: &Arc<DataType>) -> bool {
    match (coding.name(), coding.constructors()) {
        ("tuple", &[(_, parts @ 3..)]) => {
            u32::try_from(parts).is_ok() && *coding == tuple_type(parts)
        }
        (name, _) => types.named(name).as_ref() == Some(coding),
    }
}

fn declaration(
    Declaration { name, parameters, constructors }: &Declaration,
) -> Result<Draft, Error> {
    if !parameters.iter().all(|parameter| is_name(parameter)) {
        return Err(misuse(format!("a parameter of `{name}` is not a plain name")));
    }
    let constructors = constructors.iter().map(
        |(name, fields)| form!(name.clone(); fields.iter().map(|field| sort(field, parameters))),
    );
    Ok(form!(name.clone(), Draft::list(parameters.iter().cloned()); constructors))
}

fn sort(whole: &Sort, parameters: &[String]) -> Draft {
    let head: Draft = match whole {
        Sort::Nat => "nat".into(),
        Sort::Bool => "bool".into(),
        Sort::List(_) => "list".into(),
        Sort::Tuple(_) => "*".into(),
        Sort::Named(name, _) => name.clone().into(),
        Sort::Parameter(position) => parameters[*position].clone().into(),
    };
    match whole.parts() {
        [] => head,
        parts => form!(head; parts.iter().map(|part| sort(part, parameters))),
    }
}
