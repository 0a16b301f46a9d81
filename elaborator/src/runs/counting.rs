//! The sums and forests that `lam` and `fix` mention once for each copy.
//!
//! Evaluating each of them anew would take quadratic time. An induction shows that they agree with
//! a table, and needs a few look-ups for each copy.

use super::census::{Census, Slice, Uses};
use super::shapes::computed;
use super::tables::{Tables, entry};
use crate::prover::{Attempt, Fact, Lemma, Prover, Statement, surely};
use crate::syntax::VarId;
use crate::workbench::{Expr, Scope};

/// `outer, copy; copy < count`
pub(super) struct Copies {
    pub outer: Scope,
    pub inner: Scope,
    pub copy: Expr,
    pub count: Expr,
}

impl Copies {
    pub fn new(outer: &Scope, count: Expr) -> Copies {
        let (inner, copy) = outer.copies("b", count);
        Copies { outer: outer.clone(), inner, copy, count }
    }

    /// The sum of `each` over the copies before this one.
    pub fn before(&self, each: Expr) -> Expr {
        self.copy.sum(self.copy, each)
    }
}

/// Where each of some lists starts, when they are laid end to end.
pub(super) fn starts(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    lengths.scan(0, |next, length| Some(std::mem::replace(next, *next + length)))
}

/// The lemma being proved, at `values` for its last variables. The rest is computed.
fn descend(prover: &mut Prover, lemma: &Statement, values: &[Expr]) -> Attempt<Fact> {
    let args = [&lemma.variables[..lemma.variables.len() - values.len()], values].concat();
    let instance = lemma.clone().at(&args);
    for fact in instance.hypotheses.into_iter().chain([instance.measure[0].below(lemma.measure[0])])
    {
        prover.have(fact, computed)?;
    }
    Ok(prover.induct(&args)?[0])
}

/// For each copy `b`: `whole + sum(d < b, count{d/b}) = start`.
pub(super) fn running_sum(
    copies: &Copies,
    whole: Expr,
    [start, count]: [Expr; 2],
) -> Attempt<Lemma> {
    let (b, sum) = (copies.copy, copies.before(count));
    let statement = Statement::new("run.sum", &copies.inner.variables())
        .given(copies.inner.constraints())
        .shows([(whole + sum).equals(start)])
        .on([b]);
    statement.clone().prove(|prover| {
        prover.by_cases(b, Expr::zero(), |prover, first| {
            if first {
                return computed(prover);
            }
            descend(prover, &statement, &[b - 1])?;
            prover.have((start + count).at(&[b], &[b - 1]).equals(start), computed)?;
            let later = prover.recall(b.at_least(1))?;
            prover.unfold_with(sum, &[later])?;
            prover.directly()
        })
    })
}

/// The call trees of a `fix`, in which the node `copies.copy` has `kids` children.
pub(super) struct Forest<'c> {
    copies: &'c Copies,
    kids: Expr,
    lemma: Option<Lemma>,
}

impl<'c> Forest<'c> {
    pub fn new(copies: &'c Copies, kids: Expr) -> Self {
        Forest { copies, kids, lemma: None }
    }

    /// The nodes in so many trees, from `start` on.
    pub fn nodes(&self, start: Expr, trees: Expr) -> Expr {
        self.copies.copy.forest(start, trees, self.kids)
    }

    /// States an equation whose left side may mention `self.nodes(start, trees)`. Those trees must
    /// be the first few roots, or the first few children of the node before `start`.
    pub fn show(
        &self,
        prover: &mut Prover,
        equation: Expr,
        [start, trees]: [Expr; 2],
    ) -> Attempt<Fact> {
        prover.have(equation, |prover| {
            let Some(lemma) = self.lemma else { return computed(prover) };
            let args = [self.copies.outer.variables(), vec![start, trees]].concat();
            let (counted, [left, right]) =
                (prover.cite_by(lemma, &args, computed)?, equation.sides());
            let looked_up = prover.rewrite(left, &counted)?;
            prover.have(prover.value(looked_up).equals(right), computed)?;
            prover.directly()
        })
    }

    /// Makes [`Forest::show`] look the number of nodes up. A family is the roots of a slice, or the
    /// children of a node, and is known by the position of its first member.
    pub fn tabulate(&mut self, tables: &mut Tables, census: &Census, var: VarId, slices: &[Slice]) {
        let children = |&row| census.held(census.record.row(row).variables.get(var)).uses();
        let mut families: Vec<Uses> = Vec::new();
        for slice in slices {
            families.push(slice.uses);
            families.extend(slice.copies.iter().map(children));
        }
        let totals = families.iter().flat_map(|&family| {
            starts(census.calls(family).iter().map(|call| census.descent(call.row)).chain([0]))
        });
        let totals = tables.of(totals);

        let [p, a] = ["p", "a"].map(|hint| self.copies.inner.fresh(hint));
        let family = tables.of(starts(slices.iter().map(|slice| slice.copies.len() + 1))) + p;
        let members = entry(tables.of(families.iter().map(|family| family.count)), family);
        let first =
            entry(tables.of(starts(families.iter().map(|family| family.count + 1))), family);
        let total = entry(totals, first + a);
        self.lemma = Some(surely(|| self.agreement([p, a], members, total)));
    }

    /// For `a ≤ members`: `forest(b, p, a, kids) = total`.
    fn agreement(&self, [p, a]: [Expr; 2], members: Expr, total: Expr) -> Attempt<Lemma> {
        let (outer, nodes) = (&self.copies.outer, self.nodes(p, a));
        let statement = Statement::new("run.forest", &[outer.variables(), vec![p, a]].concat())
            .given(outer.constraints())
            .given([p.at_most(self.copies.count), a.at_most(members)])
            .shows([nodes.equals(total)])
            .on([total]);
        statement.clone().prove(|prover| {
            prover.by_cases(a, Expr::zero(), |prover, none| {
                if none {
                    return computed(prover);
                }
                let (some, elder) =
                    (prover.recall(a.at_least(1))?, descend(prover, &statement, &[p, a - 1])?);
                let last = p + prover.value(elder);
                let kids = self.kids.at(&[self.copies.copy], &[last]);
                let below = descend(prover, &statement, &[last + 1, kids])?;
                prover.have(
                    (prover.value(elder) + 1 + prover.value(below)).equals(total),
                    computed,
                )?;
                prover.unfold_with(nodes, &[some, elder])?;
                prover.directly()
            })
        })
    }
}
