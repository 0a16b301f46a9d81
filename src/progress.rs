//! Shows on a terminal what a long search is working on.

use std::sync::mpsc;
use std::time::Duration;

use dlpcf_export::text::escape;
use indicatif::{ProgressBar, ProgressDrawTarget};

const TICK: Duration = Duration::from_millis(120);

/// Runs `task`, and shows what it last reported once it has taken longer than `patience`.
pub fn while_busy<T>(patience: Duration, task: impl FnOnce(&(dyn Fn(&str) + Sync)) -> T) -> T {
    let spinner = ProgressBar::new_spinner();
    spinner.set_draw_target(ProgressDrawTarget::hidden());
    let (busy, done) = mpsc::channel::<()>();
    let outcome = std::thread::scope(|scope| {
        let spinner = &spinner;
        // If the system has no thread to give, the search goes on with no spinner.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            if done.recv_timeout(patience) == Err(mpsc::RecvTimeoutError::Timeout) {
                spinner.set_draw_target(ProgressDrawTarget::stderr());
                spinner.enable_steady_tick(TICK);
            }
        });
        let outcome = task(&|name| spinner.set_message(format!("working on {}", escape(name))));
        drop(busy);
        outcome
    });
    spinner.finish_and_clear();
    outcome
}
