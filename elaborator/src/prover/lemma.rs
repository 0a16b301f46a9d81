//! Lemmas, induction, and induction over several statements at once.

use std::rc::Rc;

use dlpcf_export::Record;
use dlpcf_kernel::{Inference, LemmaId};

use super::{Attempt, Fact, Proved, Prover, Theory};
use crate::workbench::{
    Expr, accepted, choice, choice_tests, halve, law, note, submit, with_kernel,
};

/// For all `variables`: the hypotheses imply the conclusions.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub name: String,
    pub variables: Vec<Expr>,
    pub hypotheses: Vec<Expr>,
    pub conclusions: Vec<Expr>,
    pub measure: Vec<Expr>,
}

/// A statement that the kernel has accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lemma(pub(super) LemmaId);

/// The lemma being proved, and the statements that it joins if there are several.
pub(super) struct Induction {
    joined: Statement,
    members: Vec<Statement>,
}

impl Statement {
    pub fn new(name: impl Into<String>, variables: &[Expr]) -> Statement {
        let (hypotheses, conclusions, measure) = Default::default();
        Statement {
            name: name.into(),
            variables: variables.to_vec(),
            hypotheses,
            conclusions,
            measure,
        }
    }

    pub fn given(mut self, hypotheses: impl IntoIterator<Item = Expr>) -> Statement {
        self.hypotheses.extend(hypotheses);
        self
    }

    /// Adds the hypothesis that each of `terms` is defined, unless that is evident.
    pub fn given_defined(self, terms: impl IntoIterator<Item = Expr>) -> Statement {
        self.given(terms.into_iter().filter(|term| !term.is_total()).map(Expr::defined))
    }

    pub fn shows(mut self, conclusions: impl IntoIterator<Item = Expr>) -> Statement {
        self.conclusions.extend(conclusions);
        self
    }

    /// Sets the measure for induction.
    pub fn on(self, measure: impl IntoIterator<Item = Expr>) -> Statement {
        Statement { measure: measure.into_iter().collect(), ..self }
    }

    /// Without the variables that no hypothesis and no conclusion mentions.
    pub fn without_idle_variables(mut self) -> Statement {
        let facts = || self.hypotheses.iter().chain(&self.conclusions);
        self.variables.retain(|&variable| facts().any(|fact| fact.mentions(variable)));
        self
    }

    /// With `args` for the variables.
    pub fn at(mut self, args: &[Expr]) -> Statement {
        for term in
            [&mut self.hypotheses, &mut self.conclusions, &mut self.measure].into_iter().flatten()
        {
            *term = term.at(&self.variables, args);
        }
        self
    }

    fn for_kernel(&self) -> dlpcf_kernel::Lemma {
        dlpcf_kernel::Lemma {
            name: self.name.clone(),
            variables: Expr::terms(&self.variables),
            hypotheses: Expr::terms(&self.hypotheses),
            conclusions: Expr::terms(&self.conclusions),
            measure: Expr::terms(&self.measure),
        }
    }

    /// By a tactic that cites all the lemmas that it needs.
    pub fn prove(self, tactic: impl FnOnce(&mut Prover) -> Proved) -> Attempt<Lemma> {
        self.prove_from(&Theory::default(), tactic)
    }

    pub fn prove_from(
        self,
        theory: &Theory,
        tactic: impl FnOnce(&mut Prover) -> Proved,
    ) -> Attempt<Lemma> {
        Induction { joined: self.clone(), members: vec![self] }.prove(theory, tactic)
    }

    /// For a proof that cannot fail unless the elaborator has a defect.
    pub fn holds(self, tactic: impl FnOnce(&mut Prover) -> Proved) -> Lemma {
        super::surely(|| self.prove(tactic))
    }

    /// Likewise, where the proof may need the lemmas of `theory`.
    pub fn follows(self, theory: &Theory, tactic: impl FnOnce(&mut Prover) -> Proved) -> Lemma {
        super::surely(|| self.prove_from(theory, tactic))
    }

    /// For a law, which any proof may need at any time. It is proved the first time.
    pub fn once(self, tactic: impl FnOnce(&mut Prover) -> Proved) -> Lemma {
        let facts = [self.hypotheses.clone(), self.conclusions.clone()];
        Lemma(law(facts, || self.holds(tactic).0))
    }

    /// Takes the statement on trust. Every theorem that rests on it says so.
    pub fn assume(self) -> Lemma {
        let stated = self.for_kernel();
        accepted(submit(|kernel| kernel.assume(stated).map(|id| (Lemma(id), Record::Assume(id)))))
    }
}

impl Lemma {
    /// Has the certificate state it as a proposition, whether or not a theorem needs it.
    pub fn put_forward(self) {
        note(Record::Proposition(self.0));
    }

    /// Whether it rests on an assumption.
    pub fn assumes(self) -> bool {
        with_kernel(|kernel| !kernel.assumptions(self.0).is_empty())
    }

    pub fn statement(self) -> Statement {
        with_kernel(|kernel| {
            let lemma = kernel.lemma(self.0);
            Statement {
                name: lemma.name.clone(),
                variables: Expr::all(&lemma.variables),
                hypotheses: Expr::all(&lemma.hypotheses),
                conclusions: Expr::all(&lemma.conclusions),
                measure: Expr::all(&lemma.measure),
            }
        })
    }
}

impl Induction {
    fn prove(self, theory: &Theory, tactic: impl FnOnce(&mut Prover) -> Proved) -> Attempt<Lemma> {
        let statement = self.joined.clone();
        let mut prover = Prover::new(theory, &statement.variables, &statement.hypotheses);
        prover.induction = Some(Rc::new(self));
        let proof = prover.nested(None, &statement.conclusions, tactic)?.proof;
        let stated = statement.for_kernel();
        Ok(accepted(submit(|kernel| {
            let id = kernel.prove(stated, &proof)?;
            Ok((Lemma(id), Record::Lemma(id, proof)))
        })))
    }

    /// The arguments of the joined lemma for one member's.
    fn arguments(&self, member: usize, args: &[Expr]) -> Vec<Expr> {
        let own = &self.members[member].variables;
        let value = |variable| own.iter().position(|name| name == variable).map(|at| args[at]);
        let rest =
            self.joined.variables[1..].iter().map(|name| value(name).unwrap_or_else(Expr::zero));
        [member.into()].into_iter().chain(rest).collect()
    }
}

/// Proves statements that may use each other at a smaller measure. They must have equally many
/// hypotheses, conclusions and measures, with the same relation at each position.
pub(crate) fn prove_together(
    theory: &Theory,
    members: &[Statement],
    mut tactic: impl FnMut(&mut Prover, usize) -> Proved,
) -> Attempt<Vec<Lemma>> {
    if let [only] = members {
        return Ok(vec![only.clone().prove_from(theory, |prover| tactic(prover, 0))?]);
    }
    let mut variables = vec![Expr::var("member.")];
    for &variable in members.iter().flat_map(|member| &member.variables) {
        if !variables.contains(&variable) {
            variables.push(variable);
        }
    }
    let selector = variables[0];
    let join = |part: &dyn Fn(&Statement) -> Expr| {
        choice(selector, &members.iter().map(part).collect::<Vec<_>>())
    };
    let facts = |list: fn(&Statement) -> &[Expr]| {
        let fact = |(at, first): (usize, &Expr)| {
            Expr::make(
                first.op(),
                &[0, 1].map(|side| join(&|member| list(member)[at].sides()[side])),
            )
        };
        list(&members[0]).iter().enumerate().map(fact).collect::<Vec<_>>()
    };
    let joined = Statement::new(format!("{}.all", members[0].name), &variables)
        .given(facts(|member| &member.hypotheses))
        .shows(facts(|member| &member.conclusions))
        .on((0..members[0].measure.len()).map(|at| join(&|member| member.measure[at])));
    let induction = || Induction { joined: joined.clone(), members: members.to_vec() };
    let all = induction().prove(theory, |prover| {
        prover.by_choice(selector, members.len(), &mut |prover, member, tests| {
            let own = &members[member];
            prover.carry(&joined.hypotheses, &own.hypotheses, tests)?;
            for (&all, &measure) in joined.measure.iter().zip(&own.measure) {
                if all != measure {
                    prover.take_branch(all, measure, tests)?;
                }
            }
            for &conclusion in &own.conclusions {
                prover.have(conclusion, |prover| tactic(prover, member))?;
            }
            prover.carry(&own.conclusions, &joined.conclusions, tests)?;
            prover.same(&[])
        })
    })?;
    let extract = |(member, own): (usize, &Statement)| {
        own.clone().on([]).prove_from(theory, |prover| {
            let args = induction().arguments(member, &own.variables);
            let (instance, tests) =
                (joined.clone().at(&args), prover.member_tests(members.len(), member)?);
            prover.carry(&own.hypotheses, &instance.hypotheses, &tests)?;
            prover.cite(all, &args)?;
            prover.carry(&instance.conclusions, &own.conclusions, &tests)?;
            prover.same(&[])
        })
    };
    members.iter().enumerate().map(extract).collect()
}

type Arm<'a> = &'a mut dyn FnMut(&mut Prover, usize, &[Fact]) -> Proved;

impl Prover {
    /// Proves the goals for each item of a [`choice`], given the tests that lead to it.
    pub fn by_choice(&mut self, selector: Expr, count: usize, arm: Arm) -> Proved {
        self.choose_from(selector, 0..count, count, arm)
    }

    fn choose_from(
        &mut self,
        selector: Expr,
        range: std::ops::Range<usize>,
        count: usize,
        arm: Arm,
    ) -> Proved {
        let Some(((_, last), halves)) = halve(selector, range.clone()) else {
            let tests = choice_tests(selector, count, range.start);
            let tests: Vec<_> = tests.into_iter().filter_map(|test| self.find(test)).collect();
            return arm(self, range.start, &tests);
        };
        self.by_cases(selector, last, |prover, low| {
            prover.choose_from(selector, halves[usize::from(!low)].clone(), count, arm)
        })
    }

    fn member_tests(&mut self, count: usize, member: usize) -> Attempt<Vec<Fact>> {
        let tests = choice_tests(member.into(), count, member);
        tests.into_iter().map(|test| self.have(test, Prover::arith)).collect()
    }

    /// States each of `to`, given its partner in `from`, whose sides are the same under `tests`.
    fn carry(&mut self, from: &[Expr], to: &[Expr], tests: &[Fact]) -> Attempt<()> {
        for (&from, &to) in from.iter().zip(to) {
            for (known, other) in from.sides().into_iter().zip(to.sides()) {
                if known != other {
                    self.have(known.equals(other), |prover| prover.same(tests))?;
                }
            }
            self.have(to, Prover::directly)?;
        }
        Ok(())
    }

    /// The conclusions of the lemma being proved, at arguments where its measure is smaller.
    pub fn induct(&mut self, args: &[Expr]) -> Attempt<Vec<Fact>> {
        self.induct_on(0, args)
    }

    /// Likewise for one of the statements that are being proved together.
    pub fn induct_on(&mut self, member: usize, args: &[Expr]) -> Attempt<Vec<Fact>> {
        let Some(induction) = self.induction.clone() else {
            return self.stuck(Expr::from(1).at_most(0));
        };
        let own = induction.members[member].clone().at(args);
        if induction.members.len() == 1 {
            return self.descend(&induction.joined, args);
        }
        let args = induction.arguments(member, args);
        let instance = induction.joined.clone().at(&args);
        let tests = self.member_tests(induction.members.len(), member)?;
        own.hypotheses.iter().try_for_each(|&fact| self.recall(fact).map(drop))?;
        self.carry(&own.hypotheses, &instance.hypotheses, &tests)?;
        for (&all, &measure) in instance.measure.iter().zip(&own.measure) {
            if all != measure {
                self.take_branch(all, measure, &tests)?;
            }
        }
        self.descend(&induction.joined, &args)?;
        self.carry(&instance.conclusions, &own.conclusions, &tests)?;
        own.conclusions.iter().map(|&fact| self.recall(fact)).collect()
    }

    /// The kernel's `induct`, at the first level of the measure that falls.
    fn descend(&mut self, lemma: &Statement, args: &[Expr]) -> Attempt<Vec<Fact>> {
        let (instance, mut uses) = (lemma.clone().at(args), self.define_all(args)?);
        let mut goals = instance.hypotheses;
        let mut outcome = self.stuck(Expr::from(1).at_most(0));
        for (level, (&new, &old)) in instance.measure.iter().zip(&lemma.measure).enumerate() {
            let all = [&goals[..], &[new.below(old)]].concat();
            outcome = self.nested(None, &all, Prover::auto).map(|closed| (level, closed));
            if outcome.is_ok() {
                break;
            }
            goals.push(new.at_most(old));
        }
        let (level, closed) = outcome?;
        uses.extend(closed.uses);
        let inference = Inference::Induct(level, Expr::terms(args), closed.proof);
        Ok(self.infer(inference, &instance.conclusions, uses))
    }
}
