//! Checks of a family, each on a few instances. They sample, so they can refute but not prove.

use std::hash::{DefaultHasher, Hash, Hasher};

use proxhost_plugin_api::{Answer, Instance};
use proxhost_vector::weighted_size;

use super::grain::Grain;
use super::parts::{add_up, count_bulges, count_wrong_slopes};
use super::search::lowest_found;
use super::slopes::subgradients;
use super::survey::{Focus, Sample, Survey, glimpse};
use super::{
    Check, Grade, Observation, Subject, fail, note, skip, wait_for_the_next_second, warn, within,
};
use crate::plugins::load::check_answer;
use crate::record::optimum_slack;
use crate::text::counted;

const SEEDS: [u64; 3] = [1, 2, 4_000_000_000_000_000_003];
const POINTS: usize = 20;

pub const CHECKS: &[Check] = &[
    Check {
        name: "dimensions",
        advice: "Give a finite center, R >= 0, and a subgradient and any solution as long as the center. A side of a box has that length too, or is one number. Seeds have 63 bits: where fewer are taken, use the remainder by 2^32.",
        is_basic: true,
        run: |subject| on_each_instance(subject, dimensions),
    },
    Check {
        name: "finite-values",
        advice: "Return a finite value and subgradient at and around the center. At a kink, pick the slope of one side.",
        is_basic: false,
        run: |subject| on_each_instance(subject, finite_values),
    },
    Check {
        name: "parts",
        advice: "Give as many parts as you declare, each with a value and a subgradient, and let f be their sum.",
        is_basic: false,
        run: |subject| on_each_instance(subject, add_up),
    },
    Check {
        name: "repeatable",
        advice: "Draw everything from the seed, and keep no state between calls.",
        is_basic: false,
        run: repeatable,
    },
    Check {
        name: "precision",
        advice: "Solvers can't lower F by less than that. For more digits, compute in double precision: float64 in numpy and torch, and `jax_enable_x64` in jax.",
        is_basic: false,
        run: |subject| on_each_instance(subject, precision),
    },
    Check {
        name: "subgradients",
        advice: "Return the gradient of the active piece of f alone, and likewise of each part and each constraint. The host adds the proximal term.",
        is_basic: false,
        run: |subject| {
            on_each_instance(subject, |it| it.on_each_function(subgradients, count_wrong_slopes))
        },
    },
    Check {
        name: "convexity",
        advice: "Claim convexity only where f plus the proximal term is convex, each part and each inequality is convex, and each equality is affine.",
        is_basic: false,
        run: |subject| on_each_instance(subject, |it| it.on_each_function(convexity, count_bulges)),
    },
    Check {
        name: "optimum",
        advice: "The solution and the optimal value are those of F, with its proximal term and within any bounds and constraints. Leave out what you don't know, or state the value's precision.",
        is_basic: false,
        run: |subject| on_each_instance(subject, optimum),
    },
];

/// The first fault, or else the first remark, or else the first pass.
fn on_each_instance(subject: &Subject, check: fn(&mut Survey) -> Observation) -> Observation {
    let mut observations = Vec::new();
    for seed in SEEDS {
        match subject.isolated(|_| check(&mut Survey::new(subject, seed)?)) {
            Err((grade, detail)) if grade.is_fault() => {
                return Err((grade, format!("with seed {seed}, {detail}")));
            }
            observed => observations.push(observed),
        }
    }
    let rank = |observed: &Observation| match observed {
        Err((grade, _)) if grade.is_remark() => 0,
        Ok(_) => 1,
        Err(_) => 2,
    };
    observations.into_iter().min_by_key(rank).unwrap_or_else(|| skip("no instance was built"))
}

fn dimensions(survey: &mut Survey) -> Observation {
    let Sample { x, .. } = survey.f(&survey.start.clone())?;
    let Instance { prox_parameter, bounds, constraints, parts, .. } = &survey.instance;
    let counts = [
        ("parts", *parts),
        ("linear rows", constraints.rows().count()),
        ("inequalities", constraints.inequalities),
        ("equalities", constraints.equalities),
    ];
    let counts =
        counts.iter().filter(|it| it.1 > 0).map(|(kind, count)| format!("; {kind}: {count}"));
    let bounds = if bounds.is_some() { ", with bounds" } else { "" };
    Ok(format!("N = {} and R = {prox_parameter}{bounds}{}", x.len(), counts.collect::<String>()))
}

fn finite_values(survey: &mut Survey) -> Observation {
    let start = survey.start_name();
    for x in [survey.start.clone()].into_iter().chain(survey.near_start(POINTS)) {
        let answer = survey.answer(&x)?;
        let place = if x == survey.start { start.to_owned() } else { glimpse(&x) };
        if !answer.f.is_finite() {
            return fail(format!("f is {} at {place}", answer.f));
        }
        check_answer(&answer, &survey.instance.constraints, &place).or_else(fail)?;
    }
    Ok(format!("at {start} and {POINTS} points around it"))
}

fn repeatable(subject: &Subject) -> Observation {
    let fingerprint = || subject.isolated(|_| fingerprint(&mut Survey::new(subject, SEEDS[0])?));
    let first = fingerprint()?;
    wait_for_the_next_second();
    if fingerprint()? == first {
        Ok("one seed gave the same instance twice".to_owned())
    } else {
        fail("one seed gave two different instances")
    }
}

/// A hash of the instance and its answers, which must not depend on the order of the calls.
fn fingerprint(survey: &mut Survey) -> Result<u64, (Grade, String)> {
    let bits = |numbers: &[f64]| numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>();
    let points = survey.near_start(POINTS / 4);
    let mut answer = |x: &Vec<f64>| -> Result<_, (Grade, String)> {
        let Answer { f, subgradient, constraints, jacobian, .. } = survey.answer(x)?;
        let mut numbers = [vec![f], subgradient, constraints, jacobian].concat();
        if survey.instance.parts > 0 {
            let parts = survey.answer_by_parts(x)?.parts;
            parts.iter().for_each(|part| numbers.extend([part.value].iter().chain(part.entries)));
        }
        Ok(bits(&numbers))
    };
    let answers: Vec<_> = points.iter().map(&mut answer).collect::<Result<_, _>>()?;
    for (x, first) in points.iter().zip(&answers).rev() {
        if answer(x)? != *first {
            return fail(format!("two calls at {} gave different answers", glimpse(x)));
        }
    }
    let instance = &survey.instance;
    let claims =
        [instance.solution.as_deref().unwrap_or_default(), instance.optimal_value.as_slice()];
    let mut hasher = DefaultHasher::new();
    let sides = instance.bounds.as_ref().map(|bounds| [bounds.lower(), bounds.upper()].map(bits));
    (answers, bits(&instance.center), claims.map(bits), sides).hash(&mut hasher);
    instance.prox_parameter.to_bits().hash(&mut hasher);
    for row in instance.constraints.rows() {
        (row.columns, bits(row.entries), bits(&[row.lower, row.upper])).hash(&mut hasher);
    }
    Ok(hasher.finish())
}

fn precision(survey: &mut Survey) -> Observation {
    let Some(grain) = Grain::measure(survey)? else {
        return Ok("f shows no rounding beyond that of double precision".to_owned());
    };
    let (step, digits) = (grain.step, grain.digits());
    let likeness = if (6..=8).contains(&digits) { ", as in single precision" } else { "" };
    note(format!(
        "f has only about {}{likeness}: it moves in steps of {step:.1e}",
        counted(digits, "digit")
    ))
}

/// How far coarse rounding may put two values of about this size apart.
fn coarse_error(grain: Option<Grain>, value: f64) -> f64 {
    grain.map_or(0.0, |grain| grain.error(value))
}

fn convexity(survey: &mut Survey) -> Observation {
    if !survey.instance.convex {
        return skip("it claims none");
    }
    let grain = Grain::measure(survey)?;
    let inequalities = survey.instance.constraints.inequalities;
    let is_equality = matches!(survey.focus, Some(Focus::Constraint(it)) if it >= inequalities);
    for ends in survey.near_start(4 * POINTS).chunks_exact(2) {
        let middle: Vec<f64> = ends[0].iter().zip(&ends[1]).map(|(a, b)| 0.5 * (a + b)).collect();
        let [a, b, middle] = [&ends[0], &ends[1], &middle].map(|x| survey.objective(x));
        let (a, b, Sample { x, value: middle, subgradient }) = (a?.value, b?.value, middle?);
        // A constraint or a part is near zero where its terms cancel.
        let terms = survey.focus.map_or(0.0, |_| weighted_size(&x, &subgradient));
        let rounding = 1e-10 * (a.abs() + b.abs() + terms) + coarse_error(grain, middle);
        let bulge = middle - 0.5 * (a + b);
        if bulge > rounding || (is_equality && -bulge > rounding) {
            let name = if survey.focus.is_some() { "it" } else { "F" };
            return fail(format!(
                "{name} is {a:e} and {b:e} at two points, but {middle:e} halfway between them"
            ));
        }
    }
    Ok(format!("F lay below each of {} chords", 2 * POINTS))
}

fn optimum(survey: &mut Survey) -> Observation {
    let (start, solution) = (survey.start.clone(), survey.instance.solution.clone());
    solution.iter().try_for_each(|solution| require_feasible(survey, solution))?;
    let at_start = survey.objective(&start)?.value;
    let at_solution = solution
        .as_ref()
        .map(|solution| survey.objective(solution))
        .transpose()?
        .map(|sample| sample.value);
    let Some(claimed) = survey.instance.optimal_value.or(at_solution) else {
        return skip("it claims none");
    };
    let stated = optimum_slack(claimed, survey.instance.optimum_precision, at_start);
    let rounding = coarse_error(Grain::measure(survey)?, claimed);
    let slack = stated + rounding;
    if let Some(value) = at_solution.filter(|value| !within(value - claimed, slack)) {
        return fail(format!(
            "the optimal value is given as {claimed:?}, but F is {value:?} at the solution"
        ));
    }
    let lowest = lowest_found(survey, claimed)?;
    if lowest == f64::INFINITY && survey.instance.constraints.confines() {
        return skip("a search found no feasible point");
    }
    if lowest < claimed - slack {
        return fail(format!("min F is given as {claimed:?}, but a search reached {lowest:?}"));
    }
    if survey.instance.optimal_value.is_some() && stated < 0.5 * rounding {
        return warn(format!(
            "min F is {claimed:?} as far as rounding shows, but a run that rounds to less will blame the family. Give {rounding:.0e} as `optimum_precision`"
        ));
    }
    Ok(format!("a search found nothing below {claimed:?}"))
}

fn require_feasible(survey: &mut Survey, solution: &[f64]) -> Result<(), (Grade, String)> {
    let values = survey.answer(solution)?.constraints;
    let constraints = &survey.instance.constraints;
    let rows = constraints.rows().enumerate();
    let rows = rows.map(|(i, row)| (format!("linear row {i}"), row.violation(solution)));
    let others = values.iter().enumerate();
    let others = others.map(|(i, &it)| (constraints.name(i), constraints.residual(i, it).abs()));
    let missed = rows.chain(others).find(|(_, excess)| !within(*excess, constraints.feasibility));
    missed.map_or(Ok(()), |(name, excess)| {
        fail(format!("the solution is infeasible: it misses {name} by {excess:.1e}"))
    })
}
