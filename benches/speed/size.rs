//! The time and the peak memory of `check`, as a certificate grows to 100 MB.

use std::cell::Cell;
use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::NamedTempFile;

use crate::measure::{output, peak_memory, side_by_side};
use crate::{Result, inputs};

/// Makes the benchmark check one file and print its peak memory, which takes a new process.
pub const CHILD: &str = "--peak-memory-of";

pub fn child(file: &Path) -> Result<()> {
    dlpcf_export::check(&fs::read(file)?, &inputs::generous())?;
    print!("{}", peak_memory()?);
    Ok(())
}

pub fn main() -> Result<()> {
    println!("| Certificate | MB | Check (s) | Growth | Peak (MB) | Growth | Peak / file |");
    println!("|---|---:|---:|---:|---:|---:|---:|");
    for name in ["mult.cert", "twice.cert"] {
        let case = |bytes| Case::new(name, bytes);
        let cases = [case(1_000_000)?, case(10_000_000)?, case(100_000_000)?];
        let [small, medium, large] = cases.each_ref().map(|case| || case.check());
        let times = side_by_side(2, [&small, &medium, &large])?;
        let mut before = None;
        for (Case { name, megabytes, peak, .. }, time) in cases.iter().zip(times) {
            let (time, peak) = (time.cpu, peak.get() / 1e6);
            let [slower, larger] = match before.replace((time, peak)) {
                Some(before) => [time / before.0, peak / before.1].map(|it| format!("{it:.1}")),
                None => Default::default(),
            };
            print!("| {name} | {megabytes:.1} | {time:.2} | {slower} ");
            println!("| {peak:.0} | {larger} | {:.1} |", peak / megabytes);
        }
    }
    Ok(())
}

struct Case {
    name: String,
    megabytes: f64,
    file: NamedTempFile,
    /// The most bytes that a check of it has taken.
    peak: Cell<f64>,
}

impl Case {
    fn new(name: &str, bytes: usize) -> Result<Case> {
        let (input, file) = (inputs::copies(name, bytes)?, NamedTempFile::new()?);
        fs::write(&file, &input.text)?;
        Ok(Case {
            megabytes: input.kilobytes() / 1e3,
            name: input.name,
            file,
            peak: Cell::new(0.0),
        })
    }

    fn check(&self) -> Result<()> {
        let mut child = Command::new(std::env::current_exe()?);
        let peak = output(child.arg(CHILD).arg(self.file.path()))?.parse()?;
        self.peak.set(self.peak.get().max(peak));
        Ok(())
    }
}
