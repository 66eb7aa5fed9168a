//! Holds a family's subgradients against differences of its values.

use proxhost_vector::{dot_with_difference, norm};

use super::grain::Grain;
use super::survey::{Sample, Survey, along, glimpse};
use super::{Grade, Observation, fail, skip, warn, within};

const POINTS: usize = 20;
/// Of the points, how many may sit so near a kink or a jump that differences say nothing.
const EXCUSED: usize = 2;
/// The pieces of a long step, at whose ends the subgradient is taken.
const PIECES: u32 = 16;

/// The slope along one direction, by values and by subgradients.
enum Comparison {
    Agrees,
    Differs {
        measured: f64,
        claimed: f64,
    },
    /// Rounding would hide even a gross error.
    Blind,
}

pub fn subgradients(survey: &mut Survey) -> Observation {
    if survey.instance.bounds.as_ref().is_some_and(|bounds| bounds.lower() == bounds.upper()) {
        return skip("its box is a single point");
    }
    let grain = Grain::measure(survey)?;
    let (mut misses, mut blind) = (Vec::new(), 0);
    for x in survey.near_start(POINTS) {
        let (sample, direction) = (survey.f(&x)?, survey.direction());
        let comparison = match grain {
            None => over_short_steps(survey, &sample, &direction)?,
            Some(grain) => over_a_long_step(survey, &sample, &direction, grain)?,
        };
        match comparison {
            Comparison::Agrees => {}
            Comparison::Blind => blind += 1,
            Comparison::Differs { measured, claimed } => misses.push(format!(
                "at {} the slope along a direction is {measured:.6e}, but the subgradient gives {claimed:.6e}",
                glimpse(&x)
            )),
        }
    }
    if misses.len() > EXCUSED {
        return fail(format!(
            "{} of {POINTS} points disagree with finite differences: {}",
            misses.len(),
            misses[0]
        ));
    }
    if survey.instance.bounds.is_some() && survey.instance.convex {
        on_faces(survey, grain)?;
    }
    if 2 * blind > POINTS {
        return warn(format!(
            "at {blind} of {POINTS} points the values are too coarse to test them"
        ));
    }
    let agreed = POINTS - misses.len() - blind;
    Ok(format!("{agreed} of {POINTS} points agree with finite differences"))
}

/// One-sided differences, into the box. On a face f may have a kink, and a subgradient may lean on
/// the bound, so all that can be asked is that the cut stays below a convex F.
fn on_faces(survey: &mut Survey, grain: Option<Grain>) -> Result<(), (Grade, String)> {
    for _ in 0..POINTS {
        let mut x = along(&survey.start.clone(), survey.size(), &survey.direction());
        survey.instance.bounds.iter().for_each(|bounds| bounds.project(&mut x));
        let h = if grain.is_some() { 1e-1 } else { 1e-4 } * survey.size();
        let inward = along(&x, h, &survey.direction());
        let (face, inside) = (survey.objective(&x)?, survey.objective(&inward)?);
        let measured = (inside.value - face.value) / h;
        let claimed = dot_with_difference(&face.subgradient, &inside.x, &face.x) / h;
        let rounding = grain.map_or(1e-12 * face.value.abs(), |grain| grain.error(face.value)) / h;
        if claimed > measured + 1e-3 * typical_slope(survey, &face) + rounding {
            let name = survey.name();
            return fail(format!(
                "from {} into the box the slope of {name} is {measured:.6e}, but the subgradient gives {claimed:.6e}, which is more than a convex {name} allows",
                glimpse(&x)
            ));
        }
    }
    Ok(())
}

/// A random direction sees 1/sqrt(N) of the gradient.
fn typical_slope(survey: &Survey, sample: &Sample) -> f64 {
    let mut seen = sample.subgradient.clone();
    survey.narrow(&mut seen);
    norm(&seen) / (seen.len() as f64).sqrt()
}

/// Central differences, of which one must agree. Near a face, both ends lie on its inner side.
fn over_short_steps(
    survey: &mut Survey,
    sample: &Sample,
    direction: &[f64],
) -> Result<Comparison, (Grade, String)> {
    let (mut measured, mut claimed) = (f64::NAN, f64::NAN);
    for h in [1e-4, 1e-8, 1e-6].map(|share| share * survey.size()) {
        let [ahead, behind] = [h, -h].map(|t| survey.f(&along(&sample.x, t, direction)));
        let (ahead, behind) = (ahead?, behind?);
        measured = (ahead.value - behind.value) / (2.0 * h);
        claimed = dot_with_difference(&sample.subgradient, &ahead.x, &behind.x) / (2.0 * h);
        let rounding = 16.0 * f64::EPSILON * sample.value.abs() / h;
        if within(measured - claimed, 1e-4 * typical_slope(survey, sample) + rounding) {
            return Ok(Comparison::Agrees);
        }
    }
    Ok(Comparison::Differs { measured, claimed })
}

/// A step that outgrows coarse rounding crosses kinks and curves. So its slope is held against the
/// mean of the subgradients along it, by the trapezoid rule, whose error their variation bounds.
fn over_a_long_step(
    survey: &mut Survey,
    sample: &Sample,
    direction: &[f64],
    grain: Grain,
) -> Result<Comparison, (Grade, String)> {
    let typical = typical_slope(survey, sample);
    let terms: Vec<f64> = sample.x.iter().zip(&sample.subgradient).map(|(x, g)| x * g).collect();
    // The point is rounded too, in all of its coordinates at once.
    let error = grain.error(sample.value) + f64::from(f32::EPSILON) * norm(&terms);
    let length = (error / (2e-3 * typical)).min(0.2 * survey.size()).max(1e-4 * survey.size());

    let mut at = |end: u32| {
        let t = length * (f64::from(end) / f64::from(PIECES) - 0.5);
        survey.f(&along(&sample.x, t, direction))
    };
    let mut from = at(0)?;
    let (mut measured, mut claimed, mut variation) = (0.0, 0.0, 0.0);
    for end in 1..=PIECES {
        let to = at(end)?;
        let [early, late] =
            [&from, &to].map(|it| dot_with_difference(&it.subgradient, &to.x, &from.x) / length);
        measured += (to.value - from.value) / length;
        claimed += early.midpoint(late);
        variation += 0.5 * (early - late).abs();
        from = to;
    }
    let rounding = error / length;
    Ok(if !within(measured - claimed, 5e-3 * typical + variation + rounding) {
        Comparison::Differs { measured, claimed }
    } else if typical > 0.0 && rounding > 0.5 * typical {
        Comparison::Blind
    } else {
        Comparison::Agrees
    })
}
