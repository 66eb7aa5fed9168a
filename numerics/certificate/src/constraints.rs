//! Cuts of the constraints. Each is at most zero at every feasible point, so there an aggregate stays
//! below f when any nonnegative multiple of one is added to it.

use proxhost_bundle::Side;
use proxhost_plugin_api::Constraints;
use proxhost_vector::{distance, norm};

use crate::cut::Cut;
use crate::rounding::Rounding;
use crate::{Certificate, Unproved};

/// The most that the multipliers may come to, as a multiple of the steepest cut of F.
pub const MOST_LEVERAGE: f64 = 1e9;
/// The step behind multipliers that no bound vouches for, as a share of the way from the center.
const NEARBY: f64 = 1e-3;

/// A halfspace of the master problem.
#[derive(Clone, Debug)]
pub struct ConstraintCut {
    /// A linear row's is stated about the origin.
    pub cut: Cut,
    source: Source,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Row(Side),
    /// A constraint of the answers, and -1 for minus an equality.
    Answer(usize, f64),
}

/// What the answers have shown of one inequality or equality.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub rounding: Rounding,
    /// Its answer at the lowest point.
    base: Cut,
}

impl ConstraintCut {
    fn of_side(constraints: &Constraints, side: Side, dimension: usize) -> Option<Self> {
        let (normal, level) = (side.normal(constraints, dimension), side.level(constraints));
        let cut = Cut::new(&vec![0.0; dimension], -side.factor * level, &normal, None)?;
        Some(Self { cut, source: Source::Row(side) })
    }

    /// The master problem has the cut times this, which has a slope of length 1.
    pub fn scale(&self) -> f64 {
        Some(1.0 / self.cut.steepness).filter(|scale| scale.is_normal()).unwrap_or(1.0)
    }

    fn side(&self) -> Option<Side> {
        match self.source {
            Source::Row(side) => Some(side),
            Source::Answer(..) => None,
        }
    }

    fn is_of(&self, constraint: usize) -> bool {
        matches!(self.source, Source::Answer(i, _) if i == constraint)
    }
}

impl Certificate {
    /// Takes in the constraints of an answer. Only those that may matter get a cut.
    pub(crate) fn add_constraints(&mut self, answers: Vec<Cut>, is_lowest: bool) {
        let inequalities = self.constraints.as_ref().map_or(0, |it| it.inequalities);
        for (i, answer) in answers.into_iter().enumerate() {
            if self.evidence.len() == i {
                let rounding = self.rounding.of_constraint();
                self.evidence.push(Evidence { rounding, base: answer.clone() });
            }
            let Evidence { rounding, base } = &mut self.evidence[i];
            rounding.see(&answer);
            rounding.compare(base, &answer, 0.0);
            let is_near = -answer.value <= 2.0 * answer.steepness * distance(&answer.x, &base.x);
            if i >= inequalities {
                rounding.compare(&base.negated(), &answer.negated(), 0.0);
            }
            if is_lowest {
                base.clone_from(&answer);
            }
            if i >= inequalities && is_lowest {
                self.master.retain_halfspaces(|_, it| !it.is_of(i));
                self.push_halfspace(answer.negated(), Source::Answer(i, -1.0));
                self.push_halfspace(answer, Source::Answer(i, 1.0));
            } else if i < inequalities && is_near {
                // The later of two parallel cuts has less rounding where it matters.
                self.master.retain_halfspaces(|_, it| !it.is_of(i) || it.cut.slope != answer.slope);
                self.push_halfspace(answer, Source::Answer(i, 1.0));
            }
        }
    }

    fn push_halfspace(&mut self, cut: Cut, source: Source) {
        self.master.push_halfspace(ConstraintCut { cut, source });
    }

    /// Gives a halfspace to each row that `x` has crossed, and says whether there were any.
    pub(crate) fn add_crossed_rows(&mut self, x: &[f64]) -> bool {
        let Some(constraints) = &self.constraints else { return false };
        let known = self.master.halfspaces().iter().filter_map(ConstraintCut::side);
        let of_side = |side| ConstraintCut::of_side(constraints, side, x.len());
        let cuts: Vec<_> =
            Side::crossed(constraints, x, known).into_iter().filter_map(of_side).collect();
        let is_any = !cuts.is_empty();
        cuts.into_iter().for_each(|it| self.master.push_halfspace(it));
        is_any
    }

    /// The least that the cut's constraint can be at `x`, going by this cut.
    fn least_at(&self, it: &ConstraintCut, x: &[f64]) -> f64 {
        let view = it.cut.view(x, 0.0, 0.0);
        let error = match it.source {
            Source::Row(_) => f64::EPSILON * view.size,
            Source::Answer(i, _) => self.evidence[i].rounding.value_error(view.size),
        };
        -view.error - view.rounding - error - it.cut.downshift
    }

    /// Measures each halfspace from the lowest point.
    pub(crate) fn measure_rooms(&mut self, least: f64) {
        for k in 0..self.master.halfspaces().len() {
            let it = &mut self.master.halfspaces_mut()[k];
            if let Source::Answer(i, 1.0) = it.source {
                let Evidence { rounding, base } = &mut self.evidence[i];
                it.cut.downshift = rounding.measure(&it.cut, base, 0.0).1;
            }
            let it = &self.master.halfspaces()[k];
            let room = -self.least_at(it, &self.base().x) * it.scale();
            self.master.set_room(k, room.max(least));
        }
    }

    /// Of the idle halfspaces, keeps the nearest.
    pub(crate) fn thin_halfspaces(&mut self) {
        let held = self.master.bundle().halfspace_multipliers().iter().filter(|it| **it > 0.0);
        let least = self.capacity / 2 + 2 * self.evidence.len() + held.count();
        if self.master.halfspaces().len() > least + self.capacity {
            self.measure_rooms(f64::NEG_INFINITY);
            let bundle = self.master.bundle();
            let rooms = bundle.rooms().iter().zip(bundle.halfspace_multipliers());
            let rooms: Vec<f64> =
                rooms.map(|(&room, &w)| if w > 0.0 { f64::MIN } else { room }).collect();
            let mut order = rooms.clone();
            let furthest = *order.select_nth_unstable_by(least, f64::total_cmp).1;
            let inequalities = self.constraints.as_ref().map_or(0, |it| it.inequalities);
            let is_equality =
                |it: &ConstraintCut| matches!(it.source, Source::Answer(i, _) if i >= inequalities);
            self.master.retain_halfspaces(|k, it| rooms[k] < furthest || is_equality(it));
        }
    }

    /// Whether a cut shows that `x` is not feasible.
    pub(crate) fn excludes(&self, x: &[f64]) -> bool {
        self.master.halfspaces().iter().any(|it| self.least_at(it, x) > 0.0)
    }

    /// Adds the halfspaces to an aggregate that is stated about the lowest point.
    pub(crate) fn add_multiples(&self, aggregate: &mut Cut, multipliers: &[f64]) {
        let rows = self.constraints.as_ref().map_or(0, |it| it.rows().count());
        let active = self.master.halfspaces().iter().zip(multipliers).filter(|it| *it.1 > 0.0);
        for (it, multiplier) in active {
            let (weight, least) = (multiplier * it.scale(), self.least_at(it, &aggregate.x));
            aggregate.add_multiple(weight, &it.cut, least);
            aggregate.multipliers.push(match it.source {
                Source::Row(side) => (side.row, weight * side.factor),
                Source::Answer(i, sign) => {
                    let rounding = &self.evidence[i].rounding;
                    aggregate.is_single |= rounding.is_single();
                    (rows + i, weight * sign)
                }
            });
        }
    }

    /// Adds the linear rows to an aggregate, each times its signed multiplier.
    pub(crate) fn add_rows(&self, aggregate: &mut Cut, multipliers: &[f64]) {
        let Some(constraints) = &self.constraints else { return };
        for (row, &factor) in multipliers.iter().enumerate().filter(|(_, it)| **it != 0.0) {
            let Some(it) =
                ConstraintCut::of_side(constraints, Side { row, factor }, aggregate.x.len())
            else {
                continue;
            };
            aggregate.add_multiple(1.0, &it.cut, self.least_at(&it, &aggregate.x));
            aggregate.multipliers.push((row, factor));
        }
    }

    /// What the lowest point has gained in F by its excesses, at the aggregate's prices.
    pub(crate) fn gain_by_excess(&self, aggregate: &Cut) -> f64 {
        let Some(constraints) = &self.constraints else { return 0.0 };
        let of_answers =
            self.evidence.iter().enumerate().map(|(i, it)| constraints.residual(i, it.base.value));
        let residuals: Vec<f64> =
            constraints.rows().map(|row| row.residual(&aggregate.x)).chain(of_answers).collect();
        aggregate.multipliers.iter().map(|&(k, multiplier)| (multiplier * residuals[k]).abs()).sum()
    }

    /// Why nothing can be proved, if that is so.
    pub(crate) fn objection(&self) -> Result<(), Unproved> {
        if let Some(part) = self.refuted_part {
            return Err(Unproved::RefutedPart(part));
        }
        if self.rounding.is_refuted() || self.evidence.iter().any(|it| it.rounding.is_refuted()) {
            return Err(Unproved::Refuted);
        }
        if self.infeasibility > 0.0 { Err(Unproved::Infeasible) } else { Ok(()) }
    }

    /// The multiplier of each linear row, inequality and equality: in the aggregate behind the lower
    /// bound, or without one in that of a short step. A row's is positive at its upper side.
    pub fn constraint_multipliers(&mut self) -> Option<Vec<f64>> {
        let count =
            self.constraints.as_ref().map(|it: &Constraints| it.rows().count() + it.count())?;
        self.cuts().first().filter(|_| self.objection().is_ok())?;
        let aggregate = self.known_aggregate().unwrap_or_else(|| {
            // Many close cuts of one inequality may have crowded out all those of another.
            for i in 0..self.constraints.as_ref().map_or(0, |it| it.inequalities) {
                self.push_halfspace(self.evidence[i].base.clone(), Source::Answer(i, 1.0));
            }
            // Slopes that dwindle near a smooth minimum would give units that distort the result.
            self.measure();
            let way = self.master.length(&self.base().x, &self.center);
            let slope = norm(self.master.bundle().column(self.lowest.0)) + self.mu() * way;
            let weight = Some(slope / (NEARBY * way)).filter(|weight| weight.is_normal());
            let weight = weight.unwrap_or_else(|| self.first_weight());
            let multipliers = self.multipliers_as_measured(weight);
            self.aggregate(&multipliers)
        });
        let mut multipliers = vec![0.0; count];
        aggregate.multipliers.iter().for_each(|&(k, multiplier)| multipliers[k] += multiplier);
        Some(multipliers)
    }
}
