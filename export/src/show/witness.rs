//! Looks for inputs that meet a theorem's conditions, since a theorem with none promises nothing.

use std::collections::{BTreeSet, HashSet};

use dlpcf_kernel::{Kernel, Op, Scope, Term};
use num_bigint::BigUint;

use super::valuation::{FUEL, Valuation};
use crate::data::{Datum, Filling, Sort, Types};

/// A value for each variable of a scope.
pub(super) type Inputs = Vec<Datum>;

/// The work of one search.
const SEARCH: u64 = 20_000_000;

/// Each round tries the numbers below one of these, and those that the conditions suggest.
const ROUNDS: [u32; 3] = [3, 20, 1_000];

/// Data is tried at each size below this, and at those of the numerals up to the last round's.
const SIZES: usize = 12;

/// The mixed samples that are tried at each size.
const SEEDS: u64 = 6;

/// Numerals of the conditions that are tried.
const NUMERALS: usize = 32;

/// It spends some of `work`, and may miss inputs that exist.
pub(super) fn find(
    kernel: &mut Kernel,
    scope: &Scope,
    sorts: &[Sort],
    types: &Types,
    work: &mut u64,
) -> Option<Inputs> {
    let numerals = numerals(kernel, &scope.constraints);
    let mut search =
        Search { kernel, scope, sorts, types, numerals, values: Valuation::default(), work: 0 };
    ROUNDS.into_iter().find_map(|below| {
        let share = (SEARCH / ROUNDS.len() as u64).min(*work);
        search.work = share;
        let found = search.extend(below);
        *work -= share - search.work;
        found.then(|| search.values.0.drain(..).map(|(_, value)| value).collect())
    })
}

struct Search<'a> {
    kernel: &'a mut Kernel,
    scope: &'a Scope,
    sorts: &'a [Sort],
    types: &'a Types,
    numerals: Vec<BigUint>,
    /// For the first few variables.
    values: Valuation,
    work: u64,
}

impl Search<'_> {
    /// Tests the conditions that the last value completes, and then tries the next variable.
    fn extend(&mut self, below: u32) -> bool {
        let (scope, last) = (self.scope, self.values.0.last().map(|&(variable, _)| variable));
        for &condition in &scope.constraints {
            let is_new = last.is_none_or(|last| self.kernel.free(condition).contains(&last));
            if is_new
                && self.is_assigned(condition)
                && self.values.holds(self.kernel, &mut self.work, condition) != Some(true)
            {
                return false;
            }
        }
        let Some(&variable) = scope.variables.get(self.values.0.len()) else { return true };
        let candidates = match &self.sorts[self.values.0.len()] {
            Sort::Nat => self.numbers(variable, below).into_iter().map(Datum::from).collect(),
            sort => self.samples(variable, sort, below),
        };
        for value in candidates {
            self.values.0.push((variable, value));
            if self.extend(below) {
                return true;
            }
            self.values.0.pop();
            if self.work < FUEL[0] {
                break;
            }
            self.work -= FUEL[0];
        }
        false
    }

    fn is_assigned(&self, term: Term) -> bool {
        self.kernel.free(term).iter().all(|free| self.values.0.iter().any(|(it, _)| it == free))
    }

    /// Distinct values of a sort other than `nat`, smallest first.
    fn samples(&mut self, variable: Term, sort: &Sort, below: u32) -> Vec<Datum> {
        let mut facts = self.scope.constraints.iter();
        let is_free = !facts.any(|&fact| self.kernel.free(fact).contains(&variable));
        let mut sizes = BTreeSet::from_iter(0..if is_free { 1 } else { SIZES.min(below as usize) });
        let mut fillings = vec![Filling::Rising];
        if !is_free {
            fillings.extend([Filling::Falling, Filling::Constant(BigUint::ZERO)]);
            fillings.extend((0..SEEDS).map(Filling::Mixed));
        }
        for numeral in self.numerals.iter().filter(|_| !is_free && below > ROUNDS[0]) {
            fillings.extend([numeral.clone(), numeral + 1u8].map(Filling::Constant));
            let size = u32::try_from(numeral).ok().filter(|&size| size <= below);
            sizes.extend(size.into_iter().flat_map(|size| [size as usize, size as usize + 1]));
        }
        // Half of the work is kept for trying them.
        let (mut seen, mut work) = (HashSet::new(), self.work / 2);
        self.work -= work;
        let wanted = sizes.iter().flat_map(|&size| fillings.iter().map(move |it| (size, it)));
        let samples =
            wanted.map_while(|(size, it)| Datum::sample(sort, self.types, size, it, &mut work));
        let samples = samples.filter(|sample| seen.insert(sample.clone())).collect();
        self.work += work;
        samples
    }

    /// In order of size, so that an example is small.
    fn numbers(&mut self, variable: Term, below: u32) -> BTreeSet<BigUint> {
        let mentions = |fact: &&Term| self.kernel.free(**fact).contains(&variable);
        let facts = self.scope.constraints.iter().filter(mentions);
        let sides: Vec<_> = facts.flat_map(|&fact| self.kernel.parts(fact).to_vec()).collect();
        if sides.is_empty() {
            return [BigUint::ZERO].into();
        }
        let mut marks = Vec::new();
        for side in sides {
            if self.is_assigned(side) {
                marks.extend(self.values.number(self.kernel, &mut self.work, side));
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
