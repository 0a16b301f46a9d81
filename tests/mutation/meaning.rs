//! The values of indices and the truth of facts, straight from sections 2 and 3 of the spec.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use num_bigint::BigUint;

use crate::data::{Declarations, operation};
use crate::tree::Tree;

const MAX_DEPTH: usize = 400;
const MAX_BITS: u64 = 4_096;

#[derive(Debug, PartialEq)]
pub enum Stop {
    /// The claim under test is false, for this reason.
    False(String),
    /// A call needs its own value.
    Undefined,
    /// The fuel ran out, or the claim cannot be tried.
    Unknown,
}

pub type Outcome<T> = Result<T, Stop>;

/// Later entries hide earlier ones.
pub type Valuation<'t> = Vec<(&'t str, BigUint)>;

pub fn with<'t>(values: &Valuation<'t>, name: &'t Tree, value: BigUint) -> Valuation<'t> {
    values.iter().cloned().chain([(name.text(), value)]).collect()
}

fn small(number: BigUint) -> Outcome<BigUint> {
    if number.bits() > MAX_BITS { Err(Stop::Unknown) } else { Ok(number) }
}

/// The naturals below `count`. Fuel runs out long before a `u64` does.
pub fn below(count: &BigUint) -> impl Iterator<Item = BigUint> {
    (0..u64::try_from(count).unwrap_or(u64::MAX)).map(BigUint::from)
}

/// The labels, equations and types of a file that is well formed.
#[derive(Default)]
pub struct Meaning<'t> {
    pub labels: HashMap<&'t str, &'t Tree>,
    pub equations: HashMap<&'t str, &'t [Tree]>,
    pub types: Declarations<'t>,
    pub fuel: Cell<usize>,
    depth: Cell<usize>,
    open_calls: RefCell<Vec<(&'t str, Vec<BigUint>)>>,
}

impl<'t> Meaning<'t> {
    pub fn spend(&self) -> Outcome<()> {
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(Stop::Unknown)?);
        Ok(())
    }

    pub fn resolve(&self, tree: &'t Tree) -> &'t Tree {
        self.labels.get(tree.text()).map_or(tree, |term| self.resolve(term))
    }

    pub fn index(&self, index: &'t Tree, values: &Valuation<'t>) -> Outcome<BigUint> {
        self.spend()?;
        let depth = self.depth.replace(self.depth.get() + 1);
        let value = match self.resolve(index) {
            _ if depth > MAX_DEPTH => Err(Stop::Unknown),
            Tree::Atom(text) => match values.iter().rfind(|(name, _)| name == text) {
                Some((_, value)) => Ok(value.clone()),
                None => text.parse().map_err(|_| Stop::False(format!("{text} is not in scope"))),
            },
            compound => self.compound(compound, values),
        };
        self.depth.set(depth);
        value.and_then(small)
    }

    fn compound(&self, index: &'t Tree, values: &Valuation<'t>) -> Outcome<BigUint> {
        let value = |part| self.index(part, values);
        match index.split() {
            ("if", [i, j, yes, no]) => value(if value(i)? <= value(j)? { yes } else { no }),
            ("sum", [a, i, j]) => {
                below(&value(i)?).map(|n| self.index(j, &with(values, a, n))).sum()
            }
            ("forest", [a, i, j, k]) => {
                let (start, mut waiting, mut nodes) = (value(i)?, value(j)?, BigUint::ZERO);
                while waiting > BigUint::ZERO {
                    waiting = waiting - 1u8 + self.index(k, &with(values, a, &start + &nodes))?;
                    nodes += 1u8;
                }
                Ok(nodes)
            }
            _ => {
                let (words, operands) = operation(index);
                self.apply(words, operands.iter().map(value).collect::<Outcome<_>>()?)
            }
        }
    }

    /// The operation that `words` name, in an index or in a program.
    pub fn apply(&self, words: &'t [Tree], args: Vec<BigUint>) -> Outcome<BigUint> {
        let head = words[0].text();
        small(match (head, &args[..]) {
            // Each field doubles the digits of a code.
            (":make", _) if args.len() > 6 => return Err(Stop::Unknown),
            _ if let Some(value) = self.types.apply(words, &args) => value,
            ("+", _) => args.iter().sum(),
            ("*", _) => args.iter().product(),
            ("-", [i, j]) => i - i.min(j),
            ("/", [_, j]) if *j == BigUint::ZERO => BigUint::ZERO,
            ("%", [i, j]) if *j == BigUint::ZERO => i.clone(),
            ("/", [i, j]) => i / j,
            ("%", [i, j]) => i % j,
            ("^", [i, j]) => i.pow(u8::try_from(j).map_err(|_| Stop::Unknown)?.into()),
            ("min", [i, j]) => i.min(j).clone(),
            ("max", [i, j]) => i.max(j).clone(),
            ("log2", [i]) => i.bits().saturating_sub(1).into(),
            _ => {
                let [params, body] = self.equations[head] else { panic!("{head} is ill formed") };
                let values = params.items().iter().map(Tree::text).zip(args.clone()).collect();
                let call = (head, args);
                if self.open_calls.borrow().contains(&call) {
                    return Err(Stop::Undefined);
                }
                self.open_calls.borrow_mut().push(call);
                let value = self.index(body, &values);
                self.open_calls.borrow_mut().pop();
                value?
            }
        })
    }

    pub fn holds(&self, fact: &'t Tree, values: &Valuation<'t>) -> Outcome<bool> {
        let evaluate = || {
            let value = |index| self.index(index, values);
            Ok(match fact.split() {
                ("<=", [i, j]) => value(i)? <= value(j)?,
                ("<", [i, j]) => value(i)? < value(j)?,
                ("=", [i, j]) => value(i)? == value(j)?,
                ("defined", [i]) => value(i).map(|_| true)?,
                ("subtype", [s, t]) => self.subtype((s, values), (t, values))?,
                _ => panic!("{fact} is no fact"),
            })
        };
        evaluate().or_else(|stop| if stop == Stop::Undefined { Ok(false) } else { Err(stop) })
    }

    /// The ends of an interval. A function type has none to try.
    pub fn interval(&self, ty: &'t Tree, values: &Valuation<'t>) -> Outcome<[BigUint; 2]> {
        match self.resolve(ty).split() {
            ("nat" | "returns", ends @ [low, ..]) => {
                Ok([self.index(low, values)?, self.index(&ends[ends.len() - 1], values)?])
            }
            _ => Err(Stop::Unknown),
        }
    }

    fn subtype(
        &self,
        (lower, from): (&'t Tree, &Valuation<'t>),
        (upper, to): (&'t Tree, &Valuation<'t>),
    ) -> Outcome<bool> {
        let (("modal", [a, i, s, t]), ("modal", [b, j, u, v])) =
            (self.resolve(lower).split(), self.resolve(upper).split())
        else {
            let ([i, j], [k, h]) = (self.interval(lower, from)?, self.interval(upper, to)?);
            return Ok(k <= i && j <= h);
        };
        let count = self.index(j, to)?;
        for copy in below(&count) {
            let (from, to) = (with(from, a, copy.clone()), with(to, b, copy));
            if !(self.subtype((u, &to), (s, &from))? && self.subtype((t, &from), (v, &to))?) {
                return Ok(false);
            }
        }
        Ok(count <= self.index(i, from)?)
    }
}
