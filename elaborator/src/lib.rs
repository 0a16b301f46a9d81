//! The untrusted elaborator of dlpcf: from a source file to a derivation.
