//! Each case's progress against calls.

use anyhow::Result;

use super::axis::Axis;
use super::press::{Press, Subject};
use super::{Drawn, Gallery};
use crate::summaries::{Convergence, Progress, Quantity, Results, SAMPLED_CALLS};

const METHOD: &str = "The best point after each number of calls: the line is the median over a \
    case's instances, and the band spans the quartiles. A run that has ended keeps its last value. \
    The relative gap is (F − min F) / (F(start) − min F), drawn no lower than 1e−16 or than the \
    precision of min F allows.";
const CONSTRAINED: &str = " With constraints it is (F − min F) / (1 + |min F|), or 1 while no point is \
    feasible, and the lowest feasible F of any solver stands in for an unknown min F. A second \
    figure shows the best point's violation, drawn no lower than what is feasible.";

pub fn draw(results: &Results, progress: &Progress, press: &mut Press) -> Result<Gallery> {
    let mut gallery = Gallery { method: METHOD.to_owned(), figures: Vec::new() };
    for convergence in &progress.convergence {
        gallery.figures.push(draw_case(results, convergence, press)?);
    }
    if progress.convergence.iter().any(|it| it.quantity == Quantity::Violation) {
        gallery.method += CONSTRAINED;
    }
    if results.budget > SAMPLED_CALLS {
        gallery.method += &format!(" Curves are sampled at up to {SAMPLED_CALLS} of the calls.");
    }
    Ok(gallery)
}

fn draw_case(
    results: &Results,
    Convergence { case, calls, quantity, field, quartiles }: &Convergence,
    press: &mut Press,
) -> Result<Drawn> {
    let x = match results.budget_of(*case) {
        budget @ ..=SAMPLED_CALLS => Axis::counting("oracle calls", budget),
        budget => Axis::decades("oracle calls", [1.0, budget as f64]),
    };
    let values = quartiles.iter().flatten().flatten().copied();
    let (y, name) = match quantity {
        Quantity::Digits => (Axis::linear("relative accuracy (digits)", values), "digits"),
        Quantity::Gap => (Axis::decades("relative gap", values.chain([0.1, 1.0])), "gap"),
        Quantity::Decrease => (Axis::linear("total decrease", values), "decrease"),
        Quantity::Violation => (Axis::decades("violation", values.chain([0.1, 1.0])), "violation"),
    };

    let has_spread = field.instances.len() > 1;
    let series = |(&entrant, curve): (_, &Vec<[f64; 3]>)| {
        let line = |which: usize| {
            calls.iter().zip(curve).map(move |(&call, quartiles)| (call as f64, quartiles[which]))
        };
        let band = if has_spread { line(0).chain(line(2).rev()).collect() } else { Vec::new() };
        press.series(entrant, line(1).collect(), band)
    };
    let series = field.entrants.iter().zip(quartiles).map(series).collect();

    let columns = ["lower_quartile", "median", "upper_quartile"].map(|of| format!("{name}_{of}"));
    let [lower, median, upper] = &columns;
    let rows = quartiles.iter().map(|curve| calls.iter().zip(curve));
    let data = press.data(field, &["calls", lower, median, upper], rows)?;

    let case = &results.plan.cases[*case];
    let kind = if *quantity == Quantity::Violation { "violation" } else { "convergence" };
    let subject = Subject {
        family: &case.family.name,
        name: format!("{kind} {}", case.name),
        title: case.name.clone(),
        detail: if has_spread { "Median and quartiles" } else { "Best point so far" }.to_owned(),
        remarks: Vec::new(),
        field,
    };
    press.print(&subject, [x, y], series, &data)
}
