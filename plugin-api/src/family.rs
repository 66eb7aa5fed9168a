#[cfg(feature = "abi")]
use crate::Extension;
use crate::{Bounds, Error, Settings};

/// A generator of problems. Export it with [`export_family!`](crate::export_family).
pub trait Family {
    /// The name in suites and tables.
    const NAME: &'static str;
    /// The family's own version.
    const VERSION: &'static str;
    /// One sentence for `proxhost list`.
    const DESCRIPTION: &'static str;
    /// A promise that no answer of an instance depends on earlier calls. A host may then make
    /// several short runs of [stateless](crate::Solver::STATELESS) solvers in one process.
    const STATELESS: bool = false;
    /// Its parameters.
    type Parameters: Settings;

    /// Refuses parameters that are each in range but don't fit together, or that are too large
    /// together. Called before any run, so it should be quick.
    fn check(_parameters: &Self::Parameters) -> Result<(), Error> {
        Ok(())
    }

    /// Draws one instance. The same parameters and seed must give the same one.
    fn build(parameters: &Self::Parameters, seed: u64) -> Result<Instance, Error>;

    /// Offers the host an extension of the interface, by `name/revision`.
    #[cfg(feature = "abi")]
    fn extension(_name: &str) -> Option<Extension> {
        None
    }
}

/// The function `f` of an instance, without the proximal term.
///
/// A closure `|x: &[f64], subgradient: &mut [f64]| -> f64` is one.
pub trait Function {
    /// Returns `f(x)` and writes one subgradient. `x` is finite, `subgradient` arrives zeroed, and
    /// both are as long as the center.
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error>;

    /// Offers the host an extension of the interface, by `name/revision`.
    #[cfg(feature = "abi")]
    fn extension(&mut self, _name: &str) -> Option<Extension> {
        None
    }
}

impl<F: FnMut(&[f64], &mut [f64]) -> f64> Function for F {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        Ok(self(x, subgradient))
    }
}

/// One problem: minimise `F(x) = f(x) + (R/2) |x - center|^2`.
#[non_exhaustive]
pub struct Instance {
    /// `f`.
    pub function: Box<dyn Function>,
    /// The center, which sets the dimension.
    pub center: Vec<f64>,
    /// R, at least zero.
    pub prox_parameter: f64,
    /// Whether F is known to be convex.
    pub convex: bool,
    /// The minimiser of F, if it is known and unique.
    pub solution: Option<Vec<f64>>,
    /// The least value of F, if it is known.
    pub optimal_value: Option<f64>,
    /// How far `optimal_value` may be off, beyond rounding.
    pub optimum_precision: f64,
    /// The box that F is minimised over. f is never evaluated outside it.
    pub bounds: Option<Bounds>,
}

impl Instance {
    /// An instance of which nothing else is known.
    pub fn new(function: impl Function + 'static, center: Vec<f64>, prox_parameter: f64) -> Self {
        Self {
            function: Box::new(function),
            center,
            prox_parameter,
            convex: false,
            solution: None,
            optimal_value: None,
            optimum_precision: 0.0,
            bounds: None,
        }
    }

    /// Confines the problem to a box. The solution and the optimal value are then those within it.
    pub fn with_bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// Says whether F is known to be convex.
    pub fn with_convexity(self, convex: bool) -> Self {
        Self { convex, ..self }
    }

    /// Gives the unique minimiser of F.
    pub fn with_solution(self, solution: Vec<f64>) -> Self {
        Self { solution: Some(solution), ..self }
    }

    /// Gives the least value of F, exact but for rounding.
    pub fn with_optimal_value(self, value: f64) -> Self {
        Self { optimal_value: Some(value), ..self }
    }

    /// Says how far the optimal value may be off, as when it comes from a printed table.
    pub fn with_optimum_precision(self, optimum_precision: f64) -> Self {
        Self { optimum_precision, ..self }
    }
}
