//! The test of a minimum.
//!
//! A convex combination of cuts that lies `e` below f at x, and has with the proximal term the
//! gradient `p`, gives `F(y) >= F(x) - e + p'(y - x) + (R/2) |y - x|^2` if f is convex. So x is a
//! minimum if `e` is negligible, and each entry of `p` is either negligible beside R or lost in
//! the rounding of *its own* terms. A length of `p` would let one large coordinate hide the others.
//!
//! Under constraints the combination also has a nonnegative multiple of the normal of each halfspace
//! that holds the feasible set, and `e` has as much of the halfspace's distance.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;
use proxhost_qp::{BoxQp, Subproblem};
use proxhost_vector::{axpy, minus, norm, weighted_size};

/// The share of F, or of its decrease, that may be left to gain.
const TOLERANCE: f64 = 1e-10;
/// The share of F that the rounding of x may hide. With steeper kinks there is no telling.
const MOST_HIDDEN: f64 = 1e-7;
/// F has vanished at this share of its decrease.
const VANISHED: f64 = 1e-20;
/// The units in the last place that a sum of subgradients may lose.
const CANCELLATION: f64 = 16.0;
/// The same for a gradient that has dwindled, as a smooth function's does, from its largest value.
const DWINDLING: f64 = 500.0;
/// Where many blends have no slope, errors need this weight to show beside the slopes' rounding.
const EMPHASIS: f64 = 1.0 / (CANCELLATION * CANCELLATION * f64::EPSILON);

/// Beyond this many times the steepest cut, the halfspaces' normals only cancel each other.
const MOST_LEVERAGE: f64 = 1e8;

/// The points `y` with `normal'(y - x) <= room`, among which are all feasible ones.
pub struct Halfspace {
    /// It points outward.
    pub normal: Vec<f64>,
    /// At least zero.
    pub room: f64,
}

/// That `best` is a minimum.
pub struct Claim<'a> {
    /// The answer with the lowest F.
    pub best: &'a Sample,
    /// The first answer.
    pub start: &'a Sample,
    /// How far F has fallen since.
    pub decrease: f64,
    /// What is known of any constraints, from the best point.
    pub halfspaces: &'a [Halfspace],
    /// The largest size of each entry of F's subgradient at a point that was once the best.
    pub steepest: &'a [f64],
    /// The relative rounding of the oracle.
    pub precision: f64,
    /// A looser tolerance, or zero. It counts an F below 1 as 1, for methods that stop long before
    /// a minimum of zero has vanished.
    pub slack: f64,
    /// The share of F that a user has asked for, of which rounding may hide no more.
    pub tolerance: Option<f64>,
}

/// What counts as nothing: for `e`, and for each entry of `p`.
struct Allowance {
    error: f64,
    slopes: Vec<f64>,
}

/// A convex combination of cuts, with the multiplier of any bounds.
struct Blend {
    weights: Vec<f64>,
    error: f64,
    slope: Vec<f64>,
    /// For each entry of the slope, the sum of its terms' sizes.
    terms: Vec<f64>,
}

impl Claim<'_> {
    /// Weights under which the cuts prove it, followed by the halfspaces' multipliers.
    pub fn proof(&self, oracle: &Oracle, cuts: &[&Sample]) -> Option<Vec<f64>> {
        // The allowance follows the terms of the blend, and the blend follows the allowance.
        let mut terms: Vec<f64> = self.best.gradient.iter().map(|slope| slope.abs()).collect();
        let mut allowance = self.allowance(oracle, &terms);
        let mut emphasis = 1.0;
        for _ in 0..4 {
            let blend = self.blend(oracle, cuts, &allowance, emphasis)?;
            allowance = self.allowance(oracle, &blend.terms);
            match (allowance.covers_slope(&blend), blend.error <= allowance.error) {
                (true, true) => return Some(blend.weights),
                (true, false) if emphasis == 1.0 => emphasis = EMPHASIS,
                _ if blend.terms == terms => break,
                _ => {}
            }
            terms = blend.terms;
        }
        None
    }

    fn allowance(&self, oracle: &Oracle, terms: &[f64]) -> Allowance {
        let (x, size) = (&self.best.x, self.best.objective().abs());
        let decrease = self.decrease;
        let coarseness = self.precision / f64::EPSILON;
        let grain = self.precision * weighted_size(terms, x);
        let has_vanished = size <= (100.0 * grain).max(VANISHED * coarseness * decrease);
        let error = if has_vanished {
            (100.0 * grain).max(VANISHED * coarseness * decrease)
        } else {
            let hidden = 4.0 * grain.max(self.precision * weighted_size(self.steepest, x));
            let most = self.tolerance.map_or(MOST_HIDDEN, |share| share.min(MOST_HIDDEN));
            let hidden = hidden.min(most.max(1e3 * self.precision) * size);
            TOLERANCE * size.min(decrease) + 4.0 * coarseness * self.best.rounding() + hidden
        };
        let error = error.max(self.slack * size.max(1.0).min(decrease));
        let beside_r = (2.0 * oracle.prox_parameter() * error / x.len() as f64).sqrt();
        let slope = |i: usize| {
            let dwindled = DWINDLING * f64::EPSILON * self.steepest[i].max(terms[i]);
            // Such a slope must not have mattered over the way that this coordinate has come.
            let way = if has_vanished { 0.0 } else { (x[i] - self.start.x[i]).abs() };
            dwindled.min(error / way).max(CANCELLATION * f64::EPSILON * terms[i]).max(beside_r)
        };
        Allowance { error, slopes: (0..x.len()).map(slope).collect() }
    }

    /// A cut that passes above f is as little to be trusted as one that far below. A remote one
    /// may also seem to touch f through rounding.
    fn error_of(&self, cut: &Sample) -> f64 {
        let rise = weighted_size(&cut.gradient, &minus(&cut.x, &self.best.x));
        cut.error_at(self.best).abs() + f64::EPSILON * (cut.value.abs() + 2.0 * rise)
    }

    /// The blend that is least in units of the allowance.
    fn blend(
        &self,
        oracle: &Oracle,
        cuts: &[&Sample],
        allowance: &Allowance,
        emphasis: f64,
    ) -> Option<Blend> {
        let (x, pull) = (&self.best.x, self.best.pull(oracle));
        let mut units = allowance.slopes.clone();
        for cut in cuts {
            // Keeps the columns within the range of a double.
            let slopes = units.iter_mut().zip(&cut.gradient).zip(&pull);
            slopes.for_each(|((unit, g), pull)| *unit = unit.max(1e-40 * (g + pull).abs()));
        }
        units.iter_mut().filter(|unit| **unit == 0.0).for_each(|unit| *unit = 1.0);
        let unit_error = allowance.error.max(f64::MIN_POSITIVE);
        let rooms = |side: &[f64]| -> Vec<f64> {
            side.iter()
                .zip(x)
                .zip(&units)
                .map(|((side, x), u)| (side - x) * u / unit_error)
                .collect()
        };
        let (lower, upper) =
            oracle.bounds().map(|it| (rooms(it.lower()), rooms(it.upper()))).unwrap_or_default();
        let penalties = usize::from(!self.halfspaces.is_empty());
        let mut qp = BoxQp::with_penalties(x.len(), &lower, &upper, penalties);
        for cut in cuts {
            let slopes = cut.gradient.iter().zip(&pull).zip(&units);
            qp.push(&slopes.map(|((g, pull), unit)| (g + pull) / unit).collect::<Vec<_>>());
        }
        let steepest = cuts.iter().map(|cut| norm(&cut.gradient)).fold(norm(&pull), f64::max);
        let sizes = self.halfspaces.iter().map(|it| steepest / norm(&it.normal));
        let sizes: Vec<f64> = sizes.map(|size| if size.is_finite() { size } else { 0.0 }).collect();
        for (k, (Halfspace { normal, room }, size)) in
            self.halfspaces.iter().zip(&sizes).enumerate()
        {
            let normal = normal.iter().zip(&units).map(|(entry, unit)| size * entry / unit);
            qp.push_halfspace(0, &normal.map(|it| it.clamp(-1e100, 1e100)).collect::<Vec<_>>());
            qp.rooms_mut()[k] = (size * room / unit_error).min(1e100);
            qp.set_penalty(0, MOST_LEVERAGE);
        }
        let errors: Vec<f64> = cuts.iter().map(|cut| self.error_of(cut)).collect();
        let origin = Subproblem { x: &vec![0.0; x.len()], weight: emphasis, shift: None };
        qp.solve(|j| (emphasis * errors[j] / unit_error).min(1e100), origin).ok()?;

        let mut terms: Vec<f64> = pull.iter().map(|pull| pull.abs()).collect();
        let mut slope = pull;
        let multipliers = qp.halfspace_multipliers().iter().zip(sizes).map(|(w, size)| w * size);
        let weights: Vec<f64> = qp.weights().iter().copied().chain(multipliers).collect();
        let normals = self.halfspaces.iter().map(|it| (&it.normal, it.room));
        let columns = cuts.iter().map(|cut| &cut.gradient).zip(errors).chain(normals);
        let mut error = 0.0;
        for ((column, cost), &weight) in columns.zip(&weights).filter(|(_, w)| **w > 0.0) {
            axpy(weight, column, &mut slope);
            terms.iter_mut().zip(column).for_each(|(term, g)| *term += weight * g.abs());
            error += weight * cost;
        }
        for (bound, _) in qp.active_bounds() {
            let multiplier = (-bound.sign * slope[bound.coordinate]).max(0.0);
            error += multiplier * bound.level.abs() * unit_error / units[bound.coordinate];
            slope[bound.coordinate] += bound.sign * multiplier;
        }
        Some(Blend { weights, error, slope, terms })
    }
}

impl Allowance {
    fn covers_slope(&self, blend: &Blend) -> bool {
        let mut slopes = blend.slope.iter().zip(&self.slopes);
        slopes.all(|(slope, allowed)| slope.abs() <= *allowed)
    }
}
