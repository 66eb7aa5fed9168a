//! One run with no fork and no limits, so that a debugger sees its crash.

use std::process;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use anyhow::{Error, Result};

use super::ledger::Ledger;
use super::problem::Problem;
use super::protocol::{InstanceOrder, RunOrder};
use super::referee::{STRAY_CALL, referee_run};
use super::span::Span;
use super::verdict::Verdict;
use crate::os::{Home, SharedWords};
use crate::plan::{InstanceId, Plan};
use crate::plugins::load::load;
use crate::record::{Facts, Record, Status};

/// Hands the run to `finish`. That should end the process, since it may be called from inside a
/// solver that would never return.
pub fn replay(
    plan: &Plan,
    instance: InstanceId,
    entrant: usize,
    finish: &dyn Fn(&Facts, Record),
) -> Result<()> {
    let (instance, order) =
        (InstanceOrder::new(plan, instance), RunOrder::new(plan, instance, entrant));
    let family = load(&instance.family).map_err(Error::msg)?;
    let mut problem =
        Problem::build(&*family, &instance).map_err(|verdict| Error::msg(verdict.message))?;
    let facts = problem.facts.clone();
    if let Some(reason) = problem.unmet(&order) {
        finish(&facts, Record::empty(Status::Skipped, None, reason));
        return Ok(());
    }
    let solver = load(&order.solver).map_err(Error::msg)?;
    let ledger = Ledger::new(facts.dimension, instance.budget)?;
    problem.open(&ledger);
    let started = Instant::now();
    let (home, strayed) = (Home::here(), SharedWords::new(1)?);
    let leave = |mut verdict: Verdict| {
        // A solver's child can't end the run, so it leaves word for the process that can.
        if !home.is_here() {
            strayed[0].store(1, Relaxed);
            process::exit(1);
        }
        if strayed[0].load(Relaxed) != 0 {
            verdict = Verdict::solver_fault(STRAY_CALL);
        }
        finish(
            &facts,
            verdict.write_up(&facts, &ledger, Span::unbroken(started.elapsed()), String::new()),
        )
    };
    leave(referee_run(&*solver, &order, &mut problem, &ledger, &leave));
    Ok(())
}
