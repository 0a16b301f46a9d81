//! Spreads many checks over threads, with results that do not depend on how many.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use crate::{Options, stack};

/// Runs `work` on each item, up to `jobs` at once. `report` gets the results in the order of the
/// items, on the calling thread. Results wait in memory for their turn, so they should be small.
///
/// Each thread has the stack for a check under `options`, which spares each check a thread of its own.
pub fn in_order<'a, T: Sync, R: Send>(
    items: &'a [T],
    jobs: NonZeroUsize,
    options: &Options,
    work: impl Fn(&'a T) -> R + Sync,
    mut report: impl FnMut(&'a T, R),
) {
    let (next, work) = (&AtomicUsize::new(0), &work);
    let (sender, results) = mpsc::channel();
    let (room, mut reported) = (stack::room(options.limits, options.max_nesting), 0);
    std::thread::scope(|scope| {
        for _ in 0..jobs.get().min(items.len()) {
            let sender = sender.clone();
            let worker = move || {
                loop {
                    let position = next.fetch_add(1, Ordering::Relaxed);
                    let Some(item) = items.get(position) else { break };
                    if sender.send((position, work(item))).is_err() {
                        break;
                    }
                }
            };
            if stack::spawn(scope, room, worker).is_err() {
                break;
            }
        }
        drop(sender);
        let mut waiting = BTreeMap::new();
        for (position, result) in results {
            waiting.insert(position, result);
            while let Some(result) = waiting.remove(&reported) {
                report(&items[reported], result);
                reported += 1;
            }
        }
    });
    // Items are left only if the system gave no thread at all.
    items[reported..].iter().for_each(|item| report(item, work(item)));
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn results_come_in_order_even_if_the_first_ends_last() {
        let (items, both) = (Vec::from_iter(0..50), Barrier::new(2));
        let work = |&item: &i32| {
            if item == 0 || item == 49 {
                both.wait();
            }
            item
        };
        let mut seen = Vec::new();
        in_order(&items, 2.try_into().unwrap(), &Options::default(), work, |_, result| {
            seen.push(result)
        });
        assert_eq!(seen, items);
    }

    #[test]
    fn a_check_stays_on_its_thread_unless_it_needs_more_stack() {
        let options = Options::default();
        let work = |&more: &usize| {
            let id = || Ok(std::thread::current().id());
            stack::with_stack(options.limits, options.max_nesting + more, id).ok() == id().ok()
        };
        let mut stayed = Vec::new();
        in_order(&[0, 1, 0], NonZeroUsize::MIN, &options, work, |_, result| stayed.push(result));
        assert_eq!(stayed, [true, false, true]);
    }
}
