//! Spreads many checks over machines and over threads, with results that depend on neither.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use crate::{Error, ErrorKind};

/// One of `N` shares of a list, which together hold each item once. It reads and displays as `I/N`,
/// where `I` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// The items of this share, in the order given. They are dealt out in sorted order, so that
    /// machines agree even if their shells list files differently.
    pub fn select<T: Ord>(self, items: Vec<T>) -> Vec<T> {
        let mut sorted: Vec<_> = items.into_iter().zip(0usize..).collect();
        sorted.sort();
        let mut share: Vec<_> =
            sorted.into_iter().skip(self.number - 1).step_by(self.count).collect();
        share.sort_by_key(|&(_, position)| position);
        share.into_iter().map(|(item, _)| item).collect()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Shard, Error> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number @ 1..), Ok(count))) if number <= count => Ok(Shard { number, count }),
            _ => {
                Err(Error::new(ErrorKind::Usage, "a shard is I/N with I from 1 to N, such as 2/8"))
            }
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// Runs `work` on each item, up to `jobs` at once. `report` gets the results in the order of the
/// items, on the calling thread. Results wait in memory for their turn, so they should be small.
pub fn in_order<'a, T: Sync, R: Send>(
    items: &'a [T],
    jobs: NonZeroUsize,
    work: impl Fn(&'a T) -> R + Sync,
    mut report: impl FnMut(&'a T, R),
) {
    let (next, work) = (&AtomicUsize::new(0), &work);
    let (sender, results) = mpsc::channel();
    let mut reported = 0;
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
            if std::thread::Builder::new().spawn_scoped(scope, worker).is_err() {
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
    fn shards_share_out_each_item_once_whatever_the_order() {
        let share = |shard: &str, items: &str| {
            String::from_iter(shard.parse::<Shard>().unwrap().select(items.chars().collect()))
        };
        assert_eq!(["1/3", "2/3", "3/3"].map(|i| share(i, "abcdefg")), ["adg", "be", "cf"]);
        assert_eq!(["1/3", "2/3", "3/3"].map(|i| share(i, "gfedcba")), ["gda", "eb", "fc"]);
        assert_eq!(share("9/9", "abc"), "");
    }

    #[test]
    fn a_shard_counts_from_one() {
        for text in ["0/2", "3/2", "0/0", "1", "1/", "/2", "1/2/3", "-1/2", "a/b", ""] {
            assert_eq!(text.parse::<Shard>().unwrap_err().kind(), ErrorKind::Usage, "{text}");
        }
    }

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
        in_order(&items, 2.try_into().unwrap(), work, |_, result| seen.push(result));
        assert_eq!(seen, items);
    }
}
