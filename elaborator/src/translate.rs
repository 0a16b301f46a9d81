//! The user's variables, index terms, claims and lemmas as the kernel's.

use dlpcf_kernel::Op;

use crate::error::{Error, ErrorKind, quote, wrong_arity};
use crate::prover::Statement;
use crate::simple::Source;
use crate::syntax::{
    Callee, Claim, Comparison, Condition, Index, IndexId, Lemma, Operator, Relation, Returns,
};
use crate::workbench::{Expr, Symbol, define};

pub(crate) struct Translator<'s> {
    pub source: &'s Source,
    /// One for each `index` item.
    pub functions: Vec<Symbol>,
}

/// What a claim says.
pub(crate) struct Stated {
    pub params: Vec<Expr>,
    pub requires: Vec<Expr>,
    /// The least and the greatest result.
    pub returns: Option<[Expr; 2]>,
    pub costs: Option<Expr>,
    pub decreases: Vec<Expr>,
}

/// Distinct variables, with these names where the kernel allows them.
pub(crate) fn variables(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Expr> {
    names.into_iter().fold(Vec::new(), |mut variables, name| {
        variables.push(Expr::fresh(name.as_ref(), |candidate| variables.contains(&candidate)));
        variables
    })
}

impl<'s> Translator<'s> {
    /// Declares the index functions. Their names are taken before any other.
    pub fn new(source: &'s Source) -> Self {
        let functions = source
            .functions()
            .iter()
            .map(|function| Symbol::declare(&function.name, function.params.len()));
        Translator { source, functions: functions.collect() }
    }

    /// Gives the index functions their equations. The recurrences that they call must exist by now.
    pub fn define_functions(&self) -> Result<(), Error> {
        let mut equations = Vec::new();
        for (function, &symbol) in self.source.functions().iter().zip(&self.functions) {
            let params = variables(&function.params);
            equations.push((symbol, params.clone(), self.index(function.body, &params)?));
        }
        if !equations.is_empty() {
            define(&equations);
        }
        Ok(())
    }

    pub fn claim(&self, claim: &Claim) -> Result<Stated, Error> {
        let params = variables(&claim.params);
        let index = |id| self.index(id, &params);
        let returns = match claim.returns {
            Some(Returns::Exactly(only)) => Some([index(only)?; 2]),
            Some(Returns::Between(low, high)) => Some([index(low)?, index(high)?]),
            None => None,
        };
        let (requires, decreases) =
            (self.conditions(&claim.requires, &params)?, self.indices(&claim.decreases, &params)?);
        Ok(Stated {
            requires,
            returns,
            costs: claim.costs.map(index).transpose()?,
            decreases,
            params,
        })
    }

    pub fn statement(&self, lemma: &Lemma) -> Result<Statement, Error> {
        let params = variables(&lemma.params);
        Ok(Statement::new(&lemma.name, &params)
            .given(self.conditions(&lemma.requires, &params)?)
            .shows(self.conditions(&lemma.shows, &params)?)
            .on(self.indices(&lemma.decreases, &params)?))
    }

    pub fn conditions(&self, conditions: &[Condition], scope: &[Expr]) -> Result<Vec<Expr>, Error> {
        let fact = |condition: &Condition| match *condition {
            Condition::Defined(id) => Ok(self.index(id, scope)?.defined()),
            Condition::Compare(Comparison { left, relation: Relation::Eq, right, .. }) => {
                Ok(self.index(left, scope)?.equals(self.index(right, scope)?))
            }
            Condition::Compare(comparison) => self.test(comparison, scope),
        };
        conditions.iter().map(fact).collect()
    }

    /// As an inequality.
    fn test(&self, comparison: Comparison, scope: &[Expr]) -> Result<Expr, Error> {
        let (left, right) =
            (self.index(comparison.left, scope)?, self.index(comparison.right, scope)?);
        Ok(match comparison.relation {
            Relation::Lt => left.below(right),
            Relation::Le => left.at_most(right),
            Relation::Eq => left.distance(right).at_most(0),
            Relation::Ne => left.distance(right).at_least(1),
            Relation::Ge => right.at_most(left),
            Relation::Gt => right.below(left),
        })
    }

    pub fn indices(&self, ids: &[IndexId], scope: &[Expr]) -> Result<Vec<Expr>, Error> {
        ids.iter().map(|&id| self.index(id, scope)).collect()
    }

    fn index(&self, id: IndexId, scope: &[Expr]) -> Result<Expr, Error> {
        let under = |name: &str, body| {
            let variable = Expr::fresh(name, |candidate| scope.contains(&candidate));
            self.index(body, &[scope, &[variable]].concat()).map(|body| (variable, body))
        };
        Ok(match self.source.index(id) {
            Index::Nat(value) => value.clone().into(),
            Index::Var(level) => scope[*level],
            Index::Binary(operator, left, right) => {
                Expr::make(operation(*operator), &self.indices(&[*left, *right], scope)?)
            }
            Index::If(tests, yes, no) => {
                let (yes, no) = (self.index(*yes, scope)?, self.index(*no, scope)?);
                let choose = |yes, &test| {
                    self.test(test, scope)
                        .map(|test| test.sides())
                        .map(|[left, right]| left.when(right, yes, no))
                };
                tests.iter().try_rfold(yes, choose)?
            }
            Index::Call(callee, args) => {
                Expr::make(self.callee(id, callee, args.len())?, &self.indices(args, scope)?)
            }
            Index::Sum { var, bound, body } => {
                let (variable, body) = under(var, *body)?;
                variable.sum(self.index(*bound, scope)?, body)
            }
            Index::Forest { var, start, trees, children } => {
                let (variable, children) = under(var, *children)?;
                variable.forest(self.index(*start, scope)?, self.index(*trees, scope)?, children)
            }
        })
    }

    fn callee(&self, id: IndexId, callee: &Callee, given: usize) -> Result<Op, Error> {
        let name = match callee {
            Callee::Min => return Ok(Op::Min),
            Callee::Max => return Ok(Op::Max),
            Callee::Log2 => return Ok(Op::Log2),
            Callee::Defined(function) => {
                return Ok(Op::Call(self.functions[function.position()].0));
            }
            Callee::Inferred(name) => name,
        };
        let message = match Symbol::named(name)
            .and_then(|symbol| Some((symbol, symbol.equation()?.0.len())))
        {
            Some((symbol, arity)) if arity == given => return Ok(Op::Call(symbol.0)),
            Some((_, arity)) => wrong_arity(name, arity, given),
            None => format!("no recurrence called {} is inferred from this file", quote(name)),
        };
        Err(self.source.error(ErrorKind::Rejected, self.source.index_span(id), message))
    }
}

fn operation(operator: Operator) -> Op {
    match operator {
        Operator::Add => Op::Add,
        Operator::Sub => Op::Sub,
        Operator::Mul => Op::Mul,
        Operator::Div => Op::Div,
        Operator::Mod => Op::Mod,
        Operator::Pow => Op::Pow,
    }
}
