//! The master problem.
//!
//! Each part is its highest cut at the stability center, plus a variable for what its other cuts add to
//! that. Differences of cuts are often sparse, and a part with one cut needs no variable. F is counted
//! in units of the expected decrease, and each coordinate in units of its slopes, so that the solver's
//! tolerances suit any problem at any stage.

use proxhost_plugin_api::Row;
use proxhost_vector::{is_finite, norm};

use crate::SumModel;
use crate::programme::{FINEST, Programme, Solution};
use crate::units::metric;

/// A problem is solved again in other units if its result is below this share of the expected one.
const SURPRISE: f64 = 1e-4;
const MOST_ATTEMPTS: usize = 4;
/// The gap to which a level step is worked out.
const ROUGH: f64 = 1e-3;
/// A cut with less weight than this is idle.
const IDLE: f64 = 1e-6;

/// What a master problem asks for.
#[derive(Clone, Copy)]
pub enum Goal {
    /// The least of the model.
    Minimum,
    /// The same plus half this weight times the squared length of the step, to this share of the decrease.
    Proximal { weight: f64, gap: f64 },
    /// The nearest point at which the model of f is this far down.
    Level(f64),
}

/// A solution of the master problem.
pub struct Step {
    /// Where it leads.
    pub x: Vec<f64>,
    /// The decrease in F that the model predicts there.
    pub predicted: f64,
    /// In the model's own metric, which has the units of f.
    pub length: f64,
    pub(crate) dual: Dual,
}

/// The weight of each cut of each part, and the signed multiplier of each row.
#[derive(Clone)]
pub struct Dual {
    pub weights: Vec<Vec<f64>>,
    pub multipliers: Vec<f64>,
}

/// The programme, and where its rows came from.
struct Master {
    programme: Programme,
    /// The rows of each part's cuts.
    cuts: Vec<Vec<usize>>,
    /// The row of the programme, the coordinate and the level of each bound.
    bounds: Vec<(usize, usize, f64)>,
    /// The row of the programme, the linear row, and what that has been multiplied by.
    rows: Vec<(usize, usize, f64)>,
}

impl SumModel {
    /// The proximal step under this weight, which may miss this share of the decrease that it could
    /// predict. `None` if the master problem can't be solved.
    pub fn step(&mut self, weight: f64, gap: f64) -> Option<Step> {
        self.solve(Goal::Proximal { weight, gap: gap.max(FINEST) })
    }

    pub(crate) fn solve(&mut self, goal: Goal) -> Option<Step> {
        let step = self.solve_in_scale(goal)?;
        if !matches!(goal, Goal::Level(_)) {
            let weights = step.dual.weights.iter().flatten();
            for (cut, &weight) in self.parts.iter_mut().flatten().zip(weights) {
                (cut.weight, cut.idle) = (weight, if weight > IDLE { 0 } else { cut.idle + 1 });
            }
            self.scale = Some(step.predicted).filter(|it| *it > 0.0).or(self.scale);
        }
        Some(step)
    }

    fn solve_in_scale(&self, goal: Goal) -> Option<Step> {
        let (units, least) = (self.units(), self.rounding() / SURPRISE);
        let guesses = match goal {
            Goal::Level(depth) => [Some(depth), None],
            Goal::Minimum => [self.scale, Some(self.base.objective.abs())],
            Goal::Proximal { weight, .. } => [self.scale, Some(1.0 / weight)],
        };
        let guess = guesses.into_iter().flatten().find(|it| it.is_normal());
        let (mut scale, mut found) = (guess.unwrap_or(1.0).max(least), None);
        for attempt in 0..MOST_ATTEMPTS {
            let Some(step) = self.solve_at(goal, &units, scale) else {
                let may_be_unbounded = matches!(goal, Goal::Minimum) && attempt > 0;
                if found.is_some() || may_be_unbounded {
                    break;
                }
                scale /= SURPRISE;
                continue;
            };
            // At the solver's full accuracy, a far smaller result than expected still has digits.
            let is_rough = matches!(goal, Goal::Proximal { gap, .. } if gap > FINEST);
            let share = if is_rough { SURPRISE } else { 0.01 * SURPRISE };
            if step.predicted >= share * scale || scale <= least {
                return Some(step);
            }
            scale = step.predicted.abs().max(SURPRISE * SURPRISE * scale).max(least);
            found = Some(step);
        }
        found
    }

    fn solve_at(&self, goal: Goal, units: &[f64], scale: f64) -> Option<Step> {
        let metric = metric(units);
        // Near a smooth minimum the steps are far longer than the decrease.
        let stride = self.length_to(&self.stepped_to, &metric).max(scale);
        let units = &units.iter().map(|unit| unit * scale / stride).collect::<Vec<_>>();
        let mut master = self.master(units, scale);
        let programme = &mut master.programme;
        let ratios = units.iter().zip(&metric).map(|(unit, metric)| (metric / unit).powi(2));
        let stabilise = |programme: &mut Programme, weight: f64| {
            let curvatures = programme.curvatures.iter_mut().zip(ratios.clone());
            curvatures.for_each(|(curvature, ratio)| *curvature += weight * ratio);
        };
        let gap = match goal {
            Goal::Minimum => FINEST,
            Goal::Proximal { weight, gap } => {
                stabilise(programme, weight * scale);
                gap
            }
            Goal::Level(depth) => {
                let costs: Vec<_> = programme.costs.iter_mut().map(std::mem::take).collect();
                programme.add_inequality(costs.into_iter().enumerate(), -depth / scale);
                stabilise(programme, (scale / stride).powi(2));
                ROUGH
            }
        };
        let Master { programme, cuts, bounds, rows } = master;
        let Solution { variables, multipliers, slacks } = programme.solve(gap)?;

        let moves = self.base.x.iter().zip(&variables).zip(units);
        let mut x: Vec<f64> = moves.map(|((x, y), unit)| x + scale * y / unit).collect();
        self.bounds.iter().for_each(|bounds| bounds.project(&mut x));
        let (mut predicted, mut snapped) = (self.most_gain(&x), x.clone());
        // An interior point stays just off the bounds that hold it.
        let held = bounds.iter().filter(|(row, ..)| slacks[*row] < IDLE * multipliers[*row]);
        held.for_each(|&(_, i, level)| snapped[i] = level);
        if self.most_gain(&snapped) >= predicted - SURPRISE * predicted.abs() {
            (predicted, x) = (self.most_gain(&snapped), snapped);
        }

        let mut dual =
            Dual { weights: Vec::new(), multipliers: vec![0.0; self.constraints.rows().count()] };
        for cuts in &cuts {
            let total: f64 = cuts.iter().map(|&row| multipliers[row]).sum();
            let shares = cuts.iter().map(|&row| multipliers[row] / total);
            dual.weights.push(if cuts.is_empty() { vec![1.0] } else { shares.collect() });
        }
        rows.iter().for_each(|&(row, k, factor)| dual.multipliers[k] += factor * multipliers[row]);
        let length = self.length_to(&x, &metric);
        let is_sound = is_finite(&x) && dual.weights.iter().all(|it| is_finite(it));
        (is_sound && predicted.is_finite()).then_some(Step { x, predicted, length, dual })
    }

    /// A step of `y scale / unit` changes the model by `scale` times this programme's objective.
    fn master(&self, units: &[f64], scale: f64) -> Master {
        let mut programme = Programme::default();
        for (pull, unit) in self.pull().into_iter().zip(units) {
            programme.add_variable(self.prox_parameter * scale / unit / unit, pull / unit);
        }
        let mut cuts = Vec::new();
        for part in &self.parts {
            let Some(highest) = part.iter().min_by(|a, b| a.error.abs().total_cmp(&b.error.abs()))
            else {
                continue;
            };
            highest.slope.iter().for_each(|&(i, entry)| programme.costs[i] += entry / units[i]);
            let addition = (part.len() > 1).then(|| programme.add_variable(0.0, 1.0));
            let rows = addition.into_iter().flat_map(|it| part.iter().map(move |cut| (it, cut)));
            let rows = rows.map(|(addition, cut)| {
                let slope = cut.difference(highest).into_iter().map(|(i, it)| (i, it / units[i]));
                let depth = (cut.error.abs() - highest.error.abs()) / scale;
                programme.add_inequality(slope.chain([(addition, -1.0)]), depth)
            });
            cuts.push(rows.collect());
        }
        let mut master = Master { programme, cuts, bounds: Vec::new(), rows: Vec::new() };
        self.add_bounds(&mut master, units, scale);
        self.constraints
            .rows()
            .enumerate()
            .for_each(|it| self.add_row(&mut master, it, units, scale));
        master
    }

    fn add_bounds(&self, master: &mut Master, units: &[f64], scale: f64) {
        let Some(bounds) = &self.bounds else { return };
        for (i, (&lower, &upper)) in bounds.lower().iter().zip(bounds.upper()).enumerate() {
            if lower == upper {
                master.programme.add_equality([(i, 1.0)], 0.0);
                continue;
            }
            for (sign, level) in [(-1.0, lower), (1.0, upper)] {
                let room = sign * (level - self.base.x[i]) * units[i] / scale;
                if room.is_finite() {
                    master.bounds.push((
                        master.programme.add_inequality([(i, sign)], room),
                        i,
                        level,
                    ));
                }
            }
        }
    }

    /// The stability center's own excess, which is within the tolerance, may stay.
    fn add_row(&self, master: &mut Master, (k, row): (usize, Row<'_>), units: &[f64], scale: f64) {
        let entries =
            || row.columns.iter().zip(row.entries).map(|(&i, entry)| (i, entry / units[i]));
        let factor = 1.0 / norm(&entries().map(|(_, entry)| entry).collect::<Vec<_>>());
        if !factor.is_finite() {
            return;
        }
        let times = |factor: f64| entries().map(move |(i, entry)| (i, factor * entry));
        if row.lower == row.upper {
            master.rows.push((master.programme.add_equality(times(factor), 0.0), k, factor));
            return;
        }
        for (factor, level) in [(-factor, row.lower), (factor, row.upper)] {
            let room = (factor * (level - row.product(&self.base.x)) / scale).max(0.0);
            if room.is_finite() {
                master.rows.push((master.programme.add_inequality(times(factor), room), k, factor));
            }
        }
    }
}
