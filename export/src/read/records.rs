//! Reads a record into plain data, and then has the kernel check it (spec, section 7.2).

use std::sync::Arc;

use dlpcf_kernel::{
    Context, Ensures, Equation, Judgement, Lemma, Proof, Rule, Scope, StepId, Symbol, Term,
};

use super::Reader;
use super::fault::{At, Read, expected, list, misshapen, name};
use crate::Error;
use crate::data::Declaration;
use crate::form::{Form, is_label};

const RECORDS: &[&str] = &[
    "(index LABEL index)",
    "(type LABEL type)",
    "(program LABEL program)",
    "(data (NAME (NAME*) (NAME sort*)+)+)",
    "(define (NAME (NAME*) index)+)",
    "(assume NAME (NAME*) (fact*) (fact*))",
    "(lemma NAME (NAME*) (fact*) (fact*) (index*) proof)",
    "(scope NAME scope (NAME*) fact*)",
    "(context NAME (NAME type)*)",
    "(step NAME (scope context index program type) rule)",
    "(theorem NAME NAME proof [(ensures NAME NAME (fact+) proof proof)])",
];
const ENSURES: &str = "(ensures NAME NAME (fact+) proof proof)";
const RULES: &[&str] = &[
    "(ax)",
    "(num)",
    "(succ NAME)",
    "(pred NAME)",
    "(subs NAME proof)",
    "(lam NAME NAME)",
    "(app NAME NAME)",
    "(if NAME NAME NAME)",
    "(fix NAME NAME NAME proof proof)",
    "(reuse NAME ((NAME index)*) proof)",
];

/// A record with its references resolved. Each `Form` in it is the atom that names it.
pub(crate) enum Parsed<'f> {
    Label(&'f Form, Term),
    Data(Vec<Declaration>),
    Define(Vec<(&'f Form, Symbol, Equation)>),
    Assume(&'f Form, Lemma),
    Lemma(&'f Form, Lemma, Proof),
    Scope(&'f Form, Scope),
    Context(&'f Form, Context),
    Step(&'f Form, Judgement, Rule),
    Theorem(&'f Form, StepId, Proof, Option<Ensured>),
}

/// The `ensures` of a `theorem` record: the arguments of `Kernel::ensure`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ensured {
    pub ensures: Ensures,
    pub step: StepId,
    pub proofs: Box<[Proof; 2]>,
}

impl Reader {
    pub(super) fn parse<'f>(&mut self, form: &'f Form) -> Read<'f, Parsed<'f>> {
        Ok(match form.as_headed().unwrap_or_default() {
            ("index", [l, index]) => Parsed::Label(label(l)?, self.index(index)?),
            ("type", [l, ty]) => Parsed::Label(label(l)?, self.ty(ty)?),
            ("program", [l, program]) => Parsed::Label(label(l)?, self.program(program)?),
            ("data", types @ [_, ..]) => {
                self.added(form)?;
                Parsed::Data(self.each(types, Reader::declaration)?)
            }
            ("define", equations @ [_, ..]) => Parsed::Define(self.equations(equations)?),
            ("assume", [n, variables, hypotheses, conclusions]) => {
                Parsed::Assume(n, self.lemma(n, [variables, hypotheses, conclusions])?)
            }
            ("lemma", [n, variables, hypotheses, conclusions, measure, proof]) => {
                let mut lemma = self.lemma(n, [variables, hypotheses, conclusions])?;
                lemma.measure = self.items(measure, Reader::index)?;
                Parsed::Lemma(n, lemma, self.proof(proof)?)
            }
            ("scope", [n, outer, variables, constraints @ ..]) => {
                let (n, mut scope) = (named(n)?, Scope::clone(&*self.scope(outer)?));
                scope.variables.extend(self.items(variables, Reader::variable)?);
                scope.constraints.extend(self.each(constraints, Reader::fact)?);
                Parsed::Scope(n, scope)
            }
            ("context", [n, bindings @ ..]) => {
                Parsed::Context(named(n)?, self.each(bindings, Reader::binding)?)
            }
            ("step", [n, judgement, rule]) => {
                Parsed::Step(named(n)?, self.judgement(judgement)?, self.rule(rule)?)
            }
            ("theorem", [n, step, proof, ensures @ ..])
                if matches!(ensures, [] | [Form::List(_)]) =>
            {
                let (n, step, proof) = (named(n)?, self.steps.get(step)?, self.proof(proof)?);
                Parsed::Theorem(n, step, proof, self.each(ensures, Reader::ensured)?.pop())
            }
            _ => return misshapen(form, "a record", RECORDS),
        })
    }

    /// A name is given only after its record is checked, so nothing can cite itself.
    pub(super) fn check<'f>(&mut self, form: &'f Form, record: Parsed<'f>) -> Read<'f, ()> {
        let Reader { kernel, stated, budget, .. } = self;
        match record {
            Parsed::Label(label, term) => self.labels.give(label, term, budget),
            Parsed::Data(group) => stated.types.declare(group).map_err(Error::rejected).at(form),
            Parsed::Define(equations) => equations
                .into_iter()
                .try_for_each(|(name, symbol, equation)| kernel.define(symbol, equation).at(name)),
            Parsed::Assume(name, lemma) => {
                budget.hold(lemma_bytes(&lemma)).at(form)?;
                self.lemmas.give(name, kernel.assume(lemma).at(form)?, budget)
            }
            Parsed::Lemma(name, lemma, proof) => {
                budget.hold(lemma_bytes(&lemma)).at(form)?;
                self.lemmas.give(name, kernel.prove(lemma, &proof).at(form)?, budget)
            }
            Parsed::Scope(name, Scope { mut variables, mut constraints }) => {
                variables.shrink_to_fit();
                constraints.shrink_to_fit();
                budget.hold(LIST_BYTES + 8 * (variables.len() + constraints.len())).at(form)?;
                self.scopes.give(name, Arc::new(Scope { variables, constraints }), budget)
            }
            Parsed::Context(name, context) => {
                budget.hold(LIST_BYTES + 16 * context.len()).at(form)?;
                self.contexts.give(name, Arc::new(context), budget)
            }
            Parsed::Step(name, judgement, rule) => {
                self.steps.give(name, kernel.derive(judgement, &rule).at(form)?, budget)
            }
            Parsed::Theorem(theorem, step, proof, ensured) => {
                kernel.conclude(name(theorem)?, step, &proof).at(form)?;
                let Some(Ensured { ensures, step, proofs }) = ensured else { return Ok(()) };
                let clause = form.as_list().and_then(<[Form]>::last).unwrap_or(form);
                kernel.ensure(ensures, step, &proofs).at(clause)
            }
        }
    }

    fn ensured<'f>(&mut self, form: &'f Form) -> Read<'f, Ensured> {
        let Some(("ensures", [step, result, Form::List(facts), p, q])) = form.as_headed() else {
            return expected(form, ENSURES);
        };
        self.added(form)?;
        if facts.is_empty() {
            return expected(form, ENSURES);
        }
        let (step, result) = (self.steps.get(step)?, self.variable(result)?);
        let ensures = Ensures { result, conditions: self.each(facts, Reader::fact)? };
        Ok(Ensured { ensures, step, proofs: self.two_proofs(p, q)? })
    }

    /// Declares every symbol first, as the equations may call each other.
    fn equations<'f>(&mut self, forms: &'f [Form]) -> Read<'f, Vec<(&'f Form, Symbol, Equation)>> {
        let declared = self.each(forms, |reader, form| {
            let Some([symbol, params, body]) = form.as_list() else {
                return expected(form, "(NAME (NAME*) index)");
            };
            let params = reader.items(params, Reader::variable)?;
            Ok((
                symbol,
                reader.kernel.declare(name(symbol)?, params.len()).at(symbol)?,
                params,
                body,
            ))
        })?;
        let equation = |(name, symbol, params, body)| {
            Ok((name, symbol, Equation { params, body: self.index(body)? }))
        };
        declared.into_iter().map(equation).collect()
    }

    fn lemma<'f>(&mut self, n: &'f Form, parts: [&'f Form; 3]) -> Read<'f, Lemma> {
        let [variables, hypotheses, conclusions] = parts;
        Ok(Lemma {
            name: name(n)?.to_owned(),
            variables: self.items(variables, Reader::variable)?,
            hypotheses: self.items(hypotheses, Reader::fact)?,
            conclusions: self.items(conclusions, Reader::fact)?,
            measure: Vec::new(),
        })
    }

    fn judgement<'f>(&mut self, form: &'f Form) -> Read<'f, Judgement> {
        let Some([scope, context, weight, program, ty]) = form.as_list() else {
            return expected(form, "(scope context index program type)");
        };
        Ok(Judgement {
            scope: self.scope(scope)?,
            context: self.context(context)?,
            weight: self.index(weight)?,
            program: self.program(program)?,
            ty: self.ty(ty)?,
        })
    }

    fn scope<'f>(&self, form: &'f Form) -> Read<'f, Arc<Scope>> {
        match form.as_list() {
            Some([]) => Ok(self.empty_scope.clone()),
            _ => self.scopes.get(form),
        }
    }

    fn context<'f>(&mut self, form: &'f Form) -> Read<'f, Arc<Context>> {
        let Some(bindings) = form.as_list() else { return self.contexts.get(form) };
        self.budget.hold(LIST_BYTES + 16 * bindings.len()).at(form)?;
        self.each(bindings, Reader::binding).map(Arc::new)
    }

    fn binding<'f>(&mut self, form: &'f Form) -> Read<'f, (Term, Term)> {
        match form.as_list() {
            Some([x, ty]) => Ok((self.program_variable(x)?, self.ty(ty)?)),
            _ => expected(form, "(NAME type)"),
        }
    }

    fn rule<'f>(&mut self, form: &'f Form) -> Read<'f, Rule> {
        let step = |name| self.steps.get(name);
        Ok(match form.as_headed().unwrap_or_default() {
            ("ax", []) => Rule::Ax,
            ("num", []) => Rule::Num,
            ("succ", [premise]) => Rule::Succ(step(premise)?),
            ("pred", [premise]) => Rule::Pred(step(premise)?),
            ("subs", [premise, proof]) => Rule::Subs(step(premise)?, self.proof(proof)?),
            ("lam", [body, x]) => Rule::Lam(step(body)?, self.program_variable(x)?),
            ("app", [function, argument]) => Rule::App(step(function)?, step(argument)?),
            ("if", [test, zero, positive]) => Rule::If(step(test)?, step(zero)?, step(positive)?),
            ("fix", [body, x, a, p, q]) => {
                let (body, x) = (step(body)?, self.program_variable(x)?);
                Rule::Fix(body, x, self.variable(a)?, self.two_proofs(p, q)?)
            }
            ("reuse", [premise, pairs, proof]) => {
                Rule::Reuse(step(premise)?, self.items(pairs, Reader::pair)?, self.proof(proof)?)
            }
            ("op", operands) => {
                self.added(form)?;
                Rule::Op(operands.iter().map(step).collect::<Read<_>>()?)
            }
            _ => return misshapen(form, "a rule", RULES),
        })
    }

    fn pair<'f>(&mut self, form: &'f Form) -> Read<'f, (Term, Term)> {
        match list(form)? {
            [variable, value] => Ok((self.variable(variable)?, self.index(value)?)),
            _ => expected(form, "(NAME index)"),
        }
    }
}

/// What a shared list costs in memory, apart from its items.
const LIST_BYTES: usize = 96;

/// The kernel keeps a lemma's lists, but counts only the terms in them.
fn lemma_bytes(lemma: &Lemma) -> usize {
    let Lemma { name, variables, hypotheses, conclusions, measure } = lemma;
    let terms = variables.len() + hypotheses.len() + conclusions.len() + measure.len();
    3 * LIST_BYTES + name.len() + 8 * terms
}

fn label(form: &Form) -> Read<'_, &Form> {
    if form.as_atom().is_some_and(is_label) { Ok(form) } else { expected(form, "a label") }
}

fn named(form: &Form) -> Read<'_, &Form> {
    name(form).map(|_| form)
}
