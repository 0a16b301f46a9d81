//! What the commands do to a user's files, and within a user's limits.

mod folders;
mod space;
mod writing;

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{Folder, Outcome};

/// The user and the group `nobody`.
const NOBODY: u32 = 65_534;

impl Folder {
    /// Runs a line of `sh`, in which `dlpcf` is the command.
    fn shell(&self, script: &str) -> Outcome {
        outcome(self.shell_with(env!("CARGO_BIN_EXE_dlpcf"), script))
    }

    /// Runs a line of `sh` that must succeed, and gives its output.
    fn sh(&self, script: &str) -> String {
        let Outcome { code, stdout, stderr } = self.shell(script);
        assert_eq!(code, 0, "{script}: {stderr}");
        stdout
    }

    /// As [`Folder::shell`], for a user whom permissions bind. Root hands the folder to `nobody`.
    fn unprivileged(&self, script: &str) -> Outcome {
        if !self.is_roots() {
            return self.shell(script);
        }
        // The build folder may be closed to other users.
        let binary = env!("CARGO_BIN_EXE_dlpcf");
        self.sh(&format!("[ -e .dlpcf ] || cp '{binary}' .dlpcf; chown {NOBODY} ."));
        let mut shell = self.shell_with(self.0.path().join(".dlpcf").to_str().unwrap(), script);
        shell.uid(NOBODY).gid(NOBODY);
        outcome(shell)
    }

    /// Whether the tests run as root.
    fn is_roots(&self) -> bool {
        self.metadata("sample.cert").uid() == 0
    }

    fn metadata(&self, name: &str) -> fs::Metadata {
        self.0.path().join(name).symlink_metadata().unwrap()
    }

    fn shell_with(&self, binary: &str, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("dlpcf() {{ \"$0\" \"$@\"; }}; {script}"), binary]);
        shell.current_dir(&self.0).env_remove("CLICOLOR_FORCE");
        shell
    }
}

fn outcome(mut command: Command) -> Outcome {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Outcome { code: output.status.code().unwrap(), stdout, stderr }
}

impl Outcome {
    /// Requires this exit code, and each of `words` on standard error.
    #[track_caller]
    fn fails(&self, code: i32, words: &[&str]) {
        assert_eq!(self.code, code, "{}", self.stderr);
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{}", self.stderr);
    }
}
