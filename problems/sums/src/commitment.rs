//! Unit commitment, with start-up costs and least times up and down. The variables are a price on each
//! hour's demand, and then one on each hour's spinning reserve.

use proxhost_plugin_api::{Bounds, Error, Instance, Parts};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::statement::sum;

/// The demand in each hour of a day, as a percentage of all the units' capacity.
const DAILY_DEMAND: [u8; 24] = [
    44, 41, 39, 38, 39, 44, 54, 65, 71, 73, 74, 74, 72, 70, 69, 70, 74, 79, 80, 76, 70, 63, 55, 48,
];
/// The capacity that must be running, for each unit of demand.
const RESERVE: f64 = 1.1;
const SEGMENTS: u8 = 3;

/// How the cost of running depends on the output.
#[derive(Clone, Copy)]
pub enum Costs {
    Quadratic,
    /// The same curve, interpolated in equal segments.
    Piecewise,
}

pub struct Unit {
    pub least: f64,
    pub most: f64,
    /// An hour's cost, as a polynomial in the output.
    pub curve: [f64; 3],
    pub costs: Costs,
    pub start_up: f64,
    pub hours_up: usize,
    pub hours_down: usize,
    /// Its state before the first hour, which it is free to leave.
    pub is_on: bool,
}

impl Unit {
    /// A larger unit tends to be cheaper to run, and slower and dearer to start.
    pub fn draw(costs: Costs, rng: &mut ChaCha8Rng) -> Self {
        let size: f64 = rng.random();
        let most = 50.0 + 550.0 * size * size;
        let marginal = (70.0 - 50.0 * size) * rng.random_range(0.8..1.2);
        let longest = 2 + (7.0 * size) as usize;
        Self {
            least: most * rng.random_range(0.2..0.5),
            most,
            curve: [
                most * rng.random_range(2.0..8.0),
                marginal,
                marginal / most * rng.random_range(0.03..0.15),
            ],
            costs,
            start_up: most * (20.0 + 80.0 * size) * rng.random_range(0.7..1.3),
            hours_up: rng.random_range(longest / 2..=longest),
            hours_down: rng.random_range(longest / 2..=longest),
            is_on: rng.random_bool(size),
        }
    }

    /// The best output of an hour in which it runs, and the profit from that.
    fn dispatch(&self, price: f64) -> (f64, f64) {
        let [fixed, linear, square] = self.curve;
        let mut output = ((price - linear) / (2.0 * square)).clamp(self.least, self.most);
        if let Costs::Piecewise = self.costs {
            // A parabola is symmetric, so the best breakpoint is the nearest.
            let width = (self.most - self.least) / f64::from(SEGMENTS);
            output = self.least + width * ((output - self.least) / width).round();
        }
        (output, (price - linear - square * output) * output - fixed)
    }

    /// Pushes the greatest profit of any schedule, by dynamic programming from the last hour.
    pub fn push_profit(&self, x: &[f64], parts: &mut Parts) {
        let hours = x.len() / 2;
        let hour = |t: usize| {
            let (output, profit) = self.dispatch(x[t]);
            (output, profit + x[hours + t] * self.most)
        };
        let (outputs, profits): (Vec<f64>, Vec<f64>) = (0..hours).map(hour).unzip();
        // The hours that a choice at t settles, given the state before it and the state chosen.
        let span = |t: usize, was_on: bool, is_on: bool| match (was_on, is_on) {
            (false, true) => t..hours.min(t + self.hours_up),
            (true, false) => t..hours.min(t + self.hours_down),
            _ => t..t + 1,
        };

        // For each hour and state before it: the profit from there on, and the state to choose.
        let mut best = vec![[(0.0, false); 2]; hours + 1];
        for t in (0..hours).rev() {
            best[t] = [false, true].map(|was_on| {
                let run = span(t, was_on, true);
                let start_up = if was_on { 0.0 } else { self.start_up };
                let on = best[run.end][1].0 + profits[run].iter().sum::<f64>() - start_up;
                let off = best[span(t, was_on, false).end][0].0;
                if on > off { (on, true) } else { (off, false) }
            });
        }

        let (mut t, mut was_on, mut running) = (0, self.is_on, Vec::with_capacity(hours));
        while t < hours {
            let is_on = best[t][usize::from(was_on)].1;
            let settled = span(t, was_on, is_on);
            (t, was_on) = (settled.end, is_on);
            running.extend(settled.filter(|_| is_on));
        }
        let energy = running.iter().map(|&t| (t, outputs[t]));
        let reserve = running.iter().map(|&t| (hours + t, self.most));
        parts.push(best[0][usize::from(self.is_on)].0, energy.chain(reserve));
    }
}

pub fn dual(
    hours: usize,
    units: usize,
    costs: Costs,
    rng: &mut ChaCha8Rng,
) -> Result<Instance, Error> {
    let units: Vec<Unit> = (0..units).map(|_| Unit::draw(costs, rng)).collect();
    let capacity: f64 = units.iter().map(|unit| unit.most).sum();
    let shares = DAILY_DEMAND.into_iter().cycle().take(hours).map(|it| f64::from(it) / 100.0);
    let demand: Vec<f64> = shares.map(|it| capacity * it * rng.random_range(0.95..1.05)).collect();
    let slopes = [1.0, RESERVE].iter().flat_map(|factor| demand.iter().map(move |it| -factor * it));

    let lower = [vec![f64::NEG_INFINITY; hours], vec![0.0; hours]].concat();
    let bounds = Bounds::from_sides(2 * hours, Some(&lower), None)?;
    let count = units.len();
    let push = move |x: &[f64], parts: &mut Parts| {
        units.iter().for_each(|unit| unit.push_profit(x, parts));
    };
    Ok(sum(count, push, slopes.collect()).with_bounds(bounds))
}
