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
        // The others stay below the aggregate's own line as far as any step goes.
        Profile { lines: lines.filter(|line| line.at(2.0) > -2.0 || line.slope > -0.5).collect() }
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
        if high >= 1.0 && self.slope(after, 1.0) == 0.0 {
            return 1.0;
        }
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            if self.slope(after, middle) < 0.0 { low = middle } else { high = middle }
        }
        high
    }

    /// The least step at which a cut that opposes the direction overtakes the aggregate.
    pub fn reach(&self, after: Kind) -> Option<f64> {
        let threshold = if after == Kind::Serious { 0.0 } else { -0.5 };
        let opposing = self.lines.iter().filter(|line| line.slope > threshold);
        opposing.map(|line| line.depth / (line.slope + 1.0)).reduce(f64::min)
    }

    /// The model is `max(t^2/2 - t, lines)` after a serious step, and `max(-t, lines) + t^2/2`
    /// after a null step.
    fn slope(&self, after: Kind, t: f64) -> f64 {
        let (mut top, mut slope, added) = match after {
            Kind::Serious => (0.5 * t * t - t, t - 1.0, 0.0),
            Kind::Null => (-t, -1.0, t),
        };
        for line in &self.lines {
            if line.at(t) > top {
                (top, slope) = (line.at(t), line.slope);
            }
        }
        slope + added
    }
}
