//! What the meter must charge for, and what it must not: costs that grow with the size of a number,
//! a name or a list, memory that is given back, and shared parts that are met once.

use std::sync::Arc;

use dlpcf_kernel::{Error, Inference, Judgement, Lemma, Op, Proof, Result, Rule, Sort, Term};
use num_bigint::BigUint;

use crate::expr::{Bench, Expr, arith, by, e, limits};

fn with_memory(bytes: u64) -> Bench {
    Bench::with(limits(|limits| limits.memory = bytes))
}

fn value(bench: &mut Bench, index: Expr, work: u64) -> Result<BigUint> {
    bench.0.refuel(u64::MAX);
    let index = bench.term(index);
    bench.0.refuel(work);
    bench.0.evaluate(index, &[])
}

/// `base + base`, and so on, `levels` deep.
fn doubled(bench: &mut Bench, base: Expr, levels: usize) -> Term {
    let base = bench.term(base);
    (0..levels).fold(base, |it, _| bench.0.make(Op::Add, &[it, it]).unwrap())
}

fn variables(bench: &mut Bench, count: usize) -> Vec<Term> {
    (0..count).map(|n| bench.0.variable(Sort::Index, &format!("x{n}")).unwrap()).collect()
}

/// Each operand has 4,096 words.
#[test]
fn multiplying_costs_more_than_adding() {
    let mut bench = Bench::new();
    let large = bench.0.numeral(BigUint::from(1u8) << 262_143).unwrap();
    for (op, fits) in [(Op::Add, true), (Op::Mul, false), (Op::Div, false), (Op::Mod, false)] {
        bench.0.refuel(100_000);
        let index = bench.0.make(op, &[large, large]).unwrap();
        assert_eq!(bench.0.evaluate(index, &[]).err(), (!fits).then_some(Error::Limit("work")));
    }
    assert_eq!(value(&mut bench, e!(Pow, 2, 262_144), 100_000), Err(Error::Limit("work")));
}

#[test]
fn finding_a_value_among_many_is_charged() {
    let mut bench = Bench::new();
    let values: Vec<_> =
        variables(&mut bench, 8_000).into_iter().map(|x| (x, 1u8.into())).collect();
    let sum = bench.term(e!(Sum "a"; 100, "x7999"));
    bench.0.refuel(200_000);
    assert_eq!(bench.0.evaluate(sum, &values), Ok(100u8.into()));
    bench.0.refuel(50_000);
    assert_eq!(bench.0.evaluate(sum, &values), Err(Error::Limit("work")));
}

#[test]
fn long_names_and_numerals_are_held() {
    let (name, full) = ("x".repeat(100_000), Some(Error::Limit("memory")));
    assert_eq!(with_memory(100_000).0.variable(Sort::Index, &name).err(), full);
    assert_eq!(with_memory(150_000).0.declare(&name, 0).err(), full);
    assert_eq!(with_memory(100_000).0.numeral(BigUint::from(1u8) << 800_000).err(), full);
    assert!(with_memory(300_000).0.variable(Sort::Index, &name).is_ok());
}

/// The partial sums of 1,000 variables list half a million between them.
#[test]
fn the_free_variables_of_each_term_are_held() {
    let mut bench = with_memory(3_000_000);
    let all = variables(&mut bench, 1_000);
    let sum = all.iter().try_fold(all[0], |sum, &x| bench.0.make(Op::Add, &[sum, x]));
    assert_eq!(sum, Err(Error::Limit("memory")));
}

#[test]
fn each_variable_of_a_scope_and_of_a_fact_is_a_look_up() {
    let mut bench = Bench::new();
    let variables = variables(&mut bench, 1_000);
    let sum =
        variables.iter().fold(variables[0], |sum, &x| bench.0.make(Op::Add, &[sum, x]).unwrap());
    let wide = Lemma { name: "wide".into(), variables, ..Lemma::default() };
    let measured = Lemma { measure: vec![sum; 10], ..wide.clone() };
    for (lemma, look_ups) in [(wide, 1_000), (measured, 11_000)] {
        bench.0.refuel(3 * look_ups);
        assert_eq!(bench.0.prove(lemma.clone(), &Proof::default()), Err(Error::Limit("work")));
        bench.0.refuel(5 * look_ups);
        assert!(bench.0.prove(lemma, &Proof::default()).is_ok());
    }
}

/// Each number has 10 kB, and each call is remembered.
#[test]
fn the_arguments_and_results_of_calls_are_held() {
    let (mut bench, large) = (with_memory(500_000), e!(Pow, 2, 80_000));
    bench.define("drop", &0.into());
    bench.define("make", &large);
    for call in [e!("drop"; e!(Add, &large, "a")), e!("make"; "a")] {
        assert!(value(&mut bench, e!(Sum "a"; 3, &call), u64::MAX).is_ok());
        let many = value(&mut bench, e!(Sum "a"; 100, &call), u64::MAX);
        assert_eq!(many, Err(Error::Limit("memory")));
    }
}

#[test]
fn a_loop_gives_back_the_memory_of_each_turn() {
    let mut bench = with_memory(20_000);
    let sum = e!(Sum "a"; 10_000, e!(Min, e!(Add, "a", 1), e!(Add, 0, 1)));
    assert_eq!(value(&mut bench, sum, u64::MAX), Ok(10_000u16.into()));
    let never = e!(Modal "b"; 0, e!(Nat, 0, 0), e!(Nat, 0, 0));
    let often = e!(Modal "a"; 10_000, &never, &never);
    let fact = bench.term(e!(Subtype, &often, &often));
    assert_eq!(bench.0.holds(fact, &[]), Ok(true));
}

/// Each loop leaves the value of its summand behind, which has 10 kB.
#[test]
fn what_outlives_a_turn_stays_held() {
    let mut bench = with_memory(500_000);
    let large = bench.0.numeral(BigUint::from(1u8) << 80_000).unwrap();
    let (a, x, zero, one) = (bench.term("a"), bench.term("x"), bench.term(0), bench.term(1));
    let mut total = zero;
    for n in 0..100 {
        let summand = bench.term(e!(Min, e!(Add, "x", n), "a"));
        let summand = bench.0.substitute(summand, &[(x, large)]).unwrap();
        let sum = bench.0.bind(Op::Sum, a, &[one, summand]).unwrap();
        total = bench.0.make(Op::Add, &[total, sum]).unwrap();
    }
    assert_eq!(bench.0.evaluate(total, &[]), Err(Error::Limit("memory")));
}

/// Each proof makes 1,000 terms, and there is room for fewer than 3,000.
#[test]
fn the_terms_that_a_proof_makes_are_given_back_and_the_others_stay() {
    let mut bench = with_memory(600_000);
    let (x, deep) = (bench.term("x"), doubled(&mut bench, e!(Mul, "x", 0), 1_000));
    let conclusions = vec![bench.0.defined(deep).unwrap()];
    let lemma = Lemma { conclusions, ..bench.lemma(&[], &[]) };
    let id = bench.0.prove(lemma, &Proof::default()).unwrap();
    for n in 0..20 {
        let cite = by(Inference::Use(id, vec![bench.term(n), x], Proof::default()));
        assert!(bench.prove(&[], &[], &cite).is_ok());
    }
    assert_eq!(doubled(&mut bench, e!(Mul, "x", 0), 1_000), deep);
    let instance = doubled(&mut bench, e!(Mul, 19, 0), 1_000);
    let nineteen = bench.term(19);
    assert_eq!(bench.0.substitute(deep, &[(x, nineteen)]), Ok(instance));
}

/// A polynomial for each partial sum would have two million monomials between them.
#[test]
fn a_long_sum_is_normalised_in_linear_work() {
    let mut bench = Bench::new();
    let logs: Vec<_> = (0..2_000).map(|n| bench.term(e!(Log2, n))).collect();
    let mut total = |terms: &mut dyn Iterator<Item = &Term>| {
        let add = |sum, &term| bench.0.make(Op::Add, &[sum, term]).unwrap();
        terms.fold(logs[0], add)
    };
    let sides = [total(&mut logs.iter()), total(&mut logs.iter().rev())];
    let conclusions = vec![bench.0.make(Op::Eq, &sides).unwrap()];
    let lemma = Lemma { conclusions, ..bench.lemma(&[], &[]) };
    bench.0.refuel(200_000);
    assert!(bench.0.prove(lemma, &arith()).is_ok());
}

/// Each factor holds all the earlier ones, so half a million multiples wait, but few at a time.
#[test]
fn a_multiple_that_has_been_expanded_is_given_back() {
    let mut bench = with_memory(3_000_000);
    let [zero, one, x] = [0.into(), 1.into(), Expr::from("x")].map(|it| bench.term(it));
    let (mut factor, mut sum) = (x, zero);
    for _ in 0..1_000 {
        factor = bench.0.make(Op::Add, &[factor, one]).unwrap();
        let product = bench.0.make(Op::Mul, &[factor, x]).unwrap();
        sum = bench.0.make(Op::Add, &[sum, product]).unwrap();
    }
    let conclusions = vec![bench.0.make(Op::Le, &[zero, sum]).unwrap()];
    let lemma = Lemma { conclusions, ..bench.lemma(&[], &[]) };
    assert_eq!(bench.0.prove(lemma, &arith()).map(drop), Ok(()));
}

#[test]
fn a_factor_inside_a_factor_is_charged_for_its_stack() {
    let [shallow, deep] = [50, 200].map(|depth| {
        let mut bench = with_memory(1_000_000);
        let product = (0..depth).fold(Expr::from("x"), |product, _| e!(Mul, &product, 1));
        bench.prove(&[], &[e!(Le, 0, &product)], &arith()).map(drop)
    });
    assert_eq!((shallow, deep), (Ok(()), Err(Error::Limit("memory"))));
}

/// The arguments list 100,000 variables between them, of which 200 are distinct.
#[test]
fn the_variables_of_all_parts_are_held_until_they_are_merged() {
    let mut bench = with_memory(1_000_000);
    let all = variables(&mut bench, 201);
    let [wider, wide] = [&all[..101], &all[101..]].map(|variables| {
        let add = |sum, &x| bench.0.make(Op::Add, &[sum, x]).unwrap();
        variables.iter().fold(variables[0], add)
    });
    let [few, many] = [10, 1_000].map(|count| {
        let symbol = bench.0.declare(&format!("f{count}"), count + 1).unwrap();
        bench.0.make(Op::Call(symbol), &[vec![wider], vec![wide; count]].concat()).map(drop)
    });
    assert_eq!((few, many), (Ok(()), Err(Error::Limit("memory"))));
}

/// Each product leaves a multiple of 10 kB waiting, on a term that is older than all of them.
#[test]
fn multiples_that_wait_to_be_expanded_are_held() {
    let [few, many] = [3, 100].map(|count| {
        let mut bench = with_memory(500_000);
        let large = bench.0.numeral(BigUint::from(1u8) << 80_000).unwrap();
        let logs: Vec<_> = (0..count).map(|n| bench.term(e!(Log2, n))).collect();
        let sum = logs.iter().fold(large, |sum, &log| {
            let product = bench.0.make(Op::Mul, &[large, log]).unwrap();
            bench.0.make(Op::Add, &[sum, product]).unwrap()
        });
        let zero = bench.term(0);
        let conclusions = vec![bench.0.make(Op::Le, &[zero, sum]).unwrap()];
        let lemma = Lemma { conclusions, ..bench.lemma(&[], &[]) };
        bench.0.prove(lemma, &arith()).map(drop)
    });
    assert_eq!((few, many), (Ok(()), Err(Error::Limit("memory"))));
}

#[test]
fn a_shared_part_under_a_binder_is_evaluated_once_in_each_turn() {
    let mut bench = Bench::new();
    let (a, two, body) = (bench.term("a"), bench.term(2), doubled(&mut bench, "a".into(), 100));
    let sum = bench.0.bind(Op::Sum, a, &[two, body]).unwrap();
    bench.0.refuel(10_000);
    assert_eq!(bench.0.evaluate(sum, &[]), Ok(BigUint::from(1u8) << 100));
}

#[test]
fn substitution_passes_over_a_part_without_the_variable() {
    let mut bench = Bench::new();
    let (a, one, other) = (bench.term("a"), bench.term(1), doubled(&mut bench, "x".into(), 1_000));
    let [body, instance] = [a, one].map(|it| bench.0.make(Op::Add, &[it, other]).unwrap());
    bench.0.refuel(200);
    assert_eq!(bench.0.substitute(body, &[(a, one)]), Ok(instance));
    let sum = bench.0.bind(Op::Sum, a, &[one, body]).unwrap();
    assert_eq!(bench.0.open(sum, one), Ok(vec![one, instance]));
}

/// Each lemma and each step has its own set of the 1,000 assumptions.
#[test]
fn assumptions_are_charged_and_held_wherever_they_are_passed_on() {
    for in_steps in [false, true] {
        let mut bench = with_memory(1_000_000);
        let empty = Lemma { name: "nothing".into(), ..Lemma::default() };
        let cite = |id| Inference::Use(id, Vec::new(), Proof::default());
        let inferences = (0..1_000).map(|_| cite(bench.0.assume(empty.clone()).unwrap())).collect();
        let proof = Proof { inferences, ..Proof::default() };
        let all = by(cite(bench.0.prove(empty.clone(), &proof).unwrap()));
        let program = bench.0.make(Op::Literal(0u8.into()), &[]).unwrap();
        let (weight, ty) = (bench.term(0), bench.term(e!(Nat, 0, 0)));
        let zero =
            Judgement { scope: Arc::default(), context: Arc::default(), weight, program, ty };
        let step = bench.0.derive(zero.clone(), &Rule::Num).unwrap();
        let step = bench.0.derive(zero.clone(), &Rule::Subs(step, all.clone())).unwrap();
        let mut pass_on = |work| {
            bench.0.refuel(work);
            match in_steps {
                true => bench.0.derive(zero.clone(), &Rule::Subs(step, Proof::default())).err(),
                false => bench.0.prove(empty.clone(), &all).err(),
            }
        };
        assert_eq!((pass_on(3_000), pass_on(5_000)), (Some(Error::Limit("work")), None));
        assert_eq!((0..100).find_map(|_| pass_on(5_000)), Some(Error::Limit("memory")));
    }
}
