//! How many cuts to keep.
//!
//! A step costs O(N) for each cut. Those of a polyhedral f are exact for good, and repay that.
//! Those of a curved f age, so at large N a few do as well as many.

use super::pair::Pair;

/// The most cuts of any f, and the most numbers in one vector of each.
const MOST: usize = 200;
const MOST_ENTRIES: usize = 20_000_000;
/// The same for a curved f, which still gets the least number of cuts.
const MOST_CURVED_ENTRIES: usize = 30_000;
const LEAST_CURVED: usize = 20;

/// The most vectors of this dimension that are worth keeping.
pub fn affordable(dimension: usize) -> usize {
    (MOST_ENTRIES / dimension.max(1)).clamp(5, MOST)
}

/// The most cuts, unless the user has chosen.
pub fn usual_cuts(dimension: usize) -> usize {
    affordable(dimension).min(3 * dimension + 10)
}

#[derive(Clone, Copy)]
pub struct Capacity {
    cuts: usize,
    if_curved: usize,
    /// The number of cuts at which to ask again whether f is curved.
    next_probe: usize,
}

impl Capacity {
    pub fn new(dimension: usize, chosen: Option<usize>) -> Self {
        let cuts = chosen.unwrap_or(usual_cuts(dimension));
        let if_curved = (MOST_CURVED_ENTRIES / dimension.max(1)).max(LEAST_CURVED).min(cuts);
        let if_curved = chosen.unwrap_or(if_curved);
        Self { cuts, if_curved, next_probe: if_curved }
    }

    /// The most cuts, of which `active` shaped the last step.
    pub fn cuts(&self, active: usize) -> usize {
        self.cuts.min(self.if_curved + 2 * active)
    }

    pub fn wants_probe(&self, cuts: usize) -> bool {
        (self.next_probe..self.cuts).contains(&cuts)
    }

    pub fn note_probe(&mut self, probe: Option<&Pair>, weight: f64) {
        self.next_probe *= 2;
        if probe.is_some_and(|pair| pair.shows_curvature(weight)) {
            self.cuts = self.if_curved;
        }
    }
}
