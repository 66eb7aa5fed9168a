//! The cutting-plane model about the current center.

use proxhost_bundle::{Bundle, Cut, Point};
use proxhost_plugin_api::Stop;
use proxhost_qp::Subproblem;
use proxhost_vector::{squared_norm, step};

pub struct Model {
    center: Point,
    bundle: Bundle<Cut>,
    capacity: usize,
}

/// The minimiser of the model plus a proximal term.
pub struct Trial {
    /// The proximal weight was `mu / t`.
    pub t: f64,
    pub point: Point,
    /// P, a subgradient of the model at the point.
    pub aggregate: Vec<f64>,
    /// E, the linearisation error of P at the center.
    pub error: f64,
    /// `|P|^2 t / mu`.
    pub proximal_part: f64,
}

impl Trial {
    /// The decrease that the model, with its proximal term, predicts.
    pub fn predicted(&self) -> f64 {
        self.error + 0.5 * self.proximal_part
    }
}

/// F is convex, so a negative error is rounding.
fn error(cut: &Cut) -> f64 {
    cut.error.max(0.0)
}

impl Model {
    pub fn new(center: Point, capacity: usize) -> Self {
        Self { bundle: Bundle::about(&center, None), center, capacity }
    }

    pub fn center(&self) -> &Point {
        &self.center
    }

    /// The trial's point is not yet evaluated.
    pub fn minimise(&mut self, mu: f64, t: f64) -> Result<Trial, Stop> {
        self.bundle.solve(Subproblem::FREE, |cut| mu / t * error(cut))?;
        let aggregate = self.bundle.aggregate().to_vec();
        let mut point = self.center.clone();
        step(&self.center.x, -t / mu, &aggregate, &mut point.x);
        let proximal_part = squared_norm(&aggregate) * (t / mu);
        Ok(Trial { t, point, aggregate, error: self.bundle.mean(error), proximal_part })
    }

    /// Adds the cuts at `points`, in room made beforehand so that none pushes another out.
    pub fn learn(&mut self, points: &[Point]) {
        let points = &points[points.len().saturating_sub(self.capacity - 1)..];
        self.shrink_to(self.capacity - points.len());
        for point in points {
            self.bundle.push(&point.gradient, Cut::between(&self.center, point));
        }
    }

    pub fn move_to(&mut self, point: Point) {
        self.bundle.recenter(&self.center, &point);
        self.center = point;
    }

    /// Idle cuts go first, the least accurate of them first. If active ones must go, the aggregate
    /// stands in for them.
    fn shrink_to(&mut self, size: usize) {
        let Some(excess @ 1..) = self.bundle.cuts().len().checked_sub(size) else { return };
        let order = self.bundle.least_useful_first(|cut| cut.error);
        if self.bundle.weights()[order[excess - 1]] == 0.0 {
            self.bundle.retain(|j| !order[..excess].contains(&j));
        } else {
            let (gradient, cut) = (self.bundle.aggregate().to_vec(), self.bundle.aggregate_cut());
            self.bundle.retain(|j| !order[..=excess].contains(&j));
            self.bundle.push(&gradient, cut);
        }
    }
}
