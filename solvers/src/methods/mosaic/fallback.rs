//! The fallback to the r-algorithm.
//!
//! A descent relies on values of f, and starts in the variables' own units. The r-algorithm does
//! neither, so the two take turns, and the descent goes on in the coordinates that the dilations
//! have built. Those are dense, so they serve a rotated problem as well.
//!
//! | it takes over if the descent | it hands back |
//! | --- | --- |
//! | converges too slowly | once its own decrease per call is no better |
//! | has ended without passing the test of a minimum | after two windows of 5N + 15 calls |
//! | meets values that differ by far more than the subgradients explain | only if it comes to rest |

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::norm;

use super::descent::Descent;
use super::safeguard::Safeguard;
use super::stall::window;
use crate::shared::frame::Frame;
use crate::shared::history::History;
use crate::shared::r_algorithm::{Parameters, Walk};

/// Beyond this a frame costs more than the cuts do, and takes too many calls to learn.
const MOST_DIMENSIONS: usize = 500;
/// A walk's first step, as a share of the distance from the start to the best point.
const FIRST_STRIDE: f64 = 0.1;
/// The same under noise, as a multiple of the distance that it hides.
const NOISY_STRIDE: f64 = 3.0;

/// A walk that starts too short never makes up for it. Noise leaves x wrong by about its square
/// root, in the units of the problem.
fn first_stride(oracle: &Oracle, history: &History) -> f64 {
    let stride = FIRST_STRIDE * history.reach(oracle, history.best());
    let hidden =
        history.noise().map(|noise| (stride * noise / norm(&history.best().gradient)).sqrt());
    hidden.map_or(stride, |hidden| stride.min(NOISY_STRIDE * hidden))
}

/// The r-algorithm, between its turns.
pub struct Fallback {
    walk: Option<Walk>,
    pub has_ended: bool,
    /// The calls after which its pace is compared with the descent's.
    stint: usize,
}

impl Fallback {
    pub fn new(dimension: usize) -> Option<Self> {
        let fallback = Self { walk: None, has_ended: false, stint: 2 * window(dimension) };
        (dimension <= MOST_DIMENSIONS).then_some(fallback)
    }

    pub fn take_turn(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        safeguard: &mut Safeguard,
        descent: &mut Descent,
    ) -> Result<(), Stop> {
        let is_noisy = history.noise().is_some();
        let mut walk = self.walk.take().unwrap_or_else(|| {
            let frame = Frame::invertible(oracle.dimension());
            Walk::new(
                Parameters::default(),
                frame,
                history.best().clone(),
                first_stride(oracle, history),
            )
        });
        if descent.has_gained() && !is_noisy {
            walk.move_to(descent.center());
        }
        while let Some(pace) = self.walk_stint(oracle, history, &mut walk)?
            && (is_noisy || (!descent.is_over() && pace > descent.stall_detector().pace()))
        {
            safeguard.watch(oracle, history)?;
        }

        if history.best().is_clearly_below(descent.center()) {
            descent.resume(oracle, history.best().clone(), &walk);
        } else {
            // The walk's points may tie in F, and of those the last is the result.
            history.evaluate(oracle, descent.center().x.to_vec())?;
            self.stint *= 2;
            if descent.is_over() {
                descent.resume(oracle, descent.center().clone(), &walk);
            } else {
                descent.lengthen_window();
            }
        }
        self.walk = (!self.has_ended).then_some(walk);
        Ok(())
    }

    /// The decrease in F for each call, unless the walk has ended or has left only one call.
    fn walk_stint(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        walk: &mut Walk,
    ) -> Result<Option<f64>, Stop> {
        let (before, end) =
            (history.best().objective(), oracle.calls_left().saturating_sub(self.stint));
        let is_noisy = history.noise().is_some();
        self.has_ended = false;
        while !self.has_ended && oracle.calls_left() > end.max(1) {
            self.has_ended = !walk.search(oracle, history, 1)?;
        }
        // Values that contradict the subgradients from the very start are no noise.
        self.has_ended |= is_noisy && !history.best().is_clearly_below(history.start());
        let pace = (before - history.best().objective()) / self.stint as f64;
        Ok((!self.has_ended && oracle.calls_left() > 1).then_some(pace))
    }
}
