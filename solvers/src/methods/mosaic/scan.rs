//! The search for a lower minimum in one dimension, where there is room to look everywhere.
//!
//! It halves intervals: in turn the widest, and the one across which the slope of f rises most for
//! its width. A rise marks a kink long before the dip that it makes in F shows.
//!
//! It covers all points that could be lower if f were never negative, and goes further out while a
//! negative f keeps falling. So it can miss a dip below a flat tail on which f is zero.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};

use crate::shared::history::History;

/// The most calls, and the most as a share of those left.
const CALLS: usize = 200;
const SHARE: f64 = 0.75;
/// The narrowest interval worth halving, as a share of the radius.
const NARROWEST: f64 = 1e-14;
/// Where f is negative and still falls outward, an end moves out by this factor, so many times.
const OUTREACH: (f64, usize) = (8.0, 8);

struct Station {
    x: f64,
    /// `None` outside f's domain.
    sample: Option<Sample>,
}

pub struct Scan {
    /// From left to right.
    stations: Vec<Station>,
    radius: f64,
}

impl Scan {
    /// Covers the points that could beat `best`, but ends after `glance` calls if f looks convex.
    pub fn run(
        oracle: &mut Oracle,
        history: &mut History,
        best: &Sample,
        reach: f64,
        glance: usize,
    ) -> Result<Self, Stop> {
        let calls_left = oracle.calls_left();
        let stations = vec![Station { x: best.x[0], sample: Some(best.clone()) }];
        let mut scan = Self { stations, radius: radius(oracle, best, reach) };
        scan.stake_end(oracle, history, -1.0)?;
        scan.stake_end(oracle, history, 1.0)?;
        let most = CALLS.min((SHARE * calls_left as f64) as usize);
        for call in calls_left - oracle.calls_left()..most {
            if call >= glance && !scan.may_hide_a_dip() {
                break;
            }
            let width = |a: &Station, b: &Station| hopeful_width(oracle, best, a, b);
            let bent = if call % 2 == 0 { scan.middle_of_greatest(bend) } else { None };
            let Some(x) = bent.or_else(|| scan.middle_of_greatest(width)) else { break };
            scan.visit(oracle, history, x)?;
        }
        Ok(scan)
    }

    fn stake_end(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        side: f64,
    ) -> Result<(), Stop> {
        let mut offset = side * self.radius;
        for _ in 0..OUTREACH.1.min(oracle.calls_left() / 4) {
            let x = oracle.center()[0] + offset;
            let end = self.visit(oracle, history, x)?;
            if !end
                .is_some_and(|end| end.x == [x] && end.value < 0.0 && side * end.gradient[0] < 0.0)
            {
                break;
            }
            offset *= OUTREACH.0;
        }
        Ok(())
    }

    /// The lowest station that is below its neighbours, and more than `margin` from `best`.
    pub fn other_dip(&self, best: &Sample, margin: f64) -> Option<Sample> {
        let samples: Vec<&Sample> = self.samples().collect();
        let is_dip = |&(k, sample): &(usize, &&Sample)| {
            let mut beside = samples[k.saturating_sub(1)..].iter().take(2 + k.min(1));
            let is_other = (sample.x[0] - best.x[0]).abs() > margin;
            (is_other || sample.is_clearly_below(best))
                && beside.all(|other| sample.objective() <= other.objective())
        };
        let dips = samples.iter().enumerate().filter(is_dip).map(|(_, sample)| *sample);
        dips.min_by(|a, b| a.objective().total_cmp(&b.objective())).cloned()
    }

    /// Whether f has been seen to bend downward, or to be straight, as a bounded penalty's tail is.
    fn may_hide_a_dip(&self) -> bool {
        let neighbours = || self.samples().zip(self.samples().skip(1));
        let is_concave =
            |(a, b): (&Sample, &Sample)| -a.error_at(b).min(b.error_at(a)) > a.noise() + b.noise();
        neighbours().any(is_concave) || neighbours().all(|(a, b)| a.gradient == b.gradient)
    }

    fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.stations.iter().filter_map(|station| station.sample.as_ref())
    }

    fn visit(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        x: f64,
    ) -> Result<Option<&Sample>, Stop> {
        let sample = history.evaluate(oracle, vec![x])?;
        let x = sample.as_ref().map_or(x, |sample| sample.x[0]);
        let place = self.stations.partition_point(|station| station.x < x);
        self.stations.insert(place, Station { x, sample });
        Ok(self.stations[place].sample.as_ref())
    }

    /// The middle of the interval with the greatest positive `merit` that can still be halved.
    fn middle_of_greatest(&self, merit: impl Fn(&Station, &Station) -> f64) -> Option<f64> {
        let candidates = self.stations.array_windows().filter_map(|[a, b]| {
            let (middle, merit) = (a.x.midpoint(b.x), merit(a, b));
            let has_room = b.x - a.x > NARROWEST * self.radius && a.x < middle && middle < b.x;
            (has_room && merit > 0.0).then_some((merit, middle))
        });
        candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, middle)| middle)
    }
}

/// The rise in the slope of f across an interval, times its width.
fn bend(a: &Station, b: &Station) -> f64 {
    let ends = a.sample.as_ref().zip(b.sample.as_ref());
    ends.map_or(0.0, |(left, right)| (right.gradient[0] - left.gradient[0]) * (b.x - a.x))
}

/// An interval's width, or zero if the proximal term rules it out.
fn hopeful_width(oracle: &Oracle, best: &Sample, a: &Station, b: &Station) -> f64 {
    let center = oracle.center()[0];
    let nearest = center.max(a.x).min(b.x) - center;
    let floor = a.sample.iter().chain(&b.sample).map(floor).fold(floor(best), f64::min);
    let is_hopeful = floor + 0.5 * oracle.prox_parameter() * nearest * nearest < best.objective();
    if is_hopeful { b.x - a.x } else { 0.0 }
}

/// How low f is taken to go near a sample. It is exact for a penalty, whose least value is zero.
fn floor(sample: &Sample) -> f64 {
    sample.value - sample.value.abs()
}

/// How far from the stability center F can be below `best`.
fn radius(oracle: &Oracle, best: &Sample, reach: f64) -> f64 {
    let radius = (2.0 * (best.objective() - floor(best)) / oracle.prox_parameter()).sqrt();
    let wander = (best.x[0] - oracle.center()[0]).abs() + 2.0 * reach;
    [radius, wander].into_iter().find(|it| it.is_normal()).unwrap_or(1.0 + best.x[0].abs())
}
