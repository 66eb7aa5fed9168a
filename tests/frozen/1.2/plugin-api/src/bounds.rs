use crate::Error;

/// A box that is not empty: `lower[i] <= x[i] <= upper[i]`. A bound may be infinite, and the two
/// may be equal.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Bounds {
    /// Fails if the lengths differ, or if no finite number lies between a pair.
    pub fn new(lower: Vec<f64>, upper: Vec<f64>) -> Result<Self, Error> {
        if lower.len() != upper.len() {
            let (lower, upper) = (lower.len(), upper.len());
            return Err(Error::new(format!(
                "there are {lower} lower bounds and {upper} upper ones"
            )));
        }
        match (0..lower.len()).find(|&i| !Self::has_room(lower[i], upper[i])) {
            None => Ok(Self { lower, upper }),
            Some(i) => Err(Error::new(format!(
                "no number lies between the bounds of coordinate {}, which are {} and {}",
                i + 1,
                lower[i],
                upper[i]
            ))),
        }
    }

    /// Whether a finite number lies between these bounds of one coordinate.
    pub fn has_room(lower: f64, upper: f64) -> bool {
        lower <= upper && lower < f64::INFINITY && upper > -f64::INFINITY
    }

    /// A box in this dimension. Each side has a number for each coordinate, one for all, or is open.
    pub fn from_sides(
        dimension: usize,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<Self, Error> {
        let spread = |name: &str, side: Option<&[f64]>, open: f64| match side.unwrap_or(&[open]) {
            &[bound] => Ok(vec![bound; dimension]),
            side if side.len() == dimension => Ok(side.to_vec()),
            side => Err(Error::new(format!(
                "there are {} {name} bounds in dimension {dimension}",
                side.len()
            ))),
        };
        Self::new(spread("lower", lower, -f64::INFINITY)?, spread("upper", upper, f64::INFINITY)?)
    }

    /// The box `x >= 0`.
    pub fn nonnegative(dimension: usize) -> Self {
        Self { lower: vec![0.0; dimension], upper: vec![f64::INFINITY; dimension] }
    }

    /// The least value of each coordinate.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The greatest value of each coordinate.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// Whether any bound is finite. A box with none counts as no box.
    pub fn confines(&self) -> bool {
        self.lower.iter().chain(&self.upper).any(|bound| bound.is_finite())
    }

    /// The first coordinate of `x` that lies outside.
    pub fn first_violated_by(&self, x: &[f64]) -> Option<usize> {
        x.iter().zip(self.pairs()).position(|(x, (lower, upper))| !(lower..=upper).contains(x))
    }

    /// Moves `x` to the nearest point of the box.
    pub fn project(&self, x: &mut [f64]) {
        x.iter_mut().zip(self.pairs()).for_each(|(x, (lower, upper))| *x = x.clamp(lower, upper));
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.lower.iter().copied().zip(self.upper.iter().copied())
    }
}
