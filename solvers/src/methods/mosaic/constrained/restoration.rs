//! Steps back to the feasible set.
//!
//! A descent nears a curved constraint from outside, so a run that ended early would have no good
//! feasible point to show. Now and then, and before the calls run out, Newton steps find one.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};

use crate::methods::mosaic::descent::Descent;
use crate::shared::history::History;
use crate::shared::projection::Projection;

const MOST_STEPS: usize = 5;
/// Between two restorations are this many calls, and one for each so many that have been made.
const SPACING: (usize, usize) = (10, 10);
/// Each step must leave no more than this share of an equality's excess.
const CONTRACTION: f64 = 0.5;

#[derive(Default)]
pub struct Restoration {
    /// The calls made when the last one ended.
    mark: usize,
}

impl Restoration {
    pub fn watch(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        descent: &Descent,
    ) -> Result<(), Stop> {
        let calls = oracle.budget() - oracle.calls_left();
        let is_due =
            calls >= self.mark + SPACING.0 + calls / SPACING.1 || oracle.calls_left() == MOST_STEPS;
        let (best, center) = (history.best(), descent.center());
        let lag = best.objective() - center.objective() - descent.penalty();
        let is_behind = best.infeasibility(oracle) > 0.0 || lag > descent.penalty();
        if is_due
            && is_behind
            && center.infeasibility(oracle) > 0.0
            && descent.inconsistencies() == 0
        {
            restore(oracle, history, descent)?;
            self.mark = oracle.budget() - oracle.calls_left();
        }
        Ok(())
    }
}

/// A feasible point near the stability center. Inequalities are overshot, by more at each step.
pub fn restore(
    oracle: &mut Oracle,
    history: &mut History,
    descent: &Descent,
) -> Result<Option<Sample>, Stop> {
    let Some(constraints) = oracle.constraints() else { return Ok(None) };
    let (mut calls, mut margins) =
        (vec![descent.center().clone()], vec![0.0_f64; constraints.inequalities]);
    let known: Vec<_> =
        descent.model().active_halfspaces().filter_map(|(it, _)| it.cut()).collect();
    let unequal = |at: &Sample| {
        at.constraints()[constraints.inequalities..]
            .iter()
            .map(|it| it.value.abs())
            .fold(0.0, f64::max)
    };
    for step in 0..MOST_STEPS {
        let (last, mut projection) = (&calls[step], Projection::new(oracle, constraints));
        for (i, margin) in margins.iter_mut().enumerate() {
            *margin = (2.0 * *margin).max(last.constraints()[i].value);
            let earlier = known.iter().filter(|it| it.constraint == i).map(|it| &*it.call);
            calls
                .iter()
                .chain(earlier)
                .for_each(|call| projection.add_cut(&call.constraints()[i], 1.0, *margin));
        }
        for cut in &last.constraints()[constraints.inequalities..] {
            [1.0, -1.0].into_iter().for_each(|sign| projection.add_cut(cut, sign, 0.0));
        }
        let x = projection.of(last.x.clone());
        if x == last.x || descent.is_too_far(&x) {
            break;
        }
        match history.evaluate(oracle, x)? {
            Some(next) if next.infeasibility(oracle) == 0.0 => return Ok(Some(next)),
            Some(next)
                if unequal(&next) <= (CONTRACTION * unequal(last)).max(constraints.feasibility)
                    || unequal(last) <= constraints.feasibility =>
            {
                calls.push(next)
            }
            _ => break,
        }
    }
    Ok(None)
}
