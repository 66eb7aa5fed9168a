//! The builder of a run.

mod constraints;
mod function;
mod run;
mod separable;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use proxhost_plugin_api::{Constraints, Task, Value};
use proxhost_referee::{Best, Goals, Progress};

use self::constraints::Closures;
use super::memory::Memory;
use super::method::Method;
use super::subject::{Callback, ProgressCallback};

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
    is_separable: bool,
    prox_parameters: Option<&'a [f64]>,
    constraints: Constraints,
    closures: Closures<'a>,
    goals: Goals,
    method: Option<Method>,
    options: Vec<(String, Value)>,
    on_best: Option<Callback<'a>>,
    on_progress: Option<ProgressCallback<'a>>,
    memory: Option<&'a mut Memory>,
    checkpoint: Option<PathBuf>,
}

impl<'a> Problem<'a> {
    /// The proximal point about `center`, with `R = prox_parameter`. R = 0 asks for a minimum of f,
    /// starting from the center.
    pub fn new(center: &'a [f64], prox_parameter: f64) -> Self {
        Self {
            task: Task::new(center, prox_parameter, DEFAULT_BUDGET),
            sides: None,
            is_separable: false,
            prox_parameters: None,
            constraints: Constraints::default(),
            closures: Closures::default(),
            goals: Goals::default(),
            method: None,
            options: Vec::new(),
            on_best: None,
            on_progress: None,
            memory: None,
            checkpoint: None,
        }
    }

    /// The solver. The default is `Method::DBUN` for a convex [sum](crate::Layout::parts) with at most
    /// bounds and linear rows. Otherwise it is [`Method::MOSAIC`], as it is if an option is set.
    ///
    /// `DBUN` needs the default feature `dbun`. Without it Clarabel is not built, and every sum goes
    /// to `MOSAIC`. A solver that takes no parts makes the same calls as on their sum, added in order.
    pub fn solver(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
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
    /// the point of the box that is nearest to the center. If f or its subgradient is not finite
    /// there, as with a barrier, up to four calls seek a start off the box's faces.
    ///
    /// A solver that takes no bounds gives [`InputError::Unsuitable`](crate::InputError::Unsuitable).
    pub fn bounds(self, lower: &'a [f64], upper: &'a [f64]) -> Self {
        Self { sides: Some([lower, upper]), ..self }
    }

    /// Says whether f is known to be convex. That saves calls, and some solvers need it. It gives
    /// a [lower bound](crate::Solution::lower_bound), and with R > 0 an [error bound](crate::Solution::error_bound).
    ///
    /// It also says that each inequality is convex, each equality affine, and each part of a sum convex.
    pub fn convex(mut self, is_convex: bool) -> Self {
        self.goals.weak_convexity = is_convex.then_some(0.0);
        self
    }

    /// Says that `f + (rho/2) |x|^2` is convex. Then so is F, if R is at least `rho`. A greater R
    /// gives an [error bound](crate::Solution::error_bound).
    ///
    /// With such an R it also says that each inequality is convex, and each equality affine.
    pub fn weak_convexity(mut self, rho: f64) -> Self {
        self.goals.weak_convexity = Some(rho);
        self
    }

    /// Ends the run once the [error bound](crate::Solution::error_bound) is at most `distance`. The status
    /// is then [`Converged`](crate::Status::Converged), and otherwise never.
    ///
    /// The bound is checked after each of the first 32 calls, and then whenever the calls have grown
    /// by a 32nd.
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

    /// Ends the run once the [gap](crate::Solution::gap) is at most `share` times |F|, plus any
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

    /// Starts from what `memory` knows of f, and leaves in it what this run learns. A run with
    /// constraints or primals does neither, nor does one whose solver sees the parts of a sum.
    pub fn memory(self, memory: &'a mut Memory) -> Self {
        Self { memory: Some(memory), ..self }
    }

    /// Appends each call to this file as it returns. A later run repeats one recorded call, to check
    /// that f is the same within its [`accuracy`](Self::accuracy), and takes the other answers from the
    /// file. So it goes on where the last one died, and ends as an unbroken run would. Answers from the
    /// file count as calls, and the check doesn't.
    ///
    /// Any other setting may change between runs: points that the file lacks are then added to it.
    pub fn checkpoint(self, path: impl AsRef<Path>) -> Self {
        Self { checkpoint: Some(path.as_ref().to_owned()), ..self }
    }

    /// Shows `callback` the calls, the best point and the gap, after the start and each later call. It
    /// may end the run, as that of [`on_best`](Self::on_best) may.
    pub fn on_progress(self, callback: impl FnMut(&Progress<'_>) -> ControlFlow<()> + 'a) -> Self {
        Self { on_progress: Some(Box::new(callback)), ..self }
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

    /// Shows `watch` each best point, before any callback sees it.
    pub(super) fn watched(mut self, mut watch: impl FnMut(&Best) + 'a) -> Self {
        let mut callback = self.on_best.take();
        self.on_best(move |best| {
            watch(best);
            callback.as_mut().map_or(ControlFlow::Continue(()), |callback| callback(best))
        })
    }
}
