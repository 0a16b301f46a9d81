//! `dlpcf check` on 1,000 certificates, with two jobs against one.

use std::fs;

use crate::measure::{dlpcf, output, side_by_side};
use crate::{Result, inputs};

pub fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    for (number, input) in (0..1_000).zip(inputs::own()?.iter().cycle()) {
        fs::write(folder.path().join(format!("{number}.cert")), &input.text)?;
    }
    let check = |jobs| output(dlpcf().args(["check", "--jobs", jobs]).arg(folder.path())).map(drop);
    let [one, two] = side_by_side(3, [&|| check("1"), &|| check("2")])?;
    println!("| Jobs | Wall (s) | CPU (s) | Speed-up |\n|---:|---:|---:|---:|");
    for (jobs, time) in [(1, one), (2, two)] {
        println!("| {jobs} | {:.2} | {:.2} | {:.2} |", time.wall, time.cpu, one.wall / time.wall);
    }
    Ok(())
}
