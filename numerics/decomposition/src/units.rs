//! The units of the variables, which the slopes suggest.

use proxhost_vector::norm;

use crate::SumModel;

/// Variables are in unlike units if their slopes differ by more than this factor.
const MOST_SPREAD: f64 = 10.0;

impl SumModel {
    /// The weight under which a step along this subgradient of F would have this Euclidean length.
    pub fn weight_for(&self, slope: &[f64], length: f64) -> f64 {
        let step = slope.iter().zip(metric(&self.units())).map(|(g, unit)| g / unit / unit);
        norm(&step.collect::<Vec<_>>()) / length
    }

    /// For each coordinate, the largest slope along it of any part.
    pub(crate) fn units(&self) -> Vec<f64> {
        let mut units: Vec<f64> = self.pull().iter().map(|pull| pull.abs()).collect();
        for &(i, entry) in self.parts.iter().flatten().flat_map(|cut| &cut.slope) {
            units[i] = units[i].max(entry.abs());
        }
        let mut known: Vec<f64> = units.iter().copied().filter(|it| it.is_normal()).collect();
        known.sort_unstable_by(f64::total_cmp);
        let median = known.get(known.len() / 2).copied().unwrap_or(1.0);
        units.into_iter().map(|unit| if unit.is_normal() { unit } else { median }).collect()
    }

    pub(crate) fn length_to(&self, x: &[f64], metric: &[f64]) -> f64 {
        let step = x.iter().zip(self.base.x.iter()).zip(metric).map(|((to, x), it)| (to - x) * it);
        norm(&step.collect::<Vec<_>>())
    }
}

/// The factor on each coordinate in the length of a step. Variables that were posed in like units do
/// best in those, since the slopes' sizes vary from call to call.
pub fn metric(units: &[f64]) -> Vec<f64> {
    let mut sorted = units.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let tail = sorted.len() / 10;
    let (least, most) = (sorted[tail], sorted[sorted.len() - 1 - tail]);
    if most > MOST_SPREAD * least {
        return units.to_vec();
    }
    let usual = norm(&sorted[..sorted.len() - tail]) / ((sorted.len() - tail) as f64).sqrt();
    let is_usual = |unit: f64| unit < MOST_SPREAD * most && least < MOST_SPREAD * unit;
    units.iter().map(|&unit| if is_usual(unit) { usual } else { unit }).collect()
}
