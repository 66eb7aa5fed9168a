//! The cutting-plane model of `f + (eta/2) |x - center|^2`.
//!
//! Points are offsets from the center and errors are measured there, so that nothing large cancels
//! as the points crowd together.

use proxhost_bundle::Bundle;
use proxhost_plugin_api::Stop;
use proxhost_qp::Subproblem;
use proxhost_vector::{blend, difference, dot, squared_norm, step};

/// A share of the terms of a linearisation error that rounding may account for.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// One answer of the oracle, or a weighted mean of several.
pub struct Cut {
    offset: Vec<f64>,
    subgradient: Vec<f64>,
    /// f at the point. A mean has none, as it belongs to no point.
    value: Option<f64>,
    /// How far the cut lies below f at the center.
    error: f64,
    /// What each unit of eta adds to `error`.
    error_per_eta: f64,
}

/// How the newest cut compares with the others.
pub struct Comparison {
    /// The distance to the nearest other point.
    pub nearest: f64,
    /// The least eta with which neither cut of a pair passes above the other's point.
    pub needed_eta: f64,
}

pub struct Model {
    /// Oldest first, from the center's own. The slopes are those at the present eta.
    bundle: Bundle<Cut>,
    eta: f64,
    center_value: f64,
    capacity: usize,
    scratch: Vec<f64>,
}

impl Model {
    /// Starts from the oracle's answer at the center, with eta = 0. The capacity is at least 3.
    pub fn new(center_value: f64, subgradient: &[f64], capacity: usize) -> Self {
        let origin = vec![0.0; subgradient.len()];
        let (bundle, scratch) = (Bundle::new(origin.len(), None), origin.clone());
        let mut model = Self { bundle, eta: 0.0, center_value, capacity, scratch };
        model.add(&origin, center_value, subgradient);
        model
    }

    pub fn eta(&self) -> f64 {
        self.eta
    }

    pub fn set_eta(&mut self, eta: f64) {
        if eta != self.eta {
            self.eta = eta;
            let (cuts, qp) = self.bundle.parts_mut();
            for (j, cut) in cuts.iter().enumerate() {
                step(&cut.subgradient, eta, &cut.offset, qp.column_mut(j));
            }
        }
    }

    /// Writes the offset that minimises the model plus `(mu/2) |offset|^2`.
    pub fn proximal_offset(&mut self, mu: f64, offset: &mut [f64]) -> Result<(), Stop> {
        self.bundle.solve(Subproblem::FREE, |cut| mu * cut.error_at(self.eta))?;
        offset.iter_mut().zip(self.bundle.aggregate()).for_each(|(offset, p)| *offset = -p / mu);
        Ok(())
    }

    /// How far the model lies below this value at an offset.
    pub fn gap(&self, offset: &[f64], value: f64) -> f64 {
        let cuts = self.bundle.cuts().iter().enumerate();
        let heights =
            cuts.map(|(j, cut)| dot(self.bundle.column(j), offset) - cut.error_at(self.eta));
        (value - self.center_value) - heights.fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whether the model meets the convexified f, to rounding, at an offset where f has this value.
    pub fn touches(&self, offset: &[f64], value: f64) -> bool {
        let lift = 0.5 * self.eta * squared_norm(offset);
        let size = value.abs() + self.center_value.abs() + lift;
        self.gap(offset, value + lift).abs() <= 4.0 * ROUNDING * size
    }

    /// Adds the oracle's answer at an offset, and compares it with the earlier ones.
    pub fn add(&mut self, offset: &[f64], value: f64, subgradient: &[f64]) -> Comparison {
        let comparison = self.compare(offset, value, subgradient);
        if self.bundle.cuts().len() == self.capacity {
            self.make_room();
        }
        self.push(Cut {
            offset: offset.to_vec(),
            subgradient: subgradient.to_vec(),
            value: Some(value),
            error: (self.center_value - value) + dot(subgradient, offset),
            error_per_eta: 0.5 * squared_norm(offset),
        });
        comparison
    }

    fn compare(&mut self, offset: &[f64], value: f64, subgradient: &[f64]) -> Comparison {
        let (mut least_square, mut needed_eta) = (f64::INFINITY, 0.0_f64);
        for (cut, other) in self.bundle.cuts().iter().filter_map(|cut| Some((cut, cut.value?))) {
            difference(offset, &cut.offset, &mut self.scratch);
            let square = squared_norm(&self.scratch);
            let rise = value - other;
            let old_above_new = dot(&cut.subgradient, &self.scratch) - rise;
            let new_above_old = rise - dot(subgradient, &self.scratch);
            let excess = old_above_new.max(new_above_old) - ROUNDING * (value.abs() + other.abs());
            if square > 0.0 {
                needed_eta = needed_eta.max(2.0 * excess / square);
            }
            least_square = least_square.min(square);
        }
        Comparison { nearest: least_square.sqrt(), needed_eta }
    }

    fn push(&mut self, cut: Cut) {
        step(&cut.subgradient, self.eta, &cut.offset, &mut self.scratch);
        self.bundle.push(&self.scratch, cut);
    }

    /// Frees a place without moving the model's proximal point: drops the oldest idle cut, or else
    /// merges the two lightest. The center's cut stays.
    fn make_room(&mut self) {
        let (cut, weight) = self.remove_lightest();
        if weight > 0.0 {
            let (other, other_weight) = self.remove_lightest();
            self.push(cut.blend(&other, other_weight / (weight + other_weight)));
        }
    }

    fn remove_lightest(&mut self) -> (Cut, f64) {
        let weights = self.bundle.weights();
        let j = (1..weights.len()).fold(1, |j, k| if weights[k] < weights[j] { k } else { j });
        let weight = weights[j];
        (self.bundle.remove(j), weight)
    }
}

impl Cut {
    fn error_at(&self, eta: f64) -> f64 {
        self.error + eta * self.error_per_eta
    }

    /// The mean that gives `other` this share. It is valid for any eta, as cuts are linear in eta.
    fn blend(mut self, other: &Self, share: f64) -> Self {
        blend(1.0 - share, &mut self.offset, share, &other.offset);
        blend(1.0 - share, &mut self.subgradient, share, &other.subgradient);
        self.error += share * (other.error - self.error);
        self.error_per_eta += share * (other.error_per_eta - self.error_per_eta);
        Self { value: None, ..self }
    }
}

#[cfg(test)]
mod tests {
    use proxhost_vector::distance;

    use super::*;

    #[test]
    fn a_full_bundle_keeps_its_size_and_its_proximal_point() {
        // The cuts of max(x, y, z), all active; then a slack one, for which two must merge.
        let mut model = Model::new(0.0, &[1.0, 0.0, 0.0], 3);
        model.add(&[0.0, 0.1, 0.0], 0.1, &[0.0, 1.0, 0.0]);
        model.add(&[0.0, 0.0, 0.3], 0.3, &[0.0, 0.0, 1.0]);
        model.set_eta(0.5);
        let (mut before, mut after) = ([0.0; 3], [0.0; 3]);
        model.proximal_offset(2.0, &mut before).unwrap();
        for _ in 0..3 {
            model.add(&[5.0, 0.0, 0.0], 5.0, &[1.0, 0.0, 0.0]);
            model.proximal_offset(2.0, &mut after).unwrap();
            assert_eq!(model.bundle.cuts().len(), 3);
            assert!(distance(&before, &after) < 1e-15);
        }
    }
}
