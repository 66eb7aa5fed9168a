//! The one recorded call that is made again, to tell whether f is still the same function.

use proxhost_plugin_api::Answer;

use crate::format::Record;

/// The share of their size by which numbers may differ, as when a sum is taken in another order.
const ROUNDING: f64 = 1e-13;

/// Whether a solver can take a cut from it.
pub fn is_usable(answer: &Answer) -> bool {
    answer.f.is_finite()
        && answer.subgradient.iter().all(|slope| slope.is_finite())
        && answer.first_unusable_constraint().is_none()
}

/// The higher, the likelier that an edit of f shows there. A value that is lost in the accuracy or a
/// slope of zero hides a changed factor, and an x that has all but vanished since the `start` hides an
/// added term. Of equals take the latest, since an edit matters most near the minimiser.
pub fn rank(Record { x, answer }: &Record, start: &[f64], accuracy: f64) -> impl Ord + use<> {
    let clearance = [2.0, 1e3].map(|factor| answer.f.abs() > factor * accuracy);
    let slopes = answer.subgradient.iter().chain(&answer.jacobian).filter(|slope| **slope != 0.0);
    (is_usable(answer), clearance, largest(x) > 1e-4 * largest(start), slopes.count())
}

/// Of the finite entries' sizes.
fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().map(|number| number.abs()).filter(|size| size.is_finite()).fold(0.0, f64::max)
}

pub fn primal_lengths(answer: &Answer) -> Vec<usize> {
    answer.primal.iter().map(Vec::len).collect()
}

/// How the answer `now` differs from the recorded one, in words, if it does.
pub fn difference(record: &Record, now: &Answer, accuracy: f64) -> Option<String> {
    let Record { x, answer: then } = record;
    if !is_usable(then) && !is_usable(now) {
        return None;
    }
    let differs = |name: &str, then: f64, now: f64, size: f64| {
        // Each of the two may be off by the accuracy.
        let is_near = (then - now).abs() <= 2.0 * accuracy + ROUNDING * size;
        (!is_near).then(|| format!("{name} was {then:?}, and is now {now:?}"))
    };
    let size = |value: f64, slopes: &[f64]| {
        value.abs() + slopes.iter().zip(x).map(|(slope, x)| (slope * x).abs()).sum::<f64>()
    };
    let of_parts: f64 = then.parts.iter().map(|part| part.value.abs()).sum();
    let size_of_f = size(then.f, &then.subgradient) + of_parts;
    let mut parts = then.parts.iter().zip(now.parts.iter()).enumerate();
    let mut constraints = then.constraint_cuts().zip(&now.constraints).enumerate();
    let of_values = differs("f", then.f, now.f, size_of_f)
        .or_else(|| {
            parts.find_map(|(k, (a, b))| differs(&format!("part {k}"), a.value, b.value, size_of_f))
        })
        .or_else(|| {
            constraints.find_map(|(i, ((then, row), now))| {
                differs(&format!("constraint {i}"), then, *now, size(then, row))
            })
        });
    // Cuts that are both accurate may have any slopes, and come from any solutions.
    if of_values.is_some() || accuracy > 0.0 {
        return of_values;
    }
    let rows = then.constraint_cuts().zip(now.constraint_cuts());
    let primals = then.primal.iter().zip(&now.primal);
    let mut vectors = [("the subgradient", &then.subgradient[..], &now.subgradient[..])]
        .into_iter()
        .chain(rows.map(|(then, now)| ("a constraint's subgradient", then.1, now.1)))
        .chain(primals.map(|(then, now)| ("a primal", &then[..], &now[..])));
    vectors.find_map(|(name, then, now)| {
        let size = largest(then);
        let mut changed =
            (0..then.len().min(now.len())).filter(|&i| then[i].to_bits() != now[i].to_bits());
        changed.find_map(|i| differs(&format!("entry {i} of {name}"), then[i], now[i], size))
    })
}
