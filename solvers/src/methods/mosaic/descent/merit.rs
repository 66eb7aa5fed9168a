//! What the constraints add to F, when a trial is compared with the stability center.
//!
//! That is the change in an exact penalty. But a good step along a curved constraint ends outside it,
//! and the penalty would refuse it (the Maratos effect). The next step undoes that excess at the price
//! of its multiplier, so a smooth constraint counts as in the Lagrangian while its excess is small.

use proxhost_bundle::Sample;
use proxhost_vector::norm;

use super::Descent;

/// An excess is small if it can be undone by a step that is this share of the one that made it.
const SMALL_EXCESS: f64 = 0.25;

#[derive(Clone, Copy, Default)]
pub struct Surcharge {
    pub total: f64,
    /// The part that the trial's cuts won't add to the model.
    pub unlearnt: f64,
    /// Whether the step was too long for an equality's linearisation.
    pub is_too_long: bool,
}

impl Descent {
    /// At the stability center.
    pub fn penalty(&self) -> f64 {
        self.penalty_at(&self.center)
    }

    pub fn penalty_at(&self, point: &Sample) -> f64 {
        let constraints = self.model.constraints.iter().zip(point.constraints());
        constraints.map(|(it, cut)| it.weight * it.excess(cut.value)).sum()
    }

    /// It restates the predicted decrease in the same terms.
    pub(super) fn surcharge(
        &mut self,
        trial: &Sample,
        matches: &[Option<usize>],
        length: f64,
    ) -> Surcharge {
        if self.model.halfspaces().next().is_none() {
            return Surcharge::default();
        }
        let mut penalty =
            Surcharge { total: -self.model.credit_for_rows(), ..Surcharge::default() };
        let (mut lagrangian, mut predicted) = (penalty, self.predicted);
        let cuts = self.center.constraints().iter().zip(trial.constraints());
        for (i, (it, (here, there))) in self.model.constraints.iter().zip(cuts).enumerate() {
            let change = it.weight * (it.excess(there.value) - it.excess(here.value));
            let unlearnt =
                if it.is_equality { it.excess(there.value) } else { -2.0 * there.error_at(here) };
            let unlearnt = it.weight * unlearnt.max(0.0);
            penalty.total += change;
            penalty.unlearnt += unlearnt;
            let is_smooth = it.is_equality || (matches[i].is_some() && it.active == 1);
            let slope = norm(&here.gradient).min(norm(&there.gradient));
            let is_small = it.excess(there.value) <= SMALL_EXCESS * length * slope;
            penalty.is_too_long |= it.is_equality && !is_small && change > 0.0;
            if is_smooth && is_small && !it.is_saturated() {
                lagrangian.total += it.multiplier * (there.value - here.value);
                predicted -=
                    it.weight * it.excess(here.value) - it.multiplier * (here.value + it.margin);
            } else {
                lagrangian.total += change;
                lagrangian.unlearnt += unlearnt;
            }
        }
        let fall = self.center.objective() - trial.objective();
        if predicted > 0.0
            && (fall - lagrangian.total) / predicted > (fall - penalty.total) / self.predicted
        {
            self.predicted = predicted;
            return Surcharge { is_too_long: penalty.is_too_long, ..lagrangian };
        }
        penalty
    }
}
