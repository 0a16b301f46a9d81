//! The user's variables, index terms, claims and lemmas as the kernel's.

mod sorts;

use std::cell::OnceCell;

use dlpcf_export::data::{Signature, Sort};
use dlpcf_kernel::{Op, Role};

use self::sorts::{Operation, Sorting, TagTest};
use crate::error::{Error, ErrorKind, quote, wrong_arity};
use crate::prover::Statement;
use crate::simple::Source;
use crate::sizes::Sizes;
use crate::syntax::{
    Callee, Claim, Comparison, Condition, Index, IndexCase, IndexId, Lemma, Operator, RESULT,
    Relation, Returns, Span,
};
use crate::workbench::{Expr, Symbol, choice, define, internal};

pub(crate) struct Translator<'s> {
    pub source: &'s Source,
    /// One for each `index` item.
    pub functions: Vec<Symbol>,
    pub sizes: Sizes<'s>,
    /// Known once the functions are defined.
    sorting: OnceCell<Sorting>,
}

/// What a claim says.
#[derive(Clone)]
pub(crate) struct Stated {
    pub params: Vec<Expr>,
    pub signature: Signature,
    pub requires: Vec<Expr>,
    /// The least and the greatest result.
    pub returns: Option<[Expr; 2]>,
    /// The variable that stands for the result in `ensures`.
    pub result: Expr,
    pub ensures: Vec<Expr>,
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
        let sizes = Sizes::new(source.data_types());
        Translator { source, functions: functions.collect(), sizes, sorting: OnceCell::new() }
    }

    /// Gives the index functions their equations, and defines each size that the source mentions.
    /// The recurrences must exist by now, and no term can be translated before.
    pub fn define_functions(&self) -> Result<(), Error> {
        let sorting = sorts::infer(self.source)?;
        for operation in self.sorting.get_or_init(|| sorting).operations.values() {
            if let Operation::Size(size, sort) = operation {
                self.sizes.symbol(*size, sort).map_err(internal)?;
            }
        }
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

    /// The sorts of the variables of the lemma or the written step at `place`.
    pub fn sorts(&self, place: Span) -> &[Sort] {
        &self.sorting().variables[&place]
    }

    fn sorting(&self) -> &Sorting {
        self.sorting.get().expect("the functions are defined first")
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
        let result = Expr::fresh(RESULT, |candidate| params.contains(&candidate));
        Ok(Stated {
            signature: self.source.sorts(claim.def)?,
            requires,
            returns,
            result,
            ensures: self.conditions(&claim.ensures, &[&params[..], &[result]].concat())?,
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
        if let Some(test) = self.sorting().tag_tests.get(&comparison.left) {
            return self.tag_test(test, comparison.relation == Relation::Eq, scope);
        }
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

    /// That a value has a constructor, or with `has` false that it has another. A difference of
    /// values would need their codes.
    fn tag_test(&self, test: &TagTest, has: bool, scope: &[Expr]) -> Result<Expr, Error> {
        let TagTest { constructors, value, position } = test;
        let tag = constructors.tag(self.index(*value, scope)?);
        let off = if *position == 0 { tag } else { tag.distance((*position).into()) };
        Ok(if has { off.at_most(0) } else { off.at_least(1) })
    }

    pub fn indices(&self, ids: &[IndexId], scope: &[Expr]) -> Result<Vec<Expr>, Error> {
        ids.iter().map(|&id| self.index(id, scope)).collect()
    }

    fn index(&self, id: IndexId, scope: &[Expr]) -> Result<Expr, Error> {
        if let Some(operation) = self.sorting().operations.get(&id) {
            return self.data(id, operation, scope);
        }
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
            Index::Build(..) | Index::Match(..) => return Err(internal("data has no sort")),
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

    fn data(&self, id: IndexId, operation: &Operation, scope: &[Expr]) -> Result<Expr, Error> {
        let (args, cases) = match self.source.index(id) {
            Index::Call(_, args) | Index::Build(_, args) => (self.indices(args, scope)?, &[][..]),
            Index::Match(value, cases) => (vec![self.index(*value, scope)?], &cases[..]),
            _ => return Err(internal("a number is taken for data")),
        };
        Ok(match operation {
            Operation::Size(size, sort) => {
                self.sizes.symbol(*size, sort).map_err(internal)?.of(&args)
            }
            Operation::Access(constructors, Role::Field(at, field)) => {
                constructors.field(*at, *field, args[0])
            }
            Operation::Access(constructors, _) => constructors.tag(args[0]),
            Operation::Make(constructors, at, None) => constructors.make(*at, &args),
            Operation::Make(constructors, at, Some(tuple)) => {
                constructors.make(*at, &[tuple.make(0, &args)])
            }
            Operation::Cases(constructors, chosen) => {
                // A case may serve many constructors, and is translated once.
                let (mut bodies, mut arms) = (vec![None; cases.len()], Vec::new());
                for (at, &case) in chosen.iter().enumerate() {
                    let IndexCase { patterns, body } = &cases[case];
                    let fields = match &patterns[..] {
                        [only] if only.fields.is_some() => constructors.fields(at, args[0]),
                        _ => Vec::new(),
                    };
                    arms.push(match bodies[case] {
                        Some(known) => known,
                        None => {
                            *bodies[case].insert(self.index(*body, &[scope, &fields].concat())?)
                        }
                    });
                }
                choice(constructors.tag(args[0]), &arms)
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
