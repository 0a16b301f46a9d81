//! Symbols, sums and forests as recursive functions, so that a solver can redo a `compute`.
//!
//! Each function gives -1 where the index has no value. So its equation is true even if its
//! recursion never ends, and no definition can make the script inconsistent.

use std::collections::HashMap;

use dlpcf_kernel::{Op, Symbol, Term};

use super::Script;
use super::formula::{
    LONGEST, Value, all_defined, and, apply, arithmetic, choice, fresh, numbers, symbol, variable,
};
use crate::Error;
use crate::show::unknown_form;

const POWER: &str = "(define-fun-rec r.power ((x Int) (y Int)) Int \
    (ite (<= y 0) 1 (* x (r.power x (- y 1)))))\n";
const LOGARITHM: &str = "(define-fun-rec r.logarithm ((x Int)) Int \
    (ite (<= x 1) 0 (+ 1 (r.logarithm (div x 2)))))\n";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Function {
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
        let mut body = Body::default();
        let value = self.evaluated(index, &mut body)?;
        let (mut headers, mut bodies) = (String::new(), String::new());
        while let Some(function) = self.functions.due.pop() {
            let (params, body) = self.definition(function)?;
            let params: Vec<_> = params.iter().map(|param| format!("({param} Int)")).collect();
            headers +=
                &format!("\n  ({} ({}) Int)", self.functions.names[&function], params.join(" "));
            bodies += &format!("\n  {body}");
        }
        if !headers.is_empty() {
            self.globals += &format!("(define-funs-rec ({headers}) ({bodies}))\n");
        }
        Ok(body.around(&value.lifted()))
    }

    fn evaluated(&mut self, index: Term, body: &mut Body) -> Result<Value, Error> {
        if let Some(known) = body.values.get(&index) {
            return Ok(known.clone());
        }
        let (op, parts) = (self.kernel.op(index).clone(), self.kernel.parts(index).to_vec());
        let parts = parts[..op.binds_from().unwrap_or(parts.len())].iter();
        let values =
            parts.map(|&part| self.evaluated(part, body)).collect::<Result<Vec<_>, _>>()?;
        let strict = all_defined(&values);
        let Value { number, defined } = match (arithmetic(&op, &values), &op) {
            (Some(value), _) => value,
            (_, Op::Var(..)) => Value { number: variable(self.kernel, index), defined: strict },
            (_, Op::Pow | Op::Log2) => {
                Value { number: apply(self.builtin(&op), numbers(&values)), defined: strict }
            }
            _ => {
                let (function, free) = match op {
                    Op::Call(symbol) if values.is_empty() => {
                        (Function::Symbol(symbol), vec!["0".into()])
                    }
                    Op::Call(symbol) => (Function::Symbol(symbol), Vec::new()),
                    _ => (Function::Binder(index), [vec!["0".into()], self.free(index)].concat()),
                };
                let number =
                    body.short(apply(&self.function(function), numbers(&values).chain(free)));
                Value { defined: and([strict, format!("(<= 0 {number})")]), number }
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
        let mut body = Body::default();
        let (params, formula) = match function {
            Function::Symbol(called) => {
                let equation = self.kernel.equation(called).cloned().ok_or_else(unknown_form)?;
                let mut params =
                    Vec::from_iter(equation.params.iter().map(|&it| variable(self.kernel, it)));
                if params.is_empty() {
                    // Z3 does not evaluate a recursive constant.
                    params.push("unused".into());
                }
                (params, self.evaluated(equation.body, &mut body)?.lifted())
            }
            Function::Binder(binder) => self.looping(binder, &mut body)?,
            _ => return Err(unknown_form()),
        };
        // An argument can be -1 only in a call whose value is not used.
        let natural = and(params.iter().map(|param| format!("(<= 0 {param})")));
        Ok((params, choice(&natural, &body.around(&formula), "(- 1)")))
    }

    /// The loop of a sum or a forest (spec, section 2), with `left` for the summands or trees to go
    /// and `total` for its value so far.
    fn looping(&mut self, binder: Term, body: &mut Body) -> Result<(Vec<String>, String), Error> {
        let (taken, free) = (self.kernel.free(binder).to_vec(), self.free(binder));
        let bound = fresh(self.kernel, &mut 0, &taken)?;
        let (at, parts) = (variable(self.kernel, bound), self.kernel.open(binder, bound)?);
        let (is_sum, name) = (parts.len() == 2, self.function(Function::Binder(binder)));
        if is_sum {
            body.bindings.push(format!("(let (({at} (- left 1))) "));
        }
        let Value { number, defined } = self.evaluated(parts[parts.len() - 1], body)?;
        let (mut params, next) = match is_sum {
            true => (Vec::new(), format!("{at} (+ total {number})")),
            false => (vec![at.clone()], format!("(+ {at} 1) (+ (- left 1) {number}) (+ total 1)")),
        };
        params.extend(["left".into(), "total".into()].into_iter().chain(free.clone()));
        let more = choice(&defined, &apply(&name, [next].into_iter().chain(free)), "(- 1)");
        Ok((params, choice("(<= left 0)", "total", &more)))
    }
}
