#[cfg(feature = "abi")]
use crate::Extension;
use crate::{Answer, Bounds, Constraints, Parts, Stop, best};

/// All that a solver may know before its first call.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Task<'a> {
    /// The center of the proximal term. Without bounds it is also the start.
    pub center: &'a [f64],
    /// R.
    pub prox_parameter: f64,
    /// Calls allowed beyond the first at the start.
    pub budget: usize,
    /// The seed for all of the solver's randomness.
    pub seed: u64,
    /// Whether F is known to be convex.
    pub convex: bool,
    /// The box that every call must stay in. The center may lie outside.
    pub bounds: Option<&'a Bounds>,
    /// What the result must meet besides. The start need not.
    pub constraints: Option<&'a Constraints>,
    /// How many parts f is the sum of. It is zero unless the solver
    /// [takes them](crate::Requirements::takes_parts).
    pub parts: usize,
    /// A start in the box, for an f that is not finite at the usual one. The host gives none.
    pub start: Option<&'a [f64]>,
}

impl<'a> Task<'a> {
    /// A task with seed 0, whose F is not known to be convex.
    pub fn new(center: &'a [f64], prox_parameter: f64, budget: usize) -> Self {
        Self {
            center,
            prox_parameter,
            budget,
            seed: 0,
            convex: false,
            bounds: None,
            constraints: None,
            parts: 0,
            start: None,
        }
    }

    /// Unless one is given, the point of the box that is nearest to the center. The first call
    /// there is free.
    pub fn start(&self) -> Vec<f64> {
        let mut start = self.start.unwrap_or(self.center).to_vec();
        self.bounds.iter().for_each(|bounds| bounds.project(&mut start));
        start
    }

    /// Whether `x` is the [start](Self::start).
    pub fn is_start(&self, x: &[f64]) -> bool {
        let start = self.start.unwrap_or(self.center);
        let Some(bounds) = self.bounds else { return x == start };
        let start = start.iter().zip(bounds.pairs()).map(|(x, (a, b))| x.clamp(a, b));
        start.eq(x.iter().copied())
    }

    /// Room for the answer to one call.
    pub fn new_answer(&self) -> Answer {
        Answer::new(self.center.len(), self.constraints.map_or(0, Constraints::count))
            .with_parts(self.parts)
    }

    /// Adds the proximal term at `x` to `f` and its subgradient, which gives F and one of F's.
    pub fn add_proximal_term(&self, x: &[f64], f: f64, subgradient: &mut [f64]) -> f64 {
        let mut squared_distance = 0.0;
        for ((slope, x), center) in subgradient.iter_mut().zip(x).zip(self.center) {
            let offset = x - center;
            *slope += self.prox_parameter * offset;
            squared_distance += offset * offset;
        }
        best::objective(f, self.prox_parameter, squared_distance)
    }
}

/// What answers an [`Oracle`]: the host, or a test.
pub trait OracleSource {
    /// Returns `f(x)` and writes a subgradient, or refuses with `None`.
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64>;

    /// Writes the constraints of the latest answered call, as in an [`Answer`]. It is asked only if
    /// the task has some.
    fn constraints(&mut self, _values: &mut [f64], _jacobian: &mut [f64]) {}

    /// Replaces `parts` by those of the latest answered call. It is asked only if the task has some.
    fn parts(&mut self, _parts: &mut Parts) {}

    /// Offers the solver an extension of the interface, by `name/revision`.
    #[cfg(feature = "abi")]
    fn extension(&mut self, _name: &str) -> Option<Extension> {
        None
    }
}

/// A solver's only view of the problem.
///
/// Points must be finite and as long as the center, and within any bounds; any other fails the run. Values and
/// subgradients that come back may be NaN or infinite.
pub struct Oracle<'a> {
    task: Task<'a>,
    source: &'a mut dyn OracleSource,
    calls: usize,
    start_is_free: bool,
}

impl<'a> Oracle<'a> {
    /// The view of `task` that `source` answers. It is the source that enforces the budget.
    pub fn new(task: Task<'a>, source: &'a mut dyn OracleSource) -> Self {
        Self { task, source, calls: 0, start_is_free: true }
    }

    /// All that was known before the first call.
    pub fn task(&self) -> Task<'a> {
        self.task
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.task.center.len()
    }

    /// The center of the proximal term. Without bounds it is the start, where the first call is free.
    pub fn center(&self) -> &'a [f64] {
        self.task.center
    }

    /// The box, which only a solver that [takes bounds](crate::Requirements::takes_bounds) meets.
    pub fn bounds(&self) -> Option<&'a Bounds> {
        self.task.bounds
    }

    /// The constraints, which only a solver that takes [linear](crate::Requirements::takes_linear)
    /// or [other](crate::Requirements::takes_constraints) ones meets.
    pub fn constraints(&self) -> Option<&'a Constraints> {
        self.task.constraints
    }

    /// How many parts each [answer](Self::answer) has. It is zero if f is no sum.
    pub fn parts(&self) -> usize {
        self.task.parts
    }

    /// The point of the box that is nearest to the center. The first call there is free.
    pub fn start(&self) -> Vec<f64> {
        self.task.start()
    }

    /// R. It is zero for plain minimisation.
    pub fn prox_parameter(&self) -> f64 {
        self.task.prox_parameter
    }

    /// The number of calls allowed in all, beyond the free one.
    pub fn budget(&self) -> usize {
        self.task.budget
    }

    /// The number of calls still allowed.
    pub fn calls_left(&self) -> usize {
        self.task.budget.saturating_sub(self.calls)
    }

    /// The seed for all of the solver's randomness.
    pub fn seed(&self) -> u64 {
        self.task.seed
    }

    /// Whether F is known to be convex, with each inequality convex and each equality affine.
    pub fn is_convex(&self) -> bool {
        self.task.convex
    }

    /// Returns `f(x)` and writes a subgradient of `f`. Costs one call.
    pub fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Stop> {
        let value = self.source.call(x, subgradient).ok_or(Stop::Budget)?;
        if self.start_is_free && self.task.is_start(x) {
            self.start_is_free = false;
        } else {
            self.calls += 1;
        }
        Ok(value)
    }

    /// The same call with the proximal term added: returns `F(x)` and writes a subgradient of `F`.
    pub fn objective(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Stop> {
        let f = self.evaluate(x, subgradient)?;
        Ok(self.task.add_proximal_term(x, f, subgradient))
    }

    /// The same call as [`evaluate`](Self::evaluate), with the inequalities, the equalities and the parts too.
    pub fn answer(&mut self, x: &[f64]) -> Result<Answer, Stop> {
        let mut answer = self.task.new_answer();
        self.answer_into(x, &mut answer)?;
        Ok(answer)
    }

    /// The same, over an earlier answer of this task or a [new one](Task::new_answer).
    pub fn answer_into(&mut self, x: &[f64], answer: &mut Answer) -> Result<(), Stop> {
        answer.f = self.evaluate(x, &mut answer.subgradient)?;
        if !answer.constraints.is_empty() {
            self.source.constraints(&mut answer.constraints, &mut answer.jacobian);
        }
        if self.task.parts > 0 {
            self.source.parts(&mut answer.parts);
        }
        Ok(())
    }

    /// Asks the host for an extension of the interface, by `name/revision`.
    #[cfg(feature = "abi")]
    pub fn extension(&mut self, name: &str) -> Option<Extension> {
        self.source.extension(name)
    }
}
