//! Writing a certificate and reading it gives back the same records, proofs included.
//!
//! A kernel stores equal terms once. So when a sample is drawn a second time, in the kernel that
//! has read its certificate, each of its terms gets the handle that the reader gave it.

mod data;
mod derivations;
mod proofs;
mod terms;

use dlpcf_kernel::{
    Ensures, Equation, Judgement, Kernel, Lemma, LemmaId, Limits, Proof, Rule, StepId, Symbol,
};
use quickcheck::{Gen, QuickCheck};

use super::records::{Ensured, Parsed};
use super::{Keep, read};
use crate::data::Signature;
use crate::{Options, Record, write};

/// A record, without the names that the writer is free to choose.
#[derive(Clone, Debug, PartialEq)]
enum Entry {
    Define(Vec<(Symbol, Equation)>),
    Assume(Lemma),
    Lemma(Lemma, Proof),
    Step(Judgement, Rule),
    Theorem(String, StepId, Proof),
    Ensures(Ensures, StepId, Box<[Proof; 2]>),
}

impl Keep for Vec<Entry> {
    fn record(&mut self, record: &Parsed) {
        let entry = match record {
            Parsed::Define(group) => {
                Entry::Define(group.iter().map(|(_, symbol, it)| (*symbol, it.clone())).collect())
            }
            Parsed::Assume(_, lemma) => Entry::Assume(lemma.clone()),
            Parsed::Lemma(_, lemma, proof) => Entry::Lemma(lemma.clone(), proof.clone()),
            Parsed::Step(_, judgement, rule) => Entry::Step(judgement.clone(), rule.clone()),
            Parsed::Theorem(name, step, proof, ensured) => {
                self.push(Entry::Theorem(name.to_string(), *step, proof.clone()));
                let Some(Ensured { ensures, step, proofs }) = ensured.clone() else { return };
                Entry::Ensures(ensures, step, proofs)
            }
            Parsed::Label(..) | Parsed::Data(_) | Parsed::Scope(..) | Parsed::Context(..) => return,
        };
        self.push(entry);
    }
}

/// Random records, all of which the theorem needs.
struct Sample {
    kernel: Kernel,
    random: Gen,
    /// The version of the format whose forms it is drawn from.
    version: usize,
    entries: Vec<Entry>,
    /// The kernel's answer to each entry. On a second drawing they are there from the start.
    records: Vec<Record>,
    /// Each with its number of parameters or variables.
    symbols: Vec<(Symbol, usize)>,
    lemmas: Vec<(LemmaId, usize)>,
    propositions: Vec<LemmaId>,
    /// Of the theorem `ensuring`.
    signature: Option<Signature>,
}

impl Sample {
    fn draw(seed: u64, version: usize, kernel: Kernel, records: Vec<Record>) -> Sample {
        let (random, (entries, symbols, lemmas, propositions, signature)) =
            (Gen::from_size_and_seed(100, seed), Default::default());
        let mut sample = Sample {
            kernel,
            random,
            version,
            entries,
            records,
            symbols,
            lemmas,
            propositions,
            signature,
        };
        sample.define(&["f", "inf"]);
        sample.define(&["g'"]);
        sample.lemma("given", true);
        sample.lemma("shown", false);
        sample.theorem("goal");
        if version == 2 {
            sample.first_order_theorem("ensuring");
        }
        sample
    }

    fn admit(&mut self, entry: Entry) -> Record {
        self.entries.push(entry.clone());
        if let Some(record) = self.records.get(self.entries.len() - 1) {
            return record.clone();
        }
        let kernel = &mut self.kernel;
        let record = match entry {
            Entry::Define(group) => {
                let define = |(symbol, equation)| kernel.define(symbol, equation).map(|()| symbol);
                group.into_iter().map(define).collect::<Result<_, _>>().map(Record::Define)
            }
            Entry::Assume(lemma) => kernel.assume(lemma).map(Record::Assume),
            Entry::Lemma(it, proof) => kernel.prove(it, &proof).map(|id| Record::Lemma(id, proof)),
            Entry::Step(it, rule) => kernel.derive(it, &rule).map(|id| Record::Step(id, rule)),
            Entry::Theorem(name, step, proof) => {
                let outcome = kernel.conclude(&name, step, &proof);
                outcome.map(|_| Record::Theorem(name, step, proof))
            }
            Entry::Ensures(ensures, step, proofs) => {
                let outcome = kernel.ensure(ensures.clone(), step, &proofs);
                outcome.map(|()| Record::Ensures(ensures, step, proofs))
            }
        };
        self.records.push(record.expect("a sample is correct"));
        self.records[self.records.len() - 1].clone()
    }

    fn below(&mut self, bound: usize) -> usize {
        *self.random.choose(&Vec::from_iter(0..bound)).unwrap()
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.random.choose(choices).unwrap().clone()
    }

    fn several<T>(&mut self, count: usize, mut item: impl FnMut(&mut Sample) -> T) -> Vec<T> {
        (0..count).map(|_| item(self)).collect()
    }

    fn a_few<T>(&mut self, item: impl FnMut(&mut Sample) -> T) -> Vec<T> {
        let count = self.below(3);
        self.several(count, item)
    }
}

fn round_trip(seed: u64, version: usize) {
    let Sample { mut kernel, mut records, propositions, signature, .. } =
        Sample::draw(seed, version, Kernel::new(Limits::default()), Vec::new());
    records.push(Record::Data(data::types()));
    records.extend(propositions.iter().copied().map(Record::Proposition));
    records.extend(signature.clone().map(|it| Record::Signature("ensuring".into(), it)));
    let text = write(&mut kernel, &records).unwrap();
    assert!(text.starts_with(&format!("(dlpcf {version})")), "{text}");

    let (options, mut found) = (Options { allow_assumptions: true, ..Options::default() }, vec![]);
    let (kernel, stated, ..) =
        read(&text, &options, &mut found).unwrap_or_else(|it| panic!("{it}\n{text}"));
    assert_eq!(Sample::draw(seed, version, kernel, records).entries, found, "{text}");
    assert_eq!(stated.propositions, propositions);
    assert_eq!(stated.signatures.last(), Some(&signature.filter(|it| !it.is_on_numbers())));
    assert!(stated.types.groups().iter().all(|group| data::types().groups().contains(group)));
    assert_eq!(stated.types.declaration("spare"), None);
}

#[test]
fn writing_then_reading_is_the_identity() {
    let seeded = || QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(200);
    seeded().quickcheck((|seed| round_trip(seed, 1)) as fn(u64));
    seeded().quickcheck((|seed| round_trip(seed, 2)) as fn(u64));
}
