//! The nuclear norm of a matrix, the sum of its singular values, centered on a noisy matrix of low
//! rank. x holds the matrix row by row.
//!
//! The proximal point lowers each singular value of the center by `1/R`, but not below 0. The center
//! is made from its singular values and vectors, so the solution owes nothing to the oracle.
//!
//! J.-F. Cai, E. Candès and Z. Shen, *A singular value thresholding algorithm for matrix
//! completion* (2010).
//!
//! # Details
//!
//! - The center has random singular vectors. `rank` of its singular values are uniform in `[2, 5]`,
//!   and the others in `[0, 0.8]`. So at R = 1 the solution has that rank, and lies at a kink
//!   unless the rank is full.
//! - The oracle decomposes x by Jacobi rotations, and returns `U V'` over the singular values that
//!   are not 0.

#[cfg(test)]
mod tests;

use proxhost_drawn::jacobi;
use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_separable::with_optimal_value_at;
use proxhost_vector::{axpy, dot, norm, scale};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

settings! {
    struct Parameters {
        /// Rows of the matrix.
        rows: usize = 6 => at_least(1).at_most(300).in_case_name(),
        /// Columns of the matrix.
        columns: usize = 5 => at_least(1).at_most(300).in_case_name(),
        /// How many singular values of the center stand out from the noise.
        rank: usize = 2 => at_least(0).at_most(300).in_case_name(),
        /// The prox-parameter R.
        r: f64 = 1.0 => at_least(1e-6).at_most(1e6).in_case_name(),
    }
}

struct NuclearNorm;

impl Family for NuclearNorm {
    const NAME: &str = "nuclear-norm";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The sum of a matrix's singular values, centered near a low rank";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(&Parameters { rows, columns, rank, .. }: &Parameters) -> Result<(), Error> {
        if rank > rows.min(columns) {
            let message = format!("a {rows} by {columns} matrix can't have `rank` {rank}");
            return Err(Error::in_setting("rank", message));
        }
        Ok(())
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        Self::check(parameters)?;
        let &Parameters { rows, columns, rank, r } = parameters;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let lefts = draw_orthonormal(rows.min(columns), rows, &mut rng);
        let rights = draw_orthonormal(rows.min(columns), columns, &mut rng);

        let mut center = vec![0.0; rows * columns];
        let mut solution = center.clone();
        for (k, (left, right)) in lefts.iter().zip(&rights).enumerate() {
            let value: f64 = rng.random_range(if k < rank { 2.0..5.0 } else { 0.0..0.8 });
            add_outer_product(value, left, right, &mut center);
            add_outer_product((value - 1.0 / r).max(0.0), left, right, &mut solution);
        }
        let function = move |x: &[f64], subgradient: &mut [f64]| {
            let mut sum = 0.0;
            for triplet in jacobi::decompose(x, columns) {
                sum += triplet.value;
                add_outer_product(1.0, &triplet.left, &triplet.right, subgradient);
            }
            sum
        };
        let instance = Instance::new(function, center, r).with_convexity(true);
        Ok(with_optimal_value_at(instance, &solution)?.with_solution(solution))
    }
}

export_family!(NuclearNorm);

fn add_outer_product(factor: f64, left: &[f64], right: &[f64], matrix: &mut [f64]) {
    for (row, entry) in matrix.chunks_mut(right.len()).zip(left) {
        axpy(factor * entry, right, row);
    }
}

fn draw_orthonormal(count: usize, length: usize, rng: &mut ChaCha8Rng) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::with_capacity(count);
    for _ in 0..count {
        let mut vector: Vec<f64> = (0..length).map(|_| rng.random_range(-1.0..1.0)).collect();
        // A second pass of Gram-Schmidt removes what rounding left of the first.
        for earlier in basis.iter().chain(&basis) {
            axpy(-dot(&vector, earlier), earlier, &mut vector);
        }
        scale(1.0 / norm(&vector), &mut vector);
        basis.push(vector);
    }
    basis
}
