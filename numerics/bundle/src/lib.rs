//! What bundle methods remember: subgradients from earlier points, each with how far it is from
//! describing F at the current center.
//!
//! The subgradients are the columns of the [`BoxQp`], so each is stored once and a subproblem
//! starts from the last one's solution.

#![warn(missing_docs)]

mod point;

pub use point::Point;
use proxhost_plugin_api::{Bounds, Stop};
use proxhost_qp::{Bound, BoxQp, Subproblem};
use proxhost_vector::{dot, norm};

/// How a cut relates to the center x. It was taken at y, with subgradient g.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cut {
    /// The linearisation error `F(x) - F(y) - g'(x - y)`. It can be negative if F is not convex.
    pub error: f64,
    /// A bound on `|x - y|`.
    pub distance: f64,
}

impl Cut {
    /// The cut taken at `trial`, as seen from `center`.
    pub fn between(center: &Point, trial: &Point) -> Self {
        let offsets = trial.x.iter().zip(&center.x).map(|(y, x)| y - x);
        let rise: f64 = offsets.zip(&trial.gradient).map(|(offset, slope)| offset * slope).sum();
        let distance = proxhost_vector::distance(&trial.x, &center.x);
        Self { error: center.value - trial.value + rise, distance }
    }

    /// The locality measure `max(|error|, gamma distance^2)`.
    pub fn locality(self, gamma: f64) -> f64 {
        self.error.abs().max(gamma * self.distance * self.distance)
    }
}

/// An empty programme for steps that must stay within `bounds`.
pub fn programme_within(dimension: usize, bounds: Option<&Bounds>) -> BoxQp {
    let (lower, upper) = bounds.map_or((&[][..], &[][..]), |it| (it.lower(), it.upper()));
    BoxQp::new(dimension, lower, upper)
}

/// Cuts in the order of their arrival.
#[derive(Clone, Debug)]
pub struct Bundle {
    qp: BoxQp,
    cuts: Vec<Cut>,
    center: Vec<f64>,
}

impl Bundle {
    /// A bundle of the center's own cut.
    pub fn new(center: &Point) -> Self {
        Self::within(center, None)
    }

    /// The same, for steps that must stay within `bounds`.
    pub fn within(center: &Point, bounds: Option<&Bounds>) -> Self {
        let qp = programme_within(center.x.len(), bounds);
        let mut bundle = Self { qp, cuts: Vec::new(), center: center.x.clone() };
        bundle.push(&center.gradient, Cut::default());
        bundle
    }

    /// Every cut.
    pub fn cuts(&self) -> &[Cut] {
        &self.cuts
    }

    /// Every cut, for a method that has its own rule for errors.
    pub fn cuts_mut(&mut self) -> &mut [Cut] {
        &mut self.cuts
    }

    /// The subgradient of cut `j`, to change.
    pub fn gradient_mut(&mut self, j: usize) -> &mut [f64] {
        self.qp.column_mut(j)
    }

    /// Adds a last cut.
    pub fn push(&mut self, gradient: &[f64], cut: Cut) {
        self.qp.push(gradient);
        self.cuts.push(cut);
    }

    /// Removes cut `j`. The later ones move down.
    pub fn remove(&mut self, j: usize) {
        self.qp.remove(j);
        self.cuts.remove(j);
    }

    /// Removes every cut whose number fails `keep`.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        (0..self.cuts.len()).rev().filter(|&j| !keep(j)).for_each(|j| self.remove(j));
    }

    /// Carries every cut from the center `old` to the center `new`.
    pub fn recenter(&mut self, old: &Point, new: &Point) {
        let step: Vec<f64> = new.x.iter().zip(&old.x).map(|(new, old)| new - old).collect();
        let (rise, length) = (new.value - old.value, norm(&step));
        for (j, cut) in self.cuts.iter_mut().enumerate() {
            cut.error += rise - dot(self.qp.column(j), &step);
            cut.distance += length;
        }
        self.center.clone_from(&new.x);
    }

    /// Finds the weights on the simplex that minimise `|sum of w_j g_j|^2 / 2 + sum of w_j cost_j`.
    pub fn solve(&mut self, cost: impl Fn(Cut) -> f64) -> Result<(), Stop> {
        self.solve_for_step(1.0, cost)
    }

    /// The same, with the bounds' normals in the sum, so that the step `-aggregate / weight` from the
    /// center stays within the bounds.
    pub fn solve_for_step(&mut self, weight: f64, cost: impl Fn(Cut) -> f64) -> Result<(), Stop> {
        let subproblem = Subproblem { x: &self.center, weight, shift: None };
        // At the pivot limit the weights are still feasible, which is all that an aggregate needs.
        let solved = self.qp.solve(|j| cost(self.cuts[j]), subproblem);
        solved.map(drop).map_err(|error| Stop::gave_up(error.to_string()))
    }

    /// The weights of the latest solution.
    pub fn weights(&self) -> &[f64] {
        self.qp.weights()
    }

    /// The subgradient that the latest solution aggregates.
    pub fn aggregate(&self) -> &[f64] {
        self.qp.aggregate()
    }

    /// The same without the bounds' normals, which makes it a cut of F.
    pub fn aggregate_gradient(&self) -> Vec<f64> {
        self.qp.aggregate_of_columns()
    }

    /// What the bounds add to the error of the [`aggregate`](Self::aggregate) at the center.
    pub fn bound_error(&self) -> f64 {
        self.qp.bound_error(&self.center)
    }

    /// The bounds that hold the latest solution.
    pub fn active_bounds(&self) -> impl Iterator<Item = Bound> {
        self.qp.active_bounds().map(|(bound, _)| bound)
    }

    /// The mean of `measure` under the latest weights.
    pub fn mean(&self, measure: impl Fn(Cut) -> f64) -> f64 {
        self.qp.mean(|j| measure(self.cuts[j]))
    }

    /// The cut that goes with [`aggregate_gradient`](Self::aggregate_gradient).
    pub fn aggregate_cut(&self) -> Cut {
        Cut { error: self.mean(|cut| cut.error), distance: self.mean(|cut| cut.distance) }
    }

    /// The subgradients combined under any `weights`.
    pub fn combine(&self, weights: &[f64]) -> Vec<f64> {
        self.qp.combine(weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On `F = |x|^2 / 2` the error of a cut is half its squared distance.
    fn on_bowl(x: [f64; 2]) -> Point {
        Point { x: x.to_vec(), value: 0.5 * dot(&x, &x), gradient: x.to_vec() }
    }

    #[test]
    fn errors_stay_exact_and_distances_stay_bounds_as_the_center_moves() {
        let [first, trial, second] = [[1.0, 0.0], [4.0, 4.0], [4.0, -4.0]].map(on_bowl);
        let mut bundle = Bundle::new(&first);
        bundle.push(&trial.gradient, Cut::between(&first, &trial));
        assert_eq!(bundle.cuts()[1], Cut { error: 12.5, distance: 5.0 });
        bundle.recenter(&first, &second);
        let expected = [Cut { error: 12.5, distance: 5.0 }, Cut { error: 32.0, distance: 10.0 }];
        assert_eq!(bundle.cuts(), expected);
    }

    #[test]
    fn the_aggregate_is_the_weighted_mean_of_the_cuts() {
        let mut bundle = Bundle::new(&on_bowl([1.0, 0.0]));
        bundle.push(&[-1.0, 0.0], Cut { error: 1.0, distance: 2.0 });
        bundle.solve(|cut| cut.error).unwrap();
        assert_eq!(bundle.aggregate(), [0.5, 0.0]);
        assert_eq!(bundle.combine(bundle.weights()), [0.5, 0.0]);
        assert_eq!(bundle.aggregate_cut(), Cut { error: 0.25, distance: 0.5 });
    }
}
