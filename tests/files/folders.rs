//! A folder stands for the same files in each command. `tests/replay` holds `replay` to that too.

use crate::Folder;

#[test]
fn each_command_sees_the_same_files() {
    // What is put in the archive `a`, the exit code, and the path that a message names.
    for (setup, code, named) in [
        ("ln -s ../outside a/linked", 1, "a/linked/cut.cert"),
        ("cp outside/cut.cert a/BAD.CERT", 1, "a/BAD.CERT"),
        ("mkdir a/d.cert; cp outside/cut.cert a/d.cert", 1, "a/d.cert/cut.cert"),
        ("mkfifo a/f.cert", 2, "a/f.cert: cannot read it: it is not a plain file"),
        ("ln -s /dev/zero a/z.cert", 2, "a/z.cert: cannot read it: it is not a plain file"),
        ("ln -s missing a/gone.cert", 2, "a/gone.cert: cannot read it: No such file"),
        ("cp outside/cut.cert a/._x.cert; cp -r outside a/.git", 0, ""),
        ("ln -s missing a/README.md; ln -s itself a/itself; mkfifo a/pipe", 0, ""),
        ("ln -s . a/here", 0, ""),
    ] {
        let folder = Folder::new();
        folder.sh("dlpcf archive add a sample.cert; mkdir outside");
        folder.sh(&format!("head -c 100 sample.cert > outside/cut.cert; {setup}"));
        for command in ["check a", "archive add b a", "archive list a", "archive verify a"] {
            folder.run(command).fails(code, &[named]);
            let objects = folder.run(&format!("{command} --json")).objects();
            let accepted =
                objects.iter().filter(|it| it["verdict"] == "accepted" && it["file"].is_string());
            assert_eq!(accepted.count(), 1, "{setup}: {command}");
        }
        folder.sh("dlpcf archive get a inc | dlpcf check -");
    }
}

#[test]
fn an_unreadable_subfolder_is_named_and_the_rest_is_done() {
    let folder = Folder::new();
    let setup = "dlpcf archive add a sample.cert && mkdir -m 0 a/lost+found";
    assert_eq!(folder.unprivileged(setup).code, 0);
    for (command, code, done) in [
        ("check a", 2, "accepted"),
        ("archive add b a", 2, "added"),
        ("archive list a", 2, "inc n"),
        ("archive list a inc", 2, "inc n"),
        ("archive verify a --json", 2, "\"accepted\""),
        ("archive get a inc", 0, "(digest"),
        ("archive get a ea60", 0, "(digest"),
    ] {
        let outcome = folder.unprivileged(&format!("dlpcf {command}"));
        outcome.fails(code, &["a/lost+found: cannot read it: Permission denied"]);
        assert!(outcome.stdout.contains(done), "{command}: {}", outcome.stdout);
    }
    folder.sh("rmdir a/lost+found");
}

#[test]
fn a_closed_folder_above_is_no_obstacle() {
    let folder = Folder::new();
    let outcome = folder.unprivileged(
        "mkdir -p top/in/d; cp sample.cert top/in/d; cd top/in; echo old > out; chmod 0 ..
         dlpcf check d && dlpcf show d/sample.cert -o out",
    );
    folder.sh("chmod 755 top");
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
}
