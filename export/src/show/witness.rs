//! Looks for inputs that meet a theorem's conditions, since a theorem with none promises nothing.

use std::collections::{BTreeSet, HashSet};

use dlpcf_kernel::{Error, Kernel, Op, Scope, Term};
use num_bigint::BigUint;

/// A value for each variable of a scope.
pub(super) type Inputs = Vec<BigUint>;

/// The work of one evaluation: first a little, as most need no more, and then a lot.
const FUEL: [u64; 2] = [1_000, 300_000];

/// The work of one search.
const SEARCH: u64 = 20_000_000;

/// Each round tries the numbers below one of these, and those that the conditions suggest.
const ROUNDS: [u32; 3] = [3, 20, 1_000];

/// Numerals of the conditions that are tried.
const NUMERALS: usize = 32;

/// Evaluates within `work`, which it lowers. Undefined, undecided and out of work all give nothing.
pub(super) fn attempt<T>(
    kernel: &mut Kernel,
    work: &mut u64,
    evaluate: impl Fn(&Kernel) -> Result<T, Error>,
) -> Option<T> {
    for fuel in FUEL {
        *work = work.checked_sub(fuel)?;
        kernel.refuel(fuel);
        match evaluate(kernel) {
            Err(Error::Limit("work")) => {}
            outcome => return outcome.ok(),
        }
    }
    None
}

/// It spends some of `work`, and may miss inputs that exist.
pub(super) fn find(kernel: &mut Kernel, scope: &Scope, work: &mut u64) -> Option<Inputs> {
    let numerals = numerals(kernel, &scope.constraints);
    let mut search = Search { kernel, scope, numerals, values: Vec::new(), work: 0 };
    ROUNDS.into_iter().find_map(|below| {
        let share = (SEARCH / ROUNDS.len() as u64).min(*work);
        search.work = share;
        let found = search.extend(below);
        *work -= share - search.work;
        found.then(|| search.values.drain(..).map(|(_, value)| value).collect())
    })
}

struct Search<'a> {
    kernel: &'a mut Kernel,
    scope: &'a Scope,
    numerals: Vec<BigUint>,
    /// For the first few variables.
    values: Vec<(Term, BigUint)>,
    work: u64,
}

impl Search<'_> {
    /// Tests the conditions that the last value completes, and then tries the next variable.
    fn extend(&mut self, below: u32) -> bool {
        let (scope, last) = (self.scope, self.values.last().map(|&(variable, _)| variable));
        for &condition in &scope.constraints {
            let is_new = last.is_none_or(|last| self.kernel.free(condition).contains(&last));
            if is_new && self.is_assigned(condition) {
                let holds = |kernel: &Kernel| kernel.holds(condition, &self.values);
                if attempt(self.kernel, &mut self.work, holds) != Some(true) {
                    return false;
                }
            }
        }
        let Some(&variable) = scope.variables.get(self.values.len()) else { return true };
        for value in self.candidates(variable, below) {
            self.values.push((variable, value));
            if self.extend(below) {
                return true;
            }
            self.values.pop();
            if self.work < FUEL[0] {
                break;
            }
            self.work -= FUEL[0];
        }
        false
    }

    fn is_assigned(&self, term: Term) -> bool {
        self.kernel.free(term).iter().all(|free| self.values.iter().any(|(it, _)| it == free))
    }

    /// In order of size, so that an example is small.
    fn candidates(&mut self, variable: Term, below: u32) -> BTreeSet<BigUint> {
        let mentions = |fact: &&Term| self.kernel.free(**fact).contains(&variable);
        let facts = self.scope.constraints.iter().filter(mentions);
        let sides: Vec<_> = facts.flat_map(|&fact| self.kernel.parts(fact).to_vec()).collect();
        if sides.is_empty() {
            return [BigUint::ZERO].into();
        }
        let mut marks = Vec::new();
        for side in sides {
            if self.is_assigned(side) {
                let value = |kernel: &Kernel| kernel.evaluate(side, &self.values);
                marks.extend(attempt(self.kernel, &mut self.work, value));
            }
        }
        if below > ROUNDS[0] {
            marks.extend(self.numerals.iter().cloned());
        }
        if below > ROUNDS[1] {
            marks.extend((0..=64).map(|bits| BigUint::from(1u8) << bits));
        }
        let around = |mark: BigUint| [&mark - mark.clone().min(1u8.into()), &mark + 1u8, mark];
        (0..below).map(BigUint::from).chain(marks.into_iter().flat_map(around)).collect()
    }
}

fn numerals(kernel: &Kernel, facts: &[Term]) -> Vec<BigUint> {
    let (mut numerals, mut seen, mut waiting) = (Vec::new(), HashSet::new(), facts.to_vec());
    while let Some(term) = waiting.pop().filter(|_| numerals.len() < NUMERALS) {
        if seen.insert(term) {
            if let Op::Numeral(value) = kernel.op(term) {
                numerals.push(value.clone());
            }
            waiting.extend(kernel.parts(term));
        }
    }
    numerals
}
