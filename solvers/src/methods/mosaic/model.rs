//! The model of f: the maximum of cuts, as far as possible one for each smooth piece.

use proxhost_bundle::{Point, programme_within};
use proxhost_plugin_api::Bounds;
use proxhost_qp::{BoxQp, Subproblem};
use proxhost_vector::{axpy, blend, dot, scale, squared_distance};

use super::metric::{Factor, Metric};
use crate::shared::frame::Frame;
use crate::shared::sample::Sample;

/// The least share of the downshift that a cut gets, however light it is.
const LEAST_DOWNSHIFT: f64 = 0.2;

struct Cut {
    point: Sample,
    /// How far f at the stability center lies above the cut. It is negative where f is not convex.
    gap: f64,
    /// Its own least downshift, once it has been caught above f.
    downshift: f64,
    /// How far below f at the stability center the last subproblem put it.
    depth: f64,
}

/// The cuts, whose gradients in the metric's coordinates are the columns of the subproblem.
pub struct Model {
    cuts: Vec<Cut>,
    qp: BoxQp,
    metric: Metric,
}

/// The minimiser of the model.
pub struct Proposal {
    pub x: Vec<f64>,
    /// The decrease in F that the model predicts.
    pub predicted: f64,
}

impl Model {
    pub fn new(center: &Sample, bounds: Option<&Bounds>, frame: Option<Frame>) -> Self {
        let qp = programme_within(center.x().len(), bounds);
        let metric = Metric::within(frame.filter(|_| qp.can_reshape()));
        let mut cuts = Self { cuts: Vec::new(), qp, metric };
        cuts.restore_columns();
        cuts.push(center.clone(), center);
        cuts
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    pub fn points(&self) -> impl Iterator<Item = &Sample> {
        self.cuts.iter().map(|cut| &cut.point)
    }

    pub fn point(&self, j: usize) -> &Sample {
        &self.cuts[j].point
    }

    /// Each cut's share in the last proposal.
    pub fn multipliers(&self) -> &[f64] {
        self.qp.weights()
    }

    pub fn active(&self) -> usize {
        self.multipliers().iter().filter(|share| **share > 0.0).count()
    }

    pub fn metric(&self) -> &Metric {
        &self.metric
    }

    /// Adds the cut at `point`. Any other that passes above f there is downshifted from now on.
    /// Returns the worst negative curvature that this reveals.
    pub fn lay(&mut self, point: Sample, center: &Sample, least_downshift: f64) -> f64 {
        let mut worst: f64 = 0.0;
        for cut in &mut self.cuts {
            let excess = -cut.point.error_at(&point) - 2.0 * point.rounding();
            if excess > 0.0 {
                let hidden = (2.0 * excess / squared_distance(cut.point.x(), point.x())).min(1e290);
                worst = worst.max(hidden);
                cut.downshift = cut.downshift.max(2.0 * hidden).max(least_downshift);
            }
        }
        self.push(point, center);
        worst
    }

    fn push(&mut self, point: Sample, center: &Sample) {
        self.qp.push(&self.metric.gradient_in(point.g().to_vec()));
        self.cuts.push(Cut { gap: point.error_at(center), point, downshift: 0.0, depth: 0.0 });
    }

    pub fn remove(&mut self, j: usize) -> Sample {
        self.qp.remove(j);
        self.cuts.remove(j).point
    }

    /// Of two or more cuts, drops the idle one that lies lowest. If none is idle, the two lightest
    /// become one.
    pub fn make_room(&mut self, center: &Sample) {
        let multipliers = self.multipliers();
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by(|&a, &b| {
            multipliers[a]
                .total_cmp(&multipliers[b])
                .then(self.cuts[b].depth.total_cmp(&self.cuts[a].depth))
        });
        if multipliers[order[0]] == 0.0 {
            self.remove(order[0]);
            return;
        }
        let (first, second) = (order[0].min(order[1]), order[0].max(order[1]));
        let share = multipliers[second] / (multipliers[first] + multipliers[second]);
        let (second, first) = (self.remove(second), self.remove(first));
        let mut merged = first.clone();
        blend(1.0 - share, &mut merged.plane.x, share, second.x());
        blend(1.0 - share, &mut merged.plane.gradient, share, second.g());
        merged.plane.value -=
            (1.0 - share) * first.error_at(&merged) + share * second.error_at(&merged);
        self.push(merged, center);
    }

    pub fn follow(&mut self, center: &Sample) {
        self.cuts.iter_mut().for_each(|cut| cut.gap = cut.point.error_at(center));
    }

    pub fn reshape(&mut self, factor: Factor) {
        if self.qp.can_reshape() {
            self.qp.reshape(|column| factor.carry_gradient(column));
            self.metric.push(factor);
        }
    }

    pub fn forget_shape(&mut self) {
        if self.metric.len() > 0 {
            self.metric.forget();
            self.restore_columns();
        }
    }

    /// Takes the columns to the coordinates of a metric that has no factors.
    fn restore_columns(&mut self) {
        self.qp.restore_normals();
        for (j, cut) in self.cuts.iter().enumerate() {
            self.qp.column_mut(j).copy_from_slice(cut.point.g());
        }
        if let Some(frame) = self.metric.frame() {
            self.qp.reshape(|column| column.copy_from_slice(&frame.gradient_in(column)));
        }
    }

    /// The slope of F under the last proposal's multipliers, less what the bounds hold back.
    pub fn slope(&self, mut pull: Vec<f64>) -> Vec<f64> {
        self.points()
            .zip(self.multipliers())
            .for_each(|(point, share)| axpy(*share, point.g(), &mut pull));
        self.qp.active_bounds().for_each(|(bound, _)| pull[bound.coordinate] = 0.0);
        pull
    }

    /// The mean distance of the active cuts from `anchor`. `None` for one cut, which the next
    /// step renews, and at a vertex, where the gradients don't matter.
    pub fn age(&self, anchor: &[f64]) -> Option<f64> {
        let is_on_manifold =
            self.active() > 1 && self.active() + self.qp.active_bounds().count() <= anchor.len();
        is_on_manifold.then(|| self.qp.mean(|j| squared_distance(anchor, self.point(j).x())).sqrt())
    }

    /// Lowers each cut by as much as a curvature of `-downshift`, or at least `-least`, would on the way
    /// to `anchor`, so that the oracle gets to correct the stalest. Heavy cuts do most harm when
    /// stale, and go first. None is tilted, which would bias the step.
    pub fn lower(&mut self, downshift: f64, least: f64, anchor: &[f64]) {
        let active = self.active();
        for (cut, share) in self.cuts.iter_mut().zip(self.qp.weights()) {
            let downshift = downshift * (share * active as f64).powi(2).max(LEAST_DOWNSHIFT);
            let downshift = downshift.max(cut.downshift).max(least);
            let lowering = if downshift > 0.0 {
                0.5 * downshift * squared_distance(anchor, cut.point.x())
            } else {
                0.0
            };
            cut.depth = (cut.gap + lowering.min(Point::HUGE)).max(-cut.gap);
        }
    }

    /// Minimises the model of F about the stability center, where the proximal term has the gradient `pull`.
    /// `None` if the subproblem overflows.
    pub fn propose(&mut self, center: &Sample, pull: Vec<f64>, mu: f64) -> Option<Proposal> {
        // The pull stays out of the columns, so that they outlast a move of the stability center.
        let mut step = self.metric.gradient_in(pull);
        let subproblem = Subproblem { x: center.x(), weight: mu, shift: Some(&step) };
        self.qp.solve(|j| mu * self.cuts[j].depth, subproblem).ok()?;
        axpy(1.0, self.qp.aggregate(), &mut step);
        let depth = self.qp.mean(|j| self.cuts[j].depth) + self.qp.bound_error(center.x());
        let predicted = depth + 0.5 * dot(&step, &step) / mu;
        scale(-1.0 / mu, &mut step);
        let mut x = self.metric.step_out(step);
        axpy(1.0, center.x(), &mut x);
        self.qp.active_bounds().for_each(|(bound, _)| x[bound.coordinate] = bound.level);
        Some(Proposal { x, predicted })
    }
}
