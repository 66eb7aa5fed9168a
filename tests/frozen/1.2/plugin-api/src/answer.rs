use crate::Parts;

/// The whole answer to one call: f and every constraint, each with a subgradient.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Answer {
    /// f, without the proximal term.
    pub f: f64,
    /// A subgradient of f.
    pub subgradient: Vec<f64>,
    /// The values of the inequalities, and then of the equalities. Linear rows are not among them.
    pub constraints: Vec<f64>,
    /// A subgradient of each of those, one after another.
    pub jacobian: Vec<f64>,
    /// What f is the sum of, if its parts are wanted.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub parts: Parts,
    /// The solution of the subproblem behind f, or of that behind each part, if a caller of the library
    /// gives any. No plugin sees it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub primal: Vec<Vec<f64>>,
}

impl Answer {
    /// Room for an answer in this dimension, with so many inequalities and equalities in all.
    pub fn new(dimension: usize, constraints: usize) -> Self {
        Self {
            f: f64::NAN,
            subgradient: vec![0.0; dimension],
            constraints: vec![0.0; constraints],
            jacobian: vec![0.0; constraints * dimension],
            parts: Parts::default(),
            primal: Vec::new(),
        }
    }

    /// The same, with room for so many parts.
    pub fn with_parts(self, count: usize) -> Self {
        Self { parts: Parts::new(count), ..self }
    }

    /// Each constraint's value and subgradient.
    pub fn constraint_cuts(&self) -> impl ExactSizeIterator<Item = (f64, &[f64])> {
        let rows = self.jacobian.chunks_exact(self.subgradient.len().max(1));
        self.constraints.iter().copied().zip(rows)
    }

    /// The subgradient of f, and then that of each constraint.
    pub fn subgradients_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let rows = self.jacobian.chunks_exact_mut(self.subgradient.len().max(1));
        [self.subgradient.as_mut_slice()].into_iter().chain(rows)
    }

    /// Writes the constraints' values and subgradients, as far as there is room.
    pub fn copy_constraints(&self, values: &mut [f64], jacobian: &mut [f64]) {
        for (to, from) in [(values, &self.constraints), (jacobian, &self.jacobian)] {
            to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
        }
    }

    /// The first constraint whose value or subgradient is NaN or infinite.
    pub fn first_unusable_constraint(&self) -> Option<usize> {
        self.constraint_cuts()
            .position(|(value, row)| !(value.is_finite() && row.iter().all(|it| it.is_finite())))
    }
}
