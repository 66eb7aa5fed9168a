//! Replays a folder of tapes, races Clarabel on a sample of the solves, and prints the totals as
//! JSON. `make bench` records the tapes and runs this.

#[path = "../tests/reference/mod.rs"]
mod reference;

use std::error::Error;
use std::time::{Duration, Instant};
use std::{env, fs};

use proxhost_qp::SimplexQp;
use proxhost_qp::tape::{Event, Tape};
use proxhost_vector::{axpy, dot, norm, squared_norm};

/// Clarabel would take minutes over them all.
const SAMPLE_EVERY: usize = 25;
/// Objectives that differ by less than this share of their terms are equal up to rounding.
const ROUNDING: f64 = 1e-14;

#[derive(Default)]
struct Totals {
    solves: usize,
    all: Duration,
    /// The rest cover the sampled solves that Clarabel finished.
    compared: usize,
    warm: Duration,
    cold: Duration,
    clarabel: Duration,
    lower: usize,
    higher: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::args().nth(1).ok_or("name a folder of tapes")?;
    let mut totals = Totals::default();
    for file in fs::read_dir(folder)? {
        for tape in Tape::decode(&fs::read(file?.path())?) {
            replay(&tape, &mut totals)?;
        }
    }
    let Totals { solves, compared, lower, higher, .. } = totals;
    let [all, warm, cold, clarabel] =
        [totals.all, totals.warm, totals.cold, totals.clarabel].map(|time| time.as_secs_f64());
    println!(
        r#"{{"solves": {solves}, "all": {all}, "compared": {compared}, "warm": {warm}, "cold": {cold}, "clarabel": {clarabel}, "lower": {lower}, "higher": {higher}}}"#
    );
    Ok(())
}

/// A solve's time includes the edits that led up to it.
fn replay(tape: &Tape, totals: &mut Totals) -> Result<(), proxhost_qp::Error> {
    let (mut qp, blank) = (SimplexQp::new(tape.dimension), vec![0.0; tape.dimension]);
    let mut started = Instant::now();
    for event in &tape.events {
        match event {
            Event::Push => qp.push(&blank),
            Event::Remove(j) => qp.remove(*j),
            Event::Clear => qp.clear(),
            Event::Edit(j, entries) => qp.column_mut(*j).copy_from_slice(entries),
            Event::Shear(u, v) => qp.shear(u, v),
            Event::Solve(linear) => {
                qp.solve(|j| linear[j])?;
                let time = started.elapsed();
                totals.solves += 1;
                totals.all += time;
                if totals.solves.is_multiple_of(SAMPLE_EVERY) {
                    compare(&qp, linear, time, totals)?;
                }
                started = Instant::now();
            }
        }
    }
    Ok(())
}

fn compare(
    qp: &SimplexQp,
    linear: &[f64],
    time: Duration,
    totals: &mut Totals,
) -> Result<(), proxhost_qp::Error> {
    let unit = qp.mean(|j| norm(qp.column(j)));
    let Some((theirs, their_time)) = reference::solve(qp, linear, unit) else { return Ok(()) };

    let started = Instant::now();
    let mut fresh = SimplexQp::new(qp.aggregate().len());
    (0..qp.len()).for_each(|j| fresh.push(qp.column(j)));
    fresh.solve(|j| linear[j])?;
    totals.cold += started.elapsed();

    let objective = |weights: &[f64]| {
        let mut aggregate = vec![0.0; qp.aggregate().len()];
        weights.iter().enumerate().for_each(|(j, &w)| axpy(w, qp.column(j), &mut aggregate));
        0.5 * squared_norm(&aggregate) + dot(linear, weights)
    };
    let rounding = ROUNDING * (unit * unit + qp.mean(|j| linear[j].abs()));
    let lead = objective(&theirs) - objective(qp.weights());
    totals.compared += 1;
    totals.warm += time;
    totals.clarabel += their_time;
    totals.lower += usize::from(lead > rounding);
    totals.higher += usize::from(lead < -rounding);
    Ok(())
}
