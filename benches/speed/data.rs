//! `run`, `bound` and `certify`, as the data that they are given grows.

use std::cell::Cell;
use std::fs;
use std::path::Path;
use std::process::Command;

use dlpcf_elaborator::Source;

use crate::Result;
use crate::measure::{dlpcf, output, peak_memory, side_by_side};

/// Makes the benchmark do one run and print its peak memory, which takes a new process.
pub const CHILD: &str = "--peak-memory-of-run";

/// Neither recursion is a tail call, so the machine's stack is as long as the list.
const LISTS: &str = "
    let rec upto n = if n = 0 then [] else n :: upto (n - 1)
    let rec add_up = function [] -> 0 | x :: rest -> x + add_up rest
    let triangle n = add_up (upto n)
";

pub fn child(length: &str) -> Result<()> {
    let length: u64 = length.parse()?;
    let run = Source::parse("lists.pcf", LISTS)?.run("triangle", &[length.into()], 100_000_000)?;
    if run.value != (length * (length + 1) / 2).into() {
        return Err(format!("the first {length} numbers do not add up to {}", run.value).into());
    }
    print!("{}", peak_memory()?);
    Ok(())
}

pub fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::write(&path, text).map(|()| path)
    };
    runs()?;
    println!("\n| Command | Size | Time (s) | Growth |\n|---|---:|---:|---:|");
    let certificate = file("lists.cert", &certify(&file("lists.pcf", LISTS)?)?)?;
    compare("`bound` on a list", [1_000, 10_000], |length| {
        output(dlpcf().arg("bound").arg(&certificate).args(["add_up", &list(length)]))
    })?;
    compare("`certify` a list literal and its sum", [100, 1_000], |length| {
        let text = format!("{LISTS} let table = {}\nlet all = add_up table", list(length));
        certify(&file("literal.pcf", &text)?)
    })?;
    compare("`certify` a literal inside a function", [100, 1_000], |length| {
        let text = format!("{LISTS} let with_one n = add_up (n :: {})", list(length));
        certify(&file("inside.pcf", &text)?)
    })?;
    compare("`certify` a recursion on so many constructors", [5, 50], |count| {
        certify(&file("wide.pcf", &wide(count))?)
    })
}

fn runs() -> Result<()> {
    const LENGTHS: [u64; 3] = [10_000, 100_000, 1_000_000];
    let peaks = LENGTHS.map(|_| Cell::new(0.0));
    let [small, medium, large] = [0, 1, 2].map(|at| {
        let peak = &peaks[at];
        move || {
            let mut command = Command::new(std::env::current_exe()?);
            peak.set(output(command.args([CHILD, &LENGTHS[at].to_string()]))?.parse()?);
            Ok(())
        }
    });
    let times = side_by_side(3, [&small, &medium, &large])?;
    println!("| Length | Run (s) | Growth | Peak (MB) | Growth |\n|---:|---:|---:|---:|---:|");
    let mut before = None;
    for ((length, time), peak) in LENGTHS.into_iter().zip(times).zip(&peaks) {
        let (time, peak) = (time.cpu, peak.get() / 1e6);
        let growth = before.replace((time, peak)).map(|it| [time / it.0, peak / it.1]);
        let [slower, larger] = growth.map(|it| it.map(|it| format!("{it:.1}"))).unwrap_or_default();
        println!("| {length} | {time:.3} | {slower} | {peak:.0} | {larger} |");
    }
    Ok(())
}

/// Prints a row for each of two sizes of one task.
fn compare(title: &str, sizes: [usize; 2], task: impl Fn(usize) -> Result<String>) -> Result<()> {
    let task = &task;
    let [small, large] = sizes.map(|size| move || task(size).map(drop));
    let [small, large] = side_by_side(2, [&small, &large])?.map(|time| time.cpu);
    println!("| {title} | {} | {small:.3} | |", sizes[0]);
    println!("| | {} | {large:.3} | {:.1} |", sizes[1], large / small);
    Ok(())
}

fn certify(source: &Path) -> Result<String> {
    output(dlpcf().args(["certify", "-o", "-"]).arg(source))
}

/// Its elements follow no line.
fn list(length: usize) -> String {
    let elements: Vec<_> = (0..length).map(|at| (at * at % 997).to_string()).collect();
    format!("[{}]", elements.join("; "))
}

/// A type whose constructors have from none to three fields, and a function with a case for each.
fn wide(count: usize) -> String {
    let (mut declaration, mut function) = (String::new(), String::new());
    for at in 0..count {
        let (fields, pattern, value) = match at % 4 {
            0 => ("", "", ""),
            1 => (" of nat", " n", " + n"),
            2 => (" of term", " t", " + value t"),
            _ => (" of term * nat * term", " (t, n, u)", " + value t + n + value u"),
        };
        declaration += &format!("  | C{at}{fields}\n");
        function += &format!("  | C{at}{pattern} -> {at}{value}\n");
    }
    format!("type term =\n{declaration}let rec value = function\n{function}")
}
