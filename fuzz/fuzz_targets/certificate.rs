//! Any bytes get a verdict. A message is safe to print, and sealing changes nothing that a file says.

#![no_main]

use dlpcf_export::text::escape;
use dlpcf_export::{Options, check, seal};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.allow_assumptions = true;
    (options.limits.work, options.limits.depth) = (200_000, 500);
    // `seal` ignores the digest, which a fuzzer could never get right.
    match seal(bytes, &options) {
        Err(error) => error.to_string().lines().for_each(|line| assert_eq!(line, escape(line))),
        Ok((draft, text)) => {
            let sealed = check(text.as_bytes(), &options).unwrap();
            assert_eq!((sealed.hash(), sealed.theorems()), (draft.hash(), draft.theorems()));
        }
    }
});
