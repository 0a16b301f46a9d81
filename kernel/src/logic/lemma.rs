//! Lemmas, assumptions and induction (spec, sections 4.3 and 4.5).

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::error::{reject, require};
use crate::logic::state::State;
use crate::meter::LOOKUP;
use crate::term::check_name;
use crate::{Kernel, Op, Proof, Result, Sort, Term};

/// A handle on an accepted lemma or assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LemmaId(usize);

/// For all naturals `variables`: if the hypotheses are true, so are the conclusions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lemma {
    /// What it is called in a certificate.
    pub name: String,
    /// Distinct index variables.
    pub variables: Vec<Term>,
    /// Facts.
    pub hypotheses: Vec<Term>,
    /// Facts.
    pub conclusions: Vec<Term>,
    /// The indices that `induct` must lower, lexicographically.
    pub measure: Vec<Term>,
}

/// The assumptions that something rests on.
pub(crate) type Assumptions = BTreeSet<LemmaId>;

pub(crate) struct Accepted {
    lemma: Arc<Lemma>,
    assumptions: Assumptions,
}

impl Kernel {
    /// Checks a lemma's proof.
    pub fn prove(&mut self, lemma: Lemma, proof: &Proof) -> Result<LemmaId> {
        let mut assumptions = Assumptions::new();
        self.tidily(|it| it.enter(&lemma, &mut assumptions)?.prove(&lemma.conclusions, proof))?;
        self.meter.hold(32 * assumptions.len())?;
        if lemma.hypotheses.is_empty() && assumptions.is_empty() {
            let sides = lemma.conclusions.iter().flat_map(|&fact| self.parts(fact).to_vec());
            for side in sides.collect::<Vec<_>>() {
                // The variables are distinct exactly when there are as many as arguments.
                if let (&Op::Call(symbol), args) = (self.op(side), self.parts(side))
                    && !self.is_total(symbol)
                    && args.len() == self.free(side).len()
                    && args.iter().all(|&arg| matches!(self.op(arg), Op::Var(..)))
                {
                    self.set_total(symbol);
                }
            }
        }
        self.lemmas.push(Accepted { lemma: lemma.into(), assumptions });
        Ok(LemmaId(self.lemmas.len() - 1))
    }

    /// Takes a lemma on trust. Whatever cites it, however indirectly, rests on it.
    pub fn assume(&mut self, lemma: Lemma) -> Result<LemmaId> {
        self.enter(&lemma, &mut Assumptions::new())?;
        require(lemma.measure.is_empty(), "an assumption has no measure", &lemma.measure)?;
        for &fact in lemma.hypotheses.iter().chain(&lemma.conclusions) {
            require(self.sort(fact) == Sort::Constraint, "only constraints are assumed", &[fact])?;
        }
        let id = LemmaId(self.lemmas.len());
        self.lemmas.push(Accepted { lemma: lemma.into(), assumptions: [id].into() });
        Ok(id)
    }

    /// What a lemma or an assumption says.
    pub fn lemma(&self, id: LemmaId) -> &Lemma {
        &self.lemmas[id.0].lemma
    }

    /// The assumptions that a lemma rests on, in the order in which they were made.
    pub fn assumptions(&self, id: LemmaId) -> Vec<LemmaId> {
        self.lemmas[id.0].assumptions.iter().copied().collect()
    }

    /// Checks that a lemma is well formed, and gives the state in which its proof starts.
    fn enter<'a>(&'a mut self, lemma: &'a Lemma, rests: &'a mut Assumptions) -> Result<State<'a>> {
        check_name(&lemma.name)?;
        let mut state = State::new(self, &lemma.variables, &lemma.hypotheses, rests)?;
        lemma.conclusions.iter().try_for_each(|&fact| state.check_fact(fact))?;
        lemma.measure.iter().try_for_each(|&index| state.check_index(index))?;
        state.lemma = Some(lemma);
        Ok(state)
    }
}

impl State<'_> {
    pub(super) fn cite(&mut self, id: LemmaId, args: &[Term], proof: &Proof) -> Result<Vec<Term>> {
        let Some(Accepted { lemma, assumptions }) = self.kernel.lemmas.get(id.0) else {
            return reject("the lemma must be an earlier one", &[]);
        };
        self.kernel.meter.work(LOOKUP * assumptions.len())?;
        self.assumptions.extend(assumptions);
        let lemma = lemma.clone();
        let pairs = self.arguments(&lemma, args)?;
        let goals = self.kernel.substitute_all(&lemma.hypotheses, &pairs)?;
        self.prove(&goals, proof)?;
        self.kernel.substitute_all(&lemma.conclusions, &pairs)
    }

    /// The lemma being proved, at arguments where its measure is lower at `level` and no higher
    /// before it.
    pub(super) fn induct(&mut self, level: usize, at: &[Term], proof: &Proof) -> Result<Vec<Term>> {
        let Some(lemma) = self.lemma.filter(|lemma| level < lemma.measure.len()) else {
            return reject("the proof must be of a lemma with a measure at that level", &[]);
        };
        let pairs = self.arguments(lemma, at)?;
        let mut goals = self.kernel.substitute_all(&lemma.hypotheses, &pairs)?;
        let after = self.kernel.substitute_all(&lemma.measure[..=level], &pairs)?;
        for (position, (new, &old)) in after.into_iter().zip(&lemma.measure).enumerate() {
            goals.push(match position < level {
                true => self.kernel.make(Op::Le, &[new, old])?,
                false => self.kernel.less(new, old)?,
            });
        }
        self.prove(&goals, proof)?;
        self.kernel.substitute_all(&lemma.conclusions, &pairs)
    }

    fn arguments(&mut self, lemma: &Lemma, args: &[Term]) -> Result<Vec<(Term, Term)>> {
        require(args.len() == lemma.variables.len(), "each variable needs an argument", args)?;
        args.iter().try_for_each(|&arg| self.require_defined(arg))?;
        Ok(lemma.variables.iter().copied().zip(args.iter().copied()).collect())
    }
}
