//! The trusted kernel of dlpcf: terms, types, rules and theorems.
