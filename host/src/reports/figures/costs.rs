//! Performance profiles and data profiles.

use anyhow::Result;

use super::axis::Axis;
use super::press::{Press, Subject, thresholds};
use super::{ALL_PROBLEMS, Gallery};
use crate::summaries::{Costs, Field, Heat, Results};

const PERFORMANCE: &str = "After Dolan and Moré. A run's cost is the number of calls until \
    F ≤ L + τ (F(start) − L), where L is min F or, if that is unknown, the least F that any solver \
    reached. If the start passes, the cost is taken as 1. No run passes that diverged, or where \
    min F is unknown and no solver lowered F. Each curve is the portion of instances on which a \
    solver's cost is at most x times the least in the figure: its left end tells how often the \
    solver is fastest, and its right end how often it passes at all.";
const DATA: &str = "After Moré and Wild, with the same test and costs. Each curve is the portion \
    of instances on which a solver passes within x (N + 1) calls. It doesn't depend on the other \
    solvers where min F is known. The budget is the same at every N, so runs on large instances \
    end at a small x.";

/// The performance profiles, and the data profiles.
pub fn draw(results: &Results, costs: &[Costs], press: &mut Press) -> Result<[Gallery; 2]> {
    let [mut performance, mut data] =
        [PERFORMANCE, DATA].map(|method| Gallery { method: method.to_owned(), figures: vec![] });
    if costs.iter().any(|costs| costs.tolerance.is_none()) {
        performance.method += " Where runs end at a target, to reach it is the test.";
    }
    if results.instances().any(|instance| instance.is_constrained()) {
        performance.method +=
            " With constraints the test is F ≤ L + τ (1 + |L|), at a feasible point.";
    }
    let heats = Heat::all(results);
    let overall = [false, true].into_iter().filter_map(|is_by_target| {
        let alike: Vec<_> = heats.iter().filter(|heat| heat.is_by_target == is_by_target).collect();
        let mut instances: Vec<_> = alike.iter().flat_map(|heat| heat.instances.clone()).collect();
        instances.sort_by_key(|instance| instance.id);
        (alike.len() > 1).then(|| (ALL_PROBLEMS, alike[0], instances))
    });
    let by_family = heats.iter().map(|heat| (heat.family, heat, heat.instances.clone()));
    for (family, heat, instances) in overall.chain(by_family) {
        for field in &Field::to_draw(results, &instances) {
            for costs in costs.iter().filter(|costs| costs.suits(heat)) {
                let subject = |kind| subject(kind, family, field, costs);

                let profiles = costs.performance_profiles(field);
                let axis =
                    Axis::doublings("calls / fewest calls of any solver", thresholds(&profiles));
                let figure = press.profiles(&subject("Performance"), (axis, "ratio"), &profiles)?;
                performance.figures.push(figure);

                let profiles = costs.data_profiles(field);
                let reach = thresholds(&profiles).flat_map(|cost| [cost, cost * 1.2]);
                let axis = (Axis::decades("calls / (N + 1)", reach), "calls_over_n_plus_1");
                data.figures.push(press.profiles(&subject("Data"), axis, &profiles)?);
            }
        }
    }
    Ok([performance, data])
}

fn subject<'a>(kind: &str, family: &'a str, field: &'a Field, costs: &Costs) -> Subject<'a> {
    let is_passed = |instance| field.entrants.iter().any(|&e| costs.of(instance, e).is_some());
    let passed = field.instances.iter().filter(|instance| is_passed(instance)).count();
    let label = costs.label();
    let test = match costs.tolerance {
        Some(_) => format!("at τ = {}", label.replace('-', "−")),
        None => "of calls to target".to_owned(),
    };
    Subject {
        family,
        name: format!("{kind} {label} {family}"),
        title: family.to_owned(),
        detail: format!("{kind} profile {test}"),
        remarks: vec![format!(
            "Instances on which some solver passes the test: {passed} of {}.",
            field.instances.len()
        )],
        field,
    }
}
