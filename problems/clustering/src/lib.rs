//! The mean squared distance from each of some points to the nearest of k centers. x holds the centers
//! one after another. Every kink is concave, and there are many local minima.
//!
//! A. M. Bagirov and J. Yearwood, *A new nonsmooth optimization algorithm for minimum sum-of-squares
//! clustering problems* (2006).
//!
//! # Details
//!
//! There are 30k points, in k random clusters.

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{draws, largest, minimise};
use proxhost_vector::squared_distance;

const POINTS_PER_CLUSTER: usize = 30;

settings! {
    struct Parameters {
        /// How many centers there are, and clusters of drawn points.
        k: usize = 5 => at_least(1).at_most(300).in_case_name(),
        /// The dimension of a point.
        d: usize = 2 => at_least(1).at_most(300).in_case_name(),
    }
}

struct Clustering;

impl Family for Clustering {
    const NAME: &str = "clustering";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The mean squared distance from points to the nearest of k centers";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(&Parameters { k, d }: &Parameters, seed: u64) -> Result<Instance, Error> {
        let mut draws = draws(seed);
        let [means, start]: [Vec<f64>; 2] = [(); 2].map(|()| draws.by_ref().take(k * d).collect());
        let repeated = means.iter().cycle().take(POINTS_PER_CLUSTER * k * d);
        let points: Vec<f64> = repeated.zip(draws).map(|(mean, draw)| mean + 0.4 * draw).collect();
        Ok(minimise(move |x, g| scatter(&points, d, x, g), start))
    }
}

export_family!(Clustering);

fn scatter(points: &[f64], d: usize, centers: &[f64], g: &mut [f64]) -> f64 {
    let count = (points.len() / d) as f64;
    let to_nearest = |point: &[f64]| {
        let closeness = centers.chunks(d).map(|center| -squared_distance(center, point));
        let (closeness, nearest) = largest(closeness.zip((0..).step_by(d)));
        for (i, coordinate) in (nearest..).zip(point) {
            g[i] += 2.0 * (centers[i] - coordinate) / count;
        }
        -closeness
    };
    points.chunks(d).map(to_nearest).sum::<f64>() / count
}

#[cfg(test)]
mod tests {
    use proxhost_checks::*;

    use super::*;

    #[test]
    fn every_instance_is_drawn_and_has_true_gradients() {
        for parameters in [Parameters { k: 4, d: 3 }, Parameters { k: 1, d: 1 }] {
            assert_sound_from_random_starts::<Clustering>(&parameters);
        }
    }

    #[test]
    fn each_point_counts_for_its_nearest_center() {
        let mut g = [0.0; 2];
        assert_eq!(scatter(&[0.0, 1.0, 7.0, 10.0], 1, &[9.0, 1.0], &mut g), 1.5);
        assert_eq!(g, [0.5, 0.5]);
    }
}
