//! The subproblem: the shortest combination of subgradients whose mean weight is at most epsilon.
//! The normals of the bounds may join it, and weigh as much as their distance.
//!
//! With a multiplier u on that constraint it is the shared QP. The mean weight falls piecewise
//! linearly with u, so a bracketed secant method finds u in a few warm solves.

use proxhost_bundle::{Bundle, Cut};
use proxhost_plugin_api::Stop;
use proxhost_qp::Subproblem;
use proxhost_vector::{axpy, scale, squared_norm};

const MAX_SOLVES: usize = 60;
/// How nearly, as a share of epsilon, the constraint is met before two solutions are blended.
const PRECISION: f64 = 1e-3;

pub struct Direction {
    /// d, the opposite of the combination.
    pub vector: Vec<f64>,
    /// The combination, by cut.
    pub shares: Vec<f64>,
    pub mean_weight: f64,
    /// The bounds' part of that.
    pub bound_weight: f64,
    /// u.
    pub multiplier: f64,
    /// v: F is expected to fall by `t v` along `t d`.
    pub rate: f64,
}

impl Direction {
    /// `guess` is a multiplier to start from. The center's cut, of no weight, must be in the bundle.
    pub fn find(
        bundle: &mut Bundle<Cut>,
        x: &[f64],
        gamma: f64,
        epsilon: f64,
        guess: f64,
    ) -> Result<Self, Stop> {
        let mut solve = |multiplier: f64| Self::with_multiplier(bundle, x, gamma, multiplier);
        let (mut loose, mut tight) = match bracket(&mut solve, epsilon, guess)? {
            (Some(loose), tight) => (loose, tight),
            (None, free) => return Ok(free.with_rate(epsilon)),
        };
        for count in 0..MAX_SOLVES {
            let nearest = (loose.mean_weight - epsilon).min(epsilon - tight.mean_weight);
            let support =
                |end: &Self| end.shares.iter().map(|share| *share > 0.0).collect::<Vec<_>>();
            let is_one_piece = support(&loose) == support(&tight) && loose.bound_weight == 0.0;
            if nearest <= PRECISION * epsilon || is_one_piece {
                break;
            }
            // Every other step halves the bracket, since the secant alone can creep along one end.
            let part = if count % 2 == 0 { loose.part_toward(&tight, epsilon) } else { 0.5 };
            let next = solve(loose.multiplier + part * (tight.multiplier - loose.multiplier))?;
            if next.mean_weight > epsilon { loose = next } else { tight = next }
        }
        Ok(loose.blend(&tight, epsilon).with_rate(epsilon))
    }

    fn with_multiplier(
        bundle: &mut Bundle<Cut>,
        x: &[f64],
        gamma: f64,
        multiplier: f64,
    ) -> Result<Self, Stop> {
        let weight = |cut: &Cut| cut.locality(gamma);
        bundle.solve(Subproblem { x, weight: multiplier, shift: None }, |cut| {
            multiplier * weight(cut)
        })?;
        let vector = bundle.aggregate().iter().map(|slope| -slope).collect();
        Ok(Self {
            vector,
            shares: bundle.weights().to_vec(),
            mean_weight: bundle.mean(weight) + bundle.bound_error(x),
            bound_weight: bundle.bound_error(x),
            multiplier,
            rate: 0.0,
        })
    }

    /// How far toward `other` the mean weight reaches epsilon.
    fn part_toward(&self, other: &Self, epsilon: f64) -> f64 {
        (self.mean_weight - epsilon) / (self.mean_weight - other.mean_weight)
    }

    fn blend(mut self, other: &Self, epsilon: f64) -> Self {
        let part = self.part_toward(other, epsilon);
        for (ours, theirs) in [(&mut self.vector, &other.vector), (&mut self.shares, &other.shares)]
        {
            scale(1.0 - part, ours);
            axpy(part, theirs, ours);
        }
        let multiplier = self.multiplier + part * (other.multiplier - self.multiplier);
        let bound_weight = self.bound_weight + part * (other.bound_weight - self.bound_weight);
        Self { multiplier, mean_weight: epsilon, bound_weight, ..self }
    }

    fn with_rate(self, epsilon: f64) -> Self {
        Self { rate: squared_norm(&self.vector) + self.multiplier * epsilon, ..self }
    }
}

/// A solution above epsilon, and one within it. There is none above if the constraint is slack.
fn bracket(
    solve: &mut impl FnMut(f64) -> Result<Direction, Stop>,
    epsilon: f64,
    guess: f64,
) -> Result<(Option<Direction>, Direction), Stop> {
    let mut current = solve(guess)?;
    if current.mean_weight <= epsilon {
        for factor in [0.25, 0.1, 0.01, 0.0] {
            let next = solve(factor * current.multiplier)?;
            if next.mean_weight > epsilon {
                return Ok((Some(next), current));
            }
            current = next;
        }
        return Ok((None, current));
    }
    for _ in 0..MAX_SOLVES {
        let next =
            solve(4.0 * current.multiplier.max(0.01 * squared_norm(&current.vector) / epsilon))?;
        if next.mean_weight <= epsilon {
            return Ok((Some(current), next));
        }
        current = next;
    }
    Err(Stop::gave_up("rounding keeps the subproblem from meeting its constraint"))
}
