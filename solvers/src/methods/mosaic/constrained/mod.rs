//! The main loop under constraints.

mod derived;
mod feasibility;
mod projection;
mod restoration;

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, Stop};

use self::feasibility::lower_violation;
use self::projection::onto_rows;
use self::restoration::{Restoration, restore};
use super::Options;
use super::descent::{Descent, Finding};
use super::rules::Rules;
use crate::shared::history::History;

/// The proposals in a row with inconsistent cuts, after which f is set aside.
const PATIENCE: usize = 8;

pub fn solve(
    oracle: &mut Oracle,
    mut history: History,
    options: &Options,
) -> Result<Converged, Stop> {
    let (history, start) = {
        let start = history.start().clone();
        (&mut history, start)
    };
    let mut descent = begin(oracle, history, options, start)?;
    let (mut restoration, mut record) = (Restoration::default(), None::<Sample>);
    loop {
        let is_infeasible =
            |oracle: &Oracle, history: &History| history.best().infeasibility(oracle) > 0.0;
        while descent.step(oracle, history)? {
            restoration.watch(oracle, history, &descent)?;
            if is_infeasible(oracle, history)
                && (descent.inconsistencies() >= PATIENCE || descent.is_crawling())
            {
                break;
            }
        }
        if descent.center().infeasibility(oracle) > 0.0 && descent.inconsistencies() == 0 {
            restore(oracle, history, &descent)?;
        }
        if is_infeasible(oracle, history) {
            let nearer = lower_violation(oracle, history, options)?;
            descent = begin(oracle, history, options, nearer)?;
            continue;
        }
        if descent.is_satisfied() && !descent.confirm(oracle, history)? {
            continue;
        }
        match descent.validate(oracle, history)? {
            Finding::Minimum => return Ok(Converged),
            Finding::Refuted => continue,
            Finding::Unproved => {}
        }
        if record.as_ref().is_some_and(|record| !history.best().is_clearly_below(record)) {
            return Err(history.impasse());
        }
        record = Some(history.best().clone());
        descent.restart(oracle, 0.3);
    }
}

fn begin(
    oracle: &mut Oracle,
    history: &mut History,
    options: &Options,
    from: Sample,
) -> Result<Descent, Stop> {
    let start = onto_rows(oracle, history, from)?;
    let (rules, length) = (Rules::new(oracle, options, &start), start.first_length(oracle));
    Ok(Descent::new(oracle, rules, start, length))
}
