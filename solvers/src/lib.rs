//! Proximal points and minima of nonsmooth functions, from their values and subgradients.
//!
//! [`prox`] minimises `F(x) = f(x) + (R/2) |x - center|^2`, and [`minimise`] minimises f itself. The
//! function is a closure that returns `f(x)` and writes one subgradient:
//!
//! ```
//! let one_norm = |x: &[f64], subgradient: &mut [f64]| {
//!     subgradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = x.signum());
//!     x.iter().map(|x| x.abs()).sum()
//! };
//! let solution = proxhost_solvers::prox(one_norm, &[3.0, -0.2], 2.0)?;
//! assert!((solution.x[0] - 2.5).abs() < 1e-12 && solution.x[1].abs() < 1e-12);
//! # Ok::<(), proxhost_solvers::InputError>(())
//! ```
//!
//! A [`Problem`] sets the rest: the [`Method`] and its options, the budget, the seed, convexity,
//! bounds, constraints, a tolerance, a memory and a callback. It also takes a function that may
//! fail, or whose [`Answer`] holds the parts of a sum, constraints or a primal solution. A [`Run`]
//! solves it from the caller's own loop, by ask and tell.
//!
//! Any other run is made in the caller's thread, and none needs a process or global state. A run makes
//! the same calls, bit for bit, as the same solver does in the `proxhost` benchmark, unless it has a
//! [`Memory`], or adds calls or ends early for an error bound or a gap.
//!
//! Each method has a module, which describes it and lists its options.

#![warn(missing_docs)]

// Each of these imports only from those before it.
mod shared;

mod methods;

mod interface;

pub use interface::{
    Best, Error, GoalError, InputError, Layout, Memory, Method, Problem, Progress, Relay, Run,
    RunError, Solution, Status,
};
#[cfg(feature = "dbun")]
pub use methods::dbun;
pub use methods::{
    bfgs, bfgs_sqp, cprfr, cprox, lmbm, mosaic, n1cv2, n2fc1, pbun, pnew, pvar, ralg, rgs,
};
pub use proxhost_plugin_api::{Answer, Linear, Parts, Value};
pub use shared::redistributed;

/// The point that minimises `f(x) + (prox_parameter / 2) |x - center|^2`, with the defaults of
/// [`Problem`].
pub fn prox(
    f: impl FnMut(&[f64], &mut [f64]) -> f64,
    center: &[f64],
    prox_parameter: f64,
) -> Result<Solution, InputError> {
    Problem::new(center, prox_parameter).solve(f)
}

/// A point that minimises `f`, sought from `start` with the defaults of [`Problem`].
///
/// ```
/// let samples = [2.0, 9.0, 4.0, 1.0, 7.0];
/// let deviation = |x: &[f64], subgradient: &mut [f64]| {
///     subgradient[0] = samples.iter().map(|sample| (x[0] - sample).signum()).sum();
///     samples.iter().map(|sample| (x[0] - sample).abs()).sum()
/// };
/// let median = proxhost_solvers::minimise(deviation, &[0.0])?.x[0];
/// assert!((median - 4.0).abs() < 1e-12);
/// # Ok::<(), proxhost_solvers::InputError>(())
/// ```
#[doc(alias = "minimize")]
pub fn minimise(
    f: impl FnMut(&[f64], &mut [f64]) -> f64,
    start: &[f64],
) -> Result<Solution, InputError> {
    prox(f, start, 0.0)
}
