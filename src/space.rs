//! Keeps a command within the address space that `ulimit -v` or `ulimit -d` leaves it.
//!
//! A check reserves the stack for its whole depth at once. If that only just fits, the next
//! allocation fails, and Rust aborts.

use std::num::NonZeroUsize;

use dlpcf_export::Options;

/// What a thread takes beside its stack and its kernel. glibc reserves 128 MiB to start its heap.
const OVERHEAD: u64 = 128 << 20;

/// The default options, with depth and memory lowered if the space is too small for them.
///
/// A stack gets a third of the space, since `check --source` holds two at once.
pub fn defaults() -> Options {
    let mut options = Options::default();
    if let Some(space) = limit() {
        while stack(&options) > space / 3 && options.limits.depth > options.max_nesting {
            options.limits.depth -= options.limits.depth / 10;
        }
        options.limits.memory = options.limits.memory.min(space / 4);
    }
    options
}

/// How many checks under `options` have room to run at once.
pub fn jobs(options: &Options) -> NonZeroUsize {
    let Some(space) = limit() else { return NonZeroUsize::MAX };
    // The heap comes to about twice the kernel's own estimate.
    let one = stack(options).saturating_add(options.limits.memory).saturating_add(OVERHEAD);
    let count = usize::try_from(space / one / 2).unwrap_or(usize::MAX);
    NonZeroUsize::new(count).unwrap_or(NonZeroUsize::MIN)
}

/// Runs `task`, in which the elaborator takes no more stack than the depth of `options` needs.
#[cfg_attr(not(feature = "elaborator"), expect(unused_variables))]
pub fn with_depth<T>(options: &Options, task: impl FnOnce() -> T) -> T {
    #[cfg(feature = "elaborator")]
    return dlpcf_elaborator::with_depth(options.limits.depth, task);
    #[cfg(not(feature = "elaborator"))]
    task()
}

/// Says that the defaults are lowered, if they are.
pub fn note() -> Option<String> {
    let (space, lowered) = (limit()?, defaults());
    (lowered != Options::default()).then(|| {
        format!(
            "note: `ulimit` leaves {} MiB, so the defaults are --max-depth {} and --max-memory {}",
            space >> 20,
            lowered.limits.depth,
            lowered.limits.memory
        )
    })
}

/// Makes a failed allocation end the process with `code`, after Rust's message, and not abort it.
/// No limit accounts for every allocation, so this is the last resort in a limited space.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn exit_when_spent(code: u8) {
    #[cfg(unix)]
    if limit().is_some() {
        use signal_hook::{consts::SIGABRT, flag::register_conditional_shutdown};
        // If the system refuses the handler, the command can still run.
        let _ =
            register_conditional_shutdown(SIGABRT, code.into(), std::sync::Arc::new(true.into()));
    }
}

fn stack(options: &Options) -> u64 {
    let mut limits = options.limits;
    limits.depth = limits.depth.saturating_add(options.max_nesting);
    limits.stack_bytes() as u64
}

#[cfg(unix)]
fn limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

#[cfg(not(unix))]
fn limit() -> Option<u64> {
    None
}
