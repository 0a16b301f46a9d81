//! A case of an induction as a source would write it: with patterns in place of tags and fields.

use dlpcf_export::data::Sort;
use dlpcf_kernel::{Access, Op, Role};
use rustc_hash::FxHashMap;

use crate::prover::{Attempt, Lemma, Prover, Statement, budget};
use crate::simple::Source;
use crate::translate::Stated;
use crate::workbench::{Expr, View};

/// What the tests on one way through a program say of its arguments.
pub(super) struct Case<'a> {
    source: &'a Source,
    /// Each value whose constructor is known, with that constructor on the value's own fields.
    built: Vec<(Expr, Expr)>,
    /// Each value that has one of several constructors, with a pattern for those.
    alternatives: Vec<(Expr, String)>,
    /// The tests that no pattern in `built` stands for.
    tests: Vec<Expr>,
    /// The parameters, and then a name for each field in `built`.
    pub variables: Vec<Expr>,
    pub sorts: Vec<Sort>,
    /// What each variable stands for.
    meanings: Vec<Expr>,
}

/// The tag that `test` compares with a numeral, and the positions that it leaves.
fn tag_range(test: Expr) -> Option<(Expr, std::ops::Range<usize>)> {
    let View::Le(left, right) = test.view() else { return None };
    let is_tag = |term: Expr| term.view() == View::Data(Role::Tag);
    match (left.view(), left.small(), right.small()) {
        (_, _, Some(last)) if is_tag(left) => Some((left, 0..last as usize + 1)),
        (_, Some(first), _) if is_tag(right) => Some((right, first as usize..usize::MAX)),
        (View::Add(tag, one), _, Some(end)) if is_tag(tag) && one.small() == Some(1) => {
            Some((tag, 0..end as usize))
        }
        _ => None,
    }
}

impl<'a> Case<'a> {
    pub fn new(source: &'a Source, stated: &Stated, tests: &[Expr]) -> Self {
        let mut case = Case {
            source,
            built: Vec::new(),
            alternatives: Vec::new(),
            tests: tests.to_vec(),
            variables: stated.params.clone(),
            sorts: stated.signature.arguments.clone(),
            meanings: stated.params.clone(),
        };
        let (ranges, mut seen) =
            (Vec::from_iter(tests.iter().copied().filter_map(tag_range)), vec![]);
        for &(tag, _) in &ranges {
            let (Op::Data(Access(coding, _)), false) = (tag.op(), seen.contains(&tag)) else {
                continue;
            };
            seen.push(tag);
            let (value, all) = (tag.parts()[0], coding.constructors());
            let allowed = |at: &usize| ranges.iter().all(|it| it.0 != tag || it.1.contains(at));
            let left = Vec::from_iter((0..all.len()).filter(allowed));
            let &[at] = &left[..] else {
                let bare = |&at: &usize| all[at].0.clone() + if all[at].1 == 0 { "" } else { " _" };
                case.alternatives.push((value, Vec::from_iter(left.iter().map(bare)).join(" | ")));
                continue;
            };
            let op = |role| Op::Data(Access(coding.clone(), role));
            let field = |field| Expr::make(op(Role::Field(at, field)), &[value]);
            let fields = Vec::from_iter((0..all[at].1).map(field));
            fields.iter().for_each(|&field| case.name(field));
            case.built.push((value, Expr::make(op(Role::Make(at)), &fields)));
            case.tests.retain(|&test| tag_range(test).is_none_or(|it| it.0 != tag));
        }
        case
    }

    fn name(&mut self, field: Expr) {
        let sort = self.sort_of(field).unwrap_or(Sort::Nat);
        let hints: &[&str] = match sort {
            Sort::List(_) => &["rest", "others", "more"],
            Sort::Named(..) => &["a", "b", "c", "d", "e"],
            _ => &["x", "y", "z", "w"],
        };
        let is_taken = |name| self.variables.contains(&name);
        let hint = hints.iter().find(|hint| !is_taken(Expr::var(hint))).unwrap_or(&hints[0]);
        self.variables.push(Expr::fresh(hint, is_taken));
        self.sorts.push(sort);
        self.meanings.push(field);
    }

    /// That of a parameter, of the result of a definition, or of a part of either.
    fn sort_of(&self, term: Expr) -> Option<Sort> {
        let field = |constructor: usize, field: usize| {
            let sorts = self.source.data_types().constructors(&self.sort_of(term.parts()[0])?);
            sorts.get(constructor)?.get(field).cloned()
        };
        match term.view() {
            View::Var => Some(self.sorts[self.meanings.iter().position(|&it| it == term)?].clone()),
            View::Call(symbol) => {
                let def = self.source.lookup(symbol.name().strip_suffix(".result")?).ok()?;
                Some(self.source.signature(def)?.result)
            }
            View::Fst(_) => field(0, 0),
            View::Snd(_) => field(0, 1),
            View::Data(Role::Field(constructor, at)) => field(constructor, at),
            _ => None,
        }
    }

    /// `term`, with its pattern for each variable that has one, and its name for each field.
    pub fn written(&self, term: Expr) -> Expr {
        self.rewrite(term, &mut FxHashMap::default())
    }

    fn rewrite(&self, term: Expr, done: &mut FxHashMap<Expr, Expr>) -> Expr {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let position = self.meanings.iter().position(|&it| it == term);
        let written = match (position, self.built.iter().find(|it| it.0 == term)) {
            (Some(_), Some(&(_, built))) => self.rewrite(built, done),
            (Some(position), None) => self.variables[position],
            (None, _) => term.map_parts(|part| self.rewrite(part, done)),
        };
        done.insert(term, written);
        written
    }

    /// The patterns of the parameters and of what is computed, and then the other tests.
    pub fn conditions(&self) -> Vec<String> {
        let is_field = |value: Expr| value.view() != View::Var && self.meanings.contains(&value);
        let patterns = self.built.iter().filter(|it| !is_field(it.0)).map(|&(value, built)| {
            let value = if value.view() == View::Var { value } else { self.written(value) };
            format!("{value} = {}", self.written(built))
        });
        let alternatives = self.alternatives.iter();
        let alternatives = alternatives.map(|it| format!("{} is {}", self.written(it.0), it.1));
        let tests = self.tests.iter().filter(|&&test| tag_range(test).is_none());
        patterns.chain(alternatives).chain(tests.map(|&test| self.comparison(test))).collect()
    }

    /// The logic has only `<=` for a test, where a program has truth values and equality too.
    fn comparison(&self, test: Expr) -> String {
        let [left, right] = test.sides();
        let (value, is_zero) = match (left.small(), right.small()) {
            (_, Some(0)) => (left, true),
            (Some(1), _) => (right, false),
            _ => return self.written(test).to_string(),
        };
        let (written, sign) = (self.written(value), if is_zero { "=" } else { "!=" });
        match written.view() {
            _ if self.sort_of(value) == Some(Sort::Bool) => format!("{written} = {}", !is_zero),
            View::Add(one, _)
                if let View::Sub(a, b) = one.view()
                    && written == a.distance(b) =>
            {
                format!("{a} {sign} {b}")
            }
            _ if is_zero => written.equals(0).to_string(),
            _ => self.written(test).to_string(),
        }
    }

    /// That `goal` follows from `facts` in this case.
    pub fn lemma(&self, facts: &[Expr], goal: Expr) -> Statement {
        let computed = self.built.iter().filter(|it| !self.meanings.contains(&it.0));
        let computed = computed.map(|&(value, built)| value.equals(built));
        // As the test of an `if`, one on a tag is printed as a `match`, and a truth value has a sort.
        let tests = self.tests.iter().map(|&test| {
            let [left, right] = test.sides();
            let is_truth = |side| self.sort_of(side) == Some(Sort::Bool);
            match (tag_range(test), left.small()) {
                (None, Some(1)) if is_truth(right) => right.when(0, 0, 1).equals(1),
                (None, _) if !is_truth(left) => test,
                _ => left.when(right, 1, 0).equals(1),
            }
        });
        let facts = computed.chain(tests).chain(facts.iter().copied());
        Statement::new("step", &self.variables)
            .given(facts.map(|fact| self.written(fact)))
            .shows([self.written(goal)])
            .without_idle_variables()
    }

    /// States `goal`, if a lemma that was offered for it is among `lemmas` and applies. Gives whether.
    ///
    /// Matching would not find it: it is about patterns, and the proof is about fields.
    pub fn cite(&self, prover: &mut Prover, lemmas: &[Lemma], goal: Expr) -> bool {
        let written = self.written(goal);
        let meant = |term: Expr| term.at(&self.variables, &self.meanings);
        for &lemma in lemmas {
            let Statement { variables, hypotheses, conclusions, .. } = lemma.statement();
            if conclusions != [written] || !variables.iter().all(|it| self.variables.contains(it)) {
                continue;
            }
            let cite = || {
                // The tests that are written as an `if` need no search.
                let decisions = Vec::from_iter(self.tests.iter().filter_map(|&it| prover.find(it)));
                for fact in hypotheses.iter().copied().map(meant) {
                    if matches!(fact.sides()[0].view(), View::If(..)) {
                        let _ = prover.have(fact, |prover| prover.same(&decisions));
                    }
                }
                let rebuilt = self.built.iter().map(|&(value, built)| built.equals(value));
                let is_needed = hypotheses.iter().chain(&conclusions).any(|&fact| {
                    let fact = meant(fact);
                    fact != goal && prover.find(fact).is_none()
                });
                let rebuilt = rebuilt.filter(|_| is_needed).map(|fact| prover.recall(fact));
                let rules = rebuilt.collect::<Attempt<Vec<_>>>()?;
                prover.cite(lemma, &Vec::from_iter(variables.into_iter().map(meant)))?;
                for side in meant(written).sides().into_iter().filter(|_| is_needed) {
                    prover.rewrite(side, &rules)?;
                }
                prover.recall(goal)
            };
            if budget::share(2, cite).is_ok() {
                return true;
            }
        }
        false
    }
}
