//! Quantities of one recursion that are bounded together, and the proof of their bounds.

use std::cell::{Cell, RefCell};

use dlpcf_export::data::Sort;
use dlpcf_kernel::Role;
use rustc_hash::FxHashMap;

use super::questions::{Asked, Kind};
use super::sorts::{Inference, Typing};
use super::walk::{Walk, Want};
use super::{Bound, Sizing};
use crate::bounds::form::Form;
use crate::prover::{Attempt, Lemma, Statement, Theory, prove_together};
use crate::summaries::Routine;
use crate::workbench::{Expr, View};

/// A sum of *outputs* of one header: its cost, or quantities of its results.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub header: usize,
    pub sum: Expr,
}

pub(super) struct System<'s> {
    pub sizing: &'s Sizing<'s>,
    pub theory: &'s Theory,
    /// They cut every cycle of calls that they are on. A routine on none may stand alone.
    pub headers: Vec<Routine>,
    pub typings: Vec<Typing>,
    /// The first is the one that was asked for, and the others are those that its rounds depend on.
    pub targets: Vec<Target>,
    /// Whether to look closer at callees, which takes more cases; and whether that has found more.
    pub is_deep: bool,
    pub went_deep: Cell<bool>,
    /// By header and call.
    pub calls: RefCell<FxHashMap<(usize, Expr), Typing>>,
}

/// The summands of a target.
pub(super) fn outputs(sum: Expr) -> Vec<Expr> {
    match sum.view() {
        View::Add(left, right) => [outputs(left), outputs(right)].concat(),
        View::Mul(_, output) => vec![output],
        _ => vec![sum],
    }
}

impl System<'_> {
    pub fn is_of_cost(&self) -> bool {
        let Target { header, sum } = self.targets[0];
        outputs(sum).contains(&self.headers[header].own_cost())
    }

    /// The header whose cost or result `call` is.
    pub fn header_of(&self, call: Expr) -> Option<usize> {
        let symbol = call.callee()?;
        self.headers.iter().position(|header| header.symbols().any(|own| own == symbol))
    }

    /// Whether `term` calls the group of the headers.
    pub fn recurs_in(&self, term: Expr) -> bool {
        let group = self.sizing.group_of(self.headers[0].cost);
        term.symbols().into_iter().any(|symbol| self.sizing.group_of(symbol) == group)
    }

    /// Whether to look into a call of something other than a header, rather than cite its bounds.
    pub fn unfolds(&self, call: Expr, want: Want, theory: &Theory) -> bool {
        let Some(symbol) = call.callee() else { return false };
        let is_own = self.sizing.group_of(symbol) == self.sizing.group_of(self.headers[0].cost);
        let has_forms = want != Want::Value && self.sizing.has_exact_form(symbol, theory);
        theory.is_plain(call)
            || (!self.sizing.is_header(symbol)
                && (is_own || (self.sizing.is_small(symbol) && !has_forms)))
    }

    /// The typing of the routine that is called at `call`, in a round of `header`.
    fn typing_at(&self, header: usize, call: Expr) -> Typing {
        if let Some(callee) = self.header_of(call) {
            return self.typings[callee].clone();
        }
        let infer = || {
            let schemes = self.sizing.schemes.borrow();
            let mut inference = Inference::new(&schemes, self.sizing.types);
            inference.bind_params(&self.headers[header].params, &self.typings[header]);
            let sorts = inference.typing(call);
            sorts.iter().map(|sort| inference.resolve(sort, false)).collect()
        };
        self.calls.borrow_mut().entry((header, call)).or_insert_with(infer).clone()
    }

    /// The output that `atom` counts towards, over the parameters of its routine, with that routine
    /// and its typing.
    pub fn output_of(&self, header: usize, atom: Expr) -> Option<(Expr, &Routine, Typing)> {
        let atom = self.sizing.atom(atom);
        let symbol = atom.root.callee()?;
        let routine = self.sizing.routine(symbol)?;
        let typing = self.typing_at(header, atom.root);
        let result = routine.results.iter().position(|&result| result == symbol);
        let sort = result.map_or(&Sort::Nat, |at| &typing[routine.params.len() + at]);
        Some((self.sizing.owner(&atom, symbol.of(&routine.params), sort)?, routine, typing))
    }

    /// Whether a bound on `output` of a header has to be found together with the targets.
    pub fn takes_in(&self, output: Expr, typing: &Typing) -> bool {
        let is_target = self.targets.iter().any(|target| outputs(target.sum).contains(&output));
        let kind = |output| {
            let is_cost = self.headers.iter().any(|header| header.own_cost() == output);
            (is_cost, self.sizing.size_in(output))
        };
        let is_alike =
            matches!(outputs(self.targets[0].sum)[..], [first] if kind(first) == kind(output));
        is_target
            || is_alike
            || self.sizing.pending.borrow().contains(&(output, typing.clone(), Kind::Plain))
    }

    /// The lemmas about a number that a round of `header` comes to, with their arguments.
    pub fn lemmas_on(&self, header: usize, atom: Expr, theory: &Theory) -> Vec<(Lemma, Vec<Expr>)> {
        let root = self.sizing.atom(atom).root;
        let mut lemmas = self.sizing.others_on(atom, theory);
        lemmas.extend(self.lemma_on_flag(header, atom));
        let Some((output, routine, typing)) = self.output_of(header, atom) else { return lemmas };
        let is_own = self.header_of(root).is_some();
        let is_numeric = output.parts() == routine.params && self.sizing.size_in(output).is_none();
        let is_known = is_numeric && !lemmas.is_empty() && !self.sizing.on_data.occurs_in(output);
        if !(is_known || is_own && self.takes_in(output, &typing)) {
            let asked =
                Asked { sizing: self.sizing, theory: self.theory, routine, typing: &typing };
            let mut bounds = asked.bounds(output);
            if self.is_deep
                && let Some(strict) = asked.strict(output)
            {
                self.went_deep.set(true);
                bounds.push(strict);
            }
            // What a call frees is of use only to a cost that is paid for by that size.
            if self.is_of_cost() && !is_own && output != routine.own_cost() {
                bounds.extend(asked.amortised(output));
            }
            lemmas.extend(bounds.into_iter().map(|bound| (bound.lemma, root.parts())));
        }
        lemmas
    }

    /// A lemma on a truth value or a tag that another recursion returns, with its arguments.
    fn lemma_on_flag(&self, header: usize, atom: Expr) -> Option<(Lemma, Vec<Expr>)> {
        let is_tag = atom.view() == View::Data(Role::Tag);
        let call = if is_tag { atom.parts()[0] } else { atom };
        let symbol = call.callee().filter(|_| self.is_deep && !self.recurs_in(call))?;
        let routine = self.sizing.routine(symbol).filter(|it| it.results == [symbol])?;
        let (typing, result) = (self.typing_at(header, call), symbol.of(&routine.params));
        let is_flag =
            is_tag || (typing.last() == Some(&Sort::Bool) && self.sizing.is_on_data(symbol));
        let output =
            is_flag.then(|| if is_tag { Expr::make(atom.op(), &[result]) } else { result })?;
        let asked = Asked { sizing: self.sizing, theory: self.theory, routine, typing: &typing };
        let bound = asked.answer(output, Kind::Flag).filter(|it| it.form.poly.degree() > 0)?;
        self.went_deep.set(true);
        Some((bound.lemma, call.parts()))
    }

    /// A lemma on the sum of two sizes of results, with its arguments, if the calls are of two
    /// recursions on the same values. Two filters may thus be seen to divide a list between them.
    pub fn lemma_on_twins(
        &self,
        header: usize,
        [one, other]: [Expr; 2],
    ) -> Option<(Lemma, Vec<Expr>)> {
        let [first, second] = [one, other].map(|atom| self.sizing.atom(atom).root);
        let groups = [first, second].map(|call| self.sizing.group_of(call.callee()?));
        let is_apart = groups[0] != groups[1] && !self.recurs_in(first + second);
        (is_apart && one.callee() == other.callee() && (one + other).is_total()).then_some(())?;
        let (output, routine, typing) = self.output_of(header, one)?;
        let (twin, twins_routine, _) = self.output_of(header, other)?;
        let args = first.parts();
        let param = |arg| Some(routine.params[args.iter().position(|&it| it == arg)?]);
        let shared = second.parts().into_iter().map(param).collect::<Option<Vec<_>>>()?;
        let asked = Asked { sizing: self.sizing, theory: self.theory, routine, typing: &typing };
        let bound = asked.answer(output + twin.at(&twins_routine.params, &shared), Kind::Linear)?;
        self.went_deep.set(true);
        Some((bound.lemma, args))
    }

    /// Whether `call` is in a target, beside a result of the header. It is then unfolded with that.
    pub fn is_twin(&self, call: Expr) -> bool {
        outputs(self.targets[0].sum).into_iter().any(|output| self.sizing.atom(output).root == call)
    }

    /// For each header, its outputs and then these `features`.
    pub fn focus(&self, features: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
        let mut focus = vec![Vec::new(); self.headers.len()];
        self.targets.iter().for_each(|target| focus[target.header].extend(outputs(target.sum)));
        focus.iter_mut().zip(features).for_each(|(terms, more)| terms.extend(more));
        focus
    }

    /// Proves that each target equals its form if `exact`, and otherwise is at most that. The
    /// proof also evaluates `hints`.
    pub fn prove(&self, forms: &[Form], exact: bool, hints: &[Vec<Expr>]) -> Attempt<Vec<Bound>> {
        let relate =
            |[left, right]: [Expr; 2]| if exact { left.equals(right) } else { left.at_most(right) };
        let mut features = hints.to_vec();
        let mut conclusions = vec![Vec::new(); self.headers.len()];
        for (target, form) in self.targets.iter().zip(forms) {
            features[target.header].extend(form.poly.indices());
            conclusions[target.header].push(relate(form.sides(target.sum)));
        }
        // A bound on a cost that is not known to be defined is its own measure, and shows that it is.
        let by_bound = self.is_of_cost()
            && self.targets.iter().all(|it| outputs(it.sum).len() == 1)
            && self.headers.iter().any(|header| !header.cost.is_total());
        let width = conclusions.iter().map(Vec::len).max().unwrap_or(0);
        let statement = |(header, mut facts): (usize, Vec<Expr>)| {
            let (routine, topic) =
                (&self.headers[header], if self.is_of_cost() { "bound" } else { "size" });
            facts.resize(width, relate([Expr::zero(); 2]));
            let statement =
                Statement::new(format!("{}.{topic}", routine.name), &routine.params).shows(facts);
            match self.targets.iter().position(|target| target.header == header) {
                Some(target) if by_bound => statement.on([Form::ranked_together(forms, target)]),
                _ if self.headers.iter().all(|it| it.cost.is_total()) => {
                    statement.on([routine.own_cost()])
                }
                _ => statement.given([routine.own_cost().defined()]).on([routine.own_cost()]),
            }
        };
        let statements = Vec::from_iter(conclusions.into_iter().enumerate().map(statement));
        let focus = self.focus(&features);
        let lemmas = prove_together(self.theory, &statements, |prover, header| {
            Walk::new(self, header, &focus, true).prove(prover)
        })?;
        if by_bound {
            for (routine, &lemma) in self.headers.iter().zip(&lemmas) {
                prove_total(self.theory, routine, lemma)?;
            }
        }
        let bound = |(target, form): (&Target, &Form)| Bound {
            lemma: lemmas[target.header],
            form: form.clone(),
            exact,
        };
        Ok(self.targets.iter().zip(forms).map(bound).collect())
    }
}

/// Has the kernel take the symbols of `routine` to be total, given a lemma that bounds its cost.
fn prove_total(theory: &Theory, routine: &Routine, bound: Lemma) -> Attempt<Lemma> {
    let calls = routine.symbols().map(|symbol| symbol.of(&routine.params).defined());
    let statement = Statement::new(format!("{}.total", routine.name), &routine.params);
    statement.shows(calls).prove_from(theory, |prover| {
        prover.cite(bound, &routine.params)?;
        prover.same(&[])
    })
}
