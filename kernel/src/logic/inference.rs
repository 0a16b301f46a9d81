//! The inferences, by name (spec, section 4.3).

use crate::logic::state::State;
use crate::{Inference, Proof, Result, Term};

impl State<'_> {
    /// Checks an inference and gives the facts that it adds.
    pub(super) fn infer(&mut self, inference: &Inference) -> Result<Vec<Term>> {
        let one = |fact: Result<Term>| fact.map(|fact| vec![fact]);
        let (rule, facts) = match inference {
            Inference::Have(fact, proof) => ("have", one(self.have(*fact, proof))),
            Inference::Use(lemma, args, proof) => ("use", self.cite(*lemma, args, proof)),
            Inference::Induct(level, args, proof) => ("induct", self.induct(*level, args, proof)),
            Inference::Rewrite(index, rules) => ("rewrite", one(self.rewrite(*index, rules))),
            Inference::Unfold(index, rules) => ("unfold", one(self.unfold(*index, rules))),
            Inference::Minus(index, proof) => ("minus", one(self.minus(*index, proof))),
            Inference::Cutoff(index, proof) => ("cutoff", one(self.cutoff(*index, proof))),
            Inference::Divide(index, proof) => ("divide", self.divide(*index, proof)),
            Inference::Parts(first, second) => ("parts", self.parts(*first, *second)),
            Inference::Whole(index, proof) => ("whole", one(self.whole(*index, proof))),
            Inference::Split(sum) => ("split", one(self.split(*sum))),
            Inference::Flatten(sum) => ("flatten", one(self.flatten(*sum))),
            Inference::Linear(sum) => ("linear", one(self.linear(*sum))),
            Inference::Summand(sum, at, proof) => ("summand", one(self.summand(*sum, *at, proof))),
            Inference::Termwise(variable, bound, fact, proof) => {
                ("termwise", one(self.termwise(*variable, *bound, *fact, proof)))
            }
        };
        facts.map_err(|error| error.within(rule))
    }

    fn have(&mut self, fact: Term, proof: &Proof) -> Result<Term> {
        self.check_fact(fact)?;
        self.prove(&[fact], proof)?;
        Ok(fact)
    }
}
