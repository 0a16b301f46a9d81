//! Under `ulimit -v` a command works, or exits with 3. It never aborts.

use crate::Folder;

#[cfg(feature = "elaborator")]
#[test]
fn the_elaborator_fits_in_a_gigabyte() {
    let folder = Folder::new();
    let free = folder.sh("dlpcf certify dbl.pcf -o -");
    for flags in ["--max-depth 1000", ""] {
        let limited = |line: &str| folder.sh(&format!("ulimit -v 1000000; dlpcf {line} {flags}"));
        limited("certify dbl.pcf");
        assert_eq!(folder.read("dbl.cert").unwrap(), free);
        limited("check dbl.cert --source dbl.pcf");
    }
    folder.sh("ulimit -v 1000000; dlpcf trace dbl.pcf dbl 2 --typed");
}

#[test]
fn a_folder_is_checked_in_any_reasonable_space() {
    let folder = Folder::new();
    folder.sh("mkdir many; for n in 1 2 3 4 5 6 7 8; do cp sample.cert many/$n.cert; done");
    let free = folder.sh("dlpcf check many");
    // A release build has a stack of 1.6 GB by default, and a debug build of twice that.
    for kilobytes in [300_000, 1_000_000, 1_650_000, 1_700_000, 3_300_000, 3_400_000, 6_700_000] {
        for kind in ["-v", "-d"] {
            assert_eq!(
                folder.sh(&format!("ulimit {kind} {kilobytes}; dlpcf check many -j 8")),
                free
            );
        }
    }
}

#[test]
fn a_stack_that_does_not_fit_is_a_limit() {
    let outcome =
        Folder::new().shell("ulimit -v 1000000; dlpcf check sample.cert --max-depth 200000");
    outcome.fails(3, &["lower --max-depth", "`ulimit` leaves 976 MiB"]);
}

#[test]
fn a_failed_allocation_is_a_limit() {
    let folder = Folder::new();
    let big = "truncate -s 100M big.cert; ulimit -c 0; ulimit -v 200000";
    let outcome = folder.shell(&format!("{big}; dlpcf check big.cert --max-bytes 200000000"));
    outcome.fails(3, &["memory"]);
}
