//! How much negative curvature the cuts may hide.
//!
//! The oracle shows only the highest piece, so a piece that falls away from its cut goes unseen,
//! and that cut holds the stability center at a wrong point. Too much downshift is as bad: on a polyhedral f
//! the cuts are exact, and any lowering forfeits the finite end.

use super::pair::{Pair, SIGNIFICANT, SUSPECT_JUMP};

/// The downshift before any measurement, as a share of the weight.
const FIRST_GUESS: f64 = 0.1;
/// What is left of a measurement after the next, and of a violation after the next call.
const MEASURE_FADE: f64 = 0.7;
const VIOLATION_FADE: f64 = 0.9;

#[derive(Default)]
pub struct Downshift {
    measured: Option<f64>,
    curvature: f64,
    /// The negative curvature that cuts have lately been caught hiding.
    violation: f64,
    is_f_nonconvex: bool,
    is_flat: bool,
    probe: Probe,
}

/// One very short step tells a piece's curvature from kinks too many to resolve.
#[derive(Default, PartialEq)]
enum Probe {
    #[default]
    NotNeeded,
    Due,
    /// It crossed a kink.
    Spoilt,
    Curved,
    Straight,
}

impl Downshift {
    /// Beyond R it would make F nonconvex, so that takes evidence.
    pub fn value(&self, weight: f64, prox_parameter: f64, is_convex: bool) -> f64 {
        let plausible = if is_convex { 0.0 } else { self.curvature };
        let most = prox_parameter + plausible + self.violation;
        let least = 0.5 * (self.violation - prox_parameter);
        self.measured.unwrap_or(FIRST_GUESS * weight).min(most).max(least)
    }

    /// The greatest curvature of a piece, up or down, that was seen lately.
    pub fn curvature(&self) -> f64 {
        self.curvature
    }

    /// Whether a probe has found no curvature, and no pair has proved any since.
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// Whether a probe has found no curvature.
    pub fn seems_polyhedral(&self) -> bool {
        self.probe == Probe::Straight
    }

    /// The same, or that pairs have shown none.
    pub fn seems_straight(&self) -> bool {
        self.seems_polyhedral() || (self.measured.is_some() && self.curvature == 0.0)
    }

    pub fn is_curved(&self) -> bool {
        self.curvature > 0.0 && !self.is_flat
    }

    /// Takes in a pair that seems to lie on one piece.
    pub fn note_pair(&mut self, pair: &Pair) {
        self.curvature = pair.rate.max(MEASURE_FADE * self.curvature);
        self.is_f_nonconvex |= pair.is_concave;
        self.is_flat &= !(pair.is_certain && pair.rate > 0.0);
        if !pair.is_certain && self.measured.is_none() && self.probe == Probe::NotNeeded {
            self.probe = Probe::Due;
        } else if pair.is_certain || self.is_f_nonconvex {
            self.measured = Some(pair.twist().max(MEASURE_FADE * self.measured.unwrap_or(0.0)));
        }
    }

    /// Takes in the worst curvature that a new point has caught a cut hiding.
    pub fn note_violation(&mut self, curvature: f64, weight: f64) {
        self.violation = curvature.max(VIOLATION_FADE * self.violation);
        self.is_f_nonconvex |= curvature > SIGNIFICANT * weight;
    }

    /// Asks for a probe, unless one has answered.
    pub fn question_curvature(&mut self) {
        if matches!(self.probe, Probe::NotNeeded | Probe::Spoilt) {
            self.probe = Probe::Due;
        }
    }

    pub fn wants_probe(&self) -> bool {
        self.probe == Probe::Due
    }

    pub fn note_probe(&mut self, pair: Option<&Pair>, weight: f64) {
        self.probe = Probe::Spoilt;
        if let Some(pair) = pair.filter(|pair| !pair.crosses_kink(weight)) {
            self.measured = Some(pair.twist());
            self.is_flat = !pair.shows_curvature(weight);
            self.probe = if self.is_flat { Probe::Straight } else { Probe::Curved };
            self.is_f_nonconvex |= pair.twist() - pair.rate > SIGNIFICANT * weight;
            if !self.is_flat {
                // The rate of a kink that passed for a piece would vouch for more such kinks.
                self.curvature = self.curvature.min(SUSPECT_JUMP * pair.rate);
            }
        }
    }
}
