//! What the method knows of F at its center: one aggregate subgradient, and a metric.

use proxhost_bundle::Point;
use proxhost_plugin_api::Stop;
use proxhost_vector::{axpy, dot, minus, norm, scale, squared_norm};

use super::metric::{Metric, Secant};
use super::search::{Direction, Step};
use super::triangle::Triangle;

/// A direction must make at least this cosine with the aggregate's opposite. Variables in different
/// units make the cosine of a sound direction small, so this guards only against rounding.
const MIN_COSINE: f64 = 1e-14;

pub struct Model<M> {
    pub metric: M,
    /// The aggregate subgradient p.
    aggregate: Vec<f64>,
    /// Its locality measure a.
    locality: f64,
    /// The first H is this multiple of the identity.
    unit: f64,
    /// The multiple of the identity that a correction adds to H.
    correction: f64,
    was_corrected: bool,
    was_updated: bool,
}

impl<M: Metric> Model<M> {
    pub fn new(center: &Point, metric: M, unit: f64, correction: f64) -> Self {
        Self {
            metric,
            aggregate: center.gradient.clone(),
            locality: 0.0,
            unit,
            correction: correction * unit,
            was_corrected: false,
            was_updated: false,
        }
    }

    pub fn direction(&mut self) -> Result<Direction, Stop> {
        let mut direction = self.uncorrected_direction();
        if direction.predicted < self.correction * squared_norm(&self.aggregate)
            || (self.was_corrected && self.was_updated)
        {
            self.metric.shift(self.correction);
            self.was_corrected = true;
            direction = self.uncorrected_direction();
        }
        if !self.descends(&direction) {
            self.metric.reset(self.unit);
            direction = self.uncorrected_direction();
        }
        if self.descends(&direction) && direction.predicted.is_finite() {
            Ok(direction)
        } else {
            Err(Stop::gave_up("the search direction is out of the range of a double"))
        }
    }

    fn uncorrected_direction(&self) -> Direction {
        let mut d = self.metric.times(&self.aggregate);
        scale(-1.0, &mut d);
        let slope = dot(&self.aggregate, &d);
        Direction { d, slope, predicted: 2.0 * self.locality - slope }
    }

    fn descends(&self, direction: &Direction) -> bool {
        direction.slope <= -MIN_COSINE * norm(&self.aggregate) * norm(&direction.d)
    }

    /// After a null step: blends the trial's subgradient into the aggregate, and updates H.
    pub fn absorb(&mut self, center: &Point, direction: &Direction, step: &Step, locality: f64) {
        let (d, secant) = (&direction.d, secant(center, direction, step));
        let mut r = self.metric.times(&secant.u);
        let (old, new) = (&center.gradient, &step.trial.gradient);
        let old_image = self.metric.times(old);
        let old_old = dot(old, &old_image);
        let old_new = dot(new, &old_image);
        let new_new = old_new + dot(new, &r);
        let last = [old, new, &self.aggregate].map(|gradient| -dot(gradient, d));
        let gram = [[old_old, old_new, last[0]], [old_new, new_new, last[1]], last];
        let costs = [0.0, locality, self.locality];
        let weights = Triangle { gram, costs }.solve();

        scale(weights[2], &mut self.aggregate);
        axpy(weights[0], old, &mut self.aggregate);
        axpy(weights[1], new, &mut self.aggregate);
        self.locality = dot(&weights, &costs);

        axpy(-step.t, d, &mut r);
        let excess = dot(&secant.u, &r);
        scale(1.0 / excess.sqrt(), &mut r);
        let is_sound = secant.is_steep && excess > 0.0 && self.outweighs_correction(&r);
        self.was_updated = self.metric.after_null(secant, is_sound.then_some(&r), &self.aggregate);
    }

    /// Whether taking `r r'` from H does more than the correction that would follow it.
    fn outweighs_correction(&self, r: &[f64]) -> bool {
        let along = dot(&self.aggregate, r);
        !self.was_corrected
            || (along * along >= self.correction * squared_norm(&self.aggregate)
                && squared_norm(r) >= self.correction * r.len() as f64)
    }

    /// After a serious step: starts the aggregate afresh, and updates H.
    pub fn advance(
        &mut self,
        center: &Point,
        direction: &Direction,
        step: &Step,
        growth: Option<f64>,
    ) {
        self.aggregate.clone_from(&step.trial.gradient);
        self.locality = 0.0;
        self.was_updated = self.metric.after_serious(secant(center, direction, step), growth);
    }
}

fn secant<'a>(center: &Point, direction: &'a Direction, step: &Step) -> Secant<'a> {
    let (t, d, u) = (step.t, &direction.d, minus(&step.trial.gradient, &center.gradient));
    Secant { t, d, is_steep: dot(&u, d) > -t * direction.slope, u }
}
