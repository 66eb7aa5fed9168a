//! An instance under examination, and seeded points to try it at. None lies outside its box.

use std::cmp::Reverse;

use proxhost_plugin_api::{Answer, Instance, Task};
use proxhost_vector::{norm, scale, step};
use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Grade, Observation, Subject, fail};
use crate::plugins::load::checked_instance;

/// Of an instance's inequalities and equalities, so many are examined.
const MOST_CONSTRAINTS: usize = 12;
/// And so many of its parts.
const MOST_PARTS: usize = 4;

/// Counts, for each part of a sum, the points at which it seems to have some flaw.
type Screen = fn(&mut Survey) -> Result<Vec<usize>, (Grade, String)>;

#[derive(Clone, Copy)]
pub enum Focus {
    Part(usize),
    /// An inequality or an equality.
    Constraint(usize),
}

pub struct Survey {
    pub instance: Instance,
    /// The center's projection on the box.
    pub start: Vec<f64>,
    /// What stands in for f and F, if anything does.
    pub focus: Option<Focus>,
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

    /// Makes a check of f, of its parts, and of the inequalities and equalities. Of many parts it takes
    /// those in which `screen` counts most flaws, and of many constraints a sample.
    pub fn on_each_function(
        &mut self,
        check: fn(&mut Self) -> Observation,
        screen: Screen,
    ) -> Observation {
        let observed = check(self);
        let (parts, constraints) = (self.instance.parts, self.instance.constraints.count());
        if matches!(observed, Err((Grade::Skipped, _))) {
            return observed;
        }
        // Even if f has failed, since a part may be why.
        let mut suspects: Vec<_> = (0..parts).collect();
        if parts > 0 {
            let flaws = screen(self)?;
            suspects.shuffle(&mut self.random);
            suspects.sort_by_key(|&k| Reverse(flaws[k]));
            suspects.truncate(MOST_PARTS);
        }
        let of_parts = self.on_each(suspects.into_iter().map(Focus::Part), check)?;
        if observed.as_ref().is_err_and(|(grade, _)| grade.is_fault()) {
            return observed;
        }
        let count = constraints.min(MOST_CONSTRAINTS);
        let mut chosen = index::sample(&mut self.random, constraints, count).into_vec();
        chosen.sort_unstable();
        let of_constraints = self.on_each(chosen.into_iter().map(Focus::Constraint), check)?;
        let mut seen = observed?;
        if parts > 0 {
            seen += &format!(", and likewise for {} of {parts} parts", parts.min(MOST_PARTS));
        }
        if constraints > 0 {
            seen += &format!(", and likewise for {count} of {constraints} constraints");
        }
        of_parts.or(of_constraints).map_or(Ok(seen), Err)
    }

    /// Fails with the first fault, or else gives the first remark.
    fn on_each(
        &mut self,
        functions: impl Iterator<Item = Focus>,
        check: fn(&mut Self) -> Observation,
    ) -> Result<Option<(Grade, String)>, (Grade, String)> {
        let mut remark = None;
        for focus in functions {
            self.focus = Some(focus);
            if let Err((grade, detail)) = check(self) {
                let found = (grade, format!("for {}, {detail}", self.name()));
                if grade.is_fault() {
                    return Err(found);
                }
                remark.get_or_insert(found);
            }
        }
        Ok(remark)
    }

    /// Of the function that [`objective`](Self::objective) evaluates.
    pub fn name(&self) -> String {
        match self.focus {
            None => "F".to_owned(),
            Some(Focus::Part(k)) => format!("part {k}"),
            Some(Focus::Constraint(index)) => self.instance.constraints.name(index),
        }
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
    pub fn mirrored(&self, mut x: Vec<f64>) -> Vec<f64> {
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
        self.ask(x, 0)
    }

    /// The same, with any parts, and with their sum as f.
    pub fn answer_by_parts(&mut self, x: &[f64]) -> Result<Answer, (Grade, String)> {
        self.ask(x, self.instance.parts)
    }

    fn ask(&mut self, x: &[f64], parts: usize) -> Result<Answer, (Grade, String)> {
        let mut answer = Answer::new(x.len(), self.instance.constraints.count()).with_parts(parts);
        answer.fill(&mut *self.instance.function, x).or_else(|error| fail(error.to_string()))?;
        Ok(answer)
    }

    /// The sample is taken at `x` or, if that is outside the box, at its mirror image.
    pub fn f(&mut self, x: &[f64]) -> Result<Sample, (Grade, String)> {
        let x = self.mirrored(x.to_vec());
        if let Some(Focus::Part(k)) = self.focus {
            let (parts, mut subgradient) = (self.answer_by_parts(&x)?.parts, vec![0.0; x.len()]);
            let part = parts.iter().nth(k).inspect(|it| it.write_subgradient(&mut subgradient));
            return Ok(Sample { x, value: part.map_or(f64::NAN, |it| it.value), subgradient });
        }
        let answer = self.answer(&x)?;
        let constraint = match self.focus {
            Some(Focus::Constraint(index)) => answer.constraint_cuts().nth(index),
            _ => None,
        };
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
