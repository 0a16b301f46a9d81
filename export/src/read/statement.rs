//! Holds the statement at the top of a file against the theorem that the kernel made.

use dlpcf_kernel::{Judgement, LemmaId, Promise, Term};

use super::Reader;
use super::fault::{At, Cause, Read, clip, expected, reject};
use crate::Error;
use crate::form::Form;

const SHAPE: &str = "(statement NAME (for NAME*) [(requires fact+)] [(assumes NAME+)] \
                     result (weight index) (program program))";

/// The clauses of a statement, each still a form.
pub(super) struct Statement<'f> {
    whole: &'f Form,
    pub name: &'f Form,
    variables: Clause<'f>,
    requires: Option<Clause<'f>>,
    assumes: Option<Clause<'f>>,
    result: &'f Form,
    weight: &'f Form,
    program: &'f Form,
}

/// A list, and its items after the head.
type Clause<'f> = (&'f Form, &'f [Form]);

impl<'f> Statement<'f> {
    pub(super) fn new(whole: &'f Form) -> Read<'f, Statement<'f>> {
        let Some((_, [name, variables, rest @ ..])) = whole.as_headed() else {
            return expected(whole, SHAPE);
        };
        super::fault::name(name)?;
        let Some(("for", names)) = variables.as_headed() else {
            return expected(variables, "(for NAME*)");
        };
        let (requires, rest) = optional("requires", rest)?;
        let (assumes, rest) = optional("assumes", rest)?;
        let [result, weight, program] = rest else { return expected(whole, SHAPE) };
        let Some(("weight", [weight])) = weight.as_headed() else {
            return expected(weight, "(weight index)");
        };
        let Some(("program", [program])) = program.as_headed() else {
            return expected(program, "(program program)");
        };
        let variables = (variables, names);
        Ok(Statement { whole, name, variables, requires, assumes, result, weight, program })
    }
}

fn optional<'f>(head: &str, forms: &'f [Form]) -> Read<'f, (Option<Clause<'f>>, &'f [Form])> {
    let Some((first, rest)) = forms.split_first() else { return Ok((None, forms)) };
    match first.as_headed() {
        Some((found, [])) if found == head => {
            reject(first, format!("`{head}` is left out when it lists nothing"))
        }
        Some((found, items)) if found == head => Ok((Some((first, items)), rest)),
        _ => Ok((None, forms)),
    }
}

impl Reader {
    /// Compares `statement` with the theorem at `position` in the kernel.
    pub(super) fn compare<'f>(
        &mut self,
        statement: &Statement<'f>,
        position: usize,
    ) -> Read<'f, ()> {
        let theorem = &self.kernel.theorems()[position];
        let (promise, assumptions) = (theorem.promise().cloned(), theorem.assumptions().to_vec());
        let Judgement { scope, weight, program, ty, .. } = theorem.judgement().clone();

        let (clause, names) = statement.variables;
        let variables = self.each(names, Reader::variable)?;
        same_list(clause, "variables", &variables, &scope.variables)?;
        let (clause, facts) = statement.requires.unwrap_or((statement.whole, &[]));
        same_list(clause, "constraints", &self.each(facts, Reader::fact)?, &scope.constraints)?;
        self.compare_assumptions(
            statement.assumes.unwrap_or((statement.whole, &[])),
            &assumptions,
        )?;
        self.compare_result(statement.result, ty, promise)?;
        same(statement.weight, "weight", self.index(statement.weight)?, weight)?;
        same(statement.program, "program", self.program(statement.program)?, program)
    }

    fn compare_assumptions<'f>(&mut self, stated: Clause<'f>, proved: &[LemmaId]) -> Read<'f, ()> {
        let (clause, names) = stated;
        if self.each(names, |reader, name| reader.lemmas.get(name))? == proved {
            return Ok(());
        }
        let names: Vec<_> = proved.iter().map(|&id| self.kernel.lemma(id).name.as_str()).collect();
        let names = if names.is_empty() { "none".into() } else { clip(&names.join(", ")) };
        reject(
            clause,
            format!("the statement must list the theorem's assumptions, in order: {names}"),
        )
    }

    fn compare_result<'f>(
        &mut self,
        form: &'f Form,
        ty: Term,
        promise: Option<Promise>,
    ) -> Read<'f, ()> {
        let (low, high) = match form.as_headed().unwrap_or_default() {
            ("type", [stated]) => return same(stated, "type", self.ty(stated)?, ty),
            ("returns", [exactly]) => (exactly, exactly),
            ("returns", [low, high]) => (low, high),
            _ => return expected(form, "(returns index), (returns index index) or (type type)"),
        };
        let Some(promise) = promise else {
            return differs(form, "`returns` needs a first-order theorem".into(), vec![ty]);
        };
        same(low, "least result", self.index(low)?, promise.low)?;
        same(high, "greatest result", self.index(high)?, promise.high)
    }
}

fn same<'f>(form: &'f Form, part: &str, stated: Term, proved: Term) -> Read<'f, ()> {
    if stated == proved {
        return Ok(());
    }
    differs(form, format!("the statement must have the theorem's {part}"), vec![stated, proved])
}

fn same_list<'f>(form: &'f Form, part: &str, stated: &[Term], proved: &[Term]) -> Read<'f, ()> {
    if stated == proved {
        return Ok(());
    }
    let none = if proved.is_empty() { ": none" } else { "" };
    let message = format!("the statement must list the theorem's {part}, in order{none}");
    differs(form, message, proved.to_vec())
}

fn differs(form: &Form, message: String, terms: Vec<Term>) -> Read<'_, ()> {
    Err(Cause::Own(Error::rejected(message), terms)).at(form)
}
