//! The same problem in other coordinates: `y = Q x + shift`, with Q orthogonal.

mod draws;
mod permuted;
mod rotated;

use proxhost_plugin_api::{Answer, Bounds, Error, Instance};

use self::permuted::Permuted;
use self::rotated::Rotated;

pub enum Disguise {
    Rotated(Rotated),
    /// A rotated box would be no box.
    Permuted(Permuted),
}

impl Disguise {
    pub fn new(instance: &Instance, seed: u64) -> Result<Self, Error> {
        Ok(match &instance.bounds {
            None => Self::Rotated(Rotated::new(&instance.center, seed)),
            Some(bounds) => Self::Permuted(Permuted::new(&instance.center, bounds, seed)?),
        })
    }

    /// The center as solvers see it.
    pub fn center(&self) -> &[f64] {
        match self {
            Self::Rotated(rotated) => &rotated.center,
            Self::Permuted(permuted) => &permuted.center,
        }
    }

    /// The box as solvers see it.
    pub fn bounds(&self) -> Option<&Bounds> {
        match self {
            Self::Rotated(_) => None,
            Self::Permuted(permuted) => Some(&permuted.bounds),
        }
    }

    /// Writes the family's point for the solver's `y`. The starts match exactly.
    pub fn reveal(&self, y: &[f64], true_center: &[f64], x: &mut [f64]) {
        match self {
            Self::Rotated(rotated) => rotated.reveal(y, true_center, x),
            Self::Permuted(permuted) => permuted.reveal(y, x),
        }
    }

    /// Applies Q to each subgradient on its way to the solver.
    pub fn turn(&self, answer: &mut Answer) {
        answer.subgradients_mut().for_each(|vector| match self {
            Self::Rotated(rotated) => rotated.turn(vector),
            Self::Permuted(permuted) => permuted.turn(vector),
        });
    }
}
