//! Derivations from runs: an exact judgement for any program that halts, and for any function on
//! a finite range of inputs.
//!
//! The machine runs the program on each input while a `record` is kept. A `census` numbers the
//! uses of its functions. Then `terms` and `functions` type each block of the core program once,
//! with `tables` of what happened for indices, and the kernel proves the side conditions by computing.

mod cells;
mod census;
mod counting;
mod functions;
mod record;
mod replay;
mod shapes;
mod steps;
mod tables;
mod terms;
#[cfg(test)]
mod tests;

use dlpcf_export::data::{Datum, Sort};
use num_bigint::BigUint;

pub(crate) use self::census::Held;
pub(crate) use self::replay::{Evidence, Replay, Visit, Waiting, Witness, count, replay, value};

use self::census::Census;
use self::record::Record;
use self::shapes::computed;
use self::steps::Deriver;
use crate::core::{Block, Codes};
use crate::error::{Error, ErrorKind, applied, counted, quote};
use crate::machine::{self, Evaluation, numerals};
use crate::prover::{Theory, surely};
use crate::simple::Source;
use crate::syntax::DefId;
use crate::translate::variables;
use crate::typing::{first_order, subs_together};
use crate::workbench::{Expr, Judgement, Programs, Scope, Step};

/// Steps of the machine in all the runs of one derivation.
const MAX_STEPS: u64 = 2_000_000;

/// An exact first-order judgement for `def`, on all inputs that are at most `up_to`. Each input
/// may take `fuel` steps. The type and the weight are evidently defined.
pub(crate) fn derive(
    programs: &Programs,
    def: DefId,
    up_to: Option<u64>,
    fuel: u64,
) -> Result<Step, Error> {
    let (source, name) = (programs.source, &programs.source.definition(def).name);
    let (arity, most) = range(source, def, up_to)?;
    let (inputs, runs) = halting(source, def, points(arity, most), fuel)?;

    let code = Codes::stepwise(source).definition(def)?;
    let mut record = Record::new(programs, def, &code)?;
    for args in &inputs {
        record.run(&numerals(args))?;
    }
    let census = Census::new(record);

    let names = source.definition(def).params.iter().map(String::as_str);
    let params = variables(names.chain(std::iter::repeat("x")).take(arity));
    let most = Expr::from(BigUint::from(most));
    let scope = Scope::new(&params, &params.iter().map(|x| x.at_most(most)).collect::<Vec<_>>());
    let side = inputs.last().and_then(|last| usize::try_from(last.first()?).ok()).unwrap_or(0) + 1;
    let position = params.iter().copied().reduce(|high, x| high * side + x);
    let position = position.unwrap_or_else(Expr::zero);
    let general = Deriver::new(&census).enter(Block::new(&code), &scope, position);

    let table = |what: &str, figure: fn(&Evaluation) -> Datum| {
        let values: Vec<_> = runs.iter().map(figure).collect();
        tables::legible(&format!("{name}.{what}"), &params, side, &values)
    };
    let ty = first_order(&params, table("results", |run| run.value.clone()).nat());
    let weight = table("weights", |run| BigUint::from(run.weight).into());
    let stated = Judgement { weight, ty, ..general.step.judgement() };
    Ok(surely(|| subs_together(&Theory::default(), general.step, stated, computed)))
}

/// The number of arguments, and the greatest value of each.
fn range(source: &Source, def: DefId, up_to: Option<u64>) -> Result<(usize, u64), Error> {
    let (name, sorts) = (quote(&source.definition(def).name), source.sorts(def)?.arguments);
    if let Some(sort) = sorts.iter().find(|&sort| *sort != Sort::Nat) {
        let message = format!(
            "{name} takes a `{sort}`, and `--up-to` ranges over numbers alone: \
             certify it without `--up-to`, or apply it to a value in a definition of its own"
        );
        return Err(Error::new(ErrorKind::Usage, message));
    }
    match (sorts.len(), up_to) {
        (0, _) => Ok((0, 0)),
        (arity, Some(most)) => Ok((arity, most)),
        (arity, None) => {
            let takes = counted(arity, "argument");
            let message = format!("{name} takes {takes}, so its runs need a range");
            Err(Error::new(ErrorKind::Usage, message))
        }
    }
}

/// The lists of `arity` numbers up to `most`, in lexical order.
pub(crate) fn points(arity: usize, most: u64) -> impl Iterator<Item = Vec<BigUint>> {
    let next = move |point: &Vec<u64>| {
        let last = point.iter().rposition(|&x| x < most)?;
        Some([&point[..last], &[point[last] + 1], &vec![0; arity - last - 1]].concat())
    };
    let points = std::iter::successors(Some(vec![0; arity]), next);
    points.map(|point| point.into_iter().map(BigUint::from).collect())
}

/// The inputs and their runs. The machine keeps no record, so it finds out cheaply if one is endless.
fn halting(
    source: &Source,
    def: DefId,
    inputs: impl Iterator<Item = Vec<BigUint>>,
    fuel: u64,
) -> Result<(Vec<Vec<BigUint>>, Vec<Evaluation>), Error> {
    let (name, mut steps) = (&source.definition(def).name, 0);
    let run = |args: Vec<BigUint>| {
        let call = || applied(name, &args);
        let run = source
            .evaluate_def(def, &numerals(&args), fuel)
            .map_err(|why| machine::explain(why, &call(), fuel))?;
        steps += run.steps;
        if steps > MAX_STEPS {
            let message = format!(
                "{} halts, but with it the runs pass the limit of {MAX_STEPS} steps for one derivation",
                quote(&call())
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok((args, run))
    };
    inputs.map(run).collect()
}
