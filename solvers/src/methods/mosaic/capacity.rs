//! How many cuts to keep.
//!
//! A step costs O(N) for each cut. Those of a polyhedral f are exact for good, and repay that.
//! Those of a curved f lose accuracy as x moves, so at large N a few do as well as many.

use super::pair::Pair;

/// The most cuts or updates.
pub const MOST: usize = 200;
/// The most numbers in one vector of each cut.
const MOST_ENTRIES: usize = 1_200_000;
/// The same for a curved f.
const MOST_CURVED_ENTRIES: usize = 30_000;
/// The cuts that are kept beyond twice the active ones.
pub const SPARE: usize = 20;

/// The most cuts, unless the user has chosen.
pub fn usual_cuts(dimension: usize) -> usize {
    (MOST_ENTRIES / dimension.max(1)).clamp(5, MOST).min(3 * dimension + 10)
}

#[derive(Clone, Copy)]
pub struct Capacity {
    cuts: usize,
    spare: usize,
    if_curved: usize,
    /// The number of cuts at which to ask again whether f is curved.
    next_probe: usize,
}

impl Capacity {
    pub fn new(dimension: usize, chosen: Option<usize>) -> Self {
        let cuts = chosen.unwrap_or(usual_cuts(dimension));
        let if_curved = (MOST_CURVED_ENTRIES / dimension.max(1)).max(SPARE).min(cuts);
        let if_curved = chosen.unwrap_or(if_curved);
        Self { cuts, spare: chosen.unwrap_or(SPARE), if_curved, next_probe: if_curved }
    }

    /// The most cuts, of which `active` shaped the last step.
    pub fn cuts(&self, active: usize) -> usize {
        self.cuts.min(self.spare + 2 * active)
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
