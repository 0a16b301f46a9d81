//! Runs the commands that the README and the manual show, and compares their output.
//!
//! A `console` block has commands after `$ `, each with its output. `...` stands for any text. A
//! block that opens with ```` ```KIND NAME ```` is saved under that name first. A pipeline needs a
//! shell and other programs, so it is passed over.

use std::fs;
use std::path::Path;

use crate::Folder;

/// Whether `text` is `pattern`, with any text for each `...`.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == text };
    let Some(text) = text.strip_prefix(start) else { return false };
    (0..=text.len()).filter_map(|skipped| text.get(skipped..)).any(|text| fits(rest, text))
}

/// Gives the number of commands.
fn follow(page: &str) -> usize {
    let (root, folder, mut count) = (Path::new(env!("CARGO_MANIFEST_DIR")), Folder::new(), 0);
    for place in ["certificates", "export/tests/data"] {
        for path in fs::read_dir(root.join(place)).unwrap().map(|entry| entry.unwrap().path()) {
            if let Ok(text) = fs::read_to_string(&path) {
                folder.write(&format!("{place}/{}", path.file_name().unwrap().display()), &text);
            }
        }
    }
    let text = fs::read_to_string(root.join(page)).unwrap();
    for (kind, body) in
        text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if let Some((_, name)) = kind.split_once(' ') {
            folder.write(name, body);
        }
        for entry in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let (command, expected) = entry.split_once('\n').unwrap_or((entry, ""));
            if command.contains(" | ") {
                continue;
            }
            let line = ["dlpcf ", "cargo run --release -- "]
                .iter()
                .find_map(|it| command.strip_prefix(it));
            let outcome =
                folder.run(line.unwrap_or_else(|| panic!("{page}: cannot run `{command}`")));
            let output = outcome.stdout + &outcome.stderr;
            assert!(
                fits(expected.trim_end(), output.trim_end()),
                "{page}: `{command}` printed\n{output}"
            );
            count += 1;
        }
    }
    count
}

#[test]
fn the_commands_of_the_manual_print_what_it_shows() {
    let topics = [
        "tutorial",
        "language",
        "sizes",
        "inference",
        "commands",
        "machines",
        "auditing",
        "archive",
    ];
    for page in
        topics.map(|topic| format!("docs/{topic}.md")).into_iter().chain(["README.md".into()])
    {
        assert!(follow(&page) >= 2, "{page} shows too few commands");
    }
}

#[test]
fn only_the_dots_of_a_pattern_are_loose() {
    assert!(fits("a ... d", "a b\nc d"));
    assert!(!fits("a ... d", "a b c e") && !fits("a", "a b"));
}
