//! How fast a closed form can grow with its largest variable, or with the sizes of data in it.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Access, Kernel, Op, Role, Term};

/// An upper bound, in which `n` is the largest unknown. Faster is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Growth {
    /// `O(n^degree * log(n)^logs)`
    Polynomial { degree: u32, logs: u32 },
    /// `2^O(n)`
    Exponential,
    /// It depends on the code of some data, which says nothing of that data's size.
    Code,
}

use Growth::{Code, Exponential, Polynomial};

const CONSTANT: Growth = Polynomial { degree: 0, logs: 0 };
const LOGARITHMIC: Growth = Polynomial { degree: 0, logs: 1 };
const LINEAR: Growth = Polynomial { degree: 1, logs: 0 };

/// The most terms on the way from the argument of a size to its variable.
const MAX_PATH: usize = 16;

/// The class of `index` in words. There is none if it has a call with no class in `seen`, a `sum`
/// or a `forest`, may outgrow an exponential, or grows with data. `seen` holds the classes found
/// so far, and [`Code`] for each variable that is data.
pub(super) fn describe(
    kernel: &Kernel,
    index: Term,
    seen: &mut HashMap<Term, Growth>,
) -> Option<String> {
    let (degree, logs) = match growth(kernel, index, seen)? {
        Polynomial { degree, logs } => (degree, logs),
        Exponential => return Some("exponential".into()),
        Code => return None,
    };
    Some(match (degree, logs) {
        (0, 0) => "constant".into(),
        (0, 1) => "logarithmic".into(),
        (0, _) => "polylogarithmic".into(),
        (1, 0) => "linear".into(),
        (2, 0) => "quadratic".into(),
        (3, 0) => "cubic".into(),
        (_, 0) => format!("polynomial of degree {degree}"),
        _ => format!("{} {} n", raised("n", degree), raised("log", logs)),
    })
}

/// The class of a `weight` whose variables `data` are not numbers, with the unknowns that it holds
/// in; there are none if it holds in the variables alone. The count of terms visited comes last.
///
/// Each [size](is_size) is an unknown, like a variable. Nothing is supposed of its equation, so a
/// report that gives the class has to name the unknowns.
pub(super) fn describe_in_sizes(
    kernel: &Kernel,
    weight: Term,
    data: impl Iterator<Item = Term>,
) -> (Option<String>, Vec<Term>, usize) {
    let mut seen: HashMap<_, _> = data.map(|variable| (variable, Code)).collect();
    let (mut unknowns, mut visited) = (Vec::new(), HashSet::new());
    // With whether the class can depend on the term. It tells nobody anything that a weight is
    // linear in itself, so the walk starts below a call.
    let is_call = |term| matches!(kernel.op(term), Op::Call(_));
    let mut waiting = Vec::from_iter((!is_call(weight)).then_some((weight, true)));
    while let Some((term, counts)) = waiting.pop() {
        if !visited.insert((term, counts)) {
            continue;
        }
        let parts = kernel.parts(term);
        let counted = match kernel.op(term) {
            Op::Call(_) if !is_size(kernel, term) => continue,
            Op::Call(_) | Op::Var(..) => {
                let is_number = *seen.entry(term).or_insert(LINEAR) != Code;
                unknowns.extend((counts && is_number).then_some(term));
                continue;
            }
            Op::If => 2..4,
            Op::Sub | Op::Div | Op::Mod => 0..1,
            _ => 0..parts.len(),
        };
        let parts = parts.iter().enumerate().rev();
        waiting.extend(parts.map(|(at, &part)| (part, counts && counted.contains(&at))));
    }
    let class = describe(kernel, weight, &mut seen);
    if seen.get(&weight) == Some(&CONSTANT) || !unknowns.iter().any(|&term| is_call(term)) {
        unknowns.clear();
    }
    (class, unknowns, seen.len() + visited.len())
}

/// Whether `call` has one argument, which is a variable or lies a few fields inside one, as in
/// `length(fst(p))`.
fn is_size(kernel: &Kernel, call: Term) -> bool {
    let &[argument] = kernel.parts(call) else { return false };
    let whole = |&part: &Term| match kernel.op(part) {
        Op::Fst | Op::Snd | Op::Data(Access(_, Role::Field(..))) => {
            kernel.parts(part).first().copied()
        }
        _ => None,
    };
    let mut path = std::iter::successors(Some(argument), whole).take(MAX_PATH);
    path.any(|term| matches!(kernel.op(term), Op::Var(..)))
}

fn raised(base: &str, exponent: u32) -> String {
    if exponent == 1 { base.into() } else { format!("{base}^{exponent}") }
}

fn growth(kernel: &Kernel, index: Term, seen: &mut HashMap<Term, Growth>) -> Option<Growth> {
    if let Some(&known) = seen.get(&index) {
        return Some(known);
    }
    let parts = kernel.parts(index);
    let of_parts = parts.iter().map(|&part| growth(kernel, part, seen));
    let of_parts = of_parts.collect::<Option<Vec<_>>>()?;
    let last_numeral = match parts.last().map(|&last| kernel.op(last)) {
        Some(Op::Numeral(value)) => Some(value),
        _ => None,
    };
    let class = match (kernel.op(index), &of_parts[..], last_numeral) {
        (Op::Numeral(_) | Op::Data(Access(_, Role::Tag)), ..) => CONSTANT,
        (Op::Pair | Op::Fst | Op::Snd | Op::Data(_), ..) => Code,
        (Op::Var(..), ..) => LINEAR,
        (Op::Add | Op::Max, &[left, right], _) | (Op::If, &[_, _, left, right], _) => {
            left.max(right)
        }
        (Op::Min, &[left, right], _) => left.min(right),
        (Op::Mod, _, Some(modulus)) if modulus.bits() > 0 => CONSTANT,
        (Op::Sub | Op::Div | Op::Mod, &[left, _], _) => left,
        (Op::Mul | Op::Log2 | Op::Pow, parts, _) if parts.contains(&Code) => Code,
        (Op::Mul, &[left, right], _) => product(left, right)?,
        (Op::Log2 | Op::Pow, &[CONSTANT] | &[CONSTANT, CONSTANT], _) => CONSTANT,
        (Op::Log2, &[Exponential], _) => LINEAR,
        (Op::Log2, ..) => LOGARITHMIC,
        (Op::Pow, &[base, _], Some(exponent)) => power(base, exponent.try_into().ok()?)?,
        (Op::Pow, &[CONSTANT, LINEAR], _) => Exponential,
        _ => return None,
    };
    seen.insert(index, class);
    Some(class)
}

fn product(left: Growth, right: Growth) -> Option<Growth> {
    Some(match (left, right) {
        (Polynomial { degree, logs }, Polynomial { degree: more, logs: more_logs }) => {
            Polynomial { degree: degree.checked_add(more)?, logs: logs.checked_add(more_logs)? }
        }
        _ => Exponential,
    })
}

fn power(base: Growth, exponent: u32) -> Option<Growth> {
    let Polynomial { degree, logs } = base else { return Some(Exponential) };
    Some(Polynomial { degree: degree.checked_mul(exponent)?, logs: logs.checked_mul(exponent)? })
}
