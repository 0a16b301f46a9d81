//! Symbols, sums and forests as recursive functions, so that a solver can redo a `compute`.
//!
//! Each function gives -1 where the index has no value. So its equation is true even if its
//! recursion never ends, and no definition can make the script inconsistent.
//!
//! With data, the functions take and give the `Value`s of `cells.smt2` in the place of integers.

use std::collections::HashMap;

use dlpcf_kernel::{Op, Symbol, Term};

use super::Script;
use super::formula::{
    LONGEST, Value, all_defined, and, apply, arithmetic, choice, fresh, numbers, selected, symbol,
    variable,
};
use crate::Error;
use crate::show::unknown_form;

const POWER: &str = "(define-fun-rec r.power ((x Int) (y Int)) Int \
    (ite (<= y 0) 1 (* x (r.power x (- y 1)))))\n";
const LOGARITHM: &str = "(define-fun-rec r.logarithm ((x Int)) Int \
    (ite (<= x 1) 0 (+ 1 (r.logarithm (div x 2)))))\n";

const CELLS: &str = include_str!("cells.smt2");

/// How the value of an index is held.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Held {
    Integer,
    /// As digits or as a cell.
    Shared,
}

impl Held {
    fn sort(self) -> &'static str {
        if self == Held::Integer { "Int" } else { "Value" }
    }

    fn of_integer(self, integer: &str) -> String {
        if self == Held::Integer { integer.into() } else { format!("(digits {integer})") }
    }

    fn to_integer(self, held: &str) -> String {
        if self == Held::Integer { held.into() } else { format!("(r.number {held})") }
    }

    /// That it is not -1.
    fn is_natural(self, held: &str) -> String {
        if self == Held::Integer { format!("(<= 0 {held})") } else { format!("(r.has {held})") }
    }

    /// `held` where `defined` is true, and otherwise -1.
    fn lift(self, defined: &str, held: &str) -> String {
        choice(defined, held, &self.of_integer("(- 1)"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Function {
    /// All of `cells.smt2`.
    Cells,
    Power,
    Logarithm,
    Symbol(Symbol),
    /// A sum or a forest, as a function of its strict parts and its free variables.
    Binder(Term),
}

#[derive(Default)]
pub(super) struct Functions {
    names: HashMap<Function, String>,
    /// Those that are called and not yet defined.
    due: Vec<Function>,
}

/// The `let`s at the start of one formula.
#[derive(Default)]
struct Body {
    bindings: Vec<String>,
    values: HashMap<Term, Value>,
}

impl Body {
    fn short(&mut self, formula: String) -> String {
        if formula.len() <= LONGEST {
            return formula;
        }
        let name = format!("l.{}", self.bindings.len());
        self.bindings.push(format!("(let (({name} {formula})) "));
        name
    }

    fn around(&self, formula: &str) -> String {
        format!("{}{formula}{}", self.bindings.concat(), ")".repeat(self.bindings.len()))
    }
}

impl Script<'_> {
    fn held(&self) -> Held {
        if self.notation.has_data() { Held::Shared } else { Held::Integer }
    }

    /// The name of the function for `^` or `log2`.
    pub(super) fn builtin(&mut self, op: &Op) -> &'static str {
        let (function, name, definition) = match op {
            Op::Pow => (Function::Power, "r.power", POWER),
            _ => (Function::Logarithm, "r.logarithm", LOGARITHM),
        };
        if self.functions.names.insert(function, name.into()).is_none() {
            self.globals += definition;
        }
        name
    }

    /// The value of a closed index, or -1.
    pub(super) fn computed(&mut self, index: Term) -> Result<String, Error> {
        let (held, mut body) = (self.held(), Body::default());
        if held == Held::Shared && self.functions.names.insert(Function::Cells, "".into()).is_none()
        {
            self.globals += CELLS;
        }
        let value = self.evaluated(index, &mut body)?;
        let (mut headers, mut bodies, sort) = (String::new(), String::new(), held.sort());
        while let Some(function) = self.functions.due.pop() {
            let (params, body) = self.definition(function)?;
            let params: Vec<_> = params.iter().map(|param| format!("({param} {sort})")).collect();
            let name = &self.functions.names[&function];
            headers += &format!("\n  ({name} ({}) {sort})", params.join(" "));
            bodies += &format!("\n  {body}");
        }
        if !headers.is_empty() {
            self.globals += &format!("(define-funs-rec ({headers}) ({bodies}))\n");
        }
        Ok(body.around(&held.to_integer(&held.lift(&value.defined, &value.number))))
    }

    fn evaluated(&mut self, index: Term, body: &mut Body) -> Result<Value, Error> {
        if let Some(known) = body.values.get(&index) {
            return Ok(known.clone());
        }
        let (op, parts) = (self.kernel.op(index).clone(), self.kernel.parts(index).to_vec());
        let parts = parts[..op.binds_from().unwrap_or(parts.len())].iter();
        let values =
            parts.map(|&part| self.evaluated(part, body)).collect::<Result<Vec<_>, _>>()?;
        let (held, strict) = (self.held(), all_defined(&values));
        let as_integer = |it: &Value| Value { number: held.to_integer(&it.number), ..it.clone() };
        let integers = Vec::from_iter(values.iter().map(as_integer));
        let part = |side| format!("({side} (r.cell {}))", values[0].number);
        let Value { number, defined } = match (arithmetic(&op, &integers), &op) {
            (_, Op::If) if held == Held::Shared => {
                let test = body.short(apply("r.at-most", numbers(&values[..2])));
                selected(&test, &values)
            }
            (Some(value), _) => Value { number: held.of_integer(&value.number), ..value },
            (_, Op::Pair) => Value { number: apply("cell", numbers(&values)), defined: strict },
            (_, Op::Fst) => Value { number: part("r.left"), defined: strict },
            (_, Op::Snd) => Value { number: part("r.right"), defined: strict },
            (_, Op::Data(_)) => {
                let unfolding = self.kernel.unfolding(index)?;
                self.evaluated(unfolding, body)?
            }
            (_, Op::Var(..)) => Value { number: variable(self.kernel, index), defined: strict },
            (_, Op::Pow | Op::Log2) => {
                let integer = apply(self.builtin(&op), numbers(&integers));
                Value { number: held.of_integer(&integer), defined: strict }
            }
            _ => {
                let (function, free) = match op {
                    Op::Call(symbol) if values.is_empty() => {
                        (Function::Symbol(symbol), vec![held.of_integer("0")])
                    }
                    Op::Call(symbol) => (Function::Symbol(symbol), Vec::new()),
                    _ => (
                        Function::Binder(index),
                        [vec![held.of_integer("0")], self.free(index)].concat(),
                    ),
                };
                let number =
                    body.short(apply(&self.function(function), numbers(&values).chain(free)));
                Value { defined: and([strict, held.is_natural(&number)]), number }
            }
        };
        let value = Value { number: body.short(number), defined: body.short(defined) };
        body.values.insert(index, value.clone());
        Ok(value)
    }

    fn free(&self, term: Term) -> Vec<String> {
        self.kernel.free(term).iter().map(|&it| variable(self.kernel, it)).collect()
    }

    fn function(&mut self, function: Function) -> String {
        let Functions { names, due } = &mut self.functions;
        let number = names.len();
        let name = names.entry(function).or_insert_with(|| {
            due.push(function);
            match function {
                Function::Symbol(called) => symbol("r.f", self.kernel.name(called)),
                _ => format!("r.{number}"),
            }
        });
        name.clone()
    }

    /// The parameters and the body of a function.
    fn definition(&mut self, function: Function) -> Result<(Vec<String>, String), Error> {
        let (held, mut body) = (self.held(), Body::default());
        let (params, formula) = match function {
            Function::Symbol(called) => {
                let equation = self.kernel.equation(called).cloned().ok_or_else(unknown_form)?;
                let mut params =
                    Vec::from_iter(equation.params.iter().map(|&it| variable(self.kernel, it)));
                if params.is_empty() {
                    // Z3 does not evaluate a recursive constant.
                    params.push("unused".into());
                }
                let value = self.evaluated(equation.body, &mut body)?;
                (params, held.lift(&value.defined, &value.number))
            }
            Function::Binder(binder) => self.looping(binder, &mut body)?,
            _ => return Err(unknown_form()),
        };
        // An argument can be -1 only in a call whose value is not used.
        let natural = and(params.iter().map(|param| held.is_natural(param)));
        Ok((params, held.lift(&natural, &body.around(&formula))))
    }

    /// The loop of a sum or a forest (spec, section 2), with `left` for the summands or trees to go
    /// and `total` for its value so far.
    fn looping(&mut self, binder: Term, body: &mut Body) -> Result<(Vec<String>, String), Error> {
        let (taken, free) = (self.kernel.free(binder).to_vec(), self.free(binder));
        let bound = fresh(self.kernel, &mut 0, &taken)?;
        let (at, parts) = (variable(self.kernel, bound), self.kernel.open(binder, bound)?);
        let (is_sum, name) = (parts.len() == 2, self.function(Function::Binder(binder)));
        let held = self.held();
        let [left, total, node] = ["left", "total", &at].map(|it| held.to_integer(it));
        if is_sum {
            let last = held.of_integer(&format!("(- {left} 1)"));
            body.bindings.push(format!("(let (({at} {last})) "));
        }
        let Value { number, defined } = self.evaluated(parts[parts.len() - 1], body)?;
        let plus = |this: &str, that: &str| held.of_integer(&format!("(+ {this} {that})"));
        let number = held.to_integer(&number);
        let (mut params, next) = match is_sum {
            true => (Vec::new(), vec![at.clone(), plus(&total, &number)]),
            false => {
                let trees = plus(&format!("(- {left} 1)"), &number);
                (vec![at.clone()], vec![plus(&node, "1"), trees, plus(&total, "1")])
            }
        };
        params.extend(["left".into(), "total".into()].into_iter().chain(free.clone()));
        let more = held.lift(&defined, &apply(&name, next.into_iter().chain(free)));
        Ok((params, choice(&format!("(<= {left} 0)"), "total", &more)))
    }
}
