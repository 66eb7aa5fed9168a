//! A very short step, which stays on the stability center's piece and shows how that bends.
//!
//! Where kinks are dense, two points across one can pass for a piece, so a probe decides whether f
//! is curved. After five serious steps that have taught the metric nothing, another measures a
//! piece's curvature, and the weight falls towards it.

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{blend, distance, norm};

use super::Descent;
use crate::methods::mosaic::pair::Pair;
use crate::methods::mosaic::rules::Part;
use crate::shared::history::History;

/// A probe's length, as a share of the proposed step.
const PROBE: f64 = 1e-5;

impl Descent {
    pub(super) fn wants_probe(&self) -> bool {
        self.rules.uses(Part::Probes)
            && (self.downshift.wants_probe()
                || self.model.constraints.iter().any(|it| it.downshift.wants_probe())
                || self.streak.wants_probe()
                || self.rules.capacity.wants_probe(self.model.len()))
    }

    pub(super) fn probe(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        mut x: Vec<f64>,
    ) -> Result<(), Stop> {
        blend(PROBE, &mut x, 1.0 - PROBE, &self.center.x);
        let length = distance(&x, &self.center.x) / PROBE;
        let probe = history.evaluate(oracle, x)?;
        let pair = probe.as_ref().map(|probe| Pair::new(&self.center, probe));
        let constraints =
            self.model.constraints.iter_mut().zip(self.center.constraints()).enumerate();
        for (i, (it, here)) in constraints.filter(|(_, (it, _))| it.downshift.wants_probe()) {
            let pair = probe.as_ref().map(|probe| Pair::new(here, &probe.constraints()[i]));
            it.downshift.note_probe(pair.as_ref(), norm(&here.gradient) / length);
        }
        if self.downshift.wants_probe() {
            self.downshift.note_probe(pair.as_ref(), self.weight);
            if self.downshift.is_flat() {
                // The pairs so far have matched by chance.
                self.model.forget_shape();
            }
        }
        if self.rules.capacity.wants_probe(self.model.len()) {
            self.rules.capacity.note_probe(pair.as_ref(), self.weight);
        }
        if self.streak.wants_probe() {
            self.weight = self.streak.relax(self.weight, pair.as_ref(), oracle.prox_parameter());
        }
        Ok(())
    }
}
