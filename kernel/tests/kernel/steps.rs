//! Random proof steps. Each is built as the spec says, but with no regard for its side conditions,
//! and is often damaged. Whatever the kernel accepts must be true under the direct meaning.

use dlpcf_kernel::{Closing, Factor, Inference, Op, Product, Proof, Rewrite};

use crate::expr::{Bench, Expr, Head, by, defined, e, equations, less};
use crate::meaning::{truth, valuations, value};
use crate::random::{FREE, Random};

const TRIALS: u64 = 1_500;

/// Hypotheses, conclusions and a proof.
type Attempt = (Vec<Expr>, Vec<Expr>, Proof);

fn accepted_steps_are_true(attempt: fn(&mut Random, &mut Bench) -> Attempt) {
    let (mut rejected, mut witnessed) = (0, 0);
    for seed in 0..TRIALS {
        let (mut random, mut bench) = (Random::new(seed), Bench::new());
        let (mut given, mut goals, proof) = attempt(&mut random, &mut bench);
        let damaged = if random.one_in(2) { &mut given } else { &mut goals };
        if let Some(fact) = damaged.last_mut().filter(|_| random.one_in(3)) {
            *fact = random.mutant(fact);
        }
        bench.0.refuel(30_000);
        if bench.prove(&given, &goals, &proof).is_err() {
            rejected += 1;
            continue;
        }
        let applies = |at: &_| given.iter().all(|fact| truth(fact, at) == Some(true));
        witnessed += u64::from(valuations().any(|at| applies(&at)));
        for at in valuations().filter(applies) {
            let is_false = goals.iter().any(|goal| truth(goal, &at) == Some(false));
            assert!(!is_false, "seed {seed}: {given:?} do not give {goals:?} at {at:?}");
        }
    }
    assert!(witnessed > TRIALS / 8, "only {witnessed} accepted steps had true hypotheses");
    assert!(rejected > TRIALS / 20, "only {rejected} steps were rejected");
}

/// Hypotheses that say of some of `indices` that they are defined.
fn some_defined(random: &mut Random, indices: &[&Expr]) -> Vec<Expr> {
    indices.iter().filter(|_| random.one_in(3)).map(|index| defined(index)).collect()
}

/// An inference that is to give `left = right`.
fn equation(random: &mut Random, left: Expr, right: Expr, inference: Inference) -> Attempt {
    (some_defined(random, &[&left, &right]), vec![e!(Eq, left, right)], by(inference))
}

/// `expr` with `to` for each `from`, even where a binder captures either.
fn replace(expr: &Expr, from: &Expr, to: &Expr) -> Expr {
    let parts = expr.parts.iter().map(|part| replace(part, from, to)).collect();
    if expr == from { to.clone() } else { Expr { head: expr.head.clone(), parts } }
}

/// A hypothesis, a term, and what rewriting by the hypothesis might make of the term.
fn rewriting(random: &mut Random) -> (Expr, Expr, Expr, Rewrite) {
    let (from, to, context) = (random.small(), random.small(), random.index(&["x", "y", "z"], 3));
    let fill = |part: &Expr| replace(&context, &"z".into(), part);
    let (yes, no) = (random.small(), random.small());
    let choice = fill(&e!(If, &from, &to, &yes, &no));
    match random.below(4) {
        0 => (
            e!(Eq, &from, &to),
            fill(&from),
            replace(&fill(&from), &from, &to),
            Rewrite::Forward(0),
        ),
        1 => (e!(Eq, &to, &from), fill(&from), fill(&to), Rewrite::Backward(0)),
        2 => (e!(Le, from, to), choice, fill(&yes), Rewrite::Forward(0)),
        _ => (less(to, from), choice, fill(&no), Rewrite::Forward(0)),
    }
}

#[test]
fn rewrite() {
    accepted_steps_are_true(|random, bench| {
        let (fact, left, right, rule) = rewriting(random);
        let inference = Inference::Rewrite(bench.term(&left), vec![rule]);
        let (given, goals, proof) = equation(random, left, right, inference);
        ([vec![fact], given].concat(), goals, proof)
    });
}

#[test]
fn same() {
    accepted_steps_are_true(|random, _| {
        let (fact, left, right, rule) = rewriting(random);
        let given = [vec![fact], some_defined(random, &[&left, &right])].concat();
        let types = e!(Subtype, e!(Nat, &left, &right), e!(Nat, &right, &left));
        let goal = random.pick(&[e!(Le, &left, &right), e!(Eq, &right, &left), types]);
        (given, vec![goal], Closing::Same(vec![rule]).into())
    });
}

#[test]
fn unfold() {
    accepted_steps_are_true(|random, bench| {
        let (i, j, a) = (&random.small(), &random.small(), random.binder());
        let (k, (symbol, body)) = (&random.under(a), random.pick(&equations()));
        let (i_1, j_1) = (&e!(Sub, i, 1), &e!(Sub, j, 1));
        let elder = &e!(Forest a; i, j_1, k);
        let root = &e!(Add, i, elder);
        let below = e!(Forest a; e!(Add, root, 1), e!(put a; root, k), k);
        let quotient = e!(If, j, i, e!(Add, e!(Div, e!(Sub, i, j), j), 1), 0);
        let call =
            (Expr { head: Head::Call(symbol), parts: vec![i.clone()] }, e!(put "n"; i, body));
        let (left, right) = random.pick(&[
            call.clone(),
            call,
            (e!(Min, i, j), e!(If, i, j, i, j)),
            (e!(Max, i, j), e!(If, i, j, j, i)),
            (e!(Log2, i), e!(If, i, 1, 0, e!(Add, e!(Log2, e!(Div, i, 2)), 1))),
            (e!(Div, i, j), e!(If, j, 0, 0, quotient)),
            (e!(Mod, i, j), e!(Sub, i, e!(Mul, j, e!(Div, i, j)))),
            (e!(Pow, i, j), e!(If, j, 0, 1, e!(Mul, i, e!(Pow, i, j_1)))),
            (e!(Sum a; i, k), e!(If, i, 0, 0, e!(Add, e!(Sum a; i_1, k), e!(put a; i_1, k)))),
            (e!(Forest a; i, j, k), e!(If, j, 0, 0, e!(Add, e!(Add, elder, 1), below))),
        ]);
        let inference = Inference::Unfold(bench.term(&left), Vec::new());
        equation(random, left, right, inference)
    });
}

#[test]
fn minus_cutoff_and_divide() {
    accepted_steps_are_true(|random, bench| {
        let (i, j, side) = (&random.small(), &random.small(), Proof::default());
        let (difference, quotient, rest) = (&e!(Sub, i, j), &e!(Div, i, j), &e!(Mod, i, j));
        let (inference, goals) = match random.below(3) {
            0 => {
                let restored = e!(Eq, e!(Add, difference, j), i);
                (Inference::Minus(bench.term(difference), side), vec![restored])
            }
            1 => (Inference::Cutoff(bench.term(difference), side), vec![e!(Eq, difference, 0)]),
            _ => {
                let restored = e!(Eq, e!(Add, e!(Mul, j, quotient), rest), i);
                (Inference::Divide(bench.term(quotient), side), vec![restored, less(rest, j)])
            }
        };
        let facts = [e!(Le, i, j), e!(Le, j, i), e!(Le, 1, j)];
        (facts.into_iter().filter(|_| random.one_in(2)).collect(), goals, by(inference))
    });
}

#[test]
fn unfold_data() {
    accepted_steps_are_true(|random, bench| {
        let operands = [(); 3].map(|()| random.small());
        let index = random.data(operands);
        let Head::Op(Op::Data(access)) = &index.head else { unreachable!() };
        let node = |op: &Op, parts: &[Expr]| match op {
            Op::Numeral(value) => Ok(u64::try_from(value).unwrap().into()),
            _ => Ok(Expr { head: Head::Op(op.clone()), parts: parts.to_vec() }),
        };
        let unfolding = access.expand(&index.parts, node).unwrap();
        let inference = Inference::Unfold(bench.term(&index), Vec::new());
        equation(random, index, unfolding, inference)
    });
}

#[test]
fn parts() {
    accepted_steps_are_true(|random, bench| {
        let (i, j) = (&random.small(), &random.small());
        let pair = &e!(Pair, i, j);
        let facts = [e!(Eq, e!(Fst, pair), i), e!(Eq, e!(Snd, pair), j), less(e!(Add, i, j), pair)];
        let inference = Inference::Parts(bench.term(i), bench.term(j));
        (some_defined(random, &[i, j]), vec![random.pick(&facts)], by(inference))
    });
}

#[test]
fn whole() {
    accepted_steps_are_true(|random, bench| {
        let i = &random.small();
        let given = random.pick(&[e!(Le, 1, i), e!(Le, 1, i), e!(Le, 0, i)]);
        let inference = Inference::Whole(bench.term(i), Proof::default());
        (vec![given], vec![e!(Eq, e!(Pair, e!(Fst, i), e!(Snd, i)), i)], by(inference))
    });
}

#[test]
fn split() {
    accepted_steps_are_true(|random, bench| {
        let (k, l, a) = (&random.small(), &random.small(), random.binder());
        let j = &random.under(a);
        let (sum, shifted) = (e!(Sum a; e!(Add, k, l), j), e!(put a; e!(Add, k, "new"), j));
        let inference = Inference::Split(bench.term(&sum));
        equation(random, sum, e!(Add, e!(Sum a; k, j), e!(Sum "new"; l, shifted)), inference)
    });
}

#[test]
fn flatten() {
    accepted_steps_are_true(|random, bench| {
        let (i, a, c) = (&random.small(), random.binder(), random.binder());
        let (l, j) = (&random.under(a), &random.under(c));
        let position = e!(Add, e!(Sum a; "row", l), "column");
        let row = e!(Sum "column"; e!(put a; "row", l), e!(put c; position, j));
        let sum = e!(Sum c; e!(Sum a; i, l), j);
        let inference = Inference::Flatten(bench.term(&sum));
        equation(random, sum, e!(Sum "row"; i, row), inference)
    });
}

#[test]
fn linear() {
    accepted_steps_are_true(|random, bench| {
        let [i, c, d] = &[(); 3].map(|()| random.small());
        let j = &e!(Max, "a", random.under("a"));
        let (summand, spread) = random.pick(&[
            (c.clone(), e!(Mul, i, c)),
            (e!(Mul, c, j), e!(Mul, c, e!(Sum "a"; i, j))),
            (e!(Add, e!(Mul, c, j), d), e!(Add, e!(Mul, c, e!(Sum "a"; i, j)), e!(Mul, i, d))),
        ]);
        let sum = e!(Sum "a"; i, summand);
        let inference = Inference::Linear(bench.term(&sum));
        equation(random, sum, spread, inference)
    });
}

#[test]
fn summand() {
    accepted_steps_are_true(|random, bench| {
        let (i, k, a) = (&random.small(), &random.small(), random.binder());
        let j = &random.under(a);
        let sum = &e!(Sum a; i, j);
        let inference = Inference::Summand(bench.term(sum), bench.term(k), Proof::default());
        let bound = if random.one_in(5) { e!(Le, k, i) } else { less(k, i) };
        let given = [some_defined(random, &[sum, sum]), vec![bound]].concat();
        (given, vec![e!(Le, e!(put a; k, j), sum)], by(inference))
    });
}

#[test]
fn termwise() {
    accepted_steps_are_true(|random, bench| {
        let (i, a) = (&random.small(), random.pick(&["a", "a", "x"]));
        let (j, outer) = (random.under(a), random.constraint());
        let sides = random.pick(&[less(a, i), e!(Eq, &j, &j), outer.clone()]);
        let (variable, fact) = (bench.term(a), bench.term(&sides));
        let inference = Inference::Termwise(variable, bench.term(i), fact, Proof::default());
        let parts = sides.parts.iter().map(|side| e!(Sum a; i, side)).collect();
        (vec![outer], vec![Expr { head: sides.head, parts }], by(inference))
    });
}

#[test]
fn use_of_a_lemma() {
    accepted_steps_are_true(|random, bench| {
        let premise = e!(Le, "y", "x");
        let (index, restored) = (e!(Sub, "x", "y"), e!(Eq, e!(Add, e!(Sub, "x", "y"), "y"), "x"));
        let (given, goal, inference) = match random.one_in(2) {
            true => {
                (vec![premise], restored, Inference::Minus(bench.term(index), Proof::default()))
            }
            false => (
                vec![],
                e!(Eq, e!("k"; "x"), 0),
                Inference::Unfold(bench.term(e!("k"; "x")), vec![]),
            ),
        };
        let lemma = bench.prove(&given, std::slice::from_ref(&goal), &by(inference)).unwrap();
        let args = [random.small(), random.small()];
        let at_once = |fact| e!(put "z"; &args[1], e!(put "x"; &args[0], e!(put "y"; "z", fact)));
        let inference = Inference::Use(lemma, bench.terms(&args), Proof::default());
        (given.iter().map(at_once).collect(), vec![at_once(&goal)], by(inference))
    });
}

/// The goal follows from the instance, so only the measure stands between it and a circular proof.
#[test]
fn induct() {
    let (mut accepted, mut circular) = (0, 0);
    for seed in 0..TRIALS {
        let (mut random, mut bench) = (Random::new(seed), Bench::new());
        let (floor, drop) = (random.below(3), random.below(3));
        let next = e!(Add, e!(Sub, "n", drop), random.below(2));
        bench.define("f", &e!(If, "n", floor, 0, e!("f"; &next)));
        let (call, x) = (bench.term(e!("f"; "x")), bench.term("x"));
        let mut lemma = bench.lemma(&[], &[defined(&e!("f"; "x"))]);
        lemma.measure = bench.terms(&[random.pick(&["x", "x", "y"]).into(), "x".into()]);

        let known =
            |sign: i8, at| Product { coefficient: sign.into(), factors: vec![Factor::Known(at)] };
        let combine = |product| Proof::from(Closing::Arith(1u8.into(), vec![product]));
        let minus = Inference::Minus(bench.term(e!(Sub, "x", drop)), combine(known(1, 0)));
        let level = random.pick(&[0, 1]);
        let mut lower = vec![combine(known(1, 1)); level + 1];
        if level == 1 && random.one_in(2) {
            lower[0] = Proof::default();
        }
        let lower = Proof { inferences: vec![minus], closing: Closing::Each(lower) };
        let args = bench.terms(&[e!(put "n"; "x", &next), "y".into()]);
        let base = by(Inference::Unfold(call, vec![Rewrite::Forward(0)]));
        let mut step = base.clone();
        step.inferences.insert(0, Inference::Induct(level, args, lower));
        let proof = Closing::Cases(x, bench.term(floor), Box::new([base, step])).into();

        let descends = |n| value(&next, &vec![("n", Ok(n))]).unwrap() < n;
        let is_total = (floor + 1..9).all(descends);
        let is_accepted = bench.0.prove(lemma, &proof).is_ok();
        assert!(is_total || !is_accepted, "seed {seed}: {next:?} does not descend to {floor}");
        accepted += u64::from(is_accepted);
        circular += u64::from(!is_total);
    }
    assert!(accepted > TRIALS / 12 && circular > TRIALS / 4, "{accepted} and {circular}");
}

#[test]
fn cases() {
    accepted_steps_are_true(|random, bench| {
        let (i, j) = (&random.small(), &random.small());
        let (yes, no) = (random.small(), random.small());
        let arms = Box::new([(); 2].map(|()| Closing::Same(vec![Rewrite::Forward(1)]).into()));
        let proof = Closing::Cases(bench.term(i), bench.term(j), arms).into();
        (vec![defined(&random.small())], vec![defined(&e!(If, i, j, yes, no))], proof)
    });
}

/// Two hypotheses, a combination of them, and its polynomial as the sides of `positive - negative`.
fn combination(random: &mut Random, bench: &mut Bench) -> (Vec<Expr>, Vec<Product>, [Expr; 2]) {
    let given = vec![random.constraint(), random.constraint()];
    let (mut products, mut sides) = (Vec::new(), [Expr::from(0), Expr::from(0)]);
    for (position, fact) in given.iter().enumerate() {
        let (coefficient, factor) =
            (random.pick(&[-1i8, 0, 0, 1, 1, 1, 2, 2]), random.index(&FREE, 1));
        let factors = vec![Factor::Known(position), Factor::Index(bench.term(&factor))];
        products.push(Product { coefficient: coefficient.into(), factors });
        for (at, side) in sides.iter_mut().enumerate() {
            let part = &fact.parts[if coefficient < 0 { 1 - at } else { at }];
            let scale = e!(Mul, u64::from(coefficient.unsigned_abs()), &factor);
            *side = e!(Add, &*side, e!(Mul, scale, part));
        }
    }
    (given, products, sides)
}

#[test]
fn arith() {
    accepted_steps_are_true(|random, bench| {
        let (given, mut products, [left, right]) = combination(random, bench);
        let (both, scale) = (random.index(&FREE, 1), random.pick(&[0u8, 1, 1, 1, 2, 2, 3]));
        products.iter_mut().for_each(|product| product.coefficient *= scale);
        let left = e!(Add, e!(Add, left, &both), u64::from(random.one_in(6)));
        let head = Head::Op(random.pick(&[Op::Le, Op::Le, Op::Le, Op::Eq]));
        let goal = Expr { head, parts: vec![left, e!(Add, both, right)] };
        (given, vec![goal], Closing::Arith(scale.into(), products).into())
    });
}

#[test]
fn arith_rounds() {
    accepted_steps_are_true(|random, _| {
        let (i, j, scale) = (&random.small(), &random.small(), random.pick(&[1u8, 2, 3]));
        let [low, high] = [i, j].map(|side| e!(Mul, u64::from(scale), side));
        let given = e!(Le, e!(Add, low, random.below(5)), high);
        let products = vec![Product { coefficient: 1.into(), factors: vec![Factor::Known(0)] }];
        let goal = e!(Le, e!(Add, i, random.below(4)), j);
        (vec![given], vec![goal], Closing::Arith(scale.into(), products).into())
    });
}

/// One arm of `cases` is absurd, so that the hypothesis can still be true.
#[test]
fn absurd() {
    accepted_steps_are_true(|random, bench| {
        let (i, j) = (&random.small(), &random.small());
        let given = e!(Le, e!(Add, i, random.below(2)), e!(Add, j, random.below(2)));
        let product = |at| Product { coefficient: 1.into(), factors: vec![Factor::Known(at)] };
        let arms =
            Box::new([Proof::default(), Closing::Absurd(vec![product(0), product(1)]).into()]);
        (vec![given], vec![e!(Le, i, j)], Closing::Cases(bench.term(i), bench.term(j), arms).into())
    });
}

#[test]
fn both_and_nat() {
    accepted_steps_are_true(|random, _| {
        let [i, j, k, h] = &[(); 4].map(|()| random.small());
        let (mut given, goal, closing): (_, _, fn(_) -> _) = match random.one_in(2) {
            true => (vec![e!(Le, i, j), e!(Le, j, i)], e!(Eq, i, j), Closing::Both),
            false => {
                let goal = e!(Subtype, e!(Nat, i, j), e!(Nat, k, h));
                (vec![e!(Le, k, i), e!(Le, j, h)], goal, Closing::Nat)
            }
        };
        if random.one_in(4) {
            given[random.pick(&[0, 1])].parts.reverse();
        }
        (given, vec![goal], closing(Box::default()).into())
    });
}

#[test]
fn modal() {
    accepted_steps_are_true(|random, bench| {
        let (i, j, a) = (&random.small(), &random.small(), random.pick(&["a", "a", "a", "x"]));
        let (narrow, result) = (random.ty(&FREE, 0), &random.ty(&["x", a], 0));
        let wide = e!(Nat, 0, e!(Max, &narrow.parts[1], 3));
        let mut given = vec![e!(Subtype, &narrow, &wide), e!(Le, j, i)];
        let goal = e!(Subtype, e!(Modal a; i, wide, result), e!(Modal a; j, narrow, result));
        if random.one_in(4) {
            given[random.pick(&[0, 1])].parts.reverse();
        }
        (given, vec![goal], Closing::Modal(bench.term(a), Box::default()).into())
    });
}

#[test]
fn compute() {
    accepted_steps_are_true(|random, _| {
        let mut given = vec![e!(Le, "x", random.below(3)), less("y", random.index(&["x"], 1))];
        given.push(e!(Le, random.index(&FREE, 1), random.small()));
        let ty = random.ty(&FREE, 1);
        let goals = [random.constraint(), defined(&random.small()), e!(Subtype, &ty, &ty)];
        let cited = random.pick(&[&[0, 1, 2][..], &[0, 1], &[0, 1], &[1, 0], &[0]]).to_vec();
        (given, vec![random.pick(&goals)], Closing::Compute(cited).into())
    });
}
