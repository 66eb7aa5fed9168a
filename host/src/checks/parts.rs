//! Checks of the parts of a sum, each of which covers all of them at once.

use proxhost_plugin_api::{Part, Parts};
use proxhost_vector::{distance, norm};

use super::grain::Grain;
use super::survey::{Survey, along, glimpse};
use super::{Grade, Observation, fail, skip, within};
use crate::plugins::load::check_parts;
use crate::text::counted;

const POINTS: usize = 20;
/// Of the points, how many may sit on a kink, where two subgradients differ and both are right.
const EXCUSED: usize = 2;

pub fn add_up(survey: &mut Survey) -> Observation {
    if survey.instance.parts == 0 {
        return skip("it has none");
    }
    let (grain, mut misses) = (Grain::measure(survey)?, Vec::new());
    for x in [survey.start.clone()].into_iter().chain(survey.near_start(POINTS)) {
        let (whole, sum, place) = (survey.answer(&x)?, survey.answer_by_parts(&x)?, glimpse(&x));
        check_parts(&sum.parts).or_else(|cause| fail(format!("at {place}, {cause}")))?;
        let size = |of: fn(Part) -> f64| sum.parts.iter().map(of).sum::<f64>();
        let rounding = 1e-10 * size(|it| it.value.abs()) + grain.map_or(0.0, |it| it.error(sum.f));
        if whole.f != sum.f && !within(whole.f - sum.f, rounding) {
            return fail(format!(
                "at {place} the parts add up to {:?}, but f is {:?}",
                sum.f, whole.f
            ));
        }
        let gap = distance(&whole.subgradient, &sum.subgradient);
        if gap > 1e-5 * size(|it| norm(it.entries)) {
            misses.push(format!(
                "at {place} the sum of the parts' subgradients is {gap:.1e} away from that of f"
            ));
        }
    }
    if misses.len() > EXCUSED {
        return fail(misses.swap_remove(EXCUSED));
    }
    let parts = counted(survey.instance.parts, "part");
    Ok(format!("f was the sum of its {parts} at {} points", POINTS + 1))
}

pub fn count_wrong_slopes(survey: &mut Survey) -> Result<Vec<usize>, (Grade, String)> {
    count_flaws(survey, 1e-5, |[a, b, middle], step| {
        let terms = middle.columns.iter().zip(middle.entries).map(|(&i, entry)| entry * step[i]);
        let (claimed, size) = terms.fold((0.0, 0.0), |(sum, size), it| (sum + it, size + it.abs()));
        !within(b.value - a.value - claimed, 1e-4 * size + 16.0 * f64::EPSILON * middle.value.abs())
    })
}

pub fn count_bulges(survey: &mut Survey) -> Result<Vec<usize>, (Grade, String)> {
    count_flaws(survey, 0.5, |[a, b, middle], _| {
        middle.value - a.value.midpoint(b.value) > 1e-10 * (a.value.abs() + b.value.abs())
    })
}

/// Over chords of about this share of the instance's size. `is_flawed` sees a part at a chord's ends
/// and in its middle, and the step from end to end.
fn count_flaws(
    survey: &mut Survey,
    share: f64,
    is_flawed: fn([Part; 3], &[f64]) -> bool,
) -> Result<Vec<usize>, (Grade, String)> {
    let mut counts = vec![0; survey.instance.parts];
    for a in survey.near_start(POINTS) {
        let b = along(&a, share * survey.size(), &survey.direction());
        let b = survey.mirrored(b);
        let step = along(&b, -1.0, &a);
        let middle: Vec<f64> = a.iter().zip(&b).map(|(a, b)| a.midpoint(*b)).collect();
        let mut parts = |x| survey.answer_by_parts(x).map(|answer| answer.parts);
        let [a, b, middle]: [Parts; 3] = [parts(&a)?, parts(&b)?, parts(&middle)?];
        for (count, ((a, b), middle)) in
            counts.iter_mut().zip(a.iter().zip(b.iter()).zip(middle.iter()))
        {
            *count += usize::from(is_flawed([a, b, middle], &step));
        }
    }
    Ok(counts)
}
