//! The family `arc`: see tests/src/constraints.rs.

use proxhost_plugin_api::{Bounds, Error, Family, Instance, Linear, export_family, settings};

settings! {
    struct Parameters {
        /// Which constraints it has, and in what form.
        shape: String = "dense" => one_of(["dense", "sparse", "only-rows", "no-rows"]),
    }
}

struct Arc;

impl Family for Arc {
    const NAME: &str = "arc";
    const VERSION: &str = "1";
    const DESCRIPTION: &str = "";
    type Parameters = Parameters;

    fn build(Parameters { shape }: &Parameters, _seed: u64) -> Result<Instance, Error> {
        let f = |x: &[f64], subgradient: &mut [f64]| {
            subgradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = x.signum());
            x.iter().map(|x| x.abs()).sum::<f64>()
        };
        let bounds = Bounds::new(vec![f64::NEG_INFINITY; 3], vec![2.5; 3])?;
        let mut instance = Instance::new(f, vec![3.0, -2.0, 0.5], 1.0).with_bounds(bounds);
        if shape != "no-rows" {
            instance = instance.with_linear(rows(shape)?);
        }
        Ok(if shape == "only-rows" { instance } else { with_functions(instance) })
    }
}

fn rows(shape: &str) -> Result<Linear, Error> {
    let (lower, upper) = (&[1.0, f64::NEG_INFINITY], &[1.0, 4.0]);
    if shape == "sparse" {
        let entries = vec![1.0, 1.0, 1.0, 2.0, -1.0];
        Linear::sparse(3, vec![0, 3, 5], vec![0, 1, 2, 1, 2], entries, lower, upper)
    } else {
        Linear::dense(3, &[1.0, 1.0, 1.0, 0.0, 2.0, -1.0], lower, upper)
    }
}

fn with_functions(instance: Instance) -> Instance {
    instance
        .with_inequalities(2, |x, values, jacobian| {
            values.copy_from_slice(&[x[0] * x[0] + x[1] - 0.5, 3.0 * x[1] + 5.0 * x[2] - 7.0]);
            jacobian.copy_from_slice(&[2.0 * x[0], 1.0, 0.0, 0.0, 3.0, 5.0]);
        })
        .with_equalities(1, |x, values, jacobian| {
            values[0] = x[0] - 2.0 * x[2];
            jacobian.copy_from_slice(&[1.0, 0.0, -2.0]);
        })
}

export_family!(Arc);
