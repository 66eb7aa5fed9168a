//! The constraints of a problem.

use std::ops::Range;

use proxhost_plugin_api::Linear;

use super::Problem;
use crate::interface::error::InputError;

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

    /// Counts the closures' constraints with these of f's own, and gives the places of the latter.
    pub(super) fn count_constraints(
        &mut self,
        inequalities: usize,
        equalities: usize,
    ) -> Result<Range<usize>, InputError> {
        let total = |own, closures: &[Closure<'_>]| {
            closures.iter().map(|closure| closure.0).fold(own, usize::saturating_add)
        };
        self.constraints.inequalities = total(inequalities, &self.closures.inequalities);
        self.constraints.equalities = total(equalities, &self.closures.equalities);
        let checked = self.constraints.check(self.task.center.len());
        checked.map_err(|error| InputError::Constraints(error.to_string()))?;
        let border = self.constraints.inequalities;
        Ok(border - inequalities..border + equalities)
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
    /// Leaves out so many places between the inequalities and the equalities.
    pub fn evaluate(&mut self, x: &[f64], between: usize, values: &mut [f64], rows: &mut [f64]) {
        let mut place = 0;
        for closures in [&mut self.inequalities, &mut self.equalities] {
            for (count, closure) in closures {
                let end = place + *count;
                closure(x, &mut values[place..end], &mut rows[place * x.len()..end * x.len()]);
                place = end;
            }
            place += between;
        }
    }
}
