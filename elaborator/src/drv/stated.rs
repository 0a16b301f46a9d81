//! A written judgement as the kernel's.

use dlpcf_kernel::Op;

use crate::error::Error;
use crate::syntax::{Term, TermId, WrittenStep, WrittenType};
use crate::translate::{Translator, variables};
use crate::typing::Context;
use crate::workbench::{Expr, Judgement, Programs, Scope};

/// The judgement of a step, and its context as listed. The judgement keeps only the variables that
/// its term uses, so one context can be written throughout without its copies counting twice.
pub(crate) fn judgement(
    translator: &Translator,
    programs: &Programs,
    step: &WrittenStep,
    term: TermId,
) -> Result<(Judgement, Context), Error> {
    let (scope, program) = (variables(&step.variables), program(programs, term));
    let entry = |(name, written): &(String, _)| {
        Ok((Expr::program_var(name), ty(translator, written, &scope)?))
    };
    let listed: Context = step.context.iter().map(entry).collect::<Result<_, Error>>()?;
    let judgement = Judgement {
        scope: Scope::new(&scope, &translator.conditions(&step.constraints, &scope)?),
        context: listed.iter().copied().filter(|&(name, _)| program.mentions(name)).collect(),
        weight: translator.indices(&[step.weight], &scope)?[0],
        program,
        ty: ty(translator, &step.ty, &scope)?,
    };
    Ok((judgement, listed))
}

fn ty(translator: &Translator, written: &WrittenType, scope: &[Expr]) -> Result<Expr, Error> {
    Ok(match written {
        WrittenType::Nat(low, high) => {
            Expr::make(Op::Nat, &translator.indices(&[*low, *high], scope)?)
        }
        WrittenType::Modal { var, count, arrow } => {
            let copy = Expr::fresh(var, |name| scope.contains(&name));
            let (count, inner) =
                (translator.indices(&[*count], scope)?[0], [scope, &[copy]].concat());
            copy.modal(
                count,
                ty(translator, &arrow[0], &inner)?,
                ty(translator, &arrow[1], &inner)?,
            )
        }
    })
}

/// Steps share program variables by name, so each keeps the name that it is written with.
fn program(programs: &Programs, id: TermId) -> Expr {
    let term = programs.source.term(id);
    let variable = |var| Expr::program_var(programs.source.var_name(var));
    let parts: Vec<_> = term.parts().into_iter().map(|part| program(programs, part)).collect();
    match *term {
        Term::Var(var) => variable(var),
        Term::Lam(var, _) => Expr::bind(Op::Lam, variable(var), &parts),
        Term::Fix(var, _) => Expr::bind(Op::Fix, variable(var), &parts),
        Term::App(..) => Expr::make(Op::App, &parts),
        Term::Succ(_) => Expr::make(Op::Succ, &parts),
        Term::Pred(_) => Expr::make(Op::Pred, &parts),
        Term::Op(ref op, _) => Expr::make(op.clone(), &parts),
        Term::Ifz(..) => Expr::make(Op::Ifz, &parts),
        Term::Nat(_) | Term::Def(_) => programs.term(id),
    }
}
