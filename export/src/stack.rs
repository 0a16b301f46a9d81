//! Runs the recursive parts of a check on a stack that is deep enough for the limits.

use std::cell::Cell;
use std::io;
use std::thread::{Builder, Scope, ScopedJoinHandle};

use dlpcf_kernel::Limits;

use crate::{Error, ErrorKind};

/// Room for whatever calls a check on the same thread.
const CALLER_BYTES: usize = 8 << 20;

thread_local! {
    /// The stack that a check may use on this thread. It is 0 while one does.
    static ROOM: Cell<usize> = const { Cell::new(0) };
}

/// The room for a term of the greatest depth inside `nesting` brackets.
pub(crate) fn room(mut limits: Limits, nesting: usize) -> usize {
    limits.depth = limits.depth.saturating_add(nesting);
    // No allocation may exceed `isize::MAX`, and the size is rounded up to whole pages.
    limits.stack_bytes().min(usize::MAX / 4)
}

/// Starts a thread on which a check that needs at most `room` starts no other.
pub(crate) fn spawn<'s, T: Send + 's>(
    scope: &'s Scope<'s, '_>,
    room: usize,
    task: impl FnOnce() -> T + Send + 's,
) -> io::Result<ScopedJoinHandle<'s, T>> {
    Builder::new().stack_size(room + CALLER_BYTES).spawn_scoped(scope, move || {
        ROOM.set(room);
        task()
    })
}

/// Runs `task` with [`room`], on a new thread unless this one has it.
pub(crate) fn with_stack<T: Send>(
    limits: Limits,
    nesting: usize,
    task: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let bytes = room(limits, nesting);
    let task = || {
        let room = ROOM.replace(0);
        let result = task();
        ROOM.set(room);
        result
    };
    if bytes <= ROOM.get() {
        return task();
    }
    std::thread::scope(|scope| match spawn(scope, bytes, task) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Error::new(
            ErrorKind::Limit,
            format!(
                "cannot reserve a stack of {} MiB: {cause}; lower --max-depth or --max-nesting",
                bytes >> 20
            ),
        )),
    })
}
