//! The search for a lower minimum under constraints.
//!
//! A descent from a symmetric start may end at a saddle point, or never leave a maximum. So it is run
//! again from a random point nearby, and from further away while F is known not to be convex.

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{blend, distance, norm};

use super::begin;
use crate::methods::mosaic::Options;
use crate::methods::mosaic::descent::Descent;
use crate::shared::history::History;
use crate::shared::normal::Normal;

/// The first distance, as a share of that from the start, and its factor after a failure.
const NEAREST: f64 = 0.1;
const WIDENING: f64 = 3.0;
/// The most steps in which a rival descent must get lower.
const STEPS: usize = 30;
/// It has come back once it is within this share of that distance.
const RETURNED: f64 = 0.03;

/// A descent that has got clearly below `best`, which has ended at a minimum.
pub fn search(
    oracle: &mut Oracle,
    history: &mut History,
    best: &Descent,
    options: &Options,
) -> Result<Option<Descent>, Stop> {
    let mut normal = Normal::new(oracle.seed().wrapping_add(oracle.calls_left() as u64));
    let mut radius = NEAREST * history.reach(oracle, best.center());
    for _ in 0..options.searches.min(if best.is_nonconvex() { usize::MAX } else { 1 }) {
        if oracle.calls_left() < 3 * STEPS {
            break;
        }
        let mut x = vec![0.0; oracle.dimension()];
        normal.fill(&mut x);
        blend(radius / norm(&x), &mut x, 1.0, &best.center().x);
        let start = history.evaluate(oracle, x)?.map(|it| begin(oracle, history, options, it));
        if let Some(Ok(mut rival)) = start
            && overtakes(oracle, history, &mut rival, best, radius)?
        {
            return Ok(Some(rival));
        }
        radius *= WIDENING;
    }
    Ok(None)
}

fn overtakes(
    oracle: &mut Oracle,
    history: &mut History,
    rival: &mut Descent,
    best: &Descent,
    radius: f64,
) -> Result<bool, Stop> {
    let (center, margin) = (best.center(), best.leeway() + best.center().noise());
    for _ in 0..STEPS {
        if !rival.step(oracle, history)? {
            break;
        }
        let objective = rival.center().objective();
        let merit = objective + rival.penalty().max(best.penalty_at(rival.center()));
        if merit < center.objective() - best.penalty() - margin {
            return Ok(true);
        }
        let is_hopeless = objective - 3.0 * rival.predicted() > center.objective();
        if is_hopeless || distance(&rival.center().x, &center.x) < RETURNED * radius {
            break;
        }
    }
    Ok(false)
}
