//! The flags of every command that checks a certificate (spec, section 9).

use dlpcf_export::Options;

use crate::space;

#[derive(clap::Args)]
pub struct Settings {
    /// Accept theorems that rest on assumptions
    #[arg(long)]
    allow_assumptions: bool,
    /// Bytes in a file
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = Options::default().max_bytes)]
    max_bytes: usize,
    /// Nesting of brackets in a file
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = Options::default().max_nesting)]
    max_nesting: usize,
    /// Depth of a term, a proof or an evaluation
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = space::defaults().limits.depth)]
    max_depth: usize,
    /// Bits in a number
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = Options::default().limits.bits)]
    max_bits: u64,
    /// Work: about one unit for each node, fact or machine word handled
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = Options::default().limits.work)]
    max_work: u64,
    /// Bytes that the kernel holds, by its own estimate
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = space::defaults().limits.memory)]
    max_memory: u64,
}

const LIMITS: &str = "Limits (past one there is no verdict, and the exit code is 3)";

impl Settings {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.allow_assumptions = self.allow_assumptions;
        options.max_bytes = self.max_bytes;
        options.max_nesting = self.max_nesting;
        options.limits.depth = self.max_depth;
        options.limits.bits = self.max_bits;
        options.limits.work = self.max_work;
        options.limits.memory = self.max_memory;
        options
    }
}
