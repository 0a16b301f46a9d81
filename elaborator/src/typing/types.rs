//! Types and contexts, as the rules build them.

use crate::workbench::{Expr, View};

/// Program variables with their types.
pub(crate) type Context = Vec<(Expr, Expr)>;

/// `[a < 1]·(domain ⊸ codomain)`
pub(crate) fn once(domain: Expr, codomain: Expr) -> Expr {
    copy_variable(&[domain, codomain]).modal(1, domain, codomain)
}

/// The type of a function on exactly these numbers.
pub(crate) fn first_order(args: &[Expr], result: Expr) -> Expr {
    args.iter().rfold(result, |codomain, arg| once(arg.nat(), codomain))
}

/// A variable to bind, which none of `terms` mentions.
pub(crate) fn copy_variable(terms: &[Expr]) -> Expr {
    Expr::fresh("c", |name| terms.iter().any(|term| term.mentions(name)))
}

/// The same arrows, `count` of them.
pub(crate) fn with_count(ty: Expr, count: Expr) -> Expr {
    let copy = copy_variable(&[ty, count]);
    let parts = ty.open(copy);
    copy.modal(count, parts[1], parts[2])
}

/// `first ⊎ second`
pub(crate) fn join(first: Context, second: &Context) -> Context {
    let mut joined = first;
    for &(name, ty) in second {
        match (joined.iter_mut().find(|(bound, _)| *bound == name), ty.view()) {
            (Some((_, earlier)), View::Modal(more)) => {
                *earlier = with_count(*earlier, earlier.parts()[0] + more);
            }
            (Some(_), _) => {}
            (None, _) => joined.push((name, ty)),
        }
    }
    joined
}

/// The variables of both contexts, with the first type that each has.
pub(crate) fn union(mut first: Context, second: &Context) -> Context {
    for &(name, ty) in second {
        if first.iter().all(|(bound, _)| *bound != name) {
            first.push((name, ty));
        }
    }
    first
}
