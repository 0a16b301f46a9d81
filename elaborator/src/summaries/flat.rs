//! Recognises definitions that compute with numbers alone: no function in them is passed,
//! returned or partly applied.

use rustc_hash::FxHashSet;

use crate::core::{Code, Kind, Node};
use crate::simple::Source;
use crate::syntax::TermId;

/// Whether all the members of a group are flat.
pub(super) fn are_flat(source: &Source, members: &[Code]) -> bool {
    let origins = members.iter().map(|member| source.origin(member.term)).collect();
    let mut check = Check { source, origins, seen: FxHashSet::default() };
    members.iter().all(|member| check.member(member))
}

struct Check<'s> {
    source: &'s Source,
    origins: FxHashSet<TermId>,
    /// Nested copies of members are shared, and looked at once.
    seen: FxHashSet<Code>,
}

impl Check<'_> {
    fn member(&mut self, code: &Code) -> bool {
        if !self.seen.insert(code.clone()) {
            return true;
        }
        let mut node = code;
        if matches!(node.kind, Kind::Fix { .. }) {
            node = node.body();
        }
        while matches!(node.kind, Kind::Lam(param) if param.is_number) {
            node = node.body();
        }
        self.number(node)
    }

    fn number(&mut self, node: &Node) -> bool {
        if !node.is_number() {
            return false;
        }
        let Kind::App { is_let } = node.kind else {
            return node.parts.iter().all(|part| self.number(part));
        };
        let (head, args) = (&node.parts[0], &node.parts[1..]);
        args.iter().all(|arg| self.number(arg))
            && match head.kind {
                Kind::Var(_) => true,
                Kind::Lam(_) => is_let && self.number(head.body()),
                Kind::Fix { .. } => {
                    self.origins.contains(&self.source.origin(head.term)) && self.member(head)
                }
                Kind::App { .. } | Kind::Ifz | Kind::Tower { .. } => false,
                // These are numbers, which nothing applies.
                Kind::Nat(_) | Kind::Succ(_) | Kind::Pred(_) | Kind::Op(_) | Kind::Call(_) => false,
            }
    }
}
