//! The models of the constraints. An inequality has cuts as f does, and an equality has its
//! linearisation at the stability center.

use std::rc::Rc;

use proxhost_bundle::{Sample, Side};
use proxhost_plugin_api::Oracle;
use proxhost_vector::{norm, squared_distance, squared_norm};

use super::Model;
use super::cut::Cut;
use crate::methods::mosaic::downshift::Downshift;

/// A margin is at most this many times the feasibility tolerance, and as small a share of the depth
/// of the feasible set.
const MOST_MARGIN: f64 = 100.0;

/// An inequality or an equality.
#[derive(Default)]
pub struct Constraint {
    pub is_equality: bool,
    /// The weight of its excess in the penalty function.
    pub weight: f64,
    /// In the last proposal: its multiplier, which for an equality has a sign, and its active cuts.
    pub multiplier: f64,
    pub active: usize,
    pub downshift: Downshift,
    /// How far inside an inequality the steps aim.
    pub margin: f64,
    /// How far they may miss an equality.
    pub slack: f64,
    /// By how much it was above its cuts at the last trial.
    pub overshoot: f64,
}

impl Constraint {
    /// Whether the last proposal has paid the penalty, and not met the cuts.
    pub fn is_saturated(&self) -> bool {
        self.multiplier.abs() >= (1.0 - 1e-9) * self.weight
    }

    /// A point that is outside by less than `feasibility` counts as feasible, and its F may be below the
    /// minimum. It would stay the result, however much nearer later points come to a proximal point.
    /// So the last steps aim inside by what the curvature has lately added.
    pub(super) fn aim_inside(&mut self, at_center: &Sample, feasibility: f64, wants_x: bool) {
        let depth = squared_norm(&at_center.gradient) / self.downshift.curvature();
        let for_curvature = match wants_x && !self.is_equality && self.downshift.is_curved() {
            true => (2.0 * self.overshoot).min(MOST_MARGIN * feasibility).min(depth / MOST_MARGIN),
            false => 0.0,
        };
        self.margin = (at_center.rounding() - 0.25 * feasibility).max(for_curvature).max(0.0);
    }

    /// Without some slack, redundant equalities could take any multipliers that cancel.
    pub(super) fn allow_for_rounding(&mut self, at_center: &Sample, feasibility: f64) {
        self.slack = at_center.rounding().min(0.25 * feasibility) + 1e-12 * at_center.value.abs();
    }

    pub fn excess(&self, value: f64) -> f64 {
        if self.is_equality { value.abs() } else { (value + self.margin).max(0.0) }
    }
}

pub enum Halfspace {
    Row { side: Side, normal: Vec<f64> },
    Cut(ConstraintCut),
}

pub struct ConstraintCut {
    pub constraint: usize,
    /// -1 for the cut of minus an equality.
    pub sign: f64,
    pub cut: Cut,
    /// The whole answer that it is part of.
    pub call: Rc<Sample>,
}

impl ConstraintCut {
    fn new(constraint: usize, sign: f64, call: &Rc<Sample>) -> Self {
        let mut point = call.constraints()[constraint].clone();
        point.value *= sign;
        point.gradient.iter_mut().for_each(|entry| *entry *= sign);
        let cut = Cut::new(point, &call.constraints()[constraint]);
        Self { constraint, sign, cut, call: Rc::clone(call) }
    }
}

impl Halfspace {
    pub fn normal(&self) -> &[f64] {
        match self {
            Self::Row { normal, .. } => normal,
            Self::Cut(it) => &it.cut.point.gradient,
        }
    }

    pub fn side(&self) -> Option<Side> {
        match self {
            Self::Row { side, .. } => Some(*side),
            Self::Cut(_) => None,
        }
    }

    pub fn cut(&self) -> Option<&ConstraintCut> {
        match self {
            Self::Row { .. } => None,
            Self::Cut(cut) => Some(cut),
        }
    }
}

impl Model {
    pub(super) fn add_constraints(&mut self, oracle: &Oracle, center: &Sample) {
        let Some(constraints) = oracle.constraints() else { return };
        let call = Rc::new(center.clone());
        for i in 0..constraints.count() {
            let is_equality = i >= constraints.inequalities;
            self.constraints.push(Constraint { is_equality, ..Constraint::default() });
            for &sign in &[1.0, -1.0][..1 + usize::from(is_equality)] {
                self.push_halfspace(Halfspace::Cut(ConstraintCut::new(i, sign, &call)));
            }
        }
    }

    /// Each with its multiplier in the last proposal.
    pub fn halfspaces(&self) -> impl Iterator<Item = (&Halfspace, f64)> {
        self.halfspaces.iter().zip(self.bundle.halfspace_multipliers().iter().copied())
    }

    pub fn active_halfspaces(&self) -> impl Iterator<Item = (&Halfspace, f64)> {
        self.halfspaces().filter(|(_, multiplier)| *multiplier > 0.0)
    }

    /// The cuts of each constraint, with their places among the halfspaces and their multipliers.
    pub fn cuts_by_constraint(&self) -> Vec<Vec<(usize, &ConstraintCut, f64)>> {
        let mut cuts = vec![Vec::new(); self.constraints.len()];
        for (k, (halfspace, multiplier)) in self.halfspaces().enumerate() {
            halfspace
                .cut()
                .into_iter()
                .for_each(|it| cuts[it.constraint].push((k, it, multiplier)));
        }
        cuts
    }

    pub(super) fn push_halfspace(&mut self, halfspace: Halfspace) {
        // The rows share the last penalty.
        let penalty = halfspace.cut().map_or(self.constraints.len(), |cut| cut.constraint);
        let normal = self.metric.gradient_in(halfspace.normal().to_vec());
        self.bundle.parts_mut().1.push_halfspace(penalty, &normal);
        self.halfspaces.push(halfspace);
    }

    pub fn remove_constraint_cuts(&mut self, call: &Sample) {
        for k in (0..self.halfspaces.len()).rev() {
            if self.halfspaces[k].cut().is_some_and(|it| it.call.x == call.x) {
                self.remove_halfspace(k);
            }
        }
    }

    fn remove_halfspace(&mut self, k: usize) {
        self.bundle.parts_mut().1.remove_halfspace(k);
        self.halfspaces.remove(k);
    }

    fn replace_cut(&mut self, k: usize, cut: ConstraintCut) {
        if cut.cut.point.gradient != self.halfspaces[k].normal() {
            let normal = self.metric.gradient_in(cut.cut.point.gradient.clone());
            self.bundle.parts_mut().1.normal_mut(k).copy_from_slice(&normal);
        }
        self.halfspaces[k] = Halfspace::Cut(cut);
    }

    /// Takes in the constraints' cuts at `point`, each in the place of the one that it `matches`. Those
    /// of the stability center stay.
    pub fn lay_constraints(&mut self, point: &Sample, matches: &[Option<usize>], center: &Sample) {
        let (call, is_center) = (Rc::new(point.clone()), point.x == center.x);
        let mut worst = vec![0.0_f64; self.constraints.len()];
        self.constraints.iter_mut().for_each(|it| it.overshoot = f64::INFINITY);
        for it in self.halfspaces.iter().filter_map(Halfspace::cut) {
            let error = it.cut.point.error_at(&point.constraints()[it.constraint]);
            let overshoot = &mut self.constraints[it.constraint].overshoot;
            *overshoot = overshoot.min(error);
        }
        for k in 0..self.halfspaces.len() {
            let Halfspace::Cut(ConstraintCut { constraint: i, sign, cut, .. }) =
                &mut self.halfspaces[k]
            else {
                continue;
            };
            let (i, sign, constraint) = (*i, *sign, &self.constraints[*i]);
            if constraint.is_equality && is_center {
                self.replace_cut(k, ConstraintCut::new(i, sign, &call));
            } else if !constraint.is_equality && matches.get(i) != Some(&Some(k)) {
                let hidden =
                    cut.confront(&point.constraints()[i], constraint.downshift.curvature());
                worst[i] = worst[i].max(hidden);
            }
        }
        for (i, worst) in worst.into_iter().enumerate() {
            if self.constraints[i].is_equality {
                continue;
            }
            self.constraints[i].downshift.note_violation(worst, 0.0);
            let cut = ConstraintCut::new(i, 1.0, &call);
            let old = matches.get(i).copied().flatten();
            match old.and_then(|k| Some((k, self.halfspaces[k].cut()?))) {
                Some((k, old)) if is_center || old.call.x != center.x => self.replace_cut(k, cut),
                Some((_, old)) if old.cut.point.gradient == cut.cut.point.gradient => {}
                _ => self.push_halfspace(Halfspace::Cut(cut)),
            }
        }
    }

    /// Drops the idle halfspaces that are furthest away, until `spare` are left besides those that
    /// the stability center and the latest call have given.
    pub fn thin_halfspaces(&mut self, spare: usize, kept: [&Sample; 2]) {
        let is_kept =
            |it: &Halfspace| it.cut().is_some_and(|it| kept.iter().any(|k| k.x == it.call.x));
        let mut idle: Vec<(usize, f64)> = (self.halfspaces().zip(self.bundle.rooms()).enumerate())
            .filter(|(_, ((it, multiplier), _))| *multiplier == 0.0 && !is_kept(it))
            .map(|(k, ((it, _), room))| (k, room / norm(it.normal())))
            .collect();
        idle.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut gone: Vec<usize> = idle.into_iter().skip(spare).map(|(k, _)| k).collect();
        gone.sort_unstable();
        gone.into_iter().rev().for_each(|k| self.remove_halfspace(k));
    }

    /// [Lowers](Cut::lower) each cut of an inequality, where `least` is in the units of f.
    pub fn lower_constraints(&mut self, oracle: &Oracle, least: f64, center: &Sample) {
        let multipliers = self.bundle.halfspace_multipliers();
        for (halfspace, multiplier) in self.halfspaces.iter_mut().zip(multipliers) {
            let Halfspace::Cut(ConstraintCut { constraint: i, cut, .. }) = halfspace else {
                continue;
            };
            let constraint = &self.constraints[*i];
            if !constraint.is_equality {
                let Constraint { multiplier: total, active, weight, downshift, .. } = constraint;
                let load = if *total > 0.0 { multiplier / total * *active as f64 } else { 0.0 };
                let least =
                    if downshift.is_curved() { least / total.max(0.5 * weight) } else { 0.0 };
                cut.error = cut.point.error_at(&center.constraints()[*i]);
                cut.lower(
                    downshift.value(f64::INFINITY, 0.0, oracle.is_convex()),
                    load,
                    least,
                    &center.x,
                );
            }
        }
    }

    /// The mean distance of the active cuts of each curved inequality that has several.
    pub(super) fn ages_of_constraints(&self, anchor: &[f64]) -> impl Iterator<Item = f64> {
        let mut squares = vec![0.0; self.constraints.len()];
        for (it, multiplier) in self.active_halfspaces().filter_map(|(it, w)| Some((it.cut()?, w)))
        {
            squares[it.constraint] += multiplier * squared_distance(anchor, &it.call.x);
        }
        let ages = self.constraints.iter().zip(squares);
        ages.filter(|(it, _)| it.active > 1 && !it.is_equality && it.downshift.is_curved())
            .map(|(it, squares)| (squares / it.multiplier).sqrt())
    }
}
