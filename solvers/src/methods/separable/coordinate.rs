//! The problem, one coordinate at a time.

/// Each slice but the center has a number for each coordinate, or one for all.
#[derive(Clone, Copy)]
pub struct Coordinates<'a> {
    pub center: &'a [f64],
    pub prox_parameters: &'a [f64],
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

/// The problem of minimising `f_i(x) + (r/2) (x - center)^2` from `lower` to `upper`.
#[derive(Clone, Copy)]
pub struct Coordinate {
    pub center: f64,
    pub r: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Coordinates<'_> {
    pub fn iter(&self) -> impl Iterator<Item = Coordinate> {
        let entry = |numbers: &[f64], i: usize| numbers[i.min(numbers.len() - 1)];
        self.center.iter().enumerate().map(move |(i, &center)| Coordinate {
            center,
            // Adding zero turns -0 into 0, which is divided by.
            r: entry(self.prox_parameters, i) + 0.0,
            lower: entry(self.lower, i),
            upper: entry(self.upper, i),
        })
    }

    pub fn proximal_term(&self, x: &[f64]) -> f64 {
        let terms = self.iter().zip(x).filter(|(it, _)| it.r > 0.0);
        terms.map(|(it, x)| 0.5 * it.r * (x - it.center) * (x - it.center)).sum()
    }
}

impl Coordinate {
    /// The slope of the proximal term.
    pub fn pull(&self, x: f64) -> f64 {
        self.r * (x - self.center)
    }

    /// Where the minimum would be if f had this slope throughout. It is NaN for a flat F.
    pub fn step(&self, slope: f64) -> f64 {
        self.center - slope / self.r
    }
}
