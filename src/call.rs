//! A name applied to numerals, as `bound`, `run` and `trace` take it.

use std::fmt;

use num_bigint::BigUint;

use crate::report::applied;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Call {
    /// The name of the definition
    pub name: String,
    /// A natural number for each of its arguments
    #[arg(value_name = "ARG", value_parser = natural)]
    pub args: Vec<BigUint>,
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&applied(&self.name, &self.args))
    }
}

fn natural(text: &str) -> Result<BigUint, &'static str> {
    let digits = text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| digits).ok_or("a natural number in decimal digits is needed")
}
