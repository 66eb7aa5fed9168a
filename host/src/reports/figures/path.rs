//! Lines on the grid of a figure. Whole coordinates bound a path's size, whatever its data.

use std::fmt::Write;

pub type Point = (i32, i32);

/// Without the points that lie on the way between their neighbours.
pub fn thinned(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for c in points {
        if let [.., a, b] = kept[..] {
            let (before, after) = ((b.0 - a.0, b.1 - a.1), (c.0 - b.0, c.1 - b.1));
            let is_parallel = before.0 * after.1 == before.1 * after.0;
            if is_parallel && before.0 * after.0 + before.1 * after.1 > 0 {
                kept.pop();
            }
        }
        if kept.last() != Some(&c) {
            kept.push(c);
        }
    }
    kept
}

/// SVG path data, in relative moves.
pub fn data(points: &[Point]) -> String {
    let mut data = points.first().map(|(x, y)| format!("M{x} {y}")).unwrap_or_default();
    for pair in points.windows(2) {
        // Writing to a string can't fail.
        let _ = match (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1) {
            (dx, 0) => write!(data, "h{dx}"),
            (0, dy) => write!(data, "v{dy}"),
            (dx, dy @ ..0) => write!(data, "l{dx}{dy}"),
            (dx, dy) => write!(data, "l{dx} {dy}"),
        };
    }
    data
}

/// Where a line that runs from left to right crosses `x`.
pub fn height_at(points: &[Point], x: i32) -> Option<i32> {
    let pair = points.windows(2).find(|pair| (pair[0].0..pair[1].0).contains(&x))?;
    let (a, b) = (pair[0], pair[1]);
    Some(a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_corners() {
        let line = thinned([(0, 9), (0, 9), (2, 9), (4, 9), (4, 5), (4, 7), (6, 5), (8, 3)]);
        assert_eq!(data(&line), "M0 9h4v-4v2l4-4");
        assert_eq!((height_at(&line, 5), height_at(&line, 9)), (Some(6), None));
    }
}
