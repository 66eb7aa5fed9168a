//! Cuts of F that are known only by how they relate to the stability center.

use proxhost_plugin_api::Bounds;
use proxhost_vector::{dot, minus, norm};

use crate::{Bundle, Point};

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

impl Bundle<Cut> {
    /// A bundle of the center's own cut.
    pub fn about(center: &Point, bounds: Option<&Bounds>) -> Self {
        let mut bundle = Self::new(center.x.len(), bounds);
        bundle.push(&center.gradient, Cut::default());
        bundle
    }

    /// Carries every cut from the center `old` to the center `new`.
    pub fn recenter(&mut self, old: &Point, new: &Point) {
        let step = minus(&new.x, &old.x);
        let (rise, length) = (new.value - old.value, norm(&step));
        let (cuts, qp) = self.parts_mut();
        for (j, cut) in cuts.iter_mut().enumerate() {
            cut.error += rise - dot(qp.column(j), &step);
            cut.distance += length;
        }
    }

    /// The cut that goes with the aggregate of the subgradients.
    pub fn aggregate_cut(&self) -> Cut {
        Cut { error: self.mean(|cut| cut.error), distance: self.mean(|cut| cut.distance) }
    }
}

#[cfg(test)]
mod tests {
    use proxhost_qp::Subproblem;

    use super::*;

    /// On `F = |x|^2 / 2` the error of a cut is half its squared distance.
    fn on_bowl(x: [f64; 2]) -> Point {
        Point::new(x.to_vec(), 0.5 * dot(&x, &x), x.to_vec())
    }

    #[test]
    fn errors_stay_exact_and_distances_stay_bounds_as_the_center_moves() {
        let [first, trial, second] = [[1.0, 0.0], [4.0, 4.0], [4.0, -4.0]].map(on_bowl);
        let mut bundle = Bundle::about(&first, None);
        bundle.push(&trial.gradient, Cut::between(&first, &trial));
        assert_eq!(bundle.cuts()[1], Cut { error: 12.5, distance: 5.0 });
        bundle.recenter(&first, &second);
        let expected = [Cut { error: 12.5, distance: 5.0 }, Cut { error: 32.0, distance: 10.0 }];
        assert_eq!(bundle.cuts(), expected);
    }

    #[test]
    fn the_aggregate_is_the_weighted_mean_of_the_cuts() {
        let mut bundle = Bundle::about(&on_bowl([1.0, 0.0]), None);
        bundle.push(&[-1.0, 0.0], Cut { error: 1.0, distance: 2.0 });
        bundle.solve(Subproblem::FREE, |cut| cut.error).unwrap();
        assert_eq!(bundle.aggregate(), [0.5, 0.0]);
        assert_eq!(bundle.combine(bundle.weights()), [0.5, 0.0]);
        assert_eq!(bundle.aggregate_cut(), Cut { error: 0.25, distance: 0.5 });
    }
}
