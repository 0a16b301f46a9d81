//! The statement hash: a Merkle hash over nameless terms (spec, section 8).

use std::collections::BTreeSet;

use dlpcf_kernel::{Ensures, Kernel, Lemma, LemmaId, Op, Symbol, Term, Theorem};
use foldhash::{HashMap, HashMapExt};

use super::calls::equation;
use super::type_hash::TypeHashes;
use super::words::Words;
use crate::budget::Budget;
use crate::data::{Signature, Types};
use crate::form::{data_words, keyword, type_word};
use crate::{Error, Hash};

/// What the theorems of one kernel share.
#[derive(Default)]
pub(super) struct Hashes {
    types: TypeHashes,
    blocks: HashMap<Symbol, Hash>,
    assumptions: HashMap<LemmaId, Hash>,
    /// Terms with no free variable, apart from those in the block being hashed.
    closed: HashMap<Term, Hash>,
}

/// The function `h` for one list of variables.
struct Terms<'a> {
    kernel: &'a Kernel,
    budget: &'a mut Budget,
    shared: &'a mut Hashes,
    /// Within a block even a closed term may hash differently, as it may call a member.
    in_block: bool,
    /// The variables, and the terms seen so far whose hash depends on them or on the block.
    known: HashMap<Term, Hash>,
}

impl Hashes {
    pub(super) fn new(types: &Types, budget: &mut Budget) -> Result<Hashes, Error> {
        Ok(Hashes { types: TypeHashes::new(types, budget)?, ..Hashes::default() })
    }

    pub(super) fn has_block(&self, symbol: Symbol) -> bool {
        self.blocks.contains_key(&symbol)
    }

    /// Every other block that this one calls must have been added.
    pub(super) fn add_block(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        mut members: Vec<Symbol>,
    ) -> Result<(), Error> {
        members.sort_by_key(|&symbol| kernel.name(symbol));
        let mut words = Words::new("block");
        for &symbol in &members {
            let equation = equation(kernel, symbol)?;
            let mut terms = self.terms(kernel, budget, &equation.params)?;
            terms.in_block = true;
            words.add(kernel.name(symbol));
            words.add(equation.params.len());
            words.add(terms.hash(equation.body)?);
        }
        let hash = words.finish(budget)?;
        self.blocks.extend(members.into_iter().map(|symbol| (symbol, hash)));
        Ok(())
    }

    /// Every block that the theorem and its assumptions reach must have been added. A `signature`
    /// must have a sort other than `nat`.
    pub(super) fn theorem(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        theorem: &Theorem,
        signature: Option<&Signature>,
    ) -> Result<Hash, Error> {
        let (judgement, scope) = (theorem.judgement(), &theorem.judgement().scope);
        let rest = [judgement.program, judgement.ty, judgement.weight];
        let assumptions = self.assumptions(kernel, budget, theorem.assumptions())?;
        let mut hash = self
            .terms(kernel, budget, &scope.variables)?
            .sequent("theorem", scope.variables.len(), &scope.constraints, &rest)?
            .and_all(assumptions)
            .finish(budget)?;
        if let Some(Ensures { result, conditions }) = theorem.ensures() {
            let variables = [&scope.variables[..], &[*result]].concat();
            let conditions = self.terms(kernel, budget, &variables)?.hash_all(conditions)?;
            hash = Words::new("ensures").and(hash).and_all(conditions).finish(budget)?;
        }
        if let Some(signature) = signature {
            let sorts = self.types.sorts(signature.sorts(), budget)?;
            hash = Words::new("signature").and(hash).and_all(sorts).finish(budget)?;
        }
        Ok(hash)
    }

    /// Every block that the lemma and its assumptions reach must have been added.
    pub(super) fn proposition(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        id: LemmaId,
    ) -> Result<Hash, Error> {
        let Lemma { variables, hypotheses, conclusions, .. } = kernel.lemma(id);
        let assumptions = self.assumptions(kernel, budget, &kernel.assumptions(id))?;
        let facts = [&hypotheses[..], conclusions].concat();
        let facts = self.terms(kernel, budget, variables)?.hash_all(&facts)?;
        let counts = [variables, hypotheses, conclusions].map(Vec::len);
        Words::new("proposition").and_all(counts).and_all(facts).and_all(assumptions).finish(budget)
    }

    /// The distinct hashes of some assumptions, in ASCII order.
    fn assumptions(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        ids: &[LemmaId],
    ) -> Result<BTreeSet<String>, Error> {
        ids.iter().map(|&id| Ok(self.assumption(kernel, budget, id)?.to_string())).collect()
    }

    fn assumption(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        id: LemmaId,
    ) -> Result<Hash, Error> {
        if let Some(&hash) = self.assumptions.get(&id) {
            return Ok(hash);
        }
        let lemma = kernel.lemma(id);
        let hash = self
            .terms(kernel, budget, &lemma.variables)?
            .sequent("assume", lemma.variables.len(), &lemma.hypotheses, &lemma.conclusions)?
            .finish(budget)?;
        self.assumptions.insert(id, hash);
        Ok(hash)
    }

    fn terms<'a>(
        &'a mut self,
        kernel: &'a Kernel,
        budget: &'a mut Budget,
        variables: &[Term],
    ) -> Result<Terms<'a>, Error> {
        let mut known = HashMap::new();
        for (position, &variable) in variables.iter().enumerate() {
            let mut words = Words::new("var");
            words.add(position);
            known.insert(variable, words.finish(budget)?);
        }
        Ok(Terms { kernel, budget, shared: self, in_block: false, known })
    }
}

impl Terms<'_> {
    /// `head n k h(given) h(rest)`
    fn sequent(
        &mut self,
        head: &str,
        variables: usize,
        given: &[Term],
        rest: &[Term],
    ) -> Result<Words, Error> {
        let mut words = Words::new(head);
        words.add(variables);
        words.add(given.len());
        for &term in given.iter().chain(rest) {
            words.add(self.hash(term)?);
        }
        Ok(words)
    }

    fn hash_all(&mut self, terms: &[Term]) -> Result<Vec<Hash>, Error> {
        terms.iter().map(|&term| self.hash(term)).collect()
    }

    fn memory(&mut self, term: Term) -> &mut HashMap<Term, Hash> {
        let closed = !self.in_block && self.kernel.free(term).is_empty();
        if closed { &mut self.shared.closed } else { &mut self.known }
    }

    fn hash(&mut self, term: Term) -> Result<Hash, Error> {
        if let Some(&hash) = self.memory(term).get(&term) {
            return Ok(hash);
        }
        for &part in self.kernel.parts(term) {
            self.hash(part)?;
        }
        self.node(term)
    }

    /// Hashes a term whose parts are done. A hasher is large, so it is kept out of the recursion.
    #[inline(never)]
    fn node(&mut self, term: Term) -> Result<Hash, Error> {
        let kernel = self.kernel;
        let mut words = match kernel.op(term) {
            Op::Bound(_, distance) => Words::new("bound").and(distance),
            Op::Numeral(value) | Op::Literal(value) => {
                self.budget.decimal(value.bits())?;
                Words::new("num").and(value)
            }
            // Blocks are added callee first, so only the one being hashed is missing.
            Op::Call(symbol) => match self.shared.blocks.get(symbol) {
                None => Words::new("self").and(kernel.name(*symbol)),
                Some(block) => Words::new("call").and(kernel.name(*symbol)).and(block),
            },
            op if let Some((ty, words)) = data_words(op) => {
                self.budget.work(ty.name().len() / 8)?;
                Words::new(head(op)?).and(self.shared.types.of(type_word(ty))).and_all(words)
            }
            op => Words::new(head(op)?),
        };
        for &part in kernel.parts(term) {
            words.add(self.hash(part)?);
        }
        let hash = words.finish(self.budget)?;
        self.memory(term).insert(term, hash);
        Ok(hash)
    }
}

fn head(op: &Op) -> Result<&'static str, Error> {
    keyword(op).ok_or_else(|| Error::rejected("a statement holds a term that has no hash"))
}
