//! A start inside the box, for an f that is infinite or infinitely steep on its faces.

use proxhost_plugin_api::Bounds;

/// The distances that are tried in turn, as shares of a coordinate's size. The small ones serve a
/// domain that is narrower than the box.
const SHARES: [f64; 4] = [1e-2, 1e-4, 1e-8, 1.0];
/// A coordinate this near to a bound is on it, as far as the slope of a barrier goes.
const NEAR: f64 = 1e-150;

/// Points that differ from `start` where that is on a face. There are none if it is on no face.
pub fn points_inside(start: &[f64], bounds: &Bounds) -> impl Iterator<Item = Vec<f64>> {
    let points = SHARES.into_iter().map(move |share| {
        let sides = bounds.lower().iter().zip(bounds.upper());
        let moved = start.iter().zip(sides).map(|(&x, (&lower, &upper))| {
            let step = share * x.abs().max(1.0).min(0.5 * upper - 0.5 * lower);
            let inwards = f64::from(i8::from(x - lower <= NEAR) - i8::from(upper - x <= NEAR));
            (x + inwards * step).clamp(lower, upper)
        });
        moved.collect::<Vec<_>>()
    });
    points.filter(move |point| point != start)
}
