//! The kernel that one certification works in.
//!
//! It belongs to a thread, so that terms can be written with operators. Each lemma and step is
//! checked as it is made, and noted for the certificate.

mod branching;
mod choice;
mod constructors;
mod expr;
mod ledger;
mod programs;

use std::cell::{Cell, RefCell};
use std::panic::resume_unwind;

use dlpcf_export::Record;
use dlpcf_kernel::{Kernel, LemmaId, Limits, Term};
use rustc_hash::FxHashMap;

pub(crate) use branching::{Branching, Comparison, outcome};
pub(crate) use choice::{Test, choice, choice_tests, halve};
pub(crate) use constructors::Constructors;
pub(crate) use expr::{Expr, View};
pub(crate) use ledger::{
    Judgement, Scope, Step, Symbol, conclude, define, ensure, write, write_exchanging,
};
pub(crate) use programs::Programs;

use crate::error::{Error, ErrorKind};

/// Work that one call may take of the kernel. Searches keep their own, smaller count.
const FUEL: u64 = 2_000_000_000;

/// Bytes that the kernel may hold. A search makes many terms that the certificate does not keep.
const MEMORY: u64 = 3 << 30;

/// The least depth that a session has stack for. The stages recurse over a source, which may be
/// nested 20,000 deep, before the kernel sees any of it.
const LEAST_DEPTH: usize = 20_000;

struct Workbench {
    kernel: Kernel,
    records: Vec<Record>,
    /// For each term that was asked about, a part that may have no value, if it has one.
    partial_parts: FxHashMap<Term, Option<Term>>,
    /// How often each name has been asked for as the name of a symbol.
    names: FxHashMap<String, usize>,
    /// Symbols that may still lack their equation, with their arities.
    declared: Vec<(Symbol, usize)>,
    /// The laws that this kernel has accepted, by their hypotheses and conclusions.
    laws: FxHashMap<[Vec<Expr>; 2], LemmaId>,
}

thread_local! {
    /// The limit on depth for this thread's kernel, and for the sessions that it starts.
    static DEPTH: Cell<usize> = Cell::new(Limits::default().depth);
    static BENCH: RefCell<Workbench> = RefCell::new(Workbench {
        kernel: Kernel::new(limits()),
        records: Vec::new(),
        partial_parts: FxHashMap::default(),
        names: FxHashMap::default(),
        declared: Vec::new(),
        laws: FxHashMap::default(),
    });
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.work, limits.memory, limits.depth) = (FUEL, MEMORY, DEPTH.get());
    limits
}

/// Runs `task` so that whatever it certifies, audits or traces has `depth` as its limit on depth,
/// and reserves only the stack for that. A depth below 20,000, which a source may have, counts as that.
pub fn with_depth<T>(depth: usize, task: impl FnOnce() -> T) -> T {
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            DEPTH.set(self.0);
        }
    }
    let _restore = Restore(DEPTH.replace(depth.max(LEAST_DEPTH)));
    task()
}

/// Runs `task` on a thread of its own, with an empty kernel and a stack that suits its limits.
pub(crate) fn session<T: Send>(task: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        // No allocation may exceed `isize::MAX`, and the size is rounded up to whole pages.
        let (depth, bytes) = (DEPTH.get(), limits().stack_bytes().min(usize::MAX / 4));
        let builder = std::thread::Builder::new().stack_size(bytes);
        let thread =
            builder.spawn_scoped(scope, move || with_depth(depth, task)).map_err(|cause| {
                let message = format!("cannot reserve a stack of {} MiB: {cause}", bytes >> 20);
                Error::new(ErrorKind::Limit, message)
            })?;
        thread.join().unwrap_or_else(|payload| match payload.downcast::<Error>() {
            Ok(error) => Err(*error),
            Err(other) => resume_unwind(other),
        })
    })
}

/// Ends the session with `error`. Operators cannot return one, so this unwinds to [`session`].
pub(crate) fn abandon(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// Lends the kernel to `task`, which must not use an [`Expr`] meanwhile.
pub(crate) fn with_kernel<T>(task: impl FnOnce(&mut Kernel) -> T) -> T {
    BENCH.with_borrow_mut(|bench| {
        bench.kernel.refuel(FUEL);
        task(&mut bench.kernel)
    })
}

/// Has the kernel check something, and notes it for the certificate if it is accepted.
pub(crate) fn submit<T>(
    check: impl FnOnce(&mut Kernel) -> dlpcf_kernel::Result<(T, Record)>,
) -> dlpcf_kernel::Result<T> {
    let (value, record) = with_kernel(check)?;
    note(record);
    Ok(value)
}

/// Notes something for the certificate that the kernel has no part in, such as a signature.
pub(crate) fn note(record: Record) {
    BENCH.with_borrow_mut(|bench| bench.records.push(record));
}

/// The lemma with these hypotheses and conclusions. Only the first request for it has to `prove` it.
pub(crate) fn law(facts: [Vec<Expr>; 2], prove: impl FnOnce() -> LemmaId) -> LemmaId {
    BENCH.with_borrow(|bench| bench.laws.get(&facts).copied()).unwrap_or_else(|| {
        let lemma = prove();
        BENCH.with_borrow_mut(|bench| bench.laws.insert(facts, lemma));
        lemma
    })
}

/// The outcome of a call that the kernel refuses only at a limit or for a fault of ours.
pub(crate) fn accepted<T>(outcome: dlpcf_kernel::Result<T>) -> T {
    outcome.unwrap_or_else(|refusal| abandon(explain(&refusal)))
}

/// A refusal of the kernel, for the user.
pub(crate) fn explain(refusal: &dlpcf_kernel::Error) -> Error {
    let dlpcf_kernel::Error::Rejected { rules, condition, terms, .. } = refusal else {
        return Error::new(ErrorKind::Limit, format!("while building the derivation, {refusal}"));
    };
    let terms: String = terms.iter().map(|&term| format!("\n    {}", Expr(term))).collect();
    internal(format!("the kernel refused `{}`: {condition}{terms}", rules.join(" in ")))
}

/// Something that should always work did not. Nothing false follows, since the kernel has the last word.
pub(crate) fn internal(what: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Rejected, format!("a defect in the elaborator: {what}"))
}
