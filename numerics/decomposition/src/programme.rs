//! A sparse quadratic programme with a diagonal Hessian, for Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// The least gap that is worth asking for, and the residuals as a share of the gap.
pub const FINEST: f64 = 1e-9;
const RESIDUAL: f64 = 1e-2;
const MOST_ITERATIONS: u32 = 80;

/// Minimise the sum of `curvature y^2 / 2 + cost y` over the variables, within some rows.
#[derive(Default)]
pub struct Programme {
    pub curvatures: Vec<f64>,
    pub costs: Vec<f64>,
    /// The row, the column and the value of each entry.
    entries: (Vec<usize>, Vec<usize>, Vec<f64>),
    limits: Vec<f64>,
    /// What each row has been multiplied by.
    factors: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
}

/// It may be inexact, or no solution at all, so its users check it.
pub struct Solution {
    pub variables: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub slacks: Vec<f64>,
}

impl Programme {
    pub fn add_variable(&mut self, curvature: f64, cost: f64) -> usize {
        self.curvatures.push(curvature);
        self.costs.push(cost);
        self.costs.len() - 1
    }

    /// The row's product with the variables is at most `limit`. Returns its number.
    pub fn add_inequality(
        &mut self,
        row: impl IntoIterator<Item = (usize, f64)>,
        limit: f64,
    ) -> usize {
        // The solver's tolerance is relative to the largest limit, which a remote row must not set.
        self.add_row(row, limit, 1.0 / limit.max(1.0), SupportedConeT::NonnegativeConeT(1))
    }

    pub fn add_equality(
        &mut self,
        row: impl IntoIterator<Item = (usize, f64)>,
        level: f64,
    ) -> usize {
        self.add_row(row, level, 1.0, SupportedConeT::ZeroConeT(1))
    }

    fn add_row(
        &mut self,
        row: impl IntoIterator<Item = (usize, f64)>,
        limit: f64,
        factor: f64,
        cone: SupportedConeT<f64>,
    ) -> usize {
        let number = self.limits.len();
        for (column, entry) in row {
            self.entries.0.push(number);
            self.entries.1.push(column);
            self.entries.2.push(factor * entry);
        }
        self.limits.push(factor * limit);
        self.factors.push(factor);
        self.cones.push(cone);
        number
    }

    /// To this relative gap. `None` if it seems infeasible or unbounded, or its numbers overflow.
    pub fn solve(self, gap: f64) -> Option<Solution> {
        let Self { curvatures, costs, entries: (rows, columns, values), limits, factors, cones } =
            self;
        if ![&curvatures, &costs, &values, &limits].iter().all(|it| proxhost_vector::is_finite(it))
        {
            return None;
        }
        let n = costs.len();
        let hessian = CscMatrix::new(n, n, (0..=n).collect(), (0..n).collect(), curvatures);
        let matrix = CscMatrix::new_from_triplets(limits.len(), n, rows, columns, values);
        let settings = DefaultSettings {
            verbose: false,
            max_iter: MOST_ITERATIONS,
            tol_gap_abs: FINEST,
            tol_gap_rel: gap,
            tol_feas: (gap * RESIDUAL).max(FINEST),
            presolve_enable: false,
            ..DefaultSettings::default()
        };
        let mut solver =
            DefaultSolver::new(&hessian, &costs, &matrix, &limits, &cones, settings).ok()?;
        solver.solve();
        let found = solver.solution;
        let is_ray = matches!(
            found.status,
            SolverStatus::PrimalInfeasible
                | SolverStatus::DualInfeasible
                | SolverStatus::AlmostPrimalInfeasible
                | SolverStatus::AlmostDualInfeasible
        );
        let is_finite = [&found.x, &found.z].iter().all(|it| proxhost_vector::is_finite(it));
        (is_finite && !is_ray).then(|| Solution {
            variables: found.x,
            multipliers: found.z.iter().zip(&factors).map(|(z, factor)| z * factor).collect(),
            slacks: found.s.iter().zip(&factors).map(|(s, factor)| s / factor).collect(),
        })
    }
}
