//! One face of a box.

/// A finite bound.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The coordinate that it bounds.
    pub coordinate: usize,
    /// The direction of its outward normal: 1 for an upper bound, and -1 for a lower one.
    pub sign: f64,
    /// The bound itself.
    pub level: f64,
}

impl Bound {
    /// Its distance from a point in the box.
    pub fn room(self, x: &[f64]) -> f64 {
        self.sign * (self.level - x[self.coordinate])
    }
}
