//! The state of a proof: what is in scope, what is known, and what is evidently defined
//! (spec, section 4.1).

use crate::error::{reject, require};
use crate::hashing::Set;
use crate::logic::lemma::Assumptions;
use crate::meter::LOOKUP;
use crate::{Event, Kernel, Lemma, Op, Proof, Result, Sort, Term};

pub(crate) struct State<'a> {
    pub kernel: &'a mut Kernel,
    /// The lemma being proved, if any, for `induct`.
    pub lemma: Option<&'a Lemma>,
    pub assumptions: &'a mut Assumptions,
    variables: Set<Term>,
    facts: Vec<Term>,
    /// The known facts, and the terms found to be evidently defined.
    settled: Set<Term>,
    /// The members of `settled` in order of arrival, so that a nested proof can take its own back.
    trail: Vec<Term>,
    depth: usize,
}

impl<'a> State<'a> {
    pub fn new(
        kernel: &'a mut Kernel,
        variables: &[Term],
        facts: &[Term],
        assumptions: &'a mut Assumptions,
    ) -> Result<State<'a>> {
        let mut state = State {
            variables: kernel.distinct_variables(variables)?,
            kernel,
            lemma: None,
            assumptions,
            facts: Vec::with_capacity(32),
            settled: Set::with_capacity_and_hasher(56, Default::default()),
            trail: Vec::with_capacity(64),
            depth: 0,
        };
        for &fact in facts {
            state.check_fact(fact)?;
            state.learn(fact)?;
        }
        Ok(state)
    }

    pub fn prove(&mut self, goals: &[Term], proof: &Proof) -> Result<()> {
        self.prove_given(None, goals, proof)
    }

    /// Checks a nested proof, with one more fact if given. Every proof is entered here, and leaves
    /// the state as it found it.
    pub fn prove_given(
        &mut self,
        given: Option<Term>,
        goals: &[Term],
        proof: &Proof,
    ) -> Result<()> {
        let (facts, trail) = (self.facts.len(), self.trail.len());
        self.depth += 1;
        self.kernel.meter.depth(self.depth)?;
        self.kernel.meter.work(1 + goals.len())?;
        given.map_or(Ok(()), |fact| self.learn(fact))?;
        self.kernel.note(goals, |goals| Event::Started(given, goals))?;
        for inference in &proof.inferences {
            let facts = self.infer(inference)?;
            self.kernel.note(&facts, Event::Inferred)?;
            facts.into_iter().try_for_each(|fact| self.learn(fact))?;
        }
        self.close(goals, &proof.closing)?;
        self.depth -= 1;
        self.facts.truncate(facts);
        for term in self.trail.drain(trail..) {
            self.settled.remove(&term);
        }
        Ok(())
    }

    /// Checks a nested proof for every value of a new `variable` below `bound`.
    pub fn prove_below(
        &mut self,
        (variable, bound): (Term, Term),
        goals: &[Term],
        proof: &Proof,
    ) -> Result<()> {
        self.kernel.check_variable(variable, Sort::Index)?;
        self.check_index(bound)?;
        require(self.variables.insert(variable), "the variable must be new", &[variable])?;
        goals.iter().try_for_each(|&goal| self.check_fact(goal))?;
        let below = self.kernel.less(variable, bound)?;
        self.prove_given(Some(below), goals, proof)?;
        self.variables.remove(&variable);
        Ok(())
    }

    pub fn check_index(&self, index: Term) -> Result<()> {
        self.kernel.check_in_scope(index, Sort::Index, &self.variables)
    }

    pub fn check_fact(&self, fact: Term) -> Result<()> {
        let on_types = self.kernel.sort(fact) == Sort::Subtyping;
        let sort = if on_types { Sort::Subtyping } else { Sort::Constraint };
        self.kernel.check_in_scope(fact, sort, &self.variables)
    }

    /// The known constraint at `position`, and its sides.
    pub fn constraint(&self, position: usize) -> Result<(Term, [Term; 2])> {
        self.kernel.meter.work(1)?;
        let Some(&fact) = self.facts.get(position) else {
            return reject("a cited fact must be known here", &[]);
        };
        match (self.kernel.sort(fact), self.kernel.parts(fact)) {
            (Sort::Constraint, &[left, right]) => Ok((fact, [left, right])),
            _ => reject("a cited fact must be a constraint", &[fact]),
        }
    }

    pub fn knows(&self, fact: Term) -> bool {
        self.settled.contains(&fact)
    }

    fn settle(&mut self, term: Term) -> bool {
        let new = self.settled.insert(term);
        if new {
            self.trail.push(term);
        }
        new
    }

    fn learn(&mut self, fact: Term) -> Result<()> {
        // One short citation can add many facts, and this charge is what bounds their memory.
        self.kernel.meter.work(8)?;
        self.facts.push(fact);
        self.settle(fact);
        let [left, right] = self.kernel.sides(fact);
        if self.kernel.sort(fact) == Sort::Constraint {
            self.settle_strict(left)?;
            self.settle_strict(right)?;
        } else if left == right {
            // `σ ⊑ τ` says nothing about the copies of `σ` that `τ` drops, but `σ ⊑ σ` drops none.
            self.settle(left);
        }
        Ok(())
    }

    /// Notes that `index` is defined, and so are its strict parts at any depth.
    fn settle_strict(&mut self, index: Term) -> Result<()> {
        self.kernel.meter.work(LOOKUP)?;
        if !self.kernel.node(index).total && self.settle(index) {
            for position in 0..self.kernel.strict_parts(index).len() {
                self.settle_strict(self.kernel.parts(index)[position])?;
            }
        }
        Ok(())
    }

    /// Whether an index or a type is evidently defined. A part with a loose bound variable is in no
    /// known fact, so it passes only if it is defined for all values of that variable.
    pub fn is_defined(&mut self, term: Term) -> Result<bool> {
        self.kernel.meter.work(LOOKUP)?;
        if self.kernel.node(term).total || self.settled.contains(&term) {
            return Ok(true);
        }
        let may_diverge = match self.kernel.op(term) {
            Op::Call(symbol) => !self.kernel.is_total(*symbol),
            op => *op == Op::Forest,
        };
        if may_diverge || !self.parts_defined(term, self.kernel.parts(term).len())? {
            return Ok(false);
        }
        if self.kernel.parts(term).iter().all(|&part| self.kernel.node(part).total) {
            self.kernel.mark_total(term);
        } else {
            self.settle(term);
        }
        Ok(true)
    }

    /// Whether the first `count` parts of `term` are evidently defined.
    pub fn parts_defined(&mut self, term: Term, count: usize) -> Result<bool> {
        for position in 0..count {
            if !self.is_defined(self.kernel.parts(term)[position])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn require_defined(&mut self, index: Term) -> Result<()> {
        self.check_index(index)?;
        require(self.is_defined(index)?, "an index must be evidently defined", &[index])
    }

    /// `left = right`, for two indices that are either both undefined or equal.
    pub fn equate(&mut self, left: Term, right: Term) -> Result<Term> {
        let defined = self.is_defined(left)? || self.is_defined(right)?;
        require(defined, "one side must be evidently defined", &[left, right])?;
        self.kernel.make(Op::Eq, &[left, right])
    }
}
