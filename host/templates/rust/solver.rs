//! A solver for proxhost: steps of shrinking length against the subgradient.
//!
//! It minimises `F(x) = f(x) + (R/2) |x - center|^2`. The host scores the best point evaluated.

use proxhost_plugin_api::{Converged, Oracle, Solver, Stop, export_solver, settings};

settings! {
    struct Options {
        /// Length of the first step.
        step: f64 = 1.0 => above(0),
        /// Ratio of each step's length to the last.
        shrink: f64 = 0.9 => above(0).at_most(1),
    }
}

struct Subgradient;

impl Solver for Subgradient {
    const NAME: &str = "@NAME@";
    const VERSION: &str = "0.1.0";
    const DESCRIPTION: &str = "Subgradient steps of shrinking length";
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let mut x = oracle.center().to_vec();
        let mut g = vec![0.0; x.len()];
        let mut step = options.step;
        loop {
            // Returns F(x) and writes a subgradient. `?` ends the run when the budget is spent.
            oracle.objective(&x, &mut g)?;
            let norm = g.iter().map(|g| g * g).sum::<f64>().sqrt();
            if norm == 0.0 {
                return Ok(Converged);
            }
            if !norm.is_finite() {
                return Err(Stop::gave_up("the subgradient is not finite"));
            }
            for (x, g) in x.iter_mut().zip(&g) {
                *x -= step * (g / norm);
            }
            step *= options.shrink;
        }
    }
}

export_solver!(Subgradient);
