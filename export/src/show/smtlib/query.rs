//! The terms and facts of one side condition, as formulas.
//!
//! A call is an uninterpreted function, and a sum, a forest or a subtyping of functions is a
//! constant. To say something of all values of a bound variable, an assertion uses a *witness*: a
//! new constant, which stands for a value at which the statement fails if there is one.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Op, Term};
use num_bigint::BigUint;

use super::Script;
use super::formula::{
    LONGEST, TRUE, Value, access, all_defined, and, apply, arithmetic, compare, fresh, implies,
    numbers, symbol, variable,
};
use crate::Error;
use crate::show::terms::start;
use crate::show::{too_long, unknown_form};

/// A power with a greater numeral as its exponent is left to recursion, not multiplied out.
const GREATEST_EXPONENT: u32 = 1 << 10;

pub(super) struct Query<'s, 'a> {
    pub script: &'s mut Script<'a>,
    pub text: String,
    /// The facts that the proof knows at the place that is being followed.
    pub known: Vec<Term>,
    /// The witness for each variable that the proof has introduced around that place.
    pub renaming: Vec<(Term, Term)>,
    scope: &'s [Term],
    values: HashMap<Term, Value>,
    subtypings: HashMap<Term, String>,
    totals: HashMap<Term, bool>,
    asserted: HashSet<String>,
    names: usize,
    witnesses: usize,
    room: usize,
}

impl<'s, 'a> Query<'s, 'a> {
    pub(super) fn new(script: &'s mut Script<'a>, scope: &'s [Term], room: usize) -> Self {
        let (text, known, renaming, values, subtypings, totals, asserted) = Default::default();
        let (names, witnesses) = (0, 0);
        Query {
            script,
            text,
            known,
            renaming,
            scope,
            values,
            subtypings,
            totals,
            asserted,
            names,
            witnesses,
            room,
        }
    }

    fn line(&mut self, line: &str) -> Result<(), Error> {
        self.text.extend([line, "\n"]);
        if self.text.len() > self.room { Err(too_long()) } else { Ok(()) }
    }

    pub(super) fn assert(&mut self, formula: &str, why: &str) -> Result<(), Error> {
        if formula == TRUE || !self.asserted.insert(formula.into()) {
            return Ok(());
        }
        self.line(&format!("(assert {formula}) ; {why}"))
    }

    pub(super) fn witness(&mut self) -> Result<Term, Error> {
        fresh(self.script.kernel, &mut self.witnesses, self.scope)
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}.{}", self.names)
    }

    fn short(&mut self, formula: String, sort: &str) -> Result<String, Error> {
        if formula.len() <= LONGEST {
            return Ok(formula);
        }
        let name = self.name("t");
        self.line(&format!("(define-fun {name} () {sort} {formula})"))?;
        Ok(name)
    }

    fn natural(&mut self, name: String) -> Result<String, Error> {
        self.line(&format!("(declare-const {name} Int) (assert (<= 0 {name}))"))?;
        Ok(name)
    }

    fn flag(&mut self, name: String) -> Result<String, Error> {
        self.line(&format!("(declare-const {name} Bool)"))?;
        Ok(name)
    }

    pub(super) fn facts(&mut self, facts: &[Term]) -> Result<String, Error> {
        Ok(and(facts.iter().map(|&fact| self.fact(fact)).collect::<Result<Vec<_>, _>>()?))
    }

    pub(super) fn fact(&mut self, fact: Term) -> Result<String, Error> {
        let kernel = &*self.script.kernel;
        let (op, &[left, right]) = (kernel.op(fact), kernel.parts(fact)) else {
            return Err(unknown_form());
        };
        match (op, kernel.op(left), kernel.parts(left), kernel.parts(right)) {
            (Op::Le, ..) => self.related("<=", left, right),
            (Op::Eq, ..) => self.related("=", left, right),
            (_, Op::Nat, &[low, high], &[wider_low, wider_high]) => Ok(and([
                self.related("<=", wider_low, low)?,
                self.related("<=", high, wider_high)?,
            ])),
            _ => {
                if left == right && self.is_total(left) {
                    return Ok(TRUE.into());
                }
                if !self.subtypings.contains_key(&fact) {
                    let name = self.name("below");
                    let name = self.flag(name)?;
                    self.subtypings.insert(fact, name);
                }
                Ok(self.subtypings[&fact].clone())
            }
        }
    }

    pub(super) fn related(&mut self, sign: &str, left: Term, right: Term) -> Result<String, Error> {
        Ok(compare(sign, &self.value(left)?, &self.value(right)?))
    }

    pub(super) fn alike(&mut self, left: Term, right: Term) -> Result<String, Error> {
        if left == right {
            return Ok(TRUE.into());
        }
        Ok(self.value(left)?.alike(&self.value(right)?))
    }

    pub(super) fn defined(&mut self, indices: &[Term]) -> Result<String, Error> {
        Ok(all_defined(&self.values(indices)?))
    }

    fn values(&mut self, indices: &[Term]) -> Result<Vec<Value>, Error> {
        indices.iter().map(|&index| self.value(index)).collect()
    }

    pub(super) fn value(&mut self, index: Term) -> Result<Value, Error> {
        if let Some(known) = self.values.get(&index) {
            return Ok(known.clone());
        }
        let Value { number, defined } = self.compound(index)?;
        let value =
            Value { number: self.short(number, "Int")?, defined: self.short(defined, "Bool")? };
        self.values.insert(index, value.clone());
        Ok(value)
    }

    fn compound(&mut self, index: Term) -> Result<Value, Error> {
        let kernel = &*self.script.kernel;
        let (op, parts) = (kernel.op(index).clone(), kernel.parts(index).to_vec());
        let values = self.values(&parts[..op.binds_from().unwrap_or(parts.len())])?;
        if let Some(value) = arithmetic(&op, &values) {
            return Ok(value);
        }
        let mut defined = all_defined(&values);
        let head = match op {
            Op::Var(..) => {
                return Ok(Value {
                    number: self.natural(variable(self.script.kernel, index))?,
                    defined,
                });
            }
            Op::Sum | Op::Forest => return self.binder(index, defined),
            Op::Pow => "power".into(),
            Op::Log2 => "logarithm".into(),
            Op::Pair => "pair".into(),
            Op::Fst => "fst".into(),
            Op::Snd => "snd".into(),
            Op::Data(ref operation) => {
                let head = access(operation);
                if self.script.declared.insert(op.clone()) {
                    let sorts = vec!["Int"; parts.len()].join(" ");
                    self.script.globals += &format!("(declare-fun {head} ({sorts}) Int)\n");
                }
                head
            }
            Op::Call(called) => {
                let [head, test] = ["f", "d"].map(|it| symbol(it, self.script.kernel.name(called)));
                if self.script.declared.insert(op.clone()) {
                    let sorts = vec!["Int"; parts.len()].join(" ");
                    self.script.globals += &format!(
                        "(declare-fun {head} ({sorts}) Int) (declare-fun {test} ({sorts}) Bool)\n"
                    );
                }
                if !self.script.total.contains(&called) {
                    defined = and([defined, apply(&test, numbers(&values))]);
                }
                head
            }
            _ => return Err(unknown_form()),
        };
        let mut number = self.short(apply(&head, numbers(&values)), "Int")?;
        self.assert(&format!("(<= 0 {number})"), "a natural")?;
        if op == Op::Pow
            && let Op::Numeral(exponent) = self.script.kernel.op(parts[1]).clone()
        {
            let product = self.product(&values[0].number, &exponent)?;
            self.assert(&format!("(= {number} {product})"), "a power is a product")?;
            number = product;
        }
        Ok(Value { number, defined })
    }

    fn product(&mut self, base: &str, exponent: &BigUint) -> Result<String, Error> {
        Ok(match u32::try_from(exponent) {
            Ok(0) => "1".into(),
            Ok(1) => base.into(),
            Ok(exponent @ ..=GREATEST_EXPONENT) => {
                apply("*", (0..exponent).map(|_| base.to_owned()))
            }
            _ => format!("({} {base} {exponent})", self.script.builtin(&Op::Pow)),
        })
    }

    /// A sum or a forest, whose strict parts are defined when `strict` is true.
    fn binder(&mut self, index: Term, strict: String) -> Result<Value, Error> {
        let is_sum = *self.script.kernel.op(index) == Op::Sum;
        let name = self.name(if is_sum { "sum" } else { "forest" });
        let shown = start(self.script.notation, self.script.kernel, index);
        self.line(&format!("; {name} is {shown}"))?;
        let number = self.natural(name)?;
        if is_sum && self.is_total(self.script.kernel.parts(index)[1]) {
            return Ok(Value { number, defined: strict });
        }
        let ends = self.flag(format!("{number}.d"))?;
        if is_sum {
            let (witness, parts) = self.open(index)?;
            let summand =
                implies(&self.related("<", witness, parts[0])?, &self.defined(&parts[1..])?);
            let why = "a sum of defined terms is defined";
            self.assert(&implies(&and([strict.clone(), summand]), &ends), why)?;
        }
        Ok(Value { number, defined: and([strict, ends]) })
    }

    /// A new witness, and the parts of `binder` at it.
    pub(super) fn open(&mut self, binder: Term) -> Result<(Term, Vec<Term>), Error> {
        let witness = self.witness()?;
        Ok((witness, self.script.kernel.open(binder, witness)?))
    }

    /// Whether an index or a type is defined for all values of its variables, going by its form.
    pub(super) fn is_total(&mut self, term: Term) -> bool {
        if let Some(&known) = self.totals.get(&term) {
            return known;
        }
        let ends = match self.script.kernel.op(term) {
            Op::Call(symbol) => self.script.total.contains(symbol),
            op => *op != Op::Forest,
        };
        let parts = self.script.kernel.parts(term).to_vec();
        let total = ends && parts.into_iter().all(|part| self.is_total(part));
        self.totals.insert(term, total);
        total
    }
}
