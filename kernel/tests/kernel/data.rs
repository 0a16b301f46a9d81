//! Pairs, data and operators, and the conditions on them that only a caller of the kernel can break.

use std::sync::Arc;

use dlpcf_kernel::{
    Access, Closing, DataType, Ensures, Error, Judgement, Op, Proof, Relation, Role, Rule, Sort,
    StepId, Term, Value, unpair,
};
use num_bigint::BigUint;

use crate::api::{LOOSE, NO_VARIABLE, assert_breaks, loose, zero_step};
use crate::expr::{Bench, Expr, Head, e, limits};
use crate::meaning::value;

/// A type whose constructors have so many fields.
pub fn shaped(fields: &[usize]) -> Arc<DataType> {
    let constructors = fields.iter().enumerate().map(|(at, &count)| (format!("C{at}"), count));
    DataType::new("t", constructors.collect()).unwrap()
}

pub fn access(ty: &Arc<DataType>, role: Role, parts: Vec<Expr>) -> Expr {
    Expr { head: Head::Op(Op::Data(Access(ty.clone(), role))), parts }
}

/// Every type with up to three constructors of up to three fields.
fn layouts() -> impl Iterator<Item = Vec<usize>> {
    let digits = |count, code: usize| (0..count).map(|at| code >> (2 * at) & 3).collect();
    (1..=3).flat_map(move |count| (0..1 << (2 * count)).map(move |code| digits(count, code)))
}

fn evaluate(bench: &mut Bench, index: &Expr) -> BigUint {
    let index = bench.term(index);
    bench.0.evaluate(index, &[]).unwrap()
}

#[test]
fn pairing_counts_off_the_diagonals_from_one() {
    let mut bench = Bench::new();
    let diagonals = (0..30u64).flat_map(|sum| (0..=sum).map(move |second| [sum - second, second]));
    for ([first, second], code) in diagonals.zip(1u64..) {
        assert_eq!(evaluate(&mut bench, &e!(Pair, first, second)), code.into());
        assert_eq!(unpair(&code.into()), [first.into(), second.into()]);
    }
    assert_eq!(unpair(&BigUint::ZERO), [BigUint::ZERO; 2]);
}

#[test]
fn a_large_number_has_the_parts_of_its_pair() {
    let (mut bench, large) = (Bench::new(), e!(Pow, 3, 200));
    // The ends of a diagonal are where a square root that is off by one would show.
    for parts in [[&large, &0.into()], [&0.into(), &large], [&large, &large]] {
        let code = evaluate(&mut bench, &e!(Pair, parts[0], parts[1]));
        assert_eq!(unpair(&code), parts.map(|part| evaluate(&mut bench, part)));
    }
}

#[test]
fn tags_and_fields_give_back_what_a_value_was_made_from() {
    let mut bench = Bench::new();
    for layout in layouts() {
        let ty = shaped(&layout);
        for (at, &count) in layout.iter().enumerate() {
            let fields = &[2u64, 0, 1][..count];
            let cell = access(&ty, Role::Make(at), fields.iter().map(|&it| it.into()).collect());
            // Adding 0 turns a cell into its number.
            for made in [e!(Add, &cell, 0), cell] {
                let mut read = |role| evaluate(&mut bench, &access(&ty, role, vec![made.clone()]));
                assert_eq!(read(Role::Tag), at.into(), "{layout:?}");
                for (field, &given) in fields.iter().enumerate() {
                    assert_eq!(read(Role::Field(at, field)), given.into(), "{layout:?}");
                }
            }
        }
    }
}

#[test]
fn an_operation_and_its_unfolding_have_the_meaning_on_every_number() {
    let mut bench = Bench::new();
    for layout in layouts() {
        let ty = shaped(&layout);
        let mut roles = vec![(Role::Tag, 1)];
        for (at, &count) in layout.iter().enumerate() {
            roles.push((Role::Make(at), count));
            roles.extend((0..count).map(|field| (Role::Field(at, field), 1)));
        }
        for ((role, count), x) in roles.into_iter().flat_map(|it| (0..25).map(move |x| (it, x))) {
            let index = access(&ty, role, (0..count as u64).map(|at| (x >> at).into()).collect());
            let (term, meant) = (bench.term(&index), value(&index, &Vec::new()).unwrap());
            for term in [term, bench.0.unfolding(term).unwrap()] {
                assert_eq!(bench.0.evaluate(term, &[]), Ok(meant.into()), "{index:?}");
            }
        }
    }
}

#[test]
fn a_cell_compares_as_its_number_does() {
    let mut bench = Bench::new();
    let numbers = Vec::from_iter((0..6u64).map(Expr::from));
    let pairs = |parts: &[Expr]| {
        Vec::from_iter(parts.iter().flat_map(|i| parts.iter().map(move |j| e!(Pair, i, j))))
    };
    let cells = pairs(&[&numbers[..3], &pairs(&numbers[..2])[..2]].concat());
    let all = [numbers, cells].concat();
    for (left, right) in all.iter().flat_map(|left| all.iter().map(move |right| (left, right))) {
        let [i, j] = [left, right].map(|index| value(index, &Vec::new()).unwrap());
        for (fact, truth) in [(e!(Le, left, right), i <= j), (e!(Eq, left, right), i == j)] {
            let term = bench.term(&fact);
            assert_eq!(bench.0.holds(term, &[]), Ok(truth), "{fact:?}");
        }
    }
}

#[test]
fn a_comparison_means_what_its_sign_says() {
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    let mut bench = Bench::new();
    for (i, j) in (0..16u64).map(|both| (both / 4, both % 4)) {
        let truths = [i < j, i <= j, i == j, i != j, i >= j, i > j];
        for (relation, truth) in
            [Less, AtMost, Equal, Unequal, AtLeast, Greater].into_iter().zip(truths)
        {
            let operands = [bench.term(i), bench.term(j)];
            let meaning = bench.0.meaning(&Op::Compare(relation), &operands).unwrap();
            assert_eq!(bench.0.evaluate(meaning, &[]), Ok(u8::from(truth).into()), "{relation:?}");
        }
    }
}

#[test]
fn data_evaluates_to_cells_that_are_stored_once() {
    let mut bench = Bench::new();
    let twice = e!(Pair, e!(Sub, 3, 2), e!(Pair, e!(Pair, 1, 2), e!(Pair, e!(Sub, 3, 2), 2)));
    let (number, index) = (|it: u8| Value::Number(it.into()), bench.term(twice));
    let cells =
        vec![[number(1), number(2)], [Value::Cell(0), Value::Cell(0)], [number(1), Value::Cell(1)]];
    assert_eq!(bench.0.evaluate_data(index), Ok((Value::Cell(2), cells)));

    let [dropped, open, undefined] =
        [e!(Snd, e!(Pair, 0, 7)), e!(Pair, "x", 0), e!(Fst, e!(Pair, 0, e!("bottom"; 0)))]
            .map(|index| bench.term(index));
    assert_eq!(bench.0.evaluate_data(dropped).unwrap().0, number(7));
    assert_breaks(bench.0.evaluate_data(open), "a variable must have a value");
    assert!(matches!(bench.0.evaluate_data(undefined), Err(Error::Undefined(_))));
    let loose = loose(&mut bench);
    assert_breaks(bench.0.evaluate_data(loose), LOOSE);
}

#[test]
fn a_long_list_has_cells_and_no_number() {
    let mut bench = Bench::with(limits(|it| it.bits = 10_000));
    bench.define("list", &e!(If, "n", 0, 0, e!(Pair, "n", e!("list"; e!(Sub, "n", 1)))));
    let list = bench.term(e!("list"; 30));
    assert_eq!(bench.0.evaluate_data(list).unwrap().1.len(), 30);
    assert_eq!(bench.0.evaluate(list, &[]), Err(Error::Limit("bits")));
}

#[test]
fn comparing_shared_cells_is_metered() {
    let mut bench = Bench::with(limits(|it| it.work = 100_000));
    // Each tree has 2^100 leaves of the value 1. Only trees that are built alike are one cell.
    let [plain, again, paired] = [1.into(), e!(Sub, 2, 1), e!(Pair, 0, 0)].map(|leaf| {
        let leaf = bench.term(leaf);
        (0..100).fold(leaf, |tree, _| bench.0.make(Op::Pair, &[tree, tree]).unwrap())
    });
    let [alike, unlike] = [again, paired].map(|it| bench.0.make(Op::Eq, &[plain, it]).unwrap());
    assert_eq!(bench.0.holds(alike, &[]), Ok(true));
    assert_eq!(bench.0.holds(unlike, &[]), Err(Error::Limit("work")));
}

#[test]
fn cells_count_against_the_limit_on_memory() {
    let mut bench = Bench::with(limits(|it| it.memory = 100_000));
    let [numbers, cells] = [e!(Add, "a", 0), e!(Pair, "a", 0)]
        .map(|item| bench.term(e!(Sum "a"; 1_000, e!(Fst, item))));
    assert!(bench.0.evaluate(numbers, &[]).is_ok());
    assert_eq!(bench.0.evaluate(cells, &[]), Err(Error::Limit("memory")));
}

#[test]
fn a_type_has_plain_names_and_a_constructor() {
    let plain = "a name must be a plain ASCII identifier";
    assert_breaks(DataType::new("a b", vec![("C".into(), 0)]), plain);
    assert_breaks(DataType::new("t", vec![("C".into(), 0), ("3".into(), 0)]), plain);
    assert_breaks(DataType::new("t", Vec::new()), "a type must have a constructor");
}

#[test]
fn types_of_one_name_are_told_apart_by_their_constructors() {
    let mut bench = Bench::new();
    let mut tag = |layout: &[usize]| bench.term(access(&shaped(layout), Role::Tag, vec![0.into()]));
    assert_eq!(tag(&[0, 1]), tag(&[0, 1]));
    assert_ne!(tag(&[0, 1]), tag(&[1, 1]));
}

#[test]
fn an_operation_names_what_its_type_has() {
    let (mut bench, ty) = (Bench::new(), shaped(&[0, 2]));
    for role in [Role::Make(2), Role::Field(2, 0), Role::Field(1, 2), Role::Field(0, 0)] {
        let outcome = bench.try_term(&access(&ty, role, vec![0.into()]));
        assert_breaks(outcome, "the type must have this constructor and this field");
    }
    let unary = Access(ty, Role::Tag).expand(&[(), ()], |_, _| Ok(()));
    assert_breaks(unary, "an operation must have its operands");
}

#[test]
fn a_program_applies_only_total_operations_to_programs() {
    let mut bench = Bench::new();
    let (program, index) = (bench.0.make(Op::Literal(0u8.into()), &[]).unwrap(), bench.term(0));
    let (call, nested) =
        (Op::Call(bench.0.symbol("bottom").unwrap()), Op::Operator(Op::Fst.into()));
    for (op, count) in
        [(call, 1), (nested, 1), (Op::Log2, 1), (Op::Pow, 2), (Op::Sum, 2), (Op::Le, 2)]
    {
        let outcome = bench.0.make(Op::Operator(op.into()), &vec![program; count]);
        assert_breaks(outcome, "a program has no such operator");
    }
    let parts = "a term must have the right number and sorts of parts";
    assert_breaks(bench.0.make(Op::Operator(Op::Fst.into()), &[index]), parts);
    assert_breaks(bench.0.make(Op::Compare(Relation::Less), &[program, index]), parts);
    assert_breaks(bench.0.make(Op::Fst, &[program]), parts);
    let operator = "the program must apply an operator";
    assert_breaks(bench.0.meaning(&Op::Add, &[index, index]), operator);
    assert_breaks(bench.0.meaning(&Op::Compare(Relation::Less), &[index]), operator);
}

#[test]
fn an_operand_is_a_step_of_this_kernel() {
    let (mut bench, mut other) = (Bench::new(), Bench::new());
    let (own, foreign) = (zero_step(&mut bench), [(); 2].map(|()| zero_step(&mut other))[1]);
    let operand = bench.0.judgement(own).clone();
    let program = bench.0.make(Op::Operator(Op::Fst.into()), &[operand.program]).unwrap();
    let stated = Judgement { program, ty: bench.term(e!(Nat, e!(Fst, 0), e!(Fst, 0))), ..operand };
    let outcome = bench.0.derive(stated.clone(), &Rule::Op(vec![foreign]));
    assert_breaks(outcome, "a premise must be an earlier step");
    assert!(bench.0.derive(stated, &Rule::Op(vec![own])).is_ok());
}

fn ensure(bench: &mut Bench, step: StepId, result: Term, condition: Term) -> Result<(), Error> {
    let proofs = [Proof::default(), Closing::Compute(Vec::new()).into()];
    bench.0.ensure(Ensures { result, conditions: vec![condition] }, step, &proofs)
}

#[test]
fn only_the_last_theorem_gets_conditions_and_only_true_ones() {
    let mut bench = Bench::new();
    let (step, r) = (zero_step(&mut bench), bench.term("r"));
    let [even, odd] = [0, 1].map(|rest| bench.term(e!(Eq, e!(Mod, "r", 2), rest)));
    let first_order = "the theorem and the step must be first-order";
    assert_breaks(ensure(&mut bench, step, r, even), first_order);

    for name in ["earlier", "last"] {
        bench.0.conclude(name, step, &Proof::default()).unwrap();
    }
    let ensured =
        |bench: &Bench| Vec::from_iter(bench.0.theorems().iter().map(|it| it.ensures().cloned()));
    assert_breaks(ensure(&mut bench, step, r, odd), "a goal must evaluate to true");
    assert_eq!(ensured(&bench), [None, None]);
    assert_eq!(ensure(&mut bench, step, r, even), Ok(()));
    assert_eq!(ensured(&bench), [None, Some(Ensures { result: r, conditions: vec![even] })]);
}

#[test]
fn the_result_is_an_index_variable() {
    let mut bench = Bench::new();
    let step = zero_step(&mut bench);
    bench.0.conclude("zero", step, &Proof::default()).unwrap();
    // Putting the result for the numeral 1 would make this false condition true.
    let (one, condition) = (bench.term(1), bench.term(e!(Eq, 1, 0)));
    for result in [one, bench.0.variable(Sort::Program, "r").unwrap()] {
        assert_breaks(ensure(&mut bench, step, result, condition), NO_VARIABLE);
    }
}
