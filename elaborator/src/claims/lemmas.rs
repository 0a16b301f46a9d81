//! The user's index functions, lemmas and assumptions.

use crate::bounds::{Bounds, Induction, Recursion, groups, headed_by};
use crate::prover::{Attempt, Lemma, Prover, Statement, Stuck, Theory, budget};
use crate::summaries::Routine;
use crate::syntax;
use crate::translate::Translator;
use crate::workbench::{Expr, Symbol, View};

/// An index function, as a routine whose cost is its value.
fn as_routine(symbol: Symbol) -> Option<Routine> {
    Some(Routine {
        name: symbol.name(),
        params: symbol.equation()?.0,
        cost: symbol,
        results: Vec::new(),
    })
}

/// The index functions, in groups that call each other; callees first.
pub(super) fn function_groups(translator: &Translator) -> Vec<Vec<Routine>> {
    groups(
        &translator.functions.iter().filter_map(|&symbol| as_routine(symbol)).collect::<Vec<_>>(),
    )
}

/// The sizes that the source mentions, in groups that call each other.
pub(super) fn size_groups(translator: &Translator) -> Vec<Vec<Routine>> {
    let routines = |group: Vec<Symbol>| group.into_iter().filter_map(as_routine).collect();
    translator.sizes.groups().into_iter().map(routines).collect()
}

/// Lets the prover unfold a group of index functions, and tries to show them total.
pub(super) fn analyse_functions(bounds: &mut Bounds, members: &[Routine]) {
    let recursion = Recursion::new(members.to_vec(), members.len());
    let recursive = recursion.as_ref().is_none_or(Recursion::is_recursive);
    recursion.into_iter().for_each(|recursion| bounds.halt(recursion));
    members.iter().for_each(|member| bounds.theory_mut().make_transparent(member.cost, recursive));
}

/// The recursion of the group that `symbol` belongs to, with its routine as the only header and
/// `params` as the parameters of that.
pub(super) fn recursion_of(
    groups: &[Vec<Routine>],
    symbol: Symbol,
    params: &[Expr],
) -> Option<Recursion> {
    let (members, member) = groups.iter().find_map(|members| {
        Some((
            members,
            members.iter().position(|routine| routine.symbols().any(|own| own == symbol))?,
        ))
    })?;
    let mut members = headed_by(members, &[member])?;
    members[0].params = params.to_vec();
    Recursion::new(members, 1)
}

/// Unfolds the calls of index functions in the goals, which may be what shows them defined.
pub(super) fn unfold_partial(prover: &mut Prover) {
    let calls = prover.goals().into_iter().flat_map(Expr::outer_subterms);
    for call in calls.filter(|term| term.callee().is_some()) {
        if prover.theory.is_recursive(call) && !prover.is_defined(call) {
            // If it cannot be unfolded, the goal says so.
            let _ = prover.unfold(call);
        }
    }
}

/// Proves or assumes `statement`, and has the prover cite it from now on.
pub(super) fn adopt(
    theory: &mut Theory,
    lemma: &syntax::Lemma,
    statement: &Statement,
    groups: &[Vec<Routine>],
) -> Attempt<Lemma> {
    let adopted =
        if lemma.assumed { statement.clone().assume() } else { prove(theory, statement, groups)? };
    theory.add_stated(adopted);
    Ok(adopted)
}

/// Whether `term` calls a function that makes data or takes it apart.
fn is_on_data(term: Expr) -> bool {
    let body = term.callee().and_then(Symbol::equation).map(|(_, body)| body);
    body.is_some_and(|body| body.subterms().into_iter().any(Expr::is_on_data))
}

/// Directly; or along the recursion of a function in it; or by induction on one variable.
pub(super) fn prove(
    theory: &Theory,
    statement: &Statement,
    groups: &[Vec<Routine>],
) -> Attempt<Lemma> {
    let theory = &theory.opening_data();
    let mut outcome = budget::share(4, || statement.clone().prove_from(theory, Prover::auto))
        .or_else(|stuck| {
            budget::share(3, || crate::counting::lemma(theory, statement)).ok_or(stuck)
        });
    let variables = &statement.variables;
    let measures = match statement.measure[..] {
        [] => variables.iter().map(|&variable| vec![variable]).collect(),
        _ => vec![statement.measure.clone()],
    };
    let is_general = |call: &Expr| {
        let args = call.parts();
        args.iter()
            .enumerate()
            .all(|(at, arg)| arg.view() == View::Var && !args[..at].contains(arg))
    };
    // A call with other arguments, such as `append.result(xs, [])`, may keep them in each round.
    let has_variable = |call: &Expr| call.parts().iter().any(|arg| arg.view() == View::Var);
    let terms = statement.conclusions.iter().flat_map(|conclusion| conclusion.outer_subterms());
    let (general, special): (Vec<_>, Vec<_>) = terms.partition(is_general);
    let special = special.into_iter().filter(|call| has_variable(call) && is_on_data(*call));
    let calls = general.into_iter().chain(special);
    let recursions: Vec<_> =
        calls.filter_map(|call| recursion_of(groups, call.callee()?, &call.parts())).collect();
    let mut attempt =
        |statement: Statement, tactic: &dyn Fn(&mut Prover) -> crate::prover::Proved| {
            if outcome.is_err() {
                outcome =
                    budget::share(3, || statement.prove_from(theory, tactic)).or_else(|stuck| {
                        outcome.clone().map_err(|first| {
                            if matches!(stuck, Stuck::Open { .. })
                                && matches!(first, Stuck::Exhausted)
                            {
                                stuck
                            } else {
                                first
                            }
                        })
                    });
            }
        };
    // A hypothesis that cannot be had may not be needed.
    let assume = |prover: &mut Prover, from: &[Expr], to: &[Expr]| {
        let next = |x: &Expr| from.iter().position(|it| it == x).map_or(*x, |at| to[at]);
        let args: Vec<_> = variables.iter().map(next).collect();
        prover.induct(&args).unwrap_or_default()
    };
    for measure in measures {
        for recursion in &recursions {
            let induction = Induction {
                unfold: [true; 2],
                assume: &|prover, (_, args)| Ok(assume(prover, &recursion.members[0].params, args)),
                conclude: &|prover, _| {
                    unfold_partial(prover);
                    prover.auto()
                },
            };
            attempt(statement.clone().on(measure.clone()), &|prover| {
                recursion.induct(prover, 0, &measure, &induction)
            });
        }
        for &variable in
            variables.iter().filter(|&&variable| measure.iter().any(|term| term.mentions(variable)))
        {
            attempt(statement.clone().on(measure.clone()), &|prover| {
                prover.by_cases(variable, Expr::zero(), |prover, zero| {
                    if !zero {
                        assume(prover, &[variable], &[variable - 1]);
                    }
                    unfold_partial(prover);
                    prover.auto()
                })
            });
        }
    }
    outcome
}
