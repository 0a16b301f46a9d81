//! Each limit from both sides, and work that must not escape the meter (spec, section 9).

use dlpcf_kernel::{
    Closing, Error, Inference, Kernel, Lemma, Limits, Op, Proof, Result, Rewrite, Term,
};
use num_bigint::BigUint;

use crate::expr::{Bench, Expr, arith, by, e, limits};

/// `count` uses of `wrap`, one around the other.
fn tower(
    bench: &mut Bench,
    count: usize,
    base: impl Into<Expr>,
    wrap: impl Fn(&mut Kernel, Term) -> Result<Term>,
) -> Result<Term> {
    let base = bench.try_term(&base.into())?;
    (0..count).try_fold(base, |below, _| wrap(&mut bench.0, below))
}

fn logs(bench: &mut Bench, count: usize) -> Result<Term> {
    tower(bench, count, "x", |kernel, below| kernel.make(Op::Log2, &[below]))
}

/// A proof of nothing, `depth` proofs deep.
fn nested(depth: usize, fact: Term) -> Proof {
    (1..depth).fold(Proof::default(), |inner, _| by(Inference::Have(fact, inner)))
}

fn value(bench: &mut Bench, index: Expr) -> Result<BigUint> {
    let index = bench.try_term(&index)?;
    bench.0.evaluate(index, &[])
}

fn countdown(limits: Limits) -> Bench {
    let mut bench = Bench::with(limits);
    bench.define("down", &e!(If, "n", 0, 0, e!("down"; e!(Sub, "n", 1))));
    bench
}

#[test]
fn depth_bounds_terms_proofs_and_evaluation() {
    let mut bench = countdown(limits(|limits| limits.depth = 50));
    assert!(logs(&mut bench, 49).is_ok());
    assert_eq!(logs(&mut bench, 50), Err(Error::Limit("depth")));
    let fact = bench.term(e!(Le, 0, 0));
    assert!(bench.prove(&[], &[], &nested(50, fact)).is_ok());
    assert_eq!(bench.prove(&[], &[], &nested(51, fact)), Err(Error::Limit("depth")));
    assert_eq!(value(&mut bench, e!("down"; 24)), Ok(BigUint::ZERO));
    assert_eq!(value(&mut bench, e!("down"; 25)), Err(Error::Limit("depth")));
}

#[test]
fn depth_counts_operands_and_listed_facts_but_not_proofs_side_by_side() {
    let mut bench = Bench::with(limits(|limits| limits.depth = 50));
    let inner = (0..9).fold(e!("slow"; e!(Sub, "n", 1)), |it, _| e!(Log2, it));
    bench.define("slow", &e!(If, "n", 0, 0, inner));
    assert_eq!(value(&mut bench, e!("slow"; 4)), Ok(BigUint::ZERO));
    assert_eq!(value(&mut bench, e!("slow"; 5)), Err(Error::Limit("depth")));
    let given = [e!(Le, "x", 0), e!(Le, 0, 0)];
    let listing = |count: usize| Closing::Compute([vec![0], vec![1; count - 1]].concat()).into();
    assert!(bench.prove(&given, &[], &listing(50)).is_ok());
    assert_eq!(bench.prove(&given, &[], &listing(51)), Err(Error::Limit("depth")));
    let inferences = vec![Inference::Have(bench.term(&given[1]), Proof::default()); 100];
    assert!(bench.prove(&[], &[], &Proof { inferences, ..Proof::default() }).is_ok());
}

/// The three recursions can stand on top of each other.
#[test]
fn the_stated_stack_is_enough_for_the_stated_depth() {
    const DEPTH: usize = 20_000;
    let limits = limits(|limits| limits.depth = DEPTH);
    let task = move || {
        let mut bench = Bench::with(limits);
        bench.define("up", &e!(Sum "a"; 1, e!("up"; e!(Add, "n", 1))));
        let (deep, zero) = (logs(&mut bench, DEPTH - 2).unwrap(), bench.term(0));
        let rewrite = Inference::Rewrite(deep, vec![Rewrite::Forward(0)]);
        let endless = bench.term(e!(Le, e!("up"; 0), 0));
        let compute = Inference::Have(endless, Closing::Compute(vec![1; DEPTH - 1]).into());
        let (x, fact) = (bench.term("x"), bench.0.defined(zero).unwrap());
        assert!(bench.0.bind(Op::Sum, x, &[zero, deep]).is_ok());
        let innermost = Proof { inferences: vec![rewrite, compute], ..Proof::default() };
        let proof = (2..DEPTH).fold(innermost, |inner, _| by(Inference::Have(fact, inner)));
        bench.prove(&[e!(Eq, "x", "y"), e!(Le, 0, 0)], &[], &proof)
    };
    let thread = std::thread::Builder::new().stack_size(limits.stack_bytes()).spawn(task);
    assert_eq!(thread.unwrap().join().unwrap(), Err(Error::Limit("depth")));
}

#[test]
fn bits_bound_numerals_values_and_coefficients() {
    let mut bench = Bench::with(limits(|limits| limits.bits = 64));
    assert!(bench.0.numeral(u64::MAX).is_ok());
    assert_eq!(bench.0.numeral(1u128 << 64), Err(Error::Limit("bits")));
    assert_eq!(value(&mut bench, e!(Pow, 2, 63)), Ok((1u64 << 63).into()));
    for index in [e!(Pow, 2, 64), e!(Pow, 2, u64::MAX), e!(Mul, u64::MAX, 2), e!(Add, u64::MAX, 1)]
    {
        assert_eq!(value(&mut bench, index), Err(Error::Limit("bits")));
    }
    assert_eq!(value(&mut bench, e!(Pow, 1, u64::MAX)), Ok(1u8.into()));
    assert!(bench.prove(&[], &[e!(Le, 0, e!(Pow, 2, 63))], &arith()).is_ok());
    assert_eq!(bench.prove(&[], &[e!(Le, 0, e!(Pow, 2, 64))], &arith()), Err(Error::Limit("bits")));
}

#[test]
fn work_bounds_loops_until_the_kernel_is_refuelled() {
    let mut bench = Bench::with(limits(|limits| limits.work = 10_000));
    assert_eq!(value(&mut bench, e!(Sum "a"; 1_000, 1)), Ok(1_000u16.into()));
    assert_eq!(value(&mut bench, e!(Sum "a"; 10_000, 1)), Err(Error::Limit("work")));
    assert_eq!(bench.0.numeral(7u8), Err(Error::Limit("work")));
    bench.0.refuel(100_000);
    assert_eq!(value(&mut bench, e!(Sum "a"; 10_000, 1)), Ok(10_000u16.into()));
    assert_eq!(value(&mut bench, e!(Forest "a"; 0, 1, 1)), Err(Error::Limit("work")));
}

#[test]
fn memory_bounds_terms_and_is_given_back_after_evaluation() {
    let mut bench = countdown(limits(|limits| limits.memory = 100_000));
    assert_eq!(value(&mut bench, e!("down"; 300)), Err(Error::Limit("memory")));
    for _ in 0..20 {
        assert_eq!(value(&mut bench, e!("down"; 100)), Ok(BigUint::ZERO));
    }
    assert!(logs(&mut bench, 200).is_ok());
    assert_eq!(logs(&mut bench, 600), Err(Error::Limit("memory")));
}

#[test]
fn a_shared_term_costs_its_graph_and_not_its_tree() {
    let mut bench = Bench::with(limits(|limits| limits.work = 100_000));
    let doubled =
        tower(&mut bench, 200, "x", |kernel, it| kernel.make(Op::Add, &[it, it])).unwrap();
    let (x, one) = (bench.term("x"), bench.term(1));
    let closed = bench.0.substitute(doubled, &[(x, one)]).unwrap();
    assert_eq!(bench.0.evaluate(closed, &[]), Ok(BigUint::from(1u8) << 200));
    let conclusions = vec![bench.0.make(Op::Le, &[x, doubled]).unwrap()];
    let sum = bench.0.bind(Op::Sum, x, &[x, doubled]).unwrap();
    let lemma = Lemma { conclusions, ..bench.lemma(&[], &[]) };
    assert!(
        bench
            .0
            .prove(lemma, &Proof { inferences: vec![Inference::Linear(sum)], ..arith() })
            .is_ok()
    );
}

#[test]
fn substitution_meets_a_part_once_at_however_many_depths_it_stands() {
    let mut bench = Bench::new();
    let (a, x, one) = (bench.term("a"), bench.term("x"), bench.term(1));
    let index = tower(&mut bench, 300, "x", |kernel, below| {
        let deeper = kernel.bind(Op::Sum, a, &[one, below])?;
        kernel.make(Op::Add, &[below, deeper])
    });
    bench.0.refuel(10_000);
    assert!(bench.0.substitute(index.unwrap(), &[(x, one)]).is_ok());
}

/// Each task below does a million steps, so it must not fit in this much work.
const TOO_LITTLE: u64 = 200_000;

#[test]
fn the_facts_that_a_citation_adds_are_charged() {
    let mut bench = Bench::new();
    let conclusions = vec![bench.term(e!(Subtype, e!(Nat, 0, 0), e!(Nat, 0, 0))); 1_000];
    let lemma = Lemma { name: "many".into(), conclusions, ..Lemma::default() };
    let many = bench.0.prove(lemma, &Proof::default()).unwrap();
    let inferences = vec![Inference::Use(many, Vec::new(), Proof::default()); 1_000];
    bench.0.refuel(TOO_LITTLE);
    let proof = Proof { inferences, ..Proof::default() };
    assert_eq!(bench.prove(&[], &[], &proof), Err(Error::Limit("work")));
}

#[test]
fn normalising_to_nothing_is_charged() {
    let mut bench = Bench::new();
    let zero = tower(&mut bench, 250, 0, |kernel, it| kernel.make(Op::Mul, &[it, it])).unwrap();
    let inferences = vec![Inference::Have(bench.0.defined(zero).unwrap(), arith()); 4_000];
    bench.0.refuel(TOO_LITTLE);
    let proof = Proof { inferences, ..Proof::default() };
    assert_eq!(bench.prove(&[], &[], &proof), Err(Error::Limit("work")));
}

/// The count of waiting trees loses and gains 1 at each node, which carries through all its words.
#[test]
fn a_long_count_of_trees_is_charged_at_each_node() {
    let mut bench = Bench::new();
    bench.0.refuel(TOO_LITTLE);
    let children = e!(If, "a", 1_000, 1, e!("bottom"; 0));
    let forest = e!(Forest "a"; 0, e!(Pow, 2, 64_000), children);
    assert_eq!(value(&mut bench, forest), Err(Error::Limit("work")));
}

/// Each task below holds more than 4 MB at one time, in numbers of this size.
fn with_two_megabytes() -> (Bench, Expr) {
    (Bench::with(limits(|limits| limits.memory = 2_000_000)), e!(Pow, 2, 400_000))
}

#[test]
fn numbers_that_wait_for_a_deeper_evaluation_are_held() {
    let (mut bench, large) = with_two_megabytes();
    let (a, large) = (bench.term("a"), bench.term(large));
    let (zero, one, two) = (bench.term(0), bench.term(1), bench.term(2));
    type Wrapper<'a> = &'a dyn Fn(&mut Kernel, Term) -> Result<Term>;
    let wrappers: [Wrapper; 3] = [
        &|kernel, below| kernel.make(Op::Min, &[large, below]),
        &|kernel, below| kernel.bind(Op::Forest, a, &[large, one, below]),
        &|kernel, below| {
            let summand = kernel.make(Op::If, &[a, zero, large, below])?;
            let sum = kernel.bind(Op::Sum, a, &[two, summand])?;
            kernel.make(Op::Mul, &[sum, zero])
        },
    ];
    for wrap in wrappers {
        let [shallow, deep] = [3, 100].map(|count| {
            let index = tower(&mut bench, count, e!(Forest "a"; 0, 1, "x"), wrap).unwrap();
            bench.0.evaluate(index, &[])
        });
        // The innermost index has no value, so nothing is ever returned and remembered.
        assert!(matches!(shallow, Err(Error::Rejected { .. })), "{shallow:?}");
        assert_eq!(deep, Err(Error::Limit("memory")));
    }
}

#[test]
fn the_counts_of_nested_subtypings_are_held() {
    let (mut bench, large) = with_two_megabytes();
    let (a, count, nat) = (bench.term("a"), bench.term(large), bench.term(e!(Nat, 0, 0)));
    let [shallow, deep] = [3, 100].map(|depth| {
        let wrap = |kernel: &mut Kernel, below| kernel.bind(Op::Modal, a, &[count, nat, below]);
        let types = [0, 1].map(|n| tower(&mut bench, depth, e!(Nat, n, n), wrap).unwrap());
        let fact = bench.0.make(Op::Subtype, &types).unwrap();
        bench.0.holds(fact, &[])
    });
    assert_eq!((shallow, deep), (Ok(false), Err(Error::Limit("memory"))));
}

/// Multiplying by `1 + c*y` first makes each monomial in `y`, and then adds `c` to its coefficient.
#[test]
fn a_coefficient_that_grows_is_held() {
    let (mut bench, _) = with_two_megabytes();
    let series = (0..7)
        .fold(Expr::from(1), |series, bit| e!(Mul, series, e!(Add, 1, e!(Pow, "y", 1 << bit))));
    let [small, large] = [4, 400_000].map(|bits: u64| {
        let c = bench.0.numeral(BigUint::from(1u8) << bits).unwrap();
        let (x, product) = (bench.term("x"), e!(Mul, e!(Add, 1, e!(Mul, "x", "y")), &series));
        let goal = bench.term(e!(Le, 0, e!(Mul, product, 0)));
        let conclusions = vec![bench.0.substitute(goal, &[(x, c)]).unwrap()];
        let lemma = Lemma { conclusions, ..bench.lemma(&[], &[]) };
        bench.0.prove(lemma, &arith()).map(drop)
    });
    assert_eq!((small, large), (Ok(()), Err(Error::Limit("memory"))));
}

/// The goals of each citation stay in memory while the one inside it is checked.
#[test]
fn a_goal_that_a_citation_keeps_costs_a_unit_for_each_byte() {
    let mut bench = Bench::new();
    let hypotheses = vec![bench.term(e!(Le, 0, 0)); 1_000];
    let many = bench.0.assume(Lemma { name: "many".into(), hypotheses, ..Lemma::default() });
    let many = many.unwrap();
    let proof = (0..50).fold(Proof::default(), |inner, _| by(Inference::Use(many, vec![], inner)));
    bench.0.refuel(8 * 50 * 1_000);
    assert_eq!(bench.prove(&[e!(Le, 0, 0)], &[], &proof), Err(Error::Limit("work")));
}
