//! Finds the `let rec .. and ..` groups whose derivation would be too large to check.
//!
//! A group is typed as the nested fixpoints that it stands for. Those have a copy of a member for
//! each set of members around it, and each node of a copy takes a step that lists its free variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, ErrorKind, quote};
use crate::options::Options;
use crate::simple::Source;
use crate::summaries::Summaries;
use crate::syntax::DefId;

/// The size that the copies of one group may have, unless more than the default search is allowed.
/// It is near the size at which a certificate passes the checker's default limits.
const MAX_SIZE: u64 = 30_000;

/// For each of `defs` that needs such a group, an error at the group.
pub(crate) fn oversized(
    source: &Source,
    summaries: &Summaries,
    defs: &[DefId],
    options: &Options,
) -> FxHashMap<DefId, Error> {
    let usual = Options::default().search;
    let limit = MAX_SIZE.saturating_mul(options.search.max(usual)) / usual;
    let mut errors = FxHashMap::default();
    for (group, size) in source.groups().iter().zip(sizes(source, summaries, defs)) {
        if size <= limit {
            continue;
        }
        for &def in defs {
            let used = source.used_by(&[def]);
            if group.iter().any(|(member, _)| used.contains(member)) {
                let message = format!(
                    "{} has no theorem, because these {} mutually recursive definitions have size {size} as nested fixpoints, and the limit is {limit}",
                    quote(&source.definition(def).name),
                    group.len()
                );
                let help = "make them one function with the state as an argument; or `--search` allows more";
                let error =
                    source.error(ErrorKind::Limit, source.definition(group[0].0).span, message);
                errors.entry(def).or_insert(error.with_help(help.into()));
            }
        }
    }
    errors
}

/// For each group, the nodes and free variables of those of its copies that `defs` need.
fn sizes(source: &Source, summaries: &Summaries, defs: &[DefId]) -> Vec<u64> {
    let mutual = source.groups().iter().enumerate().filter(|(_, group)| group.len() > 1);
    let group_of: FxHashMap<_, _> =
        mutual.flat_map(|(at, group)| group.iter().map(move |&(_, term)| (term, at))).collect();
    let (units, mut sizes) = (summaries.units(defs), vec![0; source.groups().len()]);
    let mut pending = Vec::from_iter(units.iter().map(|(_, root)| (&root.code, None)));
    let mut seen = FxHashSet::default();
    while let Some((code, around)) = pending.pop() {
        if !seen.insert(code) {
            continue;
        }
        let origin = source.origin(code.term);
        let group = group_of.get(&origin).copied().or(around);
        if let Some(group) = group.filter(|_| origin != code.term) {
            sizes[group] += 1 + code.free.len() as u64;
        }
        pending.extend(code.parts.iter().map(|part| (part, group)));
    }
    sizes
}
