//! The plain proximal bundle method, whose convergence the rest inherits.
//!
//! It keeps a safe center, which moves to any point, however found, that passes its descent test. If
//! a whole window of calls has passed none, it takes null steps of its own. `docs/mosaic.md` has the
//! proof.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{norm, squared_distance};

use super::model::{Model, Proposal};
use super::rules::{Part, Rules};
use super::stall::window;
use crate::shared::history::History;

/// The share of the predicted decrease that a serious step must gain.
const SUFFICIENT: f64 = 1e-3;

pub struct Safeguard {
    is_on: bool,
    most_cuts: usize,
    center: Sample,
    /// Kept through a run of null steps.
    model: Option<Model>,
    /// The calls that were left after its last turn.
    mark: usize,
    #[cfg(test)]
    pub log: Vec<tests::Entry>,
}

impl Safeguard {
    pub fn new(oracle: &Oracle, rules: Rules, start: &Sample) -> Self {
        Self {
            is_on: rules.uses(Part::Safeguard),
            most_cuts: rules.capacity.cuts(oracle.dimension() / 2),
            center: start.clone(),
            model: None,
            mark: oracle.calls_left(),
            #[cfg(test)]
            log: Vec::new(),
        }
    }

    /// Takes a turn if a window has gone by since the last, and says whether it has.
    pub fn watch(&mut self, oracle: &mut Oracle, history: &mut History) -> Result<bool, Stop> {
        let is_due = self.mark - oracle.calls_left() >= window(oracle.dimension()) && self.is_on;
        if is_due {
            self.take_turn(oracle, history)?;
            self.mark = oracle.calls_left();
        }
        Ok(is_due)
    }

    fn take_turn(&mut self, oracle: &mut Oracle, history: &mut History) -> Result<(), Stop> {
        self.model = self.model.take().or_else(|| self.model_of_latest_cuts(oracle, history));
        for _ in 0..oracle.dimension() + 3 {
            let Some(x) = self.next_null_step(oracle, history) else { break };
            let (trial, model) = (history.evaluate(oracle, x)?, self.model.take());
            self.model = model.zip(trial).and_then(|(model, trial)| self.refine(model, trial));
        }
        if self.model.is_none() {
            self.center.clone_from(history.best());
        }
        Ok(())
    }

    /// The model's minimiser, unless the best point passes the descent test or rounding hides the
    /// test. Then the model is dropped.
    fn next_null_step(&mut self, oracle: &Oracle, history: &History) -> Option<Vec<f64>> {
        let (mut model, center) = (self.model.take()?, &self.center);
        let weight = weight(oracle, history.start(), center);
        model.lower(0.0, 0.0, &center.x);
        let Proposal { x, predicted } =
            model.propose(center, center.pull(oracle), weight + oracle.prox_parameter())?;
        #[cfg(test)]
        self.log.push(tests::Entry { center: center.clone(), weight, predicted });
        let gain = center.objective() - history.best().objective();
        (gain + center.noise() < SUFFICIENT * predicted).then(|| {
            self.model = Some(model);
            x
        })
    }

    fn model_of_latest_cuts(&self, oracle: &Oracle, history: &History) -> Option<Model> {
        let mut cuts = history.latest().take(self.most_cuts - 1);
        let model = Model::new(&self.center, oracle, None);
        cuts.try_fold(model, |model, cut| self.refine(model, cut.clone()))
    }

    /// The model with one more cut, and still above its last aggregate. `None` if f is not convex.
    fn refine(&self, mut model: Model, cut: Sample) -> Option<Model> {
        if model.len() >= self.most_cuts {
            model.make_room(&self.center);
        }
        let is_below = |cut: &Sample, at: &Sample| cut.error_at(at) >= -cut.noise() - at.noise();
        let is_convex =
            is_below(&cut, &self.center) && model.points().all(|old| is_below(old, &cut));
        model.push(cut, &self.center);
        is_convex.then_some(model)
    }
}

/// It falls as the square of the distance from the start, so the proof needs no bounded level set.
fn weight(oracle: &Oracle, start: &Sample, center: &Sample) -> f64 {
    let length = start.first_length(oracle);
    let decrease = length * norm(&start.slope(oracle)) + (start.objective() - center.objective());
    decrease / (length * length + squared_distance(&start.x, &center.x))
}

#[cfg(test)]
mod tests;
