use super::{Prover, Statement, budget, prove_together, theory};
use crate::workbench::{Expr, Symbol, define, session};

fn in_session(test: impl FnOnce() + Send) {
    let outcome = session(|| {
        test();
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{error}"));
}

fn proves(facts: &[Expr], goal: Expr) -> bool {
    let statement = Statement::new("test", &Expr::vars(["x", "y", "z"]));
    let statement = statement.given(facts.iter().copied()).shows([goal]);
    budget::within(200_000, || statement.prove(Prover::auto)).is_ok()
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
        theory::make_transparent(bottom, true);
        let goals = [
            (x - y + y).equals(x),
            (x * x).at_most(x * 1000),
            (bottom.of(&[x]) * Expr::zero()).at_most(0),
        ];
        for goal in goals {
            assert!(!proves(&[], goal), "{goal}");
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
        let lemmas = prove_together(&members, |prover, member| {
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
