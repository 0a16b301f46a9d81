//! Follows a proof, and asserts the instance of a general truth behind each of its steps.
//!
//! No fact that the proof derived is asserted as such: each comes with the premises that make it
//! true. Arithmetic, cases and cuts assert nothing, as those are the solver's to redo.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Closing, Inference, Op, Rewrite, Sort, Term};

use super::compute::{copy_of, failures};
use super::formula::{TRUE, and, implies};
use super::query::Query;
use crate::Error;
use crate::show::argument::{Argument, Move};
use crate::show::unknown_form;

/// The `R` of a rule (spec, section 4.2).
#[derive(Default)]
struct Rules {
    /// The terms already rewritten.
    done: HashMap<Term, Term>,
    replacements: HashMap<Term, Term>,
    decisions: HashSet<Term>,
}

impl Query<'_, '_> {
    /// The fact that `argument` was given must be known already.
    pub(super) fn follow(&mut self, argument: &Argument) -> Result<(), Error> {
        for step in &argument.moves {
            let facts = self.all_here(&step.facts)?;
            self.infer(step, &facts)?;
            self.known.extend(facts);
        }
        let goals = self.all_here(&argument.goals)?;
        match (argument.closing, &argument.branches[..]) {
            (Closing::Same(rules), _) => {
                let mut rules = self.rules(rules)?;
                for &goal in &goals {
                    if !self.known.contains(&goal) {
                        self.same(goal, &mut rules)?;
                    }
                }
            }
            (Closing::Compute(cited), _) => {
                let cited: Vec<_> = cited.iter().map(|&position| self.known[position]).collect();
                let failures = failures(self.script.kernel, &cited, &goals)?;
                let none = format!("(= 0 {})", self.script.computed(failures)?);
                let instance = implies(&and([none, self.facts(&cited)?]), &self.facts(&goals)?);
                self.assert(&instance, "true if no case fails")?;
            }
            (Closing::Modal(copy, _), [fewer, arrow]) => {
                self.nested(fewer)?;
                let witness = self.witness()?;
                self.introduce(goals[0], witness)?;
                self.renaming.push((*copy, witness));
                self.nested(arrow)?;
                self.renaming.pop();
            }
            (_, branches) => branches.iter().try_for_each(|branch| self.nested(branch))?,
        }
        Ok(())
    }

    fn nested(&mut self, argument: &Argument) -> Result<(), Error> {
        let known = self.known.len();
        let given = self.all_here(argument.given.as_slice())?;
        self.known.extend(given);
        self.follow(argument)?;
        self.known.truncate(known);
        Ok(())
    }

    /// A term of the proof, with witnesses for the variables that the proof introduced.
    fn here(&mut self, term: Term) -> Result<Term, Error> {
        if self.renaming.is_empty() {
            return Ok(term);
        }
        Ok(self.script.kernel.substitute(term, &self.renaming)?)
    }

    fn all_here(&mut self, terms: &[Term]) -> Result<Vec<Term>, Error> {
        terms.iter().map(|&term| self.here(term)).collect()
    }

    /// Follows the proof inside an inference, and gives what it shows.
    fn support(&mut self, step: &Move) -> Result<String, Error> {
        let Some(support) = &step.support else { return Ok(TRUE.into()) };
        self.nested(support)?;
        let (given, goals) =
            (self.all_here(support.given.as_slice())?, self.all_here(&support.goals)?);
        Ok(implies(&self.facts(&given)?, &self.facts(&goals)?))
    }

    fn infer(&mut self, step: &Move, facts: &[Term]) -> Result<(), Error> {
        let (defined, why) = match step.inference {
            Inference::Have(..) | Inference::Minus(..) | Inference::Cutoff(..) => {
                return step.support.iter().try_for_each(|support| self.nested(support));
            }
            Inference::Rewrite(index, rules) => {
                let (index, mut rules) = (self.here(*index)?, self.rules(rules)?);
                return self.rewrite(index, &mut rules).map(drop);
            }
            Inference::Unfold(index, rules) => return self.unfold(*index, rules),
            Inference::Split(_) => return self.law(facts[0], "split"),
            Inference::Flatten(_) => return self.law(facts[0], "flatten"),
            Inference::Linear(_) => return self.linear(facts[0]),
            Inference::Use(id, args, _) => {
                let (script, at) = (&self.script, self.script.dossier.lemma_position(*id));
                let kind =
                    if script.dossier.lemmas[at].proof.is_some() { "lemma" } else { "ASSUMED" };
                (&args[..], format!("{kind} {}", script.kernel.lemma(*id).name))
            }
            Inference::Induct(_, args, _) => (&args[..], "induction hypothesis".into()),
            Inference::Divide(index, _) => (std::slice::from_ref(index), "divide".into()),
            Inference::Summand(sum, ..) => (std::slice::from_ref(sum), "summand".into()),
            Inference::Termwise(_, count, ..) => (std::slice::from_ref(count), "termwise".into()),
            Inference::Parts(first, second) => (&[*first, *second][..], "parts".into()),
            Inference::Whole(index, _) => (std::slice::from_ref(index), "whole".into()),
            _ => return Err(unknown_form()),
        };
        let (defined, outer) = (self.all_here(defined)?, self.renaming.len());
        if let Inference::Termwise(variable, ..) = step.inference {
            let witness = self.witness()?;
            self.renaming.push((*variable, witness));
        }
        let shown = self.support(step)?;
        self.renaming.truncate(outer);
        let instance = implies(&and([self.defined(&defined)?, shown]), &self.facts(facts)?);
        self.assert(&instance, &why)
    }

    fn sides(&self, fact: Term) -> [Term; 2] {
        let parts = self.script.kernel.parts(fact);
        [parts[0], parts[1]]
    }

    /// An equation whose sides are defined together.
    fn law(&mut self, equation: Term, why: &str) -> Result<(), Error> {
        let [left, right] = self.sides(equation);
        let alike = self.alike(left, right)?;
        self.assert(&alike, why)
    }

    fn unfold(&mut self, index: Term, rules: &[Rewrite]) -> Result<(), Error> {
        let index = self.here(index)?;
        let unfolding = self.script.kernel.unfolding(index)?;
        if !matches!(self.script.kernel.op(index), Op::Min | Op::Max) {
            let strict = self.script.kernel.strict_parts(index).to_vec();
            let instance = implies(&self.defined(&strict)?, &self.alike(index, unfolding)?);
            self.assert(&instance, "unfold")?;
        }
        let mut rules = self.rules(rules)?;
        self.rewrite(unfolding, &mut rules).map(drop)
    }

    /// An empty sum is defined even where the constants that leave it are not.
    fn linear(&mut self, equation: Term) -> Result<(), Error> {
        let [sum, spread] = self.sides(equation);
        let (witness, parts) = self.open(sum)?;
        let kernel = &*self.script.kernel;
        let is_constant = |index| !kernel.free(index).contains(&witness);
        let (mut needed, mut waiting, mut seen) = (vec![sum], vec![parts[1]], HashSet::new());
        while let Some(index) = waiting.pop() {
            match (kernel.op(index), kernel.parts(index)) {
                _ if !seen.insert(index) => {}
                _ if is_constant(index) => needed.push(index),
                (Op::Add, parts) => waiting.extend(parts),
                (Op::Mul, parts) if is_constant(parts[0]) => waiting.extend(parts),
                _ => {}
            }
        }
        for premise in [&[spread], &needed[..]] {
            let instance = implies(&self.defined(premise)?, &self.fact(equation)?);
            self.assert(&instance, "linear")?;
        }
        Ok(())
    }

    fn rules(&self, rules: &[Rewrite]) -> Result<Rules, Error> {
        let mut all = Rules::default();
        for &rule in rules {
            let (Rewrite::Forward(position) | Rewrite::Backward(position)) = rule;
            let fact = *self.known.get(position).ok_or_else(unknown_form)?;
            let [left, right] = self.sides(fact);
            match (self.script.kernel.op(fact), rule) {
                (Op::Eq, Rewrite::Forward(_)) => _ = all.replacements.entry(left).or_insert(right),
                (Op::Eq, Rewrite::Backward(_)) => _ = all.replacements.entry(right).or_insert(left),
                _ => _ = all.decisions.insert(fact),
            }
        }
        Ok(all)
    }

    /// `R(term)`. A solver replaces equals by equals itself, but not inside a sum or a forest. So
    /// for each that changes, this asserts that it keeps its value if its parts do.
    fn rewrite(&mut self, term: Term, rules: &mut Rules) -> Result<Term, Error> {
        if rules.replacements.is_empty() && rules.decisions.is_empty() {
            return Ok(term);
        }
        if let Some(&done) = rules.replacements.get(&term).or(rules.done.get(&term)) {
            return Ok(done);
        }
        let op = self.script.kernel.op(term).clone();
        let (witness, before) = match op.binds_from() {
            Some(_) => self.open(term).map(|(witness, parts)| (Some(witness), parts))?,
            None => (None, self.script.kernel.parts(term).to_vec()),
        };
        let after = before.iter().map(|&part| self.rewrite(part, rules));
        let after = after.collect::<Result<Vec<_>, _>>()?;
        let rebuilt = match witness {
            _ if after == before => term,
            Some(witness) => self.script.kernel.bind(op.clone(), witness, &after)?,
            None => self.script.kernel.make(op.clone(), &after)?,
        };
        if let Some(witness) = witness.filter(|_| rebuilt != term && op != Op::Modal) {
            let alike = before.iter().zip(&after).map(|(&old, &new)| self.alike(old, new));
            let mut alike = alike.collect::<Result<Vec<_>, _>>()?;
            if op == Op::Sum {
                alike[1] = implies(&self.related("<", witness, before[0])?, &alike[1]);
            }
            let instance = implies(&and(alike), &self.alike(term, rebuilt)?);
            self.assert(&instance, "equal parts make an equal whole")?;
        }
        let mut done = rules.replacements.get(&rebuilt).copied().unwrap_or(rebuilt);
        for test in [&after, &before].into_iter().filter(|_| op == Op::If) {
            let kernel = &mut *self.script.kernel;
            if rules.decisions.contains(&kernel.make(Op::Le, &test[..2])?) {
                done = after[2];
            } else if rules.decisions.contains(&kernel.less(test[1], test[0])?) {
                done = after[3];
            }
        }
        rules.done.insert(term, done);
        Ok(done)
    }

    fn same(&mut self, goal: Term, rules: &mut Rules) -> Result<(), Error> {
        let [left, right] = self.sides(goal);
        let kernel = &*self.script.kernel;
        let mut alike = Vec::new();
        if *kernel.op(left) == Op::Modal
            && self.known.iter().any(|&fact| kernel.sort(fact) == Sort::Subtyping)
        {
            alike = vec![left, right, self.rewrite(left, rules)?];
        }
        self.same_among(goal, &alike, rules)
    }

    /// `alike` are types that rewrite to the same as the sides, and may be known to be defined.
    fn same_among(&mut self, goal: Term, alike: &[Term], rules: &mut Rules) -> Result<(), Error> {
        let [left, right] = self.sides(goal);
        if *self.script.kernel.op(left) != Op::Modal {
            return [left, right].into_iter().try_for_each(|it| self.rewrite(it, rules).map(drop));
        }
        if left == right && self.is_total(left) {
            return Ok(());
        }
        let witness = self.witness()?;
        let [fewer, domains, codomains] = self.introduce(goal, witness)?;
        let mut inner = [Vec::new(), Vec::new()];
        for &ty in alike {
            let defined = self.script.kernel.defined(ty)?;
            let instance = implies(&self.fact(defined)?, &self.subtyping_at(defined, witness)?.0);
            self.assert(&instance, "the meaning of subtyping")?;
            let parts = self.script.kernel.open(ty, witness)?;
            inner[0].push(parts[1]);
            inner[1].push(parts[2]);
        }
        self.same_among(fewer, &[], rules)?;
        self.same_among(domains, &inner[0], rules)?;
        self.same_among(codomains, &inner[1], rules)
    }

    /// What a subtyping of functions says of one copy, and the three facts in that.
    fn subtyping_at(&mut self, fact: Term, copy: Term) -> Result<(String, [Term; 3]), Error> {
        let (count, facts) = copy_of(self.script.kernel, fact, copy)?;
        let arrow = implies(&self.related("<", copy, count)?, &self.facts(&facts[1..])?);
        Ok((and([self.fact(facts[0])?, arrow]), facts))
    }

    /// Asserts that a subtyping of functions holds if it does at `witness`, which must be new.
    fn introduce(&mut self, goal: Term, witness: Term) -> Result<[Term; 3], Error> {
        let (premise, facts) = self.subtyping_at(goal, witness)?;
        let instance = implies(&premise, &self.fact(goal)?);
        self.assert(&instance, "the meaning of subtyping")?;
        Ok(facts)
    }
}
