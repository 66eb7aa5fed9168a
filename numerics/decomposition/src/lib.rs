//! The disaggregated model of a convex sum: a bundle of cuts for each part.
//!
//! The model is the sum of the parts' maxima, which is far tighter than the maximum of the summed cuts.
//! An interior-point method solves its master problem. That only suggests a weight for each cut, and a
//! [`Certificate`] works out what the mean under those weights proves.
//!
//! A. Frangioni, Standard bundle methods: untrusted models and duality, in Numerical Nonsmooth
//! Optimization, Springer (2020) 61-116.

#![warn(missing_docs)]

mod cancellation;
mod convexity;
mod cut;
mod master;
mod mean;
mod programme;
mod proof;
mod units;

use std::sync::Arc;

#[cfg(doc)]
use proxhost_certificate::Certificate;
use proxhost_plugin_api::{Answer, Bounds, Constraints, Task, best};
use proxhost_vector::{is_finite, minus, squared_distance};

use crate::convexity::Convexity;
use crate::cut::Cut;
pub use crate::master::Step;

/// The first capacity: so many cuts for each variable and for each part. It never holds more entries.
const CUTS_FOR_VARIABLE: usize = 4;
const CUTS_FOR_PART: usize = 8;
const MOST_ENTRIES: usize = 10_000_000;
/// A cut is dropped after so many master problems in which it had no weight.
const MOST_IDLE: usize = 50;

/// The cuts of each part, about the feasible point of lowest F.
#[derive(Debug)]
pub struct SumModel {
    center: Vec<f64>,
    prox_parameter: f64,
    bounds: Option<Bounds>,
    constraints: Constraints,
    parts: Vec<Vec<Cut>>,
    capacity: usize,
    base: Base,
    convexity: Convexity,
    /// The decrease that the next master problem is expected to predict.
    scale: Option<f64>,
    /// The latest point that was taken in.
    latest: Arc<[f64]>,
    /// The end of the step to it that is not the stability center.
    stepped_to: Arc<[f64]>,
    /// Whether a certificate has had an aggregate since then.
    is_offered: bool,
}

/// The stability center.
#[derive(Debug, Default)]
struct Base {
    x: Arc<[f64]>,
    /// Of each part.
    values: Vec<f64>,
    objective: f64,
    infeasibility: f64,
}

impl SumModel {
    /// For a task with parts and at most linear rows. The parts' errors add up to at most `accuracy`.
    pub fn new(task: &Task<'_>, accuracy: f64) -> Self {
        Self {
            center: task.center.to_vec(),
            prox_parameter: task.prox_parameter,
            bounds: task.bounds.cloned(),
            constraints: task.constraints.cloned().unwrap_or_default(),
            parts: vec![Vec::new(); task.parts],
            capacity: CUTS_FOR_VARIABLE * task.center.len() + CUTS_FOR_PART * task.parts,
            base: Base { infeasibility: f64::INFINITY, ..Base::default() },
            convexity: Convexity::new(accuracy),
            scale: None,
            latest: Arc::default(),
            stepped_to: Arc::default(),
            is_offered: false,
        }
    }

    /// With more room, for a model whose master problem is seldom solved.
    pub fn enlarged(self) -> Self {
        let affordable = MOST_ENTRIES / 10 / self.center.len().max(1);
        Self { capacity: self.capacity.max(affordable.min(self.most_needed())), ..self }
    }

    /// Takes in the answer of this `call`, unless it is not finite or is too large. Returns the sum of
    /// its cuts' linearisation errors at the stability center, which it may have become.
    pub fn add(&mut self, x: &[f64], answer: &Answer, call: Option<usize>) -> Option<f64> {
        let (origin, objective) = (Arc::<[f64]>::from(x), self.objective(x, answer.f));
        let cut =
            |(k, part)| Cut::new(&origin, part, call, answer.primal.get(k).map(Vec::as_slice));
        let cuts: Vec<Cut> = answer.parts.iter().enumerate().map(cut).collect::<Option<_>>()?;
        if cuts.len() != self.parts.len() || !objective.is_finite() || !is_finite(x) {
            return None;
        }
        let violation = self.constraints.violation(x, &[]);
        let infeasibility = if violation <= self.constraints.feasibility { 0.0 } else { violation };
        let is_lowest =
            (infeasibility, objective) <= (self.base.infeasibility, self.base.objective);
        self.stepped_to = Arc::clone(if is_lowest { &self.base.x } else { &origin });
        if is_lowest {
            let values = cuts.iter().map(|cut| cut.value).collect();
            self.base = Base { x: Arc::clone(&origin), values, objective, infeasibility };
        }
        (self.latest, self.is_offered) = (origin, false);
        let errors = cuts.into_iter().enumerate().map(|(k, cut)| self.lay(k, cut, is_lowest));
        let error = errors.sum();
        self.thin();
        Some(error)
    }

    /// F at the stability center.
    pub fn lowest_objective(&self) -> f64 {
        self.base.objective
    }

    /// A part with a cut that passes above it by more than rounding explains.
    pub fn nonconvex_part(&self) -> Option<usize> {
        self.convexity.refuted_part()
    }

    /// The most by which F at `x` may be below F at the stability center, as far as the cuts tell.
    pub fn most_gain(&self, x: &[f64]) -> f64 {
        if self.base.x.is_empty() {
            return f64::INFINITY;
        }
        let step = minus(x, &self.base.x);
        let gain = |cut: &Cut| cut.error.abs() - cut.product(&step);
        let of_part = |cuts: &Vec<Cut>| cuts.iter().map(gain).fold(f64::INFINITY, f64::min);
        let pull = self.pull().into_iter().zip(&step);
        let rise = pull.map(|(pull, step)| (pull + 0.5 * self.prox_parameter * step) * step);
        self.parts.iter().map(of_part).sum::<f64>() - rise.sum::<f64>()
    }

    /// Changes in F below this are lost in the rounding of the parts.
    pub fn rounding(&self) -> f64 {
        let size =
            |cuts: &Vec<Cut>| cuts.iter().find(|it| self.is_of_base(it)).map_or(0.0, |it| it.size);
        let size = self.parts.iter().map(size).sum::<f64>() + self.base.objective.abs();
        (4.0 * f64::EPSILON * size).max(f64::MIN_POSITIVE)
    }

    /// If the parts curve alike, each needs N + 1 cuts for a proof. This is twice as many.
    fn most_needed(&self) -> usize {
        2 * (self.center.len() + 1) * self.parts.len()
    }

    fn objective(&self, x: &[f64], f: f64) -> f64 {
        best::objective(f, self.prox_parameter, squared_distance(x, &self.center))
    }

    /// The gradient of the proximal term at the stability center.
    fn pull(&self) -> Vec<f64> {
        self.base.x.iter().zip(&self.center).map(|(x, c)| self.prox_parameter * (x - c)).collect()
    }

    fn is_of_base(&self, cut: &Cut) -> bool {
        Arc::ptr_eq(&cut.origin, &self.base.x)
    }

    /// Adds a cut of part `k`, and returns its error. Of two parallel cuts the later stays, unless
    /// the other is the stability center's.
    fn lay(&mut self, k: usize, mut cut: Cut, is_lowest: bool) -> f64 {
        let (cuts, Base { x, values, .. }) = (&mut self.parts[k], &self.base);
        self.convexity.see(&cut);
        for old in cuts.iter_mut() {
            let view = old.view(&cut.origin, cut.value);
            self.convexity.check(k, view, cut.size);
            if is_lowest {
                old.error = view.error;
            }
        }
        let view = cut.view(x, values[k]);
        self.convexity.check(k, view, values[k].abs());
        cut.error = view.error;
        match cuts.iter_mut().find(|old| old.is_parallel(&cut)) {
            Some(old) if !Arc::ptr_eq(&old.origin, x) => *old = Cut { weight: old.weight, ..cut },
            Some(old) if old.error <= view.error + view.rounding => old.idle = 0,
            _ => cuts.push(cut),
        }
        view.error
    }

    /// Drops the cuts that have long been idle, and beyond the capacity the lightest and lowest.
    fn thin(&mut self) {
        let (base, latest) = (Arc::clone(&self.base.x), Arc::clone(&self.latest));
        let stays = |cut: &Cut| [&base, &latest].iter().any(|x| Arc::ptr_eq(&cut.origin, x));
        self.parts.iter_mut().for_each(|cuts| cuts.retain(|it| stays(it) || it.idle < MOST_IDLE));

        let others = self.parts.iter().flatten().filter(|cut| !stays(cut));
        let (count, entries) =
            others.clone().fold((0, 0), |(n, all), it| (n + 1, all + it.slope.len()));
        let most =
            self.capacity.min((count * MOST_ENTRIES / entries.max(1)).max(2 * self.parts.len()));
        if count > most {
            let rank = |cut: &Cut| {
                if cut.idle == 0 && cut.weight > 0.0 { -cut.weight } else { cut.error.abs() }
            };
            let mut ranks: Vec<f64> = others.map(rank).collect();
            let limit = *ranks.select_nth_unstable_by(most, f64::total_cmp).1;
            self.parts.iter_mut().for_each(|cuts| cuts.retain(|it| stays(it) || rank(it) < limit));
        }
    }

    fn has_just_seen(&self, x: &[f64]) -> bool {
        *self.latest == *x || *self.base.x == *x
    }
}
