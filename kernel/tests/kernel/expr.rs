//! Terms as plain trees with named binders, and a kernel that knows a few symbols.

use dlpcf_kernel::{
    Closing, Equation, Inference, Kernel, Lemma, LemmaId, Limits, Op, Proof, Result, Sort, Term,
};

pub type Name = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    Var(Name),
    Num(u64),
    Op(Op),
    Bind(Op, Name),
    Call(Name),
    /// The second part, with the first for this variable. The kernel builds it by substitution.
    Put(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub head: Head,
    pub parts: Vec<Expr>,
}

impl From<Name> for Expr {
    fn from(name: Name) -> Expr {
        Expr { head: Head::Var(name), parts: Vec::new() }
    }
}

impl From<u64> for Expr {
    fn from(value: u64) -> Expr {
        Expr { head: Head::Num(value), parts: Vec::new() }
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Expr {
        expr.clone()
    }
}

/// `e!(Add, "x", 1)`, `e!(Sum "a"; "x", "a")`, `e!("k"; 0)` or `e!(put "a"; value, body)`.
macro_rules! e {
    (put $name:expr; $($part:expr),*) => { e!(@ Put($name); $($part),*) };
    ($symbol:literal; $($part:expr),*) => { e!(@ Call($symbol); $($part),*) };
    ($op:ident, $($part:expr),*) => { e!(@ Op(dlpcf_kernel::Op::$op); $($part),*) };
    ($op:ident $name:expr; $($part:expr),*) => {
        e!(@ Bind(dlpcf_kernel::Op::$op, $name); $($part),*)
    };
    (@ $head:ident $fields:tt; $($part:expr),*) => {
        $crate::expr::Expr {
            head: $crate::expr::Head::$head $fields,
            parts: vec![$($crate::expr::Expr::from($part)),*],
        }
    };
}
pub(crate) use e;

pub fn less(left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
    match left.into() {
        Expr { head: Head::Num(value), .. } => e!(Le, value + 1, right.into()),
        left => e!(Le, e!(Add, left, 1), right.into()),
    }
}

pub fn defined(index: &Expr) -> Expr {
    e!(Le, index, index)
}

pub fn by(inference: Inference) -> Proof {
    Proof { inferences: vec![inference], ..Proof::default() }
}

pub fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

/// The symbols of [`Bench::new`], each with the body of its equation over `n`.
pub fn equations() -> [(Name, Expr); 4] {
    let two_less = e!(Add, e!("half"; e!(Sub, "n", 2)), 1);
    [
        ("bottom", e!(Add, e!("bottom"; "n"), 1)),
        ("k", 0.into()),
        ("half", e!(If, "n", 0, 0, e!(If, "n", 1, e!("half"; "n"), two_less))),
        ("twice", e!(Add, "n", "n")),
    ]
}

pub struct Bench(pub Kernel);

impl Bench {
    /// `bottom` is nowhere defined and `half` only on even numbers. `k` is 0 everywhere, but only
    /// `twice` is known to be total.
    pub fn new() -> Bench {
        let mut bench = Bench(Kernel::new(Limits::default()));
        for (name, body) in equations() {
            bench.define(name, &body);
        }
        let twice = e!("twice"; "x");
        let unfold = by(Inference::Unfold(bench.term(&twice), Vec::new()));
        bench.prove(&[], &[defined(&twice)], &unfold).unwrap();
        bench
    }

    pub fn with(limits: Limits) -> Bench {
        Bench(Kernel::new(limits))
    }

    pub fn define(&mut self, name: &str, body: &Expr) {
        let symbol = self.0.declare(name, 1).unwrap();
        let equation = Equation { params: vec![self.term("n")], body: self.term(body) };
        self.0.define(symbol, equation).unwrap();
    }

    pub fn term(&mut self, expr: impl Into<Expr>) -> Term {
        self.try_term(&expr.into()).unwrap()
    }

    pub fn terms(&mut self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    pub fn try_term(&mut self, expr: &Expr) -> Result<Term> {
        let parts = expr.parts.iter().map(|part| self.try_term(part));
        let (parts, kernel) = (parts.collect::<Result<Vec<_>>>()?, &mut self.0);
        match &expr.head {
            Head::Var(name) => kernel.variable(Sort::Index, name),
            Head::Num(value) => kernel.numeral(*value),
            Head::Op(op) => kernel.make(op.clone(), &parts),
            Head::Call(name) => kernel.make(Op::Call(kernel.symbol(name).unwrap()), &parts),
            Head::Bind(op, name) => {
                let variable = kernel.variable(Sort::Index, name)?;
                kernel.bind(op.clone(), variable, &parts)
            }
            Head::Put(name) => {
                let variable = kernel.variable(Sort::Index, name)?;
                kernel.substitute(parts[1], &[(variable, parts[0])])
            }
        }
    }

    /// A lemma about `x` and `y`.
    pub fn lemma(&mut self, hypotheses: &[Expr], conclusions: &[Expr]) -> Lemma {
        Lemma {
            name: "lemma".into(),
            variables: vec![self.term("x"), self.term("y")],
            hypotheses: self.terms(hypotheses),
            conclusions: self.terms(conclusions),
            measure: Vec::new(),
        }
    }

    pub fn prove(&mut self, given: &[Expr], goals: &[Expr], proof: &Proof) -> Result<LemmaId> {
        let lemma = self.lemma(given, goals);
        self.0.prove(lemma, proof)
    }
}

pub fn arith() -> Proof {
    Closing::Arith(1u8.into(), Vec::new()).into()
}
