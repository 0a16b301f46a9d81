//! Searches for an input on which the machine shows a claim to be false.

use dlpcf_kernel::Op;
use num_bigint::BigUint;

use super::loops::{self, Loop};
use crate::machine::Run;
use crate::simple::Source;
use crate::syntax::DefId;
use crate::translate::Stated;
use crate::workbench::Expr;

/// The kernel's work that one figure of a claim may take.
const EVALUATION: u64 = 200_000;

/// The most inputs that are tried.
const MAX_INPUTS: usize = 4_000;

pub(crate) struct Counterexample {
    pub args: Vec<BigUint>,
    /// Whether the result is wrong, or else the cost.
    pub in_result: bool,
    pub claimed: String,
    pub measured: BigUint,
}

/// Whether a constraint is true, given the values of its sides.
pub(super) fn holds(fact: Expr, [left, right]: &[BigUint; 2]) -> bool {
    left == right || (left < right && fact.op() == Op::Le)
}

impl Stated {
    fn value(&self, index: Expr, args: &[BigUint]) -> Option<BigUint> {
        index.value(&self.params, args, EVALUATION).ok()
    }

    fn applies(&self, args: &[BigUint]) -> bool {
        self.requires.iter().all(|&condition| {
            let [left, right] = condition.sides().map(|side| self.value(side, args));
            left.zip(right).is_some_and(|sides| holds(condition, &sides.into()))
        })
    }

    /// Compares the claim with a result and a weight, of which either may be missing.
    fn conflict(
        &self,
        args: &[BigUint],
        result: Option<BigUint>,
        weight: Option<BigUint>,
    ) -> Option<Counterexample> {
        let at = |index| self.value(index, args);
        let in_result = self.returns.zip(result).and_then(|([low, high], measured)| {
            let (low, high) = (at(low)?, at(high)?);
            let claimed = if low == high { low.to_string() } else { format!("{low} .. {high}") };
            (measured < low || high < measured).then_some((true, claimed, measured))
        });
        let in_cost = || {
            let (most, measured) = (at(self.costs?)?, weight?);
            (most < measured).then(|| (false, format!("at most {most}"), measured))
        };
        let (in_result, claimed, measured) = in_result.or_else(in_cost)?;
        Some(Counterexample { args: args.to_vec(), in_result, claimed, measured })
    }

    /// Small numbers, those near the numerals of the claim, and powers of 2 and 10; small inputs first.
    fn inputs(&self, exponents: u32) -> Vec<Vec<BigUint>> {
        let terms = self.requires.iter().chain(self.returns.iter().flatten()).chain(&self.costs);
        let numerals = terms.flat_map(|term| term.subterms()).filter_map(Expr::numeral);
        let near = numerals.flat_map(|value| [&value + 1u8, &value + 2u8, value]);
        let powers = (1..=exponents)
            .flat_map(|exponent| [2u8, 10].map(|base| BigUint::from(base).pow(exponent)));
        let mut values: Vec<_> = (0..=12u8).map(BigUint::from).chain(near).chain(powers).collect();
        values.sort();
        values.dedup();
        let mut inputs = vec![Vec::new()];
        for _ in &self.params {
            inputs = inputs
                .iter()
                .flat_map(|start| {
                    values.iter().map(move |last| [start, std::slice::from_ref(last)].concat())
                })
                .collect();
            inputs.sort_by_cached_key(|input: &Vec<BigUint>| input.iter().sum::<BigUint>());
            inputs.truncate(MAX_INPUTS);
        }
        // The greatest inputs may have been cut off.
        inputs.extend(
            values
                .iter()
                .map(|value| vec![value.clone(); self.params.len()])
                .filter(|_| self.params.len() > 1),
        );
        inputs
    }

    /// Runs `def` for about `fuel` steps in all.
    pub fn refute(&self, source: &Source, def: DefId, mut fuel: u64) -> Option<Counterexample> {
        let each = fuel / 8;
        for args in self.inputs(14).into_iter().filter(|args| self.applies(args)) {
            let run = source.run_def(def, &args, each).ok();
            fuel = fuel.checked_sub(100 + run.as_ref().map_or(each, |run| run.steps))?;
            let conflict = run.and_then(|Run { value, weight, .. }| {
                self.conflict(&args, Some(value), Some(weight.into()))
            });
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// An input that the claim covers and on which `cost` has no value, within about `fuel` in all.
    pub(super) fn find_loop(&self, cost: Expr, mut fuel: u64) -> Option<(Vec<BigUint>, Loop)> {
        if cost.is_total() {
            return None;
        }
        let each = fuel / 8;
        for args in self.inputs(14).into_iter().filter(|args| self.applies(args)) {
            let mut left = each;
            if let Some(found) = loops::find(cost, &self.params, &args, &mut left) {
                return Some((args, found));
            }
            fuel = fuel.checked_sub(each - left)?;
        }
        None
    }

    /// An input, however large, on which the claim differs from a proved exact result or cost.
    pub fn contradict(&self, [result, cost]: [Option<Expr>; 2]) -> Option<Counterexample> {
        let mut inputs = self.inputs(30).into_iter().filter(|args| self.applies(args));
        inputs.find_map(|args| {
            let at = |index: Option<Expr>| self.value(index?, &args);
            self.conflict(&args, at(result), at(cost))
        })
    }
}
