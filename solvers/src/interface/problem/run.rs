//! The checks before a run, and the run.

use std::convert::Infallible;

use proxhost_plugin_api::{Answer, Bounds, Oracle, Parts, Task};
use proxhost_referee::{Goals, Referee};

use super::Problem;
use super::function::Function;
use crate::interface::error::{Error, InputError};
use crate::interface::layout::{Layout, Reader};
use crate::interface::method::Method;
use crate::interface::one_part::OnePart;
use crate::interface::solution::Solution;
use crate::interface::subject::{Callback, Caller, ProgressCallback};
use crate::methods::separable::{self, Coordinates};

impl<'a> Problem<'a> {
    /// Makes the run. `f` returns its value at a point, and writes a subgradient into a slice that
    /// arrives zeroed. Outside its domain it should return infinity or NaN, and the solver backs off.
    ///
    /// A panic in `f` or in a callback unwinds to the caller.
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
        mut f: impl FnMut(&[f64], &mut [f64]) -> Result<f64, E>,
    ) -> Result<Solution, Error<E>> {
        self.try_solve_answers(Layout::default(), |x, answer| {
            answer.f = f(x, &mut answer.subgradient)?;
            Ok(())
        })
    }

    /// Like [`try_solve`](Self::try_solve), for a function that fills in a whole [`Answer`], which
    /// arrives zeroed and without parts or primals.
    ///
    /// | field | what to put there |
    /// | --- | --- |
    /// | `f`, `subgradient` | the value and a subgradient, unless the layout has parts |
    /// | `parts` | each part, pushed in turn. f is their sum |
    /// | `constraints`, `jacobian` | the layout's, as for [`inequalities`](Self::inequalities), with the equalities last |
    /// | `primal` | nothing, or the subproblem's solution, or one for each part. Their lengths must not change |
    ///
    /// Among the multipliers, those constraints stand between the inequalities and the equalities of
    /// any closures. An answer that doesn't fit ends the run with [`InputError::Answer`].
    ///
    /// ```
    /// use proxhost_solvers::{Answer, Layout, Problem};
    ///
    /// // Part i is |x_i|, the most that s x_i can be for s in [-1, 1].
    /// let magnitudes = |x: &[f64], answer: &mut Answer| {
    ///     for (i, x) in x.iter().enumerate() {
    ///         answer.parts.push(x.abs(), [(i, x.signum())]);
    ///         answer.primal.push(vec![x.signum()]);
    ///     }
    ///     Ok::<_, String>(())
    /// };
    /// let problem = Problem::new(&[3.0, 0.25], 2.0).convex(true);
    /// let solution = problem.try_solve_answers(Layout::default().parts(2), magnitudes).unwrap();
    /// assert!((solution.primal.unwrap()[1][0] - 0.5).abs() < 1e-4);
    /// ```
    pub fn try_solve_answers<E>(
        mut self,
        layout: Layout,
        f: impl FnMut(&[f64], &mut Answer) -> Result<(), E>,
    ) -> Result<Solution, Error<E>> {
        self.settle_separability(layout)?;
        let mut task = self.checked_task()?;
        let dimension = task.center.len();
        let bounds = self.sides.map(|sides| checked_bounds(sides, dimension)).transpose()?;
        task.bounds = bounds.as_ref().filter(|bounds| bounds.confines());
        if layout.parts > Parts::MAX_COUNT {
            return Err(InputError::TooManyParts(layout.parts).into());
        }
        self.count_constraints(layout)?;
        task.constraints = Some(&self.constraints).filter(|it| it.confines());
        // A solver takes a convex F to have convex parts, and weak convexity says nothing of them.
        let rho = self.goals.weak_convexity.filter(|_| task.convex).unwrap_or(0.0);
        task.parts = if rho > 0.0 { 0 } else { layout.parts };
        let method = self.method.unwrap_or_else(|| Method::choose(&task, &self.options));
        let requirements = method.requirements();
        task.parts = if requirements.takes_parts { task.parts } else { 0 };
        let lacks_parts = requirements.needs_parts && task.parts == 0;
        let mut told = if lacks_parts { OnePart::task(task, rho) } else { task };
        let options = method.accept(&told, &self.options)?;
        self.check_goals(task.prox_parameter)?;

        let reader = Reader::new(layout, dimension, task.parts > 0);
        let mut function = Function::new(f, reader, self.closures);
        if let Some(path) = &self.checkpoint {
            function.open_checkpoint(path, &task, self.goals.accuracy.unwrap_or(0.0))?;
        }
        let [lower, upper] = self.sides.unwrap_or([&[f64::NEG_INFINITY], &[f64::INFINITY]]);
        let one_for_all = [task.prox_parameter];
        let prox_parameters = self.prox_parameters.unwrap_or(&one_for_all);
        let coordinates = Coordinates { center: task.center, prox_parameters, lower, upper };
        let coordinates = self.is_separable.then_some(coordinates);
        let inside;
        let on_best = self.on_best.map(|callback| callback as Callback<'_>);
        let on_progress = self.on_progress.map(|callback| callback as ProgressCallback<'_>);
        let answer = |x: &[f64], answer: &mut Answer| function.answer(x, answer);
        let mut caller =
            Caller { task, coordinates, function: answer, on_best, on_progress, answers: None };
        let start;
        (start, inside) = caller.start()?;
        (task.start, told.start) = (inside.as_deref(), inside.as_deref());
        if let Some(coordinates) = coordinates {
            let goals = Goals { cutoff: self.goals.cutoff, ..Goals::default() };
            let referee = Referee::new(task, caller, start, Some(goals));
            let ruling = separable::solve(referee, coordinates, self.goals, task.seed);
            return Solution::of(function.confirm(ruling), &self.constraints);
        }
        // A memory holds only the values and subgradients of f as a whole.
        let is_plain =
            task.constraints.is_none() && task.parts == 0 && start.answer.primal.is_empty();
        let memory = self.memory.filter(|_| is_plain);
        let (answers, recollection) = memory.map(|it| (&mut it.answers, &mut it.mosaic)).unzip();
        caller.remember_in(answers);
        let mut referee = Referee::new(task, caller, start, Some(self.goals));
        let claim = if lacks_parts {
            let mut source = OnePart::new(&mut referee, task.center, rho);
            method.solve(&mut Oracle::new(told, &mut source), &options, None)
        } else {
            method.solve(&mut Oracle::new(task, &mut referee), &options, recollection)
        };
        if claim.is_ok() {
            referee.tighten();
        }
        let ruling = referee.judge(claim);
        Solution::of(function.confirm(ruling), &self.constraints)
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
