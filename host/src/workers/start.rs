//! The free call, which is made once for all of an instance's runs, and again for one by parts.

use proxhost_checkpoint::Checkpoint;
use proxhost_plugin_api::{Answer, Instance, best};
use proxhost_referee::Merit;
use proxhost_vector::{distance, squared_distance};

use super::checkpoint::evaluate;
use super::verdict::Verdict;
use crate::plugins::load::check_answer;
use crate::record::{ConstraintFacts, Facts};

pub struct Start {
    /// The center's projection on the box, in the family's coordinates.
    pub point: Vec<f64>,
    pub answer: Answer,
    pub merit: Merit,
    /// For messages.
    place: &'static str,
}

impl Start {
    /// With so many `parts`: the instance's, or none.
    pub fn evaluate(
        instance: &mut Instance,
        checkpoint: &mut Option<Checkpoint>,
        parts: usize,
    ) -> Result<Self, Verdict> {
        let Instance { function, center, prox_parameter, bounds, constraints, .. } = instance;
        let mut point = center.clone();
        bounds.iter().for_each(|bounds| bounds.project(&mut point));
        let is_center = point == *center;
        let place = if is_center { "the center" } else { "the center's projection" };
        let mut answer = Answer::new(center.len(), constraints.count()).with_parts(parts);
        evaluate(&mut **function, checkpoint, &point, &mut answer)
            .map_err(|failure| failure.before_run(place))?;
        let has_nan = answer.f.is_nan() || answer.subgradient.iter().any(|entry| entry.is_nan());
        if has_nan && parts != instance.parts {
            // Only the parts can tell which of them it is.
            return Self::evaluate(instance, checkpoint, instance.parts);
        }
        let objective = if is_center {
            answer.f
        } else {
            best::objective(answer.f, *prox_parameter, squared_distance(&point, center))
        };
        let violation = constraints.violation(&point, &answer.constraints);
        Ok(Self { point, answer, merit: Merit { objective, violation, is_recalled: false }, place })
    }

    pub fn check_objective(&self) -> Result<(), String> {
        let (objective, place) = (self.merit.objective, self.place);
        let name = if self.answer.f.is_finite() { "F" } else { "f" };
        if objective.is_finite() {
            Ok(())
        } else {
            Err(format!("{name} is {objective} at {place}"))
        }
    }

    /// The error names what else is not finite.
    pub fn facts(&self, instance: &Instance) -> Result<Facts, String> {
        let Instance { constraints, solution, .. } = instance;
        check_answer(&self.answer, constraints, self.place)?;
        Ok(Facts {
            dimension: self.point.len(),
            prox_parameter: instance.prox_parameter,
            convex: instance.convex,
            objective_start: self.merit.objective,
            start_distance: solution.as_ref().map(|solution| distance(&self.point, solution)),
            optimal_value: instance.optimal_value,
            optimum_precision: instance.optimum_precision,
            constraints: constraints.confines().then(|| ConstraintFacts {
                rows: constraints.rows().count(),
                inequalities: constraints.inequalities,
                equalities: constraints.equalities,
                feasibility: constraints.feasibility,
                start_violation: self.merit.violation,
            }),
            signature: Facts::sign(instance, &self.answer),
        })
    }
}
