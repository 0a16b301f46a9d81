//! What the kernel drops once it has accepted a record: the names of steps, rules and proofs.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Closing, Inference, Kernel, LemmaId, Limits, Op, Proof, Rule, StepId, Symbol};

use crate::form::Form;
use crate::notation;
use crate::read::{Ensured, Keep, Parsed};
use crate::{Error, Proposition};

/// What is kept for each atom and list of a record, by estimate.
const NODE_BYTES: u64 = 48;

/// A record, by its position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Step(usize),
    Lemma(usize),
    Theorem(usize),
}

pub(super) struct Step {
    pub id: StepId,
    /// As it is printed.
    pub name: String,
    pub rule: Rule,
    pub premises: Vec<usize>,
}

pub(super) struct Lemma {
    pub id: LemmaId,
    /// An assumption has none.
    pub proof: Option<Proof>,
    /// The symbols that it makes total.
    pub totals: Vec<Symbol>,
}

pub(super) struct Theorem {
    pub step: usize,
    pub proof: Proof,
    /// For `ensures`: the step that gives the result exactly, and the two proofs about it.
    pub exact: Option<(usize, Box<[Proof; 2]>)>,
}

impl Theorem {
    /// Its step, and then that of its `ensures` if that is another.
    pub(super) fn roots(&self) -> Vec<usize> {
        let exact = self.exact.iter().map(|(step, _)| *step).filter(|&step| step != self.step);
        [self.step].into_iter().chain(exact).collect()
    }
}

#[derive(Default)]
pub(super) struct Dossier {
    pub steps: Vec<Step>,
    pub lemmas: Vec<Lemma>,
    pub theorems: Vec<Theorem>,
    /// In the order of the file.
    pub items: Vec<Item>,
    step_positions: HashMap<StepId, usize>,
    lemma_positions: HashMap<LemmaId, usize>,
    total: HashSet<Symbol>,
    /// Of the record that is being checked.
    rule: Option<(String, Rule)>,
    proof: Option<Proof>,
    /// The bytes that may still be kept, or nothing once they have run out.
    room: Option<u64>,
}

impl Dossier {
    pub(super) fn new(limits: Limits) -> Dossier {
        Dossier { room: Some(limits.memory), ..Dossier::default() }
    }

    /// Fails unless every record was kept.
    pub(super) fn complete(&self) -> Result<(), Error> {
        self.room.map(drop).ok_or_else(|| Error::limit("memory"))
    }

    pub(super) fn lemma_position(&self, id: LemmaId) -> usize {
        self.lemma_positions[&id]
    }

    /// The records that these statements rest on, in the order of the file. A proof may count on a
    /// symbol being total without citing the lemma for that, so all such lemmas are among them.
    pub(super) fn reached(&self, theorems: &[usize], propositions: &[Proposition]) -> Vec<Item> {
        let mut reached: HashSet<_> = theorems.iter().map(|&at| Item::Theorem(at)).collect();
        reached.extend(propositions.iter().map(|it| Item::Lemma(self.lemma_position(it.lemma))));
        for &item in self.items.iter().rev() {
            if matches!(item, Item::Lemma(at) if !self.lemmas[at].totals.is_empty()) {
                reached.insert(item);
            }
            if !reached.contains(&item) {
                continue;
            }
            let (premises, mut proofs) = match item {
                Item::Step(at) => (self.steps[at].premises.clone(), self.steps[at].proofs()),
                Item::Lemma(at) => (Vec::new(), self.lemmas[at].proof.iter().collect()),
                Item::Theorem(at) => {
                    let theorem = &self.theorems[at];
                    let ensuring = theorem.exact.iter().flat_map(|(_, proofs)| &proofs[..]);
                    (theorem.roots(), ensuring.chain([&theorem.proof]).collect())
                }
            };
            reached.extend(premises.iter().map(|&at| Item::Step(at)));
            while let Some(proof) = proofs.pop() {
                for inference in &proof.inferences {
                    if let Inference::Use(id, ..) = inference {
                        reached.insert(Item::Lemma(self.lemma_position(*id)));
                    }
                    proofs.extend(support(inference));
                }
                proofs.extend(branches(&proof.closing));
            }
        }
        self.items.iter().copied().filter(|item| reached.contains(item)).collect()
    }
}

impl Keep for Dossier {
    fn form(&mut self, form: &Form) {
        self.room = self.room.and_then(|room| room.checked_sub(NODE_BYTES * nodes(form)));
    }

    fn record(&mut self, record: &Parsed) {
        match record {
            _ if self.room.is_none() => {}
            Parsed::Step(name, _, rule) => {
                self.rule = Some((notation::name(&name.to_string()).into(), rule.clone()))
            }
            Parsed::Lemma(_, _, proof) => self.proof = Some(proof.clone()),
            Parsed::Theorem(_, step, proof, ensured) => {
                self.items.push(Item::Theorem(self.theorems.len()));
                let step = self.step_positions[step];
                let exact = ensured.as_ref().map(|Ensured { step, proofs, .. }| {
                    (self.step_positions[step], proofs.clone())
                });
                self.theorems.push(Theorem { step, proof: proof.clone(), exact });
            }
            _ => {}
        }
    }

    fn step(&mut self, id: StepId) {
        let Some((name, rule)) = self.rule.take() else { return };
        let premises = premises(&rule).iter().map(|id| self.step_positions[id]).collect();
        self.step_positions.insert(id, self.steps.len());
        self.items.push(Item::Step(self.steps.len()));
        self.steps.push(Step { id, name, rule, premises });
    }

    fn lemma(&mut self, id: LemmaId, kernel: &Kernel) {
        let sides = kernel.lemma(id).conclusions.iter().flat_map(|&fact| kernel.parts(fact));
        let totals = sides.filter_map(|&side| match *kernel.op(side) {
            Op::Call(symbol) if kernel.is_total(symbol) => Some(symbol),
            _ => None,
        });
        let totals = totals.filter(|&symbol| self.total.insert(symbol)).collect();
        self.lemma_positions.insert(id, self.lemmas.len());
        self.items.push(Item::Lemma(self.lemmas.len()));
        self.lemmas.push(Lemma { id, proof: self.proof.take(), totals });
    }
}

impl Step {
    /// As in `spec.md`.
    pub(super) fn rule_name(&self) -> &'static str {
        match self.rule {
            Rule::Ax => "ax",
            Rule::Num => "num",
            Rule::Succ(_) => "succ",
            Rule::Pred(_) => "pred",
            Rule::Subs(..) => "subs",
            Rule::Lam(..) => "lam",
            Rule::App(..) => "app",
            Rule::If(..) => "if",
            Rule::Fix(..) => "fix",
            Rule::Reuse(..) => "reuse",
            Rule::Op(_) => "op",
            _ => "unknown",
        }
    }

    /// One for each side condition.
    pub(super) fn proofs(&self) -> Vec<&Proof> {
        match &self.rule {
            Rule::Subs(_, proof) | Rule::Reuse(_, _, proof) => vec![proof],
            Rule::Fix(.., proofs) => proofs.iter().collect(),
            _ => Vec::new(),
        }
    }
}

fn premises(rule: &Rule) -> Vec<StepId> {
    match *rule {
        Rule::Succ(only) | Rule::Pred(only) | Rule::Subs(only, _) | Rule::Lam(only, _) => {
            vec![only]
        }
        Rule::Fix(only, ..) | Rule::Reuse(only, ..) => vec![only],
        Rule::App(function, argument) => vec![function, argument],
        Rule::If(test, zero, positive) => vec![test, zero, positive],
        Rule::Op(ref operands) => operands.clone(),
        _ => Vec::new(),
    }
}

/// The proof inside an inference.
pub(super) fn support(inference: &Inference) -> Option<&Proof> {
    use Inference::{Cutoff, Divide, Have, Induct, Minus, Summand, Termwise, Use, Whole};
    match inference {
        Have(_, proof) | Minus(_, proof) | Cutoff(_, proof) | Divide(_, proof) => Some(proof),
        Whole(_, proof) => Some(proof),
        Use(.., proof) | Induct(.., proof) | Summand(.., proof) | Termwise(.., proof) => {
            Some(proof)
        }
        _ => None,
    }
}

/// The proofs inside a closing.
pub(super) fn branches(closing: &Closing) -> &[Proof] {
    match closing {
        Closing::Each(proofs) => proofs,
        Closing::Cases(.., proofs) | Closing::Modal(_, proofs) => &proofs[..],
        Closing::Both(proof) | Closing::Nat(proof) => std::slice::from_ref(proof),
        _ => &[],
    }
}

fn nodes(form: &Form) -> u64 {
    1 + form.as_list().map_or(0, |items| items.iter().map(nodes).sum())
}
