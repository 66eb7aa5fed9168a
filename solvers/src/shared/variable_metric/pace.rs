//! How long steps should be: the first trial of a search, and when to scale the metric up.

use proxhost_bundle::Point;
use proxhost_vector::norm;

use super::Rules;
use super::recent_cuts::Profile;
use super::search::{Direction, Kind, Step};

/// With no greatest length given, a trial goes at most this many strides.
const MAX_STRIDES: f64 = 2.0;
/// The share of a stride that is remembered over one serious step.
const FADING: f64 = 0.9;

pub struct Pace {
    min_step: f64,
    max_length: Option<f64>,
    /// The length of the longest serious step of late.
    stride: f64,
    previous: Kind,
    /// The last step, if it was serious and left the subgradient as it was.
    linear_step: Option<f64>,
    /// A running estimate of the factor by which H is too small.
    shortfall: f64,
    /// Steps since the last scaling.
    steps: usize,
    /// The serious ones among them at which the shortfall exceeded 1.
    short_steps: usize,
}

impl Pace {
    pub fn new(rules: &Rules, first_length: f64) -> Self {
        Self {
            min_step: rules.min_step,
            max_length: rules.max_length,
            stride: first_length,
            previous: Kind::Serious,
            linear_step: None,
            shortfall: 1.0,
            steps: 0,
            short_steps: 0,
        }
    }

    pub fn first_trial(&self, profile: &Profile, direction: &Direction) -> f64 {
        let length = self.max_length.unwrap_or(MAX_STRIDES * self.stride);
        let longest = (length / norm(&direction.d)).min(f64::MAX);
        match self.linear_step {
            Some(t) => longest.min(2.0 * t),
            None => profile.best_step(self.previous, self.min_step, longest),
        }
    }

    /// Takes in a step from `center`. Returns the factor by which to scale H, if that is due.
    pub fn record(&mut self, profile: &Profile, center: &Point, step: &Step) -> Option<f64> {
        if let Some(reach) = profile.reach(self.previous) {
            self.shortfall = (2.0 * self.shortfall + reach.clamp(0.1, 100.0)) / 3.0;
        }
        let is_serious = step.kind == Kind::Serious;
        if is_serious {
            self.stride = (FADING * self.stride).max(step.cut.distance);
        }
        self.previous = step.kind;
        self.linear_step = (is_serious && step.trial.gradient == center.gradient).then_some(step.t);
        self.steps += 1;
        self.short_steps += usize::from(is_serious && self.shortfall > 1.0);
        let growth = self.shortfall;
        (is_serious && growth > 10.0 && self.steps > 3 && self.short_steps >= 2).then(|| {
            (self.shortfall, self.steps, self.short_steps) = (growth.sqrt(), 0, 0);
            growth
        })
    }
}
