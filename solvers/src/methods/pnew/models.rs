//! The bundle of quadratic models, and its subproblem.

use proxhost_bundle::{Bundle, Point};
use proxhost_line_search::Search;
use proxhost_plugin_api::Stop;
use proxhost_qp::Subproblem;
use proxhost_vector::{minus, norm, squared_norm};

use super::Options;
use super::hessian::Hessian;
use super::metric::Metric;
use super::model::Model;

/// The solution of a subproblem.
pub struct NewtonStep {
    pub direction: Vec<f64>,
    /// The aggregate's slope along the direction.
    pub slope: f64,
    /// The decrease that the models still allow.
    pub gap: f64,
}

pub struct Models {
    /// Oldest first, after the aggregate if there is one. The slopes are the whitened gradients.
    bundle: Bundle<Model>,
    metric: Metric,
    /// Where the models are expanded.
    center: Point,
    capacity: usize,
    curvature: f64,
    min_pivot: f64,
}

impl Models {
    pub fn new(start: &Point, hessian: Hessian, curvature: f64, options: &Options) -> Self {
        let mut models = Self {
            bundle: Bundle::new(start.x.len(), None),
            metric: Metric::new(&hessian, curvature, options.min_pivot),
            center: start.clone(),
            capacity: options.capacity(start.x.len()),
            curvature,
            min_pivot: options.min_pivot,
        };
        models.push(Model::new(start, Some(hessian), start));
        models
    }

    pub fn newton_step(&mut self, locality: f64) -> Result<NewtonStep, Stop> {
        let remoteness = |model: &Model| model.remoteness(locality);
        self.bundle.solve(Subproblem::FREE, remoteness)?;
        let slope = -squared_norm(self.bundle.aggregate());
        let direction = self.metric.direction(self.bundle.aggregate());
        Ok(NewtonStep { direction, slope, gap: self.bundle.mean(remoteness) - 0.5 * slope })
    }

    /// Follows a search, and adds the model at its last trial. Only a new `hessian` renews the
    /// metric, so that a run of plain cuts converges as a proximal bundle method does.
    pub fn update(&mut self, search: &Search, has_moved: bool, hessian: Option<Hessian>) {
        let is_full = self.bundle.cuts().len() == self.capacity;
        let mut is_metric_new = false;
        if is_full || hessian.is_some() {
            let aggregate = Model::blend(self.bundle.cuts(), self.bundle.weights());
            if let (Some(_), Some(blended)) = (&hessian, &aggregate.hessian) {
                self.metric = Metric::new(blended, self.curvature, self.min_pivot);
                is_metric_new = true;
            }
            if is_full {
                self.make_room(aggregate);
            }
        }
        if has_moved {
            self.carry_to(search.center());
        }
        for j in 0..self.bundle.cuts().len() {
            if is_metric_new || (has_moved && self.bundle.cuts()[j].hessian.is_some()) {
                self.refresh_column(j);
            }
        }
        self.push(Model::new(search.trial(), hessian, search.center()));
    }

    /// The aggregate takes the first slot, and the oldest other model leaves.
    fn make_room(&mut self, aggregate: Model) {
        self.bundle.parts_mut().0[0] = aggregate;
        self.refresh_column(0);
        self.bundle.remove(1);
    }

    fn carry_to(&mut self, center: &Point) {
        let shift = minus(&center.x, &self.center.x);
        let (length, rise) = (norm(&shift), center.value - self.center.value);
        self.bundle.parts_mut().0.iter_mut().for_each(|model| model.carry(&shift, length, rise));
        self.center.clone_from(center);
    }

    fn push(&mut self, model: Model) {
        let mut column = model.gradient.clone();
        self.metric.whiten(&mut column);
        self.bundle.push(&column, model);
    }

    fn refresh_column(&mut self, j: usize) {
        let (models, qp) = self.bundle.parts_mut();
        qp.column_mut(j).copy_from_slice(&models[j].gradient);
        self.metric.whiten(qp.column_mut(j));
    }
}
