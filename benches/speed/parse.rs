//! `check` against only parsing the same bytes with `sexp` and hashing them.

use std::hint::black_box;

use crate::inputs::{self, Input};
use crate::measure::side_by_side;
use crate::{Result, runs};

pub fn main() -> Result<()> {
    let mut all = inputs::own()?;
    all.extend([
        inputs::definitions(200)?,
        inputs::copies("mult.cert", 10_000_000)?,
        inputs::copies("twice.cert", 10_000_000)?,
        runs::certificate("fib_cps 13")?,
    ]);
    println!("| Certificate | KB | Parse and hash (ms) | Check (ms) | Ratio |");
    println!("|---|---:|---:|---:|---:|");
    for input in all {
        let forms = forms(&input);
        let parse = || {
            black_box(blake3::hash(input.text.as_bytes()));
            for form in &forms {
                black_box(sexp::parse(form)?);
            }
            Ok(())
        };
        let rounds = (2_000_000 / input.text.len()).clamp(3, 50);
        let [parse, check] =
            side_by_side(rounds, [&parse, &|| input.check()])?.map(|time| time.cpu * 1e3);
        let (name, size, ratio) = (&input.name, input.kilobytes(), check / parse);
        println!("| {name} | {size:.0} | {parse:.2} | {check:.2} | {ratio:.1} |");
    }
    Ok(())
}

/// `sexp` is fastest on one form at a time. In these files each starts a line, and nothing else does.
fn forms(input: &Input) -> Vec<&str> {
    let starts = input.text.match_indices("\n(").map(|(newline, _)| newline + 1);
    let cuts: Vec<_> = [0].into_iter().chain(starts).chain([input.text.len()]).collect();
    let pieces = cuts.windows(2).map(|cut| &input.text[cut[0]..cut[1]]);
    pieces.filter(|piece| piece.starts_with('(')).collect()
}
