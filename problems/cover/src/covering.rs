//! A set covering problem, and the oracle of its dual.

use proxhost_plugin_api::Parts;

#[derive(Debug, PartialEq)]
pub struct Covering {
    pub row_count: usize,
    costs: Vec<f64>,
    /// Column `j` covers `rows[starts[j]..starts[j + 1]]`.
    starts: Vec<usize>,
    rows: Vec<u32>,
}

impl Covering {
    /// `pairs` are a column and a row that it covers, from 0. A repeated pair counts once.
    pub fn new(row_count: usize, costs: Vec<f64>, mut pairs: Vec<(u32, u32)>) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let start = |j| pairs.partition_point(|&(column, _)| (column as usize) < j);
        let starts = (0..=costs.len()).map(start).collect();
        Self { row_count, costs, starts, rows: pairs.into_iter().map(|(_, row)| row).collect() }
    }

    pub fn first_uncovered_row(&self) -> Option<usize> {
        let mut is_covered = vec![false; self.row_count];
        self.rows.iter().for_each(|&row| is_covered[row as usize] = true);
        is_covered.iter().position(|is_covered| !is_covered)
    }

    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// The cost and rows of column `j`, if the relaxed problem takes it: if it costs less than they pay.
    #[inline]
    fn taken(&self, j: usize, u: &[f64]) -> Option<(f64, &[u32])> {
        let (cost, rows) = (self.costs[j], &self.rows[self.starts[j]..self.starts[j + 1]]);
        (cost < rows.iter().map(|&row| u[row as usize]).sum()).then_some((cost, rows))
    }

    /// A row's slope is how often the relaxed problem covers it, less 1.
    pub fn negated_bound(&self, u: &[f64], subgradient: &mut [f64]) -> f64 {
        subgradient.fill(-1.0);
        let mut value = 0.0;
        for (cost, rows) in (0..self.column_count()).filter_map(|j| self.taken(j, u)) {
            value -= cost;
            rows.iter().for_each(|&row| subgradient[row as usize] += 1.0);
        }
        value + u.iter().zip(subgradient).map(|(u, slope)| u * *slope).sum::<f64>()
    }

    /// The same, as a part for each group of columns and a last one for `-sum(u)`. The columns are dealt
    /// out in turn, since files sort them by cost and only the cheap ones are ever taken.
    pub fn push_groups(&self, groups: usize, u: &[f64], parts: &mut Parts) {
        let (mut slopes, mut covered) = (vec![0.0; self.row_count], Vec::new());
        for group in 0..groups {
            let columns = (group..self.column_count()).step_by(groups);
            let mut value = 0.0;
            for (cost, rows) in columns.filter_map(|j| self.taken(j, u)) {
                value -= cost;
                for row in rows.iter().map(|&row| row as usize) {
                    covered.extend((slopes[row] == 0.0).then_some(row));
                    slopes[row] += 1.0;
                }
            }
            covered.sort_unstable();
            value += covered.iter().map(|&row| u[row] * slopes[row]).sum::<f64>();
            parts.push(value, covered.drain(..).map(|row| (row, std::mem::take(&mut slopes[row]))));
        }
        // Where it overflows, f is infinite, as it is when it is evaluated whole.
        let total: f64 = u.iter().sum();
        let value = if total.is_finite() { -total } else { f64::INFINITY };
        parts.push(value, (0..self.row_count).map(|row| (row, -1.0)));
    }
}
