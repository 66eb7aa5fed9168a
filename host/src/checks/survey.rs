//! An instance under examination, and seeded points to try it at. None lies outside its box.

use proxhost_plugin_api::{Answer, Instance, Task};
use proxhost_vector::{norm, scale, step};
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Grade, Observation, Subject, fail};
use crate::plugins::load::checked_instance;

/// Of an instance's inequalities and equalities, so many are examined.
const MOST_CONSTRAINTS: usize = 12;

pub struct Survey {
    pub instance: Instance,
    /// The center's projection on the box.
    pub start: Vec<f64>,
    /// The inequality or equality that stands in for f and F, if one does.
    pub focus: Option<usize>,
    random: ChaCha8Rng,
}

/// A function's answer at a point.
pub struct Sample {
    pub x: Vec<f64>,
    pub value: f64,
    pub subgradient: Vec<f64>,
}

impl Survey {
    pub fn new(subject: &Subject, seed: u64) -> Result<Self, (Grade, String)> {
        let instance = checked_instance(subject.plugin, subject.values, seed).or_else(fail)?;
        let mut start = instance.center.clone();
        instance.bounds.iter().for_each(|bounds| bounds.project(&mut start));
        Ok(Self { instance, start, focus: None, random: ChaCha8Rng::seed_from_u64(seed) })
    }

    /// Makes a check of f, and then of the inequalities and equalities, or of a sample of many.
    pub fn on_each_function(&mut self, check: fn(&mut Self) -> Observation) -> Observation {
        let observed = check(self);
        let count = self.instance.constraints.count();
        if count == 0 || observed.as_ref().is_err_and(|(grade, _)| !grade.is_remark()) {
            return observed;
        }
        let mut chosen =
            index::sample(&mut self.random, count, count.min(MOST_CONSTRAINTS)).into_vec();
        chosen.sort_unstable();
        let mut remark = None;
        for &index in &chosen {
            self.focus = Some(index);
            if let Err((grade, detail)) = check(self) {
                let found = (grade, format!("for {}, {detail}", self.name()));
                if grade.is_fault() {
                    return Err(found);
                }
                remark.get_or_insert(found);
            }
        }
        let seen =
            format!("{}, and likewise for {} of {count} constraints", observed?, chosen.len());
        remark.map_or(Ok(seen), Err)
    }

    /// Of the function that [`objective`](Self::objective) evaluates.
    pub fn name(&self) -> String {
        self.focus.map_or("F".to_owned(), |index| self.instance.constraints.name(index))
    }

    pub fn start_name(&self) -> &'static str {
        if self.start == self.instance.center { "the center" } else { "the center's projection" }
    }

    /// A length that suits the instance.
    pub fn size(&self) -> f64 {
        Some(norm(&self.start)).filter(|size| *size > 0.0).unwrap_or(1.0)
    }

    /// Of length 1, but for a [narrow](Self::narrow) box.
    pub fn direction(&mut self) -> Vec<f64> {
        let mut direction: Vec<f64> =
            self.start.iter().map(|_| self.random.random_range(-1.0..1.0)).collect();
        scale(norm(&direction).recip(), &mut direction);
        self.narrow(&mut direction);
        direction
    }

    /// Shrinks each entry where the box is narrower than the instance's size, down to 0 where the
    /// coordinate is fixed.
    pub fn narrow(&self, vector: &mut [f64]) {
        let size = self.size();
        for (entry, (lower, upper)) in vector.iter_mut().zip(self.sides()) {
            *entry *= ((upper - lower) / size).min(1.0);
        }
    }

    /// The bounds of each coordinate, or nothing.
    pub fn sides(&self) -> impl Iterator<Item = (f64, f64)> {
        let bounds = self.instance.bounds.iter();
        bounds.flat_map(|it| it.lower().iter().copied().zip(it.upper().iter().copied()))
    }

    /// Mirrors a point into the box. A projection would put it on a face, where kinks are common.
    fn mirrored(&self, mut x: Vec<f64>) -> Vec<f64> {
        for (x, (lower, upper)) in x.iter_mut().zip(self.sides()) {
            let face = x.clamp(lower, upper);
            if face != *x {
                *x = (face + (face - *x)).clamp(lower, upper);
            }
        }
        x
    }

    /// `count` points about `origin`, at distances from `nearest` to half of the instance's size.
    pub fn around(&mut self, origin: &[f64], nearest: f64, count: usize) -> Vec<Vec<f64>> {
        let point = |_| {
            let length = 0.5 * self.size() * libm::pow(nearest, self.random.random());
            let x = along(origin, length, &self.direction());
            self.mirrored(x)
        };
        (0..count).map(point).collect()
    }

    pub fn near_start(&mut self, count: usize) -> Vec<Vec<f64>> {
        self.around(&self.start.clone(), 0.05, count)
    }

    /// The whole answer at a point of the box.
    pub fn answer(&mut self, x: &[f64]) -> Result<Answer, (Grade, String)> {
        let mut answer = Answer::new(x.len(), self.instance.constraints.count());
        answer.fill(&mut *self.instance.function, x).or_else(|error| fail(error.to_string()))?;
        Ok(answer)
    }

    /// The sample is taken at `x` or, if that is outside the box, at its mirror image.
    pub fn f(&mut self, x: &[f64]) -> Result<Sample, (Grade, String)> {
        let x = self.mirrored(x.to_vec());
        let answer = self.answer(&x)?;
        let constraint = self.focus.and_then(|index| answer.constraint_cuts().nth(index));
        let (value, subgradient) = constraint.unwrap_or((answer.f, &answer.subgradient));
        Ok(Sample { x, value, subgradient: subgradient.to_vec() })
    }

    pub fn objective(&mut self, x: &[f64]) -> Result<Sample, (Grade, String)> {
        let mut sample = self.f(x)?;
        if self.focus.is_none() {
            let task = Task::new(&self.instance.center, self.instance.prox_parameter, 0);
            sample.value = task.add_proximal_term(&sample.x, sample.value, &mut sample.subgradient);
        }
        Ok(sample)
    }
}

pub fn along(origin: &[f64], t: f64, direction: &[f64]) -> Vec<f64> {
    let mut point = origin.to_vec();
    step(origin, t, direction, &mut point);
    point
}

/// The start of a vector, for a message.
pub fn glimpse(vector: &[f64]) -> String {
    let shown: Vec<_> = vector.iter().take(4).map(|entry| format!("{entry:.6}")).collect();
    format!("({}{})", shown.join(", "), if vector.len() > shown.len() { ", ..." } else { "" })
}
