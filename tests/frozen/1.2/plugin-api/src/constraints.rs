use crate::{Answer, Error, Linear, Row};

/// What a point must meet besides any bounds: linear rows, `c(x) <= 0` and `h(x) = 0`. Unlike
/// bounds, these don't limit where f is called.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Constraints {
    /// The rows, which a solver sees at no cost.
    pub linear: Option<Linear>,
    /// How many values c has.
    pub inequalities: usize,
    /// How many values h has.
    pub equalities: usize,
    /// The [violation](Self::violation) up to which a point is feasible. The host sets it.
    pub feasibility: f64,
}

impl Default for Constraints {
    fn default() -> Self {
        Self { linear: None, inequalities: 0, equalities: 0, feasibility: Self::FEASIBILITY }
    }
}

impl Constraints {
    /// The default of [`feasibility`](Self::feasibility).
    pub const FEASIBILITY: f64 = 1e-8;
    /// The most inequalities and equalities together.
    pub const MAX_COUNT: usize = 10_000;
    /// The most that their number times the variables may be.
    pub const MAX_SIZE: usize = 10_000_000;

    /// The inequalities and equalities together, as in an [`Answer`].
    pub fn count(&self) -> usize {
        self.inequalities.saturating_add(self.equalities)
    }

    /// Every linear row.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.linear.iter().flat_map(Linear::rows)
    }

    /// Whether they rule out any point. If not, they count as no constraints.
    pub fn confines(&self) -> bool {
        self.count() > 0 || self.linear.as_ref().is_some_and(Linear::confines)
    }

    /// Refuses constraints that don't fit this dimension, or are beyond the limits.
    pub fn check(&self, dimension: usize) -> Result<(), Error> {
        let (count, feasibility) = (self.count(), self.feasibility);
        let most = Self::MAX_COUNT.min(Self::MAX_SIZE / dimension.max(1));
        let columns = self.linear.as_ref().map_or(dimension, Linear::dimension);
        Err(Error::new(if columns != dimension {
            format!("`linear`: the rows have length {columns}, and the center {dimension}")
        } else if count > most {
            format!(
                "there are {count} inequalities and equalities, and the most in dimension \
                 {dimension} is {most}"
            )
        } else if !(feasibility > 0.0 && feasibility < 1.0) {
            format!("`feasibility` must be above 0 and below 1, not {feasibility}")
        } else {
            return Ok(());
        }))
    }

    /// Constraint `i` of an answer in words, such as "equality 0".
    pub fn name(&self, i: usize) -> String {
        match i.checked_sub(self.inequalities) {
            None => format!("inequality {i}"),
            Some(i) => format!("equality {i}"),
        }
    }

    /// What is amiss with constraint `i` of an answer at this value: all of it for an equality, and
    /// its positive part for an inequality.
    pub fn residual(&self, i: usize, value: f64) -> f64 {
        if i < self.inequalities && value <= 0.0 { 0.0 } else { value }
    }

    /// The largest excess at `x`, where the constraints have these `values`. A row's is divided by
    /// `max(1, |its bound|)`. A NaN makes it infinite.
    pub fn violation(&self, x: &[f64], values: &[f64]) -> f64 {
        let excesses = values.iter().enumerate().map(|(i, &value)| self.residual(i, value).abs());
        let excesses = excesses.chain(self.rows().map(|row| row.violation(x)));
        excesses.map(|it| if it.is_nan() { f64::INFINITY } else { it }).fold(0.0, f64::max)
    }

    /// Adds `weight` times the sum of the excesses at `x` to the answer's f and subgradient. A row's
    /// counts in its own units.
    pub fn add_penalty(&self, weight: f64, x: &[f64], answer: &mut Answer) {
        let Answer { f, subgradient, constraints, jacobian, .. } = answer;
        for (i, (&value, row)) in constraints.iter().zip(jacobian.chunks(x.len())).enumerate() {
            let residual = self.residual(i, value);
            if residual != 0.0 {
                *f += weight * residual.abs();
                let factor = weight * residual.signum();
                subgradient.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
            }
        }
        for (row, residual) in self.rows().map(|row| (row, row.residual(x))) {
            if residual != 0.0 {
                *f += weight * residual.abs();
                row.add_to(weight * residual.signum(), subgradient);
            }
        }
    }
}
