//! What an accepted theorem says, rendered from the kernel and never from the text of its file.

mod calls;
mod growth;
mod statement_hash;

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use dlpcf_kernel::{Kernel, LemmaId, Symbol, Term, Theorem};
use num_bigint::BigUint;

use self::calls::{Calls, equation};
use self::statement_hash::Hashes;
use crate::budget::Budget;
use crate::notation::{name, print_counting, variable_name};
use crate::{Error, Hash};

/// A theorem, with its terms as [`print`](crate::notation::print) gives them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The name of the theorem.
    pub name: String,
    /// Its index variables. Those of a first-order theorem are the program's arguments.
    pub params: Vec<String>,
    /// The conditions on them. Where one is false or undefined, the theorem says nothing.
    pub requires: Vec<String>,
    /// What it rests on without proof.
    pub assumptions: Vec<Arc<Assumption>>,
    /// The dℓPCF_V type of the program.
    pub ty: String,
    /// The bound on substitution steps.
    pub weight: String,
    /// For a closed form, a class that the weight stays within as the largest parameter grows, such
    /// as `quadratic` or `n log n`.
    pub growth: Option<String>,
    /// What a first-order theorem promises about a run.
    pub promise: Option<Promise>,
    /// The equation of each symbol that all of the above reach, nearest first.
    pub equations: Vec<Arc<Equation>>,
    /// The statement hash.
    pub statement: Hash,
}

impl Summary {
    /// What a report may call the bound on the weight: `wanted`, unless the theorem has that name or
    /// uses it. Then it is the first of `W`, `W1`, `W2`, … that is free.
    pub fn weight_name(&self, wanted: &str) -> String {
        let results = self.promise.iter().flat_map(|promise| [&promise.low, &promise.high]);
        let formulas = self.requires.iter().chain([&self.weight]).chain(results);
        let is_apart = |c: char| !c.is_ascii_alphanumeric() && !"_'.".contains(c);
        let symbols = self.equations.iter().map(|equation| &equation.name);
        let names = self.params.iter().chain([&self.name]).chain(symbols).map(String::as_str);
        let taken: HashSet<_> = formulas.flat_map(|it| it.split(is_apart)).chain(names).collect();
        let numbered = (1usize..).map(|number| format!("W{number}"));
        let mut candidates = [wanted.into(), "W".into()].into_iter().chain(numbered);
        candidates.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
    }
}

/// The result lies in `low..=high`, and a run has at most `size * (weight + 1)` steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promise {
    /// The least result.
    pub low: String,
    /// The greatest result.
    pub high: String,
    /// Whether the two are the same term.
    pub exact: bool,
    /// The size of the program applied to its arguments.
    pub size: BigUint,
}

/// For all `variables`: if the hypotheses are true, so are the conclusions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// Its name in the certificate.
    pub name: String,
    /// Index variables.
    pub variables: Vec<String>,
    /// Constraints.
    pub hypotheses: Vec<String>,
    /// Constraints.
    pub conclusions: Vec<String>,
}

/// `name(params) = body`, which is also how it displays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The symbol.
    pub name: String,
    /// Index variables.
    pub params: Vec<String>,
    /// An index.
    pub body: String,
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", name(&self.name))?;
        if !self.variables.is_empty() {
            write!(f, "for all {}: ", listed(&self.variables))?;
        }
        if !self.hypotheses.is_empty() {
            write!(f, "{} implies ", self.hypotheses.join(" and "))?;
        }
        match self.conclusions.is_empty() {
            true => f.write_str("nothing"),
            false => f.write_str(&self.conclusions.join(" and ")),
        }
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}) = {}", name(&self.name), listed(&self.params), self.body)
    }
}

fn listed(variables: &[String]) -> String {
    Vec::from_iter(variables.iter().map(|variable| name(variable))).join(", ")
}

/// Summarises the theorems of one kernel, doing once what they share.
pub(crate) struct Summariser<'a> {
    kernel: &'a Kernel,
    budget: &'a mut Budget,
    calls: Calls,
    hashes: Hashes,
    growths: HashMap<Term, growth::Growth>,
    equations: HashMap<Symbol, Arc<Equation>>,
    assumptions: HashMap<LemmaId, Arc<Assumption>>,
}

impl<'a> Summariser<'a> {
    pub(crate) fn new(kernel: &'a Kernel, budget: &'a mut Budget) -> Summariser<'a> {
        let (calls, hashes, growths, equations, assumptions) = Default::default();
        Summariser { kernel, budget, calls, hashes, growths, equations, assumptions }
    }

    pub(crate) fn theorem(&mut self, theorem: &Theorem) -> Result<Summary, Error> {
        let (kernel, judgement) = (self.kernel, theorem.judgement());
        let symbols = self.symbols(theorem)?;
        self.budget.hold(512 + 8 * (symbols.len() + theorem.assumptions().len()))?;
        let assumptions = theorem.assumptions().iter().map(|&id| self.assumption(id));
        Ok(Summary {
            name: theorem.name().into(),
            assumptions: assumptions.collect::<Result<_, _>>()?,
            params: self.names(&judgement.scope.variables)?,
            requires: self.print_all(&judgement.scope.constraints)?,
            ty: self.print(judgement.ty)?,
            weight: self.print(judgement.weight)?,
            growth: growth::describe(kernel, judgement.weight, &mut self.growths),
            promise: theorem.promise().map(|promise| self.promise(promise)).transpose()?,
            equations: symbols.into_iter().map(|f| self.equation(f)).collect::<Result<_, _>>()?,
            statement: self.hashes.theorem(kernel, self.budget, theorem)?,
        })
    }

    /// The symbols that a theorem reaches, with their blocks hashed.
    fn symbols(&mut self, theorem: &Theorem) -> Result<Vec<Symbol>, Error> {
        let (kernel, judgement) = (self.kernel, theorem.judgement());
        let mut terms = vec![judgement.ty, judgement.weight];
        terms.extend(&judgement.scope.constraints);
        for lemma in theorem.assumptions().iter().map(|&id| kernel.lemma(id)) {
            terms.extend(lemma.hypotheses.iter().chain(&lemma.conclusions));
        }
        let symbols = self.calls.reached(kernel, self.budget, &terms)?;
        let new = symbols.iter().copied().filter(|&symbol| !self.hashes.has_block(symbol));
        for block in self.calls.blocks(new) {
            self.hashes.add_block(kernel, self.budget, block)?;
        }
        Ok(symbols)
    }

    fn promise(&mut self, promise: &dlpcf_kernel::Promise) -> Result<Promise, Error> {
        self.budget.decimal(promise.size.bits())?;
        let (low, high) = (self.print(promise.low)?, self.print(promise.high)?);
        Ok(Promise { low, high, exact: promise.low == promise.high, size: promise.size.clone() })
    }

    pub(crate) fn assumption(&mut self, id: LemmaId) -> Result<Arc<Assumption>, Error> {
        if let Some(known) = self.assumptions.get(&id) {
            return Ok(known.clone());
        }
        let lemma = self.kernel.lemma(id);
        let assumption = Arc::new(Assumption {
            name: lemma.name.clone(),
            variables: self.names(&lemma.variables)?,
            hypotheses: self.print_all(&lemma.hypotheses)?,
            conclusions: self.print_all(&lemma.conclusions)?,
        });
        self.assumptions.insert(id, assumption.clone());
        Ok(assumption)
    }

    fn equation(&mut self, symbol: Symbol) -> Result<Arc<Equation>, Error> {
        if let Some(known) = self.equations.get(&symbol) {
            return Ok(known.clone());
        }
        let dlpcf_kernel::Equation { params, body } = equation(self.kernel, symbol)?;
        let (params, body) = (self.names(params)?, self.print(*body)?);
        let printed = Arc::new(Equation { name: self.kernel.name(symbol).into(), params, body });
        self.equations.insert(symbol, printed.clone());
        Ok(printed)
    }

    fn names(&mut self, variables: &[Term]) -> Result<Vec<String>, Error> {
        variables.iter().map(|&x| self.charge(variable_name(self.kernel, x).into())).collect()
    }

    fn print_all(&mut self, terms: &[Term]) -> Result<Vec<String>, Error> {
        terms.iter().map(|&term| self.print(term)).collect()
    }

    fn print(&mut self, term: Term) -> Result<String, Error> {
        let (text, parts) = print_counting(self.kernel, term, &[]);
        self.budget.work(16 * parts)?;
        self.charge(text)
    }

    /// One term's text is bounded, but a short file can ask for many.
    fn charge(&mut self, text: String) -> Result<String, Error> {
        self.budget.work(4 * text.len())?;
        self.budget.hold(48 + text.capacity())?;
        Ok(text)
    }
}
