//! Polynomials of one variable, as coefficients from the constant term up.

/// The value and the slope at `t`.
pub fn evaluate(polynomial: &[f64], t: f64) -> (f64, f64) {
    let horner = |(value, slope), coefficient| (value * t + coefficient, slope * t + value);
    polynomial.iter().rev().fold((0.0, 0.0), horner)
}

pub fn derivative(polynomial: &[f64]) -> Vec<f64> {
    polynomial.iter().enumerate().skip(1).map(|(power, a)| power as f64 * a).collect()
}

/// The points of `[0, end]` where the polynomial turns positive or stops being so, in order.
pub fn crossings(polynomial: &[f64], end: f64) -> Vec<f64> {
    // By Descartes' rule, one change of sign allows one positive root. With more, the
    // derivative's crossings cut the range into monotone stretches.
    let simple = sign_changes(polynomial) <= 1 && polynomial.first() != Some(&0.0);
    let mut stops = if simple { Vec::new() } else { crossings(&derivative(polynomial), end) };
    stops.push(end);

    let is_positive = |t| evaluate(polynomial, t).0 > 0.0;
    let mut found = Vec::new();
    let mut start = 0.0;
    for stop in stops {
        let rising = is_positive(stop);
        if is_positive(start) != rising {
            found.push(crossing_between(polynomial, start, stop, rising));
        }
        start = stop;
    }
    found
}

fn sign_changes(polynomial: &[f64]) -> usize {
    let signs = polynomial.iter().filter(|&&a| a != 0.0).map(|&a| a > 0.0);
    signs.clone().zip(signs.skip(1)).filter(|(a, b)| a != b).count()
}

/// Newton's method, bisecting whenever it leaves the bracket, which shrinks at every step.
fn crossing_between(polynomial: &[f64], mut low: f64, mut high: f64, rising: bool) -> f64 {
    let mut t = low.midpoint(high);
    while low < t && t < high {
        let (value, slope) = evaluate(polynomial, t);
        let newton = t - value / slope;
        if newton == t {
            break;
        }
        if (value > 0.0) == rising {
            high = t;
        } else {
            low = t;
        }
        t = if low < newton && newton < high { newton } else { low.midpoint(high) };
    }
    t
}
