//! Twelve kinds of drawn functions from statistics, geometry and matrix analysis, with R = 0 and no
//! known optimum. No stock solver was tuned on them.
//!
//! | convex | f | nonconvex | f |
//! | --- | --- | --- | --- |
//! | `completion` | the nuclear norm, plus squared errors in half the entries | `rank-one` | the 1-norm of `uv' - M` |
//! | `eigenvalue-sum` | the three largest eigenvalues of an affine matrix, plus a square | `rectifiers` | the absolute errors of a sum of three rectifiers |
//! | `root-lasso` | a 2-norm of errors, plus the 1-norm | `capped-lasso` | least squares, plus a capped 1-norm |
//! | `largest-norm` | the largest of n 2-norms | `trimmed-squares` | the smallest three quarters of the squared errors |
//! | `penalised-qp` | a quadratic, with an exact penalty on 2n inequalities | `distances` | the absolute errors in the distances between points |
//! | `soft-maximum` | a log-sum-exp, plus the largest entry's size | `medians` | the distances from points to the nearest of three centers |

mod convex;
mod nonconvex;

use proxhost_drawn::Dice;
use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{Entry, look_up};

/// It draws an instance of about this dimension.
type Kind = fn(usize, &mut Dice) -> Instance;

const PROBLEMS: &[Entry<Kind>] = &[
    ("completion", convex::completion),
    ("eigenvalue-sum", convex::eigenvalue_sum),
    ("root-lasso", convex::root_lasso),
    ("largest-norm", convex::largest_norm),
    ("penalised-qp", convex::penalised_qp),
    ("soft-maximum", convex::soft_maximum),
    ("rank-one", nonconvex::rank_one),
    ("rectifiers", nonconvex::rectifiers),
    ("capped-lasso", nonconvex::capped_lasso),
    ("trimmed-squares", nonconvex::trimmed_squares),
    ("distances", nonconvex::distances),
    ("medians", nonconvex::medians),
];

settings! {
    struct Parameters {
        /// Which kind.
        problem: String = "completion" => one_of(PROBLEMS.iter().map(|entry| entry.0)).in_case_name(),
        /// The dimension, which some kinds round down to fit a matrix.
        n: usize = 30 => at_least(6).at_most(1000).in_case_name(),
    }
}

struct Assorted;

impl Family for Assorted {
    const NAME: &str = "assorted";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Twelve kinds of drawn functions, half of them convex";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(Parameters { problem, n }: &Parameters, seed: u64) -> Result<Instance, Error> {
        Ok(look_up(PROBLEMS, problem)?(*n, &mut Dice::new(seed)))
    }
}

export_family!(Assorted);

#[cfg(test)]
mod tests {
    use proxhost_checks::*;

    use super::*;

    #[test]
    fn every_kind_is_drawn_has_true_gradients_and_is_convex_if_it_says_so() {
        for (name, _) in PROBLEMS {
            let parameters = Parameters { problem: (*name).into(), n: 12 };
            assert_sound_from_random_starts::<Assorted>(&parameters);
            let mut instance = Assorted::build(&parameters, 0).unwrap();
            assert!(!instance.convex || tangents_stay_below(&mut instance), "{name}");
        }
    }
}
