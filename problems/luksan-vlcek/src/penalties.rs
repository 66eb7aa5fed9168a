//! Exact penalty functions of two small constrained problems.

use proxhost_scalable::largest;
use proxhost_vector::{axpy, squared_norm};

/// `sum of (squares_i x_i + linear_i) x_i + constant`.
struct Quadratic {
    squares: [f64; 4],
    linear: [f64; 4],
    constant: f64,
}

impl Quadratic {
    fn value(&self, x: &[f64]) -> f64 {
        (0..4).map(|i| (self.squares[i] * x[i] + self.linear[i]) * x[i]).sum::<f64>()
            + self.constant
    }

    fn gradient(&self, x: &[f64]) -> [f64; 4] {
        std::array::from_fn(|i| 2.0 * self.squares[i] * x[i] + self.linear[i])
    }
}

pub fn rosen_suzuki(x: &[f64], g: &mut [f64]) -> f64 {
    const PENALTY: f64 = 10.0;
    const COST: Quadratic = Quadratic {
        squares: [1.0, 1.0, 2.0, 1.0],
        linear: [-5.0, -5.0, -21.0, 7.0],
        constant: 0.0,
    };
    const CONSTRAINTS: [Quadratic; 3] = [
        Quadratic { squares: [1.0; 4], linear: [1.0, -1.0, 1.0, -1.0], constant: -8.0 },
        Quadratic {
            squares: [1.0, 2.0, 1.0, 2.0],
            linear: [-1.0, 0.0, 0.0, -1.0],
            constant: -10.0,
        },
        Quadratic { squares: [1.0, 1.0, 1.0, 0.0], linear: [2.0, -1.0, 0.0, -1.0], constant: -5.0 },
    ];
    g.copy_from_slice(&COST.gradient(x));
    let (violation, worst) = largest(CONSTRAINTS.iter().map(|c| (c.value(x), c)));
    COST.value(x) + penalise(PENALTY, violation, &worst.gradient(x), g)
}

/// Problem 78 of Hock and Schittkowski. The product outgrows the penalties, so it is unbounded.
pub fn hs78(x: &[f64], g: &mut [f64]) -> f64 {
    const PENALTY: f64 = 10.0;
    for (i, g) in g.iter_mut().enumerate() {
        *g = x[..i].iter().chain(&x[i + 1..]).product();
    }
    let equations = [
        (squared_norm(x) - 10.0, std::array::from_fn(|i| 2.0 * x[i])),
        (x[1] * x[2] - 5.0 * x[3] * x[4], [0.0, x[2], x[1], -5.0 * x[4], -5.0 * x[3]]),
        (x[0].powi(3) + x[1].powi(3) + 1.0, [3.0 * x[0] * x[0], 3.0 * x[1] * x[1], 0.0, 0.0, 0.0]),
    ];
    let mut value = x.iter().product();
    for (residual, gradient) in equations {
        value += PENALTY * residual.abs();
        axpy(PENALTY * residual.signum(), &gradient, g);
    }
    value
}

/// Returns `weight * max(0, violation)`, and adds its subgradient to `g`.
pub fn penalise(weight: f64, violation: f64, gradient: &[f64], g: &mut [f64]) -> f64 {
    if violation <= 0.0 {
        return 0.0;
    }
    axpy(weight, gradient, g);
    weight * violation
}
