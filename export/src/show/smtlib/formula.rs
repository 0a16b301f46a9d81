//! Formulas as text, and the meaning of the operations that SMT-LIB has itself.

use dlpcf_kernel::{Access, Kernel, Op, Role, Sort, Term};

use crate::Error;
use crate::notation::variable_name;

pub(super) const TRUE: &str = "true";

/// A longer formula gets a name, so that a shared term is written once.
pub(super) const LONGEST: usize = 80;

/// An index. Where `defined` is false, `number` means nothing.
#[derive(Clone)]
pub(super) struct Value {
    pub number: String,
    pub defined: String,
}

impl Value {
    /// Both are undefined, or they are equal.
    pub(super) fn alike(&self, other: &Value) -> String {
        let together = match (&*self.defined, &*other.defined) {
            (this, that) if this == that => TRUE.into(),
            (this, that) => format!("(= {this} {that})"),
        };
        and([together, implies(&self.defined, &format!("(= {} {})", self.number, other.number))])
    }
}

pub(super) fn and(formulas: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<_> = formulas.into_iter().filter(|formula| formula != TRUE).collect();
    parts.dedup();
    match &parts[..] {
        [] => TRUE.into(),
        [only] => only.clone(),
        _ => apply("and", parts),
    }
}

pub(super) fn implies(premise: &str, conclusion: &str) -> String {
    if premise == TRUE || conclusion == TRUE {
        return conclusion.into();
    }
    format!("(=> {premise} {conclusion})")
}

pub(super) fn choice(test: &str, yes: &str, no: &str) -> String {
    if test == TRUE || yes == no { yes.into() } else { format!("(ite {test} {yes} {no})") }
}

pub(super) fn apply(head: &str, args: impl IntoIterator<Item = String>) -> String {
    let args: String = args.into_iter().map(|arg| format!(" {arg}")).collect();
    if args.is_empty() { head.into() } else { format!("({head}{args})") }
}

pub(super) fn numbers(values: &[Value]) -> impl Iterator<Item = String> {
    values.iter().map(|value| value.number.clone())
}

pub(super) fn all_defined(values: &[Value]) -> String {
    and(values.iter().map(|value| value.defined.clone()))
}

/// `(relation left right)`, which is false if a side is undefined.
pub(super) fn compare(relation: &str, left: &Value, right: &Value) -> String {
    let related = format!("({relation} {} {})", left.number, right.number);
    and([left.defined.clone(), right.defined.clone(), related])
}

/// A name of the certificate as a symbol. The prefix keeps it from being one of SMT-LIB's own.
pub(super) fn symbol(prefix: &str, name: &str) -> String {
    format!("{prefix}.{}", name.replace('\'', "!"))
}

/// The function for an operation on data. No name has a `/`, so no two get the same.
pub(super) fn access(Access(coding, role): &Access) -> String {
    let constructors = coding.constructors();
    let owner = match coding.name() {
        "tuple" => &constructors[0].1.to_string(),
        name => name,
    };
    match *role {
        Role::Make(at) => symbol("make", &format!("{owner}/{}", constructors[at].0)),
        Role::Field(at, k) => symbol("field", &format!("{owner}/{}/{}", constructors[at].0, k + 1)),
        Role::Tag => symbol("tag", owner),
    }
}

pub(super) fn variable(kernel: &Kernel, variable: Term) -> String {
    symbol("v", variable_name(kernel, variable))
}

/// An index variable that is not one of `taken`. `count` keeps those of one caller apart.
pub(super) fn fresh(kernel: &mut Kernel, count: &mut usize, taken: &[Term]) -> Result<Term, Error> {
    loop {
        *count += 1;
        let variable = kernel.variable(Sort::Index, &format!("w.{count}"))?;
        if !taken.contains(&variable) {
            return Ok(variable);
        }
    }
}

/// The value of an `if` with these parts, where `test` compares the first two.
pub(super) fn selected(test: &str, parts: &[Value]) -> Value {
    let (yes, no) = (&parts[2], &parts[3]);
    let defined = and([all_defined(&parts[..2]), choice(test, &yes.defined, &no.defined)]);
    Value { number: choice(test, &yes.number, &no.number), defined }
}

/// The value of a form that needs no recursion, given those of its parts.
pub(super) fn arithmetic(op: &Op, parts: &[Value]) -> Option<Value> {
    let head = match (op, parts) {
        (Op::Numeral(value), _) => &value.to_string(),
        (Op::Add, _) => "+",
        (Op::Mul, _) => "*",
        (Op::Sub, _) => "monus",
        (Op::Div, _) => "quotient",
        (Op::Mod, _) => "remainder",
        (Op::Min, _) => "least",
        (Op::Max, _) => "greatest",
        (Op::If, _) => return Some(selected(&apply("<=", numbers(&parts[..2])), parts)),
        _ => return None,
    };
    Some(Value { number: apply(head, numbers(parts)), defined: all_defined(parts) })
}
