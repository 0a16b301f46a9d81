//! How fast a closed form can grow with its largest variable.

use std::collections::HashMap;

use dlpcf_kernel::{Access, Kernel, Op, Role, Term};

/// An upper bound, in which `n` is the largest variable. Faster is greater.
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

/// The class of `index` in words. There is none if it has a call, a `sum` or a `forest`, may
/// outgrow an exponential, or grows with data. `seen` holds the classes found so far, and
/// [`Code`] for each variable that is data.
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
