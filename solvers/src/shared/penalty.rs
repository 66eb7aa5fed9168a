//! The exact penalty of a sample's constraints.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;
use proxhost_vector::axpy;

/// Returns the sum of the excesses, each times its `weight`, and adds a subgradient of it to `slope`.
/// The linear rows are numbered first.
pub fn add_penalty(
    oracle: &Oracle,
    at: &Sample,
    weight: impl Fn(usize) -> f64,
    slope: &mut [f64],
) -> f64 {
    let Some(constraints) = oracle.constraints() else { return 0.0 };
    let (mut penalty, rows) = (0.0, constraints.rows().count());
    let mut charge = |k: usize, residual: f64| {
        penalty += weight(k) * residual.abs();
        (residual != 0.0).then(|| weight(k).copysign(residual))
    };
    for (k, row) in constraints.rows().enumerate() {
        charge(k, row.residual(&at.x)).into_iter().for_each(|factor| row.add_to(factor, slope));
    }
    for (i, cut) in at.constraints().iter().enumerate() {
        let factor = charge(rows + i, constraints.residual(i, cut.value));
        factor.into_iter().for_each(|factor| axpy(factor, &cut.gradient, slope));
    }
    penalty
}
