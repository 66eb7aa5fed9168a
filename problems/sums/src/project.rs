//! Crashing a project whose tasks take uncertain times. The variables are the shares by which to
//! shorten the tasks. A scenario draws their durations, and pays for the longest path.

use proxhost_plugin_api::{Error, Instance, Parts};
use proxhost_scalable::largest;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::statement::{confine, sum};

/// For each day that the project takes.
pub const DAILY_COST: f64 = 10.0;
/// For each day beyond the deadline, besides.
pub const LATENESS_COST: f64 = 30.0;
/// As a share of the project's length with the planned durations.
const DEADLINE: f64 = 0.95;
const MOST_PREDECESSORS: usize = 3;
/// As a share of the cost of shortening every task in full.
const BUDGET: f64 = 0.25;
const TRADES: usize = 4;
/// The share of the days that its tasks could save that a trade has the overtime for.
const OVERTIME: f64 = 0.35;

pub struct Project {
    /// Those of each task, which all stand before it.
    pub predecessors: Vec<Vec<usize>>,
    pub deadline: f64,
}

impl Project {
    /// About the square root of the tasks can run side by side.
    pub fn draw(planned: &[f64], rng: &mut ChaCha8Rng) -> Self {
        let width = planned.len().isqrt();
        let predecessors = |task: usize| {
            let stage = task / width;
            let count = if stage == 0 { 0 } else { rng.random_range(1..=MOST_PREDECESSORS) };
            let earlier = stage.saturating_sub(2) * width..stage * width;
            (0..count).map(|_| rng.random_range(earlier.clone())).collect()
        };
        let predecessors = (0..planned.len()).map(predecessors).collect();
        let project = Self { predecessors, deadline: 0.0 };
        Self { deadline: DEADLINE * project.longest_path(|task| planned[task]).0, ..project }
    }

    /// Its length, and its tasks from the last.
    fn longest_path(&self, duration: impl Fn(usize) -> f64) -> (f64, Vec<usize>) {
        let mut ends: Vec<(f64, Option<usize>)> = Vec::with_capacity(self.predecessors.len());
        for (task, before) in self.predecessors.iter().enumerate() {
            let waits = before.iter().map(|&other| (ends[other].0, Some(other)));
            let (start, awaited) = largest(waits.chain([(0.0, None)]));
            ends.push((start + duration(task), awaited));
        }
        let (length, last) = largest(ends.iter().map(|end| end.0).zip(0..));
        (length, std::iter::successors(Some(last), |&task| ends[task].1).collect())
    }

    /// Pushes the expected cost of one scenario.
    pub fn push_cost(&self, durations: &[f64], probability: f64, x: &[f64], parts: &mut Parts) {
        let (length, path) = self.longest_path(|task| durations[task] * (1.0 - x[task]));
        let penalty = if length > self.deadline { LATENESS_COST } else { 0.0 };
        let cost = DAILY_COST * length + penalty * (length - self.deadline);
        let rate = probability * (DAILY_COST + penalty);
        parts
            .push(probability * cost, path.into_iter().map(|task| (task, -rate * durations[task])));
    }
}

pub fn program(tasks: usize, count: usize, rng: &mut ChaCha8Rng) -> Result<Instance, Error> {
    let planned: Vec<f64> = (0..tasks).map(|_| rng.random_range(5.0..30.0)).collect();
    let project = Project::draw(&planned, rng);
    let most: Vec<f64> = (0..tasks).map(|_| rng.random_range(0.3..0.6)).collect();
    // With more tasks side by side, each is less often critical.
    let scale = DAILY_COST / tasks.isqrt() as f64;
    let costs: Vec<f64> =
        planned.iter().map(|it| it * scale * rng.random_range(0.5..2.0)).collect();
    // A task overruns by more than it can be early.
    let mut duration = |planned: &f64| planned * (0.7 + 1.3 * rng.random::<f64>().powi(2));
    let scenarios: Vec<Vec<f64>> =
        (0..count).map(|_| planned.iter().map(&mut duration).collect()).collect();

    let share_of = |share: f64, row: Vec<f64>| {
        let whole: f64 = row.iter().zip(&most).map(|(weight, most)| weight * most).sum();
        (row, share * whole)
    };
    let days = |trade| (0..tasks).map(|i| planned[i] * f64::from(i % TRADES == trade)).collect();
    let overtime = (0..TRADES).map(|trade| share_of(OVERTIME, days(trade)));
    let rows = [share_of(BUDGET, costs.clone())].into_iter().chain(overtime);
    let push = move |x: &[f64], parts: &mut Parts| {
        scenarios.iter().for_each(|it| project.push_cost(it, 1.0 / count as f64, x, parts));
    };
    confine(sum(count, push, costs), &most, rows)
}
