//! What the kinds share: the sum of their parts, and the limits of a first stage.

use proxhost_plugin_api::{Bounds, Error, Instance, Linear, Parts};

/// Beyond this, a subproblem's arithmetic could overflow.
const HUGE: f64 = 1e100;

/// The problem of minimising, from zero, the `subproblems` convex parts that `push` gives and a last one
/// with these `slopes`. Far out, every part is infinite.
pub fn sum(
    subproblems: usize,
    mut push: impl FnMut(&[f64], &mut Parts) + 'static,
    slopes: Vec<f64>,
) -> Instance {
    let start = vec![0.0; slopes.len()];
    let push_all = move |x: &[f64], parts: &mut Parts| {
        if x.iter().all(|x| x.abs() < HUGE) {
            push(x, parts);
            parts.push_dense(slopes.iter().zip(x).map(|(slope, x)| slope * x).sum(), &slopes);
        } else {
            (0..=subproblems).for_each(|_| parts.push(f64::INFINITY, []));
        }
    };
    Instance::sum(subproblems + 1, push_all, start, 0.0).with_convexity(true)
}

/// Confines a first stage to `0 <= x <= most`, and each row's product with x to the limit beside it.
pub fn confine(
    instance: Instance,
    most: &[f64],
    rows: impl IntoIterator<Item = (Vec<f64>, f64)>,
) -> Result<Instance, Error> {
    let (rows, limits): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let linear = Linear::dense(most.len(), &rows.concat(), &[f64::NEG_INFINITY], &limits)?;
    let bounds = Bounds::from_sides(most.len(), Some(&[0.0]), Some(most))?;
    Ok(instance.with_bounds(bounds).with_linear(linear))
}
