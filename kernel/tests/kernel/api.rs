//! The conditions that only a caller of the kernel can break, since no certificate can spell them.

use std::fmt::Debug;
use std::sync::Arc;

use dlpcf_kernel::{
    Closing, Equation, Error, Inference, Judgement, Lemma, Op, Proof, Result, Rule, Scope, Sort,
    StepId, Term,
};

use crate::expr::{Bench, by, defined, e};

pub const LOOSE: &str = "a bound variable must stay under its binder";
const OTHER_SORT: &str = "a term of another sort is needed here";
pub const NO_VARIABLE: &str = "a variable of the right sort is needed here";
const NO_EQUATION: &str = "a symbol must have its equation";

#[track_caller]
pub fn assert_breaks(outcome: Result<impl Debug>, expected: &str) {
    match outcome {
        Err(Error::Rejected { condition, .. }) => assert_eq!(condition, expected),
        other => panic!("expected `{expected}`, found {other:?}"),
    }
}

/// `⊢_0 0 : Nat[0]`
fn zero(bench: &mut Bench) -> Judgement {
    let program = bench.0.make(Op::Literal(0u8.into()), &[]).unwrap();
    let (weight, ty) = (bench.term(0), bench.term(e!(Nat, 0, 0)));
    Judgement { scope: Arc::default(), context: Arc::default(), weight, program, ty }
}

pub fn zero_step(bench: &mut Bench) -> StepId {
    let judgement = zero(bench);
    bench.0.derive(judgement, &Rule::Num).unwrap()
}

/// The `a` of `sum(a < 1, a)`, taken from under its binder.
pub fn loose(bench: &mut Bench) -> Term {
    let sum = bench.term(e!(Sum "a"; 1, "a"));
    bench.0.parts(sum)[1]
}

#[test]
fn a_name_is_plain_ascii() {
    let mut bench = Bench::new();
    let step = zero_step(&mut bench);
    for name in ["", "1a", "a b", "a\nb", "а", "#a", "$a", "a)"] {
        let plain = "a name must be a plain ASCII identifier";
        assert_breaks(bench.0.variable(Sort::Index, name), plain);
        assert_breaks(bench.0.variable(Sort::Program, name), plain);
        assert_breaks(bench.0.declare(name, 0), plain);
        assert_breaks(bench.0.assume(Lemma { name: name.into(), ..Lemma::default() }), plain);
        assert_breaks(bench.0.conclude(name, step, &Proof::default()), plain);
    }
    assert!(bench.0.variable(Sort::Index, "_f.x'1").is_ok());
}

#[test]
fn terms_have_the_parts_that_their_heads_need() {
    let mut bench = Bench::new();
    let (x, one, nat) = (bench.term("x"), bench.term(1), bench.term(e!(Nat, 0, 0)));
    let (kernel, wrong) = (&mut bench.0, "a term must have the right number and sorts of parts");
    let (k, y) = (kernel.symbol("k").unwrap(), kernel.variable(Sort::Program, "y").unwrap());
    assert_breaks(kernel.make(Op::Add, &[one]), wrong);
    assert_breaks(kernel.make(Op::Add, &[one, one, one]), wrong);
    assert_breaks(kernel.make(Op::Add, &[one, y]), wrong);
    assert_breaks(kernel.make(Op::Succ, &[one]), wrong);
    assert_breaks(kernel.make(Op::Le, &[nat, nat]), wrong);
    assert_breaks(kernel.make(Op::Call(k), &[]), wrong);
    assert_breaks(kernel.bind(Op::Modal, x, &[one, nat]), wrong);
    assert_breaks(kernel.defined(y), wrong);
    assert_breaks(kernel.variable(Sort::Type, "t"), "a variable must be a program or an index");
}

#[test]
fn variables_and_binders_are_not_forged() {
    let mut bench = Bench::new();
    let (x, one) = (bench.term("x"), bench.term(1));
    let (kernel, own) = (&mut bench.0, "variables and binders have their own constructors");
    assert_breaks(kernel.make(Op::Var(Sort::Index, "#a".into()), &[]), own);
    assert_breaks(kernel.make(Op::Bound(Sort::Index, usize::MAX), &[]), own);
    assert_breaks(kernel.make(Op::Sum, &[one, one]), own);
    let y = kernel.variable(Sort::Program, "y").unwrap();
    for (op, variable) in [(Op::Sum, one), (Op::Sum, y), (Op::Lam, x), (Op::Add, x)] {
        assert_breaks(kernel.bind(op, variable, &[one, one]), "a binder needs its variable");
    }
}

#[test]
fn a_variable_is_replaced_within_its_sort() {
    let mut bench = Bench::new();
    let (x, sum, program) =
        (bench.term("x"), bench.term(e!(Sum "a"; 1, "a")), zero(&mut bench).program);
    let own_sort = "a variable stands for a term of its own sort";
    assert_breaks(bench.0.substitute(x, &[(x, program)]), own_sort);
    assert_breaks(bench.0.open(sum, program), own_sort);
}

#[test]
fn a_part_from_under_a_binder_is_refused_everywhere() {
    let mut bench = Bench::new();
    let (a, x, sum) = (loose(&mut bench), bench.term("x"), bench.term(e!(Sum "a"; 1, "a")));
    let stated = Judgement { weight: a, ..zero(&mut bench) };
    assert_breaks(bench.prove(&[], &[], &by(Inference::Rewrite(a, Vec::new()))), LOOSE);
    let kernel = &mut bench.0;
    assert_breaks(kernel.make(Op::Log2, &[a]), LOOSE);
    assert_breaks(kernel.bind(Op::Sum, x, &[x, a]), LOOSE);
    assert_breaks(kernel.open(sum, a), LOOSE);
    assert_breaks(kernel.open(a, x), LOOSE);
    assert_breaks(kernel.substitute(x, &[(x, a)]), LOOSE);
    assert_breaks(kernel.unfolding(a), LOOSE);
    assert_breaks(kernel.evaluate(a, &[]), LOOSE);
    assert_breaks(kernel.holds(a, &[]), LOOSE);
    assert_breaks(kernel.derive(stated, &Rule::Num), LOOSE);
    let f = kernel.declare("f", 0).unwrap();
    assert_breaks(kernel.define(f, Equation { params: Vec::new(), body: a }), LOOSE);
}

/// A count of binders that wrapped or saturated would make this part look whole.
#[test]
fn a_variable_far_from_its_binder_is_still_bound() {
    let mut bench = Bench::new();
    let (outer, inner, one) = (bench.term("a"), bench.term("b"), bench.term(1));
    let nested =
        (0..300).fold(outer, |body, _| bench.0.bind(Op::Sum, inner, &[one, body]).unwrap());
    let whole = bench.0.bind(Op::Sum, outer, &[one, nested]).unwrap();
    assert_eq!(bench.0.open(whole, outer), Ok(vec![one, nested]));
    let mut part = whole;
    while let &[_, body] = bench.0.parts(part) {
        assert_breaks(bench.0.make(Op::Log2, &[body]), LOOSE);
        part = body;
    }
}

#[test]
fn a_scratch_variable_that_leaks_through_a_hint_cannot_enter_a_scope() {
    let mut bench = Bench::new();
    let sum = bench.term(e!(Sum "a"; e!(Add, "x", "y"), "a"));
    // A check that fails keeps its terms, for the error to show.
    bench.prove(&[], &[e!(Le, 1, 0)], &by(Inference::Split(sum))).unwrap_err();
    let tail = bench.term(e!(Sum "a"; "y", e!(Add, "x", "a")));
    let scratch = bench.0.hint(tail).unwrap();
    assert_eq!(*bench.0.op(scratch), Op::Var(Sort::Index, "#b".into()));
    let lemma = Lemma { variables: vec![scratch], ..bench.lemma(&[], &[]) };
    assert_breaks(bench.0.prove(lemma, &Proof::default()), NO_VARIABLE);
    let (one, fact) = (bench.term(1), bench.term(e!(Le, 0, 0)));
    let termwise = by(Inference::Termwise(scratch, one, fact, Proof::default()));
    assert_breaks(bench.prove(&[], &[], &termwise), NO_VARIABLE);
}

#[test]
fn each_place_takes_one_sort() {
    let mut bench = Bench::new();
    let (good, x) = (zero(&mut bench), bench.term("x"));
    let (y, subtyping) =
        (bench.0.variable(Sort::Program, "y").unwrap(), bench.0.defined(good.ty).unwrap());
    let scoped = |variables, constraints| Judgement {
        scope: Arc::new(Scope { variables, constraints }),
        ..good.clone()
    };
    for (stated, condition) in [
        (Judgement { weight: good.ty, ..good.clone() }, OTHER_SORT),
        (Judgement { program: good.weight, ..good.clone() }, OTHER_SORT),
        (Judgement { ty: good.weight, ..good.clone() }, OTHER_SORT),
        (Judgement { context: Arc::new(vec![(y, good.weight)]), ..good.clone() }, OTHER_SORT),
        (Judgement { context: Arc::new(vec![(x, good.ty)]), ..good.clone() }, NO_VARIABLE),
        (scoped(vec![y], vec![]), NO_VARIABLE),
        (scoped(vec![good.weight], vec![]), NO_VARIABLE),
        (scoped(vec![], vec![subtyping]), OTHER_SORT),
    ] {
        assert_breaks(bench.0.derive(stated, &Rule::Num), condition);
    }
    assert_breaks(bench.prove(&["x".into()], &[], &Proof::default()), OTHER_SORT);
    assert_breaks(bench.prove(&[], &["x".into()], &Proof::default()), OTHER_SORT);
    assert_breaks(bench.prove(&[], &[], &by(Inference::Have(x, Proof::default()))), OTHER_SORT);
    assert_breaks(bench.prove(&[], &[], &by(Inference::Unfold(good.ty, Vec::new()))), OTHER_SORT);
}

#[test]
fn a_symbol_has_one_equation_of_its_arity() {
    let mut bench = Bench::new();
    let (x, body) = (bench.term("x"), bench.term(0));
    let kernel = &mut bench.0;
    assert_breaks(kernel.declare("k", 1), "a symbol is declared only once");
    let f = kernel.declare("f", 1).unwrap();
    let mut define = |params| kernel.define(f, Equation { params, body });
    assert_breaks(define(vec![]), "each argument needs a parameter");
    assert_breaks(define(vec![body]), NO_VARIABLE);
    assert_eq!(define(vec![x]), Ok(()));
    assert_breaks(define(vec![x]), "a symbol has only one equation");
}

#[test]
fn nothing_follows_from_a_symbol_without_its_equation() {
    let mut bench = Bench::new();
    let (f, step) = (bench.0.declare("f", 1).unwrap(), zero_step(&mut bench));
    let (call, x) = (bench.term(e!("f"; 0)), bench.term("x"));
    assert_breaks(bench.0.evaluate(call, &[]), NO_EQUATION);
    assert_breaks(bench.prove(&[], &[], &by(Inference::Unfold(call, Vec::new()))), NO_EQUATION);
    assert_breaks(bench.0.conclude("zero", step, &Proof::default()), NO_EQUATION);
    bench.0.define(f, Equation { params: vec![x], body: x }).unwrap();
    assert!(bench.0.conclude("zero", step, &Proof::default()).is_ok());
    let again = bench.0.conclude("zero", step, &Proof::default());
    assert_breaks(again, "theorems must have distinct names");
}

#[test]
fn an_assumption_has_no_measure() {
    let mut bench = Bench::new();
    let lemma = Lemma { measure: vec![bench.term("x")], ..bench.lemma(&[], &[]) };
    assert_breaks(bench.0.assume(lemma), "an assumption has no measure");
}

/// A second kernel that runs ahead supplies the handles that the first is about to give out.
#[test]
fn a_lemma_or_a_step_cannot_cite_itself() {
    let (mut bench, mut ahead) = (Bench::new(), Bench::new());
    let (lemma, step) = (ahead.prove(&[], &[], &Proof::default()).unwrap(), zero_step(&mut ahead));
    let circle =
        by(Inference::Use(lemma, bench.terms(&["x".into(), "y".into()]), Proof::default()));
    assert_breaks(bench.prove(&[], &[e!(Le, 1, 0)], &circle), "the lemma must be an earlier one");
    let (stated, earlier) = (zero(&mut bench), "a premise must be an earlier step");
    assert_breaks(bench.0.derive(stated, &Rule::Subs(step, Proof::default())), earlier);
    assert_breaks(bench.0.conclude("zero", step, &Proof::default()), earlier);
}

#[test]
fn a_failed_proof_leaves_nothing_behind() {
    let mut bench = Bench::new();
    let (call, undefined) = (e!(Add, e!("bottom"; "x"), 1), "one side must be evidently defined");
    let (given, wanted) = ([defined(&e!("bottom"; "x"))], [defined(&call), e!(Le, 1, 0)]);
    let unknown = "a goal must be known or have the same sides";
    assert_breaks(bench.prove(&given, &wanted, &Proof::default()), unknown);
    assert_breaks(bench.prove(&[], &given, &Proof::default()), undefined);
    assert_breaks(bench.prove(&[], &wanted[..1], &Proof::default()), undefined);
    assert!(!bench.0.is_total(bench.0.symbol("bottom").unwrap()));
}

#[test]
fn evaluation_needs_an_index_and_the_values_of_its_variables() {
    let mut bench = Bench::new();
    let (x, nat, call) = (bench.term("x"), bench.term(e!(Nat, 0, 0)), bench.term(e!("bottom"; 0)));
    assert_breaks(bench.0.evaluate(x, &[]), "a variable must have a value");
    assert_breaks(bench.0.evaluate(nat, &[]), "only an index has a value");
    let program = bench.0.variable(Sort::Program, "x").unwrap();
    assert_breaks(bench.0.evaluate(program, &[(program, 1u8.into())]), "only an index has a value");
    assert_breaks(bench.0.holds(x, &[]), "only a fact is true or false");
    assert!(matches!(bench.0.evaluate(call, &[]), Err(Error::Undefined(_))));
}

#[test]
fn an_error_names_the_rules_and_the_terms() {
    let mut bench = Bench::new();
    let fact = bench.term(e!(Le, 1, 0));
    let proof = by(Inference::Have(fact, Closing::Compute(Vec::new()).into()));
    let error = bench.prove(&[], &[], &proof).unwrap_err();
    assert_eq!(error.to_string(), "a goal must evaluate to true");
    let Error::Rejected { rules, terms, .. } = error else { panic!("1 ≤ 0 was not rejected") };
    assert_eq!((rules, terms), (vec!["compute", "have"], vec![fact]));
}

/// The bound on all steps rests on this number.
#[test]
fn the_size_of_a_promise_counts_a_shared_part_each_time() {
    let mut bench = Bench::new();
    let (leaf, test) = (zero(&mut bench), zero_step(&mut bench));
    let [yes, no] = [e!(Le, 0, 0), e!(Le, 1, 0)].map(|constraint| {
        let scope =
            Arc::new(Scope { variables: vec![], constraints: vec![bench.term(constraint)] });
        bench.0.derive(Judgement { scope, ..leaf.clone() }, &Rule::Num).unwrap()
    });
    let program = bench.0.make(Op::Ifz, &[leaf.program; 3]).unwrap();
    let choice = Judgement { program, weight: bench.term(e!(Add, 0, 0)), ..leaf };
    let step = bench.0.derive(choice, &Rule::If(test, yes, no)).unwrap();
    let theorem = bench.0.conclude("choice", step, &Proof::default()).unwrap();
    assert_eq!(theorem.promise().unwrap().size, 8u8.into());
}
