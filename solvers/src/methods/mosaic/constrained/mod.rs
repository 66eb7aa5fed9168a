//! The main loop under constraints.
//!
//! The descent is the one without constraints, on an exact penalty whose weights it steers itself.
//! This module starts it on the linear rows, brings its points back to the feasible set, and decides
//! when a problem is solved or infeasible.

mod derived;
mod feasibility;
mod penalty;
mod restoration;
mod search;

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, Stop};

use self::feasibility::lower_violation;
use self::penalty::{escape_on_penalty, minimise_penalty};
use self::restoration::{Restoration, restore};
use self::search::search;
use super::Options;
use super::descent::{Descent, Finding};
use super::rules::Rules;
use super::run::RESTART_SHRINK;
use crate::shared::history::History;
use crate::shared::projection::{NOT_FINITE, onto_rows};

/// The proposals in a row with inconsistent cuts, after which f is set aside.
const PATIENCE: usize = 8;
/// The steps for each dimension over which a descent's pace is first judged.
const FIRST_WINDOW: usize = 2;

pub fn solve(
    oracle: &mut Oracle,
    history: &mut History,
    options: &Options,
) -> Result<Converged, Stop> {
    let mut descent = begin(oracle, history, options, history.start().clone())?;
    let mut restoration = Restoration::default();
    let (mut at_restart, mut at_escape) = (Record::default(), Record::default());
    loop {
        descend(oracle, history, &mut descent, &mut restoration)?;
        if is_infeasible(oracle, history) {
            let nearer = lower_violation(oracle, history, options)?;
            descent = begin(oracle, history, options, nearer)?;
            continue;
        }
        if descent.has_kinked_equality() {
            return minimise_penalty(oracle, history, &descent, options);
        }
        if descent.is_satisfied() && !descent.confirm(oracle, history)? {
            continue;
        }
        match examine(oracle, history, &mut descent)? {
            Finding::Minimum if oracle.is_convex() || !at_escape.is_broken(history) => {
                return Ok(Converged);
            }
            Finding::Minimum => match find_lower(oracle, history, &descent, options)? {
                Some(lower) => descent = lower,
                None => return Ok(Converged),
            },
            Finding::Refuted => {}
            Finding::Unproved if at_restart.is_broken(history) => {
                descent.restart(oracle, RESTART_SHRINK);
            }
            Finding::Unproved => return Err(history.impasse()),
        }
    }
}

fn begin(
    oracle: &mut Oracle,
    history: &mut History,
    options: &Options,
    from: Sample,
) -> Result<Descent, Stop> {
    let (x, consistency) = onto_rows(oracle, from.x.clone());
    let start = if x == from.x { Some(from) } else { history.evaluate(oracle, x)? };
    consistency?;
    let start = start.ok_or(Stop::gave_up(NOT_FINITE))?;
    let (rules, length) = (Rules::new(oracle, options, &start), start.first_length(oracle));
    Ok(Descent::new(oracle, rules, start, if length > 0.0 { length } else { 1.0 }))
}

/// Takes steps until the descent is over, or seems unable to find a feasible point.
fn descend(
    oracle: &mut Oracle,
    history: &mut History,
    descent: &mut Descent,
    restoration: &mut Restoration,
) -> Result<(), Stop> {
    let mut window = FIRST_WINDOW;
    descent.set_window(window);
    while descent.step(oracle, history)? {
        restoration.watch(oracle, history, descent)?;
        let is_stuck = descent.inconsistencies() >= PATIENCE || descent.is_crawling();
        if (is_stuck && is_infeasible(oracle, history)) || descent.has_kinked_equality() {
            break;
        }
        if descent.stall_detector().is_slow() && descent.is_crawling() {
            // Updates across kinks may have left a metric in which no step gets far.
            descent.restart(oracle, RESTART_SHRINK);
            window *= 2;
            descent.set_window(window);
        }
    }
    if descent.center().infeasibility(oracle) > 0.0 && descent.inconsistencies() == 0 {
        restore(oracle, history, descent)?;
    }
    Ok(())
}

/// Whether the descent has ended at a minimum. Level steps supply any cuts that the proof lacks.
fn examine(
    oracle: &mut Oracle,
    history: &mut History,
    descent: &mut Descent,
) -> Result<Finding, Stop> {
    match descent.validate(oracle, history)? {
        Finding::Unproved if history.closes_gap(oracle, descent.calls())? => {}
        finding => return Ok(finding),
    }
    if oracle.is_convex() { Ok(Finding::Minimum) } else { descent.validate(oracle, history) }
}

/// A descent that has got below a local minimum.
fn find_lower(
    oracle: &mut Oracle,
    history: &mut History,
    descent: &Descent,
    options: &Options,
) -> Result<Option<Descent>, Stop> {
    match escape_on_penalty(oracle, history, descent)? {
        Some(lower) => begin(oracle, history, options, lower).map(Some),
        None => search(oracle, history, descent, options),
    }
}

fn is_infeasible(oracle: &Oracle, history: &History) -> bool {
    history.best().infeasibility(oracle) > 0.0
}

/// The best point when something was last tried. It is tried again only after F has fallen.
#[derive(Default)]
struct Record(Option<Sample>);

impl Record {
    fn is_broken(&mut self, history: &History) -> bool {
        let old = self.0.replace(history.best().clone());
        old.is_none_or(|old| history.best().is_clearly_below(&old))
    }
}
