//! The machine against the kernel's meaning of each operator, and its limits.

use dlpcf_kernel::{Access, DataType, Kernel, Limits, Op, Relation, Role, Sort, Term};
use num_bigint::BigUint;

use super::{Code, Heap, Number, Process, Stopped, Strategy};
use crate::data::list_type;

fn operator(op: Op) -> Op {
    Op::Operator(Box::new(op))
}

fn literal(kernel: &mut Kernel, value: impl Into<BigUint>) -> Term {
    kernel.make(Op::Literal(value.into()), &[]).unwrap()
}

/// The index with the same cells.
fn index(kernel: &mut Kernel, heap: &Heap<Term>, number: Number) -> Term {
    match heap.code(number) {
        Code::Digits(digits) => kernel.numeral(digits).unwrap(),
        Code::Pair(parts) => {
            let parts = parts.map(|part| index(kernel, heap, part));
            kernel.make(Op::Pair, &parts).unwrap()
        }
    }
}

/// The code of the result, the result as a reader sees it, and the steps.
fn run(kernel: &Kernel, program: Term, fuel: u64) -> Result<(BigUint, String, u64), Stopped> {
    let mut process = Process::new(kernel, program, &[], fuel)?;
    let number = process.run(Strategy::ByValue, 1 << 20)?;
    let text = process.heap.datum(number, 1000)?.to_string();
    let mut other = Kernel::new(Limits::default());
    let code = index(&mut other, &process.heap, number);
    Ok((other.evaluate(code, &[]).unwrap(), text, process.steps))
}

#[test]
fn each_operator_has_its_meaning_in_three_steps() {
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    let arithmetic = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Min, Op::Max, Op::Pair];
    let comparisons = [Less, AtMost, Equal, Unequal, AtLeast, Greater].map(Op::Compare);
    let word = u128::from(u64::MAX);
    let values = [0, 1, 2, 7, 1 << 32, word - 1, word, word + 1, u128::MAX];
    let kernel = &mut Kernel::new(Limits::default());
    for head in arithmetic.map(operator).into_iter().chain(comparisons) {
        for pair in values.into_iter().flat_map(|left| values.map(|right| [left, right])) {
            let (literals, numerals) =
                (pair.map(|it| literal(kernel, it)), pair.map(|it| kernel.numeral(it).unwrap()));
            let program = kernel.make(head.clone(), &literals).unwrap();
            let meaning = kernel.meaning(&head, &numerals).unwrap();
            let (code, _, steps) = run(kernel, program, 10).unwrap();
            assert_eq!((code, steps), (kernel.evaluate(meaning, &[]).unwrap(), 3), "{head:?}");
        }
    }
}

#[test]
fn data_keeps_its_constructors_and_has_the_codes_of_the_logic() {
    let constructors = [("Leaf", 0), ("Stub", 0), ("One", 1), ("Node", 3)];
    let tree = DataType::new("tree", constructors.map(|it| (it.0.into(), it.1)).to_vec()).unwrap();
    let kernel = &mut Kernel::new(Limits::default());
    let (mut program, mut meaning) = (literal(kernel, 5u8), kernel.numeral(5u8).unwrap());
    for (role, text) in [
        (Role::Make(2), "One 5"),
        (Role::Tag, "2"),
        (Role::Make(0), "Leaf"),
        (Role::Make(3), "Node (Leaf, Leaf, Leaf)"),
        (Role::Field(3, 2), "Leaf"),
        (Role::Make(1), "Stub"),
        (Role::Make(2), "One Stub"),
        (Role::Field(2, 0), "Stub"),
        (Role::Tag, "1"),
        (Role::Field(3, 1), "0"),
    ] {
        let access = Access(tree.clone(), role);
        let (arity, head) = (access.arity().unwrap(), operator(Op::Data(access)));
        program = kernel.make(head.clone(), &vec![program; arity]).unwrap();
        meaning = kernel.meaning(&head, &vec![meaning; arity]).unwrap();
        let (code, written, _) = run(kernel, program, 100).unwrap();
        assert_eq!((code, &*written), (kernel.evaluate(meaning, &[]).unwrap(), text));
    }
}

/// `(fix f. λx. f (head x x)) start`
fn endless(kernel: &mut Kernel, head: Op, start: BigUint) -> Term {
    let [f, x] = ["f", "x"].map(|name| kernel.variable(Sort::Program, name).unwrap());
    let next = kernel.make(head, &[x, x]).unwrap();
    let body = kernel.make(Op::App, &[f, next]).unwrap();
    let function = kernel.bind(Op::Lam, x, &[body]).unwrap();
    let parts = [kernel.bind(Op::Fix, f, &[function]).unwrap(), literal(kernel, start)];
    kernel.make(Op::App, &parts).unwrap()
}

#[test]
fn a_run_that_grows_meets_a_limit() {
    let kernel = &mut Kernel::new(Limits::default());
    let cons = Op::Data(Access(list_type(), Role::Make(1)));
    for (op, start, fuel, stopped) in [
        (Op::Mul, 2u8.into(), u64::MAX, Stopped::NumberTooLarge),
        (Op::Add, BigUint::from(1u8) << 500_000, 100_000, Stopped::OutOfWork),
        (Op::Add, 1u8.into(), 10_000, Stopped::OutOfFuel),
        (cons, 0u8.into(), u64::MAX, Stopped::OutOfMemory),
    ] {
        let program = endless(kernel, operator(op), start);
        assert_eq!(run(kernel, program, fuel), Err(stopped));
    }
}

#[test]
fn the_code_of_a_pair_is_never_worked_out() {
    let kernel = &mut Kernel::new(Limits::default());
    let one = literal(kernel, 1u8);
    let pair = kernel.make(operator(Op::Pair), &[one, one]).unwrap();
    for head in [operator(Op::Add), Op::Compare(Relation::Equal)] {
        let program = kernel.make(head, &[pair, one]).unwrap();
        assert_eq!(run(kernel, program, 100), Err(Stopped::Stuck));
    }
}
