//! Tries to refute what a certificate claims: its statements and propositions, and its steps and lemmas too, since a
//! hole in a rule shows there long before it reaches a theorem.

use std::collections::HashMap;

use num_bigint::BigUint;

use crate::machine::{Closure, Environment, Value, run, size};
use crate::meaning::{Meaning, Outcome, Stop, Valuation, below, with};
use crate::tree::Tree;

/// For one claim under one valuation.
const FUEL: usize = 5_000;

/// Each variable takes the values below this.
const RANGE: u64 = 4;

/// A claim with more valuations than this gets a spread of them.
const VALUATIONS: u64 = 16;

#[derive(Clone, Default)]
struct Scope<'t> {
    variables: Vec<&'t Tree>,
    constraints: Vec<&'t Tree>,
}

impl<'t> Scope<'t> {
    fn extended(mut self, variables: &'t [Tree], constraints: &'t [Tree]) -> Scope<'t> {
        self.variables.extend(variables);
        self.constraints.extend(constraints);
        self
    }

    fn valuations(&self) -> impl Iterator<Item = Valuation<'t>> {
        let count = self.variables.iter().fold(1, |count, _| VALUATIONS.min(count * RANGE));
        // Later variables count copies, which are mostly bounded by 1, so they stay at 0 more often.
        (0..count).map(|code| {
            let value = |at| match at {
                0 => code % RANGE,
                1 => code / RANGE,
                _ => (code * 7 + at * 3) % 11 / 8,
            };
            self.variables.iter().zip(0..).map(|(x, at)| (x.text(), value(at).into())).collect()
        })
    }
}

#[derive(Default)]
struct Claims<'t> {
    meaning: Meaning<'t>,
    scopes: HashMap<&'t str, Scope<'t>>,
    contexts: HashMap<&'t str, &'t [Tree]>,
}

/// How many instances of the claims of a well-formed file were found true, or one that is false.
/// The claims in `settled` are left out.
pub fn verify(forms: &[Tree], settled: impl Fn(&Tree) -> bool) -> Result<usize, String> {
    let (mut claims, mut assumes) = (Claims::default(), false);
    for form in forms {
        assumes |= form.split().0 == "assume";
        claims.declare(form);
    }
    let mut count = 0;
    for form in forms.iter().filter(|form| !settled(form)) {
        count += match form.split() {
            ("statement", [_, clauses @ ..]) => claims.statement(clauses),
            ("proposition", [_, clauses @ ..]) => claims.proposition(clauses),
            // Only a statement tells whether it rests on an assumption, which may be false.
            _ if assumes => continue,
            ("step", [_, judgement, _]) => claims.step(judgement.items()),
            ("lemma", [_, variables, given, shown, ..]) => {
                let scope = Scope::default().extended(variables.items(), given.items());
                claims.sample(&scope, |values| claims.all_true(shown.items(), values))
            }
            _ => continue,
        }
        .map_err(|reason| format!("{reason}, in {form}"))?;
    }
    Ok(count)
}

/// What the clause with this head lists, if there is one.
fn clause_items<'t>(clauses: &'t [Tree], head: &str) -> &'t [Tree] {
    clauses.iter().map(Tree::split).find(|clause| clause.0 == head).unwrap_or_default().1
}

fn require(holds: bool, reason: impl FnOnce() -> String) -> Outcome<()> {
    if holds { Ok(()) } else { Err(Stop::False(reason())) }
}

impl<'t> Claims<'t> {
    fn declare(&mut self, form: &'t Tree) {
        match form.split() {
            ("index" | "type" | "program", [label, term]) => {
                self.meaning.labels.insert(label.text(), term);
            }
            ("define", equations) => {
                self.meaning.equations.extend(equations.iter().map(Tree::split))
            }
            ("data", types) => {
                let constructors = types.iter().map(Tree::split).map(|it| (it.0, &it.1[1..]));
                self.meaning.types.0.extend(constructors);
            }
            ("scope", [name, outer, variables, constraints @ ..]) => {
                let scope = self.scope(outer).extended(variables.items(), constraints);
                self.scopes.insert(name.text(), scope);
            }
            ("context", [name, bindings @ ..]) => drop(self.contexts.insert(name.text(), bindings)),
            _ => {}
        }
    }

    fn scope(&self, name: &Tree) -> Scope<'t> {
        self.scopes.get(name.text()).cloned().unwrap_or_default()
    }

    /// Tries `claim` wherever the constraints are true, and counts the times that it held.
    fn sample(
        &self,
        scope: &Scope<'t>,
        claim: impl Fn(&Valuation<'t>) -> Outcome<()>,
    ) -> Result<usize, String> {
        let mut count = 0;
        for values in scope.valuations() {
            self.meaning.fuel.set(FUEL);
            if scope.constraints.iter().all(|fact| self.meaning.holds(fact, &values) == Ok(true)) {
                match claim(&values) {
                    Ok(()) => count += 1,
                    Err(Stop::Unknown) => {}
                    Err(Stop::Undefined) => {
                        return Err(format!("an index is undefined at {values:?}"));
                    }
                    Err(Stop::False(reason)) => return Err(format!("{reason} at {values:?}")),
                }
            }
        }
        Ok(count)
    }

    fn all_true(&self, facts: &'t [Tree], values: &Valuation<'t>) -> Outcome<()> {
        facts.iter().try_for_each(|fact| {
            require(self.meaning.holds(fact, values)?, || format!("{fact} is false"))
        })
    }

    fn proposition(&self, clauses: &'t [Tree]) -> Result<usize, String> {
        let items = |head| clause_items(clauses, head);
        if !items("assumes").is_empty() {
            return Ok(0);
        }
        let scope = Scope::default().extended(items("for"), items("requires"));
        self.sample(&scope, |values| self.all_true(items("shows"), values))
    }

    fn statement(&self, clauses: &'t [Tree]) -> Result<usize, String> {
        let items = |head| clause_items(clauses, head);
        if !items("assumes").is_empty() {
            return Ok(0);
        }
        let (weight, program) = (&items("weight")[0], &items("program")[0]);
        self.sample(&Scope::default().extended(items("for"), items("requires")), |values| {
            let weight = self.meaning.index(weight, values)?;
            let start = Closure::Term(program, Environment::default());
            let args: Vec<_> = values.iter().map(|(_, value)| value.clone()).collect();
            if let [result, conditions @ ..] = items("ensures") {
                let Value::Number(value) = run(&self.meaning, start.clone(), &args, &weight)?.value
                else {
                    return Err(Stop::False("the result is not a number".into()));
                };
                self.all_true(conditions, &with(values, result, value))?;
            }
            let Some(returns) = clauses.iter().find(|clause| clause.split().0 == "returns") else {
                return self.price(start, &[], (&items("type")[0], values), &weight).map(drop);
            };
            let run = run(&self.meaning, start, &args, &weight)?;
            let size = size(&self.meaning, program)? + 4 * args.len() as u64;
            require(BigUint::from(run.steps) <= size * (weight + 1u8), || "too many steps".into())?;
            self.within(&run.value, returns, values)
        })
    }

    /// Validity, as in section 5.1 of the spec, for a context of numbers.
    fn step(&self, judgement: &'t [Tree]) -> Result<usize, String> {
        let [scope, context, weight, program, ty] = judgement else { panic!("no judgement") };
        let context = self.contexts.get(context.text()).copied().unwrap_or(context.items());
        self.sample(&self.scope(scope), |values| {
            let weight = self.meaning.index(weight, values).map_err(|_| Stop::Unknown)?;
            for end in [0, 1] {
                let mut environment = Environment::default();
                for binding in context {
                    let number = self.members(&binding.items()[1], values).ok_or(Stop::Unknown)?;
                    let number = Value::Number(number[end].clone());
                    environment = environment.with(&binding.items()[0], number);
                }
                self.price(Closure::Term(program, environment), &[], (ty, values), &weight)?;
            }
            Ok(())
        })
    }

    /// The least and the greatest number of a type that has any.
    fn members(&self, ty: &'t Tree, values: &Valuation<'t>) -> Option<[BigUint; 2]> {
        self.meaning.interval(ty, values).ok().filter(|[low, high]| low <= high)
    }

    fn within(&self, value: &Value, ty: &'t Tree, values: &Valuation<'t>) -> Outcome<()> {
        let [low, high] = self.meaning.interval(ty, values)?;
        let fits = matches!(value, Value::Number(n) if low <= *n && *n <= high);
        require(fits, || format!("the result is not in {low}..{high}"))
    }

    /// The weight of a run, and of using its value as `ty` says, on numbers alone.
    fn price(
        &self,
        start: Closure<'t>,
        args: &[BigUint],
        (ty, values): (&'t Tree, &Valuation<'t>),
        allowed: &BigUint,
    ) -> Outcome<u64> {
        let run = run(&self.meaning, start, args, allowed)?;
        let ("modal", [a, count, domain, codomain]) = self.meaning.resolve(ty).split() else {
            return self.within(&run.value, ty, values).map(|()| run.weight);
        };
        let mut total = run.weight;
        for copy in below(&self.meaning.index(count, values)?) {
            self.meaning.spend()?;
            let (values, left, mut most) = (with(values, a, copy), allowed - total, 0);
            let mut args = self.members(domain, &values).map_or(Vec::new(), Vec::from);
            args.dedup();
            for arg in args {
                let function = Closure::Value(run.value.clone());
                most = most.max(self.price(function, &[arg], (codomain, &values), &left)?);
            }
            total += most;
        }
        Ok(total)
    }
}
