//! Shows a closed form to the audit, which sees a certificate's equations but not its lemmas.
//!
//! The *witness* of `f(x) = I` is the symbol
//!
//! ```text
//! f.closed(x) = if f(x) <= I then (if I <= f(x) then 0 else f.closed(x)) else f.closed(x)
//! ```
//!
//! It is defined just where the two are equal. A kernel marks it total only for a lemma with no
//! hypothesis that rests on no assumption, so that mark is a proof of the closed form.

use dlpcf_kernel::{Kernel, Op, Term};

use super::ClosedForm;
use crate::prover::{Lemma, Prover, Statement, Theory};
use crate::workbench::{Expr, Symbol};

/// A closed form that the kernel has accepted.
#[derive(Clone)]
pub(super) struct Witnessed {
    pub form: ClosedForm,
    /// `f(x) = I`
    pub lemma: Lemma,
    pub witness: Symbol,
}

fn name_for(symbol: Symbol) -> String {
    format!("{}.closed", symbol.name())
}

impl Witnessed {
    /// Nothing, unless `form` follows from what is known of `symbol` with no assumption.
    pub fn prove(theory: &Theory, symbol: Symbol, form: ClosedForm) -> Option<Witnessed> {
        let ClosedForm { params, index } = &form;
        let (name, call) = (name_for(symbol), symbol.of(params));
        let equal = Statement::new(format!("{}.form", symbol.name()), params);
        let lemma = equal.shows([call.equals(*index)]).prove_from(theory, Prover::auto).ok()?;
        let witness = Symbol::defined(&name, params, |witness| {
            let endless = witness.of(params);
            call.when(*index, index.when(call, 0, endless), endless)
        });
        let total = Statement::new(&name, params).shows([witness.of(params).defined()]);
        let total = total.prove_from(theory, |prover| {
            prover.cite(lemma, params)?;
            let tests = [prover.case((call, *index), true)?, prover.case((*index, call), true)?];
            prover.unfold_with(witness.of(params), &tests)?;
            prover.same(&[])
        });
        // The audit finds a witness by its name.
        (total.is_ok() && witness.is_total() && witness.name() == name).then_some(Witnessed {
            form,
            lemma,
            witness,
        })
    }
}

/// The closed form that the kernel `theirs` has a witness of, under the name of our `symbol`, and
/// the symbol of theirs that it is about. The caller must see to it that the two symbols are alike.
pub(super) fn witnessed(
    theirs: &Kernel,
    symbol: Symbol,
) -> Option<(dlpcf_kernel::Symbol, ClosedForm)> {
    let witness = theirs.symbol(&name_for(symbol)).filter(|&it| theirs.is_total(it))?;
    let (equation, params) = (theirs.equation(witness)?, symbol.equation()?.0);
    let callee = |term: Term| match theirs.op(term) {
        &Op::Call(callee) if theirs.parts(term) == equation.params => Some(callee),
        _ => None,
    };
    let test = |term: Term| match (theirs.op(term), theirs.parts(term)) {
        (Op::If, &[left, right, yes, no]) if callee(no) == Some(witness) => {
            Some((left, right, yes))
        }
        _ => None,
    };
    let (call, index, inner) = test(equation.body)?;
    test(inner)
        .filter(|it| (it.0, it.1) == (index, call) && params.len() == equation.params.len())?;
    let mut left = MAX_NODES;
    let index = copied(theirs, index, (&equation.params, &params), &mut left)?;
    Some((callee(call)?, ClosedForm { params, index }))
}

/// The most nodes in a closed form.
pub(super) const MAX_NODES: usize = 1_000;

/// An index of another kernel as one of ours, if it has no call, no binder and few enough nodes.
fn copied(
    theirs: &Kernel,
    index: Term,
    params: (&[Term], &[Expr]),
    left: &mut usize,
) -> Option<Expr> {
    *left = left.checked_sub(1)?;
    match theirs.op(index) {
        Op::Var(..) => params.0.iter().position(|&it| it == index).map(|at| params.1[at]),
        Op::Numeral(value) => Some(value.clone().into()),
        Op::Call(_) | Op::Sum | Op::Forest => None,
        op => {
            let parts = theirs.parts(index).iter().map(|&part| copied(theirs, part, params, left));
            Some(Expr::make(op.clone(), &parts.collect::<Option<Vec<_>>>()?))
        }
    }
}
