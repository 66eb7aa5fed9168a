//! Recent trials. They choose the length of a step, never its direction.

use std::collections::VecDeque;

use proxhost_bundle::{Cut, Point};
use proxhost_vector::{distance, dot};

use crate::search::{Kind, Step};

/// Enough to place a step between 1e-10 and 2 to nine digits.
const BISECTIONS: usize = 35;

struct Record {
    point: Point,
    cut: Cut,
    /// The slope of the cut along the latest direction.
    slope: f64,
}

pub struct History {
    records: VecDeque<Record>,
    capacity: usize,
}

impl History {
    pub fn new(start: &Point, capacity: usize) -> Self {
        let record = Record { point: start.clone(), cut: Cut::default(), slope: 0.0 };
        Self { records: [record].into(), capacity }
    }

    /// The cuts along `direction`, on which the aggregate has the slope `descent`.
    pub fn along(&mut self, direction: &[f64], descent: f64, gamma: f64) -> Profile {
        let lines = self.records.iter_mut().map(|record| {
            record.slope = dot(&record.point.gradient, direction);
            Line { slope: record.slope / -descent, depth: record.cut.locality(gamma) / -descent }
        });
        // The others stay below the aggregate's own line.
        Profile { lines: lines.filter(|line| line.slope > -1.0).collect() }
    }

    /// Takes in a step from `center` along the latest direction.
    pub fn record(&mut self, center: &Point, step: &Step) {
        if self.records.len() == self.capacity {
            self.records.pop_front();
        }
        let mut cut = step.cut;
        if step.kind == Kind::Serious {
            cut = Cut::default();
            for Record { point, cut, slope } in &mut self.records {
                cut.error += step.trial.value - center.value - step.t * *slope;
                cut.distance = distance(&point.x, &step.trial.x);
            }
        }
        self.records.push_back(Record { point: step.trial.clone(), cut, slope: 0.0 });
    }
}

/// A cut, lowered by its locality measure, as a function of the step.
#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    depth: f64,
}

impl Line {
    fn at(&self, t: f64) -> f64 {
        t * self.slope - self.depth
    }
}

/// A model of F along a direction, in units that give the aggregate the slope -1.
pub struct Profile {
    lines: Vec<Line>,
}

impl Profile {
    /// The step in `shortest..=longest` at which the model is least.
    pub fn best_step(&self, after: Kind, shortest: f64, longest: f64) -> f64 {
        let mut high = longest.min(if after == Kind::Serious { 2.0 } else { 1.0 });
        let mut low = shortest.min(high);
        if high >= 1.0 && model_slope(after, highest(&self.lines, 1.0), 1.0) == 0.0 {
            return 1.0;
        }
        let mut lines = self.lines.clone();
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            let top = highest(&lines, middle);
            // On the half that is left, only a line that gains on the top one can overtake it.
            if model_slope(after, top, middle) < 0.0 {
                low = middle;
                lines.retain(|line| line.slope >= top.slope);
            } else {
                high = middle;
                lines.retain(|line| line.slope <= top.slope);
            }
        }
        high
    }

    /// The least step at which a cut that opposes the direction overtakes the aggregate.
    pub fn reach(&self, after: Kind) -> Option<f64> {
        let threshold = if after == Kind::Serious { 0.0 } else { -0.5 };
        let opposing = self.lines.iter().filter(|line| line.slope > threshold);
        opposing.map(|line| line.depth / (line.slope + 1.0)).reduce(f64::min)
    }
}

/// The highest line at `t`, counting the aggregate's own.
fn highest(lines: &[Line], t: f64) -> Line {
    let aggregate = Line { slope: -1.0, depth: 0.0 };
    lines.iter().fold(aggregate, |top, &line| if line.at(t) > top.at(t) { line } else { top })
}

/// The model is `max(top, t^2/2 - t)` after a serious step, and `top + t^2/2` after a null step.
fn model_slope(after: Kind, top: Line, t: f64) -> f64 {
    match after {
        Kind::Serious if top.at(t) > 0.5 * t * t - t => top.slope,
        Kind::Serious => t - 1.0,
        Kind::Null => top.slope + t,
    }
}
