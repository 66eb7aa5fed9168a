//! Whether two points lie on one smooth piece of f.
//!
//! On a parabola, each point lies equally far above the other's tangent. Across a kink it is chance
//! if they do. The difference between the two gaps is the pair's *skew*.

use proxhost_bundle::Sample;
use proxhost_vector::{distance, dot, minus, norm};

/// The gradient changes gently if its rate is below this share of R.
pub const GENTLE: f64 = 0.7;
/// The most skew that a gentle pair may have, as a share of `|change| |step|`.
const GENTLE_SKEW: f64 = 0.1;
/// The most skew of a parabola, as a share of its gaps. With the stability center there is one candidate,
/// and among the other cuts many, so chance gets less room there.
const CENTER_SKEW: f64 = 1e-2;
const OTHER_SKEW: f64 = 1e-4;
/// A skew below this share of `|change| |step|` leaves no room for a small kink.
const CERTAIN_SKEW: f64 = 1e-6;
/// A rate this many times the curvature seen lately suggests a kink that was crossed halfway.
pub const SUSPECT_JUMP: f64 = 3.0;
/// A curvature above this share of the weight is no rounding error.
pub const SIGNIFICANT: f64 = 1e-6;
/// A probe whose rate is this many times the weight has crossed a kink.
const KINK: f64 = 100.0;

/// What a trial's pairs are measured against.
pub struct Yardstick<'a> {
    pub prox_parameter: f64,
    /// The greatest curvature of a piece that was seen lately.
    pub curvature: f64,
    pub center: &'a Sample,
    /// Whether the function is one of several in a Lagrangian, all of which must match.
    pub is_of_lagrangian: bool,
}

/// The step and the change in the subgradient of f, from an old point to a trial.
pub struct Pair {
    pub step: Vec<f64>,
    pub change: Vec<f64>,
    pub length: f64,
    /// `|change| / |step|`.
    pub rate: f64,
    pub is_certain: bool,
    /// Whether it proves that f is not convex.
    pub is_concave: bool,
}

impl Pair {
    pub fn new(old: &Sample, trial: &Sample) -> Self {
        let (there, back) = (old.error_at(trial), trial.error_at(old));
        let (step, change) = (minus(&trial.x, &old.x), minus(&trial.gradient, &old.gradient));
        let (length, size) = (norm(&step), norm(&change));
        Self {
            step,
            change,
            length,
            rate: size / length,
            is_certain: skew(there, back, trial) <= CERTAIN_SKEW * size * length,
            is_concave: there.min(back) < -100.0 * (trial.rounding() + old.rounding()),
        }
    }

    /// For a probe, which is a very short step.
    pub fn crosses_kink(&self, weight: f64) -> bool {
        self.rate >= KINK * weight || self.rate.is_nan()
    }

    /// For a probe.
    pub fn shows_curvature(&self, weight: f64) -> bool {
        self.rate > SIGNIFICANT * weight && !self.crosses_kink(weight)
    }

    /// The part of the rate that is not curvature along the step. It is zero for a sphere, and
    /// large where the piece may curve downward in some direction.
    pub fn twist(&self) -> f64 {
        (self.rate - dot(&self.step, &self.change) / (self.length * self.length)).max(0.0)
    }
}

impl Yardstick<'_> {
    /// Of the points that seem to share the trial's piece, the one with the nearest subgradient.
    pub fn find_match<'a>(
        &self,
        trial: &Sample,
        points: impl Iterator<Item = &'a Sample>,
    ) -> Option<usize> {
        let (mut found, mut least) = (None, f64::INFINITY);
        for (j, old) in points.enumerate() {
            let change = distance(&trial.gradient, &old.gradient);
            if change <= least && self.is_same_piece(old, trial, change) {
                (found, least) = (Some(j), change);
            }
        }
        found
    }

    pub fn matches(&self, old: &Sample, trial: &Sample) -> bool {
        self.find_match(trial, [old].into_iter()).is_some()
    }

    fn is_same_piece(&self, old: &Sample, trial: &Sample, change: f64) -> bool {
        let length = distance(&trial.x, &old.x);
        let (there, back) = (old.error_at(trial), trial.error_at(old));
        let (skew, rounding) = (skew(there, back, trial), 4.0 * trial.rounding());

        let allowed = if self.curvature > 0.0 && change > SUSPECT_JUMP * self.curvature * length {
            CERTAIN_SKEW
        } else if old.x == self.center.x {
            CENTER_SKEW
        } else {
            OTHER_SKEW
        };
        let is_parabola = skew + rounding <= allowed * (there + back).abs();

        // Where rounding hides the gaps, only the rate of change is left to go by.
        let resolved = if self.is_of_lagrangian { 0.1 * OTHER_SKEW } else { CENTER_SKEW };
        let is_blind = rounding > resolved * change * length;
        let familiar = if is_blind { 2.0 * self.curvature } else { 0.0 };
        let is_gentle = change <= familiar.max(GENTLE * self.prox_parameter) * length
            && skew <= GENTLE_SKEW * change * length;
        is_parabola || is_gentle
    }
}

fn skew(there: f64, back: f64, trial: &Sample) -> f64 {
    (0.5 * (there - back).abs() - 2.0 * trial.rounding()).max(0.0)
}
