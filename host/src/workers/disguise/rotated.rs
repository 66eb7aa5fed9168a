//! Q is a product of plane rotations, in rounds that each pair all coordinates at random. That mixes
//! every coordinate into every other at O(N log N) a call, where a dense Q would cost O(N^2).

use proxhost_plugin_api::Parts;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::draws::{away_from_zero, draw_shift, random_sign};

pub struct Rotated {
    signs: Vec<f64>,
    rotations: Vec<Rotation>,
    /// The center as solvers see it.
    pub center: Vec<f64>,
}

struct Rotation {
    plane: [u32; 2],
    cosine: f64,
    sine: f64,
}

impl Rotation {
    fn turn(&self, vector: &mut [f64], direction: f64) {
        let [i, j] = self.plane.map(|axis| axis as usize);
        let (cosine, sine) = (self.cosine, direction * self.sine);
        (vector[i], vector[j]) =
            (cosine * vector[i] - sine * vector[j], sine * vector[i] + cosine * vector[j]);
    }
}

impl Rotated {
    pub fn new(center: &[f64], seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let signs = center.iter().map(|_| random_sign(&mut random)).collect();
        let rotations = draw_rotations(center.len(), &mut random);
        let mut disguise = Self { signs, rotations, center: Vec::new() };

        let shift = draw_shift(center, &mut random);
        let mut turned = center.to_vec();
        disguise.turn(&mut turned);
        disguise.center = turned.iter().zip(shift).map(|(c, s)| c + s).collect();
        disguise
    }

    /// Writes the family's point for the solver's `y`. The centers match exactly.
    pub fn reveal(&self, y: &[f64], true_center: &[f64], x: &mut [f64]) {
        for ((x, y), center) in x.iter_mut().zip(y).zip(&self.center) {
            *x = y - center;
        }
        self.rotations.iter().rev().for_each(|rotation| rotation.turn(x, -1.0));
        for ((x, sign), center) in x.iter_mut().zip(&self.signs).zip(true_center) {
            *x = center + sign * *x;
        }
    }

    /// Applies Q, as to a subgradient on its way to the solver.
    pub fn turn(&self, vector: &mut [f64]) {
        vector.iter_mut().zip(&self.signs).for_each(|(entry, sign)| *entry *= sign);
        self.rotations.iter().for_each(|rotation| rotation.turn(vector, 1.0));
    }

    pub fn turn_parts(&self, parts: &Parts) -> Parts {
        let (mut turned, mut row) = (Parts::new(parts.count()), vec![0.0; self.signs.len()]);
        for part in parts.iter() {
            part.write_subgradient(&mut row);
            self.turn(&mut row);
            turned.push_dense(part.value, &row);
        }
        turned
    }
}

fn draw_rotations(dimension: usize, random: &mut ChaCha8Rng) -> Vec<Rotation> {
    let mut axes: Vec<u32> = (0..).take(dimension).collect();
    let mut rotations = Vec::new();
    for _ in 0..dimension.ilog2() + 6 {
        axes.shuffle(random);
        rotations.extend(axes.as_chunks().0.iter().map(|&plane| {
            // No sine or cosine is called: their last bits differ between C libraries.
            let (a, b) = (away_from_zero(random), away_from_zero(random));
            let length = (a * a + b * b).sqrt();
            Rotation { plane, cosine: a / length, sine: b / length }
        }));
    }
    rotations
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use proxhost_vector::distance;

    use super::*;

    fn matrix(disguise: &Rotated) -> DMatrix<f64> {
        let dimension = disguise.center.len();
        let mut q = DMatrix::identity(dimension, dimension);
        q.as_mut_slice().chunks_mut(dimension).for_each(|column| disguise.turn(column));
        q
    }

    #[test]
    fn the_map_is_orthogonal_and_reveal_inverts_it() {
        for dimension in [1, 2, 3, 10, 101] {
            let center: Vec<f64> = (0..dimension).map(|i| f64::from(i) - 0.5).collect();
            let disguise = Rotated::new(&center, 7);
            let q = matrix(&disguise);
            assert!((q.transpose() * &q).is_identity(1e-14));

            let step = DMatrix::from_fn(center.len(), 1, |i, _| 1.0 / (1.0 + i as f64));
            let y: Vec<f64> =
                disguise.center.iter().zip(&(&q * &step)).map(|(c, s)| c + s).collect();
            let mut x = vec![0.0; center.len()];
            disguise.reveal(&y, &center, &mut x);
            let expected: Vec<f64> = center.iter().zip(&step).map(|(c, s)| c + s).collect();
            assert!(distance(&x, &expected) < 1e-12);

            disguise.reveal(&disguise.center, &center, &mut x);
            assert_eq!(x, center);
        }
    }

    #[test]
    fn no_axis_survives() {
        for seed in 0..20 {
            assert!(matrix(&Rotated::new(&[0.0; 100], seed)).amax() < 0.6);
        }
    }

    #[test]
    fn the_origin_moves_about_as_far_as_the_center_is_long() {
        for (center, length) in [([0.0, 0.0], 1.0), ([300.0, 400.0], 500.0)] {
            let mut x = [0.0; 2];
            Rotated::new(&center, 3).reveal(&[0.0; 2], &center, &mut x);
            assert!((1.0..1.5).contains(&(distance(&x, &[0.0; 2]) / length)));
        }
    }
}
