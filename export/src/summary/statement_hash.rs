//! The statement hash: a Merkle hash over nameless terms (spec, section 8).

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::Write;

use dlpcf_kernel::{Kernel, LemmaId, Op, Symbol, Term, Theorem};
use foldhash::{HashMap, HashMapExt};

use super::calls::equation;
use crate::budget::Budget;
use crate::{Error, Hash};

/// What hashing one word costs in work.
const WORD_WORK: usize = 8;

/// `#(head ...)`, one word at a time.
struct Words(blake3::Hasher, usize);

impl Words {
    fn new(head: &str) -> Words {
        let mut words = Words(blake3::Hasher::new(), 0);
        words.0.update(b"dlpcf-statement");
        words.add(head);
        words
    }

    fn add(&mut self, word: impl Display) {
        // A hasher takes whatever it is given, so there is no error to pass on.
        let _ = write!(self.0, " {word}");
        self.1 += 1;
    }

    fn finish(&self, budget: &mut Budget) -> Result<Hash, Error> {
        let blocks = usize::try_from(self.0.count() / 64).unwrap_or(usize::MAX);
        budget.work(WORD_WORK * self.1.max(blocks))?;
        Ok(Hash(self.0.finalize()))
    }
}

/// What the theorems of one kernel share.
#[derive(Default)]
pub(super) struct Hashes {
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

    /// Every block that the theorem and its assumptions reach must have been added.
    pub(super) fn theorem(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        theorem: &Theorem,
    ) -> Result<Hash, Error> {
        let (judgement, scope) = (theorem.judgement(), &theorem.judgement().scope);
        let rest = [judgement.program, judgement.ty, judgement.weight];
        let mut terms = self.terms(kernel, budget, &scope.variables)?;
        let mut words =
            terms.sequent("theorem", scope.variables.len(), &scope.constraints, &rest)?;
        let mut assumptions = BTreeSet::new();
        for &id in theorem.assumptions() {
            assumptions.insert(self.assumption(kernel, budget, id)?.to_string());
        }
        assumptions.iter().for_each(|hash| words.add(hash));
        words.finish(budget)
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
            Op::Bound(_, distance) => two_words("bound", distance),
            Op::Numeral(value) | Op::Literal(value) => {
                self.budget.decimal(value.bits())?;
                two_words("num", value)
            }
            // Blocks are added callee first, so only the one being hashed is missing.
            Op::Call(symbol) => match self.shared.blocks.get(symbol) {
                None => two_words("self", kernel.name(*symbol)),
                Some(block) => {
                    let mut words = two_words("call", kernel.name(*symbol));
                    words.add(block);
                    words
                }
            },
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

fn two_words(head: &str, second: impl Display) -> Words {
    let mut words = Words::new(head);
    words.add(second);
    words
}

fn head(op: &Op) -> Result<&'static str, Error> {
    crate::form::keyword(op)
        .ok_or_else(|| Error::rejected("a statement holds a term that has no hash"))
}
