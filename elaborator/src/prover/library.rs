//! Laws of the built-in operations. Each is proved when it is first needed.

use super::{Lemma, Proved, Prover, Statement};
use crate::workbench::Expr;

/// A statement over the variables `a`, `b`, `c` and `d`, or the first of them, with its proof.
#[derive(Clone, Copy)]
pub(super) struct Law {
    name: &'static str,
    state: fn(Statement, [Expr; 4]) -> Statement,
    arity: usize,
    proof: fn(&mut Prover, [Expr; 4]) -> Proved,
}

impl Law {
    pub fn statement(self) -> Statement {
        let variables = Expr::vars(["a", "b", "c", "d"]);
        (self.state)(Statement::new(self.name, &variables[..self.arity]), variables)
    }

    pub fn lemma(self) -> Lemma {
        self.statement().once(|prover| (self.proof)(prover, Expr::vars(["a", "b", "c", "d"])))
    }
}

/// `f(x) = f(y)` for equal arguments, where `f` is the head of `term` and binds nothing.
pub(super) fn congruence(term: Expr) -> Option<Lemma> {
    let op = Some(term.op()).filter(|op| op.binds_from().is_none())?;
    let named = |name| (0..term.parts().len()).map(|i| Expr::var(&format!("{name}{i}"))).collect();
    let (xs, ys): (Vec<_>, Vec<_>) = (named("x"), named("y"));
    let (left, right) = (Expr::make(op.clone(), &xs), Expr::make(op.clone(), &ys));
    let equal: Vec<_> = xs.iter().zip(&ys).map(|(&x, &y)| x.equals(y)).collect();
    let statement = Statement::new("congruence", &[xs, ys].concat());
    let statement =
        statement.given(equal.clone()).given([left.defined()]).shows([left.equals(right)]);
    Some(statement.once(|prover| {
        let rules: Vec<_> = equal.iter().filter_map(|&fact| prover.find(fact)).collect();
        prover.same(&rules)
    }))
}

pub(super) const MINUS_TWICE: Law = Law {
    name: "minus.twice",
    arity: 4,
    state: |law, [a, b, c, d]| {
        law.given([d.equals(a - b), c.equals(b + 1)]).shows([(d - 1).equals(a - c)])
    },
    proof: |prover, _| prover.auto(),
};

/// States `a % b = a`, where `a / b` unfolds to 0.
fn zero_quotient(prover: &mut Prover, [a, b, ..]: [Expr; 4]) -> Proved {
    prover.unfold(a / b)?;
    prover.unfold(a % b)?;
    prover.minus(a, b * (a / b))?;
    prover.directly()
}

pub(super) const DIVIDE_BY_ZERO: Law = Law {
    name: "divide.by_zero",
    arity: 2,
    state: |law, [a, b, ..]| {
        law.given([b.at_most(0)]).shows([(a / b).equals(0), (a % b).equals(a)])
    },
    proof: zero_quotient,
};

pub(super) const DIVIDE_SMALL: Law = Law {
    name: "divide.small",
    arity: 2,
    state: |law, [a, b, ..]| law.given([a.below(b)]).shows([(a / b).equals(0), (a % b).equals(a)]),
    proof: zero_quotient,
};

pub(super) const DIVIDE_LARGE: Law = Law {
    name: "divide.large",
    arity: 2,
    state: |law, [a, b, ..]| {
        law.given([b.at_least(1), b.at_most(a)]).shows([
            (a / b).at_least(1),
            (a / b + b).at_most(a + 1),
            (a % b).below(b),
            (a % b + b).at_most(a),
        ])
    },
    proof: |prover, [a, b, ..]| {
        prover.unfold(a / b)?;
        prover.divide(a, b)?;
        prover.directly()
    },
};

pub(super) const DIVIDE_ONCE: Law = Law {
    name: "divide.once",
    arity: 2,
    state: |law, [a, b, ..]| {
        law.given([b.at_most(a), a.below(b * 2)]).shows([(a / b).equals(1), (a % b + b).equals(a)])
    },
    proof: |prover, [a, b, ..]| {
        prover.unfold(a / b)?;
        prover.minus(a, b)?;
        prover.unfold((a - b) / b)?;
        prover.divide(a, b)?;
        prover.directly()
    },
};

pub(super) const DIVIDE_STEP: Law = Law {
    name: "divide.step",
    arity: 4,
    state: |law, [a, b, c, d]| {
        law.given([b.at_least(1), a.equals(c + b), b.equals(d)])
            .shows([(a / b).equals(c / d + 1), (a % b).equals(c % d)])
    },
    proof: |prover, [a, b, c, d]| {
        prover.unfold(a / b)?;
        prover.minus(a, b)?;
        prover.congruent((a - b) / b, c / d)?;
        prover.divide(a, b)?;
        prover.divide(c, d)?;
        prover.directly()
    },
};

pub(super) const DIVIDE_HALVES: Law = Law {
    name: "divide.halves",
    arity: 2,
    state: |law, [a, b, ..]| law.given([b.at_least(2)]).shows([(a / b * 2).at_most(a)]),
    proof: |prover, [a, b, ..]| {
        prover.divide(a, b)?;
        prover.arith()
    },
};

pub(super) const DIVIDE_MULTIPLE: Law = Law {
    name: "divide.multiple",
    arity: 3,
    state: |law, [a, b, c, _]| {
        law.given([b.at_least(1), a.equals(b * c)]).shows([(a / b).equals(c), (a % b).equals(0)])
    },
    proof: |prover, [a, b, c, _]| {
        prover.divide(a, b)?;
        prover.have((a / b).at_most(c), |prover| {
            prover.by_cases(a / b, c, |prover, _| prover.directly())
        })?;
        prover.have(c.at_most(a / b), |prover| {
            prover.by_cases(c, a / b, |prover, _| prover.directly())
        })?;
        prover.have((a / b).equals(c), Prover::directly)?;
        prover.directly()
    },
};

/// Unfolds `a ^ b`, and assumes the law at `b - 1` if `b` is positive.
fn on_exponent(prover: &mut Prover, [a, b, ..]: [Expr; 4]) -> Proved {
    prover.by_cases(b, 0.into(), |prover, zero| {
        prover.unfold(a.power(b))?;
        if !zero {
            prover.minus(b, 1.into())?;
            prover.induct(&[a, b - 1])?;
        }
        prover.directly()
    })
}

pub(super) const POWER_POSITIVE: Law = Law {
    name: "power.positive",
    arity: 2,
    state: |law, [a, b, ..]| law.given([a.at_least(1)]).shows([a.power(b).at_least(1)]).on([b]),
    proof: on_exponent,
};

pub(super) const POWER_OF_ZERO: Law = Law {
    name: "power.of_zero",
    arity: 2,
    state: |law, [a, b, ..]| law.given([a.equals(0)]).shows([a.power(b).at_most(1)]).on([b]),
    proof: on_exponent,
};

pub(super) const POWER_GROWS: Law = Law {
    name: "power.grows",
    arity: 2,
    state: |law, [a, b, ..]| law.given([a.at_least(2)]).shows([b.below(a.power(b))]).on([b]),
    proof: on_exponent,
};

pub(super) const POWER_MONOTONE: Law = Law {
    name: "power.monotone",
    arity: 3,
    state: |law, [a, b, c, _]| {
        law.given([a.at_least(1), c.at_most(b)]).shows([a.power(c).at_most(a.power(b))]).on([b])
    },
    proof: |prover, [a, b, c, _]| {
        prover.by_cases(b, c, |prover, equal| {
            if equal {
                prover.congruent(a.power(b), a.power(c))?;
            } else {
                prover.unfold(a.power(b))?;
                prover.minus(b, 1.into())?;
                prover.induct(&[a, b - 1, c])?;
            }
            prover.arith()
        })
    },
};

pub(super) const POWER_STEPS: Law = Law {
    name: "power.steps",
    arity: 3,
    state: |law, [a, b, c, _]| {
        law.given([a.at_least(1), c.below(b)]).shows([(a * a.power(c)).at_most(a.power(b))])
    },
    proof: |prover, [a, b, c, _]| {
        prover.unfold(a.power(b))?;
        prover.minus(b, 1.into())?;
        prover.cite_by(POWER_MONOTONE.lemma(), &[a, b - 1, c], Prover::directly)?;
        prover.arith()
    },
};

pub(super) const POWER_OF_SUM: Law = Law {
    name: "power.of_sum",
    arity: 4,
    state: |law, [a, b, c, d]| {
        law.given([b.equals(c + d)]).shows([a.power(b).equals(a.power(c) * a.power(d))]).on([c])
    },
    proof: |prover, [a, b, c, d]| {
        prover.by_cases(c, 0.into(), |prover, zero| {
            prover.unfold(a.power(c))?;
            if zero {
                prover.congruent(a.power(b), a.power(d))?;
            } else {
                prover.unfold(a.power(b))?;
                prover.minus(b, 1.into())?;
                prover.minus(c, 1.into())?;
                prover.induct(&[a, b - 1, c - 1, d])?;
            }
            prover.arith()
        })
    },
};

pub(super) const POWER_BASES: Law = Law {
    name: "power.bases",
    arity: 3,
    state: |law, [a, b, c, _]| {
        law.given([c.at_most(a)]).shows([c.power(b).at_most(a.power(b))]).on([b])
    },
    proof: |prover, [a, b, c, _]| {
        prover.by_cases(b, 0.into(), |prover, zero| {
            prover.unfold(a.power(b))?;
            prover.unfold(c.power(b))?;
            if !zero {
                prover.minus(b, 1.into())?;
                prover.induct(&[a, b - 1, c])?;
            }
            prover.arith()
        })
    },
};

pub(super) const POWER_OUTGROWS: Law = Law {
    name: "power.outgrows",
    arity: 4,
    state: |law, [a, b, c, d]| {
        law.given([a.at_least(1), c.at_most(a), d.below(b)])
            .shows([(a * c.power(d)).at_most(a.power(b))])
    },
    proof: |prover, [a, b, c, d]| {
        prover.cite_by(POWER_BASES.lemma(), &[a, d, c], Prover::directly)?;
        prover.cite_by(POWER_STEPS.lemma(), &[a, b, d], Prover::directly)?;
        prover.arith()
    },
};

pub(super) const LOG_RANGE: Law = Law {
    name: "log.range",
    arity: 1,
    state: |law, [a, ..]| {
        law.given([a.at_least(2)]).shows([a.log2().at_least(1), (a.log2() * 2).at_most(a)]).on([a])
    },
    proof: |prover, [a, ..]| {
        prover.unfold(a.log2())?;
        prover.divide(a, 2.into())?;
        prover.by_cases(a / 2, 1.into(), |prover, small| {
            if small {
                prover.unfold((a / 2).log2())?;
            } else {
                prover.induct(&[a / 2])?;
            }
            prover.directly()
        })
    },
};

pub(super) const LOG_POSITIVE: Law = Law {
    name: "log.positive",
    arity: 1,
    state: |law, [a, ..]| law.given([a.at_least(2)]).shows([a.log2().at_least(1)]),
    proof: |prover, [a, ..]| {
        prover.unfold(a.log2())?;
        prover.arith()
    },
};

pub(super) const LOG_MONOTONE: Law = Law {
    name: "log.monotone",
    arity: 2,
    state: |law, [a, b, ..]| law.given([b.at_most(a)]).shows([b.log2().at_most(a.log2())]).on([a]),
    proof: |prover, [a, b, ..]| {
        prover.by_cases(b, 1.into(), |prover, small| {
            prover.unfold(b.log2())?;
            if !small {
                prover.unfold(a.log2())?;
                prover.divide(a, 2.into())?;
                prover.divide(b, 2.into())?;
                prover.induct(&[a / 2, b / 2])?;
            }
            prover.arith()
        })
    },
};

pub(super) const LOG_DOUBLES: Law = Law {
    name: "log.doubles",
    arity: 2,
    state: |law, [a, b, ..]| {
        law.given([a.at_least(2), (b * 2).at_most(a)]).shows([b.log2().below(a.log2())])
    },
    proof: |prover, [a, b, ..]| {
        prover.unfold(a.log2())?;
        prover.divide(a, 2.into())?;
        prover.cite_by(LOG_MONOTONE.lemma(), &[a / 2, b], Prover::directly)?;
        prover.arith()
    },
};

pub(super) const LOG_STEP: Law = Law {
    name: "log.step",
    arity: 2,
    state: |law, [a, b, ..]| {
        law.given([a.at_least(2), (b * 2).at_most(a), a.at_most(b * 2 + 1)])
            .shows([a.log2().equals(b.log2() + 1)])
    },
    proof: |prover, [a, b, ..]| {
        prover.unfold(a.log2())?;
        prover.divide(a, 2.into())?;
        prover.congruent((a / 2).log2(), b.log2())?;
        prover.arith()
    },
};
