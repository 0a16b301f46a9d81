//! `dlpcf certify`, as a source grows, and the size of what it writes for `mult`.

use std::fs;
use std::path::Path;

use crate::measure::{dlpcf, output, side_by_side};
use crate::{Result, inputs};

const COUNTS: [usize; 3] = [10, 100, 1_000];

fn certify(source: &Path) -> Result<String> {
    output(dlpcf().args(["certify", "-o", "-"]).arg(source))
}

pub fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = |count| folder.path().join(format!("{count}.pcf"));
    for count in COUNTS {
        fs::write(file(count), inputs::source(count))?;
    }
    let [small, medium, large] = COUNTS.map(|count| move || certify(&file(count)).map(drop));
    let times = side_by_side(2, [&small, &medium, &large])?;
    println!("| Definitions | Certify (s) | Growth |\n|---:|---:|---:|");
    let mut before = None;
    for (count, time) in COUNTS.into_iter().zip(times) {
        let growth = before.replace(time.cpu).map(|before| format!("{:.1}", time.cpu / before));
        println!("| {count} | {:.3} | {} |", time.cpu, growth.unwrap_or_default());
    }
    let bytes = certify(&inputs::folder().join("mult.pcf"))?.len();
    println!("\nThe certificate for `mult` has {bytes} bytes.");
    Ok(())
}
