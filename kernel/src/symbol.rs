//! The equational program: symbols, each with one equation (spec, section 2).

use crate::error::require;
use crate::hashing::{Map, Set};
use crate::meter::LOOKUP;
use crate::term::check_index_name;
use crate::{Kernel, Result, Sort, Term};

/// A handle on a function symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(usize);

/// `f(params) = body`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    /// Distinct index variables.
    pub params: Vec<Term>,
    /// An index with no other free variable.
    pub body: Term,
}

struct Entry {
    name: String,
    arity: usize,
    equation: Option<Equation>,
    total: bool,
}

#[derive(Default)]
pub(crate) struct Table {
    entries: Vec<Entry>,
    by_name: Map<String, Symbol>,
    /// How many symbols still lack their equation.
    pub pending: usize,
}

impl Kernel {
    /// A new symbol. Terms may call it at once, so that equations can be recursive.
    pub fn declare(&mut self, name: &str, arity: usize) -> Result<Symbol> {
        check_index_name(name)?;
        require(self.symbol(name).is_none(), "a symbol is declared only once", &[])?;
        self.meter.hold(arity.saturating_add(200 + 2 * name.len()))?;
        let symbol = Symbol(self.symbols.entries.len());
        self.symbols.entries.push(Entry { name: name.into(), arity, equation: None, total: false });
        self.symbols.by_name.insert(name.into(), symbol);
        self.symbols.pending += 1;
        Ok(symbol)
    }

    /// Gives a symbol its equation.
    pub fn define(&mut self, symbol: Symbol, equation: Equation) -> Result<()> {
        let Equation { params, body } = &equation;
        require(self.equation(symbol).is_none(), "a symbol has only one equation", &[*body])?;
        require(params.len() == self.arity(symbol), "each argument needs a parameter", params)?;
        self.check_in_scope(*body, Sort::Index, &self.distinct_variables(params)?)?;
        self.symbols.entries[symbol.0].equation = Some(equation);
        self.symbols.pending -= 1;
        Ok(())
    }

    /// The symbol of this name.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.by_name.get(name).copied()
    }

    /// The name of a symbol.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols.entries[symbol.0].name
    }

    /// The equation of a symbol, once it has one.
    pub fn equation(&self, symbol: Symbol) -> Option<&Equation> {
        self.symbols.entries[symbol.0].equation.as_ref()
    }

    /// Whether a lemma has shown that the symbol is defined everywhere.
    pub fn is_total(&self, symbol: Symbol) -> bool {
        self.symbols.entries[symbol.0].total
    }

    pub(crate) fn set_total(&mut self, symbol: Symbol) {
        self.symbols.entries[symbol.0].total = true;
    }

    pub(crate) fn arity(&self, symbol: Symbol) -> usize {
        self.symbols.entries[symbol.0].arity
    }

    /// The set of `variables`, which must be distinct index variables.
    pub(crate) fn distinct_variables(&self, variables: &[Term]) -> Result<Set<Term>> {
        self.meter.work(LOOKUP * variables.len())?;
        let mut set = Set::default();
        for &variable in variables {
            self.check_variable(variable, Sort::Index)?;
            require(set.insert(variable), "variables must be distinct", &[variable])?;
        }
        Ok(set)
    }

    /// Every index, type and fact that a caller supplies passes through here.
    pub(crate) fn check_in_scope(&self, term: Term, sort: Sort, scope: &Set<Term>) -> Result<()> {
        self.check_whole(term)?;
        require(self.sort(term) == sort, "a term of another sort is needed here", &[term])?;
        self.meter.work(LOOKUP * (1 + self.free(term).len()))?;
        self.free(term).iter().try_for_each(|&variable| {
            require(scope.contains(&variable), "a variable must be in scope", &[variable, term])
        })
    }
}
