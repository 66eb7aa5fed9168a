//! Checks of a family, each on a few instances. They sample, so they can refute but not prove.

use std::hash::{DefaultHasher, Hash, Hasher};

use proxhost_vector::{is_finite, norm};

use super::grain::Grain;
use super::slopes::subgradients;
use super::survey::{Sample, Survey, along, glimpse};
use super::{
    Check, Grade, Observation, Subject, fail, note, skip, wait_for_the_next_second, warn, within,
};
use crate::plugins::load::check_answer;
use crate::record::optimum_slack;
use crate::text::counted;

const SEEDS: [u64; 3] = [1, 2, 4_000_000_000_000_000_003];
const POINTS: usize = 20;
const DESCENT_STEPS: usize = 300;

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
        advice: "Return the gradient of the active piece of f alone. The host adds the proximal term.",
        is_basic: false,
        run: |subject| on_each_instance(subject, subgradients),
    },
    Check {
        name: "convexity",
        advice: "Claim convexity only where f plus the proximal term is convex.",
        is_basic: false,
        run: |subject| on_each_instance(subject, convexity),
    },
    Check {
        name: "optimum",
        advice: "The solution and the optimal value are those of F, with its proximal term and within any bounds. Leave out what you don't know, or state the value's precision.",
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
    let bounds = if survey.instance.bounds.is_some() { ", with bounds" } else { "" };
    Ok(format!("N = {} and R = {}{bounds}", x.len(), survey.instance.prox_parameter))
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
    let mut answer = |x: &Vec<f64>| {
        survey.objective(x).map(|sample| (sample.value.to_bits(), bits(&sample.subgradient)))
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
    for ends in survey.near_start(4 * POINTS).chunks_exact(2) {
        let middle: Vec<f64> = ends[0].iter().zip(&ends[1]).map(|(a, b)| 0.5 * (a + b)).collect();
        let [a, b, middle] =
            [&ends[0], &ends[1], &middle].map(|x| survey.objective(x).map(|sample| sample.value));
        let (a, b, middle) = (a?, b?, middle?);
        if middle > 0.5 * (a + b) + 1e-10 * (a.abs() + b.abs()) + coarse_error(grain, middle) {
            return fail(format!(
                "F is {a:e} and {b:e} at two points, but {middle:e} halfway between them"
            ));
        }
    }
    Ok(format!("F lay below each of {} chords", 2 * POINTS))
}

fn optimum(survey: &mut Survey) -> Observation {
    let (start, solution) = (survey.start.clone(), survey.instance.solution.clone());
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
    let mut lowest = descend(survey, &start)?;
    if let Some(solution) = solution {
        lowest = lowest.min(descend(survey, &solution)?);
        for x in survey.around(&solution, 1e-8, 5 * POINTS) {
            lowest = lowest.min(survey.objective(&x)?.value);
        }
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

/// The lowest F on a path of shrinking subgradient steps, which slide along the faces of a box.
fn descend(survey: &mut Survey, from: &[f64]) -> Result<f64, (Grade, String)> {
    let (mut x, mut length, mut lowest) = (from.to_vec(), 0.2 * survey.size(), f64::INFINITY);
    for _ in 0..DESCENT_STEPS {
        let Sample { value, mut subgradient, .. } = survey.objective(&x)?;
        for ((slope, x), (lower, upper)) in subgradient.iter_mut().zip(&x).zip(survey.sides()) {
            if *x == if *slope > 0.0 { lower } else { upper } {
                *slope = 0.0;
            }
        }
        x = along(&x, -length / norm(&subgradient), &subgradient);
        survey.instance.bounds.iter().for_each(|bounds| bounds.project(&mut x));
        length *= 0.95;
        if value.is_finite() {
            lowest = lowest.min(value);
        }
        if !is_finite(&x) {
            break;
        }
    }
    Ok(lowest)
}
