//! What indices and facts mean (spec, sections 2 and 3). It shares no code with the kernel: binders
//! have names, nothing is substituted or remembered, and each symbol has a closed form.

use dlpcf_kernel::{Access, Op, Role};

use crate::expr::{Expr, Head, Name};

/// Loops that would run longer are given up.
const LONGEST: u64 = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    Undefined,
    /// The numbers or the loops grew too large to tell.
    Unknown,
}

pub type Value = Result<u64, Gap>;

/// The innermost binding is last. A variable that stands for an undefined index holds a gap.
pub type Valuation = Vec<(Name, Value)>;

/// The valuations of `x` and `y` that the properties try.
pub fn valuations() -> impl Iterator<Item = Valuation> {
    (0..25).map(|both| vec![("x", Ok(both / 5)), ("y", Ok(both % 5))])
}

fn with(valuation: &Valuation, name: Name, value: Value) -> Valuation {
    valuation.iter().copied().chain([(name, value)]).collect()
}

fn short(count: u64) -> Value {
    if count <= LONGEST { Ok(count) } else { Err(Gap::Unknown) }
}

pub fn value(index: &Expr, at: &Valuation) -> Value {
    let part = |position: usize| value(&index.parts[position], at);
    let under =
        |position: usize, name, bound| value(&index.parts[position], &with(at, name, bound));
    match &index.head {
        Head::Var(name) => at.iter().rev().find(|(bound, _)| bound == name).unwrap().1,
        Head::Num(value) => Ok(*value),
        Head::Put(name) => under(1, name, part(0)),
        Head::Call(name) => call(name, part(0)?),
        Head::Op(Op::If) => part(if part(0)? <= part(1)? { 2 } else { 3 }),
        Head::Op(Op::Log2) => Ok(part(0)?.checked_ilog2().unwrap_or(0).into()),
        Head::Op(Op::Fst) => Ok(parts(part(0)?)[0]),
        Head::Op(Op::Snd) => Ok(parts(part(0)?)[1]),
        Head::Op(Op::Data(access)) => {
            let operands = (0..index.parts.len()).map(part).collect::<Result<Vec<_>, _>>()?;
            data(access, &operands).ok_or(Gap::Unknown)
        }
        Head::Op(op) => binary(op, part(0)?, part(1)?).ok_or(Gap::Unknown),
        Head::Bind(Op::Sum, name) => (0..short(part(0)?)?).try_fold(0u64, |total, a| {
            total.checked_add(under(1, name, Ok(a))?).ok_or(Gap::Unknown)
        }),
        Head::Bind(_, name) => {
            let (start, trees) = (part(0)?, part(1)?);
            // If the number of children does not depend on the node, one child is already too many.
            if trees > 0 && under(2, name, Err(Gap::Unknown)).is_ok_and(|children| children > 0) {
                return Err(Gap::Undefined);
            }
            let children = |node: u64| under(2, name, start.checked_add(node).ok_or(Gap::Unknown));
            after_trees(0, trees, &children)
        }
    }
}

/// The number of the node that follows `trees` whole trees, the first of which has its root at `next`.
fn after_trees(next: u64, trees: u64, children: &dyn Fn(u64) -> Value) -> Value {
    (0..trees).try_fold(next, |root, _| after_trees(short(root + 1)?, children(root)?, children))
}

fn call(symbol: Name, argument: u64) -> Value {
    match symbol {
        "k" => Ok(0),
        "twice" => argument.checked_mul(2).ok_or(Gap::Unknown),
        "half" if argument.is_multiple_of(2) => short(argument / 2),
        "half" => short(argument / 2).and(Err(Gap::Undefined)),
        _ => Err(Gap::Undefined),
    }
}

fn binary(op: &Op, left: u64, right: u64) -> Option<u64> {
    match op {
        Op::Add => left.checked_add(right),
        Op::Sub => Some(left.saturating_sub(right)),
        Op::Mul => left.checked_mul(right),
        Op::Div => Some(left.checked_div(right).unwrap_or(0)),
        Op::Mod => Some(left.checked_rem(right).unwrap_or(left)),
        Op::Pow => left.checked_pow(right.try_into().ok()?),
        Op::Min => Some(left.min(right)),
        Op::Max => Some(left.max(right)),
        Op::Pair => pair(left, right),
        _ => unreachable!("{op:?} is no operation on indices"),
    }
}

fn pair(first: u64, second: u64) -> Option<u64> {
    let sum = first.checked_add(second)?;
    (sum.checked_mul(sum.checked_add(1)?)? / 2).checked_add(second + 1)
}

/// `fst` and `snd`, by a search for the last diagonal that starts at or before `whole`.
fn parts(whole: u64) -> [u64; 2] {
    let start = |sum: u64| u128::from(sum) * u128::from(sum + 1) / 2 + 1;
    let step = |sum, bit| if start(sum + bit) <= whole.into() { sum + bit } else { sum };
    let sum = (0..33).rev().map(|place| 1u64 << place).fold(0u64, step);
    let second = whole.saturating_sub(start(sum).try_into().unwrap());
    [sum - second, second]
}

fn data(Access(ty, role): &Access, operands: &[u64]) -> Option<u64> {
    let fields = |constructor: usize| ty.constructors()[constructor].1;
    let (n, z) = (ty.constructors().len() as u64, u64::from(fields(0) == 0));
    let tagged = n - z >= 2;
    match *role {
        Role::Make(0) if z == 1 => Some(0),
        Role::Make(i) => {
            let mut items = Vec::from_iter(tagged.then(|| i as u64 - z));
            items.extend(operands);
            items.resize(items.len().max(2), 0);
            let last = items.pop()?;
            items.into_iter().try_rfold(last, |rest, item| pair(item, rest))
        }
        Role::Field(i, k) => {
            let j = k + usize::from(tagged);
            let rest = (0..j).fold(operands[0], |rest, _| parts(rest)[1]);
            Some(if j > 0 && k + 1 == fields(i) { rest } else { parts(rest)[0] })
        }
        Role::Tag if operands[0] == 0 => Some(0),
        Role::Tag if tagged => Some((parts(operands[0])[0] + z).min(n - 1)),
        Role::Tag => Some(n - 1),
    }
}

/// Whether a fact is true, or `None` if that is unknown.
pub fn truth(fact: &Expr, at: &Valuation) -> Option<bool> {
    let (left, right) = (&fact.parts[0], &fact.parts[1]);
    let verdict = match &fact.head {
        Head::Put(name) => return truth(right, &with(at, name, value(left, at))),
        Head::Op(Op::Subtype) => subtype((left, at), (right, at)),
        Head::Op(op) => value(left, at).and_then(|left| {
            value(right, at).map(|right| if *op == Op::Eq { left == right } else { left <= right })
        }),
        head => unreachable!("{head:?} starts no fact"),
    };
    if verdict == Err(Gap::Unknown) { None } else { Some(verdict == Ok(true)) }
}

type Side<'a> = (&'a Expr, &'a Valuation);

fn subtype((lower, below): Side, (upper, above): Side) -> Result<bool, Gap> {
    let (from, to) = (value(&lower.parts[0], below)?, value(&upper.parts[0], above)?);
    let (Head::Bind(_, a), Head::Bind(_, b)) = (&lower.head, &upper.head) else {
        return Ok(to <= from && value(&lower.parts[1], below)? <= value(&upper.parts[1], above)?);
    };
    (0..short(to)?).try_fold(to <= from, |so_far, copy| {
        let (below, above) = (with(below, a, Ok(copy)), with(above, b, Ok(copy)));
        Ok(so_far
            && subtype((&upper.parts[1], &above), (&lower.parts[1], &below))?
            && subtype((&lower.parts[2], &below), (&upper.parts[2], &above))?)
    })
}
