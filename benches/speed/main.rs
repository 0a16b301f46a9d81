//! Measures the figures of `docs/performance.md`, and prints them as Markdown.
//!
//! `cargo bench --bench speed` runs every section, and names after `--` choose some. It needs Linux,
//! and `z3` for the section of that name.

mod batch;
mod certify;
mod data;
mod inputs;
mod measure;
mod parse;
mod runs;
mod size;
mod z3;

use std::num::NonZeroUsize;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Section {
    name: &'static str,
    target: &'static str,
    run: fn() -> Result<()>,
}

const SECTIONS: [Section; 7] = [
    Section { name: "parse", target: "at most 3 times parsing and hashing", run: parse::main },
    Section { name: "z3", target: "at least 20 times faster than Z3", run: z3::main },
    Section {
        name: "size",
        target: "10 times the size in at most 12 times the time and the memory, \
                 and memory at most 5 times the file",
        run: size::main,
    },
    Section { name: "batch", target: "at least 1.7 times faster on two cores", run: batch::main },
    Section {
        name: "certify",
        target: "10 times the definitions in at most 12 times the time, and `mult` within 32 KB",
        run: certify::main,
    },
    Section { name: "runs", target: "time and size linear in the run", run: runs::main },
    Section {
        name: "data",
        target: "`run` linear in the length of a list, and each other command within 10 s",
        run: data::main,
    },
];

/// Runs a section where `dlpcf check` runs its checks.
fn on_a_worker(run: fn() -> Result<()>) -> Result<()> {
    let (work, mut outcome) = (|_: &()| run().map_err(|error| error.to_string()), Ok(()));
    let options = inputs::generous();
    dlpcf_export::in_order(&[()], NonZeroUsize::MIN, &options, work, |_, result| outcome = result);
    Ok(outcome?)
}

fn main() -> Result<()> {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match &chosen[..] {
        [flag, file] if flag == size::CHILD => return size::child(file.as_ref()),
        [flag, length] if flag == data::CHILD => return data::child(length),
        _ => {}
    }
    let names = SECTIONS.map(|section| section.name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("`{unknown}` is none of {}", names.join(", ")).into());
    }
    for Section { name, target, run } in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            println!("## {name}\n\nTarget: {target}.\n");
            on_a_worker(run)?;
            println!("\nLoad average: {}\n", measure::load()?);
        }
    }
    Ok(())
}
