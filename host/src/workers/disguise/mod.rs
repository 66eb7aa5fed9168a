//! The same problem in other coordinates: `y = Q x + shift`, with Q orthogonal.
//!
//! The shift is 1.1 to 1.4 times as long as the start, or as 1 if the start is zero. Q is a
//! rotation that mixes all coordinates, at O(N log N) a call.
//!
//! With bounds or linear rows Q is a signed permutation, and the rows' bounds move with the shift.
//! The violation that counts is that of the family's own rows.
//!
//! A rotation makes the K parts of a sum dense. If K times N exceeds [`Parts::MAX_ENTRIES`], which
//! is 50,000,000, a solver that needs parts is skipped, and one that only takes them gets the sum.

mod draws;
mod permuted;
mod rotated;

use proxhost_plugin_api::{Answer, Bounds, Error, Parts};

use self::permuted::Permuted;
use self::rotated::Rotated;
use super::statement::Statement;

pub enum Disguise {
    Rotated(Rotated),
    /// A rotated box would be no box, and a rotated sparse row would be dense.
    Permuted(Permuted),
}

impl Disguise {
    /// Rewrites the statement in the new coordinates. Fails if the shift overflows.
    pub fn put_on(statement: &mut Statement, seed: u64) -> Result<Self, Error> {
        let Statement { center, bounds, constraints } = statement;
        let linear = constraints.as_mut().and_then(|it| it.linear.as_mut());
        if bounds.is_none() && linear.is_none() {
            let rotated = Rotated::new(center, seed);
            center.clone_from(&rotated.center);
            return Ok(Self::Rotated(rotated));
        }
        let everywhere = Bounds::from_sides(center.len(), None, None)?;
        let permuted = Permuted::new(center, bounds.as_ref().unwrap_or(&everywhere), seed)?;
        center.clone_from(&permuted.center);
        bounds.iter_mut().for_each(|bounds| bounds.clone_from(&permuted.bounds));
        if let Some(linear) = linear {
            *linear = permuted.show_rows(linear)?;
        }
        Ok(Self::Permuted(permuted))
    }

    /// Writes the family's point for the solver's `y`. The starts match exactly.
    pub fn reveal(&self, y: &[f64], true_center: &[f64], x: &mut [f64]) {
        match self {
            Self::Rotated(rotated) => rotated.reveal(y, true_center, x),
            Self::Permuted(permuted) => permuted.reveal(y, x),
        }
    }

    /// Whether so many parts stay within their limit, though a rotation makes them dense.
    pub fn can_turn(&self, parts: usize) -> bool {
        match self {
            Self::Rotated(rotated) => parts * rotated.center.len() <= Parts::MAX_ENTRIES,
            Self::Permuted(_) => true,
        }
    }

    /// Applies Q to each subgradient on its way to the solver.
    pub fn turn(&self, answer: &mut Answer) {
        answer.subgradients_mut().for_each(|vector| match self {
            Self::Rotated(rotated) => rotated.turn(vector),
            Self::Permuted(permuted) => permuted.turn(vector),
        });
        if answer.parts.count() > 0 {
            answer.parts = match self {
                Self::Rotated(rotated) => rotated.turn_parts(&answer.parts),
                Self::Permuted(permuted) => permuted.turn_parts(&answer.parts),
            };
        }
    }
}
