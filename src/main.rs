//! The `dlpcf` command line.

fn main() {}
