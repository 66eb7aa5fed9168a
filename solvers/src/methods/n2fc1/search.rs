//! The line search. It ends at a point that meets both Wolfe inequalities, or at a nearby one whose
//! subgradient will change the direction.

use proxhost_bundle::Point;
use proxhost_line_search::Bracket;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot, norm, step};

use super::Options;
use super::direction::Direction;
use super::region::Region;
use super::tolerances::Tolerances;

const MAX_TRIALS: usize = 200;
const PAST_KINK: f64 = 0.05;

pub enum Step {
    Null(Point),
    Serious {
        to: Point,
        t: f64,
        /// The nearest trial that went too far. It is often across a kink.
        beyond: Option<Point>,
    },
}

/// How the last search ended, which sets where the next begins.
enum Last {
    Serious { decrease: f64 },
    Null { length: f64, tolerance: f64, direction: Vec<f64> },
}

/// F and its slope at a step along the direction.
#[derive(Clone, Copy)]
struct Trial {
    t: f64,
    value: f64,
    slope: f64,
}

pub struct Search<'a> {
    options: &'a Options,
    region: &'a Region,
    last: Last,
}

impl<'a> Search<'a> {
    pub fn new(options: &'a Options, region: &'a Region, tolerances: &Tolerances) -> Self {
        Self { options, region, last: Last::Serious { decrease: tolerances.first_decrease } }
    }

    pub fn run(
        &mut self,
        oracle: &mut Oracle,
        center: &Point,
        direction: &Direction,
        tolerances: &Tolerances,
    ) -> Result<Step, Stop> {
        let Options { m1, m2, .. } = *self.options;
        let (d, rate, length) = (&direction.vector, direction.rate, norm(&direction.vector));
        let least_t = tolerances.resolution / d.iter().fold(0.0, |largest, d| d.abs().max(largest));
        let reach = self.region.reach(&center.x, d);
        let (first_t, tolerance) = self.opening(direction, tolerances)?;
        let is_informative = |from: Trial, at: Trial| {
            let (error, distance) =
                (from.value - at.value + (at.t - from.t) * at.slope, (at.t - from.t) * length);
            at.slope >= -m2 * rate && error.max(tolerances.gamma * distance * distance) <= tolerance
        };

        let mut t = first_t.max(least_t).min(reach);
        let mut low = (
            Trial {
                t: 0.0,
                value: center.value,
                slope: dot(&center.gradient, d).max(-rate).min(0.0),
            },
            None,
        );
        let mut high: Option<(Trial, Option<Point>)> = None;
        for _ in 0..MAX_TRIALS {
            let mut trial = center.clone();
            step(&center.x, t, d, &mut trial.x);
            self.region.bounds.project(&mut trial.x);
            let is_usable = trial.x != center.x && trial.evaluate(oracle)?;
            let value = if is_usable { trial.value } else { f64::NAN };
            let (previous, sample) = (low.0, Trial { t, value, slope: dot(&trial.gradient, d) });

            if value < center.value - m1 * t * rate {
                if sample.slope >= -m2 * rate || t >= reach {
                    let beyond = high.and_then(|(_, beyond)| beyond);
                    return Ok(self.serious(center, trial, t, beyond));
                }
                low = (sample, Some(trial));
            } else if is_usable && low.1.is_none() && is_informative(low.0, sample) {
                self.last = Last::Null { length: t * length, tolerance, direction: d.clone() };
                return Ok(Step::Null(trial));
            } else {
                high = Some((sample, is_usable.then_some(trial)));
            }

            let Some((upper, beyond)) = &mut high else {
                t = extrapolate(previous, sample).min(reach);
                continue;
            };
            let width = upper.t - low.0.t;
            let is_closed = width <= least_t.max(4.0 * f64::EPSILON * upper.t);
            // Where there is no answer to close in on, a tenth of the step is near enough.
            let is_at_edge = beyond.is_none() && width <= 0.1 * upper.t;
            let is_at_kink = width <= 10.0 * least_t && is_informative(low.0, *upper);
            match low.1 {
                Some(point) if is_closed || is_at_edge || is_at_kink => {
                    return Ok(self.serious(center, point, low.0.t, beyond.take()));
                }
                None if is_closed => break,
                _ => t = interpolate(low.0, *upper),
            }
        }
        Err(Stop::gave_up("the line search found neither a decrease nor a new cut"))
    }

    /// The first t, and how far off at the center a null step's cut may be.
    fn opening(&self, next: &Direction, tolerances: &Tolerances) -> Result<(f64, f64), Stop> {
        let share = self.options.null_share;
        match &self.last {
            Last::Serious { decrease } => {
                Ok((2.0 * decrease / next.rate, share * tolerances.epsilon()))
            }
            Last::Null { direction, .. } if *direction == next.vector => {
                Err(Stop::gave_up("a null step left the direction unchanged"))
            }
            Last::Null { length, tolerance, .. } => Ok((
                length / norm(&next.vector),
                (0.6 * tolerance).max(share * tolerances.accuracy),
            )),
        }
    }

    fn serious(&mut self, center: &Point, to: Point, t: f64, beyond: Option<Point>) -> Step {
        self.last = Last::Serious { decrease: center.value - to.value };
        Step::Serious { to, t, beyond }
    }
}

/// Where the slope's secant reaches zero, held to between two and ten times the step.
fn extrapolate(previous: Trial, last: Trial) -> f64 {
    let zero = last.t - last.slope * (last.t - previous.t) / (last.slope - previous.slope);
    if last.slope > previous.slope {
        zero.max(2.0 * last.t).min(10.0 * last.t)
    } else {
        10.0 * last.t
    }
}

/// The nearer of two guesses at the minimum: a cubic's, for a smooth F, and the crossing of the
/// tangents, for a kink. Once a trial has fallen short a kink is likely, and the cubic would creep
/// up to it; the slope test is met only on its far side.
fn interpolate(low: Trial, high: Trial) -> f64 {
    let bracket = Bracket { low: low.t, high: high.t };
    if high.value.is_nan() {
        return if low.t == 0.0 { bracket.safeguard(0.0) } else { bracket.midpoint() };
    }
    let width = bracket.width();
    let chord = (high.value - low.value) / width;
    let crossing = low.t + width * (high.slope - chord) / (high.slope - low.slope);
    let skew = low.slope + high.slope - 3.0 * chord;
    let root = (skew * skew - low.slope * high.slope).sqrt();
    let cubic = high.t - width * (high.slope + root - skew) / (high.slope - low.slope + 2.0 * root);
    if low.t > 0.0 {
        return bracket.safeguard(crossing + PAST_KINK * (high.t - crossing).min(crossing));
    }
    let inside = [cubic, crossing].into_iter().filter(|t| low.t < *t && *t < high.t);
    bracket.safeguard(inside.reduce(f64::min).unwrap_or(f64::NAN))
}
