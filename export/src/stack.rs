//! Runs the recursive parts of a check on a stack that is deep enough for the limits.

use dlpcf_kernel::Limits;

use crate::{Error, ErrorKind};

/// Runs `task` with room for a term of the greatest depth inside `nesting` brackets.
pub(crate) fn with_stack<T: Send>(
    mut limits: Limits,
    nesting: usize,
    task: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    limits.depth = limits.depth.saturating_add(nesting);
    // No allocation may exceed `isize::MAX`, and the size is rounded up to whole pages.
    let bytes = limits.stack_bytes().min(usize::MAX / 4);
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, task) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(cause) => Err(Error::new(
                ErrorKind::Limit,
                format!(
                    "cannot reserve a stack of {} MiB: {cause}; lower --max-depth or --max-nesting",
                    bytes >> 20
                ),
            )),
        }
    })
}
