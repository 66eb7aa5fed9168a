//! The weight mu: the scale of the model's curvature. It is never below R.

use proxhost_vector::dot;

use super::pair::Pair;

/// A serious step that gains this share of the predicted decrease, and ends downhill, was too short.
const GOOD_RATIO: f64 = 0.5;
/// The factor by which the weight then falls.
pub const RELAXATION: f64 = 3.0;
/// Null steps in a row before the steps are made shorter.
const PATIENCE: usize = 3;
/// The length of the first streak that earns a probe.
const STREAK: usize = 5;

/// What the metric has learnt from a trial.
#[derive(Clone, Copy, PartialEq)]
pub enum Lesson {
    /// The curvature of the piece that shaped the step, which settles the weight too.
    Piece,
    Kink,
    None,
}

/// A trial, as the weight sees it.
pub struct Outcome {
    /// The decrease in F, which may be negative, and the one that the model predicted.
    pub gain: f64,
    pub predicted: f64,
    /// The linearisation error of the trial's cut at the stability center.
    pub error: f64,
    /// Whether a longer step seems to promise more.
    pub invites_more: bool,
    pub lesson: Lesson,
    /// The null steps in a row before it, and the cuts that shaped it.
    pub null_steps: usize,
    pub active: usize,
}

/// The factor by which a trial changes the weight.
pub fn factor(outcome: &Outcome) -> f64 {
    let &Outcome { gain, predicted, error, invites_more, lesson, null_steps, active } = outcome;
    let ratio = gain / predicted;
    if gain > 0.0 {
        let was_short = ratio > GOOD_RATIO && invites_more && lesson != Lesson::Piece;
        return if was_short { 1.0 / RELAXATION } else { 1.0 };
    }
    // A cut that passes above the stability center is reflected below it, and may then change nothing.
    let cuts_off_trial = 2.0 * error.min(0.0) - gain > -0.5 * predicted;
    // Under a fixed metric it takes a null step to renew each active cut.
    let patience = PATIENCE + if lesson == Lesson::Kink { 0 } else { active };
    if !cuts_off_trial {
        (2.0 - ratio).clamp(2.0, 10.0)
    } else if null_steps > patience {
        2.0
    } else {
        1.0
    }
}

/// The least weight after a step of `length` has shown F a curvature of `-concavity`.
///
/// If that bends the slope much within one step, a cusp is near. There the curvature across the way
/// in is larger than that along it, and a smaller weight would magnify any error to the side.
pub fn least(concavity: f64, length: f64, slope: f64, is_still_descending: bool) -> f64 {
    if concavity * length <= 0.01 * slope {
        return 0.0;
    }
    concavity * if is_still_descending { 5.0 } else { 10.0 }
}

/// Serious steps in a row that have said nothing of the weight.
///
/// Among very many pieces each step ends on a new one and gains little, however short it was. A
/// probe then measures how a piece bends, and the weight falls towards that.
pub struct Streak {
    steps: usize,
    enough: usize,
}

impl Default for Streak {
    fn default() -> Self {
        Self { steps: 0, enough: STREAK }
    }
}

impl Streak {
    pub fn count(&mut self, goes_on: bool) {
        self.steps = if goes_on { self.steps + 1 } else { 0 };
    }

    pub fn wants_probe(&self) -> bool {
        self.steps >= self.enough
    }

    /// The weight after a probe. One that changes nothing makes the next come later.
    pub fn relax(&mut self, weight: f64, probe: Option<&Pair>, r: f64) -> f64 {
        let curvature = probe.map_or(f64::INFINITY, |Pair { step, change, .. }| {
            (dot(change, change) / dot(change, step)).max(0.0)
        });
        let relaxed = (curvature + r).max(weight / RELAXATION).min(weight);
        self.steps = 0;
        if relaxed > 0.5 * weight {
            self.enough *= 2;
        }
        relaxed
    }
}
