//! Makes a mean's slopes cancel.
//!
//! Without a proximal term, a mean proves a bound only if it has no slope, up to rounding, in any
//! direction in which a coordinate is free to run away. An interior-point method leaves far more than
//! that. So its negligible weights are dropped, and the others get the least relative change that
//! removes the slope (Y. Ye, Math. Program. 57 (1992) 325-335).

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettingsBuilder};

use crate::SumModel;
use crate::master::Dual;
use crate::mean::Sum;

/// For each attempt, the weights that are dropped, and the slopes that must cancel though a bound is ahead.
const ATTEMPTS: [(f64, f64); 4] = [(1e-7, 1e-5), (1e-7, 0.0), (1e-10, 0.0), (1e-4, 0.0)];
/// A slope below this share of its terms may change sign, and one below this many roundings is gone.
const DOUBTFUL: f64 = 1e-7;
const ROUNDINGS: f64 = 8.0;
/// A slope above this share of its terms is no error of the solver.
const HOPELESS: f64 = 1e-2;
/// Where the equations are dependent, this keeps their system regular.
const REGULARISATION: f64 = 1e-11;
const MOST_ROUNDS: usize = 5;
const MOST_REFINEMENTS: usize = 12;

/// A weight that moves to a cut from its part's heaviest, or a row's multiplier.
#[derive(Clone, Copy)]
enum Unknown {
    Weight { part: usize, cut: usize, heaviest: usize },
    Multiplier(usize),
}

/// An unknown, its unit, and what it adds to the slope.
type Column = (Unknown, f64, Vec<(usize, f64)>);

/// The equations for a change of the unknowns, factorised.
struct System {
    /// Each with its unit.
    unknowns: Vec<(Unknown, f64)>,
    /// The coordinates whose slopes are to cancel, each with the factor on its equation.
    equations: Vec<(usize, f64)>,
    factors: QDLDLFactorisation,
}

impl SumModel {
    /// Weights near these whose slopes cancel, if any can be found.
    pub(crate) fn cancelled(&self, dual: &Dual) -> Option<Dual> {
        let attempts = &ATTEMPTS[usize::from(self.bounds.is_none())..];
        attempts.iter().find_map(|&(negligible, slight)| self.cancel(dual, negligible, slight))
    }

    fn cancel(&self, dual: &Dual, negligible: f64, slight: f64) -> Option<Dual> {
        let mut dual = dual.clone();
        self.drop_negligible(&mut dual, negligible);
        let mut must_cancel = vec![false; self.center.len()];
        for _ in 0..MOST_ROUNDS {
            let shares = self.open_shares(&dual, slight);
            if shares.iter().all(|share| *share <= ROUNDINGS * f64::EPSILON) {
                return Some(dual);
            }
            must_cancel.iter_mut().zip(&shares).for_each(|(it, share)| *it |= *share > -DOUBTFUL);
            let system = self.system(&dual, &must_cancel)?;
            self.refine(&mut dual, system)?;
        }
        let is_near = |share: &f64| *share <= 4.0 * ROUNDINGS * f64::EPSILON;
        self.open_shares(&dual, slight).iter().all(is_near).then_some(dual)
    }

    fn drop_negligible(&self, dual: &mut Dual, negligible: f64) {
        let slopes = self.slopes(dual);
        for (row, multiplier) in self.constraints.rows().zip(&mut dual.multipliers) {
            let mut entries = row.columns.iter().zip(row.entries);
            let matters = entries.any(|(&i, entry)| {
                let terms = slopes[i].terms;
                terms == 0.0 || (*multiplier * entry).abs() > negligible * terms
            });
            let level = if *multiplier > 0.0 { row.upper } else { row.lower };
            *multiplier = if matters && level.is_finite() { *multiplier } else { 0.0 };
        }
        for weights in &mut dual.weights {
            weights.iter_mut().filter(|it| **it <= negligible).for_each(|it| *it = 0.0);
            let total: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
        }
    }

    /// Of the mean and the rows.
    fn slopes_of_lagrangian(&self, dual: &Dual) -> Vec<Sum> {
        let mut slopes = self.slopes(dual);
        for (row, multiplier) in self.constraints.rows().zip(&dual.multipliers) {
            row.columns
                .iter()
                .zip(row.entries)
                .for_each(|(&i, entry)| slopes[i].add(multiplier * entry));
        }
        slopes
    }

    /// Each slope as a share of its terms, which is negative if a bound holds the descent. Only a bound at
    /// the stability center holds one that is `slight`.
    fn open_shares(&self, dual: &Dual, slight: f64) -> Vec<f64> {
        let share = |(i, slope): (usize, Sum)| {
            let share = if slope.terms > 0.0 { slope.value().abs() / slope.terms } else { 0.0 };
            let Some(bounds) = &self.bounds else { return share };
            let sides = [bounds.lower()[i], bounds.upper()[i]];
            let ahead = sides[usize::from(slope.value() < 0.0)];
            if ahead.is_infinite() || (share < slight && ahead != self.base.x[i]) {
                share
            } else if slight == 0.0 && sides.iter().all(|side| side.is_finite()) {
                f64::NEG_INFINITY
            } else {
                -share
            }
        };
        self.slopes_of_lagrangian(dual).into_iter().enumerate().map(share).collect()
    }

    fn columns(&self, dual: &Dual) -> Vec<Column> {
        let mut columns = Vec::new();
        for (part, (cuts, weights)) in self.parts.iter().zip(&dual.weights).enumerate() {
            let heaviest =
                (0..cuts.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
            for cut in (0..cuts.len()).filter(|&j| j != heaviest && weights[j] > 0.0) {
                let change = cuts[cut].difference(&cuts[heaviest]);
                columns.push((
                    Unknown::Weight { part, cut, heaviest },
                    weights[cut].sqrt(),
                    change,
                ));
            }
        }
        let rows = self.constraints.rows().zip(&dual.multipliers).enumerate();
        for (k, (row, multiplier)) in rows.filter(|(_, (_, multiplier))| **multiplier != 0.0) {
            let change = row.columns.iter().copied().zip(row.entries.iter().copied());
            columns.push((Unknown::Multiplier(k), multiplier.abs(), change.collect()));
        }
        columns
    }

    /// The least change `z` with `M z = b` solves `[I M'; M 0] [z; y] = [0; b]`.
    fn system(&self, dual: &Dual, must_cancel: &[bool]) -> Option<System> {
        let columns = self.columns(dual);
        let mut squares = vec![0.0; must_cancel.len()];
        for (_, unit, change) in &columns {
            change.iter().for_each(|&(i, entry)| squares[i] += (unit * entry).powi(2));
        }
        let (mut equations, mut places) = (Vec::new(), vec![None; must_cancel.len()]);
        for i in (0..must_cancel.len()).filter(|&i| must_cancel[i] && squares[i].is_normal()) {
            places[i] = Some(equations.len());
            equations.push((i, 1.0 / squares[i].sqrt()));
        }
        let (first, order) = (columns.len(), columns.len() + equations.len());
        let diagonal = (0..order).map(|k| (k, k, if k < first { 1.0 } else { -REGULARISATION }));
        let mut entries: Vec<_> = diagonal.collect();
        for (j, (_, unit, change)) in columns.iter().enumerate() {
            let placed = change.iter().filter_map(|&(i, entry)| Some((places[i]?, unit * entry)));
            entries.extend(placed.map(|(e, entry)| (j, first + e, equations[e].1 * entry)));
        }
        equations.first()?;
        let (rows, places, values) = entries.into_iter().collect();
        let matrix = CscMatrix::new_from_triplets(order, order, rows, places, values);
        let signs = (0..order).map(|k| if k < first { 1 } else { -1 }).collect();
        let settings = QDLDLSettingsBuilder::default().Dsigns(signs).build().ok()?;
        let factors = QDLDLFactorisation::new(&matrix, Some(settings)).ok()?;
        let unknowns = columns.into_iter().map(|(unknown, unit, _)| (unknown, unit)).collect();
        Some(System { unknowns, equations, factors })
    }

    /// Corrects the weights for as long as that helps. A weight that turns negative is dropped.
    fn refine(&self, dual: &mut Dual, mut system: System) -> Option<()> {
        let (first, mut last) = (system.unknowns.len(), f64::INFINITY);
        for _ in 0..MOST_REFINEMENTS {
            let slopes = self.slopes_of_lagrangian(dual);
            let shares =
                system.equations.iter().map(|&(i, _)| slopes[i].value().abs() / slopes[i].terms);
            let worst = shares.fold(0.0, f64::max);
            if worst <= 2.0 * f64::EPSILON || worst > 0.7 * last {
                return (worst < HOPELESS).then_some(());
            }
            last = worst;
            let residuals = system.equations.iter().map(|&(i, factor)| -factor * slopes[i].value());
            let mut changes: Vec<f64> = std::iter::repeat_n(0.0, first).chain(residuals).collect();
            system.factors.solve(&mut changes);
            if !apply(dual, &system.unknowns, &changes) {
                self.drop_negligible(dual, 0.0);
                break;
            }
        }
        dual.weights.iter().flatten().all(|weight| weight.is_finite()).then_some(())
    }
}

/// Whether every weight is still nonnegative, and every multiplier has its sign.
fn apply(dual: &mut Dual, unknowns: &[(Unknown, f64)], changes: &[f64]) -> bool {
    let mut keeps_signs = true;
    for (&(unknown, unit), change) in unknowns.iter().zip(changes) {
        match unknown {
            Unknown::Weight { part, cut, heaviest } => {
                dual.weights[part][cut] += unit * change;
                dual.weights[part][heaviest] -= unit * change;
            }
            Unknown::Multiplier(k) => {
                let old = dual.multipliers[k];
                dual.multipliers[k] += unit * change;
                keeps_signs &= old * dual.multipliers[k] > 0.0;
            }
        }
    }
    keeps_signs && dual.weights.iter().flatten().all(|weight| *weight >= 0.0)
}
