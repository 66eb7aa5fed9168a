//! The mean of each part's cuts under some weights, and their sum, which is a cut of f.

use std::collections::BTreeMap;

use proxhost_certificate::Aggregate;
use proxhost_vector::axpy;

use crate::SumModel;
use crate::cut::Cut;
use crate::master::Dual;

/// A sum whose rounding does not grow with the number of its terms (Neumaier's), and their sizes' sum.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    high: f64,
    low: f64,
    pub terms: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let (large, small) =
            if self.high.abs() >= term.abs() { (self.high, term) } else { (term, self.high) };
        (self.high, self.low, self.terms) =
            (sum, self.low + (large - sum + small), self.terms + term.abs());
    }

    pub fn value(self) -> f64 {
        self.high + self.low
    }
}

impl SumModel {
    /// Each cut that has weight, with its part and that weight.
    pub(crate) fn weighted<'a>(
        &'a self,
        dual: &'a Dual,
    ) -> impl Iterator<Item = (usize, &'a Cut, f64)> {
        let parts = self.parts.iter().zip(&dual.weights).enumerate();
        let cuts = parts.flat_map(|(k, (cuts, weights))| {
            cuts.iter().zip(weights).map(move |(it, &w)| (k, it, w))
        });
        cuts.filter(|(.., weight)| *weight > 0.0)
    }

    pub(crate) fn slopes(&self, dual: &Dual) -> Vec<Sum> {
        let mut slopes = vec![Sum::default(); self.center.len()];
        for (_, cut, weight) in self.weighted(dual) {
            cut.slope.iter().for_each(|&(i, entry)| slopes[i].add(weight * entry));
        }
        slopes
    }

    /// `None` unless each part's weights are those of a mean.
    pub(crate) fn aggregate(&self, dual: &Dual) -> Option<Aggregate> {
        let longest = self.parts.iter().map(Vec::len).max().unwrap_or(0);
        let is_mean = |weights: &Vec<f64>, tolerance: f64| {
            weights.iter().all(|it| *it >= 0.0)
                && (weights.iter().sum::<f64>() - 1.0).abs() <= tolerance
        };
        let blur = (2 * longest + 16) as f64 * f64::EPSILON;
        if !dual.weights.iter().all(|weights| is_mean(weights, 0.5 * blur)) {
            return None;
        }
        let (mut value, mut size, mut calls) = (Sum::default(), 0.0, BTreeMap::new());
        let mut primal = vec![Vec::new(); self.parts.len()];
        self.base.values.iter().for_each(|&it| value.add(it));
        for (k, cut, weight) in self.weighted(dual) {
            let view = cut.view(&self.base.x, self.base.values[k]);
            let allowance = view.rounding + self.convexity.allowance(view.size);
            value.add(-weight * (view.error + blur * view.error.abs() + allowance));
            size += weight * view.size;
            *calls.entry(cut.call).or_insert(0.0) += weight / self.parts.len() as f64;
            primal[k].resize(cut.primal.len(), 0.0);
            axpy(weight, &cut.primal, &mut primal[k]);
        }
        let slopes = self.slopes(dual);
        Some(Aggregate {
            x: self.base.x.to_vec(),
            value: value.value() - 2.0 * f64::EPSILON * value.terms,
            slope: slopes.iter().map(|it| it.value()).collect(),
            terms: slopes.iter().map(|it| it.terms).collect(),
            size,
            blur: blur + self.convexity.allowance_share(),
            is_single: self.convexity.is_single(),
            calls: calls.into_iter().collect(),
            primal: primal.iter().any(|it| !it.is_empty()).then_some(primal),
            multipliers: dual.multipliers.clone(),
        })
    }
}
