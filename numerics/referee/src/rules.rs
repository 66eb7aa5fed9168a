//! Which questions are fair, and which falls of F are too deep to be real.

use proxhost_plugin_api::Task;
use proxhost_vector::{distance, is_finite, norm};

use crate::Best;

/// F seems unbounded once it has fallen by `DEEP` times its scale at the start, over `FAR` times the
/// start's size. An F that falls faster than x moves has to fall by `SHEER` times.
const DEEP: f64 = 1e21;
const FAR: f64 = 1e18;
const SHEER: f64 = 1e100;

/// Why a question can't be passed on, if it can't.
pub fn check_point(x: &[f64], subgradient: &[f64], task: &Task<'_>) -> Result<(), String> {
    let dimension = task.center.len();
    if x.len() != dimension {
        return Err(format!("it asked at a point of length {} in dimension {dimension}", x.len()));
    }
    if subgradient.len() != dimension {
        return Err(format!(
            "it gave a subgradient buffer of length {} in dimension {dimension}",
            subgradient.len()
        ));
    }
    if !is_finite(x) {
        return Err("it asked at a point with a NaN or infinite coordinate".to_owned());
    }
    let Some((bounds, i)) = task.bounds.and_then(|it| Some((it, it.first_violated_by(x)?))) else {
        return Ok(());
    };
    Err(format!(
        "it asked at a point outside the bounds: coordinate {} is {:?}, and not in [{:?}, {:?}]",
        i + 1,
        x[i],
        bounds.lower()[i],
        bounds.upper()[i]
    ))
}

/// The test of an F that is unbounded below.
pub struct Divergence {
    start: Best,
    size: f64,
    scale: f64,
}

impl Divergence {
    /// A finite box needs none.
    pub fn new(task: &Task<'_>, start: &Best, subgradient: &[f64]) -> Option<Self> {
        if task.bounds.is_some_and(|it| is_finite(it.lower()) && is_finite(it.upper())) {
            return None;
        }
        let (slope, r) = (norm(subgradient), task.prox_parameter);
        let size = 1.0 + norm(&start.x) + if r > 0.0 { slope / r } else { 0.0 };
        Some(Self { start: start.clone(), size, scale: start.objective.abs() + slope * size })
    }

    pub fn holds(&self, best: &Best) -> bool {
        let fall = self.start.objective - best.objective;
        fall > SHEER * self.scale.max(1.0)
            || (fall > DEEP * self.scale && distance(&best.x, &self.start.x) > FAR * self.size)
    }
}
