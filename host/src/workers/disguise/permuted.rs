//! Q is a signed permutation, which keeps a box a box and a sparse row sparse.
//!
//! The shift rounds, so the way back is not quite its inverse: a point on a face of the solver's box
//! lands exactly on the family's face, and no point inside lands outside.

use proxhost_plugin_api::{Bounds, Error, Linear, Parts};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::draws::{draw_shift, random_sign};

pub struct Permuted {
    /// In the family's order.
    axes: Vec<Axis>,
    /// Each place in turn trades its entry with this one.
    trades: Vec<usize>,
    pub center: Vec<f64>,
    pub bounds: Bounds,
}

/// One coordinate. It is measured from the start, since the center may be far from the box.
struct Axis {
    sign: f64,
    start: f64,
    shown_start: f64,
    lower: f64,
    upper: f64,
}

impl Axis {
    fn show(&self, x: f64) -> f64 {
        self.shown_start + self.sign * (x - self.start)
    }

    fn reveal(&self, y: f64) -> f64 {
        let landmark =
            [self.start, self.lower, self.upper].into_iter().find(|x| self.show(*x) == y);
        let x = landmark.unwrap_or(self.start + self.sign * (y - self.shown_start));
        x.clamp(self.lower, self.upper)
    }
}

impl Permuted {
    /// Fails if the shift overflows.
    pub fn new(center: &[f64], bounds: &Bounds, seed: u64) -> Result<Self, Error> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut start = center.to_vec();
        bounds.project(&mut start);
        let shift = draw_shift(&start, &mut random);
        let axis = |i: usize| {
            let (sign, start) = (random_sign(&mut random), start[i]);
            let (lower, upper) = (bounds.lower()[i], bounds.upper()[i]);
            Axis { sign, start, shown_start: sign * start + shift[i], lower, upper }
        };
        let axes: Vec<_> = (0..center.len()).map(axis).collect();
        let trades: Vec<_> = (0..center.len()).map(|i| random.random_range(0..=i)).collect();

        let (mut shown_center, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for (axis, center) in axes.iter().zip(center) {
            let faces = [axis.show(axis.lower), axis.show(axis.upper)];
            shown_center.push(axis.show(*center));
            lower.push(faces[0].min(faces[1]));
            upper.push(faces[0].max(faces[1]));
        }
        for vector in [&mut shown_center, &mut lower, &mut upper] {
            permute(&trades, vector);
        }
        Ok(Self { axes, trades, center: shown_center, bounds: Bounds::new(lower, upper)? })
    }

    /// The rows that a shown point misses by as much as the true point misses these.
    pub fn show_rows(&self, linear: &Linear) -> Result<Linear, Error> {
        let places = self.places();
        let (mut terms, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for row in linear.rows() {
            let (first, mut offset) = (terms.len(), 0.0);
            for (&column, entry) in row.columns.iter().zip(row.entries) {
                let Axis { sign, start, shown_start, .. } = self.axes[column];
                terms.push((places[column], sign * entry));
                offset += entry * (sign * shown_start - start);
            }
            terms[first..].sort_by_key(|&(column, _)| column);
            lower.push(row.lower + offset);
            upper.push(row.upper + offset);
        }
        let (starts, (columns, entries)) = (linear.compressed().0, terms.into_iter().unzip());
        Linear::sparse(places.len(), starts.to_vec(), columns, entries, &lower, &upper)
    }

    pub fn reveal(&self, y: &[f64], x: &mut [f64]) {
        x.copy_from_slice(y);
        self.unpermute(x);
        x.iter_mut().zip(&self.axes).for_each(|(x, axis)| *x = axis.reveal(*x));
    }

    pub fn turn(&self, vector: &mut [f64]) {
        vector.iter_mut().zip(&self.axes).for_each(|(entry, axis)| *entry *= axis.sign);
        permute(&self.trades, vector);
    }

    pub fn turn_parts(&self, parts: &Parts) -> Parts {
        let (mut turned, places) = (Parts::new(parts.count()), self.places());
        for part in parts.iter() {
            let terms = part.columns.iter().zip(part.entries);
            let terms =
                terms.map(|(&column, entry)| (places[column], self.axes[column].sign * entry));
            let mut terms: Vec<_> = terms.collect();
            // Their order would give the permutation away.
            terms.sort_by_key(|&(column, _)| column);
            turned.push(part.value, terms);
        }
        turned
    }

    /// Where each of the family's coordinates is shown.
    fn places(&self) -> Vec<usize> {
        let mut places: Vec<_> = (0..self.axes.len()).collect();
        self.unpermute(&mut places);
        places
    }

    fn unpermute<T>(&self, vector: &mut [T]) {
        self.trades.iter().enumerate().rev().for_each(|(i, &j)| vector.swap(i, j));
    }
}

fn permute(trades: &[usize], vector: &mut [f64]) {
    trades.iter().enumerate().for_each(|(i, &j)| vector.swap(i, j));
}

#[cfg(test)]
mod tests {
    use proxhost_vector::distance;

    use super::*;

    const INF: f64 = f64::INFINITY;
    const CENTER: [f64; 6] = [1e9, -0.3, 0.2, 7.0, -4.0, 0.0];

    fn bounds() -> Bounds {
        let lower = vec![0.1, -INF, 1e-30, 1.0 / 3.0, -INF, -0.7];
        Bounds::new(lower, vec![0.7, -0.9, INF, 1.0 / 3.0, INF, 1e-3]).unwrap()
    }

    fn revealed(disguise: &Permuted, y: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; y.len()];
        disguise.reveal(y, &mut x);
        x
    }

    fn projected(bounds: &Bounds, x: &[f64]) -> Vec<f64> {
        let mut x = x.to_vec();
        bounds.project(&mut x);
        x
    }

    #[test]
    fn the_start_and_the_faces_match_exactly_and_nothing_rounds_across() {
        let bounds = bounds();
        for seed in 0..200 {
            let disguise = Permuted::new(&CENTER, &bounds, seed).unwrap();
            let shown = &disguise.bounds;
            let start = projected(shown, &disguise.center);
            assert_eq!(revealed(&disguise, &start), projected(&bounds, &CENTER));

            let [a, b] = [shown.lower(), shown.upper()].map(|face| revealed(&disguise, face));
            for i in 0..CENTER.len() {
                assert_eq!(
                    [a[i].min(b[i]), a[i].max(b[i])],
                    [bounds.lower()[i], bounds.upper()[i]]
                );
            }
            let above: Vec<f64> = shown.lower().iter().map(|y| y.next_up()).collect();
            let below: Vec<f64> = shown.upper().iter().map(|y| y.next_down()).collect();
            for y in [above, below] {
                assert_eq!(bounds.first_violated_by(&revealed(&disguise, &y)), None);
            }
        }
    }

    #[test]
    fn a_shown_row_is_as_sparse_and_is_missed_by_as_much() {
        let entries = [2.0, 0.0, -1.0, 0.0, 3.0, 0.0, 0.0, 0.5, 0.0, 0.0, -4.0, 1.0];
        let linear = Linear::dense(6, &entries, &[-INF, 50.0], &[-50.0, 50.0]).unwrap();
        for seed in 0..20 {
            let disguise = Permuted::new(&CENTER, &bounds(), seed).unwrap();
            let (shown, y) = (disguise.show_rows(&linear), projected(&disguise.bounds, &[0.3; 6]));
            for (shown, row) in shown.unwrap().rows().zip(linear.rows()) {
                let residual = row.residual(&revealed(&disguise, &y));
                assert!(residual != 0.0 && (shown.residual(&y) - residual).abs() < 1e-12);
                assert!(shown.columns.len() == 3 && shown.columns.is_sorted());
            }
        }
    }

    #[test]
    fn a_turned_step_is_revealed_as_that_step() {
        let (bounds, step) = (bounds(), [-0.1, -0.2, 0.3, 0.0, 0.5, -0.6]);
        let moved = |from: Vec<f64>, by: [f64; 6]| -> Vec<f64> {
            from.iter().zip(by).map(|(x, step)| x + step).collect()
        };
        for seed in 0..20 {
            let (disguise, mut turned) = (Permuted::new(&CENTER, &bounds, seed).unwrap(), step);
            disguise.turn(&mut turned);
            assert_ne!(turned, step);
            let y = moved(projected(&disguise.bounds, &disguise.center), turned);
            let x = moved(projected(&bounds, &CENTER), step);
            assert!(distance(&revealed(&disguise, &y), &x) < 1e-14);
        }
    }
}
