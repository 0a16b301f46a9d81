//! Kernel terms, built with operators and taken apart by pattern.

use std::fmt;

use dlpcf_kernel::{Access, DataType, Kernel, Op, Role, Sort, Term};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{BENCH, Symbol, accepted, with_kernel};

/// An index, a fact, a type or a program. No constructor simplifies, unless it says so.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Expr(pub Term);

/// The top of an [`Expr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum View {
    Var,
    Numeral,
    Add(Expr, Expr),
    Sub(Expr, Expr),
    Mul(Expr, Expr),
    Div(Expr, Expr),
    Mod(Expr, Expr),
    Pow(Expr, Expr),
    Min(Expr, Expr),
    Max(Expr, Expr),
    Log2(Expr),
    /// `if left <= right then yes else no`
    If(Expr, Expr, Expr, Expr),
    /// With its bound.
    Sum(Expr),
    Forest,
    Call(Symbol),
    Pair(Expr, Expr),
    Fst(Expr),
    Snd(Expr),
    /// A constructor, a field or a tag.
    Data(Role),
    Nat(Expr, Expr),
    /// With its count.
    Modal(Expr),
    Le(Expr, Expr),
    Eq(Expr, Expr),
    Subtype(Expr, Expr),
    /// A program or a bound variable.
    Other,
}

fn build(make: impl FnOnce(&mut Kernel) -> dlpcf_kernel::Result<Term>) -> Expr {
    Expr(accepted(with_kernel(make)))
}

fn read<T>(look: impl FnOnce(&Kernel) -> T) -> T {
    BENCH.with_borrow(|bench| look(&bench.kernel))
}

impl Expr {
    pub fn terms(exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| expr.0).collect()
    }

    pub fn all(terms: &[Term]) -> Vec<Expr> {
        terms.iter().copied().map(Expr).collect()
    }

    /// An index variable.
    pub fn var(name: &str) -> Expr {
        build(|kernel| kernel.variable(Sort::Index, name))
    }

    pub fn vars<const N: usize>(names: [&str; N]) -> [Expr; N] {
        names.map(Expr::var)
    }

    /// An index variable named after `hint`, for which `taken` is false.
    pub fn fresh(hint: &str, taken: impl Fn(Expr) -> bool) -> Expr {
        let valid = with_kernel(|kernel| kernel.variable(Sort::Index, hint).is_ok());
        let hint = if valid { hint } else { "x" };
        let (mut candidate, mut number) = (Expr::var(hint), 1);
        while taken(candidate) {
            number += 1;
            candidate = Expr::var(&format!("{hint}{number}"));
        }
        candidate
    }

    pub fn program_var(name: &str) -> Expr {
        build(|kernel| kernel.variable(Sort::Program, name))
    }

    pub fn make(op: Op, parts: &[Expr]) -> Expr {
        build(|kernel| kernel.make(op, &Expr::terms(parts)))
    }

    pub fn bind(op: Op, variable: Expr, parts: &[Expr]) -> Expr {
        build(|kernel| kernel.bind(op, variable.0, &Expr::terms(parts)))
    }

    /// What a program with the head `operator` returns, when its operands return these.
    pub fn meaning(operator: &Op, operands: &[Expr]) -> Expr {
        build(|kernel| kernel.meaning(operator, &Expr::terms(operands)))
    }

    pub fn zero() -> Expr {
        Expr::from(0)
    }

    /// `if left <= right then yes else no`
    pub fn when(self, right: impl Into<Expr>, yes: impl Into<Expr>, no: impl Into<Expr>) -> Expr {
        Expr::make(Op::If, &[self, right.into(), yes.into(), no.into()])
    }

    /// `sum(self < count, body)`
    pub fn sum(self, count: impl Into<Expr>, body: Expr) -> Expr {
        Expr::bind(Op::Sum, self, &[count.into(), body])
    }

    /// `forest(self, start, trees, children)`
    pub fn forest(self, start: impl Into<Expr>, trees: impl Into<Expr>, children: Expr) -> Expr {
        Expr::bind(Op::Forest, self, &[start.into(), trees.into(), children])
    }

    /// `[self < count]·(domain ⊸ codomain)`
    pub fn modal(self, count: impl Into<Expr>, domain: Expr, codomain: Expr) -> Expr {
        Expr::bind(Op::Modal, self, &[count.into(), domain, codomain])
    }

    /// `Nat[self]`
    pub fn nat(self) -> Expr {
        Expr::make(Op::Nat, &[self, self])
    }

    pub fn power(self, exponent: impl Into<Expr>) -> Expr {
        Expr::make(Op::Pow, &[self, exponent.into()])
    }

    /// 0 exactly where the two are equal.
    pub fn distance(self, other: Expr) -> Expr {
        (self - other) + (other - self)
    }

    pub fn pair(self, second: Expr) -> Expr {
        Expr::make(Op::Pair, &[self, second])
    }

    pub fn fst(self) -> Expr {
        Expr::make(Op::Fst, &[self])
    }

    pub fn snd(self) -> Expr {
        Expr::make(Op::Snd, &[self])
    }

    /// Whether its top makes data, or takes data apart.
    pub fn is_on_data(self) -> bool {
        matches!(self.view(), View::Pair(..) | View::Fst(_) | View::Snd(_) | View::Data(_))
    }

    /// The value of the constants `false` and `true`.
    pub fn truth(self) -> Option<bool> {
        match self.op() {
            Op::Data(Access(ty, Role::Make(it))) if ty == DataType::boolean() => Some(it == 1),
            _ => None,
        }
    }

    /// Whether its top is a pair or a constructor.
    pub fn is_built(self) -> bool {
        matches!(self.view(), View::Pair(..) | View::Data(Role::Make(_)))
    }

    /// If this takes a part out of a value that it builds on the spot, that part.
    pub fn projected(self) -> Option<Expr> {
        read(|kernel| {
            let &[whole] = kernel.parts(self.0) else { return None };
            let position = match (kernel.op(self.0), kernel.op(whole)) {
                (Op::Fst, Op::Pair) => 0,
                (Op::Snd, Op::Pair) => 1,
                (Op::Data(Access(ty, Role::Field(constructor, field))), Op::Data(made))
                    if made.0 == *ty && made.1 == Role::Make(*constructor) =>
                {
                    *field
                }
                _ => return None,
            };
            Some(Expr(kernel.parts(whole)[position]))
        })
    }

    pub fn log2(self) -> Expr {
        Expr::make(Op::Log2, &[self])
    }

    pub fn at_most(self, right: impl Into<Expr>) -> Expr {
        Expr::make(Op::Le, &[self, right.into()])
    }

    pub fn at_least(self, left: impl Into<Expr>) -> Expr {
        left.into().at_most(self)
    }

    pub fn below(self, right: impl Into<Expr>) -> Expr {
        let right = right.into();
        build(|kernel| kernel.less(self.0, right.0))
    }

    pub fn equals(self, right: impl Into<Expr>) -> Expr {
        Expr::make(Op::Eq, &[self, right.into()])
    }

    pub fn subtype(self, upper: Expr) -> Expr {
        Expr::make(Op::Subtype, &[self, upper])
    }

    pub fn defined(self) -> Expr {
        build(|kernel| kernel.defined(self.0))
    }

    /// The sum of `terms`, from the left; 0 if there are none.
    pub fn total(terms: impl IntoIterator<Item = Expr>) -> Expr {
        terms.into_iter().reduce(|sum, term| sum + term).unwrap_or_else(Expr::zero)
    }

    pub fn view(self) -> View {
        read(|kernel| {
            let part = |position: usize| Expr(kernel.parts(self.0)[position]);
            match kernel.op(self.0) {
                Op::Var(Sort::Index, _) => View::Var,
                Op::Numeral(_) => View::Numeral,
                Op::Add => View::Add(part(0), part(1)),
                Op::Sub => View::Sub(part(0), part(1)),
                Op::Mul => View::Mul(part(0), part(1)),
                Op::Div => View::Div(part(0), part(1)),
                Op::Mod => View::Mod(part(0), part(1)),
                Op::Pow => View::Pow(part(0), part(1)),
                Op::Min => View::Min(part(0), part(1)),
                Op::Max => View::Max(part(0), part(1)),
                Op::Log2 => View::Log2(part(0)),
                Op::If => View::If(part(0), part(1), part(2), part(3)),
                Op::Sum => View::Sum(part(0)),
                Op::Forest => View::Forest,
                Op::Call(symbol) => View::Call(Symbol(*symbol)),
                Op::Pair => View::Pair(part(0), part(1)),
                Op::Fst => View::Fst(part(0)),
                Op::Snd => View::Snd(part(0)),
                Op::Data(Access(_, role)) => View::Data(*role),
                Op::Nat => View::Nat(part(0), part(1)),
                Op::Modal => View::Modal(part(0)),
                Op::Le => View::Le(part(0), part(1)),
                Op::Eq => View::Eq(part(0), part(1)),
                Op::Subtype => View::Subtype(part(0), part(1)),
                _ => View::Other,
            }
        })
    }

    pub fn op(self) -> Op {
        read(|kernel| kernel.op(self.0).clone())
    }

    /// Those under a binder are for reading only: see [`Expr::open`].
    pub fn parts(self) -> Vec<Expr> {
        read(|kernel| Expr::all(kernel.parts(self.0)))
    }

    /// The two sides of a fact.
    pub fn sides(self) -> [Expr; 2] {
        read(|kernel| [0, 1].map(|side| Expr(kernel.parts(self.0)[side])))
    }

    pub fn strict_parts(self) -> Vec<Expr> {
        read(|kernel| Expr::all(kernel.strict_parts(self.0)))
    }

    /// The value of a numeral.
    pub fn numeral(self) -> Option<BigUint> {
        if let Op::Numeral(value) = self.op() { Some(value) } else { None }
    }

    /// The value of a numeral that fits 32 bits.
    pub fn small(self) -> Option<u32> {
        self.numeral().and_then(|value| value.try_into().ok())
    }

    /// The value of an index with `args` for `params`, if the kernel finds it within `work`.
    pub fn value(
        self,
        params: &[Expr],
        args: &[BigUint],
        work: u64,
    ) -> dlpcf_kernel::Result<BigUint> {
        let values: Vec<_> = params.iter().map(|param| param.0).zip(args.iter().cloned()).collect();
        with_kernel(|kernel| {
            kernel.refuel(work.min(super::FUEL));
            kernel.evaluate(self.0, &values)
        })
    }

    /// The name of a variable, or the empty string.
    pub fn name(self) -> String {
        if let Op::Var(_, name) = self.op() { name.to_string() } else { String::new() }
    }

    pub fn free(self) -> Vec<Expr> {
        read(|kernel| Expr::all(kernel.free(self.0)))
    }

    pub fn mentions(self, variable: Expr) -> bool {
        read(|kernel| kernel.free(self.0).contains(&variable.0))
    }

    /// The parts of a binder, with `value` for its variable.
    pub fn open(self, value: Expr) -> Vec<Expr> {
        Expr::all(&accepted(with_kernel(|kernel| kernel.open(self.0, value.0))))
    }

    /// `self` with `values` for `variables`, all at once.
    pub fn at(self, variables: &[Expr], values: &[Expr]) -> Expr {
        let pairs = variables.iter().zip(values).filter(|(variable, value)| variable != value);
        let pairs: Vec<_> = pairs.map(|(variable, value)| (variable.0, value.0)).collect();
        if pairs.is_empty() { self } else { build(|kernel| kernel.substitute(self.0, &pairs)) }
    }

    /// `self` with `change` applied to each part. A binder is opened with a new variable first.
    pub fn map_parts(self, mut change: impl FnMut(Expr) -> Expr) -> Expr {
        let (op, parts) = (self.op(), self.parts());
        if op.binds_from().is_some() {
            let variable = Expr::fresh("bound.", |candidate| self.mentions(candidate));
            let parts: Vec<_> = self.open(variable).into_iter().map(change).collect();
            return Expr::bind(op, variable, &parts);
        }
        let changed: Vec<_> = parts.iter().map(|&part| change(part)).collect();
        if changed == parts { self } else { Expr::make(op, &changed) }
    }

    /// What the kernel's `unfold` makes of an index.
    pub fn unfolding(self) -> Expr {
        build(|kernel| kernel.unfolding(self.0))
    }

    /// Each distinct subterm, after its parts. Those under a binder are for reading only.
    pub fn subterms(self) -> Vec<Expr> {
        self.gather(true)
    }

    /// Those that lie under no binder.
    pub fn outer_subterms(self) -> Vec<Expr> {
        self.gather(false)
    }

    fn gather(self, bound: bool) -> Vec<Expr> {
        let (mut seen, mut found, mut pending) =
            (FxHashSet::default(), Vec::new(), vec![(self.0, false)]);
        read(|kernel| {
            while let Some((term, entered)) = pending.pop() {
                if entered {
                    found.push(Expr(term));
                } else if seen.insert(term) {
                    let count =
                        kernel.op(term).binds_from().filter(|_| !bound).unwrap_or(usize::MAX);
                    pending.push((term, true));
                    pending.extend(
                        kernel.parts(term).iter().take(count).rev().map(|&part| (part, false)),
                    );
                }
            }
        });
        found
    }

    /// The nodes of the term as a tree, up to `most`.
    pub fn size(self, most: usize) -> usize {
        let (mut count, mut pending) = (0, vec![self]);
        while let Some(term) = pending.pop().filter(|_| count < most) {
            count += 1;
            pending.extend(term.parts());
        }
        count
    }

    /// Whether it has no free variable, no call and no data.
    pub fn is_constant(self) -> bool {
        let is_plain = |term: &Expr| term.callee().is_none() && !term.is_on_data();
        self.free().is_empty() && self.subterms().iter().all(is_plain)
    }

    /// The symbols that the term calls itself.
    pub fn symbols(self) -> Vec<Symbol> {
        let calls = self.subterms().into_iter().filter_map(Expr::callee);
        calls.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    pub fn callee(self) -> Option<Symbol> {
        if let View::Call(symbol) = self.view() { Some(symbol) } else { None }
    }

    /// Whether the kernel takes the term to be defined with no fact known.
    pub fn is_total(self) -> bool {
        BENCH.with_borrow_mut(|bench| {
            partial_part(&bench.kernel, &mut bench.partial_parts, self.0).is_none()
        })
    }
}

/// A part of `term` that may have no value. What is `known` holds until that part becomes total.
fn partial_part(
    kernel: &Kernel,
    known: &mut FxHashMap<Term, Option<Term>>,
    term: Term,
) -> Option<Term> {
    let is_partial = |term: Term| match kernel.op(term) {
        Op::Call(symbol) => !kernel.is_total(*symbol),
        op => *op == Op::Forest,
    };
    if let Some(&part) = known.get(&term).filter(|part| part.is_none_or(is_partial)) {
        return part;
    }
    let inside = || kernel.parts(term).iter().find_map(|&part| partial_part(kernel, known, part));
    let part = Some(term).filter(|&term| is_partial(term)).or_else(inside);
    known.insert(term, part);
    part
}

impl From<BigUint> for Expr {
    fn from(value: BigUint) -> Expr {
        build(|kernel| kernel.numeral(value))
    }
}

impl From<usize> for Expr {
    fn from(value: usize) -> Expr {
        BigUint::from(value).into()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $op:ident),*) => {$(
        impl<T: Into<Expr>> std::ops::$name<T> for Expr {
            type Output = Expr;

            fn $method(self, right: T) -> Expr {
                Expr::make(Op::$op, &[self, right.into()])
            }
        }
    )*};
}
operators!(Add add Add, Sub sub Sub, Mul mul Mul, Div div Div, Rem rem Mod);

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&read(|kernel| dlpcf_export::notation::print(kernel, self.0)))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
