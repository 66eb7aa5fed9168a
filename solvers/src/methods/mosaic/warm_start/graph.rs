//! Points with a subgradient of f at each, from which the next proximal point is extrapolated.
//!
//! If s is a subgradient at x, then x is the proximal point of the center `x + s/R`, for any R. While
//! the same kinks hold it, the proximal point is a smooth function of the center, so an affine
//! combination that fits the new center also fits its proximal point. This is Anderson's mixing.

use std::collections::VecDeque;

use proxhost_vector::{axpy, dot, minus, norm, scale};

const PAIRS: usize = 20;
/// A center adds nothing to the later ones unless it is this share of its distance off their hull.
const LEAST_NOVELTY: f64 = 1e-6;
/// A point that has moved this many times as far as its center has met other kinks, or rounding.
const MOST_GAIN: f64 = 2.0;

#[derive(Clone)]
pub struct Graph {
    /// The latest comes first.
    pairs: VecDeque<[Vec<f64>; 2]>,
}

impl Graph {
    pub fn new(x: Vec<f64>, subgradient: Vec<f64>) -> Self {
        Self { pairs: VecDeque::from([[x, subgradient]]) }
    }

    pub fn add(&mut self, x: Vec<f64>, subgradient: Vec<f64>) {
        self.pairs.push_front([x, subgradient]);
        self.pairs.truncate(PAIRS);
    }

    pub fn forget_all_but_latest(&mut self) {
        self.pairs.truncate(1);
    }

    pub fn latest(&self) -> &[f64] {
        &self.pairs[0][0]
    }

    /// The likely proximal point, and the part of the center that the fit leaves over. Centers
    /// within `blur` of each other count as one.
    pub fn predict(&self, center: &[f64], r: f64, blur: f64) -> (Vec<f64>, Vec<f64>) {
        let [latest, its_subgradient] = &self.pairs[0];
        let (mut x, mut rest) = (latest.clone(), minus(center, latest));
        axpy(-1.0 / r, its_subgradient, &mut rest);
        // Orthonormal moves of the center, each with the point's answer to it.
        let mut basis: Vec<[Vec<f64>; 2]> = Vec::new();
        for [point, subgradient] in self.pairs.iter().skip(1) {
            let mut effect = minus(point, latest);
            let mut cause = effect.clone();
            axpy(1.0 / r, &minus(subgradient, its_subgradient), &mut cause);
            let least = blur + LEAST_NOVELTY * norm(&cause);
            for [known_cause, known_effect] in &basis {
                let along = dot(known_cause, &cause);
                axpy(-along, known_cause, &mut cause);
                axpy(-along, known_effect, &mut effect);
            }
            let novelty = norm(&cause);
            if novelty > least && norm(&effect) <= MOST_GAIN * novelty {
                scale(1.0 / novelty, &mut cause);
                scale(1.0 / novelty, &mut effect);
                let along = dot(&cause, &rest);
                axpy(-along, &cause, &mut rest);
                axpy(along, &effect, &mut x);
                basis.push([cause, effect]);
            }
        }
        (x, rest)
    }
}
