//! Proves the claims on functions that call each other by one induction, where none can go first.

use super::lemmas::recursion_of;
use super::round::{Hints, Round, Unproved};
use crate::bounds::{Recursion, headed_by};
use crate::prover::{Lemma, Statement, Theory, prove_together};
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::Expr;

/// Whether the routine with this claim cuts every cycle of calls among `members`, so that its claim
/// has an induction of its own.
pub(super) fn stands_alone(members: &[Routine], stated: &Stated, routine: &Routine) -> bool {
    recursion_of(&[members.to_vec()], routine.cost, &stated.params).is_some()
}

/// A lemma for each of `claims`, which are about `members` that are known to halt. Nothing
/// comes of it if the claims do not cut every cycle of calls.
pub(super) fn prove(
    theory: &Theory,
    members: &[Routine],
    claims: &[(&Stated, &Routine)],
    hints: Hints,
) -> Option<Result<Vec<Lemma>, Unproved>> {
    let position = |routine: &Routine| members.iter().position(|it| it.cost == routine.cost);
    let headers: Vec<_> = claims.iter().map(|it| position(it.1)).collect::<Option<_>>()?;
    let mut members = headed_by(members, &headers).filter(|it| it[0].cost.is_total())?;
    members.iter_mut().zip(claims).for_each(|(header, it)| header.params = it.0.params.clone());
    let recursion = Recursion::new(members, claims.len())?;
    let own = Vec::from_iter(claims.iter().map(|(stated, routine)| stated.statement(routine)));
    // Statements that are proved together need one shape. So each has a place for every condition of
    // every claim, and says nothing at the places of the others.
    let padded = |member: usize, facts: fn(&Statement) -> &[Expr]| {
        let all =
            own.iter().enumerate().flat_map(|(at, it)| facts(it).iter().map(move |it| (at, *it)));
        let idle = |fact: Expr| Expr::make(fact.op(), &[Expr::zero(); 2]);
        all.map(|(at, fact)| if at == member { fact } else { idle(fact) }).collect()
    };
    let statements = Vec::from_iter(own.iter().enumerate().map(|(member, statement)| Statement {
        hypotheses: padded(member, |it| &it.hypotheses),
        conclusions: padded(member, |it| &it.conclusions),
        measure: vec![recursion.members[member].own_cost()],
        ..statement.clone()
    }));
    let stated = Vec::from_iter(claims.iter().map(|it| it.0));
    let round = Round::new(hints, &recursion, &stated);
    let lemmas = prove_together(theory, &statements, |prover, header| {
        let (symbols, routine) = (prover.goals()[0].symbols(), &recursion.members[header]);
        let results = routine.results.iter().any(|it| symbols.contains(it));
        let unfold = [symbols.contains(&routine.cost), results];
        round.prove(prover, header, &statements[header].measure, unfold)
    });
    Some(lemmas.map_err(|stuck| round.unproved(stuck)))
}
