//! Any text is parsed and typed, or gets a message that is safe to print and points into the text.

#![no_main]

use dlpcf_elaborator::Source;
use dlpcf_export::text::{decode, escape};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An import would open whatever path the fuzzer has made up.
    let Some(text) = decode(bytes).ok().filter(|text| !text.contains("import")) else { return };
    let Err(error) = Source::parse("fuzz.pcf", &text) else { return };
    error.to_string().lines().for_each(|line| assert_eq!(line, escape(line)));
    if let Some(location) = error.location() {
        assert!((1..=text.split('\n').count()).contains(&location.line()), "{error}");
    }
});
