//! An aggregate that was made elsewhere, from the cuts of a sum's parts, and what the aggregate behind a
//! bound says of the calls in it.

use std::sync::Arc;

use proxhost_vector::{axpy, norm};

use crate::Certificate;
use crate::cut::{Cut, Primal};

/// A cut of f that is the sum, over the parts, of a mean of each one's cuts.
pub struct Aggregate {
    /// The point about which it is stated.
    pub x: Vec<f64>,
    /// Its value there, lowered by its own rounding.
    pub value: f64,
    /// Its slope.
    pub slope: Vec<f64>,
    /// For each entry of that, the sum of its terms' sizes.
    pub terms: Vec<f64>,
    /// The size of the terms behind the value.
    pub size: f64,
    /// The share of its terms by which the arithmetic may have put the slope off.
    pub blur: f64,
    /// Whether the parts have a float's precision.
    pub is_single: bool,
    /// The mean weight of each call in it.
    pub calls: Vec<(Option<usize>, f64)>,
    /// The mean of each part's primal solutions.
    pub primal: Option<Primal>,
    /// The multiplier of each linear row that goes with it, which is positive at the upper side.
    pub multipliers: Vec<f64>,
}

impl Certificate {
    /// Takes in an aggregate as a cut, and keeps the lower bound that it gives if that is the highest.
    pub fn add_aggregate(&mut self, aggregate: Aggregate) {
        let Aggregate { x, value, slope, terms, size, blur, is_single, calls, primal, multipliers } =
            aggregate;
        let Some(cut) = Cut::new(&x, value, &slope, None) else { return };
        let steepness = norm(&terms);
        let mut cut = Cut { terms: Some(terms), size, steepness, blur, is_single, calls, ..cut };
        if self.mu() > 0.0 && !self.cuts().is_empty() {
            self.make_room_if_full();
            self.push(cut.clone());
        }
        cut.primals.extend(primal.map(|primal| (Arc::new(primal), 1.0)));
        self.add_rows(&mut cut, &multipliers);
        self.offer_cut(cut.clone());
        self.suggestion = Some(cut);
    }

    /// Notes that this part of a sum is not convex. Nothing is proved from then on.
    pub fn refute_part(&mut self, part: usize) {
        self.refuted_part = Some(part);
    }

    /// The weight of each of so many calls in the aggregate behind the lower bound, or without one in
    /// that of a step. There are none if it rests on an earlier run's answers.
    pub fn weights(&mut self, calls: usize) -> Option<Vec<f64>> {
        let mut weights = vec![0.0; calls];
        for (call, weight) in self.final_aggregate()?.calls {
            *weights.get_mut(call?)? = weight;
        }
        Some(weights)
    }

    /// The mean of the answers' primal solutions under those weights, if each has any.
    pub fn primal(&mut self) -> Option<Primal> {
        let mut cuts = self.cuts().iter().chain(&self.suggestion);
        cuts.find(|cut| !cut.primals.is_empty())?;
        mean_primal(&self.final_aggregate()?.primals)
    }

    fn final_aggregate(&mut self) -> Option<Cut> {
        self.cuts().first()?;
        Some(self.known_aggregate().unwrap_or_else(|| {
            let multipliers = self.multipliers(self.usual_weight());
            self.aggregate(&multipliers)
        }))
    }

    pub(crate) fn known_aggregate(&self) -> Option<Cut> {
        self.proof.as_ref().or(self.suggestion.as_ref()).cloned()
    }
}

/// `None` unless the weights sum to 1, and the shapes agree.
pub fn mean_primal(primals: &[(Arc<Primal>, f64)]) -> Option<Primal> {
    let mut mean: Primal = primals.first()?.0.iter().map(|it| vec![0.0; it.len()]).collect();
    for (primal, weight) in primals {
        if !primal.iter().map(Vec::len).eq(mean.iter().map(Vec::len)) {
            return None;
        }
        mean.iter_mut().zip(primal.iter()).for_each(|(mean, part)| axpy(*weight, part, mean));
    }
    (primals.iter().map(|(_, weight)| weight).sum::<f64>() > 1.0 - 1e-9).then_some(mean)
}
