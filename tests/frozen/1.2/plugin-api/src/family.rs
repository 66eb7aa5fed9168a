#[cfg(feature = "abi")]
use crate::Extension;
use crate::{Answer, Bounds, Constraints, Error, Linear, Parts, Settings};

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

    /// Writes the inequalities and equalities that the instance [declares](Instance::constraints), as
    /// in an [`Answer`]. It follows each `evaluate`, at the same `x`. Both slices arrive zeroed.
    fn constraints(
        &mut self,
        _x: &[f64],
        _values: &mut [f64],
        _jacobian: &mut [f64],
    ) -> Result<(), Error> {
        Err(Error::new("it declares inequalities or equalities, but does not evaluate them"))
    }

    /// Pushes each part that the instance [declares](Instance::parts), onto `parts` that arrive empty.
    /// For a solver that takes parts, it is called in place of `evaluate`, which must give their
    /// [sum](Parts::sum).
    fn parts(&mut self, _x: &[f64], _parts: &mut Parts) -> Result<(), Error> {
        Err(Error::new("it declares parts, but does not evaluate them"))
    }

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

impl Answer {
    /// Makes this the answer of `function` at `x`.
    #[inline]
    pub fn fill(&mut self, function: &mut dyn Function, x: &[f64]) -> Result<(), Error> {
        self.subgradient.fill(0.0);
        self.f = if self.parts.count() == 0 {
            function.evaluate(x, &mut self.subgradient)?
        } else {
            self.parts.clear();
            function.parts(x, &mut self.parts)?;
            self.parts.sum(&mut self.subgradient)?
        };
        if self.constraints.is_empty() {
            return Ok(());
        }
        self.constraints.fill(0.0);
        self.jacobian.fill(0.0);
        function.constraints(x, &mut self.constraints, &mut self.jacobian)
    }
}

/// A function that is given by its parts.
struct Sum<P> {
    push: P,
    parts: Parts,
}

impl<P: FnMut(&[f64], &mut Parts)> Function for Sum<P> {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        self.parts.clear();
        (self.push)(x, &mut self.parts);
        self.parts.sum(subgradient)
    }

    fn parts(&mut self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        (self.push)(x, parts);
        Ok(())
    }
}

/// A function with `count` more constraints, which stand before its own or after them.
struct Joined<C> {
    function: Box<dyn Function>,
    more: C,
    count: usize,
    is_first: bool,
}

impl<C: FnMut(&[f64], &mut [f64], &mut [f64])> Function for Joined<C> {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        self.function.evaluate(x, subgradient)
    }

    fn parts(&mut self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        self.function.parts(x, parts)
    }

    fn constraints(
        &mut self,
        x: &[f64],
        values: &mut [f64],
        rows: &mut [f64],
    ) -> Result<(), Error> {
        let split = if self.is_first { self.count } else { values.len() - self.count };
        let (values, rows) = (values.split_at_mut(split), rows.split_at_mut(split * x.len()));
        let halves = ((values.0, rows.0), (values.1, rows.1));
        let (more, own) = if self.is_first { halves } else { (halves.1, halves.0) };
        (self.more)(x, more.0, more.1);
        if own.0.is_empty() { Ok(()) } else { self.function.constraints(x, own.0, own.1) }
    }

    #[cfg(feature = "abi")]
    fn extension(&mut self, name: &str) -> Option<Extension> {
        self.function.extension(name)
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
    /// What the minimiser must meet besides. `convex` then also says that each inequality is convex,
    /// and each equality affine.
    pub constraints: Constraints,
    /// How many [parts](Function::parts) f is the sum of, or zero. If F is convex, so is each of them.
    pub parts: usize,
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
            constraints: Constraints::default(),
            parts: 0,
        }
    }

    /// The same, for an f that is the sum of the `count` parts that `push` gives at each point.
    pub fn sum(
        count: usize,
        push: impl FnMut(&[f64], &mut Parts) + 'static,
        center: Vec<f64>,
        prox_parameter: f64,
    ) -> Self {
        let function = Sum { push, parts: Parts::new(count) };
        Self { parts: count, ..Self::new(function, center, prox_parameter) }
    }

    /// Confines the problem to a box. The solution and the optimal value are then those within it.
    pub fn with_bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// Gives the problem linear rows.
    pub fn with_linear(mut self, linear: Linear) -> Self {
        self.constraints.linear = Some(linear);
        self
    }

    /// Adds `count` constraints `c(x) <= 0`, before any that it has. `c(x, values, jacobian)` writes
    /// their values, and a subgradient of each, one after another. Both slices arrive zeroed.
    pub fn with_inequalities(
        mut self,
        count: usize,
        c: impl FnMut(&[f64], &mut [f64], &mut [f64]) + 'static,
    ) -> Self {
        self.constraints.inequalities += count;
        let joined = Joined { function: self.function, more: c, count, is_first: true };
        Self { function: Box::new(joined), ..self }
    }

    /// Likewise adds constraints `h(x) = 0`, after any that it has.
    pub fn with_equalities(
        mut self,
        count: usize,
        h: impl FnMut(&[f64], &mut [f64], &mut [f64]) + 'static,
    ) -> Self {
        self.constraints.equalities += count;
        let joined = Joined { function: self.function, more: h, count, is_first: false };
        Self { function: Box::new(joined), ..self }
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
