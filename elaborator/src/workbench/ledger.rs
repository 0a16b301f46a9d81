//! Symbols, typing steps and theorems: each is checked by the kernel and noted for the certificate.

use std::sync::Arc;

use dlpcf_export::Record;
use dlpcf_kernel::{Ensures, Equation, Op, Proof, Rule, StepId};
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::{BENCH, Expr, accepted, submit, with_kernel};
use crate::error::{Error, ErrorKind};

/// A function symbol of the equational program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub dlpcf_kernel::Symbol);

impl Symbol {
    /// A new symbol called `name`, with a number after it if that name is taken.
    pub fn declare(name: &str, arity: usize) -> Symbol {
        loop {
            let count = BENCH.with_borrow_mut(|bench| {
                *bench.names.entry(name.into()).and_modify(|count| *count += 1).or_insert(1)
            });
            let name = if count == 1 { name.into() } else { format!("{name}{count}") };
            if with_kernel(|kernel| kernel.symbol(&name).is_none()) {
                let symbol = Symbol(accepted(with_kernel(|kernel| kernel.declare(&name, arity))));
                BENCH.with_borrow_mut(|bench| bench.declared.push((symbol, arity)));
                return symbol;
            }
        }
    }

    /// A new symbol with its equation, whose body may call it.
    pub fn defined(name: &str, params: &[Expr], body: impl FnOnce(Symbol) -> Expr) -> Symbol {
        let symbol = Symbol::declare(name, params.len());
        define(&[(symbol, params.to_vec(), body(symbol))]);
        symbol
    }

    pub fn named(name: &str) -> Option<Symbol> {
        with_kernel(|kernel| kernel.symbol(name)).map(Symbol)
    }

    pub fn of(self, args: &[Expr]) -> Expr {
        Expr::make(Op::Call(self.0), args)
    }

    pub fn name(self) -> String {
        with_kernel(|kernel| kernel.name(self.0).to_owned())
    }

    /// The number of its parameters, once the symbol has its equation.
    pub fn arity(self) -> usize {
        self.equation().map_or(0, |(params, _)| params.len())
    }

    pub fn is_total(self) -> bool {
        with_kernel(|kernel| kernel.is_total(self.0))
    }

    /// The parameters and the body, once the symbol has its equation.
    pub fn equation(self) -> Option<(Vec<Expr>, Expr)> {
        with_kernel(|kernel| {
            let Equation { params, body } = kernel.equation(self.0)?;
            Some((Expr::all(params), Expr(*body)))
        })
    }
}

/// Gives symbols their parameters and bodies. They may call each other and symbols defined earlier.
///
/// Each recursive block gets a record of its own. A certificate cannot share those parts of an
/// equation that call a symbol of its record, so the smaller the records, the more it shares.
pub(crate) fn define(equations: &[(Symbol, Vec<Expr>, Expr)]) {
    let positions: FxHashMap<_, _> = equations.iter().map(|it| it.0).zip(0usize..).collect();
    let mut calls = DiGraphMap::<usize, ()>::new();
    for (caller, (.., body)) in equations.iter().enumerate() {
        calls.add_node(caller);
        for &callee in body.symbols().iter().filter_map(|symbol| positions.get(symbol)) {
            calls.add_edge(caller, callee, ());
        }
    }
    for mut block in tarjan_scc(&calls) {
        block.sort_unstable();
        let block = block.iter().map(|&position| &equations[position]);
        accepted(submit(|kernel| {
            for (symbol, params, body) in block.clone() {
                kernel.define(symbol.0, Equation { params: Expr::terms(params), body: body.0 })?;
            }
            Ok(((), Record::Define(block.map(|(symbol, ..)| symbol.0).collect())))
        }));
    }
}

/// `φ; Φ`
#[derive(Clone, Default)]
pub(crate) struct Scope(Arc<dlpcf_kernel::Scope>);

impl Scope {
    pub fn new(variables: &[Expr], constraints: &[Expr]) -> Scope {
        let (variables, constraints) = (Expr::terms(variables), Expr::terms(constraints));
        Scope(Arc::new(dlpcf_kernel::Scope { variables, constraints }))
    }

    pub fn variables(&self) -> Vec<Expr> {
        Expr::all(&self.0.variables)
    }

    pub fn constraints(&self) -> Vec<Expr> {
        Expr::all(&self.0.constraints)
    }

    /// `φ; Φ, constraint`
    pub fn given(&self, constraint: Expr) -> Scope {
        let mut scope = self.clone();
        Arc::make_mut(&mut scope.0).constraints.push(constraint.0);
        scope
    }

    /// `φ, a; Φ, a < count`, for a new variable `a` named after `hint`.
    pub fn copies(&self, hint: &str, count: impl Into<Expr>) -> (Scope, Expr) {
        let copy = self.fresh(hint);
        let mut scope = self.given(copy.below(count));
        Arc::make_mut(&mut scope.0).variables.push(copy.0);
        (scope, copy)
    }

    /// A variable that is not in the scope.
    pub fn fresh(&self, hint: &str) -> Expr {
        // The last variable of that family tells where the numbering has got to.
        let last = self.0.variables.len();
        let taken = |candidate: Expr| self.0.variables.contains(&candidate.0);
        match Expr::fresh(hint, |_| false) {
            plain if !taken(plain) => plain,
            _ => Expr::fresh(&format!("{hint}{last}"), taken),
        }
    }
}

/// `φ; Φ; Γ ⊢_W t : τ`
#[derive(Clone)]
pub(crate) struct Judgement {
    pub scope: Scope,
    pub context: Vec<(Expr, Expr)>,
    pub weight: Expr,
    pub program: Expr,
    pub ty: Expr,
}

/// A judgement that the kernel has accepted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step(pub StepId);

impl Judgement {
    /// Has the kernel derive the judgement by `rule`.
    pub fn by(self, rule: Rule) -> Step {
        accepted(self.try_by(rule))
    }

    pub fn try_by(self, rule: Rule) -> dlpcf_kernel::Result<Step> {
        let judgement = dlpcf_kernel::Judgement {
            scope: self.scope.0,
            context: Arc::new(self.context.iter().map(|(name, ty)| (name.0, ty.0)).collect()),
            weight: self.weight.0,
            program: self.program.0,
            ty: self.ty.0,
        };
        submit(|kernel| {
            let step = kernel.derive(judgement, &rule)?;
            Ok((Step(step), Record::Step(step, rule)))
        })
    }

    /// The type of a variable of the context.
    pub fn type_of(&self, name: Expr) -> Option<Expr> {
        self.context.iter().find(|(bound, _)| *bound == name).map(|&(_, ty)| ty)
    }
}

impl Step {
    pub fn judgement(self) -> Judgement {
        with_kernel(|kernel| {
            let stated = kernel.judgement(self.0);
            Judgement {
                scope: Scope(stated.scope.clone()),
                context: stated.context.iter().map(|&(name, ty)| (Expr(name), Expr(ty))).collect(),
                weight: Expr(stated.weight),
                program: Expr(stated.program),
                ty: Expr(stated.ty),
            }
        })
    }
}

/// Makes a theorem of `step`, given a proof that its type and weight are defined.
pub(crate) fn conclude(name: &str, step: Step, proof: Proof) {
    // An attempt that was given up may have left symbols behind. No certificate reaches them.
    for (symbol, arity) in BENCH.with_borrow_mut(|bench| std::mem::take(&mut bench.declared)) {
        if symbol.equation().is_none() {
            let params = (0..arity).map(|position| Expr::var(&format!("x{position}")));
            define(&[(symbol, params.collect(), Expr::zero())]);
        }
    }
    accepted(submit(|kernel| {
        kernel.conclude(name, step.0, &proof)?;
        Ok(((), Record::Theorem(name.into(), step.0, proof)))
    }));
}

/// Gives the last theorem conditions on its result, which the `exact` step gives. The proofs are
/// that the type and the weight of that step are defined, and that the conditions hold.
pub(crate) fn ensure(ensures: Ensures, exact: Step, proofs: [Proof; 2]) {
    accepted(submit(|kernel| {
        kernel.ensure(ensures.clone(), exact.0, &proofs)?;
        Ok(((), Record::Ensures(ensures, exact.0, proofs.into())))
    }));
}

/// The certificate of the theorems so far.
pub(crate) fn write() -> Result<String, Error> {
    write_exchanging(&[])
}

/// The certificate of the theorems so far, with the names of the two symbols of each pair exchanged.
pub(crate) fn write_exchanging(pairs: &[[Symbol; 2]]) -> Result<String, Error> {
    let pairs = Vec::from_iter(pairs.iter().map(|pair| pair.map(|symbol| symbol.0)));
    let records = BENCH.with_borrow_mut(|bench| std::mem::take(&mut bench.records));
    with_kernel(|kernel| dlpcf_export::write_exchanging(kernel, &records, &pairs))
        .map_err(|cause| Error::new(ErrorKind::Limit, cause.to_string()))
}
