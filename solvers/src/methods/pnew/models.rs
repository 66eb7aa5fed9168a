//! The bundle of quadratic models, and its subproblem.

use proxhost_bundle::Point;
use proxhost_line_search::Search;
use proxhost_plugin_api::Stop;
use proxhost_qp::SimplexQp;
use proxhost_vector::{difference, norm, squared_norm};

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
    /// Oldest first, after the aggregate if there is one.
    models: Vec<Model>,
    /// Column j is the whitened gradient of model j.
    qp: SimplexQp,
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
            models: Vec::new(),
            qp: SimplexQp::new(start.x.len()),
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
        let remoteness = |j: usize| self.models[j].remoteness(locality);
        self.qp.solve(remoteness).map_err(|error| Stop::gave_up(error.to_string()))?;
        let slope = -squared_norm(self.qp.aggregate());
        let direction = self.metric.direction(self.qp.aggregate());
        Ok(NewtonStep { direction, slope, gap: self.qp.mean(remoteness) - 0.5 * slope })
    }

    /// Follows a search, and adds the model at its last trial. Only a new `hessian` renews the
    /// metric, so that a run of plain cuts converges as a proximal bundle method does.
    pub fn update(&mut self, search: &Search, has_moved: bool, hessian: Option<Hessian>) {
        let is_full = self.models.len() == self.capacity;
        let mut is_metric_new = false;
        if is_full || hessian.is_some() {
            let aggregate = Model::blend(&self.models, self.qp.weights());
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
        for j in 0..self.models.len() {
            if is_metric_new || (has_moved && self.models[j].hessian.is_some()) {
                self.refresh_column(j);
            }
        }
        self.push(Model::new(search.trial(), hessian, search.center()));
    }

    /// The aggregate takes the first slot, and the oldest other model leaves.
    fn make_room(&mut self, aggregate: Model) {
        self.models[0] = aggregate;
        self.refresh_column(0);
        self.models.remove(1);
        self.qp.remove(1);
    }

    fn carry_to(&mut self, center: &Point) {
        let mut shift = vec![0.0; center.x.len()];
        difference(&center.x, &self.center.x, &mut shift);
        let (length, rise) = (norm(&shift), center.value - self.center.value);
        self.models.iter_mut().for_each(|model| model.carry(&shift, length, rise));
        self.center.clone_from(center);
    }

    fn push(&mut self, model: Model) {
        self.qp.push(&model.gradient);
        self.metric.whiten(self.qp.column_mut(self.models.len()));
        self.models.push(model);
    }

    fn refresh_column(&mut self, j: usize) {
        let column = self.qp.column_mut(j);
        column.copy_from_slice(&self.models[j].gradient);
        self.metric.whiten(column);
    }
}
