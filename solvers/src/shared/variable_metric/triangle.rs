//! The method's only subproblem: a convex quadratic in three weights.

use proxhost_vector::dot;

/// Minimise `l' gram l + 2 costs' l` over weights `l >= 0` that sum to 1.
pub struct Triangle {
    pub gram: [[f64; 3]; 3],
    pub costs: [f64; 3],
}

impl Triangle {
    /// The best weights. If the data are not finite, all weight is on the last corner.
    pub fn solve(&self) -> [f64; 3] {
        let edges = [(0, 2), (1, 2), (0, 1)].map(|(to, from)| self.on_edge(from, to));
        let candidates = edges.into_iter().chain(self.inside());
        candidates.fold([0.0, 0.0, 1.0], |best, next| {
            if self.value(&next) < self.value(&best) { next } else { best }
        })
    }

    fn value(&self, weights: &[f64; 3]) -> f64 {
        dot(weights, &self.gram.map(|row| dot(&row, weights))) + 2.0 * dot(weights, &self.costs)
    }

    /// Half the rate at which the value falls from corner `from` toward corner `to`.
    fn fall(&self, from: usize, to: usize) -> f64 {
        (self.gram[from][from] - self.gram[from][to]) + (self.costs[from] - self.costs[to])
    }

    /// The product of the edges from corner `from` to the corners `i` and `j`.
    fn product(&self, from: usize, i: usize, j: usize) -> f64 {
        let gram = &self.gram;
        (gram[i][j] - gram[i][from]) - (gram[from][j] - gram[from][from])
    }

    fn on_edge(&self, from: usize, to: usize) -> [f64; 3] {
        let (fall, curvature) = (self.fall(from, to), self.product(from, to, to));
        let mut weights = [0.0; 3];
        if fall > 0.0 {
            weights[to] = if fall < curvature { fall / curvature } else { 1.0 };
        }
        weights[from] = 1.0 - weights[to];
        weights
    }

    /// The stationary point in the triangle's cut, if it is feasible.
    fn inside(&self) -> Option<[f64; 3]> {
        let [a, b, c] = [(0, 0), (0, 1), (1, 1)].map(|(i, j)| self.product(2, i, j));
        let second = (self.fall(2, 1) - b / a * self.fall(2, 0)) / (c - b / a * b);
        let first = (self.fall(2, 0) - b * second) / a;
        let weights = [first, second, 1.0 - first - second];
        weights.iter().all(|&weight| weight >= 0.0).then_some(weights)
    }
}
