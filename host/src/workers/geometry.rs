//! Distances, with the same bits on every machine.

/// Independent sums let the compiler use vector instructions without reordering anything.
const LANES: usize = 8;

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| (a - b) * (a - b)).sum();
    sums.iter().sum::<f64>() + rest
}

/// Right even where its square overflows or underflows.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squared = squared_distance(a, b);
    if squared.is_normal() {
        return squared.sqrt();
    }
    let gaps = || a.iter().zip(b).map(|(a, b)| (a - b).abs());
    let widest = gaps().fold(0.0, f64::max);
    if widest == 0.0 || widest.is_infinite() {
        return widest;
    }
    widest * gaps().map(|gap| (gap / widest) * (gap / widest)).sum::<f64>().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distance_holds_at_any_scale_and_length() {
        for scale in [1e-200, 1.0, 1e200] {
            let mut point = vec![0.0; 11];
            (point[2], point[10]) = (3.0 * scale, -4.0 * scale);
            assert!((distance(&point, &[0.0; 11]) / scale - 5.0).abs() < 1e-15);
        }
    }
}
