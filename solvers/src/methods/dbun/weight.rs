//! The weight of the stabilising term, which sets the length of the steps.

/// A step is good if it gains this share of the predicted decrease, and poor below that share.
const GOOD: f64 = 0.5;
const POOR: f64 = 0.2;
/// The most by which one step lowers the weight, and by which it raises it.
const MOST_FALL: f64 = 30.0;
const MOST_RISE: f64 = 10.0;
const MOST_FALL_AMONG_KINKS: f64 = 5.0;
/// Shares of the weight under which the stabilising term alone would have set a step's length: that
/// below which the model's kinks have set it, and the least after a good step and after a poor one.
const BINDING: f64 = 0.7;
const AFTER_GOOD: f64 = 1e-3;
const AFTER_POOR: f64 = 0.3;

/// A step and its outcome, all in the units of f.
pub struct Trial {
    pub predicted: f64,
    pub gain: f64,
    /// The linearisation error of its cuts at the stability center.
    pub error: f64,
    pub length: f64,
}

pub struct Weight(f64);

impl Weight {
    pub fn new(value: f64) -> Self {
        Self(if value.is_normal() { value } else { 1.0 })
    }

    pub fn value(&self) -> f64 {
        self.0
    }

    pub fn lengthen(&mut self) {
        self.set(self.0 / MOST_RISE);
    }

    pub fn shorten(&mut self) {
        self.set(self.0 * MOST_RISE);
    }

    /// A weight that is too low to hold the steps leaves them to jump between the model's vertices.
    pub fn update(&mut self, &Trial { predicted, gain, error, length }: &Trial) {
        let (ratio, binding) = (gain / predicted, predicted / length / length);
        if ratio > GOOD {
            let most = if self.0 > BINDING * binding { MOST_FALL } else { MOST_FALL_AMONG_KINKS };
            self.set((self.0 * (0.5 * (1.0 - ratio)).max(1.0 / most)).max(AFTER_GOOD * binding));
        } else if ratio < POOR {
            let has_overshot = ratio < -1.0 && error > predicted;
            let rise = if has_overshot { (1.0 - ratio).sqrt().min(MOST_RISE) } else { 1.0 };
            self.set(rise * self.0.max(AFTER_POOR * binding));
        }
    }

    fn set(&mut self, value: f64) {
        self.0 = value.clamp(1e-300, 1e300);
    }
}
