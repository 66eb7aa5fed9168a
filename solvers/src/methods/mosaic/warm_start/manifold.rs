//! A warm start for an f with curved pieces, whose cuts lose accuracy as x moves.
//!
//! The minimum lies on a *manifold* where some pieces meet, and along it F is smooth. The point is
//! extrapolated along the manifold, and modelled there. That gives the slope along the manifold for the
//! next extrapolation, and in the end the cuts that prove the minimum.

use proxhost_plugin_api::Oracle;
use proxhost_vector::{axpy, distance, minus, norm, scale};

use super::attempt::{Attempt, Setback};
use super::crossing::find_crossing;
use super::graph::Graph;
use super::local_model::{KINK, LocalModel};
use super::site::{Findings, Site};

/// The least radius of a local model, as a share of the way from the start.
const FINEST: f64 = 1e-9;
/// In such radii: the step along the manifold at which the point is found, the least move from which
/// anything can be learnt, and the least that tells how the manifold bends.
const NEAR: f64 = 3.0;
const BLUR: f64 = 100.0;
const LONG: f64 = 1e4;
/// A local model's radius is this many times the likely distance to the manifold. It is at most the inverse
/// share of the move, which is also how near the cuts' minimum must be for it to be complete.
const MARGIN: f64 = 10.0;
/// A step that is not below this share of the one before shows that the extrapolation has stalled.
const PROGRESS: f64 = 0.7;
/// Pieces curve alike if their subgradients turn together to within this share.
const ALIKE: f64 = 1e-3;

#[derive(Clone)]
pub struct Manifold {
    graph: Graph,
    found: Findings,
    /// The curvature of f along the manifold, over R.
    rate: f64,
    /// How far the extrapolation leaves the manifold, over the distance that it moves.
    drift: f64,
    /// Whether all pieces curve alike, as in a sum of a smooth and a polyhedral function. Then the
    /// manifold is straight, and any one call gives the slope along it.
    is_uniform: bool,
}

/// The subgradient of f that makes `x` the proximal point.
fn balance_at(oracle: &Oracle, x: &[f64]) -> Vec<f64> {
    let mut subgradient = minus(oracle.center(), x);
    scale(oracle.prox_parameter(), &mut subgradient);
    subgradient
}

impl Manifold {
    pub fn new(oracle: &Oracle, solution: &[f64], earlier: Option<Self>) -> Self {
        let (drift, is_uniform) = earlier.map_or((0.0, true), |it| (it.drift, it.is_uniform));
        Self {
            graph: Graph::new(solution.to_vec(), balance_at(oracle, solution)),
            found: Findings { model: LocalModel::new(oracle), bearings: Vec::new() },
            rate: 1.0,
            drift,
            is_uniform,
        }
    }

    pub fn follow(&mut self, attempt: &mut Attempt) -> Result<(), Setback> {
        let start = attempt.history.start();
        let way = distance(self.graph.latest(), &start.x);
        let finest = (FINEST * way).max(3.0 * start.noise() / norm(&start.gradient));
        // Where rounding blurs the kinks more than this, a cold start is more accurate.
        if !(0.0..2.0 * FINEST * (way + norm(&start.x))).contains(&finest) {
            return Err(Setback::Lost);
        }
        let mut last_step = f64::INFINITY;
        loop {
            let origin = self.graph.latest().to_vec();
            let mut site = self.approach(attempt, &origin, finest)?;
            let travel = if site.first.is_some() { distance(&site.x, &origin) } else { 0.0 };
            let near = (NEAR * finest).max(if self.is_uniform { 0.0 } else { travel / MARGIN });
            let curvature = attempt.oracle.prox_parameter() * self.rate.max(1.0);
            let (found, minimum) =
                site.build_model(attempt, self.found.bearings.clone(), near, curvature)?;

            // The cuts' mean is the slope of f at the mean of their points.
            let mut step = minus(&minimum, &site.x);
            axpy(-1.0, &found.model.offset_from(&site.x), &mut step);
            let step = found.model.along_kinks(step);
            self.graph.add(minus(&minimum, &step), balance_at(attempt.oracle, &minimum));
            let (step, is_same) = (norm(&step), found.bearings.len() == self.found.bearings.len());
            if !is_same || step > PROGRESS * last_step {
                self.graph.forget_all_but_latest();
            }
            if is_same && travel > LONG * finest {
                self.measure(&found.model, minus(&minimum, &site.x), travel, finest);
            }
            (self.found, last_step) = (found, step);
            if (step / self.rate.max(1.0)).max(site.radius) <= NEAR * finest {
                attempt.evaluate(minimum)?;
                return attempt.conclude(self.found.model.cuts());
            }
        }
    }

    /// Moves along the manifold for as long as single calls help, or until another kink crosses it.
    fn approach(
        &mut self,
        attempt: &mut Attempt,
        origin: &[f64],
        finest: f64,
    ) -> Result<Site, Setback> {
        let (r, mut last_step) = (attempt.oracle.prox_parameter(), f64::INFINITY);
        let Findings { model, bearings } = &self.found;
        let Some(mut behind) = model.cuts().first().cloned() else {
            return Ok(Site { x: attempt.confine(origin.to_vec()), radius: finest, first: None });
        };
        loop {
            let x = attempt.confine(self.extrapolate(attempt.oracle, origin, finest));
            let travel = distance(&x, origin);
            let radius = (travel * (MARGIN * self.drift).min(1.0 / MARGIN)).max(finest);
            let mut site = Site { x, radius, first: None };
            let sample = attempt.evaluate(site.toward(&bearings[0], radius))?;

            let away = norm(&model.offset_from(&sample.x)) + radius;
            let (rate, usual) = (model.surprise(&sample) / (r * away), self.rate.max(1.0 / KINK));
            if away > BLUR * finest {
                if rate > KINK * usual {
                    // If it was a curve after all, the next like it may pass.
                    self.rate = 2.0 * usual;
                    self.graph.forget_all_but_latest();
                    let x = find_crossing(attempt, behind, sample, finest)?;
                    return Ok(Site { x, radius: NEAR * radius, first: None });
                }
                self.rate = rate;
            }

            let slope = model.along_kinks(sample.slope(attempt.oracle));
            let step = norm(&slope) / (r * self.rate.max(1.0));
            if !self.is_uniform || step <= 0.5 * NEAR * finest || step > PROGRESS * last_step {
                return Ok(Site { first: Some(sample), ..site });
            }
            axpy(1.0, &model.along_kinks(minus(&sample.x, &site.x)), &mut site.x);
            let mut subgradient = balance_at(attempt.oracle, &site.x);
            axpy(1.0, &slope, &mut subgradient);
            self.graph.add(site.x, subgradient);
            (behind, last_step) = (sample, step);
        }
    }

    fn extrapolate(&self, oracle: &Oracle, origin: &[f64], finest: f64) -> Vec<f64> {
        let (center, r, model) = (oracle.center(), oracle.prox_parameter(), &self.found.model);
        let (mut x, rest) = self.graph.predict(center, r, BLUR * finest);
        axpy(1.0 / self.rate.max(1.0), &model.along_kinks(rest), &mut x);
        if self.is_uniform {
            x = model.along_kinks(minus(&x, origin));
            axpy(1.0, origin, &mut x);
        }
        x
    }

    /// Compares a local model with the last, from which it lies `travel` along the same manifold. `miss` is
    /// the way from its site to its minimum.
    fn measure(&mut self, model: &LocalModel, miss: Vec<f64>, travel: f64, finest: f64) {
        let off = distance(&miss, &model.along_kinks(miss.clone()));
        self.drift = ((off - finest / NEAR) / travel).max(self.drift / MARGIN);
        let (last, cuts) = (&self.found.model, model.cuts());
        let spreads =
            cuts.iter().map(|it| norm(&last.along_kinks(minus(&it.gradient, &cuts[0].gradient))));
        let spread = spreads.fold(0.0, f64::max);
        self.is_uniform =
            spread <= ALIKE * last.surprise(&cuts[0]) + FINEST * norm(&cuts[0].gradient);
    }
}
