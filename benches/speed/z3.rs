//! `check` against Z3, on those of the exported side conditions that Z3 solves.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{dlpcf, output, side_by_side};
use crate::{Result, inputs};

const QUERY: &str = "(check-sat)\n";

/// Z3 takes longer to start than to solve the smallest scripts, so their difference needs many rounds.
const ROUNDS: usize = 30;

pub fn main() -> Result<()> {
    let mut all = inputs::own()?;
    all.push(inputs::definitions(20)?);
    let folder = tempfile::tempdir()?;
    let [certificate, script, empty] =
        ["it.cert", "it.smt2", "empty.smt2"].map(|name| folder.path().join(name));
    fs::write(&empty, QUERY)?;
    println!("{}", output(Command::new("z3").arg("--version"))?);
    println!("| Certificate | Queries | Solved | Z3 (ms) | Check (ms) | Ratio |");
    println!("|---|---:|---:|---:|---:|---:|");
    let (mut all_z3, mut all_checks) = (0.0, 0.0);
    for input in all {
        fs::write(&certificate, &input.text)?;
        let queries = output(dlpcf().args(["show", "--format", "smtlib"]).arg(&certificate))?;
        fs::write(&script, &queries)?;
        let answers = solve(&script)?;
        fs::write(&script, only_solved(&queries, &answers))?;
        let (whole, start_up) = (|| solve(&script).map(drop), || solve(&empty).map(drop));
        let [whole, start_up, check] =
            side_by_side(ROUNDS, [&whole, &start_up, &|| input.check()])?
                .map(|time| time.cpu * 1e3);
        let solved = answers.iter().filter(|&&solved| solved).count();
        let (name, asked, z3) = (&input.name, answers.len(), whole - start_up);
        println!("| {name} | {asked} | {solved} | {z3:.0} | {check:.2} | {:.0} |", z3 / check);
        (all_z3, all_checks) = (all_z3 + z3, all_checks + check);
    }
    println!("| All | | | {all_z3:.0} | {all_checks:.2} | {:.0} |", all_z3 / all_checks);
    Ok(())
}

/// For each query, whether Z3 proves it within two seconds. `rlimit` would be steadier, but some
/// nonlinear queries run on for minutes under it.
fn solve(script: &Path) -> Result<Vec<bool>> {
    let printed = output(Command::new("z3").arg("-t:2000").arg(script))?;
    let answers = printed.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line));
    Ok(answers.map(|answer| answer == "unsat").collect())
}

/// Drops each unsolved query from its `push` on. The declarations before that serve later ones.
fn only_solved(queries: &str, solved: &[bool]) -> String {
    let mut script = String::new();
    for (query, &solved) in queries.split_inclusive("(pop 1)\n").zip(solved) {
        script += query.split_once("(push 1)\n").filter(|_| !solved).map_or(query, |parts| parts.0);
    }
    script
}
