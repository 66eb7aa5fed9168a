//! The fit of El-Attar, Vidyasagar and Dutta, which is posed in two norms.

/// The errors of a damped cosine plus an exponential at 51 samples of a signal, with their gradients.
pub fn residuals(x: &[f64]) -> impl Iterator<Item = (f64, [f64; 6])> {
    (0..=50).map(|i| f64::from(i) / 10.0).map(|t| {
        let (damping, decay) = (libm::exp(-x[1] * t), libm::exp(-x[5] * t));
        let (sin, cos) = libm::sincos(x[2] * t + x[3]);
        let (wave, phase_slope, tail) = (x[0] * damping * cos, -x[0] * damping * sin, x[4] * decay);
        let gradient = [damping * cos, -t * wave, t * phase_slope, phase_slope, decay, -t * tail];
        (wave + tail - signal(t), gradient)
    })
}

fn signal(t: f64) -> f64 {
    let decay = |rate: f64| libm::exp(-rate * t);
    let waves = 1.5 * decay(1.5) * libm::sin(7.0 * t) + decay(2.5) * libm::sin(5.0 * t);
    0.5 * decay(1.0) - decay(2.0) + 0.5 * decay(3.0) + waves
}
