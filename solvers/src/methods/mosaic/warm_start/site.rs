//! A local model of f about one point: a call on each piece that meets there, a hair's breadth away.

use proxhost_bundle::Sample;
use proxhost_vector::{axpy, blend, distance, minus, norm, scale};

use super::attempt::{Attempt, Setback};
use super::local_model::{KINK, LocalModel};
use crate::shared::normal::Normal;

/// The random share of a new bearing, which keeps it off the kinks.
const JITTER: f64 = 1e-3;
/// A call that shows no new piece is repeated this many times as far out, up to this share of the
/// way to the cuts' minimum. The site may be just off a kink.
const WIDENING: f64 = 30.0;
const WIDEST: f64 = 1e-3;

pub struct Site {
    pub x: Vec<f64>,
    pub radius: f64,
    /// The answer on the first bearing, if that is already known.
    pub first: Option<Sample>,
}

/// The cuts that hold a local model's minimum, and the direction in which each was found.
#[derive(Clone)]
pub struct Findings {
    pub model: LocalModel,
    pub bearings: Vec<Vec<f64>>,
}

impl Site {
    pub fn toward(&self, bearing: &[f64], length: f64) -> Vec<f64> {
        let mut point = self.x.clone();
        axpy(length, bearing, &mut point);
        point
    }

    /// Asks on the old bearings, and then toward the cuts' minimum until that is `near` or no new
    /// piece shows. `curvature` is the most that a piece is thought to have. Returns the minimum too.
    pub fn build_model(
        &mut self,
        attempt: &mut Attempt,
        mut bearings: Vec<Vec<f64>>,
        near: f64,
        curvature: f64,
    ) -> Result<(Findings, Vec<f64>), Setback> {
        let mut normal = Normal::new(attempt.oracle.seed() ^ attempt.calls_left as u64);
        let mut model = LocalModel::new(attempt.oracle);
        if bearings.is_empty() {
            bearings.push(jittered(vec![0.0; self.x.len()], &mut normal));
        }
        self.first.take().into_iter().for_each(|sample| model.push(sample));
        for bearing in &bearings[model.cuts().len()..] {
            model.push(attempt.evaluate(self.toward(bearing, self.radius))?);
        }
        let mut reach = self.radius;
        let minimum = loop {
            let minimum = model.minimum(attempt.oracle, &self.x).ok_or(Setback::Lost)?;
            let length = distance(&minimum, &self.x);
            if length <= near.max(reach) {
                break minimum;
            }
            let bearing = jittered(minus(&minimum, &self.x), &mut normal);
            let sample = attempt.evaluate(self.toward(&bearing, reach))?;
            if model.surprise(&sample) > KINK * curvature * (reach + self.radius) {
                if !attempt.has_room(bearings.len()) {
                    return Err(Setback::Lost);
                }
                model.push(sample);
                bearings.push(bearing);
                self.radius = reach;
            } else if WIDENING * reach <= WIDEST * length {
                reach *= WIDENING;
            } else {
                break minimum;
            }
        };
        for j in (0..bearings.len()).rev() {
            if model.bundle.weights()[j] == 0.0 {
                model.bundle.remove(j);
                bearings.remove(j);
            }
        }
        Ok((Findings { model, bearings }, minimum))
    }
}

/// A unit vector that points nearly this way.
fn jittered(mut way: Vec<f64>, normal: &mut Normal) -> Vec<f64> {
    let mut jitter = vec![0.0; way.len()];
    normal.fill(&mut jitter);
    blend(1.0 / norm(&way).max(f64::MIN_POSITIVE), &mut way, JITTER / norm(&jitter), &jitter);
    scale(1.0 / norm(&way), &mut way);
    way
}
