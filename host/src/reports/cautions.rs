//! What a reader must know before trusting a number, in the same words in every report.

use std::collections::BTreeSet;

use super::constraints;
use super::phrases::span;
use crate::plan::{Build, Entrant, Plan, Tuning};
use crate::suite::Terms;
use crate::summaries::{InstanceResults, Results};
use crate::text::{abridged, counted, printable};

/// All that heads the page.
pub fn all(results: &Results) -> Vec<String> {
    let (plan, absent) = (&results.plan, results.absent_runs());
    let others = [
        plan.disguise.then(|| "Every problem is disguised by a rotation and a shift.".to_owned()),
        diverged(results.runs().filter(|run| run.has_diverged()).count()),
        (absent > 0).then(|| {
            format!(
                "{absent} of the plan's {} runs have not been made. Solvers are compared only on the \
                 instances that they share.",
                plan.run_count()
            )
        }),
    ];
    general(results).into_iter().chain(entries(plan)).chain(others.into_iter().flatten()).collect()
}

/// What sets all of a report apart from plain runs: noise, a target, a cut and constraints.
pub fn general(results: &Results) -> Vec<String> {
    let terms = || results.plan.cases.iter().map(|case| case.terms);
    let noise = noise(terms()).map(|noise| {
        format!(
            "The solvers' values and subgradients had {noise}. Every score is of the true values."
        )
    });
    let target = target(terms()).map(|target| {
        format!(
            "The runs had a {target}, and ended on reaching it. The scores of those that did are \
             what they had then, so their calls are what to compare."
        )
    });
    [noise, target, cut(results)]
        .into_iter()
        .flatten()
        .chain(constraints::cautions(results))
        .collect()
}

/// Who took no part, who has a stock plugin's name, and whose options differ from case to case.
pub fn entries(plan: &Plan<Build>) -> Vec<String> {
    let left_out = plan.left_out.iter().map(|it| format!("{}.", abridged(&it.to_string(), 1000)));
    let families = plan.cases.iter().map(|case| &case.family);
    let builds = families.chain(plan.entrants.iter().map(|entrant| &entrant.solver));
    let names: BTreeSet<_> = builds.filter(|it| it.takes_stock_name).map(|it| &it.name).collect();
    let namesakes = names.into_iter().map(|name| {
        format!("An entry has taken the name {name}, and is not the stock plugin of that name.")
    });
    let tuned = plan.entrants.iter().filter_map(|entrant| {
        Some(format!("{} has options of its own {}.", entrant.label, tunings(entrant)?))
    });
    left_out.chain(namesakes).chain(tuned).map(|line| printable(&line)).collect()
}

/// Such as `for maxquad: growth=1.5; for spike: growth=3`.
pub fn tunings(entrant: &Entrant<Build>) -> Option<String> {
    let describe = |Tuning { scope, options, .. }: &Tuning| {
        let changed =
            options.iter().filter(|(key, value)| entrant.options.get(*key) != Some(value));
        let pairs: Vec<_> = changed.map(|(key, value)| format!("{key}={value}")).collect();
        format!("for {scope}: {}", pairs.join(", "))
    };
    let all: BTreeSet<_> = entrant.tunings.values().map(describe).collect();
    (!all.is_empty()).then(|| Vec::from_iter(all).join("; "))
}

fn cut(results: &Results) -> Option<String> {
    let (planned, budget) = (results.cut_from()?, results.budget);
    Some(format!(
        "The runs were cut from a budget of {planned}, and are scored as they stood after call \
         {budget}. Solvers plan by their budget, so a real budget of {budget} may rank them otherwise."
    ))
}

/// With the same in a few words, since a table or figure may be shown on its own.
pub fn titled(results: &Results, title: &str) -> String {
    titled_for(results, &Vec::from_iter(0..results.plan.cases.len()), title)
}

/// As [`titled`], for what shows only these cases.
pub fn titled_for(results: &Results, cases: &[usize], title: &str) -> String {
    let cut = results.cut_from().map(|from| format!("cut from {from} calls to {}", results.budget));
    let terms = in_brief(cases.iter().map(|&case| results.plan.cases[case].terms));
    let remarks: Vec<_> =
        [terms, constraints::penalties(results, cases), cut].into_iter().flatten().collect();
    if remarks.is_empty() { title.to_owned() } else { format!("{title} ({})", remarks.join(", ")) }
}

/// The noise and the target of some cases, if they have either.
pub fn in_brief(terms: impl Iterator<Item = Terms> + Clone) -> Option<String> {
    let parts: Vec<_> = noise(terms.clone()).into_iter().chain(target(terms)).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn noise(terms: impl Iterator<Item = Terms> + Clone) -> Option<String> {
    let (levels, scope) = span(terms.map(|terms| terms.noise), |level| format!("{level:e}"))?;
    Some(format!("noise {levels}{scope}"))
}

fn target(terms: impl Iterator<Item = Terms> + Clone) -> Option<String> {
    let (digits, scope) = span(terms.map(|terms| Some(terms.target?.digits)), |d| d.to_string())?;
    Some(format!("target of {digits} digit{}{scope}", if digits == "1" { "" } else { "s" }))
}

/// Where a target did not do what the reader would assume.
pub fn idle_targets(plan: &Plan<Build>, instances: &[&InstanceResults]) -> Vec<String> {
    let note = |is_idle: fn(&InstanceResults) -> bool, rest: &str| {
        let idle = instances.iter().filter(|instance| is_idle(instance));
        let mut cases: Vec<_> = idle.map(|it| plan.cases[it.id.case].name.as_str()).collect();
        let count = cases.len();
        cases.dedup();
        let names = match cases.as_slice() {
            [first, others @ ..] if others.len() > 2 => {
                format!("{first} and {} other cases", others.len())
            }
            few => few.join(", "),
        };
        on(count, &format!("of {names} {rest}"))
    };
    let forgone = "the target ends no run: digits can't be counted where min F is unknown or the \
                   start is optimal.";
    let too_fine = "every run misses the target, since min F is not known to so many digits.";
    let notes = [
        note(InstanceResults::forgoes_target, forgone),
        note(InstanceResults::has_target_out_of_reach, too_fine),
    ];
    notes.into_iter().flatten().collect()
}

fn on(instances: usize, rest: &str) -> Option<String> {
    (instances > 0).then(|| format!("On {} {rest}", counted(instances, "instance")))
}

pub fn diverged(runs: usize) -> Option<String> {
    (runs > 0).then(|| {
        format!(
            "{} diverged: F fell far below a local optimal value, which counts as no progress.",
            counted(runs, "run")
        )
    })
}

/// What the scores stand on, where some of `instances` have no known optimum.
pub fn unknown_optima(instances: &[&InstanceResults], is_by_gap: bool) -> Vec<String> {
    let unknown = || instances.iter().filter(|instance| instance.lacks_optimum());
    let is_unmet = |it: &InstanceResults| it.is_constrained() && it.reference_decrease().is_none();
    let stand_in = "min F is unknown, so the gap is to the lowest F that any solver reached, and \
                    counts for at most 8 digits.";
    let nothing = "no solver lowered F, and min F is unknown, so no solver gets any share.";
    let infeasible = "no solver found a feasible point, and min F is unknown.";
    let alone = "min F is unknown and only one solver has run, so there are no digits of the gap.";
    let met = || unknown().filter(|instance| !is_unmet(instance));
    let alone_on = met().filter(|instance| instance.has_one_judge()).count();
    let by_gap = [on(met().count() - alone_on, stand_in), on(alone_on, alone)];
    let by_gap = by_gap.into_iter().flatten().filter(|_| is_by_gap);
    let unmoved = met().filter(|instance| instance.reference_decrease().is_none()).count();
    let unmet = unknown().count() - met().count();
    by_gap.chain(on(unmoved, nothing)).chain(on(unmet, infeasible)).collect()
}
