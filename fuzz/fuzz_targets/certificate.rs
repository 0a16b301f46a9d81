//! Any bytes get a verdict. A message is safe to print, and sealing changes nothing that a file says.
//! A theorem on data evaluates at the least values, or gives a message that is safe too.

#![no_main]

use dlpcf_export::data::{Datum, Signature};
use dlpcf_export::text::escape;
use dlpcf_export::{Certificate, Options, check, seal};
use dlpcf_kernel::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.allow_assumptions = true;
    (options.limits.work, options.limits.depth) = (200_000, 500);
    options.limits.memory = 1 << 24;
    // `seal` ignores the digest, which a fuzzer could never get right.
    match seal(bytes, &options) {
        Err(error) => assert_safe(&error.to_string()),
        Ok((draft, text)) => {
            let mut sealed = check(text.as_bytes(), &options).unwrap();
            assert_eq!((sealed.hash(), sealed.theorems()), (draft.hash(), draft.theorems()));
            assert_eq!(sealed.propositions(), draft.propositions());
            for theorem in draft.theorems() {
                if let Some(signature) = &theorem.signature {
                    evaluate(&mut sealed, &theorem.name, signature);
                }
            }
        }
    }
});

fn assert_safe(text: &str) {
    text.lines().for_each(|line| assert_eq!(line, escape(line)));
}

fn evaluate(certificate: &mut Certificate, name: &str, signature: &Signature) {
    let zero = Value::Number(0u8.into());
    let least = |sort| Datum::decode(&zero, &[], sort, certificate.types(), 1_000);
    let values = signature.arguments.iter().map(|sort| least(sort).map(|it| it.to_string()));
    let Ok(values) = values.collect::<Result<Vec<_>, _>>() else { return };
    assert_safe(&match certificate.instance(name, &values).map(|instance| instance.promise) {
        Err(error) => error.to_string(),
        Ok(Err(condition)) => condition,
        Ok(Ok(outlook)) => outlook.low.map_or_else(|it| it.to_string(), |it| it.to_string()),
    });
}
