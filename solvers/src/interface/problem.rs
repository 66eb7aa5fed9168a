//! The builder of a run.

use std::convert::Infallible;
use std::ops::ControlFlow;

use proxhost_plugin_api::{Bounds, Oracle, Task, Value};
use proxhost_referee::{Best, Goals, Referee};

use super::error::{Error, InputError};
use super::memory::Memory;
use super::method::Method;
use super::solution::Solution;
use super::subject::{Callback, Caller};

const DEFAULT_BUDGET: usize = 1000;

/// The problem of minimising `F(x) = f(x) + (R/2) |x - center|^2`, and how to go about it.
///
/// ```
/// use proxhost_solvers::{Method, Problem, Status};
///
/// let largest = |x: &[f64], subgradient: &mut [f64]| {
///     let i = usize::from(x[1] > x[0]);
///     subgradient[i] = 1.0;
///     x[i]
/// };
/// let solution = Problem::new(&[1.0, 0.5], 1.0)
///     .solver(Method::PBUN)
///     .option("bundle_size", 20)
///     .budget(100)
///     .convex(true)
///     .solve(largest)?;
/// assert_eq!(solution.status, Status::Converged);
/// assert!(solution.x.iter().all(|x| (x - 0.25).abs() < 1e-6));
/// # Ok::<(), proxhost_solvers::InputError>(())
/// ```
#[must_use = "nothing runs until `solve` or `try_solve`"]
pub struct Problem<'a> {
    task: Task<'a>,
    /// The lower bounds and the upper ones.
    sides: Option<[&'a [f64]; 2]>,
    goals: Goals,
    method: Method,
    options: Vec<(String, Value)>,
    on_best: Option<Callback<'a>>,
    memory: Option<&'a mut Memory>,
}

impl<'a> Problem<'a> {
    /// The proximal point about `center`, with `R = prox_parameter`. R = 0 asks for a minimum of f,
    /// starting from the center.
    pub fn new(center: &'a [f64], prox_parameter: f64) -> Self {
        Self {
            task: Task::new(center, prox_parameter, DEFAULT_BUDGET),
            sides: None,
            goals: Goals::default(),
            method: Method::default(),
            options: Vec::new(),
            on_best: None,
            memory: None,
        }
    }

    /// The solver. The default is [`Method::MOSAIC`].
    pub fn solver(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets an option of the solver, by the name that it has in a suite and in the solver's module.
    pub fn option(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.options.push((name.to_owned(), value.into()));
        self
    }

    /// The most calls of the function, beyond a free one at the start. The default is 1,000.
    pub fn budget(mut self, calls: usize) -> Self {
        self.task.budget = calls;
        self
    }

    /// The seed for all of the solver's randomness. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.task.seed = seed;
        self
    }

    /// Minimises over the box `lower <= x <= upper`, outside which f is never called. Each side has
    /// a number for each coordinate, or one for all. Bounds may be infinite or equal. The start is
    /// the point of the box that is nearest to the center.
    ///
    /// A solver that takes no bounds gives [`InputError::Unsuitable`].
    pub fn bounds(self, lower: &'a [f64], upper: &'a [f64]) -> Self {
        Self { sides: Some([lower, upper]), ..self }
    }

    /// Says whether f is known to be convex. That saves calls, and some solvers need it. It gives
    /// a [lower bound](Solution::lower_bound), and with R > 0 an [error bound](Solution::error_bound).
    pub fn convex(mut self, is_convex: bool) -> Self {
        self.goals.weak_convexity = is_convex.then_some(0.0);
        self
    }

    /// Says that `f + (rho/2) |x|^2` is convex. Then so is F, if R is at least `rho`. A greater R
    /// gives an [error bound](Solution::error_bound).
    pub fn weak_convexity(mut self, rho: f64) -> Self {
        self.goals.weak_convexity = Some(rho);
        self
    }

    /// Ends the run once the [error bound](Solution::error_bound) is at most `distance`. The status
    /// is then [`Converged`](crate::Status::Converged), and otherwise never.
    ///
    /// ```
    /// use proxhost_solvers::{Problem, Status};
    ///
    /// let exponential = |x: &[f64], gradient: &mut [f64]| {
    ///     gradient[0] = x[0].exp();
    ///     gradient[0]
    /// };
    /// let solution = Problem::new(&[1.0], 1.0).convex(true).tolerance(1e-3).solve(exponential)?;
    /// assert!(solution.status == Status::Converged && solution.x[0].abs() <= 1e-3);
    /// # Ok::<(), proxhost_solvers::InputError>(())
    /// ```
    pub fn tolerance(mut self, distance: f64) -> Self {
        self.goals.tolerance = Some(distance);
        self
    }

    /// Ends the run once the [gap](Solution::gap) is at most `share` times |F|, plus any
    /// [`gap_atol`](Self::gap_atol). The status is then [`Converged`](crate::Status::Converged), and
    /// otherwise never. F must be convex. Calls that only serve the proof count against the budget.
    pub fn gap_rtol(mut self, share: f64) -> Self {
        self.goals.gap_rtol = Some(share);
        self
    }

    /// Like [`gap_rtol`](Self::gap_rtol), for a gap of at most `size`.
    pub fn gap_atol(mut self, size: f64) -> Self {
        self.goals.gap_atol = Some(size);
        self
    }

    /// Ends the run once F is at most `value`, with the status [`Target`](crate::Status::Target).
    pub fn cutoff(mut self, value: f64) -> Self {
        self.goals.cutoff = Some(value);
        self
    }

    /// Says that each value of f, and each cut, may be off by `error`. Every bound allows for that,
    /// and a run on a convex F ends once it can resolve no more.
    pub fn accuracy(mut self, error: f64) -> Self {
        self.goals.accuracy = Some(error);
        self
    }

    /// Starts from what `memory` knows of f, and leaves in it what this run learns.
    pub fn memory(self, memory: &'a mut Memory) -> Self {
        Self { memory: Some(memory), ..self }
    }

    /// Shows `callback` the start and each new best point. It may end the run, whose status is
    /// then [`Cancelled`](crate::Status::Cancelled).
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// use proxhost_solvers::{Problem, Status};
    ///
    /// let quartic = |x: &[f64], gradient: &mut [f64]| {
    ///     gradient[0] = 4.0 * x[0].powi(3);
    ///     x[0].powi(4)
    /// };
    /// let solution = Problem::new(&[3.0], 0.0)
    ///     .on_best(|best| if best.f < 1e-3 { Break(()) } else { Continue(()) })
    ///     .solve(quartic)?;
    /// assert!(solution.status == Status::Cancelled && solution.f < 1e-3);
    /// # Ok::<(), proxhost_solvers::InputError>(())
    /// ```
    pub fn on_best(self, callback: impl FnMut(&Best) -> ControlFlow<()> + 'a) -> Self {
        Self { on_best: Some(Box::new(callback)), ..self }
    }

    /// Makes the run. `f` returns its value at a point, and writes a subgradient into a slice that
    /// arrives zeroed. Outside its domain it should return infinity or NaN, and the solver backs off.
    pub fn solve(
        self,
        mut f: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> Result<Solution, InputError> {
        self.try_solve(|x, subgradient| Ok::<_, Infallible>(f(x, subgradient))).map_err(|error| {
            let Error::Input(error) = error;
            error
        })
    }

    /// Like [`solve`](Self::solve), for a function that may fail. Its first error ends the run.
    ///
    /// ```
    /// use proxhost_solvers::{Error, Problem};
    ///
    /// let outcome = Problem::new(&[4.0], 1.0).try_solve(|x, gradient| {
    ///     gradient[0] = 1.0;
    ///     if x[0] > 3.5 { Ok(x[0]) } else { Err("the simulation blew up") }
    /// });
    /// let Err(Error::Function { error, best }) = outcome else { panic!() };
    /// assert_eq!((error, best.unwrap().x), ("the simulation blew up", vec![4.0]));
    /// ```
    pub fn try_solve<E>(
        self,
        f: impl FnMut(&[f64], &mut [f64]) -> Result<f64, E>,
    ) -> Result<Solution, Error<E>> {
        let mut task = self.checked_task()?;
        let bounds =
            self.sides.map(|sides| checked_bounds(sides, task.center.len())).transpose()?;
        task.bounds = bounds.as_ref().filter(|bounds| bounds.confines());
        let options = self.method.accept(&task, &self.options)?;
        self.check_goals(task.prox_parameter)?;
        let (answers, recollection) =
            self.memory.map(|it| (&mut it.answers, &mut it.mosaic)).unzip();
        let mut caller = Caller { task, function: f, on_best: self.on_best, answers };
        let start = caller.start()?;
        let mut referee = Referee::new(task, caller, start, Some(self.goals));
        let claim = self.method.solve(&mut Oracle::new(task, &mut referee), &options, recollection);
        if claim.is_ok() {
            referee.tighten();
        }
        Solution::of(referee.judge(claim))
    }

    fn check_goals(&self, prox_parameter: f64) -> Result<(), InputError> {
        let Goals { weak_convexity, tolerance, .. } = self.goals;
        if let Some(distance) = tolerance.filter(|it| !(*it > 0.0 && it.is_finite())) {
            return Err(InputError::Tolerance(distance));
        }
        if tolerance.is_some() && weak_convexity.is_none_or(|rho| rho >= prox_parameter) {
            return Err(InputError::NoErrorBound { prox_parameter, weak_convexity });
        }
        self.goals.check(prox_parameter).map_err(InputError::Goal)
    }

    fn checked_task(&self) -> Result<Task<'a>, InputError> {
        let mut task = self.task;
        let is_modulus = |number: &f64| (0.0..f64::INFINITY).contains(number);
        if task.center.is_empty() {
            return Err(InputError::EmptyCenter);
        }
        if let Some(index) = task.center.iter().position(|x| !x.is_finite()) {
            return Err(InputError::CenterNotFinite { index });
        }
        if !is_modulus(&task.prox_parameter) {
            return Err(InputError::ProxParameter(task.prox_parameter));
        }
        if let Some(rho) = self.goals.weak_convexity.filter(|rho| !is_modulus(rho)) {
            return Err(InputError::WeakConvexity(rho));
        }
        // Adding zero turns -0 into 0, which a solver may divide by.
        task.prox_parameter += 0.0;
        task.convex = self.goals.weak_convexity.is_some_and(|rho| rho <= task.prox_parameter);
        Ok(task)
    }
}

fn checked_bounds(sides: [&[f64]; 2], dimension: usize) -> Result<Bounds, InputError> {
    let mut lengths = sides.into_iter().map(<[f64]>::len);
    if let Some(length) = lengths.find(|length| ![1, dimension].contains(length)) {
        return Err(InputError::BoundsLength { length, dimension });
    }
    Bounds::from_sides(dimension, Some(sides[0]), Some(sides[1])).map_err(|_| {
        let [lower, upper] = sides.map(|side| side.iter().cycle().take(dimension));
        let index = lower.zip(upper).take_while(|&(a, b)| Bounds::has_room(*a, *b)).count();
        InputError::EmptyBox { index }
    })
}
