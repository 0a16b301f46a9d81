//! Symbolic values and costs.

use std::rc::Rc;

use crate::core::{Code, Kind, Var};
use crate::workbench::{Expr, Test, abandon, internal};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(Expr),
    Closure(Rc<Closure>),
    /// One of two functions. No closure or environment holds a choice.
    Choice(Test, Rc<[Value; 2]>),
    /// The function that a computation would return, if it did not run for ever.
    Never,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Closure {
    pub code: Code,
    /// One for each free variable of the code.
    pub captures: Vec<Value>,
    /// Its values, counted as a tree.
    pub size: usize,
}

/// The values of variables. A later one hides an earlier one.
#[derive(Clone)]
pub(crate) struct Environment<T>(pub Vec<(Var, T)>);

impl<T: Clone> Environment<T> {
    pub fn get(&self, var: Var) -> T {
        let binding = self.0.iter().rfind(|(bound, _)| *bound == var);
        binding.expect("names are resolved before any term is evaluated").1.clone()
    }

    /// The values of the free variables of `code`.
    pub fn captures(&self, code: &Code) -> Vec<T> {
        code.free.iter().map(|&var| self.get(var)).collect()
    }

    /// That in which the part of a function is evaluated, when `own` is applied to `argument`.
    pub fn inside(code: &Code, captures: &[T], own: T, argument: T) -> Self {
        let mut bindings: Vec<_> = code.free.iter().copied().zip(captures.to_vec()).collect();
        match code.kind {
            Kind::Fix { own: name, input } => bindings.extend([(name, own), (input, argument)]),
            Kind::Lam(param) => bindings.push((param, argument)),
            // A tower is unfolded, and has no body that could see its argument.
            Kind::Tower { .. } => {}
            Kind::Var(_)
            | Kind::Nat(_)
            | Kind::Succ(_)
            | Kind::Pred(_)
            | Kind::Op(_)
            | Kind::Ifz
            | Kind::App { .. }
            | Kind::Call(_) => abandon(internal("a closure has the code of no function")),
        }
        Environment(bindings)
    }
}

impl Closure {
    pub fn new(code: &Code, captures: Vec<Value>) -> Rc<Closure> {
        let size = captures.iter().map(Value::size).fold(1, usize::saturating_add);
        Rc::new(Closure { code: code.clone(), captures, size })
    }

    pub fn inside(self: &Rc<Self>, argument: &Value) -> Environment<Value> {
        let own = Value::Closure(self.clone());
        Environment::inside(&self.code, &self.captures, own, argument.clone())
    }

    /// The function that this one is a fixpoint of, or returns at once, given `argument`.
    pub fn inner(self: &Rc<Self>, argument: &Value) -> Rc<Closure> {
        let body = self.code.body();
        Closure::new(body, self.inside(argument).captures(body))
    }

    /// Whether it is a fixpoint that unfolds straight to a function.
    pub fn unrolls(&self) -> bool {
        matches!(self.code.kind, Kind::Fix { .. }) && self.code.body().is_function()
    }
}

impl Value {
    pub fn size(&self) -> usize {
        match self {
            Value::Closure(closure) => closure.size,
            Value::Choice(_, arms) => arms[0].size().saturating_add(arms[1].size()),
            Value::Number(_) | Value::Never => 1,
        }
    }

    /// The index of a value whose simple type is `Nat`.
    pub fn number(&self) -> Expr {
        match *self {
            Value::Number(index) => index,
            Value::Closure(_) | Value::Choice(..) | Value::Never => {
                abandon(internal("a function was taken for a number"))
            }
        }
    }

    pub fn choose((left, right): Test, arms: [Value; 2]) -> Value {
        match arms {
            [Value::Number(yes), Value::Number(no)] => Value::Number(left.when(right, yes, no)),
            [Value::Never, only] | [only, Value::Never] => only,
            arms => Value::Choice((left, right), Rc::new(arms)),
        }
    }

    /// With `change` applied to each index, from the left. It is told the variable that holds one.
    pub fn map(
        &self,
        holder: Option<Var>,
        change: &mut impl FnMut(Option<Var>, Expr) -> Expr,
    ) -> Value {
        match self {
            Value::Number(index) => Value::Number(change(holder, *index)),
            Value::Closure(closure) => {
                let captures = closure.code.free.iter().zip(&closure.captures);
                let captures = captures.map(|(&var, value)| value.map(Some(var), change));
                Value::Closure(Closure::new(&closure.code, captures.collect()))
            }
            Value::Choice((left, right), arms) => {
                let test = (change(None, *left), change(None, *right));
                Value::Choice(test, Rc::new([0, 1].map(|arm| arms[arm].map(None, change))))
            }
            Value::Never => Value::Never,
        }
    }

    /// A value that is no choice, without its numbers; and those numbers.
    pub fn shape(&self) -> (Value, Vec<Expr>) {
        let mut numbers = Vec::new();
        let shape = self.map(None, &mut |_, number| {
            numbers.push(number);
            Expr::zero()
        });
        (shape, numbers)
    }

    /// The index that makes the same choices, and then is what `leaf` says.
    pub fn fold(&self, leaf: &mut impl FnMut(&Value) -> Expr) -> Expr {
        match self {
            Value::Choice((left, right), arms) => {
                left.when(*right, arms[0].fold(leaf), arms[1].fold(leaf))
            }
            Value::Number(_) | Value::Closure(_) | Value::Never => leaf(self),
        }
    }
}

/// A sum, in the order of evaluation.
#[derive(Clone, Default)]
pub(crate) struct Cost {
    pub steps: usize,
    pub terms: Vec<Expr>,
}

impl Cost {
    pub fn of(term: Expr) -> Cost {
        Cost { steps: 0, terms: vec![term] }
    }

    pub fn plus(mut self, other: &Cost) -> Cost {
        self.steps += other.steps;
        self.terms.extend(&other.terms);
        self
    }

    pub fn after(self, steps: usize) -> Cost {
        Cost { steps: self.steps + steps, ..self }
    }

    pub fn choose((left, right): Test, [yes, no]: [&Cost; 2]) -> Cost {
        if yes.terms.is_empty() && no.terms.is_empty() && yes.steps == no.steps {
            return yes.clone();
        }
        Cost::of(left.when(right, yes.index(), no.index()))
    }

    pub fn index(&self) -> Expr {
        let steps = (self.steps > 0).then(|| self.steps.into());
        Expr::total(steps.into_iter().chain(self.terms.iter().copied()))
    }
}

/// What an evaluation returns and costs.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub value: Value,
    pub cost: Cost,
}

impl Outcome {
    pub fn choose(test: Test, [yes, no]: [&Outcome; 2]) -> Outcome {
        let value = Value::choose(test, [yes.value.clone(), no.value.clone()]);
        Outcome { value, cost: Cost::choose(test, [&yes.cost, &no.cost]) }
    }

    pub fn at(&self, params: &[Expr], args: &[Expr]) -> Outcome {
        let terms = self.cost.terms.iter().map(|term| term.at(params, args)).collect();
        let value = self.value.map(None, &mut |_, index| index.at(params, args));
        Outcome { value, cost: Cost { steps: self.cost.steps, terms } }
    }
}
