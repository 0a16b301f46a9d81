//! Side conditions with their proofs, in which every goal and fact is spelled out.
//!
//! A certificate states neither, so the kernel checks the record again and tells what it saw.

use dlpcf_kernel::{Closing, Event, Inference, Kernel, Lemma, Proof, Rule, Term};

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
    let (lemma, proof) = match item {
        Item::Step(at) => return of_step(kernel, dossier, at),
        Item::Lemma(at) => match &dossier.lemmas[at].proof {
            Some(proof) => (kernel.lemma(dossier.lemmas[at].id).clone(), proof),
            None => return Ok(Vec::new()),
        },
        Item::Theorem(at) => {
            let judgement = kernel.theorems()[at].judgement().clone();
            let lemma = Lemma {
                name: "defined".into(),
                variables: judgement.scope.variables.clone(),
                hypotheses: judgement.scope.constraints.clone(),
                conclusions: vec![kernel.defined(judgement.ty)?, kernel.defined(judgement.weight)?],
                measure: Vec::new(),
            };
            (lemma, &dossier.theorems[at].proof)
        }
    };
    let (variables, known) = (lemma.variables.clone(), lemma.hypotheses.clone());
    let events = kernel.transcribe(|kernel| kernel.prove(lemma, proof).map(drop))?;
    Ok(vec![Condition { variables, known, argument: argument(proof, &mut events.into_iter())? }])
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
