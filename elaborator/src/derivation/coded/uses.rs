//! What is known of a use, and of the copies that a function is typed with.

use super::pairs::{by_recursion, numbered};
use super::trees::{Family, TreeLaws, field};
use super::universe::Universe;
use crate::prover::{Lemma, Prover, Statement};
use crate::workbench::Expr;

pub(super) struct UseLaws {
    /// `use(v, w, q)` starts with `w`, `q` and the result.
    pub header: Lemma,
    /// Where `own` is defined, each copy `b < n` is a true use, so its `run` and `back` are defined.
    pub genuine: Lemma,
    /// The fields of a true use are those of its `run` and its `back`.
    pub fields: Lemma,
    /// `n + sum(b < n, weight(node(b))) <= own(v, t, d, n)`
    pub weight: Lemma,
    /// `forest(b, 0, len(d), kids) = size(d, len(d))`
    pub finite: Lemma,
    /// `a < len(d)` gives `node(forest(b, 0, a, kids)) = nth(d, a)`.
    pub root: Lemma,
    /// `a < len(kids(node(s)))` gives `node(s + 1 + forest(b, s + 1, a, kids)) = nth(kids(node(s)), a)`.
    pub child: Lemma,
}

impl UseLaws {
    pub fn new(universe: &Universe, trees: &TreeLaws) -> UseLaws {
        let request @ [v, w, q] = Expr::vars(["v", "w", "q"]);
        let (call, start) = (universe.call(request), [w, q, universe.fst(universe.run(v, w))]);
        let statement = Statement::new("use.header", &request).given([call.defined()]);
        let header = statement
            .shows((0..3).map(|at| universe.item(call, at).equals(start[at])))
            .holds(|prover| {
                prover.unfold(call)?;
                let back = (0..universe.back_fields())
                    .map(|position| universe.item(universe.back(v, w, q), position));
                universe.items(prover, call, &start.into_iter().chain(back).collect::<Vec<_>>())?;
                prover.same(&[])
            });
        let (genuine, weight) = copy_lemmas(universe);
        let [finite, root, child] = forest_lemmas(universe, trees);
        UseLaws { header, genuine, fields: fields_lemma(universe), weight, finite, root, child }
    }
}

fn copy_lemmas(universe: &Universe) -> (Lemma, Lemma) {
    let variables @ [v, t, d, n, a] = Expr::vars(["v", "t", "d", "n", "a"]);
    let family = Family { tree: t, list: d, count: n };
    let (own, e) = (universe.own(v, family), universe.node(family, a));
    let ([_, w, q], actual) = (universe.request(v, e), universe.redo(v, e));
    let known = [e.equals(actual), universe.run(v, w).defined(), universe.back(v, w, q).defined()];
    let statement = Statement::new("use.genuine", &variables).given([own.defined(), a.below(n)]);
    let genuine = statement.shows(known).on([n]).holds(|prover| {
        prover.minus(n, 1.into())?;
        prover.unfold(own)?;
        prover.by_cases(n, a + 1, |prover, is_last| {
            if !is_last {
                prover.induct(&[v, t, d, n - 1, a])?;
                return prover.same(&[]);
            }
            let last = prover.have((n - 1).equals(a), Prover::arith)?;
            prover.rewrite(universe.copy(v, universe.node(family, n - 1)), &[last])?;
            prover.unfold(universe.copy(v, e))?;
            prover.unfold(actual)?;
            prover.by_unfolding(&[universe.check(e.distance(actual))])
        })
    });
    let bodies = a.sum(n, universe.item(e, field::WEIGHT));
    let statement = Statement::new("use.weight", &variables[..4]).given([own.defined()]);
    let weight = statement.shows([(n + bodies).at_most(own)]).on([n]).holds(|prover| {
        by_recursion(prover, n, &[own, bodies], |prover| {
            prover.induct(&[v, t, d, n - 1])?;
            prover.unfold(universe.copy(v, universe.node(family, n - 1))).map(drop)
        })
    });
    (genuine, weight)
}

fn fields_lemma(universe: &Universe) -> Lemma {
    let (variables @ [v, e, r, c], fields) =
        (Expr::vars(["v", "e", "r", "c"]), numbered("f", universe.back_fields()));
    let ([_, w, q], actual) = (universe.request(v, e), universe.redo(v, e));
    let (run, back, items) =
        (universe.run(v, w), universe.back(v, w, q), [&[w, q, r], &fields[..]].concat());
    Statement::new("use.fields", &[&variables, &fields[..]].concat())
        .given([
            e.equals(actual),
            run.equals(universe.pair(r, c)),
            back.equals(universe.tuple(&fields)),
        ])
        .shows((field::RESULT..items.len()).map(|at| universe.item(e, at).equals(items[at])))
        .holds(|prover| {
            let mut rules = universe.items(prover, back, &fields)?;
            rules.extend(universe.split(prover, run, r, c)?);
            prover.unfold_with(actual, &rules)?;
            universe.items(prover, e, &items)?;
            prover.same(&[])
        })
}

fn forest_lemmas(universe: &Universe, trees: &TreeLaws) -> [Lemma; 3] {
    let ([d, s, a], zero) = (Expr::vars(["d", "s", "a"]), Expr::zero());
    let family = universe.family(true, d);
    let whole = universe.forest(d, zero, universe.len(d)).equals(family.count);
    let finite = Statement::new("use.forest", &[d]).shows([whole]).holds(|prover| {
        prover.unfold(universe.stack(d, zero))?;
        prover.cite(trees.subtrees, &[d, zero, d, zero, universe.len(d)])?;
        prover.same(&[])
    });
    // Tree `a` of the list `k`, which is on top of `rest` at node `start`.
    let tree = |prover: &mut Prover, [start, k, rest]: [Expr; 3], position: Expr| {
        prover.cite(trees.subtrees, &[d, start, k, rest, a])?;
        prover.cite(trees.next, &[d, start, k, rest, a])?;
        prover.identify(
            universe.node(family, position),
            universe.node(family, start + universe.size(k, a)),
        )?;
        prover.arith()
    };
    let statement = |name, variables: &[Expr], k, position| {
        let found = universe.node(family, position).equals(universe.nth(k, a));
        Statement::new(name, variables).given([a.below(universe.len(k))]).shows([found])
    };
    let position = universe.forest(d, zero, a);
    let root = statement("use.root", &[d, a], d, position).holds(|prover| {
        prover.unfold(universe.stack(d, zero))?;
        tree(prover, [zero, d, zero], position)
    });
    let (kids, position) =
        (universe.kids(universe.node(family, s)), s + 1 + universe.forest(d, s + 1, a));
    let child = statement("use.child", &[d, s, a], kids, position).holds(|prover| {
        universe.visit(prover, d, s)?;
        tree(prover, [s + 1, kids, universe.snd(universe.stack(d, s))], position)
    });
    [finite, root, child]
}
