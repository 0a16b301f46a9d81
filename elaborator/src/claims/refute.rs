//! Searches for an input on which the machine shows a claim to be false.

use dlpcf_export::data::{Datum, Types};
use num_bigint::BigUint;

use super::loops::{self, Loop};
use super::samples::{self, magnitude};
use super::valuation::Valuation;
use crate::simple::Source;
use crate::syntax::DefId;
use crate::translate::Stated;
use crate::workbench::Expr;

/// The kernel's work that one figure of a claim may take.
const EVALUATION: u64 = 200_000;

/// The most inputs that are tried.
const MAX_INPUTS: usize = 4_000;

/// The most parts of a result that is compared with a claim.
const MAX_RESULT: usize = 2_000;

/// A part of a claim.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clause {
    Returns,
    /// One of the conditions, by its position among them all.
    Ensures(usize),
    Costs,
}

pub(super) struct Counterexample {
    pub args: Vec<Datum>,
    pub clause: Clause,
    pub claimed: String,
    /// The weight for `costs`, and otherwise the result.
    pub measured: Datum,
}

impl Stated {
    fn at(&self, args: &[Datum]) -> Valuation {
        Valuation::new(&self.params, args, EVALUATION)
    }

    /// Compares the claim with a result and a weight, of which either may be missing.
    fn conflict(
        &self,
        types: &Types,
        args: &[Datum],
        result: Option<Datum>,
        weight: Option<BigUint>,
    ) -> Option<Counterexample> {
        let in_result = result.and_then(|result| {
            let in_returns =
                self.denied_returns(types, args, &result).map(|it| (Clause::Returns, it));
            let (clause, claimed) =
                in_returns.or_else(|| self.denied_ensures(types, args, &result))?;
            Some((clause, claimed, result))
        });
        let in_cost = || {
            let (most, measured) = (self.at(args).number(self.costs?)?, weight?);
            (most < measured).then(|| (Clause::Costs, format!("at most {most}"), measured.into()))
        };
        let (clause, claimed, measured) = in_result.or_else(in_cost)?;
        Some(Counterexample { args: args.to_vec(), clause, claimed, measured })
    }

    /// What `returns` says, if that is not `result`.
    fn denied_returns(&self, types: &Types, args: &[Datum], result: &Datum) -> Option<String> {
        let ([low, high], at) = (self.returns?, self.at(args));
        let Some(result) = result.number() else {
            let claimed = at.datum(low, &self.signature.result, types)?;
            return (claimed != *result).then(|| claimed.to_string());
        };
        let (low, high) = (at.number(low)?, at.number(high)?);
        let claimed = if low == high { low.to_string() } else { format!("{low} .. {high}") };
        (*result < low || high < *result).then_some(claimed)
    }

    /// The first condition of `ensures` that is false of `result`.
    fn denied_ensures(
        &self,
        types: &Types,
        args: &[Datum],
        result: &Datum,
    ) -> Option<(Clause, String)> {
        self.ensures.first()?;
        let mut at = self.at(args);
        at.push(self.result, result);
        let position = self.ensures.iter().position(|&fact| at.holds(fact) == Some(false))?;
        let fact = self.ensures[position];
        let sort = fact.sides().contains(&self.result).then_some((&self.signature.result, types));
        let sides = at.worked_out(fact, sort).map(|sides| format!(", which comes to {sides}"));
        Some((Clause::Ensures(position), format!("`{fact}`{}", sides.unwrap_or_default())))
    }

    /// The inputs that the claim covers, small ones first. The numbers are small, near the numerals
    /// of the claim, or powers of 2 and 10.
    fn inputs(&self, types: &Types, exponents: u32) -> impl Iterator<Item = Vec<Datum>> {
        let terms = self.requires.iter().chain(self.returns.iter().flatten());
        let terms = terms.chain(&self.ensures).chain(&self.costs);
        let numerals = terms.flat_map(|term| term.subterms()).filter_map(Expr::numeral);
        let near = numerals.flat_map(|value| [&value + 1u8, &value + 2u8, value]);
        let powers = (1..=exponents)
            .flat_map(|exponent| [2u8, 10].map(|base| BigUint::from(base).pow(exponent)));
        let mut numbers: Vec<_> = (0..=12u8).map(BigUint::from).chain(near).chain(powers).collect();
        numbers.sort();
        numbers.dedup();
        let range = |sort| samples::values(sort, types, &numbers);
        let ranges = Vec::from_iter(self.signature.arguments.iter().map(range));
        let positions = combinations(&ranges);
        let choose = move |positions: Vec<usize>| {
            Vec::from_iter(ranges.iter().zip(positions).map(|(range, at)| range[at].clone()))
        };
        let applies = |args: &Vec<Datum>| {
            self.requires.is_empty() || {
                let at = self.at(args);
                self.requires.iter().all(|&condition| at.holds(condition) == Some(true))
            }
        };
        positions.into_iter().map(choose).filter(applies)
    }

    /// Runs `def` for about `fuel` steps in all.
    pub(super) fn refute(
        &self,
        source: &Source,
        def: DefId,
        mut fuel: u64,
    ) -> Option<Counterexample> {
        let (types, each) = (source.data_types(), fuel / 8);
        for args in self.inputs(types, 14) {
            let run = source.probe(def, &args, (each, MAX_RESULT)).ok();
            fuel = fuel.checked_sub(100 + run.as_ref().map_or(each, |&(.., steps)| steps))?;
            let conflict = run.and_then(|(result, weight, _)| {
                // Each part of a result is worth many steps, as it becomes a term of the kernel.
                let parts = result.as_ref().map_or(MAX_RESULT, |it| it.nodes().len() - 1);
                fuel = fuel.saturating_sub(50 * parts as u64);
                self.conflict(types, &args, result, Some(weight.into()))
            });
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// An input that the claim covers and on which `cost` has no value, within about `fuel` in all.
    pub(super) fn find_loop(
        &self,
        types: &Types,
        cost: Expr,
        mut fuel: u64,
    ) -> Option<(Vec<Datum>, Loop)> {
        if cost.is_total() {
            return None;
        }
        let each = fuel / 8;
        for args in self.inputs(types, 14) {
            let mut left = each;
            if let Some(found) = loops::find(cost, &self.params, &args, &mut left) {
                return Some((args, found));
            }
            fuel = fuel.checked_sub(each - left)?;
        }
        None
    }

    /// An input, however large, on which the claim differs from a proved exact result or cost.
    pub(super) fn contradict(
        &self,
        types: &Types,
        [result, cost]: [Option<Expr>; 2],
    ) -> Option<Counterexample> {
        result.or(cost)?;
        self.inputs(types, 30).find_map(|args| {
            let at = self.at(&args);
            let result = result.and_then(|it| at.datum(it, &self.signature.result, types));
            self.conflict(types, &args, result, cost.and_then(|cost| at.number(cost)))
        })
    }
}

/// Positions in the `ranges`, one from each, by the sum of their values' magnitudes.
fn combinations(ranges: &[Vec<Datum>]) -> Vec<Vec<usize>> {
    let mut inputs = vec![(BigUint::ZERO, Vec::new())];
    for range in ranges {
        let magnitudes = Vec::from_iter(range.iter().map(magnitude));
        // Both lists are sorted, so `(i + 1) * (j + 1)` pairs are no greater than that of `i` and `j`.
        let extended = inputs.iter().zip(1..).flat_map(|((sum, start), rank)| {
            let last = magnitudes.iter().enumerate().take(MAX_INPUTS / rank);
            last.map(move |(at, magnitude)| (sum + magnitude, [start, &[at][..]].concat()))
        });
        inputs = extended.collect();
        inputs.sort_by(|first, second| first.0.cmp(&second.0));
        inputs.truncate(MAX_INPUTS);
    }
    // The greatest inputs may have been cut off, so all ranges are also gone through side by side.
    let steps =
        ranges.iter().map(Vec::len).max().filter(|_| ranges.len() > 1 && !inputs.is_empty());
    let steps = steps.unwrap_or(0);
    let abreast = (0..steps).map(|step| ranges.iter().map(|it| step * it.len() / steps).collect());
    inputs.into_iter().map(|(_, positions)| positions).chain(abreast).collect()
}
