//! A user's own center and R, in place of an instance's, and bounds, convexity, goals and a
//! checkpoint in addition to its own.

use std::ffi::OsString;

use proxhost_plugin_api::{Bounds, Error, Instance};
use proxhost_referee::{GoalError, Goals};
use serde::{Deserialize, Serialize};

use crate::center::VectorFile;

/// Vectors are still files, since only the instance knows the dimension that they must have.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Changes {
    pub center: Option<VectorFile>,
    pub prox_parameter: Option<f64>,
    pub weak_convexity: Option<f64>,
    pub lower: Option<Side>,
    pub upper: Option<Side>,
    /// A benchmark's runs have none, so that each call is the solver's own.
    pub stopping: Option<Stopping>,
    /// Its path, which as a `PathBuf` could only travel if it were UTF-8.
    pub checkpoint: Option<OsString>,
}

/// When a run may end, and how far f may be off.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Stopping {
    pub gap_rtol: Option<f64>,
    pub gap_atol: Option<f64>,
    pub cutoff: Option<f64>,
    pub accuracy: Option<f64>,
}

/// The lower bounds or the upper ones.
#[derive(Clone, Serialize, Deserialize)]
pub enum Side {
    Uniform(f64),
    File(VectorFile),
}

impl Side {
    pub fn file(&self) -> Option<&VectorFile> {
        match self {
            Self::Uniform(_) => None,
            Self::File(file) => Some(file),
        }
    }

    fn fit(&self, dimension: usize) -> Result<&[f64], String> {
        match self {
            Self::Uniform(bound) => Ok(std::slice::from_ref(bound)),
            Self::File(file) => Ok(&file.fit(dimension)?.values),
        }
    }
}

impl Changes {
    /// Whether the start may be one that the family didn't choose.
    pub(super) fn may_move_start(&self) -> bool {
        self.center.is_some() || self.lower.is_some() || self.upper.is_some()
    }

    /// The least rho for which `f + (rho/2) |x|^2` is said to be convex. A family's claim that F is
    /// convex says so of its own R, so this must see the instance before any change.
    pub(super) fn weak_convexity(&self, instance: &Instance) -> Option<f64> {
        let claimed = instance.convex.then_some(instance.prox_parameter);
        claimed.into_iter().chain(self.weak_convexity).reduce(f64::min)
    }

    pub(super) fn goals(
        &self,
        weak_convexity: Option<f64>,
        prox_parameter: f64,
    ) -> Result<Option<Goals>, String> {
        let Some(Stopping { gap_rtol, gap_atol, cutoff, accuracy }) = self.stopping else {
            return Ok(None);
        };
        let goals = Goals { weak_convexity, accuracy, tolerance: None, gap_rtol, gap_atol, cutoff };
        match goals.check(prox_parameter) {
            Ok(()) => Ok(Some(goals)),
            Err(GoalError::NoLowerBound) => {
                Err("--gap-rtol and --gap-atol need a convex F. If f is \
                                                 convex then add --weak-convexity 0"
                    .to_owned())
            }
            Err(error) => Err(error.to_string()),
        }
    }

    /// Also drops what the family claimed, where that no longer follows.
    pub(super) fn apply(&self, instance: &mut Instance) -> Result<(), String> {
        let dimension = instance.center.len();
        let center = self.center.as_ref().map(|file| file.fit(dimension)).transpose()?;
        let is_moved = center.is_some_and(|reading| reading.values != instance.center);
        let prox_parameter = self.prox_parameter.unwrap_or(instance.prox_parameter);
        if is_moved || prox_parameter != instance.prox_parameter {
            (instance.solution, instance.optimal_value) = (None, None);
        }
        // Another center adds a linear term to F, and a greater R a convex one.
        instance.convex = self.weak_convexity(instance).is_some_and(|rho| rho <= prox_parameter);
        instance.prox_parameter = prox_parameter;
        if let Some(reading) = center {
            instance.center.clone_from(&reading.values);
        }
        self.bounds(dimension)?.map_or(Ok(()), |bounds| confine(instance, bounds))
    }

    fn bounds(&self, dimension: usize) -> Result<Option<Bounds>, String> {
        if self.lower.is_none() && self.upper.is_none() {
            return Ok(None);
        }
        let [lower, upper] =
            [&self.lower, &self.upper].map(|side| side.as_ref().map(|side| side.fit(dimension)));
        let bounds = Bounds::from_sides(dimension, lower.transpose()?, upper.transpose()?);
        Ok(Some(bounds.map_err(|error| error.to_string())?).filter(Bounds::confines))
    }
}

/// Within the family's own box, since f may be undefined outside it.
fn confine(instance: &mut Instance, bounds: Bounds) -> Result<(), String> {
    let bounds = match &instance.bounds {
        None => bounds,
        Some(own) => intersection(own, &bounds)
            .map_err(|error| format!("together with the family's own bounds, {error}"))?,
    };
    // A minimiser that lies in the smaller box is the minimiser there.
    let holds_solution =
        instance.solution.as_ref().is_some_and(|x| bounds.first_violated_by(x).is_none());
    if !holds_solution && instance.bounds.as_ref() != Some(&bounds) {
        (instance.solution, instance.optimal_value) = (None, None);
    }
    instance.bounds = Some(bounds);
    Ok(())
}

fn intersection(one: &Bounds, other: &Bounds) -> Result<Bounds, Error> {
    let lower = one.lower().iter().zip(other.lower()).map(|(a, b)| a.max(*b));
    let upper = one.upper().iter().zip(other.upper()).map(|(a, b)| a.min(*b));
    Bounds::new(lower.collect(), upper.collect())
}
