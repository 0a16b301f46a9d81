//! Holds what the top of a file states against the theorems and lemmas that the kernel accepted.

use dlpcf_kernel::{Ensures, Judgement, LemmaId, Promise, Term};

use super::Reader;
use super::fault::{At, Cause, Read, clip, expected, name, reject};
use crate::Error;
use crate::data::Signature;
use crate::form::Form;
use crate::stated::{can_be_proposed, can_have};

const STATEMENT: &str = "(statement NAME (for NAME*) [(signature (sort*) sort)] \
    [(requires fact+)] [(assumes NAME+)] result [(ensures NAME fact+)] (weight index) \
    (program program))";
const PROPOSITION: &str =
    "(proposition NAME (for NAME*) [(requires fact+)] [(assumes NAME+)] (shows fact+))";

/// How a message about a list that differs starts.
const THEOREM: &str = "the statement must list the theorem's";
const LEMMA: &str = "the proposition must list the lemma's";

/// A list, and its items after the head. One that is left out has no items, and the whole statement
/// for its list.
type Clause<'f> = (&'f Form, &'f [Form]);

/// The clauses that statements and propositions share, each still a form.
pub(super) struct Preamble<'f> {
    pub name: &'f Form,
    variables: Clause<'f>,
    requires: Clause<'f>,
    assumes: Clause<'f>,
}

/// The clauses of a statement.
pub(super) struct Statement<'f> {
    pub preamble: Preamble<'f>,
    signature: Clause<'f>,
    result: &'f Form,
    ensures: Clause<'f>,
    weight: &'f Form,
    program: &'f Form,
}

/// The clauses of a proposition.
pub(super) struct Proposition<'f> {
    pub preamble: Preamble<'f>,
    shows: Clause<'f>,
}

/// Takes the clauses of a form from left to right.
struct Clauses<'f> {
    whole: &'f Form,
    shape: &'static str,
    rest: &'f [Form],
}

impl<'f> Clauses<'f> {
    fn of(whole: &'f Form, shape: &'static str) -> Clauses<'f> {
        Clauses { whole, shape, rest: whole.as_headed().unwrap_or_default().1 }
    }

    fn next(&mut self) -> Read<'f, &'f Form> {
        self.rest.split_off_first().map_or_else(|| expected(self.whole, self.shape), Ok)
    }

    fn name_and_variables(&mut self) -> Read<'f, (&'f Form, Clause<'f>)> {
        let (named, variables) = (self.next()?, self.next()?);
        name(named)?;
        match variables.as_headed() {
            Some(("for", names)) => Ok((named, (variables, names))),
            _ => expected(variables, "(for NAME*)"),
        }
    }

    fn optional(&mut self, head: &str) -> Read<'f, Clause<'f>> {
        match self.rest.first().and_then(Form::as_headed) {
            Some((found, [])) if found == head => {
                reject(self.next()?, format!("`{head}` is left out when it lists nothing"))
            }
            Some((found, items)) if found == head => Ok((self.next()?, items)),
            _ => Ok((self.whole, &[])),
        }
    }
}

impl Reader {
    pub(super) fn statement<'f>(&self, whole: &'f Form) -> Read<'f, Statement<'f>> {
        let mut clauses = Clauses::of(whole, STATEMENT);
        let (name, variables) = clauses.name_and_variables()?;
        let signature = clauses.optional("signature")?;
        let (requires, assumes) = (clauses.optional("requires")?, clauses.optional("assumes")?);
        let (result, ensures) = (clauses.next()?, clauses.optional("ensures")?);
        let [weight, program] = clauses.rest else { return expected(whole, STATEMENT) };
        let Some(("weight", [weight])) = weight.as_headed() else {
            return expected(weight, "(weight index)");
        };
        let Some(("program", [program])) = program.as_headed() else {
            return expected(program, "(program program)");
        };
        let mut added = [signature, ensures].into_iter().filter(|(_, items)| !items.is_empty());
        added.try_for_each(|(clause, _)| self.added(clause))?;
        let preamble = Preamble { name, variables, requires, assumes };
        Ok(Statement { preamble, signature, result, ensures, weight, program })
    }

    pub(super) fn proposition<'f>(&self, whole: &'f Form) -> Read<'f, Proposition<'f>> {
        self.added(whole)?;
        let mut clauses = Clauses::of(whole, PROPOSITION);
        let (name, variables) = clauses.name_and_variables()?;
        let (requires, assumes) = (clauses.optional("requires")?, clauses.optional("assumes")?);
        let [shows] = clauses.rest else { return expected(whole, PROPOSITION) };
        let Some(("shows", facts @ [_, ..])) = shows.as_headed() else {
            return expected(shows, "(shows fact+)");
        };
        let preamble = Preamble { name, variables, requires, assumes };
        Ok(Proposition { preamble, shows: (shows, facts) })
    }

    /// Holds the statement `form` against the last theorem of the kernel, and keeps its signature.
    pub(super) fn state_theorem<'f>(&mut self, form: &'f Form) -> Read<'f, ()> {
        let (statement, position) = (self.statement(form)?, self.stated.signatures.len());
        let theorem = &self.kernel.theorems()[position];
        let (promise, ensures) = (theorem.promise().cloned(), theorem.ensures().cloned());
        let assumptions = theorem.assumptions().to_vec();
        let Judgement { scope, weight, program, ty, .. } = theorem.judgement().clone();

        let sequent = [&scope.variables[..], &scope.constraints];
        self.compare_preamble(&statement.preamble, THEOREM, sequent, &assumptions)?;
        self.compare_result(statement.result, ty, promise)?;
        self.compare_ensures(statement.ensures, ensures)?;
        same(statement.weight, "weight", self.index(statement.weight)?, weight)?;
        same(statement.program, "program", self.program(statement.program)?, program)?;
        let signature = self.signature(statement.signature, position)?;
        self.stated.signatures.push(signature.filter(|signature| !signature.is_on_numbers()));
        Ok(())
    }

    /// Holds the proposition `form` against the lemma `id`, and keeps that as a proposition.
    pub(super) fn state_lemma<'f>(&mut self, form: &'f Form, id: LemmaId) -> Read<'f, ()> {
        let Proposition { preamble, shows: (clause, facts) } = self.proposition(form)?;
        let (lemma, assumptions) = (self.kernel.lemma(id).clone(), self.kernel.assumptions(id));
        let sequent = [&lemma.variables[..], &lemma.hypotheses];
        self.compare_preamble(&preamble, LEMMA, sequent, &assumptions)?;
        let shown = self.each(facts, Reader::fact)?;
        same_list(clause, LEMMA, "conclusions", &shown, &lemma.conclusions)?;
        can_be_proposed(&self.kernel, &lemma).map_err(Error::rejected).at(form)?;
        self.stated.propositions.push(id);
        Ok(())
    }

    /// `must` starts each message.
    fn compare_preamble<'f>(
        &mut self,
        stated: &Preamble<'f>,
        must: &str,
        [variables, constraints]: [&[Term]; 2],
        assumptions: &[LemmaId],
    ) -> Read<'f, ()> {
        let (clause, names) = stated.variables;
        same_list(clause, must, "variables", &self.each(names, Reader::variable)?, variables)?;
        let (clause, facts) = stated.requires;
        same_list(clause, must, "constraints", &self.each(facts, Reader::fact)?, constraints)?;
        let (clause, names) = stated.assumes;
        if self.each(names, |reader, name| reader.lemmas.get(name))? == assumptions {
            return Ok(());
        }
        let names = Vec::from_iter(assumptions.iter().map(|&id| &*self.kernel.lemma(id).name));
        let names = if names.is_empty() { "none".into() } else { clip(&names.join(", ")) };
        reject(clause, format!("{must} assumptions, in order: {names}"))
    }

    fn compare_ensures<'f>(&mut self, stated: Clause<'f>, proved: Option<Ensures>) -> Read<'f, ()> {
        let (clause, items) = stated;
        match (items, proved) {
            ([], None) => Ok(()),
            ([_], _) => expected(clause, "(ensures NAME fact+)"),
            ([result, facts @ ..], Some(proved)) => {
                same(result, "name for its result", self.variable(result)?, proved.result)?;
                let conditions = self.each(facts, Reader::fact)?;
                same_list(clause, THEOREM, "`ensures`", &conditions, &proved.conditions)
            }
            _ => reject(clause, "the statement must have `ensures` exactly if the theorem does"),
        }
    }

    /// The signature, if one is stated, of the theorem at `position` in the kernel.
    fn signature<'f>(
        &mut self,
        stated: Clause<'f>,
        position: usize,
    ) -> Read<'f, Option<Signature>> {
        let (clause, arguments, result) = match stated {
            (_, []) => return Ok(None),
            (clause, [Form::List(arguments), result]) => (clause, arguments, result),
            (clause, _) => return expected(clause, "(signature (sort*) sort)"),
        };
        let arguments = self.each(arguments, Reader::closed_sort)?;
        let signature = Signature { arguments, result: self.closed_sort(result)? };
        let theorem = &self.kernel.theorems()[position];
        can_have(theorem, &signature).map_err(Error::rejected).at(clause)?;
        Ok(Some(signature))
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

fn same_list<'f>(
    form: &'f Form,
    must: &str,
    part: &str,
    stated: &[Term],
    proved: &[Term],
) -> Read<'f, ()> {
    if stated == proved {
        return Ok(());
    }
    let none = if proved.is_empty() { ": none" } else { "" };
    let message = format!("{must} {part}, in order{none}");
    differs(form, message, proved.to_vec())
}

fn differs(form: &Form, message: String, terms: Vec<Term>) -> Read<'_, ()> {
    Err(Cause::Own(Error::rejected(message), terms)).at(form)
}
