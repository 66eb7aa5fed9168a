//! Under curved constraints the metric models the Lagrangian: f and the constraints, each weighed by its
//! multiplier.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;
use proxhost_vector::{axpy, distance, minus, norm, scale};

use super::Descent;
use crate::methods::mosaic::model::Constraint;
use crate::methods::mosaic::pair::{Pair, Yardstick};
use crate::methods::mosaic::weight::Lesson;

/// A gradient has jumped if, at that rate, it would change by so many times itself over the
/// distance from the start.
const KINK: f64 = 1e3;

/// A term of the Lagrangian that may be curved, as a trial finds it.
struct Term<'a> {
    /// `None` is f.
    constraint: Option<usize>,
    multiplier: f64,
    curvature: f64,
    /// Its active cuts' gradients, each with its multiplier.
    cuts: Vec<(&'a [f64], f64)>,
    /// The call behind the cut of the trial's piece, and that cut's multiplier.
    matched: Option<(&'a Sample, f64)>,
}

fn is_curved(constraint: &Constraint) -> bool {
    constraint.multiplier != 0.0 && !constraint.downshift.seems_straight()
}

impl Descent {
    pub(super) fn has_curved_constraints(&self) -> bool {
        self.model.constraints.iter().any(is_curved)
    }

    /// Whether an equality's gradient has jumped over a very short step. No linearisation fits it there.
    pub fn has_kinked_equality(&self) -> bool {
        self.has_kinked_equality
    }

    /// But for the rows, whose part is the same everywhere.
    pub(super) fn slope_of_lagrangian(&self, oracle: &Oracle, at: &Sample) -> Vec<f64> {
        let mut slope = at.slope(oracle);
        for (it, cut) in self.model.constraints.iter().zip(at.constraints()) {
            axpy(it.multiplier, &cut.gradient, &mut slope);
        }
        slope
    }

    /// Of f or of a constraint.
    pub(super) fn yardstick(&self, oracle: &Oracle, constraint: Option<usize>) -> Yardstick<'_> {
        let (prox_parameter, downshift) = match constraint {
            Some(i) => (0.0, &self.model.constraints[i].downshift),
            None => (oracle.prox_parameter(), &self.downshift),
        };
        Yardstick {
            prox_parameter,
            curvature: downshift.curvature(),
            center: &self.center,
            is_of_lagrangian: oracle.constraints().is_some(),
        }
    }

    /// For each constraint, the place of the cut that shares the trial's piece.
    pub(super) fn match_constraints(
        &mut self,
        oracle: &Oracle,
        trial: &Sample,
    ) -> Vec<Option<usize>> {
        let mut found = Vec::new();
        for (i, cuts) in self.model.cuts_by_constraint().iter().enumerate() {
            let points = cuts.iter().map(|(_, it, _)| &it.cut.point);
            let j = match self.model.constraints[i].is_equality {
                true => Some(0),
                false => {
                    self.yardstick(oracle, Some(i)).find_match(&trial.constraints()[i], points)
                }
            };
            found.push(
                j.map(|j| (cuts[j].0, Pair::new(&cuts[j].1.cut.point, &trial.constraints()[i]))),
            );
        }
        let (finest, way) =
            (1e3 * f64::EPSILON * norm(&trial.x), distance(&trial.x, &self.start.x));
        let constraints = self.model.constraints.iter_mut().zip(trial.constraints());
        for ((it, cut), found) in constraints.zip(&found) {
            let Some((_, pair)) = found.as_ref().filter(|it| it.1.length > finest) else {
                continue;
            };
            it.downshift.note_pair(pair);
            self.has_kinked_equality |=
                it.is_equality && !pair.is_certain && pair.rate * way > KINK * norm(&cut.gradient);
        }
        found.into_iter().map(|found| found.map(|(k, _)| k)).collect()
    }

    fn terms(&self, of_f: Option<usize>, matches: &[Option<usize>]) -> Vec<Term<'_>> {
        let mut terms = Vec::new();
        if !self.downshift.seems_straight() {
            let cuts = self.model.points().zip(self.model.multipliers().iter().copied());
            terms.push(Term {
                constraint: None,
                multiplier: 1.0,
                curvature: self.downshift.curvature(),
                cuts: cuts.filter(|it| it.1 > 0.0).map(|(it, w)| (&it.gradient[..], w)).collect(),
                matched: of_f.map(|j| (self.model.point(j), self.model.multipliers()[j])),
            });
        }
        let constraints = self.model.constraints.iter().zip(self.model.cuts_by_constraint());
        for (i, (it, cuts)) in constraints.enumerate().filter(|(_, (it, _))| is_curved(it)) {
            let matched = cuts.iter().find(|cut| Some(cut.0) == matches[i]);
            let active = cuts.iter().filter(|cut| cut.2 > 0.0);
            terms.push(Term {
                constraint: Some(i),
                multiplier: it.multiplier,
                curvature: it.downshift.curvature(),
                cuts: active.map(|(_, it, w)| (&it.cut.point.gradient[..], *w)).collect(),
                matched: matched
                    .map(|cut| (&*cut.1.call, if it.is_equality { it.multiplier } else { cut.2 })),
            });
        }
        terms
    }

    /// `of_f` is the cut of f that shares the trial's piece.
    pub(super) fn learn_of_lagrangian(
        &mut self,
        oracle: &Oracle,
        trial: &Sample,
        of_f: Option<usize>,
        matches: &[Option<usize>],
    ) -> Lesson {
        let terms = self.terms(of_f, matches);
        let is_across = terms.iter().any(|term| term.matched.is_none());
        let is_lone_miss = self.has_matched && self.pieces() <= 2;
        let lesson = if is_across && !is_lone_miss {
            let unmatched: Vec<_> =
                terms.iter().filter(|it| it.matched.is_none()).map(|it| it.constraint).collect();
            let step = minus(&trial.x, &self.center.x);
            let mut change = step.clone();
            scale(oracle.prox_parameter(), &mut change);
            for term in &terms {
                axpy(term.multiplier, &trial.part(term.constraint).gradient, &mut change);
                term.cuts
                    .iter()
                    .for_each(|(gradient, weight)| axpy(-weight, gradient, &mut change));
            }
            self.learn_across_kinks(oracle, step, change, &unmatched, trial)
        } else if let Some((pair, share)) = self.pair_of_pieces(oracle, trial, &terms) {
            self.learn_of_piece(pair, share, oracle.prox_parameter())
        } else {
            Lesson::None
        };
        self.has_matched = !is_across;
        lesson
    }

    /// The step from an earlier call and the change in the Lagrangian's gradient, as far as the terms
    /// whose pieces are the same at both can tell, and their share of its curvature.
    fn pair_of_pieces(
        &self,
        oracle: &Oracle,
        trial: &Sample,
        terms: &[Term],
    ) -> Option<([Vec<f64>; 2], f64)> {
        let bend = |term: &Term| term.multiplier.abs() * term.curvature;
        // A term with one piece matches any call, so one with several chooses.
        let candidates = terms.iter().filter(|term| term.matched.is_some_and(|it| it.1 != 0.0));
        let leader = candidates.max_by(|a, b| {
            (a.cuts.len() > 1).cmp(&(b.cuts.len() > 1)).then(bend(a).total_cmp(&bend(b)))
        })?;
        let (old, _) = leader.matched?;
        if distance(&old.x, &trial.x) <= 1e3 * f64::EPSILON * norm(&trial.x) {
            return None;
        }
        let (mut change, mut known) = (vec![0.0; trial.x.len()], 0.0);
        for term in terms {
            let Some((call, weight)) = term.matched else { continue };
            let is_equality =
                term.constraint.is_some_and(|i| self.model.constraints[i].is_equality);
            let yardstick = self.yardstick(oracle, term.constraint);
            if call.x == old.x
                || is_equality
                || yardstick.matches(old.part(term.constraint), trial.part(term.constraint))
            {
                axpy(
                    weight,
                    &minus(
                        &trial.part(term.constraint).gradient,
                        &old.part(term.constraint).gradient,
                    ),
                    &mut change,
                );
                known += weight.abs() * term.curvature;
            }
        }
        let share = known / terms.iter().map(bend).sum::<f64>();
        scale(1.0 / share, &mut change);
        (share > 0.0).then(|| ([minus(&trial.x, &old.x), change], share.min(1.0)))
    }
}
