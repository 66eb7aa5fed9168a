//! How many of some runs ended feasible.

use std::fmt;

use super::Scored;

#[derive(Clone, Copy)]
pub struct Feasible {
    pub count: usize,
    /// The runs that had constraints.
    pub out_of: usize,
}

impl Feasible {
    /// `None` if no run had constraints.
    pub fn of(runs: &[Scored]) -> Option<Self> {
        let verdicts = runs.iter().filter_map(|run| run.is_feasible());
        let (out_of, count) = (verdicts.clone().count(), verdicts.filter(|it| *it).count());
        (out_of > 0).then_some(Self { count, out_of })
    }

    pub fn is_all(self) -> bool {
        self.count == self.out_of
    }
}

impl fmt::Display for Feasible {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.count, self.out_of)
    }
}
