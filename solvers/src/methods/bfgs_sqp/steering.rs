//! The direction, and the weight mu that goes with it.

use proxhost_bundle::{Bundle, Sample};
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_qp::Subproblem;
use proxhost_vector::{dot, scale};

use super::Options;
use crate::shared::quasi_newton::Metric;

/// The most times that one iteration lowers mu.
const MOST_REDUCTIONS: usize = 10;

/// A linearised constraint: `lower <= value + gradient'd <= upper`.
struct Linearisation {
    value: f64,
    gradient: Vec<f64>,
    sides: [f64; 2],
}

impl Linearisation {
    fn excess(&self, direction: &[f64]) -> f64 {
        let value = self.value + dot(&self.gradient, direction);
        (value - self.sides[1]).max(self.sides[0] - value).max(0.0)
    }
}

pub fn steer(
    oracle: &Oracle,
    at: &Sample,
    metric: &mut Metric,
    mut mu: f64,
    options: &Options,
) -> Result<(Vec<f64>, f64), Stop> {
    let constraints = linearise(oracle, at);
    let violation =
        |direction: &[f64]| constraints.iter().map(|it| it.excess(direction)).sum::<f64>();
    let present = violation(&vec![0.0; at.x.len()]);
    let (mut bundle, slope) =
        (subproblem(oracle, &constraints, metric), metric.gradient_in(&at.slope(oracle)));
    let mut solve = |mu: f64| {
        let column = bundle.parts_mut().1.column_mut(0);
        column.copy_from_slice(&slope);
        scale(mu, column);
        bundle
            .solve(Subproblem { x: &at.x, weight: 1.0 / metric.size(), shift: None }, |()| 0.0)?;
        let direction = metric.direction_out(bundle.aggregate().to_vec());
        Ok::<_, Stop>((present - violation(&direction), direction))
    };
    // The subproblem's own rounding is no reason to steer.
    let rounding = f64::EPSILON.sqrt() * present
        + at.constraints().iter().map(Sample::noise).sum::<f64>()
        + constraints.iter().map(|it| 100.0 * f64::EPSILON * it.value.abs()).sum::<f64>();
    let (mut gain, mut direction) = solve(mu)?;
    if gain < options.share * present - rounding {
        let attainable = solve(0.0)?.0;
        for reductions in 0..=MOST_REDUCTIONS {
            mu *= if reductions > 0 { options.factor } else { 1.0 };
            (gain, direction) = solve(mu)?;
            if gain >= options.share * attainable - rounding {
                break;
            }
        }
    }
    Ok((direction, mu))
}

fn linearise(oracle: &Oracle, at: &Sample) -> Vec<Linearisation> {
    let Some(constraints) = oracle.constraints() else { return Vec::new() };
    let of_rows = constraints.rows().map(|row| {
        let mut gradient = vec![0.0; at.x.len()];
        row.add_to(1.0, &mut gradient);
        Linearisation { value: row.product(&at.x), gradient, sides: [row.lower, row.upper] }
    });
    let others = at.constraints().iter().enumerate().map(|(i, cut)| {
        let lower = if i < constraints.inequalities { f64::NEG_INFINITY } else { 0.0 };
        Linearisation { value: cut.value, gradient: cut.gradient.clone(), sides: [lower, 0.0] }
    });
    of_rows.chain(others).collect()
}

/// In the metric's coordinates, with room for the gradient of `mu F`.
fn subproblem(oracle: &Oracle, constraints: &[Linearisation], metric: &Metric) -> Bundle<()> {
    let mut bundle = Bundle::with_penalties(oracle.dimension(), oracle.bounds(), constraints.len());
    let qp = bundle.parts_mut().1;
    if oracle.bounds().is_some() {
        qp.reshape(|normal| normal.copy_from_slice(&metric.gradient_in(normal)));
    }
    for (i, Linearisation { value, gradient, sides }) in constraints.iter().enumerate() {
        let mut normal = metric.gradient_in(gradient);
        for room in [value - sides[0], sides[1] - value] {
            scale(-1.0, &mut normal);
            if room.is_finite() {
                qp.push_halfspace(i, &normal);
                qp.rooms_mut().last_mut().into_iter().for_each(|last| *last = room);
            }
        }
    }
    bundle.push(&vec![0.0; oracle.dimension()], ());
    bundle
}
