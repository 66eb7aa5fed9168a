//! Normal deviates that are the same on every processor. Those of `rand_distr` call the C library's
//! `exp` and `log`, and so are not.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub struct Normal(ChaCha8Rng);

impl Normal {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn fill(&mut self, deviates: &mut [f64]) {
        for chunk in deviates.chunks_mut(2) {
            chunk.copy_from_slice(&self.pair()[..chunk.len()]);
        }
    }

    /// Marsaglia's polar method.
    fn pair(&mut self) -> [f64; 2] {
        loop {
            let [u, v] = [(); 2].map(|()| 2.0 * self.0.random::<f64>() - 1.0);
            let square = u * u + v * v;
            if 0.0 < square && square < 1.0 {
                let stretch = (-2.0 * libm::log(square) / square).sqrt();
                return [stretch * u, stretch * v];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deviates_follow_the_normal_distribution() {
        let mut deviates = vec![f64::NAN; 100_001];
        Normal::new(1).fill(&mut deviates);
        for limit in [-3.0, -1.0, 0.0, 0.5, 2.0, f64::INFINITY] {
            let share = deviates.iter().filter(|z| **z < limit).count() as f64 / 100_001.0;
            let expected = 0.5 * libm::erfc(-limit / 2f64.sqrt());
            assert!((share - expected).abs() < 0.005, "{share} below {limit}");
        }
    }
}
