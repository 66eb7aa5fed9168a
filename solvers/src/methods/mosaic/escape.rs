//! A last look for a direction in which a nonconvex F falls.
//!
//! Subgradients cancel at a concave kink as they do at a convex one. So the directional derivative
//! is minimised, by projected subgradient steps on a tiny sphere. They start from a subgradient, and so stay
//! across the kinks, away from the directions in which F is flat.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{axpy, blend, dot, minus, norm};

use crate::shared::history::History;
use crate::shared::normal::Normal;

/// The sphere's radius, as a share of the distance from the start.
const RADIUS: f64 = 1e-5;
/// The first step and the last, in radii.
const STEPS: (f64, f64) = (2.0, 0.01);
/// The steps are this many and N more, within a limit.
const CALLS: (usize, usize) = (30, 100);
/// It ends after this many, unless one has shown F not to be convex.
const GLANCE: usize = 5;

/// A point close to `from` where F is lower by more than `leeway`, if one can be found. The `reach` is
/// the scale of the problem.
pub fn escape(
    oracle: &mut Oracle,
    history: &mut History,
    from: &Sample,
    reach: f64,
    leeway: f64,
) -> Result<Option<Sample>, Stop> {
    let radius = RADIUS * reach;
    let calls = (CALLS.0 + oracle.dimension()).min(CALLS.1);
    let (mut way, mut is_nonconvex) = (vec![0.0; from.x.len()], false);
    Normal::new(!oracle.seed()).fill(&mut way);
    for call in 0..=calls {
        if !norm(&way).is_normal() || (call == GLANCE && !is_nonconvex) {
            break;
        }
        // The lowest direction may be the wrong end of the right line.
        let side = if call == calls { -1.0 } else { 1.0 };
        blend(side * radius / norm(&way), &mut way, 1.0, &from.x);
        let Some(point) = history.evaluate(oracle, way)? else { break };
        if point.objective() < from.objective() - leeway && point.is_clearly_below(from) {
            return Ok(Some(point));
        }
        is_nonconvex =
            is_nonconvex || history.latest().any(|it| it.concavity(&point, oracle) > 0.0);
        let mut slope = point.slope(oracle);
        if call == 0 {
            way = slope;
            continue;
        }
        way = minus(&point.x, &from.x);
        axpy(-dot(&slope, &way) / dot(&way, &way), &way, &mut slope);
        let length = STEPS.0 * libm::pow(STEPS.1 / STEPS.0, call as f64 / calls as f64);
        axpy(-length * radius / norm(&slope), &slope, &mut way);
    }
    Ok(None)
}
