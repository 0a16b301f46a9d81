use dlpcf_kernel::{Access, DataType, Op, Relation, Role};

use super::{Prover, Statement, Theory, budget, prove_together};
use crate::workbench::{Branching, Comparison, Expr, Symbol, define, outcome, session};

fn in_session(test: impl FnOnce() + Send) {
    let ended = session(|| {
        test();
        Ok(())
    });
    ended.unwrap_or_else(|error| panic!("{error}"));
}

fn proves(facts: &[Expr], goal: Expr) -> bool {
    proves_from(&Theory::default(), facts, goal)
}

fn proves_from(theory: &Theory, facts: &[Expr], goal: Expr) -> bool {
    let statement = Statement::new("test", &Expr::vars(["x", "y", "z"]));
    let statement = statement.given(facts.iter().copied()).shows([goal]);
    budget::within(200_000, || statement.prove_from(theory, Prover::auto)).is_ok()
}

#[test]
fn true_facts_of_arithmetic_are_proved() {
    in_session(|| {
        let [x, y, z] = Expr::vars(["x", "y", "z"]);
        let two = Expr::from(2);
        let cases = [
            (vec![], (x - y + y).at_least(x)),
            (vec![], (x - y - z).equals(x - (y + z))),
            (vec![x.at_most(y)], (x * z).at_most(y * z)),
            (vec![x.at_most(y)], (x * x).at_most(y * y)),
            (vec![x.at_least(1)], (z + (x - 1) * z).equals(x * z)),
            (vec![], (x / 2 + (x + 1) / 2).equals(x)),
            (vec![x.at_least(2)], ((x - 2) / 2 + 1).equals(x / 2)),
            (vec![x.at_least(2)], ((x - 2) % 2).equals(x % 2)),
            (vec![y.at_least(1), y.at_most(x)], ((x - y) / y + 1).equals(x / y)),
            (vec![], (x / y * y).at_most(x)),
            (vec![x.at_least(1)], (two.power(x - 1) * 2).equals(two.power(x))),
            (vec![], x.below(two.power(x))),
            (vec![x.at_least(2)], ((x / 2).log2() + 1).equals(x.log2())),
            (vec![(x * 2).equals(y * 2 + 1)], z.at_most(0)),
            (vec![], x.when(y, x, y).at_most(x.when(y, y, x))),
        ];
        for (facts, goal) in cases {
            assert!(proves(&facts, goal), "{facts:?} should give {goal}");
        }
    });
}

#[test]
fn false_or_undefined_facts_are_not() {
    in_session(|| {
        let [x, y] = Expr::vars(["x", "y"]);
        let bottom = Symbol::defined("bottom", &[x], |bottom| bottom.of(&[x]) + 1);
        let mut theory = Theory::default();
        theory.make_transparent(bottom, true);
        let goals = [
            (x - y + y).equals(x),
            (x * x).at_most(x * 1000),
            (bottom.of(&[x]) * Expr::zero()).at_most(0),
        ];
        for goal in goals {
            assert!(!proves_from(&theory, &[], goal), "{goal}");
        }
    });
}

#[test]
fn statements_are_proved_by_mutual_induction() {
    in_session(|| {
        let n = Expr::var("n");
        let symbols = ["even", "odd"].map(|name| Symbol::declare(name, 1));
        let body = |member: usize| n.when(0, 1 - member, symbols[1 - member].of(&[n - 1]));
        define(&[0, 1].map(|member| (symbols[member], vec![n], body(member))));
        let members = [(0, (n + 1) % 2), (1, n % 2)].map(|(member, value)| {
            Statement::new("parity", &[n]).shows([symbols[member].of(&[n]).equals(value)]).on([n])
        });
        let lemmas = prove_together(&Theory::default(), &members, |prover, member| {
            prover.by_cases(n, 0.into(), |prover, zero| {
                if !zero {
                    prover.induct_on(1 - member, &[n - 1])?;
                }
                prover.unfold(symbols[member].of(&[n]))?;
                prover.auto()
            })
        });
        assert_eq!(lemmas.unwrap()[1].statement().conclusions[0].to_string(), "odd(n) = n%2");
    });
}

/// The numbers of fields of the constructors, for each way in which a type can be coded.
const LAYOUTS: [&[usize]; 9] =
    [&[0], &[1], &[3], &[0, 0], &[0, 1], &[0, 2], &[1, 0], &[0, 3, 0, 1], &[2, 1, 0, 3]];

#[test]
fn the_laws_of_data_are_proved_for_every_layout() {
    in_session(|| {
        let xs @ [x, ..] = Expr::vars(["x", "y", "z"]);
        for layout in LAYOUTS {
            let constructors = layout.iter().enumerate().map(|(at, &it)| (format!("C{at}"), it));
            let ty = DataType::new("t", constructors.collect()).unwrap();
            let apply = |role, on: &[Expr]| Expr::make(Op::Data(Access(ty.clone(), role)), on);
            let tag = apply(Role::Tag, &[x]);
            assert!(proves(&[], tag.below(layout.len())), "{layout:?}");
            let only_zero = layout[0] == 0 && layout.len() > 1;
            assert_eq!(proves(&[tag.at_most(0)], x.equals(0)), only_zero, "{layout:?}");
            for (constructor, &arity) in layout.iter().enumerate() {
                let made = apply(Role::Make(constructor), &xs[..arity]);
                let place = format!("constructor {constructor} of {layout:?}");
                assert!(proves(&[], apply(Role::Tag, &[made]).equals(constructor)), "{place}");
                for (position, &part) in xs[..arity].iter().enumerate() {
                    let field = |of| apply(Role::Field(constructor, position), &[of]);
                    assert!(proves(&[], field(made).equals(part)), "{place}");
                    assert!(proves(&[], field(x).at_most(x)), "{place}");
                    // 0 has the first constructor, and is its own field.
                    let smaller = proves(&[tag.equals(constructor)], field(x).below(x));
                    assert_eq!(smaller, constructor > 0, "{place}");
                }
            }
        }
    });
}

#[test]
fn a_pair_or_a_list_is_rebuilt_from_its_parts() {
    in_session(|| {
        let [x, y] = Expr::vars(["x", "y"]);
        let rebuilt = x.fst().pair(x.snd());
        assert!(proves(&[x.at_least(1)], rebuilt.equals(x)));
        assert!(!proves(&[], rebuilt.equals(x)));
        assert!(proves(&[x.equals(y.pair(3.into()))], x.snd().equals(3)));

        let list = DataType::new("list", vec![("nil".into(), 0), ("cons".into(), 2)]).unwrap();
        let apply = |role, on: &[Expr]| Expr::make(Op::Data(Access(list.clone(), role)), on);
        let [head, tail] = [0, 1].map(|field| apply(Role::Field(1, field), &[x]));
        let facts = [apply(Role::Tag, &[x]).at_least(1), y.equals(tail)];
        assert!(proves(&facts, apply(Role::Make(1), &[head, y]).equals(x)));
        assert!(!proves(&facts, apply(Role::Make(1), &[y, head]).equals(x)));
    });
}

#[test]
fn a_long_literal_takes_little_work_and_still_has_its_parts() {
    in_session(|| {
        let [x, y] = Expr::vars(["x", "y"]);
        let long = (0..1000).rfold(x, |rest, item| Expr::from(item).pair(rest));
        assert!(proves(&[y.equals(long)], (y - 1 + 1).at_least(long)));
        assert!(proves(&[], long.fst().equals(0)));
        assert!(!proves(&[], long.fst().equals(1)));
    });
}

#[test]
fn the_value_of_each_comparison_decides_its_test() {
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    in_session(|| {
        let [x, y] = Expr::vars(["x", "y"]);
        for relation in [Less, AtMost, Equal, Unequal, AtLeast, Greater] {
            for (with_zero, right) in [(false, y), (true, Expr::zero())] {
                let branching =
                    Branching::on_comparison(Comparison { relation, with_zero }, [x, right]);
                for holds in [true, false] {
                    let statement = Statement::new("test", &[x, y])
                        .given([outcome(branching.is_zero(), branching.arm(holds) == 1)])
                        .shows([outcome(branching.test, holds)]);
                    let proved = statement.prove(|prover| {
                        prover.interpret(&branching, holds)?;
                        prover.same(&[])
                    });
                    assert!(proved.is_ok(), "{relation:?} with {right}, where it is {holds}");
                }
            }
        }
    });
}
