//! Proves constraints that hold sums and forests, which the prover alone only unfolds.

mod forests;
mod pieces;
mod sums;
mod trees;

use crate::prover::{Lemma, Proved, Prover, Statement, Stuck, Theory, budget};
use crate::workbench::{Expr, View};

#[derive(Default)]
pub(crate) struct Counting {
    /// A number that the nodes of the forests are likely to stay below.
    pub end: Option<Expr>,
}

/// Proves a statement about sums or forests, by counting or else by induction on a tree.
pub(crate) fn lemma(theory: &Theory, statement: &Statement) -> Option<Lemma> {
    if counted(&statement.conclusions).is_empty() {
        return None;
    }
    let tactic = |prover: &mut Prover| prover.each(|it, _| Counting::default().with_stated(it));
    budget::share(2, || statement.clone().prove_from(theory, tactic).ok())
        .or_else(|| trees::by_subtrees(theory, statement))
}

/// The sums and forests in `terms` that lie under no binder, each after those in it.
fn counted(terms: &[Expr]) -> Vec<Expr> {
    let mut found = Vec::new();
    for term in terms.iter().flat_map(|term| term.outer_subterms()) {
        if matches!(term.view(), View::Sum(_) | View::Forest) && !found.contains(&term) {
            found.push(term);
        }
    }
    found
}

/// Those of the goals and of what is given.
fn in_sight(prover: &Prover) -> Vec<Expr> {
    counted(&[prover.given(), &prover.goals()].concat())
}

impl Counting {
    /// Proves one constraint, if need be with the user's lemmas as they stand.
    pub fn with_stated(&self, prover: &mut Prover) -> Proved {
        budget::share(2, || prover.tentatively(|prover| self.constraint(prover)))
            .or_else(|stuck| if cite_stated(prover) { self.constraint(prover) } else { Err(stuck) })
    }

    /// Proves one constraint.
    fn constraint(&self, prover: &mut Prover) -> Proved {
        let (goal, mut forests) = (prover.goals()[0], in_sight(prover));
        if forests.is_empty() {
            return prover.auto();
        }
        forests.retain(|term| term.view() == View::Forest);
        let mut open = Vec::new();
        for forest in forests {
            if !forests::state_if_empty(prover, forest)? {
                open.push(forest);
            }
        }
        let mut outcome = budget::share(3, || prover.tentatively(|prover| self.finish(prover)));
        if outcome.is_err() && !open.is_empty() {
            let attempt = budget::share(2, || prover.tentatively(|it| self.by_counting(it, &open)));
            outcome = attempt.or_else(|stuck| worse(stuck, outcome));
        }
        if outcome.is_err() && goal.sides().iter().all(|&side| !counted(&[side]).is_empty()) {
            let attempt = prover.tentatively(|prover| {
                self.compare_sums(prover, goal)?;
                self.by_counting(prover, &open)
            });
            outcome = attempt.or_else(|stuck| worse(stuck, outcome));
        }
        outcome
    }

    fn finish(&self, prover: &mut Prover) -> Proved {
        prover.tentatively(Prover::directly).or_else(|_| {
            sums::evaluate(prover, &in_sight(prover))?;
            prover.auto()
        })
    }
}

/// Cites each of the user's lemmas whose variables are in scope and whose hypotheses hold of them.
/// Gives whether there was one.
fn cite_stated(prover: &mut Prover) -> bool {
    let mut cited = false;
    for lemma in prover.theory.stated().to_vec() {
        let args = lemma.statement().variables;
        if args.iter().all(|&arg| is_in_scope(prover, arg)) {
            cited |= budget::share(8, || prover.cite(lemma, &args)).is_ok();
        }
    }
    cited
}

pub(crate) fn is_in_scope(prover: &Prover, variable: Expr) -> bool {
    prover.fresh(&variable.name()) != variable
}

/// If either attempt ran out of work, more work may help.
fn worse(stuck: Stuck, earlier: Proved) -> Proved {
    if matches!(stuck, Stuck::Exhausted) { Err(stuck) } else { earlier }
}

/// What lies under the binder of a sum or a forest. All that share it share their lemmas.
struct Family {
    is_forest: bool,
    variable: Expr,
    body: Expr,
    /// The other variables of the body.
    params: Vec<Expr>,
}

impl Family {
    fn of(term: Expr) -> Family {
        let variable = Expr::fresh("b", |name| term.mentions(name));
        let body = term.open(variable).pop().unwrap_or(variable);
        let params = body.free().into_iter().filter(|&name| name != variable).collect();
        Family { is_forest: term.view() == View::Forest, variable, body, params }
    }

    fn fresh<const N: usize>(&self, hints: [&str; N]) -> [Expr; N] {
        hints.map(|hint| Expr::fresh(hint, |name| self.params.contains(&name)))
    }

    /// The parameters, and then `more`.
    fn with(&self, more: &[Expr]) -> Vec<Expr> {
        [&self.params, more].concat()
    }

    fn at(&self, value: Expr) -> Expr {
        self.body.at(&[self.variable], &[value])
    }

    fn sum(&self, count: Expr) -> Expr {
        self.variable.sum(count, self.body)
    }

    fn forest(&self, start: Expr, trees: Expr) -> Expr {
        self.variable.forest(start, trees, self.body)
    }

    /// The family's lemma, which `prove` is asked for once, and its first arguments.
    fn lemma(
        &self,
        theory: &Theory,
        prove: fn(&Theory, &Family) -> Option<Lemma>,
    ) -> Option<(Lemma, Vec<Expr>)> {
        let key = (self.is_forest, self.sum(Expr::zero()));
        let lemma = theory.once(key, || budget::share(2, || prove(theory, self)));
        lemma.map(|lemma| (lemma, self.params.clone()))
    }
}
