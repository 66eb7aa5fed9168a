//! What a case changes about its runs, beside the problem: noise in the answers, an early end, and
//! what counts as feasible.

use std::ops::RangeInclusive;

use proxhost_plugin_api::Constraints;
use serde::{Deserialize, Serialize};

use super::Measure;
use crate::record::{Facts, Improvement, digits};

/// The numbers that a suite's key and its flag take.
pub struct Allowed {
    range: RangeInclusive<f64>,
    pub wording: &'static str,
}

pub const NOISE: Allowed =
    Allowed { range: 0.0..=1000.0, wording: "a level from 0 to 1000, such as 1e-6" };
pub const TARGET: Allowed = Allowed {
    range: f64::MIN_POSITIVE..=16.0,
    wording: "a number of digits above 0 and at most 16",
};
pub const FEASIBILITY: Allowed = Allowed {
    range: f64::MIN_POSITIVE..=1.0_f64.next_down(),
    wording: "a violation above 0 and below 1, such as 1e-6",
};
pub const PENALTY: Allowed =
    Allowed { range: f64::MIN_POSITIVE..=1e30, wording: "a weight above 0 and at most 1e30" };

impl Allowed {
    pub fn admit(&self, number: f64) -> Option<f64> {
        // This turns -0 into 0.
        self.range.contains(&number).then_some(number.abs())
    }
}

/// As a case, a suite or the command line states them.
#[derive(Clone, Copy, Debug, Default)]
pub struct StatedTerms {
    pub noise: Option<f64>,
    pub target: Option<f64>,
    pub feasibility: Option<f64>,
}

impl StatedTerms {
    pub fn or(self, other: Self) -> Self {
        Self {
            noise: self.noise.or(other.noise),
            target: self.target.or(other.target),
            feasibility: self.feasibility.or(other.feasibility),
        }
    }

    pub fn settle(self, measure: Option<Measure>) -> Terms {
        let measure = match measure {
            None => Measure::Accuracy,
            // A share has no digits but those of the gap that it leaves.
            Some(Measure::Decrease | Measure::Anytime) => Measure::Gap,
            Some(other) => other,
        };
        let target = self.target.map(|digits| Target { digits, measure });
        let feasibility = self.feasibility.filter(|it| *it != Constraints::FEASIBILITY);
        Terms { noise: self.noise.filter(|level| *level > 0.0), target, feasibility }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Terms {
    /// Its level, which is above zero.
    pub noise: Option<f64>,
    pub target: Option<Target>,
    /// Unless it is the default.
    pub feasibility: Option<f64>,
}

/// A run ends once its best point has this many digits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub digits: f64,
    pub measure: Measure,
}

impl Target {
    /// Whether enough is known of the instance to count digits.
    pub fn applies(self, facts: &Facts) -> bool {
        self.digits_at(facts, facts.center()).is_some()
    }

    /// Whether min F is stated too roughly for any point to show that many digits.
    pub fn is_out_of_reach(self, facts: &Facts) -> bool {
        let optimum =
            |objective| Improvement { call: 0, objective, distance: Some(0.0), violation: 0.0 };
        facts.optimal_value.is_some_and(|value| !self.is_met(facts, optimum(value)))
    }

    pub fn is_met(self, facts: &Facts, best: Improvement) -> bool {
        !facts.has_diverged(best) && self.digits_at(facts, best).is_some_and(|d| d >= self.digits)
    }

    fn digits_at(self, facts: &Facts, point: Improvement) -> Option<f64> {
        let of_gap = || facts.relative_gap(point).map(digits);
        match self.measure {
            Measure::Accuracy => facts.accuracy(point).or_else(of_gap),
            Measure::Gap | Measure::Decrease | Measure::Anytime => of_gap(),
            Measure::Solved => facts.value_error(point).map(|error| digits(error.max(0.0))),
        }
    }
}
