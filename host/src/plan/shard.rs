//! A part of a plan, for one of several machines.

use std::fmt::{self, Display};
use std::str::FromStr;

/// Part `number` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (1..=count).map(move |number| Self { number, count })
    }

    /// Deals `items` out like cards. The shards then differ by at most one item, and so do their
    /// parts of any stretch of items, such as a case's instances.
    pub fn take<T>(self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        items.skip(self.number - 1).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = |(number, count): (&str, &str)| {
            Some((number.trim().parse().ok()?, count.trim().parse().ok()?))
        };
        match text.split_once('/').and_then(read) {
            None => Err("expected I/N, such as 2/8 for the second of eight parts".to_owned()),
            Some((_, 0)) => Err("there must be at least one shard".to_owned()),
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            Some((_, count)) => Err(format!("the shards are 1/{count} to {count}/{count}")),
        }
    }
}

impl Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
