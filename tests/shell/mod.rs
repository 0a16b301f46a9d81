//! How the command line fits into a shell: completions and colour.

use crate::Folder;

#[test]
fn each_shell_learns_the_commands_and_flags() {
    let folder = Folder::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = folder.run(&format!("completions {shell}")).stdout;
        assert!(script.contains("archive") && script.contains("allow-assumptions"), "{shell}");
        assert_eq!(folder.run(&format!("completions {shell} --json")).objects()[0]["text"], script);
    }
    assert_eq!(folder.run("completions cmd").code, 2);
}

#[test]
fn colour_marks_verdicts_unless_it_is_refused() {
    let folder = Folder::new();
    let printed = |line: &str, variables: &[&str]| {
        let mut command = folder.command(line);
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        let output = command.output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    let check = "check sample.cert wrong.cert";
    let coloured = printed(check, &["CLICOLOR_FORCE"]);
    for word in ["accepted", "CONDITIONAL", "rejected"] {
        assert!(coloured.contains(&format!("m{word}\x1B[0m")), "{coloured}");
    }
    for line in [check, "--help"] {
        assert!(!printed(line, &[]).contains('\x1B'));
        assert_eq!(printed(line, &["CLICOLOR_FORCE", "NO_COLOR"]), printed(line, &[]));
    }
    let json = format!("{check} --json");
    assert_eq!(printed(&json, &["CLICOLOR_FORCE"]), printed(&json, &[]));
}
