//! Shares a list of files out among machines.

use std::fmt;
use std::str::FromStr;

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
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number @ 1..), Ok(count))) if number <= count => Ok(Shard { number, count }),
            _ => Err("a shard is I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

#[cfg(test)]
mod tests {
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
            assert!(text.parse::<Shard>().unwrap_err().starts_with("a shard is I/N"), "{text}");
        }
    }
}
