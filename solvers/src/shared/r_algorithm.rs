//! Shor's r-algorithm, which `ralg` is and `mosaic` falls back on.
//!
//! It walks along minus the subgradient, in coordinates of its own, until F turns upward. Then it
//! stretches those coordinates along the change in the subgradient. No value of F steers it.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot, minus, norm, scale, step};

use crate::shared::frame::Frame;
use crate::shared::history::History;

/// A search that has taken this many steps is far too slow, and doubles each further one.
const LONG_SEARCH: usize = 12;
/// What is left of a step that has ended outside f's domain.
const BACK_OFF: f64 = 0.3;

/// The constants of the method.
#[derive(Clone, Copy)]
pub struct Parameters {
    pub dilation: f64,
    /// The factor on the step after a search of one step.
    pub shrink: f64,
    /// The factor on the step after every `patience` steps of one search.
    pub growth: f64,
    pub patience: usize,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { dilation: 3.0, shrink: 0.95, growth: 1.1, patience: 3 }
    }
}

pub struct Walk {
    parameters: Parameters,
    frame: Frame,
    /// The length of a step, in the frame's coordinates.
    length: f64,
    at: Sample,
    /// The largest move of each coordinate in one search.
    strides: Vec<f64>,
}

impl Walk {
    pub fn new(parameters: Parameters, frame: Frame, start: Sample, length: f64) -> Self {
        Self { parameters, frame, length, strides: vec![0.0; start.x.len()], at: start }
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn length(&self) -> f64 {
        self.length
    }

    pub fn move_to(&mut self, sample: &Sample) {
        self.at.clone_from(sample);
    }

    /// Makes one search, unless only `reserve` calls are left first, and dilates. False if it has
    /// moved x by no more than rounding.
    pub fn search(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        reserve: usize,
    ) -> Result<bool, Stop> {
        let (from, before) = (self.at.x.to_vec(), self.frame.gradient_in(&self.slope(oracle)));
        let mut direction = self.frame.step_out(&before);
        scale(-1.0 / norm(&before), &mut direction);
        let mut steps = 0;
        while reserve == 0 || oracle.calls_left() > reserve {
            let mut x = vec![0.0; from.len()];
            step(&self.at.x, self.length, &direction, &mut x);
            if !self.shows(&x, &self.at.x, history) {
                break;
            }
            let mirrored = reflect(oracle, &mut x);
            let Some(sample) = history.evaluate(oracle, x)? else {
                self.length *= BACK_OFF;
                if steps > 0 { break } else { continue }
            };
            for i in mirrored {
                direction[i] = -direction[i];
                self.frame.mirror(i);
            }
            (self.at, steps) = (sample, steps + 1);
            if steps > LONG_SEARCH {
                self.length = (2.0 * self.length).min(f64::MAX);
            } else if steps % self.parameters.patience == 0 {
                self.length *= self.parameters.growth;
            }
            if dot(&self.slope(oracle), &direction) >= 0.0 {
                break;
            }
        }
        if steps == 1 {
            self.length *= self.parameters.shrink;
        }
        let change = minus(&self.frame.gradient_in(&self.slope(oracle)), &before);
        self.length *= self.frame.dilate(change, self.parameters.dilation);
        let moves = self.strides.iter_mut().zip(&self.at.x).zip(&from);
        moves.for_each(|((stride, x), from)| *stride = stride.max((x - from).abs()));
        Ok(steps > 0)
    }

    /// F's subgradient, without the coordinates that the bounds fix.
    fn slope(&self, oracle: &Oracle) -> Vec<f64> {
        let mut slope = self.at.slope(oracle);
        if let Some(bounds) = oracle.bounds() {
            let sides = slope.iter_mut().zip(bounds.lower().iter().zip(bounds.upper()));
            sides.filter(|(_, (lower, upper))| lower == upper).for_each(|(slope, _)| *slope = 0.0);
        }
        slope
    }

    /// Whether a step shows in any coordinate. One that tends to zero would show until it underflows.
    fn shows(&self, to: &[f64], from: &[f64], history: &History) -> bool {
        let (precision, extent) = (history.precision(), norm(&history.start().x) + norm(from));
        to.iter().zip(from).zip(&self.strides).any(|((to, from), stride)| {
            let size = from.abs() + precision.sqrt() * stride.min(extent);
            (to - from).abs() > 0.5 * precision * size
        })
    }
}

/// Bounces `x` back into the box, and returns the coordinates that have bounced. Seen in mirrors, a
/// bound that holds the minimum is a kink like any other.
fn reflect(oracle: &Oracle, x: &mut [f64]) -> Vec<usize> {
    let Some(bounds) = oracle.bounds() else { return Vec::new() };
    let bounce = |&i: &usize| {
        let bound = x[i].clamp(bounds.lower()[i], bounds.upper()[i]);
        let excess = x[i] - bound;
        x[i] = bound - excess;
        excess != 0.0
    };
    (0..bounds.lower().len()).filter(bounce).collect()
}
