//! Side conditions with their proofs, in which every goal and fact is spelled out.
//!
//! A certificate states neither, so the kernel checks the record again and tells what it saw.

use dlpcf_kernel::{
    Closing, Ensures, Event, Inference, Judgement, Kernel, Lemma, Op, Proof, Rule, Term,
};

use super::dossier::{Dossier, Item, branches, support};
use super::unknown_form;
use crate::Error;

/// `variables; known ⊨ goals`
pub(super) struct Condition<'d> {
    pub variables: Vec<Term>,
    pub known: Vec<Term>,
    pub argument: Argument<'d>,
}

/// A proof with its goals.
pub(super) struct Argument<'d> {
    /// The fact that it may use on top of those around it.
    pub given: Option<Term>,
    pub goals: Vec<Term>,
    pub moves: Vec<Move<'d>>,
    pub closing: &'d Closing,
    pub branches: Vec<Argument<'d>>,
}

impl Argument<'_> {
    /// Whether it only hands each goal to a proof of its own.
    pub(super) fn is_split(&self) -> bool {
        self.moves.is_empty() && matches!(self.closing, Closing::Each(_))
    }
}

/// An inference with the facts that it appends.
pub(super) struct Move<'d> {
    pub inference: &'d Inference,
    pub support: Option<Argument<'d>>,
    pub facts: Vec<Term>,
}

/// What a record had to prove, in the order of `spec.md`.
pub(super) fn conditions<'d>(
    kernel: &mut Kernel,
    dossier: &'d Dossier,
    item: Item,
) -> Result<Vec<Condition<'d>>, Error> {
    match item {
        Item::Step(at) => of_step(kernel, dossier, at),
        Item::Lemma(at) => {
            let lemma = kernel.lemma(dossier.lemmas[at].id).clone();
            let proof = dossier.lemmas[at].proof.as_ref();
            proof.map(|proof| proved(kernel, lemma, proof)).into_iter().collect()
        }
        Item::Theorem(at) => of_theorem(kernel, dossier, at),
    }
}

fn proved<'d>(kernel: &mut Kernel, lemma: Lemma, proof: &'d Proof) -> Result<Condition<'d>, Error> {
    let (variables, known) = (lemma.variables.clone(), lemma.hypotheses.clone());
    let events = kernel.transcribe(|kernel| kernel.prove(lemma, proof).map(drop))?;
    Ok(Condition { variables, known, argument: argument(proof, &mut events.into_iter())? })
}

/// What each condition of a theorem is about. The last two are for `ensures`.
pub(super) const OF_THEOREM: [&str; 3] = [
    "type and weight are defined",
    "type and weight of the exact step are defined",
    "the result meets the conditions",
];

fn of_theorem<'d>(
    kernel: &mut Kernel,
    dossier: &'d Dossier,
    at: usize,
) -> Result<Vec<Condition<'d>>, Error> {
    let (theorem, entry) = (&kernel.theorems()[at], &dossier.theorems[at]);
    let (stated, ensures) = (theorem.judgement().clone(), theorem.ensures().cloned());
    let defined = |kernel: &mut Kernel, judgement: &Judgement| -> Result<_, Error> {
        Ok(vec![kernel.defined(judgement.ty)?, kernel.defined(judgement.weight)?])
    };
    let mut claims = vec![(defined(kernel, &stated)?, &entry.proof)];
    if let (Some(Ensures { result, conditions }), Some((step, proofs))) = (ensures, &entry.exact) {
        let exact = kernel.judgement(dossier.steps[*step].id).clone();
        // The type is first-order, so no binder of it occurs in the result.
        let mut ty = exact.ty;
        while let (Op::Modal, &[.., codomain]) = (kernel.op(ty), kernel.parts(ty)) {
            ty = codomain;
        }
        let returned = [(result, kernel.parts(ty)[0])];
        claims.push((defined(kernel, &exact)?, &proofs[0]));
        let goals = conditions.iter().map(|&condition| kernel.substitute(condition, &returned));
        claims.push((goals.collect::<Result<_, _>>()?, &proofs[1]));
    }
    let lemma = |conclusions| Lemma {
        name: "claim".into(),
        variables: stated.scope.variables.clone(),
        hypotheses: stated.scope.constraints.clone(),
        conclusions,
        measure: Vec::new(),
    };
    claims.into_iter().map(|(goals, proof)| proved(kernel, lemma(goals), proof)).collect()
}

fn of_step<'d>(
    kernel: &mut Kernel,
    dossier: &'d Dossier,
    at: usize,
) -> Result<Vec<Condition<'d>>, Error> {
    let step = &dossier.steps[at];
    let Some(&first) = step.proofs().first() else { return Ok(Vec::new()) };
    let judgement = kernel.judgement(step.id).clone();
    let (variables, known) =
        (judgement.scope.variables.clone(), judgement.scope.constraints.clone());
    let mut events =
        kernel.transcribe(|kernel| kernel.derive(judgement, &step.rule).map(drop))?.into_iter();
    // The kernel checks the second condition of `fix` before the first.
    let mut second = None;
    if let Rule::Fix(body, _, child, proofs) = &step.rule {
        let scope = &kernel.judgement(*body).scope;
        second = Some(Condition {
            variables: scope.variables.iter().chain([child]).copied().collect(),
            known: scope.constraints.clone(),
            argument: argument(&proofs[1], &mut events)?,
        });
    }
    let first = Condition { variables, known, argument: argument(first, &mut events)? };
    Ok([first].into_iter().chain(second).collect())
}

fn argument<'d>(
    proof: &'d Proof,
    events: &mut std::vec::IntoIter<Event>,
) -> Result<Argument<'d>, Error> {
    let Some(Event::Started(given, goals)) = events.next() else { return Err(unknown_form()) };
    let mut moves = Vec::new();
    for inference in &proof.inferences {
        let support = support(inference).map(|proof| argument(proof, events)).transpose()?;
        let Some(Event::Inferred(facts)) = events.next() else { return Err(unknown_form()) };
        moves.push(Move { inference, support, facts });
    }
    let branches = branches(&proof.closing).iter().map(|proof| argument(proof, events));
    let branches = branches.collect::<Result<_, _>>()?;
    Ok(Argument { given, goals, moves, closing: &proof.closing, branches })
}
