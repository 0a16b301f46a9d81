//! The time and the size of a certificate from a run, as that run grows.

use dlpcf_elaborator::{Options, Source};

use crate::Result;
use crate::inputs::Input;
use crate::measure::timed;

const WEIGHTS: [u64; 4] = [1_000, 2_000, 5_000, 10_000];

/// Regular tables, a function with many uses that is passed far down, and irregular tables.
const NAMES: [&str; 3] = ["add_cps", "iterate", "fib_cps"];

const PROGRAMS: &str = "
    let rec add_k x y k = ifz x then k y else add_k (pred x) y (fun r -> k (succ r))
    let add_cps n = add_k n 1 (fun r -> r)

    let rec repeat f n x = ifz n then x else f (repeat f (pred n) x)
    let iterate n = repeat (fun x -> succ x) n 0

    let rec fib_k n k = ifz pred n then k n else
        fib_k (pred n) (fun a -> fib_k (pred (pred n)) (fun b -> add_k a b k))
    let fib_cps n = fib_k n (fun r -> r)
";

pub fn main() -> Result<()> {
    println!("| Program | Weight | Steps | Certify (s) | Check (s) | KB |");
    println!("|---|---:|---:|---:|---:|---:|");
    for name in NAMES {
        for weight in WEIGHTS {
            let call = format!("{name} {}", input_for(name, weight)?);
            let run = closed(&call)?.run("main", &[], u64::MAX)?;
            let (input, certifying) = timed(|| certificate(&call))?;
            let ((), checking) = timed(|| input.check())?;
            let (certify, check, size) = (certifying.cpu, checking.cpu, input.kilobytes());
            let (weight, steps) = (run.weight, run.steps);
            println!("| `{call}` | {weight} | {steps} | {certify:.2} | {check:.2} | {size:.0} |");
        }
    }
    Ok(())
}

/// The least input whose run has at least this weight.
fn input_for(name: &str, weight: u64) -> Result<u64> {
    let (source, mut input) = (Source::parse("runs.pcf", PROGRAMS)?, 0u64);
    while source.run(name, &[input.into()], u64::MAX)?.weight < weight {
        input += 1;
    }
    Ok(input)
}

fn closed(call: &str) -> Result<Source> {
    Ok(Source::parse("runs.pcf", &format!("{PROGRAMS} let main = {call}"))?)
}

pub fn certificate(call: &str) -> Result<Input> {
    let mut options = Options::default();
    // With a range, a program is run even if a recurrence could describe it.
    (options.only, options.up_to) = (Some("main".into()), Some(0));
    let text = closed(call)?.certify(&options)?.text;
    Ok(Input { name: format!("the run of `{call}`"), text })
}
