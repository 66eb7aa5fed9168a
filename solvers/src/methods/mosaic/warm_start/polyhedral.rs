//! A warm start for a polyhedral f, whose cuts stay exact, or for a caller who wants few digits.
//!
//! It is the cutting-plane method, begun with the remembered cuts. Those that hold the minimum are
//! then asked for again, which is free unless f has changed.

use proxhost_bundle::Sample;
use proxhost_vector::{axpy, distance, minus, norm};

use super::attempt::{Attempt, Setback};
use super::local_model::{KINK, LocalModel};

/// A gentle change in the subgradient, by less than this share of it, may be a curve.
const SLIGHT: f64 = 0.02;
/// The step that tells a curve from kinks, as a share of the way from the start.
const PROBE: f64 = 1e-7;
/// f agrees with a cut to within this share of the most noise that they may have.
const AGREEMENT: f64 = 0.1;

#[derive(Clone)]
pub struct Polyhedral {
    cuts: Vec<Sample>,
    solution: Vec<f64>,
    /// Whether the caller is content with few digits. Then aged cuts will do, whatever f is.
    is_rough: bool,
    /// Whether a probe has found no curve.
    is_flat: bool,
}

impl Polyhedral {
    pub fn new<'a>(
        solution: &[f64],
        cuts: impl Iterator<Item = &'a Sample>,
        is_rough: bool,
    ) -> Self {
        Self {
            cuts: cuts.cloned().collect(),
            solution: solution.to_vec(),
            is_rough,
            is_flat: false,
        }
    }

    pub fn follow(&mut self, attempt: &mut Attempt) -> Result<(), Setback> {
        self.solution = attempt.confine(self.solution.clone());
        if self.is_rough {
            attempt.evaluate(self.solution.clone())?;
        }
        let (mut model, bounds) = (LocalModel::new(attempt.oracle), attempt.oracle.bounds());
        let is_inside = |it: &Sample| bounds.is_none_or(|b| b.first_violated_by(&it.x).is_none());
        self.cuts.drain(..).filter(is_inside).for_each(|cut| model.push(cut));
        let outcome = self.cut(attempt, &mut model).and_then(|it| confirm(attempt, &model, &it));
        self.cuts = model.cuts().to_vec();
        outcome
    }

    /// Adds cuts until f agrees with them at their minimum, and returns the sample there.
    fn cut(&mut self, attempt: &mut Attempt, model: &mut LocalModel) -> Result<Sample, Setback> {
        loop {
            let x = model.minimum(attempt.oracle, &self.solution).ok_or(Setback::Lost)?;
            let sample = attempt.evaluate(x)?;
            if self.is_rough {
                self.solution = sample.x.to_vec();
            } else if !self.is_flat && seems_curved(attempt, model, &sample) {
                check_flat(attempt, model, &sample)?;
                self.is_flat = true;
            }
            let gaps = model.cuts().iter().map(|it| (it.error_at(&sample), it.noise()));
            let (gap, noise) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or(Setback::Lost)?;
            if gap.abs() <= AGREEMENT * (noise + sample.noise()) {
                self.solution = sample.x.to_vec();
                return Ok(sample);
            }
            if gap < 0.0 {
                return Err(Setback::Lost);
            }
            if !attempt.has_room(model.cuts().len()) {
                let oldest_idle = model.bundle.weights().iter().position(|share| *share == 0.0);
                model.bundle.remove(oldest_idle.ok_or(Setback::Lost)?);
            }
            model.push(sample);
        }
    }
}

fn seems_curved(attempt: &Attempt, model: &LocalModel, sample: &Sample) -> bool {
    let gentle = KINK * attempt.oracle.prox_parameter() * norm(&model.offset_from(&sample.x));
    let surprise = model.surprise(sample);
    surprise > 0.0 && surprise <= gentle.min(SLIGHT * norm(&sample.gradient))
}

/// Many slight kinks look like a curve, except over one very short step.
fn check_flat(attempt: &mut Attempt, model: &LocalModel, sample: &Sample) -> Result<(), Setback> {
    let way = model.along_kinks(minus(&sample.gradient, &model.mean_subgradient()));
    let length = PROBE * (distance(&sample.x, &attempt.history.start().x) + norm(&sample.x));
    let mut x = sample.x.to_vec();
    axpy(length / norm(&way), &way, &mut x);
    let change = model.change_along_kinks(&attempt.evaluate(x)?.gradient, &sample.gradient);
    if change == 0.0 { Ok(()) } else { Err(Setback::Curved) }
}

/// Asks again for the cuts that hold the minimum, and concludes from the new answers.
fn confirm(attempt: &mut Attempt, model: &LocalModel, minimum: &Sample) -> Result<(), Setback> {
    let (mut confirmed, mut has_tie) = (Vec::new(), false);
    for (cut, _) in model.bundle.active() {
        if distance(&cut.gradient, &minimum.gradient) > 0.0 && !attempt.history.has_seen(cut) {
            let again = attempt.evaluate(cut.x.to_vec())?;
            has_tie |= !minimum.is_clearly_below(&again);
            confirmed.push(again);
        }
    }
    if has_tie {
        // Of points that tie in F, the last is the result.
        attempt.evaluate(minimum.x.to_vec())?;
    }
    attempt.conclude(&confirmed)
}
