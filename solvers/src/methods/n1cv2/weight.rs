//! The proximal weight mu, and its "reversal" quasi-Newton update.

use proxhost_bundle::Point;
use proxhost_vector::{difference, dot, norm, squared_norm};

use super::model::Trial;

/// How far below its first value mu may fall.
const LEAST_SHARE: f64 = 1e-10;

pub struct Weight {
    mu: f64,
    least: f64,
    /// The aggregate that led to the current center.
    last_aggregate: Option<Vec<f64>>,
}

impl Weight {
    pub fn new(mu: Option<f64>, start: &Point, prox_parameter: f64) -> Self {
        let mu =
            mu.unwrap_or_else(|| norm(&start.gradient) / start.first_step_length(prox_parameter));
        Self { mu, least: LEAST_SHARE * mu, last_aggregate: None }
    }

    pub fn mu(&self) -> f64 {
        self.mu
    }

    /// Notes a move that leaves mu as it is.
    pub fn remember(&mut self, trial: &Trial) {
        self.last_aggregate = Some(trial.aggregate.clone());
    }

    /// A secant fit to the Moreau envelope, whose gradient changes by v over `step + (t/mu) v`. Of
    /// the four choices of v it takes the one that gives the least mu.
    pub fn fit(&mut self, center: &Point, trial: &Trial) {
        let (mut step, mut change) = (center.x.clone(), center.x.clone());
        difference(&trial.point.x, &center.x, &mut step);
        let mut inverse_curvature: f64 = 0.0;
        for new in [&trial.aggregate, &trial.point.gradient] {
            for old in self.last_aggregate.iter().chain([&center.gradient]) {
                difference(new, old, &mut change);
                // A change that is only rounding says nothing of curvature.
                if norm(&change) > 1e-12 * norm(old) {
                    inverse_curvature =
                        inverse_curvature.max(dot(&change, &step) / squared_norm(&change));
                }
            }
        }
        self.mu = (trial.t / self.mu + inverse_curvature).recip().max(self.least);
        self.remember(trial);
    }
}
