//! The constraints of a problem.

use std::iter::repeat_n;

use proxhost_plugin_api::{Answer, Linear};

use super::Problem;
use crate::interface::error::InputError;
use crate::interface::layout::Layout;

impl<'a> Problem<'a> {
    /// Minimises subject to these rows, in place of any earlier ones. Unlike bounds, constraints
    /// don't limit where f is called, and the start need not meet them.
    ///
    /// A solver that takes no such constraints gives [`InputError::Unsuitable`].
    pub fn linear(mut self, rows: Linear) -> Self {
        self.constraints.linear = Some(rows);
        self
    }

    /// Adds `count` constraints `c(x) <= 0`. `c(x, values, jacobian)` follows each call of f. It
    /// writes their values, and a subgradient of each, one after another. Both slices arrive zeroed.
    ///
    /// ```
    /// use proxhost_solvers::{Linear, Problem};
    ///
    /// let height = |x: &[f64], gradient: &mut [f64]| {
    ///     gradient[1] = 1.0;
    ///     x[1]
    /// };
    /// let disc = |x: &[f64], values: &mut [f64], jacobian: &mut [f64]| {
    ///     values[0] = x[0] * x[0] + x[1] * x[1] - 25.0;
    ///     jacobian.copy_from_slice(&[2.0 * x[0], 2.0 * x[1]]);
    /// };
    /// let right_of_three = Linear::dense(2, &[1.0, 0.0], &[3.0], &[f64::INFINITY]).unwrap();
    /// let problem = Problem::new(&[0.0, 0.0], 0.0).linear(right_of_three).inequalities(1, disc);
    /// let solution = problem.convex(true).solve(height).unwrap();
    /// assert!((solution.f + 4.0).abs() < 1e-6 && solution.maxcv <= 1e-8);
    /// ```
    pub fn inequalities(
        mut self,
        count: usize,
        c: impl FnMut(&[f64], &mut [f64], &mut [f64]) + 'a,
    ) -> Self {
        self.closures.inequalities.push((count, Box::new(c)));
        self
    }

    /// Likewise adds `count` constraints `h(x) = 0`.
    pub fn equalities(
        mut self,
        count: usize,
        h: impl FnMut(&[f64], &mut [f64], &mut [f64]) + 'a,
    ) -> Self {
        self.closures.equalities.push((count, Box::new(h)));
        self
    }

    /// The [violation](crate::Solution::maxcv) up to which a point is feasible. The default is 1e-8.
    pub fn feasibility(mut self, violation: f64) -> Self {
        self.constraints.feasibility = violation;
        self
    }

    /// Counts the closures' constraints with those of f's own.
    pub(super) fn count_constraints(&mut self, layout: Layout) -> Result<(), InputError> {
        let Layout { inequalities, equalities, .. } = layout;
        let total = |own, closures: &[Closure<'_>]| {
            closures.iter().map(|closure| closure.0).fold(own, usize::saturating_add)
        };
        self.constraints.inequalities = total(inequalities, &self.closures.inequalities);
        self.constraints.equalities = total(equalities, &self.closures.equalities);
        let checked = self.constraints.check(self.task.center.len());
        checked.map_err(|error| InputError::Constraints(error.to_string()))
    }
}

/// With the number of its constraints.
type Closure<'a> = (usize, Box<dyn FnMut(&[f64], &mut [f64], &mut [f64]) + 'a>);

#[derive(Default)]
pub struct Closures<'a> {
    inequalities: Vec<Closure<'a>>,
    equalities: Vec<Closure<'a>>,
}

impl Closures<'_> {
    pub fn is_empty(&self) -> bool {
        self.inequalities.is_empty() && self.equalities.is_empty()
    }

    /// Puts the inequalities before the answer's own constraints, and the equalities after them.
    pub fn evaluate(&mut self, x: &[f64], answer: &mut Answer) {
        let Answer { constraints: values, jacobian: rows, .. } = answer;
        let (mut place, own) = (0, values.len());
        for closures in [&mut self.inequalities, &mut self.equalities] {
            for (count, closure) in closures {
                let (start, end) = (place * x.len(), (place + *count) * x.len());
                values.splice(place..place, repeat_n(0.0, *count));
                rows.splice(start..start, repeat_n(0.0, end - start));
                closure(x, &mut values[place..place + *count], &mut rows[start..end]);
                place += *count;
            }
            place += own;
        }
    }
}
