//! A short search for a point that refutes a family's optimal value.

use proxhost_plugin_api::{Answer, Instance};
use proxhost_vector::{axpy, dot_with_difference, is_finite, norm, squared_norm};

use super::Grade;
use super::survey::{Sample, Survey, along};
use crate::record::violation_slack;

/// How many steps a descent takes, and by what factor each is shorter. With constraints each step
/// costs several calls.
const DESCENT: (usize, f64) = (300, 0.95);
const CONSTRAINED_DESCENT: (usize, f64) = (40, 0.8);
const NEIGHBOURS: usize = 100;
const LINEARISATIONS: usize = 6;
/// The sweeps over one linearisation: at most so many, and with so many entries in all.
const SWEEPS: (usize, usize) = (200, 200_000);
const RESTORED: f64 = 1e-13;

/// The lowest F at a feasible point, plus all that this may have gained by its violation.
pub fn lowest_found(survey: &mut Survey, claimed: f64) -> Result<f64, (Grade, String)> {
    let mut search = Search { survey, claimed, lowest: f64::INFINITY };
    search.descend(search.survey.start.clone())?;
    if let Some(solution) = search.survey.instance.solution.clone() {
        search.descend(solution.clone())?;
        for x in search.survey.around(&solution, 1e-8, NEIGHBOURS) {
            search.visit(x)?;
        }
    }
    Ok(search.lowest)
}

struct Search<'a> {
    survey: &'a mut Survey,
    claimed: f64,
    lowest: f64,
}

impl Search<'_> {
    /// Shrinking subgradient steps, which slide along the faces of a box.
    fn descend(&mut self, mut x: Vec<f64>) -> Result<(), (Grade, String)> {
        let is_constrained = self.survey.instance.constraints.confines();
        let (steps, factor) = if is_constrained { CONSTRAINED_DESCENT } else { DESCENT };
        let mut length = 0.2 * self.survey.size();
        for _ in 0..steps {
            let Sample { x: from, mut subgradient, .. } = self.visit(x)?;
            let coordinates = subgradient.iter_mut().zip(&from).zip(self.survey.sides());
            for ((slope, x), (lower, upper)) in coordinates {
                if *x == if *slope > 0.0 { lower } else { upper } {
                    *slope = 0.0;
                }
            }
            x = along(&from, -length / norm(&subgradient), &subgradient);
            self.survey.instance.bounds.iter().for_each(|bounds| bounds.project(&mut x));
            length *= factor;
            if !is_finite(&x) {
                break;
            }
        }
        Ok(())
    }

    /// Evaluates F at `x`, once that has been moved towards any constraints.
    fn visit(&mut self, mut x: Vec<f64>) -> Result<Sample, (Grade, String)> {
        let mut gain = 0.0;
        if self.survey.instance.constraints.confines() {
            let violation = self.restore(&mut x)?;
            let is_feasible = violation <= self.survey.instance.constraints.feasibility;
            gain =
                if is_feasible { violation_slack(self.claimed, violation) } else { f64::INFINITY };
        }
        let sample = self.survey.objective(&x)?;
        if sample.value.is_finite() {
            self.lowest = self.lowest.min(sample.value + gain);
        }
        Ok(sample)
    }

    /// Newton's method for feasibility. Returns the violation that is left.
    fn restore(&mut self, x: &mut Vec<f64>) -> Result<f64, (Grade, String)> {
        let mut rounds = 0..LINEARISATIONS;
        loop {
            let answer = self.survey.answer(x)?;
            let violation = self.survey.instance.constraints.violation(x, &answer.constraints);
            if violation <= RESTORED || rounds.next().is_none() {
                return Ok(violation);
            }
            match project_in_turn(&self.survey.instance, x, &answer) {
                Some(nearer) => *x = nearer,
                None => return Ok(violation),
            }
        }
    }
}

/// Kaczmarz's method, on the rows, the box and the linearisation at `from` of the other constraints.
/// `None` if a constraint that is missed has no slope, or is not finite.
fn project_in_turn(instance: &Instance, from: &[f64], answer: &Answer) -> Option<Vec<f64>> {
    let Instance { constraints, bounds, .. } = instance;
    let entries: usize = constraints.rows().map(|row| row.entries.len()).sum();
    let sweeps = (SWEEPS.1 / (from.len() + entries + answer.jacobian.len())).clamp(1, SWEEPS.0);
    let mut x = from.to_vec();
    for _ in 0..sweeps {
        for (index, (value, slope)) in answer.constraint_cuts().enumerate() {
            let residual =
                constraints.residual(index, value + dot_with_difference(slope, &x, from));
            if residual != 0.0 {
                axpy(-residual / squared_norm(slope), slope, &mut x);
            }
        }
        for row in constraints.rows() {
            let residual = row.residual(&x);
            if residual != 0.0 {
                row.add_to(-residual / squared_norm(row.entries), &mut x);
            }
        }
        bounds.iter().for_each(|bounds| bounds.project(&mut x));
    }
    is_finite(&x).then_some(x)
}
