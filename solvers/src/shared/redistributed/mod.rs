//! The redistributed proximal point method, which `cprox` and `cprfr` share.
//!
//! It splits R into `eta + mu`. The part eta convexifies f, and each iteration calls the oracle at
//! the mu-proximal point of a cutting-plane model of `f + (eta/2) |x - center|^2`. The center never
//! moves. Whenever two cuts show more negative curvature than eta covers, eta rises and mu falls.

mod model;
mod probe;

use proxhost_plugin_api::{Converged, Oracle, Stop, settings};
use proxhost_vector::{norm, squared_norm};

use self::model::Model;
use self::probe::Probe;
use crate::shared::history::{Tolerance, audited};

/// The default `min_length`, as a share of the distance from the center.
const SHORT: f64 = 1e-3;

settings! {
    /// The options of both solvers.
    pub struct Options {
        /// How many times the negative curvature seen is set aside to convexify f.
        growth: f64 = 2.0 => above(1),
        /// The least share of R that stays with the proximal term.
        min_share: f64 = 0.75 => above(0).below(1),
        /// A step that ends this near an earlier point is short; auto is a thousandth of its
        /// distance from the center.
        min_length: Option<f64> = None => at_least(0),
        /// Short steps allowed; auto allows any number.
        max_short: Option<usize> = None => at_least(0),
        /// Stop once the model puts the proximal point within this distance; auto never does.
        tolerance: Option<f64> = None => at_least(0),
        /// The most cuts kept.
        bundle_size: usize = 200 => at_least(3).at_most(10_000),
    }
}

/// What to do when convexifying f would leave the proximal term less than its share of R.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenRIsTooSmall {
    /// Give up, and say how large R should be.
    Stop,
    /// Convexify as far as that share allows, and go on.
    Continue,
}

/// Makes one run. R must be positive.
pub fn solve(
    oracle: &mut Oracle,
    options: &Options,
    policy: WhenRIsTooSmall,
) -> Result<Converged, Stop> {
    let gap_at = |distance: f64| Tolerance::Absolute(oracle.prox_parameter() * distance * distance);
    let tolerance = options.tolerance.map(gap_at);
    audited(oracle, tolerance, |oracle| minimise(oracle, options, policy))
}

fn minimise(
    oracle: &mut Oracle,
    options: &Options,
    policy: WhenRIsTooSmall,
) -> Result<Converged, Stop> {
    let r = oracle.prox_parameter();
    let min_mu = options.min_share * r;
    let max_eta = r - min_mu;
    let mut probe = Probe::at_center(oracle)?;
    let mut model = Model::new(probe.value, &probe.subgradient, options.bundle_size);
    let mut target = vec![0.0; oracle.dimension()];
    let mut short_steps = 0;
    loop {
        let eta = model.eta();
        let mu = (r - eta).max(min_mu);
        model.proximal_offset(mu, &mut target)?;
        let reached = probe.visit(oracle, &target)?;
        let is_accurate = options.tolerance.is_some_and(|tolerance| {
            let gap = model.gap(&probe.offset, probe.value);
            gap + 0.5 * max_eta * squared_norm(&probe.offset) <= min_mu * tolerance * tolerance
        });
        let comparison = model.add(&probe.offset, probe.value, &probe.subgradient);

        if comparison.nearest <= options.min_length.unwrap_or_else(|| SHORT * norm(&probe.offset)) {
            // Cuts from different pieces can hide negative curvature, and then the points stall.
            model.set_eta((r - 0.5 * mu).min(max_eta));
            short_steps += 1;
            if options.max_short.is_some_and(|limit| short_steps > limit) {
                return Err(Stop::gave_up("too many short steps"));
            }
        } else if comparison.needed_eta > eta {
            let wanted = options.growth * comparison.needed_eta;
            if wanted > max_eta && policy == WhenRIsTooSmall::Stop {
                return Err(r_is_too_small(min_mu + options.growth * wanted));
            }
            model.set_eta(wanted.min(max_eta));
        }

        if model.eta() == eta {
            let repeated = comparison.nearest == 0.0;
            if reached && (is_accurate || repeated && model.touches(&probe.offset, probe.value)) {
                return Ok(Converged);
            } else if repeated {
                return Err(Stop::gave_up("the points repeat where the model does not fit f"));
            }
        }
    }
}

fn r_is_too_small(advice: f64) -> Stop {
    Stop::gave_up(format!("R is too small to ensure a unique proximal point: try R > {advice:.3e}"))
}
