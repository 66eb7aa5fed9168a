//! The settings of a separable problem.

use super::Problem;
use crate::interface::error::InputError;
use crate::interface::layout::Layout;

impl<'a> Problem<'a> {
    /// Says that f is a sum of convex functions of one coordinate each. Every call then advances a
    /// search along each coordinate, so the calls don't grow with their number. A run whose calls
    /// refute the claim is [`Stopped`](crate::Status::Stopped).
    ///
    /// It goes with bounds, a tolerance, a gap and a cutoff. A solver, its options, constraints, parts
    /// and an accuracy give [`InputError::Unsuitable`], and a memory is not used.
    ///
    /// ```
    /// let one_norm = |x: &[f64], subgradient: &mut [f64]| {
    ///     subgradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = x.signum());
    ///     x.iter().map(|x| x.abs()).sum()
    /// };
    /// let problem = proxhost_solvers::Problem::new(&[3.0, -0.2], 2.0).separable(true);
    /// assert_eq!(problem.solve(one_norm)?.x, [2.5, 0.0]);
    /// # Ok::<(), proxhost_solvers::InputError>(())
    /// ```
    pub fn separable(self, is_separable: bool) -> Self {
        Self { is_separable, ..self }
    }

    /// An R for each coordinate of a [separable](Self::separable) f, in place of the one for all.
    pub fn prox_parameters(self, each: &'a [f64]) -> Self {
        Self { prox_parameters: Some(each), ..self }
    }

    /// Makes a separable f convex, and R the least of any that there are.
    pub(super) fn settle_separability(&mut self, layout: Layout) -> Result<(), InputError> {
        let unsuitable = |cause| InputError::Unsuitable { solver: "separable", cause };
        if !self.is_separable {
            return self.prox_parameters.map_or(Ok(()), |_| Err(InputError::NotSeparable));
        }
        let has_functions =
            layout.inequalities + layout.equalities > 0 || !self.closures.is_empty();
        let misfits = [
            (self.method.is_some(), "`solver`, since it is a method of its own"),
            (!self.options.is_empty(), "options"),
            (has_functions || self.constraints.linear.is_some(), "constraints but bounds"),
            (layout.parts > 0, "`parts`"),
            (self.goals.accuracy.is_some_and(|it| it != 0.0), "`accuracy`"),
            (self.goals.weak_convexity.is_some_and(|it| it != 0.0), "`weak_convexity`"),
        ];
        if let Some((_, what)) = misfits.iter().find(|(is_given, _)| *is_given) {
            return Err(unsuitable(format!("it takes no {what}")));
        }
        self.goals.weak_convexity = Some(0.0);
        let Some(each) = self.prox_parameters else { return Ok(()) };
        let (length, dimension) = (each.len(), self.task.center.len());
        if length != dimension {
            return Err(InputError::ProxParametersLength { length, dimension });
        }
        if let Some(&r) = each.iter().find(|r| !(0.0..f64::INFINITY).contains(*r)) {
            return Err(InputError::ProxParameter(r));
        }
        self.task.prox_parameter = each.iter().copied().fold(f64::INFINITY, f64::min);
        Ok(())
    }
}
