//! The trusted kernel of dlpcf. It checks dℓPCF_V derivations and the proofs of their side
//! conditions, as `spec.md` defines them. It does no search and no I/O.
//!
//! These are all the ways to make it believe something:
//!
//! | Call | Adds |
//! |---|---|
//! | [`Kernel::declare`], [`Kernel::define`] | a symbol and its one equation |
//! | [`Kernel::assume`] | an assumption, which shows in every theorem that rests on it |
//! | [`Kernel::prove`] | a lemma |
//! | [`Kernel::derive`] | a typing step |
//! | [`Kernel::conclude`] | a [`Theorem`] |
//! | [`Kernel::ensure`] | conditions on the result of the last theorem |
//!
//! ```
//! use dlpcf_kernel::{Judgement, Kernel, Limits, Op, Proof, Rule};
//!
//! let mut kernel = Kernel::new(Limits::default());
//! let (zero, seven) = (kernel.numeral(0u8)?, kernel.numeral(7u8)?);
//! let program = kernel.make(Op::Literal(7u8.into()), &[])?;
//! let ty = kernel.make(Op::Nat, &[seven, seven])?;
//! let (scope, context) = Default::default();
//! let step = kernel.derive(Judgement { scope, context, weight: zero, program, ty }, &Rule::Num)?;
//! let theorem = kernel.conclude("seven", step, &Proof::default())?;
//! assert_eq!(theorem.promise().map(|promise| promise.high), Some(seven));
//! # Ok::<(), dlpcf_kernel::Error>(())
//! ```
//!
//! The kernel recurses as deep as [`Limits::depth`], so untrusted input needs a thread with
//! [`Limits::stack_bytes`] of stack. A handle means something only to the kernel that made it.

mod data;
mod error;
mod eval;
mod hashing;
mod logic;
mod meter;
mod operator;
mod substitute;
mod symbol;
mod table;
mod term;
mod theorem;
mod typing;
mod value;

pub use data::{Access, DataType, Role};
pub use error::{Error, Result};
pub use logic::lemma::{Lemma, LemmaId};
pub use logic::proof::{Closing, Factor, Inference, Product, Proof, Rewrite};
pub use logic::transcript::Event;
pub use meter::Limits;
pub use operator::Relation;
pub use symbol::{Equation, Symbol};
pub use table::Term;
pub use term::{Op, Sort};
pub use theorem::{Ensures, Promise, Theorem};
pub use typing::judgement::{Context, Judgement, Rule, Scope, StepId};
pub use value::{Value, unpair};

/// Everything that has been built and checked so far. A handle that was given out stays valid, and
/// a call that fails adds nothing but terms.
pub struct Kernel {
    meter: meter::Meter,
    terms: table::Table,
    symbols: symbol::Table,
    lemmas: Vec<logic::lemma::Accepted>,
    steps: Vec<typing::judgement::Step>,
    theorems: theorem::Table,
    transcript: Option<Vec<Event>>,
}

impl Kernel {
    /// A kernel that knows nothing yet.
    pub fn new(limits: Limits) -> Kernel {
        Kernel {
            meter: meter::Meter::new(limits),
            terms: table::Table::default(),
            symbols: symbol::Table::default(),
            lemmas: Vec::new(),
            steps: Vec::new(),
            theorems: theorem::Table::default(),
            transcript: None,
        }
    }
}
