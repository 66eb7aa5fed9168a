//! An inexact oracle. Only the solver sees the noise: the ledger has the true values.
//!
//! Under a disguise, the noise on a subgradient is added in the solver's coordinates.

use proxhost_plugin_api::Answer;
use proxhost_vector::norm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Noise {
    pub level: f64,
    pub seed: u64,
}

impl Noise {
    /// Each call has its own stream, so every solver meets the same draws at the same call. The
    /// free call's number is 0. f draws first, and then each constraint. What is not finite is
    /// passed on as it is.
    pub fn perturb(self, call: usize, answer: &mut Answer) {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(call as u64);
        self.perturb_cut(&mut answer.f, &mut answer.subgradient, &mut random);
        let rows = answer.jacobian.chunks_exact_mut(answer.subgradient.len());
        for (value, row) in answer.constraints.iter_mut().zip(rows) {
            self.perturb_cut(value, row, &mut random);
        }
    }

    fn perturb_cut(self, value: &mut f64, subgradient: &mut [f64], random: &mut ChaCha8Rng) {
        // Stored runs are compared with new ones, so no crate's way of drawing floats is relied on.
        let mut uniform = || (random.next_u64() >> 11) as f64 * f64::EPSILON - 1.0;

        let shift = self.level * (1.0 + value.abs()) * uniform();
        let spread = self.level * (1.0 + norm(subgradient)) / (subgradient.len() as f64).sqrt();
        if spread.is_finite() {
            subgradient.iter_mut().for_each(|entry| *entry += spread * uniform());
        }
        if shift.is_finite() {
            *value += shift;
        }
    }
}

/// Gives the `noisy` answer the true parts, each with a share of the noise on their sum. That of the
/// value is shared equally. That of a column goes to the parts with an entry there, so they stay sparse.
pub fn share_noise(truth: &Answer, noisy: &mut Answer) {
    let (count, dimension) = (truth.parts.count(), truth.subgradient.len());
    let noise =
        |noisy: f64, truth: f64| Some(noisy - truth).filter(|it| it.is_finite()).unwrap_or(0.0);
    let shift = noise(noisy.f, truth.f) / count as f64;
    let error = |column: usize| noise(noisy.subgradient[column], truth.subgradient[column]);
    let mut sharers = vec![0.0; dimension];
    truth.parts.iter().flat_map(|part| part.columns).for_each(|&column| sharers[column] += 1.0);
    noisy.parts.clear();
    for (k, part) in truth.parts.iter().enumerate() {
        let own = part.columns.iter().zip(part.entries);
        let own = own.map(|(&column, entry)| (column, entry + error(column) / sharers[column]));
        // Columns in which no part has an entry are dealt out in turn.
        let dealt = (k..dimension).step_by(count).filter(|&column| sharers[column] == 0.0);
        noisy
            .parts
            .push(part.value + shift, own.chain(dealt.map(|column| (column, error(column)))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOISE: Noise = Noise { level: 0.01, seed: 7 };

    fn perturbed(call: usize, f: f64, subgradient: &[f64]) -> (f64, Vec<f64>) {
        let mut answer = Answer::new(subgradient.len(), 0);
        (answer.f, answer.subgradient) = (f, subgradient.to_vec());
        NOISE.perturb(call, &mut answer);
        (answer.f, answer.subgradient)
    }

    #[test]
    fn the_draws_are_uniform_on_the_stated_ranges() {
        let draws = |call| {
            let (f, g) = perturbed(call, -9.0, &[1.0, -1.0, 1.0, 1.0]);
            [(f + 9.0) / 0.1, (g[0] - 1.0) / 0.015, (g[1] + 1.0) / 0.015]
        };
        let all: Vec<_> = (0..4000).map(draws).collect();
        for part in 0..3 {
            let mut sample: Vec<_> = all.iter().map(|draws| draws[part]).collect();
            sample.sort_by(f64::total_cmp);
            for (rank, draw) in sample.iter().enumerate() {
                assert!(draw.abs() <= 1.0 && (draw - (rank as f64 / 2000.0 - 1.0)).abs() < 0.06);
            }
        }
        assert!(all.iter().map(|[u, v, _]| u * v).sum::<f64>().abs() < 80.0);
        assert_eq!(draws(17), all[17]);
    }

    #[test]
    fn what_is_not_finite_stays_as_it_is() {
        for call in 0..8 {
            let g = vec![f64::INFINITY, 2.0];
            assert_eq!(perturbed(call, f64::INFINITY, &g), (f64::INFINITY, g));
        }
    }
}
