//! Level steps, which ask where the lower bound needs an answer.
//!
//! A level step projects the lowest point on the set where every cut is at most a level below it. If
//! that set is empty, the level is a lower bound. If not, the answer there lowers F or cuts the point
//! off. The projection is a proximal step whose predicted decrease is the level's depth.
//!
//! C. Lemaréchal, A. Nemirovskii and Yu. Nesterov, Math. Program. 69 (1995) 111-147.

use proxhost_vector::is_finite;

use crate::Certificate;
use crate::cut::Cut;

/// The search for a step's weight changes it by this factor until it has a bracket.
const FACTOR: f64 = 8.0;
const MOST_TRIALS: usize = 60;
/// A step may predict this many times the depth.
const OVERSHOOT: f64 = 1.5;
/// The depth grows by this factor after a step that gains half of it, and shrinks by it once proved.
const DEEPENING: f64 = 4.0;

/// A sequence of level steps, which goes deeper for as long as F keeps falling.
#[derive(Clone, Debug, Default)]
pub struct LevelMethod {
    depth: f64,
    /// The latest point that was [taken](Self::take), and the lowest F before it.
    latest: Option<(Vec<f64>, f64)>,
}

impl LevelMethod {
    /// Where to ask next. There is nowhere once `gap` is proved, or if no answer can help.
    pub fn propose(&mut self, certificate: &mut Certificate, gap: f64) -> Option<Vec<f64>> {
        certificate.cuts().first()?;
        if let Some((_, before)) = &mut self.latest {
            let has_gained = *before - certificate.lowest.1 >= 0.5 * self.depth;
            self.depth *= if has_gained { DEEPENING } else { 1.0 };
            *before = f64::NAN;
        }
        loop {
            self.depth = self.depth.min(certificate.gap() / DEEPENING).max(gap);
            let is_cut_off = |(x, _): &(Vec<f64>, f64)| {
                certificate.most_gain(x) < self.depth || certificate.excludes(x)
            };
            let has_helped = self.latest.as_ref().is_none_or(is_cut_off);
            match certificate.level_point(self.depth) {
                Some(x) if has_helped => return Some(x),
                _ if self.depth <= gap || certificate.gap() <= gap => return None,
                Some(_) => self.depth = gap,
                None => self.depth /= DEEPENING,
            }
        }
    }

    /// Notes that the proposal is about to be asked for.
    pub fn take(&mut self, certificate: &Certificate, x: &[f64]) {
        self.latest = Some((x.to_vec(), certificate.lowest.1));
    }
}

impl Certificate {
    /// The most by which F at `x` may be below the lowest F, as far as the cuts tell.
    pub fn most_gain(&self, x: &[f64]) -> f64 {
        let tie = self.lowest.1 - self.objective(x, 0.0);
        let gain = |cut: &Cut| {
            let view = cut.view(x, tie, self.rho);
            view.error + cut.downshift + view.rounding + self.rounding.value_error(view.size)
        };
        self.cuts().iter().map(gain).fold(f64::INFINITY, f64::min)
    }

    /// The nearest point at which the cuts leave `depth` to gain. If there is none, the lower bound
    /// is raised until it shows that, or as far as it goes.
    pub(crate) fn level_point(&mut self, depth: f64) -> Option<Vec<f64>> {
        if self.objection().is_err() || (depth.is_finite() && self.gap() <= depth) {
            return None;
        }
        self.prepare();
        let (mut light, mut heavy, mut found) = (0.0, f64::INFINITY, None);
        let (mut weight, mut length, mut settled) = (self.usual_weight(), 0.0, 0_u32);
        for _ in 0..MOST_TRIALS {
            let Some(step) = self.step(weight) else { break };
            if step.predicted_decrease >= depth && !step.is_stationary {
                (light, found) = (weight, Some((weight, step.x)));
                if step.predicted_decrease <= OVERSHOOT * depth {
                    break;
                }
            } else {
                heavy = weight;
                // The step stops growing once it has reached the model's minimum.
                settled = if step.length <= 1.1 * length { settled + 1 } else { 0 };
                length = step.length;
                let is_last = weight == 0.0 || step.is_stationary;
                let goal = if depth.is_finite() { depth } else { 1.01 * step.predicted_decrease };
                let seems_final = is_last || settled.is_power_of_two();
                if found.is_none() && (self.proves(goal, seems_final) || is_last) {
                    return None;
                }
            }
            weight = match (light > 0.0, heavy.is_finite()) {
                (true, true) => light.sqrt() * heavy.sqrt(),
                (true, false) => light * FACTOR,
                (false, false) => self.first_weight(),
                (false, true) if found.is_none() && heavy < 0.01 * self.mu() => 0.0,
                (false, true) => heavy / FACTOR,
            };
        }
        let (weight, x) = found.filter(|(_, x)| is_finite(x))?;
        self.master.weight = Some(weight);
        Some(x)
    }

    /// Whether the master's solution proves the gap, as it is or in the limit.
    fn proves(&mut self, gap: f64, seems_final: bool) -> bool {
        self.offer(&self.master.multipliers());
        if seems_final && self.gap() > gap {
            self.offer_limit();
        }
        self.gap() <= gap
    }
}
