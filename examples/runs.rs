//! Measures how the time and the size of a certificate from a run grow with that run.
//!
//! `cargo run --example runs` measures the table of `docs/machines.md`. Numbers after `--` replace
//! its weights.

use std::error::Error;
use std::time::Instant;

use dlpcf_elaborator::{Options, Source};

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

fn main() -> Result<(), Box<dyn Error>> {
    let given: Vec<u64> = std::env::args().skip(1).map(|n| n.parse()).collect::<Result<_, _>>()?;
    let weights = if given.is_empty() { &WEIGHTS[..] } else { &given };
    let source = Source::parse("runs.pcf", PROGRAMS)?;
    println!("| Program | Weight | Steps | Certify (s) | Check (s) | Certificate (KiB) |");
    println!("|---|---:|---:|---:|---:|---:|");
    for name in NAMES {
        for &weight in weights {
            measure(&format!("{name} {}", input_for(&source, name, weight)?))?;
        }
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("\nPeak memory: {}", peak.trim());
    }
    Ok(())
}

/// The least input whose run has at least this weight.
fn input_for(source: &Source, name: &str, weight: u64) -> Result<u64, Box<dyn Error>> {
    let mut input = 0u64;
    while source.run(name, &[input.into()], u64::MAX)?.weight < weight {
        input += 1;
    }
    Ok(input)
}

fn measure(call: &str) -> Result<(), Box<dyn Error>> {
    let source = Source::parse("runs.pcf", &format!("{PROGRAMS} let main = {call}"))?;
    let run = source.run("main", &[], u64::MAX)?;
    let mut options = Options::default();
    // With a range, a program is run even if a recurrence could describe it.
    (options.only, options.up_to, options.fuel) = (Some("main".into()), Some(0), run.steps);

    let start = Instant::now();
    let text = source.certify(&options)?.text;
    let certifying = start.elapsed().as_secs_f64();
    dlpcf_export::check(text.as_bytes(), &Default::default())?;
    let checking = start.elapsed().as_secs_f64() - certifying;

    let (weight, steps, size) = (run.weight, run.steps, text.len().div_ceil(1024));
    println!("| `{call}` | {weight} | {steps} | {certifying:.2} | {checking:.2} | {size} |");
    Ok(())
}
