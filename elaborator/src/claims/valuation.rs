//! Evaluates indices and constraints at numbers and data, without working out the code of a value.

use dlpcf_export::data::{Datum, Sort, Types};
use dlpcf_kernel::{Op, Value};
use num_bigint::BigUint;

use crate::workbench::{Expr, with_kernel};

/// The most nodes of a value that is decoded.
const MAX_NODES: usize = 100_000;

/// Values for some variables. Each method gives nothing if the term is undefined there, or if the
/// kernel needs more than `work` for each side of it.
pub(super) struct Valuation {
    /// The variables that stand for data, and the terms that build their values.
    data: [Vec<Expr>; 2],
    /// The others, which need no term.
    numbers: Vec<(dlpcf_kernel::Term, BigUint)>,
    work: u64,
}

impl Valuation {
    pub fn new(variables: &[Expr], values: &[Datum], work: u64) -> Valuation {
        let mut valuation = Valuation { data: Default::default(), numbers: Vec::new(), work };
        variables.iter().zip(values).for_each(|(&variable, value)| valuation.push(variable, value));
        valuation
    }

    pub fn push(&mut self, variable: Expr, value: &Datum) {
        match value.number() {
            Some(number) => self.numbers.push((variable.0, number.clone())),
            None => {
                self.data[0].push(variable);
                self.data[1].push(value.into());
            }
        }
    }

    fn ask<T>(
        &self,
        term: Expr,
        question: impl FnOnce(&dlpcf_kernel::Kernel, dlpcf_kernel::Term) -> dlpcf_kernel::Result<T>,
    ) -> Option<T> {
        let work = if let Op::Le | Op::Eq = term.op() { 2 * self.work } else { self.work };
        let term = term.at(&self.data[0], &self.data[1]);
        with_kernel(|kernel| {
            kernel.refuel(work);
            question(kernel, term.0).ok()
        })
    }

    /// The value of an index of the sort `nat`.
    pub fn number(&self, index: Expr) -> Option<BigUint> {
        self.ask(index, |kernel, index| kernel.evaluate(index, &self.numbers))
    }

    pub fn holds(&self, fact: Expr) -> Option<bool> {
        self.ask(fact, |kernel, fact| kernel.holds(fact, &self.numbers))
    }

    pub fn datum(&self, index: Expr, sort: &Sort, types: &Types) -> Option<Datum> {
        if *sort == Sort::Nat {
            return self.number(index).map(Datum::from);
        }
        let (value, cells) = self.cells(index)?;
        Datum::decode(&value, &cells, sort, types, MAX_NODES).ok()
    }

    fn cells(&self, index: Expr) -> Option<(Value, Vec<[Value; 2]>)> {
        let numerals = self.numbers.iter().map(|(x, value)| (Expr(*x), Expr::from(value.clone())));
        let (variables, numerals): (Vec<_>, Vec<_>) = numerals.unzip();
        self.ask(index.at(&variables, &numerals), |kernel, index| kernel.evaluate_data(index))
    }

    /// `1 <= 0`, for a constraint whose sides come to numbers. `sort` is theirs, if it is known.
    pub fn worked_out(&self, fact: Expr, sort: Option<(&Sort, &Types)>) -> Option<String> {
        let [left, right] = fact.sides().map(|side| match (sort, self.cells(side)?.0) {
            (Some((sort, types)), _) => Some(self.datum(side, sort, types)?.to_string()),
            (None, Value::Number(number)) => Some(number.to_string()),
            (None, Value::Cell(_)) => None,
        });
        let relation = if fact.op() == Op::Eq { "=" } else { "<=" };
        Some(format!("{} {relation} {}", left?, right?))
    }
}
