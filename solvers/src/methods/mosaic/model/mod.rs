//! The model of f: the maximum of cuts, as far as possible one for each smooth piece.

mod constraints;
mod cut;
mod steering;

use proxhost_bundle::{Bundle, Sample};
use proxhost_plugin_api::Oracle;
use proxhost_qp::Subproblem;
use proxhost_vector::{axpy, blend, dot, scale, squared_distance};

pub use self::constraints::{Constraint, Halfspace};
use self::cut::Cut;
pub use self::steering::Steered;
use super::metric::{Factor, Metric};
use crate::shared::frame::Frame;

/// The cuts, whose gradients in the metric's coordinates are the columns of the subproblem.
pub struct Model {
    bundle: Bundle<Cut>,
    metric: Metric,
    /// The inequalities and equalities.
    pub constraints: Vec<Constraint>,
    /// Their cuts and the linear rows that steps have met, as the subproblem has them.
    halfspaces: Vec<Halfspace>,
}

/// The minimiser of the model.
pub struct Proposal {
    pub x: Vec<f64>,
    /// The decrease in F that the model predicts.
    pub predicted: f64,
}

impl Model {
    pub fn new(center: &Sample, oracle: &Oracle, frame: Option<Frame>) -> Self {
        let penalties = oracle.constraints().map_or(0, |it| it.count() + 1);
        let bundle = Bundle::with_penalties(center.x.len(), oracle.bounds(), penalties);
        let metric = Metric::within(frame.filter(|_| bundle.can_reshape()));
        let mut model = Self { bundle, metric, constraints: Vec::new(), halfspaces: Vec::new() };
        model.restore_columns();
        model.push(center.clone(), center);
        model.add_constraints(oracle, center);
        model
    }

    pub fn len(&self) -> usize {
        self.bundle.cuts().len()
    }

    pub fn points(&self) -> impl Iterator<Item = &Sample> {
        self.bundle.cuts().iter().map(|cut| &cut.point)
    }

    pub fn point(&self, j: usize) -> &Sample {
        &self.bundle.cuts()[j].point
    }

    /// Each cut's share in the last proposal.
    pub fn multipliers(&self) -> &[f64] {
        self.bundle.weights()
    }

    pub fn active(&self) -> usize {
        self.bundle.active().count()
    }

    pub fn metric(&self) -> &Metric {
        &self.metric
    }

    /// Adds the cut at `point`. Any other that passes above f there is downshifted from now on.
    /// Returns the worst negative curvature that this reveals.
    pub fn lay(&mut self, point: Sample, center: &Sample, least_downshift: f64) -> f64 {
        let cuts = self.bundle.parts_mut().0.iter_mut();
        let worst = cuts.map(|cut| cut.confront(&point, least_downshift)).fold(0.0, f64::max);
        self.push(point, center);
        worst
    }

    pub fn push(&mut self, point: Sample, center: &Sample) {
        let slope = self.metric.gradient_in(point.gradient.clone());
        self.bundle.push(&slope, Cut::new(point, center));
    }

    pub fn remove(&mut self, j: usize) -> Sample {
        self.bundle.remove(j).point
    }

    /// Of two or more cuts, drops the idle one that lies lowest. If none is idle, the two lightest
    /// become one.
    pub fn make_room(&mut self, center: &Sample) {
        let multipliers = self.multipliers();
        let order = self.bundle.least_useful_first(|cut| cut.depth);
        if multipliers[order[0]] == 0.0 {
            self.remove(order[0]);
            return;
        }
        let (first, second) = (order[0].min(order[1]), order[0].max(order[1]));
        let share = multipliers[second] / (multipliers[first] + multipliers[second]);
        let (second, first) = (self.remove(second), self.remove(first));
        let mut merged = first.clone();
        blend(1.0 - share, &mut merged.x, share, &second.x);
        blend(1.0 - share, &mut merged.gradient, share, &second.gradient);
        merged.value -= (1.0 - share) * first.error_at(&merged) + share * second.error_at(&merged);
        self.push(merged, center);
    }

    pub fn follow(&mut self, center: &Sample) {
        self.bundle.parts_mut().0.iter_mut().for_each(|cut| cut.error = cut.point.error_at(center));
    }

    pub fn reshape(&mut self, factor: Factor) {
        if self.bundle.can_reshape() {
            self.bundle.parts_mut().1.shear(&factor.u, &factor.v);
            self.metric.push(factor);
        }
    }

    pub fn fold_shape(&mut self) {
        self.metric.fold();
    }

    pub fn forget_shape(&mut self) {
        if self.metric.len() > 0 {
            self.metric.forget();
            self.restore_columns();
        }
    }

    /// Takes the columns to the coordinates of a metric that has no factors.
    fn restore_columns(&mut self) {
        let (cuts, qp) = self.bundle.parts_mut();
        qp.restore_normals();
        for (j, cut) in cuts.iter().enumerate() {
            qp.column_mut(j).copy_from_slice(&cut.point.gradient);
        }
        for (k, halfspace) in self.halfspaces.iter().enumerate() {
            qp.normal_mut(k).copy_from_slice(halfspace.normal());
        }
        if let Some(frame) = self.metric.frame() {
            qp.reshape(|column| column.copy_from_slice(&frame.gradient_in(column)));
        }
    }

    /// The slope of F under the last proposal's multipliers, less what the bounds hold back.
    pub fn slope(&self, mut pull: Vec<f64>) -> Vec<f64> {
        self.points()
            .zip(self.multipliers())
            .for_each(|(point, share)| axpy(*share, &point.gradient, &mut pull));
        self.bundle.active_bounds().for_each(|(bound, _)| pull[bound.coordinate] = 0.0);
        pull
    }

    /// The mean distance of the active cuts from `anchor`. `None` for one cut, which the next
    /// step renews, and at a vertex, where the gradients don't matter.
    pub fn age(&self, anchor: &[f64]) -> Option<f64> {
        let walls = self.bundle.active_bounds().count() + self.active_halfspaces().count();
        let age = || self.bundle.mean(|cut| squared_distance(anchor, &cut.point.x)).sqrt();
        let ages =
            (self.active() > 1).then(age).into_iter().chain(self.ages_of_constraints(anchor));
        ages.reduce(f64::max).filter(|_| self.active() + walls <= anchor.len())
    }

    /// [Lowers](Cut::lower) each cut of f.
    pub fn lower(&mut self, downshift: f64, least: f64, anchor: &[f64]) {
        let active = self.active();
        let (cuts, qp) = self.bundle.parts_mut();
        for (cut, share) in cuts.iter_mut().zip(qp.weights()) {
            cut.lower(downshift, share * active as f64, least, anchor);
        }
    }

    /// Minimises the model of F about the stability center, where the proximal term has the gradient `pull`.
    /// `None` if the subproblem overflows.
    pub fn propose(&mut self, center: &Sample, pull: Vec<f64>, mu: f64) -> Option<Proposal> {
        // The pull stays out of the columns, so that they outlast a move of the stability center.
        let mut step = self.metric.gradient_in(pull);
        let subproblem = Subproblem { x: &center.x, weight: mu, shift: Some(&step) };
        self.bundle.solve(subproblem, |cut| mu * cut.depth).ok()?;
        axpy(1.0, self.bundle.aggregate(), &mut step);
        let depth = self.bundle.mean(|cut| cut.depth) + self.bundle.bound_error(&center.x);
        let predicted = depth + 0.5 * dot(&step, &step) / mu;
        scale(-1.0 / mu, &mut step);
        let mut x = self.metric.step_out(step);
        axpy(1.0, &center.x, &mut x);
        self.bundle.active_bounds().for_each(|(bound, _)| x[bound.coordinate] = bound.level);
        Some(Proposal { x, predicted })
    }
}
