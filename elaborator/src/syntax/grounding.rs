//! Puts a constructor of least height first in each type, so that it is grounded (spec, section 6.2).
//!
//! The number 0 decodes to the first constructor with 0 in every field, and that must come to an end.

use std::collections::{BTreeSet, HashMap};

use dlpcf_export::data::{Declaration, Sort};

use crate::error::quote;

/// The value that 0 decodes to, at a sort or with a constructor.
#[derive(Clone, Default)]
struct Least {
    /// The longest chain of constructors with fields in it, apart from the values of parameters.
    height: usize,
    /// The parameters whose least values are part of it.
    needs: BTreeSet<usize>,
}

/// A type of the group that no order of its constructors grounds.
#[derive(Debug)]
pub(super) struct Ungrounded {
    pub(super) member: usize,
    /// An earlier type that leads back into the group by its first constructor, and has others.
    through: Option<String>,
}

impl Ungrounded {
    pub(super) fn message(&self, name: &str) -> String {
        let name = quote(name);
        match &self.through {
            None => {
                format!("{name} has no finite value: give it a constructor that ends the recursion")
            }
            Some(other) => format!(
                "{name} has no finite value that uses only the first constructor of {}: \
                 give it a constructor that ends the recursion",
                quote(other)
            ),
        }
    }
}

/// The types that are grounded so far, each with whether it has several constructors.
#[derive(Default)]
pub(super) struct Grounding(HashMap<String, (Least, bool)>);

impl Grounding {
    /// Moves one constructor of each type to the front. The others keep their order.
    ///
    /// Each round grounds the types that have a constructor over those of the rounds before.
    pub(super) fn arrange(&mut self, group: &mut [Declaration]) -> Result<(), Ungrounded> {
        let mut waiting: Vec<usize> = (0..group.len()).collect();
        while let Some(&member) = waiting.first() {
            let ready = waiting.iter().filter_map(|&it| Some((it, self.lowest(&group[it])?)));
            let ready: Vec<_> = ready.collect();
            if ready.is_empty() {
                let mut fields = group[member].constructors.iter().flat_map(|it| &it.1);
                return Err(Ungrounded { member, through: fields.find_map(|it| self.choice(it)) });
            }
            for (member, (position, least)) in ready {
                let Declaration { name, constructors, .. } = &mut group[member];
                constructors[..=position].rotate_right(1);
                self.0.insert(name.clone(), (least, constructors.len() > 1));
            }
            waiting.retain(|&it| !self.0.contains_key(&group[it].name));
        }
        Ok(())
    }

    /// The constructor to put first, if any is grounded yet. A parameter may stand for a type of
    /// any height, so needing none comes before being low.
    fn lowest(&self, declaration: &Declaration) -> Option<(usize, Least)> {
        let grounded =
            declaration.constructors.iter().enumerate().filter_map(|(at, (_, fields))| {
                let Least { height, needs } = self.of_all(fields)?;
                Some((
                    at,
                    Least { height: height.saturating_add((!fields.is_empty()).into()), needs },
                ))
            });
        grounded.min_by_key(|(_, least)| (least.needs.len(), least.height))
    }

    fn of_all<'s>(&self, sorts: impl IntoIterator<Item = &'s Sort>) -> Option<Least> {
        sorts.into_iter().try_fold(Least::default(), |mut all, sort| {
            let Least { height, needs } = self.of(sort)?;
            all.needs.extend(needs);
            Some(Least { height: all.height.max(height), ..all })
        })
    }

    fn of(&self, sort: &Sort) -> Option<Least> {
        match sort {
            Sort::Nat | Sort::Bool | Sort::List(_) => Some(Least::default()),
            Sort::Parameter(position) => Some(Least { height: 0, needs: [*position].into() }),
            Sort::Tuple(parts) => self.of_all(parts),
            Sort::Named(name, arguments) => {
                let (own, _) = self.0.get(name)?;
                let inner = self.of_all(own.needs.iter().map(|&position| &arguments[position]))?;
                Some(Least { height: own.height.saturating_add(inner.height), ..inner })
            }
        }
    }

    /// A grounded type of several constructors, by which `sort` fails to be grounded.
    fn choice(&self, sort: &Sort) -> Option<String> {
        match sort {
            _ if self.of(sort).is_some() => None,
            Sort::Named(name, _) if self.0.get(name)?.1 => Some(name.clone()),
            _ => sort.parts().iter().find_map(|part| self.choice(part)),
        }
    }
}
