//! The steps that are too small to show in F. Gradients still improve x there, which is the
//! difference between 8 digits and 14.
//!
//! Curvature no longer shows in a cut's value, but its stale gradient still moves x. So the downshift
//! grows until it lowers a cut of the usual age by half of F's rounding, and the visits go on.

use proxhost_bundle::Sample;
use proxhost_vector::norm;

/// Such lowering may put the stability center this many roundings above the lowest F. That also limits how
/// close to it a new cut can come.
const SLACK: f64 = 10.0;

pub struct Endgame {
    /// The least distance so far at which the active cuts lay.
    focus: Option<f64>,
    is_sharpest: bool,
    /// The focus when it had last halved, and the shortest step.
    mark: f64,
    shortest: f64,
    /// Steps in a row that have bettered neither.
    idle_steps: usize,
    caution: f64,
}

impl Default for Endgame {
    fn default() -> Self {
        let (mark, shortest) = (f64::INFINITY, f64::INFINITY);
        Self { focus: None, is_sharpest: false, mark, shortest, idle_steps: 0, caution: 1.0 }
    }
}

impl Endgame {
    pub fn is_focused(&self) -> bool {
        self.focus.is_some()
    }

    /// Takes in the distance of the active cuts, or `None` if that doesn't matter.
    pub fn refocus(&mut self, age: Option<f64>, center: &Sample) {
        let finest = SLACK * center.rounding() / norm(&center.gradient);
        self.focus = age.map(|age| self.focus.unwrap_or(age).min(age).max(finest));
        self.is_sharpest = self.focus == Some(finest);
        if let Some(focus) = self.focus.filter(|focus| *focus < 0.5 * self.mark) {
            (self.mark, self.idle_steps) = (focus, 0);
        }
    }

    /// The least downshift of any cut.
    pub fn downshift(&self, center: &Sample) -> f64 {
        let downshift = self.focus.map(|focus| center.rounding() / (focus * focus));
        downshift.filter(|downshift| downshift.is_finite()).unwrap_or(0.0)
    }

    /// The rise in F that is no reason to refuse a step.
    pub fn tolerance(&self, sample: &Sample) -> f64 {
        let slack = if self.is_focused() && !self.is_sharpest { SLACK } else { 0.0 };
        (1.0 + slack) * sample.rounding()
    }

    /// A factor on the weight. A larger one shrinks the subproblem's own rounding, which may be what
    /// keeps F from a tie.
    pub fn caution(&self) -> f64 {
        self.caution
    }

    /// Takes in a step to a point that the model already knew.
    pub fn note_return(&mut self, is_tie: bool) {
        self.caution = (self.caution * if is_tie { 0.5 } else { 4.0 }).max(1.0);
    }

    /// Counts a step, and returns how many in a row have been idle.
    pub fn count(&mut self, length: f64, is_blind: bool) -> usize {
        if is_blind && length > 0.9 * self.shortest {
            self.idle_steps += 1;
        } else {
            (self.idle_steps, self.shortest) = (0, length);
        }
        self.idle_steps
    }
}
