//! The box that the run stays in: the problem's, cut down by the options `lower` and `upper`.

use proxhost_plugin_api::{Bounds, Converged, Oracle, Stop};
use proxhost_qp::Bound;

use super::Options;

pub struct Region {
    pub bounds: Bounds,
    problems: Bounds,
}

impl Region {
    pub fn new(oracle: &Oracle, options: &Options) -> Result<Self, Stop> {
        let everywhere = |level| vec![level; oracle.dimension()];
        let problems = match oracle.bounds() {
            Some(bounds) => bounds.clone(),
            None => Bounds::new(everywhere(f64::NEG_INFINITY), everywhere(f64::INFINITY))?,
        };
        let lower = problems.lower().iter().map(|&it| it.max(options.lower.unwrap_or(it)));
        let upper = problems.upper().iter().map(|&it| it.min(options.upper.unwrap_or(it)));
        let bounds = Bounds::new(lower.collect(), upper.collect())
            .map_err(|_| Stop::gave_up("`lower` and `upper` leave no room within the bounds"))?;
        Ok(Self { bounds, problems })
    }

    /// The t at which `x + t d` has just met the box.
    pub fn reach(&self, x: &[f64], d: &[f64]) -> f64 {
        let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
        let room = |i: usize| (if d[i] > 0.0 { upper[i] } else { lower[i] } - x[i]) / d[i];
        let reach = (0..x.len()).filter(|&i| d[i] != 0.0).map(room).fold(f64::INFINITY, f64::min);
        // A little too far, so that projecting lands on the bound and not a rounding short of it.
        reach * (1.0 + 4.0 * f64::EPSILON)
    }

    /// On a point that is stationary against these bounds. Only the problem's own make it a solution.
    pub fn verdict(&self, mut active: impl Iterator<Item = Bound>) -> Result<Converged, Stop> {
        let is_problems = |bound: Bound| {
            let levels =
                if bound.sign > 0.0 { self.problems.upper() } else { self.problems.lower() };
            levels[bound.coordinate] == bound.level
        };
        if active.all(is_problems) {
            return Ok(Converged);
        }
        Err(Stop::gave_up("the option `lower` or `upper` holds it back"))
    }
}
