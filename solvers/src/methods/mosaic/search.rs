//! The search for a lower minimum.
//!
//! It takes subgradient steps of set lengths that shrink geometrically, each from a randomly shifted
//! point. While the shifts are wide, the steps follow a smoothed F that has lost its small dips.
//! Nothing in it depends on the axes or on the scale of F.
//!
//! It runs once the descent ends, or sooner if F has proved nonconvex. Under noise, an F that looks
//! convex gets no search, except in one dimension.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{axpy, blend, distance, norm};

use super::descent::Descent;
use super::rules::Rules;
use super::scan::Scan;
use crate::shared::history::History;
use crate::shared::normal::Normal;

/// The calls in one search: this share of the budget, within limits.
const BUDGET_SHARE: f64 = 0.3;
const CALLS: (usize, usize) = (10, 30);
/// The last step, as a share of the first.
const LAST_STEP: f64 = 0.02;
/// After a failure, the next search is this many times as wide.
const WIDENING: f64 = 2.0;

pub struct Search {
    normal: Normal,
    rules: Rules,
    calls: usize,
    allowed_failures: usize,
    failures: usize,
    is_nonconvex: bool,
}

impl Search {
    pub fn new(oracle: &Oracle, allowed_failures: usize, rules: Rules) -> Self {
        Self {
            normal: Normal::new(oracle.seed()),
            rules,
            calls: ((BUDGET_SHARE * oracle.budget() as f64) as usize).clamp(CALLS.0, CALLS.1),
            allowed_failures: if oracle.is_convex() { 0 } else { allowed_failures },
            failures: 0,
            is_nonconvex: false,
        }
    }

    /// An F that looked convex all through one search gets no second.
    pub fn is_possible(&self, oracle: &Oracle) -> bool {
        let is_promising = self.failures == 0 || self.is_nonconvex;
        is_promising && self.failures < self.allowed_failures && oracle.calls_left() > self.calls
    }

    /// Looks around the best descent, and returns one that has got lower.
    pub fn run(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        best: &Descent,
    ) -> Result<Option<Descent>, Stop> {
        let widening = libm::pow(WIDENING, self.failures as f64);
        let reach = widening * history.reach(oracle, best.center());
        self.is_nonconvex |= best.is_nonconvex();
        let (from, length) = (best.center(), LAST_STEP * reach);
        let found = if oracle.dimension() == 1 {
            // A second scan would find nothing new.
            self.allowed_failures = 0;
            Scan::run(oracle, history, from, reach, self.calls)?.other_dip(from, length)
        } else {
            self.anneal(oracle, history, from, reach)?
        };
        let lower = match found {
            Some(found) => self.challenge(oracle, history, found, from, length)?,
            None => None,
        };
        self.failures = if lower.is_some() { 0 } else { self.failures + 1 };
        Ok(lower)
    }

    /// The lowest point that the steps reach.
    fn anneal(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        from: &Sample,
        reach: f64,
    ) -> Result<Option<Sample>, Stop> {
        let mut x = from.x.to_vec();
        let mut lowest: Option<Sample> = None;
        for call in 0..self.calls {
            let progress = call as f64 / (self.calls - 1) as f64;
            let length = reach * libm::pow(LAST_STEP, progress);
            let mut shifted = vec![0.0; x.len()];
            self.normal.fill(&mut shifted);
            blend((1.0 - progress) * length / norm(&shifted), &mut shifted, 1.0, &x);
            let Some(point) = history.evaluate(oracle, shifted)? else {
                x.copy_from_slice(&from.x);
                continue;
            };
            self.is_nonconvex |=
                point.concavity(from, oracle) > self.rules.trifle(from.objective());
            let slope = point.slope(oracle);
            let steepness = norm(&slope);
            if steepness > 0.0 {
                axpy(-length / steepness, &slope, &mut x);
                oracle.bounds().iter().for_each(|bounds| bounds.project(&mut x));
            }
            if lowest.as_ref().is_none_or(|lowest| point.objective() < lowest.objective()) {
                lowest = Some(point);
            }
        }
        Ok(lowest)
    }

    /// Descends from `found` for as long as it may yet beat `best` in another place.
    fn challenge(
        &self,
        oracle: &mut Oracle,
        history: &mut History,
        found: Sample,
        best: &Sample,
        length: f64,
    ) -> Result<Option<Descent>, Stop> {
        let mut rival = Descent::new(oracle, self.rules, found, length);
        for _ in 0..self.calls.min(oracle.calls_left()) {
            let point = rival.center();
            let is_elsewhere = distance(&point.x, &best.x) > 3.0 * length;
            let has_hope = point.objective() - 3.0 * rival.predicted() < best.objective();
            let is_undecided = is_elsewhere && has_hope && !point.is_clearly_below(best);
            if !is_undecided || !rival.step(oracle, history)? {
                break;
            }
        }
        Ok(rival.center().is_clearly_below(best).then_some(rival))
    }
}
