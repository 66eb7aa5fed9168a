//! Recent trials. They choose the length of a step, never its direction.

use std::collections::VecDeque;

use proxhost_bundle::{Cut, Point};
use proxhost_vector::{distance, dot};

use super::search::{Kind, Step};

struct Record {
    point: Point,
    cut: Cut,
    /// The slope of the cut along the latest direction.
    slope: f64,
}

pub struct RecentCuts {
    records: VecDeque<Record>,
    capacity: usize,
}

impl RecentCuts {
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
        Profile { lines: lines.collect() }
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
    const AGGREGATE: Self = Self { slope: -1.0, depth: 0.0 };

    /// Where the model would be least if this were its only line. The model is
    /// `max(line, t^2/2 - t)` after a serious step, and `line + t^2/2` after a null step.
    fn best_step(self, after: Kind) -> f64 {
        match after {
            Kind::Null => -self.slope,
            Kind::Serious if self.slope - self.depth <= -0.5 => 1.0,
            Kind::Serious => {
                // The line covers the parabola's vertex, so the lower of their crossings wins.
                let middle = 1.0 + self.slope;
                let far = middle + (middle * middle - 2.0 * self.depth).sqrt();
                if self.slope < 0.0 { far } else { 2.0 * self.depth / far }
            }
        }
    }

    /// The step at which a steeper line overtakes this one.
    fn crossing(self, steeper: Self) -> f64 {
        (steeper.depth - self.depth) / (steeper.slope - self.slope)
    }
}

/// A model of F along a direction, in units that give the aggregate the slope -1.
pub struct Profile {
    lines: Vec<Line>,
}

impl Profile {
    /// The step in `shortest..=longest` at which the model is least.
    pub fn best_step(&self, after: Kind, shortest: f64, longest: f64) -> f64 {
        let longest = longest.min(if after == Kind::Serious { 2.0 } else { 1.0 });
        // The model is convex, so follow the highest line until it stops falling.
        let (mut top, mut start) = (Line::AGGREGATE, 0.0);
        loop {
            let best = top.best_step(after).max(start);
            let steeper = self.lines.iter().filter(|line| line.slope > top.slope);
            let crossings = steeper.map(|&line| (line, top.crossing(line)));
            match crossings.filter(|&(_, t)| t < best).min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some(next) => (top, start) = next,
                None => return best.max(shortest).min(longest),
            }
        }
    }

    /// The least step at which a cut that opposes the direction overtakes the aggregate.
    pub fn reach(&self, after: Kind) -> Option<f64> {
        let threshold = if after == Kind::Serious { 0.0 } else { -0.5 };
        let opposing = self.lines.iter().filter(|line| line.slope > threshold);
        opposing.map(|line| Line::AGGREGATE.crossing(*line)).reduce(f64::min)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn no_step_on_a_grid_beats_the_best_step() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for case in 0..500 {
            let mut draw =
                || Line { slope: rng.random_range(-1.5..0.7), depth: rng.random_range(0.0..0.7) };
            let profile = Profile { lines: (0..case % 8).map(|_| draw()).collect() };
            for (after, longest) in [(Kind::Serious, 2.0), (Kind::Null, 1.0)] {
                let model = |t: f64| {
                    let heights = profile.lines.iter().map(|line| t * line.slope - line.depth);
                    let top = heights.fold(-t, f64::max);
                    if after == Kind::Null { top + 0.5 * t * t } else { top.max(0.5 * t * t - t) }
                };
                let least = model(profile.best_step(after, 0.0, 9.0));
                let mut grid = (0..=400).map(|i| longest * f64::from(i) / 400.0);
                assert!(grid.all(|t| least <= model(t) + 1e-12), "case {case} after {after:?}");
            }
        }
    }
}
